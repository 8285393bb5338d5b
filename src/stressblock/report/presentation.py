"""A stored table as people read it: labels with units, converted values, sensible digits."""

import json
import re
import statistics
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from stressblock.report.display import decimals, formatted, shown_unit, unit_key, with_unit
from stressblock.report.words import VERBATIM, Piece, prose, symbols

Row = dict[str, Any]
Rows = list[Row]

DASH = "–"
# Tables whose rows have different units: the column that tells which, and the columns it concerns.
BY_ROW = {
    "mixes": ("quantity", ("mean", "sd")),
    "fit_parameters": ("parameter", ("value", "stderr")),
    "mix_fit_parameters": ("parameter", ("value", "stderr")),
    "slab_checks": ("unit", ("demand", "capacity")),
}
# In these, the values of one column are of many sizes, so each has its own digits.
MIXED_SIZES = {
    "polynomials",
    "polynomial_values",
    "uncertainty_budget",
    "design_formulas",
    "laboratory_checks",
    "series_influence",
    "relations",
    *BY_ROW,
}
# So many rows show the size of a column's values.
SAMPLED_ROWS = 2000
_AS_PERCENT = re.compile(r"cov(_specified)?( .*)?|share(_unconservative)?")
_ERRORS = re.compile(r".*_(se|ci95|se_mm|change)|se|stderr|sd")


@dataclass(frozen=True)
class Column:
    """`places` is None where each value needs its own digits. `words` stand for its values.

    One that is `as_typed` is a sheet's own, whose heading and cells are not converted.
    """

    name: str
    label: str
    unit: str = ""
    numeric: bool = False
    places: int | None = 0
    meaning: str = ""
    words: dict[str, str] = field(default_factory=dict)
    prose: bool = False
    as_typed: bool = False

    @property
    def heading(self) -> list[Piece]:
        if self.as_typed:
            return [Piece("code", self.name)]
        return symbols(with_unit(self.label, self.unit))


@dataclass(frozen=True)
class Presented:
    """`rows` keep their stored text, so that they can be chosen by it."""

    columns: dict[str, Column]
    rows: Rows
    system: str

    def cell(self, row: Row, name: str) -> list[Piece]:
        column, value = self.columns[name], row[name]
        if isinstance(value, bool):
            return [Piece("text", "yes" if value else "no")]
        if isinstance(value, float):
            digits = 2 if _ERRORS.fullmatch(name) else 4 if name[-1].isdigit() else 3
            places = decimals(value, digits) if column.places is None else column.places
            return [Piece("text", formatted(value, places))]
        if not isinstance(value, str):
            return [Piece("text", DASH if value is None else str(value))]
        if column.as_typed:
            return [Piece("code", value)]
        if column.prose:
            return prose(value, self.system, name == "message" and row["code"] in VERBATIM)
        if all(part in column.words for part in value.split(", ")):
            words = ", ".join(column.words[part] for part in value.split(", "))
            return symbols(with_unit(words, row.get(f"{name} unit", "")))
        return [Piece("text", value)]


def present(table: pa.Table, system: str) -> Presented:
    name, rows = table.schema.metadata[b"table"].decode(), table.to_pylist()
    columns = {}
    for stored in table.schema:
        about = {key.decode(): text.decode() for key, text in stored.metadata.items()}
        unit, factor = shown_unit(unit_key(stored.name, about["unit"]), system)
        unit, factor = ("%", 100) if _AS_PERCENT.fullmatch(stored.name) else (unit, factor)
        for row in rows if factor != 1 else ():
            row[stored.name] = row[stored.name] and row[stored.name] * factor
        places: int | None = 0
        if pa.types.is_floating(stored.type):
            sizes = [abs(row[stored.name]) for row in rows[:SAMPLED_ROWS] if row[stored.name]]
            places = usual_places(stored.name, about["unit"], unit, sizes)
            places = (
                None if name in MIXED_SIZES and unit != "%" and about["unit"] != "d" else places
            )
        columns[stored.name] = Column(
            stored.name,
            about.get("label", stored.name),
            unit,
            pa.types.is_floating(stored.type) or pa.types.is_integer(stored.type),
            places,
            about["description"],
            json.loads(about.get("words", "{}")),
            "prose" in about,
            "label" not in about,
        )
    if name in BY_ROW:
        _convert_by_row(rows, *BY_ROW[name], system)
    return Presented(columns, rows, system)


def usual_places(name: str, stored: str, unit: str, sizes: list[float]) -> int:
    size = statistics.median(sizes) if sizes else 0.0
    if name == "preload_cycles" or (stored == "d" and all(size % 1 == 0 for size in sizes)):
        return 0
    if re.fullmatch(r"v(_\w+)?", name):
        return 5
    if stored == "strain":
        return min(max(5, decimals(size, 2)), 6)
    if not unit:
        return 1 if "aicc" in name else min(max(3, decimals(size, 2)), 5)
    if _ERRORS.fullmatch(name) or unit == "%":
        return min(max(decimals(size, 2), int(unit == "%")), 4)
    # Strengths, loads and sizes are read to a tenth, however large.
    tenths = unit in ("MPa", "kN", "kNm", "mm", "kip") and size < 1e3
    return min(max(decimals(size, 3), int(tenths)), 4)


def _convert_by_row(rows: Rows, key: str, names: tuple[str, ...], system: str) -> None:
    for row in rows:
        stored = unit_key(row[key], "MPa") if row[key].endswith("_mpa") else ""
        unit, factor = shown_unit(row[key] if key == "unit" else stored, system)
        row[key if key == "unit" else f"{key} unit"] = unit
        row |= {name: row[name] and row[name] * factor for name in names}


def where(rows: Rows, **wanted: object) -> Rows:
    return [row for row in rows if all(row.get(name) == value for name, value in wanted.items())]


def problems(findings: Rows) -> Rows:
    """What needs attention: errors, then the warnings that nobody has accepted."""
    return where(findings, severity="error") + where(findings, severity="warning", accepted=False)
