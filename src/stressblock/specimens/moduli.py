"""Moduli: over the last load cycle, and over any range of a curve."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.curve import CHORD_END_SHARE, Curve
from stressblock.core.numerics import Array, block_means, first_crossing, slope
from stressblock.specimens.envelope import HIGHEST_ELASTIC_CYCLE, SAME_LEVEL, working_rises
from stressblock.specimens.mean_strain import MeanStrain, mean_strain
from stressblock.specimens.options import ModulusRange, parse_limit
from stressblock.timeline.spans import Phase
from stressblock.timeline.strokes import Stroke
from stressblock.timeline.thresholds import ELASTIC_LOAD, REGAINED, STRAIN_TOLERANCE
from stressblock.timeline.timeline import Timeline

# Share of a range's upper stress that a gauged loading must reach. An operator aims at 0.4 fc
# by an estimate of the strength, and a chord to 0.34 fc differs by under 2 %.
REACHED = 0.85


@dataclass(frozen=True, eq=False)
class Cycle:
    """`secant` is in units of load over strain; `error` is its standard error, as a share."""

    rise: Stroke
    strain: MeanStrain
    secant: float
    error: float


def level_cycles(timeline: Timeline) -> list[Stroke]:
    """The highest set of rises in a row that go to one level."""
    load, ending = timeline.load.values, timeline.ending
    rises = [r for r in working_rises(timeline) if load[r.start] < ELASTIC_LOAD * load[r.last]]
    if ending.failed:
        highest = HIGHEST_ELASTIC_CYCLE * load[timeline.strokes.top]
        rises = [r for r in rises if r.last < timeline.strokes.top and load[r.last] < highest]
    sets: list[list[Stroke]] = []
    for rise in rises:
        if sets and abs(load[rise.last] / load[sets[-1][0].last] - 1) < SAME_LEVEL:
            sets[-1].append(rise)
        elif not sets or load[rise.last] > REGAINED * load[sets[-1][0].last]:
            sets.append([rise])
    repeated = [rises for rises in sets if len(rises) > 1]
    level = max((load[rises[0].last] for rises in repeated), default=0)
    return next((r for r in reversed(repeated) if load[r[0].last] > (1 - SAME_LEVEL) * level), [])


def last_cycle(timeline: Timeline) -> Cycle | None:
    """EN 12390-13's stabilised secant: the last gauged cycle but the first, from hold to hold."""
    load = timeline.load.values
    for rise in reversed(level_cycles(timeline)[1:]):
        rows = np.arange(rise.start, rise.stop + 1)
        # The first and last readings may lie in the holds of a channel that lags.
        spare = min(rows.size // 20, 2)
        strain = mean_strain(timeline, "axial", rows[spare : rows.size - max(spare, rows.size > 6)])
        if strain and np.ptp(load[strain.rows]) > 2 / 3 * np.ptp(load[rows]):
            moving = timeline.phases[strain.rows[1:]] != Phase.HOLD
            sprung = strain.compliance * np.diff(load[strain.rows])
            elastic = np.r_[0.0, np.cumsum(np.where(moving, np.diff(strain.mean), sprung))]
            secant, error = _secant(load[strain.rows], elastic, strain.sigma)
            return Cycle(rise, strain, secant, error) if secant > 0 else None
    return None


def _secant(load: Array, strain: Array, sigma: float) -> tuple[float, float]:
    """Between the ends of a polynomial through the ramp, so that no one reading decides it."""
    x, y = block_means(load, 40), block_means(strain, 40)
    half = np.ptp(x) / 2
    if x.size < 6:
        return 1 / (slope(x, y) or np.inf), 2 * sigma / (np.ptp(y) or np.inf)
    for degree in (3, 2):
        powers = np.vander((x - x.min()) / half - 1, degree + 1, increasing=True)
        inverse = np.linalg.pinv(powers)
        odd = inverse[1::2].sum(axis=0)
        misfit = np.linalg.norm(y - powers @ (inverse @ y)) / np.sqrt(x.size - degree - 1)
        misfit = max(misfit, sigma * np.sqrt(x.size / load.size))
        rise = float(odd @ y)
        error = float(misfit * np.linalg.norm(odd) / abs(rise or 1.0))
        if error < STRAIN_TOLERANCE / 6:
            break
    return float(half / rise) if rise else 0.0, error


def chord_end_mpa(curve: Curve, fc_mpa: float) -> float | None:
    """ASTM C469's upper stress, or a gauged loading's top if that is about as high."""
    return _within(curve, CHORD_END_SHARE * fc_mpa)


def chord_modulus_mpa(curve: Curve, fc_mpa: float) -> float | None:
    end = chord_end_mpa(curve, fc_mpa)
    return curve.chord_modulus_mpa(end / CHORD_END_SHARE) if end else None


def chord_range(curve: Curve, fc_mpa: float) -> tuple[float, float] | None:
    end = chord_end_mpa(curve, fc_mpa)
    return curve.chord_range(end / CHORD_END_SHARE) if end else None


def _within(curve: Curve, stress_mpa: float) -> float | None:
    top = float(curve.stress_mpa.max()) * (1 - 1e-9)
    return min(stress_mpa, top) if top >= REACHED * stress_mpa else None


def range_modulus_mpa(curve: Curve, fc_mpa: float | None, wanted: ModulusRange) -> float | None:
    """Over the range of the setting `cylinders.modulus`; None if the curve does not span it."""
    ends = []
    for text in (wanted.lower, wanted.upper):
        kind, value = parse_limit(text)
        if kind != "strain":
            stress = value * (fc_mpa or np.inf) if kind == "share" and value else value
            reached = _within(curve, stress)
            if reached is None:
                return None
            value = first_crossing(curve.strain, curve.stress_mpa, reached) or 0.0
        ends.append(value)
    if not ends[0] < ends[1] <= curve.strain[np.argmax(curve.stress_mpa)]:
        return None
    strain = np.linspace(ends[0], ends[1], 2 if wanted.method == "chord" else 100)
    return slope(strain, np.interp(strain, curve.strain, curve.stress_mpa))
