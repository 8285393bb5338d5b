"""A panel's grid, axes, ticks and labels, as a few plain artists.

Matplotlib's own axes make five artists for each tick and measure every text before they draw it,
which takes most of a figure's time.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.transforms import Transform

from stressblock.report.figures.lettering import Lettering

# Inches: a tick, from the axis to its numbers, and from there to the axis' label and the title.
_TICK, _TO_NUMBERS, _TO_X_LABEL, _TO_TITLE = 0.05, 0.09, 0.39, 0.1
# Inches, at 9 pt: a digit's width and height, and the gap to the label of the y axis.
_DIGIT_WIDTH, _DIGIT_HEIGHT, _TO_Y_LABEL = 0.08, 0.09, 0.09
_CAPITAL_HEIGHT, _TITLE_INDENT = 0.11, 0.38
_GRID_COLOUR = "#E6E6E6"

Point = tuple[float, float]


@dataclass(frozen=True)
class Side:
    """One axis, in inches on the sheet. `ticks` pair a place with its text."""

    start: float
    end: float
    ticks: list[tuple[float, str]]
    label: str
    has_names: bool


def frame_lines(x: Side, y: Side, inches: Transform) -> list[Artist]:
    def lines(pairs: Iterable[tuple[Point, Point]], colour: str) -> Artist:
        points = np.array([point for pair in pairs for point in (*pair, (np.nan, np.nan))])
        return Line2D(*points.T, color=colour, linewidth=0.8, transform=inches, snap=True, zorder=1)

    grid = [((at, y.start), (at, y.end)) for at, _ in x.ticks]
    grid += [((x.start, at), (x.end, at)) for at, _ in y.ticks]
    axes = [((x.start, y.start), (x.end, y.start)), ((x.start, y.start), (x.start, y.end))]
    axes += [((at, y.start), (at, y.start - _TICK)) for at, _ in x.ticks]
    axes += [((x.start, at), (x.start - _TICK, at)) for at, _ in y.ticks]
    return [lines(grid, _GRID_COLOUR), lines(axes, "black")]


def frame_texts(x: Side, y: Side, title: str, edge: float) -> list[Lettering]:
    """`edge` is where the panel's room starts, on the left."""
    widest = max(len(text) - text.count(".") / 2 for _, text in y.ticks) * _DIGIT_WIDTH
    beside, below = x.start - _TO_NUMBERS, y.start - _TO_NUMBERS - _DIGIT_HEIGHT
    label_at = max(beside - widest - _TO_Y_LABEL, edge + _CAPITAL_HEIGHT)
    # A name of a row may be the user's; a number is always the product's own.
    return [
        *(Lettering(at, below, text, "center", own=not x.has_names) for at, text in x.ticks),
        *(
            Lettering(beside, at - _DIGIT_HEIGHT / 2, text, "right", own=not y.has_names)
            for at, text in y.ticks
        ),
        Lettering((x.start + x.end) / 2, y.start - _TO_X_LABEL, x.label, "center"),
        Lettering(label_at, (y.start + y.end) / 2, y.label, "center", upright=True),
        Lettering(edge + _TITLE_INDENT, y.end + _TO_TITLE, title, "left"),
    ]
