"""The workflow's jobs, each as an order that holds all that it depends on.

A job is named by the checksum of its order, which includes the checksums of its files, its
settings, the program's version and the names of the jobs before it. So an output that exists
is up to date, whatever the files' dates say.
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

from stressblock.core.text import slugs
from stressblock.running.checksums import Checksums, versions, write_whole
from stressblock.steps import bundle
from stressblock.study.folders import RESULTS, WORK, file_state
from stressblock.study.series import Series, read_series, series_folders
from stressblock.study.settings import read_settings

_BATCH_RECORDS = 100
_SMALL_SERIES_RECORDS = 40


@dataclass
class Plan:
    """`needs` gives, for each job's key, the output folders of the jobs before it."""

    versions: dict[str, str]
    needs: dict[str, list[str]] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)

    def add(self, rule: str, label: str, needs: list[str], **order: Any) -> str:
        text = bundle.dumps(order | {"rule": rule, "needs": needs, "versions": self.versions})
        key = f"{label.replace('.', '-')[:8]}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"
        path = Path(WORK, "orders", f"{key}.json")
        if not path.exists():
            write_whole(path, text)
        self.needs[key] = needs
        self.outputs.append(f"{WORK}/{rule}/{key}")
        return self.outputs[-1]

    @property
    def last_key(self) -> str:
        return Path(self.outputs[-1]).name


def make_plan(overrides: dict[str, Any] | None = None) -> Plan:
    """For the study in the working directory. Raises InputError if it cannot be run at all."""
    settings = read_settings(Path(), overrides).model_dump(mode="json")
    folders = series_folders(Path())
    plan, checksums = Plan(versions()), Checksums(Path(WORK, "checksums.json"))
    names = slugs([folder.name for folder in folders])
    listed: list[dict[str, Any]] = []
    for_study, reduced = [], []
    for folder in folders:
        series = read_series(folder)
        further = [path for paths in series.further.values() for path in paths.values()]
        files = (*series.inputs, *series.paths.values(), *further)
        sums = {path: checksums.of(Path(path)) for path in files}
        about = {"name": series.name, "slug": names[series.name], "origin": series.settings.origin}
        listed.append(
            about
            | {
                "source": series.settings.source,
                "checksums": sums,
                "specimens": slugs([row.name for row in series.rows]),
            }
        )
        reduced.append(_plan_series(plan, series, about, listed[-1], settings))
        for_study.append(
            about
            | {
                "designs": series.designs,
                "records": {path: sums[path] for path in series.paths.values()},
            }
        )
    checksums.save()
    tables = plan.add(
        "calibrate",
        "study",
        reduced,
        series=for_study,
        settings=_only(settings, "blocks", "codes", "calibration", "slabs"),
    )
    plan.add("workbook", "study", [tables], units=settings["report"]["units"])
    plan.add("report", "study", [tables], series=listed, settings=settings, look=settings["report"])
    inputs = {path: digest for one in listed for path, digest in one["checksums"].items()}
    published = plan.add(
        "publish",
        "study",
        list(plan.outputs),
        provenance={"versions": plan.versions, "settings": settings, "sha256": inputs},
    )
    # Only a manifest that describes this plan's results, as they are now, may stand.
    for folder in Path(published).parent.glob("*"):
        if folder.suffix != ".part" and (
            folder != Path(published) or not _results_are_intact(folder)
        ):
            shutil.rmtree(folder, ignore_errors=True)
    _bring_dates_back(plan)
    return plan


def _bring_dates_back(plan: Plan) -> None:
    """Snakemake refuses inputs that are dated ahead, as after a copy from another time zone."""
    now = time.time()
    orders = [Path(WORK, "orders", f"{key}.json") for key in plan.needs]
    stamps = [Path(output, ".snakemake_timestamp") for output in plan.outputs]
    for path in (*orders, *map(Path, plan.outputs), *stamps):
        with contextlib.suppress(OSError):
            if path.stat().st_mtime > now:
                os.utime(path, (now, now))


def _only(settings: dict[str, Any], *groups: str) -> dict[str, Any]:
    return {group: settings[group] for group in groups}


def _plan_series(
    plan: Plan,
    series: Series,
    about: dict[str, Any],
    listed: dict[str, Any],
    settings: dict[str, Any],
) -> str:
    specimens: list[dict[str, Any]] = [
        {
            "row": row,
            "slug": listed["specimens"][row.name],
            "file": series.paths.get(row.name),
            "sha256": listed["checksums"].get(series.paths.get(row.name)),
            "further": {
                column: [path, listed["checksums"][path]]
                for column, path in series.further.get(row.name, {}).items()
            },
            "reading": series.settings.reading_for(row.name),
        }
        for row in series.rows
    ]
    shared = {"series": about, "settings": _only(settings, "cylinders", "c_specimens", "laws")}
    look, label, batches = _only(settings["report"], "units", "figures", "dpi"), about["slug"], []
    if len(series.paths) > _SMALL_SERIES_RECORDS:
        for first in range(0, len(specimens), _BATCH_RECORDS):
            batches.append(
                plan.add(
                    "reduce_batch",
                    label,
                    [],
                    specimens=specimens[first : first + _BATCH_RECORDS],
                    **shared,
                )
            )
            plan.add("draw_batch", label, batches[-1:], look=look)
    reduced = plan.add(
        "reduce_series",
        label,
        batches,
        specimens=[] if batches else specimens,
        findings=series.findings,
        **shared | {"settings": shared["settings"] | _only(settings, "ages")},
    )
    plan.add("draw_series", label, [reduced], series=listed, look=look)
    return reduced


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
