"""Where a curve's early straight part meets zero stress, and whether a toe comes before it."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, noise, slope
from stressblock.timeline.thresholds import BEYOND_NOISE, CHORD_CYCLE, SEATING_LOAD

# The early part spans this share of the strength, and stiffness is read over a third of that.
_EARLY_PART = 0.3
# Share of the strength. A curve's very foot is bedding and noise, and the end of a toe is
# known no more finely.
_FOOT = 0.02
# Times the least compliance: within this, a curve is straight.
_STRAIGHT = 1.05
# Reloaded concrete starts up to half as soft again, while its cracks close. Seating is softer.
_CRACK_CLOSURE = 1.8
# Times the usual compliance. A gauge with backlash stands still at first, which is no stiffness.
_BACKLASH = 0.75
# The give is the slope through so many points of a window; the first window is this much narrower.
_WINDOW_POINTS, _FIRST_NARROWER = 11, 2.5
# The least give is that of the lowest one in so many windows, so that no single window decides it.
_LEAST_OF = 8
# Standard errors by which a give may exceed a straight one's: to pass as straight, and as no fault.
_ERRORS_IF_STRAIGHT, _ERRORS_IF_FAULT = 2, 3
# The line above a toe starts this many feet clear of it.
_CLEAR_OF_TOE = 1.5
# A toe that reaches this many seating loads may be the concrete's own.
_LONG_TOE = 1.5


@dataclass(frozen=True)
class Origin:
    """The strain at the origin, and the stress below which the points are seating."""

    strain: float
    toe_mpa: float


@dataclass(frozen=True)
class Origins:
    """`other` is the other reading of a soft start that is too long to be sure of."""

    taken: Origin
    other: Origin | None = None


def find_origin(
    strain: Array,
    stress: Array,
    fc_mpa: float,
    earlier_mpa: float = 0.0,
    toe: str = "auto",
    sigma: float = 0.0,
) -> Origins | None:
    """`strain` and `stress` are the rising branch, already averaged along its path.

    `earlier_mpa` is the greatest stress of any earlier loading, and `sigma` the least noise of
    a point's strain.
    """
    reloaded = earlier_mpa > SEATING_LOAD * fc_mpa
    share = np.maximum.accumulate(stress / fc_mpa)
    if share[0] > CHORD_CYCLE or strain.size < 3:
        return None
    lowest, offsets = max(share[0], _FOOT / 2), np.linspace(0, _EARLY_PART / 3, _WINDOW_POINTS)
    lows = lowest + np.arange(0, CHORD_CYCLE, _FOOT)
    lows = lows[: max(int((lows + offsets[-1] <= share[-1]).sum()), 1)]
    weights = offsets - offsets.mean()
    give = np.interp(lows[:, None] + offsets, share, strain) @ weights
    first_give = (
        np.interp(lowest + offsets / _FIRST_NARROWER, share, strain) @ weights * _FIRST_NARROWER
    )
    # A reloading is straight up to the earlier top, and bends there.
    early = (
        share <= max(earlier_mpa / fc_mpa, lowest + SEATING_LOAD) if reloaded else share < np.inf
    )
    early[: 2 + np.searchsorted(share, lowest + _FOOT)] = True
    as_logged = _extrapolated(strain[early], stress[early], share[early], lowest + _FOOT, 0.0)

    slack = give[: give.size // 3 + 1] < _BACKLASH * np.median(give[: give.size // 2 + 1])
    error = max(_roughness(strain, stress, share), sigma) * np.linalg.norm(weights)
    least = np.sort(give)[give.size // _LEAST_OF]
    straight = int(
        np.argmin(np.r_[slack, False])
        if slack[0]
        else np.argmax(give <= _STRAIGHT * least + _ERRORS_IF_STRAIGHT * error)
    )
    if toe == "keep":
        return Origins(as_logged) if as_logged else None

    def above(low: float) -> Origin | None:
        return _extrapolated(strain, stress, share, low, low * fc_mpa)

    # Virgin concrete is stiffest at its start. If it is so only later, a toe reaches further
    # than it shows, since the concrete softens meanwhile.
    stiffest = int(np.argmin(give))
    later = give[straight] - give[stiffest] > BEYOND_NOISE * error + (_STRAIGHT - 1) / 4 * least
    further = above(min(lows[stiffest] + offsets.mean(), lows[-1])) if later else None
    if not slack[0] and give[: stiffest + 1].max() > _STRAIGHT * give[0] + _ERRORS_IF_FAULT * error:
        # A toe is softest at its foot. This is a fault further up.
        straight, further = 0, None
    low = lows[straight] + _CLEAR_OF_TOE * _FOOT
    above_toe = above(low) if straight else None
    if not (above_toe and as_logged):
        either = above_toe or as_logged
        if either and toe == "replace":
            return Origins(further or either)
        return Origins(either, None if reloaded else further) if either else None
    marked, short = first_give > _CRACK_CLOSURE * least, lows[straight] < SEATING_LOAD
    if toe == "replace" or slack[0]:
        return Origins(further or above_toe if toe == "replace" else above_toe)
    if marked or (short and not reloaded):
        return Origins(above_toe, as_logged if low > _LONG_TOE * SEATING_LOAD else further)
    return Origins(as_logged, None if reloaded else further or above_toe)


def _roughness(strain: Array, stress: Array, share: Array) -> float:
    """The scatter in strain of the early points, by noise in either channel."""
    early = share < CHORD_CYCLE
    return (
        noise(strain[early] - slope(stress[early], strain[early]) * stress[early])
        if early.sum() > 4
        else 0.0
    )


def _extrapolated(
    strain: Array, stress: Array, share: Array, low: float, toe: float
) -> Origin | None:
    rows = np.flatnonzero((share >= low) & (share <= low + _EARLY_PART))
    if rows.size < 2:
        rows = np.flatnonzero(share >= low)[:2]
    if rows.size < 2 or np.ptp(strain[rows]) <= 0:
        return None
    centre, width = strain[rows].mean(), np.ptp(strain[rows])
    x = (strain[rows] - centre) / width
    rate, level = np.polyfit(x, stress[rows], 1)
    if rate <= 0:
        return None
    root = -level / rate
    if rows.size >= 5:
        # A straight line through a curve that softens from the start would miss its origin.
        (bend, rate, level), misfit, *_ = np.polyfit(x, stress[rows], 2, full=True)
        error = np.sqrt(misfit.sum() / (rows.size - 3) / rows.size) / (np.std(x**2) or 1e-9)
        if bend < -2 * error and level > 0 and rate > 0:
            root = -2 * level / (rate + np.sqrt(rate**2 - 4 * bend * level))
    return Origin(float(centre + root * width), float(toe))
