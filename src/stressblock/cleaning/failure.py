"""Whether a record shows a failure, and not only a machine that stopped or unloaded."""

from dataclasses import dataclass

import numpy as np

from stressblock.cleaning.history import History
from stressblock.cleaning.load import Load
from stressblock.cleaning.signals import Signals
from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, block_means, first_crossing, noise, smooth

# Concrete that is still linear at this strain has not crushed.
_LEAST_CRUSHING_STRAIN = 0.0015


@dataclass(frozen=True)
class Failure:
    """`last` is the last row of the specimen's own response; `crushed` if it ends suddenly."""

    failed: bool
    crushed: bool
    last: int


@dataclass(frozen=True)
class Motion:
    """Something that counts up as the specimen shortens, over all rows of the record."""

    values: Array
    is_strain: bool


def motions(
    signals: Signals, role: str, gauge: Array | None, load: Load, history: History
) -> list[Motion]:
    """The gauges' mean, continued raw past a sudden loss, then the platen or any other length."""
    found = []
    if gauge is not None:
        raw = _following(list(signals.roles[role].values()), load, history)
        rest = np.full(load.values.size - gauge.size, np.nan)
        if raw is not None:
            rest = raw[gauge.size :] - raw[gauge.size - 1] + gauge[-1]
        found.append(Motion(np.r_[gauge, rest], True))
    lengths = signals.roles.get("platen") or ({} if found else signals.roles.get("other", {}))
    travel = _following(list(lengths.values()), load, history)
    return found if travel is None else [*found, Motion(travel, False)]


def _following(channels: list[Array], load: Load, history: History) -> Array | None:
    rows = slice(history.start, history.top + 1)
    live = []
    for values in channels:
        known = np.isfinite(values[rows])
        if known.sum() > 3 and np.ptp(values[rows][known]) > 0:
            fit = np.corrcoef(values[rows][known], load.values[rows][known])[0, 1]
            live += [values * np.sign(fit)] if abs(fit) > 0.6 else []
    return np.mean(live, axis=0) if live else None


def judge_failure(
    load: Load, history: History, moving: list[Motion], stated: bool | None, notes: list[Finding]
) -> Failure:
    values, top, end = load.values, history.top, history.end
    furthest = [
        top + int(np.argmax(np.nan_to_num(m.values[top : end + 1], nan=-np.inf))) for m in moving
    ]
    softened = any(_softens(load, history, m, at) for m, at in zip(moving, furthest, strict=True))
    springs_back = (
        history.sudden and bool(moving) and all(_retracts(values, history, m) for m in moving)
    )
    if softened and stated is not False:
        crushed = history.sudden and not springs_back
        return Failure(True, crushed, end if crushed else max(furthest))
    last = end if history.sudden else top
    if stated is not None:
        return Failure(stated, stated and history.sudden, last)
    if _is_clipped(load, history):
        notes.append(
            finding("load_saturated", "The load is clipped at its top, so it is no strength.")
        )
        return Failure(False, False, top)
    if history.sudden:
        reason = _reason_to_doubt(load, history, moving, springs_back, notes)
    elif not moving and _rounds_over(load, history):
        message = (
            "The load rounds over and falls, but no channel shows that the specimen kept "
            "shortening."
        )
        notes.append(finding("failure_doubtful", message))
        return Failure(True, False, end)
    elif values[-1] > values[top] - max(6 * load.sigma, 0.02 * values[top]):
        reason = "the record ends before the load falls"
    else:
        reason = "the load falls only as the machine unloads"
    if reason is None:
        return Failure(True, True, end)
    cycles_only = _repeats_a_cycle(load, history)
    message = (
        "The record holds load cycles only" if cycles_only else f"No failure is seen: {reason}"
    )
    severity: Severity | None = "info" if cycles_only else None
    notes.append(finding("no_failure", f"{message}. It gives no strength.", severity=severity))
    return Failure(False, False, top)


def _reason_to_doubt(
    load: Load, history: History, moving: list[Motion], springs_back: bool, notes: list[Finding]
) -> str | None:
    """Why a sudden loss of load is no failure, or None if it is one."""
    stiffness = _final_stiffness(load, history, moving[0]) if moving else None
    linear = stiffness is not None and stiffness > 0.9
    if _repeats_a_cycle(load, history) and (linear or not moving):
        return "the last cycle is unloaded quickly"
    if stiffness is None:
        return None
    gauged = moving[0].is_strain
    # A machine that detects a break dumps its load; one that is told to unload ramps it down.
    dumped = -np.diff(load.values[history.end :]).min() > 30 * history.step + 4 * load.sigma
    if springs_back and stiffness > (0.9 if dumped and not gauged else 0.5):
        return "the test was stopped while still nearly linear, and the machine unloaded"
    first, last, rest = moving[0].values[[history.start, history.end, -1]]
    small = last - first < _LEAST_CRUSHING_STRAIN
    if gauged and stiffness > 0.75 and small and abs(rest - first) < 0.15 * (last - first):
        return "the load was taken off at a small strain, which the specimen recovered"
    if springs_back and stiffness > 0.5:
        message = (
            f"The machine unloads at once while the specimen keeps {stiffness:.0%} of its "
            "stiffness. This is read as the machine's own detection of a break."
        )
        notes.append(finding("failure_doubtful", message))
    return None


def _repeats_a_cycle(load: Load, history: History) -> bool:
    peak = load.values[history.top]
    tops = [load.values[c.top] for c in history.cycles if c.top != history.top]
    again = any(c.top >= history.top for c in history.cycles) and not history.envelope
    return again or any(top > 0.97 * peak - 4 * load.sigma for top in tops)


def _softens(load: Load, history: History, motion: Motion, furthest: int) -> bool:
    """A fall beyond the noise, during which the specimen goes on shortening."""
    rows = slice(history.top, furthest + 1)
    values, moved = block_means(load.values[rows], 60), block_means(motion.values[rows], 60)
    sigma = load.sigma / np.sqrt((furthest + 1 - history.top) / values.size)
    fall = values.max() - values[-1]
    if values.size < 2 or fall < max(6 * sigma, 0.005 * values.max()):
        return False
    halfway = np.flatnonzero(values >= values.max() - fall / 2)[-1]
    before = motion.values[history.start : history.top + 1]
    return bool(moved[-1] - moved[halfway] > 0.004 * (before[-1] - before[0]) + 3 * noise(before))


def _retracts(values: Array, history: History, motion: Motion) -> bool:
    """Whether the motion follows a sudden loss back along an elastic line, reading by reading."""
    end = history.end
    low = np.flatnonzero(values[end:] < 0.1 * values[end])
    rows = slice(end, end + low[0] if low.size else None)
    load, moved = block_means(values[rows], 6), block_means(motion.values[rows], 6)
    if load.size < 3 or (np.diff(load) >= 0).any() or not (np.diff(moved) < 0).all():
        return False
    rise = [history.start, history.top]
    loading = np.diff(motion.values[rise])[0] / np.diff(values[rise])[0]
    return bool(0.25 * loading < (moved[0] - moved[-1]) / (load[0] - load[-1]) < 2 * loading)


def _final_stiffness(load: Load, history: History, motion: Motion) -> float | None:
    """The stiffness just below the peak, as a share of the greatest."""
    rows = history.rising_rows(load.values, 5 * load.sigma)
    window = rows.size // 10 if load.sigma > history.step else 0
    values, moved = (
        smooth(np.nan_to_num(v[rows]), min(window, 501)) for v in (load.values, motion.values)
    )
    if np.isnan(motion.values[rows]).any():
        return None
    levels = values[0] + (values.max() - values[0]) * np.r_[np.arange(0.24, 0.85, 0.15), 0.94, 0.99]
    give = np.diff([first_crossing(moved, values, level) or 0.0 for level in levels]) / np.diff(
        levels
    )
    return float(give[:4].min() / give[-1]) if give.min() > 0 else None


def _rows_near_top(load: Load, history: History, low: float, high: float) -> float:
    """Readings between two shares of the peak, as a multiple of what a steady ramp takes."""
    share = load.values[history.start : history.top + 1] / load.values[history.top]
    return float(
        ((share > low) & (share < high)).sum()
        * history.step
        / load.values[history.top]
        / (high - low)
    )


def _rounds_over(load: Load, history: History) -> bool:
    peak = load.values[history.top]
    falls = load.values[-1] < peak - max(8 * load.sigma, 0.05 * peak)
    return bool(falls and _rows_near_top(load, history, 0.9, 0.97) > 1.4)


def _is_clipped(load: Load, history: History) -> bool:
    peak = load.values[history.top]
    count = np.count_nonzero(load.values == peak)
    below = load.values[history.start : history.top]
    noisy = noise(below) > 2e-5 * peak and np.unique(below).size > 0.8 * below.size
    long = count >= 5 and count * history.step > 0.03 * peak
    return bool(noisy and long and _rows_near_top(load, history, 0.9, 0.999) < 2.5)
