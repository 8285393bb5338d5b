"""Several gauges as one strain: turned, repaired, and carried on where one is lost."""

from dataclasses import dataclass

import numpy as np

from stressblock.cleaning.history import History
from stressblock.cleaning.load import Load
from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.signals import Signals
from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, Indices, block_means, local_step, noise, remove_spikes
from stressblock.core.text import squash


@dataclass
class Gauges:
    """Rows 0 to the history's end. `mean` is NaN once every gauge is lost."""

    mean: Array
    each: dict[str, Array]
    sign: float
    sigma: float


def combine_gauges(
    role: str,
    signals: Signals,
    load: Load,
    history: History,
    options: Cleaning,
    notes: list[Finding],
) -> Gauges | None:
    """The mean of the live gauges of `role`, counting up with the load; None if there is none."""
    loads = load.values[: history.end + 1]
    rising = history.rising_rows(load.values, 5 * load.sigma + 0.005 * loads[history.top])
    kept = set(map(squash, options.keep_gauges))
    gauges = tidy_gauges(role, signals, history.end, options, notes)
    if options.repair_steps:
        for name in gauges:
            gauges[name] = _without_steps(name, gauges[name], load, history, signals, notes)
    slopes = {name: _response(values, loads, rising) for name, values in gauges.items()}
    strongest = sorted(map(abs, slopes.values() or [0.0]))[len(slopes) // 2]
    for name, slope in slopes.items():
        least = max(0.3 * strongest, 2 * noise(gauges[name][rising]), 1e-6)
        if abs(slope) < least and squash(name) not in kept:
            message = f"'{name}' moves by {abs(slope) * 1e6:.0f} microstrain over the loading."
            if role == "axial" and abs(slope) > 0.1 * strongest:
                message += " If it is a lateral gauge, name it so."
            notes.append(finding("gauge_dead", f"{message} It was left out."))
            del gauges[name]
    if not gauges:
        return None
    votes = sum(np.sign(slopes[name]) for name in gauges)
    sign = float(np.sign(votes) or load.sign)
    for name in gauges:
        gauges[name] = gauges[name] * (np.sign(slopes[name]) or sign)
        if slopes[name] * sign < 0:
            notes.append(finding("gauge_reversed", f"'{name}' was multiplied by -1."))
    lost = {
        name: _lost_from(values, loads, rising, history, len(gauges) > 1)
        for name, values in gauges.items()
        if squash(name) not in kept
    }
    sigma = float(np.sqrt(sum(noise(g[rising]) ** 2 for g in gauges.values())) / len(gauges))
    ends = {name: lost.get(name) or loads.size for name in gauges}
    for name in lost:
        others = [gauges[other] for other in gauges if other != name and not lost.get(other)]
        if others and not lost[name]:
            ends[name] = (
                _left_behind(gauges[name], np.median(others, axis=0), history) or ends[name]
            )
    for name in sorted(gauges, key=lambda name: -ends[name]):
        if ends[name] < loads.size:
            others = [gauges[other] for other in gauges if ends[other] > ends[name]]
            gauges[name] = _carried_on(gauges[name], others, ends[name], rising)
            share = loads[ends[name]] / loads[history.top]
            when = "past the peak" if ends[name] > history.top else f"at {share:.0%} of the peak"
            then = "follows the other gauges" if others else "gives no strain"
            message = f"'{name}' stops following the specimen {when}; from there it {then}."
            notes.append(finding("gauge_lost", message, line=signals.lines[ends[name]]))
    return Gauges(np.mean(list(gauges.values()), axis=0), gauges, sign, sigma)


def tidy_gauges(
    role: str, signals: Signals, end: int, options: Cleaning, notes: list[Finding]
) -> dict[str, Array]:
    """The gauges of `role` up to row `end`, with gaps bridged and spikes replaced."""
    dropped = set(map(squash, options.drop_gauges))
    gauges = {}
    for name, values in signals.roles.get(role, {}).items():
        values = values[: end + 1]
        known = np.flatnonzero(np.isfinite(values))
        if squash(name) in dropped or known.size < 4:
            asked = squash(name) in dropped
            message = f"'{name}' was left out" + (", as set." if asked else ": it has no readings.")
            notes.append(finding("gauge_dead", message, severity="info" if asked else None))
            continue
        clean = values[known]
        if options.despike:
            clean, spikes = remove_spikes(clean, noise(clean))
            if spikes.size:
                largest = np.abs(clean - values[known]).max()
                size = (
                    f"{largest:.3g} mm" if role in _LENGTHS else f"{largest * 1e6:.0f} microstrain"
                )
                message = f"{spikes.size} spikes in '{name}' were replaced, of up to {size}."
                notes.append(
                    finding("spikes_removed", message, line=signals.lines[known[spikes[0]]])
                )
        whole = known.size == values.size
        gauges[name] = (
            clean if whole else np.interp(np.arange(values.size), known, clean, right=np.nan)
        )
    return gauges


_LENGTHS = ("platen", "deflection", "slip")


def _response(values: Array, loads: Array, rising: Indices) -> float:
    """The strain that the gauge would show at the peak, going by the lower part of the loading."""
    rows = rising[np.isfinite(values[rising])]
    if rows.size < 3:
        return 0.0
    low, high = loads[rising[0]], loads[rising[-1]]
    lower = rows[loads[rows] <= low + 0.5 * (high - low)]
    rows = lower if lower.size >= 4 else rows
    centred = loads[rows] - loads[rows].mean()
    spread = float(centred @ centred)
    return float(centred @ values[rows]) / spread * (high - low) if spread else 0.0


def _without_steps(
    name: str, values: Array, load: Load, history: History, signals: Signals, notes: list[Finding]
) -> Array:
    """Take out jumps that the load does not share. Near the peak, a small one is real cracking."""
    loads = load.values
    steps = np.diff(values)
    known = int(np.isfinite(values).sum())
    middle = values[history.start : min(history.top + 1, known)]
    if middle.size < 4:
        return values
    reached = np.ptp(loads[history.start : history.start + middle.size]) / loads[history.top]
    size = float(
        np.median(np.abs(np.diff(block_means(middle, 20))))
        * min(20, middle.size)
        / max(reached, 0.05)
    )
    least = max(10 * noise(values), 0.015 * size, 1e-5)
    jumps = np.flatnonzero(np.abs(steps) > least)
    usual = local_step(values[:known], jumps)
    for at, typical in zip(jumps, usual, strict=True):
        load_step = abs(loads[at + 1] - loads[at])
        explained = 3 * size * max(load_step - 4 * load.sigma, 0) / loads[history.top]
        cracking = at >= history.top or (
            at > history.start and loads[at] > 0.9 * loads[history.top]
        )
        to_zero = abs(values[at + 1]) < 0.1 * abs(values[at])
        if (cracking and abs(steps[at]) < 0.3 * size) or (at >= history.top and not to_zero):
            continue
        if abs(steps[at]) > max(6 * typical, explained):
            around = np.r_[steps[max(at - 3, 0) : at], steps[at + 1 : at + 4]]
            jump = steps[at] - np.nan_to_num(np.median(around))
            values = np.r_[values[: at + 1], values[at + 1 :] - jump]
            message = f"A step of {jump * 1e6:.0f} microstrain in '{name}' was taken out."
            severity: Severity | None = "warning" if at > history.start and not to_zero else None
            line = signals.lines[at + 1]
            notes.append(finding("gauge_rezeroed", message, line=line, severity=severity))
    return values


def _lost_from(
    values: Array, loads: Array, rising: Indices, history: History, has_others: bool
) -> int | None:
    """The first row from which the gauge is empty, frozen, or no longer follows the load."""
    ends = np.flatnonzero(np.isnan(values))[:1].tolist()
    last = ends[0] - 1 if ends else values.size - 1
    moving = np.flatnonzero(values[:last] != values[last])
    frozen = int(moving[-1]) + 1 if moving.size else 0
    peak = loads[history.top]
    # A gauge that never repeats a value does not start to by chance, even on a flat top.
    repeats = np.diff(values[max(frozen - 200, history.start) : frozen + 1]) == 0
    lively = repeats.size > 10 and repeats.mean() < 0.02
    changed = np.ptp(loads[frozen : last + 1])
    if (last - frozen >= 3 and changed > 0.03 * peak) or (
        last - frozen >= 2 and lively and changed
    ):
        ends.append(frozen)
    rows = rising[(rising <= last) & (loads[rising] > 0.15 * peak)]
    if rows.size >= 8:
        at, x, y = (block_means(v, 80) for v in (rows.astype(float), loads[rows], values[rows]))
        knee = _knee(x, y, peak)
        if knee is not None:
            # Giving a gauge up early costs nothing while others carry on.
            ends.append(int(at[max(knee - 2 * has_others, 1)]))
    after = values[history.top : last + 1]
    if after.size > 3:
        size = abs(values[history.top] - values[history.start])
        steps = np.abs(np.diff(after))
        wild = np.flatnonzero(steps > max(0.3 * size, 20 * np.median(steps)))
        ends += (history.top + 1 + wild[:1]).tolist()
    return max(min(ends), 1) if ends else None


def _left_behind(values: Array, others: Array, history: History) -> int | None:
    """Past the peak: the row from which the gauge stays put while the others go on."""
    rows = np.arange(history.top, values.size)
    at, x, y = (block_means(v, 40) for v in (rows.astype(float), others[rows], values[rows]))
    if x.size < 6 or x[-1] <= x[0]:
        return None
    knee = int(
        np.argmax(y - y[0] - (y[-1] - y[0] + x[-1] - x[0]) / 2 * (x - x[0]) / (x[-1] - x[0]))
    )
    onward = x[-1] - x[knee]
    far = onward > 0.05 * (others[history.top] - others[history.start])
    return int(at[max(knee - 1, 0)]) if far and y[-1] - y[knee] < 0.2 * onward else None


def _knee(load: Array, strain: Array, peak: float) -> int | None:
    """Where strain all but stops while the load goes on. Concrete only ever gets softer."""
    knees = np.arange(3, load.size - 1)
    rate = (strain[knees] - strain[0]) / np.maximum(load[knees] - load[0], 1e-9 * peak)
    shortfall = strain[knees] + 0.4 * rate * (load[-1] - load[knees]) - strain[-1]
    usable = (load[knees] - load[0] > 0.1 * peak) & (rate > 0)
    if not (usable & (shortfall > 0.01 * np.ptp(strain) + 4 * noise(strain))).any():
        return None
    chord = strain[0] + (strain[-1] - strain[0]) * (load - load[0]) / (load[-1] - load[0])
    return int(np.argmax(strain - chord))


def _carried_on(values: Array, others: list[Array], end: int, rising: Indices) -> Array:
    """From `end` on, the gauge keeps its share of the others' rise, so the mean has no step."""
    carried = values.copy()
    carried[end:] = np.nan
    rows = rising[rising < end]
    if others:
        guide = np.mean(others, axis=0)
        enough = rows.size > 2 and np.ptp(guide[rows]) > 0
        share = np.polyfit(guide[rows], values[rows], 1)[0] if enough else 1.0
        near = slice(max(end - 5, 0), end)
        carried[end:] = values[near].mean() + share * (guide[end:] - guide[near].mean())
    return carried
