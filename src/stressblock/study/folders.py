"""A study's folders: the user's, and those that a run makes."""

import os
from pathlib import Path

from stressblock.core.findings import InputError

WORK = ".stressblock"
RESULTS = "results"
_SHEET_ENDINGS = (".csv", ".xlsx", ".xls", ".ods", ".tsv", ".txt")


def file_state(path: Path) -> list[int] | None:
    """Enough to see that a result was removed or written to."""
    try:
        status = path.stat()
    except OSError:
        return None
    return [status.st_size, status.st_mtime_ns]


def series_folders(study: Path) -> list[Path]:
    if not (study / "data").is_dir():
        message = (
            "There is no data/ folder, so this is not a study. Make one with `stressblock "
            "init DIR`, and copy each folder of exports into its data/."
        )
        raise InputError("sheet_missing", message, file=str(study))
    return sorted(
        p for p in (study / "data").iterdir() if p.is_dir() and not p.name.startswith((".", "__"))
    )


def own_files(folder: Path, stem: str) -> list[str]:
    """The folder's sheets or settings of that name, in any letter case; the one to use first."""
    endings = (".yaml", ".yml") if stem in ("series", "decisions") else _SHEET_ENDINGS
    names = sorted(path.name for path in folder.iterdir())
    return [name for ending in endings for name in names if name.lower() == stem + ending]


def find_study(folder: Path) -> Path:
    """The study that `folder` is, or lies in; failing that, `folder` itself."""
    # Resolving would turn a mapped drive into a network path.
    whole = Path(os.path.normpath(folder.absolute()))
    for place in (whole, *whole.parents) if folder.is_dir() else ():
        inside = whole.relative_to(place).parts[:1]
        is_series = place.parent.name == "data" and own_files(place, "specimens")
        if (
            (place / "data").is_dir()
            and not is_series
            and (
                inside in ((), ("data",), ("results",), ("config",))
                or (place / "config/config.yaml").exists()
            )
        ):
            return place if inside else folder
    return folder
