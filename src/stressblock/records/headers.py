"""Channel names, units and `key: value` entries from the lines above a block."""

import re
from dataclasses import dataclass

from stressblock.core.text import fold
from stressblock.core.units import parse_unit, split_unit
from stressblock.records.groups import with_groups_joined
from stressblock.records.numbers import is_number
from stressblock.records.row_runs import Block, Line
from stressblock.records.vocabulary import meanings


@dataclass(frozen=True)
class Header:
    """`names`, `units` and `titles` have one entry for each column, "" where there is none."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    titles: tuple[str, ...]
    line: int


def find_header(lines: list[Line], block: Block) -> Header | None:
    """The nearest convincing row of names; failing that, the nearest row that fits the block."""
    rows = with_groups_joined([_fitted(line, block) for line in lines], block.numeric, _is_units)
    chosen = _row_of_names(rows, block)
    if chosen is None:
        return None
    blank = ("",) * len(block.kinds)
    names = rows[chosen] or blank
    units = next((row for row in rows[chosen + 1 : chosen + 3] if row and _is_units(row)), blank)
    if units is blank and _is_units(names) and "t" not in names:
        names, units = blank, names
    if units is blank:
        above = (row for row in rows[:chosen] if row and fold(row[0]).strip(": ") in _UNIT_ROW)
        units = next((("", *row[1:]) for row in above), blank)
    titles = (rows[chosen - 1] if chosen else None) or blank
    return Header(names, tuple(unit.strip("()[] ") for unit in units), titles, lines[chosen].number)


def _row_of_names(rows: list[tuple[str, ...] | None], block: Block) -> int | None:
    chosen, convinced = None, False
    for i, row in reversed(list(enumerate(rows))):
        if row is None:
            continue
        filled = [cell for cell in row if cell]
        units_follow = i + 1 < len(rows) and _is_units(rows[i + 1])
        if all(map(is_number, filled)) and not units_follow:
            break
        if _is_units(row) and i and (above := rows[i - 1]) and _covers(above, block):
            continue
        if not _covers(row, block):
            continue
        if units_follow and (not convinced or all(row[column] for column in block.numeric)):
            return i
        plain = [cell for cell in filled if not re.search("[:=]", cell)]
        whole = chosen is None and all(row[column] for column in block.numeric)
        if whole and any(split_unit(c)[1] and meanings(c) & _CHANNEL_WORDS for c in plain):
            return i
        if not convinced and _is_convincing(filled, nearest=chosen is None):
            # A row of transducers' types passes for names, but has neither units nor a row of them.
            if any(split_unit(cell)[1] for cell in plain):
                return i
            chosen, convinced = i, True
        chosen = i if chosen is None else chosen
    return chosen


def _fitted(line: Line, block: Block) -> tuple[str, ...] | None:
    """The line's cells, one for each column; None if it is wider than the block."""
    width, cells = len(block.kinds), list(line.cells)
    if cells and cells[0].startswith(("#", "//")) and (len(cells[0]) > 1 or len(cells) > width):
        cells[0] = cells[0].lstrip("#/ ")
        cells = cells if cells[0] or len(cells) <= width else cells[1:]
    if len(cells) > width and line.text.replace('"', "").split() == " ".join(line.cells).split():
        cells = _rejoined(line.text.lstrip("#/ "), cells, width)
    # A comment column may have a heading and no cells.
    if any(cells[width + 1 :]) or (any(cells[width:]) and width < 2):
        return None
    return tuple((cells + [""] * width)[:width])


def _rejoined(text: str, words: list[str], width: int) -> list[str]:
    """Headings of several words, in a table whose columns are parted by spaces."""
    wide = re.split(r"\s{2,}|\t", text.strip())
    closed = re.findall(r"\S.*?[)\]](?=\s|$)", text)
    joined = re.split(r"\s+(?![(\[\s]|\d+(?:\s|$))", text.strip())
    return next((cells for cells in (wide, closed, joined) if len(cells) == width), words * 2)


def _covers(row: tuple[str, ...], block: Block) -> bool:
    named = sum(bool(row[i]) for i in block.numeric)
    return named >= 0.6 * len(block.numeric) and not row[block.numeric[0]].endswith(":")


def _is_units(row: tuple[str, ...] | None) -> bool:
    filled = [cell for cell in row or () if cell]
    units = [
        cell
        for cell in filled
        if not is_number(cell) and (parse_unit(cell) or re.fullmatch(r"[(\[].{0,12}[)\]]", cell))
    ]
    spelt_out = [cell for cell in filled if cell.casefold() == "strain" or split_unit(cell)[1]]
    named = [cell for cell in filled if cell not in units and meanings(cell) & _CHANNEL_WORDS]
    is_names = any(cell not in units for cell in spelt_out) or any(len(c) > 2 for c in named)
    return any(map(parse_unit, units)) and 2 * len(units) >= len(filled) and not is_names


_UNIT_ROW = ("unit", "units", "einheit", "unite", "unidad", "単位", "单位", "단위")
_CHANNEL_WORDS = {"time", "load", "stress", "strain", "travel", "machine", "gauge", "deformation"}


def _is_convincing(cells: list[str], nearest: bool) -> bool:
    # Loggers describe each channel in rows such as "Sensor: ..." between names and data.
    alike = len({cell.split()[0] for cell in cells}) == 1 or all(":" in cell for cell in cells)
    known = sum(bool(split_unit(cell)[1] or meanings(cell) & _CHANNEL_WORDS) for cell in cells)
    return 2 * known >= len(cells) and (nearest or not alike) and not all(":" in c for c in cells)


def header_entries(lines: list[Line]) -> dict[str, str]:
    """Entries such as `Diameter: 100 mm`, whether in one cell or across a row."""
    entries = {}
    for line in lines:
        cells = [cell for cell in line.cells if cell]
        if cells and (len(cells) == 1 or re.search(r"[:=]\s*\S", cells[0])):
            whole = cells[0] if len(cells) == 1 else line.text.strip('" \t;,')
            pair = re.fullmatch(r"[#\s]*(.{1,80}?)\s*[:=：]\s*([^:=]+)", whole)
            if pair and (len(cells) == 1 or is_number(pair[2].split()[0])):
                entries[pair[1]] = pair[2].strip()
                continue
        if len(cells) in (2, 3) and not is_number(cells[0]):
            entries[cells[0].strip(" :：=#")] = " ".join(cells[1:])
    return entries
