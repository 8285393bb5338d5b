"""Make results/ exactly what the jobs of this plan wrote, and forget all other jobs."""

import contextlib
import datetime
import filecmp
import json
import platform
import shutil
from pathlib import Path

from stressblock.core.files import public_files, rename
from stressblock.steps import bundle
from stressblock.steps.orders import Publish
from stressblock.study.folders import RESULTS, WORK, file_state
from stressblock.tables.names import FORMAT_VERSION

_OWNED_FOLDERS = ("tables", "plots", "pages", "exports", "test-reports")
# After so many files that stayed locked, it is not a scanner that holds them.
_MOST_WAITS = 5


def run(order: Publish, folder: Path) -> None:
    wanted = {
        name: path
        for job in order.needs
        for name, path in public_files(Path(job, "public")).items()
    }
    wanted["provenance.json"] = folder / "provenance.json"
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    varying = {
        "time": now,
        "host": platform.node(),
        "platform": platform.platform(),
        "format_version": FORMAT_VERSION,
    }
    settings = order.settings.model_dump(mode="json")
    inputs = {"versions": order.versions, "settings": settings, "sha256": order.checksums}
    wanted["provenance.json"].write_text(
        json.dumps(varying | inputs, indent=2) + "\n", encoding="utf-8"
    )

    summary = bundle.load(Path(order.needs[-1], "summary.json"))
    blocked = _replace_results(wanted) + _remove_others(set(wanted))
    _forget_other_jobs({Path(job).name for job in order.needs} | {folder.name, folder.stem})
    states = {
        name: [file_state(Path(RESULTS, name)), str(source)] for name, source in wanted.items()
    }
    # This job's own folder is about to lose its suffix.
    states["provenance.json"][1] = str(folder.with_suffix("") / "provenance.json")
    bundle.save(folder / "manifest.json", {"files": states, "blocked": blocked, "summary": summary})


def _replace_results(wanted: dict[str, Path]) -> list[str]:
    """All is copied before anything is replaced, so a full disk leaves the earlier results whole.

    Returns the names of the files that another program holds.
    """
    # Within results/, which may be on another disk.
    staging, blocked = Path(RESULTS, ".new"), list[str]()
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True, exist_ok=True)
    # The report comes last: if it is there, so is all that it shows.
    names = sorted(wanted, key=lambda name: name == "report.html")
    changed = [name for name in names if not _is_there(wanted[name], Path(RESULTS, name))]
    try:
        for number, name in enumerate(changed):
            shutil.copyfile(wanted[name], staging / str(number))
        for folder in {name.rpartition("/")[0] for name in changed}:
            Path(RESULTS, folder).mkdir(parents=True, exist_ok=True)
        for number, name in enumerate(changed):
            try:
                rename(staging / str(number), Path(RESULTS, name), len(blocked) < _MOST_WAITS)
            except (PermissionError, IsADirectoryError):
                blocked.append(name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return blocked


def _is_there(source: Path, target: Path) -> bool:
    try:
        return filecmp.cmp(source, target, shallow=False)
    except OSError:
        return False


def _remove_others(wanted: set[str]) -> list[str]:
    """Returns the names of those that another program holds."""
    blocked = []
    for owned in _OWNED_FOLDERS:
        for path in sorted(Path(RESULTS, owned).rglob("*"), reverse=True):
            name = path.relative_to(RESULTS).as_posix()
            if path.is_dir() and not path.is_symlink():
                with contextlib.suppress(OSError):
                    if name not in wanted:
                        path.rmdir()
            elif name not in wanted:
                try:
                    path.unlink(missing_ok=True)
                except PermissionError:
                    # Office keeps a hidden file beside each one that is open.
                    blocked += [] if path.name.startswith((".", "~$")) else [name]
    return blocked


def _forget_other_jobs(keys: set[str]) -> None:
    for path in (*Path(WORK).glob("*/*"), *Path(RESULTS, "logs").glob("*/*.log")):
        if path.name.removesuffix(".json").removesuffix(".log") not in keys:
            with contextlib.suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
