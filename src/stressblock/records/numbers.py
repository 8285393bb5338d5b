"""Numbers as they are written: decimal marks, thousands marks and no-value markers."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

Decimal = Literal[".", ",", "either"]

_SPACES = "' \u00a0\u202f\u2009’"
_PLAIN = str.maketrans(",−–dD", ".--ee")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_DIGITS = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_GROUPED = rf"[1-9][0-9]{{0,2}}(?:[.,{_SPACES}][0-9]{{2,3}})*[.,{_SPACES}][0-9]{{3}}"
_NUMBER = re.compile(rf"[-+−–]?(?:{_DIGITS}|{_GROUPED}(?:[.,][0-9]*)?)")
_AMBIGUOUS = re.compile(r"[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NO_VALUE = re.compile(
    r"|[-–—*?#./]+|[-+]?(?:nan|inf|infinity)|n\.?/?[avd]\.?|null|none|nil|missing|k\.a\.|#.{1,12}"
    r"|err|error|over|ovl|ovf|overflow|overload|overrange|[-+]?1\.#.*",
    re.IGNORECASE,
)


def _usual(text: str) -> str:
    """Full-width digits as plain ones, and (3.5) or 3.5- as -3.5."""
    text = text.translate(_FULL_WIDTH) if not text.isascii() else text
    if text[-1:] == ")" and text[0] == "(" and text != "(1)":
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text[-1:] == "-" else text


# The separator, the decimal mark and the columns' kinds are all judged on the same first rows.
@lru_cache(maxsize=1024)
def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(_usual(text)) is not None


def split_number(text: str) -> tuple[str, str]:
    """`100,5 mm` as its number and its unit."""
    match = re.fullmatch(rf"([-+−]?[\d.,][\d.,{_SPACES}]*(?:[eE][-+]?\d+)?)\s*(.*)", text)
    return (match[1].strip(), match[2]) if match and not is_number(text) else (text, "")


def is_no_value(text: str) -> bool:
    return _NO_VALUE.fullmatch(text) is not None


def is_ambiguous(text: str) -> bool:
    """Whether the one mark in `text` could be either a decimal or a thousands mark."""
    return _AMBIGUOUS.fullmatch(_usual(text)) is not None


def decimal_marks(numbers: Iterable[str]) -> set[str]:
    """The marks that these numbers prove to be decimal marks."""
    marks = set()
    for text in numbers:
        found = re.findall("[.,]", _usual(text))
        if len(found) > 1 and len(set(found)) == 1:
            marks.add("." if found[0] == "," else ",")
        elif found and not is_ambiguous(text):
            marks.add(found[-1])
    return marks


def parse_number(text: str, decimal: Decimal) -> float | None:
    """The value of `text`, or None if it is no number. `either` takes both marks as decimal."""
    if not is_number(text):
        return None
    text = _usual(text)
    marks = re.findall("[.,]", text)
    if len(marks) > 1 or (marks and decimal not in (marks[0], "either") and is_ambiguous(text)):
        thousands = marks[0]
    else:
        thousands = ""
    plain = re.sub(f"[{_SPACES}{thousands}]", "", text).translate(_PLAIN)
    try:
        value = float(plain)
    except ValueError:
        return None
    return value if math.isfinite(value) else math.nan
