"""Slab tests as points of the m-k diagram, and a series' lines and shear strength."""

import numpy as np

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.outcome import Outcome
from stressblock.calibration.polynomial import least_squares
from stressblock.core.findings import Finding, finding
from stressblock.core.text import listed
from stressblock.slabs.bond import (
    METHODS,
    ConditionsNotMet,
    bond_line,
    diagram_shear_kn,
    is_ductile,
)
from stressblock.slabs.resistance import SlabSection, eurocode_block
from stressblock.tables.arrow import Rows

_DECK = ("depth_mm", "deck_depth_mm", "ep_mm", "fyp_mpa", "mpa_knm", "overhang_mm")


def complete_slab(outcome: Outcome, companions: Companions) -> None:
    given, values = outcome.row.values, outcome.values
    failure_kn, slip_kn = values["failure_load_kn"], values.get("slip_load_kn")
    ductile = None if slip_kn is None else is_ductile(failure_kn, slip_kn)
    if ductile is None:
        message = "There is no load at first slip, so the slab counts as brittle, on the safe side."
        outcome.add([finding("slab_load", message, severity="warning")])
    b, dp, span = given["width_mm"], given["dp_mm"], given["shear_span_mm"]
    shear_kn, mode = diagram_shear_kn(failure_kn, bool(ductile)), given.get("failure_mode", "bond")
    values |= {
        "group": given.get("group"),
        "shear_span_mm": span,
        "ductile": ductile,
        "shear_kn": shear_kn,
        "x": given["ap_mm2"] / (b * span),
        "y_mpa": shear_kn * 1e3 / (b * dp),
        "used": mode == "bond",
    }
    if mode != "bond":
        outcome.row.note(
            "slab_failure_mode",
            f"It failed in {mode}, so it is left out of m, k and the shear strength.",
        )
        return
    strength = companions.strength(outcome, "cylinder")
    fc_mpa = strength.fc_mpa if strength else None
    _suspect_other_failures(outcome, fc_mpa)
    missing = [name for name in _DECK if name not in given] + ["fc_mpa"] * (fc_mpa is None)
    if not ductile or missing or fc_mpa is None:
        reason = f"it needs {listed(missing, 9)}" if ductile else "the slab is not ductile"
        outcome.row.note("not_measured", f"tau_u_mpa is null: {reason}.")
        return
    e_mm = given.get("e_mm", given["depth_mm"] - dp)
    yield_n, block = given["ap_mm2"] * given["fyp_mpa"], eurocode_block(fc_mpa, gamma_c=1.0)
    section = SlabSection(
        b,
        given["depth_mm"],
        given["deck_depth_mm"],
        e_mm,
        given["ep_mm"],
        yield_n,
        given["mpa_knm"] * 1e6,
        block,
    )
    eta = section.degree_of_connection(failure_kn * 1e3 / 2 * span)
    if eta is None:
        message = (
            "Its moment is not between the bare deck's and that of full connection, so tau_u_mpa "
            "is null."
        )
        outcome.row.note("slab_failure_mode", message)
    else:
        values |= {
            "eta": eta,
            "tau_u_mpa": eta * section.full_connection_n / (b * (span + given["overhang_mm"])),
        }


def _suspect_other_failures(outcome: Outcome, fc_mpa: float | None) -> None:
    """A test that reached another resistance only shows that the bond is at least that strong."""
    given = outcome.row.values
    if "failure_mode" in given:
        return
    b, dp, shear_n = given["width_mm"], given["dp_mm"], outcome.values["failure_load_kn"] * 1e3 / 2
    if "fyp_mpa" in given:
        yield_n = given["ap_mm2"] * given["fyp_mpa"]
        lever_mm = dp - yield_n / (2 * 0.85 * fc_mpa * b) if fc_mpa else 0.9 * dp
        if shear_n * given["shear_span_mm"] >= 0.97 * yield_n * lever_mm:
            outcome.row.note(
                "slab_failure_mode",
                "It reached its plastic moment, so it may have failed in bending. It is "
                "kept, as a lower bound.",
            )
    if fc_mpa and {"rib_width_mm", "rib_spacing_mm"} <= given.keys():
        rho = min(given["ap_mm2"] / (b * dp), 0.02)
        stress_mpa = 0.18 * min(1 + (200 / dp) ** 0.5, 2) * (100 * rho * fc_mpa) ** (1 / 3)
        if shear_n >= stress_mpa * b * dp * given["rib_width_mm"] / given["rib_spacing_mm"]:
            outcome.row.note(
                "slab_failure_mode",
                "It reached its ribs' unfactored shear resistance, so it may have failed in "
                "vertical shear. It is kept, as a lower bound.",
            )


def name_groups(slabs: list[Outcome]) -> None:
    """Tests without a group are grouped by shear spans that lie within 10 % of each other."""
    first_mm = 0.0
    for slab in sorted(slabs, key=lambda slab: slab.values["shear_span_mm"]):
        if not slab.values["group"]:
            first_mm = (
                first_mm
                if slab.values["shear_span_mm"] < 1.1 * first_mm
                else slab.values["shear_span_mm"]
            )
            slab.values["group"] = f"{first_mm:g} mm"


def series_rows(slabs: Rows, notes: list[Finding]) -> Rows:
    if not slabs:
        return []
    used = [slab for slab in slabs if slab["used"]]
    x, y = (np.array([slab[name] for slab in used]) for name in ("x", "y_mpa"))
    shared = {
        "n": len(used),
        "x_min": min(x, default=None),
        "x_max": max(x, default=None),
    } | _shear_strength(used, notes)
    rows: Rows = []
    for method in METHODS:
        try:
            line = vars(bond_line(method, x, y, [slab["group"] for slab in used]))
        except ConditionsNotMet as reason:
            line = {}
            notes.append(finding("slab_conditions", f"`{method}` gives no m and k: {reason}."))
        rows.append({"method": method} | shared | line)
    if "m_mpa" in rows[0]:
        scatter = np.abs(y / (rows[0]["m_mpa"] * x + rows[0]["k_mpa"]) - 1).max()
        doubts = {
            f"there are only {x.size} tests, where two groups of three are usual": x.size < 6,
            f"a test lies {scatter:.0%} from the line": scatter > 0.15,
            "the slope m is not positive": rows[0]["m_mpa"] <= 0,
        }
        notes += [
            finding("slab_conditions", f"The regression is doubtful: {doubt}.")
            for doubt, holds in doubts.items()
            if holds
        ]
    return rows


def _shear_strength(slabs: Rows, notes: list[Finding]) -> dict[str, float]:
    tau = np.array([slab["tau_u_mpa"] for slab in slabs if slab.get("tau_u_mpa")])
    if not tau.size:
        return {}
    limit = (
        float(least_squares(np.ones_like(tau), tau, 0).lower_bound(1.0, 0.05))
        if tau.size >= 3
        else 0.0
    )
    if limit <= 0:
        notes.append(
            finding(
                "too_few_tests",
                f"{tau.size} ductile tests with this scatter give no characteristic shear "
                "strength.",
            )
        )
    return {"tau_u_mean_mpa": float(tau.mean())} | ({"tau_u_rk_mpa": limit} if limit > 0 else {})
