"""The inversion's constants for a neutral face at zero, and what each source of error adds."""

import math
from functools import lru_cache

import numpy as np

from stressblock.core.numerics import Array
from stressblock.specimens import spline
from stressblock.specimens.eccentric import Eccentric
from stressblock.specimens.inversion import Inversion
from stressblock.specimens.options import Tolerances, Ultimate
from stressblock.specimens.section import QUANTITIES, Budget, Constants, Geometry, errors

_GRID = np.linspace(0, 1, 241)[1:]
_DRAWS = 300
# The constants' slope by the last strain is taken over this share of it.
_STRAIN_STEP = 0.002


@lru_cache(maxsize=4)
def _bases(limit: float) -> tuple[Array, Array, Array]:
    u = _GRID * limit
    return spline.stress_basis(u), *spline.action_bases(u, np.zeros_like(u))


def _top(values: Array) -> Array:
    """Where each row is greatest, as a fractional index."""
    at = np.argmax(values, axis=1)
    inner = np.clip(at, 1, values.shape[1] - 2)
    left, middle, right = (values[np.arange(len(values)), inner + i] for i in (-1, 0, 1))
    bend = np.minimum(left - 2 * middle + right, -1e-300)
    return np.asarray(
        np.where(at == inner, inner + np.clip((left - right) / (2 * bend), -0.5, 0.5), at), float
    )


def _at(values: Array, index: Array) -> Array:
    low, rows = np.minimum(index.astype(int), values.shape[1] - 2), np.arange(len(values))
    return np.asarray(
        values[rows, low] + (index - low) * (values[rows, low + 1] - values[rows, low]), float
    )


def _evaluate(coefficients: Array, ultimate: Ultimate, limit: float = 1.0) -> Array:
    """For each row of coefficients: f0, k2, peak, k1, and u at the ultimate reading."""
    stress, f0, m0 = (coefficients @ basis.T for basis in _bases(limit))
    return np.asarray(
        constants_of(stress, f0, m0, ultimate) * np.array([[1, 1, 1, 1, limit]]).T, float
    )


def constants_of(stress: Array, f0: Array, m0: Array, ultimate: Ultimate) -> Array:
    """As `_evaluate`, for rows of values at equal steps of strain."""
    at_load, at_moment, end = _top(f0), _top(m0), np.full(len(f0), f0.shape[1] - 1.0)
    where = {
        "greatest_load": at_load,
        "paper": at_load,
        "greatest_moment": at_moment,
        "crushing": end,
    }[ultimate]
    force, moment = _at(f0, where), _at(m0, at_moment if ultimate == "paper" else where)
    peak = stress.max(axis=1)
    return np.array([force, 1 - moment / force, peak, force / peak, (where + 1) / f0.shape[1]])


def corrected_constants(inversion: Inversion, eps_last: float, ultimate: Ultimate) -> Constants:
    f0, k2, peak, _, u = _evaluate(
        inversion.coefficients[None], ultimate, inversion.eps_last / eps_last
    )[:, 0]
    return Constants(float(f0), float(k2), float(peak), float(u * eps_last))


def changes_per_unit(inversion: Inversion, eps_last: float, ultimate: Ultimate) -> dict[str, Array]:
    """Of f0, k2, the peak and k1, for each of the inversion's `shifts`."""
    changes = {}
    for (name, shift), usual in zip(inversion.shifts.items(), (1e-5, 0.5), strict=True):
        both = inversion.coefficients + np.outer([-usual, usual], shift)
        values = _evaluate(both, ultimate, inversion.eps_last / eps_last)[:4]
        changes[name] = (values[:, 1] - values[:, 0]) / (2 * usual)
    return changes


def measurement_budget(test: Eccentric, inversion: Inversion, ultimate: Ultimate) -> Budget:
    """Noise and zeros by seeded draws, since the place of the greatest load moves with them."""
    limit = inversion.eps_last / test.eps_last
    centre = _evaluate(inversion.coefficients[None], ultimate, limit)[:4]
    normal = np.random.default_rng(0).standard_normal((_DRAWS, spline.SIZE))

    def spread(covariance: Array) -> Array:
        variances, axes = np.linalg.eigh(covariance)
        root = (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
        drawn = _evaluate(inversion.coefficients + normal @ root, ultimate, limit)[:4]
        return np.asarray(np.sqrt(np.mean((drawn - centre) ** 2, axis=1)), float)

    noise, total = spread(inversion.noise_covariance), spread(inversion.covariance)
    eps_se = math.hypot(test.eps_last_se, inversion.zero_se)
    shorter = _evaluate(inversion.coefficients[None], ultimate, (1 - _STRAIN_STEP) * limit)[:4]
    from_strain = np.abs(shorter - centre)[:, 0] / _STRAIN_STEP * eps_se / test.eps_last
    sources = {
        "noise": [*noise, 0.0],
        "correlated_noise": [*noise * math.sqrt(inversion.correlation - 1), 0.0],
        "zeros": [*np.sqrt(np.maximum(total**2 - noise**2, 0)), inversion.zero_se],
        "ultimate_strain": [*from_strain, test.eps_last_se],
    }
    if corner := _hidden_corner_mpa(inversion.coefficients):
        sources["sharp_peak"] = [0.0, 0.0, corner, corner * centre[3, 0] / centre[2, 0], 0.0]
    return {
        name: dict(zip(QUANTITIES, map(float, row), strict=True)) for name, row in sources.items()
    }


def _hidden_corner_mpa(coefficients: Array) -> float:
    """What smoothing may have taken off a corner, going by a bend sharper than its sides."""
    stress = np.r_[0.0, _bases(1.0)[0] @ coefficients]
    reach = round(1.5 * _GRID.size / spline.INTERVALS)
    top = int(np.argmax(stress))
    if not 3 * reach <= top < stress.size - reach:
        return 0.0
    places = [at for at in (top, top - 2 * reach, top + 2 * reach) if at + reach < stress.size]
    bends = [stress[at] - (stress[at - reach] + stress[at + reach]) / 2 for at in places]
    return max(float(bends[0] - 1.5 * max(bends[1:])), 0.0) * 0.7


def tolerance_budget(
    test: Eccentric, geometry: Geometry, constants: Constants, tolerances: Tolerances
) -> Budget:
    """Through C-3 and C-4. The peak stress moves with the mean of force and moment."""
    at = int(np.argmin(np.abs(test.compression - constants.eps_block)))
    loads = np.array([test.p1_kn[at], test.p2_kn[at]])
    moments = loads * [geometry.a1_mm, geometry.a2_mm]
    cell, size, arm = (
        x / math.sqrt(3)
        for x in (tolerances.load_percent / 100, tolerances.size_mm, tolerances.lever_arm_mm)
    )
    b, c = size / geometry.width_mm, size / geometry.depth_mm
    # Relative changes of f0 and m0, a pair for each independent error.
    changes = {
        "load_cells": list(
            zip(cell * loads / loads.sum(), cell * moments / moments.sum(), strict=True)
        ),
        "sizes": [(b, b), (c, 2 * c)],
        "lever_arms": [(0.0, arm * load / moments.sum()) for load in loads],
    }
    budget = {}
    for source, pairs in changes.items():
        f, m = np.transpose(pairs)
        peak_mpa = constants.peak_mpa or math.inf
        effects = [
            constants.f0_mpa * f,
            (1 - constants.k2) * (m - f),
            (constants.peak_mpa or 0.0) * (f + m) / 2,
            constants.f0_mpa / peak_mpa * (f - m) / 2,
            0 * f,
        ]
        budget[source] = dict(
            zip(QUANTITIES, np.linalg.norm(effects, axis=1).tolist(), strict=True)
        )
    gain = tolerances.gauge_percent / 100 / math.sqrt(3)
    budget["gauges"] = dict.fromkeys(QUANTITIES, 0.0) | {"eps_u": gain * test.eps_last}
    return {source: row for source, row in budget.items() if any(row.values())}


def difference_budget(paper: Constants, inverted: Constants) -> dict[str, float]:
    """When finite differences give the headline, their distance from the inversion is an error."""
    pairs = [(c.f0_mpa, c.k2, c.peak_mpa or 0.0, c.k1 or 0.0) for c in (paper, inverted)]
    return errors(*np.abs(np.subtract(pairs[0], pairs[1])))


def ungauged_budget(
    constants: Constants, eps_last: float, wander: float = 15e-6
) -> dict[str, float]:
    """An ungauged neutral face that is off zero by `wander` adds that much strain to the zone."""
    share = wander / constants.eps_block
    # A wander of 15 microstrain costs the finite differences about 3 % in k3.
    peak = 6 * wander / eps_last
    return errors(
        constants.f0_mpa * share,
        constants.k2 * share,
        (constants.peak_mpa or 0.0) * peak,
        (constants.k1 or 0.0) * peak,
    )


def curve_with_band(
    inversion: Inversion, eps_last: float, budget: Budget, peak_mpa: float
) -> tuple[Array, Array, Array]:
    """Strain, stress and its standard error. Stated tolerances scale the curve and its strain."""
    u = np.linspace(0, inversion.eps_last / eps_last, 121)
    basis = spline.stress_basis(u)
    stress = np.r_[0.0, (basis @ inversion.coefficients)[1:]]
    variance = ((basis @ inversion.covariance) * basis).sum(axis=1)
    for source in ("load_cells", "sizes", "lever_arms", "neutral_face", "drift", "creep"):
        variance += (budget.get(source, {}).get("peak_mpa", 0.0) / peak_mpa * stress) ** 2
    variance += (
        budget.get("gauges", {}).get("eps_u", 0.0) / eps_last * u * np.gradient(stress, u)
    ) ** 2
    return u * eps_last, stress, np.sqrt(np.maximum(variance, 0))
