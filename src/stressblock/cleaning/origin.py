"""Where a curve's early straight part meets zero stress."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.signal import Array

# A loading that starts above this share of its peak has no early part.
_HIGHEST_START = 0.45


@dataclass(frozen=True)
class Origin:
    """The strain at the origin, and the stress below which the points are seating."""

    strain: float
    toe_mpa: float


def find_origin(strain: Array, stress: Array) -> Origin | None:
    """`strain` and `stress` are the rising branch, already averaged along its path."""
    peak = stress.max()
    share = np.maximum.accumulate(stress / peak)
    if share[0] > _HIGHEST_START or strain.size < 3:
        return None
    lows = max(share[0], 0.01) + np.arange(0, 0.3, 0.02)
    offsets = np.linspace(0, 0.1, 11)
    sampled = np.interp(lows[:, None] + offsets, share, strain)
    give = sampled @ (offsets - offsets.mean())
    straight = int(np.argmax(give <= 1.05 * np.quantile(give, 0.15)))
    first_give = (
        np.interp(lows[0] + 0.4 * offsets, share, strain) @ (offsets - offsets.mean()) / 0.4
    )
    # Reloaded concrete stiffens by half, and slowly, as its cracks close. Seating is softer or
    # shorter.
    if lows[straight] > 0.08 and first_give < 1.8 * give[straight]:
        straight = 0
    # A gauge with backlash stands still at first, which is no stiffness.
    slack = np.flatnonzero(give[:8] < 0.75 * np.median(give))
    if slack.size and slack[0] == 0:
        straight = int(slack[-1]) + 1
    low = lows[straight] + (0.03 if straight else 0.02)
    rows = np.flatnonzero((share >= low) & (share <= low + 0.3))
    if rows.size < 2:
        rows = np.flatnonzero(share >= low)[:2]
    if rows.size < 2 or np.ptp(strain[rows]) <= 0:
        return None
    centre, width = strain[rows].mean(), np.ptp(strain[rows])
    x = (strain[rows] - centre) / width
    slope, level = np.polyfit(x, stress[rows], 1)
    if slope <= 0:
        return None
    root = -level / slope
    if rows.size >= 5:
        # A straight line through a curve that softens from the start would miss its origin.
        bend, slope, level = np.polyfit(x, stress[rows], 2)
        if bend < 0:
            root = -2 * level / (slope + np.sqrt(slope**2 - 4 * bend * level))
    return Origin(float(centre + root * width), float(low * peak) if straight else 0.0)
