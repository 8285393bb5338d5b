"""A C-specimen's factors and their errors, once its cylinder strength is known."""

import math
from dataclasses import dataclass

import numpy as np

from stressblock.specimens.section import Budget, Constants

FACTORS = ("k1k3", "k2", "k3", "k1", "k2_over_k1k3", "eps_u")
_WITH_ERRORS = ("k1k3", "k2", "k3", "k1", "eps_u")
# The source of error that can only have lowered a value.
ONE_SIDED = "unlogged_step"
# Share of that step by which its own size is in doubt, since it rests on an extrapolation.
_STEP_DOUBT = 0.15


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
        "k3": constants.peak_mpa / strength.fc_mpa if strength and constants.peak_mpa else None,
        "k1": constants.k1,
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
            if strength.se_mpa and getattr(constants, quantity):
                by_factor[name]["companions"] = (
                    getattr(constants, quantity) * strength.se_mpa / strength.fc_mpa**2
                )
    known = _WITH_ERRORS if constants.peak_mpa else ("k1k3", "k2")
    return {name: by_factor[name] for name in known if name in by_factor}


def combined_errors(by_factor: Budget, strength: Strength | None) -> dict[str, float]:
    """Each factor's standard error and 95 % half-width. Few companions call for Student's t."""
    from scipy.special import stdtrit

    count = strength.count if strength else None
    t = float(stdtrit(count - 1, 0.975)) if count and count > 1 else 1.96
    errors = {}
    for name, sources in by_factor.items():
        errors[f"{name}_se"] = math.hypot(*sources.values())
        either_way = {source: se for source, se in sources.items() if source != ONE_SIDED}
        width = math.hypot(
            *(se * (t if s == "companions" else 1.96) for s, se in either_way.items())
        )
        errors[f"{name}_ci95"] = _with_a_step(width, math.sqrt(3) * sources.get(ONE_SIDED, 0.0))
    return errors


def _with_a_step(width: float, step: float) -> float:
    """The half-width that holds 95 % of a normal error plus one anywhere from 0 to `step`."""
    from scipy.special import ndtr

    if not step:
        return width
    sigma = math.hypot(width / 1.96, _STEP_DOUBT * step)
    widths, added = np.linspace(0, step + 3 * sigma, 400)[:, None], np.linspace(0, step, 41)
    held = (ndtr((widths - added) / sigma) - ndtr((-widths - added) / sigma)).mean(axis=1)
    return float(np.interp(0.95, held, widths[:, 0]))
