"""The way in: a file of any supported format as records."""

from os import PathLike
from pathlib import Path
from typing import Any, Literal

from stressblock.core.files import may_read
from stressblock.core.findings import InputError
from stressblock.core.text import fold, listed
from stressblock.records import limits
from stressblock.records.decoding import to_utf8
from stressblock.records.groups import names_channels
from stressblock.records.layout import build_records
from stressblock.records.numbers import Decimal, decimal_marks, is_ambiguous, is_number
from stressblock.records.record import LOADS, Record
from stressblock.records.row_runs import BlockBuilder
from stressblock.records.tdms import read_tdms
from stressblock.records.text_table import read_blocks
from stressblock.records.workbook import Sheet, is_workbook, read_sheets


def read_records(
    path: str | PathLike[str],
    *,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> list[Record]:
    """Read a testing machine's file as it is.

    Parameters
    ----------
    path : str or path
        A text export, a workbook (xlsx, xls, ods) or a TDMS file. It is never written to.
    decimal : {".", ","}, optional
        The decimal mark. Needed only where the file leaves it in doubt.
    encoding : str, optional
        The code page, such as "cp1251". Needed only where it is misjudged.

    Returns
    -------
    list of Record
        One for each specimen in the file.

    Raises
    ------
    InputError
        If the file cannot be read, or holds no table of numbers.
    """
    try:
        return parse_records(read_bytes(Path(path)), decimal, encoding)
    except InputError as error:
        error.finding = error.finding.in_file(str(path))
        raise


def read_bytes(path: Path) -> bytes:
    try:
        if not may_read(path):
            message = (
                f"'{path.name}' lies outside the study, where the review page reads nothing. Copy "
                "it into the series' folder."
            )
            raise InputError("file_missing", message)
        if not path.is_file():
            message = f"There is no file '{path.name}'. Copy it there, or correct its name."
            raise InputError("file_missing", message)
        limits.require(path.stat().st_size, limits.FILE_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        message = f"The file cannot be opened ({error.strerror}). Check its permissions."
        raise InputError("file_unreadable", message) from error


def parse_records(
    data: bytes,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    side_by_side: bool = True,
) -> list[Record]:
    """The format is told from the content: laboratories call tab-separated text `.xls`."""
    if not data or data.isspace():
        raise InputError("file_empty", "The file is empty. Export the test again.")
    if data.startswith(b"TDSm"):
        records = read_tdms(data)
    elif is_workbook(data):
        records = _workbook_records(data, decimal, side_by_side)
    else:
        text, notes = to_utf8(data, encoding)
        records = build_records(read_blocks(text, decimal), side_by_side)
        for record in records:
            record.findings += notes
    if not records:
        raise InputError(
            "file_unreadable",
            "The file holds no readings: it has no table of numbers. Export them as delimited "
            "text, a workbook or TDMS.",
        )
    return records


def _workbook_records(data: bytes, decimal: Decimal | None, side_by_side: bool) -> list[Record]:
    records = []
    for sheet in read_sheets(data):
        name, rows = sheet.name, _with_merged_headings(sheet)
        typed = [
            c.strip() for row in rows for c in row if isinstance(c, str) and is_number(c.strip())
        ]
        marks = decimal_marks(typed)
        doubtful = [text for text in typed if "," in text and is_ambiguous(text)]
        if len(doubtful) > 3 and not marks and not decimal:
            message = (
                f"'{doubtful[0]}' on sheet '{name}' is ambiguous: its comma may be a decimal mark "
                "or a thousands mark. Give `decimal` in series.yaml."
            )
            raise InputError("number_ambiguous", message)
        own: Decimal = "either" if len(marks) == 2 else "," if "," in marks else "."
        builder = BlockBuilder(decimal or own)
        for number, row in enumerate(rows, 1):
            builder.add(number, row)
        for record in build_records(builder, side_by_side):
            record.sheet = name
            records.append(record)
    # A cover sheet with a few numbers is not a specimen.
    longest = max((record.rows for record in records), default=0)
    return [record for record in records if record.rows >= min(5, longest)]


def _with_merged_headings(sheet: Sheet) -> list[list[Any]]:
    rows = sheet.rows
    for (row, first), (_, last) in sheet.merged:
        cell = rows[row][first] if row < len(rows) and last < len(rows[row]) else None
        # A title across the table is no channel's heading.
        if isinstance(cell, str) and first and names_channels(cell):
            rows[row][first : last + 1] = [cell] * (last + 1 - first)
    return rows


def choose_record(records: list[Record], wanted: str | None) -> Record:
    """The record that the sheet's `record` means: a sheet's name, a number from 1, or a name."""
    loaded = [r for r in records if any(c.role in LOADS for c in r.channels)]
    if wanted is None and (len(records) == 1 or len(loaded) == 1):
        return (loaded or records)[0]
    if wanted is not None:
        by_sheet = [record for record in records if fold(record.sheet) == fold(wanted)]
        by_name = [record for record in records if fold(record.name) == fold(wanted)]
        if len(by_sheet) == 1:
            return by_sheet[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(records):
            return records[int(wanted) - 1]
        if len(by_name) == 1:
            return by_name[0]
    choices = [f"{i} {r.sheet or r.name}".strip() for i, r in enumerate(records, 1)]
    cause = f"There is no record '{wanted}'" if wanted else "The file holds several specimens"
    raise InputError(
        "record_not_chosen", f"{cause}. Set `record` in the sheet to one of: {listed(choices)}."
    )
