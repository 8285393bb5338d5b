"""The width of a compression zone against depth, both as multiples of the neutral-axis depth."""

from collections.abc import Callable

import numpy as np

from stressblock.core.numerics import Array

Profile = Callable[[Array], Array]


def rectangle() -> Profile:
    """A compression zone of constant width.

    Returns
    -------
    callable
        The `profile` of `block_from_curve` and `strain_ratio_block`.
    """
    return np.ones_like


def triangle() -> Profile:
    """A triangular compression zone, with its apex compressed.

    Returns
    -------
    callable
        The `profile` of `block_from_curve` and `strain_ratio_block`.
    """
    return lambda depth: depth


def trapezoid(top_over_axis_width: float) -> Profile:
    """A compression zone whose width changes evenly with depth.

    Parameters
    ----------
    top_over_axis_width : float
        The compressed edge's width over that at the neutral axis; 0 or more. [-]

    Returns
    -------
    callable
        The `profile` of `block_from_curve` and `strain_ratio_block`.
    """
    if top_over_axis_width < 0:
        raise ValueError("top_over_axis_width cannot be negative")
    return lambda depth: np.maximum(top_over_axis_width + (1 - top_over_axis_width) * depth, 0.0)


def tee(flange_over_web_width: float, flange_over_axis_depth: float) -> Profile:
    """The compression zone of a T, with its flange compressed.

    Parameters
    ----------
    flange_over_web_width : float
        The flange's width over the web's; positive. [-]
    flange_over_axis_depth : float
        The flange's thickness over the neutral-axis depth; positive. [-]

    Returns
    -------
    callable
        The `profile` of `block_from_curve` and `strain_ratio_block`.
    """
    if min(flange_over_web_width, flange_over_axis_depth) <= 0:
        raise ValueError("the flange's width and depth must be positive")
    return lambda depth: np.where(depth < flange_over_axis_depth, flange_over_web_width, 1.0)


def circle(axis_depth_over_diameter: float) -> Profile:
    """The compression zone of a circular section.

    Parameters
    ----------
    axis_depth_over_diameter : float
        The neutral-axis depth over the diameter; above 0, and at most 1. [-]

    Returns
    -------
    callable
        The `profile` of `block_from_curve` and `strain_ratio_block`.
    """
    if not 0 < axis_depth_over_diameter <= 1:
        raise ValueError("axis_depth_over_diameter must lie between 0 and 1")
    return lambda depth: np.sqrt(np.maximum(depth * (1 / axis_depth_over_diameter - depth), 0.0))
