import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import lmfit
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

from benchmarks import minima
from stressblock import LAWS
from stressblock.laws.fitting import fit, fit_all, fit_each, predict
from stressblock.laws.law import Concrete
from stressblock.laws.points import Points, pooled_points

ALL = list(LAWS.values())


def curve(seed, count=100, last_x=1.8, noise=0.003):
    """A bell that is none of the laws."""
    rng = np.random.default_rng(seed)
    x, m = np.linspace(0, last_x, count + 1)[1:], rng.uniform(2, 5)
    y = x * np.exp((1 - x**m) / m) + rng.normal(0, noise, count)
    return Points(x, y, Concrete(20 * m, 0.0025, 8000 * m * np.exp(1 / m)), noise)


CURVES = [
    curve(0),
    curve(1, count=97),
    curve(2, last_x=1.0),
    curve(3, count=90, last_x=1.02),
    curve(4, count=12),
    curve(5, count=25, noise=0.02),
    pooled_points([curve(6), curve(7), curve(8)]),
]


@pytest.fixture(scope="module")
def together():
    return fit_all(ALL, CURVES)


def test_a_batch_is_each_law_predicted_and_then_fitted_alone(together):
    assert together == [
        [way(law, points) for law in ALL for way in (predict, fit)] for points in CURVES
    ]


def test_no_bit_depends_on_the_order_or_size_of_a_batch(together):
    pairs = [(law, points) for points in CURVES for law in ALL]
    fitted = [one for fits in together for one in fits[1::2]]
    picks = np.random.default_rng(0).integers(len(pairs), size=900)
    assert fit_each([pairs[i] for i in picks]) == [fitted[i] for i in picks]


def test_nothing_to_fit():
    assert (fit_all(ALL, []), fit_all([], CURVES[:1]), fit_each([])) == ([], [[]], [])


@pytest.mark.parametrize(
    "bad",
    [
        replace(CURVES[0], y=CURVES[0].y * np.nan),
        replace(CURVES[0], y=CURVES[0].y * 1e200),
        replace(CURVES[0], x=CURVES[0].x * np.inf, y=CURVES[0].y * np.inf),
        replace(CURVES[0], concrete=Concrete(-40.0, 0.002)),
        replace(CURVES[0], concrete=Concrete(0.0, 0.0)),
        curve(0, count=3),
        curve(0, count=0),
    ],
)
def test_a_bad_curve_fails_alone(together, bad):
    first, failed, last = fit_all(ALL, [CURVES[0], bad, CURVES[1]])
    assert [first, last] == together[:2]
    assert {one.status for one in failed[1::2]} == {"failed"}


def test_a_law_that_raises_fails_alone(together):
    def shape(x, slope):
        raise ZeroDivisionError("no such curve")

    (fits,) = fit_all([*ALL, replace(LAWS["hognestad"], shape=shape)], CURVES[:1])
    assert fits[:-2] == together[0]
    assert [(one.status, one.note) for one in fits[-2:]] == [("failed", "no such curve")] * 2


def test_threads_do_not_disturb_each_other(together):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda points: fit_all(ALL, [points])[0], CURVES)) == together


def test_lmfit_finishes_every_fit_and_the_same_curve_once(monkeypatch):
    results, minimize = [], lmfit.minimize

    def watched(*given, **more):
        result = minimize(*given, **more)
        results.append((result.success, result.chisqr))
        return result

    monkeypatch.setattr(lmfit, "minimize", watched)
    points = CURVES[0]
    fits = {one.law: one for one in fit_each([(law, points) for law in ALL])}
    assert fits.pop("carreira_chu").values == fits["popovics"].values
    shares = [one.whole.rms_mpa / points.concrete.fc_mpa for one in fits.values()]
    squares = [points.x.size * share**2 for share in shares]
    assert results == [(True, approx(value)) for value in squares]


def test_lmfit_is_not_imported_before_a_fit():
    code = "import sys, stressblock.laws.export; sys.exit('lmfit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def by_scipy(law, points, start):
    def residual(values):
        return values[0] * law.shape(points.x / values[1], *values[2:]) - points.y

    low = np.array([0.95, 0.75, *(p.low for p in law.parameters)])
    high = np.array([1.05, 1.25, *(p.high for p in law.parameters)])
    with np.errstate(all="ignore"):
        return least_squares(residual, np.clip(start, low, high), bounds=(low, high))


def best_of_scipy(law, points, starts):
    typical = np.array([1, 1, *(p.typical for p in law.parameters)])
    spread = np.array([0.02, 0.1, *(0.5 for _ in law.parameters)])
    draws = np.random.default_rng(0).normal(size=(starts, typical.size))
    ends = (by_scipy(law, points, start) for start in typical * np.exp(spread * draws))
    return min(ends, key=lambda end: end.cost)


@pytest.mark.parametrize("points", [CURVES[0], CURVES[4]], ids=["dense", "sparse"])
@pytest.mark.parametrize("name", LAWS)
def test_as_good_as_scipy_from_many_starts(name, points):
    best = best_of_scipy(LAWS[name], points, starts=8)
    rms_mpa = points.concrete.fc_mpa * np.sqrt(np.mean(best.fun**2))
    assert fit(LAWS[name], points).whole.rms_mpa <= rms_mpa * (1 + 1e-4)


@pytest.mark.parametrize(
    ("name", "seed", "near"),
    [
        pytest.param("sargin", 107, [1.007, 1.013, 1.001, 0.012], id="above a floor"),
        pytest.param("wee", 1451, [1.0, 1.01, 7.0, 1.4, 1.1], id="below a floor"),
        pytest.param("sargin", 621, [1.007, 1.02, 1.093, -0.092], id="peak on the curve"),
        pytest.param("eurocode2", 1290, [0.951, 1.046, 1.44], id="zero stress, few points"),
        pytest.param("wang", 936, [0.987, 0.997, 1.39, 0.58, 0.69, 0.7], id="zero stress"),
    ],
)
def test_a_minimum_that_no_slope_leads_to_is_found(name, seed, near):
    """scipy is started beside it."""
    points = minima.curve(seed)
    rms_mpa = points.concrete.fc_mpa * np.sqrt(np.mean(by_scipy(LAWS[name], points, near).fun ** 2))
    assert fit(LAWS[name], points).whole.rms_mpa <= rms_mpa * (1 + 1e-4)


def test_standard_errors_are_those_of_scipys_jacobian():
    x, noise = np.linspace(0.02, 2, 100), 0.01
    # The scatter is far below one reading's noise, which therefore sets the variance.
    y = 3 * x / (2 + x**3) + np.random.default_rng(0).normal(0, noise / 10, x.size)
    points = Points(x, y, Concrete(40, 0.002), noise)
    slopes = best_of_scipy(LAWS["popovics"], points, starts=1).jac
    errors = noise * np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes))) * [40, 0.002, 1]
    assert list(fit(LAWS["popovics"], points).stderr.values()) == approx(errors, rel=1e-3)


def test_authors_constants_out_of_bounds_are_not_lost():
    slope = 0.15 / (0.0038 / 0.00379 - 1)
    x = np.r_[np.linspace(0.01, 1, 100), 1.003, 1.006, 1.009, 1.012]
    y = np.where(x <= 1, x * (2 - x), 1 - slope * (x - 1))
    result = fit(LAWS["hognestad"], Points(x, y, Concrete(30, 0.00379), 0.0))
    assert result.values["slope"] == approx(slope)
