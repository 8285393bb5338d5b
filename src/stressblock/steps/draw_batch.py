"""Draw the figures that another job described."""

from pathlib import Path
from typing import Any

from stressblock.steps import bundle


def run(order: dict[str, Any], folder: Path) -> None:
    look = order["look"]
    if figures := bundle.load(Path(order["needs"][0], "figures.json")):
        from stressblock.report.figures.render import render

        render(figures, folder / "public", look["units"], look["figures"], look["dpi"])
