"""Beams and columns, whose results are always reported ones."""

import math
from dataclasses import dataclass, replace

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.family import Family, Reduced
from stressblock.analysis.kinds.outcome import Outcome, Values
from stressblock.blocks.classes import cylinder_strength_mpa
from stressblock.blocks.codes import CODES
from stressblock.blocks.reinforced import Layer, ReinforcedSection
from stressblock.blocks.sections import capacity_at_eccentricity, capacity_at_load
from stressblock.core.findings import Finding, InputError, finding
from stressblock.study.cell_values import parse_placed
from stressblock.study.row import Row

# A test over its capacity by ACI 318. Confinement, a stub and hardening steel stay within these;
# a slip of a unit or of a decimal place does not.
_PLAUSIBLE = (0.55, 1.8)
# A moment that is worked out from a load and an eccentricity is rounded less than this.
_SAME_MOMENT = 0.03
# In pure bending the concrete below the steel carries nothing, so any depth past it will do.
_DEPTH_OVER_D = 1.1


@dataclass(frozen=True)
class MemberValues(Values):
    width_mm: float
    depth_mm: float | None
    steel: str
    fy_mpa: float
    moment_knm: float | None
    fc_mpa: float | None = None
    fc_cube_mpa: float | None = None


@dataclass(frozen=True)
class BeamValues(MemberValues):
    effective_depth_mm: float = 0.0
    axis_over_d: float | None = None
    q: float | None = None


@dataclass(frozen=True)
class ColumnValues(MemberValues):
    axial_kn: float = 0.0
    eccentricity_mm: float | None = None
    axial_ratio: float | None = None


def layers_of(steel: str) -> tuple[Layer, ...]:
    return tuple(Layer(*one) for one in parse_placed("steel", steel, "area", "402 mm2 @ 40 mm"))


def section_of(
    width_mm: float, depth_mm: float | None, steel: str, fy_mpa: float
) -> ReinforcedSection:
    layers = layers_of(steel)
    depth_mm = depth_mm or _DEPTH_OVER_D * max((layer.depth_mm for layer in layers), default=0)
    try:
        if not any(layer.area_mm2 for layer in layers):
            raise ValueError("it has no steel")
        return ReinforcedSection(width_mm, depth_mm, layers, fy_mpa)
    except ValueError as error:
        message = f"The section is impossible: {error}. Check `steel`, the sizes and their units."
        raise InputError("value_invalid", message) from None


def _needs(row: Row) -> tuple[str, ...]:
    given = row.values
    if given["kind"] == "beam":
        return "width_mm", "fy_mpa", *(() if _has_layers(row) else ("effective_depth_mm", "as_mm2"))
    loads = () if "moment_knm" in given and given.get("eccentricity_mm") else ("axial_kn",)
    return "width_mm", "depth_mm", "steel", "fy_mpa", *loads, "moment_knm|eccentricity_mm"


def _has_layers(row: Row) -> bool:
    """Beside a beam's `as_mm2`, a column of that name may only hold the steel's grade."""
    return "steel" in row.values and ("as_mm2" not in row.values or "@" in row.values["steel"])


def _from_sheet(row: Row) -> Reduced[MemberValues]:
    given = row.values
    if given["kind"] == "column" or _has_layers(row):
        layers = layers_of(given["steel"])
    else:
        layers = (Layer(given["as_mm2"], given["effective_depth_mm"]),)
    steel = "; ".join(f"{one.area_mm2:.10g} mm² @ {one.depth_mm:.10g} mm" for one in layers)
    shared = given["width_mm"], given.get("depth_mm"), steel, given["fy_mpa"]
    section = section_of(*shared)
    if given["kind"] == "column":
        return _column(ColumnValues(*shared, given.get("moment_knm")), row)
    area_mm2, d_mm = _tension_steel(section)
    axis_mm, notes = given.get("neutral_axis_mm"), []
    if not math.isclose(given.get("as_mm2", area_mm2), area_mm2, rel_tol=_SAME_MOMENT):
        message = f"`steel` has {area_mm2:g} mm² in tension, which is used in place of `as_mm2`."
        notes.append(finding("results_inconsistent", message))
    values = BeamValues(
        *shared,
        given.get("moment_knm"),
        effective_depth_mm=d_mm,
        axis_over_d=axis_mm and axis_mm / d_mm,
    )
    return Reduced(values, tuple(notes))


def _tension_steel(section: ReinforcedSection) -> tuple[float, float]:
    """The area and the depth of the layers that lie past half of the deepest one's depth."""
    deepest_mm = max(layer.depth_mm for layer in section.layers if layer.area_mm2)
    own = [layer for layer in section.layers if layer.depth_mm > deepest_mm / 2]
    area_mm2 = sum(layer.area_mm2 for layer in own)
    return area_mm2, sum(layer.area_mm2 * layer.depth_mm for layer in own) / area_mm2


def _column(values: ColumnValues, row: Row) -> Reduced[MemberValues]:
    e_mm, stated_knm, notes = row.values.get("eccentricity_mm"), values.moment_knm, []
    if e_mm is None:
        return Reduced(replace(values, axial_kn=row.values["axial_kn"]))
    axial_kn = (
        row.values["axial_kn"] if "axial_kn" in row.values else 1e3 * (stated_knm or 0) / e_mm
    )
    if axial_kn <= 0:
        message = "An eccentricity needs a compressive `axial_kn`. Give `moment_knm` instead."
        raise InputError("value_invalid", message)
    moment_knm = axial_kn * e_mm / 1e3
    if stated_knm and not math.isclose(stated_knm, moment_knm, rel_tol=_SAME_MOMENT):
        message = (
            f"Its load and eccentricity give {moment_knm:.4g} kNm, which is used in place of the "
            f"sheet's {stated_knm:.4g} kNm."
        )
        notes.append(finding("results_inconsistent", message))
    values = replace(values, axial_kn=axial_kn, eccentricity_mm=e_mm, moment_knm=moment_knm)
    return Reduced(values, tuple(notes))


def _complete(
    outcome: Outcome[MemberValues], values: MemberValues, companions: Companions
) -> Outcome[MemberValues]:
    row, (cylinder, notes) = outcome.row, companions.strength(outcome, "cylinder")
    cube, said = companions.strength(outcome, "cube")
    if not (strength := cylinder or cube):
        message = (
            f"A {outcome.kind} needs `fc_mpa` or `fc_cube_mpa`, or cylinders or cubes of its "
            f"`mix`. Give one of them.{companions.other_ages(outcome)}"
        )
        return outcome.noting([row.finding("value_missing", message)])
    fc_mpa, notes = strength.fc_mpa, notes + said
    if not cylinder:
        fc_mpa = cylinder_strength_mpa(strength.fc_mpa)
        message = f"Its cube strength was taken as a cylinder strength of {fc_mpa:.1f} MPa."
        notes.append(row.finding("cylinder_strength_assumed", message))
    values = replace(values, fc_mpa=fc_mpa, fc_cube_mpa=cube.fc_mpa if cube else None)
    section = section_of(values.width_mm, values.depth_mm, values.steel, values.fy_mpa)
    if isinstance(values, BeamValues):
        area_mm2, d_mm = _tension_steel(section)
        values = replace(values, q=area_mm2 * values.fy_mpa / (values.width_mm * d_mm * fc_mpa))
    elif isinstance(values, ColumnValues):
        crushing_kn = section.width_mm * section.depth_mm * fc_mpa / 1e3
        values = replace(values, axial_ratio=values.axial_kn / crushing_kn)
    return replace(outcome, values=values).noting([*notes, *_implausible(values, section, fc_mpa)])


def _implausible(values: MemberValues, section: ReinforcedSection, fc_mpa: float) -> list[Finding]:
    if values.moment_knm is None:
        return []
    concrete, (low, high) = CODES["aci318_19"].at(fc_mpa), _PLAUSIBLE
    axial_kn, by_moment = 0.0, True
    if isinstance(values, ColumnValues):
        axial_kn, by_moment = values.axial_kn, values.eccentricity_mm is None
    bent = capacity_at_load(section, concrete, axial_kn, capped=False)
    ratio = values.moment_knm / bent.moment_knm if bent and bent.moment_knm > 0 else math.inf
    # Near the squash load the moment at a given load is touchy, and only a small one tells.
    if axial_kn > 0 and not (by_moment and ratio < low):
        e_mm = 1e3 * values.moment_knm / axial_kn
        ratio = axial_kn / capacity_at_eccentricity(section, concrete, e_mm, capped=False).axial_kn
    size = f"{ratio:.3g} times" if math.isfinite(ratio) else "more tension than"
    message = (
        f"It carried {size} what its section gives by ACI 318, where {low:g} to {high:g} times is "
        "usual. Check the moment, the load, the sizes and the steel, and their units."
    )
    return [] if low <= ratio <= high else [finding("result_implausible", message)]


FAMILY = Family(
    tables={"beam": "beams", "column": "columns"},
    needs=_needs,
    reported=("moment_knm", "neutral_axis_mm", "axial_kn"),
    from_sheet=_from_sheet,
    roles=(),
    from_record=None,
    complete=_complete,
    headline=("moment_knm", "axial_kn", "fc_mpa", "q", "axial_ratio"),
)
