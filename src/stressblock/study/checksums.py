"""Checksums of a study's files."""

import hashlib
import json
import os
import time
from pathlib import Path

from stressblock.core.files import may_read, write_whole
from stressblock.records import limits

# A file changed this recently could change again within one tick of its clock.
_SETTLED_NS = 2_500_000_000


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
            if not (may_read(path) and path.is_file()) or status.st_size > limits.FILE_BYTES:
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
