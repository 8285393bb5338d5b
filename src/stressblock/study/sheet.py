"""A sheet, as people type it, as rows of values in the product's units."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import listed
from stressblock.records.cells import as_text
from stressblock.records.reading import read_bytes
from stressblock.study.ages import settle_ages
from stressblock.study.cell_values import (
    is_summary,
    parse_dates,
    parse_quantity,
    parse_word,
    refuse_error_cell,
    sheet_decimal,
)
from stressblock.study.columns import (
    COMPRESSION_KINDS,
    Heading,
    match_heading,
    near_miss,
)
from stressblock.study.row import Row
from stressblock.study.sheet_layout import Table, read_tables

# Share of their mean. ASTM C39 (recalled) rejects a cylinder whose diameters differ by more.
_OUT_OF_ROUND = 0.02
_DIAMETERS = ("diameter_mm", "diameter_2_mm", "diameter_3_mm")


def read_sheet(
    path: Path,
    shown: str,
    designs: bool,
    defaults: dict[str, Any],
    decimal: str | None,
) -> tuple[list[Row], list[Finding]]:
    """A bad cell rejects its row; only a sheet with no usable header raises InputError."""
    try:
        tables, assumed = read_tables(read_bytes(path), designs)
    except InputError as error:
        error.finding = error.finding.in_file(shown)
        raise
    notes = [note.in_file(shown) for note in assumed]
    rows, names = list[Row](), set[str]()
    for table in tables:
        place = shown if table is tables[0] else f"{shown} [{table.tab}]"
        found, said = _rows(table, place, designs, defaults, decimal)
        notes += said
        if found and all(row.name in names for row in found):
            message = (
                f"The tab '{table.tab}' repeats the names of an earlier one, and was not read. If "
                "its specimens are others, rename them."
            )
            notes.append(finding("specimen_duplicate", message, file=shown, severity="warning"))
            continue
        for row in found:
            if not row.name:
                row.name = f"(line {row.line})" if place == shown else f"({table.tab}, {row.line})"
                row.note("value_missing", "The row has no name. Give it one, or remove it.")
            elif row.name in names:
                message = f"'{row.name}' is the name of an earlier row. Rename one."
                row.note("specimen_duplicate", message)
                row.name += (
                    f" (line {row.line})" if place == shown else f" ({table.tab}, {row.line})"
                )
            names.add(row.name)
        notes += _settle_extras(found, table, designs, place)
        rows += found
    settle_ages(rows)
    return rows, notes


def table_decimal(table: Table) -> str | None:
    numeric = [i for i, h in enumerate(table.headings) if h and h.column.unit is not None]
    cells = (cells[i] for _, cells in table.body for i in numeric if i < len(cells))
    return sheet_decimal([cell.strip() for cell in cells if isinstance(cell, str)])


def _rows(
    table: Table,
    shown: str,
    designs: bool,
    defaults: dict[str, Any],
    decimal: str | None,
) -> tuple[list[Row], list[Finding]]:
    notes: list[Finding] = []
    # A comma-separated sheet and its machine's files need not share a decimal mark.
    decimal, rows, after_summary = table_decimal(table) or decimal, list[Row](), False
    for line, cells in table.body:
        row = _row(Row("", shown, line), cells, table.titles, table.headings, decimal)
        row.name = row.values.pop("design" if designs else "specimen", "")
        labels = [row.name] if row.name else [cell for cell in cells if isinstance(cell, str)]
        label = next((text for text in labels if is_summary(text, row.values.get("mix", ""))), "")
        unlabelled = not (row.name or "kind" in row.values) and (
            after_summary or _is_mean(row, rows)
        )
        if after_summary := bool(label or unlabelled) and "file" not in row.values:
            which = f"The row '{label}'" if label else "This row"
            message = f"{which} is a summary, not a specimen, and was left out."
            notes.append(finding("rows_skipped", message, file=shown, line=line))
            continue
        _settle_synonyms(row, defaults)
        rows.append(row)
    return rows, notes


def _is_mean(row: Row, above: list[Row]) -> bool:
    """Whether its numbers are the means of the last few rows', to three digits."""
    numbers = {name: value for name, value in row.values.items() if isinstance(value, float)}
    return bool(numbers) and any(
        all(
            math.isclose(
                sum(r.values.get(name, 0) for r in above[-count:]) / count, value, rel_tol=2e-3
            )
            for name, value in numbers.items()
        )
        for count in {*range(2, min(len(above), 12) + 1), len(above) or 1}
    )


def _settle_synonyms(row: Row, defaults: dict[str, Any]) -> None:
    """Fills in the defaults, and reads what a column means for this kind of specimen."""
    own, values = set(row.values), defaults | row.values
    kind = values.get("kind")
    # Of a beam or a slab, a strength may as well be the steel's.
    if kind in COMPRESSION_KINDS:
        name = "fc_cube_mpa" if kind == "cube" else "fc_mpa"
        if "strength_mpa" in values and name not in own:
            values[name] = values["strength_mpa"]
        if "failure_load_kn" in values:
            values.setdefault("peak_load_kn", values["failure_load_kn"])
    measured = [values[name] for name in _DIAMETERS if name in values]
    if measured:
        values["diameter_mm"] = mean = sum(measured) / len(measured)
        if mean > 0 and round((max(measured) - min(measured)) / mean, 6) > _OUT_OF_ROUND:
            message = (
                f"Its diameters of {min(measured):g} to {max(measured):g} mm differ by over 2 %."
            )
            row.note("results_inconsistent", message)
    row.values = values


def parse_defaults(given: dict[str, str | None], designs: bool) -> dict[str, Any]:
    """series.yaml's `defaults` that are columns of this kind of sheet."""
    values = {}
    for key, text in given.items():
        if text and (heading := match_heading(key, designs)):
            values[heading.column.name] = _value(text, heading, None)[0]
    return {name: value for name, value in values.items() if value is not None}


def _value(cell: object, heading: Heading, decimal: str | None) -> tuple[object, list[Finding]]:
    text = as_text(cell)
    refuse_error_cell(heading.column.name, text)
    if heading.column.unit is None:
        return parse_word(heading.column.name, text), []
    return parse_quantity(cell, text, heading, decimal)


def _row(
    row: Row,
    cells: list[Any],
    titles: list[str],
    headings: list[Heading | None],
    decimal: str | None,
) -> Row:
    if any(map(as_text, cells[len(titles) :])):
        row.note(
            "sheet_invalid",
            "The row has more cells than the header. Put quotes around a cell that holds the "
            "separator, such as a decimal comma.",
        )
    for cell, title, heading in zip(cells, titles, headings, strict=False):
        if (heading is None or heading.also_text) and (text := as_text(cell)):
            with_comma = decimal == "," and re.fullmatch(r"-?\d+,\d+", text)
            row.extras[title] = text.replace(",", ".") if with_comma else text
        if heading is None:
            continue
        try:
            (value, notes), name = _value(cell, heading, decimal), heading.column.name
        except InputError as error:
            notes = [error.finding]
        else:
            if value is not None and row.values.setdefault(name, value) != value:
                notes.append(
                    finding("value_invalid", f"Two columns give `{name}`, and differ. Keep one.")
                )
        for note in notes:
            if heading.also_text and note.severity == "error":
                note = replace(note, severity="warning", message=f"{note.message} It was not used.")
            row.findings.append(replace(note, file=row.sheet, line=row.line))
    return row


def _settle_extras(rows: list[Row], table: Table, designs: bool, shown: str) -> list[Finding]:
    """Report the unknown columns, and give those that hold dates one spelling."""
    notes, pairs = [], zip(table.titles, table.headings, strict=True)
    filled = {title: h for title, h in pairs if any(title in row.extras for row in rows)}
    known = {heading.column for heading in table.headings if heading}
    if unknown := [title for title, heading in filled.items() if not heading]:
        message = f"These columns are carried along as text: {listed(unknown, 20)}."
        notes.append(finding("column_unknown", message, file=shown))
    for title in filled:
        close = near_miss(title, designs) if title in unknown else None
        if close and close not in known and close.name not in ("specimen", "design"):
            message = (
                f"The column '{title}' was not used. If it means `{close.name}`, correct its name "
                "or unit."
            )
            notes.append(finding("column_unknown", message, file=shown, severity="warning"))
        try:
            dates = parse_dates([row.extras.get(title, "") for row in rows])
        except ValueError as error:
            message = (
                f"In the column '{title}', '{error}' is ambiguous: the day or the month may "
                "come first."
            )
            notes.append(finding("date_ambiguous", message, file=shown))
            continue
        for row, date in zip(rows, dates or [], strict=False):
            if date:
                row.extras[title] = date
    return notes
