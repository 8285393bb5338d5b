"""The parabolas and the exponential."""

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.law import Concrete, Law, NoPrediction, Parameter, Value, raised


def hognestad(x: Array, slope: Value) -> Array:
    """Hognestad's parabola, then a straight line down to zero stress.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    slope : float or ndarray
        Fall of the line for each unit of x, 0 or more. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Hognestad (1951), in Kumar (2006).
    """
    return np.where(x <= 1, x * (2 - x), np.maximum(1 - slope * (x - 1), 0.0))


def _hognestad_constants(concrete: Concrete) -> dict[str, float]:
    if concrete.eps_peak >= 0.0038:
        raise NoPrediction("the peak lies past 0.0038, where the straight line ends")
    return {"slope": 0.15 / (0.0038 / concrete.eps_peak - 1)}


def smith_young(x: Array) -> Array:
    """Smith and Young's exponential, x·exp(1 - x).

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Smith and Young (1955), recalled.
    """
    return x * np.exp(1 - x)


def parabola_rectangle(x: Array, n: Value) -> Array:
    """The parabola 1 - (1-x)^n, then a constant stress.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Exponent, 1 or more. The code gives 1.4 to 2. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    EN 1992-1-1:2004, equations 3.17 and 3.18.
    """
    return 1 - raised(np.maximum(1 - x, 0.0), n)


def _parabola_constants(concrete: Concrete) -> dict[str, float]:
    fc = min(concrete.fc_mpa, 90.0)
    return {"n": 2.0 if fc <= 50 else 1.4 + 23.4 * ((90 - fc) / 100) ** 4}


LAWS = (
    Law(
        "hognestad",
        "Hognestad (1951), in Kumar (2006)",
        "2x - x², then straight to 0.85 at a strain of 0.0038",
        (0.0, 40.0),
        hognestad,
        (Parameter("slope", 0.0, 30.0, 0.2, falling=True, symbol="s"),),
        _hognestad_constants,
        "The straight line runs on past 0.0038, to zero stress. The range is Kumar's (2006).",
        title="Hognestad",
    ),
    Law(
        "smith_young",
        "Smith and Young (1955)",
        "x·exp(1 - x)",
        (0.0, 40.0),
        smith_young,
        (),
        lambda concrete: {},
        "Recalled. The range is Kumar's (2006).",
        title="Smith and Young",
    ),
    Law(
        "parabola_rectangle",
        "EN 1992-1-1:2004, equations 3.17 and 3.18",
        "1 - (1-x)^n, then 1; n = 2, or 1.4 + 23.4·((90-fc)/100)⁴ above 50 MPa",
        (12.0, 90.0),
        parabola_rectangle,
        (Parameter("n", 1.0, 8.0, 1.8),),
        _parabola_constants,
        "The measured peak stands for the code's fcd and εc2. Past 90 MPa, n is held.",
        title="Parabola-rectangle",
    ),
)
