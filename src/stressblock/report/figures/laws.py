"""The ranking of laws, for a series or the study."""

from typing import Any

from stressblock.report.figures.spec import Axis, Figure, Panel


def ranking_figure(rankings: list[dict[str, Any]], path: str, title: str) -> list[Figure]:
    panels = []
    for style, mode in enumerate(("fitted", "predicted")):
        best = sorted(
            (row for row in rankings if row["mode"] == mode), key=lambda row: row["rank"]
        )[:10]
        if best:
            panel = Panel(
                Axis("Mean RMS", "% of peak"), Axis("", categories=[row["law"] for row in best])
            )
            panels.append(
                panel.add(
                    "points", [row["rms_percent"] for row in best], range(len(best)), style, mode
                )
            )
    caption = (
        "The ten best laws when fitted, and with their authors' constants and the measured peak."
    )
    return (
        [Figure(path, "laws", title, caption, panels, rankings[0]["simulated"])] if panels else []
    )
