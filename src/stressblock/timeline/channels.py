"""A record's channels by role, converted once to kN, MPa, mm, s and plain strain."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from stressblock.core.findings import Finding, InputError, finding, gathering
from stressblock.core.numerics import Array, Indices
from stressblock.core.text import listed, squash
from stressblock.core.units import parse_unit
from stressblock.records.record import Channel, Record
from stressblock.records.roles import ROLE_DIMENSIONS
from stressblock.records.vocabulary import meanings
from stressblock.timeline.advice import describe, missing_role
from stressblock.timeline.choice import SUMMED, Choice, answers_to, choose_channels, with_column
from stressblock.timeline.conduct import unused_findings
from stressblock.timeline.conversion import unit_factor
from stressblock.timeline.options import Reading

# Each chosen channel's role and name, by its index in the record.
Uses = dict[int, tuple[str, str]]


@dataclass(frozen=True)
class Channels:
    """`roles` maps a role to its channels by name. `named` are the roles that the user chose.

    The role `other` holds unassigned lengths, and `set point` the load that the machine aimed at.
    `extremes` has, by channel, the greatest and least values that its controller kept.
    """

    lines: NDArray[np.int64]
    roles: dict[str, dict[str, Array]]
    named: set[str] = field(default_factory=set)
    extremes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    uses: Uses = field(default_factory=dict)

    def first(self, role: str) -> Array | None:
        return next(iter(self.roles.get(role, {}).values()), None)

    def take(self, rows: slice | Indices) -> "Channels":
        roles = {
            role: {name: values[rows] for name, values in channels.items()}
            for role, channels in self.roles.items()
        }
        return replace(self, lines=self.lines[rows], roles=roles)


def select_channels(
    record: Record,
    reading: Reading,
    roles: tuple[str, ...],
    gauge_lengths_mm: Mapping[str, float | None],
) -> Channels:
    choice = choose_channels(record, reading, roles)
    with gathering(*choice.findings) as notes:
        if choice.error:
            raise choice.error
        found = _converted(record, choice, reading, gauge_lengths_mm)
    notes += [*found.findings, *_unmatched_names(record, reading, found)]
    if found.roles:
        used = "; ".join(f"{role}: {', '.join(some)}" for role, some in found.roles.items())
        notes.append(finding("channels_used", f"Channels used. {used}."))
    notes += unused_findings(
        record,
        choice.chosen,
        [*choice.derived, *choice.pinned],
        choice.named,
        roles,
        gauge_lengths_mm.get("axial"),
    )
    taken = [*choice.pinned, *(channel for some in choice.chosen.values() for channel in some)]
    every_role = found.roles | _unassigned(record, taken)
    return replace(found, roles=every_role, findings=tuple(notes), uses=uses_of(record, choice))


def uses_of(record: Record, choice: Choice) -> Uses:
    return {
        record.channels.index(channel): (role, name)
        for role, channels in choice.chosen.items()
        for channel, name in gauge_names(channels).items()
    }


def gauge_names(channels: list[Channel]) -> dict[Channel, str]:
    """What the timeline calls the channels of one role."""
    names: dict[Channel, str] = {}
    for channel in channels:
        names[channel] = with_column(channel) if channel.name in names.values() else channel.name
    return names


def _converted(
    record: Record, choice: Choice, reading: Reading, gauge_lengths_mm: Mapping[str, float | None]
) -> Channels:
    roles, extremes, notes = dict[str, dict[str, Array]](), {}, []
    for role, channels in choice.chosen.items():
        for channel, name in gauge_names(channels).items():
            try:
                factor, said = unit_factor(channel, role, reading, gauge_lengths_mm.get(role))
            except InputError as error:
                asked_for = role in choice.named or channel in choice.pinned
                if role in SUMMED or (asked_for and error.finding.code == "unit_missing"):
                    raise
                if role != "time":
                    message = f"A channel was left out. {error.finding.message}"
                    override = error.finding.override
                    notes.append(finding("channel_doubtful", message, override=override))
                continue
            notes += said
            roles.setdefault(role, {})[name] = channel.values * factor
            if role in SUMMED and len(channels) == 1:
                extremes[name] = tuple(x * factor for x in channel.extremes)
        if role in SUMMED and len(channels) > 1:
            roles[role] = {" + ".join(roles[role]): np.sum(list(roles[role].values()), axis=0)}
    all_pinned = {r for r, some in choice.chosen.items() if some and {*some} <= {*choice.pinned}}
    return Channels(record.lines, roles, choice.named | all_pinned, extremes, tuple(notes))


def _unmatched_names(record: Record, reading: Reading, found: Channels) -> list[Finding]:
    """A misspelt name would leave a faulty gauge in, or a scale out, with no sign of it."""
    in_use = {squash(name) for channels in found.roles.values() for name in channels}
    cleaning = reading.cleaning
    gauges = [*cleaning.drop_gauges, *cleaning.keep_gauges, *(p.gauge for p in cleaning.gauges_off)]
    unmatched = [name for name in gauges if squash(name) not in in_use] + [
        key
        for key in (*reading.scale, *reading.units, *reading.roles)
        if squash(key) not in ROLE_DIMENSIONS
        and not any(answers_to(c, key) for c in record.channels)
    ]
    message = (
        f"The settings name '{listed(unmatched)}', which had no effect. The file has "
        f"{describe(record.channels)}."
    )
    return [finding("setting_unused", message)] if unmatched else []


def _unassigned(record: Record, used: list[Channel]) -> dict[str, dict[str, Array]]:
    """Unassigned lengths give no strain, but they show whether the specimen kept shortening."""
    units = {c: parse_unit(c.unit) for c in record.channels if c not in used and c.role != "platen"}
    moving = [c for c, unit in units.items() if unit and unit.dimension in ("length", "strain")]
    roles = {"other": {f"{c.column}": c.values for c in moving}}
    for channel in record.channels:
        unit = parse_unit(channel.unit, "force")
        if unit and channel not in used and "set point" in meanings(channel.name):
            roles["set point"] = {channel.name: channel.values * unit.factor}
    return roles


def require_role(record: Record, channels: Channels, *roles: str) -> None:
    if not any(role in channels.roles for role in roles):
        raise missing_role(record, roles)
