"""Results that concrete does not give, which point to a wrong unit or size."""

from collections.abc import Mapping

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array
from stressblock.core.units import unit_of_column

_LOAD = "the load's unit and the sizes"
_STRAIN = "the gauges' unit and `gauge_length_mm`, and that no channel is platen travel"
_RANGES = {
    "fc_mpa": (8.0, 250.0, _LOAD),
    "fc_cube_mpa": (10.0, 270.0, _LOAD),
    "eps_peak": (0.001, 0.007, _STRAIN),
    "eps_u": (0.001, 0.02, _STRAIN),
    "poisson": (0.08, 0.35, "the lateral gauges' unit and `lateral_gauge_length_mm`"),
    "k1k3": (0.4, 1.1, f"fc_mpa, {_LOAD}"),
    "k3": (0.7, 1.3, f"fc_mpa, {_LOAD}"),
    "k2": (0.3, 0.55, "the lever arms and `depth_mm`"),
}
# For each class with known ranges: its least modulus as a share of the usual, and its densities.
_CLASSES = {"normal": (0.55, (1950.0, 2750.0)), "lightweight": (0.25, (800.0, 2200.0))}
# With a sound modulus the units are right, and fibres can put off the peak this far.
_LATEST_PEAK = 0.012
_YOKE = (
    " A compressometer whose yoke has a pivot rod (ASTM C469) reads twice the deformation. If "
    "this is one, halve its readings with `scale`."
)
# A cylinder's strength over a cube's, roughly: it only centres the range of the modulus.
_CYLINDER_OVER_CUBE = 0.85
# EN 1992-1-1's mean modulus is this one at 10 MPa, and grows with this power of the strength.
_MODULUS_MPA, _AT_MPA, _MODULUS_POWER = 22000, 10, 0.3
# The stiffest aggregates stay within this multiple of it. Without a strength, any concrete's does.
_STIFFEST, _ANY_MODULUS_MPA = 1.5, (8e3, 65e3)


def implausible(values: Mapping[str, object], concrete: str) -> list[Finding]:
    """One finding for each likely cause. Foam, confined concrete or rock have no usual range."""
    numbers = {name: value for name, value in values.items() if isinstance(value, float)}
    ranges = _ranges(numbers, concrete) if concrete in _CLASSES else {"k2": _RANGES["k2"]}
    outside: dict[str, list[str]] = {}
    for name, (low, high, check) in ranges.items():
        if name in numbers and not low <= numbers[name] <= high:
            outside.setdefault(check, []).append(name)
    if _LOAD in outside:
        # A wrong load or area makes the moduli wrong as well.
        outside[_LOAD] += [name for name in outside.get(_STRAIN, []) if "modulus" in name]
        outside[_STRAIN] = [name for name in outside.get(_STRAIN, []) if "modulus" not in name]
    notes = []
    for check, names in outside.items():
        said = "; ".join(
            f"{name} is {_figure(numbers[name])}{unit_of_column(name)}, outside "
            f"{_figure(ranges[name][0])} to {_figure(ranges[name][1])}{unit_of_column(name)}"
            for name in names
        )
        soft = [name for name in names if "modulus" in name and numbers[name] < ranges[name][0]]
        yoke = check == _STRAIN and any(2 * numbers[name] > ranges[name][0] for name in soft)
        message = f"{said}. Check {check}.{_YOKE * yoke}"
        if names:
            notes.append(
                finding("result_implausible", message, override="scale: {axial: 0.5}" * yoke)
            )
    return notes


def _figure(value: float) -> str:
    return np.format_float_positional(value, 4, fractional=False, trim="-")


def _ranges(numbers: dict[str, float], concrete: str) -> dict[str, tuple[float, float, str]]:
    least, densities = _CLASSES[concrete]
    fc = numbers.get("fc_mpa") or _CYLINDER_OVER_CUBE * numbers.get("fc_cube_mpa", 0.0)
    usual = _MODULUS_MPA * (fc / _AT_MPA) ** _MODULUS_POWER
    low, high = (usual * least, usual * _STIFFEST) if fc else _ANY_MODULUS_MPA
    ranges = _RANGES | dict.fromkeys(("modulus_mpa", "modulus_cyclic_mpa"), (low, high, _STRAIN))
    if low <= numbers.get("modulus_mpa", 0) <= high:
        ranges["eps_peak"] = (_RANGES["eps_peak"][0], _LATEST_PEAK, _STRAIN)
    return ranges | {"density_kg_m3": (*densities, "the sizes, the mass and the class of concrete")}


def outliers(values: Array) -> list[tuple[int, float]]:
    """Companions more than 15 %, and three robust deviations, from the median; and by how much."""
    if values.size < 2:
        return []
    offsets = values / np.median(values) - 1
    limit = max(0.15, 3 * 1.4826 * np.median(np.abs(offsets)) if values.size > 5 else 0)
    return [(int(i), float(offsets[i])) for i in np.flatnonzero(np.abs(offsets) > limit)]
