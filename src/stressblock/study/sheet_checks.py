"""Sheets validated with pandera: what can exist, and what each kind of row needs."""

import re
from collections.abc import Callable

import pandas as pd
import pandera.pandas as pa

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
_SLAB = ("width_mm", "dp_mm", "ap_mm2", "shear_span_mm")
_NEEDED_WITH_FILE = {"c-specimen": ("width_mm", "depth_mm", "a1_mm", "a2_mm"), "slab": _SLAB}
_NEEDED_WITHOUT = {
    "slab": (*_SLAB, "failure_load_kn"),
    "beam": ("width_mm", "effective_depth_mm", "as_mm2", "fy_mpa"),
}
_DESIGN_NEEDS = (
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


def _in_order(small: str, large: str, or_equal: bool) -> Callable[[pd.DataFrame], pd.Series]:
    return lambda frame: (
        ~(frame[small] > frame[large] if or_equal else frame[small] >= frame[large])
    )


def check_rows(rows: list[Row], designs: bool = False) -> None:
    """Adds an error to each row that has an impossible or missing value."""
    rows = [row for row in rows if "exclude" not in row.values]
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
            row.note(
                "value_invalid",
                f"`{name}` is {row.values[name]:g}, which is impossible: {limit}. Check the "
                "value and its unit.",
            )
    for row in rows:
        _check_needs(row, designs)


def _check_needs(row: Row, designs: bool) -> None:
    if row.rejected:
        return
    kind, has_file = row.values.get("kind", ""), "file" in row.values
    needs = (
        _DESIGN_NEEDS
        if designs
        else ("kind", *(_NEEDED_WITH_FILE if has_file else _NEEDED_WITHOUT).get(kind, ()))
    )
    needs += ("arm_weight_lever_mm",) if row.values.get("arm_weight_kn") else ()
    needs += ("file",) if any(re.fullmatch(r"file_\d", name) for name in row.values) else ()
    if missing := [f"`{name}`" for name in needs if name not in row.values]:
        row.note(
            "value_missing",
            f"The row needs {', '.join(missing)}. Fill it in, or give it under `defaults` in "
            "series.yaml.",
        )
    if kind == "beam" and has_file:
        row.note("value_invalid", "Beams are reported results only. Leave `file` empty.")
