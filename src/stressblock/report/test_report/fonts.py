"""Fonts for names in any script, and the characters that none has."""

from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

# These come with the product, so that a report in their scripts is the same on every machine.
OWN_FAMILIES = ("Libertinus Serif", "DejaVu Sans")
# Libertinus has these, and Latin-1.
_USUAL = "–−’‘“”„€₁₂₃εσν"


def _own_file() -> Path:
    spec = find_spec("matplotlib")
    return (
        Path(spec.origin if spec and spec.origin else "").parent
        / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    )


@cache
def _fonts(of_the_system: bool) -> Any:
    return typst.Fonts(of_the_system, True, [str(_own_file().parent)])


def fonts_for(text: str) -> tuple[Any, list[str], set[str]]:
    """Typst's fonts, the families to try in turn, and the characters that none of them has."""
    lacking = {c for c in text if ord(c) > 0xFF and c not in _USUAL and c.isprintable()}
    lacking -= _covered(str(_own_file()), 0, lacking)
    families, fonts = list(OWN_FAMILIES), _fonts(bool(lacking))
    for family, path, index in _installed(fonts) if lacking else ():
        if found := _covered(path, index, lacking):
            families.append(family)
            if not (lacking := lacking - found):
                break
    return fonts, families, lacking


def _installed(fonts: Any) -> Iterator[tuple[str, str, int]]:
    upright = (f for f in fonts.fonts() if f.path and f.style == "normal")
    # A font of last resort has a box for every character.
    return iter(
        sorted({(f.family, f.path, f.index) for f in upright if "resort" not in f.family.lower()})
    )


def _covered(path: str, index: int, wanted: set[str]) -> set[str]:
    if not wanted:
        return set()
    from fontTools.ttLib import TTFont, TTLibError

    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            known = font.getBestCmap() or {}
    except (OSError, KeyError, TTLibError):
        return set()
    return {c for c in wanted if ord(c) in known}
