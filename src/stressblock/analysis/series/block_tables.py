"""Each specimen's block by every route that its data allows, and its balanced section."""

from dataclasses import asdict
from typing import Any

import numpy as np

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.blocks.codes import cube_strength_mpa
from stressblock.blocks.equivalent import Block, block_from_curve, block_from_factors
from stressblock.blocks.two_strain import (
    Section,
    eurocode_section,
    two_strain_block,
    two_strain_section,
)
from stressblock.tables.arrow import Rows


def block_rows(outcome: Outcome) -> Rows:
    """An assumed k3 is 1 here; `with_assumed_k3` applies the setting."""
    values, flexural = outcome.values, outcome.kind == "c-specimen"
    rows: Rows = []

    def add(method: str, block: Block, **more: Any) -> None:
        basis = {"k3_basis": "measured" if flexural else "assumed", "strength_basis": "cylinder"}
        rows.append(
            {"method": method, "concrete": outcome.concrete, "fc_mpa": values.get("fc_mpa")}
            | asdict(block)
            | basis
            | more
        )

    k3 = values.get("k3") if flexural else 1.0
    eps_u = values.get("eps_block") or values.get("eps_u")
    if flexural and values.get("k1k3") and values.get("k2"):
        block = block_from_factors(values["k1k3"], values["k2"], 1.0, np.nan)
        add("c_specimen", block, k1=values.get("k1"), k3=k3, eps_u=values.get("eps_u"))
    if outcome.kind == "cube" or not (k3 and eps_u):
        return rows
    if curve := outcome.curve:
        eps_u = min(eps_u, curve.strain[-1])
        add("curve", block_from_curve(curve.strain, curve.stress_mpa, eps_u, k3=k3))
    if best := outcome.best_fit:
        strain = np.linspace(0, eps_u, 401)
        add("law", block_from_curve(strain, best.stress(strain), eps_u, k3=k3), law=best.law)
    if not flexural and values.get("eps_peak") and values.get("fc_mpa"):
        cube_mpa = values.get("fc_cube_mpa")
        if cube_mpa is None:
            cube_mpa = cube_strength_mpa(values["fc_mpa"])
            outcome.row.note(
                "cube_strength_assumed",
                "Singh's block and the balanced section take a cube strength of "
                f"{cube_mpa:.1f} MPa.",
            )
        add(
            "two_strain",
            two_strain_block(values["eps_peak"], values["eps_u"], values["fc_mpa"], cube_mpa),
            strength_basis="cube",
        )
    return rows


def with_assumed_k3(blocks: Rows, k3: float) -> Rows:
    def scaled(row: dict[str, Any]) -> dict[str, Any]:
        assumed = row["k3_basis"] == "assumed" and row["strength_basis"] == "cylinder"
        return row | {"k3": k3, "alpha": row["alpha"] * k3} if assumed else row

    return [scaled(row) for row in blocks]


def balanced_rows(cylinders: Rows, section: Section) -> Rows:
    rows = []
    for test in cylinders:
        if not (fc := test["fc_mpa"]):
            continue
        cube = test["fc_cube_mpa"] or cube_strength_mpa(fc)
        shared = {key: test[key] for key in ("series", "specimen", "origin", "fc_mpa")} | {
            "fc_cube_mpa": cube
        }
        if test["eps_peak"] and test["eps_u"]:
            singh = two_strain_section(
                two_strain_block(test["eps_peak"], test["eps_u"], fc, cube), cube, section
            )
            rows.append(
                shared
                | vars(singh)
                | {"method": "two_strain", "limit": "balanced", "in_range": True}
            )
        code = eurocode_section(fc, cube, section)
        rows.append(
            shared
            | vars(code)
            | {"method": "eurocode", "limit": "ductility limit", "in_range": 12 <= fc <= 90}
        )
    return rows
