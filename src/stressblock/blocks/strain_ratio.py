"""Kumar (2006): blocks from a law and a ratio of ultimate to peak strain."""

from collections.abc import Callable

import numpy as np

from stressblock.blocks.equivalent import Block, block_from_curve
from stressblock.blocks.profiles import Profile
from stressblock.core.numerics import Array
from stressblock.laws.catalogue import get_law
from stressblock.laws.relations import eurocode_eps_peak, model_code_modulus_mpa

VARIATIONS: dict[str, Callable[[float], float]] = {
    "linear": lambda fc: (300 - fc) / 160,
    "parabola": lambda fc: (33900 - 0.75 * fc**2) / 19200,
    "hyperbola": lambda fc: 280 / (140 + fc),
}


def strain_ratio_block(
    fc_mpa: float, strain_ratio: float, *, law: str = "kumar", profile: Profile | None = None
) -> Block:
    """The block of a law's predicted curve, cut at a multiple of its strain at peak.

    Parameters
    ----------
    fc_mpa : float
        Cylinder strength; 20 to 140 in the paper. [MPa]
    strain_ratio : float
        The ultimate strain over the strain at peak; 1 to 1.75 in the paper. [-]
    law : str, default "kumar"
        A key of `LAWS`. ``"kumar"`` is equation 3, as in the paper. Other laws get the Model
        Code's modulus if they need one.
    profile : callable, optional
        The zone's shape, as for `block_from_curve`.

    Returns
    -------
    Block
        Its `eps_u` is `strain_ratio` times the Eurocode's strain at peak.

    Raises
    ------
    NoPrediction
        Where the law has no meaning at this strength.

    References
    ----------
    Kumar (2006), equations 3, 9 and 10.
    """
    eps_peak = float(eurocode_eps_peak(np.array(fc_mpa)))
    modulus_mpa = None if law == "kumar" else float(model_code_modulus_mpa(np.array(fc_mpa)))
    strain = np.linspace(0, strain_ratio * eps_peak, 2001)
    stress = get_law(law).stress(strain, fc_mpa, eps_peak, modulus_mpa)
    return block_from_curve(strain, stress, strain[-1], k3=stress.max() / fc_mpa, profile=profile)


def fit_variation(fc_mpa: Array, strain_ratio: Array) -> Callable[[float], float] | None:
    """Kumar's hyperbola a / (b + fc) through tests, as a straight line in 1 / ratio; at least 1."""
    if fc_mpa.size < 4 or np.unique(fc_mpa).size < 3 or np.ptp(fc_mpa) < 15:
        return None
    line = np.polyfit(fc_mpa, 1 / strain_ratio, 1)
    return lambda fc: float(1 / np.clip(np.polyval(line, fc), 0.2, 1.0))
