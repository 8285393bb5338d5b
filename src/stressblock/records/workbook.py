"""The cells of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from stressblock.core.findings import InputError
from stressblock.records import limits

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read_sheets(data: bytes) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each sheet's name and rows, from the sheet's first row and column."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_unpacked_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            yield name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(
            "file_unreadable",
            f"The file is not a workbook that can be read ({error}). If it has a password or is "
            "damaged, save it again as xlsx or CSV.",
        ) from error


def _check_unpacked_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        limits.require(sum(p.file_size for p in parts), limits.UNPACKED_BYTES, "bytes unpacked")
        for part in parts:
            if part.filename.startswith("xl/worksheets/"):
                with archive.open(part) as sheet:
                    corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', sheet.read(4096))
                if corner:
                    # The reader allocates the whole rectangle, however few cells are filled.
                    columns = sum(26**i * (c - 64) for i, c in enumerate(reversed(corner[1])))
                    limits.require(columns * int(corner[2]), limits.WORKBOOK_CELLS, "cells")
