"""Make results/ exactly what the jobs of this plan wrote, and forget all other jobs."""

import datetime
import filecmp
import json
import platform
import shutil
from pathlib import Path
from typing import Any

from stressblock.study import bundle
from stressblock.study.layout import FORMAT_VERSION, RESULTS, WORK, file_state

_OWNED_FOLDERS = ("tables", "plots", "pages", "exports")


def run(order: dict[str, Any], folder: Path) -> None:
    wanted = {
        path.relative_to(public).as_posix(): path
        for public in (Path(job, "public") for job in order["needs"])
        for path in sorted(public.rglob("*"))
        if path.is_file()
    }
    wanted["provenance.json"] = folder / "provenance.json"
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    varying = {
        "time": now,
        "host": platform.node(),
        "platform": platform.platform(),
        "format_version": FORMAT_VERSION,
    }
    wanted["provenance.json"].write_text(
        json.dumps(varying | order["provenance"], indent=2) + "\n", encoding="utf-8"
    )

    _remove_others(set(wanted))
    blocked = []
    # The report comes last: if it is there, so is all that it shows.
    for name in sorted(wanted, key=lambda name: name == "report.html"):
        try:
            _copy(wanted[name], Path(RESULTS, name))
        except (PermissionError, IsADirectoryError):
            if name != "results.xlsx":
                raise
            blocked.append(name)
    _forget_other_jobs({Path(job).name for job in order["needs"]} | {folder.name, folder.stem})
    states = {
        name: [file_state(Path(RESULTS, name)), str(source)] for name, source in wanted.items()
    }
    # This job's own folder is about to lose its suffix.
    states["provenance.json"][1] = str(folder.with_suffix("") / "provenance.json")
    summary = bundle.load(Path(order["needs"][-1], "summary.json"))
    bundle.save(folder / "manifest.json", {"files": states, "blocked": blocked, "summary": summary})


def _copy(source: Path, target: Path) -> None:
    if target.is_file() and filecmp.cmp(source, target, shallow=False):
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    # Beside its target, since results/ may be on another disk.
    unfinished = target.with_name(f".{target.name}.part")
    try:
        shutil.copyfile(source, unfinished)
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


def _remove_others(wanted: set[str]) -> None:
    for owned in _OWNED_FOLDERS:
        for path in sorted(Path(RESULTS, owned).rglob("*"), reverse=True):
            if path.is_dir() and not path.is_symlink():
                if not any(path.iterdir()):
                    path.rmdir()
            elif path.relative_to(RESULTS).as_posix() not in wanted:
                path.unlink()


def _forget_other_jobs(keys: set[str]) -> None:
    for path in (*Path(WORK).glob("*/*"), *Path(RESULTS, "logs").glob("*/*.log")):
        if path.name.removesuffix(".json").removesuffix(".log") not in keys:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
