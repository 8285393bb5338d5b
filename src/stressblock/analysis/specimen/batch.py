"""A batch of rows, each on its own: one bad specimen never stops the others."""

import hashlib
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.analysis.series.mix_laws import fit_row, parameter_rows
from stressblock.analysis.specimen.reduction import Detail, analyse
from stressblock.analysis.specimen.whole_record import Source
from stressblock.core.findings import InputError, finding
from stressblock.records.reading import parse_records, read_bytes
from stressblock.records.record import Record
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.study.sheet_checks import check_rows
from stressblock.tables import arrow
from stressblock.timeline.options import Reading
from stressblock.timeline.spans import Span

BATCH_TABLES = ("curves", "fits", "fit_parameters", "phases", "result_spans")


class InputChanged(RuntimeError):
    """A file is no longer the one that the run was planned for."""


@dataclass
class Batch:
    outcomes: list[Outcome]
    details: list[Detail]
    tables: dict[str, pa.Table]


def reduce_batch(
    specimens: list[dict[str, Any]], keys: dict[str, str], settings: Settings
) -> Batch:
    """Each specimen is its `row`, `file`, `sha256`, `further` files and `reading`.

    `keys` name the series and its origin.
    """
    rows: list[Row] = [specimen["row"] for specimen in specimens]
    check_rows(rows)
    outcomes = [Outcome(s["row"], s["file"], s["sha256"]) for s in specimens]
    details = [
        _detail(outcome, s["further"], Reading(**s["reading"]), settings)
        for outcome, s in zip(outcomes, specimens, strict=True)
    ]
    pairs = [(o, d) for o, d in zip(outcomes, details, strict=True) if o.counts]
    fits = [
        (keys | {"specimen": o.row.name}, one, o.peak.fc_mpa)
        for o, d in pairs
        if o.peak
        for one in d.fits
    ]
    traces = [(o, d.trace) for o, d in pairs if d.trace]
    built = {
        "curves": pa.concat_tables([arrow.build("curves", []), *_curve_tables(pairs, keys)]),
        "fits": arrow.build("fits", [key | fit_row(one, peak) for key, one, peak in fits]),
        "fit_parameters": arrow.build(
            "fit_parameters", [key | row for key, one, _ in fits for row in parameter_rows(one)]
        ),
        "phases": arrow.build(
            "phases", [row for o, t in traces for row in _span_rows(keys, o, t.phases, "phase")]
        ),
        "result_spans": arrow.build(
            "result_spans",
            [row for o, t in traces for row in _span_rows(keys, o, t.sources, "result")],
        ),
    }
    for name, table in built.items():
        reject_impossible(name, table, outcomes)
    return Batch(outcomes, details, built)


def reject_impossible(name: str, table: pa.Table, outcomes: list[Outcome]) -> None:
    by_name = {outcome.row.name: outcome for outcome in outcomes}
    for index, problem in sorted(arrow.violations(name, table).items()):
        outcome = by_name[table["specimen"][index].as_py()]
        if outcome.counts:
            message = (
                f"In `{name}`, {problem}, which is impossible. Check the units, sizes and channels."
            )
            outcome.add([finding("result_impossible", message)])


def _detail(
    outcome: Outcome, further: dict[str, list[str]], reading: Reading, settings: Settings
) -> Detail:
    if not outcome.counts:
        return Detail()
    files = {"file": [outcome.file, outcome.fingerprint]} | further
    sources = [
        Source(
            column, path or "", partial(_records, path, sha256, reading.decimal, reading.encoding)
        )
        for column, (path, sha256) in files.items()
    ]
    try:
        with np.errstate(all="ignore"):
            return analyse(outcome, sources, reading, settings)
    except (InputChanged, MemoryError):
        raise
    except Exception as error:
        traceback.print_exc()
        message = (
            f"The record could not be reduced ({type(error).__name__}: {error}). Check its "
            "channels with `stressblock inspect`."
        )
        outcome.add([finding("internal_error", message)])
        return Detail()


@lru_cache(maxsize=1)
def _records(
    file: str, sha256: str | None, decimal: Any, encoding: str | None, side_by_side: bool
) -> list[Record]:
    try:
        data = read_bytes(Path(file))
    except InputError:
        if sha256 is None:
            raise
        data = None
    if data is None or hashlib.sha256(data).hexdigest() != sha256:
        raise InputChanged(f"{file} changed during the run. Run again once it is complete.")
    return parse_records(data, decimal, encoding, side_by_side)


def _span_rows(keys: dict[str, str], outcome: Outcome, spans: list[Span], label: str) -> arrow.Rows:
    return [
        {
            "series": keys["series"],
            "specimen": outcome.row.name,
            "channel": span.channel,
            label: span.label,
            "first_line": span.first_line,
            "last_line": span.last_line,
        }
        for span in spans
    ]


def _curve_tables(pairs: list[tuple[Outcome, Detail]], keys: dict[str, str]) -> Iterator[pa.Table]:
    for outcome, detail in pairs:
        for method, curve in detail.curves.items():
            size = curve.strain.size
            band = (
                detail.flexure.band_mpa
                if detail.flexure and method == "inversion"
                else np.full(size, np.nan)
            )
            labels = keys | {"specimen": outcome.row.name, "method": method}
            columns: dict[str, Any] = {
                "strain": curve.strain,
                "stress_mpa": curve.stress_mpa,
                "stress_se_mpa": band,
            }
            yield arrow.build(
                "curves", {name: [label] * size for name, label in labels.items()} | columns
            )
