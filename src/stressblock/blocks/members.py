"""What a block means for a beam and a column. Nominal strengths, without safety factors."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from stressblock.blocks.codes import CodeBlock
from stressblock.core.numerics import Array

Factor = TypeVar("Factor", float, Array)


def relative_moment(q: float, k1k3: Factor, k2: Factor) -> Factor:
    """Equation C-7 of Kaar et al.: M / (b·d²·fc) at the reinforcement index q, steel yielding."""
    return q * (1 - q * k2 / k1k3)


def balanced_depth(eps_u: float, fy_mpa: float, es_mpa: float) -> float:
    """x / d when the concrete crushes as the steel yields."""
    return eps_u / (eps_u + fy_mpa / es_mpa)


def beam_at_failure(
    block: CodeBlock, q: float, fy_mpa: float, es_mpa: float
) -> tuple[float, float, bool]:
    """M / (b·d²·fc), x / d, and whether the steel yields; if not, its stress follows its strain."""
    depth = q / block.k1k3
    yields = depth <= balanced_depth(block.eps_u, fy_mpa, es_mpa)
    if not yields:
        steel = q * es_mpa * block.eps_u / fy_mpa / block.k1k3
        depth = (math.sqrt(steel * steel + 4 * steel) - steel) / 2
    return block.k1k3 * depth * (1 - block.k2 * depth), depth, yields


@dataclass(frozen=True)
class Column:
    """A rectangle with half of its steel at `cover_mm` from each of two faces."""

    width_mm: float = 400.0
    depth_mm: float = 400.0
    cover_mm: float = 50.0
    steel_ratio: float = 0.02
    fy_mpa: float = 500.0
    es_mpa: float = 200_000.0


def column_actions(
    block: CodeBlock, fc_mpa: float, column: Column, axis_mm: Array
) -> tuple[Array, Array]:
    """Axial force in kN and moment about the centre in kNm, for each neutral-axis depth."""
    h = column.depth_mm
    stress_mpa, reach = block.alpha * fc_mpa, np.minimum(block.beta * axis_mm, h)
    force = stress_mpa * column.width_mm * reach
    moment = force * (h - reach) / 2
    area_mm2 = column.steel_ratio * column.width_mm * h / 2
    for depth in (column.cover_mm, h - column.cover_mm):
        steel = np.clip(
            column.es_mpa * block.eps_u * (1 - depth / axis_mm), -column.fy_mpa, column.fy_mpa
        )
        bars = area_mm2 * (steel - stress_mpa * (depth < reach))
        force, moment = force + bars, moment + bars * (h / 2 - depth)
    return force / 1e3, moment / 1e6


def interaction_diagram(block: CodeBlock, fc_mpa: float, column: Column) -> tuple[Array, Array]:
    """From pure tension to the squash load."""
    depths = np.r_[1e-6, np.linspace(0.03, 1.2, 40), 1.35, 1.5, 2, 4, 1e6]
    return column_actions(block, fc_mpa, column, depths * column.depth_mm)
