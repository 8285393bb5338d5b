"""A C-specimen's channels as zeroed readings from first load to crushing."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.cleaning.cycles import envelope_rows
from stressblock.cleaning.failure import judge_failure, motions
from stressblock.cleaning.gauges import combine_gauges, tidy_gauges
from stressblock.cleaning.history import History, read_history
from stressblock.cleaning.load import Load, clean_load
from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.order import put_in_order
from stressblock.cleaning.peak import last_value
from stressblock.cleaning.signals import Signals
from stressblock.cleaning.trace import Trace, by_reading
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.signal import Array, Indices, noise

ROLES = ("time", "p1", "p2", "compression", "neutral", "mid", "deflection")
_LEAST_READINGS = 8
# A record that stops short of this strain, with no loss of load, was stopped early.
_LEAST_ULTIMATE_STRAIN = 0.0018


@dataclass
class Eccentric:
    """`zero_rows` readings set each zero (0: extrapolated); `faces` holds the single gauges."""

    p1_kn: Array
    p2_kn: Array
    compression: Array
    neutral: Array | None
    mid: Array | None
    deflection_mm: Array | None
    faces: dict[str, list[Array]]
    zero_rows: int
    eps_last: float
    eps_last_se: float
    ending: str
    trace: Trace


def clean_eccentric(signals: Signals, options: Cleaning, notes: list[Finding]) -> Eccentric:
    """`ending` is `crushed`, `softened`, `open` (no loss of load is logged) or `stopped`."""
    signals = put_in_order(signals, ("p1", "p2"), options, notes)
    own = options.model_copy(update={"load_zero_kn": 0.0, "repair_steps": False})
    p1, p2 = (_one_load(signals, role, own, notes) for role in ("p1", "p2"))
    summed = options.model_copy(update={"despike": False, "sign": "positive"})
    of_sum: list[Finding] = []
    total = clean_load(p1.values + p2.values, signals, summed, "kN", of_sum)
    notes += [note for note in of_sum if note.code != "load_zeroed" or note.severity != "info"]
    history = read_history(total, list(signals.roles["compression"].values()), options.cycles)
    gauges = combine_gauges("compression", signals, total, history, options, notes)
    if gauges is None or np.isnan(gauges.mean[history.top]):
        message = "No gauge on the compression face lasts to the greatest load. Check `channels`."
        raise InputError("channel_missing", message)
    moving = motions(signals, "compression", gauges.mean, total, history)[:1]
    verdict: list[Finding] = []
    failure = judge_failure(total, history, moving, options.failure, verdict)
    ends_loaded = not history.sudden and total.values[-1] > 0.97 * total.values[history.top]
    last = history.end if ends_loaded and not failure.failed else failure.last
    last = min(last, int(np.isfinite(gauges.mean).sum()) - 1)
    rows = envelope_rows(total, history, last, moving[0].values)
    if rows.size < _LEAST_READINGS:
        message = f"Only {rows.size} readings lie on the loading; {_LEAST_READINGS} are needed."
        raise InputError("too_few_readings", message)

    rest = _resting_rows(total, gauges.mean, history)
    p1_zero, p2_zero = (_load_zero(load, rest) for load in (p1, p2))
    if options.repair_steps and any(note.code == "load_rezeroed" for note in of_sum):
        message = "A load was tared under load. Correct the record, or set `first_line`."
        raise InputError("load_rezeroed", message)
    if options.load_zero_kn is not None:
        p1_zero, p2_zero = options.load_zero_kn, 0.0
    if abs(p1_zero) + abs(p2_zero) > 1e-9:
        message = f"{p1_zero:.3g} kN was subtracted from P1 and {p2_zero:.3g} kN from P2, as zeros."
        notes.append(finding("load_zeroed", message))
    loaded = p1.values[rows] + p2.values[rows] - p1_zero - p2_zero
    zero = (
        float(gauges.mean[rest].mean())
        if rest.size
        else _strain_at_no_load(gauges.mean[rows], loaded)
    )
    zero = 0.0 if options.origin is False else zero
    if abs(zero) >= 1e-6:
        message = f"{zero * 1e6:.0f} microstrain was subtracted from the compression face."
        notes.append(finding("origin_shifted", message))
    strain = gauges.mean[rows] - zero

    apart = np.diff(np.maximum.accumulate(np.maximum(strain, 0))) > 0.1 * strain.max() / strain.size
    if apart.sum() < _LEAST_READINGS - 3 or strain[-1] < 0.7 * strain.max() or strain[-1] <= 0:
        message = "The compression face's strain does not rise through the test. Check its gauges."
        raise InputError("too_few_readings", message)

    def zeroed(values: Array) -> Array:
        if rest.size:
            return values[rows] - values[rest].mean()
        early = strain < strain[0] + 0.02 * np.ptp(strain)
        early[:3] = True
        return values[rows] - np.polyfit(strain[early], values[rows][early], 1)[1]

    faces = {"compression": [zeroed(gauge) for gauge in gauges.each.values()]}
    for role in ("neutral", "mid", "deflection"):
        live = _live(role, signals, history, last, noise(strain), options, notes)
        faces[role] = [zeroed(values) for values in live]
    faces["neutral"] = [values * gauges.sign for values in faces["neutral"]]
    for role in ("mid", "deflection"):
        faces[role] = [values * (np.sign(values.mean()) or 1.0) for values in faces[role]]
    neutral, mid, deflection = (
        np.mean(faces[r], axis=0) if faces[r] else None for r in ("neutral", "mid", "deflection")
    )
    eps_last, eps_last_se = last_value(strain)

    if failure.failed:
        ending = "crushed" if failure.crushed and last == history.end else "softened"
    else:
        ending = (
            "open"
            if ends_loaded
            and last == history.end
            and eps_last >= _LEAST_ULTIMATE_STRAIN
            and options.failure is None
            else "stopped"
        )
    notes += [] if ending == "open" else verdict
    if after := total.values.size - 1 - last:
        message = f"{after} readings after the loading's end were left out."
        notes.append(finding("cut_at_failure", message, line=signals.lines[last + 1]))
    trace = Trace("kN", {"P1 + P2": by_reading(p1.raw + p2.raw), "P2": by_reading(p2.raw)})
    trace.used = by_reading(total.values[rows], rows)
    for role in ("compression", "neutral", "mid"):
        trace.gauges |= {
            n: by_reading(g * gauges.sign) for n, g in signals.roles.get(role, {}).items()
        }
    return Eccentric(
        p1.values[rows] - p1_zero,
        p2.values[rows] - p2_zero,
        strain,
        neutral,
        mid,
        deflection,
        faces,
        rest.size,
        eps_last,
        eps_last_se,
        ending,
        trace,
    )


def _one_load(signals: Signals, role: str, options: Cleaning, notes: list[Finding]) -> Load:
    own: list[Finding] = []
    (values,) = signals.roles[role].values()
    load = clean_load(values, signals, options, "kN", own)
    notes += [replace(note, message=f"{role.upper()}: {note.message}") for note in own]
    return load


def _resting_rows(total: Load, strain: Array, history: History) -> Indices:
    """Readings at no load that can zero the gauges; none if the loading starts under load."""
    values, peak = total.values, total.values[history.top]
    if any(cycle.valley <= history.start for cycle in history.cycles):
        return np.empty(0, np.intp)
    if history.step > 3 * total.sigma and history.step > 0.005 * peak:
        unloaded = abs(values[0]) <= min(0.3 * history.step, 0.02 * peak)
        return np.arange(total.idle or int(unloaded))
    # On a dense record the ramp's foot is lost in the noise, so fit a corner to the strain.
    stop = history.start + max(int(np.argmax(values[history.start :] > values[0] + 0.05 * peak)), 4)
    first = max(2 * history.start - stop, 0)
    rows = np.arange(first, stop)
    corners = np.unique(np.linspace(first, stop - 3, 200).astype(int))
    ramps = np.maximum(rows - corners[:, None], 0.0)
    ramps -= ramps.mean(axis=1, keepdims=True)
    corner = int(corners[np.argmax((ramps @ strain[rows]) ** 2 / (ramps**2).sum(axis=1))])
    at_rest = corner * history.step > 2 * total.sigma and abs(values[:corner].mean()) <= 0.01 * peak
    # Gauges drift during a long wait, so only the last of it counts.
    return np.arange(max(corner - 200, 0), corner) if at_rest else np.empty(0, np.intp)


def _strain_at_no_load(strain: Array, load: Array) -> float:
    early = slice(max(int(np.argmax(load > load[0] + max(load[0], 0.06 * load.max()))), 3))
    slope, level = np.polyfit(strain[early], load[early], 1)
    return float(-level / slope)


def _load_zero(load: Load, rest: Indices) -> float:
    """One reading that is within the noise is no reason to move the zero."""
    level = float(load.values[rest].mean()) if rest.size else 0.0
    return level if rest.size > 1 or abs(level) > 3 * load.sigma else 0.0


def _live(
    role: str,
    signals: Signals,
    history: History,
    last: int,
    sigma: float,
    options: Cleaning,
    notes: list[Finding],
) -> list[Array]:
    """A gauge that should read nothing is dead only if it is empty, or frozen beside a live one."""
    gauges = tidy_gauges(role, signals, history.end, options, notes)
    varies = {name: np.ptp(values[: last + 1]) > 0 for name, values in gauges.items()}
    live = []
    for name, values in gauges.items():
        frozen = not varies[name] and (any(varies.values()) or role != "neutral") and sigma > 1e-7
        if frozen or np.isnan(values[last]):
            notes.append(
                finding("gauge_dead", f"'{name}' is frozen or ends early. It was left out.")
            )
        else:
            live.append(values)
    return live
