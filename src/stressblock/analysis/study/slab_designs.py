"""A sheet of slab designs as checks and load-span tables."""

import re
from dataclasses import fields, replace
from typing import Any

from stressblock.analysis.kinds.outcome import finding_row
from stressblock.analysis.study.datasets import Dataset
from stressblock.blocks.codes import cube_strength_mpa
from stressblock.core.findings import InputError
from stressblock.core.text import fold, listed
from stressblock.core.units import parse_unit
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
from stressblock.study.cell_values import NO
from stressblock.study.row import Row
from stressblock.study.sheet_checks import check_rows
from stressblock.tables.arrow import Rows

_SPANS_MM = range(1500, 6001, 250)


def design_tables(
    series: list[dict[str, Any]],
    tested: Rows,
    datasets: list[Dataset],
    factors: Factors,
    findings: Rows,
) -> tuple[Rows, Rows]:
    """Each series is its `name`, `origin` and `designs`. Returns checks and load-span rows."""
    checks: Rows = []
    spans: Rows = []
    for one in (one for one in series if one["designs"]):
        check_rows(one["designs"], designs=True)
        for row in one["designs"]:
            if "exclude" in row.values:
                row.findings.clear()
                row.note("specimen_excluded", f"Excluded: {row.values['exclude']}")
            elif not row.rejected:
                try:
                    design, simulated = _design(row, tested)
                except InputError as error:
                    row.note(error.finding.code, error.finding.message)
                else:
                    key = {
                        "series": one["name"],
                        "design": row.name,
                        "simulated": simulated or one["origin"] == "simulated",
                    }
                    checks += _check_rows(row, design, key, factors) + _calibrated_rows(
                        row, design, key, datasets, factors
                    )
                    spans += _span_rows(design, key, factors)
            findings += [finding_row(note, one["name"], row.name) for note in row.findings]
    return checks, spans


def _design(row: Row, tested: Rows) -> tuple[SlabDesign, bool]:
    given = dict(row.values)
    if "fck_cube_mpa" not in given:
        given["fck_cube_mpa"] = cube_strength_mpa(given["fck_mpa"])
        row.note(
            "cube_strength_assumed",
            f"The paper's rules take a cube strength of {given['fck_cube_mpa']:.1f} MPa.",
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
    x = given["ap_mm2_per_m"] / (WIDTH_MM * given["span_mm"] / 4)
    if source is line and line and not 0.95 * line["x_min"] <= x <= 1.05 * line["x_max"]:
        row.note(
            "slab_conditions",
            f"Ap/(b·Ls) is about {x:.2g}, outside the tested {line['x_min']:.2g} to "
            f"{line['x_max']:.2g}; m and k are extrapolated.",
        )
    return SlabDesign(
        **{f.name: given[f.name] for f in fields(SlabDesign) if f.name in given}
    ), line.get("simulated", False)


def _tested_line(row: Row, tested: Rows) -> dict[str, Any]:
    name, wanted = row.values["tested_series"], row.values.get("mk_method")
    lines = {
        line["method"]: line
        for line in tested
        if fold(line["series"]) == fold(name) and line["m_mpa"] is not None
    }
    for method in [wanted] if wanted else ["two_groups", "reduced_regression"]:
        if method in lines:
            row.note("slab_load", f"m and k are those of `{method}` in the series {name}.")
            return lines[method]
    usable = (
        listed(sorted({line["series"] for line in tested if line["m_mpa"] is not None})) or "none"
    )
    raise InputError(
        "value_invalid",
        f"`tested_series` '{name}' has no m and k{f' by {wanted}' if wanted else ''}. Series "
        f"that have them: {usable}.",
    )


def _point_loads(text: str, span_mm: float) -> tuple[tuple[float, float], ...]:
    loads = []
    for part in filter(str.strip, text.split(";")):
        match = re.fullmatch(
            r"\s*(\d+(?:\.\d+|,\d\d?)?)\s*([A-Za-z]+)\s*(?:@|at)\s*(\d+(?:\.\d+|,\d\d?)?)\s*([A-Za-z]+)\s*",
            part,
        )
        force, length = (
            (parse_unit(match[2], "force"), parse_unit(match[4], "length"))
            if match
            else (None, None)
        )
        if not (match and force and length):
            raise InputError(
                "value_invalid",
                f"`point_loads` has '{part.strip()}'. Write each as `10 kN @ 1.2 m`, with "
                "`;` between.",
            )
        loads.append(
            (
                float(match[1].replace(",", ".")) * force.factor,
                float(match[3].replace(",", ".")) * length.factor,
            )
        )
        if not 0 < loads[-1][1] < span_mm:
            raise InputError(
                "value_invalid",
                f"`point_loads` has '{part.strip()}', which is not on the span. Correct it.",
            )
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


def _check_rows(row: Row, design: SlabDesign, key: dict[str, Any], factors: Factors) -> Rows:
    rows = []
    for rules in RULES:
        checks = check_slab(design, rules, factors)
        worst = governing(checks)
        rows += [key | _as_row(check, rules, check is worst) for check in checks]
        if (worst.utilisation or 0) > 1:
            row.note(
                "slab_design_fails",
                f"By the rules `{rules}`, {worst.name} is used to {worst.utilisation:.2f}.",
            )
    if design.bond is None and design.tau_u_rk_mpa is None:
        row.note(
            "slab_conditions",
            "Longitudinal shear, which often governs, is not checked. Give `tested_series`, "
            "or `m_mpa` and `k_mpa`.",
        )
    return rows


def _calibrated_rows(
    row: Row, design: SlabDesign, key: dict[str, Any], datasets: list[Dataset], factors: Factors
) -> Rows:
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
                    note=f"{check.note}; alpha {block.alpha:.3g}, beta {block.beta:.3g} from "
                    f"{dataset}",
                )
                return [
                    key
                    | _as_row(check, "calibrated", False)
                    | {"simulated": key["simulated"] or dataset.simulated}
                ]
    row.note(
        "slab_check_skipped",
        f"No calibrated block covers {concrete} concrete of {design.fck_mpa:g} MPa.",
    )
    return []


def _span_rows(design: SlabDesign, key: dict[str, Any], factors: Factors) -> Rows:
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
                }
            )
    return rows
