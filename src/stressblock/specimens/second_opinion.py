"""Each headline value once more, in the plainest way; a warning where the two differ."""

import numpy as np

from stressblock.core.findings import Finding, cleaning_override, finding
from stressblock.core.numerics import TREND_POINTS, apex, block_means, slope
from stressblock.core.text import listed
from stressblock.specimens.mean_strain import MeanStrain
from stressblock.specimens.moduli import Cycle, chord_modulus_mpa, chord_range
from stressblock.specimens.response import Response
from stressblock.timeline.thresholds import (
    BEYOND_NOISE,
    STRAIN_TOLERANCE,
    STRENGTH_ERROR,
    STRENGTH_TOLERANCE,
    SUDDEN,
    SWING,
)
from stressblock.timeline.timeline import Timeline

# Share of their mean. Gauges further from it point to an eccentric load or a faulty gauge.
_GAUGES_APART = 0.2
# Weak concrete bends so much that a line through the chord's range differs by the tolerance.
_LINE_APART = 1.5 * STRAIN_TOLERANCE
# So many deviations of a step between two strains may be the gauges' noise.
_NOISY_STEP = 2
# An unlogged step is taken to grow as the last did, by at most this; the floor avoids a zero step.
_MOST_GROWTH, _LEAST_STEP = 2, 1e-9
# At a logger's usual rate, the last two steps add under so many tolerances of the strength.
_USUAL_RISE = 4


def of_strength(timeline: Timeline, response: Response, mpa: float, pinned: bool) -> list[Finding]:
    """`pinned` is whether the controller's own maximum fixes the peak between the readings."""
    stress, height, strokes = response.stress, response.peak.height, timeline.strokes
    top, step = int(np.argmax(stress)), strokes.main.step * mpa * _stride(response)
    line = timeline.channels.lines[response.rows[top]]
    allowed = STRENGTH_TOLERANCE * height + BEYOND_NOISE * response.sigma_mpa
    near = stress[np.argmax(stress > (1 - SWING) * stress[top]) - 1 : top + 1]
    jump = np.diff(near).max(initial=0)
    # A hand pump's strokes are all steep.
    step = max(step, np.diff(stress[: top + 2 - near.size]).max(initial=0) / (SUDDEN / 3))
    if stress[top] - height > allowed or jump > SUDDEN * step + 2 * allowed:
        plain, taken = (
            (stress[top], height) if jump <= SUDDEN * step else (stress[top] - jump, height)
        )
        message = (
            f"The load jumps at its top, as a specimen's does not. The strength is {taken:.1f} MPa "
            f"by the peak taken, but {plain:.1f} MPa by the readings around it."
        )
        return [finding("second_opinion", message, line=line)]
    if not pinned and response.peak.error > STRENGTH_ERROR * height:
        message = (
            f"The load is too noisy for so few readings: the strength is {height:.1f} MPa, give or "
            f"take {2 * response.peak.error:.1f} MPa, and the highest reading "
            f"{stress[top]:.1f} MPa."
        )
        return [finding("readings_sparse", message, line=line)]
    missed = 0.0 if pinned else _missed_share(timeline, response, top)
    if missed > STRENGTH_TOLERANCE:
        message = (
            f"The readings are too far apart to fix the peak: the highest is {height:.1f} MPa, and "
            f"the specimen may have carried {height * (1 + missed):.1f} MPa between two of them."
        )
        return [finding("readings_sparse", message, line=line)]
    return []


def _stride(response: Response) -> int:
    return int(np.diff(response.rows[:3]).min(initial=10**9)) if response.rows.size > 1 else 1


def _missed_share(timeline: Timeline, response: Response, top: int) -> float:
    """How much more load than the highest reading's may have gone unlogged."""
    stress = response.stress / response.peak.height
    if top < 2 or (response.peak.window > 1 and top < stress.size - 1):
        return 0.0
    scatter = BEYOND_NOISE / 2 * response.sigma_mpa / response.peak.height
    if top == stress.size - 1:
        gained = max(stress[top] - stress[top - 1], (stress[top] - stress[top - 2]) / 2)
        step = timeline.strokes.main.step / timeline.strokes.peak
        return float(min(gained, step, timeline.ending.reserve)) if timeline.ending.crushed else 0.0
    near = slice(top - 1, top + 2)
    vertex = None if response.strain is None else apex(response.strain[near], stress[near])
    vertex = vertex or apex(np.arange(3.0), stress[near])
    return min(vertex[1] - stress[top], stress[top] - stress[top - 1]) - scatter if vertex else 0.0


def of_peak_strain(timeline: Timeline, response: Response) -> list[Finding]:
    """Against the readings on either side of the peak, where they are far apart."""
    measured, strain, stress = response.measured, response.strain, response.stress
    if not (measured and measured.eps_peak) or strain is None or response.peak.row < 2:
        return []
    taken, top = measured.eps_peak, min(response.peak.row, strain.size - 1)
    x, y = strain[top - 2 : top + 2] - measured.origin.strain, stress[top - 2 : top + 2]
    steps = np.diff(x) - _NOISY_STEP * (response.gauges.sigma if response.gauges else 0.0)
    low, high = x[1], x[-1]
    # The top of a parabola through three readings is good to half their spacing.
    doubt = steps[1:].max() / 2
    if x.size == 3 or x[3] < x[2]:
        # It broke before the next reading. Loggers at their usual rate leave that open by up to
        # twice the tolerance, and so by the tolerance on average.
        vertex = apex(x[:3], y[:3])
        onward = steps[1] * np.clip(steps[1] / max(steps[0], _LEAST_STEP), 1, _MOST_GROWTH)
        low, high = taken, min(max(vertex[0], taken) if vertex else np.inf, taken + onward)
        usual = y[2] - y[0] < _USUAL_RISE * STRENGTH_TOLERANCE * y[2]
        doubt = (high - low) / 2 if usual else max(high - low, doubt)
    if doubt < STRAIN_TOLERANCE * taken:
        return []
    message = (
        f"The readings are too far apart to fix the strain at the peak: {taken:.5f} was taken, "
        f"and they allow {low:.5f} to {max(high, taken + doubt):.5f}."
    )
    return [finding("readings_sparse", message, line=timeline.channels.lines[response.rows[top]])]


def of_modulus(
    timeline: Timeline, response: Response, fc_mpa: float, taken: float
) -> list[Finding]:
    """Against a straight line through the chord's readings, and the other reading of a toe."""
    elastic, strain = response.elastic, response.elastic_strain
    ends = chord_range(elastic.curve, fc_mpa) if elastic else None
    if elastic is None or strain is None or ends is None:
        return []
    line = timeline.channels.lines[response.rows[0]]
    other = chord_modulus_mpa(elastic.other, fc_mpa) if elastic.other else None
    # What shows of a long toe is about half of it.
    if other and not 1 - STRAIN_TOLERANCE < other / taken < 1 + STRAIN_TOLERANCE / 2:
        how = "with the toe replaced" if elastic.origin.toe_mpa else "as measured"
        share = "more" if other > taken else "none"
        message = (
            "The curve starts soft and stiffens far into the chord's range, as with a long "
            f"seating toe. The modulus is {taken:.0f} MPa {how}, and would be {other:.0f} MPa if "
            f"{share} of that start were seating. The strains depend on it too."
        )
        override = cleaning_override("toe", "replace" if other > taken else "keep")
        return [finding("toe_doubtful", message, line=line, override=override)]
    stop = int(np.argmax(np.r_[strain - elastic.origin.strain > ends[1], True]))
    inside = np.flatnonzero(strain[:stop] - elastic.origin.strain >= ends[0])
    inside = inside[response.peak.values[inside] >= elastic.origin.toe_mpa]
    if inside.size < 2:
        message = (
            f"Fewer than two readings lie in the chord's range, so {taken:.0f} MPa rests on the "
            "straight lines between readings outside it."
        )
        return [finding("readings_sparse", message, line=line)]
    x, y = (block_means(values[inside], TREND_POINTS) for values in (strain, response.stress))
    plain = slope(x, y)
    error = np.std(y - plain * x) / np.ptp(y) * np.sqrt(12 / x.size) if x.size > 3 else 0.0
    if abs(plain / taken - 1) > _LINE_APART or 2 * error > STRAIN_TOLERANCE:
        message = (
            "The readings in the chord's range do not lie on one line. The modulus is "
            f"{taken:.0f} MPa by the chord, and {plain:.0f} MPa by a line through all of them."
        )
        return [finding("second_opinion", message, line=line)]
    return []


def of_cyclic_modulus(timeline: Timeline, cycle: Cycle, mpa: float) -> list[Finding]:
    """Against a straight line through the ramp's readings."""
    rows, taken = cycle.strain.rows, cycle.secant * mpa
    x, y = (
        block_means(v, TREND_POINTS) for v in (timeline.load.values[rows] * mpa, cycle.strain.mean)
    )
    plain = 1 / (slope(x, y) or np.inf)
    if abs(plain / taken - 1) < STRAIN_TOLERANCE and 5 * cycle.error < STRAIN_TOLERANCE:
        return []
    message = (
        "The last cycle's readings scatter, or do not lie on one line. Its modulus is "
        f"{taken:.0f} MPa from end to end, give or take {2 * cycle.error:.1%}, and {plain:.0f} MPa "
        "by a line through them."
    )
    return [finding("second_opinion", message, line=timeline.channels.lines[rows[0]])]


def of_each_gauge(
    timeline: Timeline, gauges: MeanStrain, mpa: float, up_to: float
) -> list[Finding]:
    """The modulus by each gauge alone, over loads up to `up_to`."""
    load = timeline.load.values[gauges.rows]
    stop = max(int(np.argmax(np.r_[load > up_to, True])), 3)
    x = block_means(load[:stop], TREND_POINTS) * mpa
    give = {
        name: slope(x, block_means(own[:stop], TREND_POINTS)) for name, own in gauges.each.items()
    }
    mean = np.mean(list(give.values()))
    if max(abs(value / mean - 1) for value in give.values()) <= _GAUGES_APART:
        return []
    each = listed([f"'{name}' {1 / (value or np.inf):.0f} MPa" for name, value in give.items()])
    message = f"Each gauge alone gives a modulus of {each}; their mean gives {1 / mean:.0f} MPa."
    return [finding("gauges_disagree", message, line=timeline.channels.lines[gauges.rows[0]])]
