"""Files on disks that others use too: a scanner may hold one, and Windows limits a path."""

import hashlib
import json
import time
from pathlib import Path

# Seconds between tries. A virus scanner or a synced folder lets go within about one.
_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.6)
# With a job's folder before it, such a name stays under 120 characters.
_LONGEST_NAME = 50
_SHORT, _NAMES = "short", "names.jsonl"


def rename(source: Path, target: Path, patient: bool = True) -> None:
    for wait_s in _WAITS_S if patient else ():
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(wait_s)
    source.replace(target)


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
    # macOS leaves `._name` files on shared drives.
    paths = (p for p in sorted(public.rglob("*")) if p.is_file() and not p.name.startswith("."))
    found = {p.relative_to(public).as_posix(): p for p in paths if p.parent != public / _SHORT}
    if (public / _SHORT).exists():
        lines = (public / _SHORT / _NAMES).read_text(encoding="utf-8").splitlines()
        found |= {name: public / _SHORT / short for short, name in map(json.loads, lines)}
    return found
