"""The specimen's sizes, where a file's header states them."""

import re

from stressblock.core.units import parse_unit, split_unit
from stressblock.records.numbers import is_ambiguous, parse_number
from stressblock.records.record import Record
from stressblock.records.vocabulary import meanings

_COLUMNS = {
    "gauge length": "gauge_length_mm",
    "diameter": "diameter_mm",
    "height": "height_mm",
    "width": "width_mm",
    "depth": "depth_mm",
    "mass": "mass_kg",
    "length": "length",
}
# Times the other sides. No prism is so long: a key was pressed twice.
_SLIP = 6


def header_sizes(record: Record) -> dict[str, float]:
    """By sheet column. A size without a unit is in the unit of the record's own lengths."""
    lengths = {c.unit for c in record.channels if parse_unit(c.unit, "length")}
    sizes: dict[str, float] = {}
    for key, text in record.header.items():
        name, unit_text = split_unit(key)
        # An operator who finds no field for a size types its name into another's.
        if typed := re.fullmatch(r"(\D+?) ?[:=] ?([\d.,]+ ?\S*)", text):
            name, text = typed.groups()
        words = meanings(name)
        column = next((column for word, column in _COLUMNS.items() if word in words), None)
        match = re.fullmatch(r"([\d.,]+)\s*(\S*)", text)
        if not column or not match or re.search(r"(?i)final|after|platen|grip", name):
            continue
        value, unit_text = parse_number(match[1], "either"), match[2] or unit_text
        if not value or (is_ambiguous(match[1]) and "," in match[1]):
            continue
        if column == "mass_kg":
            # No compression specimen weighs 200 kg, or under 200 g.
            unit = parse_unit(unit_text or ("g" if value > 200 else ""), "mass")
        else:
            unit = parse_unit(
                unit_text or (next(iter(lengths)) if len(lengths) == 1 else ""), "length"
            )
        if unit:
            sizes.setdefault(column, value * unit.factor)
    # A length is whichever side the header has not named otherwise.
    if length := sizes.pop("length", None):
        flat = "width_mm" in sizes and not sizes.keys() & {"depth_mm", "diameter_mm"}
        sizes.setdefault("depth_mm" if flat else "height_mm", length)
    sides = {name: sizes[name] for name in ("width_mm", "depth_mm", "height_mm") if name in sizes}
    for name, side in sides.items() if len(sides) == 3 else ():
        if side > _SLIP * max(other for key, other in sides.items() if key != name):
            del sizes[name]
    return sizes
