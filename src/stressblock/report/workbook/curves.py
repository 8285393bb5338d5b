"""The measured curves, two columns each, with a chart of Excel's own."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from stressblock.report.colours import COLOURS
from stressblock.report.display import decimals, shown_unit
from stressblock.report.workbook.cells import Cells

SHEET = "measured_curves"
# A sheet of more is slow to open, and a chart of more cannot be read.
MOST_CURVES, MOST_CHARTED = 200, 12
_DASHES = ("solid", "dash")
# The chart stands over the first columns, so that it is in view when the sheet opens.
_FIRST_COLUMN = 11
_STRAIN_PLACES = 6

Curves = dict[tuple[str, str, str], pa.Table]


def first_curves(tables: Path, c_specimens: pa.Table) -> tuple[Curves, bool]:
    """By series, specimen and origin; and whether those are all. No whole archive is read."""
    methods = {(r["series"], r["specimen"]): r["method"] for r in c_specimens.to_pylist()}
    found: Curves = {}
    with pq.ParquetFile(tables / "curves.parquet") as file:
        for group in range(file.num_row_groups):
            part = file.read_row_group(group, use_threads=False)
            names = ["series", "specimen", "origin"]
            for row in part.group_by(names, use_threads=False).aggregate([]).to_pylist():
                key = row["series"], row["specimen"], row["origin"]
                if len(found) == MOST_CURVES and key not in found:
                    return found, False
                own = part.filter(
                    (pc.field("series") == key[0])
                    & (pc.field("specimen") == key[1])
                    & (pc.field("method") == methods.get(key[:2], "measured"))
                )
                found[key] = pa.concat_tables([found[key], own]) if key in found else own
    return {key: curve for key, curve in found.items() if curve.num_rows}, True


def write_curves(cells: Cells, curves: Curves, system: str) -> None:
    sheet, (unit, factor) = cells.book.add_worksheet(SHEET), shown_unit("MPa", system)
    several = len({series for series, *_ in curves}) > 1
    names = [
        f"{series}: " * several + specimen + " (simulated)" * (origin == "simulated")
        for series, specimen, origin in curves
    ]
    columns = [
        values
        for curve in curves.values()
        for values in (
            curve["strain"].to_pylist(),
            (curve["stress_mpa"].to_numpy() * factor).tolist(),
        )
    ]
    sheet.set_column(_FIRST_COLUMN, _FIRST_COLUMN + len(columns) - 1, 14)
    sheet.set_row(0, 48)
    headings = (
        [name for name in names for _ in range(2)],
        ["Strain", f"Stress ({unit})"] * len(names),
    )
    for line, row in enumerate(headings):
        for index, text in enumerate(row):
            sheet.write_string(line, _FIRST_COLUMN + index, text, cells.head)
    places = _STRAIN_PLACES, decimals(50 * factor)
    for line in range(max(map(len, columns))):
        for index, values in enumerate(columns):
            if line < len(values):
                cells.write(sheet, line + 2, _FIRST_COLUMN + index, values[line], places[index % 2])
    chart = cells.book.add_chart({"type": "scatter", "subtype": "straight"})
    for number, values in enumerate(columns[::2][:MOST_CHARTED]):
        left, last = _FIRST_COLUMN + 2 * number, len(values) + 1
        dashes = _DASHES[number // len(COLOURS)]
        chart.add_series(
            {
                "name": [SHEET, 0, left],
                "name_data": [names[number]],
                "categories": [SHEET, 2, left, last, left],
                "categories_data": values,
                "values": [SHEET, 2, left + 1, last, left + 1],
                "values_data": columns[2 * number + 1],
                "line": {
                    "color": COLOURS[number % len(COLOURS)],
                    "width": 1.5,
                    "dash_type": dashes,
                },
            }
        )
    grid = {"major_gridlines": {"visible": True, "line": {"color": "#E6E6E6"}}, "min": 0}
    which = f", the first {MOST_CHARTED} of {len(names)}" * (len(names) > MOST_CHARTED)
    chart.set_title({"name": f"Measured curves{which}", "name_font": {"size": 12}})
    chart.set_x_axis(grid | {"name": "Strain", "num_format": "0.0000"})
    chart.set_y_axis(grid | {"name": f"Stress ({unit})", "num_format": "0"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 680, "height": 480})
    sheet.insert_chart(1, 0, chart, {"x_offset": 8, "y_offset": 4})
    sheet.set_landscape()
