"""The width of a compression zone against depth, both as multiples of the neutral-axis depth."""

from collections.abc import Callable

import numpy as np

from stressblock.core.numerics import Array

Profile = Callable[[Array], Array]


def rectangle() -> Profile:
    return np.ones_like


def triangle() -> Profile:
    """With its apex compressed."""
    return lambda depth: depth


def trapezoid(top_over_axis_width: float) -> Profile:
    """The compressed edge's width as a multiple of the width at the neutral axis."""
    if top_over_axis_width < 0:
        raise ValueError("top_over_axis_width cannot be negative")
    return lambda depth: np.maximum(top_over_axis_width + (1 - top_over_axis_width) * depth, 0.0)


def tee(flange_over_web_width: float, flange_over_axis_depth: float) -> Profile:
    """A T with its flange compressed."""
    if min(flange_over_web_width, flange_over_axis_depth) <= 0:
        raise ValueError("the flange's width and depth must be positive")
    return lambda depth: np.where(depth < flange_over_axis_depth, flange_over_web_width, 1.0)


def circle(axis_depth_over_diameter: float) -> Profile:
    if not 0 < axis_depth_over_diameter <= 1:
        raise ValueError("axis_depth_over_diameter must lie between 0 and 1")
    return lambda depth: np.sqrt(np.maximum(depth * (1 / axis_depth_over_diameter - depth), 0.0))
