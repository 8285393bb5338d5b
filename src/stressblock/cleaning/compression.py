"""A cylinder's, cube's or prism's channels as one loading to failure."""

from dataclasses import dataclass, field, replace

import numpy as np

from stressblock.cleaning import cycles
from stressblock.cleaning.failure import Failure, judge_failure, motions
from stressblock.cleaning.gauges import Gauges, combine_gauges
from stressblock.cleaning.history import History, last_ramp, read_history
from stressblock.cleaning.load import Load, clean_load
from stressblock.cleaning.loading_curve import loading_curve
from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.order import put_in_order
from stressblock.cleaning.origin import Origin, find_origin
from stressblock.cleaning.peak import Peak, find_peak
from stressblock.cleaning.platen import continue_with_platen, drop_rescaled_travel
from stressblock.cleaning.signals import Signals
from stressblock.cleaning.trace import Trace, against, by_reading
from stressblock.core.curve import Curve, average_along
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, Indices, first_crossing, noise

ROLES = ("time", "load", "stress", "axial", "lateral", "platen")


@dataclass
class Compression:
    """The cleaned test. Strains count from the curve's origin; None is not measured."""

    failed: bool
    greatest_mpa: float
    trace: Trace
    curve: Curve | None = None
    eps_peak: float | None = None
    eps_crushing: float | None = None
    eps_residual: float | None = None
    lateral: Array | None = None
    modulus_cyclic_mpa: float | None = None
    rate_mpa_per_s: float | None = None
    gauge_strains: dict[str, float] = field(default_factory=dict)


def clean_compression(
    signals: Signals,
    area_mm2: float | None,
    height_mm: float | None,
    options: Cleaning,
    notes: list[Finding],
) -> Compression:
    """`area_mm2` may be None for a record of stress."""
    role = "load" if "load" in signals.roles else "stress"
    digitized = role == "stress" and not {"time", "platen"} & signals.roles.keys()
    if digitized:
        options = options.model_copy(
            update={"despike": False, "smooth": False, "repair_steps": False}
        )
    signals = put_in_order(signals, (role,), options, notes)
    (values,) = signals.roles[role].values()
    load = clean_load(values, signals, options, "kN" if role == "load" else "MPa", notes)
    mpa = 1e3 / area_mm2 if role == "load" and area_mm2 else 1.0
    stress = replace(load, values=load.values * mpa, sigma=load.sigma * mpa, raw=load.raw * mpa)
    history = read_history(
        stress,
        list(signals.roles.get("axial", {}).values()),
        options.cycles,
        not (digitized and _keeps_straining(signals)),
    )
    drop_rescaled_travel(signals, history, notes)
    gauges = combine_gauges("axial", signals, stress, history, options, notes)
    moving = motions(signals, "axial", gauges.mean if gauges else None, stress, history)
    failure = judge_failure(stress, history, moving, options.failure, notes)
    if not failure.failed:
        history = last_ramp(history, stress)
        failure = replace(failure, last=max(failure.last, history.top))
    rows = cycles.envelope_rows(
        stress, history, failure.last, moving[-1].values if moving else None
    )
    _note_rows(stress, history, failure, rows, signals, notes)

    platen = next(
        (m.values[rows] for m in moving if not m.is_strain and "platen" in signals.roles), None
    )
    strain = gauges.mean[rows] if gauges else None
    if platen is not None and area_mm2 and height_mm:
        load_kn = stress.values[rows] * area_mm2 / 1e3
        strain = _with_platen(strain, load_kn, platen, height_mm, options, notes)
    if strain is not None:
        strain = _until_it_springs_back(strain, stress.values[rows])
    whole = strain if strain is not None and np.isfinite(strain).all() else None
    peak = find_peak(stress.values[rows], stress.sigma if options.smooth else 0.0, whole)
    raised = stress.values[rows].max() / peak.height - 1
    if raised > 1e-3:
        message = (
            f"The load scatters by {stress.sigma / peak.height:.2%} of its peak, and was smoothed "
            f"over {peak.window} readings. The highest reading is {raised:.2%} above the "
            "peak taken."
        )
        notes.append(finding("load_noisy", message))

    trace = Trace("MPa", {"recorded": by_reading(stress.raw)}, used=by_reading(peak.values, rows))
    sign = gauges.sign if gauges else stress.sign
    trace.gauges = {n: by_reading(g * sign) for n, g in signals.roles.get("axial", {}).items()}
    test = Compression(failure.failed, peak.height, trace)
    test.rate_mpa_per_s = _loading_rate(signals.first("time"), rows, peak, history)
    if strain is None:
        return test
    if gauges:
        _add_gauge_results(test, gauges, stress, history, rows, notes)
    holds = cycles.find_holds(stress.values[rows][: peak.row + 1], history.step, stress.sigma)
    strain = cycles.account_for_holds(
        peak.values, strain, signals.lines[rows], holds, options.remove_creep, notes
    )
    lateral = combine_gauges("lateral", signals, stress, history, options, notes)
    across = lateral.mean[rows] if lateral else None
    if loading := loading_curve(strain, across, peak, stress.sigma, options, digitized, notes):
        test.curve, test.lateral = loading.curve, loading.lateral
        test.eps_peak = loading.eps_peak if test.failed else None
        if failure.crushed and loading.whole:
            test.eps_crushing = float(loading.curve.strain[-1])
        if gauges:
            trace.raw_curve = against(moving[0].values - loading.origin.strain, stress.raw)
            _note_earlier_cycles(test, gauges, stress, history, loading.origin, notes)
    return test


def _keeps_straining(signals: Signals) -> bool:
    """A digitized curve has no wreckage, however steeply it falls, if its strain keeps rising."""
    strain = signals.first("axial")
    if strain is None:
        return False
    steps = np.diff(np.abs(strain[np.isfinite(strain)]))
    (stress,) = signals.roles["stress"].values()
    collapses = np.abs(stress[-2]) > 0.7 * np.abs(stress).max() > 3 * np.abs(stress[-1])
    return bool(steps.size and steps.min() > -0.02 * steps.sum() and not collapses)


def _note_rows(
    stress: Load,
    history: History,
    failure: Failure,
    rows: Indices,
    signals: Signals,
    notes: list[Finding],
) -> None:
    lines = signals.lines
    if history.start > 2 and not any(c.valley <= history.start for c in history.cycles):
        message = f"{history.start} readings before the loading were left out."
        notes.append(finding("idle_removed", message, line=lines[history.start]))
    if loops := failure.last + 1 - history.start - rows.size:
        message = (
            f"{loops} readings of unloading and reloading were left out; the curve is the envelope."
        )
        notes.append(finding("envelope_taken", message))
    if failure.failed and (after := stress.values.size - 1 - failure.last):
        what = "after crushing" if failure.crushed else "of unloading or wreckage"
        message = f"{after} readings {what} were left out."
        notes.append(finding("cut_at_failure", message, line=lines[failure.last + 1]))


def _with_platen(
    strain: Array | None,
    load_kn: Array,
    platen_mm: Array,
    height_mm: float,
    options: Cleaning,
    notes: list[Finding],
) -> Array | None:
    compliance = options.compliance_mm_per_kn
    if strain is not None and options.continue_with_platen:
        top = int(np.argmax(load_kn))
        return continue_with_platen(strain, load_kn, platen_mm, top, height_mm, compliance, notes)
    if strain is None and compliance is not None:
        message = f"Strain is platen travel less {compliance:.3g} mm/kN, over {height_mm:g} mm."
        notes.append(finding("platen_strain", message))
        return (platen_mm - compliance * load_kn) / height_mm
    return strain


def _until_it_springs_back(strain: Array, stress: Array) -> Array:
    """Gauges beside the crushing zone unload past the peak, and say no more about the specimen."""
    top = int(np.argmax(stress))
    if np.isnan(strain[top:]).any():
        return strain
    furthest = top + int(np.argmax(strain[top:]))
    if strain[furthest] - strain[-1] < 0.03 * (strain[top] - strain[0]) + 6 * noise(strain):
        return strain
    return np.where(np.arange(strain.size) <= furthest, strain, np.nan)


def _loading_rate(time: Array | None, rows: Indices, peak: Peak, history: History) -> float | None:
    """The median rate between 40 and 80 % of the peak, so that a hold does not count."""
    if time is None or history.envelope or peak.values[0] > 0.4 * peak.height:
        return None
    levels = np.linspace(0.4, 0.8, 6) * peak.height
    seconds = np.median(np.diff([first_crossing(time[rows], peak.values, x) or 0 for x in levels]))
    return float((levels[1] - levels[0]) / seconds) if seconds > 0 else None


def _add_gauge_results(
    test: Compression,
    gauges: Gauges,
    stress: Load,
    history: History,
    rows: Indices,
    notes: list[Finding],
) -> None:
    test.modulus_cyclic_mpa = cycles.cyclic_modulus_mpa(stress, gauges.mean, history, test.failed)
    values = stress.values[rows]
    early = rows[: max(int(np.argmax(values > 0.6 * test.greatest_mpa)), 3)]
    for name, gauge in gauges.each.items():
        if np.isfinite(gauge[early]).all():
            slope = np.polyfit(stress.values[early], gauge[early], 1)[0]
            test.gauge_strains[name] = float(slope * 0.4 * test.greatest_mpa)


def _note_earlier_cycles(
    test: Compression,
    gauges: Gauges,
    stress: Load,
    history: History,
    origin: Origin,
    notes: list[Finding],
) -> None:
    earlier = [cycle for cycle in history.cycles if cycle.valley <= history.start]
    if not earlier:
        return
    rows = slice(earlier[0].start, earlier[0].top + 1)
    first = find_origin(*average_along(60, gauges.mean[rows], stress.values[rows]))
    left = ""
    if first:
        test.eps_residual = origin.strain - first.strain
        left = f" They left {test.eps_residual * 1e6:.0f} microstrain, which is not in the curve."
    notes.append(
        finding("earlier_cycles", f"{len(earlier)} load cycles come before the last loading.{left}")
    )
