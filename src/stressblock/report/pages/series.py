"""The page of a series, and one for each of its specimens."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from stressblock.analysis.kinds.families import RESULT_TABLES
from stressblock.report import derived
from stressblock.report.attention import concerns
from stressblock.report.figures.spec import Picture
from stressblock.report.figures.specimen import BEST_FEW
from stressblock.report.headline import headline
from stressblock.report.pages.html import Page
from stressblock.report.presentation import Presented, Rows, present, problems, where
from stressblock.report.site import SeriesEntry
from stressblock.report.viewer.assets import SCRIPTS
from stressblock.report.viewer.data import units_for
from stressblock.study.settings import Look
from stressblock.tables.names import SERIES_TABLES
from stressblock.tables.stored import read_table

_ONLY_FOR_SPECIMENS = ("fits", "fit_parameters", "uncertainty_budget", "phases", "result_spans")
_OWN = ("specimens", "findings", "decisions", *_ONLY_FOR_SPECIMENS, *RESULT_TABLES)
_SAME_THROUGHOUT = ("series", "origin", "simulated")
_TOLERANCES = ("load_cells", "gauges", "sizes", "lever_arms")
# Specimens whose rows are in memory together.
_AT_ONCE = 500


def write_series_pages(
    folder: Path, reduced: Path, series: SeriesEntry, pictures: list[Picture], look: Look
) -> None:
    """`reduced` is the folder of the series' reduction."""
    names = [name for name in SERIES_TABLES if name not in ("curves", "blocks")]
    stored = {name: read_table(reduced / "tables", name) for name in names}
    shown = {n: present(stored[n], look.units) for n in names if n not in _ONLY_FOR_SPECIMENS}
    for name in ("cylinders", "c_specimens"):
        shown[f"means of {name}"] = derived.mix_means(stored["mixes"], name, look.units)
    by_specimen, entries = defaultdict(list), {series.about.name: series}
    for picture in pictures:
        by_specimen[picture.specimen].append(picture)
    shared = {"series": series, "look": look, "simulated": series.about.simulated}
    Page(series.page, look.units, entries, shown, _SAME_THROUGHOUT).write(
        folder,
        "series.html",
        **shared,
        pictures=by_specimen[None],
        concerns=concerns(shown["findings"].rows),
    )
    for name in RESULT_TABLES:
        stored[name] = pa.concat_tables([stored[name], read_table(reduced / "excluded", name)])
    of_series = where(shown["decisions"].rows, specimen=None)
    for specimen, tables in _own_tables(stored, list(series.slugs), look.units):
        hidden = (*_SAME_THROUGHOUT, "specimen")
        page = Page(series.page_of(specimen), look.units, entries, tables, hidden)
        content = _specimen_content(page, of_series)
        page.write(folder, "specimen.html", **shared, **content, pictures=by_specimen[specimen])


def _own_tables(
    stored: dict[str, pa.Table], specimens: list[str], system: str
) -> Iterator[tuple[str, dict[str, Presented]]]:
    for first in range(0, len(specimens), _AT_ONCE):
        some = specimens[first : first + _AT_ONCE]
        shown = {
            n: present(stored[n].filter(pc.field("specimen").isin(some)), system) for n in _OWN
        }
        rows: dict[tuple[str, str], Rows] = defaultdict(list)
        for name, table in shown.items():
            for row in table.rows:
                rows[name, row["specimen"]].append(row)
        for one in some:
            yield one, {n: Presented(t.columns, rows[n, one], system) for n, t in shown.items()}


def _specimen_content(page: Page, of_series: Rows) -> dict[str, Any]:
    (specimen,), main = page.rows("specimens"), None
    table = next((name for name in RESULT_TABLES if page.rows(name)), None)
    if table:
        is_measured, is_sound = bool(specimen["file"]), not problems(page.rows("findings"))
        (row,) = page.rows(table)
        main = headline(page.tables[table], row, specimen["kind"], is_measured, is_sound)
    fits = sorted(
        page.rows("fits"),
        key=lambda row: (row["mode"], row["rms_mpa"] is None, row["rms_mpa"] or 0),
    )
    sources = {row["source"] for row in page.rows("uncertainty_budget")}
    return {
        "specimen": specimen,
        "results": table,
        "headline": main,
        "concerns": concerns(page.rows("findings")),
        "decisions": of_series * bool(specimen["file"]) + page.rows("decisions"),
        "without_tolerances": bool(sources) and sources.isdisjoint(_TOLERANCES),
        "fits": fits,
        "parameters": [
            row for fit in fits[:BEST_FEW] for row in page.rows("fit_parameters", law=fit["law"])
        ],
        "scripts": SCRIPTS,
        "units": units_for(page.system),
    }
