"""Whether the load at the start of a record is the cell's offset, or a real preload."""

import numpy as np

from stressblock.core.findings import Finding, cleaning_override, finding
from stressblock.core.numerics import Array, runs
from stressblock.timeline.ending import Ending
from stressblock.timeline.load import Load
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import BEYOND_NOISE, SEATING_LOAD, STRENGTH_TOLERANCE, SWING
from stressblock.timeline.witnesses import Witness

# Readings at rest that make a wait, and after a failure a settled machine.
_SETTLED = 3
# Share of a level. A cell that comes back to within it reads the same.
_SAME_READING = 0.1
# Share of the platen's travel in a wait. A larger step is a jog; over the last, contact begins.
_JOG, _CONTACT = 0.6, 0.8


def first_rest(load: Load, strokes: Strokes) -> int:
    """How many readings the record starts with before the load first moves."""
    values = load.values[: strokes.rises[0].start + 1]
    # On a sparse record, a whole preload is slow enough to pass for rest.
    band = 2 * BEYOND_NOISE * load.sigma + STRENGTH_TOLERANCE / 2 * strokes.peak
    return int(np.argmax(np.r_[np.abs(values - values[0]) > band, True]))


def load_zero(
    load: Load,
    strokes: Strokes,
    ending: Ending,
    travel: Witness | None,
    set_point: Array | None,
    stated: float | None,
) -> tuple[float, list[Finding]]:
    """What to subtract from the load. It is nothing, unless the record shows an offset."""
    if stated is not None:
        return stated, [_subtracted(stated, load, strokes, "as set")] if stated else []
    count = first_rest(load, strokes)
    # The last of a noisy wait may already be on the ramp.
    rest = _before_a_preload(load.values[: max(count * 3 // 4, 1)], load.sigma)
    level, error = float(rest.mean()), BEYOND_NOISE * load.sigma / np.sqrt(rest.size)
    lowest = _lowest_rest(load, strokes)
    if lowest < 0 and abs(level - lowest) < error:
        # A few noisy readings show an offset less well than a later pause does.
        level, error = lowest, 0.0
    elif ending.failed and lowest < -2 * STRENGTH_TOLERANCE * strokes.peak < level:
        # A platen that hangs from the cell pulls on it, but by less than this.
        message = (
            f"The cell reads {lowest:.4g} {load.unit} at rest later on, but not at the start. If "
            f"that is its offset, the strength is {-lowest / strokes.peak:.1%} higher."
        )
        override = cleaning_override("load_zero_kn", float(f"{lowest:.4g}"))
        return 0.0, [finding("load_zero_doubtful", message, override=override)]
    if not error + 1e-9 * strokes.peak < abs(level) < SEATING_LOAD * strokes.peak:
        return 0.0, []
    if level < 0:
        return level, [_subtracted(level, load, strokes, "platens cannot pull")]
    if set_point is not None and abs(np.abs(set_point[: rest.size]).mean() - level) < level / 2:
        return 0.0, []
    free = _free_travel(travel, rest.size, strokes.peak) if travel else 0
    if free > 1 and all(abs(p.mean() - level) < level / 4 for p in np.array_split(rest[:free], 2)):
        return level, [_subtracted(level, load, strokes, "the platen moved without contact")]
    later = load.values[count:]
    if ending.failed and _returns_to(level, later[ending.last + 1 - count :], load.sigma):
        return level, [_subtracted(level, load, strokes, "the cell reads that after failure")]
    # A cell that reads less at any other time has at most that offset.
    doubt = min(level - error / BEYOND_NOISE, _floor(later, load.sigma) - 2 * load.sigma)
    if count < _SETTLED or not ending.failed or doubt < STRENGTH_TOLERANCE * strokes.peak:
        return 0.0, []
    message = (
        f"The record starts with {level:.4g} {load.unit} held. That was taken as a preload, "
        f"since nothing shows an offset of the cell. If there is one, the strength is "
        f"up to {doubt / strokes.peak:.1%} lower. Set `load_zero_kn` to 0 for a preload, "
        "or to the offset."
    )
    override = cleaning_override("load_zero_kn", 0)
    return 0.0, [finding("load_zero_doubtful", message, override=override)]


def _before_a_preload(rest: Array, sigma: float) -> Array:
    """A small preload hides in the noise of single readings, but not in that of their means."""
    while rest.size > _SETTLED:
        before = np.arange(1, rest.size)
        lower = -np.cumsum(rest - rest.mean())[:-1] / np.sqrt(before * (1 - before / rest.size))
        first = rest[: np.argmax(lower) + 1]
        if lower.max() <= BEYOND_NOISE * sigma or first.mean() >= 0 or first.size < _SETTLED:
            break
        rest = first
    return rest


def _lowest_rest(load: Load, strokes: Strokes) -> float:
    """The lowest level at which the load rests, if that is clearly below zero; else 0."""
    pauses = [load.values[first:stop] for first, stop in runs(strokes.resting)]
    pauses += [after[after.size // 2 :]] if (after := load.values[strokes.end + 1 :]).size else []
    clear = (p.mean() for p in pauses if p.mean() < -BEYOND_NOISE * load.sigma / np.sqrt(p.size))
    return float(min(clear, default=0.0))


def _returns_to(level: float, after: Array, sigma: float) -> bool:
    """Whether the cell ends at that level, steadily or by falling to it. Debris does neither."""
    end, margin = after[-max(_SETTLED, after.size // 2) :], BEYOND_NOISE / 2 * sigma
    if after.size < _SETTLED or _floor(after, sigma) < level - 2 * margin:
        return False
    if end.std() < 1.5 * sigma + _SAME_READING / 2 * level:
        return bool(abs(end.mean() - level) < margin / np.sqrt(end.size) + _SAME_READING * level)
    return bool((np.diff(after) < margin).all() and abs(end[-1] - level) < margin < level / 5)


def _floor(values: Array, sigma: float) -> float:
    """The lowest level: what the lowest reading is, less the noise that made it so."""
    return float(values[values <= values.min() + BEYOND_NOISE * sigma].mean())


def _free_travel(travel: Witness, count: int, peak: float) -> int:
    """For how many of the first readings the platen advances steadily, so without contact."""
    moved = travel.values[:count] - travel.values[0]
    if (
        count < _SETTLED
        or moved[-1] < 2 * SWING * peak
        or np.abs(np.diff(moved)).max() > _JOG * moved[-1]
    ):
        return 0
    return int(np.argmax(moved > _CONTACT * moved[-1]))


def _subtracted(zero: float, load: Load, strokes: Strokes, reason: str) -> Finding:
    share = abs(zero) / (strokes.peak - zero)
    message = (
        f"{zero:.4g} {load.unit} ({share:.2%} of the greatest load) was subtracted as the "
        f"cell's offset: {reason}."
    )
    return finding("load_zeroed", message)
