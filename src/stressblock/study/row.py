"""A row of a sheet."""

from dataclasses import dataclass, field
from typing import Any

from stressblock.core.finding_codes import Severity
from stressblock.core.findings import Finding, finding


@dataclass
class Row:
    """`values` is by column name; `extras` holds the columns that the product does not know."""

    name: str
    sheet: str
    line: int
    values: dict[str, Any] = field(default_factory=dict)
    extras: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def note(self, code: str, message: str, severity: Severity | None = None) -> None:
        """For the sheet's reader, which builds the row."""
        self.findings.append(self.finding(code, message, severity))

    def finding(self, code: str, message: str, severity: Severity | None = None) -> Finding:
        """A finding at the row's place in its sheet."""
        return finding(code, message, file=self.sheet, line=self.line, severity=severity)

    @property
    def rejected(self) -> bool:
        return any(note.severity == "error" for note in self.findings)
