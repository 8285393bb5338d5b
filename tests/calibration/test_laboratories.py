import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import t as student
from statsmodels.regression.mixed_linear_model import MixedLM

from benchmarks.laboratories import Cell, simulate, simulated_study
from stressblock.calibration.polynomial import fit_polynomial
from stressblock.calibration.proposal import bootstrap_bounds

AT_MPA = np.array([30.0, 70.0, 110.0])


def study(count, ratio, balanced=True, overlapping=True, seed=0):
    return simulated_study(Cell(count, ratio, balanced, overlapping), np.random.default_rng(seed))


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize(("balanced", "overlapping"), [(True, True), (False, False)])
def test_the_mixed_model_agrees_with_statsmodels(degree, balanced, overlapping):
    fc, values, laboratory = study(7, 1.5, balanced, overlapping)
    ours = fit_polynomial(fc, values, degree, laboratory)
    powers = np.arange(degree + 1)
    # In hundredths, so that its optimiser and its test for a boundary work at their own scale.
    model = MixedLM(100 * values, (fc[:, None] / 100) ** powers, laboratory)
    theirs = model.fit(reml=True, method="bfgs", gtol=1e-8)
    coefficients, errors = (100.0 ** (powers + 1) * part for part in ours.coefficients())
    assert coefficients == approx(theirs.fe_params, rel=1e-5)
    assert (100 * ours.residual_sd) ** 2 == approx(theirs.scale, rel=1e-5)
    assert (100 * ours.between_sd) ** 2 == approx(theirs.cov_re[0, 0], rel=1e-5)
    # Its errors also allow for the coefficients' slight correlation with the variances.
    assert errors == approx(theirs.bse_fe, rel=0.05)


def test_a_balanced_study_meets_the_analysis_of_variance():
    count, size = 5, 4
    rng = np.random.default_rng(1)
    table = rng.normal(0.7, 0.05, (count, 1)) + rng.normal(0, 0.02, (count, size))
    between, within = size * table.mean(axis=1).var(ddof=1), table.var(axis=1, ddof=1).mean()
    parts = np.array([between * (1 + 1 / count) / size, within * (1 - 1 / size)])
    freedom = parts.sum() ** 2 / (parts**2 / [count - 1, count * (size - 1)]).sum()
    fit = fit_polynomial(np.full(20, 40.0), table.ravel(), None, np.repeat(list("abcde"), size))
    assert (fit.laboratories, fit.between_sd**2) == approx((count, (between - within) / size))
    expected = table.mean() - student.ppf(0.95, freedom) * parts.sum() ** 0.5
    assert fit.lower_bound(40, 0.05) == approx(expected)


@pytest.mark.parametrize(
    "cell",
    [
        Cell(3, 0, True, True),
        Cell(3, 2, False, True),
        Cell(4, 1, False, False),
        Cell(10, 2, True, False),
    ],
)
def test_five_percent_of_a_new_laboratorys_tests_fall_below_the_bound(cell):
    outcome = simulate(cell, 250)
    assert 0.03 <= outcome.below <= 0.07
    assert outcome.degree_too_high < 0.05


@pytest.mark.parametrize("degree", [None, 2])
def test_one_laboratory_or_one_test_in_each_is_plain_least_squares(degree):
    fc, values, _ = study(3, 1)
    plain = fit_polynomial(fc, values, degree)
    one = fit_polynomial(fc, values, degree, ["a"] * fc.size)
    lone = fit_polynomial(fc, values, degree, np.arange(fc.size), assumed_between_sd=0.1)
    assert [(fit.laboratories, fit.between_sd) for fit in (one, lone)] == [(1, None), (24, None)]
    for fit in (one, lone):
        assert (fit.lower_bound(AT_MPA, 0.05) == plain.lower_bound(AT_MPA, 0.05)).all()


def test_an_assumed_scatter_adds_to_the_new_test_and_to_the_mean():
    values = np.random.default_rng(0).normal(0.7, 0.03, 10)
    fit = fit_polynomial(np.full(10, 40.0), values, assumed_between_sd=0.02)
    within, t = values.var(ddof=1), student.ppf(0.95, 9)
    assert fit.between_assumed and fit.between_sd == 0.02
    assert fit.margin(40, 0.95, True) == approx(t * (1.1 * within + 2 * 0.02**2) ** 0.5)
    assert fit.margin(40, 0.95, False) == approx(t * (0.1 * within + 0.02**2) ** 0.5)


def test_two_laboratories_keep_two_degrees_of_freedom():
    values = np.repeat([0.6, 0.7], 4) + np.tile([-1e-4, 1e-4], 4)
    fit = fit_polynomial(np.full(8, 40.0), values, None, list("aaaabbbb"), assumed_between_sd=1)
    assert not fit.between_assumed
    assert fit.margin(40, 0.95, True) == approx(2.920 * (1.5 * 0.005) ** 0.5, rel=1e-3)


def test_laboratories_that_agree_have_no_scatter_between_them():
    fc, values = np.full(9, 40.0), np.tile([0.68, 0.7, 0.72], 3)
    fit = fit_polynomial(fc, values, None, list("aaabbbccc"))
    assert (fit.between_sd, fit.residual_sd) == approx((0, values.std(ddof=1)))
    assert 0.6 < fit.lower_bound(40, 0.05) <= fit_polynomial(fc, values).lower_bound(40, 0.05)


def test_offsets_at_separate_strengths_are_not_taken_for_a_curve():
    fc, laboratory = np.repeat([30.0, 60, 90], 8), np.repeat([0, 1, 2], 8)
    values = np.repeat([0.7, 0.76, 0.69], 8) + np.random.default_rng(0).normal(0, 0.005, 24)
    assert fit_polynomial(fc, values).degree == 2
    fit = fit_polynomial(fc, values, None, laboratory)
    assert fit.degree == 0 and fit.between_sd == approx(0.038, abs=0.004)
    assert fit_polynomial(fc, values, 2, laboratory).between_sd is None
    assert fit_polynomial(fc, values, 2, laboratory, 0.02).between_assumed


def test_a_real_bend_is_found_through_the_offsets():
    fc, values, laboratory = study(5, 2)
    assert fit_polynomial(fc, values + 6e-5 * (fc - 70) ** 2, None, laboratory).degree == 2


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([30.0, 30.5, 45, 60, 90]),
            st.sampled_from([0.5, 0.6, 0.71]),
            st.sampled_from("abcd"),
        ),
        min_size=2,
        max_size=12,
    ),
    st.sampled_from([None, 0, 1, 4]),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_small_study_has_a_finite_bound(tests, degree):
    fc, values, laboratory = map(np.array, zip(*tests, strict=True))
    fit = fit_polynomial(fc, values, degree, laboratory)
    assert np.isfinite(fit.lower_bound(fc, 0.05)).all() and np.isfinite(fit.coefficients()).all()
    assert (fit.lower_bound(fc, 0.05) <= fit(fc)).all()


@pytest.mark.parametrize("assumed", [False, True])
def test_the_bootstrap_respects_the_laboratories(assumed):
    fc, values, laboratory = study(6, 2)
    fit = fit_polynomial(fc, values, 1, None if assumed else laboratory, assumed_between_sd=0.06)
    means = bootstrap_bounds(fc, values, fit, AT_MPA, 0.5)
    assert means.std(axis=0) == approx(fit.error(fit.basis(AT_MPA))[0], rel=0.1)
    bounds = bootstrap_bounds(fc, values, fit, AT_MPA, 0.05)
    assert np.median(bounds, axis=0) == approx(fit.lower_bound(AT_MPA, 0.05), abs=0.015)


def test_wrong_arguments_are_refused():
    fc, values, laboratory = study(3, 1)
    with pytest.raises(ValueError, match="one for each test"):
        fit_polynomial(fc, values, None, laboratory[1:])
    with pytest.raises(ValueError, match="negative"):
        fit_polynomial(fc, values, assumed_between_sd=-0.01)
