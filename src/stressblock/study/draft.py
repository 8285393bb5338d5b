"""A first specimens.csv and series.yaml from the files in a folder, and rows for later ones."""

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

from stressblock.core.findings import InputError
from stressblock.core.text import listed
from stressblock.records.decoding import encoding_of
from stressblock.records.reading import read_bytes
from stressblock.study.draft_rows import DraftedRows, drafted_rows
from stressblock.study.draft_settings import drafted_settings
from stressblock.study.folders import own_files, series_folders
from stressblock.study.series import read_series, record_files
from stressblock.study.sheet import table_decimal
from stressblock.study.sheet_layout import Table, read_tables

_ALWAYS = ("specimen", "kind", "file", "record", "mix")
_IF_ANY = (
    "file_2",
    "diameter_mm",
    "height_mm",
    "width_mm",
    "depth_mm",
    "gauge_length_mm",
    "mass_kg",
    "a1_mm",
    "a2_mm",
    "fc_mpa",
    "to_fill_in",
)


@dataclass
class Draft:
    """`new_rows` is CSV for the files that a sheet which exists does not mention."""

    written: list[Path] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    new_rows: str = ""


def series_to_draft(folder: Path) -> list[Path]:
    """`folder` itself; or each series, if it is a study or its data folder."""
    if not folder.is_dir():
        message = "There is no such folder. Make it, and copy the exports into it."
        raise InputError("file_missing", message, file=str(folder))
    whole = folder.resolve()
    if whole.parent.name == "data" or own_files(folder, "specimens"):
        return [folder]
    if whole.name == "data" and any(path.is_dir() for path in folder.iterdir()):
        return [folder / path.name for path in series_folders(whole.parent)]
    is_study = (folder / "data").is_dir() and any(
        path.is_dir() for path in (folder / "data").iterdir()
    )
    return series_folders(folder) if is_study else [folder]


def draft_series(folder: Path, add: bool = False) -> Draft:
    """Writes what is not there yet. With `add`, a sheet gains rows; nothing is ever overwritten."""
    series, sheets = read_series(folder), own_files(folder, "specimens")
    paths = series.unused if sheets else record_files(folder, series.settings.ignore)
    drafted = drafted_rows(folder, paths, {row.name for row in series.rows})
    draft = Draft(remarks=drafted.remarks)
    if not (drafted.rows or sheets):
        detail = " ".join(draft.remarks) or "Copy the machine's exports into it."
        message = f"The folder has no file that holds a test. {detail}"
        raise InputError("file_missing", message, file=str(folder))
    if not sheets:
        text = _as_csv(drafted.rows)
        # With a byte-order mark, Excel shows names in any script.
        _create(
            folder / "specimens.csv", text.encode("utf-8" if text.isascii() else "utf-8-sig"), draft
        )
    elif not drafted.rows:
        broken = [str(note) for note in series.findings if note.severity == "error"]
        draft.remarks += broken or [f"{folder / sheets[0]} lists every test; it is kept as it is."]
    elif add:
        _append(folder / sheets[0], drafted, draft)
    else:
        draft.new_rows = _as_csv(drafted.rows)
        draft.remarks.append(f"{folder / sheets[0]} lacks these rows; --add appends them.")
    if drafted.rows and not own_files(folder, "series") and not sheets:
        _create(folder / "series.yaml", drafted_settings(drafted.records).encode(), draft)
    if unfinished := [row for row in drafted.rows if row["to_fill_in"]]:
        needs = dict.fromkeys(n for row in unfinished for n in str(row["to_fill_in"]).split("; "))
        draft.remarks.append(
            f"{len(unfinished)} of {len(drafted.rows)} rows need values: {listed(list(needs))}."
        )
    return draft


def _create(path: Path, content: bytes, draft: Draft) -> None:
    with path.open("xb") as file:
        file.write(content)
    draft.written.append(path)


def _cell(name: str, value: object, factor: float = 1.0, decimal: str = ".") -> str:
    if isinstance(value, float):
        return f"{value / factor:.8g}".replace(".", decimal)
    text = "" if value is None else str(value)
    # A spreadsheet would run a cell that starts like a formula.
    if text[:1] in ("=", "+", "-", "@", "#"):
        return ("./" if name.startswith("file") else "_") + text
    return text


def _as_csv(rows: list[dict[str, object]]) -> str:
    names = [*_ALWAYS, *(name for name in _IF_ANY if any(name in row for row in rows))]
    text = io.StringIO()
    cells = ([_cell(name, row.get(name)) for name in names] for row in rows)
    csv.writer(text, lineterminator="\n").writerows([names, *cells])
    return text.getvalue()


def _append(path: Path, drafted: DraftedRows, draft: Draft) -> None:
    """In the sheet's own columns, units, separator, decimal mark, line ends and encoding."""
    data = read_bytes(path)
    table = read_tables(data, False)[0][0]
    names = [
        h.column.name if h else title for title, h in zip(table.titles, table.headings, strict=True)
    ]
    given = dict.fromkeys(name for row in drafted.rows for name, value in row.items() if value)
    lacking = [name for name in given if name not in names and name != "to_fill_in"]
    needed = [name for name in lacking if name in ("file", "record", "file_2")]
    if needed or not table.separator:
        cause = f"It has no column {listed(needed)}" if table.separator else "It is a workbook"
        message = f"{cause}, so it was not changed. Paste these rows in:\n{_as_csv(drafted.rows)}"
        raise InputError("sheet_invalid", message.rstrip(), file=str(path))
    encoding = encoding_of(data)
    old = data.decode(encoding, "replace")
    ending = next((end for end in ("\r\n", "\n", "\r") if end in old), "\n")
    text = io.StringIO(newline="")
    text.write("" if old.endswith(("\n", "\r")) else ending)
    writer = csv.writer(text, delimiter=table.separator, lineterminator=ending)
    writer.writerows(_in_columns(row, names, table) for row in drafted.rows)
    try:
        added = text.getvalue().encode(encoding)
    except UnicodeEncodeError as error:
        message = (
            f"Its encoding lacks a letter of the new names. Save it as UTF-8. ({error.reason})"
        )
        raise InputError("sheet_invalid", message, file=str(path)) from error
    with path.open("ab") as file:
        file.write(added)
    draft.remarks.append(f"Added {listed(list(drafted.records))} to {path}.")
    if lacking:
        draft.remarks.append(f"It has no column for {listed(lacking)}, which the files give.")


def _in_columns(row: dict[str, object], names: list[str], table: Table) -> list[str]:
    decimal = table_decimal(table) or "."
    return [
        _cell(name, row.get(name), (heading and heading.factor) or 1.0, decimal)
        for name, heading in zip(names, table.headings, strict=True)
    ]
