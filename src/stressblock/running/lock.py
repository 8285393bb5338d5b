"""One run at a time. The system drops the lock with its process, so none is ever stale."""

import os
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from stressblock.study.folders import WORK

HELD = "STRESSBLOCK_LOCK_HELD"
_taken: list[BaseFileLock] = []


class StudyInUse(RuntimeError):
    pass


def take_lock(study: Path) -> BaseFileLock:
    (study / WORK).mkdir(exist_ok=True)
    lock = FileLock(study / WORK / "lock", thread_local=False)
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        raise StudyInUse(
            f"Another run is already working on {study.resolve()}, which is in use. Wait for "
            "it, or stop it."
        ) from None
    return lock


def hold_for_snakemake() -> None:
    """A plain `snakemake` takes the lock that `stressblock run` would hold for it."""
    if not os.environ.get(HELD):
        _taken.append(take_lock(Path()))
        os.environ[HELD] = "1"
