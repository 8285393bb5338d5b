"""The greatest and least values that a controller writes beside its readings."""

import re
from dataclasses import replace

import numpy as np

from stressblock.core.findings import finding
from stressblock.core.signal import Array
from stressblock.core.text import fold
from stressblock.core.units import parse_unit, split_unit
from stressblock.records.record import Channel, Record
from stressblock.records.vocabulary import meanings

# Share of a channel's range. Stated extremes are rounded differently from the readings.
_ROUNDING = 1e-3
_GREATEST = re.compile(r"max|peak|ultimate|hochst|bruch|rupture|rotura|最大|峰值")


def without_extreme_rows(record: Record) -> Record:
    """Take a pair of rows at either end that bound all others, in every column, as extremes."""
    if record.rows < 10:
        return record
    for pair, rest in ((slice(-2, None), slice(-2)), (slice(2), slice(2, None))):
        if (
            all(_bounds(c.values[pair], c.values[rest]) for c in _measured(record))
            and any(
                c.role in ("load", "stress", "p1") and _spans(c.values[pair], c.values[rest])
                for c in record.channels
            )
            and _out_of_sequence(record, pair, rest)
        ):
            channels = [
                replace(c, values=c.values[rest], extremes=(*c.extremes, *_known(c.values[pair])))
                for c in record.channels
            ]
            message = "Two rows hold each channel's greatest and least value, and are no readings."
            note = finding("rows_skipped", message, line=record.lines[pair][0])
            findings = [*record.findings, note]
            return replace(record, channels=channels, lines=record.lines[rest], findings=findings)
    return record


def _measured(record: Record) -> list[Channel]:
    """Loads first, since nearly every record fails the test on them."""
    with_role = [c for c in record.channels if c.role not in (None, "time")]
    return sorted(with_role, key=lambda c: c.role not in ("load", "stress", "p1"))


def _known(values: Array) -> list[float]:
    return values[np.isfinite(values)].tolist()


def _bounds(pair: Array, rest: Array) -> bool:
    if not np.isfinite(pair).all() or np.isnan(rest).all():
        return True
    low, high = np.nanmin(rest), np.nanmax(rest)
    margin = _ROUNDING * (high - low)
    return bool(pair.min() <= low + margin and pair.max() >= high - margin)


def _spans(pair: Array, rest: Array) -> bool:
    return bool(np.isfinite(pair).all() and np.isfinite(rest).any() and np.ptp(pair) > 0)


def _out_of_sequence(record: Record, pair: slice, rest: slice) -> bool:
    """A peak and then a collapse bound the load too; but their time runs on, and their lines."""
    for channel in record.channels:
        if channel.role == "time":
            own, others = channel.values[pair], channel.values[rest]
            return bool(
                np.isnan(own).all()
                or (np.isfinite(own).all() and _bounds(own, others))
                or np.ptp(np.nan_to_num(own)) > np.ptp(np.nan_to_num(others)) / 2
            )
    apart = np.abs(record.lines[pair][:, None] - record.lines[rest][[0, -1]]).min() > 1
    return bool(apart or len(_measured(record)) > 1)


def add_extremes(
    record: Record, names: tuple[str, ...], units: tuple[str, ...], rows: Array
) -> None:
    """From a short table beside the readings, whose columns are matched by their headings."""
    for channel in record.channels:
        for name, unit, values in zip(names, units, rows, strict=True):
            if name and name == channel.heading and unit in ("", channel.unit):
                channel.extremes += tuple(_known(values))


def add_stated_peak(record: Record) -> None:
    """From an entry of the header, such as `Maximum load: 368.2 kN`."""
    for key, text in record.header.items():
        name, key_unit = split_unit(key)
        is_load = "load" in meanings(name) or fold(name).replace(" ", "") in ("fmax", "pmax")
        number = re.fullmatch(r"[-+]?(\d+(?:[.,]\d+)?)\s*(.*)", text.strip())
        if not (is_load and _GREATEST.search(fold(name)) and number):
            continue
        stated = parse_unit(number[2] or key_unit, "force")
        for channel in record.channels:
            own = parse_unit(channel.unit, "force")
            if channel.role == "load" and own and stated and np.isfinite(channel.values).any():
                value = float(number[1].replace(",", ".")) * stated.factor / own.factor
                greatest = channel.values[np.nanargmax(np.abs(channel.values))]
                # Further off, it is a limit of the machine or of the programme.
                if 1 <= value / abs(greatest or np.inf) < 1.02:
                    channel.extremes += (float(np.copysign(value, greatest)),)
