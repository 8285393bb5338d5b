"""The load channel as the cell felt it: compression positive, without spikes or taring."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, scatter
from stressblock.core.text import counted
from stressblock.timeline.channels import Channels
from stressblock.timeline.noise_bursts import calm_bursts
from stressblock.timeline.options import Cleaning
from stressblock.timeline.spikes import local_step, remove_spikes
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    REGAINED,
    SEATING_LOAD,
    STRENGTH_ERROR,
    SUDDEN,
    SWING,
)

# Share of the peak load. No load cell is noisier; on a few readings the curve's own bends
# would otherwise pass for noise.
_NOISIEST = 0.02


@dataclass(frozen=True, eq=False)
class Load:
    """`sigma` is the noise of one reading. `raw` is as logged, times `sign`."""

    name: str
    unit: str
    values: Array
    raw: Array
    sigma: float
    sign: float
    findings: tuple[Finding, ...] = ()


def read_load(channels: Channels, role: str, options: Cleaning) -> Load:
    ((name, raw),) = channels.roles[role].items()
    unit, notes = "MPa" if role == "stress" else "kN", []
    values, sigma = raw, _noise_under_load(raw)
    if options.smooth:
        values, bursts = calm_bursts(raw, sigma)
        notes += [_burst_finding(name, values, bursts, channels)] if bursts else []
    if options.despike:
        calmed = values
        values, spikes = remove_spikes(calmed, sigma)
        # Wreckage is all spikes, and is cut off later.
        size = np.abs(values)
        spikes = spikes[spikes <= np.flatnonzero(size >= REGAINED * size.max())[-1]]
        if spikes.size:
            largest = np.abs(calmed - values)[spikes].max()
            some = counted(spikes.size, "spike was", "spikes were")
            message = f"In '{name}', {some} replaced, of up to {largest:.4g} {unit}."
            notes.append(finding("spikes_removed", message, line=channels.lines[spikes[0]]))
    first_high = values[np.argmax(np.abs(values) > np.abs(values).max() / 2)]
    negative = first_high < 0 if options.sign == "auto" else options.sign == "negative"
    sign = -1.0 if negative else 1.0
    if negative:
        notes.append(finding("sign_flipped", f"'{name}' was multiplied by -1."))
    values = values * sign
    if options.repair_steps and (tare := _taring(values, sigma, channels)):
        row, lost = tare
        message = f"'{name}' was set to zero under {lost:.4g} {unit}, which was added back."
        notes.append(finding("load_rezeroed", message, line=channels.lines[row]))
        values = np.r_[values[:row], values[row:] + lost]
    return Load(name, unit, values, raw * sign, sigma, sign, tuple(notes))


def _burst_finding(
    name: str, values: Array, bursts: list[tuple[int, int, float]], channels: Channels
) -> Finding:
    count, top = sum(stop - first for first, stop, _ in bursts), int(np.argmax(np.abs(values)))
    message = f"In bursts of noise, the trend of '{name}' replaces {counted(count, 'reading')}."
    error = max((e for first, stop, e in bursts if first <= top < stop), default=0.0) / abs(
        values[top]
    )
    if error < STRENGTH_ERROR:
        return finding("load_noisy", message, line=channels.lines[bursts[0][0]])
    message += f" The greatest load lies in one, and is known only to {2 * error:.1%}."
    return finding("load_noisy", message, line=channels.lines[top], severity="warning")


def _noise_under_load(values: Array) -> float:
    size = np.abs(values)
    loaded = values[size > size.mean() / 2]
    return min(scatter(loaded if loaded.size > 10 else values), _NOISIEST * size.max())


def _taring(values: Array, sigma: float, channels: Channels) -> tuple[int, float] | None:
    """The row at which the load drops to zero and goes on rising, and the load that it lost."""
    steps, noise = np.diff(values), BEYOND_NOISE * sigma
    drops = np.flatnonzero(steps < -noise)
    drops = drops[(drops > 2) & (drops < values.size - 4)]
    drops = drops[values[drops] > SWING / 2 * values.max()]
    drops = drops[np.abs(values[drops + 1]) < -steps[drops] / 2]
    drops = drops[values[drops] >= np.maximum.accumulate(values)[drops] / 2]
    moving = [m for m in map(channels.first, ("axial", "compression", "platen")) if m is not None]
    for at, usual in zip(drops, local_step(values, drops), strict=True):
        if abs(values[at + 1]) > noise + 2 * usual or -steps[at] < SUDDEN / 2 * usual:
            continue
        after = values[at + 1 :]
        rise = after[: np.argmax(after) + 1]
        was_idle = values[at] - values[:at].min() < noise + SEATING_LOAD * values[at]
        goes_on = rise[-1] > SEATING_LOAD * values[at] + noise
        if was_idle or not goes_on or np.abs(np.diff(rise)).max() > rise[-1] / 4 + noise:
            continue
        # A specimen that is really unloaded springs back, and is not loaded again at once.
        stays = [abs(m[at + 1] - m[at]) < abs(m[at] - m[0]) / 4 for m in moving]
        resumes = rise.size > 3 and 2 * usual < rise[3] - rise[0] < 4 * usual
        if any(stays) if moving else resumes:
            return int(at + 1), float(np.median(steps[max(at - 8, 0) : at]) - steps[at])
    return None
