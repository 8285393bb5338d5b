"""Checksums of the inputs and of the program itself."""

import hashlib
import json
import os
import platform
import time
from importlib import metadata
from pathlib import Path

from stressblock.core.files import rename
from stressblock.records import limits

_LIBRARIES = (
    "snakemake",
    "numpy",
    "scipy",
    "pandas",
    "pandera",
    "pyarrow",
    "lmfit",
    "matplotlib",
    "python-calamine",
    "nptdms",
    "jinja2",
    "xlsxwriter",
)
# A file changed this recently could change again within one tick of its clock.
_SETTLED_NS = 2_500_000_000


def versions() -> dict[str, str]:
    """`source` tells apart two states of the code that share a version number."""
    package, source = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(package.rglob("*")):
        name = path.relative_to(package)
        if path.suffix in (".py", ".html", ".css", ".js", ".csv") and name.parts[0] != "shipped":
            source.update(name.as_posix().encode() + path.read_bytes())
    own = {
        "stressblock": metadata.version("stressblock"),
        "source": source.hexdigest()[:16],
        "python": platform.python_version(),
    }
    return own | {name: metadata.version(name) for name in _LIBRARIES}


def write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{path.name}.{os.getpid()}.part")
    unfinished.write_text(text, encoding="utf-8")
    rename(unfinished, path)


class Checksums:
    """SHA-256 of files, remembered for as long as their inode's change time stands.

    Unlike the date of a file, that time cannot be set back. Windows has none, and rereads.
    """

    def __init__(self, store: Path) -> None:
        self._store, self._seen = store, dict[str, list[object]]()
        try:
            self._known = json.loads(store.read_bytes())
        except (OSError, ValueError):
            self._known = {}

    def of(self, path: Path) -> str | None:
        """None for a file that cannot be read, or is too large to be."""
        try:
            status = path.stat()
            if not path.is_file() or status.st_size > limits.FILE_BYTES:
                return None
            state = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
            *known_state, digest = self._seen.get(str(path)) or self._known.get(str(path), [None])
            if known_state != state:
                with path.open("rb") as file:
                    digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            return None
        if os.name != "nt" and time.time_ns() - status.st_ctime_ns > _SETTLED_NS:
            self._seen[str(path)] = [*state, digest]
        return str(digest)

    def save(self) -> None:
        if self._seen != self._known:
            write_whole(self._store, json.dumps(self._seen))
