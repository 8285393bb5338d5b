"""What a stress-strain law is. With x = strain / strain at peak, its shape gives stress / fc."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array


class NoPrediction(ValueError):
    """The authors' constants have no meaning for this concrete."""


@dataclass(frozen=True)
class Concrete:
    """The measured peak and, if there is one, the measured initial modulus."""

    fc_mpa: float
    eps_peak: float
    modulus_mpa: float | None = None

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
    """A shape parameter with its physical bounds. `falling` ones act only past the peak."""

    name: str
    low: float
    high: float
    typical: float
    falling: bool = False


@dataclass(frozen=True)
class Law:
    name: str
    source: str
    formula: str
    fc_range_mpa: tuple[float, float] | None
    shape: Callable[..., Array]
    parameters: tuple[Parameter, ...]
    constants: Callable[[Concrete], dict[str, float]]
    note: str = ""
    printed_shape: Callable[..., Array] | None = None

    def covers(self, fc_mpa: float) -> bool:
        """Whether the authors give the law for this strength."""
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
        """Stress in MPa, compression positive; zero for a tensile strain.

        Shape parameters that are not given take the authors' constants, which raises
        NoPrediction where those have no meaning.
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
