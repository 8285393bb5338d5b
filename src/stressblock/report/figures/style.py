"""One look: Okabe and Ito's colours, each with its own dashes and marker for grey print."""

from functools import cache
from typing import Any

from matplotlib import font_manager

from stressblock.report.figures.spec import FAINT, INK

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", (0, (5, 2)), (0, (1, 1.4)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 2.5)), (0, (9, 2)))
_MARKERS = "os^Dv+"
_FALLBACKS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Yu Gothic",
    "Hiragino Sans",
    "Arial Unicode MS",
)
# Behind the data, for the load's eight phases in their order.
SHADES = ("#ECECEC", "#F3E9B8", "#D5E9F6", "#D3EEDD", "#E6DAF0", "#FBDDB9", "#E8837A", "#CFCFCF")
WARNING_COLOUR = "#B3261E"


def line_style(style: int, kind: str) -> dict[str, Any]:
    colour = {INK: "#111111", FAINT: "#AAAAAA"}.get(style) or _COLOURS[style % len(_COLOURS)]
    if kind == "points":
        marker = _MARKERS[max(style, 0) % len(_MARKERS)]
        return {
            "color": colour,
            "linestyle": "none",
            "marker": marker,
            "markersize": 4,
            "markerfacecolor": "none",
        }
    dashes = "-" if style < 0 else _DASHES[(style + style // len(_COLOURS)) % len(_DASHES)]
    return {"color": colour, "linestyle": dashes, "linewidth": 2.4 if style == FAINT else 1.3}


@cache
def _families() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *[name for name in _FALLBACKS if name in installed][:1]]


def settings() -> dict[Any, Any]:
    return {
        "font.family": _families(),
        "font.size": 8.5,
        # A specimen's name is text, even with a dollar sign in it.
        "text.parse_math": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#E6E6E6",
        "legend.frameon": False,
        "legend.fontsize": 7.5,
        "svg.hashsalt": "stressblock",
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }


def drawable(text: str, most: int) -> str:
    """One line of at most `most` characters; one that no font has appears as its code point."""
    text = " ".join(text.split())
    if not text.isascii():
        fonts = [
            font_manager.get_font(font_manager.findfont(font_manager.FontProperties([name])))
            for name in _families()
        ]
        text = "".join(
            c if any(font.get_char_index(ord(c)) for font in fonts) else f"<U+{ord(c):04X}>"
            for c in text
        )
    text = "".join(c for c in text if c.isprintable())
    return text if len(text) <= most else text[: most - 1] + "…"
