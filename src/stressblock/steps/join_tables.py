"""The series' tables as the study's, and those that need all their cylinders."""

from itertools import chain
from pathlib import Path

import pyarrow as pa

from stressblock.analysis.kinds.families import RESULT_TABLES
from stressblock.analysis.study.code_tables import codes_in_force
from stressblock.analysis.study.summary import summarise_study
from stressblock.report.figures.overview import overview_figures
from stressblock.report.figures.spec import pictures
from stressblock.report.figures.study import study_figures
from stressblock.steps import bundle
from stressblock.steps.orders import JoinTables
from stressblock.tables import arrow
from stressblock.tables.names import SERIES_TABLES, STUDY_TABLES
from stressblock.tables.stored import read_table


def run(order: JoinTables, folder: Path) -> None:
    of_rules, *sources = (Path(path, "tables") for path in order.needs)

    def read(name: str, columns: list[str] | None = None) -> pa.Table:
        empty = arrow.build(name, [])
        parts = (read_table(source, name, columns) for source in sources)
        return pa.concat_tables(
            [empty.select(columns or empty.column_names), *parts], promote_options="default"
        )

    study, target = summarise_study(order.records, read, order.settings), folder / "public/tables"
    specimens = read("specimens")
    arrow.write(target, "specimens", [specimens], specimens.schema)
    for name in (name for name in (*SERIES_TABLES, *STUDY_TABLES) if name != "specimens"):
        joined = sources if name in SERIES_TABLES and name != "blocks" else []
        joined = joined + [of_rules] * (name == "findings")
        added = arrow.checked(name, study.rows.get(name, []))
        arrow.write(target, name, chain((read_table(one, name) for one in joined), [added]))

    by_name = dict(zip(order.records, sources, strict=True))
    flexural = bundle.load(of_rules.parent / "flexural.json")
    figures = [
        *overview_figures(
            {name: read_table(target, name).to_pylist() for name in RESULT_TABLES},
            lambda series: read_table(by_name[series], "curves"),
        ),
        *study_figures(study, flexural, codes_in_force(order.settings.codes)),
    ]
    bundle.save(folder / "figures.json", figures)
    bundle.save(folder / "pictures.json", pictures(figures))
