"""One row of a sheet as an outcome: read, reduced and fitted, or taken as reported."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from stressblock.analysis.kinds.outcome import COMPRESSION_KINDS, Outcome
from stressblock.analysis.specimen.whole_record import Source, whole_record
from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, InputError, finding, one_of_each
from stressblock.core.text import listed
from stressblock.laws.catalogue import LAWS
from stressblock.laws.fitting import Fit, best_first, fit, predict
from stressblock.laws.law import Concrete
from stressblock.laws.points import even_points
from stressblock.records.record import Record
from stressblock.records.sizes import header_sizes
from stressblock.specimens.c_specimen import Flexure, reduce_flexure
from stressblock.specimens.cylinder import reduce_compression
from stressblock.specimens.factors import FACTORS
from stressblock.specimens.section import Geometry
from stressblock.specimens.slab import SlabLoads, reduce_slab
from stressblock.specimens.trace import Trace
from stressblock.study.settings import Settings
from stressblock.timeline.options import Reading

# A peak that is copied from a dial is rounded, and the dial may be of another load cell.
_SAME_PEAK = 0.01
_REPORTED = {
    "compression": (
        "peak_load_kn",
        "eps_peak",
        "eps_u",
        "modulus_mpa",
        "modulus_cyclic_mpa",
        "poisson",
    ),
    "c-specimen": (*FACTORS, "modulus_mpa"),
    "slab": ("failure_load_kn", "slip_load_kn"),
    "beam": ("moment_knm", "neutral_axis_mm"),
}


@dataclass
class Detail:
    """What only this specimen's own tables and figures need."""

    curves: dict[str, Curve] = field(default_factory=dict)
    fits: list[Fit] = field(default_factory=list)
    trace: Trace | None = None
    flexure: Flexure | None = None
    slab: SlabLoads | None = None


def analyse(
    outcome: Outcome, sources: list[Source], reading: Reading, settings: Settings
) -> Detail:
    """Fills in `outcome`."""
    given, notes = outcome.row.values, list[Finding]()
    family = "compression" if outcome.kind in COMPRESSION_KINDS else outcome.kind or ""
    reported = {name: given[name] for name in _REPORTED[family] if name in given}
    detail, file = Detail(), outcome.file
    try:
        if outcome.file is None:
            _take_reported(outcome, family, reported, notes)
        else:
            record, file = whole_record(outcome, sources, reading, family)
            notes += record.findings
            _compare_header(record, given, notes)
            reduce = {"compression": _compression, "c-specimen": _flexure, "slab": _slab}[family]
            detail = reduce(outcome, record, reading, settings, notes)
            _compare_reported(outcome, reported)
            _fit_laws(outcome, detail, settings.laws.fit or list(LAWS), notes)
    except InputError as error:
        notes.append(error.finding)
    notes = notes if file == outcome.file else [note.in_file(file) for note in notes]
    # A wrong size shows in the header and in the stress column, and is still one cause.
    of_sizes = [note for note in notes if note.code == "header_contradicts_sheet"]
    outcome.add([*one_of_each(of_sizes), *(note for note in notes if note not in of_sizes)])
    return detail


def _take_reported(
    outcome: Outcome, family: str, reported: dict[str, Any], notes: list[Finding]
) -> None:
    given, values = outcome.row.values, outcome.values
    values |= reported
    if family == "compression":
        own = "fc_cube_mpa" if outcome.kind == "cube" else "fc_mpa"
        area = outcome.sizes.area_mm2
        from_load = 1e3 * given["peak_load_kn"] / area if area and "peak_load_kn" in given else None
        if strength := given.get(own, from_load):
            values[own] = strength
        elif "peak_load_kn" in given:
            needed = "`diameter_mm`" if outcome.kind == "cylinder" else "`width_mm` and `depth_mm`"
            outcome.row.note("sizes_missing", f"Its load gives a strength only with {needed}.")
        if from_load and abs(values[own] / from_load - 1) > 0.02:
            message = f"{own} is {values[own]:.4g}, but the load and sizes give {from_load:.4g}."
            notes.append(finding("results_inconsistent", message))
    if not values:
        hint = " A cube's strength goes in `fc_cube_mpa`." if outcome.kind == "cube" else ""
        raise InputError(
            "value_missing", f"The row has neither a `file` nor any result. Give one of them.{hint}"
        )


def _compare_reported(outcome: Outcome, reported: dict[str, Any]) -> None:
    """A sheet often has the machine's own peak too, which is worth a word only if it differs."""
    own, stated = outcome.values.get("peak_load_kn"), reported.get("peak_load_kn")
    unused = [name for name in reported if name != "peak_load_kn" or not own]
    if own and stated and abs(stated / own - 1) > _SAME_PEAK:
        message = f"The sheet gives a peak of {stated:.5g} kN; the record's, {own:.5g}, is used."
        outcome.row.note("results_inconsistent", message)
    if unused:
        message = f"The sheet gives {listed(unused)}, but the record's results are used."
        outcome.row.note("setting_unused", message)


def _compare_header(record: Record, given: dict[str, Any], notes: list[Finding]) -> None:
    for name, stated in header_sizes(record).items():
        if name in given and abs(stated / given[name] - 1) > (0.02 if name == "mass_kg" else 0.005):
            message = (
                f"The file's header gives {name} as {stated:g}; the sheet has {given[name]:g}."
            )
            notes.append(finding("header_contradicts_sheet", message))


def _compression(
    outcome: Outcome, record: Record, reading: Reading, settings: Settings, notes: list[Finding]
) -> Detail:
    given, sizes = outcome.row.values, outcome.sizes
    result, trace = reduce_compression(
        record, sizes, reading, settings.cylinders, notes, given.get("fc_mpa")
    )
    outcome.values = {
        name: value for name, value in vars(result).items() if isinstance(value, float)
    }
    outcome.curve = result.curve
    strength = result.fc_mpa or result.fc_cube_mpa
    if strength and result.eps_peak and result.curve:
        # Laws describe the curve, whose top lies a little below a controller's own maximum.
        top_mpa = float(result.curve.stress_mpa.max())
        outcome.peak = Concrete(top_mpa, result.eps_peak, result.modulus_mpa)
    return Detail({"measured": result.curve} if result.curve else {}, trace=trace)


def _flexure(
    outcome: Outcome, record: Record, reading: Reading, settings: Settings, notes: list[Finding]
) -> Detail:
    given = outcome.row.values
    geometry = Geometry(**{f.name: given[f.name] for f in fields(Geometry) if f.name in given})
    result = reduce_flexure(
        record, geometry, given.get("gauge_length_mm"), reading, settings.c_specimens, notes
    )
    own = ("method", "eps_u", "modulus_mpa", "disagreement", "a1_error_mm", "a1_error_se_mm")
    outcome.values = {name: getattr(result, name) for name in own}
    outcome.values |= {
        name: getattr(result.diagnostics, name)
        for name in ("neutral_wander", "plane_error", "twist")
    }
    outcome.curve = curve = result.curves.get(result.method)
    outcome.headline, outcome.paper, outcome.budget = result.headline, result.paper, result.budget
    if curve and result.headline and result.headline.peak_mpa:
        eps_peak = float(curve.strain[np.argmax(curve.stress_mpa)])
        outcome.peak = Concrete(result.headline.peak_mpa, eps_peak, result.modulus_mpa)
    return Detail(result.curves, trace=result.trace, flexure=result)


def _slab(
    outcome: Outcome, record: Record, reading: Reading, settings: Settings, notes: list[Finding]
) -> Detail:
    given = outcome.row.values
    loads = reduce_slab(record, reading, notes)
    weight_kn = given.get("self_weight_kn", 0.0)
    added = (
        f"{weight_kn:g} kN of self-weight was added to"
        if weight_kn
        else "Self-weight is taken to be in"
    )
    notes.append(finding("slab_load", f"{added} the recorded loads."))
    outcome.values = {"failure_load_kn": loads.failure_load_kn + weight_kn}
    if loads.slip_load_kn is not None:
        outcome.values["slip_load_kn"] = loads.slip_load_kn + weight_kn
    if loads.slipped is False:
        notes.append(
            finding(
                "slab_failure_mode", "The ends never slipped by 0.1 mm, so the bond did not fail."
            )
        )
    if loads.deflection_mm and loads.deflection_mm > given.get("span_mm", np.inf) / 50:
        message = (
            f"The greatest load comes at a deflection of {loads.deflection_mm:.0f} mm, past "
            "span/50, where EN 1994-1-1 (recalled) stops counting."
        )
        notes.append(finding("slab_load", message, severity="warning"))
    return Detail(trace=loads.trace, slab=loads)


def _fit_laws(outcome: Outcome, detail: Detail, names: list[str], notes: list[Finding]) -> None:
    if outcome.curve is None or outcome.peak is None:
        return
    points = even_points(outcome.curve, outcome.peak)
    detail.fits = [
        way(LAWS[name], points) for name in dict.fromkeys(names) for way in (predict, fit)
    ]
    outcome.best_fit = next(iter(best_first(detail.fits)), None)
    if not points.has_descent:
        message = "The curve ends at or near its peak; no law is known beyond it."
        notes.append(finding("no_descending_branch", message))
    if failed := [f"{one.law} ({one.note})" for one in detail.fits if "failed" in one.flags]:
        notes.append(finding("fit_failed", f"No fit of {listed(failed)}."))
