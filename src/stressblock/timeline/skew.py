"""Gauges that are logged a reading before or after the load."""

from dataclasses import replace

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.timeline.channels import Channels
from stressblock.timeline.load import Load
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import BEYOND_NOISE, SUDDEN

# Corners of the load that must agree. One or two may be a knock on the gauge.
_LEAST_CORNERS = 3


def in_step(
    channels: Channels, roles: tuple[str, ...], load: Load, strokes: Strokes
) -> tuple[Channels, list[Finding]]:
    """Gauges moved by a reading, if they turn that much after or before the load does.

    Only corners tell: on a ramp, a lag cannot be told from the concrete's own hysteresis.
    """
    bends = np.diff(load.values[: strokes.top + 1], 2)
    sharp = np.abs(bends) > max(strokes.main.step / 3, BEYOND_NOISE * 2.5 * load.sigma)
    corners = np.flatnonzero(sharp[2:-3]) + 2
    gauges = list(channels.roles.get(roles[0], {}).values()) if roles else []
    if corners.size < _LEAST_CORNERS or not gauges:
        return channels, []
    votes = np.zeros(3)
    for gauge in gauges:
        near = corners[:, None] + np.arange(-1, 2)
        own = np.nan_to_num(gauge[near + 2] - 2 * gauge[near + 1] + gauge[near])
        size = np.abs(own).sum(axis=1)
        give = np.median(np.nan_to_num(np.abs(np.diff(gauge[strokes.main.start : strokes.top]))))
        # Each corner has one vote, unless a hand on the gauge bends it more than the load could.
        by_load = size < SUDDEN * give * np.abs(bends[corners]) / strokes.main.step
        shares = own * (np.sign(bends[corners]) * by_load / (size + 1e-300))[:, None]
        votes += np.abs(shares.mean(axis=0)) / len(gauges)
    lag = int(np.argmax(votes)) - 1
    if not lag or votes[lag + 1] < max(1 / 3, 2 * votes[1]):
        return channels, []
    rows = np.clip(np.arange(load.values.size) + lag, 0, load.values.size - 1)
    moved = {
        role: {name: values[rows] for name, values in channels.roles[role].items()}
        for role in roles
        if role in channels.roles
    }
    when = "after" if lag > 0 else "before"
    message = f"The gauges turn one reading {when} the load does, and were moved into step."
    return replace(channels, roles=channels.roles | moved), [finding("channels_skewed", message)]
