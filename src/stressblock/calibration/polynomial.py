"""Polynomials in strength, with their degree, errors and limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from stressblock.calibration.laboratories import RandomIntercepts
from stressblock.core.numerics import Array, Indices

HIGHEST_DEGREE = 4
# Strengths closer than this are companions, and say nothing about a trend.
_SAME_STRENGTH = 0.03
# Two laboratories can leave one degree of freedom, and a 5 % limit 6.3 deviations from the mean,
# which no rule could use. With two it is 2.9.
_LEAST_FREEDOM = 2.0
# The p-value that earns each degree its place among several laboratories. A slope is expected;
# a bend is less so, and a cubic or quartic is what their offsets look like.
_SIGNIFICANCE = {1: 0.05, 2: 0.01, 3: 0.001, 4: 0.001}
# Among fewer tests, a cubic or quartic often wins by chance, so it has to win by this factor.
_FEW_TESTS = 30
_CLEAR_WIN = 3


@dataclass(frozen=True, eq=False)
class Between:
    """The scatter of laboratories' offsets, and the coefficients' covariance per unit of it.

    `variance_covariance` is that of the two estimated variances; None if `sd` is assumed.
    """

    sd: float
    unit_covariance: Array
    variance_covariance: Array | None


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A fit in (fc - centre) / width, which keeps a quartic well conditioned.

    `residual_sd` is the scatter within a laboratory; if each has one test, it is all the scatter.
    """

    degree: int
    n: int
    fc_min_mpa: float
    fc_max_mpa: float
    residual_sd: float
    scaled: Array
    unit_covariance: Array
    laboratory_of_test: Indices
    between: Between | None = None

    @property
    def laboratories(self) -> int:
        return int(self.laboratory_of_test.max()) + 1

    @property
    def between_sd(self) -> float | None:
        """The scatter between laboratories, estimated or assumed; None if it is unknown."""
        return self.between.sd if self.between else None

    @property
    def between_assumed(self) -> bool:
        return self.between is not None and self.between.variance_covariance is None

    def basis(self, fc_mpa: ArrayLike) -> Array:
        return _basis(np.asarray(fc_mpa, float), self.fc_min_mpa, self.fc_max_mpa, self.degree)

    def __call__(self, fc_mpa: ArrayLike) -> Array:
        return self.basis(fc_mpa) @ self.scaled

    def leverage(self, fc_mpa: ArrayLike) -> Array:
        return _quadratic(self.basis(fc_mpa), self.unit_covariance)

    def margin(self, fc_mpa: ArrayLike, probability: float, new_test: bool) -> Array:
        """From the mean to its one-sided limit, or to that for a new test in a new laboratory."""
        margin: Array
        if self.between is None:
            t = stdtrit(self.n - self.degree - 1, probability)
            margin = t * self.residual_sd * np.sqrt(new_test + self.leverage(fc_mpa))
        else:
            sd, freedom = self.error(self.basis(fc_mpa), new_test)
            margin = stdtrit(freedom, probability) * sd
        return margin

    def lower_bound(self, fc_mpa: ArrayLike, fractile: float) -> Array:
        """The prediction limit of EN 1990 annex D, with the mean's error and both scatters."""
        return self(fc_mpa) - self.margin(fc_mpa, 1 - fractile, new_test=True)

    def error(self, weights: Array, new_test: bool = False) -> tuple[Array, Array]:
        """The standard error of `weights @ scaled`, and Satterthwaite's degrees of freedom."""
        within = new_test + _quadratic(weights, self.unit_covariance)
        freedom = np.full(within.shape, self.n - self.degree - 1.0)
        if self.between is None:
            return self.residual_sd * np.sqrt(np.abs(within)), freedom
        between = new_test + _quadratic(weights, self.between.unit_covariance)
        variance = self.residual_sd**2 * within + self.between.sd**2 * between
        if self.between.variance_covariance is not None and self.residual_sd:
            doubt = _quadratic(np.stack([within, between], -1), self.between.variance_covariance)
            freedom = np.minimum(np.maximum(2 * variance**2 / doubt, _LEAST_FREEDOM), freedom)
        return np.sqrt(np.abs(variance)), freedom

    def coefficients(self) -> tuple[Array, Array]:
        """c0, c1, ... for fc in MPa, and their standard errors."""
        centre, width = _scaling(self.fc_min_mpa, self.fc_max_mpa)
        size = self.degree + 1
        change = np.zeros((size, size))
        for power in range(size):
            change[: power + 1, power] = np.polynomial.polynomial.polypow(
                [-centre / width, 1 / width], power
            )
        if self.between:
            return change @ self.scaled, self.error(change)[0]
        variances = np.diag(change @ self.unit_covariance @ change.T)
        return change @ self.scaled, self.residual_sd * np.sqrt(np.abs(variances))


def _quadratic(weights: Array, covariance: Array) -> Array:
    variances: Array = ((weights @ covariance) * weights).sum(axis=-1)
    return variances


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
    one_laboratory = np.zeros(values.size, np.intp)
    return Polynomial(
        degree, values.size, low, high, sd, scaled, inverse @ inverse.T, one_laboratory
    )


def fit_polynomial(
    fc_mpa: Array,
    values: Array,
    degree: int | None = None,
    laboratories: Sequence[str] | Indices | None = None,
    assumed_between_sd: float | None = None,
) -> Polynomial | None:
    """A polynomial in strength, with a random intercept for each test's laboratory.

    A degree that the tests cannot carry is lowered. Fewer than two tests give None.
    `assumed_between_sd`, in the unit of the values, counts only where the tests cannot show that
    scatter: with one laboratory, or where the degree asked for swallows their offsets.
    """
    if laboratories is not None and len(laboratories) != values.size:
        raise ValueError("laboratories must name one for each test")
    if assumed_between_sd is not None and not 0 <= assumed_between_sd < math.inf:
        raise ValueError("assumed_between_sd cannot be negative")
    most = highest_degree(fc_mpa)
    if most < 0:
        return None
    labels = np.zeros(values.size) if laboratories is None else np.asarray(laboratories)
    names, laboratory_of_test = np.unique(labels, return_inverse=True)
    independent = names.size in (1, values.size)
    if degree is not None:
        fit = least_squares(fc_mpa, values, min(degree, most))
    elif independent:
        fit = _cross_validated(fc_mpa, values, most)
    else:
        return _highest_significant(fc_mpa, values, most, laboratory_of_test)
    fit = replace(fit, laboratory_of_test=laboratory_of_test)
    if names.size == values.size:
        # Each residual already holds a laboratory's offset, so least squares is exact.
        return fit
    model = RandomIntercepts(fit.basis(fc_mpa), laboratory_of_test)
    if model.separable:
        return with_laboratories(fit, model, values)
    if assumed_between_sd is None:
        return fit
    shifts = np.linalg.pinv(model.basis) @ model.membership
    return replace(fit, between=Between(assumed_between_sd, shifts @ shifts.T, None))


def with_laboratories(fit: Polynomial, model: RandomIntercepts, values: Array) -> Polynomial:
    """The same strengths and degree, fitted to `values` with both variances estimated."""
    estimate = model.estimate(values)
    shifts = estimate.estimator @ model.membership
    return replace(
        fit,
        residual_sd=estimate.within_sd,
        scaled=estimate.estimator @ values,
        unit_covariance=estimate.estimator @ estimate.estimator.T,
        between=Between(estimate.between_sd, shifts @ shifts.T, estimate.variance_covariance),
    )


def _cross_validated(fc_mpa: Array, values: Array, most: int) -> Polynomial:
    """The lowest degree whose leave-one-out error is within a standard error of the best."""
    fits = [least_squares(fc_mpa, values, d) for d in _degrees_to_try(most, values.size)]
    errors = [
        ((values - fit(fc_mpa)) / np.maximum(1 - fit.leverage(fc_mpa), 1e-9)) ** 2 for fit in fits
    ]
    means = [error.mean() for error in errors]
    if values.size < _FEW_TESTS and min(means) > min(means[:3]) / _CLEAR_WIN:
        fits, errors = fits[:3], errors[:3]
    best = min(errors, key=np.mean)
    limit = best.mean() + best.std(ddof=1) / np.sqrt(best.size) + _rounding(values) ** 2
    return next(fit for fit, error in zip(fits, errors, strict=True) if error.mean() <= limit)


def _highest_significant(
    fc_mpa: Array, values: Array, most: int, laboratory_of_test: Indices
) -> Polynomial:
    """The highest degree whose last term stands out from both scatters.

    Leaving out one test would not do: its companions hold the same offset, and reward a curve
    that chases it.
    """
    fits = []
    for degree in _degrees_to_try(most, values.size):
        fit = replace(least_squares(fc_mpa, values, degree), laboratory_of_test=laboratory_of_test)
        model = RandomIntercepts(fit.basis(fc_mpa), laboratory_of_test)
        if degree and not model.separable:
            break
        fit = with_laboratories(fit, model, values)
        sd, freedom = fit.error(np.eye(degree + 1)[-1])
        if not degree or abs(fit.scaled[-1]) > (
            stdtrit(freedom, 1 - _SIGNIFICANCE[degree] / 2) * sd + _rounding(values)
        ):
            fits.append(fit)
    return fits[-1]


def _degrees_to_try(most: int, n: int) -> range:
    """An automatic degree leaves two tests to spare."""
    return range(max(min(most, n - 3), 0) + 1)


def _rounding(values: Array) -> float:
    """What is left of an exact fit, which no higher degree should be credited with."""
    return 1e-10 * math.sqrt(np.mean(values**2))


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
