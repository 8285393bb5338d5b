"""The greatest and least values that a controller writes beside its readings."""

import re
from dataclasses import replace

import numpy as np

from stressblock.core.numerics import Array
from stressblock.core.text import fold
from stressblock.core.units import parse_unit, split_unit
from stressblock.records.record import LOADS, Channel, Record
from stressblock.records.vocabulary import meanings

# Share of the load's range. A stated extreme is rounded, or filtered, unlike the readings.
_MARGIN = 0.02
_GREATEST = re.compile(r"max|peak|ultimate|hochst|bruch|rupture|rotura|最大|峰值")


def without_extreme_rows(record: Record) -> Record:
    """Take two rows at either end that bound the load, out of sequence, as its extremes."""
    loads = [c for c in record.channels if c.role in LOADS]
    for pair, rest in ((slice(-2, None), slice(-2)), (slice(2), slice(2, None))):
        bounded = record.rows >= 10 and any(_bounds(c, pair, rest) for c in loads)
        if bounded and _out_of_sequence(record, pair, rest):
            channels = [
                replace(c, values=c.values[rest], extremes=(*c.extremes, *_known(c.values[pair])))
                for c in record.channels
            ]
            return replace(record, channels=channels, lines=record.lines[rest])
    return record


def _known(values: Array) -> list[float]:
    return list(values[np.isfinite(values)].tolist())


def _bounds(channel: Channel, pair: slice, rest: slice) -> bool:
    own, others = channel.values[pair], channel.values[rest]
    # A first look at a few readings settles it for nearly every record.
    sample = np.nan_to_num(others[:: 1 + others.size // 100], nan=own.mean())
    if not np.ptp(own) > np.ptp(sample) / 2:
        return False
    low, high = np.fmin.reduce(others), np.fmax.reduce(others)
    margin = _MARGIN * (high - low)
    return bool(own.min() <= low + margin and own.max() >= high - margin)


def _out_of_sequence(record: Record, pair: slice, rest: slice) -> bool:
    """A peak and then a collapse bound the load too, but they go on from the reading before."""
    beside, next_to_it = (-3, -2) if pair.start else (2, 1)
    for channel in record.channels:
        if channel.role == "time":
            own, others = channel.values[pair], channel.values[rest]
            onward = np.sign(others[-1] - others[0]) * (1 if pair.start else -1)
            return bool(np.isnan(own).all() or ((own - channel.values[beside]) * onward < 0).any())
    if abs(record.lines[next_to_it] - record.lines[beside]) > 1:
        return True
    load = next(c.values for c in record.channels if c.role in LOADS)
    top = np.abs(load[pair]).max()
    far_from_the_top = abs(load[beside]) < (1 - 5 * _MARGIN) * top
    return bool(pair.start and far_from_the_top)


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
