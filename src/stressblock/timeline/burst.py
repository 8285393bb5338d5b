"""Readings before a sudden loss in which the gauges have already burst."""

from dataclasses import replace

import numpy as np

from stressblock.core.signal import noise
from stressblock.timeline.channels import Channels
from stressblock.timeline.limits import BEYOND_NOISE
from stressblock.timeline.load import Load
from stressblock.timeline.stretches import LAST_READINGS
from stressblock.timeline.strokes import Strokes

# Times its last steps. Under load control, a curve's very last step is up to 2.4 times those.
_FASTER = 3.0
# Share of its strain. Real cores jump by up to 6 % in their last sound reading.
_LEAST_BURST = 0.08


def before_the_burst(
    channels: Channels, roles: tuple[str, ...], load: Load, strokes: Strokes
) -> tuple[Channels, int]:
    """The last row before most gauges fly off. The load may lag them by a reading or two.

    If it still rises in that reading, the row stays, and the gauges keep their last sound value.
    """
    gauges = [values for role in roles[:1] for values in channels.roles.get(role, {}).values()]
    end, start = strokes.end, strokes.main.start
    rows = np.arange(max(end - LAST_READINGS, start + LAST_READINGS + 1), end)
    if not (gauges and rows.size):
        return channels, end
    flying = np.zeros(rows.size)
    for gauge in gauges:
        steps = np.abs(
            gauge[rows[:, None] + 1 - np.arange(4)] - gauge[rows[:, None] - np.arange(4)]
        )
        least = _LEAST_BURST * abs(gauge[rows[0]] - gauge[start + 1])
        least += BEYOND_NOISE * noise(gauge[max(start, end - 200) : rows[0]])
        flying += steps[:, 0] > np.maximum(_FASTER * steps[:, 1:].max(axis=1), least)
    bursts = rows[flying > len(gauges) / 2]
    gained = load.values[bursts + 1] - load.values[bursts]
    rising = (gained > (strokes.main.step + 4 * load.sigma) / 2) & (gained < 2 * strokes.main.step)
    if bursts.size and not rising[0]:
        return channels, int(bursts[0])
    if bursts.size and bursts[0] == end - 1:
        held = np.arange(load.values.size) - (np.arange(load.values.size) == end)
        sound = {name: values[held] for name, values in channels.roles[roles[0]].items()}
        return replace(channels, roles=channels.roles | {roles[0]: sound}), end
    return channels, end
