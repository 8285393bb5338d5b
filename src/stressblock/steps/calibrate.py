"""Every table of the study: the series' joined, and those that need them all."""

from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa

from stressblock.analysis.study.summary import summarise_study
from stressblock.report.exports import write_rules
from stressblock.report.figures.spec import listing
from stressblock.report.figures.study import study_figures
from stressblock.steps import bundle
from stressblock.study.settings import Settings
from stressblock.tables import arrow
from stressblock.tables.names import SERIES_TABLES, TABLES
from stressblock.tables.stored import read_table


def run(order: dict[str, Any], folder: Path) -> None:
    sources = [Path(path, "tables") for path in order["needs"]]

    def read(name: str, columns: list[str] | None = None) -> pa.Table:
        empty = arrow.build(name, [])
        parts = [
            empty.select(columns or empty.column_names),
            *(read_table(source, name, columns) for source in sources),
        ]
        return pa.concat_tables(parts, promote_options="default")

    study = summarise_study(order["series"], read, Settings(**order["settings"]))
    target = folder / "public/tables"
    for name in TABLES:
        if name == "specimens":
            specimens = read(name)
            arrow.write(target, name, [specimens], specimens.schema)
        else:
            joined = sources if name in SERIES_TABLES and name != "blocks" else []
            added = arrow.checked(name, study.rows.get(name, []))
            arrow.write(
                target, name, chain((read_table(source, name) for source in joined), [added])
            )
    write_rules(folder / "public/exports/design_rules.json", study.rows["design_formulas"])
    figures = list(study_figures(study))
    bundle.save(folder / "figures.json", figures)
    bundle.save(folder / "listing.json", listing(figures))
