"""The points on which laws are fitted and scored, and the scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressblock.core.curve import Curve, distance_along
from stressblock.core.numerics import Array, Mask
from stressblock.laws.law import Concrete

FIT_POINTS = 100

# The peak's own point, at x = 1 but for rounding, belongs to the rising branch.
_PAST_PEAK = 1.0001
# Concrete is about linear up to this share of its peak.
_LINEAR_SHARE = 0.45


@dataclass(frozen=True, eq=False)
class Points:
    """x = strain / strain at peak and y = stress / fc; `noise` is one reading's scatter in y."""

    x: Array
    y: Array
    concrete: Concrete
    noise: float

    @cached_property
    def last_x(self) -> float:
        return float(self.x.max(initial=0.0))

    @cached_property
    def eps_last(self) -> float:
        return float(self.last_x * self.concrete.eps_peak)

    @cached_property
    def past_peak(self) -> Mask:
        return self.x > _PAST_PEAK

    @cached_property
    def initial_slope(self) -> float | None:
        """Of y against x, if any point lies early enough to show it."""
        early = (self.x < 1) & (self.y < _LINEAR_SHARE)
        return float(self.y[early].sum() / self.x[early].sum()) if early.any() else None

    @cached_property
    def has_descent(self) -> bool:
        """Whether enough lies past the peak to tell anything about a falling branch."""
        past = self.past_peak
        return bool(past.sum() >= 3 and (self.y[past].min() < 0.95 or self.x.max() > 1.25))


def even_points(curve: Curve, concrete: Concrete) -> Points:
    """The curve's own points that are nearest to equal steps along it; none is invented."""
    distance = distance_along(curve.strain, curve.stress_mpa)
    steps = np.linspace(0, distance[-1], FIT_POINTS + 1)
    rows = np.unique(np.rint(np.interp(steps, distance, np.arange(distance.size))).astype(int))
    rows = rows[curve.strain[rows] > 0]
    fc = concrete.fc_mpa
    x, y = curve.strain[rows] / concrete.eps_peak, curve.stress_mpa[rows] / fc
    return Points(x, y, concrete, curve.noise_mpa / fc)


def pooled_points(companions: list[Points]) -> Points:
    """Companions, each scaled by its own peak so that their scatter does not blunt the top."""
    moduli = [p.concrete.modulus_mpa for p in companions if p.concrete.modulus_mpa]
    mean = Concrete(
        float(np.mean([p.concrete.fc_mpa for p in companions])),
        float(np.mean([p.concrete.eps_peak for p in companions])),
        float(np.mean(moduli)) if moduli else None,
    )
    x, y = np.concatenate([p.x for p in companions]), np.concatenate([p.y for p in companions])
    return Points(x, y, mean, max(p.noise for p in companions))


@dataclass(frozen=True)
class Score:
    """Ayub's RMS and V (over the sum of squared predictions), and AICc."""

    rms_mpa: float
    v: float | None
    aicc: float | None
    points: int


def score(measured_mpa: Array, predicted_mpa: Array, fitted_parameters: int) -> Score | None:
    n, k = measured_mpa.size, fitted_parameters + 1
    if n < 3:
        return None
    residual = measured_mpa - predicted_mpa
    squares, scale = float(residual @ residual), float(predicted_mpa @ predicted_mpa)
    usable = n > k + 1 and squares > 0
    aicc = float(n * np.log(squares / n) + 2 * k * n / (n - k - 1)) if usable else None
    return Score((squares / n) ** 0.5, 1 - squares / scale if scale > 1e-12 else None, aicc, n)
