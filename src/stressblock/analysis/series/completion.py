"""A series' outcomes, each completed by what the others say. Their statuses are then final."""

from collections.abc import Sequence
from typing import Any

from stressblock.analysis.kinds.companions import (
    Companions,
    shared_record_findings,
    with_nominal_ages,
)
from stressblock.analysis.kinds.families import FAMILIES, FAMILY_OF, RESULT_TABLES
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.series.slab_lines import with_groups
from stressblock.analysis.specimen.own_tables import Keys, without_impossible
from stressblock.core.findings import Finding
from stressblock.specimens.plausibility import implausible
from stressblock.study.settings import Ages
from stressblock.tables import arrow
from stressblock.tables.arrow import Rows


def complete_series(keys: Keys, reduced: Sequence[AnyOutcome], ages: Ages) -> list[AnyOutcome]:
    outcomes = _noting(reduced, shared_record_findings(list(reduced)))
    outcomes = with_nominal_ages(outcomes, ages.tolerance_percent / 100)
    # Cylinders are validated first, so that an impossible one is nobody's companion.
    outcomes = _validated(keys, outcomes, tuple({*FAMILIES[0].tables.values()}))
    companions = Companions(outcomes)
    outcomes = [
        FAMILY_OF[o.kind].complete(o, o.values, companions) if o.usable else o for o in outcomes
    ]
    outcomes = [
        o.noting(implausible(o.values.columns(), o.concrete)) if o.usable and o.values else o
        for o in _validated(keys, with_groups(outcomes), RESULT_TABLES)
    ]
    return _noting(outcomes, Companions(outcomes).outlier_findings())


def result_rows(keys: Keys, outcomes: Sequence[AnyOutcome], table: str) -> Rows:
    """Of those outcomes that belong in the table, and have results."""
    columns, rows = arrow.arrow_schema(table).names, []
    for outcome in outcomes:
        kind = outcome.kind or ""
        if outcome.usable and outcome.values and FAMILY_OF[kind].tables[kind] == table:
            about: dict[str, Any] = {
                "mix": outcome.mix,
                "concrete": outcome.concrete,
                "laboratory": outcome.row.values.get("laboratory", keys["series"]),
            }
            known = {name: value for name, value in about.items() if name in columns}
            rows.append(keys | {"specimen": outcome.row.name} | known | outcome.values.columns())
    return rows


def _validated(keys: Keys, outcomes: list[AnyOutcome], tables: tuple[str, ...]) -> list[AnyOutcome]:
    for name in tables:
        table = arrow.build(name, result_rows(keys, outcomes, name))
        outcomes = without_impossible(name, table, outcomes)
    return outcomes


def _noting(outcomes: Sequence[AnyOutcome], found: dict[str, list[Finding]]) -> list[AnyOutcome]:
    return [outcome.noting(found.get(outcome.row.name, ())) for outcome in outcomes]
