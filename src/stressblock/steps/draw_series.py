"""A series' figures, its page, and its specimens' pages."""

from pathlib import Path

from stressblock.report.pages.series import write_series_pages
from stressblock.steps import bundle, draw_batch
from stressblock.steps.orders import DrawSeries


def run(order: DrawSeries, folder: Path) -> None:
    draw_batch.run(order, folder)
    source = Path(order.needs[0])
    shown = bundle.load(source / "pictures.json")
    write_series_pages(folder / "public", source, order.series, shown, order.look)
