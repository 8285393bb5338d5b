"""Which parameters a curve identifies, and how well."""

import numpy as np

from stressblock.core.numerics import Array
from stressblock.laws.law import Parameter
from stressblock.laws.problem import Problem, sizes

# A parameter that, doubled, would move no point by this share of the peak has no effect.
_NO_EFFECT = 1e-7
# A value is at its bound within this share of its size (at least _SMALL_VALUE) or of its range.
_NEAR_BOUND, _SMALL_VALUE = 1e-3, 0.1
# However alike the residuals are, they count as this many independent ones.
_LEAST_INDEPENDENT = 2
# Floors that keep the errors finite for an exact curve, and for parameters that act alike.
_LEAST_VARIANCE, _LEAST_SINGULAR_VALUE = 1e-20, 1e-14
# An error of this many times the value says nothing; one under _USEFUL_ERROR always does.
_USELESS_RATIO, _USEFUL_ERROR = 2, 1.0


def standard_errors(
    problem: Problem, values: Array, slopes: Array, misfit: Array
) -> tuple[dict[str, float], list[str]]:
    """Errors of the identified parameters, and the names of those that stopped at a bound."""
    free, best = problem.model.free, values.tolist()
    active = np.flatnonzero(np.abs(slopes).max(axis=1) * sizes(values) > _NO_EFFECT).tolist()
    inner = [i for i in active if not _at_bound(free[i], best[i])]
    bounded = [free[i].name for i in active if i not in inner]
    if not inner:
        return {}, bounded
    variance = max(_variance(misfit, len(free)), problem.points.noise**2, _LEAST_VARIANCE)
    _, singular, axes = np.linalg.svd(slopes[inner].T, full_matrices=False)
    spread = axes / np.maximum(singular, _LEAST_SINGULAR_VALUE)[:, None]
    errors = np.sqrt(variance * (spread**2).sum(axis=0)).tolist()
    return {
        free[i].name: error
        for i, error in zip(inner, errors, strict=True)
        if error < max(_USELESS_RATIO * abs(best[i]), _USEFUL_ERROR)
    }, bounded


def _at_bound(parameter: Parameter, value: float) -> bool:
    size = min(parameter.high - parameter.low, max(value, _SMALL_VALUE))
    return min(value - parameter.low, parameter.high - value) < _NEAR_BOUND * size


def _variance(misfit: Array, free_count: int) -> float:
    """Inflated by the correlation r of neighbouring residuals: a fast logger buys nothing."""
    squares = float(misfit @ misfit)
    if not squares:
        return 0.0
    r = float(misfit[1:] @ misfit[:-1]) / squares
    r = min(max(r, 0.0), 1 - 2 * _LEAST_INDEPENDENT / misfit.size)
    return squares / (misfit.size - free_count) * (1 + r) / (1 - r)
