"""All that a test report says, as plain data. report.typ lays it out."""

from pathlib import Path
from typing import Any

from stressblock.report.presentation import Rows
from stressblock.report.site import SeriesEntry
from stressblock.report.test_report import remarks, tables
from stressblock.report.test_report.charts import charts_of
from stressblock.study.columns import COMPRESSION_KINDS
from stressblock.study.settings import Settings, TestReport
from stressblock.tables.stored import read_table

_ORIGINS = {
    "simulated": "SIMULATED DATA. These results describe no real concrete.",
    "published": "These results are taken from a publication.",
}


def content_of(
    reduced: Path,
    series: SeriesEntry,
    ages: dict[str, float | None],
    heading: TestReport,
    settings: Settings,
    version: str,
) -> dict[str, Any]:
    """`reduced` is the folder of the series' reduction, and `ages` what each specimen counts as."""

    def rows(name: str, place: str = "tables") -> Rows:
        return list(read_table(reduced / place, name).to_pylist())

    results = {r["specimen"]: r for r in (*rows("cylinders"), *rows("cylinders", "excluded"))}
    listed = ("specimen", "kind", "status", "mix", "file", "exclude")
    tests = [
        results.get(row["specimen"], {}) | row | {"counts_as": ages[row["specimen"]]}
        for row in read_table(reduced / "tables", "specimens", list(listed)).to_pylist()
        if row["kind"] in (None, *COMPRESSION_KINDS)
    ]
    system, decisions = settings.report.units, rows("decisions")
    charts, left_out = charts_of(tests, read_table(reduced / "tables", "curves"), system)
    sentences = {
        "method": [remarks.method(tests, settings.cylinders, system)],
        "departures": remarks.departures(tests, rows("findings"), decisions, system),
        "exclusions": remarks.exclusions(tests),
        "decisions": remarks.decided(tests, decisions, system),
    }
    paper = heading.paper if heading.paper != "auto" else "letter" if system == "us" else "a4"
    return {
        "heading": heading.model_dump(exclude={"logo"}),
        "paper": "us-letter" if paper == "letter" else paper,
        "series": series.about.name,
        "source": series.source,
        "simulated": series.about.simulated,
        "notices": [*filter(None, [_ORIGINS.get(series.about.origin)]), *_doubts(tests)],
        "specimens": tables.specimen_table(tests, system),
        "results": tables.result_table(tests, system),
        "means": tables.mean_table(tests, rows("mixes"), system),
        "charts": charts,
        "charts_note": left_out,
        "version": version,
    } | {name: [list(map(vars, one)) for one in said] for name, said in sentences.items()}


def _doubts(tests: Rows) -> list[str]:
    statuses, total = [test["status"] for test in tests], len(tests)
    said = {
        "warning": "Doubtful results: {} of {}. They count in the means; see the departures.",
        "rejected": "Rejected, and so without results: {} of {}. See the departures.",
    }
    return [text.format(statuses.count(s), total) for s, text in said.items() if s in statuses]
