"""The product's own sentences and symbols, as an engineer reads them.

A finding names a result by its column and gives SI units, which suits programs and the tables.
Here each name becomes its label, and each number takes the page's unit.
"""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from stressblock.report.display import decimals, formatted, shown_unit
from stressblock.tables.models import MODELS
from stressblock.tables.models.base import labels

_SUBSCRIPT = re.compile(r"_\{([^{}]*)\}")
_IDENTIFIER = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)+")
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_MEASURE = re.compile(
    rf"(?<![\w.,])({_NUMBER}(?:(?:,| to| and| ±) {_NUMBER})*) "
    r"(MPa/s|mm/kN|MPa|kPa|kNm|kN|mm²|mm|kg/m³|kg|microstrain)(?![\w/²])"
)
# What is in quotes is the user's, and what is in backticks is for typing.
_SET_APART = re.compile(r"(`[^`]*`|(?<!\w)'.*?'(?!\w))")
# No concrete is this strong, so a larger number in MPa is a modulus.
_LEAST_MODULUS_MPA = 1000
_SYMBOLS = {
    "fc": "f_{c}",
    "a1": "a₁",
    "a2": "a₂",
    "P1": "P₁",
    "P2": "P₂",
    "alpha": "α",
    "beta": "β",
}
_PHRASES = {"is null": "is not given", "are null": "are not given", "null": "empty"}
# These findings are mostly lists of the user's own names and words.
VERBATIM = ("specimen_excluded", "channels_used", "column_unknown")


@dataclass(frozen=True)
class Piece:
    """`kind` is `text`, `sub` for a subscript, `code` for typing, or `block` for lines to paste."""

    kind: str
    text: str


@lru_cache(maxsize=4096)
def symbols(label: str) -> list[Piece]:
    """`ε_{cu}` as text and a subscript. For the product's own labels only."""
    parts = enumerate(_SUBSCRIPT.split(label))
    return [Piece("sub" if index % 2 else "text", part) for index, part in parts if part]


def flat(pieces: list[Piece]) -> str:
    """Where there are no subscripts."""
    return "".join(piece.text for piece in pieces)


@lru_cache(maxsize=4096)
def prose(sentences: str, system: str, verbatim: bool = False) -> list[Piece]:
    text, _, block = (sentences, "", "") if verbatim else sentences.partition("\n")
    pieces = []
    for index, part in enumerate([text] if verbatim else _SET_APART.split(text)):
        if verbatim or (index % 2 and part[0] == "'"):
            pieces.append(Piece("text", part))
        elif index % 2:
            pieces.append(Piece("code", part[1:-1]))
        else:
            pieces += _in_words(in_units(part, system), starts=index == 0)
    return pieces + [Piece("block", block)] * bool(block)


def without_yaml(message: str) -> str:
    """A finding without its lines for series.yaml, and the sentence that leads to them."""
    text, pasted, _ = message.partition("\n")
    return text.rpartition(". ")[0] + "." if pasted and ". " in text else text


def in_units(text: str, system: str) -> str:
    def converted(match: re.Match[str]) -> str:
        values = [abs(float(number)) for number in re.findall(_NUMBER, match[1])]
        is_modulus = match[2] == "MPa" and max(values) >= _LEAST_MODULUS_MPA
        unit, factor = shown_unit("modulus" if is_modulus else match[2], system)
        if factor == 1:
            return match[0]
        numbers = re.sub(_NUMBER, lambda number: _scaled(number[0], factor), match[1])
        return f"{numbers} {unit}".strip()

    return _MEASURE.sub(converted, text)


def _scaled(number: str, factor: float) -> str:
    """With three significant digits, or four if it had as many."""
    value, had = float(number) * factor, len(re.sub(r"\D", "", number).strip("0"))
    text = formatted(value, min(decimals(value, 4 if had > 3 else 3), 7))
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "+" * number.startswith("+") + text


@cache
def _vocabulary() -> dict[str, str]:
    """The labels of results by their columns."""
    named = {
        name: label
        for table in ("columns", "slabs", "c_specimens", "cylinders")
        for name, label in labels(MODELS[table]).items()
        if re.search(r"[_\d]|poisson", name)
    }
    return named | _SYMBOLS | {"mass_kg": "Mass"}


def _in_words(text: str, starts: bool) -> list[Piece]:
    named, pieces = _vocabulary(), list[Piece]()
    for phrase, plain in _PHRASES.items():
        text = re.sub(rf"\b{phrase}\b", plain, text)
    at = 0
    # A word with a slash or a dot against it is part of a path.
    for word in re.finditer(r"(?<![\w/.\\-])\w+(?![\w/\\-]|\.\w)", text):
        if word[0] in named or _IDENTIFIER.fullmatch(word[0]):
            pieces.append(Piece("text", text[at : word.start()]))
            first = text[: word.start()].endswith(". ") or (starts and not word.start())
            label, at = named.get(word[0]), word.end()
            pieces += symbols(_in_a_sentence(label, first)) if label else [Piece("code", word[0])]
    return [*pieces, Piece("text", text[at:])]


def _in_a_sentence(label: str, first: bool) -> str:
    if not re.match("[A-Z][a-z]", label) or label.startswith("Poisson"):
        return label
    return f"{'The' if first else 'the'} {label[0].lower()}{label[1:]}"
