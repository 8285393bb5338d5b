"""Short runs of readings that no specimen could have given."""

import numpy as np

from stressblock.core.numerics import Array, Indices
from stressblock.timeline.thresholds import BEYOND_NOISE, STRENGTH_TOLERANCE

# Times the usual step between readings. The sharpest corner of a load cycle stays below it.
_SHARP = 4.0
# A spike lasts up to three readings, or up to this share of a longer record.
_LONGEST = 0.02


def local_step(values: Array, at: Indices) -> Array:
    """The usual change from one reading to the next, around each index in `at`."""
    window = np.clip(at[:, None] + np.arange(-6, 6), 0, values.size - 2)
    return np.median(np.abs(values[window + 1] - values[window]), axis=1)


def remove_spikes(values: Array, sigma: float) -> tuple[Array, Indices]:
    """Replace runs that lie far beyond the readings on both sides. Also returns their rows."""
    if values.size < 8:
        return values, np.empty(0, np.intp)
    sample = np.sort(values[:: 1 + values.size // 1000])
    spread = sample[-1 - sample.size // 50] - sample[sample.size // 50]
    least = max(BEYOND_NOISE * sigma, STRENGTH_TOLERANCE / 2 * spread)
    starts = np.flatnonzero(np.abs(np.diff(values)) > least) + 1
    if not starts.size:
        return values, starts
    limits = np.maximum(least, _SHARP * local_step(values, starts))
    sharp = np.abs(values[starts] - values[starts - 1]) > limits
    longest = int(np.clip(_LONGEST * values.size, 3, 500))
    clean, spikes = values.copy(), list[int]()
    for start, limit in zip(starts[sharp], limits[sharp], strict=True):
        before = clean[start - 1]
        way = np.sign(clean[start] - before)
        away = way * (clean[start : start + longest + 1] - before)
        back = np.minimum.accumulate(away[:-1]) - np.maximum(away[1:], 0) > limit
        if not back.any():
            continue
        stop = start + 1 + int(np.argmax(back))
        after = clean[stop]
        if abs(after - before) > 2 * limit:
            # Only an overshoot just before a collapse is a spike between unlike neighbours.
            if stop - start > 3 or way * before < 0 or way * (after - before) > 0:
                continue
            # The last stroke of a hand pump is no steeper than the others were.
            if away[: stop - start].max() < 3 * np.max(way * np.diff(clean[:start]), initial=0):
                continue
            after = before
        elif stop - start > 3 and way * before < 0 and away[0] > abs(before) / 2:
            continue  # A collapse, and something else after it.
        clean[start:stop] = np.linspace(before, after, stop - start + 2)[1:-1]
        spikes.extend(range(start, stop))
    return clean, np.array(spikes, np.intp)
