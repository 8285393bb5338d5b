"""Load cycles and holds: the envelope, the cyclic modulus and creep."""

import numpy as np

from stressblock.cleaning.history import Cycle, History, loading_step, ramp_start
from stressblock.cleaning.load import Load
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, Indices


def envelope_rows(load: Load, history: History, last: int, motion: Array | None) -> Indices:
    """Rows from the start to `last`, without the loops of unloading and reloading."""
    values = load.values
    keep = np.zeros(values.size, bool)
    keep[history.start : last + 1] = True
    tops = [cycle.top for cycle in history.cycles[1:]]
    for cycle, next_top in zip(history.cycles, [*tops, None], strict=False):
        if cycle.top < history.start or cycle.valley > last:
            continue
        if next_top is None:
            next_top = cycle.valley + int(np.argmax(values[cycle.valley : last + 1]))
        turn = cycle.top
        if motion is not None:
            turn += int(np.argmax(np.nan_to_num(motion[cycle.top : cycle.valley], nan=-np.inf)))
        reloading = slice(cycle.valley, last + 1)
        # Past the peak a reloading never regains the load, and joins the envelope at its own top.
        back = (values[reloading] >= values[turn]) | (np.arange(cycle.valley, last + 1) >= next_top)
        if motion is not None:
            back &= motion[reloading] >= motion[turn]
        keep[turn + 1 : cycle.valley + int(np.argmax(back)) if back.any() else None] = False
    return np.flatnonzero(keep)


def cyclic_modulus_mpa(stress: Load, strain: Array, history: History, failed: bool) -> float | None:
    """EN 12390-13's secant over the last cycle's ramp, holds left out."""
    values = stress.values[: strain.size]
    cycles = history.cycles
    if failed:
        cycles = [
            c
            for c in cycles
            if c.valley < history.top and values[c.top] < 0.65 * values[history.top]
        ]
    elif cycles:
        start = cycles[-1].valley
        top = start + int(np.argmax(values[start:]))
        cycles = (
            [*cycles, Cycle(start, top, top)]
            if values[top] > 0.9 * values[cycles[-1].top]
            else cycles
        )
    if len(cycles) < 2:
        return None
    cycle = cycles[-1]
    step = loading_step(values[cycle.start : cycle.top + 1])
    low = ramp_start(values, cycle.start, cycle.top, stress.sigma, step)
    high = cycle.top - ramp_start(
        values[cycle.top] - values[cycle.top :: -1], 0, cycle.top - low, stress.sigma, step
    )
    count = max(1, (high - low) // (15 if stress.sigma > step / 2 else 40))
    lower, upper = slice(low, low + count), slice(high + 1 - count, high + 1)
    shortening = strain[upper].mean() - strain[lower].mean()
    if not shortening > 0:
        return None
    return float((values[upper].mean() - values[lower].mean()) / shortening)


def find_holds(values: Array, step: float, sigma: float) -> list[tuple[int, int]]:
    """First and last row of each pause of a rising load, between 10 and 92 % of its top."""
    reach = np.maximum.accumulate(values)
    band = max(0.005 * reach[-1], 3 * sigma)
    stops = np.searchsorted(reach, reach + band)
    length = stops - np.arange(values.size)
    pausing = (
        (length > max(6 * band / step, 5)) & (reach > 0.1 * reach[-1]) & (reach < 0.92 * reach[-1])
    )
    holds: list[tuple[int, int]] = []
    firsts = np.flatnonzero(pausing & ~np.r_[False, pausing[:-1]])
    for first in firsts:
        if not holds or first > holds[-1][1]:
            level = np.median(values[first : stops[first]])
            margin = 2 * sigma + step / 2
            near = np.flatnonzero(
                np.abs(values[first : 2 * stops[first] - first] - level) <= margin
            )
            if near.size > 3:
                holds.append((first + near[0], first + near[-1]))
    return holds


def account_for_holds(
    stress: Array,
    strain: Array,
    lines: Indices,
    holds: list[tuple[int, int]],
    remove: bool,
    notes: list[Finding],
) -> Array:
    """Report each hold's creep, and subtract it if asked to."""
    strain = strain.copy()
    for first, last in holds:
        creep = float(np.nan_to_num(strain[last] - strain[first]))
        if remove:
            strain[last + 1 :] -= creep
            strain[first : last + 1] = strain[first]
        message = (
            f"The load was held at {stress[first]:.1f} MPa for {last - first + 1} readings; "
            f"{creep * 1e6:.0f} microstrain of creep "
            f"{'was subtracted' if remove else 'stays in the curve'}."
        )
        notes.append(finding("hold", message, line=lines[first]))
    return strain
