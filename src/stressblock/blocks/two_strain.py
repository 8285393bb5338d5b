"""Singh, Patel, Ojha and Arora (2020): a block from two strains, and the section it gives."""

from dataclasses import dataclass

from stressblock.blocks.codes import CODES
from stressblock.blocks.equivalent import Block, block_from_factors

_GAMMA_C = 1.5
_ALPHA_CC = 0.85
_LARGEST_PARABOLA_CUBE_MPA = 55.0


@dataclass(frozen=True)
class Section:
    """The paper does not state d; 365 mm reproduces its moments."""

    width_mm: float = 200.0
    effective_depth_mm: float = 365.0
    fy_mpa: float = 500.0
    es_mpa: float = 200_000.0


@dataclass(frozen=True)
class Balanced:
    """`k_design` is the design force over b·x·fcube."""

    k_design: float
    k2: float
    xu_max_over_d: float
    moment_knm: float


def two_strain_block(eps_peak: float, eps_u: float, fc_mpa: float, fc_cube_mpa: float) -> Block:
    """The block of a parabola (above a cube strength of 55 MPa, a triangle), then a plateau.

    Parameters
    ----------
    eps_peak : float
        The strain at peak stress: above 0, and at most `eps_u`. [-]
    eps_u : float
        The ultimate strain, at which the plateau ends. [-]
    fc_mpa : float
        Cylinder strength; the plateau is at 0.85 of it. [MPa]
    fc_cube_mpa : float
        Cube strength of the same concrete. [MPa]

    Returns
    -------
    Block
        Its `k3` and `alpha` are multiples of the cube strength, as in the paper.

    Raises
    ------
    ValueError
        If `eps_peak` is outside its range.

    References
    ----------
    Singh, Patel, Ojha and Arora (2020), table 5.
    """
    if not 0 < eps_peak <= eps_u:
        raise ValueError("eps_peak must be positive and not above eps_u")
    r1 = eps_peak / eps_u
    r2 = 1 - r1
    area, centroid = (2 / 3, 3 / 8) if fc_cube_mpa <= _LARGEST_PARABOLA_CUBE_MPA else (1 / 2, 1 / 3)
    k1 = area * r1 + r2
    k2 = (area * r1 * (r2 + centroid * r1) + r2 * r2 / 2) / k1
    return block_from_factors(k1, k2, _ALPHA_CC * fc_mpa / fc_cube_mpa, eps_u)


def section_at(
    k_design: float, k2: float, depth: float, fc_cube_mpa: float, section: Section
) -> Balanced:
    d = section.effective_depth_mm
    moment = k_design * fc_cube_mpa * section.width_mm * d * d * depth * (1 - k2 * depth)
    return Balanced(k_design, k2, depth, moment / 1e6)


def two_strain_section(block: Block, fc_cube_mpa: float, section: Section) -> Balanced:
    steel_strain = 0.002 + 0.87 * section.fy_mpa / section.es_mpa
    depth = block.eps_u / (block.eps_u + steel_strain)
    return section_at(block.k1 * block.k3 / _GAMMA_C, block.k2, depth, fc_cube_mpa, section)


def eurocode_section(fc_mpa: float, fc_cube_mpa: float, section: Section) -> Balanced:
    """At the code's ductility limit, which the paper calls balanced. Held above 90 MPa."""
    code = CODES["en1992_2004"].block(fc_mpa)
    k4 = 1.25 * (0.6 + 0.0014 / code.eps_u)
    depth = (1 - (0.44 if fc_mpa <= 50 else 0.54)) / k4
    k_design = code.k1k3 * _ALPHA_CC * fc_mpa / fc_cube_mpa / _GAMMA_C
    return section_at(k_design, code.k2, depth, fc_cube_mpa, section)
