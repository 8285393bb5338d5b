"""Sums, means and hand calculations that a spreadsheet has under its readings, without a label."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from stressblock.core.numerics import Array
from stressblock.records.record import LOADS, Channel, Record

# A summary has at most this many rows, and stands under at least as many readings.
_MOST_ROWS = 8
# Share within which a cell is a column's statistic, as printed to four digits.
_PRINTED = 1e-3
# Times the greatest load. A last reading that lacks its gauges is no further above the others.
_OUT_OF_REACH = 1.3
# Share of the greatest load. A last row below it is the wreck, whatever else it lacks.
_WRECK = 0.15
_ANY = (np.nansum, np.nanmean, np.nanmax, np.nanmin, np.nanmedian, len, partial(np.nanstd, ddof=1))


def without_summary_rows(record: Record) -> Record:
    """The load's own maximum among them is kept as its extreme."""
    loads = [c for c in record.channels if c.role in LOADS]
    for count in range(min(_MOST_ROWS, record.rows - _MOST_ROWS), 0, -1):
        first = record.rows - count
        if _starts_a_summary(record.channels, loads, first):
            channels = [_cut(channel, first, channel in loads) for channel in record.channels]
            return replace(record, channels=channels, lines=record.lines[:first])
    return record


def _cut(channel: Channel, first: int, is_load: bool) -> Channel:
    own, rest = channel.values[:first], channel.values[first:]
    top = _size(own) if is_load else np.inf
    stated = rest[(np.abs(rest) >= top) & (np.abs(rest) < _OUT_OF_REACH * top)]
    return replace(channel, values=own, extremes=(*channel.extremes, *stated[:1].tolist()))


def _size(values: Array) -> float:
    return float(np.fmax(np.fmax.reduce(values), -np.fmin.reduce(values)))


def _starts_a_summary(channels: list[Channel], loads: list[Channel], first: int) -> bool:
    recent = slice(first - _MOST_ROWS, first)
    gone = [
        c
        for c in channels
        if np.isnan(c.values[first:]).all() and not np.isnan(c.values[recent]).any()
    ]
    times = [c for c in channels if c.role == "time"]
    if times and all(c in gone for c in times):
        wreck = [abs(c.values[-1]) < _WRECK * _size(c.values[:first]) for c in loads]
        return not (first == times[0].values.size - 1 and any(wreck))
    for time in times:
        steps = np.diff(time.values[recent.start : first + 1])
        if 0 < steps[-1] < 20 * steps[:-1].max() and not np.isnan(time.values[first:]).any():
            return False
    for load in loads if gone else ():
        top = _size(load.values[:first])
        at_least_the_peak = abs(load.values[first]) > (1 - _PRINTED) * top
        if at_least_the_peak and _size(load.values[first:]) > _OUT_OF_REACH * top:
            return True
    # A reading at the top may equal the greatest before it, but does not leap there.
    leaps = any(
        abs(c.values[first] - c.values[first - 1]) > _WRECK * _size(c.values[:first])
        for c in loads or channels
    )
    own = [c.values for c in channels if c.role != "time"]
    return (
        leaps
        and _is_statistic(own, first, first, (np.nansum, np.nanmean, np.nanmax, len))
        and all(_is_statistic(own, first, row, _ANY) for row in range(first + 1, own[0].size))
    )


def _is_statistic(
    columns: list[Array], readings: int, row: int, kinds: tuple[Callable[..., Any], ...]
) -> bool:
    filled = [v for v in columns if not np.isnan(v[row]) and np.isfinite(v[:readings]).sum() > 1]
    return bool(filled) and any(
        all(abs(v[row] - of(v[:readings])) <= _PRINTED * abs(v[row]) for v in filled)
        for of in kinds
    )
