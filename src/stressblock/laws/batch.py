"""Many problems, of any laws, in arrays of one layout.

No padding depends on a problem's companions, so neither does any bit of its result.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stressblock.core.numerics import Array, Indices, Mask
from stressblock.laws.catalogue import LAWS
from stressblock.laws.problem import PEAK, Model, Problem

# Each problem's parameters fill the last of these slots. The others hold 1 and have no effect.
SLOTS = len(PEAK) + max(len(law.parameters) for law in LAWS.values())

# Curves are padded to a multiple of this many points; twice it holds those of `even_points`.
_POINTS_STEP = 52
# Numbers in one evaluation of a shape: its arrays then stay in the processor's cache.
_CACHE_NUMBERS = 32_000
# A parameter's logarithm is taken from this share of (typical - low) below its lower bound.
_ORIGIN_MARGIN = 0.1


def in_slots(values: Sequence[float]) -> list[float]:
    return [1.0] * (SLOTS - len(values)) + list(values)


@dataclass(frozen=True)
class Starts:
    """Rows of values, each of the problem that is its owner. The `frozen` ones are not to move."""

    owners: Indices
    values: Array
    frozen: Mask

    @classmethod
    def free(cls, owners: Indices, values: Array) -> "Starts":
        return cls(owners, values, np.zeros(values.shape, bool))

    @classmethod
    def joined(cls, parts: Sequence["Starts"]) -> "Starts":
        """Sorted by owner, and else in the given order."""
        owners = np.concatenate([part.owners for part in parts])
        rows = np.argsort(owners, kind="stable")
        values = np.concatenate([part.values for part in parts])
        return cls(owners[rows], values[rows], np.concatenate([p.frozen for p in parts])[rows])


@dataclass(frozen=True)
class Trials:
    """Rows of values, sorted by the problem that each belongs to, its owner.

    `products` are those of `Model.linearise`'s slopes and misfit with each other.
    """

    owners: Indices
    values: Array
    products: Array

    @property
    def cost(self) -> Array:
        """The sum of squares; infinite where the law or a slope is not finite."""
        return self.products[:, -1, -1]

    def take(self, rows: Indices) -> "Trials":
        return Trials(self.owners[rows], self.values[rows], self.products[rows])

    def put(self, rows: Indices, other: "Trials") -> None:
        self.values[rows], self.products[rows] = other.values, other.products


class Batch:
    """`problems` are the given ones with like next to like; `order` is where each was given."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        alike: dict[tuple[Model, tuple[str, ...], int], list[int]] = {}
        for i, problem in enumerate(problems):
            width = -(-problem.points.x.size // _POINTS_STEP) * _POINTS_STEP
            alike.setdefault((problem.model, tuple(problem.held), width), []).append(i)
        self.order = [i for members in alike.values() for i in members]
        self.problems = [problems[i] for i in self.order]
        self._groups = [
            _Group([problems[i] for i in members], width) for (*_, width), members in alike.items()
        ]
        counts = [len(members) for members in alike.values()]
        self._edges = np.cumsum([0, *counts])
        limits = np.repeat([_limits(model) for model, *_ in alike], counts, axis=0)
        self.low, self.high, self.origin = limits.transpose(1, 0, 2)
        slots = [SLOTS - len(model.free) + model.names.index("eps_peak") for model, *_ in alike]
        self.is_eps_peak = np.arange(SLOTS) == np.repeat(slots, counts)[:, None]
        self.point_counts = np.array([problem.points.x.size for problem in self.problems])
        self.last_x = np.array([problem.points.last_x for problem in self.problems])

    def tried(self, owners: Indices, values: Array) -> Trials:
        products = np.zeros((owners.size, SLOTS + 1, SLOTS + 1))
        spans = pairwise(np.searchsorted(owners, self._edges).tolist())
        for group, first, (start, end) in zip(self._groups, self._edges, spans, strict=False):
            if end > start:
                group.fill(products[start:end], owners[start:end] - first, values[start:end])
        products[~np.isfinite(products).all(axis=(1, 2))] = np.inf
        return Trials(owners, values, products)


def _limits(model: Model) -> list[list[float]]:
    """The bounds, and the origins from which the parameters' logarithms are taken."""
    origins = [p.low - _ORIGIN_MARGIN * (p.typical - p.low or 1.0) for p in model.free[len(PEAK) :]]
    return [
        in_slots(model.low.tolist()),
        in_slots(model.high.tolist()),
        [0.0] * (SLOTS - len(origins)) + origins,
    ]


class _Group:
    """Problems of one model. Their curves are padded with the origin, which every law meets."""

    def __init__(self, problems: list[Problem], width: int) -> None:
        self.model = problems[0].model
        self.x, self.y = np.zeros((2, len(problems), width))
        for row, problem in enumerate(problems):
            count = problem.points.x.size
            self.x[row, :count], self.y[row, :count] = problem.points.x, problem.points.y
        self.held = {name: np.array([p.held[name] for p in problems]) for name in problems[0].held}

    def fill(self, products: Array, members: Indices, values: Array) -> None:
        free = len(self.model.free)
        at_once = max(_CACHE_NUMBERS // (free * self.x.shape[1]), 1)
        for start in range(0, members.size, at_once):
            part = slice(start, start + at_once)
            own = members[part]
            held = {name: column[own, None, None] for name, column in self.held.items()}
            rows = self.model.linearise(values[part, -free:], held, self.x[own], self.y[own])
            products[part, -free - 1 :, -free - 1 :] = rows @ rows.transpose(0, 2, 1)
