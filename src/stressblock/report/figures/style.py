"""One look: Okabe and Ito's colours, each with its own dashes and marker for grey print."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib import font_manager

from stressblock.report.colours import COLOURS, SHADES
from stressblock.report.figures.spec import BOLD, FAINT, INK, MARKED
from stressblock.report.words import symbols

_DASHES = ((), (5, 2), (1, 1.4), (6, 1.5, 1, 1.5), (2.5, 2.5), (9, 2))
_MARKERS = "os^Dv+"
_FALLBACKS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Hiragino Sans",
    "Arial Unicode MS",
)
FONT, FONT_PT = "DejaVu Sans", 9
WARNING_COLOUR = "#B3261E"
# Colour and width of the styles that are not numbered.
_OWN = {
    INK: ("#111111", 1.3),
    FAINT: ("#B5B5B5", 2.4),
    BOLD: ("#111111", 2.4),
    MARKED: (WARNING_COLOUR, 1.5),
}


@dataclass(frozen=True)
class Pen:
    """`dashes` are in widths. `fill` is how opaque the inside of an area or a marker is."""

    colour: str
    width_pt: float
    dashes: tuple[float, ...] = ()
    marker: str = ""
    marker_pt: float = 0
    fill: float = 0


GRID, AXES = Pen("#E6E6E6", 0.8), Pen("#000000", 0.8)


@cache
def pen_for(style: int, kind: str) -> Pen:
    if kind == "shade":
        # The edge keeps a span of a single reading visible.
        return Pen(SHADES[style], 0.6, fill=1)
    colour, width = _OWN.get(style) or (COLOURS[style % len(COLOURS)], 1.2)
    # Once the colours run out, they go round again with other dashes and markers.
    turn = max(style, 0) + max(style, 0) // len(COLOURS)
    if kind == "band":
        return Pen(colour, 0, fill=0.2)
    if kind == "points":
        size = {MARKED: 6.5, FAINT: 2.5}.get(style, 4)
        return Pen(colour, 1, (), _MARKERS[turn % len(_MARKERS)], size, style in (MARKED, FAINT))
    return Pen(colour, width, _DASHES[turn % len(_DASHES)])


def with_subscripts(label: str) -> str:
    """For the product's own labels, which alone are drawn with `parse_math`."""
    return "".join(f"$_{{{p.text}}}$" if p.kind == "sub" else p.text for p in symbols(label))


@cache
def _families() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [FONT, *[name for name in _FALLBACKS if name in installed][:1]]


def settings() -> dict[Any, Any]:
    return {
        "font.family": _families(),
        "font.size": FONT_PT,
        "mathtext.default": "regular",
        # A specimen's name is text, even with a dollar sign in it.
        "text.parse_math": False,
        "svg.hashsalt": "stressblock",
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }


def drawable(text: str, most: int) -> str:
    """One line of at most `most` characters; one that no font has appears as its code point."""
    text = " ".join(text.split())
    if not text.isascii():
        fonts = [
            font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[name])))
            for name in _families()
        ]
        text = "".join(
            c if any(font.get_char_index(ord(c)) for font in fonts) else f"<U+{ord(c):04X}>"
            for c in text
        )
    text = "".join(c for c in text if c.isprintable())
    return text if len(text) <= most else text[: most - 1] + "…"
