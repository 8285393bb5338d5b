"""What to add to a second device's clock, from how its channels follow the first one's load."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.numerics import Array, noise, running_median

# Share of the peak load. Up to it a strain follows the load along a parabola.
_ELASTIC = 0.5
# Share of a channel's range. No fit is taken as better than the first, since a toe or creep misses
# a parabola by as much; a channel that misses it by the second does not follow the load.
_BEST_FIT, _WORST_FIT = 0.002, 0.05
# Share of the peak load. So much lost in one reading is a collapse.
_COLLAPSE = 0.3
# Times its steps before, and its noise. A gauge that moves so far in one reading has burst.
_BURST = 8
# Times the least misfit. Offsets within the first fit as well as the best one does. Other
# evidence, such as the break, is believed if it fits within the second.
_AS_GOOD, _COMPATIBLE = 1.2, 3
# Shares of the peak load. A test has begun above the first, and a loading is timed from the second.
_BEGUN, _TIMED_FROM = 0.1, 0.2
# Times the test's duration up to the peak. So far back, the wait before it is in the fit too.
_LOOK_BACK = 1.5
# Share of the time of loading, for which a press is taken to have waited before it logged.
_WAIT = 0.15
# Share of the fitted range of load that a guide's record must cover.
_COVERED = 0.8
# Fewer readings say nothing beyond a parabola's three constants.
_LEAST_READINGS = 8
# Points of the load that are fitted; and offsets that are tried, to a loading and in all.
_SAMPLES, _TRIALS_A_LOADING, _FEWEST_TRIALS, _MOST_TRIALS = 300, 100, 600, 12_000
# The best trial's neighbours are tried again, this many times as finely.
_FINER = 10


@dataclass(frozen=True)
class Offset:
    """`loading_s` is how long the loading took, for scale. `at_the_peak` is the share of its guide
    that the error leaves open there."""

    seconds: float
    error_s: float
    evidence: str
    loading_s: float
    at_the_peak: float = 0.0


def find_offset(seconds: Array, load: Array, own: Array, guides: list[Array]) -> Offset | None:
    """By the guide that follows the load best; None if none does."""
    known = np.isfinite(load)
    if known.sum() < _LEAST_READINGS:
        return None
    seconds, load = seconds[known], np.abs(load[known])
    steady = running_median(load)
    top = int(np.argmax(steady))
    share = load / (steady[top] or 1.0)
    rising = seconds[top] - seconds[int(np.argmax(steady > _BEGUN * steady[top]))]
    last_low = np.flatnonzero(steady[: top + 1] <= _TIMED_FROM * steady[top]).max(initial=0)
    loading_s = (seconds[top] - seconds[last_low]) / (1 - _TIMED_FROM)
    if not loading_s > 0:
        return None
    times = np.linspace(max(seconds[0], seconds[top] - _LOOK_BACK * rising), seconds[top], _SAMPLES)
    levels = np.interp(times, seconds, steady / steady[top])
    times, levels = times[levels < _ELASTIC], levels[levels < _ELASTIC]
    drops = np.flatnonzero(np.diff(share[max(top - 2, 0) :]) < -_COLLAPSE) + max(top - 2, 0)
    collapse = seconds[drops[0] : drops[0] + 2] if drops.size else None
    found, courses = [], [(times, levels), *_with_a_start(times, levels, seconds[0], loading_s)]
    for guide in guides:
        there = np.isfinite(guide)
        if min(there.sum(), times.size) > _LEAST_READINGS:
            fits = [_Fit(*course, own[there], guide[there]) for course in courses]
            if one := _offset(fits, collapse, loading_s):
                # Just before the top, since the guide may burst at it.
                moments = seconds[top] - one.error_s * np.array([1, 2]), [times[0]]
                at = np.concatenate(moments) - one.seconds
                late, earlier, first = np.interp(at, own[there], guide[there])
                found.append(replace(one, at_the_peak=abs((late - earlier) / (late - first or 1))))
    return min(found, key=lambda one: one.error_s, default=None)


def _with_a_start(
    times: Array, levels: Array, first_s: float, loading_s: float
) -> list[tuple[Array, Array]]:
    """A press often logs only from the start of its ramp, and so lacks the corner that tells most.

    Before that, its load was either held, or came up from zero at the same rate.
    """
    if times.size < 2 or times[0] > first_s:
        return []
    before = np.linspace(-levels[0] - _WAIT, 0, _SAMPLES // 4, endpoint=False)
    whole = np.r_[times[0] + before * loading_s, times]
    held, ramped = np.full(before.size, levels[0]), np.maximum(levels[0] + before, 0)
    return [(whole, np.r_[earlier, levels]) for earlier in (ramped, held)]


@dataclass(frozen=True)
class _Fit:
    times: Array
    levels: Array
    own: Array
    guide: Array

    def misfits(self, offsets: Array) -> Array:
        """Of a parabola in the load, as shares of the guide's range; 1 without an overlap."""
        at = self.times - offsets[:, None]
        inside = ((at >= self.own[0]) & (at <= self.own[-1])).astype(float)
        values = np.interp(at, self.own, self.guide)
        values = values - (values * inside).sum(axis=1, keepdims=True) / inside.sum(
            axis=1, keepdims=True
        ).clip(1)
        terms = np.vander(self.levels, 3)
        normal = np.einsum("on,ni,nj->oij", inside, terms, terms, optimize=True) + 1e-9 * np.eye(3)
        fitted = np.linalg.solve(normal, ((inside * values) @ terms)[..., None])[..., 0] @ terms.T
        misfit = np.sqrt((inside * (values - fitted) ** 2).sum(axis=1) / inside.sum(axis=1).clip(1))
        size = np.ptp(values * inside, axis=1)
        spanned = np.ptp(np.where(inside, self.levels, self.levels.mean()), axis=1)
        enough = (spanned > _COVERED * np.ptp(self.levels)) & (size > _BURST * noise(self.guide))
        return np.where(enough, misfit / np.where(size > 0, size, 1), 1.0)


def _offset(fits: list[_Fit], collapse: Array | None, loading_s: float) -> Offset | None:
    """The first of `fits` is on the load as logged, and the others on what may have come before."""
    fit, *extended = fits
    span = np.ptp(fit.times)
    low, high = fit.times[-1] - fit.own[-1] - span / 4, fit.times[0] - fit.own[0] + span / 2
    count = int(np.clip(_TRIALS_A_LOADING * (high - low) / loading_s, _FEWEST_TRIALS, _MOST_TRIALS))
    trials = np.linspace(min(low, high), max(low, high), count)
    misfits = fit.misfits(trials)
    from_the_start = np.min([one.misfits(trials) for one in extended or fits], axis=0)
    # Unless the gauges were handled, or the specimen loaded, before the press began to log.
    if from_the_start.min() < _COMPATIBLE * np.hypot(misfits.min(), _BEST_FIT):
        misfits, fits = from_the_start, extended or fits
    else:
        fits = [fit]
    best, step = trials[np.argmin(misfits)], trials[1] - trials[0]
    fine = best + np.arange(-3 * _FINER, 3 * _FINER + 1) * step / _FINER
    trials, misfits = (
        np.r_[trials, fine],
        np.r_[misfits, np.min([f.misfits(fine) for f in fits], axis=0)],
    )
    least = float(misfits.min())
    if least > _WORST_FIT:
        return None
    if collapse is not None:
        # The break is the sharpest event, and the one at which the strain changes fastest.
        for burst in _bursts(fit.own, fit.guide):
            seconds = float(collapse.mean() - burst.mean())
            error = float(np.ptp(collapse) + np.ptp(burst)) / 2
            near = fit.misfits(seconds + np.linspace(-error, error, 9)).min()
            if near < _COMPATIBLE * np.hypot(least, _BEST_FIT):
                agreed = trials[(misfits < np.hypot(_AS_GOOD * least, _BEST_FIT / 2))]
                low, high = max(agreed.min(), seconds - error), min(agreed.max(), seconds + error)
                if low < high:
                    seconds, error = (low + high) / 2, max((high - low) / 2, step / _FINER)
                return Offset(seconds, error, "The break", loading_s)
    agreed = trials[misfits < np.hypot(_AS_GOOD * least, _BEST_FIT)]
    best = float(trials[np.argmin(misfits)])
    error = max(float(np.abs(agreed - best).max()), step / _FINER)
    return Offset(best, error, "The shape of the loading", loading_s)


def _bursts(seconds: Array, guide: Array) -> list[Array]:
    """The times on either side of each of a guide's few sudden jumps, the largest first."""
    steps = np.abs(np.diff(guide))
    before = np.r_[steps[0], steps[0], np.maximum(steps[:-2], steps[1:-1])]
    rows = np.flatnonzero(steps > _BURST * (before + noise(guide)))
    return [seconds[row : row + 2] for row in rows[np.argsort(-steps[rows])][:5]]
