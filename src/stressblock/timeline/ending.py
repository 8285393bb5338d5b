"""Whether a record shows a failure, and not only a machine that stopped or unloaded."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import block_means, resolution, scatter
from stressblock.timeline.load import Load
from stressblock.timeline.strokes import Stroke, Strokes
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    CRACKING_LOAD,
    REGAINED,
    SEATING_LOAD,
    STRENGTH_TOLERANCE,
    SUDDEN,
    SWING,
)
from stressblock.timeline.witnesses import Summit, Witness, shortening_in, summit

# Share of its greatest stiffness. A specimen that keeps more is still linear.
_LINEAR = 0.9
# One that keeps less than the first is near its top, even with the frame's give in the platen's
# travel. Confined concrete keeps less than the second when its jacket bursts.
_NEAR_THE_TOP, _YIELDED = 0.5, 0.2
# Times its elastic strain for the load lost. A gauge creeps on by less while the load relaxes.
_BEYOND_CREEP = 1.5
# Times the readings that a steady loading would take. So many show that the load slows down.
_SLOWED = 1.4
# One whose curve leaves less than this share of its load to gain is at its peak. Real specimens
# that a machine unloaded at its own detection of a break leave up to 1.2 %.
_SPENT = 0.02
# Share of the time of loading. A specimen bursts in less; a machine's dump takes longer.
_BURST_TIME = 0.002
# Share of the peak load. The load on a specimen between locked platens relaxes by less.
_RELAXATION = 0.1
# A fall is averaged into this many points before its shape is judged.
_FALL_BLOCKS = 40
# Clipping shows only with so many equal readings at the top, and so many on the way to it.
_LEAST_CLIPPED, _LEAST_BELOW = 3, 4
# The band just below the top is at least so many steps of the load's rounding deep.
_BAND_STEPS = 4
# A load with less scatter than this share of its peak is exact, and may well stay on one value.
_NOISELESS = 1e-5
# A clipped top has so many times the readings of that band: for a rounded load, and any other.
_LONGER_IF_ROUNDED, _LONGER = 5, 2


@dataclass(frozen=True)
class Ending:
    """`last` is the last row of the specimen's own response; `crushed` if that ends suddenly.

    `softening` has the rows, first and last, over which the load fell as it shortened.
    `over` is the last row of the test. `reserve` is as in `Summit`.
    """

    failed: bool
    crushed: bool
    last: int
    over: int
    softening: tuple[tuple[int, int], ...]
    reserve: float
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class _Evidence:
    """`fall` is the share of the peak lost after it, `softened` that lost while shortening."""

    witnesses: list[Witness]
    summit: Summit | None
    fall: float
    softened: float
    ran_on: bool

    @property
    def linear(self) -> bool:
        return self.summit is not None and self.summit.stiffness > _LINEAR

    @property
    def reserve(self) -> float:
        return self.summit.reserve if self.summit else np.inf

    @property
    def spent(self) -> bool:
        return self.reserve < _SPENT

    @property
    def yielded(self) -> bool:
        """Confined concrete is still gaining load, and slowly, when its jacket bursts."""
        return self.summit is not None and self.summit.stiffness < _YIELDED

    @property
    def gave_way(self) -> bool:
        """Whether a shallow fall is softening: at a spent top, or with the platen advancing."""
        pushed = any(not witness.is_gauge for witness in self.witnesses)
        return self.spent or (
            pushed and self.summit is not None and self.summit.stiffness < _NEAR_THE_TOP
        )


def judge_ending(
    load: Load, strokes: Strokes, witnesses: list[Witness], stated: bool | None
) -> Ending:
    values, top = load.values, strokes.top
    summits = [s for w in witnesses if (s := summit(load, strokes.main, w))]
    evidence = _Evidence(
        witnesses,
        Summit(min(s.stiffness for s in summits), min(s.reserve for s in summits))
        if summits
        else None,
        max(0.0, 1 - (values[top:].min() + BEYOND_NOISE * load.sigma) / strokes.peak),
        0.0,
        strokes.sudden and any(_runs_on(load, strokes, witness) for witness in witnesses),
    )
    softening, lost, over = _softening(load, strokes, evidence)
    evidence = replace(evidence, softened=lost)
    failed, note = _verdict(load, strokes, evidence)
    if stated is not None:
        note = _against_the_record(evidence) if stated and not failed else None
        failed = stated
    last = max([top, *(stop for _, stop in softening)]) if failed else top
    # A machine that takes its load off after the specimen has softened crushes nothing.
    softened = evidence.softened > 0 or values[strokes.end] < (1 - SWING) * strokes.peak
    unloaded = (
        softened and witnesses and not evidence.ran_on and _readings_to_fall(load, strokes) > 2
    )
    crushed = failed and strokes.sudden and over == strokes.end and not unloaded
    last = strokes.end if failed and strokes.sudden and over == strokes.end else last
    notes = (note,) if note else ()
    return Ending(failed, crushed, last, over, tuple(softening), evidence.reserve, notes)


def _softening(
    load: Load, strokes: Strokes, evidence: _Evidence
) -> tuple[list[tuple[int, int]], float, int]:
    """The spans of softening, the share of the peak lost in those after it, and the test's end."""
    values, spans, lost = load.values, [], 0.0
    tail = Stroke(strokes.rises[-1].last, strokes.end, 0, 0, 0.0)
    # Channels that are out of step by a reading show as much shortening as one step of load.
    least = STRENGTH_TOLERANCE * strokes.peak + (0 if evidence.spent else 2 * strokes.main.step)
    for index, rise in enumerate(strokes.rises):
        fall = strokes.falls[index] if index < len(strokes.falls) else tail
        following = strokes.rises[index + 1 :]
        fall = fall if following else replace(fall, last=strokes.end)
        turn = fall.first
        if values[rise.last] > SEATING_LOAD * strokes.peak:
            seen = [shortening_in(fall, load, witness, least) for witness in evidence.witnesses]
            found = [one for one in seen if one]
            shed = max((one.lost / strokes.peak for one in found), default=0.0)
            # In relaxation a gauge creeps on a little, and the platen not at all.
            yields = not evidence.linear and any(
                one and (one.advance > _BEYOND_CREEP * one.lost or not witness.is_gauge)
                for one, witness in zip(seen, evidence.witnesses, strict=True)
            )
            if shed > _RELAXATION or (yields and (evidence.spent or all(seen))):
                turn = max(one.furthest for one in found)
                spans.append((fall.first + 1, turn))
                lost = max(lost, shed) if fall.first >= strokes.top else lost
        taken_off = REGAINED * values[turn]
        for_good = all(values[later.last] < taken_off for later in (fall, *following))
        if fall.first >= strokes.top and following and for_good:
            return spans, lost, fall.stop
    return spans, lost, strokes.end


def _readings_to_fall(load: Load, strokes: Strokes) -> float:
    """Until a sudden loss is all but complete; inf if the record never shows that."""
    gone = load.values[strokes.end :] < 2 * SEATING_LOAD * strokes.peak
    return float(np.argmax(gone)) if gone.any() else np.inf


def _runs_on(load: Load, strokes: Strokes, witness: Witness) -> bool:
    """Whether it goes forward with a sudden loss; or, a gauge, back by more than it can spring."""
    end, peak = strokes.end, strokes.peak
    stop = int(min(end + _readings_to_fall(load, strokes) + 1, load.values.size - 1))
    before = max(end - 3, 0) if np.isnan(witness.values[end]) else end
    moved = witness.values[end + 1 : stop + 1] - witness.values[before]
    if np.isnan(moved).all():
        return bool(np.isfinite(witness.values[before]))
    # What stays where it was has gone on by all that it should have sprung back.
    lost = load.values[end] - load.values[stop]
    stays = stop > end + 1 and lost > peak / 2 and moved[-1] > -lost / 4
    if moved.size > 1 and -2 * peak < moved[-2] < (load.values[stop - 1] - load.values[end]) / 2:
        # It has sprung back with the load, and what it does next is the operator's doing.
        moved = moved[:-1]
    least = SWING * peak + 2 * strokes.main.step + BEYOND_NOISE * witness.sigma
    strained = witness.values[before] - np.nanmin(witness.values[strokes.main.start : before + 1])
    flung = witness.is_gauge and np.nanmin(moved) < -max(strained, peak) - REGAINED * peak
    return bool(np.nanmax(moved) > least or flung or stays)


def _verdict(load: Load, strokes: Strokes, evidence: _Evidence) -> tuple[bool, Finding | None]:
    fell = evidence.fall > STRENGTH_TOLERANCE
    if fell and evidence.reserve > STRENGTH_TOLERANCE and _is_clipped(load, strokes):
        message = "The load is clipped at its top, so it is no strength."
        return False, finding("load_saturated", message)
    if evidence.softened > _RELAXATION or (evidence.softened and evidence.gave_way):
        return True, None
    if strokes.sudden and (
        evidence.spent or evidence.yielded or (evidence.ran_on and not _only_cycles(load, strokes))
    ):
        return True, None
    if strokes.cycled and evidence.witnesses:
        message = "The record holds load cycles only. It gives no strength."
        return False, finding("no_failure", message, severity="info")
    if not fell:
        return _no_failure("the record ends before the load falls")
    if evidence.summit is None:
        return _by_load_alone(load, strokes, evidence)
    if evidence.linear:
        return _no_failure("the test was stopped while the specimen was still linear")
    kept = f"the specimen keeps {evidence.summit.stiffness:.0%} of its stiffness"
    if evidence.spent:
        return _doubtful("The curve is at its top, but the load then falls only by unloading.")
    if _softens_in_a_soft_frame(load, strokes, evidence.witnesses):
        return _doubtful("The load rounds over and falls, while the platen hardly goes back.")
    if evidence.softened:
        return _doubtful(f"The load gives way by only {evidence.softened:.1%}, while {kept}.")
    dumped = strokes.sudden and _is_gone_within(load, strokes, 1 / SUDDEN / 3)
    gauged = any(witness.is_gauge for witness in evidence.witnesses)
    nearly_spent = evidence.reserve < 2 * _SPENT + strokes.main.step / strokes.peak
    if (strokes.sudden and nearly_spent) or (dumped and not gauged):
        return _doubtful(
            f"The machine unloads at once while {kept}. This is read as the machine's own "
            "detection of a break."
        )
    return _no_failure(f"the machine unloads while {kept}, and the specimen springs back")


def _softens_in_a_soft_frame(load: Load, strokes: Strokes, witnesses: list[Witness]) -> bool:
    """A frame that springs back hides the specimen's shortening from the platen's travel.

    The load then rounds over and falls ever faster, while the platen returns far less than it
    would on unloading. In relaxation, the load falls ever more slowly.
    """
    rows = slice(strokes.top, strokes.end + 1)
    lost = strokes.peak - block_means(load.values[rows], _FALL_BLOCKS)
    count = int(np.argmax(np.r_[lost > _RELAXATION * strokes.peak, True]))
    if count < _FALL_BLOCKS / 4 or any(w.is_gauge for w in witnesses):
        return False
    lost = lost[:count] - lost[0]
    moved = block_means(witnesses[0].values[rows], _FALL_BLOCKS)[:count]
    faster = lost[-1] > max(SWING * strokes.peak, 2 * lost[count // 2])
    # Creep in a hold at the top must not count, so only the fall's second half does.
    half = int(np.argmax(lost > lost[-1] / 2))
    stays = moved[half] - moved[-1] < (lost[-1] - lost[half]) / 2
    return bool(faster and stays and _rounds_over(load, strokes))


def _only_cycles(load: Load, strokes: Strokes) -> bool:
    """A controller resets its travel after a modulus test, and gauges are taken off."""
    return strokes.cycled and load.values[strokes.end] < REGAINED * strokes.peak


def _is_gone_within(load: Load, strokes: Strokes, share: float) -> bool:
    """Whether a sudden loss takes two readings at most, or that share of the time of loading."""
    return _readings_to_fall(load, strokes) <= max(2, share * strokes.peak / strokes.main.step)


def _by_load_alone(
    load: Load, strokes: Strokes, evidence: _Evidence
) -> tuple[bool, Finding | None]:
    if (
        strokes.sudden
        and _rounds_over(load, strokes)
        and load.values[strokes.end] < (1 - SWING) * strokes.peak
    ):
        return True, None
    if strokes.sudden and _is_gone_within(load, strokes, _BURST_TIME) and not strokes.cycled:
        return True, None
    unseen = "no channel shows that the specimen kept shortening."
    after = load.values[strokes.top :]
    if (
        strokes.sudden
        or np.diff(after).min() < -SUDDEN * strokes.main.step - BEYOND_NOISE * load.sigma
    ):
        return _doubtful(f"The load falls quickly, by {evidence.fall:.0%}, but {unseen}")
    if evidence.fall > SWING / 2 and _rounds_over(load, strokes):
        return _doubtful(f"The load rounds over and falls, but {unseen}")
    return _no_failure("the load falls only as the machine unloads")


def _rounds_over(load: Load, strokes: Strokes) -> bool:
    """Whether the load slows down well before its top, as it does under a steady ram."""
    share = load.values[strokes.main.start : strokes.top + 1] / strokes.peak
    readings = np.count_nonzero((share > CRACKING_LOAD) & (share < 1 - SWING / 2))
    return bool(
        readings * strokes.main.step > _SLOWED * (1 - SWING / 2 - CRACKING_LOAD) * strokes.peak
    )


def _is_clipped(load: Load, strokes: Strokes) -> bool:
    """A noisy load that runs at full pace into one exact value, and stays there."""
    count = np.count_nonzero(load.values == strokes.peak)
    below = load.values[strokes.main.start : strokes.top]
    if count < _LEAST_CLIPPED or below.size < _LEAST_BELOW or strokes.cycled:
        return False
    just_below = below > strokes.peak - max(
        SWING / 4 * strokes.peak, _BAND_STEPS * resolution(below)
    )
    noisy = scatter(below) > _NOISELESS * strokes.peak
    # Rounding flattens a top too, but not for as long.
    return bool(
        noisy
        and count
        > (_LONGER_IF_ROUNDED if resolution(below) else _LONGER) * np.count_nonzero(just_below)
    )


def _no_failure(reason: str) -> tuple[bool, Finding]:
    return False, finding("no_failure", f"No failure is seen: {reason}. It gives no strength.")


def _doubtful(message: str) -> tuple[bool, Finding]:
    return True, finding("failure_doubtful", message)


def _against_the_record(evidence: _Evidence) -> Finding | None:
    """`failure: true` for a whole series would pass its stopped tests too."""
    if not (evidence.linear and evidence.witnesses):
        return None
    message = "It counts as failed, as set, though it was still linear at its greatest load."
    return finding("failure_doubtful", message)
