"""A figure laid out: a title, its panels, and one legend below them, never over the data."""

import math
import string
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from stressblock.report.figures import style
from stressblock.report.figures.frame import PANEL_HEIGHT_IN, draw_panel
from stressblock.report.figures.lettering import Lettering
from stressblock.report.figures.spec import PANEL_WIDTH_IN, Figure, Mark, columns_for
from stressblock.report.figures.strokes import Stroke
from stressblock.report.words import in_units
from stressblock.study.settings import Look

# Inches: the line of the title, a row of the legend, and the sheet's edge.
_TITLE, _LEGEND_ROW, _EDGE = 0.28, 0.18, 0.1
# Inches: a legend's sample, its half height, and the gaps after it and after its label.
_SAMPLE, _HALF_SAMPLE, _AFTER_SAMPLE, _AFTER_LABEL = 0.28, 0.045, 0.05, 0.12
_LONGEST_TITLE, _LONGEST_LABEL, _MOST_ENTRIES = 120, 28, 28


@dataclass(frozen=True)
class Sheet:
    """In inches, from the lower left corner."""

    width: float
    height: float
    strokes: list[Stroke]
    texts: list[Lettering]


def lay_out(figure: Figure, look: Look) -> Sheet:
    columns = columns_for(len(figure.panels))
    width, rows = columns * PANEL_WIDTH_IN, math.ceil(len(figure.panels) / columns)
    legend = _legend(figure, width)
    strokes, texts, top = legend.strokes, legend.texts, legend.height + rows * PANEL_HEIGHT_IN
    for index, panel in enumerate(figure.panels):
        letter = f"({string.ascii_lowercase[index]}) " * (len(figure.panels) > 1)
        corner = index % columns * PANEL_WIDTH_IN, top - (index // columns + 1) * PANEL_HEIGHT_IN
        own = draw_panel(panel, letter + in_units(panel.title, look.units), *corner, look.units)
        strokes, texts = strokes + own[0], texts + own[1]
    titles = _titles(figure, look, width, top + 0.3 * _TITLE)
    return Sheet(width, top + _TITLE * bool(titles), strokes, texts + titles)


def _titles(figure: Figure, look: Look, width: float, up: float) -> list[Lettering]:
    """That data is simulated is said even where titles are left out."""
    stamp = ", ".join(["SIMULATED DATA"] * figure.simulated + ["EXCLUDED"] * figure.excluded)
    warning = Lettering(width - _EDGE, up, stamp, "right", warns=True)
    title = Lettering(_EDGE, up, style.drawable(figure.title, _LONGEST_TITLE), "left", own=False)
    while title.width > width - 3 * _EDGE - warning.width and len(title.text) > 1:
        title = replace(title, text=title.text[:-2] + "…")
    return [title] * look.figure_titles + [warning] * bool(stamp)


def _legend(figure: Figure, width: float) -> Sheet:
    """In as few rows as fit. The data's entries come first, then the shades behind them."""
    own = {(m.kind, m.style, m.label): m for p in figure.panels for m in p.marks if m.label}
    marks = sorted(own.values(), key=lambda mark: mark.kind == "shade")[:_MOST_ENTRIES]
    labels = [
        Lettering(0, 0, style.drawable(mark.label, _LONGEST_LABEL), "left", own=False)
        for mark in marks
    ]
    needs = [_SAMPLE + _AFTER_SAMPLE + label.width + _AFTER_LABEL for label in labels]
    rows, starts = 0, [0.0]
    for rows in range(1, len(marks) + 1):
        columns = (needs[first : first + rows] for first in range(0, len(marks), rows))
        starts = [0.0, *accumulate(map(max, columns))]
        if starts[-1] <= width - _EDGE:
            break
    strokes, texts, indent = [], [], (width - starts[-1] + _AFTER_LABEL) / 2
    for index, (mark, label) in enumerate(zip(marks, labels, strict=True)):
        left, middle = indent + starts[index // rows], (rows - index % rows) * _LEGEND_ROW
        strokes.append(_sample(mark, left, middle))
        texts.append(
            replace(label, across=left + _SAMPLE + _AFTER_SAMPLE, up=middle - _HALF_SAMPLE)
        )
    return Sheet(width, (rows + 0.5) * _LEGEND_ROW, strokes, texts)


def _sample(mark: Mark, left: float, middle: float) -> Stroke:
    right, low, high = left + _SAMPLE, middle - _HALF_SAMPLE, middle + _HALF_SAMPLE
    area = np.array([[[left, low], [right, low], [right, high], [left, high]]])
    shapes = {
        "line": np.array([[left, middle], [right, middle]]),
        "points": np.array([[(left + right) / 2, middle]]),
    }
    return Stroke(shapes.get(mark.kind, area), style.pen_for(mark.style, mark.kind))
