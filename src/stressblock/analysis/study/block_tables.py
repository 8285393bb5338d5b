"""The specimens' blocks with the settings' k3, and each cylinder's balanced section."""

from typing import Any

from stressblock.blocks.codes import cube_strength_mpa
from stressblock.blocks.two_strain import (
    Section,
    eurocode_section,
    two_strain_block,
    two_strain_section,
)
from stressblock.tables.arrow import Rows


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
