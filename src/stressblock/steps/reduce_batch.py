"""Read, clean, reduce and fit some of a series' specimens."""

from dataclasses import replace
from pathlib import Path

from stressblock.analysis.kinds.family import Detail
from stressblock.analysis.specimen.batch import Batch, reduce_specimens, with_laws
from stressblock.analysis.specimen.reduction import Analysed
from stressblock.core.files import public_file
from stressblock.report.figures.spec import Figure, Picture, pictures
from stressblock.report.figures.specimen import specimen_figures, thinned
from stressblock.report.viewer.data import as_script
from stressblock.steps import bundle
from stressblock.steps.orders import ReduceBatch
from stressblock.steps.tally import count_one
from stressblock.tables import arrow


def run(order: ReduceBatch, folder: Path) -> None:
    batch, figures, shown = reduced(order, folder)
    for name, table in batch.tables.items():
        arrow.write(folder / "tables", name, [table])
    bundle.save(folder / "outcomes.json", batch.outcomes)
    bundle.save(folder / "figures.json", figures)
    bundle.save(folder / "pictures.json", shown)


def reduced(order: ReduceBatch, folder: Path) -> tuple[Batch, list[Figure], list[Picture]]:
    """Writes the data of the zoomable plots, while each record is at hand."""
    series, figures, shown = order.series, [], []

    def on_each(done: Analysed) -> Detail:
        name = done.outcome.row.name
        if done.record:
            path = f"{series.slug}/{order.slugs[name]}"
            script = public_file(folder / "public", f"pages/series/{path}.js")
            script.write_text(as_script(done, done.record), encoding="ascii")
            shown.append(Picture(path, "record", "", "", 0, name))
        print(f"{name!a}: {done.outcome.status}")
        count_one(folder)
        return replace(done.detail, trace=done.detail.trace and thinned(done.detail.trace))

    batch = reduce_specimens(Path(), order.specimens, series.keys, order.settings, on_each)
    batch = with_laws(batch, series.keys, order.settings)
    for outcome in batch.outcomes:
        name = outcome.row.name
        own = specimen_figures(
            outcome,
            batch.details[name],
            batch.fits.get(name, []),
            f"{series.slug}/{order.slugs[name]}",
            f"{series.name}: {name}",
            series.simulated,
        )
        figures += own
        shown += pictures(own, name)
    return batch, figures, shown
