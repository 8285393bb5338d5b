"""Bring a series' specimens together: companions, mixes, rankings, blocks and exports."""

from collections import Counter
from pathlib import Path
from typing import Any

import pyarrow as pa

from stressblock.analysis.kinds.companions import mix_label
from stressblock.analysis.series.summary import summarise_series
from stressblock.analysis.specimen.batch import BATCH_TABLES
from stressblock.core.text import shortened, slugs
from stressblock.report.exports import write_law
from stressblock.report.figures.series import series_figures
from stressblock.report.figures.spec import listing
from stressblock.steps import bundle, reduce_batch
from stressblock.study.settings import Settings
from stressblock.tables import arrow
from stressblock.tables.stored import read_table

# Of a series and a mix together, so that the path of every export stays under 120 characters.
_LONGEST_NAMES = 87


def run(order: dict[str, Any], folder: Path) -> None:
    series, batches, figures = order["series"], [Path(path) for path in order["needs"]], []
    if not batches:
        # A small series costs less than a second job's imports would.
        reduce_batch.run(order, folder)
        batches, figures = [folder], bundle.load(folder / "figures.json")
    outcomes = [outcome for batch in batches for outcome in bundle.load(batch / "outcomes.json")]
    listed = [entry for batch in batches for entry in bundle.load(batch / "listing.json")]
    own = {
        name: pa.concat_tables(read_table(batch / "tables", name) for batch in batches)
        for name in BATCH_TABLES
    }
    keys = {"series": series["name"], "origin": series["origin"]}
    result = summarise_series(keys, outcomes, own, order["findings"], Settings(**order["settings"]))
    for name, table in result.tables.items():
        arrow.write(folder / "tables", name, [table], table.schema)

    names = slugs([mix.mix for mix in result.mixes])
    # Only a mix of several ages has them in its files' names.
    several = Counter(mix for mix, _ in {(mix.mix, mix.age_days) for mix in result.mixes})
    stems = [
        names[mix.mix]
        + (f".{mix.age_days:g}d" if several[mix.mix] > 1 and mix.age_days is not None else "")
        + ("" if mix.kind == "cylinder" else f".{mix.kind}")
        for mix in result.mixes
    ]
    stems = [shortened(stem, _LONGEST_NAMES - len(series["slug"])) for stem in stems]
    for mix, stem in zip(result.mixes, stems, strict=True):
        if mix.exported:
            title = f"Series {series['name']}, {mix_label(mix.mix, mix.age_days)}, {mix.kind}s"
            name = f"{series['slug']}/{stem}"
            write_law(folder / "public", name, mix.exported, mix.popovics, title, series["origin"])
    whole = list(
        series_figures(
            series["name"], series["slug"], result, outcomes, stems, series["origin"] == "simulated"
        )
    )
    bundle.save(folder / "figures.json", figures + whole)
    bundle.save(folder / "listing.json", listed + listing(whole))
