"""Polynomials in strength, with their degree, errors and limits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from stressblock.core.numerics import Array

HIGHEST_DEGREE = 4
# Strengths closer than this are companions, and say nothing about a trend.
_SAME_STRENGTH = 0.03


@dataclass(frozen=True, eq=False)
class Polynomial:
    """Least squares in (fc - centre) / width, which keeps a quartic well conditioned."""

    degree: int
    n: int
    fc_min_mpa: float
    fc_max_mpa: float
    residual_sd: float
    scaled: Array
    unit_covariance: Array

    def basis(self, fc_mpa: ArrayLike) -> Array:
        return _basis(np.asarray(fc_mpa, float), self.fc_min_mpa, self.fc_max_mpa, self.degree)

    def __call__(self, fc_mpa: ArrayLike) -> Array:
        return self.basis(fc_mpa) @ self.scaled

    def leverage(self, fc_mpa: ArrayLike) -> Array:
        basis = self.basis(fc_mpa)
        return ((basis @ self.unit_covariance) * basis).sum(axis=-1)

    def margin(self, fc_mpa: ArrayLike, probability: float, new_test: bool) -> Array:
        """Distance from the mean to the one-sided limit for the mean, or for one new test."""
        t = stdtrit(self.n - self.degree - 1, probability)
        return t * self.residual_sd * np.sqrt(new_test + self.leverage(fc_mpa))

    def lower_bound(self, fc_mpa: ArrayLike, fractile: float) -> Array:
        """The prediction limit of EN 1990 annex D, with the regression's leverage."""
        return self(fc_mpa) - self.margin(fc_mpa, 1 - fractile, new_test=True)

    def coefficients(self) -> tuple[Array, Array]:
        """c0, c1, ... for fc in MPa, and their standard errors."""
        centre, width = _scaling(self.fc_min_mpa, self.fc_max_mpa)
        size = self.degree + 1
        change = np.zeros((size, size))
        for power in range(size):
            change[: power + 1, power] = np.polynomial.polynomial.polypow(
                [-centre / width, 1 / width], power
            )
        variances = np.diag(change @ self.unit_covariance @ change.T)
        return change @ self.scaled, self.residual_sd * np.sqrt(np.abs(variances))


def _scaling(low: float, high: float) -> tuple[float, float]:
    return (low + high) / 2, (high - low) / 2 or 1.0


def _basis(fc_mpa: Array, low: float, high: float, degree: int) -> Array:
    centre, width = _scaling(low, high)
    return ((fc_mpa[..., None] - centre) / width) ** np.arange(degree + 1)


def highest_degree(fc_mpa: Array) -> int:
    """What the distinct strengths allow, with one test to spare; -1 for too few tests."""
    levels, last = 0, -np.inf
    for strength in np.unique(fc_mpa):
        if strength > last * (1 + _SAME_STRENGTH):
            levels, last = levels + 1, strength
    return min(levels - 1, fc_mpa.size - 2, HIGHEST_DEGREE)


def least_squares(fc_mpa: Array, values: Array, degree: int) -> Polynomial:
    low, high = float(fc_mpa.min()), float(fc_mpa.max())
    basis = _basis(fc_mpa, low, high, degree)
    inverse = np.linalg.pinv(basis)
    scaled = inverse @ values
    sd = float(np.sqrt(np.sum((values - basis @ scaled) ** 2) / (values.size - degree - 1)))
    return Polynomial(degree, values.size, low, high, sd, scaled, inverse @ inverse.T)


def fit_polynomial(fc_mpa: Array, values: Array, degree: int | None = None) -> Polynomial | None:
    """With no degree, the lowest whose leave-one-out error is within a standard error of the best.

    A degree that the tests cannot carry is lowered. Fewer than two tests give None.
    """
    most = highest_degree(fc_mpa)
    if most < 0:
        return None
    if degree is not None:
        return least_squares(fc_mpa, values, min(degree, most))
    fits = [least_squares(fc_mpa, values, d) for d in range(max(min(most, values.size - 3), 0) + 1)]
    errors = [
        ((values - fit(fc_mpa)) / np.maximum(1 - fit.leverage(fc_mpa), 1e-9)) ** 2 for fit in fits
    ]
    # Among few tests, a cubic or quartic often wins by chance, so it has to win by far.
    if values.size < 30 and min(map(np.mean, errors)) > min(map(np.mean, errors[:3])) / 3:
        fits, errors = fits[:3], errors[:3]
    best = min(errors, key=np.mean)
    limit = best.mean() + best.std(ddof=1) / np.sqrt(best.size) + 1e-20 * np.mean(values**2)
    return next(fit for fit, error in zip(fits, errors, strict=True) if error.mean() <= limit)


def differ(fc_a: Array, a: Array, fc_b: Array, b: Array) -> tuple[float, float] | None:
    """The offset of tests a from the curve of tests b, over b's range, and its p-value."""
    curve = fit_polynomial(fc_b, b)
    if curve is None:
        return None
    inside = (fc_a >= curve.fc_min_mpa) & (fc_a <= curve.fc_max_mpa)
    if inside.sum() < 2:
        return None
    offsets = a[inside] - curve(fc_a[inside])
    mean_basis = curve.basis(fc_a[inside]).mean(axis=0)
    spread = max(offsets.std(ddof=1), curve.residual_sd)
    variance = (
        spread**2 / offsets.size
        + curve.residual_sd**2 * mean_basis @ curve.unit_covariance @ mean_basis
    )
    if variance <= 0:
        return None
    t = abs(offsets.mean()) / np.sqrt(variance)
    return float(offsets.mean()), float(2 * stdtr(curve.n - curve.degree - 1, -t))
