"""Composite slabs: each test as a point of the m-k diagram, and as a shear strength."""

from dataclasses import dataclass, replace

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.family import Detail, Family, Reduced
from stressblock.analysis.kinds.outcome import Outcome, Values
from stressblock.core.findings import Finding, finding
from stressblock.core.text import listed
from stressblock.records.record import Record
from stressblock.slabs.bond import diagram_shear_kn, is_ductile
from stressblock.slabs.resistance import SlabSection, eurocode_block
from stressblock.specimens.slab import ROLES, reduce_slab
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.timeline.options import Reading

_SIZES = ("width_mm", "dp_mm", "ap_mm2", "shear_span_mm")
_DECK = ("depth_mm", "deck_depth_mm", "ep_mm", "fyp_mpa", "mpa_knm", "overhang_mm")
# EN 1994-1-1 (recalled) counts no load past a deflection of the span over this.
_SPAN_OVER_DEFLECTION = 50
# Share of the plastic moment, from which a test may have reached it.
_NEARLY_PLASTIC = 0.97


@dataclass(frozen=True)
class SlabValues(Values):
    failure_load_kn: float
    slip_load_kn: float | None
    group: str | None
    shear_span_mm: float
    ductile: bool | None
    shear_kn: float
    x: float
    y_mpa: float
    used: bool
    preload_cycles: float | None
    preload_kn: float | None
    eta: float | None = None
    tau_u_mpa: float | None = None


def _point(row: Row, failure_kn: float, slip_kn: float | None) -> Reduced[SlabValues]:
    given, notes = row.values, []
    ductile = None if slip_kn is None else is_ductile(failure_kn, slip_kn)
    if ductile is None:
        message = "There is no load at first slip, so the slab counts as brittle, on the safe side."
        notes.append(finding("slab_load", message, severity="warning"))
    if (mode := given.get("failure_mode", "bond")) != "bond":
        message = f"It failed in {mode}, so it is left out of m, k and the shear strength."
        notes.append(row.finding("slab_failure_mode", message))
    shear_kn, width_mm = diagram_shear_kn(failure_kn, bool(ductile)), given["width_mm"]
    values = SlabValues(
        failure_kn,
        slip_kn,
        given.get("group"),
        given["shear_span_mm"],
        ductile,
        shear_kn,
        x=given["ap_mm2"] / (width_mm * given["shear_span_mm"]),
        y_mpa=shear_kn * 1e3 / (width_mm * given["dp_mm"]),
        used=mode == "bond",
        preload_cycles=given.get("preload_cycles"),
        preload_kn=given.get("preload_kn"),
    )
    return Reduced(values, tuple(notes))


def _from_record(
    row: Row, record: Record, reading: Reading, settings: Settings
) -> Reduced[SlabValues]:
    loads, weight_kn = reduce_slab(record, reading), row.values.get("self_weight_kn", 0.0)
    added = f"{weight_kn:g} kN of self-weight was added to"
    added = added if weight_kn else "Self-weight is taken to be in"
    notes = [*loads.findings, finding("slab_load", f"{added} the recorded loads.")]
    if loads.slipped is False:
        message = "The ends never slipped by 0.1 mm, so the bond did not fail."
        notes.append(finding("slab_failure_mode", message))
    span_mm = row.values.get("span_mm")
    if span_mm and (loads.deflection_mm or 0) > span_mm / _SPAN_OVER_DEFLECTION:
        message = (
            f"The greatest load comes at a deflection of {loads.deflection_mm:.0f} mm, past "
            "span/50, where EN 1994-1-1 (recalled) stops counting."
        )
        notes.append(finding("slab_load", message, severity="warning"))
    slip_kn = None if loads.slip_load_kn is None else loads.slip_load_kn + weight_kn
    point = _point(row, loads.failure_load_kn + weight_kn, slip_kn)
    return Reduced(point.values, (*notes, *point.findings), detail=Detail(loads.trace, slab=loads))


def _complete(
    outcome: Outcome[SlabValues], values: SlabValues, companions: Companions
) -> Outcome[SlabValues]:
    if not values.used:
        return outcome
    row, (strength, notes) = outcome.row, companions.strength(outcome, "cylinder")
    given, fc_mpa = row.values, strength.fc_mpa if strength else None
    notes += [] if "failure_mode" in given else _other_failures(row, values, fc_mpa)
    missing = [f"`{name}`" for name in _DECK if name not in given] + ["`fc_mpa`"] * (not fc_mpa)
    if not values.ductile or missing or not fc_mpa:
        reason = f"it needs {listed(missing, 9)}" if values.ductile else "the slab is not ductile"
        return outcome.noting(
            [*notes, row.finding("not_measured", f"tau_u_mpa is null: {reason}.")]
        )
    section = SlabSection(
        given["width_mm"],
        given["depth_mm"],
        given["deck_depth_mm"],
        given.get("e_mm", given["depth_mm"] - given["dp_mm"]),
        given["ep_mm"],
        given["ap_mm2"] * given["fyp_mpa"],
        given["mpa_knm"] * 1e6,
        eurocode_block(fc_mpa, gamma_c=1.0),
    )
    eta = section.degree_of_connection(values.failure_load_kn * 1e3 / 2 * values.shear_span_mm)
    if eta is None:
        message = (
            "Its moment is not between the bare deck's and that of full connection, so tau_u_mpa "
            "is null."
        )
        return outcome.noting([*notes, row.finding("slab_failure_mode", message)])
    bonded_mm2 = given["width_mm"] * (values.shear_span_mm + given["overhang_mm"])
    values = replace(values, eta=eta, tau_u_mpa=eta * section.full_connection_n / bonded_mm2)
    return replace(outcome, values=values).noting(notes)


def _other_failures(row: Row, values: SlabValues, fc_mpa: float | None) -> list[Finding]:
    """A test that reached another resistance only shows that the bond is at least that strong."""
    given, reached = row.values, []
    b, dp, shear_n = given["width_mm"], given["dp_mm"], values.failure_load_kn * 1e3 / 2
    if "fyp_mpa" in given:
        yield_n = given["ap_mm2"] * given["fyp_mpa"]
        lever_mm = dp - yield_n / (2 * 0.85 * fc_mpa * b) if fc_mpa else 0.9 * dp
        if shear_n * values.shear_span_mm >= _NEARLY_PLASTIC * yield_n * lever_mm:
            reached.append("its plastic moment, so it may have failed in bending")
    if fc_mpa and {"rib_width_mm", "rib_spacing_mm"} <= given.keys():
        # EN 1992-1-1 equation 6.2a, without its partial factor.
        rho = min(given["ap_mm2"] / (b * dp), 0.02)
        stress_mpa = 0.18 * min(1 + (200 / dp) ** 0.5, 2) * (100 * rho * fc_mpa) ** (1 / 3)
        if shear_n >= stress_mpa * b * dp * given["rib_width_mm"] / given["rib_spacing_mm"]:
            reached.append(
                "its ribs' unfactored shear resistance, so it may have failed in vertical shear"
            )
    return [
        row.finding("slab_failure_mode", f"It reached {what}. It is kept, as a lower bound.")
        for what in reached
    ]


FAMILY = Family(
    tables={"slab": "slabs"},
    needs=lambda row: (*_SIZES, "file|failure_load_kn"),
    reported=("failure_load_kn", "slip_load_kn"),
    from_sheet=lambda row: _point(
        row, row.values["failure_load_kn"], row.values.get("slip_load_kn")
    ),
    roles=ROLES,
    from_record=_from_record,
    complete=_complete,
    headline=("failure_load_kn", "slip_load_kn", "shear_kn", "tau_u_mpa"),
)
