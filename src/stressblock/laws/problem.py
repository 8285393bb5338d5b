"""A law on a curve as a least-squares problem: what is free, where it starts, and the misfit."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from stressblock.core.numerics import Array, Mask
from stressblock.laws.catalogue import LAWS
from stressblock.laws.law import Law, NoPrediction, Parameter, Value
from stressblock.laws.points import Points

# The peak is fitted too, as a multiple of the measured one.
PEAK = (Parameter("fc_mpa", 0.95, 1.05, 1.0), Parameter("eps_peak", 0.75, 1.25, 1.0))
# What a curve that the law cannot follow may raise.
CANNOT_FIT = (ValueError, ArithmeticError, np.linalg.LinAlgError)

# A slope is a difference over this share of a value: about the root of the rounding error.
_NUDGE = 1e-7
# A value nearer to zero than this is nudged, and judged, as if it were this large.
_LEAST_SIZE = 0.01
# With fewer points to spare, nothing is left from which to tell the scatter.
_SPARE_POINTS = 2
# The initial slope k where no point shows it, and the least k, which keeps k / (k - 1) moderate.
_USUAL_K, _LEAST_K = 1.5, 1.02
# An n that may pass this is Popovics', whose initial slope is n / (n - 1); the parabola's is n.
_POPOVICS_N = 10
# One start has its peak this late, so that a corner there is also neared from the other side.
_LATE_PEAK = 1.1


def sizes(values: Array) -> Array:
    return np.maximum(np.abs(values), _LEAST_SIZE)


@dataclass(frozen=True, eq=False)
class Model:
    """A shape and its free parameters, of which the peak's two come first."""

    shape: Callable[..., Array]
    free: tuple[Parameter, ...]

    @cached_property
    def names(self) -> list[str]:
        return [p.name for p in self.free]

    @cached_property
    def low(self) -> Array:
        return np.array([p.low for p in self.free])

    @cached_property
    def high(self) -> Array:
        return np.array([p.high for p in self.free])

    @cached_property
    def _one_at_a_time(self) -> Array:
        return np.eye(len(self.free))[:, None, :, None]

    def linearise(self, values: Array, held: Mapping[str, Value], x: Array, y: Array) -> Array:
        """For each row of `values`, `x` and `y`: the slope by each free parameter, then the misfit.

        The result's axes are rows, free parameters and one more, and points.
        """
        nudges = _NUDGE * sizes(values)[:, :, None]
        # The shape does not depend on the height, so the height's trial is the curve itself.
        _, width, *others = values.T[:, :, None, None] + self._one_at_a_time * nudges
        parameters = dict(zip(self.names[len(PEAK) :], others, strict=True))
        trials = self.shape(x[:, None] / width, **parameters, **held)
        curve, height = trials[:, :1], values[:, :1, None]
        slopes = (trials[:, 1:] - curve) * (height / nudges[:, 1:])
        return np.concatenate([curve, slopes, height * curve - y[:, None]], axis=1)


def pinned(values: Array, gradient: Array, low: Array, high: Array) -> Mask:
    """The parameters that lie on a bound and would cross it."""
    return np.where(gradient > 0, values <= low, values >= high)


@dataclass(frozen=True, eq=False)
class Problem:
    """`held` are the parameters of a branch that was not measured.

    `predictions` are the authors' values, which may lie out of bounds; they lead the `starts`.
    """

    model: Model
    points: Points
    held: dict[str, float]
    predictions: tuple[tuple[float, ...], ...]
    starts: tuple[tuple[float, ...], ...]

    @property
    def key(self) -> Hashable:
        """Problems with the same key have the same solution."""
        return self.model, self.points, self.starts, *self.held.items()

    def linearise(self, values: Array) -> Array:
        x, y = self.points.x[None], self.points.y[None]
        return np.asarray(self.model.linearise(values[None], self.held, x, y)[0])


def pose(law: Law, points: Points) -> Problem:
    """It starts from the authors' constants, the curve's own initial slope and typical values."""
    points.concrete.require_peak()
    free = (*PEAK, *(p for p in law.parameters if points.has_descent or not p.falling))
    if points.x.size < len(free) + _SPARE_POINTS:
        raise ValueError(f"{points.x.size} points are too few for {len(free)} parameters")
    model = _model(law.shape, free)
    k = _USUAL_K if points.initial_slope is None else max(points.initial_slope, _LEAST_K)
    typical = {p.name: p.typical for p in (*PEAK, *law.parameters)}
    by_slope = typical | {p.name: _guess(p, k) for p in free}
    authors = [typical | _constants(one, points) for one in _same_curves(law)]
    starts = [*authors, by_slope, typical | {"eps_peak": _LATE_PEAK}]
    if not points.has_descent and "n" in model.names:
        # A curve that ends at its peak may be met best by the sharpest corner there.
        starts.append(by_slope | {p.name: p.high for p in free if p.name == "n"})
    held = {name: value for name, value in authors[0].items() if name not in model.names}
    rows = tuple(tuple(one[name] for name in model.names) for one in starts)
    return Problem(model, points, held, rows[: len(authors)], rows)


def _constants(law: Law, points: Points) -> dict[str, float]:
    try:
        return law.constants(points.concrete)
    except NoPrediction:
        return {}


def _same_curves(law: Law) -> list[Law]:
    """The laws that differ from it only in their constants. They all pose the same problem."""
    same = [one for one in LAWS.values() if one.shape is law.shape]
    return same if law in same else [law]


# One object for each model, so that its arrays are made once.
_model = cache(Model)


def _guess(parameter: Parameter, k: float) -> float:
    n = k / (k - 1) if parameter.high > _POPOVICS_N else k
    guess = {"k": k, "n": n, "d": (k - 1) ** 2}.get(parameter.name, parameter.typical)
    return min(max(guess, parameter.low), parameter.high)
