"""Laws built on Popovics' curve P(n) = n·x / (n - 1 + x^n)."""

import math

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.law import Concrete, Law, NoPrediction, Parameter, Value, raised
from stressblock.laws.rational import K, inflexion

N = Parameter("n", 1.05, 400.0, 3.0)

# Enough to reach rounding at any n. A fixed count keeps each root free of the others in its array.
_NEWTON_STEPS = 8
# Keeps exp() finite where n is so near 1 that the curve hardly falls.
_LARGEST_LOG = 600.0


def popovics(x: Array, n: Value) -> Array:
    """Popovics' curve P(n) = n·x / (n - 1 + x^n), which is also Carreira and Chu's.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Above 1. The larger it is, the straighter the rise and the steeper the fall. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Popovics (1973) and Carreira and Chu (1985), in Ayub et al. (2014), table 1.
    """
    return n * x / (n - 1 + raised(x, n))


def desayi_krishnan(x: Array) -> Array:
    """Desayi and Krishnan's curve 2x / (1 + x²), which is P(2).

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
    Desayi and Krishnan (1964), recalled.
    """
    return 2 * x / (1 + x * x)


def _x_falling_to(y: float, n: Value) -> Array:
    """Where P(n) falls to y. The function solved is convex, so Newton's steps never overshoot."""
    level, excess = np.log(n / y), n - 1
    log_x = level / excess
    for _ in range(_NEWTON_STEPS):
        share = excess * np.exp(-n * log_x)
        log_x = log_x - (excess * log_x + np.log1p(share) - level) / (n / (1 + share) - 1)
    return np.asarray(np.exp(np.minimum(log_x, _LARGEST_LOG)))


def thorenfeldt(x: Array, n: Value, q: Value) -> Array:
    """Popovics' curve, with the exponent n·q past the peak.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Above 1. The larger it is, the straighter the rise and the steeper the fall. [-]
    q : float or ndarray
        Factor on n past the peak, 1 or more. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Thorenfeldt, Tomaszewicz and Jensen (1987).
    """
    return n * x / (n - 1 + raised(x, np.where(x <= 1, n, n * q)))


def hsu_hsu(x: Array, n: Value, q: Value) -> Array:
    """Hsu and Hsu's curve: P(n) rising, P(q·n) down to 0.3, then an exponential tail.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Above 1. The larger it is, the straighter the rise and the steeper the fall. [-]
    q : float or ndarray
        Factor on n past the peak, 1 or more. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Hsu and Hsu (1994), in Ayub et al. (2014), table 1. The tail is recalled.
    """
    end = _x_falling_to(0.3, n * q)
    tail = 0.3 * np.exp(-0.8 * np.sqrt(np.abs(x - end)))
    return np.where(x <= end, popovics(x, np.where(x <= 1, n, n * q)), tail)


def wee(x: Array, n: Value, k1: Value, k2: Value) -> Array:
    """Wee, Chin and Mansur's curve: P(n) rising, k1·n·x / (k1·n - 1 + x^(k2·n)) falling.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Above 1. The larger it is, the straighter the rise and the steeper the fall. [-]
    k1, k2 : float or ndarray
        Factors on n past the peak, above 0. The authors give 1 up to 50 MPa, and less above. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Wee, Chin and Mansur (1996), in Ayub et al. (2014), table 1.
    """
    rising = x <= 1
    factor = np.where(rising, n, k1 * n)
    # A smaller exponent would let the curve rise again past its peak.
    exponent = np.where(rising, n, np.maximum(np.maximum(k1, k2) * n, 1.0))
    return np.asarray(factor * x / (factor - 1 + raised(x, exponent)))


def kumar(x: Array, k: Value, n: Value) -> Array:
    """Kumar's curve, whose initial slope is free of its exponent.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    k : float or ndarray
        Initial modulus over the secant modulus at the peak, above 1. [-]
    n : float or ndarray
        Above 1. The larger it is, the steeper the fall. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Kumar (2006), equation 2.
    """
    top = k * (n - 1) * x
    return np.asarray(top / (top + n - 1 - n * x + raised(x, n)))


def kumar_exponent(fc_mpa: float) -> float:
    """The root of equation 4, Xi^n = n + 1, with Xi from equation 6."""
    log_x = math.log(inflexion(fc_mpa)[0])
    n: float = 10 / log_x**1.5
    for _ in range(200):
        n = math.log(n + 1) / log_x
    if n <= 1.05:
        raise NoPrediction("equation 4 has no usable root at so low a strength")
    return n


def _ayub_past_junction(x: Array, n: Value) -> tuple[Array, Array]:
    end = _x_falling_to(0.96, n)
    return np.asarray(x > end), np.abs((x - 1) / (end - 1))


def ayub(x: Array, n: Value, p: Value) -> Array:
    """Ayub's curve: P(n) until it falls to 0.96, then a tail that is made continuous.

    Parameters
    ----------
    x : ndarray
        Strain over the strain at peak, 0 or more. [-]
    n : float or ndarray
        Above 1. The larger it is, the straighter the rise and the steeper the fall. [-]
    p : float or ndarray
        Exponent of the tail, above 0. The authors give 1.2. [-]

    Returns
    -------
    ndarray
        Stress over the peak stress. [-]

    References
    ----------
    Ayub, Shafiq and Nuruddin (2014), equations 3 and 4.
    """
    past, ratio = _ayub_past_junction(x, n)
    return np.where(past, 1 / (1 + (1 / 0.96 - 1) * raised(ratio, p)), popovics(x, n))


def _ayub_printed(x: Array, n: Value, p: Value) -> Array:
    """`ayub` as printed, where the stress jumps from 0.96 to 0.80."""
    past, ratio = _ayub_past_junction(x, n)
    return np.where(past, 0.96 / (1 + 0.2 * raised(ratio, p)), popovics(x, n))


def _hsu_beta(fc_mpa: float) -> float:
    return (fc_mpa / 65.23) ** 3 + 2.59


def _n_from_k(k: float) -> float:
    if k <= 1:
        raise NoPrediction(f"the initial modulus is not above the secant (k = {k:.3f})")
    return k / (k - 1)


def _thorenfeldt_constants(concrete: Concrete) -> dict[str, float]:
    n = 0.8 + concrete.fc_mpa / 17
    if n <= 1:
        raise NoPrediction("n is not above 1 at so low a strength")
    return {"n": n, "q": max(1.0, 0.67 + concrete.fc_mpa / 62)}


def _hsu_constants(concrete: Concrete) -> dict[str, float]:
    fc = concrete.fc_mpa
    return {
        "n": _hsu_beta(fc),
        "q": 1.0 if fc < 62 else 2.0 if fc < 76 else 3.0 if fc < 90 else 5.0,
    }


def _wee_constants(concrete: Concrete) -> dict[str, float]:
    ratio = min(1.0, 50 / concrete.fc_mpa)
    n = _n_from_k(concrete.k(10200 * concrete.fc_mpa ** (1 / 3)))
    return {"n": n, "k1": ratio**3, "k2": ratio**1.3}


def _kumar_constants(concrete: Concrete) -> dict[str, float]:
    n = kumar_exponent(concrete.fc_mpa)
    return {"k": n / (n - 1) if concrete.modulus_mpa is None else concrete.k(), "n": n}


_AYUB = "in Ayub et al. (2014), table 1"

LAWS = (
    Law(
        "desayi_krishnan",
        "Desayi and Krishnan (1964)",
        "P(2)",
        (0.0, 40.0),
        desayi_krishnan,
        (),
        lambda concrete: {},
        "Recalled. The range is Kumar's (2006).",
        title="Desayi and Krishnan",
    ),
    Law(
        "popovics",
        f"Popovics (1973), {_AYUB}",
        "P(n), n = 0.058·fc + 1",
        (0.0, 51.0),
        popovics,
        (N,),
        lambda concrete: {"n": 0.058 * concrete.fc_mpa + 1},
        title="Popovics",
    ),
    Law(
        "carreira_chu",
        f"Carreira and Chu (1985), {_AYUB}",
        "P(n), n = 1 / (1 - 1/k), k = 24.82/fc + 0.92",
        (23.0, 80.0),
        popovics,
        (N,),
        lambda concrete: {"n": _n_from_k(24.82 / concrete.fc_mpa + 0.92)},
        'The table drops "/fc", which gives a modulus of 408 GPa (correction recalled). Fitted, '
        "it is the same curve as popovics.",
        title="Carreira and Chu",
    ),
    Law(
        "thorenfeldt",
        "Thorenfeldt, Tomaszewicz and Jensen (1987)",
        "n·x / (n - 1 + x^(n·q)), n = 0.8 + fc/17; q = 1 rising, 0.67 + fc/62 (at least 1) falling",
        None,
        thorenfeldt,
        (N, Parameter("q", 1.0, 10.0, 1.3, falling=True)),
        _thorenfeldt_constants,
        title="Thorenfeldt et al.",
    ),
    Law(
        "hsu_hsu",
        f"Hsu and Hsu (1994), {_AYUB}",
        "P(n) rising, n = (fc/65.23)³ + 2.59; P(q·n) down to 0.3 at xd, q = 1, 2, 3 or 5 from 0, "
        "62, 76 and 90 MPa; then 0.3·exp(-0.8·√(x - xd))",
        (69.0, math.inf),
        hsu_hsu,
        (N, Parameter("q", 1.0, 10.0, 1.5, falling=True)),
        _hsu_constants,
        "The printed tail never decays; this one is recalled. The paper's β and n are n "
        "and q here.",
        title="Hsu and Hsu",
    ),
    Law(
        "wee",
        f"Wee, Chin and Mansur (1996), {_AYUB}",
        "P(n) rising, n = 1 / (1 - 1/k), modulus 10200·fc^(1/3); falling k1·n·x / (k1·n - 1 + "
        "x^(k2·n)), k1 = (50/fc)³ and k2 = (50/fc)^1.3 above 50 MPa",
        (50.0, 120.0),
        wee,
        (
            N,
            Parameter("k1", 0.005, 5.0, 0.7, falling=True, symbol="k_{1}"),
            Parameter("k2", 0.02, 5.0, 0.9, falling=True, symbol="k_{2}"),
        ),
        _wee_constants,
        "k1 and k2 act on the falling branch only. The exponent is kept at or above k1·n and 1, "
        "so that the curve never rises again.",
        title="Wee et al.",
    ),
    Law(
        "kumar",
        "Kumar (2006), equations 2, 4 and 6",
        "k·(n-1)·x / (n - 1 + (k·(n-1) - n)·x + x^n), with Xi^n = n + 1",
        (20.0, 140.0),
        kumar,
        (K, N),
        _kumar_constants,
        "n is the exact root of equation 4; equation 5 only approximates it. Predicts with the "
        "measured modulus, or without one by equation 3, which is P(n).",
        title="Kumar",
    ),
    Law(
        "ayub",
        "Ayub, Shafiq and Nuruddin (2014), equations 3 and 4",
        "P(n) until it falls to 0.96 at L, n = 3·((fc/65.23)³ + 2.59); then 0.96 / (1 + 0.2·r^p), "
        "r = (x-1)/(L-1), p = 1.2",
        (71.0, 87.0),
        ayub,
        (N, Parameter("p", 0.2, 6.0, 1.5, falling=True)),
        lambda concrete: {"n": 3 * _hsu_beta(concrete.fc_mpa), "p": 1.2},
        "As printed, the stress jumps from 0.96 to 0.80 at L, and the prediction keeps that. The "
        "fitted tail is the continuous 1 / (1 + r^p/24).",
        _ayub_printed,
        title="Ayub et al.",
    ),
)
