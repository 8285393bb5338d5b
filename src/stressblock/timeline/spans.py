"""The labels of a timeline, and runs of them as spans of a file's lines."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Labels = NDArray[np.int8]
Lines = NDArray[np.int64]


class Phase(IntEnum):
    """What the load did between the reading before and this one."""

    IDLE = 0
    SEATING = 1
    LOADING = 2
    HOLD = 3
    UNLOADING = 4
    SOFTENING = 5
    COLLAPSE = 6
    AFTERWARDS = 7


class State(IntEnum):
    """What a gauge did. Off is by the operator's will, and lost is against it."""

    FOLLOWING = 0
    HANDLED = 1
    OFF = 2
    LOST = 3


@dataclass(frozen=True)
class Span:
    """Lines of a file, both ends included. `label` is a phase, a state or a result's name."""

    channel: str
    label: str
    first_line: int
    last_line: int


def label_spans(channel: str, labels: Labels, kind: type[IntEnum], lines: Lines) -> list[Span]:
    """Each run of one label, in the file's order."""
    firsts = np.flatnonzero(np.diff(labels, prepend=-1))
    lasts = np.r_[firsts[1:], labels.size] - 1
    return [
        Span(channel, kind(labels[first]).name.lower(), int(lines[first]), int(lines[last]))
        for first, last in zip(firsts, lasts, strict=True)
    ]
