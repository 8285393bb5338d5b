"""What each step is given. A field that names a job holds that job's folder."""

from dataclasses import dataclass

from stressblock.core.findings import Finding
from stressblock.report.site import SeriesEntry
from stressblock.study.series import About, Designs
from stressblock.study.settings import Look, Settings, TestReport
from stressblock.study.specimens import Decided, Specimen

Sums = dict[str, str | None]


@dataclass(frozen=True)
class Order:
    """`needs` are the jobs whose folders it reads. Its settings hold only the groups it uses."""

    needs: tuple[str, ...]


@dataclass(frozen=True)
class ReduceBatch(Order):
    """`slugs` are the specimens' file names."""

    series: About
    specimens: tuple[Specimen, ...]
    slugs: dict[str, str]
    settings: Settings


@dataclass(frozen=True)
class ReduceSeries(ReduceBatch):
    """It needs the series' batches; a small series has none, and brings its specimens instead."""

    findings: tuple[Finding, ...]
    decisions: tuple[Decided, ...]


@dataclass(frozen=True)
class Draw(Order):
    look: Look


@dataclass(frozen=True)
class DrawSeries(Draw):
    series: SeriesEntry


@dataclass(frozen=True)
class WriteTestReport(Order):
    series: SeriesEntry
    heading: TestReport
    logo_sha256: str | None
    settings: Settings
    version: str


@dataclass(frozen=True)
class Calibrate(Order):
    """It needs only the series that have more than cylinders, cubes and prisms."""

    designs: tuple[Designs, ...]
    settings: Settings


@dataclass(frozen=True)
class JoinTables(Order):
    """It needs the calibration, and then every series. `records` are by series, in that order."""

    records: dict[str, Sums]
    settings: Settings


@dataclass(frozen=True)
class WriteWorkbook(Order):
    title: str
    units: str


@dataclass(frozen=True)
class WriteReport(Order):
    """It needs the joined tables, the calibration and the test reports, in that order."""

    series: tuple[SeriesEntry, ...]
    settings: Settings
    versions: dict[str, str]


@dataclass(frozen=True)
class Publish(Order):
    """It needs every other job, the report last."""

    settings: Settings
    versions: dict[str, str]
    checksums: Sums
