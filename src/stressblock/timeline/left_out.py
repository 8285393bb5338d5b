"""Parts of a gauge's record that a person has left out."""

from dataclasses import replace

import numpy as np

from stressblock.core.numerics import Array, Mask, runs, slope
from stressblock.core.text import squash
from stressblock.timeline.gauge import Gauge
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spans import Lines, State
from stressblock.timeline.thresholds import CRACKING_LOAD, ELASTIC_LOAD, SWING

# Readings on each side of a gap, at least, that show the gauge's slope there.
_NEIGHBOURS = 10


def rows_left_out(name: str, lines: Lines, options: Cleaning) -> Mask:
    out = np.zeros(lines.size, bool)
    for part in options.gauges_off:
        if squash(part.gauge) == squash(name):
            out |= (lines >= (part.first_line or 0)) & (lines <= (part.last_line or np.inf))
    return out


def bridged(raw: Array, out: Mask, load: Array) -> Array:
    """With each gap filled in step with the load, and any step across it taken out.

    What was left out then cannot mislead the judging of the rest.
    """
    known = np.isfinite(raw) & ~out
    if not out.any() or known.sum() < 2:
        return np.where(out, np.nan, raw) if out.any() else raw
    values = np.interp(np.arange(raw.size), np.flatnonzero(known), raw[known])
    for start, stop in runs(out):
        rate = _rate_beside(values, load, known, start, stop)
        if not known[stop:].any():
            values[start:] = np.nan
        elif not known[:start].any():
            values[:stop] = values[stop] + rate * (load[:stop] - load[stop])
        else:
            filled = values[start - 1] + rate * (load[start : stop + 1] - load[start - 1])
            values[stop:] += filled[-1] - values[stop]
            values[start:stop] = filled[:-1]
    return np.where(known | out, values, np.nan)


def _rate_beside(values: Array, load: Array, known: Mask, start: int, stop: int) -> float:
    """Strain for a unit of load on the two sides of a gap, each about its own mean."""
    reach, rows = max(stop - start, _NEIGHBOURS), np.flatnonzero(known)
    before_the_top = rows[rows <= np.argmax(load)]
    before, after = before_the_top[before_the_top < start], before_the_top[before_the_top >= stop]
    near = [before[-reach:], after[:reach]]
    elastic = [side[load[side] < ELASTIC_LOAD * load.max()] for side in (before, after)]
    for sides in (near, elastic):
        sides = [side for side in sides if side.size]
        if any(np.ptp(load[side]) > SWING / 4 * load.max() for side in sides):
            x, y = (np.concatenate([v[s] - v[s].mean() for s in sides]) for v in (load, values))
            return slope(x, y)
    return 0.0


def marked(gauge: Gauge, out: Mask, load: Array) -> Gauge:
    """A short gap in the uncracked range is bridged. Over any other, the gauge is off."""
    states = gauge.states.copy()
    for start, stop in runs(out):
        inner = start > 0 and stop < out.size and states[start - 1] == State.FOLLOWING
        short = np.ptp(load[start:stop]) <= SWING * load.max()
        uncracked = load[start:stop].max() < CRACKING_LOAD * load.max() and stop < np.argmax(load)
        states[start:stop] = State.HANDLED if inner and short and uncracked else State.OFF
    return replace(gauge, states=states)
