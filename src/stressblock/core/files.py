"""Files on disks that others use too: a scanner may hold one, and Windows limits a path."""

import contextlib
import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

# Seconds between tries. A virus scanner or a synced folder lets go within about one.
_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.6)
# With a job's folder before it, such a name stays under 120 characters.
_LONGEST_NAME = 50
_SHORT, _NAMES = "short", "names.jsonl"
_CONFINED: ContextVar[Path | None] = ContextVar("confined", default=None)


def rename(source: Path, target: Path, patient: bool = True) -> None:
    for wait_s in _WAITS_S if patient else ():
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(wait_s)
    source.replace(target)


def write_whole(path: Path, content: str | bytes) -> None:
    """A reader finds the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        unfinished.unlink(missing_ok=True)
        with unfinished.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
        rename(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)


@contextlib.contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """Within this block, no file outside `folder` is read, by whatever path or link."""
    token = _CONFINED.set(folder.resolve())
    try:
        yield
    finally:
        _CONFINED.reset(token)


def may_read(path: Path) -> bool:
    folder = _CONFINED.get()
    return folder is None or Path(os.path.realpath(path)).is_relative_to(folder)


def public_file(public: Path, name: str) -> Path:
    """Where a job writes the result that is to be called `name`."""
    path = public / name
    if len(name) > _LONGEST_NAME:
        path = public / _SHORT / (hashlib.sha256(name.encode()).hexdigest()[:16] + path.suffix)
    path.parent.mkdir(parents=True, exist_ok=True)
    if len(name) > _LONGEST_NAME:
        with (public / _SHORT / _NAMES).open("a", encoding="utf-8") as names:
            names.write(json.dumps([path.name, name]) + "\n")
    return path


def public_files(public: Path) -> dict[str, Path]:
    """A job's results, by the names that they are to have."""
    found = dict[str, Path]()
    for folder, inner, files in os.walk(public):
        inner.sort()
        place, relative = Path(folder), Path(folder).relative_to(public).as_posix()
        start = "" if place == public else f"{relative}/"
        # macOS leaves `._name` files on shared drives.
        names = sorted(name for name in files if not name.startswith("."))
        found |= {start + name: place / name for name in names if relative != _SHORT}
    if (public / _SHORT).exists():
        lines = (public / _SHORT / _NAMES).read_text(encoding="utf-8").splitlines()
        found |= {name: public / _SHORT / short for short, name in map(json.loads, lines)}
    return found
