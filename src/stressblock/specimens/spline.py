"""Stress as a cubic spline in u = strain / last strain, and the force and moment that it gives."""

from functools import cache

import numpy as np
from scipy.interpolate import BSpline

from stressblock.core.numerics import Array

INTERVALS = 28
SIZE = INTERVALS + 2


@cache
def _through_origin() -> Array:
    """Free coefficients as those of a uniform spline that is zero at u = 0."""
    first = np.zeros(SIZE)
    first[:2] = -4, -1
    return np.vstack([first, np.eye(SIZE)])


@cache
def _splines() -> tuple[BSpline, BSpline, BSpline]:
    stress = BSpline(np.arange(-3, INTERVALS + 4) / INTERVALS, _through_origin(), 3)
    return stress, stress.antiderivative(1), stress.antiderivative(2)


@cache
def roughness() -> Array:
    """Third differences, which leave every parabola through the origin unpenalised."""
    differences = np.diff(_through_origin(), 3, axis=0)
    return differences.T @ differences


def stress_basis(u: Array) -> Array:
    return np.asarray(_splines()[0](u), float)


def action_bases(top: Array, bottom: Array, tension: float = 1.0) -> tuple[Array, Array]:
    """f0 and m0 for each coefficient, with strain linear from `bottom` to `top`.

    In tension the concrete has `tension` times its initial modulus.
    """
    stress, first, second = _splines()
    slope = tension * stress(0.0, 1)

    def integrals(u: Array) -> tuple[Array, Array]:
        above, below = np.maximum(u, 0), np.minimum(u, 0)[:, None]
        once = first(above) - first(0.0)
        twice = second(above) - second(0.0) - above[:, None] * first(0.0)
        return once + slope * below**2 / 2, twice + slope * below**3 / 6

    (once_top, twice_top), (once_bottom, twice_bottom) = integrals(top), integrals(bottom)
    depth = (top - bottom)[:, None]
    return (once_top - once_bottom) / depth, once_top / depth - (
        twice_top - twice_bottom
    ) / depth**2
