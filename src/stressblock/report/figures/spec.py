"""A figure as data, in SI units, so that it can be drawn later, elsewhere and in other units."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array

# Styles besides the numbered ones, which each have their own colour, dashes and marker.
INK, FAINT = -1, -2


@dataclass
class Axis:
    """`unit` is a key of report.display. With `categories`, values 0, 1, ... stand for them."""

    label: str
    unit: str = ""
    categories: list[str] = field(default_factory=list)


@dataclass
class Mark:
    """`kind` is line, points, band or shade; a band's `y` has two rows.

    A shade is rectangles behind the data: `x` has their two ends as rows, and `y` their bottom
    and top as shares of the panel's height.
    """

    kind: str
    x: Array
    y: Array
    style: int
    label: str


@dataclass
class Panel:
    x: Axis
    y: Axis
    marks: list[Mark] = field(default_factory=list)

    def add(self, kind: str, x: ArrayLike, y: ArrayLike, style: int, label: str = "") -> "Panel":
        xs, ys = np.atleast_1d(np.asarray(x, float)), np.atleast_1d(np.asarray(y, float))
        if np.isfinite(xs + ys).any():
            self.marks.append(Mark(kind, xs, ys, style, label))
        return self


@dataclass
class Figure:
    """`path` is below results/plots, without an ending. `topic` says which page shows it."""

    path: str
    topic: str
    title: str
    caption: str
    panels: list[Panel]
    simulated: bool = False


STRAIN = Axis("Strain", "‰")
STRESS = Axis("Stress", "MPa")
STRENGTH = Axis("Cylinder strength", "MPa")


def columns_for(panels: int) -> int:
    return panels if panels <= 3 else 2 if panels == 4 else 3


def listing(figures: list[Figure], specimen: str | None = None) -> list[dict[str, object]]:
    """What a page needs in order to show these figures."""
    return [
        {
            "path": f.path,
            "topic": f.topic,
            "title": f.title,
            "caption": f.caption,
            "specimen": specimen,
            "width": 462 * columns_for(len(f.panels)),
        }
        for f in figures
    ]
