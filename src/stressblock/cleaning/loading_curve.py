"""A cleaned loading as a curve from its origin, through its exact peak, to its last strain."""

from dataclasses import dataclass

import numpy as np

from stressblock.cleaning.options import Cleaning
from stressblock.cleaning.origin import Origin, find_origin
from stressblock.cleaning.peak import Peak, last_value
from stressblock.core.curve import Curve, average_along
from stressblock.core.findings import Finding, finding
from stressblock.core.signal import Array, denoise, noise, smooth

_CURVE_POINTS = 200


@dataclass(frozen=True)
class LoadingCurve:
    """`lateral` has the lateral strain at each point; `whole` is whether the gauges lasted."""

    curve: Curve
    origin: Origin
    eps_peak: float | None
    lateral: Array | None
    whole: bool


def loading_curve(
    strain: Array,
    lateral: Array | None,
    peak: Peak,
    sigma_mpa: float,
    options: Cleaning,
    digitized: bool,
    notes: list[Finding],
) -> LoadingCurve | None:
    """`strain` is NaN from where the gauges give up."""
    known = int(np.isfinite(strain).sum())
    if known < 4:
        return None
    whole, strain, stress = known == strain.size, strain[:known], peak.values[:known]
    smoothed = denoise(strain, peak.window, noise(strain))
    across = np.zeros(known) if lateral is None else np.nan_to_num(lateral[:known])
    x, y, across = average_along(_CURVE_POINTS, smoothed, stress, smooth(across, peak.window))
    top = int(np.argmax(y))
    origin = _origin(x[: top + 1], y[: top + 1], options, digitized, notes)
    if origin is None:
        message = "The loading has no early straight part, so strains have no origin and are null."
        notes.append(finding("not_measured", message, severity="warning"))
        return None
    if stress[0] > 0.04 * peak.height:
        message = (
            f"The loading starts at {stress[0]:.1f} MPa; below that the curve is a straight line."
        )
        notes.append(finding("starts_under_load", message))

    last = last_value(strain)[0] if peak.window > 1 else float(strain[-1])
    x, last, eps_peak = x - origin.strain, last - origin.strain, None
    keep = (x > 0) & ((np.arange(x.size) > top) | (y > origin.toe_mpa))
    anchors = [(last, float(np.clip(stress[-1], 0, peak.height)), across[-1])]
    if known > peak.row:
        eps_peak = last if peak.row == known - 1 else float(smoothed[peak.row]) - origin.strain
        at_peak = (eps_peak, peak.height, np.interp(eps_peak, x, across))
        anchors = [at_peak, *anchors] if eps_peak < last else [at_peak]
    x, y, across = _through(anchors, np.array([x, np.clip(y, 0, peak.height), across])[:, keep])
    if digitized and known <= _CURVE_POINTS and (dropped := int(keep.sum()) - x.size) > 0:
        message = f"{dropped} points where the strain does not rise were left out."
        notes.append(finding("points_dropped", message))

    gauge_mpa = noise(strain) * peak.height / x[np.argmax(y)]
    curve = Curve(
        np.r_[0.0, x], np.r_[0.0, y], 0.0 if digitized else float(np.hypot(sigma_mpa, gauge_mpa))
    )
    if lateral is None or np.isnan(lateral[: np.argmax(stress > 0.45 * peak.height)]).any():
        return LoadingCurve(curve, origin, eps_peak, None, whole)
    early = slice(max(3, int(np.argmax(y > 0.3 * peak.height))))
    return LoadingCurve(
        curve, origin, eps_peak, np.r_[np.polyfit(x[early], across[early], 1)[1], across], whole
    )


def _through(anchors: list[tuple[float, float, float]], points: Array) -> Array:
    """Points whose strain rises strictly, through the exact peak and ending at the last anchor."""
    strain = points[0]
    rises = strain > np.maximum.accumulate(np.r_[0.0, strain])[:-1]
    merged = np.hstack([np.transpose(anchors), points[:, rises & (strain < anchors[-1][0])]])
    return merged[:, np.unique(merged[0], return_index=True)[1]]


def _origin(
    strain: Array, stress: Array, options: Cleaning, digitized: bool, notes: list[Finding]
) -> Origin | None:
    if options.origin is False:
        return Origin(0.0, 0.0)
    origin = find_origin(strain, stress)
    # A digitized curve's author has already chosen its origin; only a clear toe overrules that.
    if (
        digitized
        and options.origin is None
        and (origin is None or abs(origin.strain) < 0.03 * strain[-1])
    ):
        return Origin(0.0, 0.0)
    if origin and (abs(origin.strain) >= 1e-6 or origin.toe_mpa):
        toe = (
            f", and the seating toe below {origin.toe_mpa:.1f} MPa was replaced by a straight line"
        )
        message = (
            f"{origin.strain * 1e6:.0f} microstrain was subtracted{toe if origin.toe_mpa else ''}."
        )
        notes.append(finding("origin_shifted", message))
    return origin
