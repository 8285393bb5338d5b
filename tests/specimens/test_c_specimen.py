import numpy as np
import pytest
from pytest import approx
from support import codes, record_of

from stressblock import InputError, reduce_c_specimen
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.logger import C_SPECIMEN_MM, c_specimen_columns

CONCRETE = typical_concrete(60)
PAPER = {"method": "finite_difference"}


def reduce(columns, fc_mpa=60, settings=None, **sizes):
    return reduce_c_specimen(
        record_of(columns), **C_SPECIMEN_MM | sizes, fc_mpa=fc_mpa, settings=settings
    )


def without(columns, word):
    return {name: values for name, values in columns.items() if word not in name}


def curve_error(result, concrete):
    curve = result.curves[result.method]
    return (
        np.sqrt(np.mean((curve.stress_mpa - concrete.stress_mpa(curve.strain)) ** 2))
        / concrete.peak_mpa
    )


def exact(shape, **more):
    return c_specimen_columns(
        TrueConcrete(40, 0.002, shape), 0, load_noise=0, gauge_noise=0, **more
    )


@pytest.mark.parametrize("method", ["inversion", "finite_difference"])
@pytest.mark.parametrize(
    "more", [{"readings": 40}, {"readings": 3000}, {"readings": 50, "idle": 0, "wreckage": 0}]
)
@pytest.mark.parametrize(
    ("shape", "k1", "k2"), [("parabola", 3 / 4, 5 / 12), ("straight", 1 / 2, 1 / 3)]
)
def test_closed_forms(shape, k1, k2, more, method):
    result = reduce(exact(shape, **more), 40, {"method": method})
    assert (result.k1k3, result.k2, result.k3) == approx((k1, k2, 1), abs=0.002)


@pytest.mark.parametrize("readings", [40, 3000])
@pytest.mark.parametrize("shape", ["rounded", "bell", "steep", "brittle"])
@pytest.mark.parametrize("seed", range(4))
def test_finite_differences_with_a_steady_neutral_face(seed, shape, readings):
    concrete = typical_concrete(30 + 25 * seed, shape)
    truth = concrete.constants(concrete.peak_mpa)
    result = reduce(c_specimen_columns(concrete, seed, readings=readings), concrete.peak_mpa, PAPER)
    assert (result.k1k3, result.k2) == approx((truth["k1k3"], truth["k2"]), abs=0.008)
    assert result.k3 == approx(1, abs=0.04)
    assert result.eps_u == approx(concrete.eps_u, rel=0.01)
    assert curve_error(result, concrete) < 0.015


def test_a_sparse_record_gets_exactly_the_papers_equations():
    columns = exact("bell", readings=30, idle=1, wreckage=0)
    e, sag = (
        columns[name] - columns[name][0]
        for name in ("Compression A (microstrain)", "Deflection (mm)")
    )
    p1, p2 = columns["P1 (kN)"] * 1e3, columns["P2 (kN)"] * 1e3
    f0, m0 = (p1 + p2) / (203.2 * 127), (p1 * (63.5 + sag) + p2 * (685.8 + sag)) / (203.2 * 127**2)
    result = reduce(columns, 40, PAPER)
    for method, action, times in (("c1", f0, 1), ("c2", m0, 2)):
        by_hand = e[1:-1] * (action[2:] - action[:-2]) / (e[2:] - e[:-2]) + times * action[1:-1]
        assert result.curves[method].stress_mpa[1:-1] == approx(by_hand, abs=0.002)
    assert result.k2 == approx(1 - m0[f0.argmax()] / f0.max(), abs=1e-5)


@pytest.mark.parametrize("shape", ["rounded", "bell", "steep", "brittle"])
@pytest.mark.parametrize("seed", range(3))
def test_the_inversion_is_not_misled_by_wander(seed, shape):
    concrete = typical_concrete(25 + 45 * seed, shape)
    truth = concrete.constants(concrete.peak_mpa)
    result = reduce(c_specimen_columns(concrete, seed, wander=40e-6), concrete.peak_mpa)
    assert result.method == "inversion"
    assert (result.k1k3, result.k2) == approx((truth["k1k3"], truth["k2"]), abs=0.004)
    assert result.k3 == approx(1, abs=0.01)
    assert curve_error(result, concrete) < 0.004
    assert not codes(result, "warning")


@pytest.mark.parametrize("method", ["inversion", "finite_difference"])
def test_the_reading_that_counts_as_ultimate(method):
    concrete = TrueConcrete(40, 0.002, "kink")
    strain = np.linspace(0.5, 1, 999) * concrete.eps_u
    f0, m0 = concrete.section_stresses(strain, 0 * strain)
    at = m0.argmax()
    expected = {
        "greatest_moment": 1 - m0[at] / f0[at],
        "crushing": 1 - m0[-1] / f0[-1],
        "paper": 1 - m0.max() / f0.max(),
    }
    for ultimate, k2 in expected.items():
        assert reduce(exact("kink"), 40, {"method": method, "ultimate": ultimate}).k2 == approx(
            k2, abs=0.001
        )


@pytest.mark.parametrize("readings", [40, 3000])
@pytest.mark.parametrize("error_mm", [-2, 2])
def test_a_wrong_lever_arm_is_noticed_and_estimated(error_mm, readings):
    result = reduce(
        c_specimen_columns(CONCRETE, 3, readings=readings, wander=15e-6), a1_mm=63.5 + error_mm
    )
    (note,) = [note for note in result.findings if note.code == "lever_arm"]
    assert "a1 is 63.5 mm" in note.message
    assert result.k2 == approx(CONCRETE.constants(60)["k2"], abs=0.002)


def test_swapped_loads():
    columns = c_specimen_columns(CONCRETE, 0)
    result = reduce(columns | {"P1 (kN)": columns["P2 (kN)"], "P2 (kN)": columns["P1 (kN)"]})
    assert "loads_swapped" in codes(result, "warning")
    assert result.k2 == approx(reduce(columns).k2, abs=1e-4)


@pytest.mark.parametrize("a1_mm", [76, 80, 85, 100])
def test_a_minor_load_that_pulls(a1_mm):
    columns = c_specimen_columns(CONCRETE, 0, wander=15e-6)
    moved = (columns["P1 (kN)"] * (a1_mm - 63.5)) / (685.8 - a1_mm)
    columns |= {"P1 (kN)": columns["P1 (kN)"] + moved, "P2 (kN)": columns["P2 (kN)"] - moved}
    result = reduce(columns, a1_mm=a1_mm)
    assert result.k2 == approx(CONCRETE.constants(60)["k2"], abs=0.002)
    assert not codes(result, "warning")


def test_compression_negative_gives_the_same():
    columns = c_specimen_columns(CONCRETE, 0, wander=40e-6)
    flipped = reduce(
        {name: values if "Time" in name else -values for name, values in columns.items()}
    )
    assert (flipped.k1k3, flipped.k2, flipped.k3) == approx(
        [getattr(reduce(columns), k) for k in ("k1k3", "k2", "k3")], abs=1e-6
    )


@pytest.mark.parametrize(
    ("factors", "code"),
    [
        ({"Mid A": 1.15, "Mid B": 1.15}, "plane_sections"),
        ({"Compression A": 1.12, "Compression B": 0.88}, "twist"),
    ],
)
def test_diagnostics(factors, code):
    columns = c_specimen_columns(CONCRETE, 0)
    for name, factor in factors.items():
        columns[f"{name} (microstrain)"] *= factor
    assert codes(reduce(columns), "warning") == {code}


def test_a_load_cell_that_is_not_linear_is_noticed():
    columns = c_specimen_columns(CONCRETE, 0)
    columns["P2 (kN)"] *= 1 + 0.3 * np.sin(np.arange(columns["P2 (kN)"].size) / 150)
    assert "curves_disagree" in codes(reduce(columns), "warning")


def test_missing_channels():
    columns = c_specimen_columns(CONCRETE, 0)
    no_sag, no_neutral = reduce(without(columns, "Deflection")), reduce(without(columns, "Neutral"))
    assert codes(no_sag, "warning") == {"deflection_missing"}
    assert no_sag.k2 == approx(CONCRETE.constants(60)["k2"], abs=0.002)
    assert (no_neutral.method, codes(no_neutral, "warning")) == (
        "finite_difference",
        {"neutral_not_gauged"},
    )
    with pytest.raises(InputError, match="`p2`"):
        reduce(without(columns, "P2"))


def test_stated_tolerances_enter_the_errors():
    columns = c_specimen_columns(CONCRETE, 0)
    plain = reduce(columns)
    stated = reduce(
        columns, settings={"tolerances": {"load_percent": 1, "gauge_percent": 2, "lever_arm_mm": 1}}
    )
    assert stated.k1k3 == plain.k1k3
    added = {name: (se**2 - plain.stderr[name] ** 2) ** 0.5 for name, se in stated.stderr.items()}
    assert added["k1k3"] == approx(0.01 / 3**0.5 * plain.k1k3, rel=0.05)
    assert added["eps_u"] == approx(0.02 / 3**0.5 * plain.eps_u, rel=0.01)
    assert added["k2"] == approx(1 / 3**0.5 / 127, rel=0.05)


def test_a_stopped_test_and_a_missing_strength_give_nulls():
    columns = c_specimen_columns(CONCRETE, 0)
    stopped, unknown = (
        reduce({name: values[:1200] for name, values in columns.items()}),
        reduce(columns, None),
    )
    assert (stopped.k1k3, stopped.k2, stopped.eps_u) == (None, None, None)
    assert "no_failure" in codes(stopped)
    assert (unknown.k1k3, unknown.k3, unknown.k1) == (
        None,
        None,
        approx(CONCRETE.constants(60)["k1"], abs=0.004),
    )
