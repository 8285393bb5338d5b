"""Results that concrete does not give, which point to a wrong unit or size."""

from collections.abc import Mapping

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array

_LOAD, _STRAIN = "the load's unit and the sizes", "the gauges' unit and gauge_length_mm"
_RANGES = {
    "fc_mpa": (8.0, 250.0, _LOAD),
    "fc_cube_mpa": (10.0, 270.0, _LOAD),
    "eps_peak": (0.001, 0.007, _STRAIN),
    "eps_u": (0.001, 0.02, _STRAIN),
    "poisson": (0.08, 0.35, "the lateral gauges' unit and lateral_gauge_length_mm"),
    "k1k3": (0.4, 1.1, f"fc_mpa, {_LOAD}"),
    "k3": (0.7, 1.3, f"fc_mpa, {_LOAD}"),
    "k2": (0.3, 0.55, "the lever arms and depth_mm"),
}


def implausible(values: Mapping[str, object], concrete: str) -> list[Finding]:
    numbers = {name: value for name, value in values.items() if isinstance(value, float)}
    light = concrete != "normal"
    ranges = dict(_RANGES)
    fc = numbers.get("fc_mpa") or 0.85 * numbers.get("fc_cube_mpa", 0.0)
    usual = 22000 * (fc / 10) ** 0.3
    low, high = (usual * (0.25 if light else 0.55), usual * 1.5) if fc else (8e3, 65e3)
    ranges["modulus_mpa"] = ranges["modulus_cyclic_mpa"] = (
        low,
        high,
        f"{_STRAIN}, and that no channel is platen travel",
    )
    densities = (
        (800.0, 2200.0)
        if concrete == "lightweight"
        else (800.0, 6000.0)
        if light
        else (1950.0, 2750.0)
    )
    ranges["density_kg_m3"] = (*densities, "the sizes, the mass and the class of concrete")
    return [
        finding(
            "result_implausible",
            f"{name} is {numbers[name]:.5g}, outside {low:.5g} to {high:.5g}. Check {check}.",
        )
        for name, (low, high, check) in ranges.items()
        if name in numbers and not low <= numbers[name] <= high
    ]


def outliers(values: Array) -> list[tuple[int, float]]:
    """Companions more than 15 %, and three robust deviations, from the median; and by how much."""
    if values.size < 2:
        return []
    offsets = values / np.median(values) - 1
    limit = max(0.15, 3 * 1.4826 * np.median(np.abs(offsets)) if values.size > 5 else 0)
    return [(int(i), float(offsets[i])) for i in np.flatnonzero(np.abs(offsets) > limit)]
