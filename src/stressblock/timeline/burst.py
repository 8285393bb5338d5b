"""Readings before a sudden loss in which the gauges have already burst."""

from dataclasses import replace

import numpy as np

from stressblock.core.numerics import noise, scatter
from stressblock.timeline.channels import Channels
from stressblock.timeline.load import Load
from stressblock.timeline.stretches import LAST_READINGS
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import BEYOND_NOISE, SEATING_LOAD

# Times its last steps. Under load control, a curve's very last step is up to 2.4 times those.
_FASTER = 3.0
# Share of its strain. Real cores jump by up to 6 % in their last sound reading.
_LEAST_BURST = 0.08
# A C-specimen's channel has burst if it steps by this many deviations, and this share of its range.
_BURST_NOISE, _LEAST_STEP = 8.0, 0.005
# A channel leads the loads by at most this many readings, or this share of a dense record.
_MOST_LEAD, _LONGEST_LEAD = 5, 0.004
_BURSTING = ("compression", "neutral", "mid", "deflection", "p1", "p2")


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


def before_any_burst(channels: Channels, strokes: Strokes) -> int:
    """The last row before any channel of a C-specimen flies off, or falls silent.

    Its constants come from slopes at the very end, which one burst reading would spoil.
    """
    end, start = strokes.end, strokes.rises[0].start
    lead = max(min(_MOST_LEAD, (end - start) // 40), int((end - start) * _LONGEST_LEAD), 1)
    first = end - lead
    if first - start <= LAST_READINGS:
        return end
    recent = slice(max(start, first - 200), first + 1)
    own = {role: channels.roles.get(role, {}).values() for role in _BURSTING}
    strained = max((np.ptp(np.nan_to_num(g[start:first])) for g in own["compression"]), default=0)
    sound = end
    for role, values in [(name, one) for name, each in own.items() for one in each]:
        if np.isnan(values[first - LAST_READINGS : first + 1]).any():
            continue
        size = (
            strained if role in ("neutral", "mid") else np.ptp(np.nan_to_num(values[start:first]))
        )
        least = max(_BURST_NOISE * np.sqrt(2) * scatter(values[recent]), _LEAST_STEP * size)
        steps = np.diff(values[first - LAST_READINGS : end + 1])
        before = np.lib.stride_tricks.sliding_window_view(np.abs(steps[:-1]), LAST_READINGS)
        steps, usual = np.abs(steps[LAST_READINGS:]), before.max(axis=1)
        if role in ("p1", "p2"):
            # An operator turns the minor load back faster than it rose.
            least = max(least, SEATING_LOAD * size)
        # A channel that falls silent well before the end is lost, and has not burst.
        silent = np.isnan(steps) & (np.isnan(steps).sum() <= max((end - start) // 200, 1))
        flies = silent | (steps > least + _FASTER * usual)
        sound = min(sound, first + int(np.argmax(flies))) if flies.any() else sound
    return sound
