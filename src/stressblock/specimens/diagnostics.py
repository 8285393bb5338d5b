"""Whether a C-specimen test was what its analysis assumes."""

from dataclasses import dataclass, replace

import numpy as np

from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array, block_means, noise
from stressblock.specimens.eccentric import Eccentric
from stressblock.specimens.finite_difference import finite_differences
from stressblock.specimens.inversion import Inversion, likely_sag_mm
from stressblock.specimens.section import Geometry

# An error in a1 below this share of the depth (1 mm in Kaar's specimen) is not worth an alarm.
_LEVER_ALARM = 0.008
_PLANE_ALARM = 0.03
_TWIST_ALARM = 0.08


@dataclass(frozen=True)
class Diagnostics:
    """`plane_error` and `twist` are shares of the compression face's strain.

    `lines` holds what the figure draws, each against that strain.
    """

    neutral_wander: float | None
    plane_error: float | None
    twist: float | None
    lines: dict[str, Array]
    findings: tuple[Finding, ...] = ()


def unswap_loads(test: Eccentric, geometry: Geometry) -> Eccentric:
    """P1 and P2 are exchanged if only that puts the force inside the section's compressed half."""
    swapped = replace(test, p1_kn=test.p2_kn, p2_kn=test.p1_kn)
    k2 = [1 - m0.sum() / f0.sum() for f0, m0 in map(geometry.actions, (test, swapped))]
    if 0.2 < k2[0] < 0.6 or not 0.25 < k2[1] < 0.55:
        return test
    message = (
        f"As named, the loads give k2 = {k2[0]:.2f}; exchanged, {k2[1]:.2f}. They were exchanged."
    )
    return replace(swapped, findings=(*test.findings, finding("loads_swapped", message)))


def settle_sign_of_p2(test: Eccentric, geometry: Geometry) -> Eccentric:
    """With P1 beyond the resultant, P2 has to pull, which only the equations can tell."""
    pulling = replace(test, p2_kn=-test.p2_kn)
    gaps = [
        finite_differences(t.compression, *geometry.actions(t), t.eps_last, "crushing").disagreement
        for t in (test, pulling)
    ]
    if not 0 <= gaps[1] < gaps[0] / 2:
        return test
    note = finding("sign_flipped", "P2 is taken to pull: only then do force and moment agree.")
    return replace(pulling, findings=(*test.findings, note))


def diagnose(test: Eccentric, geometry: Geometry, inversion: Inversion) -> Diagnostics:
    notes = _lever_arm_findings(test, geometry, inversion)
    strain = block_means(test.compression, 100)
    lines = {"strain": strain}
    wander = plane = twist = None
    if test.neutral is None:
        notes.append(
            finding("neutral_not_gauged", "A wander of 15 microstrain would cost about 3 % in k3.")
        )
    else:
        lines["neutral"] = block_means(test.neutral, 100)
        wander = float(np.abs(lines["neutral"]).max())
        if wander > max(5e-6, 4 * noise(lines["neutral"])):
            message = f"The neutral face wandered by up to {wander * 1e6:.0f} microstrain."
            notes.append(
                finding("neutral_wander", message, severity="warning" if wander > 1e-4 else None)
            )
    if test.mid is not None:
        halfway = (test.compression + (0.0 if test.neutral is None else test.neutral)) / 2
        lines["mid"] = block_means(test.mid - halfway, 100)
        plane = _share(lines["mid"], strain)
        if abs(plane) > _PLANE_ALARM:
            message = f"The mid-depth strain is off by {plane:+.1%} of the compression face's."
            notes.append(finding("plane_sections", message))
    pairs = [
        block_means(g[0] - g[-1], 100) / 2
        for g in map(test.faces.__getitem__, ("compression", "neutral", "mid"))
        if len(g) > 1
    ]
    if pairs:
        lines["twist"] = max(pairs, key=lambda half: abs(_share(half, strain)))
        twist = abs(_share(lines["twist"], strain))
        if twist > _TWIST_ALARM:
            message = (
                f"Paired gauges lie {twist:.0%} of the compression face's strain from their mean."
            )
            notes.append(finding("twist", message))
    return Diagnostics(wander, plane, twist, lines, tuple(notes))


def _share(values: Array, strain: Array) -> float:
    return float(values @ strain / (strain @ strain))


def _lever_arm_findings(test: Eccentric, geometry: Geometry, inversion: Inversion) -> list[Finding]:
    error, c, notes = inversion.a1_error_mm, geometry.depth_mm, []
    if inversion.reconciled and abs(error) > _LEVER_ALARM * c:
        message = (
            f"C-1 and C-2 agree if a1 is {geometry.a1_mm + error:.1f} mm, not "
            f"{geometry.a1_mm:g} mm "
            f"({error:+.2f} ± {inversion.a1_error_se_mm:.2f} mm). The inversion allows for this; "
            "the finite differences use a1 as stated."
        )
        notes.append(finding("lever_arm", message))
    if inversion.misfit > 0.005 and inversion.misfit_over_noise > 3:
        message = (
            "No one curve gives both the force and the moment: they miss by "
            f"{inversion.misfit:.1%} of their peaks (RMS)."
        )
        notes.append(finding("curves_disagree", message))
    if inversion.fitted_sag_mm is not None:
        sag = likely_sag_mm(test.eps_last, geometry)
        message = (
            f"A specimen of the usual proportions deflects by about {sag:.2f} mm, which would "
            f"make the k2 of the finite differences {sag / c:.3f} too high. The inversion "
            f"estimates {inversion.fitted_sag_mm:.2f} mm from the record, and allows for it."
        )
        notes.append(finding("deflection_missing", message))
    return notes
