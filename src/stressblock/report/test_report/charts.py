"""The report's curves, as shares of each chart's width and height."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stressblock.analysis.kinds.companions import mix_label
from stressblock.report.colours import COLOURS
from stressblock.report.display import round_ticks, shown_unit, tick_labels
from stressblock.report.presentation import Rows

# More curves in one chart are not told apart, and more charts belong in the full report.
_MOST_CURVES, _MOST_CHARTS = 12, 12
_POINTS, _TICKS = 100, 6


def charts_of(tests: Rows, curves: pa.Table, system: str) -> tuple[list[dict[str, Any]], str]:
    """One for all curves if they are few, else one for each mix; and what was left out."""
    with_curves = set(pc.unique(curves["specimen"]).to_pylist())
    drawn = [test for test in tests if test["specimen"] in with_curves]
    groups: dict[str, Rows] = {}
    for test in drawn:
        named = test["mix"] and len(drawn) > _MOST_CURVES
        title = mix_label(test["mix"], test["counts_as"]) if named else ""
        groups.setdefault(title[:1].upper() + title[1:], []).append(test)
    parts = [
        (title, own[first : first + _MOST_CURVES])
        for title, own in groups.items()
        for first in range(0, len(own), _MOST_CURVES)
    ][:_MOST_CHARTS]
    shown = sum(len(own) for _, own in parts)
    note = f"These are the first {shown} of {len(drawn)} curves." * (shown < len(drawn))
    return [_chart(title, own, curves, system) for title, own in parts], note


def _chart(title: str, tests: Rows, curves: pa.Table, system: str) -> dict[str, Any]:
    (unit, factor), lines = shown_unit("MPa", system), []
    for test in tests:
        own = curves.filter(pc.field("specimen") == test["specimen"])
        points = np.array([own["strain"].to_numpy(), own["stress_mpa"].to_numpy() * factor])
        rows = np.linspace(0, own.num_rows - 1, _POINTS).round().astype(int)
        lines.append(points[:, np.union1d(rows, np.argmax(points[1]))])
    ticks = [round_ticks(0, float(end), _TICKS) for end in np.hstack(lines).max(axis=1)]
    ends = np.array([[axis[-1]] for axis in ticks])
    return {
        "title": title,
        "labels": ["Strain", f"Stress ({unit})"],
        "ticks": [tick_labels(axis) for axis in ticks],
        "lines": [
            {
                "name": test["specimen"] + " (doubtful)" * (test["status"] == "warning"),
                "colour": COLOURS[index % len(COLOURS)],
                "dashes": (index + index // len(COLOURS)) % len(COLOURS),
                "points": np.clip(line / ends, 0, 1).T.round(4).tolist(),
            }
            for index, (test, line) in enumerate(zip(tests, lines, strict=True))
        ],
    }
