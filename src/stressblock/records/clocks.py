"""Times of day as seconds, and channels put on another's times."""

import re
from dataclasses import replace

import numpy as np

from stressblock.core.numerics import Array, noise, running_median
from stressblock.core.text import fold
from stressblock.records.record import Channel

DAY_S = 86_400
# A spreadsheet counts days from 1900; these are the years 1982 and 2091.
_SERIAL_DAYS = (30_000, 70_000)
# Times its neighbours' steps, and its noise. So large a step is a jump, and not a steep curve.
_JUMP = 8


def clock_channel(name: str, seconds: Array, column: int, heading: str) -> Channel:
    """Clocks start again at midnight, and some at one in the afternoon too."""
    known = np.isfinite(seconds)
    restarts = np.zeros(seconds.size)
    restarts[np.flatnonzero(known)[1:]] = -np.round(np.diff(seconds[known]) / (DAY_S / 2))
    values = seconds + DAY_S / 2 * np.cumsum(restarts)
    return Channel(name or "clock", "s", values, column, heading, "time", clock=True)


def serial_channel(channel: Channel) -> Channel | None:
    """A spreadsheet's dates or times of day, once their format is lost."""
    dated = re.search(r"date|datum|fecha|stamp|clock|uhrzeit|hh:mm|日時", fold(channel.heading))
    if channel.unit not in ("", "d") or not (channel.role == "time" or dated):
        return None
    days = channel.values[np.isfinite(channel.values)]
    if days.size < 3 or not 0 < np.ptp(days) < 1:
        return None
    # No test is over within a second.
    if not (
        _SERIAL_DAYS[0] < days[0] < _SERIAL_DAYS[1] or (0 <= days[0] < 1 and np.ptp(days) < 0.2)
    ):
        return None
    seconds = (channel.values - np.floor(days[0])) * DAY_S
    return replace(channel, unit="s", values=seconds, role="time", clock=bool(days[0]))


def resampled(wanted: Array, seconds: Array, values: Array) -> Array:
    """NaN outside the channel's own times. A jump is not spread over the readings before it."""
    known = np.isfinite(seconds) & (seconds >= np.fmax.accumulate(seconds))
    seconds, values = seconds[known], values[known]
    if seconds.size < 2:
        return np.full(wanted.size, np.nan)
    slack = 1e-6 * (seconds[-1] - seconds[0]) / seconds.size
    if seconds.size == wanted.size and np.allclose(seconds, wanted, rtol=0, atol=slack):
        return values
    between = np.interp(wanted, seconds, values)
    steps = np.abs(np.nan_to_num(np.diff(values)))
    usual = np.r_[steps[0], running_median(steps)[:-1]]
    jumps = (
        steps > _JUMP * (np.maximum(usual, np.r_[steps[0], steps[:-1]]) + noise(values))
    ) | np.isnan(values[1:])
    before = np.clip(np.searchsorted(seconds, wanted + slack, "right") - 1, 0, values.size - 1)
    between = np.where(np.r_[jumps, False][before], values[before], between)
    between[~((wanted >= seconds[0] - slack) & (wanted <= seconds[-1] + slack))] = np.nan
    return between
