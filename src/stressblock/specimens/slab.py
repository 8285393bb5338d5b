"""A slab test's record as its failure load and its load at first slip."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, InputError, finding, gathering
from stressblock.core.numerics import Array, noise, smooth
from stressblock.records.record import Record
from stressblock.slabs.bond import FIRST_SLIP_MM
from stressblock.specimens.peak import find_peak
from stressblock.specimens.trace import Trace, against, by_line, source_spans
from stressblock.timeline.channels import Channels, require_role, select_channels
from stressblock.timeline.gauges import unjudged
from stressblock.timeline.load import read_load
from stressblock.timeline.options import Reading, override_findings
from stressblock.timeline.order import put_in_order
from stressblock.timeline.timeline import Roles, read_timeline

ROLES = ("time", "load", "slip", "deflection")


@dataclass(frozen=True)
class SlabLoads:
    """As recorded, without self-weight. `lines` holds load against slip and deflection."""

    failure_load_kn: float
    slip_load_kn: float | None
    slipped: bool | None
    deflection_mm: float | None
    lines: dict[str, Array]
    trace: Trace
    findings: tuple[Finding, ...]


def reduce_slab(record: Record, reading: Reading) -> SlabLoads:
    channels = select_channels(record, reading, ROLES, {})
    with gathering(*channels.findings) as notes:
        require_role(record, channels, "load")
        loads = _loads(record, channels, reading)
    return replace(loads, findings=(*notes, *loads.findings))


def _loads(record: Record, channels: Channels, reading: Reading) -> SlabLoads:
    # A load at rest may be the slab's own weight, and a drop at first slip is no taring.
    own = {"load_zero_kn": reading.cleaning.load_zero_kn or 0.0, "repair_steps": False}
    options = reading.cleaning.model_copy(update=own)
    channels, of_order = put_in_order(channels, ("load",), options)
    load = read_load(channels, "load", options)
    # A slab loses load suddenly as its bond breaks, and then carries on.
    timeline = read_timeline(channels, load, Roles((), "deflection"), options, may_collapse=False)
    # Its slip tells more of a failure than the load does, so that is judged below.
    said = [note for note in timeline.findings if note not in timeline.ending.findings]
    notes = [*override_findings(reading.cleaning), *of_order, *said]
    load, values = timeline.load, timeline.load.values
    peak = find_peak(load.values, load.sigma if options.smooth else 0.0)
    moved = {}
    for role in ("slip", "deflection"):
        gauges, said = unjudged(channels, role, values.size, options)
        notes += said
        if gauges:
            start = max(1, min(values.size // 50, 20))
            moved[role] = np.fmax.reduce(
                [np.abs(_steadied(g) - np.median(g[:start])) for g in gauges.values()]
            )

    slip_load, slipped = None, None
    if "slip" in moved:
        reached = np.flatnonzero(moved["slip"] >= FIRST_SLIP_MM)
        slipped = bool(reached.size)
        if slipped:
            # The load often drops as the bond breaks: the load that caused the slip came before.
            at = max(int(reached[0]), 1)
            crossing = np.interp(
                FIRST_SLIP_MM, moved["slip"][at - 1 : at + 1], load.values[at - 1 : at + 1]
            )
            before = (
                find_peak(load.values[:at], load.sigma).height
                if load.values[:at].max() > 0
                else 0.0
            )
            slip_load = min(max(before, float(crossing)), peak.height)
    if load.values[-1] > 0.98 * peak.height - 3 * load.sigma and not options.failure:
        if not slipped:
            message = (
                "The record ends under its greatest load, with no slip, so no failure is seen."
            )
            raise InputError("no_failure", message)
        notes.append(
            finding(
                "failure_doubtful", "The record ends under its greatest load, which may be too low."
            )
        )
    trace = Trace(
        "kN",
        {"recorded": by_line(load.raw, channels.lines)},
        by_line(peak.values, channels.lines),
        phases=timeline.spans(record.lines),
        sources=source_spans(
            "failure_load_kn", [load.name], np.arange(peak.row + 1), channels.lines
        ),
        path=np.array([channels.lines, moved["deflection"], values])
        if "deflection" in moved
        else None,
        uses=channels.uses,
    )
    deflection = float(moved["deflection"][peak.row]) if "deflection" in moved else None
    lines = {role: against(movement, load.values) for role, movement in moved.items()}
    return SlabLoads(peak.height, slip_load, slipped, deflection, lines, trace, tuple(notes))


def _steadied(values: Array) -> Array:
    """Smoothed only if the noise could pass for a first slip."""
    noisy = noise(values) > FIRST_SLIP_MM / 10 and np.isfinite(values).all()
    return smooth(values, min(values.size // 30, 51)) if noisy else values
