"""Every line of a file is a reading, part of a header, empty, or left out with a finding."""

import numpy as np
from numpy.typing import NDArray

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import InputError, finding
from stressblock.core.text import listed
from stressblock.records.record import Record
from stressblock.records.row_runs import Block, BlockBuilder

Lines = NDArray[np.int64]
# More rows like the readings than this are no summary, and may be part of the test.
_MOST_SUMMARY_ROWS = 20


def check_count(seen: int, lines: int) -> None:
    if seen != lines:
        message = (
            f"The file has {lines} lines, but {seen} were read. Look for stray quotes or line "
            "ends, or export it again."
        )
        raise InputError("file_unreadable", message)


def account_for_lines(
    builder: BlockBuilder, records: list[Record], headed: list[Block], main: Block
) -> None:
    """Gives each record a finding for the lines that were left out up to the next one's start.

    `headed` are the blocks of readings that have a header of their own above them.
    """
    if not records:
        return
    last = max([*builder.text_lines[-1:], *(int(b.lines[-1]) for b in builder.blocks[-1:])])
    left, read, alike = np.zeros((3, last + 1), bool)
    left[builder.text_lines] = True
    for block in builder.blocks:
        left[_index(block.lines)] = True
        alike[_index(block.lines)] = len(block.numeric) >= max(len(main.numeric) - 1, 2)
    for record in records:
        read[_index(record.lines)] = True
    left &= ~read
    for first in {int(records[0].lines[0]), *(int(block.lines[0]) for block in headed)}:
        # A header reaches up to the readings before it, but holds no long table.
        start = first - int(np.argmax(np.r_[read[:first][::-1][:10_000], True]))
        if np.count_nonzero(alike[start:first]) <= _MOST_SUMMARY_ROWS:
            left[start:first] = False
    skipped = np.flatnonzero(left)
    starts = sorted({int(record.lines[0]) for record in records})
    ends = dict(zip(starts, [*starts[1:], last + 1], strict=True))
    for record in records:
        first = int(record.lines[0])
        own = skipped[(skipped >= first * (first != starts[0])) & (skipped < ends[first])]
        if own.size:
            count = np.count_nonzero(alike[own])
            many = count > _MOST_SUMMARY_ROWS and len(starts) == len(records)
            message = f"Lines that are no readings were left out: {_ranges(own)}."
            if many:
                message = (
                    f"{count} rows of numbers do not fit the table of readings, and were left "
                    f"out: {_ranges(own)}. If they are part of the test, export it again."
                )
            severity: Severity = "warning" if many else "info"
            record.findings.append(finding("rows_skipped", message, line=own[0], severity=severity))


def _index(lines: Lines) -> slice | Lines:
    unbroken = lines.size and lines[-1] - lines[0] + 1 == lines.size
    return slice(lines[0], lines[-1] + 1) if unbroken else lines


def _ranges(lines: Lines) -> str:
    gaps = np.flatnonzero(np.diff(lines) > 1)
    pairs = zip(lines[np.r_[0, gaps + 1]], lines[np.r_[gaps, -1]], strict=True)
    return listed([f"{first}" if first == last else f"{first} to {last}" for first, last in pairs])
