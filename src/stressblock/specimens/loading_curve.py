"""A loading as a curve from its origin, through its exact peak, to its last strain."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.curve import Curve, average_along
from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import WIDEST_WINDOW, Array, apex, denoise
from stressblock.specimens.origin import Origin, Origins, find_origin
from stressblock.specimens.peak import Peak, last_value
from stressblock.timeline.options import Cleaning
from stressblock.timeline.thresholds import STRAIN_TOLERANCE, SWING

_CURVE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Readings:
    """A loading, reading by reading. `strain` ends where its gauges do.

    `fc_mpa` is the strength, or the best guess at it. `drawn` is a curve that someone digitized.
    """

    strain: Array
    peak: Peak
    fc_mpa: float
    sigma_mpa: float
    sigma_strain: float
    coarse_strain: float
    earlier_mpa: float
    drawn: bool


@dataclass(frozen=True, eq=False)
class LoadingCurve:
    """`other` is the curve under the other reading of a doubtful toe."""

    curve: Curve
    origin: Origin
    eps_peak: float | None
    other: Curve | None
    findings: tuple[Finding, ...]


def loading_curve(readings: Readings, options: Cleaning) -> LoadingCurve | None:
    """None if the loading has no early straight part, and so its strains no origin."""
    peak, strain = readings.peak, readings.strain
    smoothed = _smoothed(readings)
    x, y = average_along(_CURVE_POINTS, smoothed, peak.values[: strain.size])
    top = int(np.argmax(y))
    origins = _origins(x[: top + 1], y[: top + 1], readings, options)
    if origins is None:
        return None
    origin, notes = origins.taken, []
    if abs(origin.strain) >= 1e-6 or origin.toe_mpa:
        toe = (
            f", and the seating toe below {origin.toe_mpa:.1f} MPa was replaced by a straight line"
        )
        message = (
            f"The strain's zero was moved by {origin.strain * 1e6:.0f} microstrain"
            f"{toe if origin.toe_mpa else ''}."
        )
        notes.append(finding("origin_shifted", message))
    if peak.values[0] > SWING * readings.fc_mpa:
        message = (
            f"The loading starts at {peak.values[0]:.1f} MPa; below that the curve is a straight "
            "line."
        )
        notes.append(finding("starts_under_load", message))

    last = last_value(strain)[0] if peak.window > 1 else float(strain[-1])
    anchors = [(last, float(np.clip(peak.values[strain.size - 1], 0, peak.height)))]
    at_peak = None
    # Strain that turns back at the top, as in a snap-back, ends within the load's noise of it.
    to_the_top = peak.values[strain.size - 1] > peak.height - 2 * readings.sigma_mpa
    turns = to_the_top and peak.row + peak.window >= strain.size and strain.size < peak.values.size
    if turns:
        at_peak, anchors = float(strain[-1]), [(float(strain[-1]), peak.height)]
    elif strain.size > peak.row:
        at_peak = last if peak.row == strain.size - 1 else float(smoothed[peak.row])
        at_peak = at_peak if readings.drawn else _between_readings(smoothed, peak) or at_peak
        anchors = [(at_peak, peak.height), *(anchors if at_peak < last else [])]
    gauge_mpa = readings.sigma_strain * y[top] / max(x[top] - origin.strain, 1e-9)
    noise_mpa = 0.0 if readings.drawn else float(np.hypot(readings.sigma_mpa, gauge_mpa))

    def counted_from(origin: Origin) -> Curve:
        keep = (x > origin.strain) & ((np.arange(x.size) > top) | (y > origin.toe_mpa))
        points = _through(anchors, np.array([x, np.clip(y, 0, peak.height)])[:, keep])
        return Curve(np.r_[0.0, points[0] - origin.strain], np.r_[0.0, points[1]], noise_mpa)

    if anchors[0][0] <= origin.strain:
        return None
    curve = counted_from(origin)
    dropped = int((x > origin.strain).sum()) + 1 - curve.strain.size
    if readings.drawn and strain.size <= _CURVE_POINTS and dropped > 0 and not origin.toe_mpa:
        message = f"{dropped} points where the strain does not rise were left out."
        notes.append(finding("points_dropped", message))
    eps_peak = None if at_peak is None else at_peak - origin.strain
    other = counted_from(origins.other) if origins.other else None
    return LoadingCurve(curve, origin, eps_peak, other, tuple(notes))


def _between_readings(strain: Array, peak: Peak) -> float | None:
    """The top of a parabola, where the load has levelled off between two sparse readings."""
    first = max(min(peak.row - 1, strain.size - 3), 0)
    x, y = strain[first : first + 3], peak.values[first : first + 3]
    vertex = apex(x, y)
    if vertex and x[0] < vertex[0] < x[2] and y[2] - y[1] < (y[1] - y[0]) / 2:
        return vertex[0]
    return None


def _smoothed(readings: Readings) -> Array:
    """As widely as the load, or as the gauges' own noise or rounding calls for."""
    strain, peak = readings.strain, readings.peak
    if readings.drawn:
        return strain
    rise = min(peak.row, strain.size - 1)
    size = max(abs(strain[rise] - strain[0]), 1e-9)
    # The chord spans about a quarter of the strain, and its ends should be good to a tenth of
    # the tolerance.
    for_noise = (readings.sigma_strain / (STRAIN_TOLERANCE / 10 * size / 4)) ** 2
    for_rounding = 6 * readings.coarse_strain / size * rise
    window = max(int(min(max(for_noise, for_rounding), rise / 5, WIDEST_WINDOW)), peak.window)
    return denoise(strain, window, readings.sigma_strain)


def _through(anchors: list[tuple[float, float]], points: Array) -> Array:
    """Points whose strain rises strictly, through the exact peak and ending at the last anchor."""
    strain = points[0]
    rises = strain > np.maximum.accumulate(np.r_[-np.inf, strain])[:-1]
    merged = np.hstack([np.transpose(anchors), points[:, rises & (strain < anchors[-1][0])]])
    return merged[:, np.unique(merged[0], return_index=True)[1]]


def _origins(strain: Array, stress: Array, readings: Readings, options: Cleaning) -> Origins | None:
    own = Origins(Origin(0.0, 0.0))
    if options.origin is False:
        return own
    # Noise in the load counts too, at about half the secant's compliance.
    sigma = np.hypot(readings.sigma_strain, readings.sigma_mpa * np.ptp(strain) / stress[-1] / 2)
    sigma *= np.sqrt(min(_CURVE_POINTS / readings.strain.size, 1))
    found = find_origin(
        strain, stress, readings.fc_mpa, readings.earlier_mpa, options.toe, float(sigma)
    )
    # A digitized curve's author has already chosen its origin; only a clear toe overrules that.
    near = found is None or abs(found.taken.strain) < STRAIN_TOLERANCE * strain[-1]
    return own if readings.drawn and options.origin is None and near else found
