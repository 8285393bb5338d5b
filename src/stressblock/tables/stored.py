"""Reading the tables that a run has stored."""

from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from stressblock.core.findings import InputError
from stressblock.tables.names import FORMAT_VERSION

if TYPE_CHECKING:
    import pandas as pd


def read_table(folder: Path, name: str, columns: list[str] | None = None) -> pa.Table:
    path = folder / f"{name}.parquet"
    try:
        with pq.ParquetFile(path) as file:
            version = int((file.schema_arrow.metadata or {}).get(b"format_version", 0))
            if not 0 < version <= FORMAT_VERSION:
                message = (
                    f"The table has format version {version}; this release reads up to "
                    f"{FORMAT_VERSION}. Upgrade stressblock."
                )
                raise InputError("file_unreadable", message, file=str(path))
            return file.read(columns, use_threads=False)
    except (OSError, pa.ArrowException) as error:
        message = f"The table cannot be read ({error}). Run `stressblock run` to write it again."
        raise InputError("file_unreadable", message, file=str(path)) from error


class Results(Mapping[str, "pd.DataFrame"]):
    """A study's tables by name. Each is read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names = sorted(path.stem for path in folder.glob("[!.]*.parquet"))

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if name not in self._names:
            raise KeyError(name)
        return read_table(self._folder, name).to_pandas()

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def load_results(folder: str | PathLike[str]) -> Results:
    """Open the tables that a run of this or any earlier release wrote.

    Parameters
    ----------
    folder : str or path
        A study, or its results folder.

    Returns
    -------
    mapping of str to pandas.DataFrame
        By name, such as "cylinders" or "findings"; each is read when it is asked for. Values are
        in mm, MPa, kN and plain strain, compression positive.

    Raises
    ------
    InputError
        If there are no results, or they are of a later format.
    """
    for tables in (Path(folder, "results", "tables"), Path(folder, "tables"), Path(folder)):
        if (tables / "specimens.parquet").is_file():
            return Results(tables)
    raise InputError(
        "file_missing", "There are no results here. Run `stressblock run` first.", file=str(folder)
    )


def count_rows(folder: Path, name: str) -> int:
    return int(pq.read_metadata(folder / f"{name}.parquet").num_rows)


def locate(folders: Sequence[Path]) -> dict[str, Path]:
    """The folder of each table, among those of several jobs."""
    return {path.stem: folder for folder in folders for path in folder.glob("[!.]*.parquet")}
