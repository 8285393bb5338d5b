"""A channel's role, from its name and unit. In doubt there is none."""

import re

import numpy as np

from stressblock.core.text import fold
from stressblock.core.units import parse_unit
from stressblock.records.record import Channel
from stressblock.records.vocabulary import meanings

# The dimensions that each role may be logged in; the first is the one it is converted to.
ROLE_DIMENSIONS: dict[str, tuple[str, ...]] = {
    "time": ("time",),
    "load": ("force",),
    "stress": ("stress",),
    "axial": ("strain", "length"),
    "lateral": ("strain", "length"),
    "platen": ("length",),
    "p1": ("force",),
    "p2": ("force",),
    "compression": ("strain", "length"),
    "neutral": ("strain", "length"),
    "mid": ("strain", "length"),
    "deflection": ("length",),
    "slip": ("length",),
}
ROLE_WORDS = {
    "time": "time",
    "load": "load",
    "stress": "stress",
    "axial": "axial gauge",
    "lateral": "lateral gauge",
    "platen": "platen travel",
    "p1": "major load P₁",
    "p2": "minor load P₂",
    "compression": "compression face",
    "neutral": "neutral face",
    "mid": "mid-depth gauge",
    "deflection": "deflection",
    "slip": "end slip",
    "none": "not used",
}


def guess_role(name: str, unit_text: str) -> str | None:
    words = meanings(name)
    unit = parse_unit(unit_text)
    dimension = unit.dimension if unit else None
    if words & {"set point", "derived"}:
        return None
    if dimension == "time" or (not unit_text and "time" in words):
        return "time" if "time" in words or unit_text == "s" else None
    if dimension in ("force", "mass", "other", None) and (role := _force_role(name, dimension)):
        return role
    if dimension == "stress" or (dimension is None and "stress" in words):
        return "stress" if "stress" in words or name.startswith("column ") else None
    if dimension in ("strain", "length") or not unit_text:
        return _movement_role(words, dimension, unit_text)
    return None


def finest_time(times: list[Channel]) -> Channel | None:
    """A clock may count whole seconds only, and a counter beside it may start again each second."""

    def stalls(channel: Channel) -> tuple[bool, bool, int]:
        steps = np.diff(channel.values[:1000])
        stalled = min(np.count_nonzero(~(steps > 0)), np.count_nonzero(~(steps < 0)))
        return (
            channel.unit in ("", "d", "h"),
            bool((steps < 0).sum() > 2 < (steps > 0).sum()),
            int(stalled),
        )

    return min(times, key=stalls, default=None)


def _force_role(name: str, dimension: str | None) -> str | None:
    words = meanings(name)
    number = re.search(r"(?<![a-z])p[ _]?([12])(?!\d)", fold(name))
    if number and dimension != "mass":
        return f"p{number[1]}"
    other = words & {"time", "travel", "strain", "stress", "lateral", "deflection", "index"}
    if dimension == "force" or ("load" in words and not other):
        if words & {"major", "minor"}:
            return "p1" if "major" in words else "p2"
        return None if "lateral" in words else "load"
    return None


def _movement_role(words: frozenset[str], dimension: str | None, unit_text: str) -> str | None:
    is_length = dimension == "length"
    # "%" alone may be humidity; µm/m can only be strain.
    is_strain = not is_length and (
        bool(words & {"strain", "deformation", "gauge"})
        or (dimension == "strain" and unit_text not in ("%", "-", "1"))
    )
    for role in ("slip", "deflection"):
        if role in words:
            return None if dimension == "strain" else role
    if "machine" in words or ("travel" in words and not words & {"gauge", "lateral"}):
        return None if is_strain or dimension == "strain" else "platen"
    is_gauge = is_length and words & {"gauge", "strain", "lateral"}
    has_place = dimension == "strain" and words & {"axial", "lateral", "neutral", "compression"}
    if not (is_strain or is_gauge or has_place) or "computed strain" in words:
        return None
    for role in ("lateral", "neutral", "mid"):
        if role in words:
            return role
    return "compression" if "compression" in words and "strain" not in words else "axial"
