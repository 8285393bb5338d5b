"""A first series.yaml. Each proposal is one line, which works once its # is removed."""

from stressblock.core.text import quoted
from stressblock.records import behaviour
from stressblock.records.record import LOADS, Channel, Record
from stressblock.timeline.advice import candidate, channel_reference, is_convertible, unit_line

# With this line, an editor completes the keys.
_SCHEMA = "# yaml-language-server: $schema=../../config/series.schema.json"


def drafted_settings(records: dict[str, Record]) -> str:
    """`records` are by the name of their specimen."""
    known: dict[str, dict[str, None]] = {}
    for channel in (c for record in records.values() for c in record.channels if c.role):
        known.setdefault(channel.role or "", {})[channel_reference(channel)] = None
    lines = [_SCHEMA, "origin: measured  # or published, or simulated"]
    lines += ["", "# Recognised without help:"]
    lines += [f"#   {role}: {', '.join(names)}" for role, names in known.items()] or ["#   nothing"]
    each = {name: _proposal(record) for name, record in records.items()}
    if any(each.values()):
        lines += [
            "",
            "# TO FILL IN: check these, and remove the # from the lines that are right.",
            "# `axial` is for gauges on the specimen only, and a unit or scale is only an example.",
        ]
    # What holds for the series would also be asked of specimens that lack those channels.
    usual = next(iter(each.values())) if len(set(each.values())) == 1 else ()
    lines += [f"#{entry}" for entry in usual]
    lines += [
        f"#specimens: {{{quoted(name)}: {{{', '.join(own)}}}}}"
        for name, own in each.items()
        if own != usual
    ]
    return "\n".join(lines) + "\n"


def proposed_gauges(record: Record) -> list[Channel]:
    role_and_load = _load(record)
    if role_and_load is None or any(channel.role in ("axial", "p1") for channel in record.channels):
        return []
    spare = [channel for channel in record.channels if not channel.role]
    return behaviour.likely_gauges(behaviour.responses(role_and_load[1].values, spare))


def _load(record: Record) -> tuple[str, Channel] | None:
    for role in LOADS:
        if loads := [channel for channel in record.channels if channel.role == role]:
            return role, behaviour.the_one_load(loads) or loads[0]
    return candidate(record, ("load", "stress"))


def _proposal(record: Record) -> tuple[str, ...]:
    if not (found := _load(record)):
        return ()
    role, load = found
    rivals = [channel for channel in record.channels if channel.role == role]
    named = (
        [] if rivals and behaviour.the_one_load(rivals) else [f"{role}: {channel_reference(load)}"]
    )
    if gauges := proposed_gauges(record):
        named.append(f"axial: [{', '.join(map(channel_reference, gauges))}]")
    lines = [f"channels: {{{', '.join(named)}}}"] if named else []
    return (*lines, *([] if is_convertible(load, role) else [unit_line(load, role)]))
