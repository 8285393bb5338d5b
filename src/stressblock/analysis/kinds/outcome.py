"""What is known of one specimen, as it passes from its own reduction to its series'."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding
from stressblock.laws.fitting import Fit
from stressblock.laws.law import Concrete
from stressblock.specimens.cylinder import Sizes
from stressblock.specimens.section import Constants
from stressblock.study.row import Row

COMPRESSION_KINDS = ("cylinder", "cube", "prism")


@dataclass
class Outcome:
    """`values` are columns of its kind's table. `peak` is set where laws can be fitted.

    `age_days` is the age that it counts as among its mix.
    """

    row: Row
    file: str | None = None
    fingerprint: str | None = None
    values: dict[str, Any] = field(default_factory=dict)
    curve: Curve | None = None
    peak: Concrete | None = None
    best_fit: Fit | None = None
    headline: Constants | None = None
    paper: Constants | None = None
    budget: dict[str, dict[str, float]] = field(default_factory=dict)
    age_days: float | None = None

    @property
    def kind(self) -> str | None:
        return self.row.values.get("kind")

    @property
    def mix(self) -> str | None:
        return self.row.values.get("mix")

    @property
    def concrete(self) -> str:
        return self.row.values.get("concrete", "normal")

    @property
    def sizes(self) -> Sizes:
        given = self.row.values
        return Sizes(**{f.name: given[f.name] for f in fields(Sizes) if f.name in given})

    @property
    def counts(self) -> bool:
        """Whether it takes part in results."""
        return self.status in ("ok", "warning")

    @property
    def status(self) -> str:
        if "exclude" in self.row.values:
            return "excluded"
        if self.row.rejected:
            return "rejected"
        return "warning" if any(note.severity == "warning" for note in self.row.findings) else "ok"

    def add(self, notes: list[Finding]) -> None:
        """Findings about its record, or about its row if it has none."""
        for note in notes:
            if note.file or (self.file and note.code not in ("value_missing", "file_missing")):
                self.row.findings.append(note.in_file(self.file))
            else:
                self.row.findings.append(replace(note, file=self.row.sheet, line=self.row.line))


def finding_row(
    note: Finding, series: str | None = None, specimen: str | None = None
) -> dict[str, Any]:
    note = note.for_specimen(specimen) if specimen else note
    row = {name: value for name, value in vars(note).items() if name != "override"}
    return {"series": series, "specimen": specimen, "cure": note.cure} | row
