"""Phases, the spans of results, and the rules that only show in one kind of record."""

import numpy as np
import pytest
import yaml
from pytest import approx
from support import CYLINDER_AREA_MM2, about, codes, record_of, tables_of, write_files

from stressblock import InputError, reduce_cylinder
from stressblock.records.reading import parse_records
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.logger import as_csv
from stressblock.specimens.plausibility import implausible

CONCRETE = typical_concrete(40)
KN = CYLINDER_AREA_MM2 / 1e3
LOAD, PLATEN, TIME = "Load (kN)", "Platen (mm)", "Time (s)"
GAUGES = ("Axial strain 1 (microstrain)", "Axial strain 2 (microstrain)")
HEAD = "specimen,kind,file,diameter_mm,height_mm\n"


def logged(strain, stress, seed=0, crush=True, gauge_noise=0.5):
    rng = np.random.default_rng(seed)
    if crush:
        strain, stress = np.r_[strain, strain[-1] * np.array([3, 3, 3, 3])], np.r_[stress, [0] * 4]
    columns = {
        TIME: np.arange(stress.size) * 0.2,
        LOAD: stress * KN + rng.normal(0, 0.03, stress.size),
        PLATEN: strain * 200 + stress * KN * 1e-3 + rng.normal(0, 2e-4, stress.size),
    }
    return columns | {g: strain * 1e6 + rng.normal(0, gauge_noise, stress.size) for g in GAUGES}


def ramp(count=400, to=CONCRETE.eps_u, concrete=CONCRETE):
    strain = np.linspace(0, to, count)
    return strain, concrete.stress_mpa(strain)


def load_controlled(count=400, up_to=1.0):
    strain, stress = ramp(20000, CONCRETE.eps_peak)
    levels = np.linspace(0, up_to * 40, count)
    return np.interp(levels, stress, strain), levels


def after(wait_mpa, strain, stress, rows=30):
    first = int(np.argmax(stress >= wait_mpa))
    return (np.r_[np.full(rows, v[first]), v[first:]] for v in (strain, stress))


def without(columns, *names):
    return {name: values for name, values in columns.items() if name not in names}


def reduce(columns, settings=None, **reading):
    record = parse_records(columns.encode())[0] if isinstance(columns, str) else record_of(columns)
    settings = {"rate_mpa_per_s": [1e-4, 1e3]} | (settings or {})
    return reduce_cylinder(
        record, diameter_mm=100, height_mm=200, reading=reading, settings=settings
    )


def c469_test():
    """Idle, a preload, two cycles to 16 MPa, the gauges taken off, and the ramp to failure."""
    up = np.linspace(1, 16, 61)[1:]
    cycle = np.r_[up, np.full(20, 16.0), up[::-1] - 0.25, np.ones(20)]
    before = np.r_[np.zeros(20), np.linspace(0, 1, 5)[1:], np.ones(26), cycle, cycle, np.ones(30)]
    strain, stress = (values[16:] for values in load_controlled(600))
    columns = logged(np.r_[before / 32000, strain], np.r_[before, stress])
    for gauge in GAUGES:
        columns[gauge][375:390] += np.random.default_rng(1).normal(0, 4000, 15)
        columns[gauge][390:] = 9000
    return columns


def test_the_tables_tell_what_happened_and_where_each_result_comes_from(tmp_path):
    files = {"data/s/specimens.csv": HEAD + "A,cylinder,a.csv,100,200\n"}
    tables = tables_of(tmp_path, files | {"data/s/a.csv": as_csv(c469_test())})
    phases, sources = tables["phases"], tables["result_spans"]
    load = phases[phases.channel == "Load"]
    cycle = ["loading", "hold", "unloading", "hold"]
    assert load.phase.tolist() == [
        *("idle", "seating", "hold"),
        *cycle * 2,
        *("loading", "collapse", "afterwards"),
    ]
    rows = [0, 20, 24, 50, 110, 130, 190, 210, 270, 290, 350, 400, 984, 985]
    assert (load.first_line - 3).tolist() == approx(rows, abs=2)
    assert (load.first_line[1:].to_numpy() == load.last_line[:-1].to_numpy() + 1).all()
    gauge = phases[phases.channel == "Axial strain 1"].set_index("phase")
    assert gauge.index[0] == "following" and gauge.index[-1] == "off"
    assert gauge.first_line["handled"] - 3 == approx(375, abs=4)

    spans = sources.groupby("result").agg({"first_line": "min", "last_line": "max"}) - 3
    assert spans.loc["modulus_cyclic_mpa"].tolist() == approx([210, 270], abs=4)
    assert spans.loc["modulus_mpa"].tolist() == approx([210, 270], abs=4)
    assert spans.loc["peak_load_kn"].tolist() == approx([400, 983], abs=2)
    (row,) = tables["cylinders"].itertuples()
    assert (row.fc_mpa, row.modulus_mpa) == approx((40, 32000), rel=0.005)
    assert tables["specimens"].status.item() == "ok" and np.isnan(row.eps_peak)


def test_lines_that_are_cut_or_reversed_are_in_spans_too(tmp_path):
    columns = {name: values[::-1] for name, values in logged(*after(0, *ramp())).items()}
    files = {
        "data/s/specimens.csv": HEAD + "A,cylinder,a.csv,100,200\n",
        "data/s/series.yaml": "cleaning: {first_line: 5, last_line: 420}",
        "data/s/a.csv": as_csv(columns),
    }
    tables = tables_of(tmp_path, files)
    for _, spans in tables["phases"].groupby("channel"):
        assert (spans.last_line - spans.first_line + 1).sum() == columns[LOAD].size
    load = tables["phases"].query("channel == 'Load'").phase.tolist()
    assert (load[0], load[-1]) == ("afterwards", "idle")
    assert "first_line: 5" in about(tables["findings"], "A", "override").message.item()


def stopped(share, seed=0):
    strain, stress = load_controlled(300, share)
    down = np.linspace(stress[-1], 0, 60)
    strain = np.r_[strain, strain[-1] - (stress[-1] - down) / 33000]
    return logged(strain, np.r_[stress, down], seed, crush=False)


def test_cures_pasted_one_after_another_concern_their_own_specimens(tmp_path):
    names = ["007", 'K "1": a', "left alone"]
    sheet = HEAD + '007,cylinder,0.csv,100,200\n"K ""1"": a",cylinder,1.csv,100,200\n'
    files = {f"data/s/{i}.csv": as_csv(stopped(0.9, i)) for i in range(3)}
    files["data/s/specimens.csv"] = sheet + "left alone,cylinder,2.csv,100,200\n"
    findings = tables_of(tmp_path / "first", files)["findings"]
    cures = [about(findings, name, "no_failure").cure.item().split("\n", 1)[1] for name in names]
    assert yaml.safe_load(cures[0]) == {"specimens": {"007": {"cleaning": {"failure": True}}}}
    files["data/s/series.yaml"] = "\n".join(cures[:2])
    tables = tables_of(tmp_path / "second", files)
    strengths = tables["cylinders"].set_index("specimen").fc_mpa[names]
    assert strengths.tolist() == approx([36, 36, np.nan], rel=0.002, nan_ok=True)
    assert tables["specimens"].status.tolist() == ["ok", "ok", "warning"]
    assert len(about(tables["findings"], "007", "override")) == 1


def test_cures_that_contradict_each_other_are_refused(tmp_path):
    from stressblock.study.yaml_files import read_yaml

    text = "specimens: {A: {cleaning: {failure: true}}}\nspecimens: {A: {cleaning: {failure: no}}}"
    with pytest.raises(InputError, match="twice"):
        read_yaml(write_files(tmp_path, {"series.yaml": text}) / "series.yaml", "")


def faulty_records():
    dead, lost = logged(*ramp()), logged(*ramp())
    dead[GAUGES[0]][:] = 5
    lost[GAUGES[0]][150:] = lost[GAUGES[0]][150]
    strain, stress = ramp()
    toe = logged(strain + 3e-4 * (1 - np.exp(-np.maximum.accumulate(stress) / 8)), stress)
    held = without(logged(*after(1.2, *ramp()), crush=False), PLATEN)
    return {"gauge_dead": dead, "gauge_lost": lost, "toe_doubtful": toe, "load_zero_doubtful": held}


@pytest.mark.parametrize("code", faulty_records())
def test_the_yaml_of_a_warning_settles_it(code):
    columns = faulty_records()[code]
    (note,) = [note for note in reduce(columns).findings if note.code == code]
    settled = reduce(columns, **yaml.safe_load(note.cure.split("\n", 1)[1]))
    assert (
        note.severity == "warning" and code not in codes(settled) and "override" in codes(settled)
    )


def test_a_failure_set_for_a_specimen_that_is_still_linear_is_doubted():
    assert "failure_doubtful" in codes(reduce(stopped(0.15), cleaning={"failure": True}), "warning")


@pytest.mark.parametrize("evidence", ["none", "free travel", "end", "zero", "set point"])
def test_a_held_load_is_an_offset_only_on_evidence(evidence):
    is_offset = evidence in ("free travel", "end")
    columns = logged(*after(0 if is_offset else 1.0, *ramp()), crush=evidence in ("end", "zero"))
    columns[LOAD] += is_offset * KN
    if evidence == "free travel":
        columns[PLATEN][:30] -= np.linspace(1, 0, 30)
    if evidence == "set point":
        columns["Load set point (kN)"] = columns[LOAD].round(1)
    result = reduce(columns)
    assert result.fc_mpa == approx(40, rel=0.001)
    assert codes(result, "warning") == ({"load_zero_doubtful"} if evidence == "none" else set())


@pytest.mark.parametrize("form", ["same headings", "same table", "own table", "header"])
def test_the_controllers_own_maximum_is_the_peak(form):
    columns = without(logged(*load_controlled(150, 0.992)), *GAUGES)
    pair = {name: np.array([values.min(), values.max()]) for name, values in columns.items()}
    pair[LOAD][1] = 40 * KN
    text = {
        "same headings": as_csv(columns) + "\n" + as_csv(pair),
        "same table": as_csv({name: np.r_[columns[name], pair[name]] for name in columns}),
        "own table": as_csv(without(pair, TIME)) + "\n" + as_csv(columns),
        "header": f"Maximum load: {40 * KN:.2f} kN\n" + as_csv(columns),
    }[form]
    result = reduce(text)
    assert result.fc_mpa == approx(40, rel=1e-4) and not codes(result, "warning")
    logged_only = reduce(text, cleaning={"controller_maximum": False})
    assert logged_only.fc_mpa == approx(39.68, rel=5e-4)


def test_a_controllers_maximum_far_above_the_readings_is_a_second_opinion():
    columns = logged(*load_controlled())
    result = reduce(as_csv({LOAD: np.array([0, 44 * KN]), PLATEN: np.zeros(2)}) + as_csv(columns))
    (note,) = [note for note in result.findings if note.severity == "warning"]
    assert result.fc_mpa == approx(40, rel=0.001)
    assert "345.5" in note.message and "314." in note.message


def test_a_peak_and_a_collapse_at_the_end_are_readings():
    columns = {LOAD: np.r_[load_controlled(50)[1], 0] * KN}
    assert record_of(columns).rows == 51


def test_sparse_readings_give_both_limits():
    result = reduce(logged(*load_controlled(12, 0.93)))
    (note,) = [note for note in result.findings if note.code == "readings_sparse"]
    assert "37.2" in note.message and note.severity == "warning"


def test_a_line_through_the_readings_is_a_second_opinion_of_the_chord():
    strain, stress = ramp()
    bump = 6e-5 * np.exp(-(((stress - 16) / 2) ** 2)) * (strain < 1e-3)
    assert "second_opinion" in codes(reduce(logged(strain + bump, stress)), "warning")


@pytest.mark.parametrize("seed", range(5))
def test_a_burst_of_noise_at_the_peak(seed):
    columns = logged(*ramp(1500), seed)
    columns[LOAD][970:1030] += np.random.default_rng(seed).normal(0, 6, 60)
    result = reduce(columns)
    assert result.fc_mpa == approx(40, rel=0.003) and not codes(result, "warning")
    assert result.eps_peak == approx(CONCRETE.eps_peak, rel=0.02)


def test_a_dense_noisy_log_of_stress_and_strain():
    strain, stress = ramp(6000)
    noisy = stress + np.random.default_rng(0).normal(0, 0.4, stress.size)
    result = reduce_cylinder(record_of({"Strain": strain, "Stress (MPa)": noisy}))
    assert (result.fc_mpa, result.eps_peak) == approx((40, CONCRETE.eps_peak), rel=0.01)
    assert result.fc_mpa == approx(40, rel=0.003)


@pytest.mark.parametrize("count", [300, 5000])
def test_confined_concrete_yields_and_keeps_its_gauges(count):
    strain = np.linspace(0, 0.02, count)
    stress = 29000 * strain / (1 + (29000 * strain / 35) ** 3) ** (1 / 3) + 1200 * strain
    result = reduce(logged(strain, stress))
    assert (result.fc_mpa, result.eps_peak) == approx((stress[-1], 0.02), rel=0.01)
    assert not codes(result) & {"gauge_lost", "gauge_off", "gauge_is_platen", "gauge_rezeroed"}


def test_a_hand_pump_whose_load_sags_between_strokes():
    strain, stress = load_controlled(81)
    rows = np.concatenate([np.r_[i : i + 5, np.full(15, i + 4)] for i in range(1, 80, 5)])
    sag = np.tile(np.r_[np.zeros(5), np.linspace(0, 0.012, 15)], 16) * stress[rows]
    result = reduce(logged(np.r_[0, strain[rows] - sag / 32000], np.r_[0, stress[rows] - sag]))
    assert result.modulus_mpa == approx(CONCRETE.chord_modulus_mpa(), rel=0.015)
    assert result.fc_mpa == approx(40, rel=0.003)


@pytest.mark.parametrize("lag", [-1, 1])
def test_gauges_a_reading_out_of_step(lag):
    cycle = np.r_[np.linspace(0, 13, 40), np.full(9, 13), np.linspace(13, 0, 40), np.zeros(9)]
    strain, stress = load_controlled(120)
    columns = logged(np.r_[np.tile(cycle, 2) / 32000, strain], np.r_[cycle, cycle, stress])
    result = reduce(columns | {gauge: np.roll(columns[gauge], lag) for gauge in GAUGES})
    assert "channels_skewed" in codes(result)
    assert result.eps_peak == approx(CONCRETE.eps_peak, rel=0.01)


@pytest.mark.parametrize(
    ("modulus", "expected"),
    [
        ({"lower": "0 %", "upper": "75 %"}, 30 / 0.001),
        ({"lower": "7.6 MPa", "upper": "1000 microstrain"}, (30 - 7.6) / 0.0008),
        # A line through a parabola has its slope at the middle.
        ({"lower": "0.2 ‰", "upper": "0.6 ‰", "method": "regression"}, 40000 * 0.8),
    ],
)
def test_a_modulus_over_another_range(modulus, expected):
    parabola = TrueConcrete(40, 0.002, "parabola")
    result = reduce(logged(*ramp(concrete=parabola, to=0.003)), {"modulus": modulus})
    assert result.modulus_range_mpa == approx(expected, rel=0.003)
    assert result.modulus_mpa == approx(parabola.chord_modulus_mpa(), rel=0.003)


@pytest.mark.parametrize(
    "modulus", [{"upper": "40"}, {"lower": "10 %"}, {"lower": "50 %", "upper": "40 %"}]
)
def test_a_range_that_makes_no_sense_is_refused(modulus):
    with pytest.raises(InputError):
        reduce(logged(*ramp()), {"modulus": modulus})


def test_a_yoke_is_named_once_and_its_cure_halves_the_strain():
    strain, stress = ramp()
    columns = logged(2 * strain, stress)
    (note,) = [note for note in reduce(columns).findings if note.severity == "warning"]
    assert "pivot rod" in note.message
    cured = reduce(columns, **yaml.safe_load(note.override))
    assert cured.modulus_mpa == approx(CONCRETE.chord_modulus_mpa(), rel=0.01)


@pytest.mark.parametrize(("concrete", "warned"), [("foam", False), ("normal", True)])
def test_other_classes_are_not_told_to_check_their_units(concrete, warned):
    values = {"fc_mpa": 2.5, "modulus_mpa": 900.0, "eps_peak": 0.009, "density_kg_m3": 600.0}
    assert bool(implausible(values, concrete)) == warned
