"""A record in outline, with its timeline, so that it can be drawn without its file."""

from dataclasses import dataclass, field

import numpy as np

from stressblock.core.numerics import Array, Indices, outline
from stressblock.timeline.channels import Uses
from stressblock.timeline.spans import Lines, Span, State
from stressblock.timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Trace:
    """Each line is two rows: the file's line, and the value. `gauges` are as logged, while on.

    `phases` has every channel's spans, and `sources` those that each result comes from. `path` is
    every reading of the loading as three rows: its line, its strain or deflection, and its stress
    or load. `chord` has the strains between which the modulus is taken.
    """

    load_unit: str
    loads: dict[str, Array]
    used: Array
    gauges: dict[str, Array] = field(default_factory=dict)
    phases: list[Span] = field(default_factory=list)
    sources: list[Span] = field(default_factory=list)
    path: Array | None = None
    chord: tuple[float, float] | None = None
    uses: Uses = field(default_factory=dict)


def by_line(values: Array, lines: Lines, rows: Indices | None = None) -> Array:
    """`values` belong to `rows` of `lines`. Gaps in `rows` stay gaps."""
    picks = outline(np.nan_to_num(values))
    if rows is None:
        return np.array([lines[picks], values[picks]])
    line = np.array([lines[rows[picks]], values[picks]])
    gaps = np.flatnonzero(np.diff(rows[picks]) > np.diff(picks)) + 1
    return np.insert(line, gaps, np.nan, axis=1)


def gauge_lines(timeline: Timeline) -> dict[str, Array]:
    """Each gauge while it follows the specimen, from its first such reading, mended."""
    drawn = {}
    for gauge in (gauge for role in timeline.gauges.values() for gauge in role.each):
        rows = np.flatnonzero(gauge.states == State.FOLLOWING)
        if rows.size:
            values = gauge.values[rows] - gauge.values[rows[0]]
            drawn[gauge.name] = by_line(values, timeline.channels.lines, rows)
    return drawn


def source_spans(result: str, channels: list[str], rows: Indices, lines: Lines) -> list[Span]:
    """`rows` as unbroken spans of the file's lines, for each channel."""
    gaps = np.flatnonzero(np.diff(rows) > 1)
    pairs = (
        zip(lines[rows[np.r_[0, gaps + 1]]], lines[rows[np.r_[gaps, -1]]], strict=True)
        if rows.size
        else ()
    )
    ends = [sorted(map(int, pair)) for pair in pairs]
    return [Span(channel, result, first, last) for channel in channels for first, last in ends]


def against(x: Array, y: Array) -> Array:
    picks = np.union1d(outline(np.nan_to_num(x), 150), outline(np.nan_to_num(y), 150))
    return np.array([x[picks], y[picks]])
