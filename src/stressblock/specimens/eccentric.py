"""A C-specimen's timeline as zeroed readings, from first load to crushing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, InputError, finding, gathering
from stressblock.core.numerics import Array, Indices, noise, slope
from stressblock.specimens.envelope import last_loading, loading_findings
from stressblock.specimens.mean_strain import gauge_findings, mean_strain
from stressblock.specimens.peak import last_value
from stressblock.specimens.signs import hold_creep, idle_drift, lead_seconds
from stressblock.specimens.trace import Trace, by_line, gauge_lines, source_spans
from stressblock.timeline.channels import Channels
from stressblock.timeline.gauges import unjudged
from stressblock.timeline.load import Load, read_load
from stressblock.timeline.options import Cleaning, override_findings
from stressblock.timeline.order import put_in_order
from stressblock.timeline.spans import Lines
from stressblock.timeline.thresholds import BEYOND_NOISE, SWING
from stressblock.timeline.timeline import Roles, Timeline, read_timeline
from stressblock.timeline.zero import first_rest

ROLES = ("time", "p1", "p2", "compression", "neutral", "mid", "deflection")
# Fewer readings cannot give a curve's slopes.
_LEAST_READINGS = 8
# A record that stops short of this strain, with no loss of load, was stopped early.
_LEAST_ULTIMATE_STRAIN = 0.0018
# Share of the peak load. A first reading below it is the cells' offset, and no preload.
_NO_LOAD = 0.01
# A neutral gauge that is read by eye may stay on one digit while its twin moves this far.
_FEW_DIGITS = 25e-6
# Where gauges or a clock are missing, wander and skew are held against these.
_USUAL_STRAIN, _USUAL_SECONDS = 0.003, 900.0
# A zero that moves by less is not worth a note: rounding in kN, and one microstrain.
_NO_ZERO_KN, _NO_ZERO_STRAIN = 1e-9, 1e-6
# A reading is a new state if the strain has grown by this share of its mean step.
_NEW_STATE = 0.1
# A face that ends below this share of its greatest strain did not rise through the test.
_STILL_STRAINED = 0.7
# Without a rest, a zero is extrapolated from this first share of the strain, or these readings.
_EARLY_SHARE, _LEAST_EARLY = 0.02, 3


@dataclass
class Eccentric:
    """`zero_rows` readings set each zero (0: extrapolated); `faces` holds the single gauges.

    Past its first `gauged` readings, `compression` is only an estimate. `idle_drift` is what the
    gauges' drift at rest comes to over the test. `lead_s` is the time by which a channel bursts
    before the loads; a longer lead leaves `unread` readings. `hold_creep` is the share of the
    strain that the worst hold adds.
    """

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
    gauged: int
    seconds: Array
    idle_drift: float
    lead_s: float
    unread: int
    hold_creep: float
    findings: tuple[Finding, ...]
    neutral_at_rest: float = 0.0

    @property
    def elapsed(self) -> Array:
        """As a share of the test's time."""
        return np.asarray((self.seconds - self.seconds[0]) / np.ptp(self.seconds), float)

    @property
    def assumed_neutral(self) -> Array:
        """Without a gauge, the neutral face stays as it was before the loading."""
        at_rest = np.full(self.compression.size, self.neutral_at_rest)
        return at_rest if self.neutral is None else self.neutral

    def while_gauged(self) -> "Eccentric":
        if self.gauged == self.compression.size:
            return self
        own = slice(self.gauged)
        cut: dict[str, Any] = {k: v[own] for k, v in vars(self).items() if type(v) is np.ndarray}
        faces = {face: [gauge[own] for gauge in each] for face, each in self.faces.items()}
        last, se = last_value(self.compression[own])
        ending = "stopped" if self.ending == "stopped" else "softened"
        return replace(self, **cut, faces=faces, eps_last=last, eps_last_se=se, ending=ending)


def clean_eccentric(channels: Channels, every_line: Lines, options: Cleaning) -> Eccentric:
    """`ending` is `crushed`, `softened`, `open` (no loss of load is logged) or `stopped`."""
    channels, of_order = put_in_order(channels, ("p1", "p2"), options)
    notes = [*override_findings(options), *of_order]
    each = options.model_copy(update={"repair_steps": False})
    p1, p2 = (read_load(channels, role, each) for role in ("p1", "p2"))
    notes += [*p1.findings, *p2.findings]
    timeline = _timeline(channels, p1, p2, options)
    verdict, strokes = timeline.ending, timeline.strokes
    if any(note.code == "load_rezeroed" for note in timeline.findings):
        message = "A load was tared under load. Correct the record, or set `first_line`."
        raise InputError("load_rezeroed", message)
    ends_loaded = not strokes.sudden and timeline.load.values[-1] > (1 - SWING / 2) * strokes.peak
    if ends_loaded and not verdict.failed:
        timeline = replace(timeline, ending=replace(verdict, failed=True, last=strokes.end))
    # After a preload the fibres are no longer virgin, so strain counts from before it.
    cycles = "last" if options.cycles == "last" else "envelope"
    loading = last_loading(timeline, "compression", cycles)
    gauges = mean_strain(timeline, "compression", loading.rows)
    own = (*verdict.findings, *(n for n in timeline.findings if n.code.startswith("load_zero")))
    notes += [note for note in timeline.findings if note not in own]
    # Nobody takes a C-specimen's gauges off on purpose.
    unmeant: Severity = "info" if options.gauges_off else "warning"
    notes += [
        replace(note, severity=unmeant) if note.code == "gauge_off" else note
        for note in gauge_findings(timeline, "compression", [(loading.rows, gauges)], strokes.end)
    ]
    late = gauges.rows[0] if gauges else 0
    rows = loading.rows[loading.rows >= late]
    if rows.size < _LEAST_READINGS:
        message = f"The loading needs {_LEAST_READINGS} readings, and has {rows.size}."
        with gathering(*notes):
            raise InputError("too_few_readings", message)

    gauged = gauges.rows.size if gauges else 0
    own_strains = gauges.each if gauges else {}
    used = [g for g in timeline.gauges["compression"].live if g.name in own_strains]
    nominal = timeline.load.values * _USUAL_STRAIN / strokes.peak
    whole = np.mean([gauge.values for gauge in used], axis=0) if used else nominal
    rest = _resting_rows(timeline, whole) if not loading.earlier else np.empty(0, np.intp)
    p1_zero, p2_zero = (_load_zero(load, rest) for load in (p1, p2))
    if options.load_zero_kn is not None:
        p1_zero, p2_zero = options.load_zero_kn, 0.0
    if abs(p1_zero) + abs(p2_zero) > _NO_ZERO_KN:
        message = f"{p1_zero:.3g} kN was subtracted from P1 and {p2_zero:.3g} kN from P2, as zeros."
        notes.append(finding("load_zeroed", message))
    loaded = p1.values[rows] + p2.values[rows] - p1_zero - p2_zero
    strain = _carried_on(gauges.mean, timeline, rows) if gauges else nominal[rows]
    zero = float(whole[rest].mean()) if rest.size else _strain_at_no_load(strain, loaded)
    zero = 0.0 if options.origin is False else zero
    if abs(zero) >= _NO_ZERO_STRAIN and gauges:
        message = f"The zero of the compression face was moved by {zero * 1e6:.0f} microstrain."
        notes.append(finding("origin_shifted", message))
    strain = strain - zero

    apart = (
        np.diff(np.maximum.accumulate(np.maximum(strain, 0)))
        > _NEW_STATE * strain.max() / strain.size
    )
    if (
        apart.sum() < _LEAST_READINGS - 3
        or strain[-1] < _STILL_STRAINED * strain.max()
        or strain[-1] <= 0
    ):
        message = "The compression face's strain does not rise through the test. Check its gauges."
        with gathering(*notes):
            raise InputError("too_few_readings", message)

    def zeroed(values: Array, on_rows: Array) -> Array:
        if rest.size:
            return np.asarray(on_rows - values[rest].mean(), float)
        early = strain < strain[0] + _EARLY_SHARE * np.ptp(strain)
        early[:_LEAST_EARLY], early[on_rows.size :] = True, False
        return np.asarray(
            on_rows - np.polyfit(strain[early], on_rows[early[: on_rows.size]], 1)[1], float
        )

    faces = {"compression": [zeroed(g.values, own_strains[g.name]) for g in used]}
    for role in ("neutral", "mid", "deflection"):
        live, said = _live(role, timeline, int(rows[-1]), noise(strain), options)
        notes += said
        faces[role] = [zeroed(values, values[rows]) for values in live]
    sign = timeline.gauges["compression"].sign
    faces["neutral"] = [values * sign for values in faces["neutral"]]
    for role in ("mid", "deflection"):
        faces[role] = [values * (np.sign(values.mean()) or 1.0) for values in faces[role]]
    neutral, mid, deflection = (
        np.mean(faces[r], axis=0) if faces[r] else None for r in ("neutral", "mid", "deflection")
    )
    eps_last, eps_last_se = last_value(strain)

    to_the_end = rows[-1] == strokes.end
    if verdict.failed:
        ending = "crushed" if verdict.crushed and to_the_end else "softened"
    else:
        is_open = ends_loaded and to_the_end and eps_last >= _LEAST_ULTIMATE_STRAIN
        ending = "open" if is_open and options.failure is None else "stopped"
    notes += [*(() if ending == "open" else verdict.findings), *loading_findings(timeline, loading)]
    lines, seconds = channels.lines, _seconds(timeline)
    lead_s = lead_seconds(seconds, strokes.end, timeline.lead)
    faces_at_rest = [whole, *_live("neutral", timeline, rows[-1], 0.0, options)[0]]
    trace = Trace(
        "kN",
        {"P1 + P2": by_line(p1.raw + p2.raw, lines), "P2": by_line(p2.raw, lines)},
        by_line(timeline.load.values[rows], lines, rows),
        gauge_lines(timeline),
        timeline.spans(every_line),
        source_spans("k1k3", [timeline.load.name, *own_strains], rows, lines),
        np.array([lines[rows], strain, loaded])[:, :gauged] if gauged else None,
        uses=channels.uses,
    )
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
        gauged,
        seconds[rows],
        idle_drift(faces_at_rest, seconds, first_rest(timeline.load, strokes), rows[-1]),
        lead_s,
        0 if lead_s else timeline.lead,
        hold_creep(strain, loaded, loading.holds),
        tuple(notes),
    )


def _seconds(timeline: Timeline) -> Array:
    time, strokes = timeline.channels.first("time"), timeline.strokes
    if (
        time is not None
        and np.isfinite(time).all()
        and time[strokes.end] > time[strokes.main.start]
    ):
        return time
    return (
        np.arange(timeline.load.values.size) * _USUAL_SECONDS / (strokes.end - strokes.main.start)
    )


def _carried_on(strain: Array, timeline: Timeline, rows: Indices) -> Array:
    """Past the gauges' end, in step with the deflection, or else with the time."""
    guide = (_seconds(timeline) if timeline.travel is None else timeline.travel)[rows]
    known = slice(strain.size // 2, strain.size)
    pace = max(slope(guide[known], strain[known]), 0.0)
    later = guide[strain.size :] - guide[known].mean()
    return np.asarray(np.r_[strain, strain[known].mean() + pace * later], float)


def _timeline(channels: Channels, p1: Load, p2: Load, options: Cleaning) -> Timeline:
    total = {"load": {f"{p1.name} + {p2.name}": p1.values + p2.values}}
    channels = replace(channels, roles=channels.roles | total)
    summed = options.model_copy(update={"despike": False, "sign": "positive"})
    load = read_load(channels, "load", summed)
    # The faces must stay in step with each other.
    unaligned = options.model_copy(update={"align": False})
    return read_timeline(channels, load, Roles(("compression",), "deflection", True), unaligned)


def _resting_rows(timeline: Timeline, strain: Array) -> Indices:
    """Readings at no load that can zero the gauges; none if the loading starts under load."""
    load, strokes = timeline.load, timeline.strokes
    values, step, count = load.values, strokes.rises[0].step, first_rest(load, strokes)
    if step > BEYOND_NOISE / 2 * load.sigma:
        unloaded = abs(values[0]) <= min(
            max(step / 3, _NO_LOAD * strokes.peak * (count > 1)), 2 * _NO_LOAD * strokes.peak
        )
        return np.arange(count * int(unloaded))
    # On a dense record the ramp's foot is lost in the noise, so fit a corner to the strain.
    stop = count + max(int(np.argmax(values[count:] > values[0] + SWING * strokes.peak)), 4)
    first = max(2 * count - stop, 0)
    rows = np.arange(first, stop)
    corners = np.unique(np.linspace(first, stop - 3, 200).astype(int))
    ramps = np.maximum(rows - corners[:, None], 0.0)
    ramps -= ramps.mean(axis=1, keepdims=True)
    corner = int(corners[np.argmax((ramps @ strain[rows]) ** 2 / (ramps**2).sum(axis=1))])
    at_rest = (
        corner * step > 2 * load.sigma and abs(values[:corner].mean()) <= _NO_LOAD * strokes.peak
    )
    # Gauges drift during a long wait, so only the last of it counts.
    return np.arange(max(corner - 200, 0), corner) if at_rest else np.empty(0, np.intp)


def _strain_at_no_load(strain: Array, load: Array) -> float:
    early = slice(max(int(np.argmax(load > load[0] + max(load[0], SWING * load.max()))), 3))
    return float(strain[early].mean() - load[early].mean() / slope(strain[early], load[early]))


def _load_zero(load: Load, rest: Indices) -> float:
    """One reading that is within the noise is no reason to move the zero."""
    level = float(load.values[rest].mean()) if rest.size else 0.0
    return level if rest.size > 1 or abs(level) > 3 * load.sigma else 0.0


def _live(
    role: str, timeline: Timeline, last: int, sigma: float, options: Cleaning
) -> tuple[list[Array], list[Finding]]:
    """A gauge that should read nothing is dead only if it is empty, or frozen beside a live one."""
    gauges, notes = unjudged(timeline.channels, role, timeline.strokes.end + 1, options)
    moves = {name: np.ptp(values[: last + 1]) for name, values in gauges.items()}
    should_move = role != "neutral" or any(size > _FEW_DIGITS for size in moves.values())
    live = []
    for name, values in gauges.items():
        frozen = moves[name] == 0 and should_move and sigma > 1e-7
        if frozen or np.isnan(values[last]):
            notes.append(
                finding("gauge_dead", f"'{name}' is frozen or ends early. It was left out.")
            )
        else:
            live.append(values)
    return live, notes
