"""Figures as files."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg

from stressblock.core.files import public_file
from stressblock.report.figures import style
from stressblock.report.figures.lettering import Lettering
from stressblock.report.figures.png import as_png
from stressblock.report.figures.sheet import Sheet, lay_out
from stressblock.report.figures.spec import Figure
from stressblock.study.settings import Look

_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def render(
    figures: Iterable[Figure],
    folder: Path,
    look: Look,
    on_each: Callable[[Figure], None] = lambda figure: None,
) -> None:
    """Into plots/ of a job's public `folder`."""
    with mpl.rc_context(mpl.rcParamsDefault | style.settings() | {"backend": "agg"}):
        for figure in figures:
            sheet, name = lay_out(figure, look), f"plots/{figure.path}"
            if look.figures != "png":
                canvas = _canvas(sheet, sheet.texts, look.dpi)
                canvas.add_artist(_Strokes(sheet))
                path = public_file(folder, f"{name}.{look.figures}")
                canvas.savefig(path, metadata=_UNDATED[look.figures])
            if look.figures != "svg":
                public_file(folder, f"{name}.png").write_bytes(_png(sheet, look.dpi))
            on_each(figure)


def _png(sheet: Sheet, dpi: int) -> bytes:
    renderer: Any = RendererAgg(round(sheet.width * dpi), round(sheet.height * dpi), dpi)  # type: ignore[no-untyped-call]
    pixels = np.asarray(renderer.buffer_rgba())
    pixels.fill(255)
    for stroke in sheet.strokes:
        stroke.draw(renderer, dpi)
    for text in (text for text in sheet.texts if text.needs_one_font):
        text.paint(pixels, dpi)
    if others := [text for text in sheet.texts if not text.needs_one_font]:
        for artist in _canvas(sheet, others, dpi).artists:
            artist.draw(renderer)
    return as_png(pixels, dpi)


def _canvas(sheet: Sheet, texts: list[Lettering], dpi: int) -> Any:
    # Most runs draw only PNG, and this import takes as long as ten figures.
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas((sheet.width, sheet.height), dpi)
    for text in texts:
        canvas.add_artist(text.artist(canvas.dpi_scale_trans))
    return canvas


class _Strokes(Artist):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self._sheet = sheet

    def draw(self, renderer: Any) -> None:
        for stroke in self._sheet.strokes:
            stroke.draw(renderer, renderer.points_to_pixels(72))
