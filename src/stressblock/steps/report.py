"""The study-wide figures and pages."""

from pathlib import Path
from typing import Any

from stressblock.report.study_pages import write_study_pages
from stressblock.steps import bundle, draw_batch


def run(order: dict[str, Any], folder: Path) -> None:
    draw_batch.run(order, folder)
    source = Path(order["needs"][0])
    figures = bundle.load(source / "listing.json")
    summary = write_study_pages(
        folder / "public", source / "public/tables", order, figures, order["look"]
    )
    bundle.save(folder / "summary.json", summary)
