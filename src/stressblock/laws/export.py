"""A fitted law for other programs. Every export stops at the last measured strain."""

import re
from typing import Any, Literal

import numpy as np

from stressblock.core.numerics import Array, first_crossing
from stressblock.core.text import shortened
from stressblock.laws.fitting import Fit

_POINTS = 60
_TENSION_STRAIN = 1.0
# On each branch. OpenSees 3.6 holds 64 points in all.
_OPENSEES_POINTS = 30
# The initial slope is carried this far into tension, or a section has no stiffness at rest.
_HAIR = 1e-6
# Share of the peak, on the way down, at which a curve that softens has its ultimate strain.
_SOFTENED = 0.85


def law_table(fit: Fit) -> tuple[Array, Array]:
    """The curve as a table, with 60 steps on each branch that was measured.

    Parameters
    ----------
    fit : Fit
        A predicted or fitted law that has a curve.

    Returns
    -------
    strain : ndarray
        From 0 to `fit.eps_last`, through the peak if it was measured. [-]
    stress : ndarray
        Compression positive. [MPa]
    """
    return _table(fit, fit.eps_last, _POINTS)


def _table(fit: Fit, end: float, points: int) -> tuple[Array, Array]:
    peak = min(fit.values["eps_peak"], end) if fit.values else end
    strain = np.linspace(0, peak, points + 1)
    if end > 1.001 * peak:
        strain = np.r_[strain, np.geomspace(peak, end, points + 1)[1:]]
    return strain, fit.stress(strain)


def _ultimate_strain(fit: Fit, given: float | None) -> float:
    if given is not None:
        # The last fitted point lies a little before the record's end.
        if not 0 < given <= 1.01 * fit.eps_last:
            raise ValueError(
                f"eps_u must be a plain strain up to the last measured one, {fit.eps_last:.5f}"
            )
        return given
    strain, stress = _table(fit, fit.eps_last, 10 * _POINTS)
    top = int(np.argmax(stress))
    return first_crossing(strain[top:], -stress[top:], -_SOFTENED * stress[top]) or fit.eps_last


def _comment(prefix: str, fit: Fit, title: str) -> str:
    # Only plain characters: Tcl reads braces and backslashes even inside a comment.
    plain = "".join(c if c.isalnum() or c in " ,.:()/_-" else "_" for c in title)
    lines = [
        plain,
        f"{fit.law}, {fit.mode}; MPa and plain strain",
        f"Ends at the last measured strain, {fit.eps_last:.6f}; nothing is extrapolated.",
    ]
    return "".join(f"{prefix} {line}\n" for line in lines if line)


def to_opensees(
    fit: Fit,
    tag: int = 1,
    title: str = "",
    material: Literal["ElasticMultiLinear", "Concrete04"] = "ElasticMultiLinear",
) -> str:
    """An OpenSees material that has no tension and fails past the last measured strain.

    Parameters
    ----------
    fit : Fit
        A predicted or fitted law that has a curve.
    tag : int, default 1
        The material's tag.
    title : str, optional
        A first line of comment.
    material : {"ElasticMultiLinear", "Concrete04"}
        The first, the default, follows any law but unloads along it, and also defines the inner
        material ``tag + 1000``. The second unloads as concrete does, and needs a fit of `popovics`.

    Returns
    -------
    str
        Tcl commands, in MPa and plain strain, compression negative.
    """
    if material not in ("ElasticMultiLinear", "Concrete04"):
        raise ValueError("material must be 'ElasticMultiLinear' or 'Concrete04'")
    strain, stress = _table(fit, fit.eps_last, _OPENSEES_POINTS)
    head = _comment("#", fit, title) + f"# Use the material tag {tag}.\n"
    if material == "Concrete04":
        if fit.law != "popovics":
            raise ValueError(f"Concrete04 is the law of popovics, and this fit is of {fit.law}")
        fc_mpa, eps_peak, n = (fit.values[name] for name in ("fc_mpa", "eps_peak", "n"))
        values = (-fc_mpa, -eps_peak, -fit.eps_last, fc_mpa / eps_peak * n / (n - 1))
        return f"{head}uniaxialMaterial Concrete04 {tag} {' '.join(f'{v:.8g}' for v in values)}\n"
    hair_mpa = _HAIR * stress[1] / strain[1]
    strains = " ".join(f"{v:.8g}" for v in [*-strain[:0:-1], 0, _HAIR, _TENSION_STRAIN])
    stresses = " ".join(f"{v:.8g}" for v in [*-stress[:0:-1], 0, hair_mpa, hair_mpa])
    return (
        f"{head}# It unloads along its curve, so it suits loads that only rise.\n"
        f"uniaxialMaterial ElasticMultiLinear {tag + 1000} -strain {strains} -stress {stresses}\n"
        f"uniaxialMaterial MinMax {tag} {tag + 1000} -min {-strain[-1] * 1.000001:.8g}\n"
    )


def to_abaqus(fit: Fit, title: str = "", name: str = "CONCRETE") -> str:
    """An Abaqus material with the compression table of concrete damaged plasticity.

    It is elastic to 0.4 of the peak, with the secant modulus there.

    Parameters
    ----------
    fit : Fit
        A predicted or fitted law that has a curve.
    title : str, optional
        A first line of comment.
    name : str, default "CONCRETE"
        The material's name. It is changed where Abaqus would refuse it.

    Returns
    -------
    str
        Input lines, whose table is stress in MPa against inelastic strain.
    """
    strain, stress = law_table(fit)
    limit_mpa = 0.4 * stress.max()
    limit = first_crossing(strain, stress, limit_mpa) or strain[1]
    modulus_mpa = limit_mpa / limit
    rows = [(limit_mpa, 0.0)]
    for total, value in zip(strain, stress, strict=True):
        inelastic = total - value / modulus_mpa
        if total > limit and inelastic > rows[-1][1] + 1e-9 and value > 0:
            rows.append((value, inelastic))
    table = "".join(f"{value:.7g}, {inelastic:.7g}\n" for value, inelastic in rows)
    return (
        _comment("**", fit, title)
        + "** Poisson's ratio 0.2 is a usual value, not a measured one.\n"
        + "** Add *CONCRETE DAMAGED PLASTICITY and the tension data.\n"
        + "** Past the table's end, Abaqus keeps the last stress: the concrete does not crush.\n"
        + "** Without *CONCRETE COMPRESSION DAMAGE, it unloads along the elastic modulus.\n"
        + f"*MATERIAL, NAME={_label(name)}\n"
        + f"*ELASTIC\n{modulus_mpa:.7g}, 0.2\n*CONCRETE COMPRESSION HARDENING\n{table}"
    )


def _label(name: str) -> str:
    """Abaqus takes up to 80 characters, the first a letter, and no full stop."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", shortened(re.sub(r"^(?![A-Za-z])", "M_", name), 80))


def to_structuralcodes(fit: Fit, eps_u: float | None = None) -> Any:
    """The curve as a constitutive law of structuralcodes, which must be installed.

    Parameters
    ----------
    fit : Fit
        A predicted or fitted law that has a curve.
    eps_u : float, optional
        Ultimate strain, above 0 and up to `fit.eps_last`. By default where the curve has fallen to
        0.85 of its peak, or else its last strain. [-]

    Returns
    -------
    UserDefined
        In MPa and plain strain, compression negative, with no tension.
    """
    from structuralcodes.materials.constitutive_laws import UserDefined

    last = _ultimate_strain(fit, eps_u)
    strain, stress = _table(fit, max(last, fit.eps_last), _POINTS)
    strains, stresses = np.r_[-strain[::-1], _TENSION_STRAIN], np.r_[-stress[::-1], 0.0]
    return UserDefined(strains, stresses, eps_u=(-last, _TENSION_STRAIN))


def to_concreteproperties(fit: Fit, ultimate: bool = False, eps_u: float | None = None) -> Any:
    """The curve as a profile of concreteproperties, which must be installed.

    Parameters
    ----------
    fit : Fit
        A predicted or fitted law that has a curve.
    ultimate : bool, default False
        Whether to give an ultimate profile, which ends at `eps_u`, or a service one.
    eps_u : float, optional
        Ultimate strain, above 0 and up to `fit.eps_last`. By default where the curve has fallen to
        0.85 of its peak, or else its last strain. [-]

    Returns
    -------
    ConcreteServiceProfile or ConcreteUltimateProfile
        In MPa and plain strain, compression positive, with no tension.
    """
    from concreteproperties import stress_strain_profile as profiles

    last = _ultimate_strain(fit, eps_u)
    strain, stress = _table(fit, last if ultimate else max(last, fit.eps_last), _POINTS)
    strains, stresses = [-_TENSION_STRAIN, *strain.tolist()], [0.0, *stress.tolist()]
    if ultimate:
        return profiles.ConcreteUltimateProfile(strains, stresses, float(stress.max()))
    return profiles.ConcreteServiceProfile(strains, stresses, last)
