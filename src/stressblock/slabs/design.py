"""A slab design for one metre's width, and the factors that it is checked with."""

import math
from dataclasses import dataclass

from stressblock.slabs.bond import BondLine

WIDTH_MM = 1000.0
STEEL_MODULUS_MPA = 210_000.0


@dataclass(frozen=True)
class Factors:
    """The paper leaves these out; the defaults are recalled from the Eurocodes."""

    dead_load_factor: float = 1.35
    imposed_load_factor: float = 1.5
    construction_load_kpa: float = 0.75
    working_area_load_kpa: float = 1.5
    ponding_factor: float = 0.7
    basic_shear_factor: float = 0.25 * 0.21 / 1.5
    bond_factor: float = 1.25
    en_deflection_ratio: float = 250.0


@dataclass(frozen=True)
class SlabDesign:
    """Strengths are characteristic. `point_loads` are imposed: kN a metre of width, and mm."""

    span_mm: float
    depth_mm: float
    deck_depth_mm: float
    ap_mm2_per_m: float
    e_mm: float
    ep_mm: float
    mpa_knm_per_m: float
    ip_mm4_per_m: float
    fyp_mpa: float
    rib_width_mm: float
    rib_spacing_mm: float
    fck_mpa: float
    fck_cube_mpa: float
    imposed_kpa: float
    finishes_kpa: float = 0.0
    point_loads: tuple[tuple[float, float], ...] = ()
    props: int = 0
    density_kg_m3: float = 2500.0
    bond: BondLine | None = None
    tau_u_rk_mpa: float | None = None
    mesh_mm2_per_m: float | None = None
    fire_minutes: float = 60.0
    fire_thickness_mm: float | None = None

    @property
    def topping_mm(self) -> float:
        return self.depth_mm - self.deck_depth_mm

    @property
    def dp_mm(self) -> float:
        return self.depth_mm - self.e_mm

    @property
    def rib_share(self) -> float:
        return self.rib_width_mm / self.rib_spacing_mm

    @property
    def concrete_kpa_per_mm(self) -> float:
        return self.density_kg_m3 * 9.80665e-6

    @property
    def self_weight_kpa(self) -> float:
        concrete_mm = self.topping_mm + self.rib_share * self.deck_depth_mm
        return concrete_mm * self.concrete_kpa_per_mm + self.ap_mm2_per_m * 7850 * 9.80665e-9

    def composite_inertia_mm4(self) -> float:
        """In steel units: the mean of cracked and uncracked, with half the concrete's modulus."""
        modulus_mpa = (
            22000 * ((self.fck_mpa + 8) / 10) ** 0.3 * min(1, (self.density_kg_m3 / 2200) ** 2)
        )
        width = WIDTH_MM * modulus_mpa / 2 / STEEL_MODULUS_MPA
        area, dp, hc = self.ap_mm2_per_m, self.dp_mm, self.topping_mm
        x = area / width * (math.sqrt(1 + 2 * width * dp / area) - 1)
        deck = (area, dp, self.ip_mm4_per_m)

        def layer(wide: float, top: float, thick: float) -> tuple[float, float, float]:
            return wide * thick, top + thick / 2, wide * thick**3 / 12

        def inertia(*parts: tuple[float, float, float]) -> float:
            centroid = sum(a * y for a, y, _ in parts) / sum(a for a, _, _ in parts)
            return sum(own + a * (y - centroid) ** 2 for a, y, own in parts)

        ribs = layer(width * self.rib_share, hc, self.deck_depth_mm)
        cracked = inertia(deck, layer(width, 0, min(x, hc)))
        return (cracked + inertia(deck, layer(width, 0, hc), ribs)) / 2
