"""Kaar, Hanson and Capell (1978), equations C-1 to C-4."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, bin_means, noise, smooth
from stressblock.specimens.options import Ultimate
from stressblock.specimens.section import Constants, strain_bins

# Up to this many readings the method is exactly the paper's; past it they are binned first.
SPARSE_READINGS = 60
_BINS = 40


@dataclass(frozen=True, eq=False)
class FiniteDifferences:
    strain: Array
    c1_mpa: Array
    c2_mpa: Array
    constants: Constants

    @property
    def stress_mpa(self) -> Array:
        return (self.c1_mpa + self.c2_mpa) / 2

    @property
    def disagreement(self) -> float:
        """RMS of C-1 less C-2, as a share of the peak stress."""
        peak_mpa = self.constants.peak_mpa or np.inf
        return float(np.sqrt(np.mean((self.c1_mpa - self.c2_mpa) ** 2)) / peak_mpa)


def finite_differences(
    strain: Array, f0: Array, m0: Array, eps_last: float, ultimate: Ultimate
) -> FiniteDifferences:
    dense = strain.size > SPARSE_READINGS
    if dense:
        e, f, m = bin_means(strain_bins(strain, min(_BINS, strain.size // 2)), strain, f0, m0)
    else:
        # Readings at all but the same strain, as in a pause, would be divided by nothing.
        apart = np.diff(np.maximum.accumulate(strain)) > 0.1 * strain.max() / strain.size
        e, f, m = bin_means(np.r_[0, np.cumsum(apart)], strain, f0, m0)
    keep = e > np.maximum.accumulate(np.r_[0.1 * e.max() / e.size, e])[:-1]
    e, f, m = (np.r_[0.0, values[keep]] for values in (e, f, m))
    c1, c2 = e * _slopes(e, f) + f, e * _slopes(e, m) + 2 * m
    if dense and eps_last > e[-1]:
        f, m, c1, c2 = (
            np.r_[v, np.polyval(_end_parabola(e, v), eps_last - e[-1])] for v in (f, m, c1, c2)
        )
        e = np.r_[e, eps_last]
    stress = (c1 + c2) / 2
    # The highest of several noisy points overstates the peak.
    peak = smooth(stress, 7).max() if noise(stress) > 1e-3 * stress.max() else stress.max()
    at_load, at_moment = (_greatest(e, values, dense) for values in (f, m))
    where = {
        "greatest_load": at_load,
        "paper": at_load,
        "greatest_moment": at_moment,
        "crushing": e[-1],
    }[ultimate]
    force = float(np.interp(where, e, f))
    moment = float(np.interp(at_moment if ultimate == "paper" else where, e, m))
    return FiniteDifferences(
        e, c1, c2, Constants(force, 1 - moment / force, float(peak), float(where))
    )


def _end_parabola(strain: Array, values: Array) -> Array:
    count = max(3, min(8, strain.size // 5))
    return np.polyfit(strain[-count:] - strain[-1], values[-count:], 2)


def _slopes(strain: Array, values: Array) -> Array:
    """From readings n-1 and n+1. The last has no n+1, and takes a parabola's slope."""
    inner = (values[2:] - values[:-2]) / (strain[2:] - strain[:-2])
    return np.asarray(np.r_[inner[0], inner, _end_parabola(strain, values)[1]], float)


def _greatest(strain: Array, values: Array, between_readings: bool) -> float:
    """The strain at the greatest value. Among readings that tie within noise, the trend decides."""
    ties = values >= values.max() - 3 * noise(values)
    top = int(np.argmax(np.where(ties, smooth(values, 9), -np.inf)))
    if between_readings and 1 < top < strain.size - 1:
        near = slice(top - 2, top + 3)
        bend, slope, _ = np.polyfit(strain[near] - strain[top], values[near], 2)
        if bend < 0:
            return float(
                np.clip(strain[top] - slope / (2 * bend), strain[top - 1], strain[top + 1])
            )
    return float(strain[top])
