"""A series' test report, for the client."""

from pathlib import Path

from stressblock.core.files import public_file
from stressblock.report.test_report.content import content_of
from stressblock.report.test_report.typeset import typeset
from stressblock.steps import bundle
from stressblock.steps.orders import WriteTestReport


def run(order: WriteTestReport, folder: Path) -> None:
    source, series = Path(order.needs[0]), order.series
    ages = bundle.load(source / "ages.json")
    content = content_of(source, series, ages, order.heading, order.settings, order.version)
    pdf, notes = typeset(content, order.heading.logo, folder / "scratch")
    public_file(folder / "public", series.test_report).write_bytes(pdf)
    bundle.save(folder / "findings.json", {series.about.name: notes})
