"""What a reader returns."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from stressblock.core.findings import Finding
from stressblock.core.numerics import Array

# The roles of which a test needs one.
LOADS = ("load", "stress", "p1")


@dataclass(eq=False)
class Channel:
    """One column, in the file's own unit. `column` counts from 1; `role` is None if in doubt.

    `extremes` are the greatest or least values that the file states beside its readings. `clock`
    marks a time of day, in seconds from the first midnight.
    """

    name: str
    unit: str
    values: Array
    column: int
    heading: str = ""
    role: str | None = None
    extremes: tuple[float, ...] = ()
    clock: bool = False


@dataclass(eq=False)
class Record:
    """One specimen's readings. `lines` gives each reading's line in the file."""

    channels: list[Channel]
    lines: NDArray[np.int64]
    name: str = ""
    sheet: str = ""
    header: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return int(self.lines.size)
