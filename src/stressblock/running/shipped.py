"""The workflow, the commented config and the example, in a wheel or in a checkout."""

import shutil
from pathlib import Path

from stressblock.core.findings import InputError

EXAMPLE_SERIES = ("singh-2020", "simulated-flexure", "simulated-slabs")
_EMPTY_SHEET = "specimen,kind,file,mix,diameter_mm,height_mm,gauge_length_mm\n"


def shipped_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    return package / "shipped" if (package / "shipped").is_dir() else package.parents[1]


def init_study(folder: Path, example: bool) -> list[Path]:
    """Returns what it wrote. A file or series that is already there is left as it is."""
    source, written = shipped_folder(), []
    if folder.exists() and not folder.is_dir():
        raise InputError(
            "file_unreadable",
            "This is a file, not a folder. Choose another name.",
            file=str(folder),
        )
    had_data = any((folder / "data").glob("*/"))
    for name in ("config", "data"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    if not any((folder / "config").glob("config.y*ml")):
        written.append(
            shutil.copyfile(source / "config/config.yaml", folder / "config/config.yaml")
        )
    for schema in sorted((source / "config").glob("*.schema.json")):
        if not (folder / "config" / schema.name).exists():
            written.append(shutil.copyfile(schema, folder / "config" / schema.name))
    for name in EXAMPLE_SERIES if example else ():
        if not (folder / "data" / name).exists():
            written.append(
                shutil.copytree(
                    source / "data" / name, folder / "data" / name, copy_function=shutil.copyfile
                )
            )
    if not example and not had_data:
        (folder / "data/first-series").mkdir()
        written.append(folder / "data/first-series/specimens.csv")
        written[-1].write_text(_EMPTY_SHEET, encoding="utf-8")
    return written
