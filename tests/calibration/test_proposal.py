import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stressblock.calibration.lines import Line, falling_line
from stressblock.calibration.polynomial import fit_polynomial
from stressblock.calibration.proposal import propose
from stressblock.core.units import PSI_MPA


def fits(seed, degree=1, laboratories=1):
    """k1k3, k2 and the ultimate strain, each rising, falling or bent at random."""
    rng = np.random.default_rng(seed)
    fc, laboratory = rng.uniform(22, 125, 30), np.arange(30) % laboratories
    return [
        fit_polynomial(
            fc,
            mean
            * (
                1
                + np.polyval([*rng.normal(0, 0.06, 3), 0], (fc - 75) / 50)
                + rng.normal(0, 0.03, 30)
                + rng.normal(0, 0.03, laboratories)[laboratory]
            ),
            degree,
            laboratory,
        )
        for mean in (0.68, 0.4, 0.0034)
    ]


@settings(max_examples=100)
@given(st.integers(0, 9999), st.sampled_from([None, 0, 1, 2, 3, 4]), st.integers(1, 5))
def test_the_rule_never_rises_and_stays_below_the_bounds(seed, degree, laboratories):
    k1k3, k2, eps_u = fits(seed, degree, laboratories)
    rule = propose(k1k3, k2, eps_u, 0.05)
    at = np.linspace(*rule.fc_range_mpa, 4999)
    for line in (rule.alpha, rule.beta, rule.eps_u):
        assert line.limit > 0 and (np.diff(line(np.arange(200))) <= 0).all()
    assert (rule.alpha(at) * rule.beta(at) <= k1k3.lower_bound(at, 0.05)).all()
    assert (rule.eps_u(at) <= eps_u.lower_bound(at, 0.05)).all()


@pytest.mark.parametrize("below", [True, False])
def test_a_codes_own_line_is_recovered(below):
    fc, new_zealand = np.arange(20.0, 101), Line(0.85, 30, -0.008, 0.65)
    assert falling_line(fc, new_zealand(fc), 0.01, below) == new_zealand


def test_a_held_strain_keeps_the_tests_own_bound_beside_it():
    k1k3, k2, eps_u = fits(0)
    free, held = propose(k1k3, k2, eps_u, 0.05), propose(k1k3, k2, eps_u, 0.05, eps_u_held=0.003)
    assert held.eps_u_held and not free.eps_u_held
    assert held.eps_u_bound == free.eps_u_bound == free.eps_u
    assert held.as_code("proposal").block(60).eps_u == 0.003
    assert propose(k1k3, k2, None, 0.05, 0.003).eps_u == held.eps_u
    with pytest.raises(ValueError, match="positive"):
        propose(k1k3, k2, eps_u, 0.05, 0)


def test_a_proposal_covers_the_class_it_was_drawn_for():
    code = propose(*fits(0), 0.05).as_code("proposal", "Geopolymer")
    assert code.title == "Proposal"
    assert [code.block(60, name).in_range for name in ("geopolymer", "normal")] == [True, False]


def test_a_line_in_words():
    line = Line(0.85, 30, -0.008, 0.65)
    assert line.wording() == (
        "0.85 for fc up to 30 MPa; above that, 0.85 − 0.008·(fc − 30), but not less than 0.65"
    )
    assert line.wording("psi", "f′c") == (
        "0.85 for f′c up to 4,300 psi; above that, 0.85 − 0.0552·(f′c − 4,300)/1,000, "
        "but not less than 0.65"
    )
    assert Line.constant(0.003).wording("psi") == "0.003"


@given(st.integers(0, 25), st.integers(1, 100), st.integers(2, 30), st.sampled_from([0.01, 1e-4]))
def test_the_wording_in_psi_is_close_and_never_above(start, slope, fall, unit):
    line = Line(85 * unit, 5.0 * start, -slope * unit / 100, (85 - fall) * unit)
    numbers = re.findall(r"[\d.]+", line.wording("psi").replace(",", ""))
    value, from_psi, _, per_ksi, _, _, floor = map(float, numbers)
    fc = np.arange(1.0, 200)
    worded = np.clip(value - per_ksi * (fc / PSI_MPA - from_psi) / 1000, floor, value)
    shortfall = (line(fc) - worded) / unit
    assert shortfall.min() > -1e-6 and shortfall.max() < 1.2
