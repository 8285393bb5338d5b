"""Which rows count, and which way they run."""

import numpy as np

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, InputError, cleaning_override, finding
from stressblock.core.numerics import Array, Mask, noise, running_median
from stressblock.core.text import counted
from stressblock.timeline.channels import Channels
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spans import Lines
from stressblock.timeline.thresholds import (
    CRACKING_LOAD,
    REGAINED,
    SEATING_LOAD,
    STRENGTH_TOLERANCE,
    SUDDEN,
    SWING,
)

# Fewer cannot show a rise, a peak and a fall.
LEAST_READINGS = 5
# In standard deviations of the cell's noise: what noise alone can add to the greatest load.
_NOISE_ADDS = 4


def put_in_order(
    channels: Channels, loads: tuple[str, ...], options: Cleaning
) -> tuple[Channels, list[Finding]]:
    """The rows that have every load in `loads`, from the test's start to its end."""
    notes = []
    load = np.sum([values for role in loads for values in channels.roles[role].values()], axis=0)
    inside = (channels.lines >= (options.first_line or 0)) & (
        channels.lines <= (options.last_line or np.inf)
    )
    if not inside.all():
        notes.append(_cut_finding(load, inside, channels.lines))
    empty = inside & (np.isnan(load) | (_dropouts(load) & options.despike))
    if empty.any():
        message = (
            f"Without a load, {counted(empty.sum(), 'reading was', 'readings were')} left out."
        )
        at_top = _gap_at_the_top(load, empty, inside & ~empty)
        message += " The peak may lie among them: mend the file, or export it again." * at_top
        severity: Severity = "warning" if at_top else "info"
        notes.append(
            finding("rows_skipped", message, line=channels.lines[empty][0], severity=severity)
        )
    rows = np.flatnonzero(inside & ~empty)
    if rows.size < LEAST_READINGS or not np.ptp(load[rows]):
        cause = f"only {counted(rows.size, 'reading')}"
        cause = cause if rows.size < LEAST_READINGS else "a constant load"
        message = f"The record has {cause}. Check that the export and the load channel are right."
        raise InputError("too_few_readings", message)
    if rows.size < load.size:
        channels, load = channels.take(rows), load[rows]
    if _runs_backwards(channels, load) if options.reverse is None else options.reverse:
        notes.append(finding("rows_reversed", f"The order of {rows.size} readings was reversed."))
        channels = channels.take(slice(None, None, -1))
    time = channels.first("time")
    if time is not None and np.isfinite(time).any():
        back = np.flatnonzero(np.diff(time) < (np.nanmin(time) - np.nanmax(time)) / 5)
        if back.size:
            message = "The time starts again here, so the record may hold more than one test."
            last, line = channels.lines[back[0] : back[0] + 2]
            override = cleaning_override("last_line", int(last))
            notes.append(finding("time_restarts", message, line=line, override=override))
    return channels, notes


def _cut_finding(load: Array, inside: Mask, lines: Lines) -> Finding:
    """A warning if the cut is on the way up to a greater load, with no loss of load between."""
    message = f"{counted((~inside).sum(), 'reading was', 'readings were')} left out, as set."
    size = np.nan_to_num(np.abs(load))
    by_noise = _NOISE_ADDS * noise(size)
    # A single spike must not pass for a greater load, nor a dropout for a loss of it.
    size[1:-1] = np.median([size[:-2], size[1:-1], size[2:]], axis=0)
    kept, greatest = np.flatnonzero(inside), size[inside].max(initial=0)
    for beyond in (np.arange(kept[-1], size.size), np.arange(kept[0], -1, -1)) if greatest else ():
        highest = np.maximum(np.maximum.accumulate(size[beyond]), greatest)
        unbroken = beyond[: np.argmax(np.r_[size[beyond] < (1 - SWING) * highest, True])]
        if size[unbroken].max(initial=0) > greatest + max(STRENGTH_TOLERANCE * greatest, by_noise):
            top = unbroken[np.argmax(size[unbroken])]
            more = size[top] / greatest - 1
            message += f" Past the cut the load goes on rising, by {more:.1%}."
            return finding("cut_while_rising", message, line=lines[top])
    return finding("rows_cut", message)


def _gap_at_the_top(load: Array, empty: Mask, kept: Mask) -> bool:
    """Whether the load could have passed its highest reading in a gap, at its pace before it."""
    size, rows = np.abs(load[kept]), np.flatnonzero(kept)
    if rows.size < LEAST_READINGS:
        return False
    skipped = np.diff(np.cumsum(empty)[rows], append=empty.sum())
    # A channel that is logged more slowly than the others has a gap after every reading.
    for at in np.flatnonzero(skipped[:-1] > 2 * np.median(skipped)):
        back = max(int(at) - LEAST_READINGS, 0)
        pace = (size[at] - size[back]) / max(rows[at] - rows[back], 1)
        if size[at] + pace * skipped[at] > (1 + STRENGTH_TOLERANCE) * size.max():
            return True
    return False


def _dropouts(load: Array) -> Mask:
    """Runs of exact zeros that the load steps into and out of, as when a logger loses its link."""
    size, lost = np.nan_to_num(np.abs(load)), np.zeros(load.size, bool)
    edges = np.flatnonzero(np.diff(np.r_[False, load == 0, False])).reshape(-1, 2)
    edges = edges[(edges[:, 0] > 0) & (edges[:, 1] < load.size) & (np.diff(edges)[:, 0] > 3)]
    before, after = size[edges[:, 0] - 1], size[edges[:, 1]]
    loaded = np.minimum(before, after) > SEATING_LOAD * size.max()
    for start, stop in edges[loaded & (after > REGAINED * before)]:
        lost[start:stop] = True
    return lost


def _runs_backwards(channels: Channels, load: Array) -> bool:
    """By the time; else by a strain that falls to its origin; else since failing is quick."""
    time = channels.first("time")
    if time is not None and (steps := np.diff(time)).any():
        return bool((steps < 0).sum() > (steps > 0).sum())
    # A spike must not pass for the peak.
    share = running_median(np.abs(load), 3) if 50 < load.size < 10**5 else np.abs(load)
    share, top = share / (share.max() or 1.0), int(np.argmax(share))
    for role in ("axial", "compression", "platen"):
        motion = channels.first(role)
        if motion is not None and np.isfinite(motion[[0, top, -1]]).all():
            size = np.abs(motion)
            early, *_, late = np.array_split(size[share > SEATING_LOAD].repeat(5), 5)
            near_origin = size / (size[top] or 1.0) < SEATING_LOAD
            if early.mean() > 2 * late.mean() and near_origin[-1] and share[-1] < SEATING_LOAD:
                return True
            if near_origin[0]:
                return False
    between = (share > SEATING_LOAD) & (share < CRACKING_LOAD)
    return bool(
        between[top:].sum() > SUDDEN * max(between[:top].sum(), 0.5) and top < share.size / 4
    )
