"""C-3 and C-4 on the readings themselves, with no curve fitted."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, scatter, slope, smooth
from stressblock.specimens.eccentric import Eccentric
from stressblock.specimens.options import Ultimate
from stressblock.specimens.peak import find_peak
from stressblock.specimens.section import SEEN, Constants, Errors, errors

# Share of the last strain, each way, over which noisy readings are averaged.
_NEAR = 0.04
# Differences that are worth a warning, in f0 as a share and in k2: about what a test is
# expected to be good to. They must also pass this many standard errors.
_F0_APART, _K2_APART, _SIGNIFICANT = 0.006, 0.002, 3.5


@dataclass(frozen=True)
class Plain:
    constants: Constants
    f0_se_mpa: float
    k2_se: float


def for_a_neutral_face_at_zero(test: Eccentric, f0: Array, m0: Array) -> tuple[Array, Array]:
    """The zone is cut or extended to where the strain is zero; that sliver is elastic."""
    neutral = test.assumed_neutral
    top, early = test.compression, f0 < f0[0] + np.ptp(f0) / 3
    early[:2] = True
    modulus = 2 * slope(top[early] + neutral[early], f0[early])
    top = np.maximum(top, _NEAR * test.eps_last)
    off = np.clip(neutral / top, -0.5, 0.5)
    sliver = modulus * top * off**2
    return (
        f0 * (1 - off) + sliver / 2,
        m0 * (1 - off) ** 2 + f0 * off * (1 - off) + sliver * off / 3,
    )


def plain_constants(
    strain: Array, f0: Array, m0: Array, ultimate: Ultimate, at: float | None = None
) -> Plain:
    """`at` is the strain for k2. Without it, the readings say where their greatest load is."""
    load, moment = (find_peak(values, scatter(values), strain) for values in (f0, m0))
    row = {"greatest_moment": moment.row, "crushing": f0.size - 1}.get(ultimate, load.row)
    steady = smooth(strain, load.window)
    where = float(steady[row]) if at is None else at
    ratio = m0 / np.maximum(f0, _NEAR * load.height)
    arm, arm_se = _near(strain, ratio, where)
    force, force_se = _near(strain, f0, where)
    if ultimate in ("greatest_load", "paper") and load.height - 2 * load.error > force:
        force, force_se = load.height, load.error
    if ultimate == "paper":
        arm = moment.height / force
    elif at is None and ultimate != "crushing":
        # On a flat top, any reading within the noise may be the greatest.
        peak = moment if ultimate == "greatest_moment" else load
        ties = smooth(ratio, peak.window)[peak.values >= peak.values.max() - 2 * peak.error]
        arm_se = float(np.hypot(arm_se, np.ptp(ties) / np.sqrt(12)))
    return Plain(Constants(force, 1 - arm, None, where), force_se, arm_se)


def _near(strain: Array, values: Array, at: float) -> tuple[float, float]:
    """The value at a strain, and its standard error."""
    x = (strain - at) / (_NEAR * strain.max())
    near, sigma = np.abs(x) < 1, scatter(values[values.size // 2 :])
    if np.unique(x[near]).size < 6:
        return float(np.interp(at, np.maximum.accumulate(strain), values)), sigma
    weights = np.linalg.pinv(np.vander(x[near], 2 if near.sum() < 12 else 3))[-1]
    return float(weights @ values[near]), float(sigma * np.linalg.norm(weights))


def held_against(
    inverted: Constants, scatter: Errors, plain: Plain
) -> tuple[Errors, list[Finding]]:
    """What noise does not explain of their difference is an error, and a large one a warning."""
    own = plain.constants
    apart = np.abs([inverted.f0_mpa - own.f0_mpa, inverted.k2 - own.k2])
    noise = np.hypot([plain.f0_se_mpa, plain.k2_se], [scatter["f0_mpa"], scatter["k2"]])
    f0, k2 = SEEN * np.sqrt(np.maximum(apart**2 - noise**2, 0))
    peak = f0 / inverted.f0_mpa * (inverted.peak_mpa or 0.0)
    notes = []
    if (apart > np.maximum([_F0_APART * own.f0_mpa, _K2_APART], _SIGNIFICANT * noise)).any():
        message = (
            f"The inversion gives a mean stress of {inverted.f0_mpa:.2f} MPa and k2 = "
            f"{inverted.k2:.4f}. C-3 and C-4 on the plain readings give {own.f0_mpa:.2f} MPa and "
            f"{own.k2:.4f}, with the neutral face's wander allowed for."
        )
        notes.append(finding("second_opinion", message))
    return errors(f0_mpa=f0, k2=k2, peak_mpa=peak, k1=f0 / (inverted.peak_mpa or np.inf)), notes
