"""The peak and the last strain of a loading, unmoved by noise."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.signal import Array, noise, smooth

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
    flat = np.flatnonzero(smoothed >= height - band)
    wider = np.flatnonzero(smoothed >= height - 4 * band)
    first, last = position[flat[[0, -1]]]
    # Four times the depth doubles the width of a rounded top, but hardly widens a plateau.
    plateau = last - first > 0.7 * (position[wider[-1]] - position[wider[0]])
    if flat.size > 2 and (plateau or flat[-1] < values.size - 1):
        between = np.arange(flat[0], flat[-1] + 1)
        row = int(between[np.argmin(np.abs(position[between] - (first + last) / 2))])
        if plateau and window > 1:
            height = float(np.median(smoothed[between]))
    return Peak(smoothed, window, row, height)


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
