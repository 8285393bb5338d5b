"""Machines export `strain` columns that are only their own travel over a length."""

from dataclasses import replace

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, slope
from stressblock.core.text import quoted
from stressblock.timeline.channels import Channels
from stressblock.timeline.strokes import Strokes

# Share of its range. Two sensors never agree this closely; a copy does, but for its rounding.
_SAME_SENSOR = 2e-5


def without_rescaled_travel(channels: Channels, strokes: Strokes) -> tuple[Channels, list[Finding]]:
    platen, gauges = channels.first("platen"), channels.roles.get("axial", {})
    if platen is None or "axial" in channels.named:
        return channels, []
    start, stop = strokes.main.start, strokes.top + 1
    rows = slice(start, stop, 1 + (stop - start) // 500)
    copies = [name for name, values in gauges.items() if _is_copy(platen[rows], values[rows])]
    notes = [
        finding(
            "gauge_is_platen",
            f"'{name}' is proportional to the platen's travel, so it is no gauge.",
            override=f"channels: {{axial: {quoted(list(gauges))}}}",
        )
        for name in copies
    ]
    real = {name: values for name, values in gauges.items() if name not in copies}
    return (
        replace(channels, roles=channels.roles | {"axial": real}) if copies else channels
    ), notes


def _is_copy(x: Array, y: Array) -> bool:
    if not (np.isfinite(x + y).all() and np.ptp(x) > 0 and np.ptp(y) > 0):
        return False
    misfit = np.std(y - slope(x, y) * x) / np.ptp(y)
    return bool(misfit < max(_SAME_SENSOR, (_last_digit(x) + _last_digit(y)) / 2.5))


def _last_digit(values: Array) -> float:
    """Its size as a share of the range, if the channel is rounded, but not coarsely."""
    scaled = values * 10.0 ** np.arange(2, 9)[:, None]
    whole = np.flatnonzero((np.abs(scaled - np.round(scaled)) < 1e-3).all(axis=1))
    return min(10.0 ** -(2 + whole[0]) / np.ptp(values), 100 * _SAME_SENSOR) if whole.size else 0.0
