"""What the gauges and the platen say of the specimen while its load falls, and just before."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, apex, block_means, scatter, slope
from stressblock.timeline.channels import Channels
from stressblock.timeline.load import Load
from stressblock.timeline.strokes import Stroke, Strokes
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    SEATING_LOAD,
    STRENGTH_TOLERANCE,
    SWING,
)

# Readings are averaged into this many before a trend is read from them.
_BLOCKS = 60
# Share of its greatest stiffness, above which a curve's bend is only noise or creep. Real load
# cycles keep 0.84 by their gauges and 0.95 by the platen, where the frame dilutes any softening.
_SOFTENED_GAUGE, _SOFTENED_PLATEN = 0.75, 0.88


@dataclass(frozen=True, eq=False)
class Witness:
    """Shortening over the whole record, in units of the load that gives it elastically.

    It is NaN where a gauge is not on the specimen. `scale` turns it back into its own unit.
    """

    values: Array
    sigma: float
    scale: float
    is_gauge: bool


@dataclass(frozen=True)
class Summit:
    """How a rise ends. `stiffness` is over its last tenth, as a share of its greatest.

    `reserve` is the share of load that the bend of the curve leaves to gain; inf if straight.
    """

    stiffness: float
    reserve: float


@dataclass(frozen=True)
class Shortening:
    """Up to the row `furthest`, the load `lost` and the `advance`, both in units of load."""

    furthest: int
    lost: float
    advance: float


def travel_witness(channels: Channels, role: str, strokes: Strokes, load: Load) -> Witness | None:
    """The platen; or, with neither platen nor gauges, any other lengths that follow the load."""
    lengths = channels.roles.get(role)
    if not lengths and not {"axial", "compression"} & channels.roles.keys():
        lengths = channels.roles.get("other")
    rows, found = slice(strokes.main.start, strokes.top + 1), []
    loads = block_means(load.values[rows], _BLOCKS)
    # Above the bedding and below the cracking, by thirds of the rise.
    third = np.searchsorted(np.maximum.accumulate(loads), np.linspace(loads[0], loads[-1], 4))
    middle = slice(max(third[1] - 1, 0), third[2] + 1)
    for values in (lengths or {}).values():
        known = np.flatnonzero(np.isfinite(values))
        if 3 < known.size < values.size:
            values = np.interp(np.arange(values.size), known, values[known])
        moved = block_means(values[rows], _BLOCKS)
        response = slope(loads[middle], moved[middle])
        gained = np.diff(moved[third]) / (response or np.nan) / (np.diff(loads[third]) + 1e-300)
        sigma = scatter(values[rows]) / abs(response or np.nan)
        # One that is dead, or was taken off on the way, is no witness.
        if gained[-1] > 1 / 4 and sigma < SEATING_LOAD * strokes.peak:
            found.append((values / response, abs(response), sigma))
    if not found:
        return None
    mean = found[0][0] if len(found) == 1 else np.mean([one[0] for one in found], axis=0)
    return Witness(mean, found[0][2], found[0][1], False)


def shortening_in(fall: Stroke, load: Load, witness: Witness, least: float) -> Shortening | None:
    """Where in a fall the load is lost while the specimen shortens, by more than `least`."""
    rows = np.arange(fall.first, fall.last + 1)
    rows = rows[np.isfinite(witness.values[rows])]
    if rows.size < 2:
        return None
    moved, loads = (block_means(v[rows], _BLOCKS) for v in (witness.values, load.values))
    averaged = np.sqrt(rows.size / moved.size)
    # After a snap-back the specimen shortens again, though never as far as at its peak.
    last = int(np.argmax(moved - np.minimum.accumulate(moved)))
    first = int(np.argmin(moved[: last + 1]))
    lost = loads[first : last + 1].max() - loads[last]
    if lost <= max(BEYOND_NOISE * load.sigma / averaged, STRENGTH_TOLERANCE * loads[0]):
        return None
    # Creep in a hold before an unloading must not count, so the fall's first quarter does not.
    falling = np.flatnonzero(loads[: last + 1] >= loads[last] + lost * 3 / 4)[-1]
    if moved[last] - moved[falling] <= least + BEYOND_NOISE / 2 * witness.sigma / averaged:
        return None
    block = rows.size / moved.size
    near = rows[int(max(last - 1, 0) * block) : int((last + 2) * block)]
    furthest = witness.values[near] >= witness.values[near].max() - 2 * witness.sigma
    row = int(near[furthest][-1] if near[-1] == rows[-1] else near[furthest].mean())
    return Shortening(row, float(lost), float(moved[last] - moved[first]))


def summit(load: Load, rise: Stroke, witness: Witness) -> Summit | None:
    """From the rise up to where it first comes near its top: creep in a hold is no softening."""
    top = load.values[rise.last]
    rows = np.arange(rise.start, rise.last + 1)
    rows = rows[np.isfinite(witness.values[rows])]
    # Averaged until the noise is a fifth of what a strength may be off by.
    quiet = max(load.sigma, witness.sigma / 2) / (STRENGTH_TOLERANCE / 5 * top)
    count = int(np.clip(rows.size / max(quiet**2, 1e-9), _BLOCKS, 10 * _BLOCKS))
    share, moved = (block_means(v[rows], count) / top for v in (load.values, witness.values))
    if share.size < 4:
        return None
    # One sparse reading may span both the end of a rise and the creep after it.
    sparse = rise.step > SWING / 3 * top
    nearly = share.max() - (rise.step / top if sparse else STRENGTH_TOLERANCE / 5)
    stop = int(np.argmax(share >= nearly)) + 1
    share, moved = share[:stop], moved[:stop]
    reach = np.maximum.accumulate(share)
    levels = np.linspace(reach[0], reach[-1], 11)
    give = np.diff(np.interp(levels, reach, moved))
    if stop < 4 or give[-1] <= 0:
        return None
    stiffest = np.sort((give[1:-3] + give[2:-2] + give[3:-1]) / 3)[1]
    stiffness = float(min(stiffest / give[-1], 1.0))
    if stiffness > (_SOFTENED_GAUGE if witness.is_gauge else _SOFTENED_PLATEN):
        return Summit(stiffness, np.inf)
    # Three points far enough apart for the noise; the parabola through them has the reserve.
    window = np.clip(SWING * quiet * np.sqrt(share.size / rows.size), SWING / 2, SWING)
    near = min(int(np.argmin(np.abs(reach - reach[-1] + window))), stop - 2)
    far = min(int(np.argmin(np.abs(reach - reach[-1] + 3 * window))), near - 2)
    vertex = apex(moved[[far, near, -1]], share[[far, near, -1]]) if far >= 0 else None
    if vertex is None:
        return Summit(stiffness, np.inf)
    return Summit(stiffness, vertex[1] - share[-1] if vertex[0] > moved[-1] else 0.0)
