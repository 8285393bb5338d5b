"""Polynomials, rules, the codes' scores and the slab designs."""

from pathlib import Path

from stressblock.analysis.study.rules import calibrate_rules
from stressblock.report.exports import write_rules
from stressblock.report.figures.members import rule_figures
from stressblock.report.figures.spec import pictures
from stressblock.steps import bundle
from stressblock.steps.orders import Calibrate
from stressblock.tables import arrow
from stressblock.tables.names import RULE_TABLES
from stressblock.tables.stored import read_table


def run(order: Calibrate, folder: Path) -> None:
    def read(name: str) -> arrow.Rows:
        tables = (read_table(Path(series, "tables"), name) for series in order.needs)
        return [row for table in tables for row in table.to_pylist()]

    rules = calibrate_rules(read, order.designs, order.settings)
    for name in RULE_TABLES:
        arrow.write(folder / "public/tables", name, [arrow.checked(name, rules.rows[name])])
    arrow.write(folder / "tables", "findings", [arrow.checked("findings", rules.rows["findings"])])
    write_rules(folder / "public/exports/design_rules.json", rules.rows["design_formulas"])
    figures = list(rule_figures(rules))
    pooled = (d for d in rules.datasets if (d.name, d.concrete) == ("pooled", "normal"))
    bundle.save(folder / "flexural.json", next(pooled).tests)
    bundle.save(folder / "figures.json", figures)
    bundle.save(folder / "pictures.json", pictures(figures))
