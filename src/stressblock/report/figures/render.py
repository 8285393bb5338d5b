"""Figures as files. Each panel is a tile with its legend above it, never over the data.

Ticks and text cost matplotlib far more than lines do, and an archive's figures share most of
theirs. So for PNG, empty axes and legends are drawn once and then pasted.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox
from PIL import Image

from stressblock.core.files import public_file
from stressblock.report.display import shown_unit
from stressblock.report.figures import style
from stressblock.report.figures.spec import Axis, Figure, Mark, Panel, columns_for

_TILE_WIDTH_IN, _TILE_HEIGHT_IN, _LEGEND_IN, _TITLE_IN = 4.2, 3.5, 0.68, 0.32
_KEPT_TILES = 300
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(figures: Iterable[Figure], folder: Path, units: str, file_format: str, dpi: int) -> None:
    """Into plots/ of a job's public `folder`."""
    sheets: dict[int, _Sheet] = {}
    with mpl.rc_context(mpl.rcParamsDefault | style.settings() | {"backend": "agg"}):
        for figure in figures:
            name, count = f"plots/{figure.path}", len(figure.panels)
            if file_format != "png":
                path = public_file(folder, f"{name}.{file_format}")
                _Sheet(count, dpi, units).save_vector(figure, path, file_format)
            if file_format != "svg":
                if count not in sheets:
                    sheets[count] = _Sheet(count, dpi, units)
                sheets[count].save_png(figure, public_file(folder, f"{name}.png"))


class _Sheet:
    def __init__(self, count: int, dpi: int, units: str) -> None:
        self.units, self.dpi = units, dpi
        self.columns = columns_for(count)
        self.rows = math.ceil(count / self.columns)
        self.tile = round(_TILE_WIDTH_IN * dpi), round(_TILE_HEIGHT_IN * dpi)
        self.size = self.columns * self.tile[0], self.rows * self.tile[1] + round(_TITLE_IN * dpi)
        self.canvas = Canvas(((self.size[0] + 0.01) / dpi, (self.size[1] + 0.01) / dpi), dpi)
        self.agg = FigureCanvasAgg(self.canvas)
        self.agg.draw()
        self.blank = self.agg.copy_from_bbox(self.canvas.bbox)
        self.axes = [self.canvas.add_axes((0, 0, 1, 1)) for _ in range(count)]
        self.tiles: dict[Hashable, Any] = {}

    def save_vector(self, figure: Figure, path: Path, file_format: str) -> None:
        for index, panel in enumerate(figure.panels):
            self._place(index, panel)
            self._dress(index, panel)
            self._marks(index, panel)
            self._legend(index, panel)
        self._titles(figure)
        self.canvas.savefig(path, metadata=_UNDATED[file_format])

    def save_png(self, figure: Figure, path: Path) -> None:
        self.agg.restore_region(self.blank)
        for index, panel in enumerate(figure.panels):
            self._paste_panel(index, panel)
        self._stamp(self._titles(figure))
        Image.fromarray(np.asarray(self.agg.buffer_rgba())).convert("RGB").save(
            path, compress_level=1, dpi=(self.dpi, self.dpi)
        )

    def _paste_panel(self, index: int, panel: Panel) -> None:
        left, bottom, top, ceiling = self._box(index)
        limits = self._place(index, panel)

        def draw_axes() -> None:
            self._dress(index, panel)
            self.canvas.draw_artist(self.axes[index])

        entries = tuple((m.kind, m.style, m.label) for m in panel.marks if m.label)
        right = left + self.tile[0]
        self._paste(
            (index, limits, repr((panel.x, panel.y))), [[left, bottom], [right, top]], draw_axes
        )
        self._paste(
            (index, entries),
            [[left, top], [right, ceiling]],
            lambda: self._stamp(self._legend(index, panel)),
        )
        self._stamp(self._marks(index, panel))

    def _paste(self, key: Hashable, corners: list[list[int]], draw: Callable[[], None]) -> None:
        if key not in self.tiles:
            # Drawn on a blank sheet, so that a tile never depends on what was drawn before it.
            so_far = self.agg.copy_from_bbox(self.canvas.bbox)
            self.agg.restore_region(self.blank)
            draw()
            if len(self.tiles) >= _KEPT_TILES * (110 / self.dpi) ** 2:
                self.tiles.clear()
            self.tiles[key] = self.agg.copy_from_bbox(Bbox(corners))
            self.agg.restore_region(so_far)
        self.agg.restore_region(self.tiles[key])

    def _stamp(self, artists: list[Artist]) -> None:
        for artist in artists:
            self.canvas.draw_artist(artist)
            artist.remove()

    def _box(self, index: int) -> tuple[int, int, int, int]:
        """In pixels: the tile's left and bottom, where its legend starts, and its top."""
        left = index % self.columns * self.tile[0]
        bottom = (self.rows - 1 - index // self.columns) * self.tile[1]
        return (
            left,
            bottom,
            bottom + self.tile[1] - round(_LEGEND_IN * self.dpi),
            bottom + self.tile[1],
        )

    def _place(self, index: int, panel: Panel) -> tuple[tuple[float, float], ...]:
        left, bottom, top, _ = self._box(index)
        margin = (1.4 if panel.y.categories else 0.72) * self.dpi
        corners = np.array(
            [
                [left + margin, bottom + 0.48 * self.dpi],
                [left + self.tile[0] - 0.22 * self.dpi, top - 0.08 * self.dpi],
            ]
        )
        axes = self.axes[index]
        axes.set_position(Bbox(corners / self.size))
        x, y = (
            self._limits(axis, [getattr(m, name).ravel() for m in panel.marks if m.kind != skip])
            for axis, name, skip in ((panel.x, "x", ""), (panel.y, "y", "shade"))
        )
        axes.set_xlim(x)
        axes.set_ylim(y)
        return x, y

    def _limits(self, axis: Axis, parts: list[np.ndarray]) -> tuple[float, float]:
        if axis.categories:
            return len(axis.categories) - 0.4, -0.6
        values = np.concatenate([np.empty(0), *parts]) * shown_unit(axis.unit, self.units)[1]
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
        pad = 0.02 * (high - low) or 0.1 * abs(high) or 1.0
        # Noise just below zero is not worth a whole empty band.
        floor = -2 * pad if -2 * pad < low <= pad else None
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(
            low - pad if floor is None else 0.0, high + pad
        )
        return float(ticks[0] if floor is None else -0.04 * ticks[-1] * (low < 0)), float(ticks[-1])

    def _dress(self, index: int, panel: Panel) -> None:
        axes = self.axes[index]
        for own, axis in ((axes.xaxis, panel.x), (axes.yaxis, panel.y)):
            unit = shown_unit(axis.unit, self.units)[0]
            own.set_label_text(f"{axis.label} ({unit})" if unit else axis.label)
            if axis.categories:
                own.set_ticks(range(len(axis.categories)), axis.categories)
            else:
                own.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
                own.set_major_formatter("{x:.7g}")

    def _marks(self, index: int, panel: Panel) -> list[Artist]:
        scale = [shown_unit(axis.unit, self.units)[1] for axis in (panel.x, panel.y)]
        axes: Axes = self.axes[index]
        return [
            axes.add_artist(_shades(mark, axes) if mark.kind == "shade" else _artist(mark, *scale))
            for mark in panel.marks
        ]

    def _legend(self, index: int, panel: Panel) -> list[Artist]:
        marks = [mark for mark in panel.marks if mark.label]
        if not marks:
            return []
        left, _, top, _ = self._box(index)
        columns = 2 if len(marks) <= 8 else 3
        legend = self.canvas.legend(
            [_artist(mark, 1, 1) for mark in marks[:12]],
            [" " + style.drawable(mark.label, 25 if columns == 2 else 13) for mark in marks[:12]],
            loc="lower left",
            bbox_to_anchor=((left + 0.4 * self.dpi) / self.size[0], top / self.size[1]),
            ncols=columns,
            borderaxespad=0,
            borderpad=0.2,
            labelspacing=0.25,
            columnspacing=1.0,
            handlelength=2.4,
            handletextpad=0.2,
        )
        return [legend]

    def _titles(self, figure: Figure) -> list[Artist]:
        y, x = 1 - 0.22 * self.dpi / self.size[1], 0.1 * self.dpi / self.size[0]
        room = 50 * self.columns - 16 * figure.simulated
        texts: list[Artist] = [
            self.canvas.text(x, y, style.drawable(figure.title, room), fontsize=10)
        ]
        if figure.simulated:
            texts.append(
                self.canvas.text(
                    1 - x,
                    y,
                    "SIMULATED DATA",
                    ha="right",
                    weight="bold",
                    color=style.WARNING_COLOUR,
                )
            )
        return texts


def _shades(mark: Mark, axes: Axes) -> Artist:
    corners = np.stack([mark.x[[0, 1, 1, 0]], mark.y[[0, 0, 1, 1]]]).T
    colour = style.SHADES[mark.style]
    # The edge keeps a span of a single reading visible.
    place = axes.get_xaxis_transform()
    return PolyCollection(list(corners), transform=place, color=colour, linewidths=0.6, zorder=0)


def _artist(mark: Mark, x_scale: float, y_scale: float) -> Artist:
    if mark.kind == "shade":
        return Polygon(np.zeros((3, 2)), facecolor=style.SHADES[mark.style], linewidth=0)
    x, y, look = mark.x * x_scale, mark.y * y_scale, style.line_style(mark.style, mark.kind)
    if mark.kind == "band":
        outline = np.column_stack([np.r_[x, x[::-1]], np.r_[y[0], y[1][::-1]]])
        return Polygon(outline, facecolor=look["color"], alpha=0.2, linewidth=0)
    return Line2D(x, y, **look)
