"""A C-specimen's factors and their errors, once its cylinder strength is known."""

import math
from dataclasses import dataclass

from stressblock.specimens.section import Budget, Constants

FACTORS = ("k1k3", "k2", "k3", "k1", "k2_over_k1k3", "eps_u")
_WITH_ERRORS = ("k1k3", "k2", "k3", "k1", "eps_u")


@dataclass(frozen=True)
class Strength:
    """A cylinder strength, with its standard error and the count of cylinders behind it."""

    fc_mpa: float
    se_mpa: float | None = None
    count: int | None = None


def factors(constants: Constants, strength: Strength | None) -> dict[str, float | None]:
    k1k3 = constants.f0_mpa / strength.fc_mpa if strength else None
    return {
        "k1k3": k1k3,
        "k2": constants.k2,
        "k3": constants.peak_mpa / strength.fc_mpa if strength else None,
        "k1": constants.f0_mpa / constants.peak_mpa,
        "k2_over_k1k3": constants.k2 / k1k3 if k1k3 else None,
    }


def factor_budget(budget: Budget, constants: Constants, strength: Strength | None) -> Budget:
    """Standard errors by factor, then by source."""
    by_factor = {
        name: {source: row[name] for source, row in budget.items()}
        for name in ("k2", "k1", "eps_u")
    }
    if strength:
        for name, quantity in (("k1k3", "f0_mpa"), ("k3", "peak_mpa")):
            by_factor[name] = {
                source: row[quantity] / strength.fc_mpa for source, row in budget.items()
            }
            if strength.se_mpa:
                by_factor[name]["companions"] = (
                    getattr(constants, quantity) * strength.se_mpa / strength.fc_mpa**2
                )
    return {name: by_factor[name] for name in _WITH_ERRORS if name in by_factor}


def combined_errors(by_factor: Budget, strength: Strength | None) -> dict[str, float]:
    """Each factor's standard error and 95 % half-width. Few companions call for Student's t."""
    from scipy.special import stdtrit

    count = strength.count if strength else None
    t = float(stdtrit(count - 1, 0.975)) if count and count > 1 else 1.96
    errors = {}
    for name, sources in by_factor.items():
        errors[f"{name}_se"] = math.hypot(*sources.values())
        widths = (se * (t if source == "companions" else 1.96) for source, se in sources.items())
        errors[f"{name}_ci95"] = math.hypot(*widths)
    return errors
