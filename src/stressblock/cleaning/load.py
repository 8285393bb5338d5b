"""The load channel: sign, spikes, taring and zero."""

from dataclasses import dataclass

import numpy as np

from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.signals import Signals
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, local_step, noise, remove_spikes

# An idle reading above this share of the peak is a preload, unless the record shows otherwise.
_LARGEST_OFFSET = 0.03


@dataclass
class Load:
    """Compression positive. The first `idle` readings are at no load."""

    values: Array
    sigma: float
    sign: float
    idle: int
    raw: Array


def clean_load(
    values: Array, signals: Signals, options: Cleaning, unit: str, notes: list[Finding]
) -> Load:
    sigma = _noise_under_load(values)
    raw = values
    if options.despike:
        values, spikes = remove_spikes(values, sigma)
        # Wreckage is all spikes, and is cut off later.
        size = np.abs(values)
        spikes = spikes[spikes <= np.flatnonzero(size >= 0.5 * size.max())[-1]]
        if spikes.size:
            largest = np.abs(raw - values)[spikes].max()
            message = (
                f"{spikes.size} spikes in the load were replaced, of up to {largest:.4g} {unit}."
            )
            notes.append(finding("spikes_removed", message, line=signals.lines[spikes[0]]))
    first_high = values[np.argmax(np.abs(values) > 0.5 * np.abs(values).max())]
    negative = first_high < 0 if options.sign == "auto" else options.sign == "negative"
    sign = -1.0 if negative else 1.0
    if negative:
        notes.append(finding("sign_flipped", "The load was multiplied by -1."))
    values = values * sign
    if options.repair_steps:
        values = _undo_tare(values, sigma, signals, unit, notes)
    idle, zero = _idle_level(values, sigma, signals)
    # Platens cannot pull, so a first reading below zero is an offset even with no wait.
    first = float(values[: 1 + values.size // 1000].mean())
    if not (idle or zero) and -0.15 * values.max() < first < -max(4 * sigma, 1e-3 * values.max()):
        zero = first
    if options.load_zero_kn is not None and (unit == "kN" or options.load_zero_kn == 0):
        zero = options.load_zero_kn
    if zero:
        share = abs(zero) / (values.max() - zero)
        message = (
            f"{zero:.4g} {unit} ({share:.2%} of the greatest load) was subtracted as its zero."
        )
        doubtful = share > _LARGEST_OFFSET and options.load_zero_kn is None
        notes.append(finding("load_zeroed", message, severity="warning" if doubtful else None))
    return Load(values - zero, sigma, sign, idle, raw * sign)


def _noise_under_load(values: Array) -> float:
    size = np.abs(values)
    loaded = values[size > 0.3 * np.quantile(size, 0.98)]
    # On a few readings, the curve's own bends would pass for noise.
    return min(noise(loaded if loaded.size > 10 else values), 0.03 * size.max())


def _undo_tare(
    values: Array, sigma: float, signals: Signals, unit: str, notes: list[Finding]
) -> Array:
    """A drop to zero in one step, after which load and shortening go on as before."""
    steps = np.diff(values)
    drops = np.flatnonzero(steps < -max(10 * sigma, 0.01 * values.max()))
    drops = drops[(drops > 8) & (drops < values.size - 12)]
    drops = drops[values[drops] >= 0.9 * np.maximum.accumulate(values)[drops] - 6 * sigma]
    motions = [m for m in map(signals.first, ("axial", "compression", "platen")) if m is not None]
    for at, usual in zip(drops, local_step(values, drops), strict=True):
        if abs(values[at + 1]) > 5 * sigma + 2 * usual or -steps[at] < 8 * usual:
            continue
        after = values[at + 1 :]
        rise = after[: np.argmax(after) + 1]
        steady = rise.size > 10 and np.abs(np.diff(rise)).max() < 0.2 * rise[-1] + 8 * sigma
        jumps = [abs(m[at + 1] - m[at]) / (abs(m[at] - m[0]) or np.inf) for m in motions]
        # A specimen that is really unloaded springs back.
        if steady and rise[-1] > 0.1 * values[at] and jumps and min(jumps) < 0.1:
            if np.ptp(values[: at + 1]) < 8 * sigma + 0.05 * values[at]:
                continue  # an idle offset that the operator zeroed
            lost = float(values[at] - values[at + 1] + np.median(steps[at - 8 : at]))
            message = f"The load was set to zero under {lost:.4g} {unit}, which was added back."
            notes.append(finding("load_rezeroed", message, line=signals.lines[at + 1]))
            return np.r_[values[: at + 1], after + lost]
    return values


def _idle_level(values: Array, sigma: float, signals: Signals) -> tuple[int, float]:
    """How many readings come before the loading, and the load cell's offset in them."""
    peak = values.max()
    band = 4 * sigma + 2e-4 * peak
    level = float(np.median(values[:3]))
    high = int(np.argmax(values > level + 0.15 * peak))
    near = np.flatnonzero(np.abs(values[:high] - level) <= band)
    if near.size < 2:
        return 0, 0.0
    level = float(np.median(values[: near.size // 2 + 1]))
    near = np.flatnonzero(np.abs(values[:high] - level) <= band)
    if near.size < 2:
        return 0, 0.0
    # A ramp that starts at once also stays in the band for a while.
    clear = int(np.argmax(values[near[-1] :] > level + 5 * band))
    on_ramp = max(band / (0.15 * peak) * (high - near[-1]), min(clear / 5, near[-1] / 3))
    idle = int(near[-1] + 1 - 2 * on_ramp + 0.5)
    if idle < max(2, on_ramp):
        return 0, 0.0
    rest = values[:idle]
    # In heavy noise, only a trend far flatter than the ramp's tells rest from its foot.
    ramp = 0.3 * peak / max(int(np.argmax(values > level + 0.3 * peak)) - idle, 1)
    trend = np.polyfit(np.arange(idle), rest, 1)[0]
    if sigma > ramp and (trend > 0.3 * ramp or ramp < 3 * sigma * np.sqrt(12 / idle**3)):
        return 0, 0.0
    zero = float(rest[np.abs(rest - level) <= band].mean()) if near[0] < idle else level
    error = 3 * sigma / np.sqrt(idle) + 1e-9 * peak
    if abs(zero) <= error:
        return idle, 0.0
    # Loading that starts from zero later on shows that the operator tared the cell.
    if zero > band and (np.abs(values[idle:high]) < min(band, zero / 3)).sum() >= 3:
        return 0, 0.0
    end = values[-3:]
    settled = np.ptp(end) <= band
    if zero < 0 or (settled and abs(end.mean() - zero) <= min(band, zero / 2)):
        return (idle, zero) if abs(zero) < 0.15 * peak else (0, 0.0)
    platen = signals.first("platen")
    if platen is not None and _travels_freely(platen[: high + 1], idle):
        return (idle, zero) if zero < 0.15 * peak else (0, 0.0)
    # Otherwise it may as well be a seating load, which is left alone if it hardly matters.
    if abs(end[-1]) < zero / 3 and zero > band:
        return 0, 0.0
    return (0, 0.0) if zero > _LARGEST_OFFSET * peak else (idle, zero * (zero > 0.003 * peak))


def _travels_freely(platen: Array, idle: int) -> bool:
    """A platen that moves steadily while the load stays put is not in contact yet."""
    travel = abs(platen[idle - 1] - platen[0])
    steady = np.abs(np.diff(platen[:idle])).max() < 0.6 * travel
    return bool(steady and travel > 0.1 * np.ptp(platen))
