"""A batch of rows, each on its own: one bad specimen never stops the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa

from stressblock.analysis.kinds.family import Detail
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.specimen import own_tables
from stressblock.analysis.specimen.own_tables import Keys, without_impossible
from stressblock.analysis.specimen.reduction import Analysed, analyse, row_findings
from stressblock.core.findings import finding
from stressblock.core.text import listed
from stressblock.laws.catalogue import LAWS
from stressblock.laws.fitting import Fit, best_first, fit_all
from stressblock.laws.points import even_points
from stressblock.study.settings import Settings
from stressblock.study.specimens import Specimen
from stressblock.tables import arrow

BATCH_TABLES = ("curves", "fits", "fit_parameters", "phases", "result_spans")


@dataclass(frozen=True)
class Batch:
    """`details` and `fits` are by specimen."""

    outcomes: list[AnyOutcome]
    details: dict[str, Detail]
    fits: dict[str, list[Fit]]
    tables: dict[str, pa.Table]


def reduce_specimens(
    study: Path,
    specimens: Sequence[Specimen],
    keys: Keys,
    settings: Settings,
    on_each: Callable[[Analysed], Detail],
) -> Batch:
    """Without laws. `keys` name the series and its origin.

    `on_each` sees each record while it is at hand, and returns as much detail as is to be kept.
    """
    outcomes, details = [], {}
    of_rows = row_findings([specimen.row for specimen in specimens])
    for specimen, of_row in zip(specimens, of_rows, strict=True):
        done = analyse(study, specimen, of_row, settings)
        outcomes.append(done.outcome)
        details[specimen.row.name] = on_each(done)
    curves = own_tables.curve_table(keys, details)
    return Batch(without_impossible("curves", curves, outcomes), details, {}, {"curves": curves})


def with_laws(batch: Batch, keys: Keys, settings: Settings) -> Batch:
    """The batch with its laws fitted, and all of BATCH_TABLES."""
    laws = [LAWS[name] for name in dict.fromkeys(settings.laws.fit or LAWS)]
    points = {
        o.row.name: even_points(o.curve, o.peak)
        for o in batch.outcomes
        if o.counts and o.curve and o.peak
    }
    fits = dict(zip(points, fit_all(laws, list(points.values())), strict=True))
    outcomes = [
        _with_fits(o, fits[o.row.name], points[o.row.name].has_descent) if o.row.name in fits else o
        for o in batch.outcomes
    ]
    rows: dict[str, arrow.Rows] = {name: [] for name in BATCH_TABLES if name not in batch.tables}
    for name, detail in batch.details.items():
        key = keys | {"specimen": name}
        for one in fits.get(name, ()):
            rows["fits"].append(key | own_tables.fit_row(one, points[name].concrete.fc_mpa))
            rows["fit_parameters"] += [key | row for row in own_tables.parameter_rows(one)]
        if trace := detail.trace:
            rows["phases"] += own_tables.span_rows(keys["series"], name, trace.phases, "phase")
            rows["result_spans"] += own_tables.span_rows(
                keys["series"], name, trace.sources, "result"
            )
    tables = {name: arrow.build(name, own) for name, own in rows.items()}
    for name, table in tables.items():
        outcomes = without_impossible(name, table, outcomes)
    return Batch(outcomes, batch.details, fits, batch.tables | tables)


def _with_fits(outcome: AnyOutcome, fits: list[Fit], has_descent: bool) -> AnyOutcome:
    notes = []
    if not has_descent:
        message = "The curve ends at or near its peak; no law is known beyond it."
        notes.append(finding("no_descending_branch", message))
    if failed := [f"`{one.law}` ({one.note})" for one in fits if "failed" in one.flags]:
        notes.append(finding("fit_failed", f"No fit of {listed(failed)}."))
    return replace(outcome, best_fit=next(iter(best_first(fits)), None)).noting(notes)
