"""A compression test's timeline as its strength, strains and moduli, each from named spans."""

from dataclasses import dataclass, field

import numpy as np

from stressblock.core.curve import CHORD_END_SHARE, Curve, average_along
from stressblock.core.findings import Finding, finding, one_of_each
from stressblock.core.numerics import TREND_POINTS, Indices, block_means, first_crossing, slope
from stressblock.core.text import counted
from stressblock.specimens import moduli, second_opinion
from stressblock.specimens.envelope import last_loading, loading_findings, single_loading
from stressblock.specimens.mean_strain import MeanStrain, gauge_findings, mean_strain
from stressblock.specimens.options import CylinderOptions
from stressblock.specimens.origin import find_origin
from stressblock.specimens.response import Response, Setup, read_response
from stressblock.specimens.sources import compression_trace, result_spans
from stressblock.specimens.strength import read_strength
from stressblock.specimens.trace import Trace
from stressblock.timeline.spans import Lines, State
from stressblock.timeline.timeline import Timeline


@dataclass(frozen=True)
class Compression:
    """Strains count from the curve's origin; None is not measured."""

    failed: bool
    greatest_mpa: float
    trace: Trace
    curve: Curve | None
    rate_mpa_per_s: float | None
    values: dict[str, float | None] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def reduce_timeline(
    timeline: Timeline,
    every_line: Lines,
    setup: Setup,
    options: CylinderOptions,
    companion_fc_mpa: float | None,
) -> Compression:
    """`companion_fc_mpa` sets the chord's range where the specimen was not loaded to failure."""
    failed, loading = timeline.ending.failed, last_loading(timeline, "axial", setup.options.cycles)
    last = read_response(timeline, loading, setup, None if failed else companion_fc_mpa)
    notes = loading_findings(timeline, loading)
    greatest = max(last.peak.height, 0.0)
    if failed:
        strength = read_strength(timeline, last, setup)
        greatest, notes = strength.mpa, [*notes, *strength.findings]
    elif loading.rows[-1] < timeline.strokes.top or loading.rows[0] > timeline.strokes.top:
        greatest = max(greatest, float(timeline.load.values[timeline.strokes.top]) * setup.mpa)
    fc_mpa = greatest if failed else companion_fc_mpa
    gauged = _last_gauged(timeline, last, setup, fc_mpa)
    cycle = moduli.last_cycle(timeline)

    values: dict[str, float | None] = {
        "modulus_cyclic_mpa": cycle.secant * setup.mpa if cycle else None
    }
    if failed and last.measured and last.measured.eps_peak:
        values["eps_peak"] = last.measured.eps_peak
        values["eps_u"] = _ultimate_strain(timeline, last, options.softening_share)
        notes += [] if setup.drawn else second_opinion.of_peak_strain(timeline, last)
    lateral = None
    if gauged.elastic:
        curve = gauged.elastic.curve
        values["eps_residual"], said = _left_by_earlier_cycles(timeline, gauged, setup)
        notes += [*gauged.findings, *(gauged.measured or gauged.elastic).findings, *said]
        if options.modulus.upper:
            values["modulus_range_mpa"] = moduli.range_modulus_mpa(curve, fc_mpa, options.modulus)
        if fc_mpa and (modulus := moduli.chord_modulus_mpa(curve, fc_mpa)):
            values["modulus_mpa"] = modulus
            if not setup.drawn:
                notes += second_opinion.of_modulus(timeline, gauged, fc_mpa, modulus)
            values["poisson"], lateral = _poisson(timeline, gauged, fc_mpa)
    elif gauged.strain is not None:
        message = "The loading has no early straight part, so strains have no origin and are null."
        notes.append(finding("not_measured", message, severity="warning"))
    if cycle:
        notes += second_opinion.of_cyclic_modulus(timeline, cycle, setup.mpa)
    # Gauges that come off after cycles to a third of the strength are meant to give no chord.
    no_chord = failed and not values.get("modulus_mpa") and (last.gauges or not loading.earlier)
    no_cycle = not (failed or cycle) and moduli.level_cycles(timeline)
    if timeline.gauges["axial"].live and (no_chord or no_cycle):
        message = "The gauges stop before the loading has given its modulus."
        notes.append(finding("not_measured", message, severity="warning"))

    uses = [(r.loading.rows, r.gauges) for r in dict.fromkeys((gauged, last))]
    uses += [(cycle.strain.rows, cycle.strain)] if cycle else []
    if each := (gauged.gauges or (cycle and cycle.strain)):
        up_to = (CHORD_END_SHARE * fc_mpa if fc_mpa else greatest) / setup.mpa
        notes += second_opinion.of_each_gauge(
            timeline, each, setup.mpa, max(up_to, timeline.load.values[each.rows[0]] * 2)
        )
    above = last.rows[last.peak.values >= options.softening_share * last.peak.height]
    notes += gauge_findings(timeline, "axial", uses, int(above[-1]))
    if lateral:
        notes += gauge_findings(timeline, "lateral", [lateral], int(above[-1]))
    sources = result_spans(timeline, last, gauged, cycle, values, fc_mpa)
    return Compression(
        failed,
        greatest,
        compression_trace(timeline, every_line, last, gauged, setup, sources, fc_mpa),
        gauged.curve,
        _loading_rate(timeline, last),
        values,
        tuple(one_of_each(notes)),
    )


def _last_gauged(
    timeline: Timeline, last: Response, setup: Setup, fc_mpa: float | None
) -> Response:
    """The last loading whose gauges span the chord, as when they come off before the failure."""

    def spans_chord(response: Response) -> bool:
        curve = response.curve
        return bool(curve and (not fc_mpa or moduli.chord_end_mpa(curve, fc_mpa)))

    if spans_chord(last) or not timeline.gauges["axial"].live:
        return last
    tried = [last]
    needed = moduli.REACHED * CHORD_END_SHARE * (fc_mpa or 0) / setup.mpa
    for rise in reversed(last.loading.earlier):
        halfway = (rise.start + rise.stop) // 2
        on = any(gauge.states[halfway] < State.OFF for gauge in timeline.gauges["axial"].live)
        if on and (timeline.load.values[rise.last] >= needed or not any(r.curve for r in tried)):
            tried.append(read_response(timeline, single_loading(timeline, rise), setup, fc_mpa))
            if spans_chord(tried[-1]):
                return tried[-1]
    return next((response for response in tried if response.curve), last)


def _ultimate_strain(timeline: Timeline, last: Response, share: float) -> float | None:
    if not (last.measured and last.measured.eps_peak) or last.strain is None:
        return None
    curve = last.measured.curve
    past = curve.strain >= last.measured.eps_peak
    softened = first_crossing(
        curve.strain[past], -curve.stress_mpa[past], -share * last.peak.height
    )
    crushed = timeline.ending.crushed and last.strain.size == last.rows.size
    return softened or (float(curve.strain[-1]) if crushed else None)


def _poisson(
    timeline: Timeline, gauged: Response, fc_mpa: float
) -> tuple[float | None, tuple[Indices, MeanStrain | None] | None]:
    """Also the rows that were asked of the lateral gauges, and what they gave."""
    if not (timeline.gauges["lateral"].live and gauged.gauges and gauged.measured):
        return None, None
    axial, ends = gauged.gauges, moduli.chord_range(gauged.measured.curve, fc_mpa)
    rows = axial.rows[axial.rows <= gauged.rows[gauged.chord_readings(fc_mpa) - 1]]
    lateral = mean_strain(timeline, "lateral", rows) if rows.size > 3 else None
    if lateral is None or ends is None or lateral.rows[-1] < rows[-1]:
        return None, (rows, lateral)
    origin = gauged.measured.origin
    along = axial.mean[np.searchsorted(rows, lateral.rows)] - origin.strain
    # A seating toe shortens the specimen's ends, and does not widen it.
    curve = gauged.measured.curve
    lowest = max(ends[0], first_crossing(curve.strain, curve.stress_mpa, origin.toe_mpa) or 0)
    first = min(int(np.argmax(along >= lowest)), along.size - 3)
    # A line through the whole range: lateral strains are so small that two readings are noise.
    x, y = (block_means(values[first:], TREND_POINTS) for values in (along, lateral.mean))
    return slope(x, y), (rows, lateral)


def _left_by_earlier_cycles(
    timeline: Timeline, gauged: Response, setup: Setup
) -> tuple[float | None, list[Finding]]:
    earlier = gauged.loading.earlier
    if not (earlier and gauged.gauges and gauged.measured):
        return None, []
    rows = np.arange(earlier[0].start, gauged.rows[0] + 1)
    used = [g for g in timeline.gauges["axial"].live if g.name in gauged.gauges.each]
    residual, left = None, ""
    if all((gauge.states[rows[1:]] < State.OFF).all() for gauge in used):
        rows = np.arange(earlier[0].start, earlier[0].stop + 1)
        strain = np.mean([gauge.values[rows] for gauge in used], axis=0)
        x, y = average_along(60, strain, timeline.load.values[rows] * setup.mpa)
        if first := find_origin(x, y, y.max()):
            residual = gauged.measured.origin.strain - first.taken.strain
            left = f" That left {round(residual * 1e6)} microstrain, which is not in the curve."
    cycles = counted(len(earlier), "load cycle comes", "load cycles come")
    message = f"{cycles} before the loading that gives the curve.{left}"
    return residual, [finding("earlier_cycles", message)]


def _loading_rate(timeline: Timeline, last: Response) -> float | None:
    """The median rate between 40 and 80 % of the peak, so that a hold does not count."""
    time, peak = timeline.channels.first("time"), last.peak
    levels = np.linspace(0.4, 0.8, 6) * peak.height
    if time is None or peak.values[0] > levels[0]:
        return None
    clock = time[last.rows]
    steps = np.diff(clock)
    # The time in loops that were left out does not count.
    steps[np.diff(last.rows) > 2 * np.diff(last.rows).min()] = 0
    clock = np.r_[0.0, np.cumsum(steps)]
    seconds = np.median(np.diff([first_crossing(clock, peak.values, x) or 0 for x in levels]))
    return float((levels[1] - levels[0]) / seconds) if seconds > 0 else None
