"""A gauge whose slope changes at once, as when its channel goes over to the platen's travel."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, Mask
from stressblock.timeline.stretches import Stretches
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import BEYOND_NOISE, CHORD_CYCLE, SEATING_LOAD

# From one tenth of the load to the next, concrete's compliance changes by less than this,
# at these shares of the peak: below them it beds in, and above them it cracks.
_TENTH, _KINK = 0.1, 1.4
_KINK_LEVELS = np.arange(0.35, 0.76, 0.025)
# Share within which a gauge's pace beside the platen is constant. Real gauges on cores
# come within 2 %, and gain up to 8 % on the platen over a tenth of the load.
_LOCKED = 0.008
# A smaller change is a kink too, if it stands this far out of the curve's own trend.
_OUT_OF_TREND = 1.12


def last_climb(stretches: Stretches, strokes: Strokes) -> slice:
    """The stretches to the top, from the last low valley of any modulus cycles."""
    top = stretches.at(strokes.top)
    starts = [stretches.at(rise.start) for rise in strokes.rises if rise.start < strokes.top]
    share = stretches.load / strokes.peak
    low = [at for at in starts if share[at] < SEATING_LOAD and share[: at + 1].max() < CHORD_CYCLE]
    return slice(low[-1] if low else starts[0], top + 1)


@dataclass(frozen=True, eq=False)
class Climb:
    """A channel against the share of the peak load, on the way up, without creep or loops.

    `sigma` is the noise of one of `values`. `reloaded` is at which of `_KINK_LEVELS` an earlier
    top has left a kink of its own.
    """

    share: Array
    values: Array
    sigma: float
    reloaded: Mask

    def gains(self, lows: Array) -> Array:
        """Over the tenth of the load above each level."""
        return np.interp(lows + _TENTH, self.share, self.values) - np.interp(
            lows, self.share, self.values
        )

    def ratios(self, tells: float = _KINK, shift: float = 0.0) -> Array:
        """The compliance above each level over that below; 1 where noise could feign `tells`."""
        levels = _KINK_LEVELS + shift
        below, above = self.gains(levels - _TENTH), self.gains(levels)
        least = 2 * BEYOND_NOISE * self.sigma / (tells - 1)
        clear = (self.share[0] + _TENTH < levels) & (np.minimum(below, above) > least)
        return np.divide(above, below, out=np.ones(levels.size), where=clear)

    def out_of_trend(self) -> Array:
        """Each ratio over the greater of those a tenth of the load away."""
        below, own, above = (self.ratios(_OUT_OF_TREND, shift) for shift in (-_TENTH, 0.0, _TENTH))
        known = (below != 1) & (above != 1) & ~self.reloaded
        return np.where(known, own / np.maximum(np.maximum(below, above), 1), 1.0)

    def knee(self, level: float) -> float:
        """The share near `level` from which it bends away."""
        near = np.linspace(level - _TENTH, level + _TENTH, 41)
        values = np.interp(near, self.share, self.values)
        return float(near[np.argmax(np.abs(values - np.linspace(values[0], values[-1], 41)))])


def climb_of(means: Array, stretches: Stretches, strokes: Strokes, sigma: float) -> Climb:
    part = last_climb(stretches, strokes)
    load = stretches.load[part] / strokes.peak
    share = np.maximum.accumulate(load)
    onward = stretches.rising[part][1:] & (load[1:] >= share[1:]) & (load[:-1] >= share[:-1])
    gained, moved = (np.r_[0.0, np.cumsum(np.diff(v) * onward)] for v in (load, means[part]))
    # What is left out of the channel is left out of the load too, and made up pro rata.
    skipped = np.diff(share - gained, prepend=share[0])
    moved = moved + np.cumsum(skipped * np.divide(moved, gained, out=0 * moved, where=gained > 0))
    earlier = [stretches.at(rise.last) for rise in strokes.rises if rise.last < strokes.top]
    below = stretches.load[earlier] / strokes.peak - _KINK_LEVELS[:, None]
    # A first, lower peak bends the curve from further below.
    reach = np.where(stretches.load[earlier] > _KINK_LEVELS[-1] * strokes.peak, 2.5, 1) * _TENTH
    return Climb(share, moved, sigma, np.sum((below > -_TENTH) & (below < reach), axis=1) > 0)


def kink(gauge: Climb, witness: Climb | None) -> tuple[float, float] | None:
    """The share of the peak at which the gauge has a kink and `witness` none; and its ratio."""
    own = gauge.ratios()
    sharpness = np.maximum(own, 1 / own) / np.where(gauge.reloaded & (not witness), _KINK, 1)
    at = int(np.argmax(sharpness))
    # With nothing to compare, it is taken to have softened as much as weak concrete does.
    shared = 1 + _KINK_LEVELS[at] ** 4 / 2
    if witness:
        shared = witness.ratios()[at] ** np.sign(own[at] - 1)
    if sharpness[at] > _KINK * max(shared, 1) and shared < np.sqrt(_KINK):
        # Over a wider range, a gradual yielding shows its whole size.
        below, above = gauge.gains(_KINK_LEVELS[at] + np.array([-2 * _TENTH, _TENTH]))
        return gauge.knee(_KINK_LEVELS[at]), float(
            max(own[at], above / below / _KINK) if own[at] > 1 and below > 0 else own[at]
        )
    excess = gauge.out_of_trend()
    at = int(np.argmax(excess))
    if excess[at] > _OUT_OF_TREND and not (
        witness and witness.out_of_trend()[at] ** 4 > excess[at]
    ):
        return gauge.knee(_KINK_LEVELS[at]), float(own[at])
    return None


def locked_to_platen(gauge: Climb, platen: Climb) -> tuple[float, float] | None:
    """As `kink`, where the gauge gains on the platen at once and then keeps exact pace with it.

    A real gauge goes on gaining up to the peak, since the frame does not soften.
    """
    lows = np.arange(0.25, 0.901, 0.025)
    pace = gauge.gains(lows) / np.where(platen.gains(lows) > 0, platen.gains(lows), np.nan)
    free = np.flatnonzero(~(np.abs(pace / pace[-1] - 1) < _LOCKED))
    last, earlier = platen.gains(lows[-1] - np.array([0, 2 * _TENTH]))
    within = free.size and _KINK_LEVELS[0] <= lows[free[-1]] + _TENTH / 2 <= _KINK_LEVELS[-1] + 1e-3
    if not (within and last > _KINK * earlier and (gauge.ratios() != 1).any()):
        return None
    before = pace[free[-1] - 3]
    if not 0 < before < pace[-1] / _OUT_OF_TREND:
        return None
    return float(lows[free[-1]]), float(pace[-1] / before)
