"""The folders that a run makes in a study."""

from pathlib import Path

WORK = ".stressblock"
RESULTS = "results"


def file_state(path: Path) -> list[int] | None:
    """Enough to see that a result was removed or written to."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]
