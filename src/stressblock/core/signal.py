"""Noise, spikes, smoothing and turning points of a sampled channel."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def noise(values: Array) -> float:
    """Standard deviation of one reading, from third differences, which no smooth trend reaches."""
    third = np.abs(np.diff(values, 3))
    third = third[np.isfinite(third)]
    if third.size < 2:
        return 0.0
    # A trimmed mean square: unlike the median it sees the noise of a coarsely rounded channel.
    kept = third[third <= 3 * np.quantile(third, 0.8)]
    return float(np.sqrt(np.mean(kept**2) / 20))


def local_step(values: Array, at: Indices, reach: int = 6) -> Array:
    """The usual change from one reading to the next, around each index in `at`."""
    window = np.clip(at[:, None] + np.arange(-reach, reach), 0, values.size - 2)
    return np.median(np.abs(values[window + 1] - values[window]), axis=1)


def remove_spikes(values: Array, sigma: float) -> tuple[Array, Indices]:
    """Replace runs of up to three readings that lie far beyond both neighbours on one side."""
    if values.size < 8:
        return values, np.empty(0, np.intp)
    low, high = np.quantile(values, [0.02, 0.98])
    least = max(6 * sigma, 0.003 * (high - low))
    starts = np.flatnonzero(np.abs(np.diff(values)) > least) + 1
    limits = np.maximum(least, 4 * local_step(values, starts))
    sharp = np.abs(values[starts] - values[starts - 1]) > limits
    clean, spikes = values.copy(), list[int]()
    for start, limit in zip(starts[sharp], limits[sharp], strict=True):
        before = clean[start - 1]
        for stop in range(start + 1, min(start + 4, values.size)):
            run, after = clean[start:stop], clean[stop]
            if run.min() - max(before, after) > limit or min(before, after) - run.max() > limit:
                # Next to a collapse, the reading after is no guide to the lost one.
                collapse = abs(after - before) > 2 * limit
                if collapse and (run[0] - before) * (after - before) > 0:
                    break
                end = before if collapse else after
                clean[start:stop] = np.linspace(before, end, run.size + 2)[1:-1]
                spikes.extend(range(start, stop))
                break
    return clean, np.array(spikes, np.intp)


def smooth(values: Array, window: int) -> Array:
    """A moving quadratic (Savitzky-Golay); windows under five readings change nothing."""
    window = min(window, values.size)
    window -= 1 - window % 2
    if window < 5:
        return values
    from scipy.signal import savgol_filter

    return savgol_filter(values, window, 2)


def denoise(values: Array, window: int, sigma: float) -> Array:
    """`smooth`, with any corner put back that stands out of the noise."""
    smoothed, fine = smooth(values, window), window // 5
    lost = smooth(values - smoothed, fine)
    limit = 3.5 * sigma * (1.5 / np.sqrt(fine) if fine >= 5 else 1.0)
    return smoothed + np.where(np.abs(lost) > limit, lost, 0.0)


def block_means(values: Array, most: int) -> Array:
    """Means over at most `most` equal runs of readings."""
    if values.size <= most:
        return values
    edges = np.linspace(0, values.size, most + 1).astype(np.intp)
    return np.add.reduceat(values, edges[:-1]) / np.diff(edges)


def bin_means(bins: Indices, *channels: Array) -> list[Array]:
    """Each channel's mean in every bin that holds a reading."""
    counts = np.bincount(bins)
    return [np.bincount(bins, values)[counts > 0] / counts[counts > 0] for values in channels]


def turning_points(values: Array, swing: float) -> list[int]:
    """Valleys and tops in turn, from a valley, with more than `swing` between neighbours."""
    points: list[int] = []
    start, direction, span = 0, -1.0, 4096
    while True:
        part = direction * values[start : start + span]
        turned = np.flatnonzero(np.maximum.accumulate(part) - part > swing)
        if turned.size:
            start += int(np.argmax(part[: turned[0]]))
            points.append(start)
            direction, span = -direction, 4096
        elif start + span >= values.size:
            return [*points, start + int(np.argmax(part))]
        else:
            span *= 4


def first_crossing(x: Array, y: Array, level: float) -> float | None:
    """The x at which y first reaches `level` from below, interpolated."""
    reached = np.flatnonzero(y >= level)
    if not reached.size:
        return None
    span = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(level, y[span], x[span]))


def outline(values: Array, most: int = 300) -> Indices:
    """The readings that keep a channel's look in a plot: each stretch's lowest and highest."""
    if values.size <= 2 * most:
        return np.arange(values.size)
    size = -(-values.size // most)
    whole = values.size // size * size
    blocks = values[:whole].reshape(-1, size)
    starts = np.arange(0, whole, size)
    picks = [starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), [0, values.size - 1]]
    if whole < values.size:
        picks.append([whole + values[whole:].argmin(), whole + values[whole:].argmax()])
    return np.unique(np.concatenate(picks))
