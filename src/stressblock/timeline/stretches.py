"""A record as short stretches, so that a rule sees the same at any rate of logging."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array, Indices, Mask
from stressblock.timeline.load import Load
from stressblock.timeline.strokes import Strokes
from stressblock.timeline.thresholds import CRACKING_LOAD, ELASTIC_LOAD, SWING

# Stretches to a loading from zero to the peak, and at least to any stroke or pause.
_PER_LOADING, _PER_SPAN = 100, 20
# The last readings before a sudden loss may already belong to it.
LAST_READINGS = 3
# A channel responds to the load where its correlation with it is above this.
_RESPONDS = 0.95
# A response this many times smaller than its others is drift.
_DRIFT = 40


@dataclass(frozen=True, eq=False)
class Stretches:
    """Stretch i has the rows from `edges[i]` to before `edges[i + 1]`, and their mean `load`.

    `cracked` is from where the specimen may be cracking. `bands` numbers the stretches that
    lie in one band of load on one rise, and is -1 for all others.
    """

    edges: Indices
    load: Array
    rising: Mask
    resting: Mask
    cracked: Mask
    bands: Indices

    @property
    def counts(self) -> Indices:
        return np.diff(self.edges)

    @property
    def rows(self) -> Array:
        return (self.edges[:-1] + self.edges[1:] - 1) / 2

    def means(self, values: Array) -> Array:
        return np.add.reduceat(values[: self.edges[-1]], self.edges[:-1]) / self.counts

    def at(self, row: int) -> int:
        return int(np.searchsorted(self.edges, row, "right")) - 1


def cut_stretches(load: Load, strokes: Strokes) -> Stretches:
    values, size = load.values, strokes.end + 1
    turns = [row + 1 for rise in strokes.rises for row in (rise.start, rise.last)]
    changes = np.flatnonzero(np.diff(strokes.resting)) + 1
    single = np.arange(max(size - LAST_READINGS * strokes.sudden, 0), size + 1)
    bounds = np.unique(np.r_[0, turns, changes, single]).astype(np.intp)
    heights = np.abs(values[bounds[1:] - 1] - values[bounds[:-1]]) / strokes.peak
    rows = np.diff(bounds)
    counts = np.minimum(np.maximum(_PER_LOADING * heights, _PER_SPAN).astype(np.intp), rows)
    span = np.repeat(np.arange(counts.size), counts)
    within = np.arange(span.size) - np.repeat(np.cumsum(counts) - counts, counts)
    edges = np.r_[bounds[span] + within * rows[span] // counts[span], size]

    firsts = edges[:-1]
    means = np.add.reduceat(values[:size], firsts) / np.diff(edges)
    rise = np.searchsorted([r.start for r in strokes.rises], firsts) - 1
    inside = (rise >= 0) & (firsts <= np.array([r.last for r in strokes.rises])[rise])
    resting = strokes.resting[firsts]
    cracked = np.maximum.accumulate(means) > CRACKING_LOAD * strokes.peak
    if strokes.cycled:
        cracked &= strokes.sudden & (firsts > strokes.rises[-1].start)
        cracked &= means > CRACKING_LOAD * strokes.peak
    rising = inside & ~resting
    # A band spans a tenth of the load and three stretches, as far up as concrete is elastic.
    elastic = rising & (means < means[rising].min(initial=np.inf) + ELASTIC_LOAD * strokes.peak)
    foot = np.searchsorted(firsts, [r.start for r in strokes.rises], "right")[rise]
    by_load = (means - means[foot.clip(max=means.size - 1)]) // (2 * SWING * strokes.peak)
    within = np.minimum(by_load, (np.arange(means.size) - foot) // 3)
    band = np.unique(rise * 1e6 + within, return_inverse=True)[1]
    return Stretches(edges, means, rising, resting, cracked, np.where(elastic, band, -1))


def compliance(stretches: Stretches, means: Array) -> float:
    """A channel's change for a unit of load, where it responds to it at all; else 0."""
    used = (stretches.bands >= 0) & np.isfinite(means)
    bands, load, means = stretches.bands[used], stretches.load[used], means[used]
    # A coarse or noisy channel shows its response only over a whole rise.
    for groups in (bands, np.cumsum(np.diff(load, prepend=0) < -SWING * stretches.load.max())):
        count = np.bincount(groups)
        x, y = (v - (np.bincount(groups, v) / np.maximum(count, 1))[groups] for v in (load, means))
        xx, xy, yy = (np.bincount(groups, product) for product in (x * x, x * y, y * y))
        responds = (count > 2) & (xy**2 > _RESPONDS**2 * xx * yy)
        if responds.any():
            slopes = xy[responds] / xx[responds]
            levels = (np.bincount(groups, load) / np.maximum(count, 1))[responds]
            # A gauge that lies on the table drifts in step with a ramp too, but by far less.
            real = np.abs(slopes) > np.sort(np.abs(slopes))[3 * slopes.size // 4] / _DRIFT
            # Confined concrete yields at half its strength, so the lowest loads decide.
            real &= levels <= levels[real].min() + ELASTIC_LOAD / 2 * stretches.load.max()
            typical = slopes[real & (slopes * slopes[real].sum() >= 0)]
            return float(typical[np.argsort(np.abs(typical))[typical.size // 2]])
    return 0.0
