"""Errors and warnings for a list, with a cause that several specimens share told once."""

from dataclasses import dataclass

from stressblock.core.finding_codes import CODES
from stressblock.report.presentation import Row, Rows, problems
from stressblock.report.words import without_yaml


@dataclass(frozen=True)
class Concern:
    """`finding` is the first of those that say the same, and `specimens` are all of theirs."""

    finding: Row
    specimens: list[str]

    @property
    def message(self) -> str:
        """Lines to paste are for one specimen."""
        message: str = self.finding["message"]
        return without_yaml(message) if len(self.specimens) > 1 else message

    @property
    def cure(self) -> str:
        cure: str = self.finding["cure"]
        if len(self.specimens) > 1:
            return CODES[self.finding["code"]].cure
        return "" if "\n" in self.finding["message"] else cure


def concerns(findings: Rows) -> list[Concern]:
    found: dict[tuple[str | None, ...], Concern] = {}
    for row in problems(findings):
        key = row["series"], row["severity"], row["code"], row["message"].partition("\n")[0]
        concern = found.setdefault(key, Concern(row, []))
        if row["specimen"] and row["specimen"] not in concern.specimens[-1:]:
            concern.specimens.append(row["specimen"])
    return list(found.values())
