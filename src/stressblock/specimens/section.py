"""A C-specimen's section, and the force and moment on it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stressblock.core.numerics import Array, Indices, slope, smooth
from stressblock.specimens.eccentric import Eccentric

# Standard errors of these quantities; f0 and peak are in MPa until a strength divides them.
QUANTITIES = ("f0_mpa", "k2", "peak_mpa", "k1", "eps_u")
# An effect that a record shows may be all there, or not at all. A standard error of this share of
# it puts the whole within the 95 % interval.
SEEN = 0.65
Errors = dict[str, float]
# By source and quantity, or the other way round.
Budget = dict[str, Errors]
# The modulus is read from the first such part of the force, which is elastic; or these readings.
_ELASTIC_PARTS, _LEAST_ELASTIC = 4, 3


def errors(
    f0_mpa: float = 0, k2: float = 0, peak_mpa: float = 0, k1: float = 0, eps_u: float = 0
) -> Errors:
    return dict(zip(QUANTITIES, map(float, (f0_mpa, k2, peak_mpa, k1, eps_u)), strict=True))


def _face_values(force: Any, moment: Any) -> tuple[Any, Any]:
    """P/A ± M/W at the compression and the neutral face, with the moment about the latter."""
    return 6 * moment - 2 * force, 4 * force - 6 * moment


@dataclass(frozen=True)
class Geometry:
    """b, c, and the lever arms from the neutral face: of P1, P2 and what else it carries."""

    width_mm: float
    depth_mm: float
    a1_mm: float
    a2_mm: float
    arm_weight_kn: float = 0.0
    arm_weight_lever_mm: float = 0.0

    @property
    def mpa_per_kn(self) -> float:
        return 1e3 / (self.width_mm * self.depth_mm)

    def actions(self, test: Eccentric) -> tuple[Array, Array]:
        """f0 and m0 in MPa, with both lever arms increased by the deflection."""
        sag = 0.0 if test.deflection_mm is None else test.deflection_mm
        moment = test.p1_kn * (self.a1_mm + sag) + test.p2_kn * (self.a2_mm + sag)
        moment = moment + self.arm_weight_kn * (self.arm_weight_lever_mm + sag)
        force = test.p1_kn + test.p2_kn + self.arm_weight_kn
        return force * self.mpa_per_kn, moment * self.mpa_per_kn / self.depth_mm

    def strained_by_the_arm(self, test: Eccentric) -> Eccentric:
        """The gauges were zeroed under the arm's weight, so they lack its elastic strains."""
        if not self.arm_weight_kn:
            return test
        f0, m0 = self.actions(test)
        early = f0 < f0[0] + np.ptp(f0) / _ELASTIC_PARTS
        early[:_LEAST_ELASTIC] = True
        modulus = slope(test.compression[early], _face_values(f0, m0)[0][early])
        force = self.arm_weight_kn * self.mpa_per_kn / modulus if modulus > 0 else 0.0
        moment = force * self.arm_weight_lever_mm / self.depth_mm
        top, bottom = _face_values(force, moment)
        return replace(
            test,
            compression=test.compression + top,
            neutral=None if test.neutral is None else test.neutral + bottom,
            mid=None if test.mid is None else test.mid + force,
            eps_last=test.eps_last + top,
            neutral_at_rest=bottom,
        )


@dataclass(frozen=True)
class Constants:
    """What the test gives without a cylinder strength: k1k3 = f0 / fc and k3 = peak / fc.

    The loads alone give no peak.
    """

    f0_mpa: float
    k2: float
    peak_mpa: float | None
    eps_block: float

    @property
    def k1(self) -> float | None:
        return self.f0_mpa / self.peak_mpa if self.peak_mpa else None


def strain_bins(strain: Array, count: int) -> Indices:
    """Equal steps of strain. A reading's own noise does not choose its bin."""
    steady = np.maximum.accumulate(smooth(strain, min(strain.size // 100, 201)))
    return np.asarray(np.clip(steady / steady[-1] * count, 0, count - 1), np.intp)
