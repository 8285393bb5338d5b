"""What one cell is: a number, a time of day, a label, or nothing."""

import datetime
import math
import re
from functools import lru_cache

from stressblock.core.units import parse_unit
from stressblock.records.numbers import Decimal, is_no_value, is_number, parse_number, split_number

NUMBER, CLOCK, LABEL, BLANK = "N", "C", "L", " "
CLOCK_PATTERN = r"(?P<h>\d{1,3}):(?P<m>\d\d):(?P<s>\d\d(?:[.,]\d+|:\d{3})?)"
_DATE = r"\d{1,4}[-./](?:\d{1,2}|[A-Za-z]{3})[-./]\d{1,4}"
_CLOCK = re.compile(rf"(?:{_DATE}[ T_-]+)?{CLOCK_PATTERN}(?:Z|[-+]\d\d:?\d\d| ?[AaPp][Mm])?")
_STAMP = re.compile(rf"{_DATE}(?:[ T]\d\d?:\d\d)?|{_CLOCK.pattern}")


def is_stamp(text: str) -> bool:
    return _STAMP.fullmatch(text) is not None


def is_date(cell: object) -> bool:
    """Among dates with times, one without is midnight."""
    return re.fullmatch(rf"{_DATE}(?:[ T]0?0:00)?", as_text(cell)) is not None


@lru_cache(maxsize=1024, typed=True)
def cell_unit(cell: object) -> str:
    """The unit in a cell such as `12.5 kN`, or ""."""
    text = split_number(cell.strip())[1] if isinstance(cell, str) else ""
    unit = parse_unit(text) if text not in ("", "d", "D", "-") else None
    return (
        text if unit and unit.dimension in ("force", "length", "stress", "strain", "time") else ""
    )


def is_reading(text: str) -> bool:
    return is_number(split_number(text)[0] if cell_unit(text) else text)


def classify(cell: object, decimal: Decimal) -> tuple[str, float]:
    """The cell's kind and value. A time of day is in seconds; a label has no value."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return (NUMBER, float(cell)) if math.isfinite(cell) else (BLANK, math.nan)
    text = as_text(cell)
    value = parse_number(text, decimal)
    if value is not None:
        return NUMBER, value
    if is_no_value(text):
        return BLANK, math.nan
    if cell_unit(text) and (value := parse_number(split_number(text)[0], decimal)) is not None:
        return NUMBER, value
    if clock := _CLOCK.fullmatch(text):
        seconds = float(re.sub("[,:]", ".", clock["s"]))
        return CLOCK, int(clock["h"]) * 3600 + int(clock["m"]) * 60 + seconds
    return LABEL, math.nan


def as_text(cell: object) -> str:
    """A workbook's cell as a person reads it: 7.0 is "7"."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ")
    return "" if cell is None else str(cell)
