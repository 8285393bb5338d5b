"""One row of a sheet as an outcome: read and reduced, or taken as reported."""

import traceback
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from stressblock.analysis.kinds.families import FAMILY_OF
from stressblock.analysis.kinds.family import Detail, Family, Reduced
from stressblock.analysis.kinds.outcome import AnyOutcome, Outcome
from stressblock.analysis.specimen.whole_record import InputChanged, whole_record
from stressblock.core.findings import Finding, InputError, finding, one_of_each
from stressblock.core.text import listed
from stressblock.core.units import unit_of_column
from stressblock.records.record import Record
from stressblock.records.sizes import header_sizes
from stressblock.study.decisions import Decision, decided_reading, with_decided_units
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.study.sheet_checks import impossible_values, missing_values
from stressblock.study.specimens import Specimen
from stressblock.timeline.choice import channels_called
from stressblock.timeline.options import Reading

# A peak that is copied from a dial is rounded, and the dial may be of another load cell.
_SAME_PEAK = 0.01
# A header's sizes are rounded to half a millimetre, and a specimen dries between two weighings.
_SAME_SIZE, _SAME_MASS = 0.005, 0.02


@dataclass(frozen=True)
class Analysed:
    """`record` is there whenever the file could be read, and `reading` is what it was read by."""

    outcome: AnyOutcome
    reading: Reading
    record: Record | None = None
    detail: Detail = field(default_factory=Detail)


def row_findings(rows: list[Row]) -> list[list[Finding]]:
    """What is wrong with each row, before its file is looked at."""
    found = []
    for row, impossible in zip(rows, impossible_values(rows), strict=True):
        notes, family = [*row.findings, *impossible], FAMILY_OF.get(row.values.get("kind"))
        if not (row.rejected or impossible):
            notes += missing_values(row, family.needs(row) if family else ("kind",))
        if family and not family.from_record and "file" in row.values:
            message = f"A {row.values['kind']} has reported results only. Leave `file` empty."
            notes.append(row.finding("value_invalid", message))
        found.append(notes)
    return found


def analyse(study: Path, specimen: Specimen, of_row: list[Finding], settings: Settings) -> Analysed:
    """Never raises for bad input. `of_row` is the specimen's part of `row_findings`."""
    file = specimen.files[0].path if specimen.files else None
    outcome: AnyOutcome = Outcome(
        specimen.row, (*of_row, *specimen.findings), specimen.decisions, file
    )
    done = Analysed(outcome, decided_reading(specimen.reading, specimen.decisions))
    family, notes = FAMILY_OF.get(outcome.kind), list[Finding]()
    try:
        with np.errstate(all="ignore"):
            if file:
                done, file = _read(study, specimen, done, family)
            if done.record:
                notes += [*done.record.findings, *_against_header(done.record, specimen.row)]
            if family and outcome.usable:
                reduced = _reduced(family, done, settings)
                notes += reduced.findings
                results = replace(
                    done.outcome, values=reduced.values, curve=reduced.curve, peak=reduced.peak
                )
                done = replace(done, outcome=results, detail=reduced.detail)
    except InputError as error:
        notes += [*error.earlier, error.finding]
    except (InputChanged, MemoryError):
        raise
    except Exception as error:
        traceback.print_exc()
        message = (
            f"The record could not be reduced ({type(error).__name__}: {error}). Check its "
            "channels with `stressblock inspect`."
        )
        notes.append(finding("internal_error", message))
    # A row's own errors come first: until they are mended, its file's would only add noise.
    notes = notes if outcome.usable else []
    notes = notes if file == outcome.file else [note.in_file(file) for note in notes]
    # A wrong size shows in the header and in the stress column, and is still one cause.
    of_sizes = [note for note in notes if note.code == "header_contradicts_sheet"]
    notes = [*one_of_each(of_sizes), *(note for note in notes if note not in of_sizes)]
    return replace(done, outcome=done.outcome.noting(notes))


def _read(
    study: Path, specimen: Specimen, done: Analysed, family: Family[Any] | None
) -> tuple[Analysed, str]:
    """Also the file whose lines the record has."""
    whole = whole_record(study, specimen, done.reading, family is None or family.side_by_side)

    def concerns_it(one: Decision) -> bool:
        """A series' decision on a channel is for those of its files that have the channel."""
        has_it = channels_called(whole.record, one.channel)
        return bool(one.specimen or not one.channel or has_it)

    decisions = list(filter(concerns_it, specimen.decisions))
    return Analysed(
        replace(done.outcome, fingerprint=whole.fingerprint),
        decided_reading(specimen.reading, decisions),
        with_decided_units(whole.record, decisions),
    ), whole.file


def _reduced(family: Family[Any], done: Analysed, settings: Settings) -> Reduced[Any]:
    row = done.outcome.row
    if not (done.record and family.from_record):
        return family.from_sheet(row)
    reduced, notes = family.from_record(row, done.record, done.reading, settings), []
    # A sheet often has the machine's own peak too, which is worth a word only if it differs.
    own, stated = getattr(reduced.values, "peak_load_kn", None), row.values.get("peak_load_kn")
    if own and stated and abs(stated / own - 1) > _SAME_PEAK:
        message = f"The sheet gives a peak of {stated:.5g} kN; the record's {own:.5g} kN is used."
        notes.append(row.finding("results_inconsistent", message))
    given = (name for name in family.reported if name in row.values)
    if unused := [f"`{name}`" for name in given if name != "peak_load_kn" or not own]:
        message = f"The sheet gives {listed(unused)}, but the record's results are used."
        notes.append(row.finding("setting_unused", message))
    return replace(reduced, findings=(*reduced.findings, *notes))


def _against_header(record: Record, row: Row) -> list[Finding]:
    return [
        finding(
            "header_contradicts_sheet",
            f"The file's header gives {name} as {stated:g}{unit_of_column(name)}; the sheet has "
            f"{row.values[name]:g}{unit_of_column(name)}.",
        )
        for name, stated in header_sizes(record).items()
        if row.values.get(name)
        and abs(stated / row.values[name] - 1) > (_SAME_MASS if name == "mass_kg" else _SAME_SIZE)
    ]
