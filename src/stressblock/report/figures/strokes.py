"""Lines, points and areas, drawn straight by any of matplotlib's renderers.

Its axes and artists would take several times as long to set up as the drawing itself does.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from stressblock.core.numerics import Array
from stressblock.report.figures.style import Pen


@dataclass(frozen=True)
class Stroke:
    """In inches. `points` are rows of x and y, where NaN lifts the pen; or a stack of polygons.

    `within` holds the two corners of the box that it is cut to.
    """

    points: Array
    pen: Pen
    within: Array | None = None

    def draw(self, renderer: Any, dpi: float) -> None:
        if not self.points.size:
            return
        pen, context, points = self.pen, renderer.new_gc(), self.points * dpi
        context.set_foreground(to_rgba(pen.colour), isRGBA=True)
        context.set_linewidth(pen.width_pt)
        context.set_joinstyle("round")
        if self.within is not None:
            context.set_clip_rectangle(Bbox(self.within * dpi))
        if pen.dashes:
            context.set_dashes(0, [length * pen.width_pt for length in pen.dashes])
        face = to_rgba(pen.colour, pen.fill) if pen.fill else None
        path = Path.make_compound_path_from_polys(points) if points.ndim == 3 else Path(points)
        if pen.marker:
            shape = _marker(pen.marker, float(renderer.points_to_pixels(pen.marker_pt)))
            context.set_snap(False)
            renderer.draw_markers(context, *shape, path, _AS_GIVEN, face)
        else:
            renderer.draw_path(context, path, _AS_GIVEN, face)
        context.restore()


_AS_GIVEN = Affine2D()


@cache
def _marker(name: str, size: float) -> tuple[Path, Any]:
    marker = MarkerStyle(name)
    return marker.get_path(), (marker.get_transform() + Affine2D().scale(size)).frozen()


def segments(pairs: list[tuple[float, float, float, float]]) -> Array:
    """Each from one x and y to another."""
    return np.array([(*pair, np.nan, np.nan) for pair in pairs]).reshape(-1, 2)
