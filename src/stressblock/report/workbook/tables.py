"""A stored table as a sheet. Programs read these, so headings, units and values keep their form."""

import re
from typing import Any

import pyarrow as pa

from stressblock.report.display import shown_unit, with_unit
from stressblock.report.presentation import BY_ROW, MIXED_SIZES, SAMPLED_ROWS, Rows, usual_places
from stressblock.report.workbook.cells import Cells

_UNIT_SUFFIX = re.compile(r"_(mpa_per_s|mpa|kn|knm|mm|mm2|kg_m3|kpa|psi|percent|days)$")
# Characters.
_NARROWEST, _WIDEST = 12, 80


def write_table(cells: Cells, name: str, table: pa.Table, system: str) -> None:
    sheet, rows, places = cells.book.add_worksheet(name), table.to_pylist(), {}
    sheet.set_row(0, 32)
    for index, field in enumerate(table.schema):
        stored = field.metadata[b"unit"].decode()
        unit, factor = _unit(field.name, stored, system)
        for row in rows if factor != 1 else ():
            row[field.name] = row[field.name] and row[field.name] * factor
        title = (_UNIT_SUFFIX.sub("", field.name) if stored else field.name).replace("_", " ")
        heading, some = with_unit(title, unit), [row[field.name] for row in rows[:SAMPLED_ROWS]]
        places[field.name] = _places(name, field, stored, unit, some)
        longest = max((len(value) for value in some if isinstance(value, str)), default=0)
        width = min(max(longest + 2, len(heading) // 2 + 7, _NARROWEST), _WIDEST)
        sheet.set_column(index, index, width)
        sheet.write_string(0, index, heading, cells.head)
    if name in BY_ROW:
        _convert_by_row(rows, *BY_ROW[name], system)
    for line, row in enumerate(rows, 1):
        for index, (key, value) in enumerate(row.items()):
            cells.write(sheet, line, index, value, places[key])
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, len(rows), table.num_columns - 1)


def _unit(column: str, stored: str, system: str) -> tuple[str, float]:
    """Unlike a page, a sheet keeps an SI modulus in MPa."""
    is_modulus = system == "us" and "modulus" in column and stored == "MPa"
    return ("d", 1.0) if stored == "d" else shown_unit("modulus" if is_modulus else stored, system)


def _places(table: str, field: pa.Field, stored: str, unit: str, values: list[Any]) -> int | None:
    if not pa.types.is_floating(field.type):
        return 0
    if table in MIXED_SIZES and stored != "d":
        return None
    return usual_places(field.name, stored, unit, [abs(value) for value in values if value])


def _convert_by_row(rows: Rows, key: str, names: tuple[str, ...], system: str) -> None:
    for row in rows:
        if key == "unit":
            row[key], factor = shown_unit(row[key], system)
        elif row[key].endswith("_mpa"):
            unit, factor = shown_unit("MPa", system)
            row[key] = with_unit(row[key].removesuffix("_mpa"), unit)
        else:
            continue
        row |= {name: row[name] and row[name] * factor for name in names}
