"""Which rows of a timeline make the curve: the last loading, or the envelope of all."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.findings import Finding, cleaning_override, finding
from stressblock.core.numerics import Array, Indices, runs
from stressblock.core.text import listed
from stressblock.timeline.spans import Phase, State
from stressblock.timeline.strokes import Stroke
from stressblock.timeline.thresholds import CRACKING_LOAD, SEATING_LOAD, SWING
from stressblock.timeline.timeline import Timeline

# Share of the strength. Cycles that measure a modulus stay below it; higher ones do damage.
HIGHEST_ELASTIC_CYCLE = 0.7
# Cycles whose tops differ by less than this share go to one level.
SAME_LEVEL = 0.1


@dataclass(frozen=True, eq=False)
class Loading:
    """`earlier` are the rises before it. `holds` are first and last indices into `rows`."""

    rows: Indices
    earlier: tuple[Stroke, ...]
    holds: tuple[tuple[int, int], ...]


def last_loading(timeline: Timeline, role: str, cycles: str) -> Loading:
    """To the specimen's last response. `cycles` is the setting: auto, last or envelope."""
    strokes, ending, load = timeline.strokes, timeline.ending, timeline.load.values
    rises = working_rises(timeline)
    top, last = strokes.main, ending.last
    if not ending.failed:
        top = [rise for rise in rises if load[rise.last] > (1 - SWING) * load[strokes.top]][-1]
        last = top.stop
    rises = [rise for rise in rises if rise.last <= top.last]
    first = 0 if cycles == "envelope" else _restart(timeline, rises, cycles == "last")
    keep = np.zeros(load.size, bool)
    keep[rises[first].start : last + 1] = True
    shortening = _shortening(timeline, role)
    for start, stop in runs(keep & (timeline.phases == Phase.UNLOADING)):
        if keep[start]:
            keep[start : _rejoins(timeline, shortening, start - 1, stop, last)] = False
    return _loading(timeline, np.flatnonzero(keep), rises[:first])


def single_loading(timeline: Timeline, rise: Stroke) -> Loading:
    earlier = [other for other in working_rises(timeline) if other.last < rise.last]
    return _loading(timeline, np.arange(rise.start, rise.stop + 1), earlier)


def working_rises(timeline: Timeline) -> list[Stroke]:
    """The rises of the test itself, without those that seat the specimen or jog the ram."""
    return [r for r in timeline.strokes.rises if timeline.phases[r.stop] not in _NOT_WORKING]


_NOT_WORKING = (Phase.SEATING, Phase.AFTERWARDS)


def _loading(timeline: Timeline, rows: Indices, earlier: list[Stroke]) -> Loading:
    held = (timeline.phases[rows] == Phase.HOLD) & (rows <= timeline.strokes.top)
    if not timeline.ending.failed:
        held = timeline.phases[rows] == Phase.HOLD
    holds = tuple((first - 1, stop - 1) for first, stop in runs(held) if first)
    return Loading(rows, tuple(earlier), holds)


def _restart(timeline: Timeline, rises: list[Stroke], always: bool) -> int:
    """The last rise that starts afresh: after cycles to one level, or a whole unloading."""
    load, peak = timeline.load.values, timeline.load.values[rises[-1].last]
    # A dip in which the specimen went on shortening is part of the curve, and no cycle.
    tops = {
        index: load[rises[index - 1].last]
        for index in range(1, len(rises))
        if (
            timeline.phases[rises[index - 1].last : rises[index].start + 1] == Phase.UNLOADING
        ).any()
    }
    cycles = [top for top in tops.values() if top > SEATING_LOAD * peak]
    growing = len(cycles) > 1 and cycles[-1] > (1 + SAME_LEVEL) * cycles[0]
    repeated = len(cycles) > 1 and cycles[-1] < (1 + SAME_LEVEL) * cycles[-2]
    damaging = max(cycles, default=0) > HIGHEST_ELASTIC_CYCLE * peak
    if not always and timeline.ending.failed and growing and (damaging or not repeated):
        return 0
    base = load[rises[0].start]
    for index, top in reversed(tops.items()):
        valley = load[rises[index].start]
        whole = valley - base < top / 4 or valley < SEATING_LOAD * peak
        cracked = timeline.ending.failed and top > CRACKING_LOAD * peak and not always
        if not cracked and (whole or ((repeated or always) and valley < top / 2)):
            return index
    return 0


def _shortening(timeline: Timeline, role: str) -> Array | None:
    """By a gauge that lasts, else by the platen."""
    rows = slice(timeline.strokes.main.start + 1, timeline.ending.last + 1)
    lasting = [g.values for g in timeline.gauges[role].live if (g.states[rows] < State.OFF).all()]
    return np.mean(lasting, axis=0) if lasting else timeline.travel


def _rejoins(
    timeline: Timeline, shortening: Array | None, turn: int, valley: int, last: int
) -> int:
    """The row at which a reloading is back on the envelope that it left at `turn`."""
    load, rows = timeline.load.values, np.arange(valley, last + 1)
    rise = next((r for r in timeline.strokes.rises if r.last >= valley), None)
    # Past the peak a reloading never regains the load, and joins the envelope at its own top.
    back = (load[rows] >= load[turn]) | (rows >= (rise.last if rise else valley))
    if shortening is not None:
        back &= (shortening[rows] >= shortening[turn]) | (rows == timeline.strokes.top)
    return int(rows[np.argmax(back)]) if back.any() else last + 1


def creep_of(strain: Array, elastic: Array, holds: tuple[tuple[int, int], ...]) -> Array:
    """The creep in holds, summed up to each reading. `elastic` is what the load alone explains,
    for a load that is held by hand sags."""
    steps = np.zeros(strain.size)
    for first, last in holds:
        steps[first + 1 : last + 1] = np.diff((strain - elastic[: strain.size])[first : last + 1])
    return np.cumsum(steps)


def loading_findings(timeline: Timeline, loading: Loading) -> list[Finding]:
    """What was left out of the record, before, within and after the loading."""
    rows, lines, notes = loading.rows, timeline.channels.lines, []
    if rows[0] > 2 and not loading.earlier:
        message = f"{rows[0]} readings before the loading were left out."
        notes.append(finding("idle_removed", message, line=lines[rows[0]]))
    if loops := rows[-1] + 1 - rows[0] - rows.size:
        message = (
            f"{loops} readings of unloading and reloading were left out; the curve is the envelope."
        )
        notes.append(finding("envelope_taken", message))
    if timeline.ending.failed and (after := lines.size - 1 - rows[-1]):
        what = "after crushing" if timeline.ending.crushed else "of unloading or wreckage"
        message = f"{after} readings {what} were left out."
        notes.append(finding("cut_at_failure", message, line=lines[rows[-1] + 1]))
    return notes


def hold_findings(
    stress: Array, creep: float, lines: Indices, holds: tuple[tuple[int, int], ...], removed: bool
) -> list[Finding]:
    if not holds:
        return []
    levels = listed([f"{stress[first]:.1f}" for first, _ in holds], 4)
    fate = "was subtracted" if removed else "stays in the curve, but not in the modulus"
    message = (
        f"The load was held at {levels} MPa; {round(creep * 1e6)} microstrain of creep {fate}."
    )
    override = cleaning_override("remove_creep", not removed)
    return [finding("hold", message, line=lines[holds[0][0]], override=override)]
