"""A stress-strain curve, and points spread evenly along it."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, bin_means, block_means, first_crossing

CHORD_START_STRAIN = 50e-6
CHORD_END_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class Curve:
    """A stress-strain curve, compression positive.

    Attributes
    ----------
    strain : ndarray
        Rising. [-]
    stress_mpa : ndarray
        At each strain. [MPa]
    noise_mpa : float
        The scatter of one raw reading. [MPa]
    """

    strain: Array
    stress_mpa: Array
    noise_mpa: float = 0.0

    def chord_range(self, fc_mpa: float) -> tuple[float, float] | None:
        """The strains between which ASTM C469 takes its chord, if the curve spans them."""
        end = first_crossing(self.strain, self.stress_mpa, CHORD_END_SHARE * fc_mpa)
        return (CHORD_START_STRAIN, end) if end and end > 1.5 * CHORD_START_STRAIN else None

    def chord_modulus_mpa(self, fc_mpa: float) -> float | None:
        """The chord over `chord_range`, for a concrete of that strength. [MPa]"""
        ends = self.chord_range(fc_mpa)
        if ends is None:
            return None
        low, high = np.interp(ends, self.strain, self.stress_mpa)
        return float((high - low) / (ends[1] - ends[0]))


def distance_along(strain: Array, stress: Array) -> Array:
    """Path length at each reading, with both axes scaled by the peak. Noise adds no length."""
    rows = np.arange(strain.size, dtype=float)
    at, x, y = (block_means(values, 400) for values in (rows, strain, stress))
    if at.size < rows.size:
        at, x, y = (np.r_[a[0], b, a[-1]] for a, b in ((rows, at), (strain, x), (stress, y)))
    top = int(np.argmax(y))
    x = np.maximum.accumulate(x)
    y = np.r_[np.maximum.accumulate(y[:top]), np.minimum.accumulate(y[top:])]
    width = (x[top] - x[0]) or np.ptp(x) or 1.0
    steps = np.hypot(np.diff(x) / width, np.diff(y) / (abs(y[top]) or 1.0))
    return np.asarray(np.interp(rows, at, np.r_[0.0, np.cumsum(steps)]), float)


def average_along(most: int, strain: Array, stress: Array, *others: Array) -> list[Array]:
    """Means over at most `most` equal stretches of the path, so that a hold is one point."""
    if strain.size <= most:
        return [strain, stress, *others]
    distance = distance_along(strain, stress)
    bins = np.minimum(distance / (distance[-1] or 1.0) * most, most - 1).astype(np.intp)
    return bin_means(bins, strain, stress, *others)
