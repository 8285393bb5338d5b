"""results.xlsx."""

from pathlib import Path

from stressblock.report.workbook.book import write_workbook
from stressblock.steps.orders import WriteWorkbook
from stressblock.tables.stored import locate


def run(order: WriteWorkbook, folder: Path) -> None:
    tables = locate([Path(job, "public/tables") for job in order.needs])
    write_workbook(folder / "public/results.xlsx", tables, order.title, order.units)
