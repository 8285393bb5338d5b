"""How far a job has got, as a file that a run can watch, also from another machine."""

from pathlib import Path

UNFINISHED = ".part"
_TALLY = "tally"


def unfinished(output: str) -> Path:
    """A job's folder gets its name only when it is whole, so a killed job leaves no result."""
    return Path(output + UNFINISHED)


def count_one(folder: Path) -> None:
    with (folder / _TALLY).open("ab") as file:
        file.write(b".")


def counted_so_far(output: str) -> int:
    try:
        return (unfinished(output) / _TALLY).stat().st_size
    except OSError:
        return 0


def forget_counts(work: Path) -> None:
    """Those that an interrupted run left: its unfinished jobs start again."""
    for path in work.glob(f"*/*{UNFINISHED}/{_TALLY}"):
        path.unlink(missing_ok=True)
