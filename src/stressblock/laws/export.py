"""A fitted law for other programs. Every export stops at the last measured strain."""

from typing import Any

import numpy as np

from stressblock.core.signal import Array, first_crossing
from stressblock.laws.fitting import Fit

_POINTS = 60
_TENSION_STRAIN = 1.0


def law_table(fit: Fit) -> tuple[Array, Array]:
    """Strain and stress in MPa, compression positive, through the peak if it was measured."""
    peak = min(fit.values["eps_peak"], fit.eps_last) if fit.values else fit.eps_last
    strain = np.linspace(0, peak, _POINTS + 1)
    if fit.eps_last > 1.001 * peak:
        strain = np.r_[strain, np.geomspace(peak, fit.eps_last, _POINTS + 1)[1:]]
    return strain, fit.stress(strain)


def _comment(prefix: str, fit: Fit, title: str) -> str:
    # Only plain characters: Tcl reads braces and backslashes even inside a comment.
    plain = "".join(c if c.isalnum() or c in " ,.:()/_-" else "_" for c in title)
    lines = [
        plain,
        f"{fit.law}, {fit.mode}; MPa and plain strain",
        f"Ends at the last measured strain, {fit.eps_last:.6f}; nothing is extrapolated.",
    ]
    return "".join(f"{prefix} {line}\n" for line in lines if line)


def to_opensees(fit: Fit, tag: int = 1, title: str = "") -> str:
    """Tcl for material `tag`: nonlinear elastic, no tension, failed past the last strain.

    It also defines the inner material `tag + 1000`.
    """
    strain, stress = law_table(fit)
    strains = " ".join(f"{value:.8g}" for value in [*-strain[:0:-1], 0, _TENSION_STRAIN])
    stresses = " ".join(f"{value:.8g}" for value in [*-stress[:0:-1], 0, 0])
    return (
        _comment("#", fit, title)
        + f"uniaxialMaterial ElasticMultiLinear {tag + 1000} -strain {strains} -stress {stresses}\n"
        + f"uniaxialMaterial MinMax {tag} {tag + 1000} -min {-strain[-1] * 1.000001:.8g}\n"
    )


def to_abaqus(fit: Fit, title: str = "") -> str:
    """The compression table of concrete damaged plasticity: stress against inelastic strain.

    The material is elastic to 0.4 of the peak, with the secant modulus there.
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
        + f"*ELASTIC\n{modulus_mpa:.7g}, 0.2\n*CONCRETE COMPRESSION HARDENING\n{table}"
    )


def to_structuralcodes(fit: Fit) -> Any:
    """A `UserDefined` constitutive law of structuralcodes, where compression is negative."""
    from structuralcodes.materials.constitutive_laws import UserDefined

    strain, stress = law_table(fit)
    return UserDefined(np.r_[-strain[::-1], _TENSION_STRAIN], np.r_[-stress[::-1], 0.0])


def to_concreteproperties(fit: Fit, ultimate: bool = False) -> Any:
    """A service profile of concreteproperties, or with `ultimate` an ultimate one."""
    from concreteproperties import stress_strain_profile as profiles

    strain, stress = law_table(fit)
    strains, stresses = [-_TENSION_STRAIN, *strain.tolist()], [0.0, *stress.tolist()]
    if ultimate:
        return profiles.ConcreteUltimateProfile(strains, stresses, float(stress.max()))
    return profiles.ConcreteServiceProfile(strains, stresses, float(strain[-1]))
