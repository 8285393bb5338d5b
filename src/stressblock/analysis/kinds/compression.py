"""Cylinders, cores, cubes and prisms."""

from dataclasses import dataclass, fields, replace

from stressblock.analysis.kinds.block_routes import block_row, curve_block_rows
from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.family import Detail, Family, Reduced
from stressblock.analysis.kinds.outcome import Outcome, Values
from stressblock.blocks.codes import cube_strength_mpa
from stressblock.blocks.two_strain import two_strain_block
from stressblock.core.findings import Finding, InputError, finding
from stressblock.laws.law import Concrete
from stressblock.records.record import Record
from stressblock.specimens.cylinder import ROLES, Sizes, height_factor, reduce_compression
from stressblock.study.columns import COMPRESSION_KINDS
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows
from stressblock.timeline.options import Reading

_REPORTED = ("peak_load_kn", "eps_peak", "eps_u", "modulus_mpa", "modulus_cyclic_mpa", "poisson")
# A strength that was worked out by hand, from nominal sizes, is this near to load over area.
_SAME_STRENGTH = 0.02


@dataclass(frozen=True)
class CompressionValues(Values):
    kind: str
    peak_load_kn: float | None = None
    greatest_load_kn: float | None = None
    fc_mpa: float | None = None
    fc_cube_mpa: float | None = None
    fc_corrected_mpa: float | None = None
    height_factor: float | None = None
    eps_peak: float | None = None
    eps_u: float | None = None
    eps_residual: float | None = None
    modulus_mpa: float | None = None
    modulus_cyclic_mpa: float | None = None
    modulus_range_mpa: float | None = None
    poisson: float | None = None
    rate_mpa_per_s: float | None = None
    diameter_mm: float | None = None
    width_mm: float | None = None
    depth_mm: float | None = None
    height_mm: float | None = None
    area_mm2: float | None = None
    density_kg_m3: float | None = None
    age_days: float | None = None
    cast_date: str | None = None
    test_date: str | None = None
    fracture: str | None = None
    specified_strength_mpa: float | None = None


def _sizes(row: Row) -> Sizes:
    return Sizes(**{f.name: row.values[f.name] for f in fields(Sizes) if f.name in row.values})


def _from_sheet(row: Row) -> Reduced[CompressionValues]:
    given, sizes, notes = row.values, _sizes(row), []
    results = {name: given[name] for name in _REPORTED if name in given}
    own, load_kn = "fc_cube_mpa" if sizes.kind == "cube" else "fc_mpa", given.get("peak_load_kn")
    from_load = 1e3 * load_kn / sizes.area_mm2 if sizes.area_mm2 and load_kn else None
    if strength := given.get(own, from_load):
        results[own] = strength
    elif load_kn:
        message = f"Its load gives a strength only with {sizes.needed}."
        notes.append(finding("sizes_missing", message))
    if from_load and abs(results[own] / from_load - 1) > _SAME_STRENGTH:
        message = (
            f"{own} is {results[own]:.4g} MPa, but the load and sizes give {from_load:.4g} MPa."
        )
        notes.append(finding("results_inconsistent", message))
    if not results:
        hint = " A cube's strength goes in `fc_cube_mpa`." * (sizes.kind == "cube")
        message = f"The row has neither a `file` nor any result. Give one of them.{hint}"
        raise InputError("value_missing", message)
    values, said = _with_the_sheet(CompressionValues(sizes.kind, **results), row)
    return Reduced(values, (*notes, *said))


def _from_record(
    row: Row, record: Record, reading: Reading, settings: Settings
) -> Reduced[CompressionValues]:
    sizes = _sizes(row)
    result, trace = reduce_compression(
        record, sizes, reading, settings.cylinders, row.values.get("fc_mpa")
    )
    numbers = {name: value for name, value in vars(result).items() if isinstance(value, float)}
    values, said = _with_the_sheet(replace(CompressionValues(sizes.kind), **numbers), row)  # type: ignore[arg-type]
    curve, peak = result.curve, None
    if curve and result.eps_peak and (result.fc_mpa or result.fc_cube_mpa):
        # Laws describe the curve, whose top lies a little below a controller's own maximum.
        peak = Concrete(float(curve.stress_mpa.max()), result.eps_peak, result.modulus_mpa)
    detail = Detail(trace, {"measured": curve} if curve else {})
    return Reduced(values, (*result.findings, *said), curve, peak, detail)


def _with_the_sheet(values: CompressionValues, row: Row) -> tuple[CompressionValues, list[Finding]]:
    given, sizes = row.values, _sizes(row)
    density = given.get("density_kg_m3")
    if not density and "mass_kg" in given and sizes.area_mm2 and sizes.height_mm:
        density = given["mass_kg"] * 1e9 / (sizes.area_mm2 * sizes.height_mm)
    values = replace(
        values,
        diameter_mm=sizes.diameter_mm,
        width_mm=sizes.width_mm,
        depth_mm=sizes.depth_mm,
        height_mm=sizes.height_mm,
        area_mm2=sizes.area_mm2,
        density_kg_m3=density,
        age_days=given.get("age_days"),
        cast_date=given.get("cast_date"),
        test_date=given.get("test_date"),
        fracture=given.get("fracture"),
        specified_strength_mpa=given.get("specified_strength_mpa"),
    )
    if not (sizes.kind == "cylinder" and values.fc_mpa and sizes.height_mm and sizes.diameter_mm):
        return values, []
    slenderness = sizes.height_mm / sizes.diameter_mm
    factor = height_factor(values.fc_mpa, slenderness)
    gives = f"the factor {factor:.3f}" if factor else "no factor above 42 MPa or below a ratio of 1"
    message = (
        f"Height over diameter is {slenderness:.2f}; ASTM C39 gives {gives}. fc_mpa is not "
        "corrected."
    )
    return (
        replace(values, height_factor=factor, fc_corrected_mpa=factor and factor * values.fc_mpa),
        [row.finding("height_correction", message)] if factor != 1 else [],
    )


def _complete(
    outcome: Outcome[CompressionValues], values: CompressionValues, companions: Companions
) -> Outcome[CompressionValues]:
    if values.kind == "cube":
        return outcome
    cube, notes = companions.strength(outcome, "cube")
    if not cube and values.fc_mpa and values.eps_peak and values.eps_u:
        message = (
            "Singh's block and the balanced section take a cube strength of "
            f"{cube_strength_mpa(values.fc_mpa):.1f} MPa."
        )
        notes.append(outcome.row.finding("cube_strength_assumed", message))
    values = replace(values, fc_cube_mpa=cube.fc_mpa if cube else None)
    return replace(outcome, values=values).noting(notes)


def _blocks(outcome: Outcome[CompressionValues], values: CompressionValues) -> dict[str, Rows]:
    """An assumed k3 is 1 here; the study's tables apply the setting."""
    if values.kind == "cube" or not values.eps_u:
        return {}
    rows = curve_block_rows(outcome, values.eps_u, 1.0, "assumed")
    if values.eps_peak and values.fc_mpa:
        cube_mpa = values.fc_cube_mpa or cube_strength_mpa(values.fc_mpa)
        block = two_strain_block(values.eps_peak, values.eps_u, values.fc_mpa, cube_mpa)
        rows.append(block_row(outcome, "two_strain", block, "assumed") | {"strength_basis": "cube"})
    return {"blocks": rows}


FAMILY = Family(
    tables=dict.fromkeys(COMPRESSION_KINDS, "cylinders"),
    needs=lambda row: (),
    reported=_REPORTED,
    from_sheet=_from_sheet,
    roles=ROLES,
    from_record=_from_record,
    complete=_complete,
    headline=(
        "fc_mpa",
        "fc_cube_mpa",
        "modulus_mpa",
        "eps_peak",
        "eps_u",
        "modulus_cyclic_mpa",
        "greatest_load_kn",
    ),
    further_rows=_blocks,
)
