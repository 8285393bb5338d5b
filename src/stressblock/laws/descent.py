"""Levenberg-Marquardt steps within bounds, from many starts of many problems at once.

Steps are taken in the logarithm of each value's distance from its origin, in which one damping
suits parameters that differ by orders of magnitude.
"""

import numpy as np

from stressblock.core.numerics import Array, Indices, Mask
from stressblock.laws.batch import SLOTS, Batch, Starts, Trials
from stressblock.laws.problem import pinned

# Most starts need under ten. Those that need more creep along a kink, and lmfit goes on from there.
_MOST_STEPS = 30
# A start has arrived when a step promises less than this share of its cost, or next to nothing.
_TOLERANCE, _LEAST_GAIN = 3e-6, 1e-12
# Costs this close are equal: their RMS differ by 5e-5 of itself, or by under 1e-6 of the peak.
_SAME_SHARE, _SAME_COST = 1e-4, 1e-11
# A start is dropped if its step would leave this share of its squared distance from the leader,
_JOINING = 0.02
# or if this many times the gain that it promises would still leave it behind.
_BENEFIT_OF_DOUBT = 10

# Damping is a multiple of the cost. It starts light, as the starts are good.
_FIRST_DAMPING = 0.05
# The share of its promise that a step must keep for less damping, and below which there is more.
_GOOD_STEP, _POOR_STEP = 0.6, 0.25
_EASING, _STIFFENING = 0.2, 8.0
# After a poor step. Less than this would not shorten the next one.
_LEAST_FELT_DAMPING = 0.1
# Added to the cost that damps, so that a curve that is met exactly is damped too.
_LEAST_COST = 1e-6
# Added to the diagonal as a share of it, so that parameters that act alike can be solved for.
_RIDGE = 1e-10
# A step that crosses a bound stops there, and is solved again for the other parameters.
_MOST_SOLVES = 3
# More than the rounding of a logarithm and its inverse.
_HAIR = 1e-12

_IDENTITY = np.eye(SLOTS)


def is_better(cost: Array, other: Array) -> Mask:
    return _handicapped(cost) < other


def _handicapped(cost: Array) -> Array:
    return cost * (1 + _SAME_SHARE) + _SAME_COST


class Valley:
    """The cost near each trial, as a quadratic in the logarithmic step."""

    def __init__(self, batch: Batch, trials: Trials, damping: Array | float) -> None:
        owners, self.values = trials.owners, trials.values
        self.low, self.high = batch.low[owners], batch.high[owners]
        self.scale = scale = self.values - batch.origin[owners]
        self.gradient = trials.products[:, -1, :-1] * scale
        self.curvature = trials.products[:, :-1, :-1] * scale[:, None] * scale[:, :, None]
        added = (damping * (trials.cost + _LEAST_COST))[:, None, None] * _IDENTITY
        self.damped = self.curvature * (1 + _RIDGE * _IDENTITY) + added
        self.pinned = pinned(self.values, self.gradient, self.low, self.high)

    def response(self, force: Array, fixed: Mask) -> Array:
        """The step that balances `force` while the `fixed` parameters stay."""
        matrix = np.where(fixed[:, None] | fixed[:, :, None], _IDENTITY, self.damped)
        return np.linalg.solve(matrix, np.where(fixed, 0.0, force)[:, :, None])[:, :, 0]

    def downhill(self, frozen: Mask) -> Array:
        """The damped step. Where it ends on a bound it is a hair longer, so as to land on it."""
        least = np.log1p((self.low - self.values) / self.scale) - _HAIR
        most = np.log1p((self.high - self.values) / self.scale) + _HAIR
        fixed, step = self.pinned | frozen, np.zeros_like(self.values)
        force = -self.gradient
        for _ in range(_MOST_SOLVES):
            wanted = np.where(fixed, step, self.response(force, fixed))
            step = np.minimum(np.maximum(wanted, least), most)
            stopped = (wanted < least) | (wanted > most)
            if not stopped.any():
                break
            fixed |= stopped
            force = -self.gradient - _times(self.damped, step * fixed)
        return step

    def gain(self, step: Array) -> Array:
        """By how much the step promises to lower the cost."""
        return np.asarray(-(step * (2 * self.gradient + _times(self.curvature, step))).sum(axis=1))

    def squared_length(self, step: Array) -> Array:
        return np.asarray((step * _times(self.damped, step)).sum(axis=1))

    def after(self, step: Array) -> Array:
        moved = self.values + self.scale * np.expm1(step)
        return np.asarray(np.clip(moved, self.low, self.high))


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def descend(batch: Batch, starts: Starts) -> Trials:
    """Each problem's best end. `starts` are sorted by their owners, and may lie out of bounds."""
    owners, frozen = starts.owners, starts.frozen
    trials = batch.tried(owners, np.clip(starts.values, batch.low[owners], batch.high[owners]))
    _, firsts, rivalry = np.unique(owners, return_index=True, return_inverse=True)
    damping = np.full(owners.size, _FIRST_DAMPING)
    live = np.flatnonzero(np.isfinite(trials.cost))
    for _ in range(_MOST_STEPS):
        now = trials.take(live)
        valley = Valley(batch, now, damping[live])
        step = valley.downhill(frozen[live])
        gain = valley.gain(step)

        leader = _leaders(trials.cost, firsts, rivalry)[rivalry[live]]
        apart = np.log(valley.scale / (trials.values[leader] - batch.origin[now.owners]))
        joining = valley.squared_length(apart + step) <= _JOINING * valley.squared_length(apart)
        hopeless = (gain >= 0) & (now.cost - _BENEFIT_OF_DOUBT * gain >= trials.cost[leader])
        unsettled = np.abs(gain) > _TOLERANCE * now.cost + _LEAST_GAIN
        going = unsettled & ((leader == live) | ~(joining | hopeless))
        if not going.any():
            break

        live = live[going]
        moved = batch.tried(owners[live], valley.after(step)[going])
        kept_promise = (now.cost[going] - moved.cost) / np.abs(gain[going])
        lower = np.flatnonzero(kept_promise > 0)
        trials.put(live[lower], moved.take(lower))
        damping[live] = _next_damping(damping[live], kept_promise)
    return trials.take(_leaders(trials.cost, firsts, rivalry))


def _leaders(cost: Array, firsts: Indices, rivalry: Indices) -> Indices:
    """Each problem's lowest row. Its first wins ties, or rounding would pick in a flat valley."""
    ranked = _handicapped(cost)
    ranked[firsts] = cost[firsts]
    lowest = np.flatnonzero(ranked == np.minimum.reduceat(ranked, firsts)[rivalry])
    return lowest[np.searchsorted(lowest, firsts)]


def _next_damping(damping: Array, kept_promise: Array) -> Array:
    stiffer = np.maximum(_STIFFENING * damping, _LEAST_FELT_DAMPING)
    unless_good = np.where(kept_promise > _POOR_STEP, damping, stiffer)
    return np.where(kept_promise > _GOOD_STEP, _EASING * damping, unless_good)
