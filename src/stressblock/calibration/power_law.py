"""A property against strength as a·fc^b, the form of most published relations."""

from dataclasses import dataclass

import numpy as np

from stressblock.calibration.polynomial import highest_degree, least_squares
from stressblock.core.numerics import Array


@dataclass(frozen=True)
class PowerLaw:
    a: float
    b: float
    b_se: float
    cov: float
    n: int
    fc_min_mpa: float
    fc_max_mpa: float


def fit_power_law(fc_mpa: Array, values: Array) -> PowerLaw | None:
    """Least squares in logarithms; None unless the strengths span a tenth of their mean."""
    fc_mpa, values = fc_mpa[values > 0], values[values > 0]
    if highest_degree(fc_mpa) < 1 or np.ptp(fc_mpa) < 0.1 * fc_mpa.mean():
        return None
    line = least_squares(np.log(fc_mpa), np.log(values), 1)
    (log_a, b), errors = line.coefficients()
    limits = float(fc_mpa.min()), float(fc_mpa.max())
    return PowerLaw(
        float(np.exp(log_a)), float(b), float(errors[1]), line.residual_sd, line.n, *limits
    )
