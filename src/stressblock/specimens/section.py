"""A C-specimen's section, and the force and moment on it."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.signal import Array, Indices, smooth
from stressblock.specimens.eccentric import Eccentric

# Standard errors, by source and quantity or the other way round.
Budget = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Geometry:
    """b, c, and the lever arms of P1 and P2 from the neutral face."""

    width_mm: float
    depth_mm: float
    a1_mm: float
    a2_mm: float

    @property
    def mpa_per_kn(self) -> float:
        return 1e3 / (self.width_mm * self.depth_mm)

    def actions(self, test: Eccentric) -> tuple[Array, Array]:
        """f0 and m0 in MPa, with both lever arms increased by the deflection."""
        sag = 0.0 if test.deflection_mm is None else test.deflection_mm
        moment = test.p1_kn * (self.a1_mm + sag) + test.p2_kn * (self.a2_mm + sag)
        return (test.p1_kn + test.p2_kn) * self.mpa_per_kn, moment * self.mpa_per_kn / self.depth_mm


@dataclass(frozen=True)
class Constants:
    """What the test gives without a cylinder strength: k1k3 = f0 / fc and k3 = peak / fc."""

    f0_mpa: float
    k2: float
    peak_mpa: float
    eps_block: float


def strain_bins(strain: Array, count: int) -> Indices:
    """Equal steps of strain. A reading's own noise does not choose its bin."""
    steady = np.maximum.accumulate(smooth(strain, min(strain.size // 100, 201)))
    return np.clip(steady / steady[-1] * count, 0, count - 1).astype(np.intp)
