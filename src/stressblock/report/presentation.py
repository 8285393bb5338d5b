"""A stored table as people read it: headings with units, converted values, sensible digits."""

import re
import statistics
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from stressblock.report.display import decimals, shown_unit

Rows = list[dict[str, Any]]

_UNIT_SUFFIX = re.compile(r"_(mpa_per_s|mpa|kn|knm|mm|kg_m3|kpa|psi|percent|days)$")
# Tables whose rows have different units: the column that tells which, and the columns it concerns.
_BY_ROW = {
    "mixes": ("quantity", ("mean", "sd")),
    "fit_parameters": ("parameter", ("value", "stderr")),
    "mix_fit_parameters": ("parameter", ("value", "stderr")),
    "slab_checks": ("unit", ("demand", "capacity")),
}
_MIXED_SIZES = {
    "polynomials",
    "polynomial_values",
    "uncertainty_budget",
    "design_formulas",
    "relations",
    *_BY_ROW,
}


@dataclass(frozen=True)
class Column:
    """`places` is None where each value needs its own digits."""

    name: str
    heading: str
    meaning: str
    numeric: bool
    places: int | None


@dataclass(frozen=True)
class Presented:
    meaning: str
    columns: dict[str, Column]
    rows: Rows


def present(table: pa.Table, system: str) -> Presented:
    name, rows = table.schema.metadata[b"table"].decode(), table.to_pylist()
    columns = {}
    for field in table.schema:
        stored = field.metadata[b"unit"].decode()
        is_modulus = system == "us" and "modulus" in field.name and stored == "MPa"
        unit, factor = shown_unit("modulus" if is_modulus else stored, system)
        for row in rows if factor != 1 else ():
            row[field.name] = row[field.name] and row[field.name] * factor
        title = (_UNIT_SUFFIX.sub("", field.name) if stored else field.name).replace("_", " ")
        places: int | None = 0
        if pa.types.is_floating(field.type):
            sizes = [abs(row[field.name]) for row in rows[:2000] if row[field.name]]
            rough = re.search(r"_(se|ci95|se_mm|change)$|^cov$|^share$", field.name)
            size = statistics.median(sizes) if sizes else 0.0
            places = decimals(size, 2 if rough else 3 if size < 10 and stored != "strain" else 4)
            places = None if name in _MIXED_SIZES else min(max(places, 3 * (not stored)), 7)
            places = 0 if stored == "d" and all(size % 1 == 0 for size in sizes) else places
            places = 5 if re.fullmatch(r"v(_\w+)?", field.name) else places
        numeric = pa.types.is_floating(field.type) or pa.types.is_integer(field.type)
        heading = f"{title} ({unit})" if unit else title
        columns[field.name] = Column(
            field.name, heading, field.metadata[b"description"].decode(), numeric, places
        )
    if name in _BY_ROW:
        _convert_by_row(rows, *_BY_ROW[name], system)
    return Presented(table.schema.metadata[b"description"].decode(), columns, rows)


def _convert_by_row(rows: Rows, key: str, names: tuple[str, ...], system: str) -> None:
    for row in rows:
        is_stress = row[key].endswith("_mpa")
        unit, factor = shown_unit("MPa" if is_stress else row[key] if key == "unit" else "", system)
        row[key] = (
            f"{row[key].removesuffix('_mpa')} ({unit})"
            if is_stress
            else unit
            if key == "unit"
            else row[key]
        )
        row |= {name: row[name] and row[name] * factor for name in names}


def where(rows: Rows, **wanted: object) -> Rows:
    return [row for row in rows if all(row.get(name) == value for name, value in wanted.items())]
