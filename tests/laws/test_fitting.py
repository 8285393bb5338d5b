from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import record_of

import stressblock
from stressblock import LAWS, Curve, fit_law
from stressblock.laws.fitting import fit
from stressblock.laws.law import Concrete
from stressblock.laws.points import even_points
from stressblock.simulation.concrete import SHAPES, typical_concrete
from stressblock.simulation.logger import cylinder_columns

STRAIN = np.linspace(0, 0.007, 3000)


def noisy(law, strain=STRAIN, seed=0, **parameters):
    return LAWS[law].stress(strain, 50, 0.0022, **parameters) + np.random.default_rng(seed).normal(
        0, 0.1, strain.size
    )


@pytest.mark.parametrize("name", LAWS)
def test_each_law_recovers_its_own_parameters(name):
    truth = {p.name: 1.15 * p.typical for p in LAWS[name].parameters}
    result = fit_law(name, STRAIN, noisy(name, **truth))
    assert result.parameters == approx(truth | {"fc_mpa": 50, "eps_peak": 0.0022}, rel=0.03)


@settings(max_examples=12)
@given(st.floats(20, 160), st.sampled_from(list(SHAPES)))
def test_fitted_is_never_worse_than_predicted(fc, shape):
    concrete = typical_concrete(fc, shape)
    strain = np.linspace(0, concrete.eps_u, 150)
    for name in LAWS.keys() - {"ayub"}:
        fitted, predicted = (
            fit_law(name, strain, concrete.stress_mpa(strain), mode=mode)
            for mode in ("fitted", "predicted")
        )
        assert "failed" not in fitted.flags
        if predicted.whole:
            assert fitted.whole.rms_mpa <= predicted.whole.rms_mpa + 1e-12
            assert fitted.whole.points == predicted.whole.points


def test_scores_by_hand():
    strain = np.linspace(0, 0.004, 21)
    stress = 40 * np.sin(strain / 0.002 * np.pi / 2.0) ** 0.9
    result = fit_law("desayi_krishnan", strain, stress, mode="predicted")
    x = strain[1:] / 0.002
    law = 40 * 2 * x / (1 + x * x)
    squares = ((stress[1:] - law) ** 2).sum()
    assert (result.whole.rms_mpa, result.whole.v) == approx(
        ((squares / 20) ** 0.5, 1 - squares / (law**2).sum())
    )
    assert result.whole.aicc == approx(20 * np.log(squares / 20) + 2 + 4 / 18)
    assert (result.rising.points, result.falling.points) == (10, 10)


@pytest.mark.parametrize(
    "name", [name for name, law in LAWS.items() if any(p.falling for p in law.parameters)]
)
def test_a_branch_that_was_not_measured_is_not_identified(name):
    strain = np.linspace(0, 0.0022, 200)
    result = fit_law(name, strain, noisy("popovics", strain, n=3))
    assert [result.parameters[p.name] for p in LAWS[name].parameters if p.falling] == [None] * sum(
        p.falling for p in LAWS[name].parameters
    )
    assert "not_identified" in result.status and result.falling is None
    assert stressblock.law_table(result)[0].max() <= 0.0022


def test_a_fast_logger_does_not_shrink_the_errors():
    def stderr(readings):
        curve = stressblock.reduce_cylinder(
            record_of(cylinder_columns(typical_concrete(40, "parabola"), 1, readings=readings)),
            diameter_mm=100,
        ).curve
        return fit(LAWS["sargin"], even_points(curve, Concrete(40, 0.00217))).stderr["k"]

    assert stderr(30000) == approx(stderr(300), rel=0.3)


def test_a_hold_does_not_weight_a_fit():
    concrete = typical_concrete(40)
    steady = np.linspace(0, concrete.eps_u, 1000)
    held = np.sort(np.r_[steady, np.full(5000, 0.0007)])
    a, b = (fit_law("popovics", e, concrete.stress_mpa(e)) for e in (steady, held))
    assert b.parameters == approx(a.parameters, rel=0.005)


def test_statuses():
    straight = np.linspace(0, 0.002, 50)
    assert "out_of_range" in fit_law("popovics", straight, straight * 4e4).flags
    assert "at_bound" in fit_law("desayi_krishnan", straight, straight * 2e4).flags
    broken = replace(LAWS["popovics"], shape=lambda x, n: x * np.nan)
    assert (
        fit(broken, even_points(Curve(straight, straight * 2e4), Concrete(40, 0.002))).status
        == "failed"
    )
