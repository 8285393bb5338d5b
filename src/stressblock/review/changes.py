"""What the page asks for, as a series' new list of decisions."""

import datetime
from typing import Any

from pydantic import BaseModel

from stressblock.core.findings import InputError
from stressblock.review.decision_file import Conflict, path_in
from stressblock.review.workbench import Bench
from stressblock.study.decisions import Decision, read_decisions
from stressblock.study.specimens import Specimen
from stressblock.study.yaml_files import validated


class Wish(BaseModel):
    what: str
    channel: str = ""
    value: str = ""
    warning: str = ""
    reason: str = ""
    for_series: bool = False


class Change(BaseModel):
    """`version` and `files` are the checksums of what the page showed.

    The numbers are places in the series' list of decisions.
    """

    series: str
    specimen: str | None = None
    version: str
    files: list[str | None] = []
    by: str = ""
    add: list[Wish] = []
    remove: list[int] = []
    confirm: list[int] = []
    reasons: dict[int, str] = {}


def changed(bench: Bench, specimen: Specimen | None, change: Change) -> list[Decision]:
    if specimen and [file.sha256 for file in specimen.files] != change.files:
        raise Conflict(
            "The test's file has changed since it was shown, so nothing was saved. The page now "
            "shows it as it is: check, and try again."
        )
    # A file with a mistake raises here, and so is never saved over.
    path = path_in(bench.folder)
    exists = path.exists() or path.is_symlink()
    old = read_decisions(path, f"data/{bench.about.name}/{path.name}") if exists else []
    decisions = []
    for place, one in enumerate(old):
        fields = one.model_dump() | {"reason": change.reasons.get(place, one.reason).strip()}
        if place in change.confirm:
            fields |= _stamp(bench, specimen, change.by)
        decisions += [] if place in change.remove else [_checked(fields)]
    for wish in change.add:
        name = specimen.row.name if specimen else ""
        fields = wish.model_dump(exclude={"for_series"}) | _stamp(bench, specimen, change.by)
        new = _checked(fields | {"specimen": "" if wish.for_series else name})
        # What is decided for the series must not stay hidden behind this specimen's own.
        replaced = new.subject, (name, *new.subject[1:])
        decisions = [*(one for one in decisions if one.subject not in replaced), new]
    return decisions


def _stamp(bench: Bench, specimen: Specimen | None, by: str) -> dict[str, Any]:
    """Who, when, and on which files."""
    now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
    stamp = {"by": by.strip(), "at": now, "file": "", "record": "", "sha256": []}
    if not (specimen and specimen.files and all(file.sha256 for file in specimen.files)):
        return stamp
    return stamp | {
        "file": specimen.files[0].path.removeprefix(f"data/{bench.about.name}/"),
        "record": specimen.row.values.get("record", ""),
        "sha256": [file.sha256 for file in specimen.files],
    }


def _checked(fields: dict[str, Any]) -> Decision:
    try:
        return validated(Decision, fields, None, {})
    except InputError as error:
        raise InputError("settings_invalid", f"Nothing was saved. {error}") from None
