"""What a stress-strain law is. With x = strain / strain at peak, its shape gives stress / fc."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array

# A shape parameter: one number, or an array that broadcasts against x for many curves at once.
Value = float | Array


def raised(base: Array, exponent: Value) -> Array:
    """`base ** exponent`, with the same last bit however many curves the arrays hold.

    numpy takes short cuts for exponents such as 2, but only in some layouts of the arrays.
    """
    return np.power(base, exponent + np.zeros_like(base))


class NoPrediction(ValueError):
    """The authors' constants have no meaning for this concrete; the message says why.

    For one, the initial modulus may not be above the secant at the peak. The law can often still be
    fitted, or be given its shape parameters.
    """


@dataclass(frozen=True)
class Concrete:
    """The measured peak and, if there is one, the measured initial modulus."""

    fc_mpa: float
    eps_peak: float
    modulus_mpa: float | None = None

    def require_peak(self) -> None:
        if not (0 < self.fc_mpa < np.inf and 0 < self.eps_peak < np.inf):
            raise ValueError("the peak's stress and strain must be positive and finite")

    def k(self, modulus_mpa: float | None = None) -> float:
        """Initial over secant modulus, from the authors' modulus or else the measured one."""
        modulus_mpa = modulus_mpa or self.modulus_mpa
        if modulus_mpa is None:
            raise NoPrediction("the law needs a measured modulus")
        k = modulus_mpa * self.eps_peak / self.fc_mpa
        if k <= 1:
            raise NoPrediction(f"the initial modulus is not above the secant (k = {k:.3f})")
        return k


@dataclass(frozen=True)
class Parameter:
    """A shape parameter of a law. All are dimensionless.

    Attributes
    ----------
    name : str
        Its keyword in the law's shape.
    low, high : float
        The physical bounds of a fit.
    typical : float
        A value from which a fit may start.
    falling : bool
        Whether it acts only past the peak.
    symbol : str
        How it is printed, such as ``k_{1}``; empty where the name is the symbol.
    """

    name: str
    low: float
    high: float
    typical: float
    falling: bool = False
    symbol: str = ""


@dataclass(frozen=True)
class Law:
    """A published stress-strain law of concrete in compression.

    Attributes
    ----------
    name : str
        Its key in `LAWS`, in settings and in tables.
    source, formula : str
        Where it is published, and its equations with the authors' constants.
    fc_range_mpa : tuple of float, or None
        The least and greatest strength it is given for, if stated. [MPa]
    shape : callable
        ``shape(x, **parameters)`` is stress over fc at x = strain over the strain at peak. It must
        broadcast x against arrays of parameters, as a fit tries many at once.
    parameters : tuple of Parameter
        The shape parameters, with their bounds.
    constants : callable
        ``constants(concrete)`` is the authors' value of each parameter, or raises NoPrediction.
    note : str
        Departures from the source.
    printed_shape : callable or None
        The shape that predicts, where the printed one is unfit for fitting.
    title : str
        The name that an engineer reads, short enough for a legend.
    """

    name: str
    source: str
    formula: str
    fc_range_mpa: tuple[float, float] | None
    shape: Callable[..., Array]
    parameters: tuple[Parameter, ...]
    constants: Callable[[Concrete], dict[str, float]]
    note: str = ""
    printed_shape: Callable[..., Array] | None = None
    title: str = ""

    def covers(self, fc_mpa: float) -> bool:
        """Whether the authors give the law for this strength.

        Parameters
        ----------
        fc_mpa : float
            Peak stress. [MPa]

        Returns
        -------
        bool
            True within `fc_range_mpa`, ends included, and where no range is stated.
        """
        low, high = self.fc_range_mpa or (0.0, np.inf)
        return low <= fc_mpa <= high

    def stress(
        self,
        strain: ArrayLike,
        fc_mpa: float,
        eps_peak: float,
        modulus_mpa: float | None = None,
        **parameters: float,
    ) -> Array:
        """Stress on the curve through a given peak.

        Parameters
        ----------
        strain : array_like
            Plain strain, compression positive. [-]
        fc_mpa : float
            Peak stress, above 0. [MPa]
        eps_peak : float
            Strain at peak, between 0 and 0.1. [-]
        modulus_mpa : float, optional
            Measured initial modulus, for the laws whose authors give none. [MPa]
        **parameters : float
            Shape parameters. Those not given take the authors' constants. [-]

        Returns
        -------
        float or ndarray
            Stress, compression positive; zero for a tensile strain. [MPa]

        Raises
        ------
        NoPrediction
            If the authors' constants are needed and have no meaning for this concrete.
        ValueError
            If the peak is out of range, or a parameter is not the law's.
        """
        if not (0 < fc_mpa < np.inf and 0 < eps_peak < 0.1):
            raise ValueError("fc_mpa must be positive, and eps_peak a plain strain such as 0.002")
        names = [parameter.name for parameter in self.parameters]
        if unknown := parameters.keys() - set(names):
            raise ValueError(f"{self.name} has the parameters {names}, not {sorted(unknown)}")
        shape = self.shape if parameters else self.printed_shape or self.shape
        if len(parameters) < len(names):
            parameters = self.constants(Concrete(fc_mpa, eps_peak, modulus_mpa)) | parameters
        x = np.maximum(np.asarray(strain, float), 0.0) / eps_peak
        with np.errstate(all="ignore"):
            return (fc_mpa * shape(x, **parameters))[()]
