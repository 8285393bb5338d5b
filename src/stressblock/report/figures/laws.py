"""The ranking of laws, for a series or the study."""

from typing import Any

from stressblock.laws.catalogue import LAWS
from stressblock.report.figures.spec import Axis, Figure, Panel


def ranking_figure(rankings: list[dict[str, Any]], path: str, title: str) -> list[Figure]:
    panels = []
    for mode, heading in (("fitted", "Fitted"), ("predicted", "With the authors' constants")):
        best = sorted(
            (row for row in rankings if row["mode"] == mode), key=lambda row: row["rank"]
        )[:10]
        if best:
            laws = Axis("", categories=[LAWS[row["law"]].title for row in best])
            panel = Panel(heading, Axis("Mean RMS error", "% of peak"), laws)
            errors = [row["rms_percent"] for row in best]
            panels.append(panel.add("points", errors, range(len(best)), 0))
    caption = (
        "The ten best laws when fitted, and with their authors' constants and the measured peak."
    )
    return (
        [Figure(path, "laws", title, caption, panels, rankings[0]["simulated"])] if panels else []
    )
