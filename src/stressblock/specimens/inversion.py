"""The stress-strain curve that explains force and moment together, with no assumed law.

With strain linear between the two measured faces, f0 and m0 are linear in a spline's
coefficients. The zeros of the channels, and an error in a1, are further linear terms.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from stressblock.core.findings import InputError
from stressblock.core.numerics import Array, bin_means, noise
from stressblock.specimens import spline
from stressblock.specimens.eccentric import Eccentric
from stressblock.specimens.section import Geometry, strain_bins

_BINS = 200
_SIGNIFICANT = 3.5
# Share of the depth. Creep and drift part force and moment as an error in a1 of this size does.
_BY_CREEP = 0.004
# No channel is trusted beyond this share of its range, so that exact data stays solvable.
_NOISE_FLOOR = 2e-5
# Misfits whose neighbours are more alike than this are the curve's shape, and no noise.
_MOST_ALIKE = 0.9
# Faces that differ by less than this share of the last strain tell nothing of the curve's shape.
_LEAST_GRADIENT, _LEAST_USABLE_BINS = 0.02, 4
# A bin counts for at most this many times the usual number of readings.
_MOST_WEIGHT = 3
# The step of a slope by strain, as a share of the last strain.
_NUDGE = 1e-5
# Floors that keep exact data solvable: of an action's scatter over its top, and of a time step.
_LEAST_SCATTER, _LEAST_TIME_STEP = 1e-7, 1e-6
# One standard deviation: of the stiffness in tension, as a share; and of a sag, in likely sags.
_TENSION_DOUBT, _SAG_DOUBT = 0.5, 3
# The roughness is scaled to the normed design, and tried with weights over 14 decades, five each.
_PENALTY_SCALE, _PENALTY_WEIGHTS = 1e-6, np.logspace(-6, 8, 71)
# Keep the pencil definite, and the logarithm of an exact fit finite.
_RIDGE, _LEAST_SQUARES = 1e-15, 1e-12


@dataclass(frozen=True, eq=False)
class Inversion:
    """`covariance` is the coefficients'; `noise_covariance` is that with every zero known.

    `eps_last` is the last strain once the gauge's zero is refined. `a1_error_mm` is what must
    be added to a1 for force and moment to agree. If `reconciled`, the curve allows for it.
    `shifts` is how the coefficients move for a unit of the neutral gauge's drift, and for a second
    of skew. `correlation` is the factor on the variance for misfits that are not independent.
    """

    coefficients: Array
    covariance: Array
    noise_covariance: Array
    eps_last: float
    zero_se: float
    a1_error_mm: float
    a1_error_se_mm: float
    reconciled: bool
    fitted_sag_mm: float | None
    misfit: float
    misfit_over_noise: float
    shifts: dict[str, Array]
    correlation: float


@dataclass(frozen=True, eq=False)
class _Solution:
    values: Array
    covariance: Array
    scale: float
    gain: Array


def likely_sag_mm(eps_last: float, geometry: Geometry) -> float:
    """Deflection under uniform curvature over Kaar's test length of 3.2 c."""
    return eps_last * (3.2 * geometry.depth_mm) ** 2 / (8 * geometry.depth_mm)


def invert(test: Eccentric, geometry: Geometry) -> Inversion:
    f0, m0 = geometry.actions(test)
    sigma = _channel_noise(test)
    dense = f0.size > _BINS
    bins = strain_bins(test.compression, _BINS) if dense else np.arange(f0.size)
    counts = np.bincount(bins)
    counts = counts[counts > 0]
    channels = (test.compression, test.assumed_neutral, f0, m0, test.p1_kn, test.elapsed)
    means = bin_means(bins, *channels, *sigma.values())
    usable = means[0] - means[1] > _LEAST_GRADIENT * test.eps_last
    if usable.sum() < _LEAST_USABLE_BINS:
        message = "The neutral face is strained as much as the compression face. Check `channels`."
        raise InputError("result_impossible", message)
    top, bottom, f0, m0, p1_kn, elapsed, *sigmas = (values[usable] for values in means)
    # A hold is many readings of one state, and must not outweigh the rest.
    weight = np.sqrt(np.minimum(counts, _MOST_WEIGHT * np.median(counts)))[usable]
    top, bottom = top / test.eps_last, bottom / test.eps_last

    basis = np.array(spline.action_bases(top, bottom))
    measured = np.array([f0, m0])
    rough = _solve(basis.reshape(-1, spline.SIZE), measured.ravel(), []).values
    fitted = basis @ rough

    def change(d_top: float, d_bottom: float, tension: float = 1.0) -> Array:
        return (
            np.array(spline.action_bases(top + d_top, bottom + d_bottom, tension)) @ rough - fitted
        )

    ones, per_kn, c = np.ones_like(f0), geometry.mpa_per_kn, geometry.depth_mm
    effects = {
        "p1": np.array([ones, ones * geometry.a1_mm / c]) * per_kn,
        "p2": np.array([ones, ones * geometry.a2_mm / c]) * per_kn,
        "compression": change(_NUDGE, 0) / (_NUDGE * test.eps_last),
        "neutral": change(0, _NUDGE) / (_NUDGE * test.eps_last),
        "deflection": np.array([0 * ones, f0 / c]),
    }
    scatter = np.array([effects[name] * s / weight for name, s in zip(sigma, sigmas, strict=True)])
    covariances = np.einsum("sin,sjn->nij", scatter, scatter)
    whitening = np.linalg.inv(
        np.linalg.cholesky(covariances + np.eye(2) * (_LEAST_SCATTER * f0.max()) ** 2)
    )

    def whitened(pairs: Array) -> Array:
        both = np.einsum("nij,jn...->ni...", whitening, pairs)
        return np.asarray(both.reshape(2 * f0.size, *pairs.shape[2:]), float)

    zeros = _zero_errors(test, sigma)
    # Each has a standard deviation of one: the zeros, stiffness in tension, an unmeasured sag.
    uncertain = [effects[name] * zeros[name] for name in sigma] + [
        _TENSION_DOUBT * change(0, 0, tension=0.0)
    ]
    sag_scale = _SAG_DOUBT * likely_sag_mm(test.eps_last, geometry)
    if test.deflection_mm is None:
        uncertain.append(-effects["deflection"] * top * sag_scale)
    lever = np.array([0 * ones, -p1_kn * per_kn / c])
    columns = np.concatenate([basis, np.stack([*uncertain, lever], axis=-1)], axis=-1)
    design, target = whitened(columns), whitened(measured)
    priors = list(range(spline.SIZE, spline.SIZE + len(uncertain)))

    free = _solve(design, target, priors)
    # Stages of loading leave teeth in the readings, which the curve must not follow.
    alike = _correlation((target - design @ free.values).reshape(-1, 2))
    free = _solve(design, target, priors, alike)
    error, error_se = float(free.values[-1]), float(np.sqrt(free.covariance[-1, -1]))
    reconciled = abs(error) > max(_SIGNIFICANT * error_se, _BY_CREEP * c)
    best = free if reconciled else _solve(design[:, :-1], target, priors, alike)
    own, face = slice(spline.SIZE), priors[list(sigma).index("compression")]
    others = np.setdiff1d(np.arange(best.values.size), priors)
    known_zeros = np.linalg.inv(np.linalg.inv(best.covariance)[np.ix_(others, others)])
    residual = (measured - columns[..., : best.values.size] @ best.values) / measured.max(axis=1)[
        :, None
    ]
    seconds = np.maximum(np.gradient(elapsed), _LEAST_TIME_STEP) * np.ptp(test.seconds)
    unseen = {
        "drift": effects["neutral"] * elapsed,
        "skew": np.gradient(measured, axis=1) / seconds,
    }
    misfits = (target - design[:, : best.values.size] @ best.values).reshape(-1, 2)
    return Inversion(
        best.values[own],
        best.covariance[own, own],
        known_zeros[own, own],
        test.eps_last + float(best.values[face]) * zeros["compression"],
        float(np.sqrt(best.covariance[face, face])) * zeros["compression"],
        error,
        error_se,
        reconciled,
        float(best.values[priors[-1]] * sag_scale) if test.deflection_mm is None else None,
        float(np.sqrt(np.mean(residual**2))),
        best.scale,
        {name: best.gain[own] @ whitened(effect) for name, effect in unseen.items()},
        _correlation(misfits),
    )


def _correlation(misfits: Array) -> float:
    """Filters, hum and wander make neighbours alike, so that they count as fewer readings."""
    alike = (misfits[1:] * misfits[:-1]).sum() / max((misfits**2).sum(), 1e-300)
    alike = float(np.clip(alike, 0, _MOST_ALIKE))
    return (1 + alike) / (1 - alike)


def _channel_noise(test: Eccentric) -> dict[str, Array]:
    """Each channel's noise at each reading. A load cell's often grows with the load."""

    def along(values: Array | None, reference: Array) -> Array:
        floor = _NOISE_FLOOR * np.abs(reference).max()
        if values is None:
            return np.full(reference.size, floor)
        parts = np.array_split(np.arange(values.size), int(np.clip(values.size // 150, 1, 6)))
        levels = [max(noise(values[rows]), floor) for rows in parts]
        return np.asarray(
            np.interp(np.arange(values.size), [rows.mean() for rows in parts], levels), float
        )

    strain = test.compression
    sigma = {
        "p1": along(test.p1_kn, test.p1_kn),
        "p2": along(test.p2_kn, test.p2_kn if test.p2_kn.any() else test.p1_kn),
        "compression": along(strain, strain),
        "neutral": along(test.neutral, strain),
        "deflection": along(test.deflection_mm, np.ones_like(strain)),
    }
    for face in ("compression", "neutral"):
        # Between sparse readings the faces really move; only a pair's difference is noise.
        if len(gauges := test.faces[face]) > 1:
            paired = along(gauges[0] - gauges[1], strain) / np.sqrt(2 * len(gauges))
            sigma[face] = np.minimum(sigma[face], 1.2 * paired)
    return sigma


def _zero_errors(test: Eccentric, sigma: dict[str, Array]) -> dict[str, float]:
    first = {name: float(values[0]) for name, values in sigma.items()}
    if test.zero_rows:
        return {name: value / np.sqrt(test.zero_rows) for name, value in first.items()}
    # With no reading at rest the zeros were extrapolated, through whatever wander there was.
    moved = 0.0 if test.neutral is None else float(np.std(test.neutral))
    reach = min(1.0, 0.05 + 30 * max(test.compression[0], 0) / test.eps_last)
    for face in ("compression", "neutral"):
        first[face] += reach * (moved + 0.02 * abs(test.compression[0]))
    # A small load at the first reading may be a real one, or the cells' offset.
    p1, p2 = (float(load[: 1 + load.size // 1000].mean()) for load in (test.p1_kn, test.p2_kn))
    if abs(p1 + p2) < 0.01 * test.p1_kn.max():
        doubts = {
            "p1": p1,
            "p2": p2,
            "compression": test.compression[: 1 + test.p1_kn.size // 1000].mean(),
        }
        first |= {name: float(np.hypot(first[name], doubt)) for name, doubt in doubts.items()}
    return first


def _solve(design: Array, target: Array, priors: list[int], alike: float = 1.0) -> _Solution:
    """Penalised least squares, with the penalty's weight chosen by REML.

    `alike` readings count as one.
    """
    size = design.shape[1]
    design = np.vstack([design, np.eye(size)[priors]])
    target = np.r_[target, np.zeros(len(priors))]
    norms = np.r_[
        np.full(spline.SIZE, np.linalg.norm(design[:, : spline.SIZE])),
        np.linalg.norm(design[:, spline.SIZE :], axis=0),
    ]
    design = design / norms
    penalty = np.zeros((size, size))
    penalty[: spline.SIZE, : spline.SIZE] = _PENALTY_SCALE * spline.roughness()
    # One basis diagonalises both matrices, so every weight costs a division.
    shares, axes = eigh(penalty, design.T @ design + penalty + _RIDGE * np.eye(size))
    rank = spline.SIZE - 2
    shares = np.clip(shares, 0, 1) * (np.arange(size) >= size - rank)
    weights = _PENALTY_WEIGHTS[:, None]
    diagonal = 1 - shares + weights * shares
    rotated = design @ axes
    solutions = rotated.T @ target / diagonal
    squares = ((target - solutions @ rotated.T) ** 2).sum(axis=1) + (
        weights * shares * solutions**2
    ).sum(axis=1)
    freedom = max(target.size - (size - rank), 1)
    squares = np.maximum(squares, _LEAST_SQUARES)
    criterion = (
        freedom / alike * np.log(squares)
        + np.log(diagonal).sum(axis=1)
        - rank * np.log(weights[:, 0])
    )
    best = int(np.argmin(criterion))
    variance = squares[best] / freedom
    axes = axes / norms[:, None]
    return _Solution(
        axes @ solutions[best],
        variance * (axes / diagonal[best]) @ axes.T,
        float(np.sqrt(variance)),
        (axes / diagonal[best]) @ rotated[: target.size - len(priors)].T,
    )
