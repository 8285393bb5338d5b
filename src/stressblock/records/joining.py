"""One test from the records of several devices, such as a press and a strain logger."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.numerics import Array
from stressblock.core.units import parse_unit
from stressblock.records.clocks import DAY_S, resampled
from stressblock.records.offset import Offset, find_offset
from stressblock.records.record import LOADS, Channel, Record
from stressblock.records.roles import finest_time

# Share of the time of loading. An offset that is wrong by more can move a strain by 3 %.
_MATTERS = 0.01
# Share of the strain. Under load control it runs away at the peak, where even less time matters.
_OPEN_AT_THE_PEAK = 0.025


@dataclass(frozen=True)
class Part:
    """`offset_s` is what to add to its clock to give that of the first part; None to find it.

    `column` names the sheet's column of its file.
    """

    record: Record
    file: str
    column: str
    offset_s: float | None = None


def join_records(parts: list[Part], is_load: Callable[[Channel], bool]) -> tuple[Record, str]:
    """On the readings of the first part that has the load. Also returns that part's file."""
    host = next((p for p in parts if any(map(is_load, p.record.channels))), parts[0])
    load = next(filter(is_load, host.record.channels), None)
    seconds, clock = _seconds(host)
    channels = list(host.record.channels)
    notes = [note.in_file(part.file) for part in parts for note in part.record.findings]
    for part in (part for part in parts if part is not host):
        own, own_clock = _seconds(part)
        stated = [0.0 if one is parts[0] else one.offset_s for one in (part, host)]
        guests = [channel for channel in part.record.channels if channel.role != "time"]
        guides = sorted(guests, key=lambda c: (not is_load(c), c.role is None))[:4]
        found = load and find_offset(seconds, load.values, own, [c.values for c in guides])
        by_clock = round((seconds[0] - own[0]) / DAY_S) * DAY_S if clock and own_clock else None
        given = None if stated[0] is None or stated[1] is None else stated[0] - stated[1]
        offset, note = _settled(part, host, given, by_clock, found or None)
        overlap = min(own[-1] + offset, seconds[-1]) - max(own[0] + offset, seconds[0])
        if not overlap > 0:
            raise InputError(
                "files_not_joined",
                f"With {offset:g} s added to its clock, {part.file} does not overlap {host.file}. "
                f"Correct `{part.column}_offset_s`, or leave it empty to have it found.",
            )
        notes.append(note.in_file(part.file))
        first = max(channel.column for channel in channels)
        for guest in guests:
            values = resampled(seconds, own + offset, guest.values)
            channels.append(_beside(replace(guest, values=values), channels, first, part.column))
    header = {key: text for part in reversed(parts) for key, text in part.record.header.items()}
    return replace(host.record, channels=channels, header=header, findings=notes), host.file


def _seconds(part: Part) -> tuple[Array, bool]:
    time = finest_time([channel for channel in part.record.channels if channel.role == "time"])
    unit = time and parse_unit(time.unit or "s", "time")
    if not (time and unit) or np.isfinite(time.values).sum() < 2:
        message = "The file has no time, so it cannot be joined to another. Export it with one."
        raise InputError("files_not_joined", message, file=part.file)
    known = np.flatnonzero(np.isfinite(time.values))
    return np.interp(
        np.arange(time.values.size), known, time.values[known]
    ) * unit.factor, time.clock


def _beside(guest: Channel, channels: list[Channel], first: int, column: str) -> Channel:
    """Its columns count on from the last. A second record of the load is not the load."""
    if any(channel.name == guest.name for channel in channels):
        name = f"{guest.name} of {column}"
        guest = replace(guest, name=name, heading=name)
    twice = guest.role in LOADS and any(channel.role == guest.role for channel in channels)
    return replace(guest, column=first + guest.column, role=None if twice else guest.role)


def _settled(
    part: Part, host: Part, given: float | None, by_clock: float | None, found: Offset | None
) -> tuple[float, Finding]:
    key = f"`{host.column if part.column == 'file' else part.column}_offset_s`"
    said = given if given is not None else by_clock
    if found is None:
        if said is None:
            raise InputError(
                "files_not_joined",
                f"None of its channels follows the load in {host.file}, so their clocks cannot be "
                f"matched. Check that the files are of one test, or give {key}.",
                file=part.file,
            )
        signals, agrees = "The signals cannot confirm that.", True
    else:
        signals = f"{found.evidence} gives {found.seconds:+.2f} ± {found.error_s:.2g} s."
        # Two devices' clocks are seldom set more finely than the error of their signals allows.
        agrees = (
            said is None
            or abs(said - found.seconds) < 2 * found.error_s + _MATTERS * found.loading_s
        )
    if given is not None:
        offset, how = given, f"with {given:+g} s added to its clock, as stated"
    elif by_clock is not None and agrees:
        offset, how = by_clock, "by the two clocks"
    elif found:
        offset, how = found.seconds, f"with {found.seconds:+.2f} s added to its clock, as found"
    message = f"It was joined to the readings of {host.file} {how}. {signals}"
    vague = False
    if found and said is None:
        vague = found.error_s > _MATTERS * found.loading_s or found.at_the_peak > _OPEN_AT_THE_PEAK
    if not agrees and given is None:
        message += " The two clocks disagree with that."
    if vague or not agrees:
        message += f" The strains depend on it: check the files, and give the right {key}."
    return offset, finding(
        "files_joined", message, severity="warning" if vague or not agrees else None
    )
