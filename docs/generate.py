"""Rewrites the generated parts of the docs from the code: `make docs`."""

import csv
import re
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from stressblock import CODES, LAWS, two_strain_block
from stressblock.analysis.study.published import kaar_polynomial
from stressblock.blocks.two_strain import Section, eurocode_section, two_strain_section
from stressblock.core.finding_codes import CODES as FINDINGS
from stressblock.core.units import PSI_MPA
from stressblock.study.columns import DESIGN_COLUMNS, SPECIMEN_COLUMNS
from stressblock.study.decisions import Decision
from stressblock.study.json_schemas import json_schemas
from stressblock.study.series import SeriesSettings
from stressblock.study.settings import Settings
from stressblock.tables.arrow import arrow_schema
from stressblock.tables.names import TABLES

DOCS = Path(__file__).parent


def table(head: str, rows) -> str:
    names = head.split("; ")
    return "\n".join(
        "| " + " | ".join(map(str, row)) + " |" for row in [names, ["---"] * len(names), *rows]
    )


def settings_rows(model: type[BaseModel], prefix: str = ""):
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            yield from settings_rows(type(field.default), f"{prefix}{name}.")
            continue
        default = list(field.default) if isinstance(field.default, tuple) else field.default
        choices = [
            f"`{choice}`"
            for choice in getattr(field.annotation, "__args__", ())
            if isinstance(choice, str | int)
        ]
        shown = (
            f"{default:g}"
            if isinstance(default, float)
            else str(default).lower()
            if isinstance(default, bool)
            else default
        )
        yield (
            f"`{prefix}{name}`",
            "" if default in (None, "") else f"`{shown}`",
            (field.description or "") + (f" One of {', '.join(choices)}." if choices else ""),
        )


def tables() -> str:
    parts = []
    for name in TABLES:
        schema = arrow_schema(name)
        rows = [
            (f"`{f.name}`", f.metadata[b"unit"].decode(), f.metadata[b"description"].decode())
            for f in schema
        ]
        parts.append(
            f"## {name}\n\n{schema.metadata[b'description'].decode()}\n\n"
            f"{table('column; unit; meaning', rows)}"
        )
    return "\n\n".join(parts)


def sheet(columns) -> str:
    return table(
        "column; possible values; meaning",
        [
            (f"`{c.name}`", "text" if c.unit is None else f"{c.low:g} to {c.high:g}", c.meaning)
            for c in columns
        ],
    )


def strengths(limits) -> str:
    low, high = limits or (0, np.inf)
    words = [f"from {low:.3g}"] * bool(low) + [f"to {high:.3g}"] * bool(np.isfinite(high))
    return " ".join(words) or "not stated"


def printed(name: str) -> list[dict]:
    with (DOCS.parent / "tests/printed" / f"{name}.csv").open() as file:
        return [
            {k: v if v.isalpha() else float(v) for k, v in row.items()}
            for row in csv.DictReader(file)
        ]


def singh_measured() -> str:
    rows, factors = [], printed("singh_table_5")
    for index, row in enumerate(printed("singh_table_7")):
        fc, cube, eps_u = row["fc_cylinder_mpa"], row["fc_cube_mpa"], row["eps_u_microstrain"]
        block = two_strain_block(row["eps_peak_microstrain"] / 1e6, eps_u / 1e6, fc, cube)
        ours = two_strain_section(block, cube, Section())
        k1 = f"{factors[index]['k1']:.2f} / {block.k1:.3f}" if index < len(factors) else ""
        rows.append([f"{fc:g}", f"{eps_u:g}", k1, *_section_cells(row, ours)])
    return table("fc, MPa; eps_u, microstrain; k1; K; k2; x/d; moment, kNm", rows)


def singh_eurocode() -> str:
    rows = []
    for six, row in zip(printed("singh_table_6"), printed("singh_table_8"), strict=True):
        ours = eurocode_section(row["fc_cylinder_mpa"], row["fc_cube_mpa"], Section())
        rows.append(
            [
                f"{row['fc_cylinder_mpa']:g}",
                f"{six['K']:.2f}, {six['k2']:.2f}",
                *_section_cells(row, ours),
            ]
        )
    return table("fc, MPa; table 6: K, k2; K; k2; x/d; moment, kNm", rows)


def _section_cells(row, ours) -> list[str]:
    return [
        f"{row['K']:.2f} / {ours.k_design:.3f}",
        f"{row['k2']:.2f} / {ours.k2:.3f}",
        f"{row['xu_max_over_d']:.3f} / {ours.xu_max_over_d:.3f}",
        f"{row['moment_knm']:.2f} / {ours.moment_knm:.2f}",
    ]


def kaar() -> str:
    factors = ("k1k3", "k3", "k2_over_k1k3", "eps_u", "k1", "k2")
    rows = [
        [row["concrete"], f"{row['fc_psi']:,.0f}"]
        + [
            f"{row[f]:g} / "
            f"{kaar_polynomial(row['concrete'], f, np.array(row['fc_psi'] * PSI_MPA)):.3g}"
            for f in factors
        ]
        for row in printed("kaar_table_4")
        if row["fc_psi"] in (2000, 5000, 8000, 11000, 14000)
    ]
    return table("; ".join(["concrete", "fc, psi", *factors]), rows)


PARTS = {
    "tables": tables,
    "config": lambda: table("key; default; meaning", settings_rows(Settings)),
    "series": lambda: table("key; default; meaning", settings_rows(SeriesSettings)),
    "decisions": lambda: table(
        "key of an entry under `decisions`; meaning",
        [(f"`{name}`", field.description) for name, field in Decision.model_fields.items()],
    ),
    "specimen columns": lambda: sheet(SPECIMEN_COLUMNS),
    "design columns": lambda: sheet(DESIGN_COLUMNS),
    "findings": lambda: table(
        "code; usual severity; meaning; cure",
        [(f"`{name}`", *code[:3]) for name, code in FINDINGS.items()],
    ),
    "laws": lambda: table(
        "law; formula, with the authors' constants; shape parameters; range, MPa; source; "
        "notes and departures",
        [
            (
                f"`{law.name}`",
                law.formula,
                ", ".join(p.name + " (falling)" * p.falling for p in law.parameters),
                strengths(law.fc_range_mpa),
                law.source,
                law.note,
            )
            for law in LAWS.values()
        ],
    ),
    "codes": lambda: table(
        "code; source; strength basis; range, MPa; checked",
        [
            (f"`{c.name}`", c.clause, c.strength_basis, strengths(c.fc_range_mpa), c.checked)
            for c in CODES.values()
        ],
    ),
    "singh measured": singh_measured,
    "singh eurocode": singh_eurocode,
    "kaar": kaar,
}


def regenerated(text: str) -> str:
    pattern = r"(?s)(<!-- generated: (.*?) -->\n).*?(<!-- end -->)"
    return re.sub(pattern, lambda match: f"{match[1]}{PARTS[match[2]]()}\n{match[3]}", text)


if __name__ == "__main__":
    for name, schema in json_schemas().items():
        (DOCS.parent / f"config/{name}.schema.json").write_text(schema, encoding="utf-8")
    for page in DOCS.glob("*.md"):
        page.write_text(regenerated(page.read_text(encoding="utf-8")), encoding="utf-8")
