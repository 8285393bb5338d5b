"""The rectangle with the same force, at the same place, as a curve: Kumar's equations 9 and 10."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stressblock.blocks.profiles import Profile, rectangle

_SLICES = 2000


@dataclass(frozen=True)
class Block:
    """The stress alpha·fc over the depth beta·c that stands for a compression zone of depth c.

    On a rectangular zone, k1·k3 = alpha·beta and k2 = beta / 2.

    Attributes
    ----------
    k1 : float
        The zone's mean stress over its greatest stress. [-]
    k2 : float
        The depth of the force over c. [-]
    k3 : float
        The greatest stress over the strength fc. [-]
    alpha : float
        The block's stress over fc. [-]
    beta : float
        The block's depth over c; above 1 for a curve that softens far. [-]
    eps_u : float
        The strain of the compressed face. [-]

    References
    ----------
    Kaar, Hanson and Capell (1978), ACI SP-55, figure 1.
    """

    k1: float
    k2: float
    k3: float
    alpha: float
    beta: float
    eps_u: float


def block_from_factors(k1: float, k2: float, k3: float, eps_u: float) -> Block:
    return Block(k1, k2, k3, k1 * k3 / (2 * k2), 2 * k2, eps_u)


def block_from_curve(
    strain: ArrayLike,
    stress_mpa: ArrayLike,
    eps_u: float,
    *,
    k3: float = 1.0,
    profile: Profile | None = None,
) -> Block:
    """The block with the same force, at the same depth, as a stress-strain curve.

    Parameters
    ----------
    strain : array-like
        Never falling, with compression positive. The origin is added if it is missing. [-]
    stress_mpa : array-like
        The stress at each strain; only the curve's shape matters. [MPa]
    eps_u : float
        The strain of the compressed face: above 0, and within the curve. [-]
    k3 : float, default 1
        The greatest stress up to `eps_u` over the strength. A cylinder cannot measure it. [-]
    profile : callable, optional
        The zone's shape, from `rectangle` (the default), `triangle`, `trapezoid`, `tee` or
        `circle`.

    Returns
    -------
    Block

    Raises
    ------
    ValueError
        If the curve is not as above, or no block on the profile has its force so deep.

    References
    ----------
    Kumar (2006), equations 9 and 10.
    """
    strain, stress = np.asarray(strain, float), np.asarray(stress_mpa, float)
    if strain.shape != stress.shape or not np.isfinite(strain + stress).all():
        raise ValueError("strain and stress_mpa must be finite and of one length")
    if (np.diff(strain) < 0).any() or stress.max() <= 0:
        raise ValueError("the strain must rise, with compression positive")
    if not 0 < eps_u <= strain[-1] * (1 + 1e-9):
        raise ValueError(f"eps_u must lie within the curve, which ends at {strain[-1]:.5g}")
    if strain[0] > 0:
        strain, stress = np.r_[0.0, strain], np.r_[0.0, stress]
    # Twice the zone's depth: the rectangle of a softening curve can reach below the axis.
    depth = (np.arange(2 * _SLICES) + 0.5) / _SLICES
    width = (profile or rectangle())(depth)
    inside = slice(_SLICES)
    fibres = np.interp(eps_u * (1 - depth[inside]), strain, stress)
    greatest = max(stress[strain <= eps_u].max(), np.interp(eps_u, strain, stress))
    force = fibres / greatest * width[inside]
    k2 = float(force @ depth[inside] / force.sum())
    area, edges = np.cumsum(width), depth + 0.5 / _SLICES
    centroids = np.cumsum(width * depth) / area
    if k2 > centroids[-1]:
        raise ValueError("no rectangle on this profile has its force so deep")
    beta = float(np.interp(k2, centroids, edges))
    alpha = k3 * float(force.sum() / np.interp(beta, edges, area))
    return Block(float(force.sum() / area[_SLICES - 1]), k2, k3, alpha, beta, eps_u)
