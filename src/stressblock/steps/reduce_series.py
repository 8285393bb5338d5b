"""Bring a series' specimens together: companions, mixes, rankings, blocks and exports."""

from pathlib import Path

import pyarrow as pa

from stressblock.analysis.series.summary import summarise_series
from stressblock.analysis.specimen.batch import BATCH_TABLES
from stressblock.report.exports import mix_stems, write_laws
from stressblock.report.figures.series import series_figures
from stressblock.report.figures.spec import Figure, pictures
from stressblock.steps import bundle
from stressblock.steps.orders import ReduceSeries
from stressblock.steps.reduce_batch import reduced
from stressblock.tables import arrow
from stressblock.tables.stored import read_table


def run(order: ReduceSeries, folder: Path) -> None:
    series, batches = order.series, [Path(path) for path in order.needs]
    if batches:
        outcomes = [one for batch in batches for one in bundle.load(batch / "outcomes.json")]
        shown = [one for batch in batches for one in bundle.load(batch / "pictures.json")]
        figures, own = list[Figure](), {name: _joined(batches, name) for name in BATCH_TABLES}
    else:
        batch, figures, shown = reduced(order, folder)
        outcomes, own = batch.outcomes, batch.tables
    result = summarise_series(
        series.keys, outcomes, own, order.findings, order.decisions, order.settings
    )
    for place, tables in (("tables", result.tables), ("excluded", result.excluded)):
        for name, table in tables.items():
            arrow.write(folder / place, name, [table], table.schema)
    stems = mix_stems(result.mixes, series)
    write_laws(folder / "public", result.mixes, stems, series)
    whole = list(series_figures(series.name, series.slug, result, stems, series.simulated))
    bundle.save(folder / "figures.json", figures + whole)
    bundle.save(folder / "pictures.json", shown + pictures(whole))
    bundle.save(folder / "ages.json", {o.row.name: o.age_days for o in result.outcomes})


def _joined(batches: list[Path], name: str) -> pa.Table:
    return pa.concat_tables(read_table(batch / "tables", name) for batch in batches)
