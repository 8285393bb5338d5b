"""Sheets validated with pandera: what can exist, and what a row lacks."""

import re
from collections.abc import Callable

import pandas as pd
import pandera.pandas as pa

from stressblock.core.findings import Finding
from stressblock.study.columns import DESIGN_COLUMNS, SPECIMEN_COLUMNS
from stressblock.study.row import Row

# Each pair is (smaller, larger), and whether they may be equal.
_ORDERED = (
    ("eps_peak", "eps_u", True),
    ("a1_mm", "a2_mm", False),
    ("slip_load_kn", "failure_load_kn", True),
    ("neutral_axis_mm", "effective_depth_mm", False),
    ("deck_depth_mm", "depth_mm", False),
    ("dp_mm", "depth_mm", False),
    ("e_mm", "deck_depth_mm", False),
    ("ep_mm", "deck_depth_mm", True),
    ("rib_width_mm", "rib_spacing_mm", False),
    ("shear_span_mm", "span_mm", False),
    ("fck_mpa", "fck_cube_mpa", True),
)


def _in_order(small: str, large: str, or_equal: bool) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda frame: (
        ~(frame[small] > frame[large] if or_equal else frame[small] >= frame[large])
    )


def impossible_values(rows: list[Row], designs: bool = False) -> list[list[Finding]]:
    """The errors of each row."""
    found: list[list[Finding]] = [[] for _ in rows]
    given = {name for row in rows for name in row.values}
    columns = {
        c.name: c
        for c in (DESIGN_COLUMNS if designs else SPECIMEN_COLUMNS)
        if c.unit is not None and c.name in given
    }
    schema = pa.DataFrameSchema(
        {
            name: pa.Column(float, pa.Check.in_range(c.low, c.high), nullable=True)
            for name, c in columns.items()
        },
        checks=[
            pa.Check(_in_order(*pair), error=f"{pair[0]} {pair[1]}", ignore_na=False)
            for pair in _ORDERED
            if {*pair[:2]} <= columns.keys()
        ],
    )
    frame = pd.DataFrame(
        [[row.values.get(name) for name in columns] for row in rows],
        columns=list(columns),
        dtype=float,
    )
    try:
        schema.validate(frame, lazy=True)
    except pa.errors.SchemaErrors as errors:
        cases = errors.failure_cases
        problems = {
            (int(c.index), c.column if c.schema_context == "Column" else c.check)
            for c in cases.itertuples(index=False)
        }
        for index, names in sorted(problems):
            row, name = rows[index], names.split()[0]
            limit = f"it must lie between {columns[name].low:g} and {columns[name].high:g}"
            if " " in names:
                limit = (
                    f"it must be below `{names.split()[1]}`, which is "
                    f"{row.values[names.split()[1]]:g}"
                )
            message = (
                f"`{name}` is {row.values[name]:g}, which is impossible: {limit}. Check the "
                "value and its unit."
            )
            found[index].append(row.finding("value_invalid", message))
    return found


def missing_values(row: Row, needs: tuple[str, ...]) -> list[Finding]:
    """`a|b` is met by either column."""
    needs += ("arm_weight_lever_mm",) if row.values.get("arm_weight_kn") else ()
    needs += ("file",) if any(re.fullmatch(r"file_\d", name) for name in row.values) else ()
    missing = [
        " or ".join(f"`{name}`" for name in need.split("|"))
        for need in needs
        if not any(name in row.values for name in need.split("|"))
    ]
    message = (
        f"The row needs {', '.join(missing)}. Fill it in, or give it under `defaults` in "
        "series.yaml."
    )
    return [row.finding("value_missing", message)] if missing else []
