"""Roles that channels' behaviour corrects, and a word on each one that follows the load unused."""

import numpy as np

from stressblock.core.findings import Finding, finding, one_of_each
from stressblock.core.units import parse_unit
from stressblock.records import behaviour
from stressblock.records.record import LOADS, Channel, Record
from stressblock.records.vocabulary import meanings
from stressblock.timeline.advice import channel_lines, describe

Chosen = dict[str, list[Channel]]
# Under an eccentric load, one gauge reads up to this many times another.
_ALIKE = 3
_GAUGES = ("axial", "lateral", "compression", "neutral", "mid")


def _load(chosen: Chosen) -> Channel | None:
    return next((channel for role in LOADS for channel in chosen.get(role, ())), None)


def by_conduct(
    chosen: Chosen, named: set[str], pinned: list[Channel]
) -> tuple[Chosen, list[Channel], list[Finding]]:
    """Without computed gauges, which are returned too, and with lateral ones told from axial.

    The roles in `named` and the channels in `pinned` are the user's choice, and stay.
    """
    load, notes = _load(chosen), []
    gauges = sorted((c for role in _GAUGES for c in chosen.get(role, ())), key=lambda c: c.column)
    guessed = [c for role in _GAUGES if role not in named for c in chosen.get(role, ())]
    guessed = [channel for channel in guessed if channel not in pinned]
    if load is None or len(gauges) < 2 or not guessed:
        return chosen, [], []
    # A C-specimen's mid-depth strain is the mean of its faces' by nature.
    alike = [gauges] if "axial" in chosen else [chosen.get(role, []) for role in _GAUGES]
    derived = {c: how for some in alike for c, how in behaviour.derived_among(some).items()}
    derived |= dict.fromkeys(
        behaviour.copies_of(load, chosen.get("axial", [])), "the load rescaled"
    )
    derived = {channel: how for channel, how in derived.items() if channel in guessed}
    for channel, how in derived.items():
        notes.append(finding("channel_unused", f"'{channel.name}' is {how}, and was left out."))
    chosen = {role: [c for c in some if c not in derived] for role, some in chosen.items()}
    if len(axial := chosen.get("axial", [])) > 1 and not named & {"axial", "lateral"}:
        lateral = behaviour.lateral_among(axial, behaviour.responses(load.values, axial))
        lateral = {channel: ratio for channel, ratio in lateral.items() if channel in guessed}
        chosen["axial"] = [channel for channel in axial if channel not in lateral]
        chosen["lateral"] = [*chosen.get("lateral", []), *lateral]
        for channel, ratio in lateral.items():
            message = (
                f"'{channel.name}' runs against the other gauges at {ratio:.2f} of their size, and "
                "was taken as lateral."
            )
            notes.append(finding("channels_used", message))
    return chosen, list(derived), one_of_each(notes)


def _like_a_gauge(channel: Channel, gauge: Channel) -> bool:
    """Without a unit or a known word, and with numbers of a gauge's size."""
    own, known = (np.nanpercentile(one.values, [75, 25]) @ [1, -1] for one in (channel, gauge))
    nameless = not (channel.unit or meanings(channel.name))
    return nameless and float(known) / _ALIKE < float(own) < _ALIKE * float(known)


def unused_findings(
    record: Record,
    chosen: Chosen,
    settled: list[Channel],
    named: set[str],
    roles: tuple[str, ...],
    gauge_length_mm: float | None,
) -> list[Finding]:
    """A warning where an unused channel may well be a gauge, and no one has said which are.

    `settled` are computed from others, or were each given a role.
    """
    used = [*settled, *(channel for some in chosen.values() for channel in some)]
    spare = [c for c in record.channels if c not in used and c.role != "time"]
    spare = [c for c in spare if c.unit or not behaviour.counts_rows(c)]
    response = behaviour.responses(load.values, spare) if (load := _load(chosen)) else {}
    doubtful, notes = list[Channel](), []
    if "axial" in roles and "axial" not in named:
        doubtful = behaviour.likely_gauges(response, gauge_length_mm)
        if any(channel not in settled for channel in chosen.get("axial", [])):
            # Beside known gauges, a length is more likely the machine's.
            doubtful = [c for c in doubtful if parse_unit(c.unit, "strain")]
            doubtful += [c for c in response if _like_a_gauge(c, chosen["axial"][0])]
    if doubtful:
        lines = channel_lines("axial", [*chosen.get("axial", []), *doubtful])
        if any(not channel.unit for channel in doubtful):
            lines += f"\nunits: {{axial: {chosen['axial'][0].unit or 'strain'}}}"
        lengths = any(parse_unit(c.unit, "length") for c in doubtful) and not gauge_length_mm
        first = "give `gauge_length_mm` and " if lengths else ""
        otherwise = "the known ones alone" if chosen.get("axial") else "`axial: []`"
        message = (
            f"{describe(doubtful)} may be gauges, or the machine's travel, so they give no "
            f"strain. If they are gauges on the specimen, {first}put this in series.yaml (or "
            f"{otherwise} if not):\n{lines}"
        )
        notes.append(finding("channel_doubtful", message, override=lines))
    if others := [channel for channel in response if channel not in doubtful]:
        message = f"These follow the load, and give no result: {describe(others)}."
        strains = [c for c in others if c.role in _GAUGES]
        unplaced = strains and "compression" in roles and not named & set(_GAUGES)
        notes.append(finding("channel_unused", message, severity="warning" if unplaced else None))
    return notes
