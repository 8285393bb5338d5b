"""A series' outcomes as its tables."""

from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from stressblock.analysis.kinds import completion
from stressblock.analysis.kinds import slab as slab_tests
from stressblock.analysis.kinds.companions import (
    Companions,
    flag_shared_records,
    settle_nominal_ages,
)
from stressblock.analysis.kinds.outcome import COMPRESSION_KINDS, Outcome, finding_row
from stressblock.analysis.series import mix_laws as law_tables
from stressblock.analysis.series.block_tables import block_rows
from stressblock.analysis.series.rankings import RANKED_COLUMNS, ranked
from stressblock.analysis.specimen.batch import reject_impossible
from stressblock.core.findings import Finding, finding
from stressblock.specimens.plausibility import implausible
from stressblock.study.settings import Settings
from stressblock.tables import arrow
from stressblock.tables.arrow import Rows


@dataclass
class SeriesResult:
    tables: dict[str, pa.Table]
    mixes: list[law_tables.MixLaws]


def summarise_series(
    keys: dict[str, str],
    outcomes: list[Outcome],
    own: dict[str, pa.Table],
    notes: list[Finding],
    settings: Settings,
) -> SeriesResult:
    """`own` holds the tables that the batches wrote; `keys` name the series and its origin."""
    flag_shared_records(outcomes)
    settle_nominal_ages(outcomes, settings.ages.tolerance_percent / 100)
    rows = _results_by_kind(keys, outcomes)
    counted = [outcome for outcome in outcomes if outcome.counts]
    names = pa.array([outcome.row.name for outcome in counted], pa.string())
    own = {name: table.filter(pc.is_in(table["specimen"], names)) for name, table in own.items()}
    for outcome in counted:
        outcome.add(implausible(outcome.values, outcome.concrete))
    companions = Companions(outcomes)
    companions.flag_outliers()
    rows["blocks"] = [
        _key(keys, o) | row
        for o in counted
        if o.kind not in ("beam", "slab")
        for row in block_rows(o)
    ]

    fits = own["fits"].select(RANKED_COLUMNS).to_pandas()
    fits["mix"] = fits["specimen"].map({outcome.row.name: outcome.mix for outcome in counted})
    ages = fits["specimen"].map({outcome.row.name: outcome.age_days for outcome in counted})
    by_mix = [
        row | {"age_days": age}
        for age in dict.fromkeys(outcome.age_days for outcome in counted)
        for row in ranked(fits[ages.isna() if age is None else ages == age], ["mix"])
    ]
    mixes = law_tables.fit_mixes(counted, by_mix, settings.laws)
    joint = [
        ({"mix": m.mix, "age_days": m.age_days, "kind": m.kind}, m, one)
        for m in mixes
        for one in m.fits
    ]
    whole_series = {
        "mixes": companions.statistics(),
        "law_rankings": [row | {"scope": "series"} for row in ranked(fits, [])]
        + [row | {"scope": "mix"} for row in by_mix],
        "mix_fits": [
            key
            | law_tables.fit_row(one, m.points.concrete.fc_mpa)
            | {"exported": one is m.exported}
            for key, m, one in joint
        ],
        "mix_fit_parameters": [
            key | row for key, _, one in joint for row in law_tables.parameter_rows(one)
        ],
        "slab_series": slab_tests.series_rows(rows["slabs"], notes),
    }
    simulated = keys["origin"] == "simulated"
    rows |= {
        name: [row | {"series": keys["series"], "simulated": simulated} for row in found]
        for name, found in whole_series.items()
    }
    if simulated:
        notes.append(
            finding("simulated_data", "This series is simulated. It describes no real concrete.")
        )
    for outcome in outcomes:
        if reason := outcome.row.values.get("exclude"):
            outcome.row.findings.clear()
            outcome.row.note("specimen_excluded", f"Excluded: {reason}")
    rows["findings"] = [finding_row(note, keys["series"]) for note in notes] + [
        finding_row(note, keys["series"], outcome.row.name)
        for outcome in outcomes
        for note in outcome.row.findings
    ]
    specimens = arrow.checked("specimens", [_specimen_row(keys, outcome) for outcome in outcomes])
    own["specimens"] = arrow.with_extras(specimens, [outcome.row.extras for outcome in outcomes])
    return SeriesResult(
        own | {name: arrow.checked(name, found) for name, found in rows.items()}, mixes
    )


def _results_by_kind(keys: dict[str, str], outcomes: list[Outcome]) -> dict[str, Rows]:
    """Cylinders are validated first, so that an impossible one is nobody's companion."""

    def of(*kinds: str) -> list[Outcome]:
        return [outcome for outcome in outcomes if outcome.kind in kinds and outcome.counts]

    def rows_of(name: str, *kinds: str) -> Rows:
        def current() -> Rows:
            return [
                _key(keys, o)
                | ({} if name == "slabs" else {"mix": o.mix, "concrete": o.concrete})
                | o.values
                for o in of(*kinds)
            ]

        reject_impossible(name, arrow.build(name, current()), outcomes)
        return current()

    for outcome in of(*COMPRESSION_KINDS):
        completion.complete_compression(outcome)
    rows_of("cylinders", *COMPRESSION_KINDS)
    companions = Companions(outcomes)
    for outcome in of("cylinder", "prism"):
        if cube := companions.strength(outcome, "cube"):
            outcome.values["fc_cube_mpa"] = cube.fc_mpa
    budgets = [
        (outcome, completion.complete_flexure(outcome, companions)) for outcome in of("c-specimen")
    ]
    for outcome in of("beam"):
        completion.complete_beam(outcome, companions)
    for outcome in of("slab"):
        slab_tests.complete_slab(outcome, companions)
    slab_tests.name_groups(of("slab"))
    kinds = {
        "cylinders": COMPRESSION_KINDS,
        "c_specimens": ("c-specimen",),
        "beams": ("beam",),
        "slabs": ("slab",),
    }
    rows = {name: rows_of(name, *own) for name, own in kinds.items()}
    rows["uncertainty_budget"] = [
        _key(keys, o) | row for o, budget in budgets if o.counts for row in budget
    ]
    return rows


def _key(keys: dict[str, str], outcome: Outcome) -> dict[str, Any]:
    return keys | {"specimen": outcome.row.name}


def _specimen_row(keys: dict[str, str], outcome: Outcome) -> dict[str, Any]:
    row = outcome.row
    given = {name: row.values.get(name) for name in ("kind", "mix", "record", "exclude")}
    place = {"file": outcome.file, "sheet": row.sheet, "line": row.line}
    return (
        _key(keys, outcome)
        | given
        | place
        | {"status": outcome.status, "concrete": outcome.concrete}
    )
