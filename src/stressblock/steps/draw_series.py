"""A series' figures, its page, and its specimens' pages."""

from pathlib import Path
from typing import Any

from stressblock.report.series_pages import write_series_pages
from stressblock.steps import bundle, draw_batch


def run(order: dict[str, Any], folder: Path) -> None:
    draw_batch.run(order, folder)
    source = Path(order["needs"][0])
    figures = bundle.load(source / "listing.json")
    write_series_pages(
        folder / "public", source / "tables", order["series"], figures, order["look"]
    )
