"""The study's own figures and pages."""

from pathlib import Path

from stressblock.report.pages.study import write_study_pages
from stressblock.report.viewer.assets import copy_assets
from stressblock.steps import bundle, draw_batch
from stressblock.steps.orders import Draw, WriteReport
from stressblock.tables.stored import locate


def run(order: WriteReport, folder: Path) -> None:
    draw_batch.run(Draw(order.needs, order.settings.report.look), folder)
    sources, test_reports = order.needs[:2], order.needs[2:]
    notices = (bundle.load(Path(job, "findings.json")) for job in test_reports)
    summary = write_study_pages(
        folder / "public",
        locate([Path(job, "public/tables") for job in sources]),
        order.series,
        [one for job in sources for one in bundle.load(Path(job, "pictures.json"))],
        {series: notes for found in notices for series, notes in found.items()},
        order.settings,
        order.versions,
    )
    if summary["has_records"]:
        copy_assets(folder / "public")
    bundle.save(folder / "summary.json", summary)
