"""The one step that decides what happened in a test. Every result is read from it."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding
from stressblock.core.numerics import Array, runs
from stressblock.timeline.burst import before_any_burst, before_the_burst
from stressblock.timeline.channels import Channels
from stressblock.timeline.departures import held_together
from stressblock.timeline.ending import Ending, judge_ending
from stressblock.timeline.gauges import Gauges, gauge_witnesses, read_gauges
from stressblock.timeline.load import Load
from stressblock.timeline.options import Cleaning
from stressblock.timeline.rescaled import without_rescaled_travel
from stressblock.timeline.skew import in_step
from stressblock.timeline.spans import Labels, Lines, Phase, Span, State, label_spans
from stressblock.timeline.stretches import cut_stretches
from stressblock.timeline.strokes import Strokes, final_loss, find_strokes
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    CRACKING_LOAD,
    SEATING_LOAD,
    STRENGTH_TOLERANCE,
)
from stressblock.timeline.witnesses import Witness, travel_witness
from stressblock.timeline.zero import first_rest, load_zero


@dataclass(frozen=True)
class Roles:
    """Which roles a kind of test has. The first of `gauges`, and `travel`, show its shortening.

    `bent` is a section in flexure, whose `travel` is its deflection.
    """

    gauges: tuple[str, ...]
    travel: str
    bent: bool = False


@dataclass(frozen=True, eq=False)
class Timeline:
    """`load` is net of `zero`, and `phases` has a label for each row of `channels`.

    `travel` counts up as the specimen shortens. `lead` is by how many readings some channel
    bursts before the load does.
    """

    channels: Channels
    load: Load
    zero: float
    strokes: Strokes
    phases: Labels
    gauges: dict[str, Gauges]
    travel: Array | None
    ending: Ending
    findings: tuple[Finding, ...]
    lead: int = 0

    def spans(self, every_line: Lines) -> list[Span]:
        """Every channel's spans, over all the record's readings, also those that were left out."""
        own = self.channels.lines
        order = slice(None, None, 1 if own[0] < own[-1] else -1)
        rows = np.searchsorted(own[order], every_line, "right") - 1
        before, after = (rows < 0), every_line > own.max()
        before, after = (before, after)[order]

        def spans(
            name: str, labels: Labels, early: Phase | State, late: Phase | State
        ) -> list[Span]:
            labels = labels[order][rows]
            labels[before], labels[after] = early, late
            return label_spans(name, labels, type(early), every_line)

        found = spans(self.load.name, self.phases, Phase.IDLE, Phase.AFTERWARDS)
        for gauge in (gauge for role in self.gauges.values() for gauge in role.each):
            found += spans(gauge.name, gauge.states, State.OFF, State.OFF)
        return found


def read_timeline(
    channels: Channels, load: Load, roles: Roles, options: Cleaning, may_collapse: bool = True
) -> Timeline:
    """`channels` are in order, and `load` is read from them."""
    strokes = find_strokes(load)
    end = final_loss(load, strokes, channels.first(roles.travel)) if may_collapse else None
    strokes = strokes if end is None else find_strokes(load, end, sudden=True)
    channels, notes = without_rescaled_travel(channels, strokes)
    if options.align:
        channels, of_skew = in_step(channels, roles.gauges, load, strokes)
        notes += of_skew
    sound = before_any_burst(channels, strokes) if roles.bent else strokes.end
    if end is not None and not roles.bent:
        channels, sound = before_the_burst(channels, roles.gauges, load, strokes)
    # Without a loss of load, a channel that flies off in the last readings shows one only if the
    # record ends under its load.
    lead = strokes.end - sound if end or load.values[-1] > CRACKING_LOAD * strokes.peak else 0
    strokes = find_strokes(load, sound, sudden=True) if lead else strokes
    stretches = cut_stretches(load, strokes)
    travel = travel_witness(channels, roles.travel, strokes, load)
    platen = travel if roles.travel in channels.roles else None
    gauges = {
        role: read_gauges(
            channels, role, load, strokes, stretches, platen, options, role == "axial"
        )
        for role in roles.gauges
    }
    for role in roles.gauges if roles.bent else ():
        gauges[role] = held_together(gauges[role], channels, load, strokes, platen, options)
    witnesses = [w for role in roles.gauges[:1] for w in gauge_witnesses(gauges[role], strokes)]
    witnesses += [travel] if travel else []
    ending = judge_ending(load, strokes, witnesses, options.failure)
    at_top = tuple(replace(note, line=int(channels.lines[strokes.top])) for note in ending.findings)
    ending = replace(ending, findings=at_top)
    stated = options.load_zero_kn if load.unit == "kN" or options.load_zero_kn == 0 else None
    zero, of_zero = load_zero(load, strokes, ending, travel, channels.first("set point"), stated)
    notes = [
        *load.findings,
        *of_zero,
        *notes,
        *(note for role in gauges.values() for note in role.findings),
        *ending.findings,
    ]
    load = replace(load, values=load.values - zero)
    phases = _phases(load, strokes, ending, witnesses)
    moved = platen.values * platen.scale if platen else None
    return Timeline(
        channels, load, zero, strokes, phases, gauges, moved, ending, tuple(notes), lead
    )


def _only_passing(
    load: Load, strokes: Strokes, witnesses: list[Witness], start: int, stop: int
) -> bool:
    """Whether a pause of the load is only a corner, or the specimen yields at full pace."""
    at_pace = (stop - start) * strokes.main.step
    if at_pace < 2 * STRENGTH_TOLERANCE * strokes.peak + BEYOND_NOISE * load.sigma:
        return True
    moved = [witness.values[stop - 1] - witness.values[start - 1] for witness in witnesses]
    loaded = load.values[start] > SEATING_LOAD * strokes.peak
    return bool(loaded and moved and all(advance > at_pace / 2 for advance in moved))


def _phases(load: Load, strokes: Strokes, ending: Ending, witnesses: list[Witness]) -> Labels:
    values, peak = load.values, strokes.peak
    phases = np.full(values.size, Phase.AFTERWARDS, np.int8)
    test = phases[: strokes.end + 1]
    test[:] = Phase.UNLOADING
    for rise in strokes.rises:
        test[rise.first + 1 : rise.last + 1] = Phase.LOADING
    for start, stop in runs(strokes.resting):
        if not (start and _only_passing(load, strokes, witnesses, start, stop)):
            test[start:stop] = Phase.HOLD
    last_top = strokes.rises[-1].last
    if len(strokes.falls) < len(strokes.rises):
        # A fall too small to be a stroke is still no hold.
        fallen = values[last_top : test.size] < values[last_top] - BEYOND_NOISE * load.sigma
        if values[strokes.end] < values[last_top] - 4 * STRENGTH_TOLERANCE * peak:
            test[last_top:][fallen] = Phase.UNLOADING
    if ending.failed:
        # The load on a specimen that gives way stands still without being held.
        top = np.arange(strokes.main.start, ending.last + 1)
        near = (values[top] > CRACKING_LOAD * peak) & ((top <= strokes.top) | strokes.resting[top])
        test[top[near]] = Phase.LOADING
        if ending.crushed and strokes.rises[-1] is strokes.main:
            test[strokes.top + 1 :] = Phase.SOFTENING
    for first, last in ending.softening:
        test[first : last + 1] = Phase.SOFTENING

    seated = next(r.start for r in strokes.rises if values[r.last] > SEATING_LOAD * peak / 2) + 1
    test[:seated][test[:seated] != Phase.HOLD] = Phase.SEATING
    unloaded = max(BEYOND_NOISE / 2 * load.sigma, STRENGTH_TOLERANCE / 4 * peak)
    for start, stop in runs(test == Phase.HOLD):
        if np.median(values[start:stop]) < unloaded:
            test[start:stop] = Phase.IDLE
    if first_rest(load, strokes) == 1 and test[0] != Phase.IDLE:
        test[0] = test[1]
    test[ending.over + 1 :] = Phase.AFTERWARDS
    if strokes.sudden and ending.over == strokes.end:
        after = values[strokes.end + 1 :]
        gone = after <= after.min() + SEATING_LOAD * (values[strokes.end] - after.min())
        lost = slice(strokes.end + 1, strokes.end + 2 + int(np.argmax(gone)))
        phases[lost] = Phase.COLLAPSE if ending.crushed else Phase.UNLOADING
    return phases
