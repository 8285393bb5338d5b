"""A sheet's cells as values: numbers with units, words from a list, and dates."""

import datetime
import math
import re

from stressblock.blocks.codes import concrete_class
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import fold, squash
from stressblock.core.units import parse_unit
from stressblock.records.numbers import (
    decimal_marks,
    is_ambiguous,
    is_no_value,
    is_number,
    parse_number,
    split_number,
)
from stressblock.study.columns import Heading, unit_factor

_KINDS = {
    "cylinder": "cylinders cyl core cores zylinder bohrkern cylindre carotte cilindro "
    "testigo 圆柱 円柱",
    "cube": "cubes würfel cubo 立方体",
    "prism": "prisms prisma prisme 棱柱",
    "c-specimen": "c cspecimens cshaped cshapedspecimen",
    "beam": "beams balken poutre viga",
    "column": "columns stütze poteau pilar columna",
    "slab": "slabs compositeslab platte dalle losa",
}
_CHOICES = {
    "kind": _KINDS,
    "failure_mode": {
        "bond": "longitudinalshear shearbond",
        "bending": "flexure flexural",
        "vertical shear": "shear",
    },
    "mk_method": {"regression": "", "reduced_regression": "", "two_groups": ""},
}
# Without a unit these are left out, with a warning; any other column rejects its row.
_DISPENSABLE = ("mass", "density")
NO = {"no", "n", "false", "0", "nein", "non", "-", "–", "falsch"}
_KEPT = NO | {"ok", "okay", "n/a", "na", "n.a.", "none", "nil", "keep", "include", "included"}
_KEPT |= {"valid", "good", "sound", "pass", "—", "/", "✓", "нет", "nie", "não", "nao", "hayır"}
# Any of the first words makes a row a summary. The second could name a specimen, as in `Std 3`.
_SUMMARY = (
    "total sum mean average avg median stdev stddev dev deviation variation summe mittel "
    "mittelwert standardabweichung variationskoeffizient moyenne ecart promedio desviacion srednia "
    "characteristic ortalama среднее 평균 平均 平均值 合計 合计"
)
_PERHAPS_SUMMARY = "max min maximum minimum sd std cov cv range count mw media ave variance"
_ERROR = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|BEZUG!|WERT!|NV)")


def sheet_decimal(cells: list[str]) -> str | None:
    """The decimal mark that the sheet's numbers agree on, if they show one."""
    marks = decimal_marks(filter(is_number, (split_number(cell)[0] for cell in cells)))
    return marks.pop() if len(marks) == 1 else None


def is_summary(name: str, mix: str) -> bool:
    if name.strip() in ("x̄", "X̄", "σ", "Σ", "Ø", "ø", "⌀"):
        return True
    initials = re.fullmatch(r"(\w\. ?)+\w?\W*", name)
    words = set(re.findall(r"[^\W_]+", squash(name) if initials else fold(name)))
    rest = words - {*_PERHAPS_SUMMARY.split()}
    fillers = {"value", "of", "mix", "mpa", "psi", *re.findall(r"[^\W_]+", fold(mix))}
    return bool(words & {*_SUMMARY.split()}) or (rest != words and rest <= fillers)


def refuse_error_cell(name: str, text: str) -> None:
    if _ERROR.fullmatch(text):
        message = (
            f"`{name}` is the spreadsheet's error {text}. Mend its formula, or type the value."
        )
        raise InputError("value_invalid", message)


def parse_word(name: str, text: str) -> str | None:
    is_file = re.fullmatch(r"file(_\d)?", name) is not None
    if name in _CHOICES and text:
        for choice, others in _CHOICES[name].items():
            if squash(text) in map(squash, (choice, *others.split())):
                return choice
        raise InputError(
            "value_invalid", f"`{name}` is '{text}'. Use one of: {', '.join(_CHOICES[name])}."
        )
    if name == "concrete":
        return concrete_class(text) or None
    if (is_file or name in ("exclude", "record")) and fold(text) in (
        _KEPT if name == "exclude" else {"-", "–"}
    ):
        return None
    if name == "record":
        return re.sub(r"^(\d+)[.,]0+$", r"\1", text) or None
    return (text.replace("\\", "/") if is_file else text) or None


def parse_quantity(
    cell: object, text: str, heading: Heading, decimal: str | None
) -> tuple[float | None, list[Finding]]:
    """The cell in its column's unit. `decimal` is the mark that the rest of the sheet shows."""
    column, factor, notes = heading.column, heading.factor, list[Finding]()
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        value: float | None = float(cell)
    elif is_no_value(text) and not re.search(r"(?i)inf|err|#", text):
        return None, notes
    else:
        number, unit = split_number(text.lstrip("Øø⌀∅φΦϕ ") if "diameter" in column.stem else text)
        factor = unit_factor(column, unit) if unit else factor
        if is_ambiguous(number) and "," in number and decimal is None:
            raise InputError(
                "number_ambiguous",
                f"`{column.name}` is '{number}', which is ambiguous: its comma may be a "
                "decimal mark or "
                "a thousands mark. Write it without a thousands mark, or set `decimal` in "
                "series.yaml.",
            )
        value = parse_number(number, "," if decimal == "," else ".")
        if value is None or math.isnan(value) or (unit and factor is None):
            raise InputError(
                "value_invalid",
                f"`{column.name}` is '{text}', which is not a number in a fitting unit. "
                "Correct it.",
            )
        if is_ambiguous(number) and (decimal or ".") not in number:
            message = (
                f"`{column.name}` '{number}' was read as {value:g}: its mark as a thousands "
                f"mark, since '{decimal}' is the decimal mark here."
            )
            notes.append(finding("number_grouped", message))
    if factor is None:
        message = (
            f"The column `{column.stem}` has no unit. Add one to its heading, as in "
            f"`{column.name}`."
        )
        if column.stem not in _DISPENSABLE:
            raise InputError("value_invalid", message)
        return None, [*notes, finding("setting_unused", message)]
    # Twelve digits, so that 4 in and 101.6 mm are one number.
    return None if value is None else float(f"{value * factor:.12g}"), notes


def parse_placed(name: str, text: str, dimension: str, example: str) -> list[tuple[float, float]]:
    """`10 kN @ 1.2 m; 5 kN @ 2 m` as amounts of that dimension, each with its place in mm."""
    number, placed = r"(\d+(?:\.\d+|,\d\d?)?)", []
    for part in filter(None, map(str.strip, re.split(r"[;\n]", text))):
        match = re.fullmatch(rf"{number}\s*([^\s\d.,]\S*?)\s*(?:@|\bat\b)\s*{number}\s*(\D+)", part)
        amount = match and parse_unit(match[2], dimension)
        length = match and parse_unit(match[4], "length")
        if not (match and amount and length):
            message = f"`{name}` has '{part}'. Write each as `{example}`, with `;` between."
            raise InputError("value_invalid", message)
        size, place = (float(match[group].replace(",", ".")) for group in (1, 3))
        placed.append((size * amount.factor, place * length.factor))
    return placed


def parse_dates(texts: list[str]) -> list[str] | None:
    """ISO dates if every filled cell is a date; None if not. Raises ValueError if ambiguous."""
    filled = [text for text in texts if text]
    shape = (
        r"\d{1,4}([-./ ])\s?\d{1,2}\1\s?\d{2,4}\b.*|.*\d.*[^\W\d]{3}.*\d{2}.*|"
        r"[^\W\d]{3}.*\d.*\d{4}|\d{4}年.*|(19|20)\d{6}"
    )
    if not filled or not all(re.fullmatch(shape, text) for text in filled):
        return None
    from dateutil import parser

    def read(text: str, day_first: bool) -> datetime.date:
        text = re.sub("[年月]", "-", text).rstrip("日")
        year_first = re.match(r"\d{4}", text) is not None
        day_first = not year_first and (day_first or re.match(r"\d+\.", text) is not None)
        dates = {
            parser.parse(
                text, dayfirst=day_first, ignoretz=True, default=datetime.datetime(y, m, m)
            ).date()
            for y, m in ((2000, 1), (2004, 3))
        }
        (date,) = dates
        return date

    try:
        readings = [
            [read(text, first).isoformat() if text else "" for text in texts]
            for first in (True, False)
        ]
    except (ValueError, OverflowError):
        return None
    if readings[0] == readings[1]:
        return readings[0]
    pairs = [
        match.groups() for text in filled if (match := re.match(r"(\d\d?)[-/ ](\d\d?)[-/ ]", text))
    ]
    day_first, month_first = (any(int(pair[i]) > 12 for pair in pairs) for i in (0, 1))
    if day_first == month_first:
        raise ValueError(next(text for text, a, b in zip(texts, *readings, strict=True) if a != b))
    return readings[month_first]
