"""The shape of the load alone: its rises and falls, where it rests, and a final sudden loss."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from stressblock.core.findings import InputError
from stressblock.core.numerics import Array, Mask, noise, resolution, runs, turning_points
from stressblock.timeline.load import Load
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    CRACKING_LOAD,
    ELASTIC_LOAD,
    REGAINED,
    SEATING_LOAD,
    SUDDEN,
    SWING,
)

# Share of a stroke's usual rate, below which the load is at rest.
_RESTING = 0.2
# Share of the peak load. So much lost in one reading is sudden, however sparse the record;
# and a sudden loss takes at least this much more than a machine's unloading would.
_SUDDEN_LOSS = 0.12
# A loading stands this many times out of its noise, which fewer readings than that cannot show.
_CLEAR, _SHOWS_NOISE = 10, 40


@dataclass(frozen=True)
class Stroke:
    """From one turn of the load to the next, by rows. It moves from `start` to `stop`.

    `step` is its usual change of load from one reading to the next.
    """

    first: int
    last: int
    start: int
    stop: int
    step: float


@dataclass(frozen=True, eq=False)
class Strokes:
    """Fall i follows rise i. `end` is the last row before a final sudden loss, else the last.

    `main` is the rise to the greatest load; `cycled` is whether another goes as high.
    """

    rises: tuple[Stroke, ...]
    falls: tuple[Stroke, ...]
    resting: Mask
    main: Stroke
    peak: float
    end: int
    sudden: bool
    cycled: bool

    @property
    def top(self) -> int:
        return self.main.last


def find_strokes(load: Load, end: int | None = None, sudden: bool = False) -> Strokes:
    """The strokes up to `end`, or of the whole record."""
    values = load.values[: None if end is None else end + 1]
    turns = turning_points(values, max(SWING * values.max(), 2 * BEYOND_NOISE * load.sigma))
    resting, strokes = np.ones(values.size, bool), list[Stroke]()
    coarse = min(resolution(values), 4 * load.sigma)
    for first, last in pairwise(turns):
        way = 1.0 if len(strokes) % 2 == 0 else -1.0
        step = _usual_step(way * values[first : last + 1])
        # The turn itself lies anywhere in a pause, so the window reaches past it.
        still = _at_rest(values, first, last, step, load.sigma, coarse)
        resting[first + 1 : last + 1] = still
        # The window also feels the stroke before, so one starts after its last rest at its foot.
        foot = np.abs(values[first + 1 : last + 1] - values[first]) <= coarse + 2 * load.sigma
        waited = np.flatnonzero(still & foot).max(initial=0)
        moves = first + waited + np.flatnonzero(~still[waited:])
        start, stop = (int(moves[0]), int(moves[-1]) + 1) if moves.size else (first, last)
        strokes.append(Stroke(first, last, start, stop, step))
    peak = float(values[turns[1::2]].max(initial=0))
    rises = [_past_the_preload(rise, values, resting, peak) for rise in strokes[::2]]
    main = max(rises, key=lambda rise: values[rise.last], default=None)
    if (
        main is None
        or main.last < 3
        or peak <= _CLEAR * noise(values) * (values.size > _SHOWS_NOISE)
    ):
        raise InputError(
            "too_few_readings",
            "The load does not rise clearly to a peak. Check the load channel and its `sign`, "
            "and export the whole test.",
        )
    whole = [rise.last for rise in rises if values[rise.first] < ELASTIC_LOAD * peak]
    cycled = bool(np.count_nonzero(values[whole] > (1 - SWING) * peak - 2 * load.sigma) > 1)
    falls = tuple(strokes[1::2])
    return Strokes(tuple(rises), falls, resting, main, peak, values.size - 1, sudden, cycled)


def _usual_step(rising: Array) -> float:
    """The median over bands of load, so that holds and a flat top do not lower it."""
    reach = np.maximum.accumulate(rising)
    levels = np.linspace(reach[0], reach[-1], 21)[1:-1]
    after = np.searchsorted(reach, levels).clip(1, reach.size - 1)
    rows = after - (reach[after] - levels) / np.maximum(reach[after] - reach[after - 1], 1e-300)
    # Noise and rounding bunch the crossings, so each band is three levels wide.
    return float((levels[3] - levels[0]) / max(np.median(rows[3:] - rows[:-3]), 1e-9))


def _at_rest(
    values: Array, first: int, last: int, step: float, sigma: float, coarse: float
) -> Mask:
    """For rows first + 1 to last: whether the load has all but stopped."""
    slowest = _RESTING * step
    # Means of this many readings, before and after a row, tell that rate from noise.
    width = max(np.ceil((1.5 * BEYOND_NOISE * sigma / slowest) ** (2 / 3)), 2 * coarse / step)
    width = int(np.clip(width, 1, max((last - first) // 8, 1)))
    low, high = max(first - width, 0), min(last + width, values.size)
    sums = np.r_[0.0, np.cumsum(values[low:high])]
    rows = np.arange(first + 1, last + 1) - low
    before, after = np.maximum(rows - width, 0), np.minimum(rows + width, high - low)
    change = (sums[after] - sums[rows]) / (after - rows) - (sums[rows] - sums[before]) / (
        rows - before
    )
    still = np.abs(change) < slowest * (after - before) / 2
    # Within the window, a movement inside a pause is noise, and so is a pause on the way.
    for value in (False, True) if width > 1 else ():
        for start, stop in runs(still == value):
            if stop - start <= width and start > 0 and stop < still.size:
                still[start:stop] = not value
    # The window sees a rise coming before it starts.
    for start, stop in runs(still) if width > 1 else ():
        part = values[first + 1 :]
        level = part[max(start, stop - width) : stop].mean()
        ahead = np.abs(part[stop : min(stop + width, still.size - 1)] - level) < min(
            3 * sigma, step / 2
        )
        still[stop : stop + int(np.argmin(np.r_[ahead, False]))] = True
    return np.asarray(still, bool)


def _past_the_preload(rise: Stroke, values: Array, resting: Mask, peak: float) -> Stroke:
    """A rise starts after its last pause at a seating load."""
    rows = slice(rise.start, rise.stop)
    low = np.flatnonzero(
        resting[rows] & (values[rows] < min(SEATING_LOAD * peak, values[rise.last] / 3))
    )
    return replace(rise, start=rise.start + int(low[-1])) if low.size else rise


def final_loss(load: Load, strokes: Strokes, travel: Array | None) -> int | None:
    """The last row before a sudden loss of load from which the specimen does not recover."""
    values, greatest = load.values, 0.0
    for index, (rise, fall) in enumerate(zip(strokes.rises, strokes.falls, strict=False)):
        greatest = max(greatest, values[rise.last])
        row = _sudden_loss(values, fall, rise.step, greatest, load.sigma)
        if row is None:
            continue
        lost_from, rows = values[row], slice(row, fall.last + 1)
        # The ram striking the debris is over in a few readings.
        orderly = max(3, (rise.stop - rise.start) / SUDDEN)
        later = (r.last for r in strokes.rises[index + 1 :] if r.stop - r.start >= orderly)
        at_once = np.diff(values[rows]).min() < -lost_from / 2
        needed = (CRACKING_LOAD if at_once else REGAINED) * lost_from
        if not any(values[top] >= needed for top in later):
            return row
        if travel is not None and values[fall.last] < SEATING_LOAD * lost_from:
            loading = travel[row] - travel[rise.start]
            gone = row + int(np.argmax(values[rows] < SEATING_LOAD * lost_from))
            if lost_from > REGAINED * strokes.peak and (travel[gone] - travel[row]) * loading > 0:
                return row
    return None


def _sudden_loss(values: Array, fall: Stroke, step: float, peak: float, sigma: float) -> int | None:
    """The last row before the load falls far below the fastest unloading of a machine."""
    part = values[fall.first : fall.last + 1]
    ahead = part + min(SUDDEN * step, _SUDDEN_LOSS * peak) * np.arange(part.size)
    least = max(_SUDDEN_LOSS * peak, BEYOND_NOISE * sigma)
    lost = np.flatnonzero(np.maximum.accumulate(ahead) - ahead > least)
    return fall.first + int(np.argmax(ahead[: lost[0]])) if lost.size else None
