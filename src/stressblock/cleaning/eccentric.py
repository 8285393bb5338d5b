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
from stressblock.cleaning.origin import find_origin
from stressblock.cleaning.peak import last_value
from stressblock.cleaning.signals import Signals
from stressblock.cleaning.trace import Trace, by_reading
from stressblock.core.curve import average_along
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.signal import Array, Indices, noise

ROLES = ("time", "p1", "p2", "compression", "neutral", "mid", "deflection")
_LEAST_READINGS = 8
# A record that stops short of this strain, with no loss of load, was stopped early.
_LEAST_ULTIMATE_STRAIN = 0.0018


@dataclass
class Eccentric:
    """Compression positive. `zero_rows` readings set each zero; `faces` holds the single gauges."""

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
    total = clean_load(p1.values + p2.values, signals, summed, "kN", notes)
    history = read_history(total, options.cycles)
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

    rest = _resting_rows(total, history)
    shift = p1.values[0] + p2.values[0] - total.values[0]
    p2_zero = float(p2.values[rest].mean()) if rest.size > 1 else 0.0
    p1_zero = shift - p2_zero if options.load_zero_kn is not None or rest.size < 2 else p1.values[rest].mean()
    if rest.size:
        zero = float(gauges.mean[rest].mean())
    else:
        origin = find_origin(*average_along(100, gauges.mean[rows], total.values[rows]))
        zero = origin.strain if origin else 0.0
    zero = 0.0 if options.origin is False else zero
    if abs(zero) >= 1e-6:
        message = f"{zero * 1e6:.0f} microstrain was subtracted from the compression face."
        notes.append(finding("origin_shifted", message))
    strain = gauges.mean[rows] - zero

    def zeroed(values: Array) -> Array:
        if rest.size:
            return values[rows] - values[rest].mean()
        early = strain < strain[0] + 0.1 * np.ptp(strain)
        early[:3] = True
        return values[rows] - np.polyfit(strain[early], values[rows][early], 1)[1]

    faces = {"compression": [zeroed(gauge) for gauge in gauges.each.values()]}
    for role in ("neutral", "mid", "deflection"):
        live = _live(role, signals, history, last, noise(strain), options, notes)
        faces[role] = [zeroed(values) for values in live]
    faces["neutral"] = [values * gauges.sign for values in faces["neutral"]]
    for role in ("mid", "deflection"):
        faces[role] = [values * (np.sign(values.mean()) or 1.0) for values in faces[role]]
    neutral, mid, deflection = (np.mean(faces[r], axis=0) if faces[r] else None for r in ("neutral", "mid", "deflection"))
    eps_last, eps_last_se = last_value(strain)

    if failure.failed:
        ending = "crushed" if failure.crushed else "softened"
    else:
        ending = "open" if ends_loaded and eps_last >= _LEAST_ULTIMATE_STRAIN and options.failure is None else "stopped"
    notes += [] if ending == "open" else verdict
    if after := total.values.size - 1 - last:
        message = f"{after} readings after the loading's end were left out."
        notes.append(finding("cut_at_failure", message, line=signals.lines[last + 1]))
    trace = Trace("kN", {"P1 + P2": by_reading(p1.raw + p2.raw), "P2": by_reading(p2.raw)})
    trace.used = by_reading(total.values[rows], rows)
    for role in ("compression", "neutral", "mid"):
        trace.gauges |= {n: by_reading(g * gauges.sign) for n, g in signals.roles.get(role, {}).items()}
    return Eccentric(
        p1.values[rows] - p1_zero, p2.values[rows] - p2_zero, strain, neutral, mid, deflection, faces,
        max(rest.size, 1), eps_last, eps_last_se, ending, trace,
    )


def _one_load(signals: Signals, role: str, options: Cleaning, notes: list[Finding]) -> Load:
    own: list[Finding] = []
    (values,) = signals.roles[role].values()
    load = clean_load(values, signals, options, "kN", own)
    notes += [replace(note, message=f"{role.upper()}: {note.message}") for note in own]
    return load


def _resting_rows(total: Load, history: History) -> Indices:
    """Readings at no load that can zero the gauges; none if the loading starts under load."""
    if any(cycle.valley <= history.start for cycle in history.cycles):
        return np.empty(0, np.intp)
    if total.idle:
        return np.arange(total.idle)
    unloaded = abs(total.values[0]) <= 3 * total.sigma + 1e-6 * total.values[history.top]
    # On a dense record, extrapolating the ramp beats a single noisy reading.
    return np.arange(1 if unloaded and history.step > 3 * total.sigma else 0)


def _live(
    role: str, signals: Signals, history: History, last: int, sigma: float, options: Cleaning, notes: list[Finding]
) -> list[Array]:
    """A gauge that should read nothing is dead only if it is empty, or frozen beside a live one."""
    gauges = tidy_gauges(role, signals, history.end, options, notes)
    varies = {name: np.ptp(values[: last + 1]) > 0 for name, values in gauges.items()}
    live = []
    for name, values in gauges.items():
        frozen = not varies[name] and (any(varies.values()) or role != "neutral") and sigma > 1e-7
        if frozen or np.isnan(values[last]):
            notes.append(finding("gauge_dead", f"'{name}' is frozen or ends early. It was left out."))
        else:
            live.append(values)
    return live
