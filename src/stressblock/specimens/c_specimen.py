"""A C-specimen's record as curves and constants, by both methods."""

from dataclasses import dataclass, field, replace

import numpy as np

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, InputError, finding, gathering
from stressblock.core.numerics import Array
from stressblock.records.record import Record
from stressblock.specimens import uncertainty
from stressblock.specimens.diagnostics import Diagnostics, diagnose, settle_sign_of_p2, unswap_loads
from stressblock.specimens.eccentric import ROLES, Eccentric, clean_eccentric
from stressblock.specimens.factors import ONE_SIDED
from stressblock.specimens.finite_difference import finite_differences
from stressblock.specimens.imperfections import imperfection_budget, imperfections
from stressblock.specimens.inversion import Inversion, invert, likely_sag_mm
from stressblock.specimens.options import CSpecimenOptions, Ultimate
from stressblock.specimens.plain_readings import (
    Plain,
    for_a_neutral_face_at_zero,
    held_against,
    plain_constants,
)
from stressblock.specimens.section import Budget, Constants, Geometry, errors
from stressblock.specimens.trace import Trace
from stressblock.specimens.unlogged_step import step_of_the_loads, unlogged_step
from stressblock.timeline.channels import require_role, select_channels
from stressblock.timeline.options import Reading


@dataclass(frozen=True)
class Flexure:
    """Everything that needs no cylinder strength. `headline` is None if the test was stopped.

    Without gauges at the greatest load, `method` is `loads`, and there are no curves.
    """

    method: str
    headline: Constants | None
    paper: Constants | None
    budget: Budget
    trace: Trace
    findings: tuple[Finding, ...]
    eps_u: float | None = None
    modulus_mpa: float | None = None
    curves: dict[str, Curve] = field(default_factory=dict)
    band_mpa: Array | None = None
    disagreement: float | None = None
    a1_error_mm: float | None = None
    a1_error_se_mm: float | None = None
    diagnostics: Diagnostics = field(default_factory=lambda: Diagnostics(None, None, None, {}))


def reduce_flexure(
    record: Record,
    geometry: Geometry,
    gauge_length_mm: float | None,
    reading: Reading,
    options: CSpecimenOptions,
) -> Flexure:
    lengths = dict.fromkeys(("compression", "neutral", "mid"), gauge_length_mm)
    channels = select_channels(record, reading, ROLES, lengths)
    with gathering(*channels.findings) as notes:
        for role in ("p1", "p2", "compression"):
            require_role(record, channels, role)
        test = unswap_loads(clean_eccentric(channels, record.lines, reading.cleaning), geometry)
        test = geometry.strained_by_the_arm(settle_sign_of_p2(test, geometry))
        notes += test.findings
        f0, m0 = geometry.actions(test)
        k2 = 1 - m0.sum() / f0.sum()
        if not 0.1 < k2 < 0.7 or not 0 < test.eps_last < 0.1:
            raise InputError(
                "result_impossible",
                f"The record gives k2 = {k2:.2f} and a strain of {test.eps_last:.3g}. Check the "
                "units, `depth_mm`, and that `a1_mm` and `a2_mm` count from the neutral face.",
            )
        needed = f0.size - 1 if options.ultimate == "crushing" else int(np.argmax(f0))
        if test.gauged <= needed:
            result = _by_the_loads(test, geometry, options)
        else:
            result = _by_the_curve(test.while_gauged(), geometry, options)
    trace, curve = result.trace, result.curves.get(result.method)
    if trace.path is not None:
        path = np.array([trace.path[0], test.compression[: test.gauged], f0[: test.gauged]])
        peak_mpa = result.headline and result.headline.peak_mpa
        chord = curve.chord_range(peak_mpa) if curve and peak_mpa else None
        trace = replace(trace, path=path, chord=chord)
    return replace(result, trace=trace, findings=(*notes, *result.findings))


def _by_the_curve(test: Eccentric, geometry: Geometry, options: CSpecimenOptions) -> Flexure:
    notes: list[Finding] = []
    f0, m0 = geometry.actions(test)
    paper = finite_differences(test.compression, f0, m0, test.eps_last, options.ultimate)
    inversion = invert(test, geometry)
    inverted = uncertainty.corrected_constants(inversion, test.eps_last, options.ultimate)
    method = options.method
    if method == "auto":
        # Finite differences cannot allow for the strain that an arm's weight leaves in the face.
        at_zero = test.neutral is None and not test.neutral_at_rest
        method = "finite_difference" if at_zero else "inversion"
    headline = inverted if method == "inversion" else paper.constants
    peak_mpa, stopped = headline.peak_mpa or 0.0, test.ending == "stopped"

    budget = uncertainty.measurement_budget(test, inversion, options.ultimate)
    budget |= uncertainty.tolerance_budget(test, geometry, headline, options.tolerances)
    per_unit = uncertainty.changes_per_unit(inversion, test.eps_last, options.ultimate)
    budget |= imperfection_budget(test, headline, imperfections(test, options.assumed), per_unit)
    if method == "finite_difference":
        budget["finite_differences"] = uncertainty.difference_budget(paper.constants, inverted)
    elif not stopped:
        plain = _as_inverted(test, geometry, inversion, options.ultimate, inverted.eps_block)
        budget["plain_readings"], said = held_against(inverted, budget["noise"], plain)
        notes += said
    if test.neutral is None:
        budget["neutral_face"] = uncertainty.ungauged_budget(headline, test.eps_last)
    strain, stress, band = uncertainty.curve_with_band(inversion, test.eps_last, budget, peak_mpa)
    curves = {
        "c1": Curve(paper.strain, paper.c1_mpa),
        "c2": Curve(paper.strain, paper.c2_mpa),
        "finite_difference": Curve(paper.strain, paper.stress_mpa),
        "inversion": Curve(strain, stress, float(np.median(band))),
    }
    to_crushing = test.ending in ("crushed", "open")
    if to_crushing:
        steady = for_a_neutral_face_at_zero(test, f0, m0)[0]
        budget[ONE_SIDED], said = unlogged_step(
            curves["inversion"], test.compression, steady, options.ultimate, test.unread
        )
        notes += said
    diagnostics = diagnose(test, geometry, inversion)
    return Flexure(
        method,
        None if stopped else headline,
        None if stopped else paper.constants,
        budget,
        test.trace,
        (*notes, *_ending_explained(test), *diagnostics.findings),
        float(curves[method].strain[-1]) if to_crushing else None,
        None if stopped else curves[method].chord_modulus_mpa(peak_mpa),
        curves,
        band,
        paper.disagreement,
        inversion.a1_error_mm,
        inversion.a1_error_se_mm,
        diagnostics,
    )


def _as_inverted(
    test: Eccentric, geometry: Geometry, inversion: Inversion, ultimate: Ultimate, at: float
) -> Plain:
    """The plain readings, with the lever arms that the inversion has taken."""
    if inversion.reconciled:
        geometry = replace(geometry, a1_mm=geometry.a1_mm + inversion.a1_error_mm)
    if inversion.fitted_sag_mm is not None:
        test = replace(
            test, deflection_mm=inversion.fitted_sag_mm * test.compression / test.eps_last
        )
    f0, m0 = for_a_neutral_face_at_zero(test, *geometry.actions(test))
    return plain_constants(test.compression, f0, m0, ultimate, at)


def _by_the_loads(test: Eccentric, geometry: Geometry, options: CSpecimenOptions) -> Flexure:
    """C-3 and C-4 need no strain of the compression face."""
    if test.ending == "stopped":
        return Flexure("loads", None, None, {}, test.trace, _ending_explained(test))
    actions, notes = geometry.actions(test), []
    as_logged = plain_constants(test.compression, *actions, options.ultimate).constants
    f0, m0 = for_a_neutral_face_at_zero(test, *actions)
    plain = plain_constants(test.compression, f0, m0, options.ultimate)
    own, sizes = plain.constants, imperfections(test, options.assumed)
    rate = np.ptp(f0) / np.ptp(test.seconds)
    per_unit = {
        "drift": np.array([own.f0_mpa, own.k2, 0, 0]) / own.eps_block,
        "skew": np.array([0, own.k2 * rate / own.f0_mpa, 0, 0]),
    }
    budget = {"noise": errors(plain.f0_se_mpa, plain.k2_se)}
    budget |= uncertainty.tolerance_budget(test, geometry, own, options.tolerances)
    budget |= imperfection_budget(test, own, sizes, per_unit)
    if test.neutral is None:
        budget["neutral_face"] = uncertainty.ungauged_budget(own, test.eps_last)
        notes.append(finding("neutral_not_gauged", "The neutral face is taken to stay at zero."))
    if test.deflection_mm is None:
        too_high = likely_sag_mm(test.eps_last, geometry) / geometry.depth_mm
        budget["deflection"] = errors(k2=too_high)
        notes.append(finding("deflection_missing", f"That makes k2 about {too_high:.3f} too high."))
    if test.ending != "softened":
        budget[ONE_SIDED] = step_of_the_loads(f0, m0)
    if test.ending == "open":
        message = "The record ends under load. If the test was stopped, the constants are too low."
        notes.append(finding("failure_doubtful", message))
    message = (
        "No gauge on the compression face lasts to the greatest load. k1k3 and k2 come from the "
        "loads alone; k3, k1, the strains and the curve are null."
    )
    notes.append(finding("not_measured", message))
    return Flexure("loads", own, as_logged, budget, test.trace, tuple(notes))


def _ending_explained(test: Eccentric) -> tuple[Finding, ...]:
    if test.ending == "open":
        message = (
            f"The record ends under load, at a strain of {test.eps_last:.5f}. That reading is "
            "taken as the last before crushing; if the test was stopped instead, the constants "
            "are too low."
        )
        return (finding("failure_doubtful", message),)
    reason = {
        "softened": "eps_u is null: it was unloaded, or its gauges lost, before it crushed.",
        "stopped": "The constants are null: the test did not reach failure.",
    }.get(test.ending)
    return (finding("not_measured", reason),) if reason else ()
