"""Where lmfit is to start: the lowest valley that a search of all problems at once finds."""

from collections.abc import Sequence

import numpy as np

from stressblock.core.numerics import Array, Indices
from stressblock.laws import restarts
from stressblock.laws.batch import Batch, Starts, Trials, in_slots
from stressblock.laws.descent import descend, is_better
from stressblock.laws.problem import CANNOT_FIT, Problem

# Probing is repeated from each lower minimum that it finds. A fourth time gains next to nothing.
_MOST_ROUNDS = 3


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
    best = descend(batch, Starts.free(owners, np.array(given)))
    found = np.flatnonzero(np.isfinite(best.cost))
    _probe(batch, best, found)
    minima = best.take(found)
    others = restarts.beside_floors(batch, minima)
    for one in (*others, Starts.free(minima.owners, minima.values)):
        others += restarts.at_the_end(batch, one)
    _probe(batch, best, _improve(batch, best, others))
    return [best.values[i, -len(batch.problems[i].model.free) :] for i in np.argsort(batch.order)]


def _probe(batch: Batch, best: Trials, unsure: Indices) -> None:
    for _ in range(_MOST_ROUNDS):
        if unsure.size:
            unsure = _improve(batch, best, restarts.along_valleys(batch, best.take(unsure)))


def _improve(batch: Batch, best: Trials, starts: list[Starts]) -> Indices:
    """Descend again, and keep in `best` what is lower. Returns the problems that gained."""
    owners = np.unique(np.concatenate([one.owners for one in starts]))
    if not owners.size:
        return owners
    before = best.take(owners)
    # As its problem's first start, a minimum wins ties. At a corner, it moves on only if frozen.
    own = Starts(owners, before.values, batch.is_eps_peak[owners])
    after = descend(batch, Starts.joined([own, *starts]))
    best.put(owners, after)
    return owners[is_better(after.cost, before.cost)]
