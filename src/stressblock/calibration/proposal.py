"""A design rule drawn below the tests' lower bounds, and how surely those are known."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from stressblock.blocks.classes import concrete_class
from stressblock.blocks.rules import Code
from stressblock.calibration.laboratories import RandomIntercepts
from stressblock.calibration.lines import START_STEP_MPA, Line, falling_line
from stressblock.calibration.polynomial import Polynomial, with_laboratories
from stressblock.core.numerics import Array

LEAST_TESTS = 3
_RESAMPLES = 400
# The last digit that codes print.
_FACTOR_UNIT, _STRAIN_UNIT = 0.01, 1e-4
# Below these, the tests scatter too much for a rule to mean anything.
_LEAST_K1K3, _LEAST_K2, _LEAST_STRAIN = 0.05, 0.1, 2e-4
# A line is sought at a few strengths, and checked at many.
_SOUGHT_STRENGTHS, _CHECKED_STRENGTHS = 40, 1000
# This share of the last digit covers the bound's curvature between the strengths that are used.
_CLEARANCE = 0.01
# With alpha·beta this near its bound, beta need not be straightened for alpha's sake.
_CLOSE_ENOUGH = 0.025


@dataclass(frozen=True)
class Proposal:
    """None of its lines rises with strength.

    `eps_u` is the rule's strain: the one held if `eps_u_held`, or else `eps_u_bound`, which is
    the line below the tests' own lower bound.
    """

    alpha: Line
    beta: Line
    eps_u: Line | None
    k1k3: Polynomial
    k2: Polynomial
    fc_range_mpa: tuple[float, float]
    fractile: float
    eps_u_bound: Line | None = None
    eps_u_held: bool = False

    def as_code(self, name: str, concrete: str | None = None) -> Code:
        """`concrete` is the class of its tests; any other is then out of range."""

        def eps_u(fc_mpa: float) -> float:
            return float(self.eps_u(fc_mpa)) if self.eps_u else math.nan

        return Code(
            name,
            "Proposal",
            "this study",
            lambda fc: float(self.alpha(fc)),
            lambda fc: float(self.beta(fc)),
            eps_u,
            self.fc_range_mpa,
            "a proposal",
            "measured cylinder strength",
            concrete=None if concrete is None else concrete_class(concrete),
        )


def propose(
    k1k3: Polynomial,
    k2: Polynomial,
    eps_u: Polynomial | None,
    fractile: float,
    eps_u_held: float | None = None,
) -> Proposal | None:
    """beta follows 2·k2; alpha·beta stays at or below its lower bound, as does eps_u unless held.

    None if the tests are too few, or scatter so much that the bound is not positive.
    """
    if eps_u_held is not None and not 0 < eps_u_held < math.inf:
        raise ValueError("eps_u_held must be positive")
    low, high = max(k1k3.fc_min_mpa, k2.fc_min_mpa), min(k1k3.fc_max_mpa, k2.fc_max_mpa)
    if min(k1k3.n, k2.n) < LEAST_TESTS or low > high:
        return None
    starts = START_STEP_MPA * np.arange(np.ceil(low / START_STEP_MPA), high / START_STEP_MPA)
    fc = np.union1d(np.linspace(low, high, _SOUGHT_STRENGTHS), starts)
    if k1k3.lower_bound(fc, fractile).min() < _LEAST_K1K3 or k2(fc).min() < _LEAST_K2:
        return None
    alpha, beta = _alpha_and_beta(k1k3, k2(fc), fc, fractile)
    bound = None
    if eps_u and eps_u.n >= LEAST_TESTS and eps_u.lower_bound(fc, fractile).min() > _LEAST_STRAIN:
        bound = _line_below(lambda at: eps_u.lower_bound(at, fractile), fc, _STRAIN_UNIT)
    strain = bound if eps_u_held is None else Line.constant(eps_u_held)
    held = eps_u_held is not None
    return Proposal(alpha, beta, strain, k1k3, k2, (low, high), fractile, bound, held)


def _alpha_and_beta(
    k1k3: Polynomial, k2: Array, fc_mpa: Array, fractile: float
) -> tuple[Line, Line]:
    """A bent beta can ask for a humped alpha, which no code form follows; then it is eased."""
    bound, tried = k1k3.lower_bound(fc_mpa, fractile), []
    for straightened in (0, 0.5, 1):
        line = np.polyval(np.polyfit(fc_mpa, k2, 1), fc_mpa) if straightened else k2
        wanted = 2 * (k2 + straightened * (line - k2))
        beta = falling_line(fc_mpa, wanted, _FACTOR_UNIT, below=False)
        alpha = _alpha_for(beta, k1k3, fc_mpa, fractile)
        gap = float((bound - alpha(fc_mpa) * beta(fc_mpa)).max())
        tried.append((np.hypot(gap, np.abs(beta(fc_mpa) - 2 * k2).max()), alpha, beta))
        if gap <= _CLOSE_ENOUGH or _is_straight(fc_mpa, k2):
            break
    return min(tried, key=lambda attempt: attempt[0])[1:]


def _is_straight(fc_mpa: Array, values: Array) -> bool:
    return np.allclose(values, np.interp(fc_mpa, fc_mpa[[0, -1]], values[[0, -1]]))


def _alpha_for(beta: Line, k1k3: Polynomial, fc_mpa: Array, fractile: float) -> Line:
    fc = _with_corners(fc_mpa, beta)
    return _line_below(lambda at: k1k3.lower_bound(at, fractile) / beta(at), fc, _FACTOR_UNIT)


def _line_below(bound: Callable[[Array], Array], fc_mpa: Array, unit: float) -> Line:
    line = falling_line(fc_mpa, bound(fc_mpa) - _CLEARANCE * unit, unit, below=True)
    many = np.union1d(fc_mpa, np.linspace(fc_mpa[0], fc_mpa[-1], _CHECKED_STRENGTHS))
    checked = _with_corners(many, line)
    excess = (line(checked) - bound(checked)).max() / unit + _CLEARANCE / 2
    return line.lowered(unit * max(math.ceil(excess), 0))


def _with_corners(fc_mpa: Array, line: Line) -> Array:
    return np.union1d(fc_mpa, np.clip(line.corners_mpa, fc_mpa[0], fc_mpa[-1]))


def bootstrap_bounds(
    fc_mpa: Array, values: Array, fit: Polynomial, at_mpa: Array, fractile: float
) -> Array:
    """The lower bound (the mean, for a fractile of 0.5) at `at_mpa` for each resample of the tests.

    The tests are those of `fit`, in its order. Every resample keeps their strengths and
    laboratories. Residuals are resampled; but laboratories are too few for that, so where `fit`
    has a scatter between them, their offsets and their tests are drawn from normal laws.
    """
    rng, basis = np.random.default_rng(0), fit.basis(fc_mpa)
    if fit.between is None:
        residuals = (values - fit(fc_mpa)) / np.sqrt(np.maximum(1 - fit.leverage(fc_mpa), 1e-9))
        drawn = rng.choice(np.sort(residuals - residuals.mean()), (_RESAMPLES, fit.n))
        shifts, sd = _refitted(fit, basis, drawn)
        margin = fit.margin(at_mpa, 1 - fractile, new_test=True) / (fit.residual_sd or 1.0)
        return fit(at_mpa) + shifts @ fit.basis(at_mpa).T - sd[:, None] * margin
    offsets = rng.normal(0, fit.between.sd, (_RESAMPLES, fit.laboratories))
    drawn = offsets[:, fit.laboratory_of_test] + rng.normal(0, fit.residual_sd, (_RESAMPLES, fit.n))
    if fit.between_assumed:
        refits = [
            replace(fit, scaled=fit.scaled + shift, residual_sd=sd)
            for shift, sd in zip(*_refitted(fit, basis, drawn), strict=True)
        ]
    else:
        model = RandomIntercepts(basis, fit.laboratory_of_test)
        refits = [with_laboratories(fit, model, tests) for tests in fit(fc_mpa) + drawn]
    return np.array([refit.lower_bound(at_mpa, fractile) for refit in refits])


def _refitted(fit: Polynomial, basis: Array, errors: Array) -> tuple[Array, Array]:
    """For each row of errors, by least squares: the coefficients' shifts, and the scatter."""
    shifts = errors @ basis @ fit.unit_covariance
    return shifts, np.sqrt(
        ((errors - shifts @ basis.T) ** 2).sum(axis=1) / (fit.n - fit.degree - 1)
    )
