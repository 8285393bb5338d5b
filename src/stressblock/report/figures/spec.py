"""A figure as data, in SI units, so that it can be drawn later, elsewhere and in other units."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array

# Styles besides the numbered ones, which each have their own colour, dashes and marker.
INK, FAINT, BOLD, MARKED = -1, -2, -3, -4
# Inches. Two panels are as wide as a journal's page, and print at their own size on A4.
PANEL_WIDTH_IN = 3.6
_SCREEN_DPI = 110


@dataclass(frozen=True)
class Axis:
    """`unit` is a key of report.display. With `categories`, values 0, 1, ... stand for them.

    `label` may hold subscripts, as `ε_{cu}`, so it is never a user's text.
    """

    label: str
    unit: str = ""
    categories: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Mark:
    """`kind` is line, points, band or shade; a band's `y` has two rows. `label` is plain text.

    A shade is rectangles behind the data: `x` has their two ends as rows, and `y` their bottom
    and top as shares of the panel's height.
    """

    kind: str
    x: Array
    y: Array
    style: int
    label: str


@dataclass(frozen=True)
class Panel:
    """`title` says what it shows. It may hold subscripts, and measures in SI units."""

    title: str
    x: Axis
    y: Axis
    marks: list[Mark] = field(default_factory=list)

    def add(self, kind: str, x: ArrayLike, y: ArrayLike, style: int, label: str = "") -> "Panel":
        xs, ys = np.atleast_1d(np.asarray(x, float)), np.atleast_1d(np.asarray(y, float))
        if np.isfinite(xs + ys).any():
            self.marks.append(Mark(kind, xs, ys, style, label))
        return self


@dataclass(frozen=True)
class Figure:
    """`path` is below results/plots, without an ending. `topic` says which part of a page shows it.

    Its panels share one legend, so a style means one thing throughout.
    """

    path: str
    topic: str
    title: str
    caption: str
    panels: list[Panel]
    simulated: bool = False
    excluded: bool = False


@dataclass(frozen=True)
class Picture:
    """What a page needs in order to show a figure."""

    path: str
    topic: str
    title: str
    caption: str
    width_px: int
    specimen: str | None


def column(rows: list[dict[str, Any]], name: str) -> Array:
    """NaN where a row has no value."""
    return np.array([row.get(name) for row in rows], float)


STRAIN = Axis("Strain ε", "strain")
STRESS = Axis("Stress σ", "MPa")
STRENGTH = Axis("Cylinder strength f_{c}", "MPa")


def columns_for(panels: int) -> int:
    return min(panels, 2)


def pictures(figures: list[Figure], specimen: str | None = None) -> list[Picture]:
    width_px = round(PANEL_WIDTH_IN * _SCREEN_DPI)
    return [
        Picture(
            f.path, f.topic, f.title, f.caption, width_px * columns_for(len(f.panels)), specimen
        )
        for f in figures
    ]
