"""Which lines of its file each result of a compression test comes from."""

from dataclasses import replace

import numpy as np

from stressblock.core.numerics import Indices
from stressblock.specimens import moduli
from stressblock.specimens.mean_strain import MeanStrain
from stressblock.specimens.response import Response, Setup
from stressblock.specimens.trace import Trace, by_line, gauge_lines, source_spans
from stressblock.timeline.spans import Lines, Span
from stressblock.timeline.timeline import Timeline


def result_spans(
    timeline: Timeline,
    last: Response,
    gauged: Response,
    cycle: moduli.Cycle | None,
    values: dict[str, float | None],
    fc_mpa: float | None,
) -> list[Span]:
    lines, load = timeline.channels.lines, timeline.load.name

    def spans(result: str, rows: Indices, gauges: MeanStrain | None) -> list[Span]:
        found = source_spans(result, [load], rows, lines)
        for name, end in gauges.ends.items() if gauges else ():
            own = gauges.rows[:end] if gauges else rows
            found += source_spans(result, [name], own[own <= rows[-1]], lines)
        return found

    def up_to(response: Response, count: int) -> Indices:
        rows = response.loading.rows
        return np.asarray(
            rows[(rows >= response.rows[0]) & (rows <= response.rows[count - 1])], np.intp
        )

    found = spans("peak_load_kn", last.loading.rows, None) if timeline.ending.failed else []
    if values.get("eps_peak"):
        found += spans("eps_peak", up_to(last, last.peak.row + 1), last.gauges)
    if (eps_u := values.get("eps_u")) and last.strain is not None and last.measured:
        count = int(np.argmax(np.r_[last.strain[:-1] >= eps_u + last.measured.origin.strain, True]))
        found += spans("eps_u", up_to(last, count + 1), last.gauges)
    if values.get("modulus_mpa") and fc_mpa:
        rows = up_to(gauged, gauged.chord_readings(fc_mpa))
        found += spans("modulus_mpa", rows, gauged.gauges)
        if values.get("poisson"):
            across = [gauge.name for gauge in timeline.gauges["lateral"].live]
            found += spans("poisson", rows, gauged.gauges)
            found += source_spans("poisson", across, rows, lines)
    if values.get("modulus_range_mpa") and gauged.strain is not None:
        rows = up_to(gauged, min(gauged.strain.size, gauged.peak.row + 1))
        found += spans("modulus_range_mpa", rows, gauged.gauges)
    if cycle:
        found += spans("modulus_cyclic_mpa", cycle.strain.rows, cycle.strain)
    return found


def compression_trace(
    timeline: Timeline,
    every_line: Lines,
    last: Response,
    gauged: Response,
    setup: Setup,
    sources: list[Span],
    fc_mpa: float | None,
) -> Trace:
    lines = timeline.channels.lines
    trace = Trace(
        "MPa",
        {"recorded": by_line(timeline.load.raw * setup.mpa, lines)},
        by_line(timeline.load.values[last.loading.rows] * setup.mpa, lines, last.loading.rows),
        gauge_lines(timeline),
        timeline.spans(every_line),
        sources,
        uses=timeline.channels.uses,
    )
    if not (gauged.gauges and gauged.measured):
        return trace
    rows, strain = gauged.gauges.rows, gauged.gauges.mean - gauged.measured.origin.strain
    stress = (timeline.load.raw[rows] - timeline.zero) * setup.mpa
    chord = moduli.chord_range(gauged.measured.curve, fc_mpa) if fc_mpa else None
    return replace(trace, path=np.array([lines[rows], strain, stress]), chord=chord)
