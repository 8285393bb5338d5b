"""Which of a record's channels has which role."""

from collections import Counter
from dataclasses import dataclass

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.text import fold, listed, squash
from stressblock.core.units import split_unit
from stressblock.records.behaviour import the_one_load
from stressblock.records.record import Channel, Record
from stressblock.records.roles import finest_time
from stressblock.timeline.advice import describe, in_doubt
from stressblock.timeline.conduct import Chosen, by_conduct
from stressblock.timeline.options import Column, Reading

# Several channels in one of these roles are added up.
SUMMED = ("load", "stress", "p1", "p2")
# A channel that is given one of these roles takes the place of any other.
SOLE = (*SUMMED, "time", "platen")


@dataclass(frozen=True)
class Choice:
    """`pinned` are the channels under `roles`, and `derived` those computed from others.

    `error` is why the load is in doubt; the other roles are settled all the same.
    """

    chosen: Chosen
    named: set[str]
    pinned: list[Channel]
    derived: list[Channel]
    findings: tuple[Finding, ...]
    error: InputError | None


def choose_channels(record: Record, reading: Reading, roles: tuple[str, ...]) -> Choice:
    """The channels of `roles`: those that the settings name, else the unmistakable ones."""
    pinned = {
        channel: role
        for name, role in reading.roles.items()
        for channel in channels_called(record, name)
    }
    own = {role: [c for c in pinned if pinned[c] == role] for role in roles}
    replaced = {role for role in SOLE if own.get(role)}
    replaced |= {"load"} if "stress" in replaced else set()
    chosen: Chosen = {}
    notes, errors = list[Finding](), list[InputError]()
    named = [role for role in reading.channels if role in roles and role not in replaced]
    for role in (*named, *(role for role in roles if role not in named)):
        found: list[Channel] = []
        try:
            if role in named:
                found, said = _named_channels(record, role, reading.channels[role])
                notes += said
            elif role not in replaced and not (role == "load" and reading.channels.get("stress")):
                taken = [*pinned, *(c for one in named for c in chosen[one])]
                found = _recognised(record, role, roles, taken)
        except InputError as error:
            errors.append(error)
        chosen[role] = [channel for channel in found if channel not in pinned] + own[role]
    if chosen.get("load"):
        chosen.pop("stress", None)
    chosen, derived, said = by_conduct(chosen, set(named), list(pinned))
    return Choice(
        chosen, set(named), list(pinned), derived, (*notes, *said), next(iter(errors), None)
    )


def channel_labels(record: Record) -> dict[Channel, str]:
    """A name for each channel that no other has."""
    counts = Counter(squash(channel.name) for channel in record.channels)
    return {c: with_column(c) if counts[squash(c.name)] > 1 else c.name for c in record.channels}


def with_column(channel: Channel) -> str:
    return f"{channel.name} (column {channel.column})"


def channels_called(record: Record, name: str) -> list[Channel]:
    exact = [channel for channel in record.channels if channel.name == name]
    return exact or [channel for channel in record.channels if answers_to(channel, name)]


def answers_to(channel: Channel, name: str) -> bool:
    spellings = {channel.name, channel.heading or channel.unit, f"{channel.name} {channel.unit}"}
    spellings.add(with_column(channel))
    return (squash(name) or name) in {squash(text) or text for text in spellings}


def _named_channels(
    record: Record, role: str, wanted: list[Column | str]
) -> tuple[list[Channel], list[Finding]]:
    found, absent = [], []
    for entry in wanted:
        if isinstance(entry, Column):
            hits = [c for c in record.channels if c.column == entry.column]
        else:
            hits = (
                [c for c in record.channels if fold(entry) in (fold(c.heading), fold(c.name))]
                or [c for c in record.channels if answers_to(c, entry)]
                or [c for c in record.channels if answers_to(c, split_unit(entry)[0])]
                # By its own heading, under that of a group.
                or [
                    c
                    for c in record.channels
                    if fold(c.name).endswith(f" {fold(split_unit(entry)[0])}")
                ]
            )
        if len(hits) > 1 and role in SUMMED:
            raise in_doubt(role, hits)
        found += [hit for hit in hits if hit not in found]
        absent += [] if hits else [f"column {entry.column}" if isinstance(entry, Column) else entry]
    if absent:
        message = (
            f"series.yaml names '{listed(absent)}' as `{role}`, but the file has only "
            f"{describe(record.channels)}. Correct it, or give this specimen its own `channels`."
        )
        if role in SUMMED:
            raise InputError("channel_missing", message)
        return found, [finding("channel_missing", message, severity="warning")]
    return found, []


def _recognised(
    record: Record, role: str, roles: tuple[str, ...], taken: list[Channel]
) -> list[Channel]:
    # A cylinder's "compression gauge" is axial, and a C-specimen's "compressive strain" its face's.
    alias = {"axial": ("compression", "mid"), "compression": ("axial",)}.get(role, ())
    free = [c for c in record.channels if c not in taken]
    found = [c for c in free if c.role == role]
    if role == "axial" and not found:
        found = [c for c in free if c.role in alias]
    if role == "compression":
        found += [c for c in free if c.role in alias and "comp" in fold(c.name)]
        others = [c for c in free if c.role in alias]
        found = found or (others if len(others) == 1 else [])
    if role == "stress" and any(c.role == "load" for c in free) and "load" in roles:
        return []
    if role in SUMMED and len(found) > 1:
        if not (one := the_one_load(found)):
            raise in_doubt(role, found)
        return [one]
    if role == "time":
        return [time] if (time := finest_time(found)) else []
    return found[:1] if role == "platen" else found
