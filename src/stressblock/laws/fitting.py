"""A law against a curve: predicted from the authors' constants, and fitted with lmfit."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array
from stressblock.laws.catalogue import get_law
from stressblock.laws.law import Law, NoPrediction, Parameter
from stressblock.laws.points import Points, Score, score

if TYPE_CHECKING:
    import lmfit

Residual = Callable[[dict[str, float]], Array]

# Past this RMS, as a share of the peak, a fit may be in a side valley and gets a second start.
_POOR_FIT = 0.01
_TEMPLATES_IN_USE = threading.Lock()

# The peak is fitted too, as a multiple of the measured one.
_PEAK = (Parameter("fc_mpa", 0.95, 1.05, 1.0), Parameter("eps_peak", 0.75, 1.25, 1.0))


@dataclass(frozen=True)
class Fit:
    """A law on one curve. In `parameters`, None means that the data does not identify it.

    `flags` are among `out_of_range`, `at_bound`, `not_identified`, `no_prediction` and `failed`.
    `values` has a number for every parameter, so that the law can be drawn up to `eps_last`.
    """

    law: str
    mode: str
    eps_last: float
    flags: tuple[str, ...] = ()
    note: str = ""
    values: dict[str, float] = field(default_factory=dict)
    parameters: dict[str, float | None] = field(default_factory=dict)
    stderr: dict[str, float | None] = field(default_factory=dict)
    whole: Score | None = None
    rising: Score | None = None
    falling: Score | None = None

    @property
    def status(self) -> str:
        return ", ".join(self.flags) or "ok"

    def stress(self, strain: ArrayLike) -> Array:
        """Stress in MPa. Past `eps_last`, the last measured strain, it is an extrapolation."""
        if not self.values:
            raise ValueError(f"{self.law} has no curve here: {self.note}")
        law, values = get_law(self.law), dict(self.values)
        shape = law.printed_shape if self.mode == "predicted" and law.printed_shape else law.shape
        fc_mpa, eps_peak = values.pop("fc_mpa"), values.pop("eps_peak")
        with np.errstate(all="ignore"):
            return fc_mpa * shape(np.maximum(np.asarray(strain, float), 0) / eps_peak, **values)


def predict(law: Law, points: Points) -> Fit:
    concrete = points.concrete
    flags = () if law.covers(concrete.fc_mpa) else ("out_of_range",)
    eps_last = float(points.x.max() * concrete.eps_peak)
    try:
        constants = law.constants(concrete)
    except NoPrediction as reason:
        return Fit(law.name, "predicted", eps_last, ("no_prediction", *flags), str(reason))
    with np.errstate(all="ignore"):
        y = (law.printed_shape or law.shape)(points.x, **constants)
    values = {"fc_mpa": concrete.fc_mpa, "eps_peak": concrete.eps_peak} | constants
    scores = _scores(points, y, 0, 0)
    return Fit(law.name, "predicted", eps_last, flags, law.note, values, dict(values), {}, *scores)


def fit(law: Law, points: Points) -> Fit:
    """Never raises for a curve that the law cannot follow: the fit is flagged `failed`."""
    try:
        with np.errstate(all="ignore"):
            return _fit(law, points)
    except (ValueError, ArithmeticError, np.linalg.LinAlgError) as error:
        eps_last = float(points.x.max() * points.concrete.eps_peak)
        return Fit(law.name, "fitted", eps_last, ("failed",), str(error))


def _fit(law: Law, points: Points) -> Fit:
    x, y, concrete = points.x, points.y, points.concrete
    free = [*_PEAK, *(p for p in law.parameters if points.has_descent or not p.falling)]
    if x.size < len(free) + 2:
        raise ValueError(f"{x.size} points are too few for {len(free)} parameters")

    def residual(values: dict[str, float]) -> Array:
        shape = dict(values)
        height, width = shape.pop("fc_mpa"), shape.pop("eps_peak")
        return height * law.shape(x / width, **shape) - y

    def cost(values: dict[str, float]) -> float:
        misfit = residual(values)
        return float(np.nan_to_num(misfit @ misfit, nan=np.inf))

    starts = sorted(_starts(law, points, free), key=cost)
    best = min(starts[0], _minimise(residual, starts[0], free), key=cost)
    if len(starts) > 1 and len(free) > 3 and cost(best) > x.size * _POOR_FIT**2:
        best = min(best, _minimise(residual, starts[1], free), key=cost)
    if not np.isfinite(cost(best)):
        raise ValueError("the law is not finite on this curve")

    errors, bounded = _standard_errors(residual, best, free, points.noise)
    scale = {"fc_mpa": concrete.fc_mpa, "eps_peak": concrete.eps_peak}
    values = {name: float(value * scale.get(name, 1.0)) for name, value in best.items()}
    unknown = [name for name in values if name not in errors and name not in bounded]
    flags = {
        "out_of_range": not law.covers(concrete.fc_mpa),
        "at_bound": bounded,
        "not_identified": unknown,
    }
    notes = [
        f"{flag.replace('_', ' ')}: {', '.join(names)}"
        for flag, names in flags.items()
        if isinstance(names, list) and names
    ]
    rising_count = sum(not p.falling for p in free)
    return Fit(
        law.name,
        "fitted",
        float(x.max() * concrete.eps_peak),
        tuple(flag for flag, raised in flags.items() if raised),
        "; ".join(notes),
        values,
        {name: None if name in unknown else value for name, value in values.items()},
        {name: errors[name] * scale.get(name, 1.0) if name in errors else None for name in values},
        *_scores(points, residual(best) + y, len(free), rising_count),
    )


def _starts(law: Law, points: Points, free: list[Parameter]) -> list[dict[str, float]]:
    """The authors' constants, and values that go by the curve's own initial slope."""
    typical = {p.name: p.typical for p in (*_PEAK, *law.parameters)}
    early = (points.x < 1) & (points.y < 0.45)
    k = max(float(points.y[early].sum() / points.x[early].sum()), 1.02) if early.any() else 1.5
    for p in free:
        guess = {"k": k, "n": k / (k - 1) if p.high > 10 else k, "d": (k - 1) ** 2}.get(
            p.name, p.typical
        )
        typical[p.name] = min(max(guess, p.low), p.high)
    try:
        authors = typical | law.constants(points.concrete)
    except NoPrediction:
        return [typical]
    held = {name: value for name, value in authors.items() if name not in {p.name for p in free}}
    return [authors, typical | held]


@cache
def _template(free: tuple[Parameter, ...]) -> "lmfit.Parameters":
    """Making lmfit's parameters costs as much as a fit, so each law's are made once."""
    import lmfit

    parameters = lmfit.Parameters()
    parameters.add_many(*((p.name, p.typical, True, p.low, p.high) for p in free))
    return parameters


def _slopes(residual: Residual, values: dict[str, float], free: list[Parameter]) -> Array:
    """The residual's derivative by each free parameter."""
    misfit, steps = residual(values), [1e-7 * max(abs(values[p.name]), 0.01) for p in free]
    return np.array(
        [
            (residual(values | {p.name: values[p.name] + step}) - misfit) / step
            for p, step in zip(free, steps, strict=True)
        ]
    )


def _minimise(
    residual: Residual, start: dict[str, float], free: list[Parameter]
) -> dict[str, float]:
    import lmfit

    with _TEMPLATES_IN_USE:
        parameters = _template(tuple(free))
        for p in free:
            # lmfit's transform has no slope at a bound, so a start there would never move.
            margin = 1e-3 * min(p.high - p.low, 1.0)
            parameters[p.name].value = min(max(start[p.name], p.low + margin), p.high - margin)
        result = lmfit.minimize(
            lambda trial: residual(start | trial.valuesdict()),
            parameters,
            Dfun=lambda trial: _slopes(residual, start | trial.valuesdict(), free),
            col_deriv=True,
            max_nfev=80,
            xtol=1e-5,
            ftol=1e-5,
        )
    return start | result.params.valuesdict()


def _standard_errors(
    residual: Residual, best: dict[str, float], free: list[Parameter], noise: float
) -> tuple[dict[str, float], list[str]]:
    """Errors of the identified parameters, and the names of those that stopped at a bound.

    The residual variance is inflated by (1 + r) / (1 - r) for the residuals' correlation r with
    their neighbours, and never falls below one raw reading's: a faster logger buys nothing.
    """
    misfit = residual(best)
    slopes = {p.name: row for p, row in zip(free, _slopes(residual, best, free), strict=True)}
    active = [p for p in free if np.abs(slopes[p.name]).max() * max(abs(best[p.name]), 0.01) > 1e-7]
    bounded = [
        p.name
        for p in active
        if min(best[p.name] - p.low, p.high - best[p.name])
        < 1e-3 * min(p.high - p.low, max(best[p.name], 0.1))
    ]
    inner = [p for p in active if p.name not in bounded]
    if not inner:
        return {}, bounded
    squares = float(misfit @ misfit)
    r = (
        float(np.clip(misfit[1:] @ misfit[:-1] / squares, 0, 1 - 4 / misfit.size))
        if squares
        else 0.0
    )
    variance = max(squares / (misfit.size - len(free)) * (1 + r) / (1 - r), noise**2, 1e-20)
    _, singular, axes = np.linalg.svd(
        np.transpose([slopes[p.name] for p in inner]), full_matrices=False
    )
    errors = np.sqrt(variance * ((axes / np.maximum(singular, 1e-14)[:, None]) ** 2).sum(axis=0))
    limits = [max(2 * abs(best[p.name]), 1.0) for p in inner]
    return {
        p.name: float(e) for p, e, limit in zip(inner, errors, limits, strict=True) if e < limit
    }, bounded


def _scores(points: Points, y: Array, count: int, rising_count: int) -> list[Score | None]:
    measured, predicted = points.y * points.concrete.fc_mpa, y * points.concrete.fc_mpa
    rising = points.x <= 1.0001
    falling = score(measured[~rising], predicted[~rising], count - rising_count)
    return [
        score(measured, predicted, count),
        score(measured[rising], predicted[rising], rising_count),
        falling if points.has_descent else None,
    ]


def best_first(fits: list[Fit]) -> list[Fit]:
    """Fitted laws by RMS; among equals, the one with fewer unidentified parameters."""
    scored = [
        (round(one.whole.rms_mpa, 4), len(one.flags), i)
        for i, one in enumerate(fits)
        if one.mode == "fitted" and one.whole
    ]
    return [fits[i] for *_, i in sorted(scored)]
