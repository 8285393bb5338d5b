"""Gauges of a bent section, held against its deflection and each other.

The deflection follows the curvature, and so the difference of the two faces' strains, whatever
the concrete does.
"""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, Indices, bin_means, noise, slope, smooth
from stressblock.core.text import listed, squash
from stressblock.timeline.channels import Channels
from stressblock.timeline.gauge import Gauge, lost_from
from stressblock.timeline.gauges import Gauges, unjudged
from stressblock.timeline.load import Load
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spans import State
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import BEYOND_NOISE, ELASTIC_LOAD, REGAINED, STRAIN_TOLERANCE
from stressblock.timeline.witnesses import Witness

# The loading is averaged into this many steps.
_STEPS = 150
# Share of a gauge's strain. A smaller departure keeps the ultimate strain within 1 %.
_LEAST_DEPARTURE = 0.008
# Share of its pace that a failing gauge loses at once. Twist grows gradually, and by less.
_LEAST_PACE_LOST = 0.25
# Fewer steps cannot tell a departure from a bend.
_LEAST_STEPS = 8
# A step's scatter, about 0.002, over the share of a deflection that may go with the load, 0.05.
_AGAINST_THE_LOAD = 0.04


@dataclass(frozen=True)
class _Departure:
    """From `row` on, a gauge comes to read `share` more than it should; at once if `jumps`."""

    row: int
    share: float
    jumps: bool


def held_together(
    gauges: Gauges,
    channels: Channels,
    load: Load,
    strokes: Strokes,
    deflection: Witness | None,
    options: Cleaning,
) -> Gauges:
    """With those that depart marked as lost from there."""
    first = [r.start for r in strokes.rises if load.values[r.start] < REGAINED * strokes.peak]
    first = [row for row in first if row <= strokes.main.start] or [strokes.main.start]
    rows = np.arange(first[-1], strokes.end + 1)
    neutrals = unjudged(channels, "neutral", strokes.end + 1, options)[0].values()
    whole = [values[rows] for values in neutrals if np.isfinite(values[-1])]
    neutral = gauges.sign * np.mean(whole, axis=0) if whole else np.zeros(rows.size)
    kept = set(map(squash, options.keep_gauges))
    judged = [gauge for gauge in gauges.live if squash(gauge.name) not in kept]
    found = _departures(judged, gauges.live, rows, neutral, load, deflection)
    notes = list[Finding]()
    name = listed([f"'{name}'" for name in channels.roles.get("deflection", ())])
    if deflection and found and len(found) == len(judged) and _blames_deflection(found):
        row = min(departure.row for departure in found.values())
        message = f"{name} sticks or jumps while the gauges go on. It lengthens the lever arms."
        notes.append(finding("deflection_doubtful", message, line=channels.lines[row]))
        found = {}
    elif (
        deflection
        and judged
        and not found
        and all((g.states[rows] < State.OFF).all() for g in judged)
    ):
        strains = {gauge.name: gauge.values[rows] - neutral for gauge in judged}
        notes += _gradual_lag(strains, deflection.values[rows], name, channels.lines[rows[-1]])
    each = tuple(lost_from(g, found[g].row) if g in found else g for g in gauges.each)
    return replace(gauges, each=each, findings=(*gauges.findings, *notes))


def _departures(
    judged: list[Gauge],
    live: list[Gauge],
    rows: Indices,
    neutral: Array,
    load: Load,
    deflection: Witness | None,
) -> dict[Gauge, _Departure]:
    """Against the deflection; without one, against each other and the load."""
    found = dict[Gauge, _Departure]()
    unconfirmed = []
    for gauge in judged:
        others = [g for g in live if g is not gauge and g.states[rows[-1]] < State.OFF]
        on = gauge.states[rows] < State.OFF
        own = rows[on]
        strain, bottom, force = gauge.values[own], neutral[on], load.values[own]
        departure = apart = None
        if others:
            beside = np.mean([other.values[own] for other in others], axis=0)
            apart = _departure(own, beside, strain, force)
        if deflection:
            departure = _departure(own, deflection.values[own], strain - bottom, force)
            # A small one that the other gauges do not see may be the deflection's own noise.
            if departure and others and not apart and abs(departure.share) < 2 * _LEAST_DEPARTURE:
                unconfirmed.append(gauge)
        elif apart and apart.share < 0:
            # Of two gauges that part, the one that falls behind has let go.
            departure = apart
        if not (departure or deflection):
            departure = _standstill(own, force, strain + bottom)
        found |= {gauge: departure} if departure else {}
    if len(found) < len(judged):
        found = {gauge: one for gauge, one in found.items() if gauge not in unconfirmed}
    shares = np.array([departure.share for departure in found.values()])
    if found and abs(shares.sum()) < np.abs(shares).max() / 2:
        found = {}  # What one side loses the other gains: the specimen twists.
    return found


def _blames_deflection(found: dict[Gauge, _Departure]) -> bool:
    """Failing gauges read too little, and several do not jump in one reading."""
    together = len(found) > 1 and all(departure.jumps for departure in found.values())
    return together or all(departure.share > 0 for departure in found.values())


def _in_steps(rows: Indices, along: Array, *channels: Array) -> tuple[Indices, list[Array]]:
    """The first row of each equal step of `along`, then its means and those of `channels`."""
    steady = np.maximum.accumulate(smooth(along, min(along.size // 100, 201)))
    steps = ((steady - steady[0]) / (np.ptp(steady) or 1.0) * (_STEPS - 0.5)).astype(np.intp)
    return rows[np.unique(steps, return_index=True)[1]], bin_means(steps, along, *channels)


def _departure(rows: Indices, reference: Array, strain: Array, load: Array) -> _Departure | None:
    """The kink or jump that best explains a gauge against a reference that goes with it."""
    if rows.size < _LEAST_STEPS or not (np.ptp(reference) and np.ptp(strain)):
        return None
    # Either of the two may stand still, so the steps go by both.
    both = reference / np.ptp(reference) + strain / np.ptp(strain)
    firsts, (along, x, y, load) = _in_steps(rows, both, reference, strain, load)
    along, x, y = ((v - v[0]) / (np.ptp(v) or 1.0) for v in (along, x, y))
    starts = np.flatnonzero((along[:-1] > 1 / 3) & (along[:-1] < along[-1]))
    if x.size < _LEAST_STEPS or not starts.size:
        return None
    later, since = np.arange(x.size) > starts[:, None], along - along[starts, None]
    shapes = np.pad(np.vstack([later * since / since[:, -1:], later]), [(0, 0), (0, 1)])
    # A deflection's frame may span some elastic concrete too, which goes with the load. A last
    # row keeps that share small, or the quiet load would stand in for a noisy reference.
    terms = np.column_stack([np.ones(x.size), x, load / (np.ptp(load) or 1.0)])
    plain, y = np.linalg.qr(np.vstack([terms, [0, 0, _AGAINST_THE_LOAD]]))[0], np.r_[y, 0.0]
    shapes, left = shapes - shapes @ plain @ plain.T, y - plain @ (plain.T @ y)
    norms = np.maximum(np.linalg.norm(shapes, axis=1), 1e-12)
    best = int(np.argmax(np.abs(shapes @ left) / norms))
    share = float(shapes[best] @ left / norms[best] ** 2)
    sigma = np.linalg.norm(left - share * shapes[best]) / np.sqrt(x.size - 5)
    start, jumps = starts[best % starts.size], best >= starts.size
    least = max(_LEAST_DEPARTURE, BEYOND_NOISE * sigma / norms[best])
    if abs(share) < max(least, 0 if jumps else _LEAST_PACE_LOST * (x[-1] - x[start])):
        return None
    # A step of one reading is sound itself; a longer one holds the departure's start.
    row = firsts[start] + (firsts[start + 1] - firsts[start] == 1)
    return _Departure(int(row), share, bool(jumps))


def _standstill(rows: Indices, load: Array, strain: Array) -> _Departure | None:
    """Concrete only gets softer, so a strain that rises by half its secant has stopped."""
    if rows.size < _LEAST_STEPS:
        return None
    firsts, (x, y) = _in_steps(rows, load, strain)
    lead = y - slope(x, y) / 2 * x
    last = int(np.argmax(lead))
    if lead[last] - lead[-1] < max(BEYOND_NOISE * noise(y), _LEAST_DEPARTURE / 4 * np.ptp(y)):
        return None
    return _Departure(int(firsts[last]), float(2 * (lead[-1] - lead[last]) / np.ptp(y)), False)


def _gradual_lag(
    strains: dict[str, Array], deflection: Array, name: str, line: int
) -> list[Finding]:
    """Against the line that the early readings set. Nothing tells from where it is wrong."""
    _, (x, *each) = _in_steps(np.arange(deflection.size), deflection, *strains.values())
    early = x - x[0] < ELASTIC_LOAD * np.ptp(x)
    if early.sum() < _LEAST_STEPS / 2:
        return []
    late = slice(-1 - x.size // 50, None)
    off = np.array([y - np.polyval(np.polyfit(x[early], y[early], 1), x) for y in each])
    off /= np.ptp(each, axis=1)[:, None]
    lags = -off[:, late].mean(axis=1)
    if lags.mean() < STRAIN_TOLERANCE + BEYOND_NOISE / 2 * off.mean(axis=0)[early].std():
        return []
    said = listed([f"'{gauge}' {lag:.1%}" for gauge, lag in zip(strains, lags, strict=True)])
    message = (
        f"By the end, the gauges have fallen behind {name}: {said}. They creep loose, or the "
        "specimen fails outside them; either way the ultimate strain is too low."
    )
    return [finding("gauges_disagree", message, line=line)]
