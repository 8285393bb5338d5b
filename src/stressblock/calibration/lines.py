"""A quantity in the codes' own form: a constant, a falling straight line, and a floor."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array
from stressblock.core.units import PSI_MPA

_ROUNDING = 1e-9
# The slopes that are tried, in units for each MPa: steeper ones in coarser steps.
_SLOPES = np.r_[np.arange(1, 41), np.arange(45, 101, 5), np.arange(120, 301, 20)] / 100
# A fall of one unit is not worth a formula, and none of real concrete is as large as the last.
_LEAST_FALL, _GREATEST_FALL = 2, 62
# A slope must be worth its complication: it has to come this many units nearer than a constant.
_PRICE_OF_A_SLOPE = 1 / 3
START_STEP_MPA = 5.0
# A range this wide comes from a slip of units; coarser starts keep the search short.
_WIDE_RANGE_MPA, _WIDE_START_STEP_MPA = 150.0, 20.0
# In psi, a line starts at a multiple of this, and its slope may be off by this share.
_START_STEP_PSI = 100
_SLOPE_ERROR = 0.015


@dataclass(frozen=True)
class Line:
    """`value` up to `from_mpa`, then changing by `per_mpa` for each MPa, as far as `limit`."""

    value: float
    from_mpa: float
    per_mpa: float
    limit: float

    @classmethod
    def constant(cls, value: float) -> "Line":
        return cls(value, 0.0, 0.0, value)

    def __call__(self, fc_mpa: ArrayLike) -> Array:
        line = self.value + self.per_mpa * np.maximum(np.asarray(fc_mpa) - self.from_mpa, 0)
        clipped: Array = np.clip(line, min(self.value, self.limit), max(self.value, self.limit))
        return clipped

    @property
    def corners_mpa(self) -> tuple[float, float]:
        return self.from_mpa, self.from_mpa + (self.limit - self.value) / (self.per_mpa or 1)

    def lowered(self, by: float) -> "Line":
        return replace(self, value=_tidy(self.value - by), limit=_tidy(self.limit - by))

    def formula(self) -> str:
        if self.limit == self.value:
            return f"{self.value:g}"
        sign, bound = ("-", "at least") if self.per_mpa < 0 else ("+", "at most")
        slope = np.format_float_positional(abs(self.per_mpa))
        return (
            f"{self.value:g} up to {self.from_mpa:g} MPa, then {self.value:g} {sign} "
            f"{slope}·(fc - {self.from_mpa:g}), {bound} {self.limit:g}"
        )

    def wording(self, unit: Literal["MPa", "psi"] = "MPa", strength: str = "fc") -> str:
        """As a clause would put it. In psi it is rounded so as never to lie above this line."""
        if unit not in ("MPa", "psi"):
            raise ValueError("unit must be MPa or psi")
        value, limit = _decimal(self.value), _decimal(self.limit)
        if self.limit == self.value:
            return value
        falls = self.per_mpa < 0
        start, slope, divisor = self.from_mpa, self.per_mpa, ""
        if unit == "psi":
            steps = self.from_mpa / PSI_MPA / _START_STEP_PSI
            start = _START_STEP_PSI * (math.floor(steps) if falls else math.ceil(steps))
            slope, divisor = _rounded_down(1000 * PSI_MPA * self.per_mpa), "/1,000"
        sign, bound = ("−", "less") if falls else ("+", "more")
        return (
            f"{value} for {strength} up to {start:,g} {unit}; above that, {value} {sign} "
            f"{_decimal(abs(slope))}·({strength} − {start:,g}){divisor}, "
            f"but not {bound} than {limit}"
        )


def _tidy(value: float) -> float:
    """Without the last bits that arithmetic on round numbers leaves."""
    return round(float(value), 12)


def _decimal(value: float) -> str:
    return np.format_float_positional(_tidy(value), trim="-")


def _rounded_down(slope: float) -> float:
    """To the fewest digits that keep it close."""
    step = 10.0 ** math.floor(math.log10(abs(slope)))
    while slope % step > _SLOPE_ERROR * abs(slope):
        step /= 10
    return slope - slope % step


def falling_line(fc_mpa: Array, target: Array, unit: float, below: bool) -> Line:
    """The round line that never rises and is nearest to `target`; if `below`, never above it.

    `fc_mpa` is sorted. Values are multiples of `unit`, and slopes of a hundredth of it.
    """
    # A line that cannot rise must stay below every earlier value too.
    wanted = (np.minimum.accumulate(target) if below else target) / unit
    level, distance = _placed(wanted, below)
    best, least = Line.constant(_tidy(float(level) * unit)), float(distance) - _PRICE_OF_A_SLOPE
    descent = float((np.maximum.accumulate(wanted) - wanted).max())
    falls = np.arange(_LEAST_FALL, min(math.ceil(descent) + _LEAST_FALL, _GREATEST_FALL) + 1.0)
    step = START_STEP_MPA if np.ptp(fc_mpa) < _WIDE_RANGE_MPA else _WIDE_START_STEP_MPA
    for start in np.arange(START_STEP_MPA * (fc_mpa[0] // START_STEP_MPA), fc_mpa[-1], step):
        # No line that is level this far, nor any later one, can come nearer than the best.
        if np.ptp(wanted[: max(np.sum(fc_mpa <= start), 1)]) / 4 > least:
            break
        ramps = np.maximum(fc_mpa - start, 0)[:, None, None] * _SLOPES
        levels, distances = _placed(
            wanted[:, None, None] + np.minimum(ramps, falls[:, None]), below
        )
        nearest = np.unravel_index(np.argmin(distances), distances.shape)
        if distances[nearest] < least - _ROUNDING:
            least, value = distances[nearest], levels[nearest]
            slope, floor = -_SLOPES[nearest[1]], value - falls[nearest[0]]
            best = Line(_tidy(value * unit), float(start), _tidy(slope * unit), _tidy(floor * unit))
    return best


def _placed(wanted: Array, below: bool) -> tuple[Array, Array]:
    """The whole number that stands for the values along the first axis, and its distance.

    That is halfway between the mean and the largest gap, so that no end of a range is given up.
    """
    lowest, mean, highest = wanted.min(axis=0), wanted.mean(axis=0), wanted.max(axis=0)
    level = np.floor(lowest + _ROUNDING) if below else np.round(mean)
    mean_gap = mean - level if below else np.abs(wanted - level).mean(axis=0)
    return level, (mean_gap + np.maximum(highest - level, level - lowest)) / 2
