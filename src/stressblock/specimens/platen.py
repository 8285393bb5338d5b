"""Platen travel: never a gauge, but strain once the machine's compliance is known."""

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import TREND_POINTS, Array, block_means, running_mean, slope
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    CRACKING_LOAD,
    SEATING_LOAD,
    STRAIN_TOLERANCE,
)


def until_it_springs_back(strain: Array, top: int, sigma: float) -> Array:
    """Gauges beside the crushing zone unload past the peak, and say no more about the specimen."""
    if top >= strain.size:
        return strain
    after = running_mean(strain[top:], (strain.size - top) // 60)
    back = STRAIN_TOLERANCE * (strain[top] - strain[0]) + BEYOND_NOISE * sigma
    sprung = np.flatnonzero(np.maximum.accumulate(after) - after > back)
    return strain[: top + int(np.argmax(after[: sprung[0]])) + 1] if sprung.size else strain


def continued_with_platen(
    strain: Array,
    load_kn: Array,
    platen_mm: Array,
    top: int,
    height_mm: float,
    compliance_mm_per_kn: float | None,
) -> tuple[Array, list[Finding]]:
    """Past the peak, where the gauges stop, stall or spring back while the platen goes on."""
    if top >= min(load_kn.size - 3, strain.size):
        return strain, []
    after = strain[top:]
    hand_over = top + int(np.argmax(running_mean(after, after.size // 60)))
    onward = (platen_mm[-1] - platen_mm[hand_over]) / (platen_mm[top] - platen_mm[0])
    if onward < STRAIN_TOLERANCE or hand_over >= load_kn.size - 3:
        return strain, []
    source = "stated"
    if compliance_mm_per_kn is None:
        share = load_kn[: top + 1] / load_kn[top]
        rows = np.flatnonzero((share > 2 * SEATING_LOAD) & (share < CRACKING_LOAD))
        if rows.size < 5:
            return strain, []
        load = block_means(load_kn[rows], TREND_POINTS)
        machine = block_means(platen_mm[rows] - strain[rows] * height_mm, TREND_POINTS)
        compliance_mm_per_kn, source = slope(load, machine), "calibrated from the gauges"
        misfit = np.std(machine - compliance_mm_per_kn * load) / np.ptp(platen_mm[rows])
        if compliance_mm_per_kn < 0 or misfit > STRAIN_TOLERANCE / 1.5:
            return strain, []
    own = (platen_mm - compliance_mm_per_kn * load_kn) / height_mm
    message = (
        f"From {load_kn[hand_over] / load_kn[top]:.0%} of the peak load on the way down, strain is "
        f"platen travel less {compliance_mm_per_kn:.3g} mm/kN ({source})."
    )
    joined = np.r_[strain[:hand_over], own[hand_over:] - own[hand_over] + strain[hand_over]]
    return joined, [finding("platen_strain", message)]
