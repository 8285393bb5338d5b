"""The peak and the last strain of a loading, unmoved by noise."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.signal import Array, denoise, noise, smooth

# Smoothing aims at this standard error, as a share of the peak.
_TARGET_ERROR = 5e-4


@dataclass(frozen=True)
class Peak:
    """`values` is the load smoothed over `window` readings; `row` the middle of its top."""

    values: Array
    window: int
    row: int
    height: float


def find_peak(values: Array, sigma: float, strain: Array | None = None) -> Peak:
    """The widest smoothing that the noise calls for and the top's shape still allows."""
    top = int(np.argmax(values))
    window = min(int((3 * sigma / (_TARGET_ERROR * values[top])) ** 2), top // 3, 3001)
    smoothed = values
    while window >= 5:
        trial = smooth(values, window)
        best = int(np.argmax(trial))
        misfit = (values - trial)[max(best - window // 2, 0) : best + window // 2 + 1]
        parts = [
            part.mean() * np.sqrt(part.size) for part in np.array_split(misfit, min(6, misfit.size))
        ]
        if np.sqrt(np.mean(np.square(parts))) <= 1.5 * sigma:
            smoothed = trial
            break
        window = window * 2 // 3
    window = window if window >= 5 else 1
    row = int(np.argmax(smoothed))
    height = float(smoothed[row])
    band = 4 * sigma / np.sqrt(window) + 1e-6 * height
    position = np.arange(values.size, dtype=float) if strain is None else smooth(strain, window)
    tops = [np.flatnonzero(smoothed >= height - depth * band) for depth in (1, 4, 16)]
    widths = [position[rows[-1]] - position[rows[0]] for rows in tops]
    # Four times the depth doubles the width of a rounded top, but hardly widens a plateau.
    plateaus = [i for i in (0, 1) if widths[i] > 0.8 * widths[i + 1] and tops[i].size > 2 * window]
    flat = tops[plateaus[-1] if plateaus else 0]
    if flat.size > 2 and (plateaus or flat[-1] < values.size - 1):
        between = np.arange(flat[0], flat[-1] + 1)
        middle = position[flat[[0, -1]]].mean()
        row = int(between[np.argmin(np.abs(position[between] - middle))])
        if plateaus and window > 1:
            height = float(np.quantile(smoothed[between], 0.6))
    return Peak(denoise(values, window, sigma), window, row, height)


def last_value(values: Array) -> tuple[float, float]:
    """The channel's last value and its standard error, from as many readings as run straight."""
    sigma = noise(values)
    count = min(values.size // 20, 60)
    while count >= 5:
        rows = np.arange(1 - count, 1)
        slope, end = np.polyfit(rows, values[-count:], 1)
        misfit = values[-count:] - end - slope * rows
        if misfit.std() <= 1.3 * sigma and abs(misfit[-3:].mean()) <= 1.5 * sigma:
            return float(end), float(2 * sigma / np.sqrt(count))
        count //= 2
    return float(values[-1]), sigma
