"""The peak and the last strain of a loading, unmoved by noise."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import (
    MEDIAN_TO_SIGMA,
    WIDEST_WINDOW,
    Array,
    block_means,
    denoise,
    noise,
    smooth,
)
from stressblock.timeline.thresholds import STRENGTH_TOLERANCE

# Times the noise. A smoothed top that misses the readings by more has lost its shape.
_MISFIT = 1.5
# Four times the depth doubles the width of a rounded top. A plateau keeps this share of it.
_PLATEAU = 0.8
# Deviations of the noise. So far below its top, a curve shows its bend.
_TOP_DEPTH = 20
# Readings. A parabola through fewer smooths nothing.
_NARROWEST = 5
# A moving parabola's standard error, times the root of its window: within a record, and at its end.
_ERROR_WITHIN, _ERROR_AT_THE_END = 1.5, 3
# Deviations. The highest of a few noisy readings lies about this much too high.
_HIGHEST_OF_A_FEW = 1.5
# So many standard errors of the smoothed load should be one such part of the tolerance.
_STANDARD_ERRORS, _TOLERANCE_PARTS = 3, 10
# A window spans at most one such part of the loading, and slow noise is seen in such parts of it.
_LOADING_PARTS, _WINDOW_PARTS = 3, 6
# A sharp top shows only close by: within one such part of the window, or these readings.
_CLOSE_PARTS, _LEAST_CLOSE = 16, 3
# A record that ends within so many deviations of its top may have ended on it.
_ENDS_ON_TOP = 4


@dataclass(frozen=True, eq=False)
class Peak:
    """`values` is the load smoothed over `window` readings; `row` the middle of its top.

    `error` is the standard error of `height`.
    """

    values: Array
    window: int
    row: int
    height: float
    error: float


def find_peak(values: Array, sigma: float, strain: Array | None = None) -> Peak:
    """The widest smoothing that the noise calls for and the top's shape still allows."""
    top = int(np.argmax(values))
    wanted_error = STRENGTH_TOLERANCE / _TOLERANCE_PARTS / _STANDARD_ERRORS * values[top]
    window = min(int((sigma / wanted_error) ** 2), top // _LOADING_PARTS, WIDEST_WINDOW)
    smoothed, slow, noisy = values, sigma, window >= _NARROWEST
    while window >= _NARROWEST:
        trial = smooth(values, window)
        best, part = int(np.argmax(trial)), max(window // _WINDOW_PARTS, 1)
        # Filtered noise averages away more slowly, which the whole loading shows.
        misfits = block_means(values - trial, values.size // part) * np.sqrt(part)
        slow = max(sigma, MEDIAN_TO_SIGMA * float(np.median(np.abs(misfits))))
        reaches = (window // 2, max(window // _CLOSE_PARTS, _LEAST_CLOSE))
        if all(_fits((values - trial)[max(best - r, 0) : best + r + 1], slow) for r in reaches):
            smoothed = trial
            break
        window = window * 2 // 3
    window = window if window >= _NARROWEST else 1
    position = np.arange(values.size, dtype=float) if strain is None else smooth(strain, window)
    row, height = _middle_of_top(smoothed, position, window, sigma)
    spread = _ERROR_AT_THE_END if row > values.size - window / 4 else _ERROR_WITHIN
    error = min(sigma, slow * spread / np.sqrt(window))
    error = _HIGHEST_OF_A_FEW * slow if noisy and window == 1 else error
    if strain is not None and sigma and values[-1] > height - _ENDS_ON_TOP * sigma:
        row, height, error = _top_by_strain(values, strain, sigma, slow) or (row, height, error)
    height = min(height, float(values[top]))
    return Peak(denoise(values, window, slow), window, row, height, float(error))


def _fits(misfit: Array, sigma: float) -> bool:
    parts = [
        part.mean() * np.sqrt(part.size) for part in np.array_split(misfit, min(6, misfit.size))
    ]
    return bool(np.sqrt(np.mean(np.square(parts))) <= _MISFIT * sigma)


def _middle_of_top(values: Array, position: Array, window: int, sigma: float) -> tuple[int, float]:
    row = int(np.argmax(values))
    height = float(values[row])
    band = 4 * sigma / np.sqrt(window) + 1e-6 * height
    tops = [np.flatnonzero(values >= height - depth * band) for depth in (1, 4, 16)]
    widths = [position[rows[-1]] - position[rows[0]] for rows in tops]
    plateaus = [
        i for i in (0, 1) if widths[i] > _PLATEAU * widths[i + 1] and tops[i].size > 2 * window
    ]
    flat = tops[plateaus[-1] if plateaus else 0]
    between = np.arange(flat[0], flat[-1] + 1)
    twin_peaks = values[between].min() < height - 64 * band
    if flat.size > 2 and (plateaus or flat[-1] < values.size - 1) and not twin_peaks:
        middle = position[flat[[0, -1]]].mean()
        row = int(between[np.argmin(np.abs(position[between] - middle))])
        if plateaus and window > 1:
            height = float(np.median(values[between]))
    return row, height


def _top_by_strain(
    values: Array, strain: Array, sigma: float, slow: float
) -> tuple[int, float, float] | None:
    """Under load control the top is a corner in time, but it is still round against strain."""
    first = int(np.argmax(values > values.max() - _TOP_DEPTH * sigma))
    x, y = strain[first:] - strain[-1], values[first:]
    if np.unique(x).size < 8 or np.ptp(x) <= _TOP_DEPTH * noise(strain):
        return None
    fitted = np.polyval(np.polyfit(x / np.ptp(x), y, 2), x / np.ptp(x))
    if not _fits(y - fitted, slow):
        return None
    return first + int(np.argmax(fitted)), float(fitted.max()), 3 * slow / np.sqrt(x.size)


def last_value(values: Array) -> tuple[float, float]:
    """The channel's last value and its standard error, from as many readings as run straight."""
    sigma = noise(values)
    count = min(values.size // 20, 60)
    while count >= 5:
        rows = np.arange(1 - count, 1)
        slope, end = np.polyfit(rows, values[-count:], 1)
        misfit = values[-count:] - end - slope * rows
        if max(misfit.std(), abs(misfit[-3:].mean())) <= _MISFIT * sigma:
            return float(end), float(2 * sigma / np.sqrt(count))
        count //= 2
    return float(values[-1]), sigma
