"""Where a sheet's table is: its tabs, its headings, and the rows under them."""

import csv
import io
from dataclasses import dataclass, replace
from typing import Any

from stressblock.core.findings import Finding, InputError
from stressblock.core.text import squash
from stressblock.core.units import split_unit
from stressblock.records.cells import as_text
from stressblock.records.decoding import to_utf8
from stressblock.records.workbook import Sheet, is_workbook, read_sheets
from stressblock.study.columns import Heading, match_heading, unit_factor

Grid = list[tuple[int, list[Any]]]
_HEADER_ROWS = 40
# Known headings that a further tab needs, so that a list of names or of notes is not taken for one.
_LEAST_KNOWN = 3


@dataclass(frozen=True)
class Table:
    """`titles` are as typed, made unique, and `headings` what each means.

    `separator` is "" in a workbook, and `tab` in a text.
    """

    titles: list[str]
    headings: list[Heading | None]
    body: Grid
    tab: str = ""
    separator: str = ""


def read_tables(data: bytes, designs: bool) -> tuple[list[Table], list[Finding]]:
    """Every tab that lists specimens; the one with most known headings first."""
    grids, notes = dict[str, Grid](), list[Finding]()
    if workbook := is_workbook(data):
        sheets = list(read_sheets(data))
        grids = {
            s.name: _with_merged_cells(s) for s in [s for s in sheets if not s.hidden] or sheets
        }
    else:
        utf8, notes = to_utf8(data)
        for separator in ",;\t|":
            text = io.StringIO(utf8.decode())
            reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
            try:
                grids[separator] = [(reader.line_num, cells) for cells in reader]
            except csv.Error:
                continue
    counts = {key: max(_known_counts(grid, designs), default=0) for key, grid in grids.items()}
    if not any(counts.values()):
        key = "design" if designs else "specimen"
        message = f"No row of headings has a `{key}` column. Add one."
        raise InputError("sheet_invalid", message, line=1)
    best = max(counts, key=counts.__getitem__)
    if not workbook:
        return [replace(_table(grids[best], designs), separator=best)], notes
    least = min(_LEAST_KNOWN, counts[best])
    tabs = [best, *(tab for tab in grids if tab != best and counts[tab] >= least)]
    return [replace(_table(grids[tab], designs), tab=tab) for tab in tabs], notes


def _with_merged_cells(sheet: Sheet) -> Grid:
    """A cell that is merged downwards holds for each of its rows."""
    for (first, column), (last, _) in sheet.merged:
        for row in sheet.rows[first + 1 : last + 1]:
            row[column : column + 1] = sheet.rows[first][column : column + 1]
    return list(enumerate(sheet.rows, 1))


def _known(titles: list[str], designs: bool) -> int:
    names = {h.column.name for title in titles if (h := match_heading(title, designs))}
    return len(names) if names & {"specimen", "design"} else 0


def _titles_at(grid: Grid, at: int, designs: bool) -> tuple[list[str], int]:
    """The headings of that row, with those of the next if they go on there; and their last row."""
    upper = [as_text(cell) for cell in grid[at][1]]
    lower = [as_text(cell) for cell in grid[at + 1][1]] if at + 1 < len(grid) else []
    width = max(len(upper), len(lower))
    over, titles = "", list[str]()
    for top, under in zip(upper + [""] * width, (lower + [""] * width)[:width], strict=False):
        over, key = top or (over if under else ""), match_heading(top, designs)
        is_key = key and key.column.name in ("specimen", "design")
        if is_key and under not in ("", top) and not match_heading(f"{top} {under}", designs):
            return upper, at
        titles.append(_joined(over, under, designs) if under not in ("", top) else top)
    names = [[match_heading(title, designs) for title in row] for row in (upper, titles)]
    more = sum(map(bool, names[1])) > sum(map(bool, names[0]))
    return (titles, at + 1) if more and _known(titles, designs) else (upper, at)


def _joined(over: str, under: str, designs: bool) -> str:
    name, unit = split_unit(over)
    in_unit = f" ({unit})" if unit else ""
    options = (
        f"{over} {under}",
        f"{over} ({under})",
        f"{name} {under}{in_unit}",
        under + in_unit,
        under,
    )
    return next((text for text in options if match_heading(text, designs)), options[0].strip())


def _known_counts(grid: Grid, designs: bool) -> list[int]:
    rows = range(min(len(grid), _HEADER_ROWS))
    return [_known(_titles_at(grid, at, designs)[0], designs) for at in rows]


def _table(grid: Grid, designs: bool) -> Table:
    counts = _known_counts(grid, designs)
    best = [at for at, count in enumerate(counts) if count == max(counts)]
    # A title above the headings is joined to them only if it gives their units.
    options = [_titles_at(grid, at, designs) for at in best[:2] if at <= best[0] + 1]
    titles, at = max(reversed(options), key=lambda option: _with_units(option[0], designs))
    line, typed = grid[at][0], [as_text(cell) for cell in grid[at][1]]
    headings = [match_heading(title, designs) for title in titles]
    body = [row for row in grid[at + 1 :] if any(map(as_text, row[1]))]
    if body:
        below = [as_text(cell) for cell in body[0][1]] + [""] * len(titles)
        units = {
            i: unit_factor(h.column, below[i])
            for i, h in enumerate(headings)
            if h and h.column.unit and below[i] not in ("", "-", titles[i])
        }
        if units and all(units.values()) and not any(below[i][0].isdigit() for i in units):
            headings = [
                replace(h, factor=units[i]) if h and i in units else h
                for i, h in enumerate(headings)
            ]
            body = body[1:]
    unique = [
        t if t not in titles[:i] and t else f"{t or 'column'} {i + 1}" for i, t in enumerate(titles)
    ]
    rows = [
        (number, cells)
        for index, (number, cells) in enumerate(body)
        if list(map(as_text, cells)) != typed
        and not _is_remark(cells, number - (body[index - 1][0] if index else line), len(titles))
    ]
    return Table(unique, _without_twins(titles, headings), rows)


def _with_units(titles: list[str], designs: bool) -> int:
    return sum(
        bool((heading := match_heading(title, designs)) and heading.factor) for title in titles
    )


def _without_twins(titles: list[str], headings: list[Heading | None]) -> list[Heading | None]:
    """A column under its own name wins over one that only has an alias of it, such as `type`.

    A diameter that is there twice was measured twice.
    """
    settled = list(headings)
    for i, heading in enumerate(headings):
        if heading is None:
            continue
        twins = [j for j, other in enumerate(headings) if other and other.column == heading.column]
        own = [j for j in twins if squash(titles[j]).startswith(squash(heading.column.stem))]
        own = own or [j for j in twins if not getattr(headings[j], "also_text", True)]
        if own and i not in own:
            settled[i] = None
        elif heading.column.stem == "diameter" and (twin := titles[:i].count(titles[i])):
            second = match_heading(f"diameter_{twin + 1}_mm", False)
            settled[i] = second and replace(second, factor=heading.factor, also_text=False)
    return settled


def _is_remark(cells: list[Any], lines_since_last: int, width: int) -> bool:
    """A line that starts with #, or a sentence alone in its row after an empty one."""
    texts = [text for text in map(as_text, cells) if text]
    alone = len(texts) == 1 and width > 2
    return texts[0].startswith("# ") or (
        alone and (texts[0].startswith("#") or (lines_since_last > 1 and " " in texts[0]))
    )
