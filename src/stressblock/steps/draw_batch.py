"""Draw the figures that another job described."""

from pathlib import Path

from stressblock.steps import bundle
from stressblock.steps.orders import Draw
from stressblock.steps.tally import count_one


def run(order: Draw, folder: Path) -> None:
    if figures := bundle.load(Path(order.needs[0], "figures.json")):
        from stressblock.report.figures.render import render

        render(
            figures,
            folder / "public",
            order.look,
            lambda figure: count_one(folder) if figure.topic == "curve" else None,
        )
