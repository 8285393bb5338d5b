"""Rules that tell where a gauge no longer follows the specimen."""

import numpy as np

from stressblock.core.numerics import Array, Mask, turning_points
from stressblock.timeline.stretches import Stretches
from stressblock.timeline.thresholds import BEYOND_NOISE, SEATING_LOAD, STRENGTH_TOLERANCE, SWING

# Share of its usual response, below which a gauge is not on the specimen. Concrete that is
# reloaded stiffens by a third at most.
_LEAST_RESPONSE = 0.4
# Past the peak: share of the other gauges' advance, below which one is left behind.
_LEFT_BEHIND = 0.2
# Share of its usual pace beside the others, which a gauge has until it fails.
_FULL_PACE = 0.7
# Readings without one repeated value. After so many, a run of repeats is no chance.
_NEVER_REPEATED = 10


def unresponsive(elastic: Array, stretches: Stretches, sigma: float, touched: list[int]) -> Mask:
    """Stretches from where a rising load no longer moves the gauge, until it does again.

    `elastic` is the gauge's means over its compliance, so in units of load, as is `sigma`.
    `touched` are the stretches at which a hand let go of it.
    """
    peak, rising = stretches.load.max(), stretches.rising[1:]
    loads = np.diff(stretches.load)[rising]
    lead = np.r_[0.0, np.cumsum(np.diff(elastic)[rising] - _LEAST_RESPONSE * loads)]
    gained = np.r_[0.0, np.cumsum(loads)] / peak
    places = np.r_[0, np.flatnonzero(rising) + 1, elastic.size]
    swing = max(_LEAST_RESPONSE * SWING * peak, BEYOND_NOISE * sigma)
    turns = turning_points(lead, swing)
    # Each of these is where it follows over more load than a flicker or a hand could feign.
    on = [
        (first, last)
        for first, last in zip(turns[::2], turns[1::2], strict=False)
        if gained[last] - gained[first] > 2 * SWING
    ]
    off = np.zeros(elastic.size, bool)
    gaps = zip([0, *(last for _, last in on)], [*(first for first, _ in on), None], strict=True)
    for last, resumes in gaps:
        # Noise may put the turn a little before the top of a rise that was followed.
        top = min(last + int(np.argmax(np.diff(places[last:], append=0) != 1)), lead.size - 1)
        if last and (gained[top] - gained[last] < SWING or lead[last] - lead[top] < swing):
            last = top if resumes is None else min(top, resumes)
        missed = gained[-1 if resumes is None else resumes] - gained[last]
        if missed < SWING:
            continue
        stop, next_rising = None if resumes is None else places[resumes], places[last + 1]
        after_pause = next_rising > places[last] + 1 or not last
        # While a specimen beds in, one side of it may hardly strain at first.
        bedding = stop and after_pause and missed < 2 * SEATING_LOAD
        if bedding and stop and not any(next_rising <= at <= stop + 3 for at in touched):
            continue
        # It came off in the pause before the next rise, or else within the last good stretch.
        first = np.flatnonzero(~stretches.resting[:next_rising]).max(initial=-1) + 1
        off[first - (not after_pause) if last else 0 : stop] = True
    return off


def frozen_from(values: Array) -> int | None:
    """The first row of a last run of one exact value, in a gauge that never repeated one."""
    moving = np.flatnonzero(values != values[-1])
    first = int(moving[-1]) + 1 if moving.size else 0
    before = np.diff(values[max(first - 5 * _NEVER_REPEATED, 0) : first + 1])
    return (
        first
        if values.size - first > 2 and before.size > _NEVER_REPEATED and before.all()
        else None
    )


def left_behind(own: Array, others: Array, load: Array, sigma: float) -> int | None:
    """The stretch at which a gauge stops dead, while the load or the other gauges go on.

    All are advances in shares of the peak load. A gauge that slows down first is on a side of
    the specimen that unloads as it fails, and belongs in the mean.
    """
    others, load = np.maximum.accumulate(others), np.maximum.accumulate(load)
    lead = own - np.maximum(_LEFT_BEHIND * others, _LEAST_RESPONSE * load)
    last = int(np.argmax(lead))
    if lead[last] - lead[-1] < max(BEYOND_NOISE * sigma, 2 * STRENGTH_TOLERANCE):
        return None
    before, until = max(last - 4, 0), max(last - 1, 0)
    paces = [values[until] - values[before] for values in (own, others)]
    early = last // 2
    usual = own[early] / others[early] if others[early] > 10 * sigma else 1.0
    return last if paces[0] + 2 * sigma >= _FULL_PACE * usual * paces[1] else None
