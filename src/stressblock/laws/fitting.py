"""A law against a curve: predicted from the authors' constants, and fitted with lmfit."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array
from stressblock.laws.catalogue import get_law
from stressblock.laws.finish import finish
from stressblock.laws.law import Law, NoPrediction
from stressblock.laws.points import Points, Score, score
from stressblock.laws.problem import CANNOT_FIT, PEAK, Problem, pose
from stressblock.laws.search import search
from stressblock.laws.uncertainty import standard_errors


@dataclass(frozen=True)
class Fit:
    """A law on one curve, with its parameters and scores.

    Attributes
    ----------
    law : str
        The law's name.
    mode : {"predicted", "fitted"}
        With the authors' constants, or by least squares.
    eps_last : float
        The last measured strain. [-]
    flags : tuple of str
        Among `out_of_range`, `at_bound`, `not_identified`, `no_prediction` and `failed`.
    note : str
        The reason for a flag, or a predicted law's departures from its source.
    values : dict
        `fc_mpa` [MPa], `eps_peak` [-] and every shape parameter [-], so that the law can be drawn
        up to `eps_last`. Empty where there is no curve.
    parameters : dict
        As `values`, but None where the data does not identify a parameter.
    stderr : dict
        A fit's standard errors, in each parameter's unit; None if at a bound or not identified.
    whole, rising, falling : Score or None
        RMS [MPa], V and AICc of the curve and of each branch that was measured.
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
        """The flags, joined by commas, or "ok"."""
        return ", ".join(self.flags) or "ok"

    def stress(self, strain: ArrayLike) -> Array:
        """Stress on the curve. Past `eps_last` it is an extrapolation.

        Parameters
        ----------
        strain : array_like
            Plain strain, compression positive. [-]

        Returns
        -------
        ndarray
            Stress, compression positive; zero for a tensile strain. [MPa]

        Raises
        ------
        ValueError
            If there is no curve: the flag is `no_prediction` or `failed`.
        """
        if not self.values:
            raise ValueError(f"{self.law} has no curve here: {self.note}")
        law, values = get_law(self.law), dict(self.values)
        shape = law.printed_shape if self.mode == "predicted" and law.printed_shape else law.shape
        fc_mpa, eps_peak = values.pop("fc_mpa"), values.pop("eps_peak")
        with np.errstate(all="ignore"):
            return fc_mpa * shape(np.maximum(np.asarray(strain, float), 0) / eps_peak, **values)


def predict(law: Law, points: Points) -> Fit:
    """The law with its authors' constants, through the measured peak."""
    try:
        with np.errstate(all="ignore"):
            return _predicted(law, points)
    except CANNOT_FIT as error:
        return _failed(law, points, error, "predicted")


def _predicted(law: Law, points: Points) -> Fit:
    concrete, eps_last = points.concrete, points.eps_last
    concrete.require_peak()
    flags = () if law.covers(concrete.fc_mpa) else ("out_of_range",)
    try:
        constants = law.constants(concrete)
    except NoPrediction as reason:
        return Fit(law.name, "predicted", eps_last, ("no_prediction", *flags), str(reason))
    y = (law.printed_shape or law.shape)(points.x, **constants)
    values = {"fc_mpa": concrete.fc_mpa, "eps_peak": concrete.eps_peak} | constants
    scores = _scores(points, y, 0, 0)
    return Fit(law.name, "predicted", eps_last, flags, law.note, values, dict(values), {}, *scores)


def fit(law: Law, points: Points) -> Fit:
    """Never raises for a curve that the law cannot follow: the fit is flagged `failed`."""
    return fit_each([(law, points)])[0]


def fit_all(laws: Sequence[Law], curves: Sequence[Points]) -> list[list[Fit]]:
    """For each curve, each law's `predict` and then its `fit`."""
    fitted = iter(fit_each([(law, points) for points in curves for law in laws]))
    return [
        [one for law in laws for one in (predict(law, points), next(fitted))] for points in curves
    ]


def fit_each(pairs: Sequence[tuple[Law, Points]]) -> list[Fit]:
    """`fit` of each pair, sooner than one by one. No result depends on the other pairs."""
    fits: dict[int, Fit] = {}
    problems: dict[int, Problem] = {}
    with np.errstate(all="ignore"):
        for i, (law, points) in enumerate(pairs):
            try:
                problems[i] = pose(law, points)
            except CANNOT_FIT as error:
                fits[i] = _failed(law, points, error)
        alike: dict[Hashable, list[int]] = {}
        for i, problem in problems.items():
            alike.setdefault(problem.key, []).append(i)
        distinct = [problems[first] for first, *_ in alike.values()]
        for members, problem, start in zip(alike.values(), distinct, search(distinct), strict=True):
            try:
                solution = finish(problem, start)
                fits |= {i: _fitted(pairs[i][0], problem, *solution) for i in members}
            except CANNOT_FIT as error:
                fits |= {i: _failed(*pairs[i], error) for i in members}
    return [fits[i] for i in range(len(pairs))]


def _failed(law: Law, points: Points, error: Exception, mode: str = "fitted") -> Fit:
    return Fit(law.name, mode, points.eps_last, ("failed",), str(error))


def _fitted(law: Law, problem: Problem, best: Array, rows: Array) -> Fit:
    points, model, concrete = problem.points, problem.model, problem.points.concrete
    slopes, misfit = rows[:-1], rows[-1]
    errors, bounded = standard_errors(problem, best, slopes, misfit)
    scale = {"fc_mpa": concrete.fc_mpa, "eps_peak": concrete.eps_peak}
    found = dict(zip(model.names, best.tolist(), strict=True)) | problem.held
    values = {
        p.name: float(found[p.name] * scale.get(p.name, 1.0)) for p in (*PEAK, *law.parameters)
    }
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
    rising_count = sum(not p.falling for p in model.free)
    return Fit(
        law.name,
        "fitted",
        points.eps_last,
        tuple(flag for flag, raised in flags.items() if raised),
        "; ".join(notes),
        values,
        {name: None if name in unknown else value for name, value in values.items()},
        {name: errors[name] * scale.get(name, 1.0) if name in errors else None for name in values},
        *_scores(points, misfit + points.y, len(model.free), rising_count),
    )


def _scores(points: Points, y: Array, count: int, rising_count: int) -> list[Score | None]:
    measured, predicted = points.y * points.concrete.fc_mpa, y * points.concrete.fc_mpa
    past, rising = points.past_peak, ~points.past_peak
    falling = score(measured[past], predicted[past], count - rising_count)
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
