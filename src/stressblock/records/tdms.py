"""National Instruments TDMS: a record for each group, whose channels are joined by their times."""

import io
import logging
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.numerics import Array
from stressblock.core.units import parse_unit, split_unit
from stressblock.records import limits
from stressblock.records.clocks import DAY_S, resampled
from stressblock.records.record import LOADS, Channel, Record
from stressblock.records.roles import guess_role

# The scales that npTDMS applies. At any other it returns the raw numbers under the scaled unit.
_SCALES = {"Polynomial", "Linear", "RTD", "Strain", "Table", "Thermistor", "Thermocouple"}
_SCALES |= {"Add", "Subtract", "AdvancedAPI"}
# LabVIEW's zero, which a waveform has for a start time if it has none.
_NO_START = np.datetime64("1905-01-01")
# Share of their length. Channels without times that differ by more are of different rates.
_SAME_LENGTH = 0.02


@dataclass
class _Source:
    """`seconds` count from `start`, if that is known; they are None without any time."""

    channel: Channel
    seconds: Array | None
    start: np.datetime64 | None = None


@dataclass
class _Group:
    name: str
    header: dict[str, str]
    sources: list[_Source] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def read_tdms(data: bytes) -> list[Record]:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)
    try:
        with TdmsFile.open(io.BytesIO(data)) as file:
            groups = [_group(group, file.properties) for group in file.groups()]
            cut_short = file.file_status.incomplete_final_segment
    except InputError:
        raise
    except Exception as error:
        message = f"The TDMS file is damaged ({error}). Export it again."
        raise InputError("file_unreadable", message) from error
    groups = [group for group in groups if group.sources]
    loaded = [g for g in groups if any(s.channel.role in LOADS for s in g.sources)]
    names = [s.channel.name for g in groups for s in g.sources if s.channel.role != "time"]
    # Groups that each have a load, or the same channels, are specimens; others are one's tasks.
    host = (loaded or groups)[:1] if len(loaded) < 2 and len(set(names)) == len(names) else []
    records = [
        _record(group, [other for other in groups if other is not group and [group] == host])
        for group in groups
    ]
    for record in records if cut_short else ():
        message = "The file is cut short, so the end of the test may be missing. Copy it again."
        record.findings.append(finding("rows_skipped", message, severity="warning"))
    return records


def _group(group: Any, file_properties: dict[str, Any]) -> _Group:
    found = _Group(group.name, {k: str(v) for k, v in (file_properties | group.properties).items()})
    limits.require(len(group.channels()), limits.COLUMNS, "channels")
    for source in filter(len, group.channels()):
        limits.require(len(source), limits.ROWS, "readings")
        name, unit = split_unit(source.name)
        if stated := str(source.properties.get("unit_string", "")).strip():
            name, unit = source.name, stated
        role = guess_role(name, unit)
        if scale := _unknown_scale(source.properties):
            message = (
                f"'{name}' has a scale of the type {scale}, which cannot be applied. Export it "
                "scaled, or as text."
            )
            if role in LOADS:
                raise InputError("file_unreadable", message)
            found.findings.append(finding("channel_doubtful", f"A channel was left out. {message}"))
        elif source.dtype.kind == "M":
            stamps = source[:]
            seconds = (stamps - stamps[0]) / np.timedelta64(1, "s")
            channel = Channel(name, "s", seconds, 0, source.name, "time")
            found.sources.append(_Source(channel, seconds, stamps[0]))
        elif source.dtype.kind in "fiu":
            values = np.array(source[:], float)
            values[np.isinf(values)] = np.nan
            channel = Channel(name, unit, values, 0, source.name, role)
            found.sources.append(_timed(channel, source.properties))
    # A channel of times serves all that are as long, whatever default their waveforms have.
    for clock in reversed([source for source in found.sources if source.channel.role == "time"]):
        for source in found.sources:
            if _about_as_long(source, clock) and clock.seconds is not None:
                size = min(source.channel.values.size, clock.seconds.size)
                if source.channel.values.size == size or source.seconds is None:
                    source.channel.values = source.channel.values[:size]
                    source.seconds, source.start = clock.seconds[:size], clock.start
    return found


def _unknown_scale(properties: dict[str, Any]) -> str | None:
    types = (v for k, v in properties.items() if re.fullmatch(r"NI_Scale\[\d+\]_Scale_Type", k))
    unscaled = properties.get("NI_Scaling_Status") != "scaled"
    return next((kind for kind in types if unscaled and kind not in _SCALES), None)


def _timed(channel: Channel, properties: dict[str, Any]) -> _Source:
    if channel.role == "time":
        unit = parse_unit(channel.unit or "s", "time")
        return _Source(channel, channel.values * unit.factor if unit else None)
    unit = parse_unit(str(properties.get("wf_xunit_string") or "s"), "time")
    if not (unit and (step := properties.get("wf_increment"))):
        return _Source(channel, None)
    seconds = properties.get("wf_start_offset", 0.0) + step * np.arange(channel.values.size)
    start = properties.get("wf_start_time")
    known = isinstance(start, np.datetime64) and start > _NO_START
    return _Source(channel, seconds * unit.factor, start if known else None)


def _about_as_long(one: _Source, other: _Source) -> bool:
    sizes = one.channel.values.size, other.channel.values.size
    return abs(sizes[0] - sizes[1]) <= max(2, _SAME_LENGTH * max(sizes))


def _record(group: _Group, others: list[_Group]) -> Record:
    """On the times of the load, or else of the longest channel."""
    base = max(group.sources, key=lambda s: (s.channel.role in LOADS, s.channel.values.size))
    rows, channels = base.channel.values.size, list[Channel]()
    notes = [note for one in (group, *others) for note in one.findings]
    guests = [s for other in others for s in other.sources if s.channel.role != "time"]
    for index, source in enumerate([*group.sources, *guests]):
        own, values = source.channel, np.full(rows, np.nan)
        if base.seconds is not None and source.seconds is not None and own.role != "time":
            later = 0.0
            if base.start is not None and source.start is not None:
                later = float((source.start - base.start) / np.timedelta64(1, "s"))
            values = resampled(base.seconds, source.seconds + later, own.values)
        elif index < len(group.sources) and _about_as_long(source, base):
            values[: own.values.size] = own.values[:rows]
        else:
            message = (
                f"'{own.name}' has no times that tell which of its {own.values.size} readings "
                f"belong to those of '{base.channel.name}', and was left out. Log it as a waveform."
            )
            severity: Severity = "warning" if own.role not in (None, "time") else "info"
            notes.append(finding("channel_doubtful", message, severity=severity))
            continue
        channels.append(replace(own, values=values, column=index + 1))
    if base.seconds is not None and not any(channel.role == "time" for channel in channels):
        column = len(group.sources) + len(guests) + 1
        channels.append(Channel("Time", "s", base.seconds, column, "Time", "time"))
    for i, channel in enumerate(channels):
        if channel.role == "time" and channel.unit == "s" and base.start is not None:
            of_day = (base.start - base.start.astype("datetime64[D]")) / np.timedelta64(1, "s")
            channels[i] = replace(channel, values=channel.values + of_day % DAY_S, clock=True)
    return Record(channels, np.arange(1, rows + 1), "", group.name, group.header, notes)
