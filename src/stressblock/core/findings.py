"""Findings: what was noticed or changed, and the error that carries one."""

import contextlib
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from stressblock.core.finding_codes import CODES, Severity
from stressblock.core.text import quoted


@dataclass(frozen=True)
class Finding:
    """One thing noticed or changed.

    Attributes
    ----------
    severity : {"info", "warning", "error"}
        A warning makes a specimen doubtful, and an error rejects it.
    code : str
        The kind of finding; docs/findings.md lists them.
    message : str
        What was noticed or changed, and by how much. `cure` says what to do about it.
    file, line
        Where, if that is known. Lines count from 1.
    override : str
        YAML, in the keys of series.yaml, that settles or reverses it.
    """

    severity: Severity
    code: str
    message: str
    file: str | None = None
    line: int | None = None
    override: str = ""

    @property
    def cure(self) -> str:
        code = CODES[self.code]
        if not self.override:
            return code.cure
        return f"{code.condition}, add this to series.yaml:\n{self.override}"

    def for_specimen(self, name: str) -> "Finding":
        """The same finding, with its YAML made to concern that one specimen of a series."""
        if not self.override:
            return self
        nested = f"specimens:\n  {quoted(name)}:\n{textwrap.indent(self.override, '    ')}"
        return replace(self, message=self.message.replace(self.override, nested), override=nested)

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
    override: str | None = None,
) -> Finding:
    """A finding with its code's usual severity and override, unless others are given."""
    usual, line = CODES[code], None if line is None else int(line)
    override = usual.override if override is None else override
    return Finding(severity or usual.severity, code, message, file, line, override)


def cleaning_override(key: str, value: object) -> str:
    """One key under `cleaning`, as YAML."""
    return f"cleaning: {{{key}: {quoted(value)}}}"


def one_of_each(notes: Sequence[Finding]) -> list[Finding]:
    """Findings of one code and severity as one, so that a cause is told once.

    Overrides that list names, such as gauges, are joined.
    """
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for note in notes:
        kinds.setdefault((note.code, note.severity), []).append(note)
    joined = []
    for first, *others in kinds.values():
        override, start = first.override, first.override.partition("[")[0] + "["
        for other in others:
            if other.override.startswith(start) and other.override != first.override:
                override = f"{override[:-2]}, {other.override.removeprefix(start)}"
        message = " ".join(note.message for note in (first, *others))
        joined.append(replace(first, message=message, override=override))
    return joined


class InputError(ValueError):
    """Input that cannot be used. A ValueError.

    Attributes
    ----------
    finding : Finding
        The place, the cause and the cure.
    earlier : tuple of Finding
        What had been noticed up to there, which may explain it.
    """

    earlier: tuple[Finding, ...] = ()

    def __init__(
        self,
        code: str,
        message: str,
        *,
        file: str | None = None,
        line: int | None = None,
        override: str | None = None,
    ) -> None:
        super().__init__(code, message)
        self.finding = finding(
            code, message, file=file, line=line, severity="error", override=override
        )

    def __str__(self) -> str:
        return str(self.finding)


@contextlib.contextmanager
def gathering(*first: Finding) -> Iterator[list[Finding]]:
    """A stage's own list of findings. If the stage fails, its error carries them."""
    notes = list(first)
    try:
        yield notes
    except InputError as error:
        error.earlier = (*notes, *error.earlier)
        raise
