"""A record's channels by role, converted once to kN, MPa, mm, s and plain strain."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.numerics import Array, Indices
from stressblock.core.text import fold, listed, squash
from stressblock.core.units import has_a_factor, parse_unit, split_unit
from stressblock.records.behaviour import the_one_load
from stressblock.records.record import Channel, Record
from stressblock.records.roles import ROLE_DIMENSIONS, finest_time
from stressblock.records.vocabulary import meanings
from stressblock.timeline.advice import ELECTRICAL, describe, in_doubt, missing_role, missing_unit
from stressblock.timeline.conduct import by_conduct, unused_findings
from stressblock.timeline.options import Column, Reading, split_scale

_SINGLE = ("load", "stress", "p1", "p2")
_LARGEST_PLAIN_STRAIN = 0.08


@dataclass
class Channels:
    """`roles` maps a role to its channels by name.

    The role `other` holds unassigned lengths, and `set point` the load that the machine aimed at.
    `extremes` has, by channel, the greatest and least values that its controller kept.
    """

    lines: NDArray[np.int64]
    roles: dict[str, dict[str, Array]]
    named: set[str] = field(default_factory=set)
    extremes: dict[str, tuple[float, ...]] = field(default_factory=dict)

    def first(self, role: str) -> Array | None:
        return next(iter(self.roles.get(role, {}).values()), None)

    def take(self, rows: slice | Indices) -> "Channels":
        roles = {
            role: {name: values[rows] for name, values in channels.items()}
            for role, channels in self.roles.items()
        }
        return Channels(self.lines[rows], roles, self.named, self.extremes)


def select_channels(
    record: Record,
    reading: Reading,
    roles: tuple[str, ...],
    gauge_lengths_mm: Mapping[str, float | None],
    notes: list[Finding],
) -> Channels:
    """The channels of `roles`: those that series.yaml names, else the unmistakable ones."""
    named = {
        role: _named_channels(record, role, wanted, notes)
        for role, wanted in reading.channels.items()
        if role in roles
    }
    taken = [channel for channels in named.values() for channel in channels]
    chosen = dict(named)
    for role in roles:
        given_as_stress = role == "load" and named.get("stress")
        if role not in named and not given_as_stress:
            chosen[role] = _recognised(record, role, roles, taken)
    if chosen.get("load"):
        chosen.pop("stress", None)
    chosen, derived, said = by_conduct(chosen, set(named))
    notes += said
    signals = Channels(record.lines, {}, set(named))
    for role, channels in chosen.items():
        for channel in channels:
            try:
                factor = _factor(channel, role, reading, gauge_lengths_mm.get(role), notes)
            except InputError as error:
                if role in _SINGLE or (role in named and error.finding.code == "unit_missing"):
                    raise
                if role != "time":
                    message = f"A channel was left out. {error.finding.message}"
                    override = error.finding.override
                    notes.append(finding("channel_doubtful", message, override=override))
                continue
            found = signals.roles.setdefault(role, {})
            repeated = channel.name in found
            found[f"{channel.name} (column {channel.column})" if repeated else channel.name] = (
                channel.values * factor
            )
            if role in _SINGLE and len(channels) == 1:
                signals.extremes[channel.name] = tuple(x * factor for x in channel.extremes)
        if role in _SINGLE and len(channels) > 1:
            parts = signals.roles[role]
            signals.roles[role] = {" + ".join(parts): np.sum(list(parts.values()), axis=0)}
    _note_unmatched_names(record, reading, signals, notes)
    if signals.roles:
        used = "; ".join(f"{role}: {', '.join(found)}" for role, found in signals.roles.items())
        notes.append(finding("channels_used", f"Channels used. {used}."))
    _add_unassigned(record, [c for cs in chosen.values() for c in cs], signals)
    notes += unused_findings(
        record, chosen, derived, set(named), roles, gauge_lengths_mm.get("axial")
    )
    return signals


def _note_unmatched_names(
    record: Record, reading: Reading, signals: Channels, notes: list[Finding]
) -> None:
    """A misspelt name would leave a faulty gauge in, or a scale out, with no sign of it."""
    in_use = {squash(name) for channels in signals.roles.values() for name in channels}
    gauges = [*reading.cleaning.drop_gauges, *reading.cleaning.keep_gauges]
    unmatched = [name for name in gauges if squash(name) not in in_use] + [
        key
        for key in (*reading.scale, *reading.units)
        if squash(key) not in ROLE_DIMENSIONS
        and not any(answers_to(c, key) for c in record.channels)
    ]
    if unmatched:
        message = (
            f"series.yaml names '{listed(unmatched)}', which had no effect. The file has "
            f"{describe(record.channels)}."
        )
        notes.append(finding("setting_unused", message))


def answers_to(channel: Channel, name: str) -> bool:
    spellings = {channel.name, channel.heading or channel.unit, f"{channel.name} {channel.unit}"}
    return (squash(name) or name) in {squash(text) or text for text in spellings}


def _named_channels(
    record: Record, role: str, wanted: list[Column | str], notes: list[Finding]
) -> list[Channel]:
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
        if len(hits) > 1 and role in _SINGLE:
            raise in_doubt(role, hits)
        found += [hit for hit in hits if hit not in found]
        absent += [] if hits else [f"column {entry.column}" if isinstance(entry, Column) else entry]
    if absent:
        message = (
            f"series.yaml names '{listed(absent)}' as `{role}`, but the file has only "
            f"{describe(record.channels)}. Correct it, or give this specimen its own `channels`."
        )
        if role in _SINGLE:
            raise InputError("channel_missing", message)
        notes.append(finding("channel_missing", message, severity="warning"))
    return found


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
    if role == "stress" and any(c.role == "load" for c in record.channels) and "load" in roles:
        return []
    if role in _SINGLE and len(found) > 1:
        if not (one := the_one_load(found)):
            raise in_doubt(role, found)
        return [one]
    if role == "time":
        return [time] if (time := finest_time(found)) else []
    return found[:1] if role == "platen" else found


def _setting(table: dict[str, str], channel: Channel, role: str) -> str | None:
    by_name = (value for key, value in table.items() if answers_to(channel, key))
    by_role = (value for key, value in table.items() if squash(key) == role)
    return next(by_name, next(by_role, None))


def _factor(
    channel: Channel,
    role: str,
    reading: Reading,
    gauge_length_mm: float | None,
    notes: list[Finding],
) -> float:
    dimensions = ROLE_DIMENSIONS[role]

    def fitting(text: str | None) -> tuple[str, float] | None:
        return next(filter(None, (parse_unit(text or "", d) for d in dimensions)), None)

    scale, scale_unit = split_scale(_setting(reading.scale, channel, role) or "1")
    stated = _setting(reading.units, channel, role)
    own = fitting(channel.unit)
    unit = (
        fitting(scale_unit) or (fitting(stated) if scale != 1 else None) or own or fitting(stated)
    )
    if own and stated and unit == own != fitting(stated):
        message = (
            f"'{channel.name}' is in {channel.unit} in the file, which was used, not {stated}."
        )
        notes.append(finding("unit_conflict", message))
    electrical = fold(channel.unit) in ELECTRICAL
    if unit is None and not channel.unit and not stated and dimensions[0] == "strain":
        finite = channel.values[np.isfinite(channel.values)]
        if finite.size and np.quantile(np.abs(finite * scale), 0.9) < _LARGEST_PLAIN_STRAIN:
            notes.append(finding("unit_assumed", f"'{channel.name}' was read as plain strain."))
            unit = ("strain", 1.0)
    if unit is None or (electrical and scale == 1 and not scale_unit):
        raise missing_unit(channel, role, stated, electrical)
    if unit == own and has_a_factor(channel.unit):
        base = {"force": "kN", "stress": "MPa", "length": "mm", "time": "s"}.get(unit[0], "")
        message = f"In '{channel.name}' ({channel.unit}), 1 was read as {unit[1]:.4g} {base}"
        notes.append(finding("unit_assumed", f"{message.strip()}."))
    factor = unit[1] * scale
    if unit[0] == "length" and dimensions[0] == "strain":
        if not gauge_length_mm:
            raise InputError(
                "value_missing",
                f"'{channel.name}' is a length, and gives a strain only with `gauge_length_mm`. "
                "Add that column, or `defaults: {gauge_length_mm: 100}` with the true length.",
            )
        factor /= gauge_length_mm
    return factor


def _add_unassigned(record: Record, used: list[Channel], signals: Channels) -> None:
    """Unassigned lengths give no strain, but they show whether the specimen kept shortening."""
    units = {c: parse_unit(c.unit) for c in record.channels if c not in used and c.role != "platen"}
    moving = [c for c, unit in units.items() if unit and unit.dimension in ("length", "strain")]
    signals.roles["other"] = {f"{c.column}": c.values for c in moving}
    for channel in record.channels:
        unit = parse_unit(channel.unit, "force")
        if unit and channel not in used and "set point" in meanings(channel.name):
            signals.roles["set point"] = {channel.name: channel.values * unit.factor}


def require_role(record: Record, signals: Channels, *roles: str) -> None:
    if not any(role in signals.roles for role in roles):
        raise missing_role(record, roles)
