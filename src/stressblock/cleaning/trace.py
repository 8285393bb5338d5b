"""A record in outline, raw beside clean, so that it can be drawn without its file."""

from dataclasses import dataclass, field

import numpy as np

from stressblock.core.signal import Array, Indices, outline


@dataclass
class Trace:
    """Each line is two rows: x and y. `loads` and `gauges` are raw, by reading."""

    load_unit: str
    loads: dict[str, Array] = field(default_factory=dict)
    gauges: dict[str, Array] = field(default_factory=dict)
    used: Array | None = None
    raw_curve: Array | None = None


def by_reading(values: Array, rows: Indices | None = None) -> Array:
    """`values` against the reading's number. Gaps in `rows` stay gaps."""
    picks = outline(np.nan_to_num(values))
    if rows is None:
        return np.array([picks + 1.0, values[picks]])
    line = np.array([rows[picks] + 1.0, values[picks]])
    gaps = np.flatnonzero(np.diff(rows[picks]) > np.diff(picks)) + 1
    return np.insert(line, gaps, np.nan, axis=1)


def against(x: Array, y: Array) -> Array:
    picks = np.union1d(outline(np.nan_to_num(x), 150), outline(np.nan_to_num(y), 150))
    return np.array([x[picks], y[picks]])
