"""A linear model with a random intercept for each laboratory, by restricted maximum likelihood.

The residuals of least squares are split into independent contrasts. Each has the variance
within + weight·between, where the weight is about the number of tests in a laboratory for a
contrast between laboratories, and 0 for one within them. That leaves a search in one variable.
"""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, Indices

# A contrast of two lone tests has weight 1. With less than half of that in every contrast, the
# curve has swallowed the laboratories' offsets.
_LEAST_WEIGHT = 0.5
_ROUNDING = 1e-9
# The between over the within variance: first every fifth of a decade, then ever finer grids.
_RATIOS = np.concatenate([[0.0], np.logspace(-4, 8, 61)])
_FINER_GRID = np.linspace(0, 1, 41)
_REFINEMENTS = 5


@dataclass(frozen=True, eq=False)
class Estimate:
    """The coefficients are `estimator @ values`.

    `variance_covariance` is that of the within and the between variance, in this order.
    """

    estimator: Array
    within_sd: float
    between_sd: float
    variance_covariance: Array


class RandomIntercepts:
    """What follows from the basis and the laboratories alone, whatever the tests gave."""

    def __init__(self, basis: Array, laboratory_of_test: Indices) -> None:
        self.basis = basis
        self.membership = np.eye(laboratory_of_test.max() + 1)[laboratory_of_test]
        self._span = np.linalg.qr(basis).Q
        directions, lengths, _ = np.linalg.svd(self._residuals(self.membership), False)
        between = lengths**2 > _ROUNDING
        self._directions = directions[:, between]
        self._weights = np.zeros(basis.shape[0] - basis.shape[1])
        self._weights[: between.sum()] = lengths[between] ** 2

    @property
    def separable(self) -> bool:
        """Whether the tests can tell the scatter between laboratories from that within them."""
        return bool(self._weights.max() >= _LEAST_WEIGHT and np.ptp(self._weights) > _ROUNDING)

    def estimate(self, values: Array) -> Estimate:
        squares = self._squared_contrasts(values)
        ratio = self._likeliest_ratio(squares) if squares.any() else 0.0
        spreads = 1 + ratio * self._weights
        within = float(np.mean(squares / spreads))
        gradients = np.array([np.ones_like(spreads), self._weights]) / spreads
        covariance = 2 * within**2 * np.linalg.inv(gradients @ gradients.T)
        return Estimate(self._estimator(ratio), within**0.5, (ratio * within) ** 0.5, covariance)

    def _residuals(self, values: Array) -> Array:
        fitted: Array = self._span @ (self._span.T @ values)
        return values - fitted

    def _squared_contrasts(self, values: Array) -> Array:
        """Contrasts within laboratories are alike, so they share their sum of squares evenly."""
        residuals = self._residuals(values)
        between = self._directions.T @ residuals
        rest = residuals - self._directions @ between
        count = self._weights.size - between.size
        return np.concatenate([between**2, np.full(count, rest @ rest / max(count, 1))])

    def _likeliest_ratio(self, squares: Array) -> float:
        ratios = _RATIOS
        for _ in range(_REFINEMENTS + 1):
            spreads = 1 + ratios[:, None] * self._weights
            deviances = np.log(spreads).mean(axis=1) + np.log((squares / spreads).sum(axis=1))
            best = int(np.argmin(deviances))
            ratio = float(ratios[best])
            low, high = ratios[max(best - 1, 0)], ratios[min(best + 1, ratios.size - 1)]
            ratios = low + (high - low) * _FINER_GRID
        return ratio

    def _estimator(self, ratio: float) -> Array:
        """Generalised least squares: taking off part of each laboratory's mean whitens tests."""
        counts = self.membership.sum(axis=0)
        shares = (1 - 1 / np.sqrt(1 + ratio * counts)) / counts

        def whitened(columns: Array) -> Array:
            taken: Array = (self.membership * shares) @ (self.membership.T @ columns)
            return columns - taken

        inverse = np.linalg.pinv(whitened(self.basis)).astype(float)
        return whitened(inverse.T).T
