"""Where a lower minimum may lie, given the lowest so far. Each function answers one cause."""

import numpy as np

from stressblock.core.numerics import Array, Indices, Mask
from stressblock.laws.batch import SLOTS, Batch, Starts, Trials
from stressblock.laws.descent import Valley

# Probes lie to each side of a minimum, where the cost should have risen by these shares.
_PEAK_RISES, _TAIL_RISES = (0.003, 0.03, 0.3), (0.03,)
# Each of few points weighs more, so their valleys are deeper and further apart.
_FEW_POINTS, _ALL_RISES = 52, (0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
# Keeps the probes of a flat valley within reach.
_PROBE_DAMPING = 0.01

# A value within this share of its floor may have stalled there.
_NEAR_FLOOR = 1e-3
# They find a floor to 1e-6 of the parameter's range.
_HALVINGS = 20
# Just above its floor a shape changes fastest, so the starts crowd there. The first lies below.
_FROM_FLOOR = (-1e-2, 1e-5, 1e-4, 1e-3, 1e-2)

# Puts the last point just past the peak.
_BEFORE_END = 1e-4

_IS_LAST = np.arange(SLOTS) == SLOTS - 1


def along_valleys(batch: Batch, minima: Trials) -> list[Starts]:
    """A law with a corner has a minimum for each pair of points that the corner can lie between.

    The strain at peak moves a corner at the top, and the last parameter one at zero stress.
    """
    valley, is_eps_peak = Valley(batch, minima, _PROBE_DAMPING), batch.is_eps_peak[minima.owners]
    few = batch.point_counts[minima.owners] <= _FEW_POINTS
    starts = []
    for moved, usual in ((is_eps_peak, _PEAK_RISES), (_IS_LAST & ~is_eps_peak, _TAIL_RISES)):
        along = valley.response(moved.astype(float), valley.pinned & ~moved)
        # The step along the valley at which the quadratic has twice the minimum's cost.
        doubling = np.nan_to_num(
            along * np.sqrt(minima.cost / (along * moved).sum(axis=1))[:, None]
        )
        for rise in _ALL_RISES:
            if (rows := moved.any(axis=1) & (few | (rise in usual))).any():
                ends = (valley.after(side * rise**0.5 * doubling)[rows] for side in (1, -1))
                starts += [Starts.free(minima.owners[rows], end) for end in ends]
    return starts


def beside_floors(batch: Batch, minima: Trials) -> list[Starts]:
    """A shape may hold its last parameter above a floor, below which no slope leads back."""
    rows = np.flatnonzero(~batch.is_eps_peak[minima.owners, -1])
    owners, values = minima.owners[rows], minima.values[rows]
    low, high = batch.low[owners, -1], batch.high[owners, -1]
    below = np.maximum(values[:, -1] - _NEAR_FLOOR * np.abs(values[:, -1]), low)
    floored = np.flatnonzero(~_acts(batch, owners, values, below))
    floored = floored[_acts(batch, owners[floored], values[floored], high[floored])]
    owners, values, below, above = owners[floored], values[floored], below[floored], high[floored]
    for _ in range(_HALVINGS if floored.size else 0):
        middle = (below + above) / 2
        acts = _acts(batch, owners, values, middle)
        below, above = np.where(acts, below, middle), np.where(acts, middle, above)
    return [Starts.free(owners, _with_last(values, above + distance)) for distance in _FROM_FLOOR]


def _with_last(values: Array, last: Array) -> Array:
    return np.where(_IS_LAST, last[:, None], values)


def _acts(batch: Batch, owners: Indices, values: Array, last: Array) -> Mask:
    """Whether the last parameter has any effect at that value."""
    return batch.tried(owners, _with_last(values, last)).products[:, -2, -2] > 0


def at_the_end(batch: Batch, starts: Starts) -> list[Starts]:
    """No point tells where a peak beyond the curve's end lies, so it is tried on the curve too."""
    is_eps_peak, last_x = batch.is_eps_peak[starts.owners], batch.last_x[starts.owners]
    rows = starts.values[is_eps_peak] > last_x
    is_eps_peak, values = is_eps_peak[rows], starts.values[rows]
    at_measured_peak = np.where(is_eps_peak | np.roll(is_eps_peak, -1, axis=1), 1.0, values)
    return [
        Starts.free(starts.owners[rows], np.where(is_eps_peak, x - _BEFORE_END, at_measured_peak))
        for x in (1.0, last_x[rows, None])
    ]
