"""A sheet of slab designs as checks and load-span tables."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from stressblock.analysis.series.finding_rows import finding_row
from stressblock.analysis.study.datasets import Dataset
from stressblock.blocks.codes import cube_strength_mpa
from stressblock.core.findings import Finding, InputError
from stressblock.core.text import fold, listed
from stressblock.slabs.bond import BondLine
from stressblock.slabs.checks import (
    RULES,
    Check,
    check_bending,
    check_slab,
    governing,
    greatest_imposed_kpa,
)
from stressblock.slabs.design import WIDTH_MM, Factors, SlabDesign
from stressblock.slabs.resistance import Compression
from stressblock.study.cell_values import NO, parse_placed
from stressblock.study.row import Row
from stressblock.study.series import Designs
from stressblock.study.settings import Settings
from stressblock.study.sheet_checks import impossible_values, missing_values
from stressblock.tables.arrow import Rows

_SPANS_MM = range(1500, 6001, 250)
# Past the tested range by this ratio, a shear span is beyond the tests; sizes are no surer.
_BEYOND = 1.05
_NEEDS = (
    "span_mm",
    "depth_mm",
    "deck_depth_mm",
    "ap_mm2_per_m",
    "e_mm",
    "ep_mm",
    "mpa_knm_per_m",
    "ip_mm4_per_m",
    "fyp_mpa",
    "rib_width_mm",
    "rib_spacing_mm",
    "fck_mpa",
    "imposed_kpa",
)


def design_tables(
    series: Sequence[Designs], tested: Rows, datasets: list[Dataset], settings: Settings
) -> dict[str, Rows]:
    """`tested` are the rows of `slab_series`."""
    factors = Factors(**settings.slabs.model_dump())
    tables: dict[str, Rows] = {"slab_checks": [], "slab_load_spans": [], "findings": []}
    for one in series:
        for row, impossible in zip(one.rows, impossible_values(one.rows, True), strict=True):
            notes = [*row.findings, *impossible]
            notes += [] if row.rejected or impossible else missing_values(row, _NEEDS)
            if reason := row.values.get("exclude"):
                notes = [row.finding("specimen_excluded", f"Excluded: {reason}")]
            elif not any(note.severity == "error" for note in notes):
                try:
                    design, line, said = _design(row, tested)
                except InputError as error:
                    notes.append(row.finding(error.finding.code, error.finding.message))
                else:
                    simulated = line.get("simulated", False) or one.simulated
                    key = {"series": one.series, "design": row.name, "simulated": simulated}
                    mixed = simulated or settings.calibration.include_simulated
                    usable = [dataset for dataset in datasets if mixed or not dataset.simulated]
                    checks, of_checks = _check_rows(row, design, key, factors)
                    own, of_own = _calibrated_rows(row, design, key, usable, factors)
                    tables["slab_checks"] += checks + own
                    tables["slab_load_spans"] += _span_rows(design, line, key, factors)
                    notes += [*said, *of_checks, *of_own]
            tables["findings"] += [finding_row(note, one.series, row.name) for note in notes]
    return tables


def _design(row: Row, tested: Rows) -> tuple[SlabDesign, dict[str, Any], list[Finding]]:
    """Also the row of `slab_series` that it takes a resistance from, if any."""
    notes = []
    given = dict(row.values)
    if "fck_cube_mpa" not in given:
        given["fck_cube_mpa"] = cube_strength_mpa(given["fck_mpa"])
        notes.append(
            row.finding(
                "cube_strength_assumed",
                f"The paper's rules take a cube strength of {given['fck_cube_mpa']:.1f} MPa.",
            )
        )
    if given.get("concrete", "normal") != "normal" and "density_kg_m3" not in given:
        raise InputError(
            "value_missing", "Concrete that is not normal needs `density_kg_m3`. Fill it in."
        )
    if ("m_mpa" in given) != ("k_mpa" in given):
        raise InputError("value_missing", "`m_mpa` and `k_mpa` go together. Give both, or neither.")
    line = _tested_line(row, tested) if "tested_series" in given else {}
    source = given if "m_mpa" in given else line
    given |= {
        "bond": BondLine(source["m_mpa"], source["k_mpa"])
        if source.get("m_mpa") is not None
        else None,
        "tau_u_rk_mpa": given.get("tau_u_rk_mpa", line.get("tau_u_rk_mpa")),
        "point_loads": _point_loads(given.get("point_loads", ""), given["span_mm"]),
        "props": _props(given.get("propped", "no")),
        "fire_minutes": given.get("fire_min", 60.0),
    }
    design = SlabDesign(**{f.name: given[f.name] for f in fields(SlabDesign) if f.name in given})
    if line and source is line:
        message = f"m and k are those of `{line['method']}` in the series '{line['series']}'."
        notes.append(row.finding("slab_load", message))
    if line and source is line and _is_beyond(line, design):
        message = (
            f"Ap/(b·Ls) is about {_deck_share(design):.2g}, outside the tested "
            f"{line['x_min']:.2g} to {line['x_max']:.2g}; m and k are extrapolated."
        )
        notes.append(row.finding("slab_conditions", message))
    return design, line, notes


def _tested_line(row: Row, tested: Rows) -> dict[str, Any]:
    name, wanted = row.values["tested_series"], row.values.get("mk_method")
    lines = {
        line["method"]: line
        for line in tested
        if fold(line["series"]) == fold(name) and line["m_mpa"] is not None
    }
    for method in [wanted] if wanted else ["two_groups", "reduced_regression"]:
        if method in lines:
            return lines[method]
    usable = (
        listed(sorted({line["series"] for line in tested if line["m_mpa"] is not None})) or "none"
    )
    raise InputError(
        "value_invalid",
        f"`tested_series` '{name}' has no m and k{f' by `{wanted}`' if wanted else ''}. Series "
        f"that have them: {usable}.",
    )


def _is_beyond(line: dict[str, Any], design: SlabDesign) -> bool:
    """Whether a uniform load's shear span lies outside the tested ones."""
    return not line["x_min"] / _BEYOND <= _deck_share(design) <= line["x_max"] * _BEYOND


def _deck_share(design: SlabDesign) -> float:
    return design.ap_mm2_per_m / (WIDTH_MM * design.span_mm / 4)


def _point_loads(text: str, span_mm: float) -> tuple[tuple[float, float], ...]:
    loads = parse_placed("point_loads", text, "force", "10 kN @ 1.2 m")
    if not all(0 < place_mm < span_mm for _, place_mm in loads):
        message = f"`point_loads` is '{text}', which is not on the span. Correct it."
        raise InputError("value_invalid", message)
    return tuple(loads)


def _props(text: str) -> int:
    if fold(text) in NO | {"unpropped"}:
        return 0
    if fold(text) in ("yes", "y", "true", "x", "ja", "propped") or text in tuple("123456789"):
        return int(text) if text.isdigit() else 1
    raise InputError(
        "value_invalid", f"`propped` is '{text}'. Write no, yes, or the number of rows of props."
    )


def _as_row(check: Check, rules: str, governs: bool) -> dict[str, Any]:
    used = None if check.utilisation is None else min(check.utilisation, 999.0)
    given = {name: getattr(check, name) for name in ("category", "demand", "capacity", "unit")}
    return given | {
        "rules": rules,
        "criterion": check.name,
        "utilisation": used,
        "governing": governs,
        "note": check.note or None,
    }


def _check_rows(
    row: Row, design: SlabDesign, key: dict[str, Any], factors: Factors
) -> tuple[Rows, list[Finding]]:
    rows, notes = [], []
    for rules in RULES:
        checks = check_slab(design, rules, factors)
        worst = governing(checks)
        rows += [key | _as_row(check, rules, check is worst) for check in checks]
        if (worst.utilisation or 0) > 1:
            notes.append(
                row.finding(
                    "slab_design_fails",
                    f"By the rules `{rules}`, {worst.name.replace('_', ' ')} is used to "
                    f"{worst.utilisation:.2f}.",
                )
            )
    if design.bond is None and design.tau_u_rk_mpa is None:
        notes.append(
            row.finding(
                "slab_conditions",
                "Longitudinal shear, which often governs, is not checked. Give `tested_series`, "
                "or `m_mpa` and `k_mpa`.",
            )
        )
    return rows, notes


def _calibrated_rows(
    row: Row, design: SlabDesign, key: dict[str, Any], datasets: list[Dataset], factors: Factors
) -> tuple[Rows, list[Finding]]:
    """The study's own rule if it covers this concrete, else the pooled one."""
    concrete = row.values.get("concrete", "normal")
    for dataset in datasets:
        if dataset.name != "published" and dataset.concrete == concrete and dataset.proposal:
            block = dataset.proposal.as_code("proposal").block(design.fck_mpa)
            if block.in_range:
                check = check_bending(
                    design,
                    "en1994",
                    factors,
                    Compression(block.k1k3 * design.fck_mpa / 1.5, block.k2),
                )
                check = replace(
                    check,
                    note=f"{check.note}; α {block.alpha:.3g}, β {block.beta:.3g} from the "
                    f"{dataset}",
                )
                return [
                    key
                    | _as_row(check, "calibrated", False)
                    | {"simulated": key["simulated"] or dataset.simulated}
                ], []
    message = f"No calibrated block covers {concrete} concrete of {design.fck_mpa:g} MPa."
    return [], [row.finding("slab_check_skipped", message)]


def _span_rows(
    design: SlabDesign, line: dict[str, Any], key: dict[str, Any], factors: Factors
) -> Rows:
    rows = []
    for rules in RULES:
        for span_mm in map(float, _SPANS_MM):
            imposed_kpa, limit = greatest_imposed_kpa(
                replace(design, span_mm=span_mm), rules, factors
            )
            checked = design.bond is not None or design.tau_u_rk_mpa is not None
            rows.append(
                key
                | {
                    "rules": rules,
                    "span_mm": span_mm,
                    "imposed_kpa": imposed_kpa,
                    "governing": limit,
                    "bond_checked": checked,
                    "beyond_tests": _is_beyond(line, replace(design, span_mm=span_mm))
                    if line
                    else None,
                }
            )
    return rows
