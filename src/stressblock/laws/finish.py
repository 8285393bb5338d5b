"""The minimisation by lmfit that ends every fit."""

import math
import threading
from functools import cache
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.law import Parameter
from stressblock.laws.problem import Problem, pinned

if TYPE_CHECKING:
    import lmfit

# lmfit stops when a step changes the sum of squares, or the values, by less than this share.
_TOLERANCE = 1e-5
# From the search's result it needs two or three; a fit that needs more is creeping along a kink.
_MOST_EVALUATIONS = 80
_PARAMETERS_IN_USE = threading.Lock()


def finish(problem: Problem, start: Array) -> tuple[Array, Array]:
    """The best values, and `problem.linearise` of them."""
    import lmfit

    model = problem.model
    # lmfit asks for the misfit and the slopes apart, and for each more than once.
    visited: dict[tuple[float, ...], Array] = {}

    def linearised(values: tuple[float, ...]) -> Array:
        if values not in visited:
            visited[values] = problem.linearise(np.array(values))
        return visited[values]

    def at(trial: "lmfit.Parameters") -> Array:
        return linearised(tuple(p.value for p in trial.values()))

    def cost(values: tuple[float, ...]) -> float:
        misfit = linearised(values)[-1]
        squares = float(misfit @ misfit)
        return np.inf if math.isnan(squares) else squares

    first = tuple(start.tolist())
    rows = linearised(first)
    # lmfit's transform has no slope at a bound, and would take wild steps to make up for that.
    moving = ~pinned(start, rows[:-1] @ rows[-1], model.low, model.high)[:, None]
    with _PARAMETERS_IN_USE:
        parameters = _parameters(model.free)
        for parameter, value in zip(parameters.values(), first, strict=True):
            parameter.value = value
        result = lmfit.minimize(
            lambda trial: at(trial)[-1].copy(),
            parameters,
            Dfun=lambda trial: at(trial)[:-1] * moving,
            col_deriv=True,
            nan_policy="propagate",
            max_nfev=_MOST_EVALUATIONS,
            xtol=_TOLERANCE,
            ftol=_TOLERANCE,
        )
        last = tuple(p.value for p in result.params.values())
    # lmfit's last trial is not its best if it ran out of evaluations.
    candidates = [last, *visited]
    for authors in problem.predictions:
        if not all(p.low <= value <= p.high for p, value in zip(model.free, authors, strict=True)):
            # No search within the bounds has met them, and a fit must not lose to the prediction.
            candidates.append(authors)
    best = min(candidates, key=cost)
    if cost(best) == np.inf:
        raise ValueError("the law is not finite on this curve")
    return np.array(best), linearised(best)


@cache
def _parameters(free: tuple[Parameter, ...]) -> "lmfit.Parameters":
    """Making or copying lmfit's parameters costs more than a fit, so each law's are made once."""
    import lmfit

    class Reused(lmfit.Parameters):  # type: ignore[misc, unused-ignore]
        def __deepcopy__(self, memo: object) -> Self:
            return self

        def create_uvars(self, covar: object = None) -> dict[str, Any]:
            """Nothing reads lmfit's own uncertainties, which take residuals as independent."""
            return {}

    parameters = Reused()
    parameters.add_many(*((p.name, p.typical, True, p.low, p.high) for p in free))
    return parameters
