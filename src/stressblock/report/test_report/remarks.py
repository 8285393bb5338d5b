"""The report's sentences: the method, departures from it, exclusions and decisions."""

import re

from stressblock.core.finding_codes import CODES
from stressblock.core.text import listed
from stressblock.report.attention import concerns
from stressblock.report.decision_words import decision_words, when
from stressblock.report.display import shown_unit
from stressblock.report.presentation import Row, Rows, where
from stressblock.report.test_report.tables import rounded
from stressblock.report.words import Piece, prose, without_yaml
from stressblock.specimens.options import CylinderOptions

Sentence = list[Piece]
# The routine corrections that bear on a reported value.
_CORRECTIONS = (
    "load_zeroed",
    "load_noisy",
    "spikes_removed",
    "controller_maximum",
    "gauge_rezeroed",
    "platen_strain",
    "earlier_cycles",
    "height_correction",
)
_MOST_NAMES = 12


def method(tests: Rows, options: CylinderOptions, system: str) -> Sentence:
    def has(column: str) -> bool:
        return any(test.get(column) and test["file"] for test in tests)

    said = []
    if any(test["file"] for test in tests):
        said.append(
            "The values were taken from the testing machine's records. Strength is the load at "
            "failure over the measured area, without a correction for shape."
        )
    if has("modulus_mpa"):
        said.append("The chord modulus is from a strain of 0.00005 to 40 % of the strength.")
    if has("modulus_cyclic_mpa"):
        said.append("The cyclic modulus is the secant over the last of several load cycles.")
    if has("modulus_range_mpa"):
        own = options.modulus
        said.append(
            f"The modulus of the set range is a {own.method} from {own.lower} to {own.upper}."
        )
    if rates := [test["rate_mpa_per_s"] for test in tests if test.get("rate_mpa_per_s")]:
        ends = dict.fromkeys(rounded(end(rates), "MPa/s", system) for end in (min, max))
        said.append(f"The stress rose by {' to '.join(ends)} {shown_unit('MPa/s', system)[0]}.")
    if typed := [test["specimen"] for test in tests if not test["file"]]:
        whose = (
            "The values" if len(typed) == len(tests) else f"Those of '{listed(typed, _MOST_NAMES)}'"
        )
        said.append(f"{whose} are as reported, without a record.")
    said.append("A dash is a value that was not given, or that the test cannot give.")
    return prose(" ".join(said), system)


def departures(tests: Rows, findings: Rows, decisions: Rows, system: str) -> list[Sentence]:
    names = {test["specimen"] for test in tests}
    own = [row for row in findings if row["specimen"] in names or not row["specimen"]]
    said = [
        _about(one.specimens, _for_a_client(one.finding["message"], system))
        for one in concerns(own)
        if one.finding["code"] not in ("file_unused", "column_unknown")
        and "slab" not in one.finding["code"]
    ]
    said += [
        _about([row["specimen"]], _for_a_client(row["message"], system))
        for row in where(own, code="override")
        if not _is_decided(row, decisions)
    ]
    for code in _CORRECTIONS:
        if specimens := list(dict.fromkeys(row["specimen"] for row in where(own, code=code))):
            whom = ["All specimens"] if len(specimens) == len(tests) > 1 else specimens
            said.append(_about(whom, prose(CODES[code].meaning, system)))
    return said


def exclusions(tests: Rows) -> list[Sentence]:
    return [
        _about([test["specimen"]], [Piece("text", test["exclude"])])
        for test in tests
        if test["exclude"]
    ]


def decided(tests: Rows, decisions: Rows, system: str) -> list[Sentence]:
    names, said = {None, *(test["specimen"] for test in tests)}, []
    for row in (row for row in decisions if row["specimen"] in names):
        words = decision_words(row, system)
        by = ", ".join(filter(None, [row["by"], when(row["at"])]))
        reason = row["reason"] if row["what"] != "exclude" else ""
        tail = "." * (not words[-1].text.endswith(".")) + f" Reason: {reason}" * bool(reason)
        tail += f" ({by})" * bool(by) + " Not applied: its file has changed since." * row["stale"]
        said.append(_about([row["specimen"] or "The series"], [*words, Piece("text", tail)]))
    return said


def _about(specimens: list[str], words: Sentence) -> Sentence:
    return [Piece("bold", f"{listed(specimens, _MOST_NAMES)}: ")] * bool(specimens) + words


def _for_a_client(message: str, system: str) -> Sentence:
    return prose(without_yaml(message), system)


def _is_decided(override: Row, decisions: Rows) -> bool:
    own = {
        d["what"]
        for d in decisions
        if d["specimen"] in (None, override["specimen"]) and not d["stale"]
    }
    return set(re.findall(r"\(`(\w+):", override["message"])) <= own
