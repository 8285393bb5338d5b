"""C-specimens as they are really tested."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from support import about, codes, record_of, tables_of

from benchmarks.c_specimens import FACTORS, coverage, trial
from stressblock import InputError, reduce_c_specimen
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.eccentric_bench import FACE, NEUTRAL, P1, P2, SAG, eccentric_test
from stressblock.simulation.fibres import Creep, Sections
from stressblock.simulation.logger import C_SPECIMEN_MM, as_csv, c_specimen_columns
from stressblock.specimens import c_specimen
from stressblock.specimens.factors import combined_errors

CONCRETE = TrueConcrete(60, 0.0026, "steep")
TRUTH = CONCRETE.constants(60)
IDLE, WRECK = 10, 5
simulated = pytest.mark.xdist_group("c-specimens")


def tidy(readings=1000, **more):
    return c_specimen_columns(CONCRETE, 1, readings=readings, **more)


def reduce(columns, **more):
    return reduce_c_specimen(record_of(columns), **C_SPECIMEN_MM, fc_mpa=60, **more)


def assert_right(result, names=("k1k3", "k2", "k3", "eps_u")):
    tolerances = {"k1k3": 0.003, "k2": 0.001, "k3": 0.006, "eps_u": 0.007 * CONCRETE.eps_u}
    for name in names:
        assert getattr(result, name) == approx(TRUTH[name], abs=tolerances[name]), name


def warning(result):
    (note,) = [note for note in result.findings if note.severity == "warning"]
    return note


def failing(columns, names, share, pace):
    """From that share of the loading, the channels keep only `pace` of their rise."""
    first = IDLE + int(share * (columns[P1].size - IDLE - WRECK))
    for name in names:
        late = columns[name][first:-WRECK]
        noise = np.random.default_rng(0).normal(0, 1e-3 if name == SAG else 1, late.size)
        late[:] = late[:5].mean() + pace * (late - late[:5].mean()) + noise
    return columns


@cache
def trials():
    return [trial(seed) for seed in range(5000, 5300)]


@simulated
@pytest.mark.parametrize("name", FACTORS)
def test_the_intervals_hold(name):
    assert 0.9 <= coverage(trials(), name) <= 0.99
    assert coverage([one for one in trials() if "hand-logged" in one.test.acts], name) >= 0.85


@simulated
def test_a_well_run_test_is_accurate_and_says_so():
    logged = [one for one in trials() if one.test.ordinary and "logged" in one.test.acts]
    assert np.quantile([one.widths["k1k3"] for one in logged], 0.95) < 0.01
    assert sum(bool(one.silently_wrong) for one in logged) <= 0.02 * len(logged)
    assert sum(bool(one.warnings - {"unlogged_step"}) for one in logged) <= 0.03 * len(logged)


@simulated
@pytest.mark.parametrize("act", ["preload", "stages", "arm's weight", "skew"])
def test_practice_leaves_no_bias(act):
    own = [t for t in trials() if {act, "logged"} <= t.test.acts and t.test.ordinary]
    assert len(own) > 20
    assert np.mean([one.errors["k1k3"] for one in own]) == approx(0, abs=0.001)
    assert np.mean([one.errors["k2"] for one in own]) == approx(0, abs=0.0005)


def test_the_simulated_fibres_unload_elastically_and_creep():
    sections = Sections(TrueConcrete(40, 0.002, "parabola"), Creep(), 1)
    zero = np.zeros(1)
    assert sections.advance(0.002, zero, 1)[0] == approx([40 * 2 / 3, 40 * 5 / 12, 40])
    assert sections.advance(0.0015, zero, 1)[0, 2] == approx(40 - 0.0005 * 40000, rel=1e-3)
    creeping = Sections(TrueConcrete(40, 0.002, "straight"), Creep(0.1, 10), 1)
    relaxed = [creeping.advance(1e-4, zero, 1)[0, 2] for _ in range(200)]
    assert relaxed[-1] == approx(2 / 1.1, rel=1e-3)


@pytest.mark.parametrize("lead", [1, 3])
@pytest.mark.parametrize(
    ("names", "step"), [(FACE, 150), (FACE[:1], -300), (NEUTRAL[:1], 80), ((SAG,), 1), ((P2,), -30)]
)
def test_readings_in_which_a_channel_has_burst_are_left_out(names, step, lead):
    columns = tidy()
    for name in names:
        columns[name][-WRECK - lead : -WRECK] += step
    result = reduce(columns)
    assert_right(result)
    assert not codes(result, "warning")


@pytest.mark.parametrize("deflection", [True, False])
@pytest.mark.parametrize(("share", "pace"), [(0.6, 0.6), (0.85, 0.3), (0.97, 0)])
def test_one_failing_gauge_is_named_and_left_out(share, pace, deflection):
    columns = failing(tidy(), FACE[:1], share, pace)
    result = reduce({name: v for name, v in columns.items() if deflection or name != SAG})
    (note,) = [note for note in result.findings if note.code == "gauge_lost"]
    assert note.severity == "warning" and "Compression A" in note.message
    assert "Compression B" not in note.message
    assert_right(result, ("k1k3", "k3", "eps_u"))


@pytest.mark.parametrize("readings", [60, 2000])
@pytest.mark.parametrize(("share", "pace"), [(0.0, 0), (0.5, np.nan), (0.9, 0), (0.93, np.nan)])
def test_without_gauges_the_loads_give_what_they_can(share, pace, readings):
    result = reduce(failing(tidy(readings, wander=15e-6), FACE, share, pace))
    assert_right(result, ("k1k3", "k2"))
    assert (result.k3, result.k1, result.eps_u, result.modulus_mpa) == (None,) * 4
    assert result.method == "loads" and set(result.ci95) == {"k1k3", "k2"}
    assert "Compression B" in warning(result).message


def test_gauges_that_freeze_are_seen_without_a_deflection():
    columns = failing(tidy(), FACE, 0.9, 0)
    result = reduce({name: values for name, values in columns.items() if name != SAG})
    assert codes(result, "warning") == {"gauge_lost", "deflection_missing"}
    assert result.eps_u is None and abs(result.k2 - TRUTH["k2"]) < result.ci95["k2"]


def test_a_deflection_that_sticks_is_blamed_and_not_the_gauges():
    result = reduce(failing(tidy(), [SAG], 0.85, 0))
    assert warning(result).code == "deflection_doubtful"
    assert_right(result, ("k1k3", "eps_u"))


def test_gauges_that_fall_behind_gradually():
    columns = tidy()
    share = np.clip(columns[SAG][IDLE:-WRECK] - columns[SAG][0], 0, None)
    for name in FACE:
        columns[name][IDLE:-WRECK] -= 200 * (share / share[-1]) ** 3
    assert codes(reduce(columns), "warning") & {"gauges_disagree", "gauge_lost"}


def test_twist_that_sets_in_late_is_no_failing_gauge():
    columns = failing(failing(tidy(), FACE[:1], 0.85, 0.6), FACE[1:], 0.85, 1.4)
    result = reduce(columns)
    assert_right(result)
    assert not codes(result, "warning")


def weighted():
    tests = (eccentric_test(seed) for seed in range(200))
    wanted = {"arm's weight", "logged", "strain control"}
    return next(t for t in tests if wanted <= t.acts and t.sizes["arm_weight_kn"] > 1.3)


def test_the_arms_weight():
    test = weighted()
    record, sizes = record_of(test.columns), dict(test.sizes)
    given = reduce_c_specimen(record, **sizes)
    del sizes["arm_weight_lever_mm"]
    with pytest.raises(InputError, match="arm_weight_lever_mm"):
        reduce_c_specimen(record, **sizes)
    unknown = reduce_c_specimen(record, **sizes | {"arm_weight_kn": None})
    assert given.k1k3 == approx(test.truth["k1k3"], abs=0.003)
    assert given.eps_u == approx(test.truth["eps_u"], rel=0.005)
    assert unknown.k1k3 < given.k1k3 - 0.003


def test_an_inversion_that_leaves_the_plain_readings_is_a_warning(monkeypatch):
    true = c_specimen.uncertainty.corrected_constants

    def too_high(*arguments):
        constants = true(*arguments)
        return c_specimen.replace(constants, f0_mpa=constants.f0_mpa + 0.02 * 60)

    monkeypatch.setattr(c_specimen.uncertainty, "corrected_constants", too_high)
    result = reduce(tidy(wander=40e-6))
    assert warning(result).code == "second_opinion"
    assert 0.02 < result.ci95["k1k3"] < 0.03


@pytest.mark.parametrize("drift", [-30, 30])
def test_a_steady_drift_enters_the_interval(drift):
    columns = tidy()
    steady = reduce(columns)
    for name in (*FACE, *NEUTRAL):
        columns[name] += np.linspace(0, drift, columns[name].size)
    result = reduce(columns)
    assert abs(result.k1k3 - TRUTH["k1k3"]) > steady.ci95["k1k3"]
    assert all(abs(getattr(result, name) - TRUTH[name]) < result.ci95[name] for name in FACTORS)


def test_drift_at_rest_enters_the_interval():
    columns = tidy(idle=400)
    steady = reduce(columns)
    for name in FACE:
        columns[name] += np.linspace(0, 50, columns[name].size)
    assert reduce(columns).ci95["eps_u"] > 35e-6 > 2 * steady.ci95["eps_u"]


@pytest.mark.parametrize(
    ("key", "value", "name", "expected"),
    [
        ("drift_microstrain", 50, "eps_u", 50e-6),
        ("skew_s", 20, "eps_u", 20 * CONCRETE.eps_u / 900),
        ("creep_percent", 3, "k3", 0.03),
    ],
)
def test_what_is_assumed_is_a_setting(key, value, name, expected):
    assert reduce(tidy(), settings={"assumed": {key: value}}).stderr[name] == approx(
        expected, rel=0.05
    )


def test_a_one_sided_step_has_its_own_quantile():
    rng = np.random.default_rng(0)
    for noise in (0.05, 0.3, 2):
        found = combined_errors({"k2": {"noise": noise, "unlogged_step": 3**-0.5}}, None)
        drawn = rng.random(10**5) + rng.normal(0, np.hypot(noise, 0.15), 10**5)
        assert found["k2_ci95"] == approx(np.quantile(np.abs(drawn), 0.95), rel=0.02)


@pytest.mark.parametrize("missed", [0.1, 0.5, 0.85])
def test_crushing_between_two_readings(missed):
    concrete, count = typical_concrete(90), 14
    columns = c_specimen_columns(concrete, 0, readings=2000, idle=1, wreckage=1, load_noise=2e-4)
    load = np.maximum.accumulate((columns[P1] + columns[P2])[:-1])
    rows = np.searchsorted(load, np.arange(count + 1) / (count + missed) * load[-1])
    rows[0] = 0
    few = {name: values[np.r_[rows, -1]] for name, values in columns.items()}
    result = reduce_c_specimen(record_of(few), **C_SPECIMEN_MM, fc_mpa=90)
    truth = concrete.constants(90)
    assert codes(result, "warning") == {"unlogged_step"}
    for name in ("k1k3", "k2", "eps_u"):
        assert 0 < truth[name] - getattr(result, name) < result.ci95[name]
    assert result.ci95["k1k3"] < 1.3 * truth["k1k3"] / count


def test_a_study_with_a_weight_and_with_lost_gauges(tmp_path):
    test = weighted()
    weight, lever, fc = (test.sizes[k] for k in ("arm_weight_kn", "arm_weight_lever_mm", "fc_mpa"))
    sheet = (
        "specimen,kind,file,b (mm),c (mm),a1_mm,a2_mm,fc_mpa,arm_weight_kn,arm_weight_lever_mm\n"
        f"W,c-specimen,w.csv,203.2,127,63.5,685.8,{fc},{weight},{lever}\n"
        "L,c-specimen,l.csv,203.2,127,63.5,685.8,60,,\n"
        "half,c-specimen,l.csv,203.2,127,63.5,685.8,60,1.5,\n"
    )
    files = {
        "specimens.csv": sheet,
        "w.csv": test.text,
        "l.csv": as_csv(failing(tidy(), FACE, 0.9, 0)),
    }
    tables = tables_of(tmp_path, {f"data/c/{name}": text for name, text in files.items()})
    rows = tables["c_specimens"].set_index("specimen")
    assert rows.k1k3.to_dict() == approx({"W": test.truth["k1k3"], "L": TRUTH["k1k3"]}, abs=0.003)
    assert rows.loc["L", ["k3", "k1", "eps_u", "k3_ci95", "eps_block"]].isna().all()
    assert (
        "arm_weight_lever_mm" in about(tables["findings"], "half", "value_missing").message.item()
    )
    assert tables["specimens"].arm_weight_kn[0] == str(weight)
    assert "lost" in set(tables["phases"].query("specimen == 'L'").phase)
    assert {"drift", "skew", "creep", "unlogged_step"} <= set(tables["uncertainty_budget"].source)
