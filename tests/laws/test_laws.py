import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq
from structuralcodes.codes import ec2_2004
from structuralcodes.materials import constitutive_laws as reference

from stressblock import LAWS, NoPrediction, get_law
from stressblock.laws.law import Concrete
from stressblock.laws.power import kumar_exponent

NAMES = (
    "hognestad smith_young desayi_krishnan sargin popovics wang carreira_chu thorenfeldt mc90 "
    "hsu_hsu van_gysel_taerwe wee attard_setunge lu_zhao kumar ayub eurocode2 parabola_rectangle"
)
KINKED = {"hognestad", "thorenfeldt", "hsu_hsu", "wee", "lu_zhao", "ayub", "parabola_rectangle"}


def initial_slope(name, fc, eps_peak, modulus):
    """In units of the secant, as methods and papers state it."""
    n = {
        "popovics": 0.058 * fc + 1,
        "thorenfeldt": 0.8 + fc / 17,
        "hsu_hsu": (fc / 65.23) ** 3 + 2.59,
        "ayub": 3 * ((fc / 65.23) ** 3 + 2.59),
    }
    fixed = {
        "hognestad": 2,
        "smith_young": np.e,
        "desayi_krishnan": 2,
        "carreira_chu": 24.82 / fc + 0.92,
        "parabola_rectangle": ec2_2004.n_parabolic_rectangular(min(fc, 90)),
    }
    moduli = dict.fromkeys(("mc90", "van_gysel_taerwe", "lu_zhao"), 21500 * (fc / 10) ** (1 / 3))
    moduli |= {
        "sargin": 5979 * fc**0.5,
        "wee": 10200 * fc ** (1 / 3),
        "eurocode2": 1.05 * ec2_2004.Ecm(fc),
    }
    return (
        n[name] / (n[name] - 1)
        if name in n
        else fixed.get(name, moduli.get(name, modulus) * eps_peak / fc)
    )


def test_the_names():
    assert set(LAWS) == set(NAMES.split())


@pytest.mark.parametrize("name", LAWS)
@given(share=st.floats(0, 1), k=st.floats(1.1, 2.5), eps_peak=st.floats(0.0018, 0.0035))
def test_properties_over_the_range(name, share, k, eps_peak):
    law = LAWS[name]
    low, high = np.clip(law.fc_range_mpa or (0, 140), 15, 140)
    fc = float(low + share * (high - low))
    try:
        constants = law.constants(Concrete(fc, eps_peak, k * fc / eps_peak))
    except NoPrediction:
        assume(False)

    def y(x):
        return law.stress(x * eps_peak, fc, eps_peak, **constants) / fc

    x = np.linspace(0, 10, 4001)
    values = y(x)
    assert np.isfinite(values).all() and values.min() >= 0
    assert (y(0.0), y(1.0), values.max()) == approx((0, 1, 1), abs=1e-9)
    assert y(1e-12) / 1e-12 == approx(
        initial_slope(name, fc, eps_peak, k * fc / eps_peak), rel=1e-3
    )
    assert [y(float(one)) for one in x[::397]] == approx(values[::397], rel=1e-12)
    assert np.ndim(y(0.5)) == 0

    # A jump, unlike a steep stretch, stays as large however closely it is bracketed.
    a = x[np.argmax(np.abs(np.diff(values)))]
    for width in (2.5e-3, 2.5e-5, 2.5e-7, 2.5e-9):
        near = np.linspace(a, a + width, 101)
        a = near[np.argmax(np.abs(np.diff(y(near))))]
    assert np.abs(np.diff(y(near))).max() < 1e-4
    if name not in KINKED:
        assert (y(1 + 1e-9) - y(1 - 1e-9)) / 2e-9 == approx(0, abs=1e-3)


@given(st.floats(1.05, 4))
def test_mc90_is_smooth_where_its_tail_begins(k):
    limit = 0.5 * (k / 2 + 1 + ((k / 2 + 1) ** 2 - 2) ** 0.5)
    before, at, after = LAWS["mc90"].stress(
        0.002 * (limit + np.array([-1e-7, 0, 1e-7])), 1, 0.002, k=k
    )
    assert at == approx(0.5)
    assert after - at == approx(at - before, rel=1e-3)


def test_printed_values():
    def y(name, x, fc=80, **given):
        return LAWS[name].stress(x * 0.002, fc, 0.002, 50000, **given) / fc

    assert y("mc90", 2, k=1.5) == approx(
        1 / ((13.527 / 1.3904 - 2 / 1.3904**2) * 4 + (4 / 1.3904 - 13.527) * 2), rel=1e-3
    )
    assert y("hognestad", 1.9) == approx(0.85)
    assert y("attard_setunge", 2.5 - 0.3 * np.log(80)) == approx(1.41 - 0.17 * np.log(80))
    assert y("wang", 0.45 / 1.25) == approx(0.45)
    assert y("lu_zhao", 0.95 + (0.95**2 - 0.8) ** 0.5, k=1.5) == approx(0.8)
    assert [kumar_exponent(fc) for fc in (20, 60, 100, 140)] == approx(
        [2.88, 9.96, 30.94, 335.2], rel=2e-3
    )
    falling = y("ayub", np.linspace(1, 1.3, 30001))
    jump = np.argmin(np.diff(falling))
    assert falling[[jump, jump + 1]] == approx([0.96, 0.8], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "fc", "eps_peak"),
    [("kumar", 150, 0.003), ("hognestad", 40, 0.004), ("mc90", 130, 0.002), ("wang", 40, 0.002)],
)
def test_no_prediction_where_a_law_has_no_meaning(name, fc, eps_peak):
    with pytest.raises(NoPrediction):
        get_law(name).stress(0.001, fc, eps_peak)


@pytest.mark.parametrize("fc", [25, 50, 70, 90])
def test_agreement_with_structuralcodes(fc):
    peak, n = ec2_2004.eps_c1(fc), 0.058 * fc + 1
    strain = np.linspace(0, 1.1 * peak, 50)
    others = {
        "eurocode2": reference.Sargin(
            fc, -peak, -1.2 * peak, ec2_2004.k_sargin(ec2_2004.Ecm(fc), fc, peak)
        ),
        "parabola_rectangle": reference.ParabolaRectangle(
            fc, -peak, -1.2 * peak, ec2_2004.n_parabolic_rectangular(fc)
        ),
        "popovics": reference.Popovics(fc, -peak, -1.2 * peak, Ec=fc / peak * n / (n - 1)),
    }
    for name, other in others.items():
        assert LAWS[name].stress(strain, fc, peak) == approx(-other.get_stress(-strain), abs=1e-6)


@pytest.mark.parametrize("name", LAWS)
def test_a_shape_takes_arrays_of_parameters(name):
    law, x, factors = LAWS[name], np.linspace(0, 3, 31), np.array([0.9, 1.0, 1.3])
    with np.errstate(all="ignore"):
        each = [law.shape(x, **{p.name: f * p.typical for p in law.parameters}) for f in factors]
        at_once = law.shape(
            np.tile(x, (3, 1)), **{p.name: factors[:, None] * p.typical for p in law.parameters}
        )
    assert at_once == approx(np.array(each), rel=1e-12)
    assert not at_once[:, 0].any()


@pytest.mark.parametrize("n", [1.05, 1.5, 3, 30, 400])
def test_ayubs_tail_begins_where_popovics_falls_to_096(n):
    end = brentq(lambda x: n * x / (n - 1 + x**n) - 0.96, 1, 1 + 10 / n, xtol=1e-14)
    twice_as_far = 1 + 2 * (end - 1)
    assert LAWS["ayub"].shape(np.array(twice_as_far), n, 1.0) == approx(12 / 13, rel=1e-10)


def test_every_law_has_its_words():
    assert len({law.title for law in LAWS.values()} - {""}) == len(LAWS)
    for law in LAWS.values():
        assert all(p.name in law.shape.__doc__ for p in law.parameters)
        assert "References" in law.shape.__doc__
        assert all(bool(p.symbol) == (len(p.name) > 1) for p in law.parameters)
