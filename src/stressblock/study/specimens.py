"""Each row of a series with all that its reduction may depend on: files, settings, decisions."""

from collections.abc import Callable
from dataclasses import dataclass

from stressblock.core.findings import Finding, finding
from stressblock.core.text import listed
from stressblock.study.decisions import WHAT, Decision
from stressblock.study.row import Row
from stressblock.study.series import Series
from stressblock.timeline.options import Reading

Checksum = Callable[[str], str | None]


@dataclass(frozen=True)
class SourceFile:
    """The file in a sheet's `column`, from the study's folder. If unreadable, it has no sum."""

    column: str
    path: str
    sha256: str | None


@dataclass(frozen=True)
class Specimen:
    """`decisions` are those in force, the series' first. `findings` tell of those that are not."""

    row: Row
    files: tuple[SourceFile, ...]
    reading: Reading
    decisions: tuple[Decision, ...] = ()
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Decided:
    decision: Decision
    stale: bool


@dataclass(frozen=True)
class Listed:
    """A series' specimens, its decisions, and the findings that concern no single specimen."""

    specimens: tuple[Specimen, ...]
    decisions: tuple[Decided, ...]
    findings: tuple[Finding, ...]


def list_specimens(series: Series, checksum: Checksum) -> Listed:
    """`checksum` takes a path from the study's folder."""
    files = {row.name: _files(series, row, checksum) for row in series.rows}
    rows, place = {row.name: row for row in series.rows}, f"data/{series.name}"

    def is_stale(one: Decision) -> bool:
        if not one.specimen:
            return bool(one.sha256) and one.sha256[0] != checksum(f"{place}/{one.file}")
        if one.specimen not in rows:
            return True
        now = (
            [file.sha256 for file in files[one.specimen]],
            rows[one.specimen].values.get("record", ""),
        )
        return bool(one.sha256) and (one.sha256, one.record) != now

    decided = tuple(Decided(one, is_stale(one)) for one in series.decisions)
    by_specimen: dict[str, list[Decided]] = {}
    for one in decided:
        by_specimen.setdefault(one.decision.specimen, []).append(one)
    specimens = []
    for row in series.rows:
        shared = by_specimen.get("", []) if files[row.name] else []
        own = [*shared, *by_specimen.get(row.name, [])]
        specimens.append(
            Specimen(
                row,
                files[row.name],
                series.settings.reading_for(row.name),
                tuple(_essence(one.decision) for one in own if not one.stale),
                _stale_findings([one.decision for one in own if one.stale], place),
            )
        )
    notes = list(series.findings)
    if strangers := [name for name in by_specimen if name and name not in rows]:
        message = (
            f"The sheet does not list '{listed(strangers)}', so these decisions are not applied."
        )
        notes.append(finding("decision_stale", message, file=f"{place}/decisions.yaml"))
    return Listed(tuple(specimens), decided, tuple(notes))


def _files(series: Series, row: Row, checksum: Checksum) -> tuple[SourceFile, ...]:
    if row.name not in series.paths:
        return ()
    paths = {"file": series.paths[row.name]} | series.further.get(row.name, {})
    return tuple(SourceFile(column, path, checksum(path)) for column, path in paths.items())


def _essence(decision: Decision) -> Decision:
    """Without what changes no result, so that a better reason causes no work."""
    return decision.model_copy(
        update={"by": "", "at": "", "reason": decision.reason * (decision.what == "exclude")}
    )


def _stale_findings(stale: list[Decision], place: str) -> tuple[Finding, ...]:
    if not stale:
        return ()
    files = listed(list(dict.fromkeys(f"'{one.file}'" for one in stale if one.file))) or "Its file"
    subjects = listed(list(dict.fromkeys(WHAT[one.what].lower() for one in stale)))
    message = f"{files} has changed since these were decided, so they are not applied: {subjects}."
    return (finding("decision_stale", message, file=f"{place}/decisions.yaml"),)
