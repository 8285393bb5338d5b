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
    """One column of a record, as the file has it.

    Attributes
    ----------
    name, unit, heading : str
        The channel's name, the file's own unit or "", and the heading that both were read from.
    values : ndarray
        In that unit and with the file's sign; NaN where a reading is missing.
    column : int
        Its place in the file, from 1.
    role : str or None
        Such as "load" or "axial"; None if in doubt.
    extremes : tuple of float
        The greatest or least values that the file states beside its readings.
    clock : bool
        Whether it is a time of day, in seconds from the first midnight.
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
    """One specimen's readings, uncorrected.

    Attributes
    ----------
    channels : list of Channel
    lines : ndarray
        Each reading's line in the file, from 1. `rows` is their count.
    name, sheet : str
        What the file calls the specimen, and the workbook's tab; or "".
    header : dict
        What the file states above its table, as text.
    findings : list of Finding
        What the reader noticed or left out.
    """

    channels: list[Channel]
    lines: NDArray[np.int64]
    name: str = ""
    sheet: str = ""
    header: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return int(self.lines.size)
