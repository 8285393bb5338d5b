"""Rows gathered into blocks of readings, with the lines of text between them."""

from array import array
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from stressblock.core.numerics import Array
from stressblock.records import limits
from stressblock.records.cells import (
    BLANK,
    CLOCK,
    LABEL,
    NUMBER,
    as_text,
    cell_unit,
    classify,
    is_date,
)
from stressblock.records.numbers import Decimal

# More lines than this above a table are no header of it.
HEADER_LINES = 400


@dataclass
class Line:
    number: int
    cells: list[str]
    text: str = ""


@dataclass
class Block:
    """Consecutive rows of one shape. A label is stored as its index in `labels`."""

    kinds: list[str]
    above: list[Line]
    head: list[Line] = field(default_factory=list)
    rows: int = 0
    labels: dict[str, int] = field(default_factory=dict)
    cell_units: dict[int, str] = field(default_factory=dict)
    unreadable: list[int] = field(default_factory=list)
    cut_short: int | None = None
    last_width: int = 0
    _parts: list[tuple[NDArray[np.int64], Array]] = field(default_factory=list)
    _lines: "array[int]" = field(default_factory=lambda: array("q"))
    _values: "array[float]" = field(default_factory=lambda: array("d"))

    @property
    def numeric(self) -> list[int]:
        return [i for i, kind in enumerate(self.kinds) if kind not in (LABEL, BLANK)]

    def label_index(self, label: str) -> int:
        return self.labels.setdefault(label, len(self.labels))

    def append(self, line: int, values: list[float]) -> None:
        self._lines.append(line)
        self._values.extend(values)
        self.rows += 1

    def extend(self, first_line: int, columns: Array) -> None:
        self._flush()
        count = columns.shape[1]
        self._parts.append((np.arange(first_line, first_line + count), columns))
        self.rows += count

    def table(self) -> tuple[NDArray[np.int64], Array]:
        """The line numbers, and the values with one row for each column of the file."""
        self._flush()
        if len(self._parts) > 1:
            numbers, values = zip(*self._parts, strict=True)
            self._parts = [(np.concatenate(numbers), np.concatenate(values, axis=1))]
        lines, columns = self._parts[0]
        return (lines[:-1], columns[:, :-1]) if self.cut_short else (lines, columns)

    @property
    def lines(self) -> NDArray[np.int64]:
        """Also the last, if that is cut short."""
        self.table()
        return self._parts[0][0]

    def _flush(self) -> None:
        if self._lines:
            columns = np.array(self._values).reshape(-1, len(self.kinds)).T
            self._parts.append((np.array(self._lines), columns))
            self._lines, self._values = array("q"), array("d")


class BlockBuilder:
    """Takes rows one by one. `open` is the block that the next row may continue."""

    def __init__(self, decimal: Decimal, skip_blank_lines: bool = False) -> None:
        self.blocks: list[Block] = []
        self.open: Block | None = None
        self.text_lines: list[int] = []
        self.blank_lines = 0
        self._decimal = decimal
        self._skip_blank_lines = skip_blank_lines
        self._above: deque[Line] = deque(maxlen=HEADER_LINES)
        self._lone_rows: set[tuple[str, ...]] = set()

    def add(self, number: int, cells: Sequence[object], text: str = "") -> None:
        limits.require(len(cells), limits.COLUMNS, "columns")
        parsed = [classify(cell, self._decimal) for cell in cells]
        if self.open and CLOCK in self.open.kinds:
            for i, kind in enumerate(self.open.kinds[: len(cells)]):
                if kind == CLOCK and parsed[i][0] == LABEL and is_date(cells[i]):
                    parsed[i] = CLOCK, 0.0
        kinds = [kind for kind, _ in parsed]
        if NUMBER not in kinds:
            words = [as_text(cell) for cell in cells]
            if any(words) or not self._skip_blank_lines:
                self.open = None
            if any(words):
                self.text_lines.append(number)
            else:
                self.blank_lines += 1
            if any(words) and (set(kinds) != {BLANK} or not self.blocks):
                self._above.append(Line(number, words, text))
            return
        block = self.open
        if block is None or not self._continues(block, kinds, cells):
            if block and block.rows == 1:
                self._lone_rows.add(tuple(block.head[0].cells))
            block = self.open = Block(kinds, list(self._above), last_width=len(kinds))
            self.blocks.append(block)
            self._above.clear()
        self._store(block, Line(number, [], text), cells, parsed)

    @property
    def lines_seen(self) -> int:
        return sum(block.rows for block in self.blocks) + len(self.text_lines) + self.blank_lines

    def _continues(self, block: Block, kinds: list[str], cells: Sequence[object]) -> bool:
        width, settled = len(block.kinds), block.rows >= 3
        if NUMBER in kinds[width:] or (len(kinds) < width - 1 and not settled):
            return False
        pairs = list(zip(block.kinds, kinds, strict=False))
        # A number in a column of remarks does not make the row before a header.
        in_remarks = (
            pairs.count((LABEL, NUMBER)) == 1 < len(block.numeric) and block.kinds[0] != LABEL
        )
        if not settled and (LABEL, NUMBER) in pairs and not in_remarks:
            return False
        strays = [i for i, pair in enumerate(pairs) if pair[1] == LABEL and i in block.numeric]
        if not strays:
            return True
        # "Max" in the first column opens a trailer, and a header may have numbers for names.
        first = next(i for i, kind in enumerate(kinds) if kind != BLANK)
        repeated = tuple(map(as_text, cells)) in self._lone_rows
        few = 2 * len(strays) <= len(block.numeric)
        return few and not repeated and first not in strays and block.rows >= 2

    def _store(
        self, block: Block, line: Line, cells: Sequence[object], parsed: list[tuple[str, float]]
    ) -> None:
        width = len(block.kinds)
        values = [value for _, value in parsed[:width]] + [np.nan] * (width - len(parsed))
        for i, (kind, _) in enumerate(parsed[:width]):
            if block.kinds[i] == BLANK:
                block.kinds[i] = kind
            if block.kinds[i] == LABEL and kind != BLANK:
                values[i] = block.label_index(as_text(cells[i]))
            elif kind == LABEL:
                block.unreadable.append(line.number)
            elif (
                kind == NUMBER
                and _ends_in_word(cells[i])
                and (unit := cell_unit(cells[i]))
                and block.cell_units.setdefault(i, unit) != unit
            ):
                values[i] = np.nan
                block.unreadable.append(line.number)
        short = len(parsed) <= max(block.numeric, default=0) < block.last_width
        block.cut_short = line.number if short and block.rows else None
        block.last_width = len(parsed)
        if block.rows < 60:
            line.cells = [as_text(cell) for cell in cells]
            block.head.append(line)
        block.append(line.number, values)


def _ends_in_word(cell: object) -> bool:
    return isinstance(cell, str) and not cell[-1:].isdigit()
