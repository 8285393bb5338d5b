"""The shape of the load's history: cycles, the last loading, its top and a sudden loss."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.cleaning.load import Load
from stressblock.core.findings import InputError
from stressblock.core.signal import Array, Indices, noise, smooth, turning_points


@dataclass(frozen=True)
class Cycle:
    """Row indices: the loading from `start` to `top`, then the unloading to `valley`."""

    start: int
    top: int
    valley: int


@dataclass
class History:
    """`end` is the last row before a sudden loss, or the record's last. `step` is load a row."""

    start: int
    top: int
    end: int
    sudden: bool
    step: float
    cycles: list[Cycle]
    envelope: bool

    def rising_rows(self, load: Array, band: float) -> Indices:
        """Rows from start to top at which the load is as high as it has been."""
        part = load[self.start : self.top + 1]
        return self.start + np.flatnonzero(part >= np.maximum.accumulate(part) - band)


def read_history(
    load: Load, gauges: list[Array], cycles_option: str, may_crush: bool = True
) -> History:
    """`gauges` are raw, and only show where the specimen bursts."""
    values, sigma = load.values, load.sigma
    top = _top_before_wreckage(values)
    peak = float(values[top])
    if top < 3 or peak <= 10 * (noise(values) if values.size > 40 else sigma):
        raise InputError(
            "too_few_readings",
            "The load does not rise clearly to a peak. Check the load channel and its `sign`, "
            "and export the whole test.",
        )
    swing = max(10 * sigma, 0.06 * peak)
    valley = turning_points(values[: top + 1], swing)[-2:][0]
    step = loading_step(values[valley : top + 1])
    crush = _sudden_loss(values, top, step, sigma) if may_crush else None
    end = values.size - 1 if crush is None else crush
    if may_crush and (
        burst := _burst(values, gauges, valley, end, crush is not None, step + sigma)
    ):
        crush = burst if values[burst] > 0.3 * peak and crush is not None else None
        end, top = burst, int(np.argmax(values[: burst + 1]))
    turns = turning_points(values[: end + 1], swing)
    cycles = [Cycle(*turns[i : i + 3]) for i in range(0, len(turns) - 3, 2)]
    before = [cycle for cycle in cycles if cycle.valley < top]
    tops = values[[cycle.top for cycle in before]]
    growing = len(tops) > 1 and tops[-1] > 0.7 * peak and tops[-1] > 1.1 * tops[0]
    reloaded = any(cycle.top >= top and values[cycle.top] < 0.97 * peak for cycle in cycles)
    envelope = growing or reloaded if cycles_option == "auto" else cycles_option == "envelope"
    deep = [
        c.valley for c in before if values[c.valley] <= max(0.35 * peak, values[turns[0]] + swing)
    ]
    start = turns[0] if envelope or not deep else deep[-1]
    start = min(ramp_start(values, start, top, sigma, step), max(top - 2, 0))
    return History(start, top, end, crush is not None, step, cycles, bool(envelope))


def rows_per_level(rising: Array) -> tuple[Indices, Array]:
    """How many readings lie in each twentieth of the load's range, and the levels' edges."""
    return np.histogram(rising, 20)


def loading_step(rising: Array) -> float:
    """The usual rise from one reading to the next; holds and a flat top do not lower it."""
    counts, edges = rows_per_level(rising)
    usual = np.sort(counts[2:-3])[:-2].mean() if rising.size > 60 else rising.size / 20
    return float((edges[1] - edges[0]) / max(usual, 0.05))


def ramp_start(values: Array, valley: int, top: int, sigma: float, step: float) -> int:
    """The last row of the pause at a valley."""
    part = values[valley : max(top, valley) + 1]
    if sigma > step:
        part = smooth(part, min(int(4 * (sigma / step)), part.size // 8, 501))
        sigma /= 2
    low = part[: np.argmax(part > part[0] + 0.1 * (part[-1] - part[0])) + 1]
    margin = 3 * sigma + 1e-3 * abs(part[-1])
    resting = np.flatnonzero(low <= low.min() + 3 * sigma + margin)
    return valley + max(0, int(resting[-1] - margin // step))


def _top_before_wreckage(values: Array) -> int:
    """The greatest load, unless it is only the platen striking the debris after a collapse."""
    top = int(np.argmax(values))
    collapses = np.flatnonzero(
        (np.diff(values[: top + 1]) < -0.3 * values[top]) & (values[:top] > 0.5 * values[top])
    )
    for at in collapses:
        loading = at - np.flatnonzero(np.r_[True, values[1 : at + 1] < 0.3 * values[at]])[-1]
        reloading = (
            top - at - np.flatnonzero(np.r_[True, values[at + 1 : top] < 0.3 * values[at]])[-1]
        )
        if loading >= 10 and reloading < 0.1 * loading:
            return int(np.argmax(values[: at + 1]))
    return top


def _sudden_loss(values: Array, top: int, step: float, sigma: float) -> int | None:
    """The last row before the load falls at least ten times faster than it rose."""
    peak = values[top]
    span = max(1, round(0.015 * peak / step))
    least = max(0.15 * peak, min(4 * step, 0.4 * peak), 8 * sigma)
    after = np.r_[values[top:], np.full(span, values[-1])]
    falling = after[:-span] - after[span:] > least
    for first in np.flatnonzero(falling & ~np.r_[False, falling[:-1]]):
        window = after[first : first + 2 * span + 1]
        slopes = -np.diff(window)
        at = first + int(np.argmax(window[0] - window > least)) - 1
        steep = max(min(4 * step, 0.1 * slopes.max()), 4 * sigma, 0.02 * slopes.max())
        if span == 1:
            steep = max(steep, 0.3 * slopes.max())
        while at > 0 and after[at - 1] - after[at] > steep:
            at -= 1
        if slopes.max() < 4 * sigma * 2:
            at = first
        if not _is_quick_cycle(values[top + at :], peak, sigma):
            return int(top + at)
    return None


def _burst(
    values: Array, gauges: list[Array], valley: int, end: int, sudden: bool, usual: float
) -> int | None:
    """The last row before the gauges fly off with no gain in load.

    The load may lag them by a reading or two, or have so little left that its loss is not sudden.
    """
    peak = values[valley : end + 1].max()
    high = valley + int(np.argmax(values[valley:] >= 0.85 * peak))
    rows = np.arange(max(high, 4), end)
    rows = rows[(values[rows] < 0.3 * peak) | (sudden & (rows >= end - 3))]
    rows = rows[
        values[rows + 1] - values[rows] < np.where(values[rows] < 0.3 * peak, np.inf, 0.25 * usual)
    ]
    if not (gauges and rows.size):
        return None
    flying = np.zeros(rows.size)
    for gauge in gauges:
        steps = np.abs(np.diff(gauge))
        before = np.max([steps[rows - back] for back in (1, 2, 3)], axis=0)
        least = np.maximum(
            3 * before, 0.08 * abs(gauge[high] - gauge[valley]) + 10 * noise(gauge[valley:high])
        )
        flying += steps[rows] > least
    bursts = rows[flying > len(gauges) / 2]
    return int(bursts[0]) if bursts.size else None


def last_ramp(history: History, load: Load) -> History:
    """For a test of load cycles only: the last that goes as high as any other."""
    values = load.values[: history.end + 1]
    turns = turning_points(values, max(10 * load.sigma, 0.06 * values[history.top]))
    ramps = [
        r
        for r in zip(turns[::2], turns[1::2], strict=False)
        if values[r[1]] > 0.98 * values[history.top] - 4 * load.sigma
    ]
    if len(ramps) < 2:
        return history
    valley, top = ramps[-1]
    return replace(
        history, start=ramp_start(values, valley, top, load.sigma, history.step), top=top
    )


def _is_quick_cycle(rest: Array, peak: float, sigma: float) -> bool:
    """Whether a quick fall is followed by an orderly reloading, which wreckage never is."""
    turns = turning_points(rest, max(0.15 * peak, 10 * sigma))
    if len(turns) < 2 or turns[1] - turns[0] < 8 or rest[turns[1]] < 0.5 * rest[0]:
        return False
    if np.diff(rest[: turns[0] + 1]).min(initial=0) < -0.5 * rest[0]:
        return False
    rise = rest[turns[0] : turns[1] + 1]
    return bool(np.abs(np.diff(rise)).max() < 0.25 * (rise[-1] - rise[0]) + 6 * sigma)
