"""A panel's marks as matplotlib's artists, and its axes' limits."""

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from stressblock.report.colours import SHADES
from stressblock.report.display import round_ticks, shown_unit
from stressblock.report.figures import style
from stressblock.report.figures.spec import Axis, Mark, Panel

# Share of the data's range that is kept clear at each end.
_PAD = 0.02
# Room for a row of categories, above and below its middle.
_HALF_ROW = 0.6


def artists(panel: Panel, axes: Axes, units: str) -> list[Artist]:
    scale = [shown_unit(axis.unit, units)[1] for axis in (panel.x, panel.y)]
    return [
        axes.add_artist(_shades(mark, axes) if mark.kind == "shade" else artist(mark, *scale))
        for mark in panel.marks
    ]


def artist(mark: Mark, x_scale: float = 1, y_scale: float = 1) -> Artist:
    if mark.kind == "shade":
        return Polygon(np.zeros((3, 2)), facecolor=SHADES[mark.style], linewidth=0)
    x, y, look = mark.x * x_scale, mark.y * y_scale, style.line_style(mark.style, mark.kind)
    if mark.kind == "band":
        outline = np.column_stack([np.r_[x, x[::-1]], np.r_[y[0], y[1][::-1]]])
        return Polygon(outline, facecolor=look["color"], alpha=0.2, linewidth=0)
    return Line2D(x, y, **look)


def _shades(mark: Mark, axes: Axes) -> Artist:
    corners = np.stack([mark.x[[0, 1, 1, 0]], mark.y[[0, 0, 1, 1]]]).T
    outline = Path.make_compound_path_from_polys(corners)
    colour = SHADES[mark.style]
    # The edge keeps a span of a single reading visible.
    place = axes.get_xaxis_transform()
    return PathPatch(outline, transform=place, color=colour, linewidth=0.6, zorder=0)


def scale_of(axis: Axis, parts: list[np.ndarray], units: str, most: int) -> tuple[float, ...]:
    """The axis' two limits, and then its ticks, of which there are at most `most`."""
    if axis.categories:
        return len(axis.categories) - 1 + _HALF_ROW, -_HALF_ROW, *range(len(axis.categories))
    values = np.concatenate([np.empty(0), *parts]) * shown_unit(axis.unit, units)[1]
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    pad = _PAD * (high - low) if not math.isclose(low, high) else abs(high) / 10 or 1.0
    # Noise just below zero is not worth a whole empty band.
    from_zero = -2 * pad < low <= pad and high > 0
    ticks = round_ticks(0.0 if from_zero else low - pad, high + pad, most)
    return -2 * _PAD * ticks[-1] if from_zero and low < 0 else ticks[0], ticks[-1], *ticks
