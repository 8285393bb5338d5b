"""What the plots show: a record's readings, and how the reduction understood them."""

import json
from typing import Any

import numpy as np

from stressblock.analysis.kinds.families import FAMILIES, FAMILY_OF
from stressblock.analysis.specimen.reduction import Analysed
from stressblock.core.findings import InputError
from stressblock.core.numerics import Indices, outline
from stressblock.core.units import parse_unit
from stressblock.records.record import Channel, Record
from stressblock.records.roles import ROLE_DIMENSIONS, ROLE_WORDS
from stressblock.report.colours import PHASE_SHADES, STATE_SHADES
from stressblock.report.display import shown_unit
from stressblock.report.figures.specimen import curve_marks
from stressblock.report.viewer.packing import packed
from stressblock.specimens.trace import Trace
from stressblock.timeline.channels import uses_of
from stressblock.timeline.choice import SUMMED, channel_labels, choose_channels
from stressblock.timeline.conversion import unit_factor

# A report keeps a file for each specimen. Of a longer record it keeps the outline.
MOST_REPORTED_ROWS = 20_000
_UNITS = {"force": "kN", "stress": "MPa", "length": "mm", "strain": "strain", "time": "s"}
# The readings on a curve are derived, and no screen shows more of them than this.
_PATH_DIGITS = 5
# Line numbers must come back exactly.
_LINE_DIGITS = 9

Data = dict[str, Any]


def units_for(system: str) -> Data:
    """Each unit of the data as it is shown, and the factor to it."""
    return {unit: shown_unit(unit, system) for unit in _UNITS.values()}


def as_script(done: Analysed, record: Record) -> str:
    """A page that is opened from a disk can load a script, and no other file."""
    rows = _outline(record) if record.rows > MOST_REPORTED_ROWS else None
    data = {"readings": readings(record, rows), "view": view(done, record, rows)}
    return f"window.stressblockRecord = {json.dumps(data)};\n"


def _outline(record: Record) -> Indices:
    stretches = max(MOST_REPORTED_ROWS // (2 * len(record.channels)), 1)
    picks = [outline(np.nan_to_num(channel.values), stretches) for channel in record.channels]
    return np.unique(np.concatenate(picks))


def readings(record: Record, rows: Indices | None = None) -> Data:
    """In the file's own units. No decision changes them."""
    some = slice(None) if rows is None else rows
    return {
        "rows": record.rows,
        "lines": packed(record.lines[some].astype(float), _LINE_DIGITS),
        "channels": [packed(channel.values[some]) for channel in record.channels],
    }


def roles_of(done: Analysed, record: Record) -> dict[Channel, tuple[str, str]]:
    """Each channel that is used: its role, and the name that findings and settings call it by."""
    if trace := done.detail.trace:
        uses = trace.uses
    else:
        family = FAMILY_OF.get(done.outcome.kind, FAMILIES[0])
        uses = uses_of(record, choose_channels(record, done.reading, family.roles))
    return {record.channels[index]: use for index, use in uses.items()}


def view(done: Analysed, record: Record, rows: Indices | None = None) -> Data:
    trace, roles, labels = done.detail.trace, roles_of(done, record), channel_labels(record)
    spans, channels = trace.phases if trace else [], []
    for index, channel in enumerate(record.channels):
        role, name = roles.get(channel, (None, None))
        conversion = _conversion(done, channel, role)
        states = [s for s in spans if s.channel == name and s.label in STATE_SHADES]
        channels.append(
            conversion
            | {"index": index, "name": labels[channel], "words": ROLE_WORDS[role or "none"]}
            | {"role": role, "is_load": role in SUMMED}
            | {"is_clock": role == "time" or conversion["unit"] == "s"}
            | {"states": [[span.label, span.first_line, span.last_line] for span in states]}
        )
    order = [*SUMMED, *ROLE_DIMENSIONS, None]
    cleaning = done.reading.cleaning
    return {
        "channels": sorted(channels, key=lambda one: order.index(one["role"])),
        "phases": [[s.label, s.first_line, s.last_line] for s in spans if s.label in PHASE_SHADES],
        "shades": PHASE_SHADES | STATE_SHADES,
        "cut": [cleaning.first_line, cleaning.last_line],
        "curve": _curve(done, trace, None if rows is None else record.lines[rows])
        if trace
        else None,
    }


def _conversion(done: Analysed, channel: Channel, role: str | None) -> Data:
    """`unit` is one of `units_for`; or else the file's own, in `own_unit`."""
    given = done.outcome.row.values
    length_mm = given.get("lateral_gauge_length_mm") if role == "lateral" else None
    if role:
        try:
            length_mm = length_mm or given.get("gauge_length_mm")
            factor = unit_factor(channel, role, done.reading, length_mm)[0]
            return {"factor": factor, "unit": _UNITS[ROLE_DIMENSIONS[role][0]]}
        except InputError:
            pass
    if (unit := parse_unit(channel.unit)) and unit.dimension in _UNITS:
        return {"factor": unit.factor, "unit": _UNITS[unit.dimension]}
    return {"factor": 1.0, "unit": None, "own_unit": channel.unit}


def _curve(done: Analysed, trace: Trace, kept_lines: Any) -> Data | None:
    if trace.path is None:
        return None
    path = trace.path if kept_lines is None else trace.path[:, np.isin(trace.path[0], kept_lines)]
    data: Data = {
        "lines": packed(path[0], _LINE_DIGITS),
        "x": packed(path[1], _PATH_DIGITS),
        "y": packed(path[2], _PATH_DIGITS),
        "axes": [["Strain", "strain"], ["Stress", "MPa"]],
        "readings": "readings" if trace.load_unit == "MPa" else "readings, as mean stress",
        "marks": {},
    }
    if done.detail.slab:
        return data | {"axes": [["Deflection", "mm"], ["Load", "kN"]], "readings": "readings"}
    if curve := done.outcome.curve:
        data["line"] = [np.round(curve.strain, 9).tolist(), np.round(curve.stress_mpa, 4).tolist()]
        marks = curve_marks(done.outcome, curve, trace)
        data["marks"] = {name: points.tolist() for name, points in marks.items()}
    return data
