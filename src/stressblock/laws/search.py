"""Where lmfit is to start: the lowest valley that a search of all problems at once finds."""

from collections.abc import Sequence

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.batch import Batch, Trials, in_slots
from stressblock.laws.descent import Valley, descend, is_better
from stressblock.laws.problem import CANNOT_FIT, Problem

# Probes lie to each side of a minimum, where the cost should have risen by these shares.
_RISES = (0.003, 0.03, 0.3)
# Each of few points weighs more, so their valleys are deeper and further apart.
_FEW_POINTS, _MORE_RISES = 52, (0.01, 0.1, 1.0, 3.0)
# Keeps the probes of a flat valley within reach.
_PROBE_DAMPING = 0.01
# Probing is repeated from each lower minimum that it finds. A fourth time gains next to nothing.
_MOST_ROUNDS = 3

# The first probe is the minimum itself.
_OFFSETS = np.array([0, *(side * rise**0.5 for rise in _RISES + _MORE_RISES for side in (1, -1))])
_ALWAYS_PROBED = np.arange(_OFFSETS.size) <= 2 * len(_RISES)


def search(problems: Sequence[Problem]) -> list[Array]:
    """Each problem's free values. One that raises is found by halving, and left at its start."""
    if not problems:
        return []
    try:
        return _search(Batch(problems))
    except CANNOT_FIT:
        if half := len(problems) // 2:
            return search(problems[:half]) + search(problems[half:])
        return [np.array(problems[0].starts[0])]


def _search(batch: Batch) -> list[Array]:
    owners = np.array([i for i, problem in enumerate(batch.problems) for _ in problem.starts])
    given = [in_slots(start) for problem in batch.problems for start in problem.starts]
    starts = np.clip(given, batch.low[owners], batch.high[owners])
    best = descend(batch, owners, starts, np.zeros(starts.shape, bool))
    unsure = np.flatnonzero(np.isfinite(best.cost))
    for _ in range(_MOST_ROUNDS):
        if not unsure.size:
            break
        before = best.take(unsure)
        probed = _probe(batch, before)
        best.put(unsure, probed)
        unsure = unsure[is_better(probed.cost, before.cost)]
    return [best.values[i, -len(batch.problems[i].model.free) :] for i in np.argsort(batch.order)]


def _probe(batch: Batch, minima: Trials) -> Trials:
    """Descend again from places along each minimum's valley, by the strain at peak.

    A law with a corner has a minimum of its own for each pair of points that the corner can lie
    between. It may also lie on a point, where steps stall unless the strain at peak is frozen.
    """
    few = np.array([batch.problems[i].points.x.size <= _FEW_POINTS for i in minima.owners])
    rows, probes = np.nonzero(_ALWAYS_PROBED | few[:, None])
    is_eps_peak = batch.is_eps_peak[minima.owners]
    valley = Valley(batch, minima, _PROBE_DAMPING)
    along = valley.response(is_eps_peak.astype(float), valley.pinned & ~is_eps_peak)
    # The step along the valley at which the quadratic has twice the minimum's cost.
    doubling = np.nan_to_num(along * np.sqrt(minima.cost / along[is_eps_peak])[:, None])
    starts = valley.after(_OFFSETS[:, None, None] * doubling)[probes, rows]
    return descend(batch, minima.owners[rows], starts, is_eps_peak[rows] & (probes == 0)[:, None])
