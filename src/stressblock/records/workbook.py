"""The cells of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from stressblock.core.findings import InputError
from stressblock.records import limits

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="(?P<column>[A-Z]+)(?P<row>\d+)")'
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_ERROR_CELL = re.compile(
    _CELL + rb'(?=[^>]*?\bt="e")[^>]*(?<!/)>.{0,9000}?v>(?P<text>#[^<]*)<', re.S
)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


@dataclass(frozen=True)
class Sheet:
    """`rows` start at the first row and column. `merged` has pairs of corners, from 0."""

    name: str
    rows: list[list[Any]]
    merged: list[tuple[tuple[int, int], tuple[int, int]]]
    hidden: bool


def read_sheets(data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        errors = _inspect_archive(data) if data.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.to_python(skip_empty_area=False)
            for row, column, text in errors.get(about.name, ()):
                if row < len(rows) and column < len(rows[row]):
                    rows[row][column] = text
            hidden = about.visible != SheetVisibleEnum.Visible
            yield Sheet(about.name, rows, sheet.merged_cell_ranges or [], hidden)
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(
            "file_unreadable",
            f"The file is not a workbook that can be read ({error}). If it has a password or is "
            "damaged, save it again as xlsx or CSV.",
        ) from error


def _inspect_archive(data: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """Refuses what is too large. Returns the error cells, which the reader leaves empty."""
    errors = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        limits.require(sum(p.file_size for p in parts), limits.UNPACKED_BYTES, "bytes unpacked")
        for part in parts:
            if part.filename.startswith("xl/worksheets/") and part.filename.endswith(".xml"):
                xml = archive.read(part)
                _check_extent(xml)
                if b't="e"' in xml:
                    errors[_sheet_name(archive, part.filename)] = [
                        (int(cell["row"]) - 1, _column(cell["column"]) - 1, cell["text"].decode())
                        for cell in _ERROR_CELL.finditer(xml)
                    ]
    return errors


def _column(letters: bytes) -> int:
    return sum(26**i * (letter - 64) for i, letter in enumerate(reversed(letters)))


def _check_extent(xml: bytes) -> None:
    """The reader allocates the whole rectangle of the filled cells. Formatted ones do not count."""
    corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4096])
    if corner and _column(corner[1]) * int(corner[2]) > limits.WORKBOOK_CELLS:
        columns = rows = 0
        for cell in _FILLED_CELL.finditer(xml):
            columns, rows = max(columns, _column(cell["column"])), max(rows, int(cell["row"]))
        limits.require(columns * rows, limits.WORKBOOK_CELLS, "cells")


def _sheet_name(archive: zipfile.ZipFile, path: str) -> str:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    own = {link.get("Id") for link in links if path.endswith(link.get("Target", "?").lstrip("/"))}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return next((sheet.get("name", "") for sheet in sheets if own & {*sheet.attrib.values()}), "")
