"""Noise, smoothing and turning points of a sampled channel."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Fewer runs of equal readings than this are pauses, not rounding.
_LEAST_REPEATS = 10

# A line or a bend is read from this many means of readings, so that no one reading decides it.
TREND_POINTS = 30
# The deviation of normal noise, over the median of its size.
MEDIAN_TO_SIGMA = 1.48
# Readings. Smoothing over more gains nothing, and costs time.
WIDEST_WINDOW = 3001


def noise(values: Array) -> float:
    """Standard deviation of one reading, from third differences, which no smooth trend reaches."""
    third = np.abs(np.diff(values, 3))
    third = third[np.isfinite(third)]
    if third.size < 2:
        return 0.0
    # A trimmed mean square: unlike the median it sees the noise of a coarsely rounded channel.
    rank = int(0.8 * (third.size - 1) + 0.5)
    kept = third[third <= 3 * np.partition(third, rank)[rank]]
    return float(np.sqrt(np.mean(kept**2) / 20))


def resolution(values: Array) -> float:
    """The step of a channel that is rounded so coarsely that its readings repeat; else 0."""
    steps = np.abs(np.diff(values))
    after_repeat = steps[1:][(steps[1:] > 0) & (steps[:-1] == 0)]
    if after_repeat.size >= _LEAST_REPEATS:
        return float(np.median(after_repeat))
    if values.size > 500:
        return 0.0
    # Sparse readings never repeat, but their steps differ by whole units.
    unlike = np.abs(np.diff(steps))
    unlike = unlike[unlike > 1e-6 * np.nanmax(steps, initial=0)]
    unit = float(unlike.min(initial=np.inf))
    return unit if np.count_nonzero(unlike < 1.01 * unit) >= _LEAST_REPEATS else 0.0


def scatter(values: Array) -> float:
    """`noise`, but also where a filter, hum or rounding makes neighbouring readings alike."""
    white, stride = noise(values), min(values.size // 200, 8)
    if values.size > 12:
        # Where the corners of cycles or pump strokes are too many to be trimmed away.
        third = np.abs(np.diff(values, 3)[:: 1 + values.size // 1000])
        robust = float(np.partition(third, third.size // 2)[third.size // 2]) / 3
        white = robust if robust < white / 1.5 else white
    # Few readings to a load cycle would pass for noise at this stride, hence the limit.
    slow = min(noise(values[::stride]), 4 * white) if stride > 1 else 0.0
    return max(white, slow, resolution(values) / np.sqrt(12))


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first index of each run of True, and the index after its last."""
    padded = np.concatenate([[False], mask, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def running_median(values: Array, reach: int = 2) -> Array:
    """Over `reach` neighbours each side, mirrored at the ends. It leaves a steady trend alone."""
    reach = min(reach, values.size - 1)
    if reach < 1:
        return values
    padded = np.concatenate([values[reach:0:-1], values, values[-2 : -reach - 2 : -1]])
    return np.sort(padded[np.arange(values.size)[:, None] + np.arange(2 * reach + 1)])[:, reach]


def running_mean(values: Array, reach: int) -> Array:
    """Over `reach` neighbours each side; near the ends, over as many as keep it centred."""
    rows = np.arange(values.size)
    reaches = np.minimum(np.minimum(rows, rows[::-1]), reach)
    sums = np.r_[0.0, np.cumsum(values)]
    return np.asarray((sums[rows + reaches + 1] - sums[rows - reaches]) / (2 * reaches + 1), float)


def slope(x: Array, y: Array) -> float:
    """Of the least-squares line; 0 if `x` does not vary."""
    centred = x - x.mean()
    spread = float(centred @ centred)
    return float(centred @ (y - y.mean())) / spread if spread else 0.0


def apex(x: Array, y: Array) -> tuple[float, float] | None:
    """The top of the parabola through three points, if it has one."""
    if x.size != 3 or (np.diff(x) <= 0).any():
        return None
    rates = np.diff(y) / np.diff(x)
    bend = (rates[1] - rates[0]) / (x[2] - x[0])
    if bend >= 0:
        return None
    at = (x[1] + x[2]) / 2 - rates[1] / (2 * bend)
    return float(at), float(y[2] - bend * (at - x[2]) ** 2)


def smooth(values: Array, window: int) -> Array:
    """A moving quadratic (Savitzky-Golay); windows under five readings change nothing."""
    window = min(window, values.size)
    window -= 1 - window % 2
    if window < 5:
        return values
    # scipy's filter gives the same, but importing it costs as much as fifty specimens do.
    half = window // 2
    x = np.arange(-half, half + 1) / half
    basis = np.array([np.ones(window), x, x**2 - np.mean(x**2)])
    basis /= np.linalg.norm(basis, axis=1)[:, None]
    first, last = (basis @ part @ basis for part in (values[:window], values[-window:]))
    return np.concatenate(
        [first[:half], np.convolve(values, basis[:, half] @ basis, "valid"), last[-half:]]
    )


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
    edges = np.arange(most + 1) * values.size // most
    return np.asarray(np.add.reduceat(values, edges[:-1]) / (edges[1:] - edges[:-1]), float)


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
