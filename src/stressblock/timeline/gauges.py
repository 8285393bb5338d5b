"""The gauges of a test, judged beside each other and beside the platen."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, cleaning_override, finding, one_of_each
from stressblock.core.numerics import Array, scatter
from stressblock.core.text import counted, squash
from stressblock.timeline import following, kinks, left_out
from stressblock.timeline.channels import Channels
from stressblock.timeline.gauge import Gauge, lost_from, read_gauge, tidied, unread_gauge
from stressblock.timeline.load import Load
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spans import State
from stressblock.timeline.stretches import LAST_READINGS, Stretches
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    ELASTIC_LOAD,
    REGAINED,
    SEATING_LOAD,
    SWING,
)
from stressblock.timeline.witnesses import Witness

# Share of the other gauges' response. An eccentric load leaves a gauge more than this, and
# Poisson's effect less.
_WEAKEST = 0.3
# A specimen that yields is this much softer at once; a machine's frame adds less.
_YIELDING = 4.0


@dataclass(frozen=True)
class Gauges:
    """The gauges of one role. `sign` is that of strain in most of them."""

    each: tuple[Gauge, ...] = ()
    sign: float = 1.0
    findings: tuple[Finding, ...] = ()

    @property
    def live(self) -> list[Gauge]:
        return [gauge for gauge in self.each if gauge.live]


def unjudged(
    channels: Channels, role: str, rows: int, options: Cleaning
) -> tuple[dict[str, Array], list[Finding]]:
    """The first `rows` readings of channels that need not follow the load, such as an end slip."""
    dropped, found, notes = set(map(squash, options.drop_gauges)), {}, []
    for name, raw in channels.roles.get(role, {}).items():
        raw = np.where(left_out.rows_left_out(name, channels.lines, options), np.nan, raw)[:rows]
        values, spikes = tidied(raw, scatter(raw) if options.despike else None)
        if squash(name) in dropped:
            notes.append(_dropped(name))
        elif np.isnan(values[0]):
            notes.append(finding("gauge_dead", f"'{name}' has no readings. It was left out."))
        else:
            found[name] = values
            if spikes.size:
                message = (
                    f"In '{name}', {counted(spikes.size, 'spike was', 'spikes were')} replaced."
                )
                notes.append(finding("spikes_removed", message, line=channels.lines[spikes[0]]))
    return found, notes


def _dropped(name: str) -> Finding:
    return finding("gauge_dead", f"'{name}' was left out, as set.", severity="info")


def read_gauges(
    channels: Channels,
    role: str,
    load: Load,
    strokes: Strokes,
    stretches: Stretches,
    travel: Witness | None,
    options: Cleaning,
    along_load: bool,
) -> Gauges:
    """`travel` is the platen's, if logged. Only gauges `along_load` must keep to its shape."""
    # A C-specimen's compression face makes up for what its neutral face strays by.
    neutrals = (v[: strokes.top + 1] for v in channels.roles.get("neutral", {}).values())
    wander = min((float(np.ptp(v)) for v in neutrals if np.isfinite(v).all()), default=0.0)
    dropped, kept = ({*map(squash, n)} for n in (options.drop_gauges, options.keep_gauges))
    raws = channels.roles.get(role, {})
    out = {name: left_out.rows_left_out(name, channels.lines, options) for name in raws}
    dropped |= {squash(name) for name in raws if out[name].all()}
    raws = {name: left_out.bridged(raw, out[name], load.values) for name, raw in raws.items()}
    gauges = [
        unread_gauge(name, raw, State.OFF)
        if squash(name) in dropped
        else read_gauge(name, raw, load, stretches, options, squash(name) in kept, wander)
        for name, raw in raws.items()
    ]
    notes = []
    responses = sorted(gauge.compliance for gauge in gauges if gauge.live) or [0.0]
    typical = responses[len(responses) // 2]
    for index, gauge in enumerate(gauges):
        if squash(gauge.name) in dropped:
            notes.append(_dropped(gauge.name))
        elif gauge.compliance <= _WEAKEST * typical and squash(gauge.name) not in kept:
            notes.append(_dead(gauge, role, typical))
            gauges[index] = unread_gauge(gauge.name, gauge.values, State.LOST)
    judged = [g for g in gauges if g.live and squash(g.name) not in kept]
    if along_load and (strokes.sudden or not strokes.cycled):
        judged, doubts = _with_kinks(judged, strokes, stretches, travel, channels, load.sigma)
        judged, notes = _behind(judged, strokes, stretches, travel), notes + doubts
    revised = {gauge.name: gauge for gauge in _off_or_lost(judged, load, strokes)}
    gauges = [left_out.marked(revised.get(g.name, g), out[g.name], load.values) for g in gauges]
    sign = float(np.sign(sum(gauge.sign for gauge in gauges if gauge.live)) or load.sign)
    for gauge in gauges:
        if gauge.live and gauge.sign != sign:
            message, leave_out = f"'{gauge.name}' was multiplied by -1.", [gauge.name]
            override = cleaning_override("drop_gauges", leave_out)
            notes.append(finding("gauge_reversed", message, override=override))
    return Gauges(tuple(gauges), sign, tuple(one_of_each(notes)))


def _dead(gauge: Gauge, role: str, typical: float) -> Finding:
    message = f"'{gauge.name}' does not respond to the load."
    if np.isnan(gauge.values).all():
        message = f"'{gauge.name}' has no readings."
    elif gauge.live:
        message = f"'{gauge.name}' moves {gauge.compliance / typical:.0%} as far as the others."
        if role == "axial" and gauge.compliance > _WEAKEST / 3 * typical:
            message += " If it is a lateral gauge, name it so."
    override = cleaning_override("keep_gauges", [gauge.name])
    return finding("gauge_dead", f"{message} It was left out.", override=override)


def _with_kinks(
    gauges: list[Gauge],
    strokes: Strokes,
    stretches: Stretches,
    travel: Witness | None,
    channels: Channels,
    load_sigma: float,
) -> tuple[list[Gauge], list[Finding]]:
    """A gauge whose slope changes at once, where the platen's or another's does not, is lost."""
    spread = np.sqrt(np.median(stretches.counts[stretches.rising]))

    def climb_of(gauge: Gauge) -> kinks.Climb:
        on = gauge.states[stretches.edges[1:] - 1] < State.OFF
        sigma = max(gauge.sigma, gauge.compliance * load_sigma) / spread
        means = np.where(on, stretches.means(gauge.values), np.nan)
        return kinks.climb_of(means, stretches, strokes, max(sigma, gauge.coarse / 4))

    own = {gauge.name: climb_of(gauge) for gauge in gauges}
    platen = witness = None
    if travel and gauges:
        platen = witness = kinks.climb_of(stretches.means(travel.values), stretches, strokes, 0.0)
    elif len(gauges) > 1:
        straight = (c for c in own.values() if (c.ratios() != 1).any() and not kinks.kink(c, None))
        witness = next(straight, None)
    judged, notes = [], list[Finding]()
    for gauge in gauges:
        kink = kinks.kink(own[gauge.name], witness)
        if platen and not kink:
            kink = kinks.locked_to_platen(own[gauge.name], platen)
        if kink:
            level, ratio = kink
            # The kink lies within a reading or two stretches of this level.
            below = level * strokes.peak - max(SWING / 2 * strokes.peak, strokes.main.step)
            climb = kinks.last_climb(stretches, strokes)
            row = int(stretches.edges[climb][np.argmax(stretches.load[climb] > below)])
            if witness is not None or ratio < 1:
                gauge = replace(lost_from(gauge, row), kink=row if 1 < ratio < _YIELDING else None)
            elif ratio < _YIELDING and not notes:
                message = (
                    f"At {level:.0%} of the peak, '{gauge.name}' turns {ratio:.1f} times as soft "
                    "at once. If the channel went over to the platen's travel there, the strains "
                    "above it are too large; nothing else was logged that could tell."
                )
                line = channels.lines[row]
                override = cleaning_override("keep_gauges", [g.name for g in gauges])
                notes.append(finding("gauge_is_platen", message, line=line, override=override))
        judged.append(gauge)
    return judged, notes


def _behind(
    gauges: list[Gauge], strokes: Strokes, stretches: Stretches, travel: Witness | None
) -> list[Gauge]:
    """Once the specimen cracks, the other gauges tell what the load no longer can."""
    first = int(np.argmax(stretches.cracked))
    # In the last readings before it bursts, a specimen bends every way.
    stop = stretches.cracked.size - LAST_READINGS * strokes.sudden
    if not (gauges and stretches.cracked.any()) or stop - first < 3:
        return gauges
    lasts, counts = stretches.edges[first + 1 : stop + 1] - 1, stretches.counts[first:stop]
    loads = (stretches.load[first:stop] - stretches.load[first]) / strokes.peak
    advance = np.array([stretches.means(g.values)[first:stop] / g.compliance for g in gauges])
    advance = (advance - advance[:, :1]) / strokes.peak
    advance[np.array([g.states[lasts] >= State.OFF for g in gauges])] = -np.inf
    if travel:
        # Past the peak the platen goes on whether or not the gauges' stretch of concrete does.
        moved = stretches.means(travel.values)[
            np.minimum(np.arange(first, stop), stretches.at(strokes.top))
        ]
        advance = np.vstack([advance, (moved - moved[0]) / strokes.peak])
    judged = []
    for index, gauge in enumerate(gauges):
        others = np.delete(advance, index, axis=0).max(axis=0, initial=0)
        count = int(np.argmin(np.r_[np.isfinite(advance[index]), False]))
        at = None
        if count:
            # Unloading takes every gauge back, so only the way to the furthest point counts.
            count = int(max(np.argmax(others[:count]), np.argmax(loads[:count]))) + 1
            noise = max(gauge.sigma / np.sqrt(counts[0]), gauge.coarse / 4)
            own = np.maximum.accumulate(advance[index, :count])
            sigma = noise / gauge.compliance / strokes.peak
            at = following.left_behind(own, others[:count], loads[:count], sigma)
        judged.append(gauge if at is None else lost_from(gauge, stretches.edges[first + at]))
    return judged


def _off_or_lost(gauges: list[Gauge], load: Load, strokes: Strokes) -> list[Gauge]:
    """A gauge is off, not lost, before it first follows, and when all are taken off in time."""
    ends = [int(np.flatnonzero(g.states == State.FOLLOWING).max(initial=-1)) + 1 for g in gauges]
    judged = []
    for gauge, end in zip(gauges, ends, strict=True):
        states, last = gauge.states.copy(), min(max(ends), strokes.end)
        before = slice(np.argmax(states == State.FOLLOWING))
        states[before] = np.minimum(states[before], State.OFF)
        at = min(end, strokes.end)
        by_choice = (
            2 * SEATING_LOAD < load.values[at] / strokes.peak < ELASTIC_LOAD
            or load.values[at] < SEATING_LOAD * strokes.peak
            or strokes.resting[at]
            or states[at] == State.HANDLED
        )
        # The others must not go on to another top, or to a much higher load.
        onward = load.values[at : last + 1].max() - load.values[at]
        together = onward < SEATING_LOAD * strokes.peak
        in_time = last < strokes.top or (strokes.cycled and not strokes.sudden)
        if by_choice and together and in_time and gauge.kink is None:
            states[end:] = np.minimum(states[end:], State.OFF)
        judged.append(replace(gauge, states=states))
    return judged


def gauge_witnesses(gauges: Gauges, strokes: Strokes) -> list[Witness]:
    """The gauges that are still on the specimen at the greatest load, or a few readings before."""
    found = []
    for gauge in gauges.live:
        absent = gauge.states >= State.OFF
        absent[strokes.end + 1 :] = absent[max(strokes.end - 3, 0)]
        # A dead gauge that is kept on request is all noise.
        telling = BEYOND_NOISE * gauge.sigma < REGAINED * gauge.compliance * strokes.peak
        if telling and not absent[max(strokes.top - 3, 0)]:
            values = np.where(absent, np.nan, gauge.values / gauge.compliance)
            found.append(Witness(values, gauge.sigma / gauge.compliance, gauge.compliance, True))
    return found
