"""Read, clean, reduce and fit some of a series' specimens."""

from pathlib import Path
from typing import Any

from stressblock.analysis.specimen.batch import reduce_batch
from stressblock.report.figures.spec import listing
from stressblock.report.figures.specimen import specimen_figures
from stressblock.steps import bundle
from stressblock.study.settings import Settings
from stressblock.tables import arrow


def run(order: dict[str, Any], folder: Path) -> None:
    series, specimens = order["series"], order["specimens"]
    keys = {"series": series["name"], "origin": series["origin"]}
    batch = reduce_batch(specimens, keys, Settings(**order["settings"]))
    figures, listed = [], []
    for specimen, outcome, detail in zip(specimens, batch.outcomes, batch.details, strict=True):
        path, title = (
            f"{series['slug']}/{specimen['slug']}",
            f"{series['name']}: {outcome.row.name}",
        )
        own = specimen_figures(outcome, detail, path, title, series["origin"] == "simulated")
        figures += own
        listed += listing(own, outcome.row.name)
        print(f"{outcome.row.name!a}: {outcome.status}")
    for name, table in batch.tables.items():
        arrow.write(folder / "tables", name, [table])
    bundle.save(folder / "outcomes.json", batch.outcomes)
    bundle.save(folder / "figures.json", figures)
    bundle.save(folder / "listing.json", listed)
