"""Which rows count, and which way they run."""

import numpy as np
from numpy.typing import NDArray

from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.signals import Signals
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.signal import Array

LEAST_READINGS = 5


def put_in_order(
    signals: Signals, loads: tuple[str, ...], options: Cleaning, notes: list[Finding]
) -> Signals:
    """The rows that have every load in `loads`, from the test's start to its end."""
    inside = (signals.lines >= (options.first_line or 0)) & (
        signals.lines <= (options.last_line or np.inf)
    )
    if not inside.all():
        notes.append(finding("rows_cut", f"{(~inside).sum()} readings were left out, as set."))
    load = np.sum([values for role in loads for values in signals.roles[role].values()], axis=0)
    empty = inside & (np.isnan(load) | (_dropouts(load) & options.despike))
    if empty.any():
        message = f"{empty.sum()} readings without a load were left out."
        notes.append(finding("rows_skipped", message, line=signals.lines[empty][0]))
    rows = np.flatnonzero(inside & ~empty)
    if rows.size < LEAST_READINGS or not np.ptp(load[rows]):
        cause = f"only {rows.size} readings" if rows.size < LEAST_READINGS else "a constant load"
        message = f"The record has {cause}. Check that the export and the load channel are right."
        raise InputError("too_few_readings", message)
    if rows.size < load.size:
        signals, load = signals.take(rows), load[rows]
    if _runs_backwards(signals, load) if options.reverse is None else options.reverse:
        notes.append(finding("rows_reversed", f"The order of {rows.size} readings was reversed."))
        signals = signals.take(slice(None, None, -1))
    time = signals.first("time")
    if time is not None and np.isfinite(time).any():
        back = np.flatnonzero(np.diff(time) < -0.2 * (np.nanmax(time) - np.nanmin(time)))
        if back.size:
            message = "The time starts again here, so the record may hold more than one test."
            notes.append(finding("time_restarts", message, line=signals.lines[back[0] + 1]))
    return signals


def _dropouts(load: Array) -> NDArray[np.bool_]:
    """Runs of exact zeros that the load steps into and out of, as when a logger loses its link."""
    size, lost = np.nan_to_num(np.abs(load)), np.zeros(load.size, bool)
    edges = np.flatnonzero(np.diff(np.r_[False, load == 0, False])).reshape(-1, 2)
    edges = edges[(edges[:, 0] > 0) & (edges[:, 1] < load.size) & (np.diff(edges)[:, 0] > 3)]
    before, after = size[edges[:, 0] - 1], size[edges[:, 1]]
    for start, stop in edges[
        (np.minimum(before, after) > 0.15 * size.max()) & (after > 0.7 * before)
    ]:
        lost[start:stop] = True
    return lost


def _runs_backwards(signals: Signals, load: Array) -> bool:
    time = signals.first("time")
    if time is not None:
        steps = np.diff(time)
        if (steps != 0).any():
            return bool((steps < 0).sum() > (steps > 0).sum())
    share = np.abs(load) / np.abs(load).max()
    top = int(np.argmax(share))
    for role in ("axial", "compression", "platen"):
        motion = signals.first(role)
        if motion is not None and np.isfinite(motion[[0, top, -1]]).all():
            size = np.abs(motion)
            # Backwards, the record ends at the origin after a steady fall of strain.
            loaded = size[share > 0.1]
            falling = np.mean(loaded[: loaded.size // 5 + 1]) > 2 * np.mean(
                loaded[-loaded.size // 5 :]
            )
            if falling and size[-1] < 0.25 * size[top] and share[-1] < 0.25:
                return True
            if size[0] < 0.1 * size[top]:
                return False
    between = (share > 0.3) & (share < 0.8)
    return bool(between[:top].sum() <= 1 and between[top:].sum() >= 8 and top < share.size / 4)
