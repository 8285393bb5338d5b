"""A C-specimen's record as curves and constants, by both methods."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.curve import Curve
from stressblock.core.findings import Finding, InputError, finding
from stressblock.core.signal import Array
from stressblock.records.record import Record
from stressblock.specimens import uncertainty
from stressblock.specimens.diagnostics import Diagnostics, diagnose, settle_sign_of_p2, unswap_loads
from stressblock.specimens.eccentric import ROLES, clean_eccentric
from stressblock.specimens.finite_difference import finite_differences
from stressblock.specimens.inversion import invert
from stressblock.specimens.options import CSpecimenOptions
from stressblock.specimens.section import Budget, Constants, Geometry
from stressblock.specimens.trace import Trace
from stressblock.timeline.channels import require_role, select_channels
from stressblock.timeline.options import Reading


@dataclass
class Flexure:
    """Everything that needs no cylinder strength. `headline` is None if the test was stopped."""

    method: str
    headline: Constants | None
    paper: Constants | None
    eps_u: float | None
    modulus_mpa: float | None
    curves: dict[str, Curve]
    band_mpa: Array
    budget: Budget
    disagreement: float
    a1_error_mm: float
    a1_error_se_mm: float
    diagnostics: Diagnostics
    trace: Trace


def reduce_flexure(
    record: Record,
    geometry: Geometry,
    gauge_length_mm: float | None,
    reading: Reading,
    options: CSpecimenOptions,
    notes: list[Finding],
) -> Flexure:
    lengths = dict.fromkeys(("compression", "neutral", "mid"), gauge_length_mm)
    signals = select_channels(record, reading, ROLES, lengths, notes)
    for role in ("p1", "p2", "compression"):
        require_role(record, signals, role)
    test = unswap_loads(
        clean_eccentric(signals, record.lines, reading.cleaning, notes), geometry, notes
    )
    test = settle_sign_of_p2(test, geometry, notes)
    f0, m0 = geometry.actions(test)
    k2 = 1 - m0.sum() / f0.sum()
    if not 0.1 < k2 < 0.7 or not 0 < test.eps_last < 0.1:
        raise InputError(
            "result_impossible",
            f"The record gives k2 = {k2:.2f} and a strain of {test.eps_last:.3g}. Check the units, "
            "depth_mm, and that a1_mm and a2_mm are measured from the neutral face.",
        )
    paper = finite_differences(test.compression, f0, m0, test.eps_last, options.ultimate)
    inversion = invert(test, geometry)
    inverted = uncertainty.corrected_constants(inversion, test.eps_last, options.ultimate)
    method = options.method
    if method == "auto":
        method = "finite_difference" if test.neutral is None else "inversion"
    headline = inverted if method == "inversion" else paper.constants

    budget = uncertainty.measurement_budget(test, inversion, options.ultimate)
    budget |= uncertainty.tolerance_budget(test, geometry, headline, options.tolerances)
    if method == "finite_difference":
        budget["finite_differences"] = uncertainty.difference_budget(paper.constants, inverted)
    if test.neutral is None:
        budget["neutral_face"] = uncertainty.ungauged_budget(headline, test.eps_last)
    strain, stress, band = uncertainty.curve_with_band(
        inversion, test.eps_last, budget, headline.peak_mpa
    )
    curves = {
        "c1": Curve(paper.strain, paper.c1_mpa),
        "c2": Curve(paper.strain, paper.c2_mpa),
        "finite_difference": Curve(paper.strain, paper.stress_mpa),
        "inversion": Curve(strain, stress, float(np.median(band))),
    }
    stopped = test.ending == "stopped"
    _explain_ending(test.ending, test.eps_last, notes)
    return Flexure(
        method,
        None if stopped else headline,
        None if stopped else paper.constants,
        float(curves[method].strain[-1]) if test.ending in ("crushed", "open") else None,
        None if stopped else curves[method].chord_modulus_mpa(headline.peak_mpa),
        curves,
        band,
        budget,
        paper.disagreement,
        inversion.a1_error_mm,
        inversion.a1_error_se_mm,
        diagnose(test, geometry, inversion, notes),
        test.trace,
    )


def _explain_ending(ending: str, eps_last: float, notes: list[Finding]) -> None:
    if ending == "open":
        message = (
            f"The record ends under load, at a strain of {eps_last:.5f}. That reading is taken as "
            "the last before crushing; if the test was stopped instead, the constants are too low."
        )
        notes.append(finding("failure_doubtful", message))
    elif ending == "softened":
        notes.append(
            finding(
                "not_measured",
                "eps_u is null: the specimen was unloaded, or its gauges lost, before it crushed.",
            )
        )
    elif ending == "stopped":
        notes.append(
            finding("not_measured", "The constants are null: the test did not reach failure.")
        )
