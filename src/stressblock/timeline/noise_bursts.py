"""Stretches in which a load channel is far noisier than usual, as when a pump cuts in."""

import numpy as np

from stressblock.core.numerics import Array, smooth
from stressblock.timeline.thresholds import BEYOND_NOISE, SEATING_LOAD, STRENGTH_TOLERANCE

# Zigzags at most this many readings apart, and at least as many of them, are one burst.
_ZIGZAGS = 4


def calm_bursts(values: Array, sigma: float) -> tuple[Array, list[tuple[int, int, float]]]:
    """Each burst replaced by the trend through it. Also its rows, and that trend's error."""
    peak, steps = np.abs(values).max(), np.diff(values)
    before, after = np.abs(steps[:-1]), np.abs(steps[1:])
    least = max(BEYOND_NOISE * sigma, STRENGTH_TOLERANCE / 4 * peak)
    zigzag = (steps[:-1] * steps[1:] < 0) & (np.minimum(before, after) > least)
    zigzag &= (np.maximum(before, after) < SEATING_LOAD * peak) & (
        np.abs(values[1:-1]) > SEATING_LOAD * peak
    )
    rows = np.flatnonzero(zigzag) + 1
    calmed, found = values.copy(), []
    for burst in np.split(rows, np.flatnonzero(np.diff(rows) > 2 * _ZIGZAGS) + 1):
        if burst.size < _ZIGZAGS - 1 or np.median(np.diff(burst)) > _ZIGZAGS:
            continue
        first, stop = _unbroken(values, burst[0], burst[-1] + 1, _ZIGZAGS - 1, peak)
        low, high = _unbroken(values, first, stop, (stop - first) // 2 + 2, peak)
        scatter = float(np.abs(steps[burst]).mean() / 2)
        if stop - first > values.size // 8:
            window = values.size // 16
            calmed[first:stop] = smooth(values[low:high], window)[first - low : stop - low]
            found.append((first, stop, 3 * scatter / np.sqrt(window)))
            continue
        # The quiet readings on either side say more than the burst's own.
        x = np.linspace(-1, 1, high - low)
        weights = np.ones(x.size)
        weights[first - low : stop - low] = max(sigma / scatter, 0.1)
        trend = np.polyval(np.polyfit(x, values[low:high], 3, w=weights), x)
        calmed[first:stop] = trend[first - low : stop - low]
        one_sided = high - stop < 3 or first - low < 3
        found.append((first, stop, 3 * scatter / np.sqrt(stop - first) if one_sided else 0.0))
    return calmed, found


def _unbroken(values: Array, first: int, stop: int, reach: int, peak: float) -> tuple[int, int]:
    """Widened by `reach` each way, but not across a collapse."""
    ahead = np.abs(np.diff(values[stop - 1 : stop + reach])) > SEATING_LOAD * peak
    behind = np.abs(np.diff(values[max(first - reach, 0) : first + 1]))[::-1] > SEATING_LOAD * peak
    return first - int(np.argmax(np.r_[behind, True])), stop + int(np.argmax(np.r_[ahead, True]))
