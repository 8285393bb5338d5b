"""results.xlsx: a summary, a sheet for each table, and the measured curves."""

import datetime
from pathlib import Path

import xlsxwriter

from stressblock.report import derived
from stressblock.report.workbook import curves
from stressblock.report.workbook.cells import Cells
from stressblock.report.workbook.summary import Summary
from stressblock.report.workbook.tables import write_table
from stressblock.tables.names import TABLES
from stressblock.tables.stored import count_rows, read_table

_FOR_PROGRAMS = ("curves", "member_moments", "column_interaction")
_LONG = ("fits", "fit_parameters", "law_rankings", "mix_fit_parameters", "phases", "result_spans")
_MOST_LONG_ROWS = 5000
_EXCEL_ROWS = 1_048_575
_MEANS = {
    "cylinders": "Means of cylinders, cubes and prisms",
    "c_specimens": "Means of C-specimens",
}


def write_workbook(path: Path, tables: dict[str, Path], title: str, system: str) -> None:
    """`tables` has each table's folder."""
    with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": str(path.parent)}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        cells = Cells(book)
        summary = Summary(cells)
        contents = _write_curves(cells, tables, system) + _write_tables(cells, tables, system)
        _write_contents(cells, contents)
        mixes = read_table(tables["mixes"], "mixes")
        summary.write(
            title,
            read_table(tables["specimens"], "specimens", ["status", "origin"]).to_pylist(),
            {heading: derived.mix_means(mixes, name, system) for name, heading in _MEANS.items()},
            contents,
        )


def _write_curves(cells: Cells, tables: dict[str, Path], system: str) -> list[tuple[str, str]]:
    found, whole = curves.first_curves(
        tables["curves"], read_table(tables["c_specimens"], "c_specimens")
    )
    if not found:
        return []
    curves.write_curves(cells, found, system)
    which = "Each specimen's curve" if whole else f"The first {curves.MOST_CURVES} curves"
    return [(curves.SHEET, f"{which}, with a chart of at most {curves.MOST_CHARTED}.")]


def _write_tables(cells: Cells, tables: dict[str, Path], system: str) -> list[tuple[str, str]]:
    contents = []
    for name in TABLES:
        count = count_rows(tables[name], name)
        if name in _FOR_PROGRAMS or count > (_MOST_LONG_ROWS if name in _LONG else _EXCEL_ROWS):
            elsewhere = f"Not in this workbook: its {count} rows are in tables/{name}.parquet."
            contents += [(name, elsewhere)] * bool(count)
        elif count or name == "specimens":
            table = read_table(tables[name], name)
            write_table(cells, name, table, system)
            contents.append((name, table.schema.metadata[b"description"].decode()))
    return contents


def _write_contents(cells: Cells, contents: list[tuple[str, str]]) -> None:
    sheet = cells.book.add_worksheet("contents")
    for index, (heading, width) in enumerate([("table", 24), ("what it holds", 120)]):
        sheet.set_column(index, index, width)
        sheet.write_string(0, index, heading, cells.head)
    for line, entry in enumerate(contents, 1):
        sheet.write_row(line, 0, entry)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(contents), 1)
