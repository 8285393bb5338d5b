"""Blocks as records: which are readings, which belong together, and which specimen is which."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array
from stressblock.core.text import counted, fold
from stressblock.core.units import split_unit, with_factor_of
from stressblock.records.accounting import account_for_lines
from stressblock.records.cells import BLANK, CLOCK, LABEL
from stressblock.records.clocks import clock_channel, serial_channel
from stressblock.records.extremes import add_extremes, add_stated_peak, without_extreme_rows
from stressblock.records.groups import numbered_group, with_shared_units
from stressblock.records.headers import Header, find_header, header_entries
from stressblock.records.record import Channel, Record
from stressblock.records.roles import guess_role
from stressblock.records.row_runs import HEADER_LINES, Block, BlockBuilder, Line
from stressblock.records.summary_rows import without_summary_rows
from stressblock.records.vocabulary import meanings

# A table with other columns and fewer rows than this is a summary, not a specimen.
_LEAST_ROWS = 10
# A greatest and a least value, each perhaps with the row in which it came.
_SUMMARY_ROWS = 4
# Instruments write 9.9E+37 for an overload.
_OVERLOAD = 1e30


@dataclass
class _Table:
    header: Header | None
    blocks: list[Block]
    entries: dict[str, str]
    title: str


def build_records(builder: BlockBuilder, side_by_side: bool = True) -> list[Record]:
    blocks = builder.blocks
    candidates = [block for block in blocks if _may_be_readings(block)]
    if not candidates:
        return []
    main = max(candidates, key=lambda block: block.rows * len(block.numeric))
    main_header = find_header(_lines_above(blocks, main), main)
    if not _holds_readings(main, main_header):
        return []
    tables: list[_Table] = []
    above: list[Line] = []
    headed: list[Block] = []
    summaries: list[tuple[Header, Block]] = []
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        above = above[-HEADER_LINES:] + block.above
        last = tables[-1] if tables else None
        header = find_header(above, block) if _may_be_readings(block) else None
        has_own_header = header is not None
        if header is None and last and _same_shape(block, last.blocks[0]):
            header = last.header
        text = [line for line in above if not header or line.number < header.line]
        like_main = _same_shape(block, main) and _same_names(header, main_header)
        long = _may_be_readings(block) and block.rows >= _LEAST_ROWS
        if last and _continues(last, block, header, text, following):
            last.blocks.append(block)
        elif (
            block is main
            or (long and (like_main or (header and block.rows >= main.rows / 20)))
            or (like_main and block.rows >= 3 and (header or not tables))
            or (like_main and following is main and not main.above and header)
        ):
            tables.append(_Table(header, [block], header_entries(text), _title(text)))
        else:
            above += block.head
            if header and block.rows <= _SUMMARY_ROWS:
                summaries.append((header, block))
            continue
        headed += [block] * has_own_header
        above = []
    titles = [table.title for table in tables]
    records = [
        without_summary_rows(without_extreme_rows(record))
        for table in tables
        for record in _split(table, side_by_side, len(set(titles)) == len(titles) > 1)
    ]
    # With several specimens in a file, it is not certain whose a summary is.
    for record in records if len(records) == 1 else ():
        add_stated_peak(record)
        for header, block in summaries:
            add_extremes(record, header.names, header.units, block.table()[1])
    account_for_lines(builder, records, headed, main)
    return records


def _holds_readings(main: Block, header: Header | None) -> bool:
    """A header file numbers its entries, which is no channel; and a stray row or two is no test."""
    named = header is not None and any(
        header.units[i] or split_unit(header.names[i])[1] or meanings(header.names[i])
        for i in main.numeric
    )
    numbered_text = len(main.numeric) == 1 and LABEL in main.kinds
    return named or not (numbered_text or main.rows < 3)


def _title(text: list[Line]) -> str:
    alone = [line.cells[0] for line in text if line.cells[0] and not any(line.cells[1:])]
    return next((title for title in reversed(alone) if ":" not in title), "")


def _may_be_readings(block: Block) -> bool:
    """A label and one number is an entry of a header, unless there are very many."""
    first = next(kind for kind in block.kinds if kind != BLANK)
    return bool(block.numeric) and (first != LABEL or len(block.numeric) > 1 or block.rows > 60)


def _lines_above(blocks: list[Block], main: Block) -> list[Line]:
    """The lines above the largest block, back to the header that it may share with others."""
    lines: list[Line] = []
    below = main
    for block in reversed(blocks[: next(i for i, b in enumerate(blocks) if b is main) + 1]):
        # One row of numbers is names if units follow it, and else a reading before a gap.
        readings = block is main or (
            _same_shape(block, main) and (block.rows > 1 or not below.above)
        )
        below = block
        lines = block.above + ([] if readings else block.head) + lines
        if len(lines) > HEADER_LINES or (readings and find_header(lines, main)):
            break
    return lines


def _same_shape(a: Block, b: Block) -> bool:
    pairs = zip(a.kinds, b.kinds, strict=False)
    return len(a.kinds) == len(b.kinds) and all(x == y or BLANK in (x, y) for x, y in pairs)


def _same_names(a: Header | None, b: Header | None) -> bool:
    return (a.names, a.units) == (b.names, b.units) if a and b else a is b


def _specimen_name(entries: dict[str, str], text: list[Line] | None = None) -> str:
    named = [value for key, value in entries.items() if meanings(key) == {"specimen"}]
    titles = [" ".join(filter(None, line.cells)) for line in text or []]
    return next(iter(named + [title for title in titles if "specimen" in meanings(title)]), "")


def _continues(
    table: _Table, block: Block, header: Header | None, text: list[Line], following: Block | None
) -> bool:
    """Whether `block` goes on where the table stopped, as after a repeated header."""
    previous = table.blocks[-1]
    if not (_same_shape(block, previous) and _same_names(header, table.header)):
        return False
    name = _specimen_name(header_entries(text), text)
    if name and name != _specimen_name(table.entries):
        return False
    before, after = previous.table()[1], block.table()[1]
    clocks = [
        i
        for i in block.numeric
        if block.kinds[i] == CLOCK or (header and meanings(header.names[i]) & {"time", "index"})
    ]
    # A lone row between a gap and the next header is that specimen's results.
    lone = block.rows <= 2 and not block.above and bool(following and following.above)
    steps = [(before[i, -1] - before[i, 0], after[i, 0] - before[i, -1]) for i in clocks]
    steps = [(span, step) for span, step in steps if span]
    if steps:
        usual = [abs(span) / (before.shape[1] - 1) for span, _ in steps]
        return any(
            span * step >= 0 and (not lone or abs(step) <= 20 * typical)
            for (span, step), typical in zip(steps, usual, strict=True)
        )
    if previous.rows < _LEAST_ROWS or (block.rows < _LEAST_ROWS and not lone and not text):
        return not text
    known = before[previous.numeric]
    spans = np.nan_to_num(np.fmax.reduce(known, axis=1) - np.fmin.reduce(known, axis=1))
    jumps = np.nan_to_num(np.abs(after[previous.numeric, 0] - known[:, -1]))
    back_at_start = np.nan_to_num(np.abs(after[previous.numeric, 0] - known[:, 0])) <= 0.1 * spans
    if back_at_start[spans > 0].all():
        return False
    return bool(np.median(jumps - 0.3 * spans) <= 0)


def _split(table: _Table, side_by_side: bool, titled: bool) -> list[Record]:
    """One record for each specimen in the table, whether named in a column or side by side."""
    parts = [block.table() for block in table.blocks]
    lines = np.concatenate([part[0] for part in parts])
    columns = parts[0][1] if len(parts) == 1 else np.hstack([part[1] for part in parts])
    width = len(columns)
    header = table.header or Header(("",) * width, ("",) * width, ("",) * width, 0)
    if names := numbered_group(header.names, columns):
        header, lines, columns = replace(header, names=names), lines[1:], columns[:, 1:]
    kinds = [max(block.kinds[i] for block in table.blocks) for i in range(width)]
    channels = [
        _channel(header, i, columns[i], kinds[i], table.blocks[0].cell_units.get(i, ""))
        for i in range(width)
        if kinds[i] not in (LABEL, BLANK) and lines.size
    ]
    channels = with_shared_units(channels) if any(header.units) else channels
    notes = _notes(table.blocks)
    name = _specimen_name(table.entries) or table.title * titled
    groups = _side_by_side(channels, header) if side_by_side else [channels]
    records = []
    for group in groups:
        title = next(
            (header.titles[c.column - 1] for c in group if header.titles[c.column - 1]), ""
        )
        for label, rows in _stacked(table, header, columns, kinds):
            own = label or (title if len(groups) > 1 else name)
            records.append(_record(group, lines, rows, own, table.entries))
            records[-1].findings += notes
    return [record for record in records if record.rows and record.channels]


def _channel(header: Header, index: int, values: Array, kind: str, cell_unit: str) -> Channel:
    heading = header.names[index]
    name, unit = split_unit(heading)
    if header.units[index] and not (unit and header.units[index] == "-"):
        bracketed = heading.endswith((")", "]"))
        name, unit = name if bracketed else heading, header.units[index]
    name, unit = with_factor_of(name, cell_unit or unit)
    if kind == CLOCK:
        return clock_channel(name, values, index + 1, heading)
    name = name or f"column {index + 1}"
    if max(np.fmax.reduce(values), -np.fmin.reduce(values)) > _OVERLOAD:
        values = np.where(np.abs(values) > _OVERLOAD, np.nan, values)
    channel = Channel(name, unit, values, index + 1, heading, guess_role(name, unit))
    return serial_channel(channel) or channel


def _notes(blocks: list[Block]) -> list[Finding]:
    notes = []
    if unreadable := [line for block in blocks for line in block.unreadable]:
        message = (
            f"{counted(len(unreadable), 'cell')} with text in place of a number counted as empty."
        )
        notes.append(finding("rows_skipped", message, line=unreadable[0]))
    return notes


def _stacked(
    table: _Table, header: Header, columns: Array, kinds: list[str]
) -> list[tuple[str, slice]]:
    """Row ranges by a column that names the specimen, or all rows if there is none."""
    for i, name in enumerate(header.names):
        if meanings(name) - {"index"} != {"specimen"} or np.isnan(columns[i]).any():
            continue
        values, names = columns[i], dict[str, int]()
        if kinds[i] == LABEL:
            recoded = []
            for block in table.blocks:
                codes = np.array([names.setdefault(label, len(names)) for label in block.labels])
                recoded.append(codes[block.table()[1][i].astype(int)])
            values = np.concatenate(recoded)
        edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), values.size]
        if np.diff(edges).min() >= 3 and len(edges) - 1 == np.unique(values).size:
            labels = list(names)
            return [
                (labels[int(values[a])] if labels else f"{values[a]:g}", slice(a, b))
                for a, b in pairwise(edges)
            ]
    return [("", slice(None))]


def _side_by_side(channels: list[Channel], header: Header) -> list[list[Channel]]:
    """Groups of columns that repeat, each with a load or stress; a first one may be shared."""
    keys = [(c.role or re.sub(r"[\d\W_]+", "", fold(c.name)), c.unit) for c in channels]
    for shared in (0, 1):
        rest, count = keys[shared:], len(keys) - shared
        for size in range(2, count // 2 + 1):
            if count % size or rest != rest[:size] * (count // size):
                continue
            groups = [channels[i : i + size] for i in range(shared, len(keys), size)]
            gaps = all(b[0].column > a[-1].column + 1 for a, b in pairwise(groups))
            loaded = any(c.role in ("load", "stress") for c in groups[0])
            same = [c.heading for c in groups[0]] == [c.heading for c in groups[1]]
            if len(set(rest[:size])) > 1 and (loaded or same):
                return [channels[:shared] + group for group in groups]
            if gaps and not shared and not any(header.names):
                return groups
    return [channels]


def _record(
    channels: list[Channel],
    lines: NDArray[np.int64],
    rows: slice,
    name: str,
    entries: dict[str, str],
) -> Record:
    own = [channel for channel in channels if channel.role != "time"] or channels
    filled = np.zeros(lines[rows].size, bool)
    for channel in own:
        filled |= ~np.isnan(channel.values[rows])
    keep = slice(None) if filled.all() else filled
    kept = [replace(channel, values=channel.values[rows][keep]) for channel in channels]
    return Record(kept, lines[rows][keep], name, header=entries)
