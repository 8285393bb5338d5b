"""A panel: its axes' limits, its grid, ticks and labels, and its marks in their places."""

import math
from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array
from stressblock.report.display import round_ticks, shown_unit, tick_labels, with_unit
from stressblock.report.figures import style
from stressblock.report.figures.lettering import Lettering
from stressblock.report.figures.spec import PANEL_WIDTH_IN, Axis, Mark, Panel
from stressblock.report.figures.strokes import Stroke, segments

PANEL_HEIGHT_IN = 2.7
# Inches: the margins within a panel.
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.76, 0.26, 0.5, 0.3
# Inches: a tick, from the axis to its numbers, and from it to the labels and the title.
_TICK, _TO_NUMBERS, _TO_X_LABEL, _TO_Y_LABEL, _TO_TITLE = 0.05, 0.09, 0.39, 0.09, 0.1
_DIGIT_HEIGHT, _CAPITAL_HEIGHT, _TITLE_INDENT = 0.09, 0.11, 0.38
_MOST_X_TICKS, _MOST_Y_TICKS, _LONGEST_CATEGORY = 6, 7, 21
# Share of the data's range that is kept clear at each end.
_PAD = 0.02
# Room for a row of categories, above and below its middle.
_HALF_ROW = 0.6


@dataclass(frozen=True)
class _Scale:
    """From `low` to `high` in the shown unit, which is `factor` times the stored one."""

    low: float
    high: float
    factor: float
    ticks: list[float]
    texts: list[str]
    label: str

    def shares(self, shown: Array | list[float]) -> Array:
        return np.subtract(shown, self.low, dtype=float) / (self.high - self.low)


def draw_panel(
    panel: Panel, title: str, left: float, bottom: float, units: str
) -> tuple[list[Stroke], list[Lettering]]:
    """With its lower left corner at that place, in inches."""
    xs, ys = [m.x for m in panel.marks], [m.y for m in panel.marks if m.kind != "shade"]
    x = _scale(panel.x, xs, units, _MOST_X_TICKS - bool(panel.y.categories))
    y = _scale(panel.y, ys, units, _MOST_Y_TICKS)
    widest = max(Lettering(0, 0, text, "left", own=False).width for text in y.texts)
    margin = max(_LEFT, widest + 3 * _TO_NUMBERS) if panel.y.categories else _LEFT
    x0, x1 = left + margin, left + PANEL_WIDTH_IN - _RIGHT
    y0, y1 = bottom + _BOTTOM, bottom + PANEL_HEIGHT_IN - _TOP
    across = (x0 + (x1 - x0) * x.shares(x.ticks)).tolist()
    up = (y0 + (y1 - y0) * y.shares(y.ticks)).tolist()
    grid = [(at, y0, at, y1) for at in across] + [(x0, at, x1, at) for at in up]
    axes = [(x0, y0, x1, y0), (x0, y0, x0, y1)]
    axes += [(at, y0, at, y0 - _TICK) for at in across] + [(x0, at, x0 - _TICK, at) for at in up]
    box = np.array([[x0, y0], [x1, y1]])
    strokes = [
        *(_stroke(mark, x, y, box) for mark in panel.marks if mark.kind == "shade"),
        Stroke(segments(grid), style.GRID),
        Stroke(segments(axes), style.AXES),
        *(_stroke(mark, x, y, box) for mark in panel.marks if mark.kind != "shade"),
    ]
    beside, below = x0 - _TO_NUMBERS, y0 - _TO_NUMBERS - _DIGIT_HEIGHT
    label_at = max(beside - widest - _TO_Y_LABEL, left + _CAPITAL_HEIGHT)
    # The name of a row may be the user's.
    return strokes, [
        *(
            Lettering(at, below, text, "center", own=not panel.x.categories)
            for at, text in zip(across, x.texts, strict=True)
        ),
        *(
            Lettering(beside, at - _DIGIT_HEIGHT / 2, text, "right", own=not panel.y.categories)
            for at, text in zip(up, y.texts, strict=True)
        ),
        Lettering((x0 + x1) / 2, y0 - _TO_X_LABEL, x.label, "center"),
        Lettering(label_at, (y0 + y1) / 2, y.label, "center", upright=True),
        Lettering(left + _TITLE_INDENT, y1 + _TO_TITLE, title, "left"),
    ]


def _stroke(mark: Mark, x: _Scale, y: _Scale, box: Array) -> Stroke:
    across = x.shares(mark.x * x.factor)
    if mark.kind == "shade":
        shares = np.stack([across[[0, 1, 1, 0]], mark.y[[0, 0, 1, 1]]]).T
    elif mark.kind == "band":
        lower, upper = y.shares(mark.y * y.factor)
        shares = np.column_stack([np.r_[across, across[::-1]], np.r_[lower, upper[::-1]]])[None]
    else:
        shares = np.column_stack([across, y.shares(mark.y * y.factor)])
    return Stroke(box[0] + shares * (box[1] - box[0]), style.pen_for(mark.style, mark.kind), box)


def _scale(axis: Axis, parts: list[Array], units: str, most: int) -> _Scale:
    """With at most `most` ticks."""
    unit, factor = shown_unit(axis.unit, units)
    label = with_unit(axis.label, unit)
    if names := [style.drawable(name, _LONGEST_CATEGORY) for name in axis.categories]:
        rows = [float(row) for row in range(len(names))]
        return _Scale(rows[-1] + _HALF_ROW, -_HALF_ROW, factor, rows, names, label)
    values = np.concatenate([np.empty(0), *(part.ravel() for part in parts)]) * factor
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    pad = _PAD * (high - low) if not math.isclose(low, high) else abs(high) / 10 or 1.0
    # Noise just below zero is not worth a whole empty band.
    from_zero = -2 * pad < low <= pad and high > 0
    ticks = round_ticks(0.0 if from_zero else low - pad, high + pad, most)
    start = -2 * _PAD * ticks[-1] if from_zero and low < 0 else ticks[0]
    return _Scale(start, ticks[-1], factor, ticks, tick_labels(ticks), label)
