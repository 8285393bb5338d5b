"""What drift, skew between the channels and creep may have done to a C-specimen's constants."""

import math
from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import TREND_POINTS, Array, block_means, slope
from stressblock.specimens.eccentric import Eccentric
from stressblock.specimens.options import Assumed
from stressblock.specimens.section import SEEN, Budget, Constants, errors

# Creep changes the peak stress, which is a slope, by this many times as much as the mean stress.
_PEAK_OVER_MEAN = 1.5
# A zone whose stress changes in step with the depth, by some share, moves its force by this much.
_K2_BY_CREEP = 0.12
# Share of a hold's creep that outlasts the next stage of loading.
_LASTING = 0.1


@dataclass(frozen=True)
class Imperfections:
    """Standard errors: the stated ones, or what the record shows if that is more."""

    drift: float
    skew_s: float
    creep: float


def imperfections(test: Eccentric, assumed: Assumed) -> Imperfections:
    drift = max(test.idle_drift, _steady_drift(test))
    return Imperfections(
        math.hypot(assumed.drift_microstrain * 1e-6, SEEN * drift),
        math.hypot(assumed.skew_s, SEEN * test.lead_s),
        math.hypot(assumed.creep_percent / 100, test.hold_creep * _LASTING),
    )


def _steady_drift(test: Eccentric) -> float:
    """A hand keeps the neutral face near zero, now above and now below. Drift goes one way."""
    if test.neutral is None:
        return 0.0
    elapsed, reading = (block_means(v, TREND_POINTS) for v in (test.elapsed, test.neutral))
    trend = slope(elapsed, reading)
    return max(abs(trend) - 4 * float(np.std(reading - trend * elapsed)), 0.0)


def imperfection_budget(
    test: Eccentric, constants: Constants, sizes: Imperfections, per_unit: dict[str, Array]
) -> Budget:
    """`per_unit` has the change of f0, k2, the peak and k1 for a unit of drift and of skew."""
    near = test.compression >= 0.97 * test.eps_last
    near[-2:] = True
    rate = abs(slope(test.seconds[near], test.compression[near]))
    peak_mpa = constants.peak_mpa or math.inf
    creep = sizes.creep / _PEAK_OVER_MEAN
    return {
        "drift": errors(*np.abs([*per_unit["drift"], 1]) * sizes.drift),
        "skew": errors(*np.abs([*per_unit["skew"], rate]) * sizes.skew_s),
        "creep": errors(
            creep * constants.f0_mpa,
            sizes.creep * _K2_BY_CREEP,
            sizes.creep * (constants.peak_mpa or 0.0),
            sizes.creep * constants.f0_mpa / peak_mpa,
        ),
    }
