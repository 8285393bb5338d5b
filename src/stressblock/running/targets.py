"""A single result as Snakemake's target."""

import contextlib
import os
import re
import time
from pathlib import Path

from stressblock.core.files import write_whole
from stressblock.study.folders import RESULTS, WORK
from stressblock.tables.names import TABLES

# A pattern for the names below results/ that may be asked for.
ANY_RESULT = "|".join(
    [
        *map(re.escape, ("report.html", "results.xlsx", "provenance.json")),
        *(rf"tables/{name}\.parquet" for name in TABLES),
        r"(plots|pages|exports|test-reports)/.+\.\w+",
    ]
)
_STAMP = Path(WORK, "stale")
# The coarsest clock of a file system, FAT's, ticks this often.
_TICK_S = 2


def stamp_for(result: str, published: str) -> str:
    """A file that is newer than `result` if the job folder `published` is still to be made.

    Snakemake takes a target that exists for up to date, even if the jobs before it are missing.
    """
    stands = Path(published).exists() and _STAMP.exists()
    if not stands or _STAMP.stat().st_mtime > time.time():
        # Snakemake also compares a small file's content.
        write_whole(_STAMP, str(time.time_ns()))
        path, before = Path(RESULTS, result), _STAMP.stat().st_mtime - _TICK_S
        with contextlib.suppress(OSError):
            if path.stat().st_mtime > before:
                os.utime(path, (before, before))
    return _STAMP.as_posix()
