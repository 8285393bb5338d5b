"""Text on a figure: as matplotlib's, or for PNG straight into the pixels, many times faster."""

import math
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

import numpy as np
from matplotlib import font_manager
from matplotlib.text import Text
from matplotlib.transforms import Transform
from PIL import Image, ImageDraw, ImageFont

from stressblock.report.figures import style
from stressblock.report.words import Piece, symbols

# Of the text's size, as matplotlib sets a subscript.
_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.7, 0.18
_MEASURED_PX = 100
_BEFORE_ANCHOR = {"left": 0.0, "center": 0.5, "right": 1.0}


@dataclass(frozen=True)
class Lettering:
    """Placed by its baseline, in inches. Only the product's `own` text may hold subscripts."""

    across: float
    up: float
    text: str
    align: Literal["left", "center", "right"]
    own: bool = True
    upright: bool = False
    warns: bool = False

    @property
    def needs_one_font(self) -> bool:
        return self.own or self.text.isascii()

    @property
    def colour(self) -> str:
        return style.WARNING_COLOUR if self.warns else "#000000"

    @property
    def width(self) -> float:
        return _width_in(self.text, self.warns)

    def artist(self, inches: Transform) -> Text:
        return Text(
            self.across,
            self.up,
            style.with_subscripts(self.text) if self.own else self.text,
            horizontalalignment=self.align,
            rotation=90 * self.upright,
            rotation_mode="anchor",
            color=self.colour,
            fontweight="bold" if self.warns else "normal",
            parse_math=self.own,
            transform=inches,
        )

    def paint(self, pixels: np.ndarray, dpi: int) -> None:
        """Into rows of RGBA that run from the top."""
        ink, baseline = _ink(self.text, self.own, self.colour, self.warns, style.FONT_PT * dpi / 72)
        before = round(_BEFORE_ANCHOR[self.align] * ink.shape[1])
        column, row = round(self.across * dpi), len(pixels) - round(self.up * dpi)
        top, left = row - baseline, column - before
        if self.upright:
            ink, top, left = np.rot90(ink), row + before - ink.shape[1], column - baseline
        ink = ink[max(-top, 0) :, max(-left, 0) :]
        under = pixels[max(top, 0) :, max(left, 0) :][: len(ink), : ink.shape[1]]
        np.minimum(under, ink[: len(under), : under.shape[1]], out=under)


@cache
def _font(size_px: float, bold: bool) -> ImageFont.FreeTypeFont:
    wanted = font_manager.FontProperties(family=[style.FONT], weight="bold" if bold else "normal")
    path = font_manager.findfont(wanted)
    return ImageFont.truetype(path, size_px, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _width_in(text: str, bold: bool) -> float:
    """A character of an East Asian script is a square, in whichever font it is found."""
    narrow = "".join(c for c in text if unicodedata.east_asian_width(c) not in "WF")
    squares = _font(_MEASURED_PX, bold).getlength(narrow) / _MEASURED_PX + len(text) - len(narrow)
    return squares * style.FONT_PT / 72


@lru_cache(maxsize=4096)
def _ink(text: str, own: bool, colour: str, bold: bool, size_px: float) -> tuple[np.ndarray, int]:
    """The text on white, and the row of the baseline."""
    pieces = symbols(text) if own else [Piece("text", text)]
    fonts = [_font(size_px * (_SUBSCRIPT_SIZE if p.kind == "sub" else 1), bold) for p in pieces]
    starts = np.cumsum([0, *(f.getlength(p.text) for f, p in zip(fonts, pieces, strict=True))])
    baseline = math.ceil(size_px)
    image = Image.new("RGBA", (math.ceil(starts[-1]) + 1, math.ceil(1.5 * size_px)), "white")
    for piece, font, start in zip(pieces, fonts, starts, strict=False):
        drop = round(_SUBSCRIPT_DROP * size_px) * (piece.kind == "sub")
        ImageDraw.Draw(image).text((round(start), baseline + drop), piece.text, colour, font, "ls")
    return np.asarray(image), baseline
