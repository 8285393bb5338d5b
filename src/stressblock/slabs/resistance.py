"""Sagging resistance of a composite slab, in N and mm, for the width that it is given."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stressblock.core.numerics import Array


@dataclass(frozen=True)
class Compression:
    """A block by its mean stress over the depth x, and its force's depth as a share of x."""

    mean_stress_mpa: float
    k2: float


def paper_block(fck_cube_mpa: float) -> Compression:
    return Compression(0.36 * fck_cube_mpa, 0.42)


def eurocode_block(fck_mpa: float, gamma_c: float = 1.5) -> Compression:
    return Compression(0.85 * fck_mpa / gamma_c, 0.5)


@dataclass(frozen=True)
class SlabSection:
    """`e_mm` and `ep_mm` are the heights of the deck's centroid and plastic neutral axis."""

    width_mm: float
    depth_mm: float
    deck_depth_mm: float
    e_mm: float
    ep_mm: float
    npa_n: float
    mpa_nmm: float
    block: Compression

    @property
    def full_connection_n(self) -> float:
        """Ncf: the deck yields, or the concrete above it crushes."""
        topping = self.width_mm * (self.depth_mm - self.deck_depth_mm)
        return min(self.npa_n, self.block.mean_stress_mpa * topping)

    def moment_nmm(self, concrete_force_n: ArrayLike = np.inf) -> Array:
        """M = Nc·z + Mpr. One form for full and partial connection, and either neutral axis."""
        force = np.minimum(concrete_force_n, self.full_connection_n)
        x = force / (self.width_mm * self.block.mean_stress_mpa)
        share = force / self.npa_n
        z = self.depth_mm - self.block.k2 * x - self.ep_mm + (self.ep_mm - self.e_mm) * share
        moment: Array = force * z + self.mpa_nmm * np.minimum(1.25 * (1 - share), 1.0)
        return moment

    def degree_of_connection(self, moment_nmm: float) -> float | None:
        """The least eta that resists the moment; None outside bare deck to full connection."""
        etas = np.linspace(0, 1, 2001)
        moments = np.maximum.accumulate(self.moment_nmm(etas * self.full_connection_n))
        if not moments[0] < moment_nmm <= moments[-1]:
            return None
        return float(np.interp(moment_nmm, moments, etas))
