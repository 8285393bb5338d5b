"""Where a gauge moved by itself, as when it is zeroed, knocked or taken off; and its mending."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import MEDIAN_TO_SIGMA, Array, Mask, running_median, runs
from stressblock.timeline.stretches import Stretches
from stressblock.timeline.thresholds import BEYOND_NOISE, SEATING_LOAD, SWING

# Share of the gauge's elastic strain at the peak. A smaller jump moves a modulus by under 2 %.
_JUMP = 0.007
# The same once the specimen cracks: real cores jump by up to 7 % in their last reading.
_JUMP_WHILE_CRACKING = 0.1
# Times the expected change: what a curve's own bending can add from one stretch to the next,
# on a rise, and elsewhere: unloading bends sharply at both its ends.
_BENDING, _BENDING_WHILE_CRACKING = 0.35, 3.0
# Share of the elastic strain. Creep in the minutes of a hold stays below it.
_MOST_CREEP = 0.3
# Jumps fewer stretches apart than this are one act.
_ONE_ACT = 4
# Times the usual noise. A burst reaches this much; what is rougher is a hand on the gauge.
_LOUDEST = 12


@dataclass(frozen=True)
class Act:
    """The gauge moved by itself from row `first` to before `stop`, and was left `shift` off.

    `brief` is a single step or a burst of noise, as opposed to a hand on the gauge.
    """

    first: int
    stop: int
    shift: float
    brief: bool
    zeroed: bool
    while_cracking: bool


def find_acts(
    values: Array, stretches: Stretches, compliance: float, sigma: float, coarse: float
) -> list[Act]:
    """`values` count up with the load. `sigma` is one reading's noise, `coarse` its rounding."""
    means = stretches.means(values)
    if means.size <= _ONE_ACT:
        return []
    size = compliance * stretches.load.max()
    change, cracked = np.diff(means), stretches.cracked[1:]
    by_load, by_time = _expected(change, stretches, compliance, np.ones(change.size, bool))
    expected = np.where(np.abs(change - by_load) < np.abs(change - by_time), by_load, by_time)
    surprise = change - expected
    variance = _local_noise(values, stretches, sigma) ** 2 / stretches.counts
    averaged = np.sqrt(variance[1:] + variance[:-1])
    # Filtered noise does not average away, so the stretches' own scatter counts too.
    seen = np.abs(change - by_load)[stretches.bands[1:] >= 0]
    own = MEDIAN_TO_SIGMA * float(np.median(seen)) if seen.size > 4 * _ONE_ACT else 0.0
    least = np.maximum(BEYOND_NOISE * np.maximum(averaged, own), max(_JUMP * size, 1.5 * coarse))
    popped = _beside_a_drop(stretches) & (np.abs(change) < size / 2)
    limit = np.where(
        cracked,
        np.maximum(_JUMP_WHILE_CRACKING * size, _BENDING_WHILE_CRACKING * np.abs(expected)),
        np.where(stretches.rising[1:], _BENDING, _BENDING_WHILE_CRACKING) * np.abs(by_load),
    )
    moved = (np.abs(surprise) > np.maximum(least, limit)) & ~popped
    # A hand can also move a gauge steadily, but not as far as this for so little load.
    elastic = compliance * np.diff(stretches.load)
    backward = change < np.minimum(2 * elastic, 0) - SWING * size - least
    moved |= (backward | (change > 4 * np.abs(elastic) + size)) & ~(cracked | popped)
    moved |= _moved_at_rest(means, stretches, compliance, least)
    if not moved.any():
        return []
    for first, stop in runs(~moved):
        if first and stop < moved.size and stop - first < _ONE_ACT:
            moved[first:stop] = True
    # A step inside a stretch shows on both its sides, though on one perhaps too little to see.
    shared = stretches.counts[1:-1] > 1
    jumped = moved.copy()
    moved[1:] |= jumped[:-1] & shared
    moved[:-1] |= jumped[1:] & shared
    by_load, by_time = _expected(change, stretches, compliance, ~moved)
    excess = change - np.where(cracked, by_time, by_load)
    acts = []
    for first, stop in runs(moved):
        shift = float(excess[first:stop].sum())
        since_zero = abs(by_load[first:stop].sum()) + least[first]
        acts.append(
            Act(
                int(stretches.edges[first + 1]),
                int(stretches.edges[min(stop + (stretches.counts[stop] == 1), means.size)]),
                shift if abs(shift) > least[first] else 0.0,
                bool(jumped[first:stop].sum() <= 2 or abs(shift) <= least[first]),
                bool(abs(means[stop]) < min(since_zero, abs(means[first]))),
                bool(cracked[first]),
            )
        )
    return acts


def _local_noise(values: Array, stretches: Stretches, usual: float) -> Array:
    """In each stretch, so that a burst of noise is not taken for a slip."""
    roughness = stretches.means(np.abs(np.r_[0.0, np.diff(values, 2), 0.0])) / 2
    near = running_median(roughness, 3)
    near = np.maximum(near, np.maximum(np.r_[near[1:], 0.0], np.r_[0.0, near[:-1]]))
    return np.where(near > 2 * usual, np.minimum(1.5 * near, _LOUDEST * usual), usual)


def _beside_a_drop(stretches: Stretches) -> Mask:
    """Where the load drops at once, the specimen cracks; and a gauge may lag by a reading."""
    rate = np.diff(stretches.load) / np.diff(stretches.rows)
    usual = np.median(rate[stretches.rising[1:]]) if stretches.rising[1:].any() else np.inf
    drops = (rate < -2 * usual) & (np.diff(stretches.load) < -SWING / 2 * stretches.load.max())
    return np.convolve(drops, np.ones(3), "same") > 0


def _expected(
    change: Array, stretches: Stretches, compliance: float, trusted: Mask
) -> tuple[Array, Array]:
    """Each change as its trusted neighbours foretell it: from the load, and from the time."""
    load, rows = np.diff(stretches.load), np.diff(stretches.rows)
    index = np.arange(change.size)

    def foretold(cause: Array, usable: Mask, otherwise: float) -> Array:
        if not usable.any():
            return otherwise * cause
        ratio = running_median(change[usable] / cause[usable])
        return np.interp(index, index[usable], ratio) * cause

    moving = ~(stretches.resting[1:] & stretches.resting[:-1]) & (load != 0)
    moving &= np.abs(load) > np.median(np.abs(load[moving])) / 4 if moving.any() else False
    return foretold(load, moving & trusted, compliance), foretold(rows, trusted, 0.0)


def _moved_at_rest(means: Array, stretches: Stretches, compliance: float, least: Array) -> Mask:
    """Pauses in which the gauge wanders further than concrete creeps, however smoothly."""
    moved, reached = np.zeros(means.size - 1, bool), np.maximum.accumulate(stretches.load)
    for first, stop in runs(stretches.resting):
        # Under a high load, a pause of the load may be the specimen yielding.
        low = stretches.load[first] < SEATING_LOAD * reached[-1] or reached[first] < reached[-1] / 2
        creep = _MOST_CREEP * compliance * reached[stop - 1]
        if low and stop - first > 1:
            own = means[first:stop] - compliance * stretches.load[first:stop]
            steps = np.abs(np.diff(own))
            allowed = creep + least[first : stop - 1].max()
            # A single step, as from zeroing, is found on its own.
            if np.ptp(own) - np.sort(steps)[-2:].sum() > allowed:
                moved[first : stop - 1] = steps > min(least[first], steps.max() / 4)
    return moved


def mended(values: Array, load: Array, acts: list[Act], compliance: float) -> Array:
    """Each act's shift taken out, and its own readings replaced by what the load implies."""
    shifts = np.zeros(values.size + 1)
    for act in acts:
        shifts[act.stop] += act.shift
    values = values - np.cumsum(shifts[:-1])
    for act in acts:
        before, after = act.first - 1, min(act.stop, values.size - 1)
        rows = np.arange(act.first, act.stop)
        inelastic = values[[before, after]] - compliance * load[[before, after]]
        inelastic[1] = inelastic[0] if act.stop == values.size else inelastic[1]
        values[rows] = np.interp(rows, [before, after], inelastic) + compliance * load[rows]
    return values
