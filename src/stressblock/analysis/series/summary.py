"""A series' outcomes as its tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.families import FAMILY_OF, RESULT_TABLES
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.series import finding_rows, slab_lines
from stressblock.analysis.series.completion import complete_series, result_rows
from stressblock.analysis.series.mix_laws import MixLaws, fit_mixes
from stressblock.analysis.series.rankings import RANKED_COLUMNS, ranked
from stressblock.analysis.specimen.own_tables import Keys, fit_row, parameter_rows
from stressblock.core.findings import Finding, finding
from stressblock.study.settings import Laws, Settings
from stressblock.study.specimens import Decided
from stressblock.tables import arrow
from stressblock.tables.arrow import Rows
from stressblock.tables.names import SERIES_TABLES


@dataclass(frozen=True)
class SeriesResult:
    """`excluded` has the results of excluded specimens, which only their own pages show."""

    outcomes: list[AnyOutcome]
    tables: dict[str, pa.Table]
    excluded: dict[str, pa.Table]
    mixes: list[MixLaws]


def summarise_series(
    keys: Keys,
    reduced: Sequence[AnyOutcome],
    own: dict[str, pa.Table],
    findings: Sequence[Finding],
    decisions: Sequence[Decided],
    settings: Settings,
) -> SeriesResult:
    """`own` holds the tables that the batches wrote; `keys` name the series and its origin."""
    series, simulated = keys["series"], keys["origin"] == "simulated"
    outcomes = complete_series(keys, reduced, settings.ages)
    counted = [outcome for outcome in outcomes if outcome.counts]
    names = pa.array([outcome.row.name for outcome in counted], pa.string())
    tables = {name: table.filter(pc.is_in(table["specimen"], names)) for name, table in own.items()}
    rows: dict[str, Rows] = defaultdict(list)
    rows |= {name: result_rows(keys, counted, name) for name in RESULT_TABLES}
    for outcome in counted:
        for name, further in FAMILY_OF[outcome.kind].further_rows(outcome, outcome.values).items():
            rows[name] += [keys | {"specimen": outcome.row.name} | row for row in further]

    mixes, whole = _laws_of_mixes(counted, tables["fits"], settings.laws)
    whole["mixes"] = Companions(counted).statistics()
    slab_rows, of_slabs = slab_lines.slab_tables(rows["slabs"])
    for name, found in (whole | slab_rows).items():
        rows[name] = [row | {"series": series, "simulated": simulated} for row in found]

    notes = [*findings, *of_slabs]
    if simulated:
        message = "This series is simulated. It describes no real concrete."
        notes.append(finding("simulated_data", message))
    rows["findings"] = [
        finding_rows.finding_row(
            note, series, accepted=finding_rows.accepted_for_the_series(note, decisions)
        )
        for note in notes
    ] + [row for o in outcomes for row in finding_rows.outcome_finding_rows(series, o)]
    rows["decisions"] = finding_rows.decision_rows(series, decisions)
    specimens = arrow.checked("specimens", [_specimen_row(keys, outcome) for outcome in outcomes])
    tables["specimens"] = arrow.with_extras(specimens, [outcome.row.extras for outcome in outcomes])
    # The results' own tables were validated as the outcomes were completed.
    tables |= {name: arrow.build(name, rows[name]) for name in RESULT_TABLES}
    tables |= {
        name: arrow.checked(name, rows[name]) for name in SERIES_TABLES if name not in tables
    }
    left_out = [outcome for outcome in outcomes if outcome.exclude]
    excluded = {
        name: arrow.build(name, result_rows(keys, left_out, name)) for name in RESULT_TABLES
    }
    return SeriesResult(outcomes, tables, excluded, mixes)


def _laws_of_mixes(
    counted: list[AnyOutcome], fit_table: pa.Table, settings: Laws
) -> tuple[list[MixLaws], dict[str, Rows]]:
    fits = fit_table.select(RANKED_COLUMNS).to_pandas()
    fits["mix"] = fits["specimen"].map({outcome.row.name: outcome.mix for outcome in counted})
    ages = fits["specimen"].map({outcome.row.name: outcome.age_days for outcome in counted})
    by_mix = [
        row | {"age_days": age}
        for age in dict.fromkeys(outcome.age_days for outcome in counted)
        for row in ranked(fits[ages.isna() if age is None else ages == age], ["mix"])
    ]
    mixes = fit_mixes(counted, by_mix, settings)
    joint = [
        ({"mix": mix.mix, "age_days": mix.age_days, "kind": mix.kind}, mix, one)
        for mix in mixes
        for one in mix.fits
    ]
    return mixes, {
        "law_rankings": [row | {"scope": "series"} for row in ranked(fits, [])]
        + [row | {"scope": "mix"} for row in by_mix],
        "mix_fits": [
            key | fit_row(one, mix.points.concrete.fc_mpa) | {"exported": one is mix.exported}
            for key, mix, one in joint
        ],
        "mix_fit_parameters": [key | row for key, _, one in joint for row in parameter_rows(one)],
    }


def _specimen_row(keys: Keys, outcome: AnyOutcome) -> dict[str, Any]:
    row = outcome.row
    given = {name: row.values.get(name) for name in ("kind", "mix", "record")}
    place = {"specimen": row.name, "file": outcome.file, "sheet": row.sheet, "line": row.line}
    verdict = {"status": outcome.status, "exclude": outcome.exclude, "concrete": outcome.concrete}
    return keys | given | place | verdict
