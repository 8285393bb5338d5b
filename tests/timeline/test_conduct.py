"""Roles by behaviour, unused channels, advice, and one test in two files."""

import re

import numpy as np
import pytest
import yaml
from pytest import approx
from support import CYLINDER_AREA_MM2, about, codes, record_of, tables_of

from stressblock import InputError, reduce_cylinder
from stressblock.records.joining import Part, join_records
from stressblock.records.reading import parse_records
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import as_csv, cylinder_columns

CONCRETE = typical_concrete(50)
MODULUS = CONCRETE.chord_modulus_mpa()


def parts(seed=0, **more):
    return list(cylinder_columns(CONCRETE, seed, **more).values())


def reduce(columns, **more):
    record = record_of(columns) if isinstance(columns, dict) else columns
    return reduce_cylinder(record, diameter_mm=100, height_mm=200, **more)


def messages(result, code):
    return " ".join(note.message for note in result.findings if note.code == code)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sign", [1, -1])
def test_a_lateral_gauge_in_an_unknown_language(seed, sign):
    time, load, _, a, b, lateral = parts(seed)
    names = ("Aika (s)", "Voima (kN)", "Poikki (µm/m)", "Pysty A (µm/m)", "Pysty B (µm/m)")
    result = reduce(dict(zip(names, (time, load, sign * lateral, sign * a, sign * b), strict=True)))
    assert (result.modulus_mpa, result.poisson) == approx((MODULUS, 0.2), rel=0.04)
    assert not codes(result, "warning")


@pytest.mark.parametrize(
    ("encoding", "headings"),
    [
        ("cp1252", "Tempo (s);Força (kN);Extensão longitudinal (%);Extensão transversal (%)"),
        ("cp1252", "Tempo (s);Carico (kN);Deformazione assiale (%);Deformazione radiale (%)"),
        ("cp1250", "Czas (s);Siła (kN);Odkształcenie podłużne (%);Odkształcenie poprzeczne (%)"),
        ("cp1254", "Zaman (s);Yük (kN);Eksenel şekil değiştirme (%);Yanal şekil değiştirme (%)"),
        ("cp1251", "Время, с;Нагрузка, кН;Продольная деформация, %;Поперечная деформация, %"),
        ("cp949", "시간 (s);하중 (kN);종변형률 (%);횡변형률 (%)"),
    ],
)
def test_languages(encoding, headings):
    (record,) = parse_records((headings + "\n0;1;2;3" * 9).encode(encoding))
    assert [channel.role for channel in record.channels] == ["time", "load", "axial", "lateral"]


@pytest.mark.parametrize(
    ("formula", "how"),
    [
        (lambda a, b, h: (a + b) / 2, "mean"),
        (lambda a, b, h: a + b, "sum"),
        (lambda a, b, h: a - h, "difference"),
        (lambda a, b, h: a + 2 * h, "volume"),
        (lambda a, b, h: (a + b) / 2 + 2 * h, "volume"),
        (lambda a, b, h: ((a + b) / 2 - h) * 2 / 3, "shear"),
        (lambda a, b, h: 0.62 * a, "multiple"),
    ],
)
@pytest.mark.parametrize("readings", [100, 5000])
def test_a_computed_column_is_never_averaged_in(formula, how, readings):
    columns = cylinder_columns(CONCRETE, 0, readings=readings)
    plain = reduce(columns)
    computed = formula(*list(columns.values())[3:]).round(1)
    result = reduce(columns | {"X (microstrain)": computed})
    assert (result.modulus_mpa, result.poisson) == (plain.modulus_mpa, plain.poisson)
    assert how in messages(result, "channel_unused")


@pytest.mark.parametrize("seed", range(10))
def test_real_gauges_are_not_taken_for_computed(seed):
    columns = cylinder_columns(CONCRETE, seed, wreckage=0, gauge_noise=5e-7)
    third = parts(seed + 50, wreckage=0, gauge_noise=5e-7)[3] / 1.04
    assert "Third" in messages(reduce(columns | {"Third (microstrain)": third}), "channels_used")


def test_which_of_several_loads():
    time, load, *_ = parts()
    halves = {"Load A (kN)": 0.45 * load, "Load B (kN)": 0.55 * load}
    for others in (halves, {"Force (lbf)": load * 224.809}, {"FbLoad": load + 2}):
        assert reduce({"t (s)": time} | others | {"F (kN)": load}).fc_mpa == approx(50, rel=0.003)
    with pytest.raises(InputError, match="Several channels"):
        reduce({"t (s)": time} | halves)


def test_every_column_that_follows_the_load_is_used_or_named():
    columns = cylinder_columns(CONCRETE, 0)
    rows, load = np.arange(columns["Time (s)"].size), columns["Load (kN)"]
    more = {"Index": rows, "Oil (bar)": load / 3, "Room (°C)": 20 + np.sin(rows)}
    result = reduce(columns | more)
    assert messages(result, "channel_unused").endswith("give no result: 'Oil' (bar).")
    assert not codes(result, "warning")
    unnamed = reduce(columns | {"": parts(1)[3]})
    assert "column 7" in messages(unnamed, "channel_doubtful")


def cured(columns, **more):
    with pytest.raises(InputError) as error:
        reduce(columns, **more)
    return error.value.finding.override


def test_the_advice_for_a_load_works():
    time, load, _, a, *_ = parts()
    common = {"Time (s)": time, "Ex": a * 1e-6}
    for name, values in (
        ("SigD (psi)", load * 1e3 / CYLINDER_AREA_MM2 * 145.038),
        ("Cell (lb)", load * 224.809),
        ("Cell lbs force gross", load * 224.809),
        ("Load in pounds avoirdupois", load * 224.809),
        ("Ch 2", load * 1e3),
    ):
        columns = common | {name: values, "Strain (microstrain)": a}
        assert reduce(columns, reading=yaml.safe_load(cured(columns))).fc_mpa == approx(
            50, rel=0.01
        )
    assert cured({"Time (s)": time, "Strain (microstrain)": a}) == ""


def test_the_advice_for_gauges_leaves_out_the_platen_and_the_dead():
    time, load, platen, a, b, _ = parts()
    columns = {"t (s)": time, "F (kN)": load, "A (mm)": platen * 1.5, "D (mm)": 0 * time}
    assert not codes(reduce(columns, gauge_length_mm=100), "warning")
    columns |= {"B (mm)": a / 1e4, "C (mm)": b / 1e4}
    (note,) = [n for n in reduce(columns, gauge_length_mm=100).findings if n.severity == "warning"]
    reading = yaml.safe_load(note.override)
    assert reading == {"channels": {"axial": ["B", "C"]}}
    assert reduce(columns, gauge_length_mm=100, reading=reading).modulus_mpa == approx(
        MODULUS, rel=0.02
    )


def test_a_heading_that_is_only_a_unit_names_its_channel():
    _, load, _, a, *_ = parts()
    columns = {"inch": a / 1e4 / 25.4, "kips": load / 4.44822}
    result = reduce(
        columns, gauge_length_mm=100, reading={"channels": {"load": "kips", "axial": "inch"}}
    )
    assert result.modulus_mpa == approx(MODULUS / 1.04, rel=0.02)


def test_a_gap_in_the_load_that_could_hide_the_peak():
    columns = cylinder_columns(CONCRETE, 0)
    top, early = np.argmax(columns["Load (kN)"]), dict(columns)
    early["Load (kN)"] = np.where(np.arange(626) // 30 == 5, np.nan, columns["Load (kN)"])
    columns["Load (kN)"][top - 70 : top + 70] = np.nan
    assert "rows_skipped" in codes(reduce(columns), "warning") - codes(reduce(early), "warning")


def two_devices(seed, offset, press_step=1, logger_step=1, first=0, **more):
    time, load, _, a, b, _ = parts(seed, **{"readings": 1500, "idle": 150, "wreckage": 30} | more)
    press = {"Time (s)": time, "Load (kN)": load}
    logger = {"Time (s)": time - offset, "SG1 (microstrain)": a, "SG2 (microstrain)": b}
    return (
        {name: values[first::press_step] for name, values in press.items()},
        {name: values[1::logger_step] for name, values in logger.items()},
    )


def joined(press, logger, offset_s=None):
    records = [record_of(c) if isinstance(c, dict) else c for c in (press, logger)]
    both = [Part(records[0], "press.csv", "file"), Part(records[1], "log.csv", "file_2", offset_s)]
    return reduce(join_records(both, lambda channel: channel.role == "load")[0])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "how",
    [{}, {"press_step": 5}, {"logger_step": 7}, {"first": 220}, {"wreckage": 0, "until": 0.98}],
)
def test_an_offset_is_found_from_the_signals(seed, how):
    offset = np.random.default_rng(seed).uniform(-300, 300)
    result = joined(*two_devices(seed, offset, **how))
    assert result.modulus_mpa == approx(MODULUS, rel=0.02)
    assert result.eps_peak == approx(CONCRETE.eps_peak, rel=0.02)
    assert "as found" in messages(result, "files_joined") and not codes(result, "warning")


@pytest.mark.parametrize(("preload", "warned"), [(0, False), (0.08, True)])
def test_a_press_that_logs_only_its_ramp_beside_gauges_that_do_not_burst(preload, warned):
    strain = np.linspace(0, CONCRETE.eps_peak, 4000)
    seconds = np.arange(0, 120, 0.1)
    share = np.clip(seconds / 100 - 0.1, 0, 1)
    gauge = np.interp(50 * share, CONCRETE.stress_mpa(strain), strain) * 1e6
    logged = (seconds >= 10 + 100 * preload) & (seconds <= 110)
    press = {"Time (s)": seconds[logged] - 30, "Load (kN)": 392.7 * share[logged]}
    result = joined(press, {"Time (s)": seconds, "SG1 (microstrain)": gauge})
    found, error = map(
        float, re.search(r"gives (\S+) ± (\S+)", messages(result, "files_joined")).groups()
    )
    assert abs(found + 30) <= error and ("files_joined" in codes(result, "warning")) == warned


def test_a_strain_that_is_only_the_load_over_a_modulus():
    columns = cylinder_columns(CONCRETE, 0)
    result = reduce(columns | {"X (microstrain)": columns["Load (kN)"] * 3.9})
    assert result.eps_peak == reduce(columns).eps_peak


def test_an_offset_that_the_signals_leave_open_is_a_warning():
    steady = np.linspace(0, 1, 1400)
    press = {"Time (s)": steady[300:] * 100, "Load (kN)": 400 * steady[300:]}
    logger = {"Time (s)": steady * 100 + 9, "SG1 (microstrain)": 1800 * steady}
    assert "files_joined" in codes(joined(press, logger), "warning")


def test_a_stated_offset_is_used_and_checked():
    press, logger = two_devices(0, 40)
    assert not codes(joined(press, logger, 40), "warning")
    wrong = joined(press, logger, 30)
    assert "files_joined" in codes(wrong, "warning") and "+40." in messages(
        wrong, "files_joined"
    ).replace("+39.9", "+40.")
    with pytest.raises(InputError, match="does not overlap"):
        joined(press, logger, 4000)


@pytest.mark.parametrize(("error_s", "said"), [(0, "by the two clocks"), (95, "clocks disagree")])
def test_joining_by_the_clocks(error_s, said):
    def stamped(columns, later):
        start = np.datetime64("2024-03-19T23:59:00.000")
        stamps = start + ((columns.pop("Time (s)") + later) * 1e3).astype("timedelta64[ms]")
        rows = (",".join(map(str, row)) for row in zip(stamps, *columns.values(), strict=True))
        return parse_records("\n".join([",".join(["Stamp", *columns]), *rows]).encode())[0]

    press, logger = two_devices(0, 0)
    result = joined(stamped(press, 0), stamped(logger, error_s))
    assert said in messages(result, "files_joined")
    assert result.eps_peak == approx(CONCRETE.eps_peak, rel=0.02)


def test_a_study_with_tests_in_several_files(tmp_path):
    press, logger = two_devices(0, 25)
    idle = {"Time (s)": logger["Time (s)"], "SG1 (microstrain)": np.sin(logger["Time (s)"] * 9)}
    sheet = (
        "specimen,kind,diameter_mm,file,file_2,file_2_offset_s,file_3\n"
        "found,cylinder,100,p.csv,l.csv,,\nother way,cylinder,100,l.csv,p.csv,-25,\n"
        "three,cylinder,100,p.csv,l.csv,25,l.csv\nstranger,cylinder,100,p.csv,i.csv,,\n"
        "absent,cylinder,100,p.csv,none.csv,,\n"
    )
    files = {
        "p.csv": as_csv(press),
        "l.csv": as_csv(logger),
        "i.csv": as_csv(idle),
        "specimens.csv": sheet,
    }
    tables = tables_of(tmp_path, {f"data/s/{name}": content for name, content in files.items()})
    moduli = tables["cylinders"].set_index("specimen").modulus_mpa.to_dict()
    assert moduli == approx(dict.fromkeys(("found", "other way", "three"), MODULUS), rel=0.02)
    findings = tables["findings"]
    assert about(findings, "stranger", "files_not_joined").file.item() == "data/s/i.csv"
    assert about(findings, "absent", "file_missing").file.item() == "data/s/none.csv"
    assert "file_unused" not in set(findings.code)
