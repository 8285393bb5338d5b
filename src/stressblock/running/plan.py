"""Which jobs a study needs.

A *step* is the code of one rule, in `stressblock.steps`. An *order* is a value that holds all that
a step may depend on: rows, settings, the files' checksums and the names of the jobs before it. A
*job* is one step carried out on one order, and is named by the checksum of that order and of the
program. So a job's folder, if it exists, is up to date, whatever the files' dates say.
"""

import contextlib
import filecmp
import hashlib
import json
import os
import shutil
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stressblock.core.files import write_whole
from stressblock.core.text import counted, slugs
from stressblock.report.site import SeriesEntry
from stressblock.running.progress import Job, announce
from stressblock.running.versions import versions
from stressblock.steps import bundle, orders
from stressblock.steps.job import order_path
from stressblock.steps.tally import UNFINISHED
from stressblock.study.checksums import Checksums
from stressblock.study.columns import COMPRESSION_KINDS
from stressblock.study.folders import RESULTS, WORK, file_state, series_folders
from stressblock.study.series import About, Designs, Series, read_series
from stressblock.study.settings import Report, Settings, read_settings
from stressblock.study.specimens import list_specimens

# Laws are fitted to a batch at once, and a changed file reruns its batch.
_BATCH_RECORDS = 100
# With fewer records, jobs of their own would cost more than they share out.
_SMALL_SERIES_RECORDS = 40
# Characters of a series' name in those of its jobs. More would make paths too long for Windows.
_LONGEST_LABEL = 12


@dataclass
class Plan:
    """`jobs` are by key, each after those that it needs."""

    versions: dict[str, str]
    jobs: dict[str, Job] = field(default_factory=dict)

    def add(
        self, rule: str, label: str, order: orders.Order, subject: str = "", count: int = 0
    ) -> str:
        """Returns the job's folder. `count` is how many specimens it reduces or draws."""
        text = bundle.dumps({"rule": rule, "versions": self.versions, "order": order})
        key = f"{_short(label)}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"
        self.jobs[key] = job = Job(f"{WORK}/{rule}/{key}", order.needs, subject, count)
        if not order_path(job.output).exists():
            write_whole(order_path(job.output), text)
        return job.output

    @property
    def outputs(self) -> list[str]:
        return [job.output for job in self.jobs.values()]

    @property
    def last_key(self) -> str:
        return next(reversed(self.jobs))


@dataclass(frozen=True)
class _Planned:
    """A series, with the folders of its reduction and of its test report."""

    entry: SeriesEntry
    reduced: str
    test_report: str | None
    records: orders.Sums
    designs: Designs
    bears_on_rules: bool


def make_plan(overrides: dict[str, Any] | None = None) -> Plan:
    """For the study in the working directory. Raises InputError if it cannot be run at all."""
    settings, folders = read_settings(Path(), overrides), series_folders(Path())
    plan, checksums = Plan(versions()), Checksums(Path(WORK, "checksums.json"))
    names = slugs([folder.name for folder in folders])
    each = [
        _plan_series(plan, read_series(folder), names[folder.name], checksums, settings)
        for folder in folders
    ]
    checksums.save()
    published = _plan_study(plan, each, settings)
    # Only a manifest that describes this plan's results, as they are now, may stand.
    for folder in Path(published).parent.glob("*"):
        if folder.suffix != UNFINISHED and (
            folder != Path(published) or not _results_are_intact(folder)
        ):
            shutil.rmtree(folder, ignore_errors=True)
    _bring_dates_back(plan)
    announce(list(plan.jobs.values()))
    return plan


def _short(label: str) -> str:
    """For a path. Its end is kept, since series' names often differ only there."""
    label, half = label.replace(".", "-"), _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}-{label[1 - half :]}"


def _only(settings: Settings, *groups: str) -> Settings:
    return Settings(**{group: getattr(settings, group) for group in groups})


def _plan_series(
    plan: Plan, series: Series, slug: str, checksums: Checksums, settings: Settings
) -> _Planned:
    further = [path for paths in series.further.values() for path in paths.values()]
    files = (*series.inputs, *series.paths.values(), *further)
    sums = {path: checksums.of(Path(path)) for path in files}
    about, kinds = (
        About(series.name, slug, series.settings.origin),
        {row.values.get("kind") for row in series.rows},
    )
    entry = SeriesEntry(
        about,
        series.settings.source,
        slugs([row.name for row in series.rows]),
        sums,
        not kinds.isdisjoint(COMPRESSION_KINDS),
    )
    reduced, report = _plan_reduction(plan, series, entry, settings), None
    if entry.has_test_report:
        own = series.settings.test_report.model_dump(exclude_unset=True)
        heading = settings.test_report.model_copy(update=own)
        logo = checksums.of(Path(heading.logo)) if heading.logo else None
        used = Settings(cylinders=settings.cylinders, report=Report(units=settings.report.units))
        order = orders.WriteTestReport(
            (reduced,), entry, heading, logo, used, plan.versions["stressblock"]
        )
        report = plan.add("test_report", slug, order, series.name)
    return _Planned(
        entry,
        reduced,
        report,
        {path: sums[path] for path in series.paths.values()},
        Designs(series.name, about.simulated, series.designs),
        bool(kinds - {None, *COMPRESSION_KINDS}),
    )


def _plan_reduction(plan: Plan, series: Series, entry: SeriesEntry, settings: Settings) -> str:
    listed, about = list_specimens(series, entry.checksums.get), entry.about
    specimens, look, batches = listed.specimens, settings.report.look, []
    groups = "cylinders", "c_specimens", "laws"
    if len(series.paths) > _SMALL_SERIES_RECORDS:
        for first in range(0, len(specimens), _BATCH_RECORDS):
            some = specimens[first : first + _BATCH_RECORDS]
            names = {one.row.name: entry.slugs[one.row.name] for one in some}
            order = orders.ReduceBatch((), about, some, names, _only(settings, *groups))
            which = f"specimens {first + 1} to {first + len(some)} of {series.name}", len(some)
            batches.append(plan.add("reduce_batch", about.slug, order, *which))
            plan.add("draw_batch", about.slug, orders.Draw((batches[-1],), look), *which)
    own = () if batches else specimens
    whole = orders.ReduceSeries(
        tuple(batches),
        about,
        own,
        entry.slugs,
        _only(settings, *groups, "ages"),
        listed.findings,
        listed.decisions,
    )
    which = f"{series.name} ({counted(len(specimens), 'specimen')})", len(own)
    reduced = plan.add("reduce_series", about.slug, whole, *which)
    plan.add("draw_series", about.slug, orders.DrawSeries((reduced,), look, entry), *which)
    return reduced


def _plan_study(plan: Plan, each: list[_Planned], settings: Settings) -> str:
    def add(rule: str, order: orders.Order) -> str:
        return plan.add(rule, "study", order)

    rules = add(
        "calibrate",
        orders.Calibrate(
            tuple(one.reduced for one in each if one.bears_on_rules),
            tuple(one.designs for one in each if one.designs.rows),
            _only(settings, "blocks", "codes", "calibration", "slabs"),
        ),
    )
    add("draw_rules", orders.Draw((rules,), settings.report.look))
    tables = add(
        "join_tables",
        orders.JoinTables(
            (rules, *(one.reduced for one in each)),
            {one.entry.about.name: one.records for one in each},
            _only(settings, "blocks", "codes", "calibration"),
        ),
    )
    report, entries = settings.report, tuple(one.entry for one in each)
    add("workbook", orders.WriteWorkbook((tables, rules), report.title, report.units))
    needs = tables, rules, *(one.test_report for one in each if one.test_report)
    add("report", orders.WriteReport(needs, entries, settings, plan.versions))
    inputs = {path: digest for entry in entries for path, digest in entry.checksums.items()}
    return add("publish", orders.Publish(tuple(plan.outputs), settings, plan.versions, inputs))


def _bring_dates_back(plan: Plan) -> None:
    """Snakemake refuses inputs that are dated ahead, as after a copy from another time zone."""
    now = time.time()
    for output in plan.outputs:
        for path in (order_path(output), Path(output), Path(output, ".snakemake_timestamp")):
            with contextlib.suppress(OSError):
                if path.stat().st_mtime > now:
                    os.utime(path, (now, now))


def _results_are_intact(published: Path) -> bool:
    """Bytes are compared only where the date has moved, as it does when Snakemake ends a job."""
    try:
        manifest = json.loads((published / "manifest.json").read_bytes())
        return not manifest["blocked"] and all(
            state == file_state(Path(RESULTS, name))
            or filecmp.cmp(source, Path(RESULTS, name), shallow=False)
            for name, (state, source) in manifest["files"].items()
        )
    except (OSError, ValueError):
        return False
