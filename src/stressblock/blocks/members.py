"""What a block means for a beam and a column. Nominal strengths, without safety factors."""

import math
from dataclasses import dataclass
from typing import TypeVar

from stressblock.blocks.reinforced import Layer, ReinforcedSection, balanced_depth
from stressblock.blocks.rules import CodeBlock
from stressblock.core.numerics import Array

Factor = TypeVar("Factor", float, Array)


def relative_moment(q: float, k1k3: Factor, k2: Factor) -> Factor:
    """Equation C-7 of Kaar et al.: M / (b·d²·fc) at the reinforcement index q, steel yielding."""
    return q * (1 - q * k2 / k1k3)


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

    def section(self) -> ReinforcedSection:
        area_mm2 = self.steel_ratio * self.width_mm * self.depth_mm / 2
        layers = Layer(area_mm2, self.cover_mm), Layer(area_mm2, self.depth_mm - self.cover_mm)
        return ReinforcedSection(self.width_mm, self.depth_mm, layers, self.fy_mpa, self.es_mpa)
