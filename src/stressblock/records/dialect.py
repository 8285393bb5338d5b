"""Which separator and decimal mark a text table uses."""

import contextlib
import csv
import re
from collections import Counter
from dataclasses import dataclass

from stressblock.core.findings import InputError
from stressblock.core.units import split_unit
from stressblock.records.cells import cell_unit, is_reading, is_stamp
from stressblock.records.numbers import (
    Decimal,
    decimal_marks,
    is_ambiguous,
    is_number,
    split_number,
)
from stressblock.records.vocabulary import meanings

_SEPARATORS = ("\t", ";", "|", ",", " ")
SINGLE_COLUMN = "\x1f"
# A shorter file is judged whole. Of a longer one, a few lines at the start and at these shares do.
_SHORT_BYTES, _LINES_AT_A_PLACE, _PLACES = 6000, 8, (0.3, 0.6, 0.9)
# Enough to hold those lines, even of a file with hundreds of columns.
_START_BYTES, _PLACE_BYTES, _MOST_SPLITS = 20_000, 40_000, 12


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: Decimal
    double_spaced: bool


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^" ][^"]*"(?!\S)|[^ \t]+', line)]
    cells = _split_quoted(line, separator) if '"' in line else line.split(separator)
    cells = [cell.strip() for cell in cells]
    if "'" in line or "=" in line:
        cells = [re.sub(r"""^(?:'(.*?)'?|="(.*)")$""", r"\1\2", cell) for cell in cells]
    return cells


def _split_quoted(line: str, separator: str) -> list[str]:
    if f'{separator}"{separator}' not in f"{separator}{line}{separator}":
        with contextlib.suppress(csv.Error):
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    # A ditto or an inch mark must not swallow the cells after it.
    mark = re.escape(separator)
    cell = rf'{mark}(?: *"(?!{mark})([^"]*)" *(?={mark}|$)|([^{mark}]*))'
    return [quoted or bare for quoted, bare in re.findall(cell, separator + line)]


def sniff(data: bytes, decimal: Decimal | None) -> Dialect:
    lines = _sample(data)
    filled = [line for line in lines if line.strip(" \t;,")]
    scores = {
        mark: _score(filled, mark) for mark in _SEPARATORS if any(mark in line for line in filled)
    }
    # Spaces also part the words of a title and the thousands of a number.
    scores |= {" ": 0.75 * scores[" "]} if " " in scores else {}
    best = max(scores.values(), default=0.0)
    separator = next((m for m in scores if best and scores[m] >= 0.97 * best), SINGLE_COLUMN)
    if _is_one_column(filled, separator, best):
        separator = SINGLE_COLUMN
    double_spaced = len(filled) > 5 and len(filled) < 0.7 * len(lines)
    return Dialect(separator, decimal or _decimal(data, filled, separator), double_spaced)


def _sample(data: bytes) -> list[str]:
    """Whole lines from the start, the middle and the end."""
    if len(data) < _SHORT_BYTES:
        return data.decode(errors="replace").split("\n")
    lines = data[:_START_BYTES].split(b"\n")[:-1][:_LINES_AT_A_PLACE]
    for share in _PLACES:
        start = int(share * len(data))
        lines += data[start : start + _PLACE_BYTES].split(b"\n", _MOST_SPLITS)[1:-1][
            :_LINES_AT_A_PLACE
        ]
    return [line.decode(errors="replace") for line in lines]


def _score(lines: list[str], separator: str) -> float:
    """How much of the text falls into numbers when it is split at `separator`."""
    total = 0.0
    for line in lines:
        cells = split_line(line, separator)
        filled = [cell for cell in cells if cell]
        if len(cells) > 1 and filled:
            numeric = [is_reading(cell) or is_stamp(cell) for cell in filled]
            # Another separator left inside a cell shows that this one cuts through numbers.
            torn = any(re.search(r"\d[\t;|]|[\t;|][-\d]", cell) for cell in filled) or (
                "\t" in line and separator == " " and " " not in line.strip()
            )
            total += sum(numeric) / len(filled) * (0.1 if torn else 1.0)
    return total


def _is_one_column(lines: list[str], separator: str, score: float) -> bool:
    whole = sum(is_number(line.strip().strip('"')) for line in lines)
    if whole < max(score, 0.5 * len(lines)):
        return False
    if separator != ",":
        return separator == SINGLE_COLUMN or whole > score
    # "12,5" is one number if the heading above is one channel's name.
    headings = [line for line in lines if not is_number(line.strip().strip('"'))]
    last = headings[-1] if headings else ","
    return whole > score or (
        "," not in last and bool(split_unit(last)[1] or meanings(last) & {"load", "stress"})
    )


def _decimal(data: bytes, lines: list[str], separator: str) -> Decimal:
    rows = [
        [split_number(c)[0] if cell_unit(c) else c for c in split_line(line, separator)]
        for line in lines
    ]
    rows = [row for row in rows if 2 * sum(map(is_number, row)) >= sum(map(bool, row)) > 0]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    numbers = [cell for row in rows if len(row) == width for cell in row if is_number(cell)]
    marks = decimal_marks(numbers)
    if len(marks) == 2:
        return "either"
    doubtful = [text for text in numbers if "," in text and is_ambiguous(text)]
    if doubtful and not marks:
        # The sample may have missed the one reading, such as 0,000, that settles it.
        for line in re.finditer(rb"(?m)^.*(?<![\d.,])(?:0|\d{4,}),\d{3}.*$", data):
            cells = split_line(line[0].decode(errors="replace"), separator)
            marks = decimal_marks(filter(is_number, cells))
            if marks:
                break
        else:
            text = doubtful[0]
            raise InputError(
                "number_ambiguous",
                f"'{text}' is ambiguous: its comma may be a decimal mark or a thousands mark, and "
                'no other number shows which. Put `decimal: ","` or `decimal: "."` in series.yaml.',
                line=data.count(b"\n", 0, data.find(text.encode())) + 1,
            )
    return "," if "," in marks else "."
