"""A sheet, as people type it, as rows of values in the product's units."""

import csv
import difflib
import io
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import listed, squash
from stressblock.core.units import split_unit
from stressblock.records.cells import as_text
from stressblock.records.decoding import to_utf8
from stressblock.records.reading import read_bytes
from stressblock.records.workbook import is_workbook, read_sheets
from stressblock.study.cells import parse_dates, parse_quantity, parse_word, sheet_decimal
from stressblock.study.columns import (
    DESIGN_COLUMNS,
    SPECIMEN_COLUMNS,
    Heading,
    match_heading,
    unit_factor,
)

Grid = list[tuple[int, list[Any]]]
_HEADER_ROWS = 40
_SUMMARIES = {
    "total",
    "sum",
    "mean",
    "average",
    "stdev",
    "summe",
    "mittelwert",
    "moyenne",
    "promedio",
}


@dataclass
class Row:
    """`values` is by column name; `extras` holds the columns that the product does not know."""

    name: str
    sheet: str
    line: int
    values: dict[str, Any] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def note(self, code: str, message: str) -> None:
        self.findings.append(finding(code, message, file=self.sheet, line=self.line))

    @property
    def rejected(self) -> bool:
        return any(note.severity == "error" for note in self.findings)


def read_sheet(
    path: Path,
    shown: str,
    designs: bool,
    defaults: dict[str, Any],
    decimal: str | None,
    notes: list[Finding],
) -> list[Row]:
    """A bad cell rejects its row; only a sheet with no usable header raises InputError."""
    try:
        grid = _table(read_bytes(path), designs, shown, notes)
        titles, headings, body = _header(grid, designs)
    except InputError as error:
        error.finding = error.finding.in_file(shown)
        raise
    numeric = [
        i for i, heading in enumerate(headings) if heading and heading.column.unit is not None
    ]
    typed = [
        cells[i].strip()
        for _, cells in body
        for i in numeric
        if i < len(cells) and isinstance(cells[i], str)
    ]
    # A comma-separated sheet and its machine's files need not share a decimal mark.
    decimal = sheet_decimal(typed) or decimal
    rows, names = [], set()
    for line, cells in body:
        row = _row(Row("", shown, line), cells, titles, headings, decimal)
        row.values = defaults | row.values
        row.name = row.values.pop("design" if designs else "specimen", "")
        if squash(row.name) in _SUMMARIES and "file" not in row.values:
            message = f"The row '{row.name}' is a summary, not a specimen, and was left out."
            notes.append(finding("rows_skipped", message, file=shown, line=line))
            continue
        if not row.name:
            row.name = f"(line {line})"
            row.note("value_missing", "The row has no name. Give it one, or remove it.")
        elif row.name in names:
            row.note(
                "specimen_duplicate", f"'{row.name}' is the name of an earlier row. Rename one."
            )
            row.name += f" (line {line})"
        names.add(row.name)
        rows.append(row)
    unknown = [title for title, heading in zip(titles, headings, strict=True) if not heading]
    _settle_extras(
        rows, [t for t in unknown if any(t in row.extras for row in rows)], designs, shown, notes
    )
    return rows


def parse_defaults(given: dict[str, str | None], designs: bool) -> dict[str, Any]:
    """series.yaml's `defaults` that are columns of this kind of sheet."""
    values = {}
    for key, text in given.items():
        if text and (heading := match_heading(key, designs)):
            values[heading.column.name] = _value(text, heading, None, [])
    return {name: value for name, value in values.items() if value is not None}


def _value(cell: object, heading: Heading, decimal: str | None, notes: list[Finding]) -> object:
    text = as_text(cell)
    if heading.column.unit is None:
        return parse_word(heading.column.name, text)
    return parse_quantity(cell, text, heading, decimal, notes)


def _table(data: bytes, designs: bool, shown: str, notes: list[Finding]) -> Grid:
    """The workbook's sheet, or the separator, that shows the most known headings."""
    grids: list[Grid] = []
    if is_workbook(data):
        grids = [list(enumerate(rows, 1)) for _, rows in read_sheets(data)]
    else:
        utf8, assumed = to_utf8(data)
        text = utf8.decode()
        notes += [note.in_file(shown) for note in assumed]
        for separator in ",;\t|":
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            try:
                grids.append([(reader.line_num, cells) for cells in reader])
            except csv.Error:
                continue
    return max(grids, key=lambda grid: max(_known_counts(grid, designs), default=0), default=[])


def _known_counts(grid: Grid, designs: bool) -> list[int]:
    counts = []
    for _, cells in grid[:_HEADER_ROWS]:
        names = {h.column.name for cell in cells if (h := match_heading(as_text(cell), designs))}
        counts.append(len(names) if names & {"specimen", "design"} else 0)
    return counts


def _header(grid: Grid, designs: bool) -> tuple[list[str], list[Heading | None], Grid]:
    counts = _known_counts(grid, designs)
    if not any(counts):
        key = "design" if designs else "specimen"
        raise InputError(
            "sheet_invalid", f"No row of headings has a `{key}` column. Add one.", line=1
        )
    at = counts.index(max(counts))
    line, titles = grid[at][0], [as_text(cell) for cell in grid[at][1]]
    headings = [match_heading(title, designs) for title in titles]
    body = [row for row in grid[at + 1 :] if any(map(as_text, row[1]))]
    if body:
        below = [as_text(cell) for cell in body[0][1]] + [""] * len(titles)
        units = {
            i: unit_factor(h.column, below[i])
            for i, h in enumerate(headings)
            if h and h.column.unit and below[i] not in ("", "-")
        }
        if units and all(units.values()) and not any(below[i][0].isdigit() for i in units):
            headings = [
                Heading(h.column, units[i]) if h and i in units else h
                for i, h in enumerate(headings)
            ]
            body = body[1:]
    # A column under its own name wins over one that only has an alias of it, such as `type`.
    for i, heading in enumerate(headings):
        twins = [
            j
            for j, other in enumerate(headings)
            if heading and other and other.column == heading.column
        ]
        own = [
            j
            for j in twins
            if heading and squash(titles[j]).startswith(squash(heading.column.stem))
        ]
        if own and i not in own:
            headings[i] = None
    filled = [
        t if t not in titles[:i] and t else f"{t or 'column'} {i + 1}" for i, t in enumerate(titles)
    ]
    rows = [
        (number, cells)
        for index, (number, cells) in enumerate(body)
        if list(map(as_text, cells)) != titles
        and not _is_remark(cells, number - (body[index - 1][0] if index else line), len(titles))
    ]
    return filled, headings, rows


def _is_remark(cells: list[Any], lines_since_last: int, width: int) -> bool:
    """A line that starts with #, or a sentence alone in its row after an empty one."""
    texts = [text for text in map(as_text, cells) if text]
    alone = len(texts) == 1 and width > 2
    return texts[0].startswith("# ") or (
        alone and (texts[0].startswith("#") or (lines_since_last > 1 and " " in texts[0]))
    )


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
        if (heading is None or heading.column.also_text) and (text := as_text(cell)):
            with_comma = decimal == "," and re.fullmatch(r"-?\d+,\d+", text)
            row.extras[title] = text.replace(",", ".") if with_comma else text
        if heading is None:
            continue
        notes: list[Finding] = []
        try:
            value, name = _value(cell, heading, decimal, notes), heading.column.name
        except InputError as error:
            notes.append(error.finding)
        else:
            if value is not None and row.values.setdefault(name, value) != value:
                notes.append(
                    finding("value_invalid", f"Two columns give `{name}`, and differ. Keep one.")
                )
        for note in notes:
            row.note(note.code, note.message)
    return row


def _settle_extras(
    rows: list[Row], titles: list[str], designs: bool, shown: str, notes: list[Finding]
) -> None:
    """Report the unknown columns, and give those that hold dates one spelling."""
    stems = {squash(c.stem): c.name for c in (DESIGN_COLUMNS if designs else SPECIMEN_COLUMNS)}
    used = {name for row in rows for name in row.values}
    if titles:
        message = f"These columns are carried along as text: {listed(titles, 20)}."
        notes.append(finding("column_unknown", message, file=shown))
    for title in titles:
        guesses = (squash(split_unit(title)[0]), squash(re.sub(r"[_(\[][^_(\[]*$", "", title)))
        close = [
            stems[c] for guess in guesses for c in difflib.get_close_matches(guess, stems, 1, 0.85)
        ]
        if close and close[0] not in used and close[0] not in ("specimen", "design"):
            message = (
                f"The column '{title}' was not used. If it means `{close[0]}`, correct its name "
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
