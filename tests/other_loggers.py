"""A record as another logger would have written the same test."""

from dataclasses import replace

import numpy as np

from benchmarks.operators import TOLERANCES
from stressblock.core.units import parse_unit


def _is_load(channel):
    return channel.role in ("load", "stress")


def _is_gauge(channel):
    unit = parse_unit(channel.unit)
    return channel.role != "platen" and unit and unit.dimension in ("length", "strain")


def _per_microstrain(channel):
    """In the channel's own unit; a length is over 100 mm."""
    unit = parse_unit(channel.unit)
    return (1e-4 if unit.dimension == "length" else 1e-6) / unit.factor


def _changed(record, change):
    channels = [replace(c, values=change(c)) for c in record.channels]
    return replace(record, channels=channels, lines=np.arange(channels[0].values.size) + 2)


def _peak(channel):
    return np.nanmax(np.abs(channel.values))


def thinned(record, rng):
    every = rng.choice([2, 3, 5, 10])
    rows = slice(rng.integers(every), None, every)
    return _changed(record, lambda c: c.values[rows])


def rounded(record, rng):
    share, microstrain = rng.uniform(5e-4, 3e-3), rng.choice([2, 5, 10, 20])

    def change(c):
        step = share * _peak(c) if _is_load(c) else 0
        step = microstrain * _per_microstrain(c) if _is_gauge(c) else step
        return np.round(c.values / step) * step if step else c.values

    return _changed(record, change)


def noisier(record, rng):
    share, microstrain = rng.uniform(2e-4, 2e-3), rng.uniform(1, 5)

    def change(c):
        sigma = share * _peak(c) if _is_load(c) else 0
        sigma = microstrain * _per_microstrain(c) if _is_gauge(c) else sigma
        return c.values + rng.normal(0, sigma, c.values.size)

    return _changed(record, change)


def idler(record, rng):
    """The logger runs for longer before the test."""
    count = int(record.rows * rng.uniform(0.1, 3))

    def change(c):
        first = np.full(count, c.values[0])
        if c.role == "time":
            first -= np.arange(count, 0, -1) * np.median(np.diff(c.values))
        return np.r_[first, c.values]

    return _changed(record, change)


def cut(record, rng):
    return _changed(record, lambda c: c.values[:-1])


def skewed(record, rng):
    """The gauges are a reading behind the load, or a reading ahead."""
    rows = np.clip(np.arange(record.rows) + rng.choice([-1, 1]), 0, record.rows - 1)
    return _changed(record, lambda c: c.values[rows] if _is_gauge(c) else c.values)


CHANGES = (thinned, rounded, noisier, idler, cut, skewed)


def unwarned_changes(before, after):
    """Results that moved beyond their tolerance, or appeared, with no new warning."""
    warnings = [{n.code for n in r.findings if n.severity != "info"} for r in (before, after)]
    if warnings[1] - (warnings[0] & {"channel_doubtful", "loading_rate"}):
        return []
    pairs = {name: (getattr(before, name), getattr(after, name)) for name in TOLERANCES}
    return [
        f"{name} {new:.5g} for {old}"
        for name, (old, new) in pairs.items()
        if new and (abs(new / old - 1) > TOLERANCES[name] if old else name == "fc_mpa")
    ]
