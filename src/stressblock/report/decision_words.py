"""A decision as a phrase."""

from stressblock.core.finding_codes import CODES
from stressblock.records.roles import ROLE_WORDS
from stressblock.report.presentation import Row
from stressblock.report.words import Piece, prose, without_yaml
from stressblock.study.decisions import WHAT

_ANSWERS = {"true": "yes", "false": "no"}


def decision_words(row: Row, system: str) -> list[Piece]:
    """`row` is one of the table `decisions`."""
    what, value, channel = row["what"], row["value"] or "", row["channel"]
    if what == "accept":
        warning = without_yaml(row["warning"] or CODES[value].meaning)
        return [Piece("text", "Warning accepted: "), *prose(warning, system)]
    phrases = {
        "role": f"Role of '{channel}': {ROLE_WORDS.get(value, value)}",
        "unit": f"Unit of '{channel}': {value}",
        "drop_gauges": f"'{channel}' left out",
        "keep_gauges": f"'{channel}' trusted throughout",
        "gauges_off": f"'{channel}' left out over the lines {value}",
        "first_line": f"Lines before {value} left out",
        "last_line": f"Lines after {value} left out",
        "exclude": "Excluded",
    }
    return [Piece("text", phrases.get(what, f"{WHAT[what]}: {_ANSWERS.get(value, value)}"))]


def when(at: str | None) -> str:
    """An ISO 8601 time to the minute; other text as it is."""
    return f"{at[:10]} {at[11:16]}" if at and at[10:11] == "T" else at or ""
