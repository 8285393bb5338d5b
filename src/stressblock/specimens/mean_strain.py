"""Several gauges as one strain, over the rows that a result uses and no others."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, cleaning_override, finding, one_of_each
from stressblock.core.numerics import Array, Indices, slope
from stressblock.core.text import counted, listed
from stressblock.timeline.gauge import Gauge
from stressblock.timeline.handling import Act
from stressblock.timeline.spans import Phase, State
from stressblock.timeline.stretches import LAST_READINGS
from stressblock.timeline.thresholds import (
    CHORD_CYCLE,
    SEATING_LOAD,
    STRAIN_TOLERANCE,
    STRENGTH_TOLERANCE,
    SWING,
)
from stressblock.timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class MeanStrain:
    """`rows` are those asked for, from where the gauges follow to where the last one stops.

    `each` has every gauge on those rows, and `ends` on how many of them it is its own reading.
    """

    rows: Indices
    mean: Array
    each: dict[str, Array]
    ends: dict[str, int]
    sigma: float
    coarse: float
    compliance: float


def mean_strain(timeline: Timeline, role: str, rows: Indices) -> MeanStrain | None:
    """A gauge that stops early keeps its share of the others' rise, so the mean has no step."""
    load = np.maximum.accumulate(timeline.load.values[rows])
    reached = (load - load[0]) / ((load[-1] - load[0]) or 1.0)
    spans = {}
    for gauge in timeline.gauges[role].live:
        states = gauge.states[rows[0] : rows[-1] + 1]
        if not (states == State.FOLLOWING).any():
            continue
        first = int(np.argmax(states == State.FOLLOWING))
        bridged = gauge.states[: rows[0] + first]
        if bridged[bridged != State.HANDLED][-1:].tolist() == [State.FOLLOWING]:
            first = 0
        stop = first + int(np.argmax(np.r_[states[first:] >= State.OFF, True]))
        sure = states[:stop] == State.FOLLOWING
        if stop < states.size and rows[0] + stop <= timeline.strokes.top:
            # A hand may be on a gauge for all of the pause in which it comes off.
            sure &= timeline.phases[rows[0] : rows[0] + stop] != Phase.HOLD
        # What is bridged while it comes off has no reading on its far side.
        stop = int(np.flatnonzero(sure).max(initial=first)) + 1
        first, stop = np.searchsorted(rows, rows[0] + np.array([first, stop]))
        early = stop - first > 3 and reached[first] < CHORD_CYCLE
        if early and reached[stop - 1] - reached[first] > 2 * SWING:
            spans[gauge] = int(first), int(stop)
    if not spans:
        return None
    # One that comes late is not worth the early part of the others.
    earliest = min(reached[first] for first, _ in spans.values())
    spans = {g: span for g, span in spans.items() if reached[span[0]] < earliest + SEATING_LOAD}
    first = max(first for first, _ in spans.values())
    ends = {gauge: stop - first for gauge, (_, stop) in spans.items() if stop - first > 3}
    if not ends:
        return None
    rows = rows[first : first + max(ends.values())]
    each: dict[Gauge, Array] = {}
    for gauge in sorted(ends, key=lambda gauge: -ends[gauge]):
        values, end = gauge.values[rows], ends[gauge]
        if end < rows.size:
            guide = np.mean([each[other] for other in each if ends[other] > end], axis=0)
            near = slice(end - max(1, min(end // 20, 50)), end)
            share = slope(guide[:end], values[:end])
            values[end:] = values[near].mean() + share * (guide[end:] - guide[near].mean())
        each[gauge] = values
    return MeanStrain(
        rows,
        np.mean(list(each.values()), axis=0),
        {gauge.name: each[gauge] for gauge in ends},
        {gauge.name: end for gauge, end in ends.items()},
        float(np.linalg.norm([gauge.sigma for gauge in ends]) / len(ends)),
        max(gauge.coarse for gauge in ends) / len(ends),
        sum(gauge.compliance for gauge in ends) / len(ends),
    )


def gauge_findings(
    timeline: Timeline, role: str, uses: list[tuple[Indices, MeanStrain | None]], matters_to: int
) -> list[Finding]:
    """What befell each gauge on the rows that were asked of it, once. Past the row `matters_to`
    no headline value depends on them."""
    notes = []
    for gauge in timeline.gauges[role].live:
        notes += _mending(timeline, gauge, [mean.rows for _, mean in uses if mean])
        losses = (_loss(timeline, gauge, rows, mean, matters_to) for rows, mean in uses)
        notes += sorted(filter(None, losses), key=lambda note: note.severity == "info")[:1]
    return one_of_each(notes)


def _mending(timeline: Timeline, gauge: Gauge, used: list[Indices]) -> list[Finding]:
    lines, load, notes = timeline.channels.lines, timeline.load.values, []

    def within(first: int, stop: int) -> bool:
        return any(rows[0] < stop and first <= rows[-1] for rows in used)

    def under_way(act: Act, rows: Indices) -> bool:
        # At a loading's foot the origin absorbs a step, and at its end the gauge is coming off.
        after = rows[(rows >= act.stop) & (gauge.states[rows] == State.FOLLOWING)]
        risen = load[act.first] - load[rows[0]] > SWING * load[rows].max()
        return bool(
            rows[0] < act.first
            and risen
            and after.size
            and np.ptp(load[after]) > SWING / 2 * load[after[0]]
        )

    spikes = [row for row in ([] if gauge.spikes is None else gauge.spikes) if within(row, row + 1)]
    if spikes:
        message = f"In '{gauge.name}', {counted(len(spikes), 'spike was', 'spikes were')} replaced."
        notes.append(finding("spikes_removed", message, line=lines[spikes[0]]))
    steps = [act for act in gauge.acts if act.shift and (act.brief or within(act.first, act.stop))]
    steps = [act for act in steps if (gauge.states[act.stop :][:1] == State.FOLLOWING).all()]
    size = gauge.compliance * timeline.strokes.peak
    # Zeroing is meant, and a pause is the time to touch a gauge. A slip under way is neither.
    slips = [
        act
        for act in steps
        if not act.zeroed
        and abs(act.shift) > STRAIN_TOLERANCE / 2 * size
        and timeline.strokes.resting[act.first : act.stop].mean() < 0.5
        and any(under_way(act, rows) for rows in used)
    ]
    if shown := slips or steps:
        sizes = listed([f"{act.shift * 1e6:.0f}" for act in shown], 3)
        what = "slips under a rising load by" if slips else "was zeroed or moved by"
        message = f"'{gauge.name}' {what} {sizes} microstrain, which was taken out."
        severity: Severity = "warning" if slips else "info"
        line = lines[shown[0].first]
        notes.append(finding("gauge_rezeroed", message, line=line, severity=severity))
    return notes


def _loss(
    timeline: Timeline, gauge: Gauge, asked: Indices, mean: MeanStrain | None, matters_to: int
) -> Finding | None:
    strokes, lines = timeline.strokes, timeline.channels.lines
    keep = cleaning_override("keep_gauges", [gauge.name])
    if mean and gauge.name not in mean.ends:
        message = f"'{gauge.name}' does not follow this loading as the others do, and was left out."
        return finding("gauge_lost", message, line=lines[asked[0]], override=keep)
    row = int(asked[0])
    if mean:
        row = int(mean.rows[mean.ends[gauge.name] - 1])
        # In a cylinder's last readings one side may burst first, if the other gauges last.
        spare = (
            timeline.ending.crushed and mean.rows[-1] == asked[-1] and "axial" in timeline.gauges
        )
        if row >= asked[-1] - LAST_READINGS * spare:
            return None
    row += int(np.argmax(gauge.states[row:] >= State.OFF))
    share = timeline.load.values[row] / timeline.load.values[strokes.top]
    falling = row > strokes.top and share < 1 - STRENGTH_TOLERANCE
    when = f"at {share:.0%} of the greatest load{' on the way down' if falling else ''}"
    when = when if share > SWING or row > strokes.top else "before the last loading"
    if gauge.states[row] == State.OFF:
        return finding("gauge_off", f"'{gauge.name}' was taken off {when}.", line=lines[row])
    if gauge.states[row] != State.LOST:
        return None
    then = "follows the other gauges" if mean and row < mean.rows[-1] else "gives no strain"
    if gauge.kink is not None:
        message = (
            f"'{gauge.name}' turns softer at once {when}, as when a channel goes over to the "
            f"platen's travel; from there it {then}."
        )
        return finding("gauge_is_platen", message, line=lines[row], override=keep)
    message = f"'{gauge.name}' stops following the specimen {when}; from there it {then}."
    severity: Severity = "warning" if row <= matters_to else "info"
    return finding("gauge_lost", message, line=lines[row], severity=severity, override=keep)
