"""Rectangular sections with layers of steel, by strain compatibility.

Strengths are nominal: no safety factors, confinement or strain hardening. Compression is
positive. Depths run from the top face, and a moment, about mid-depth, is positive if it
compresses that face.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from stressblock.blocks.failure import FailurePath, Point
from stressblock.blocks.reinforced import Layer, ReinforcedSection
from stressblock.blocks.rules import CodeConcrete
from stressblock.core.numerics import Array

__all__ = [
    "Capacity",
    "InteractionDiagram",
    "Layer",
    "ReinforcedSection",
    "actions_at_axis",
    "axial_limit_kn",
    "capacity_at_eccentricity",
    "capacity_at_load",
    "interaction_diagram",
    "squash_load_kn",
]

# Loads and lengths that differ by this share are the same but for rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Capacity:
    """The actions at which a section fails.

    `axis_mm` is measured from the face that crushes, and is infinite in uniform compression. It
    is None where the load is held at the code's limit, so that nothing crushes. `steel_yields`
    is for the layer farthest from that face, in tension.
    """

    axial_kn: float
    moment_knm: float
    axis_mm: float | None
    steel_yields: bool
    bottom_crushes: bool = False

    @property
    def at_limit(self) -> bool:
        return self.axis_mm is None


@dataclass(frozen=True, eq=False)
class InteractionDiagram:
    axial_kn: Array
    moment_knm: Array


def actions_at_axis(section: ReinforcedSection, concrete: CodeConcrete, axis_mm: float) -> Capacity:
    """With the top face crushing, for an axis from 0 to infinity. No cap is applied."""
    if not axis_mm >= 0:
        raise ValueError("axis_mm cannot be negative")
    path = FailurePath(section, concrete)
    return _capacity(path, path.point(path.stage_at(axis_mm)))


def squash_load_kn(section: ReinforcedSection, concrete: CodeConcrete) -> float:
    """The load in uniform compression, at the code's own stress and strain for that."""
    return FailurePath(section, concrete).squash.axial_kn


def axial_limit_kn(section: ReinforcedSection, concrete: CodeConcrete) -> float:
    """The code's cap on a tied column; the squash load if it has none."""
    return _limit_kn(FailurePath(section, concrete), capped=True)


def capacity_at_load(
    section: ReinforcedSection, concrete: CodeConcrete, axial_kn: float = 0.0, capped: bool = True
) -> Capacity | None:
    """The moment that crushes the top face under an axial load, which is 0 for a beam.

    None beyond pure tension, the squash load or, if `capped`, the cap on a tied column. Where
    displaced concrete lets two neutral axes carry the load, the lesser moment counts.
    """
    path = FailurePath(section, concrete)
    least_kn, most_kn = -section.steel_yield_kn, _limit_kn(path, capped)
    if not least_kn * (1 + _ROUNDING) <= axial_kn <= most_kn * (1 + _ROUNDING):
        return None
    point = _point_at_load(path, min(axial_kn, most_kn))
    return replace(_capacity(path, point), axial_kn=axial_kn)


def capacity_at_eccentricity(
    section: ReinforcedSection, concrete: CodeConcrete, eccentricity_mm: float, capped: bool = True
) -> Capacity:
    """The greatest compression at a distance from mid-depth, positive towards the top face.

    A load below the plastic centroid crushes the bottom face. The load is held at the squash
    load or, if `capped`, at the cap on a tied column.
    """
    if not math.isfinite(eccentricity_mm):
        raise ValueError("eccentricity_mm must be finite")
    path, arm_m = FailurePath(section, concrete), eccentricity_mm / 1e3
    above_centroid_m = arm_m - path.squash.moment_knm / path.squash.axial_kn
    if abs(above_centroid_m) <= _ROUNDING * section.depth_mm / 1e3:
        found = _capacity(path, path.squash)
    elif above_centroid_m > 0:
        found = _capacity_at_arm(path, arm_m)
    else:
        found = _capacity_at_arm(FailurePath(section.upside_down(), concrete), -arm_m)
        found = replace(found, bottom_crushes=True)
    limit_kn = _limit_kn(path, capped)
    if found.axial_kn > limit_kn * (1 + _ROUNDING):
        return Capacity(limit_kn, limit_kn * arm_m, None, steel_yields=False)
    return replace(found, moment_knm=found.axial_kn * arm_m)


def interaction_diagram(
    section: ReinforcedSection, concrete: CodeConcrete, capped: bool = True, steps: int = 48
) -> InteractionDiagram:
    """With the top face crushing, in equal steps of load from pure tension to the limit.

    Pure bending and the balanced point are among the points. The last lies at the plastic
    centroid, so that a cap shows as a level line.
    """
    path = FailurePath(section, concrete)
    limit_kn = _limit_kn(path, capped)
    corners_kn = [0.0, min(path.balanced.axial_kn, limit_kn)]
    loads_kn = np.union1d(np.linspace(-section.steel_yield_kn, limit_kn, steps + 1), corners_kn)
    moments_knm = [_point_at_load(path, load).moment_knm for load in loads_kn.tolist()]
    centred_knm = path.squash.moment_knm * limit_kn / path.squash.axial_kn
    return InteractionDiagram(np.append(loads_kn, limit_kn), np.append(moments_knm, centred_knm))


def _limit_kn(path: FailurePath, capped: bool) -> float:
    cap, section = path.concrete.tied_cap, path.section
    share = cap(min(section.width_mm, section.depth_mm)) if cap and capped else 1.0
    return share * path.squash.axial_kn


def _point_at_load(path: FailurePath, axial_kn: float) -> Point:
    points = path.crossings(lambda point: point.axial_kn - axial_kn)
    return min(points, key=lambda point: point.moment_knm)


def _capacity_at_arm(path: FailurePath, arm_m: float) -> Capacity:
    def excess_knm(point: Point) -> float:
        if point.axial_kn <= 0:
            # The load's line runs on into tension, where a crossing is no answer.
            return -abs(point.moment_knm)
        return point.axial_kn * arm_m - point.moment_knm

    return _capacity(path, min(path.crossings(excess_knm), key=lambda point: point.axial_kn))


def _capacity(path: FailurePath, point: Point) -> Capacity:
    yields = bool(path.layers) and point.stage <= path.balanced_stage * (1 + _ROUNDING)
    return Capacity(point.axial_kn, point.moment_knm, path.axis_mm(point.stage), yields)
