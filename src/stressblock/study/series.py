"""A series folder: its series.yaml, its sheets, and the files that they name."""

import fnmatch
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.options import respell
from stressblock.core.text import fold, listed
from stressblock.study.columns import MOST_FILES, SPECIMEN_COLUMNS, match_heading
from stressblock.study.decisions import Decision, read_decisions
from stressblock.study.folders import own_files
from stressblock.study.row import Row
from stressblock.study.settings import TestReport
from stressblock.study.sheet import parse_defaults, read_sheet
from stressblock.study.side_files import is_side_file
from stressblock.study.yaml_files import merged, read_yaml, validated
from stressblock.timeline.options import Names, Reading

_OWN_FILES = ("series", "decisions", "specimens", "designs")
_FILE_COLUMNS = ("file", *(f"file_{n}" for n in range(2, MOST_FILES + 1)))
_NOT_RECORDS = (
    ".*",
    "~$*",
    "readme*",
    "license*",
    "thumbs.db",
    "desktop.ini",
    "*.md",
    "*.pdf",
    "*.doc*",
    "*.jp*g",
    "*.png",
    "*.tdms_index",
    "*~",
    "*.bak",
)


class SeriesSettings(Reading):
    origin: Literal["measured", "published", "simulated"] = Field(
        "measured", description="Where the data comes from."
    )
    source: str = Field("", description="A citation or a description, shown in the report.")
    defaults: dict[str, str | None] = Field(
        {}, description="Values for the sheets' empty cells, by column."
    )
    ignore: Names = Field([], description="Patterns of files that are not records, as `*.log`.")
    specimens: dict[str, Reading] = Field(
        {},
        description="For one specimen, by name: its own `channels`, `roles`, `units`, `scale`, "
        "`decimal`, `encoding` or `cleaning`.",
    )
    test_report: TestReport = Field(TestReport(), description="Over the keys of config.yaml.")

    @field_validator("defaults")
    @classmethod
    def _known_columns(cls, defaults: dict[str, str | None]) -> dict[str, str | None]:
        for key in defaults:
            if not (match_heading(key, False) or match_heading(key, True)):
                respell(key, [column.name for column in SPECIMEN_COLUMNS], "column")
        for designs in (False, True):
            try:
                parse_defaults(defaults, designs)
            except InputError as error:
                raise ValueError(error.finding.message.rstrip(".")) from None
        return defaults

    def reading_for(self, specimen: str) -> Reading:
        shared = self.model_dump(
            mode="json", include=set(Reading.model_fields), exclude_defaults=True
        )
        own = self.specimens.get(specimen, Reading()).model_dump(mode="json", exclude_unset=True)
        return Reading(**merged(shared, own))


@dataclass
class Series:
    """`paths` gives each specimen's file from the study's folder; `inputs` are its other files.

    `further` has a specimen's further records, by the sheet's column.
    """

    name: str
    settings: SeriesSettings
    rows: list[Row] = field(default_factory=list)
    designs: list[Row] = field(default_factory=list)
    paths: dict[str, str] = field(default_factory=dict)
    further: dict[str, dict[str, str]] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class About:
    """What every result of a series carries. `slug` is its name as a part of a path."""

    name: str
    slug: str
    origin: str

    @property
    def keys(self) -> dict[str, str]:
        return {"series": self.name, "origin": self.origin}

    @property
    def simulated(self) -> bool:
        return self.origin == "simulated"


@dataclass(frozen=True)
class Designs:
    """A series' sheet of slab designs."""

    series: str
    simulated: bool
    rows: list[Row]


def record_files(folder: Path, ignore: list[str]) -> list[str]:
    """Every file that may be a record, from the series folder."""
    own = {name for stem in _OWN_FILES for name in own_files(folder, stem)}
    found = []
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith((".", "__"))]
        base = Path(root).relative_to(folder).as_posix()
        for name in names:
            path = name if base == "." else f"{base}/{name}"
            patterns = (*_NOT_RECORDS, *ignore)
            if path not in own and not any(
                fnmatch.fnmatchcase(text.lower(), p.lower())
                for p in patterns
                for text in {name, path}
            ):
                found.append(path)
    return sorted(found)


def read_series(folder: Path) -> Series:
    """Never raises for bad content: it rejects the rows that the mistake concerns."""
    base = f"data/{folder.name}"
    series = Series(folder.name, SeriesSettings())
    broken = None
    for name in own_files(folder, "series")[:1]:
        series.inputs.append(f"{base}/{name}")
        try:
            content, lines = read_yaml(folder / name, f"{base}/{name}")
            series.settings = validated(SeriesSettings, content, f"{base}/{name}", lines)
        except InputError as error:
            broken = error.finding
    for name in own_files(folder, "decisions")[:1]:
        series.inputs.append(f"{base}/{name}")
        try:
            series.decisions = read_decisions(folder / name, f"{base}/{name}")
        except InputError as error:
            broken = broken or error.finding
    series.rows, series.designs = (_rows(series, folder, stem) for stem in ("specimens", "designs"))
    files = record_files(folder, series.settings.ignore)
    if files and not own_files(folder, "specimens"):
        message = (
            "There are files but no specimens.csv. Write one, or run `stressblock draft` "
            f"on {base}."
        )
        series.findings.append(finding("sheet_missing", message, file=base))
    if broken:
        for row in series.rows + series.designs:
            row.findings.append(broken)
        series.findings += [] if series.rows + series.designs else [broken]
    if strangers := series.settings.specimens.keys() - {row.name for row in series.rows}:
        message = (
            f"series.yaml has settings for {listed(sorted(strangers))}, which the sheet does "
            "not list."
        )
        series.findings.append(finding("setting_unused", message, file=f"{base}/series.yaml"))
    _one_spelling_of_mixes(series.rows)
    _find_files(series, folder, files)
    return series


def _rows(series: Series, folder: Path, stem: str) -> list[Row]:
    names, settings, designs = own_files(folder, stem), series.settings, stem == "designs"
    if not names:
        return []
    shown = f"data/{folder.name}/{names[0]}"
    series.inputs.append(shown)
    if len(names) > 1:
        message = f"There is also {listed(names[1:])}, which was not read. Keep one sheet."
        series.findings.append(finding("file_unused", message, file=shown))
    defaults = parse_defaults(settings.defaults, designs)
    try:
        rows, notes = read_sheet(folder / names[0], shown, designs, defaults, settings.decimal)
    except InputError as error:
        rows, notes = [], [error.finding]
    series.findings += notes
    return rows


def _one_spelling_of_mixes(rows: list[Row]) -> None:
    for column in ("mix", "group"):
        first: dict[str, str] = {}
        for row in rows:
            if name := row.values.get(column):
                row.values[column] = first.setdefault(fold(name), name)


def _find_files(series: Series, folder: Path, files: list[str]) -> None:
    exact, loose = set(files), dict[str, list[str]]()
    for path in files:
        loose.setdefault(fold(path), []).append(path)
    used = set()
    for row in (row for row in series.rows if "file" in row.values):
        for column in (c for c in _FILE_COLUMNS if c in row.values):
            path = os.path.normpath(row.values[column].replace("\0", "")).replace(os.sep, "/")
            if path not in exact and len(near := loose.get(fold(path), [])) == 1:
                row.note("file_name_case", f"The file is called '{near[0]}'.")
                path = near[0]
            used.add(path)
            whole = (Path("data") / folder.name / path).as_posix()
            if column == "file":
                series.paths[row.name] = whole
            else:
                series.further.setdefault(row.name, {})[column] = whole
    if series.rows or (own_files(folder, "specimens") and not series.findings):
        endings = {Path(path).suffix.lower() for path in used}
        series.unused = sorted(exact - used)
        for path in series.unused:
            if Path(path).suffix.lower() in endings or not is_side_file(folder / path, bool(used)):
                message = f"No row of the sheet mentions '{path}'."
                series.findings.append(
                    finding("file_unused", message, file=f"data/{folder.name}/{path}")
                )
