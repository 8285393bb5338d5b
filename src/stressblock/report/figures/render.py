"""Figures as files: a title, panels as tiles, and one legend below them, never over the data.

Ticks and text cost matplotlib far more than lines do, and an archive's figures share most of
theirs. So for PNG, empty axes and legends are drawn once and then pasted.
"""

import math
import string
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.transforms import Bbox

from stressblock.core.files import public_file
from stressblock.report.display import shown_unit, tick_labels, with_unit
from stressblock.report.figures import marks, style
from stressblock.report.figures.frame import Side, frame_lines, frame_texts
from stressblock.report.figures.lettering import Lettering
from stressblock.report.figures.png import as_png
from stressblock.report.figures.spec import PANEL_WIDTH_IN, Figure, Mark, Panel, columns_for
from stressblock.report.words import in_units
from stressblock.study.settings import Look

# Inches: a tile, the line of the title, a row of the legend, the edge, and the margins within a tile.
_TILE_HEIGHT, _TITLE, _LEGEND_ROW, _EDGE = 2.7, 0.28, 0.18, 0.1
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.76, 0.26, 0.5, 0.3
# Inches: a character of the text at its widest on average, and a legend's handle with its gaps.
_CHARACTER, _HANDLE = 0.071, 0.48
_LONGEST_LABEL, _LONGEST_CATEGORY, _MOST_ENTRIES = 28, 21, 28
_MOST_X_TICKS, _MOST_Y_TICKS = 6, 7
# At 110 dpi; each takes half a megabyte.
_KEPT_TILES = 400
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class _Layout:
    panels: int
    legend_rows: int
    has_title_line: bool


def render(
    figures: Iterable[Figure],
    folder: Path,
    look: Look,
    on_each: Callable[[Figure], None] = lambda figure: None,
) -> None:
    """Into plots/ of a job's public `folder`."""
    sheets: dict[_Layout, _Sheet] = {}
    tiles: dict[Hashable, Any] = {}
    with mpl.rc_context(mpl.rcParamsDefault | style.settings() | {"backend": "agg"}):
        for figure in figures:
            entries, name = _legend_entries(figure), f"plots/{figure.path}"
            rows = math.ceil(len(entries) / _legend_columns(figure, entries))
            titled = look.figure_titles or figure.simulated or figure.excluded
            layout = _Layout(len(figure.panels), rows, titled)
            if look.figures != "png":
                path = public_file(folder, f"{name}.{look.figures}")
                _Sheet(layout, look, {}).save_vector(figure, path)
            if look.figures != "svg":
                if layout not in sheets:
                    sheets[layout] = _Sheet(layout, look, tiles)
                sheets[layout].save_png(figure, public_file(folder, f"{name}.png"))
            on_each(figure)


def _legend_entries(figure: Figure) -> list[Mark]:
    """The data's first, then the shades behind them."""
    own = {(m.kind, m.style, m.label): m for p in figure.panels for m in p.marks if m.label}
    return sorted(own.values(), key=lambda mark: mark.kind == "shade")[:_MOST_ENTRIES]


def _legend_columns(figure: Figure, entries: list[Mark]) -> int:
    """As many as fit, each as wide as its longest label."""
    room = PANEL_WIDTH_IN * columns_for(len(figure.panels))
    lengths = [len(style.drawable(mark.label, _LONGEST_LABEL)) for mark in entries]
    for count in range(len(entries), 1, -1):
        widest = sum(int(column.max()) for column in np.array_split(lengths, count))
        if count * _HANDLE + widest * _CHARACTER <= room:
            return count
    return 1


class _Sheet:
    def __init__(self, layout: _Layout, look: Look, tiles: dict[Hashable, Any]) -> None:
        self.layout, self.look, self.dpi, self.tiles = layout, look, look.dpi, tiles
        self.columns = columns_for(layout.panels)
        self.rows = math.ceil(layout.panels / self.columns)
        self.tile = round(PANEL_WIDTH_IN * self.dpi), round(_TILE_HEIGHT * self.dpi)
        self.legend = round((layout.legend_rows + 0.5) * _LEGEND_ROW * self.dpi)
        title = round(_TITLE * self.dpi) * layout.has_title_line
        self.size = self.columns * self.tile[0], self.legend + self.rows * self.tile[1] + title
        inches = ((self.size[0] + 0.01) / self.dpi, (self.size[1] + 0.01) / self.dpi)
        self.canvas = Canvas(inches, self.dpi)
        self.agg, self.inches = FigureCanvasAgg(self.canvas), self.canvas.dpi_scale_trans
        self.agg.draw()  # type: ignore[no-untyped-call]
        self.blank = self._copy(self.canvas.bbox)
        self.axes = [self.canvas.add_axes((0, 0, 1, 1)) for _ in range(layout.panels)]

    def save_vector(self, figure: Figure, path: Path) -> None:
        for index, panel in enumerate(figure.panels):
            self.axes[index].set_axis_off()
            self._added(index, *self._frame(index, panel, *self._place(index, panel)))
            marks.artists(panel, self.axes[index], self.look.units)
        self._legend(figure)
        self._added(0, [], self._titles(figure))
        self.canvas.savefig(path, metadata=_UNDATED[self.look.figures])

    def save_png(self, figure: Figure, path: Path) -> None:
        self._restore(self.blank)
        for index, panel in enumerate(figure.panels):
            self._paste_panel(index, panel)
        entries = tuple((m.kind, m.style, m.label) for m in _legend_entries(figure))
        strip = [[0, 0], [self.size[0], self.legend]]
        self._paste((self.layout, entries), strip, lambda: self._stamp(self._legend(figure)))
        self._letter(self._titles(figure))
        path.write_bytes(as_png(self._pixels(), self.dpi))

    def _letter(self, texts: list[Lettering]) -> None:
        self._stamp(self._added(0, [], [text for text in texts if not text.needs_one_font]))
        for text in (text for text in texts if text.needs_one_font):
            text.paint(self._pixels(), self.dpi)

    def _pixels(self) -> np.ndarray:
        return np.asarray(self.agg.buffer_rgba())  # type: ignore[no-untyped-call]

    def _copy(self, box: Any) -> Any:
        return self.agg.copy_from_bbox(box)  # type: ignore[no-untyped-call]

    def _restore(self, region: Any) -> None:
        self.agg.restore_region(region)  # type: ignore[no-untyped-call]

    def _paste_panel(self, index: int, panel: Panel) -> None:
        (left, bottom), scales = self._corner(index), self._place(index, panel)

        def draw_axes() -> None:
            lines, texts = self._frame(index, panel, *scales)
            self._stamp(self._added(index, lines, []))
            self._letter(texts)

        # A tile's place counts from the top, so the legend's height does not matter.
        place = index, self.layout.panels, self.layout.has_title_line
        box = [[left, bottom], [left + self.tile[0], bottom + self.tile[1]]]
        self._paste((place, scales, repr((panel.title, panel.x, panel.y))), box, draw_axes)
        self._stamp(marks.artists(panel, self.axes[index], self.look.units))

    def _paste(self, key: Hashable, corners: list[list[int]], draw: Callable[[], None]) -> None:
        if key not in self.tiles:
            # Drawn on a blank sheet, so that a tile never depends on what was drawn before it.
            so_far = self._copy(self.canvas.bbox)
            self._restore(self.blank)
            draw()
            if len(self.tiles) >= _KEPT_TILES * (110 / self.dpi) ** 2:
                self.tiles.clear()
            self.tiles[key] = self._copy(Bbox(corners))
            self._restore(so_far)
        self._restore(self.tiles[key])

    def _stamp(self, artists: list[Artist]) -> None:
        for artist in artists:
            self.canvas.draw_artist(artist)
            artist.remove()

    def _corner(self, index: int) -> tuple[int, int]:
        """The tile's left and bottom, in pixels."""
        below = self.rows - 1 - index // self.columns
        return index % self.columns * self.tile[0], self.legend + below * self.tile[1]

    def _place(self, index: int, panel: Panel) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Returns each axis' limits and ticks."""
        margin = _left_margin(panel)
        low = np.add(self._corner(index), np.multiply([margin, _BOTTOM], self.dpi))
        high = np.add(self._corner(index), self.tile) - np.multiply([_RIGHT, _TOP], self.dpi)
        axes, units = self.axes[index], self.look.units
        axes.set_position(Bbox(np.array([low, high]) / self.size))
        xs = [mark.x.ravel() for mark in panel.marks]
        ys = [mark.y.ravel() for mark in panel.marks if mark.kind != "shade"]
        x = marks.scale_of(panel.x, xs, units, _MOST_X_TICKS - bool(panel.y.categories))
        y = marks.scale_of(panel.y, ys, units, _MOST_Y_TICKS)
        axes.set_xlim(x[0], x[1])
        axes.set_ylim(y[0], y[1])
        return x, y

    def _frame(
        self, index: int, panel: Panel, *scales: tuple[float, ...]
    ) -> tuple[list[Artist], list[Lettering]]:
        axes, units = self.axes[index], self.look.units
        sides, box = [], axes.bbox.get_points() / self.dpi
        for axis, scale, (start, end) in zip((panel.x, panel.y), scales, box.T, strict=True):
            low, high, *ticks = scale
            names = [style.drawable(name, _LONGEST_CATEGORY) for name in axis.categories]
            places = [start + (end - start) * (tick - low) / (high - low) for tick in ticks]
            label = with_unit(axis.label, shown_unit(axis.unit, units)[0])
            texts = names or tick_labels(ticks)
            sides.append(
                Side(start, end, list(zip(places, texts, strict=True)), label, bool(names))
            )
        letter = f"({string.ascii_lowercase[index]}) " * (self.layout.panels > 1)
        title = letter + in_units(panel.title, units)
        (x, y), edge = sides, self._corner(index)[0] / self.dpi
        return frame_lines(x, y, self.inches), frame_texts(x, y, title, edge)

    def _added(self, index: int, artists: list[Artist], texts: list[Lettering]) -> list[Artist]:
        artists = [*artists, *(text.artist(self.inches) for text in texts)]
        for artist in artists:
            self.axes[index].add_artist(artist).set_clip_on(False)
        return artists

    def _legend(self, figure: Figure) -> list[Artist]:
        if not (entries := _legend_entries(figure)):
            return []
        legend = self.canvas.legend(
            [marks.artist(mark) for mark in entries],
            # With a space first, a name that starts with an underscore is not hidden.
            [" " + style.drawable(mark.label, _LONGEST_LABEL) for mark in entries],
            loc="upper center",
            bbox_to_anchor=(0.5, self.legend / self.size[1]),
            ncols=_legend_columns(figure, entries),
            borderaxespad=0,
            borderpad=0.1,
            labelspacing=0.3,
            columnspacing=1.0,
            handlelength=2.2,
            handletextpad=0.1,
        )
        return [legend]

    def _titles(self, figure: Figure) -> list[Lettering]:
        """That data is simulated is said even where titles are left out."""
        width, up = self.size[0] / self.dpi, self.size[1] / self.dpi - 0.7 * _TITLE
        stamp = ", ".join(["SIMULATED DATA"] * figure.simulated + ["EXCLUDED"] * figure.excluded)
        room = int((width - 2 * _EDGE) / _CHARACTER - 1.35 * len(stamp))
        title = Lettering(_EDGE, up, style.drawable(figure.title, room), "left", own=False)
        warning = Lettering(width - _EDGE, up, stamp, "right", warns=True)
        return [title] * self.look.figure_titles + [warning] * bool(stamp)


def _left_margin(panel: Panel) -> float:
    longest = min(max(map(len, panel.y.categories), default=0), _LONGEST_CATEGORY)
    return max(_LEFT, (longest + 3) * _CHARACTER)
