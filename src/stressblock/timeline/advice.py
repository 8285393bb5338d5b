"""What to write in series.yaml about a record's channels. Only what would work is offered."""

import json
import re

import numpy as np

from stressblock.core.findings import InputError
from stressblock.core.text import fold, listed
from stressblock.core.units import parse_unit
from stressblock.records.behaviour import counts_rows
from stressblock.records.record import Channel, Record
from stressblock.records.roles import ROLE_DIMENSIONS
from stressblock.records.vocabulary import meanings

ELECTRICAL = ("v", "mv", "mv/v", "volt", "volts", "ma", "volts/volt", "mvolts/volt", "amps")
_USUAL_UNITS = {
    "force": "kN",
    "stress": "MPa",
    "strain": "microstrain",
    "length": "mm",
    "time": "s",
}
# What a heading may say of a force's unit, without spelling one that is known.
_HINTS = {"kip|klb": "kip", "lb|pound|libra": "lbf", "kg": "kgf", r"\bton": "tonne"}
# No press for specimens gives this many kN.
_MOST_KN = 10_000


def channel_reference(channel: Channel) -> str:
    """How series.yaml names this channel."""
    if not channel.heading:
        return f"{{column: {channel.column}}}"
    return json.dumps(channel.name, ensure_ascii=False)


def channel_lines(role: str, channels: list[Channel]) -> str:
    names = [channel_reference(channel) for channel in channels]
    return f"channels:\n  {role}: " + (names[0] if len(names) == 1 else f"[{', '.join(names)}]")


def describe(channels: list[Channel]) -> str:
    return listed([f"'{c.name}'" + (f" ({c.unit})" if c.unit else "") for c in channels], 12)


def is_convertible(channel: Channel, role: str) -> bool:
    return any(parse_unit(channel.unit, dimension) for dimension in ROLE_DIMENSIONS[role])


def candidate(record: Record, roles: tuple[str, ...]) -> tuple[str, Channel] | None:
    """The role and the channel that could serve: by its unit, else one whose unit is open."""
    spare = [
        channel
        for channel in record.channels
        if channel.role in (None, "load")
        and not meanings(channel.name)
        & {"set point", "derived", "index", "strain", "gauge", "travel"}
        and np.fmax.reduce(channel.values) > np.fmin.reduce(channel.values)
    ]
    for role in roles:
        for channel in spare:
            if is_convertible(channel, role):
                return role, channel
    open_ = [c for c in spare if (not c.unit or fold(c.unit) in ELECTRICAL) and not counts_rows(c)]
    if ROLE_DIMENSIONS[roles[0]] == ("force",):
        # Strains are small numbers, and a load comes down again.
        open_ = [c for c in open_ if c.unit or np.fmax.reduce(np.abs(c.values)) > 1]
        open_.sort(
            key=lambda c: abs(np.nan_to_num(c.values[-1])) / np.fmax.reduce(np.abs(c.values))
        )
    return (roles[0], open_[0]) if open_ else None


def unit_line(channel: Channel, role: str) -> str:
    """With an example of the unit or the scale, which only the user knows."""
    dimension = ROLE_DIMENSIONS[role][0]
    unit = _USUAL_UNITS[dimension]
    if fold(channel.unit) in ELECTRICAL:
        return f"scale: {{{role}: 10 {unit}/V}}"
    if dimension == "force":
        said = fold(f"{channel.heading} {channel.unit}")
        unit = "N" if np.fmax.reduce(np.abs(channel.values), initial=0) > _MOST_KN else unit
        unit = next((name for hint, name in _HINTS.items() if re.search(hint, said)), unit)
    return f"units: {{{role}: {unit}}}"


def missing_role(record: Record, roles: tuple[str, ...]) -> InputError:
    message = f"No channel is unmistakably `{roles[0]}`. The file has {describe(record.channels)}."
    if not (found := candidate(record, roles)):
        cure = "None of them can be. Export the test with it, or name its file under `file_2`."
        return InputError("channel_missing", f"{message} {cure}", override="")
    role, channel = found
    lines = channel_lines(role, [channel])
    if not is_convertible(channel, role):
        lines += f"\n{unit_line(channel, role)}"
    message += f" Name the right one in series.yaml, such as:\n{lines}"
    return InputError("channel_missing", message, override=lines)


def missing_unit(channel: Channel, role: str, stated: str | None, electrical: bool) -> InputError:
    has = f"is in '{stated or channel.unit}'" if stated or channel.unit else "has no unit"
    lines = unit_line(channel, role)
    return InputError(
        "unit_missing",
        f"'{channel.name}' {has}, so it cannot serve as `{role}`. Give the right "
        f"{'scale' if electrical else 'unit'} in series.yaml, such as:\n{lines}",
        override=lines,
    )


def in_doubt(role: str, channels: list[Channel]) -> InputError:
    first = channels[0]
    same = channels[1].name == first.name
    lines = (
        f"channels:\n  {role}: {{column: {first.column}}}" if same else channel_lines(role, [first])
    )
    return InputError(
        "channel_doubtful",
        f"Several channels could be `{role}`: {describe(channels)}. Name the right one in "
        f"series.yaml (or several, to add them), such as:\n{lines}",
        override=lines,
    )
