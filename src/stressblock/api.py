"""Reducing and fitting from Python, with no study folder and no Snakemake."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.curve import Curve, average_along
from stressblock.core.findings import Finding, InputError
from stressblock.core.numerics import noise
from stressblock.laws import fitting
from stressblock.laws.catalogue import get_law
from stressblock.laws.law import Concrete
from stressblock.laws.points import even_points
from stressblock.records.record import Record
from stressblock.specimens.c_specimen import reduce_flexure
from stressblock.specimens.cylinder import CylinderResult, Sizes, reduce_compression
from stressblock.specimens.factors import Strength, combined_errors, factor_budget, factors
from stressblock.specimens.options import CSpecimenOptions, CylinderOptions
from stressblock.specimens.plausibility import implausible
from stressblock.specimens.section import Geometry
from stressblock.study.yaml_files import validated
from stressblock.timeline.options import Reading

Keys = Mapping[str, Any] | None


@dataclass(frozen=True)
class CSpecimenResult:
    """What a C-specimen gives. A value that the test cannot give is None.

    Attributes
    ----------
    k1k3 : float or None
        Mean stress of the compression zone over the cylinder strength; about 0.5 to 0.8. [-]
    k2 : float or None
        Depth of its force over that of the neutral axis; about 0.33 to 0.45. [-]
    k3, k1, k2_over_k1k3 : float or None
        Peak stress over the cylinder strength; mean over peak stress; and k2 / k1k3. [-]
    eps_u : float or None
        Strain of the compression face at the last reading before crushing. [-]
    modulus_mpa : float or None
        Chord modulus of the flexural curve. [MPa]
    method : {"inversion", "finite_difference", "loads"}
        Where the constants come from.
    stderr, ci95 : dict
        By constant: its standard error, and half of its 95 % interval. [-]
    curves : dict
        The flexural `Curve` by each method.
    findings : list of Finding
        Every correction and doubt. Read the warnings before you use a value.
    """

    k1k3: float | None
    k2: float | None
    k3: float | None
    k1: float | None
    k2_over_k1k3: float | None
    eps_u: float | None
    modulus_mpa: float | None
    method: str
    stderr: dict[str, float]
    curves: dict[str, Curve]
    findings: list[Finding]
    ci95: dict[str, float] = field(default_factory=dict)


def _require_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < np.inf:
            raise InputError("value_invalid", f"`{name}` is {value}, and must be positive.")


def reduce_cylinder(
    record: Record,
    *,
    diameter_mm: float | None = None,
    height_mm: float | None = None,
    gauge_length_mm: float | None = None,
    reading: Keys = None,
    settings: Keys = None,
) -> CylinderResult:
    """Clean and reduce the record of a cylinder in compression.

    Parameters
    ----------
    record : Record
        From `read_records`.
    diameter_mm : float, optional
        Needed unless the record holds stress. [mm]
    height_mm : float, optional
        For the height correction, and for strain from the platen's travel. [mm]
    gauge_length_mm : float, optional
        Needed where the gauges log a length. [mm]
    reading : mapping, optional
        Keys of series.yaml (`channels`, `roles`, `units`, `scale`, `cleaning`), such as
        ``{"channels": {"axial": ["4711"]}}``.
    settings : mapping, optional
        Keys below `cylinders` in config.yaml.

    Returns
    -------
    CylinderResult
        Strength, moduli, strains and the curve. Read its `findings` before you use a value.

    Raises
    ------
    InputError
        Where a run would reject the specimen.

    References
    ----------
    ASTM C469 for the chord modulus and EN 12390-13 for the cyclic one, both as recalled.
    """
    _require_positive(diameter_mm=diameter_mm, height_mm=height_mm, gauge_length_mm=gauge_length_mm)
    sizes = Sizes(diameter_mm=diameter_mm, height_mm=height_mm, gauge_length_mm=gauge_length_mm)
    how, options = (
        validated(Reading, dict(reading or {}), None, {}),
        validated(CylinderOptions, dict(settings or {}), None, {}),
    )
    result, _ = reduce_compression(record, sizes, how, options)
    result.findings = [*record.findings, *result.findings, *implausible(vars(result), "normal")]
    return result


def reduce_c_specimen(
    record: Record,
    *,
    width_mm: float,
    depth_mm: float,
    a1_mm: float,
    a2_mm: float,
    fc_mpa: float | None = None,
    gauge_length_mm: float | None = None,
    reading: Keys = None,
    settings: Keys = None,
    arm_weight_kn: float | None = None,
    arm_weight_lever_mm: float | None = None,
) -> CSpecimenResult:
    """Clean and reduce the record of an eccentrically loaded C-shaped specimen.

    Parameters
    ----------
    record : Record
        From `read_records`, with the major load P1, the minor load P2 and the faces' gauges.
    width_mm, depth_mm : float
        Of the test section; the depth runs from the neutral to the compression face. [mm]
    a1_mm, a2_mm : float
        Lever arms of P1 and P2, from the neutral face. [mm]
    fc_mpa : float, optional
        The companion cylinders' strength. Without it, k1k3 and k3 are None. [MPa]
    gauge_length_mm : float, optional
        Needed where the gauges log a length. [mm]
    reading : mapping, optional
        Keys of series.yaml (`channels`, `roles`, `units`, `scale`, `cleaning`), such as
        ``{"channels": {"axial": ["4711"]}}``.
    settings : mapping, optional
        Keys below `c_specimens` in config.yaml.
    arm_weight_kn : float, optional
        What the specimen carried when its channels were zeroed. [kN]
    arm_weight_lever_mm : float, optional
        That weight's lever arm, from the neutral face. [mm]

    Returns
    -------
    CSpecimenResult

    Raises
    ------
    InputError
        Where a run would reject the specimen.

    References
    ----------
    Kaar, Hanson and Capell (1978), Stress-strain characteristics of high-strength concrete,
    ACI SP-55, appendix C.
    """
    _require_positive(
        width_mm=width_mm,
        depth_mm=depth_mm,
        a2_mm=a2_mm,
        fc_mpa=fc_mpa,
        gauge_length_mm=gauge_length_mm,
        arm_weight_kn=arm_weight_kn or None,
    )
    if arm_weight_kn and arm_weight_lever_mm is None:
        raise InputError("value_missing", "`arm_weight_kn` needs `arm_weight_lever_mm`. Give it.")
    weight = (arm_weight_kn or 0.0, arm_weight_lever_mm or 0.0)
    how, options = (
        validated(Reading, dict(reading or {}), None, {}),
        validated(CSpecimenOptions, dict(settings or {}), None, {}),
    )
    strength = Strength(fc_mpa) if fc_mpa else None
    test = reduce_flexure(
        record,
        Geometry(width_mm, depth_mm, a1_mm, a2_mm, *weight),
        gauge_length_mm,
        how,
        options,
    )
    values: dict[str, float | None] = dict.fromkeys(("k1k3", "k2", "k3", "k1", "k2_over_k1k3"))
    stderr, ci95 = dict[str, float](), dict[str, float]()
    if test.headline:
        values, budget = (
            factors(test.headline, strength),
            factor_budget(test.budget, test.headline, strength),
        )
        combined = combined_errors(budget, strength)
        stderr, ci95 = (
            {name: combined[f"{name}_{kind}"] for name in budget} for kind in ("se", "ci95")
        )
    doubts = implausible(values | {"eps_u": test.eps_u}, "normal")
    return CSpecimenResult(
        **values,
        eps_u=test.eps_u,
        modulus_mpa=test.modulus_mpa,
        method=test.method,
        stderr=stderr,
        curves=test.curves,
        findings=[*record.findings, *test.findings, *doubts],
        ci95=ci95,
    )


def fit_law(
    law: str,
    strain: ArrayLike,
    stress_mpa: ArrayLike,
    *,
    mode: Literal["fitted", "predicted"] = "fitted",
) -> fitting.Fit:
    """Fit a stress-strain law to one curve, or score the authors' own constants on it.

    The curve is first averaged into points that lie evenly along it, so that a slow part of the
    test weighs no more than a quick one.

    Parameters
    ----------
    law : str
        A name in `LAWS`, such as "popovics" or "sargin". ``LAWS[name]`` has its formula, source
        and range of strength.
    strain : array_like
        One loading from the origin, in the order of the test: at least four values, compression
        positive, as 0.002 and not in % or microstrain. [-]
    stress_mpa : array_like
        The stress at each strain, compression positive. [MPa]
    mode : {"fitted", "predicted"}
        Least squares for the strength, the strain at peak and the shape; or the authors'
        constants at the curve's own peak.

    Returns
    -------
    Fit
        Its `status` is "ok" or names its flags. `parameters` and `stderr` are by name,
        `whole.rms_mpa` is the misfit, and `stress(strain)` evaluates it.

    Raises
    ------
    ValueError
        For an unknown law, and for a curve that is not as described.

    Examples
    --------
    >>> strain = np.linspace(0, 0.003, 50)
    >>> x = strain / 0.002
    >>> fit = fit_law("popovics", strain, 40 * 3 * x / (2 + x**3))
    >>> fit.status, round(fit.parameters["fc_mpa"]), round(fit.parameters["n"], 1)
    ('ok', 40, 3.0)
    """
    x, y = np.asarray(strain, float), np.asarray(stress_mpa, float)
    if mode not in ("fitted", "predicted"):
        raise ValueError("mode must be 'fitted' or 'predicted'")
    if x.ndim != 1 or x.shape != y.shape or x.size < 4 or not np.isfinite(x + y).all():
        raise ValueError("strain and stress_mpa must be finite, and of one length of at least 4")
    if y.max() <= -y.min() or not 0 < x[np.argmax(y)] < 0.1:
        raise ValueError("compression must be positive, and strain plain, such as 0.002")
    even_x, even_y = average_along(250, x, y)
    curve, top = Curve(even_x, even_y, noise(y)), int(np.argmax(even_y))
    peak = Concrete(float(even_y[top]), float(even_x[top]), curve.chord_modulus_mpa(even_y[top]))
    return (fitting.fit if mode == "fitted" else fitting.predict)(
        get_law(law), even_points(curve, peak)
    )
