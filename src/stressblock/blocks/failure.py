"""The states in which a section's top face crushes, from pure tension to uniform compression.

One number, the stage, orders them. Up to 1 it is the neutral-axis depth over the section's. From
1 to 2 the whole section is compressed, and its curvature falls evenly to nothing while the
strains pivot towards the code's uniform strain.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from stressblock.blocks.reinforced import ReinforcedSection, balanced_depth
from stressblock.blocks.rules import CodeConcrete

# Stands for an axis at the top face, where the strains would be infinite.
_TENSION = 1e-12
_DECOMPRESSION = 1.0
_UNIFORM = 2.0
# A bracket this narrow is straight, so that interpolation finishes the search.
_STRAIGHT_STAGES = 1e-7


class Point(NamedTuple):
    stage: float
    axial_kn: float
    moment_knm: float


def _between(start: Point, end: Point, share: float) -> Point:
    return Point(*(a + share * (b - a) for a, b in zip(start, end, strict=True)))


class FailurePath:
    """The actions of one section and one concrete at every stage."""

    def __init__(self, section: ReinforcedSection, concrete: CodeConcrete) -> None:
        block = concrete.block
        if not (block.alpha > 0 and block.beta > 0 and block.eps_u > 0):
            raise ValueError("the block's alpha, beta and eps_u must be positive")
        self.section, self.concrete = section, concrete
        layers = (layer for layer in section.layers if layer.area_mm2)
        self.layers = sorted(layers, key=lambda layer: layer.depth_mm)
        # The stage at which the block reaches each layer, and starts to lose its area.
        self._reaches = [self.stage_at(layer.depth_mm / block.beta) for layer in self.layers]
        if concrete.approach != "block":
            self._reaches = [stage for stage in self._reaches if stage < _DECOMPRESSION]
        self.squash = self.point(_UNIFORM)

    def stage_at(self, axis_mm: float) -> float:
        depths = axis_mm / self.section.depth_mm
        if depths <= 1:
            return max(depths, _TENSION)
        uniform = self.concrete.squash_strain
        return _UNIFORM - uniform / (uniform + self.concrete.block.eps_u * (depths - 1))

    def axis_mm(self, stage: float) -> float:
        top, per_mm = self._strains(stage)
        return top / per_mm if per_mm else math.inf

    @property
    def balanced_stage(self) -> float:
        """Where the deepest layer is just yielding in tension."""
        section, eps_u = self.section, self.concrete.block.eps_u
        deepest_mm = self.layers[-1].depth_mm if self.layers else 0.0
        return self.stage_at(deepest_mm * balanced_depth(eps_u, section.fy_mpa, section.es_mpa))

    @property
    def balanced(self) -> Point:
        return self.point(self.balanced_stage)

    def point(self, stage: float, displacing: int | None = None) -> Point:
        """`displacing` counts the layers inside the block; it chooses the side of a jump."""
        if displacing is None:
            displacing = sum(reach < stage for reach in self._reaches)
        concrete, curvature = self.concrete, _UNIFORM - stage
        if stage <= _DECOMPRESSION or concrete.approach == "block":
            return self._with_steel(self._block(stage, displacing))
        bent = self._block(_DECOMPRESSION, displacing)
        uniform = self._rectangle(
            _UNIFORM, concrete.squash_alpha, self.section.depth_mm, len(self.layers)
        )
        if concrete.approach == "line":
            return _between(self._with_steel(uniform), self._with_steel(bent), curvature)
        # What a parabola lacks of the uniform stress goes with the square of the curvature.
        return self._with_steel(_between(uniform, bent, curvature**2)._replace(stage=stage))

    def crossings(self, excess: Callable[[Point], float]) -> list[Point]:
        """Each point at which `excess` rises through zero; if there is none, pure tension.

        The actions jump as the block passes a layer, so there may be several. Each smooth
        stretch and each jump is searched on its own.
        """
        found = [
            self._root(excess, low, high, displacing)
            for (low, displacing), (high, _) in pairwise(self._corners)
            if excess(low) < 0 <= excess(high)
        ]
        return found or [self._corners[0][0]]

    @cached_property
    def _corners(self) -> list[tuple[Point, int]]:
        """Both ends of each smooth stretch, with the number of layers inside the block."""
        return [
            (self.point(stage, displacing), displacing)
            for displacing, ends in enumerate(pairwise([_TENSION, *self._reaches, _UNIFORM]))
            for stage in ends
        ]

    def _root(
        self, excess: Callable[[Point], float], low: Point, high: Point, displacing: int
    ) -> Point:
        """By bisection, which the kinks of yielding steel cannot mislead."""
        while high.stage - low.stage > _STRAIGHT_STAGES:
            middle = self.point((low.stage + high.stage) / 2, displacing)
            low, high = (middle, high) if excess(middle) < 0 else (low, middle)
        return _between(low, high, excess(low) / (excess(low) - excess(high)))

    def _strains(self, stage: float) -> tuple[float, float]:
        """The strain of the top face, and its fall for each mm of depth."""
        eps_u, depth_mm = self.concrete.block.eps_u, self.section.depth_mm
        if stage <= _DECOMPRESSION:
            return eps_u, eps_u / (stage * depth_mm)
        uniform, curvature = self.concrete.squash_strain, _UNIFORM - stage
        return uniform + curvature * (eps_u - uniform), curvature * eps_u / depth_mm

    def _block(self, stage: float, displacing: int) -> Point:
        block = self.concrete.block
        reach_mm = min(block.beta * self.axis_mm(stage), self.section.depth_mm)
        return self._rectangle(stage, block.alpha, reach_mm, displacing)

    def _rectangle(self, stage: float, alpha: float, reach_mm: float, displacing: int) -> Point:
        """The concrete's actions, less those of the concrete that layers displace."""
        middle_mm = self.section.depth_mm / 2
        area_mm2 = self.section.width_mm * reach_mm
        first_moment_mm3 = area_mm2 * (middle_mm - reach_mm / 2)
        for layer in self.layers[:displacing]:
            area_mm2 -= layer.area_mm2
            first_moment_mm3 -= layer.area_mm2 * (middle_mm - layer.depth_mm)
        stress_mpa = alpha * self.concrete.fc_mpa
        return Point(stage, stress_mpa * area_mm2 / 1e3, stress_mpa * first_moment_mm3 / 1e6)

    def _with_steel(self, concrete: Point) -> Point:
        section, (stage, axial_kn, moment_knm) = self.section, concrete
        top, per_mm = self._strains(stage)
        for layer in self.layers:
            elastic_mpa = section.es_mpa * (top - per_mm * layer.depth_mm)
            force_kn = layer.area_mm2 * max(-section.fy_mpa, min(elastic_mpa, section.fy_mpa)) / 1e3
            axial_kn += force_kn
            moment_knm += force_kn * (section.depth_mm / 2 - layer.depth_mm) / 1e3
        return Point(stage, axial_kn, moment_knm)
