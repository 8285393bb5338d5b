"""Laws built on Sargin's ratio of two quadratics."""

import math

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.law import Concrete, Law, NoPrediction, Parameter, Value
from stressblock.laws.relations import model_code_modulus_mpa

K = Parameter("k", 1.0001, 10.0, 1.5)


def sargin(x: Array, k: Value, d: Value) -> Array:
    """Sargin's curve (k·x + (d-1)·x²) / (1 + (k-2)·x + d·x²).

    It is zero from the numerator's root on; a pole can only lie beyond that.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]
    d : float or ndarray
        The larger it is, the gentler the fall. It is kept above 1 - k. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Sargin and Handa (1969), in Ayub et al. (2014), table 1.
    """
    d = np.maximum(d, 1.000001 - k)
    top = np.maximum(k * x + (d - 1) * x * x, 0.0)
    return top / (top + (x - 1) ** 2)


def eurocode2(x: Array, k: Value) -> Array:
    """Eurocode 2's curve G = (k·x - x²) / (1 + (k-2)·x), down to zero stress.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    EN 1992-1-1:2004, equation 3.14.
    """
    return sargin(x, k, 0.0)


def _x_falling_to(y: float, k: Value) -> Array:
    """Where the curve G falls to y."""
    half = (k - y * (k - 2)) / 2
    return np.asarray(half + np.sqrt(half * half - y))


def _mc90_k(concrete: Concrete) -> float:
    return concrete.k(float(model_code_modulus_mpa(np.array(concrete.fc_mpa))))


def mc90(x: Array, k: Value) -> Array:
    """The Model Code's curve: G until it falls to 0.5, then a tail of the same slope.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    CEB-FIP Model Code 1990, in Ayub et al. (2014), table 1.
    """
    limit = _x_falling_to(0.5, k)
    xi = 4 * (limit**2 * (k - 2) + 2 * limit - k) / (limit * (k - 2) + 1) ** 2
    tail = 1 / ((xi / limit - 2 / limit**2) * x * x + (4 / limit - xi) * x)
    return np.where(x <= limit, eurocode2(x, k), tail)


def van_gysel_taerwe(x: Array, k: Value, x2: Value) -> Array:
    """Van Gysel and Taerwe's curve: G rising, 1 / (1 + ((x-1)/(x2-1))²) falling.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]
    x2 : float or ndarray
        The x at which the stress has fallen to half its peak, above 1. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Van Gysel and Taerwe (1996), in Ayub et al. (2014), table 1. The falling branch is recalled.
    """
    return np.where(x <= 1, eurocode2(x, k), 1 / (1 + ((x - 1) / (x2 - 1)) ** 2))


def lu_zhao(x: Array, k: Value) -> Array:
    """Lu and Zhao's curve: G until it falls to 0.8, then a gentler tail.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Lu and Zhao (2010), in Ayub et al. (2014), table 1.
    """
    limit = _x_falling_to(0.8, k)
    tail = 1 / (1 + 0.25 * np.abs((x - 1) / (limit - 1)) ** 1.5)
    return np.where(x <= limit, eurocode2(x, k), tail)


def wang(x: Array, k: Value, d: Value, a_falling: Value, d_falling: Value) -> Array:
    """Wang, Shah and Naaman's curve: Sargin's, with its own constants on each branch.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]
    d : float or ndarray
        Sargin's d up to the peak, 0 or more. [-]
    a_falling, d_falling : float or ndarray
        Sargin's k and d past the peak, 0 or more. The larger they are, the gentler the fall. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Wang, Shah and Naaman (1978), in Ayub et al. (2014), table 1.
    """
    rising = x <= 1
    return sargin(x, np.where(rising, k, a_falling), np.where(rising, d, d_falling))


def attard_setunge(x: Array, k: Value, a_falling: Value) -> Array:
    """Attard and Setunge's curve: Wang's, with d = (k-1)²/0.55 rising and d = 1 falling.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]
    a_falling : float or ndarray
        Sargin's k past the peak, above 0. The larger it is, the gentler the fall. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Attard and Setunge (1996). The rising d is a recalled short form.
    """
    return wang(x, k, (k - 1) ** 2 / 0.55, a_falling, 1.0)


def inflexion(fc_mpa: float) -> tuple[float, float]:
    """x and y at the falling branch's inflexion: Kumar (2006), equations 6 and 7."""
    x, y = 2.5 - 0.3 * math.log(fc_mpa), 1.41 - 0.17 * math.log(fc_mpa)
    if x <= 1:
        raise NoPrediction("above 148 MPa the inflexion would come before the peak")
    return x, y


def _attard_constants(concrete: Concrete) -> dict[str, float]:
    x, y = inflexion(concrete.fc_mpa)
    if y >= 1:
        raise NoPrediction("below 11.2 MPa the inflexion would lie above the peak")
    return {"k": concrete.k(), "a_falling": y * (x - 1) ** 2 / (x * (1 - y))}


def _wang_constants(concrete: Concrete) -> dict[str, float]:
    constants = _attard_constants(concrete)
    return constants | {"d": (constants["k"] - 1) ** 2 / 0.55, "d_falling": 1.0}


def _sargin_constants(concrete: Concrete) -> dict[str, float]:
    k, d = concrete.k(5979 * math.sqrt(concrete.fc_mpa)), 0.65 - 7.25e-3 * concrete.fc_mpa
    if k + d <= 1:
        raise NoPrediction("with k + d at or below 1 the curve has a pole before its peak")
    return {"k": k, "d": d}


_A_FALLING = Parameter("a_falling", 1e-5, 20.0, 0.5, falling=True, symbol="A_{f}")
_MC90_MODULUS = "Predicts with the modulus 21500·(fc/10)^(1/3) (recalled)."

LAWS = (
    Law(
        "sargin",
        "Sargin and Handa (1969), in Ayub et al. (2014), table 1",
        "(k·x + (d-1)·x²) / (1 + (k-2)·x + d·x²); modulus 5979·√fc, d = 0.65 - 0.00725·fc",
        None,
        sargin,
        (K, Parameter("d", -1.0, 10.0, 0.3)),
        _sargin_constants,
        "d turns negative above 89.7 MPa, so the curve stops at zero stress, before any pole.",
        title="Sargin and Handa",
    ),
    Law(
        "wang",
        "Wang, Shah and Naaman (1978), in Ayub et al. (2014), table 1",
        "Sargin's form twice: k, d rising and a_falling, d_falling past the peak",
        (0.0, 76.0),
        wang,
        (
            K,
            Parameter("d", 0.0, 20.0, 0.3),
            _A_FALLING,
            Parameter("d_falling", 0.0, 3.0, 1.0, falling=True, symbol="d_{f}"),
        ),
        _wang_constants,
        "The table gives two of the eight conditions (the rest recalled). Predicts with the "
        "measured modulus and takes its two falling points from attard_setunge, whose prediction "
        "it therefore equals.",
        title="Wang et al.",
    ),
    Law(
        "mc90",
        "CEB-FIP Model Code 1990, in Ayub et al. (2014), table 1",
        "G to the x = L where it falls to 0.5, then 1 / ((ξ/L - 2/L²)·x² + (4/L - ξ)·x)",
        (0.0, 90.0),
        mc90,
        (K,),
        lambda concrete: {"k": _mc90_k(concrete)},
        "ξ = 4·(L²·(k-2) + 2L - k) / (L·(k-2) + 1)²; the printed ξ breaks the slope at L. "
        + _MC90_MODULUS,
        title="Model Code 1990",
    ),
    Law(
        "van_gysel_taerwe",
        "Van Gysel and Taerwe (1996), in Ayub et al. (2014), table 1",
        "G rising, 1 / (1 + ((x-1)/(x2-1))²) falling",
        (0.0, 90.0),
        van_gysel_taerwe,
        (K, Parameter("x2", 1.001, 20.0, 1.8, falling=True, symbol="x_{2}")),
        lambda c: {"k": _mc90_k(c), "x2": float(_x_falling_to(0.5, _mc90_k(c)))},
        "The table repeats mc90 by mistake; the falling branch is recalled. Predicts with x2 = L "
        "of mc90. " + _MC90_MODULUS,
        title="Van Gysel and Taerwe",
    ),
    Law(
        "attard_setunge",
        "Attard and Setunge (1996), with equations 6 and 7 of Kumar (2006)",
        "Sargin's form: d = (k-1)²/0.55 rising; k = a_falling, d = 1 falling",
        None,
        attard_setunge,
        (K, _A_FALLING),
        _attard_constants,
        "The rising d is a recalled short form. Predicts with the measured modulus.",
        title="Attard and Setunge",
    ),
    Law(
        "lu_zhao",
        "Lu and Zhao (2010), in Ayub et al. (2014), table 1",
        "G to the x = L where it falls to 0.8, then 1 / (1 + ¼·((x-1)/(L-1))^1.5)",
        (50.0, 140.0),
        lu_zhao,
        (K,),
        lambda concrete: {"k": _mc90_k(concrete)},
        "The table leaves λ open; continuity forces 1/4. " + _MC90_MODULUS,
        title="Lu and Zhao",
    ),
    Law(
        "eurocode2",
        "EN 1992-1-1:2004, equation 3.14",
        "G, with k from 1.05 times the modulus 22000·(fc/10)^0.3",
        (20.0, 98.0),
        eurocode2,
        (K,),
        lambda c: {"k": c.k(1.05 * 22000 * (c.fc_mpa / 10) ** 0.3)},
        "The measured strength is entered as fcm. The code stops at its ultimate strain; here "
        "the curve runs on to zero stress.",
        title="Eurocode 2",
    ),
)
