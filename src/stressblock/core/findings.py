"""Findings: what was noticed or changed, and the error that carries one."""

from dataclasses import dataclass, replace

from stressblock.core.finding_codes import CODES, Severity


@dataclass(frozen=True)
class Finding:
    """One thing noticed or changed. `line` counts from 1 in `file`."""

    severity: Severity
    code: str
    message: str
    file: str | None = None
    line: int | None = None

    @property
    def cure(self) -> str:
        return CODES[self.code].cure

    def in_file(self, file: str | None) -> "Finding":
        """The same finding, placed in `file` unless it already names one."""
        return self if self.file else replace(self, file=file)

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        return f"{place}: {self.message}" if place else self.message


def finding(
    code: str,
    message: str,
    *,
    file: str | None = None,
    line: int | None = None,
    severity: Severity | None = None,
) -> Finding:
    """A finding with its code's usual severity, unless another is given."""
    usual = CODES[code].severity
    return Finding(severity or usual, code, message, file, None if line is None else int(line))


class InputError(ValueError):
    """Input that cannot be used. `finding` names the place, the cause and the cure."""

    def __init__(
        self, code: str, message: str, *, file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(code, message)
        self.finding = finding(code, message, file=file, line=line, severity="error")

    def __str__(self) -> str:
        return str(self.finding)
