import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import printed

from stressblock.analysis.study.published import kaar_polynomial
from stressblock.calibration.polynomial import differ, fit_polynomial
from stressblock.calibration.power_law import fit_power_law
from stressblock.calibration.proposal import bootstrap_bounds, propose


@pytest.mark.parametrize("row", printed("kaar_table_4"))
def test_kaars_table_3_gives_his_table_4(row):
    for factor in ("k1k3", "k3", "k2_over_k1k3", "eps_u", "k1", "k2"):
        value = kaar_polynomial(row["concrete"], factor, np.array(row["fc_psi"] * 0.006894757))
        misprint = (row["concrete"], row["fc_psi"], factor) == ("normal", 8000, "k1")
        assert value == approx(
            0.676 if misprint else row[factor], abs=1e-4 if factor == "eps_u" else 0.01
        )


@pytest.mark.parametrize("degree", range(5))
def test_coefficients_and_errors_agree_with_numpy(degree):
    rng = np.random.default_rng(degree)
    fc, y = rng.uniform(20, 130, 25), rng.normal(0.7, 0.05, 25)
    theirs, covariance = np.polyfit(fc, y, degree, cov=True)
    values, errors = fit_polynomial(fc, y, degree).coefficients()
    assert values == approx(theirs[::-1], rel=1e-6)
    assert errors == approx(np.sqrt(np.diag(covariance))[::-1], rel=1e-6)


@pytest.mark.parametrize("truth", [[0.7], [-0.002, 0.8], [4e-5, -0.007, 0.9]])
def test_cross_validation_finds_the_degree(truth):
    rng = np.random.default_rng(0)
    samples = [rng.uniform(20, 130, 40) for _ in range(40)]
    degrees = [
        fit_polynomial(fc, np.polyval(truth, fc) + rng.normal(0, 0.01, 40)).degree for fc in samples
    ]
    assert degrees.count(len(truth) - 1) >= 36


def test_too_few_strengths_lower_the_degree():
    assert fit_polynomial(np.array([40, 40.2, 40.4, 80, 80.5, 81.0]), np.arange(6.0), 4).degree == 1
    assert fit_polynomial(np.array([40.0]), np.array([0.7])) is None


@pytest.mark.parametrize(("n", "kn"), [(3, 3.37), (5, 2.33), (10, 1.92), (30, 1.73)])
def test_the_factors_of_en_1990(n, kn):
    values = np.random.default_rng(0).normal(0.7, 0.05, n)
    bound = fit_polynomial(np.full(n, 40.0), values).lower_bound(40, 0.05)
    assert (values.mean() - bound) / values.std(ddof=1) == approx(kn, abs=0.01)


def test_five_percent_of_new_tests_fall_below_the_bound():
    rng, below = np.random.default_rng(0), []
    for _ in range(500):
        fc = rng.uniform(25, 110, 220)
        k1k3 = 0.8 - 0.002 * fc + rng.normal(0, 0.03, fc.size)
        below.append(
            np.mean(k1k3[20:] < fit_polynomial(fc[:20], k1k3[:20]).lower_bound(fc[20:], 0.05))
        )
    assert np.mean(below) == approx(0.05, abs=0.01)


@settings(max_examples=40)
@given(st.integers(0, 9999), st.integers(10, 60), st.floats(0, 2e-5))
def test_the_rounded_rule_stays_just_below_the_bound(seed, n, bend):
    rng = np.random.default_rng(seed)
    fc = rng.uniform(22, 125, n)
    tests = (
        0.85 - 0.003 * fc + bend * fc**2 + rng.normal(0, 0.02, n),
        0.47 - 0.001 * fc + rng.normal(0, 0.008, n),
        0.004 - 8e-6 * fc + rng.normal(0, 2e-4, n),
    )
    k1k3, k2, eps_u = (
        fit_polynomial(fc, values, degree) for values, degree in zip(tests, (2, 1, 1), strict=True)
    )
    rule, at = propose(k1k3, k2, eps_u, 0.05), np.linspace(fc.min(), fc.max(), 997)
    assert (rule.alpha(at) * rule.beta(at) <= k1k3.lower_bound(at, 0.05)).all()
    greatest_that_never_rises = np.minimum.accumulate(k1k3.lower_bound(at, 0.05) / rule.beta(at))
    assert np.mean((greatest_that_never_rises - rule.alpha(at)) * rule.beta(at)) < 0.025
    assert rule.beta(at) == approx(2 * k2(at), abs=0.015)
    assert (rule.eps_u(at) <= eps_u.lower_bound(at, 0.05) + 1e-8).all()
    assert all(
        round(value, 2) == value
        for line in (rule.alpha, rule.beta)
        for value in (line.value, line.limit)
    )


def test_the_bootstrap_agrees_with_the_standard_error_of_a_mean():
    fc, values = np.full(200, 40.0), np.random.default_rng(0).normal(0.4, 0.02, 200)
    drawn = bootstrap_bounds(fc, values, fit_polynomial(fc, values), fc[:1], 0.5)
    assert drawn.std() == approx(values.std(ddof=1) / 200**0.5, rel=0.1)


def test_datasets_differ_only_when_they_do():
    rng = np.random.default_rng(0)
    fc = rng.uniform(30, 100, 40)
    y = 0.8 - 0.002 * fc + rng.normal(0, 0.02, 40)
    assert differ(fc[:20], y[:20], fc[20:], y[20:])[1] > 0.05
    assert differ(fc[:20], y[:20] + 0.05, fc[20:], y[20:])[1] < 0.001


def test_power_law():
    fc = np.array([30.0, 50, 90])
    fit = fit_power_law(fc, 10200 * fc ** (1 / 3))
    assert (fit.a, fit.b) == approx((10200, 1 / 3))
