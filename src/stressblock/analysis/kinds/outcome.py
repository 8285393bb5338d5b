"""What is known of one specimen, as it passes from its own reduction to its series'."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, Literal, Self, TypeVar

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding
from stressblock.laws.fitting import Fit
from stressblock.laws.law import Concrete
from stressblock.study.decisions import Decision
from stressblock.study.row import Row

Status = Literal["ok", "warning", "rejected", "excluded"]
NO_COLUMN = {"column": False}


@dataclass(frozen=True)
class Values:
    """A family's results. Each field is a column of its table, unless it is marked NO_COLUMN."""

    def columns(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.metadata != NO_COLUMN}


V = TypeVar("V", bound=Values)


@dataclass(frozen=True)
class Outcome(Generic[V]):
    """`values` is None if it was rejected without any. `peak` is set where laws can be fitted.

    `age_days` is the age that it counts as among its mix.
    """

    row: Row
    findings: tuple[Finding, ...] = ()
    decisions: tuple[Decision, ...] = ()
    file: str | None = None
    fingerprint: str | None = None
    values: V | None = None
    curve: Curve | None = None
    peak: Concrete | None = None
    best_fit: Fit | None = None
    age_days: float | None = None

    @property
    def kind(self) -> str | None:
        return self.row.values.get("kind")

    @property
    def mix(self) -> str | None:
        return self.row.values.get("mix")

    @property
    def concrete(self) -> str:
        return str(self.row.values.get("concrete", "normal"))

    def number(self, column: str) -> float | None:
        """For code that goes over the columns of several families."""
        return getattr(self.values, column, None)

    @property
    def exclude(self) -> str | None:
        """The reason to keep it out of every statistic, from the sheet or a decision."""
        decided = (one.reason for one in self.decisions if one.what == "exclude")
        return self.row.values.get("exclude") or next(decided, None)

    @property
    def usable(self) -> bool:
        """Whether it has results, even if it is excluded."""
        return not any(note.severity == "error" for note in self.findings)

    @property
    def counts(self) -> bool:
        """Whether it takes part in results."""
        return self.usable and not self.exclude

    def is_accepted(self, note: Finding) -> bool:
        return any(decision.accepts(note) for decision in self.decisions)

    @property
    def status(self) -> Status:
        if not self.counts:
            return "excluded" if self.exclude else "rejected"
        doubts = (n for n in self.findings if n.severity == "warning" and not self.is_accepted(n))
        return "warning" if any(doubts) else "ok"

    def noting(self, notes: Iterable[Finding]) -> Self:
        """With findings about its record, or about its row if it has none."""
        placed = [
            note.in_file(self.file)
            if note.file or (self.file and note.code not in ("value_missing", "file_missing"))
            else replace(note, file=self.row.sheet, line=self.row.line)
            for note in notes
        ]
        return replace(self, findings=(*self.findings, *placed)) if placed else self


AnyOutcome = Outcome[Any]
