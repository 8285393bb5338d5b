"""results.xlsx. Text is always written as text, never as a formula, number or link."""

import datetime
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from stressblock.report.display import decimals
from stressblock.report.presentation import Presented, present
from stressblock.tables.names import TABLES
from stressblock.tables.stored import count_rows, read_table

_FOR_PROGRAMS = ("curves", "member_moments", "column_interaction")
_LONG = ("fits", "fit_parameters", "law_rankings", "mix_fit_parameters", "phases", "result_spans")
_MOST_LONG_ROWS = 5000
_EXCEL_ROWS = 1_048_575


def write_workbook(path: Path, tables: Path, system: str) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": str(path.parent)}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        head = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EEF4"}
        )

        @cache
        def number_format(places: int) -> Any:
            return book.add_format({"num_format": "0.000E+00" if places > 7 else f"{0:.{places}f}"})

        contents = []
        for name in TABLES:
            count = count_rows(tables, name)
            if name in _FOR_PROGRAMS or count > (_MOST_LONG_ROWS if name in _LONG else _EXCEL_ROWS):
                contents += [
                    (name, f"Not in this workbook: its {count} rows are in tables/{name}.parquet.")
                ] * bool(count)
            elif count or name == "specimens":
                table = present(read_table(tables, name), system)
                _write_sheet(book.add_worksheet(name), table, head, number_format)
                contents.append((name, table.meaning))
        columns = [("table", 24), ("what it holds", 120)]
        sheet = book.add_worksheet("contents")
        for index, (heading, width) in enumerate(columns):
            sheet.set_column(index, index, width)
            sheet.write_string(0, index, heading, head)
        for line, entry in enumerate(contents, 1):
            sheet.write_row(line, 0, entry)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(contents), 1)


def _write_sheet(sheet: Any, table: Presented, head: Any, number_format: Any) -> None:
    columns = list(table.columns.values())
    sheet.set_row(0, 32)
    for index, column in enumerate(columns):
        longest = (
            0
            if column.numeric
            else max((len(str(row[column.name])) for row in table.rows[:300]), default=0)
        )
        sheet.set_column(index, index, min(max(longest + 2, len(column.heading) // 2 + 7, 12), 80))
        sheet.write_string(0, index, column.heading, head)
    for line, row in enumerate(table.rows, 1):
        for index, column in enumerate(columns):
            value = row[column.name]
            if value is None:
                continue
            if column.numeric:
                sheet.write_number(
                    line,
                    index,
                    value,
                    number_format(decimals(value) if column.places is None else column.places),
                )
            else:
                sheet.write_string(
                    line, index, ("yes" if value else "no") if isinstance(value, bool) else value
                )
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, len(table.rows), len(columns) - 1)
