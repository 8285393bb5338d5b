"""A design rule in the codes' own form: a constant, a straight line, and a limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from stressblock.blocks.codes import Code
from stressblock.calibration.polynomial import Polynomial
from stressblock.core.numerics import Array

LEAST_TESTS = 3
_RESAMPLES = 400
_CLOSE_ENOUGH = 0.025


@dataclass(frozen=True)
class Line:
    """`value` up to `from_mpa`, then changing by `per_mpa` for each MPa, as far as `limit`."""

    value: float
    from_mpa: float
    per_mpa: float
    limit: float

    def __call__(self, fc_mpa: ArrayLike) -> Array:
        line = self.value + self.per_mpa * np.maximum(np.asarray(fc_mpa) - self.from_mpa, 0)
        return np.clip(line, min(self.value, self.limit), max(self.value, self.limit))

    @property
    def corners_mpa(self) -> tuple[float, float]:
        return self.from_mpa, self.from_mpa + (self.limit - self.value) / (self.per_mpa or 1)

    def formula(self) -> str:
        if self.limit == self.value:
            return f"{self.value:g}"
        sign, bound = ("-", "at least") if self.per_mpa < 0 else ("+", "at most")
        slope = np.format_float_positional(abs(self.per_mpa))
        return (
            f"{self.value:g} up to {self.from_mpa:g} MPa, then {self.value:g} {sign} "
            f"{slope}·(fc - {self.from_mpa:g}), {bound} {self.limit:g}"
        )


@dataclass(frozen=True)
class Proposal:
    alpha: Line
    beta: Line
    eps_u: Line | None
    k1k3: Polynomial
    k2: Polynomial
    fc_range_mpa: tuple[float, float]
    fractile: float

    def as_code(self, name: str) -> Code:
        def eps_u(fc_mpa: float) -> float:
            return float(self.eps_u(fc_mpa)) if self.eps_u else np.nan

        return Code(
            name,
            "this study",
            lambda fc: float(self.alpha(fc)),
            lambda fc: float(self.beta(fc)),
            eps_u,
            self.fc_range_mpa,
            "a proposal",
            "measured cylinder strength",
        )


def rounded_line(fc_mpa: Array, target: Array, unit: float, below: bool) -> Line:
    """The line with round coefficients that is nearest to `target`, and never above it if `below`.

    Values are multiples of `unit`, slopes of a hundredth of it, and the start of 5 MPa.
    """
    target = target / unit

    def settle(room: Array) -> Array:
        return np.floor(room.min(axis=-1) + 1e-9) if below else np.round(room.mean(axis=-1))

    level = float(settle(target))
    # A slope must be worth its complication: a third of a unit.
    best: tuple[Any, ...] = (_distance(target - level) - 1 / 3, level, 0.0, 0.0, level)
    slopes = np.r_[np.arange(1, 41), np.arange(45, 101, 5), np.arange(120, 301, 20)] / 100
    spread = int(min(np.ceil(np.ptp(target)), 60))
    changes = np.arange(2, spread + 3)[:, None, None]
    starts = np.arange(5 * np.floor(fc_mpa[0] / 5), fc_mpa[-1], 5 if np.ptp(fc_mpa) < 150 else 20)
    for start in starts:
        ramp = np.minimum(slopes[:, None] * np.maximum(fc_mpa - start, 0), changes)
        for sign in (-1, 1):
            room = target - sign * ramp
            levels = settle(room)
            gaps = _distance(room - levels[..., None])
            i, j = np.unravel_index(np.argmin(gaps), gaps.shape)
            if gaps[i, j] < best[0] - 1e-9:
                best = (
                    gaps[i, j],
                    levels[i, j],
                    start,
                    sign * slopes[j],
                    levels[i, j] + sign * (i + 2),
                )
    _, value, start, slope, limit = map(float, best)
    line = Line(round(value * unit, 10), start, round(slope * unit, 12), round(limit * unit, 10))
    return _kept_below(line, unit, fc_mpa, target * unit) if below else line


def _distance(gaps: Array) -> Array:
    """Halfway between the mean and the largest gap, so that no end of the range is given up."""
    return (np.abs(gaps).mean(axis=-1) + np.abs(gaps).max(axis=-1)) / 2


def _kept_below(line: Line, unit: float, fc_mpa: Array, target: Array) -> Line:
    """The line's own corners may fall between the strengths at which it was fitted."""
    corners = [fc for fc in line.corners_mpa if fc_mpa[0] < fc < fc_mpa[-1]]
    if (line(corners) <= np.interp(corners, fc_mpa, target) + 1e-9 * unit).all():
        return line
    return Line(
        round(line.value - unit, 10), line.from_mpa, line.per_mpa, round(line.limit - unit, 10)
    )


def propose(
    k1k3: Polynomial, k2: Polynomial, eps_u: Polynomial | None, fractile: float
) -> Proposal | None:
    """beta follows 2·k2; alpha·beta and eps_u stay at or below their lower bounds.

    None if the tests are too few, or scatter so much that the bound is not positive.
    """
    low, high = max(k1k3.fc_min_mpa, k2.fc_min_mpa), min(k1k3.fc_max_mpa, k2.fc_max_mpa)
    if min(k1k3.n, k2.n) < LEAST_TESTS or low > high:
        return None
    fc = np.union1d(np.linspace(low, high, 40), np.arange(5 * np.ceil(low / 5), high, 5))
    bound = k1k3.lower_bound(fc, fractile)
    if bound.min() < 0.05 or k2(fc).min() < 0.1:
        return None
    alpha, beta = _alpha_and_beta(k1k3, k2(fc), fc, fractile)
    strain = None
    if eps_u and eps_u.n >= LEAST_TESTS and eps_u.lower_bound(fc, fractile).min() > 2e-4:
        strain = rounded_line(fc, eps_u.lower_bound(fc, fractile), 1e-4, below=True)
    return Proposal(alpha, beta, strain, k1k3, k2, (low, high), fractile)


def _alpha_and_beta(
    k1k3: Polynomial, k2: Array, fc_mpa: Array, fractile: float
) -> tuple[Line, Line]:
    """A bent beta can ask for a humped alpha, which no code form follows; then it is eased."""
    bound, tried = k1k3.lower_bound(fc_mpa, fractile), []
    for straightened in (0, 0.5, 1):
        line = np.polyval(np.polyfit(fc_mpa, k2, 1), fc_mpa) if straightened else k2
        beta = rounded_line(fc_mpa, 2 * (k2 + straightened * (line - k2)), 0.01, below=False)
        alpha = _alpha_for(beta, k1k3, fc_mpa, fractile)
        gap = float((bound - alpha(fc_mpa) * beta(fc_mpa)).max())
        tried.append((np.hypot(gap, np.abs(beta(fc_mpa) - 2 * k2).max()), alpha, beta))
        if gap <= _CLOSE_ENOUGH:
            break
    return min(tried, key=lambda attempt: attempt[0])[1:]


def _alpha_for(beta: Line, k1k3: Polynomial, fc_mpa: Array, fractile: float) -> Line:
    fc = np.union1d(fc_mpa, np.clip(beta.corners_mpa, fc_mpa[0], fc_mpa[-1]))
    # The margin covers the bound's curvature between the strengths that are checked.
    return rounded_line(fc, k1k3.lower_bound(fc, fractile) / beta(fc) - 1e-4, 0.01, below=True)


def bootstrap_bounds(
    fc_mpa: Array, values: Array, fit: Polynomial, at_mpa: Array, fractile: float
) -> Array:
    """The lower bound (the mean, for a fractile of 0.5) at `at_mpa` for each resample of the tests.

    Residuals are resampled, so that every resample spans the same strengths.
    """
    residuals = (values - fit(fc_mpa)) / np.sqrt(np.maximum(1 - fit.leverage(fc_mpa), 1e-9))
    rng = np.random.default_rng(0)
    drawn = rng.choice(np.sort(residuals - residuals.mean()), (_RESAMPLES, values.size))
    basis = fit.basis(fc_mpa)
    shifts = drawn @ basis @ fit.unit_covariance
    sd = np.sqrt(((drawn - shifts @ basis.T) ** 2).sum(axis=1) / (fit.n - fit.degree - 1))
    margin = fit.margin(at_mpa, 1 - fractile, new_test=True) / (fit.residual_sd or 1.0)
    return fit(at_mpa) + shifts @ fit.basis(at_mpa).T - sd[:, None] * margin
