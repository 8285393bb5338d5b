"""results.xlsx."""

from pathlib import Path
from typing import Any

from stressblock.report.workbook import write_workbook


def run(order: dict[str, Any], folder: Path) -> None:
    write_workbook(
        folder / "public/results.xlsx", Path(order["needs"][0], "public/tables"), order["units"]
    )
