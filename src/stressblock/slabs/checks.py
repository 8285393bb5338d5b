"""Checks of a simply supported composite slab, by the paper's IS-based rules or EN 1994-1-1."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stressblock.slabs.design import STEEL_MODULUS_MPA, WIDTH_MM, Factors, SlabDesign
from stressblock.slabs.resistance import Compression, SlabSection, eurocode_block, paper_block
from stressblock.slabs.statics import Span

RULES = ("paper", "en1994")
CRITERIA = (
    "bending",
    "vertical_shear",
    "partial_connection",
    "longitudinal_shear",
    "deflection",
    "deck_bending",
    "deck_deflection",
    "overall_depth",
    "topping_depth",
    "crack_steel",
    "span_to_depth",
    "fire_insulation",
)
NOT_CHECKED = (
    "hogging and continuity over supports or props, web crippling and shear of the bare deck, "
    "punching and the spread of concentrated loads, end anchorage, slip in the deflection, "
    "vibration, crack width, and load-bearing in fire"
)


@dataclass(frozen=True)
class Check:
    """`category` is strength, service, construction, detailing or advice.

    Without a `capacity` the check was not made, and `note` says why.
    """

    name: str
    category: str
    demand: float | None
    capacity: float | None
    unit: str
    note: str = ""

    @property
    def utilisation(self) -> float | None:
        if self.demand is None or self.capacity is None:
            return None
        return self.demand / self.capacity if self.capacity > 0 else math.inf


def check_slab(design: SlabDesign, rules: str, factors: Factors | None = None) -> list[Check]:
    """Every check of one metre's width. `rules` is "paper" or "en1994"."""
    if rules not in RULES:
        raise ValueError(f"rules must be one of {RULES}")
    factors = factors or Factors()
    return [
        *_under_load(design, rules, factors),
        *_bare_deck(design, rules, factors),
        *_detailing(design, rules),
    ]


def governing(checks: list[Check]) -> Check:
    """The most utilised check. A detailing rule governs only if it is broken; advice never."""
    counted = [
        check
        for check in checks
        if check.category != "advice"
        and (check.category != "detailing" or (check.utilisation or 0) > 1)
    ]
    return max(counted, key=lambda check: check.utilisation or 0.0)


def greatest_imposed_kpa(
    design: SlabDesign, rules: str, factors: Factors
) -> tuple[float | None, str]:
    """The uniform imposed load that the slab can carry, and the check that limits it."""
    design = replace(design, point_loads=(), imposed_kpa=0.0)
    unloaded = governing(check_slab(design, rules, factors))
    if (unloaded.utilisation or 0) > 1:
        return None, unloaded.name
    # Under uniform load alone, each utilisation is a straight line in the imposed load.
    before, after = (
        _under_load(replace(design, imposed_kpa=q), rules, factors) for q in (0.0, 1.0)
    )
    return min(
        ((1 - a.utilisation) / (b.utilisation - a.utilisation), a.name)
        for a, b in zip(before, after, strict=True)
        if a.utilisation is not None and b.utilisation is not None
    )


def _deck_factor(rules: str) -> float:
    return 1.15 if rules == "paper" else 1.0


def _section(design: SlabDesign, rules: str, block: Compression | None = None) -> SlabSection:
    own = paper_block(design.fck_cube_mpa) if rules == "paper" else eurocode_block(design.fck_mpa)
    gamma = _deck_factor(rules)
    yield_n, plastic_nmm = design.ap_mm2_per_m * design.fyp_mpa, design.mpa_knm_per_m * 1e6
    sizes = (design.depth_mm, design.deck_depth_mm, design.e_mm, design.ep_mm)
    return SlabSection(WIDTH_MM, *sizes, yield_n / gamma, plastic_nmm / gamma, block or own)


def _span(design: SlabDesign, dead_kpa: float, imposed_factor: float) -> Span:
    points = tuple((imposed_factor * force * 1e3, at) for force, at in design.point_loads)
    return Span(design.span_mm, dead_kpa + imposed_factor * design.imposed_kpa, points)


def _factored(design: SlabDesign, factors: Factors) -> Span:
    dead_kpa = factors.dead_load_factor * (design.self_weight_kpa + design.finishes_kpa)
    return _span(design, dead_kpa, factors.imposed_load_factor)


def check_bending(
    design: SlabDesign, rules: str, factors: Factors, block: Compression | None = None
) -> Check:
    """Full connection, with the rules' own block or a calibrated one."""
    section, span = _section(design, rules, block), _factored(design, factors)
    demand = float(span.moments_nmm(span.stations_mm()).max())
    where = "above" if section.full_connection_n == section.npa_n else "within"
    note = f"neutral axis {where} the sheeting"
    return Check(
        "bending", "strength", demand / 1e6, float(section.moment_nmm()) / 1e6, "kNm/m", note
    )


def _under_load(design: SlabDesign, rules: str, factors: Factors) -> list[Check]:
    span = _factored(design, factors)
    shear_kn = max(span.reactions_n) / 1e3
    return [
        check_bending(design, rules, factors),
        _partial_connection(design, rules, factors, span),
        _longitudinal_shear(design, factors, span),
        Check(
            "vertical_shear",
            "strength",
            shear_kn,
            _vertical_shear_kn(design, rules, factors),
            "kN/m",
        ),
        _deflection(design, rules, factors),
    ]


def _partial_connection(design: SlabDesign, rules: str, factors: Factors, span: Span) -> Check:
    if design.tau_u_rk_mpa is None:
        return Check("partial_connection", "strength", None, None, "kNm/m", "needs `tau_u_rk_mpa`")
    x = span.stations_mm()
    bond_n = (
        design.tau_u_rk_mpa / factors.bond_factor * WIDTH_MM * np.minimum(x, design.span_mm - x)
    )
    demand, capacity = span.moments_nmm(x) / 1e6, _section(design, rules).moment_nmm(bond_n) / 1e6
    at = int(np.argmax(demand / capacity))
    note = f"at {min(x[at], design.span_mm - x[at]):.0f} mm from a support"
    return Check(
        "partial_connection", "strength", float(demand[at]), float(capacity[at]), "kNm/m", note
    )


def _longitudinal_shear(design: SlabDesign, factors: Factors, span: Span) -> Check:
    if design.bond is None:
        return Check(
            "longitudinal_shear", "strength", None, None, "kN/m", "needs `m_mpa` and `k_mpa`"
        )
    ends = []
    for reaction_n, shear_span_mm in zip(span.reactions_n, span.shear_spans_mm(), strict=True):
        stress = (
            design.bond.m_mpa * design.ap_mm2_per_m / (WIDTH_MM * shear_span_mm) + design.bond.k_mpa
        )
        capacity_kn = max(WIDTH_MM * design.dp_mm * stress / factors.bond_factor / 1e3, 0.0)
        note = f"shear span {shear_span_mm:.0f} mm"
        ends.append(
            Check("longitudinal_shear", "strength", reaction_n / 1e3, capacity_kn, "kN/m", note)
        )
    return max(ends, key=lambda check: check.utilisation or 0.0)


def _vertical_shear_kn(design: SlabDesign, rules: str, factors: Factors) -> float:
    """The paper's equation 19, or EN 1992-1-1 6.2.2. The ribs hold their share of the deck."""
    dp, fck = design.dp_mm, design.fck_mpa
    rho = min(design.ap_mm2_per_m / (WIDTH_MM * dp), 0.02)
    if rules == "paper":
        stress = (
            factors.basic_shear_factor * fck ** (2 / 3) * max(1.6 - dp / 1e3, 1) * (1.2 + 40 * rho)
        )
    else:
        k = min(1 + math.sqrt(200 / dp), 2.0)
        stress = max(0.12 * k * (100 * rho * fck) ** (1 / 3), 0.035 * k**1.5 * math.sqrt(fck))
    # EN 1992-1-1 section 11 (recalled): lightweight concrete is weaker in shear.
    light = (0.4 + 0.6 * design.density_kg_m3 / 2200) * 0.8 if design.density_kg_m3 < 2200 else 1.0
    return float(light * stress * design.rib_share * WIDTH_MM * dp / 1e3)


def _deflection(design: SlabDesign, rules: str, factors: Factors) -> Check:
    """The composite slab carries its own weight only if it was propped."""
    dead_kpa = design.finishes_kpa + (design.self_weight_kpa if design.props else 0.0)
    sag = _span(design, dead_kpa, 1.0).deflection_mm(
        STEEL_MODULUS_MPA * design.composite_inertia_mm4()
    )
    ratio = 350.0 if rules == "paper" else factors.en_deflection_ratio
    return Check(
        "deflection", "service", sag, design.span_mm / ratio, "mm", f"limit span/{ratio:g}"
    )


def _bare_deck(design: SlabDesign, rules: str, factors: Factors) -> list[Check]:
    """The deck as a simple span between supports or props, under wet concrete."""
    length, weight = design.span_mm / (design.props + 1), design.self_weight_kpa
    stiffness = STEEL_MODULUS_MPA * design.ip_mm4_per_m
    sag, note = Span(length, weight).deflection_mm(stiffness), "no ponding"
    if sag > design.depth_mm / 10:
        note = f"ponding adds {factors.ponding_factor * sag:.1f} mm of concrete"
        weight += factors.ponding_factor * sag * design.concrete_kpa_per_mm
        sag = Span(length, weight).deflection_mm(stiffness)
    patch = min(3000.0, length)
    extra = factors.working_area_load_kpa - factors.construction_load_kpa
    working = (
        factors.construction_load_kpa * length**2 / 8 + extra * patch * (2 * length - patch) / 8
    )
    moment = (
        factors.dead_load_factor * weight * length**2 / 8 + factors.imposed_load_factor * working
    )
    limit = min(length / 180, 20.0) if rules == "paper" else length / 180
    capacity = design.mpa_knm_per_m / _deck_factor(rules)
    return [
        Check("deck_bending", "construction", moment / 1e6, capacity, "kNm/m", note),
        Check("deck_deflection", "construction", sag, limit, "mm", note),
    ]


def _detailing(design: SlabDesign, rules: str) -> list[Check]:
    mesh = (0.004 if design.props else 0.002) * design.topping_mm * WIDTH_MM
    mesh_note = "" if design.mesh_mm2_per_m is not None else "needs mesh_mm2_per_m"
    slender = design.span_mm / design.dp_mm
    return [
        Check("overall_depth", "detailing", 80.0, design.depth_mm, "mm"),
        Check("topping_depth", "detailing", 40.0, design.topping_mm, "mm"),
        Check("crack_steel", "detailing", mesh, design.mesh_mm2_per_m, "mm²/m", mesh_note),
        Check(
            "span_to_depth",
            "advice",
            slender,
            25.0 if rules == "paper" else 20.0,
            "",
            "span over dp; a guide only, since the deflection is calculated",
        ),
        _fire(design),
    ]


def _fire(design: SlabDesign) -> Check:
    """The paper says only that 65 to 120 mm above the deck insulates for up to two hours."""
    needed, note = design.fire_thickness_mm, "the thickness given in the sheet"
    if needed is None and design.topping_mm < 65:
        needed, note = 65.0, "below the paper's range of 65 to 120 mm"
    elif needed is None and design.topping_mm >= 120 and design.fire_minutes <= 120:
        needed, note = 120.0, "the top of the paper's range, for two hours"
    elif needed is None:
        note = "the paper's 65 to 120 mm does not settle it; needs `fire_thickness_mm`"
    return Check(
        "fire_insulation", "detailing", needed, design.topping_mm if needed else None, "mm", note
    )
