"""Each fault is put into a record of a known concrete, and must not move the results."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import CYLINDER_AREA_MM2, codes, record_of

from stressblock import InputError, reduce_cylinder
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.logger import cylinder_columns

CONCRETE = typical_concrete(40)
PEAK_KN = 40 * CYLINDER_AREA_MM2 / 1e3
LOAD, PLATEN, TIME = "Load (kN)", "Platen (mm)", "Time (s)"
GAUGES = [f"Axial strain {i} (microstrain)" for i in (1, 2, 3)]


def logged(strain, stress, *, seed=0, load_noise=3e-4, crush=True, shares=(1.08, 1.0, 0.92)):
    rng = np.random.default_rng(seed)
    if crush:
        strain, stress = np.r_[strain, strain[-1] * np.array([2.5, 4, 3])], np.r_[stress, 3, 0.5, 0]
    load = stress * CYLINDER_AREA_MM2 / 1e3
    columns = {
        TIME: np.arange(load.size) * 0.1,
        LOAD: load + rng.normal(0, load_noise * PEAK_KN, load.size),
        PLATEN: strain * 200 + load * 1e-3 + rng.normal(0, 2e-4, load.size),
    }
    for name, share, offset in zip(GAUGES, shares, (300, -800, 50), strict=True):
        columns[name] = share * strain * 1e6 + offset + rng.normal(0, 1.5, load.size)
    return columns


def ramp(count=1500, to=CONCRETE.eps_u):
    strain = np.linspace(0, to, count)
    return strain, CONCRETE.stress_mpa(strain)


def load_controlled(count=1500):
    strain, stress = ramp(20000, CONCRETE.eps_peak)
    levels = np.linspace(0, stress.max(), count)
    return np.interp(levels, stress, strain), levels


def reduce(columns, **cleaning):
    return reduce_cylinder(
        record_of(columns), diameter_mm=100, height_mm=200, reading={"cleaning": cleaning}
    )


def assert_true_results(result, strain_tolerance=0.015):
    assert result.fc_mpa == approx(40, rel=0.003)
    assert result.eps_peak == approx(CONCRETE.eps_peak, rel=strain_tolerance)
    assert result.modulus_mpa == approx(CONCRETE.chord_modulus_mpa(), rel=0.02)


@given(
    st.floats(20, 130),
    st.sampled_from(["rounded", "bell", "steep", "brittle", "kink"]),
    st.sampled_from([40, 150, 1000, 8000]),
    st.integers(0, 999),
)
def test_sound_tests_give_the_truth_and_no_warning(fc, shape, readings, seed):
    concrete = typical_concrete(fc, shape)
    result = reduce(cylinder_columns(concrete, seed, readings=readings))
    assert result.fc_mpa == approx(fc, rel=0.005 if shape != "kink" else 0.015)
    assert result.eps_peak == approx(concrete.eps_peak, rel=0.035)
    assert result.modulus_mpa == approx(concrete.chord_modulus_mpa(), rel=0.02)
    assert result.poisson == approx(0.2, abs=0.015)
    # One that breaks without a flat top may have carried a whole step more than was logged.
    sparse = {"readings_sparse"} if shape in ("brittle", "kink") and readings < 200 else set()
    assert codes(result, "warning") <= {"result_implausible", *sparse}
    assert not codes(result) & {"spikes_removed", "gauge_rezeroed", "hold", "envelope_taken"}


def test_ultimate_strain_is_at_85_percent_or_at_crushing():
    parabola = TrueConcrete(40, 0.002, "parabola")
    softened = reduce(cylinder_columns(parabola, 1))
    assert softened.eps_u == approx(0.002 * (1 + 0.15**0.5), rel=0.005)
    assert reduce(cylinder_columns(parabola, 1, until=0.8)).eps_u == approx(0.0024, rel=0.005)
    unfinished = reduce(cylinder_columns(parabola, 1, until=0.8, wreckage=0))
    assert (unfinished.fc_mpa, unfinished.eps_u) == (approx(40, rel=0.003), None)


def test_compression_negative_and_reversed_rows():
    columns = {
        name: (values if name == TIME else -values)[::-1]
        for name, values in logged(*ramp()).items()
    }
    for given_columns in (columns, {k: v for k, v in columns.items() if k != TIME}):
        result = reduce(given_columns)
        assert_true_results(result)
        assert {"sign_flipped", "rows_reversed"} <= codes(result)


@pytest.mark.parametrize("toe_mpa", [0.5, 1.5, 3])
def test_seating_toe(toe_mpa):
    strain, stress = ramp()
    result = reduce(
        logged(strain + 3e-4 * (1 - np.exp(-np.maximum.accumulate(stress) / toe_mpa * 2)), stress)
    )
    assert_true_results(result)
    assert "origin_shifted" in codes(result)


def test_free_travel_with_a_load_offset():
    strain, stress = ramp()
    columns = logged(np.r_[np.zeros(400), strain], np.r_[np.zeros(400), stress])
    columns[PLATEN] += np.minimum(np.arange(columns[LOAD].size), 400) * 0.01
    columns[LOAD] += 6.0
    result = reduce(columns)
    assert_true_results(result)
    assert {"load_zeroed", "idle_removed"} <= codes(result)
    assert reduce(columns, load_zero_kn=0).peak_load_kn == approx(PEAK_KN + 6, rel=0.002)


@pytest.mark.parametrize("wait", [0, 200])
@pytest.mark.parametrize("first", [15, 50, 120])
def test_a_preload_is_not_taken_for_an_offset(first, wait):
    strain, stress = (np.r_[np.full(wait, v[first]), v[first:]] for v in ramp())
    assert_true_results(reduce(logged(strain, stress)))


@pytest.mark.parametrize("gauges", [GAUGES, GAUGES[:1]])
@pytest.mark.parametrize("row", [150, 400, 700])
def test_gauges_rezeroed_in_mid_file(row, gauges):
    columns = logged(*ramp())
    for name in gauges:
        columns[name][row:] -= columns[name][row]
    result = reduce(columns)
    assert_true_results(result)
    assert "gauge_rezeroed" in codes(result)


@pytest.mark.parametrize("row", [40, 450])
def test_load_tared_under_load(row):
    columns = logged(*ramp())
    columns[LOAD][row:] -= columns[LOAD][row]
    result = reduce(columns)
    assert_true_results(result)
    assert "load_rezeroed" in codes(result, "warning")


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("row", [100, 990, 1300])
@pytest.mark.parametrize("size", [-1.0, 0.05, 5.0])
def test_spikes(size, row, width):
    columns = logged(*ramp())
    columns[LOAD][row : row + width] += size * PEAK_KN
    columns[GAUGES[0]][row + 9 : row + 9 + width] += size * 4000
    result = reduce(columns)
    assert_true_results(result)
    assert "spikes_removed" in codes(result)


def test_despiking_can_be_switched_off():
    columns = logged(*ramp())
    columns[LOAD][1000] += 0.05 * PEAK_KN
    assert reduce(columns, despike=False, smooth=False).fc_mpa == approx(42, rel=0.003)


@pytest.mark.parametrize("loading", [ramp, load_controlled])
@pytest.mark.parametrize("count", [400, 3000, 20000])
def test_one_percent_noise_does_not_raise_the_strength(loading, count):
    results = [reduce(logged(*loading(count), seed=seed, load_noise=0.01)) for seed in range(8)]
    strengths = np.array([result.fc_mpa for result in results])
    assert strengths.mean() == approx(40, rel=0.003)
    assert strengths == approx(40, rel=0.008)
    assert [r.modulus_mpa for r in results] == approx([CONCRETE.chord_modulus_mpa()] * 8, rel=0.04)
    assert [r.eps_peak for r in results] == approx([CONCRETE.eps_peak] * 8, rel=0.05)
    # The end of a ramp of 400 such readings is not known to 0.5 %, and says so.
    fair = {"loading_rate"} | (
        {"readings_sparse"} if (loading, count) == (load_controlled, 400) else set()
    )
    assert all("load_noisy" in codes(r) and codes(r, "warning") <= fair for r in results)


def dead(values, row):
    return values[0] + np.random.default_rng(1).normal(0, 1.5, values.size)


def saturated(values, row):
    return np.minimum(values, values[row])


def detached(values, row):
    return np.where(np.arange(values.size) < row, values, dead(values, row))


def sliding(values, row):
    return np.where(
        np.arange(values.size) < row, values, values[row] - 0.3 * (values - values[row])
    )


def stuck(values, row):
    return np.where(
        np.arange(values.size) < row, values, dead(values[row:].repeat(99)[: values.size], row)
    )


def emptied(values, row):
    return np.where(np.arange(values.size) < row, values, np.nan)


def flung(values, row):
    return np.where(np.arange(values.size) < row, values, 99999.0)


@pytest.mark.parametrize("row", [200, 500, 800, 1100])
@pytest.mark.parametrize("fault", [saturated, detached, sliding, stuck, emptied, flung])
def test_losing_a_gauge_puts_no_step_in_the_mean(fault, row):
    columns = logged(*ramp())
    columns[GAUGES[0]] = fault(columns[GAUGES[0]], row)
    result = reduce(columns)
    assert_true_results(result)
    assert result.eps_u == approx(reduce(logged(*ramp())).eps_u, rel=0.01)
    assert result.curve.stress_mpa == approx(CONCRETE.stress_mpa(result.curve.strain), abs=0.4)
    assert "gauge_lost" in codes(result, "warning")


def test_dead_and_reversed_gauges():
    columns = logged(*ramp(), shares=(1.05, 1, -0.95))
    columns[GAUGES[1]] = dead(columns[GAUGES[1]], 0)
    result = reduce(columns)
    assert_true_results(result)
    assert {"gauge_dead", "gauge_reversed"} <= codes(result)
    assert reduce(columns, keep_gauges="Axial strain 2").eps_peak == approx(
        CONCRETE.eps_peak * 2 / 3, rel=0.02
    )


def test_the_only_gauge_saturating_gives_no_strain_at_peak():
    columns = {k: v for k, v in logged(*ramp(), shares=(1, 1, 1)).items() if k not in GAUGES[1:]}
    columns[GAUGES[0]] = saturated(columns[GAUGES[0]], 600)
    result = reduce(columns)
    assert (result.eps_peak, result.eps_u) == (None, None)
    assert result.fc_mpa == approx(40, rel=0.003)
    assert result.modulus_mpa == approx(CONCRETE.chord_modulus_mpa(), rel=0.02)


def test_disagreeing_gauges_warn():
    assert "gauges_disagree" in codes(reduce(logged(*ramp(), shares=(1.4, 1, 0.6))), "warning")


def test_a_hold_is_reported_and_its_creep_can_be_subtracted():
    strain, stress = ramp()
    creep = 1e-4 * np.linspace(0, 1, 3000) ** 0.5
    columns = logged(
        np.r_[strain[:450], strain[450] + creep, strain[451:] + 1e-4],
        np.r_[stress[:450], np.full(3000, stress[450]), stress[451:]],
    )
    kept = reduce(columns)
    assert "hold" in codes(kept)
    assert kept.eps_peak == approx(CONCRETE.eps_peak + 1e-4, rel=0.015)
    assert_true_results(reduce(columns, remove_creep=True))


def with_loops(turns, low_mpa=1.0):
    """The envelope, with an unloading and reloading from each row in `turns`."""
    strain, stress = ramp()
    parts, start = [], 0
    for turn in turns:
        down = np.linspace(stress[turn], low_mpa, 120)
        loop = np.r_[down, down[::-1]]
        parts += [
            (strain[start:turn], stress[start:turn]),
            (strain[turn] - (stress[turn] - loop) / 36000, loop),
        ]
        start = turn
    return map(np.concatenate, zip(*parts, (strain[start:], stress[start:]), strict=True))


def test_cyclic_test_gives_its_envelope():
    result = reduce(logged(*with_loops([200, 450, 750, 1150, 1300])))
    assert_true_results(result)
    assert result.curve.stress_mpa == approx(CONCRETE.stress_mpa(result.curve.strain), abs=0.3)
    assert result.curve.strain[-1] == approx(CONCRETE.eps_u, rel=0.01)
    assert "envelope_taken" in codes(result)


def test_preload_cycles_leave_their_strain_out_and_give_a_cyclic_modulus():
    strain, stress = ramp()
    up = np.linspace(0, 13, 150)
    cycle = np.r_[up, np.full(60, 13), up[::-1], np.zeros(60)]
    left = np.r_[np.zeros(150), np.linspace(0, 6e-5, 60), np.full(3 * cycle.size - 210, 6e-5)]
    result = reduce(
        logged(
            np.r_[np.tile(cycle, 3) / 33000 + left, strain + 6e-5], np.r_[np.tile(cycle, 3), stress]
        )
    )
    assert_true_results(result)
    assert result.modulus_cyclic_mpa == approx(33000, rel=0.01)
    assert result.eps_residual == approx(6e-5, abs=1e-5)


@pytest.mark.parametrize("rows_down", [0, 5, 40, 600])
@pytest.mark.parametrize("stop", [300, 560])
@pytest.mark.parametrize("left_out", [[], GAUGES])
def test_a_stopped_test_gives_no_strength(stop, rows_down, left_out):
    strain, stress = (values[:stop] for values in ramp())
    down = np.linspace(stress[-1], 0, rows_down + 1)[1:]
    columns = logged(
        np.r_[strain, strain[-1] - (stress[-1] - down) / 33000], np.r_[stress, down], crush=False
    )
    result = reduce({k: v for k, v in columns.items() if k not in left_out})
    if (stop, rows_down, left_out) == (560, 5, GAUGES):
        # Without gauges, this is just what a machine logs when it detects a break.
        assert "failure_doubtful" in codes(result, "warning")
        return
    assert (result.fc_mpa, result.peak_load_kn, result.eps_peak, result.eps_u) == (None,) * 4
    assert "no_failure" in codes(result, "warning")
    assert reduce(columns, failure=True).fc_mpa == approx(stress[-1], rel=0.003)


@pytest.mark.parametrize("rows_down", [12, 300])
def test_machine_unloading_is_not_softening(rows_down):
    strain, stress = (values[:1180] for values in ramp())
    down = np.linspace(stress[-1], 0, rows_down)
    result = reduce(
        logged(
            np.r_[strain, strain[-1] - (stress[-1] - down) / 30000],
            np.r_[stress, down],
            crush=False,
        )
    )
    assert_true_results(result)
    assert result.eps_u is None
    assert result.curve.stress_mpa[-1] == approx(stress[-1], rel=0.005)


def test_a_clipped_load_cell_gives_no_strength():
    columns = logged(*load_controlled())
    columns[LOAD] = np.minimum(columns[LOAD], 250)
    result = reduce(columns)
    assert result.fc_mpa is None
    assert "load_saturated" in codes(result)


@pytest.mark.parametrize("load_noise", [0, 1e-3])
def test_the_peak_of_a_flat_top_is_its_middle(load_noise):
    strain = np.linspace(0, 0.004, 2000)
    result = reduce(
        logged(
            strain,
            np.interp(strain, [0, 0.0016, 0.003, 0.004], [0, 40, 40, 30]),
            load_noise=load_noise,
        )
    )
    assert result.eps_peak == approx(0.0023, rel=0.02)
    assert result.fc_mpa == approx(40, rel=0.002)


def test_platen_travel_gives_strain_only_with_a_compliance():
    columns = {k: v for k, v in logged(*ramp()).items() if k not in GAUGES}
    bare = reduce(columns)
    assert (bare.fc_mpa, bare.modulus_mpa, bare.eps_peak, bare.curve) == (
        approx(40, rel=0.003),
        None,
        None,
        None,
    )
    assert_true_results(reduce(columns, compliance_mm_per_kn=0.001))


def test_the_platen_continues_the_curve_when_the_gauges_spring_back():
    strain, stress = ramp()
    columns = logged(strain, stress)
    for name in GAUGES:
        columns[name][1020:1500] = columns[name][1020] - (stress[1020] - stress[1020:]) * 30
    result = reduce(columns)
    assert result.eps_u == approx(reduce(logged(strain, stress)).eps_u, rel=0.01)
    assert "platen_strain" in codes(result)
    assert reduce(columns, continue_with_platen=False).eps_u is None


def test_a_strain_column_that_is_only_the_platen_is_no_gauge():
    columns = {k: v for k, v in logged(*ramp()).items() if k not in GAUGES}
    result = reduce(columns | {"Compressive strain (%)": columns[PLATEN] / 2})
    assert result.modulus_mpa is None
    assert "gauge_is_platen" in codes(result)


@pytest.mark.parametrize("order", [1, -1])
def test_a_digitized_curve_keeps_its_points(order):
    strain = np.array([0, 0.3, 0.6, 0.9, 1.3, 1.8, 2.2, 2.6, 2.6, 2.9, 3.5, 5, 8]) / 1e3
    stress = np.array([0, 10, 20, 29, 40, 48, 50, 45, 40, 20, 12, 8, 5.0])
    result = reduce_cylinder(
        record_of({"Strain": strain[::order], "Stress (MPa)": stress[::order]})
    )
    assert (result.fc_mpa, result.eps_peak) == (50, 0.0022)
    assert result.curve.strain[-1] == 0.008
    assert 0.0026 <= result.eps_u < 0.0027


def test_a_load_alone_gives_a_strength():
    result = reduce({LOAD: logged(*load_controlled())[LOAD]})
    assert result.fc_mpa == approx(40, rel=0.003)
    assert not codes(result, "warning")


@pytest.mark.parametrize(
    "load", [np.zeros(50), np.random.default_rng(0).normal(0, 1, 500), np.arange(3.0)]
)
def test_a_record_without_a_loading_is_refused(load):
    with pytest.raises(InputError) as caught:
        reduce({TIME: np.arange(load.size), LOAD: load})
    assert caught.value.finding.code == "too_few_readings"


@pytest.mark.parametrize("count", [60, 2000])
@pytest.mark.parametrize("share", [0.995, 1.0, 2.5])
def test_gauges_that_fly_before_the_load_falls(share, count):
    strain, stress = load_controlled(count)
    result = reduce(logged(np.r_[strain, 1.8 * strain[-1]], np.r_[stress, share * stress[-1]]))
    assert_true_results(result)
    assert result.eps_u == approx(CONCRETE.eps_peak, rel=0.015)


def test_reloaded_rubble_is_no_envelope():
    strain, stress = (values[:1100] for values in ramp())
    result = reduce(
        logged(np.r_[strain, np.linspace(0.003, 0.004, 99)], np.r_[stress, np.linspace(4, 22, 99)])
    )
    assert result.eps_u == approx(strain[-1], rel=0.005)


def test_gauges_clipped_on_the_flat_top_give_no_ultimate_strain():
    columns = logged(*(values[:1080] for values in ramp()), shares=(1, 1, 1))
    result = reduce(
        {k: saturated(v, 1040) if k in GAUGES else v for k, v in columns.items() if k != PLATEN}
    )
    assert result.eps_u is None and "gauge_lost" in codes(result)


@pytest.mark.parametrize("backlash", [4e-5, 1.2e-4])
def test_a_gauge_with_backlash(backlash):
    strain, stress = ramp()
    assert_true_results(reduce(logged(np.maximum(strain - backlash, 0), stress)))


def test_a_logger_that_drops_out():
    columns = logged(*ramp())
    for name in (LOAD, PLATEN, *GAUGES):
        columns[name][500:510] = 0
    assert_true_results(reduce(columns))


def test_a_negative_first_reading_is_an_offset():
    columns = logged(*ramp(300))
    assert_true_results(reduce(columns | {LOAD: columns[LOAD] - 14}))


def test_an_unnamed_lateral_gauge_is_not_averaged_in():
    result = reduce(logged(*ramp(), shares=(1.02, 0.98, -0.2)))
    assert_true_results(result)
    assert any("lateral" in note.message for note in result.findings if note.code == "gauge_dead")


@pytest.mark.parametrize("diameter_mm", [100, 150])
def test_the_files_own_stress_checks_the_size(diameter_mm):
    columns = logged(*ramp())
    result = reduce(columns | {"Stress (MPa)": columns[LOAD] * 4e3 / np.pi / diameter_mm**2})
    assert ("header_contradicts_sheet" in codes(result)) == (diameter_mm == 150)


def test_the_zero_of_a_stress_record_can_be_left_alone():
    columns = logged(*(np.r_[np.zeros(200), values] for values in ramp()))
    given_as_stress = {TIME: columns[TIME], "Stress (MPa)": columns[LOAD] * 40 / PEAK_KN + 0.8}
    assert reduce(given_as_stress).fc_mpa == approx(40, rel=0.003)
    assert reduce(given_as_stress, load_zero_kn=0).fc_mpa == approx(40.8, rel=0.003)
