"""What is said at the end of a run, from the manifest that its last step wrote."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stressblock.core.finding_codes import STATUSES
from stressblock.core.findings import Finding
from stressblock.core.text import counted, printable
from stressblock.study.folders import RESULTS

STOPPED_EARLY = f"Snakemake stopped before the last step, so {RESULTS}/ is not up to date."


def summary_lines(study: Path, manifest: dict[str, Any]) -> Iterator[str]:
    summary = manifest["summary"]
    counts = (f"{summary['counts'].get(status, 0)} {word}" for status, word in STATUSES.items())
    yield f"{counted(sum(summary['counts'].values()), 'specimen')}: {', '.join(counts)}."
    for row in summary["problems"]:
        note = Finding(row["severity"], row["code"], row["message"], row["file"], row["line"])
        whose = f"{name}: " if (name := row["specimen"] or row["series"]) else ""
        yield f"  {row['severity']}: {whose}" + str(note).replace("\n", "\n    ")
    if more := summary["all_problems"] - len(summary["problems"]):
        yield f"  and {more} more in the report"
    if summary["all_problems"]:
        yield f'To see and correct the tests: stressblock review "{study}"'
    if summary["simulated"]:
        yield "The study holds simulated data."
    yield f"Report: {study / RESULTS / 'report.html'}"
    if any(name.startswith("test-reports/") for name in manifest["files"]):
        yield f"For the client: {study / RESULTS / 'test-reports'}"


def blocked_lines(study: Path, manifest: dict[str, Any]) -> Iterator[str]:
    for name in manifest["blocked"]:
        yield (
            f"  warning: {study / RESULTS / name} could not be replaced or removed, so it is "
            "out of date. If it is open in Excel or another program, close it and run again."
        )


def closing_words(published: str) -> str:
    """For plain Snakemake, whose exit status does not tell of rejected specimens."""
    try:
        manifest = json.loads(Path(published, "manifest.json").read_bytes())
    except FileNotFoundError:
        return STOPPED_EARLY
    lines = (*summary_lines(Path.cwd(), manifest), *blocked_lines(Path.cwd(), manifest))
    return printable("\n".join(lines))
