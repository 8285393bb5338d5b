import numpy as np
import pytest
import yaml
from pytest import approx
from support import codes, record_of

from stressblock import InputError, reduce_cylinder
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import cylinder_columns

BASE = cylinder_columns(typical_concrete(40), 0, readings=200)
KN, MICROSTRAIN = BASE["Load (kN)"], BASE["Axial strain 1 (microstrain)"] / 1.04
MODULUS_MPA = typical_concrete(40).chord_modulus_mpa()


def reduce(columns, **reading):
    return reduce_cylinder(
        record_of(columns), diameter_mm=100, gauge_length_mm=100, reading=reading
    )


@pytest.mark.parametrize(
    ("heading", "per_kn"),
    [
        ("Load (N)", 1e3),
        ("Load [MN]", 1e-3),
        ("force_lbf", 224.809),
        ("LOAD KIPS", 0.224809),
        ("Kraft/kgf", 101.972),
        ("Carga (t)", 0.101972),
        ("Load (kg)", 101.972),
        ("荷重（kN）", 1),
    ],
)
def test_units_of_load(heading, per_kn):
    assert reduce({heading: KN * per_kn}).fc_mpa == approx(40, rel=0.003)


@pytest.mark.parametrize(
    ("heading", "per_microstrain"),
    [
        ("Strain (µε)", 1),
        ("Dehnung [µm/m]", 1),
        ("strain_ue", 1),
        ("Strain (x10^-6)", 1),
        ("Strain %", 1e-4),
        ("Déformation (‰)", 1e-3),
        ("Dehnung in mm/m", 1e-3),
        ("Strain (in/in)", 1e-6),
        ("Strain", 1e-6),
        ("Extensometer (mm)", 1e-4),
        ("LVDT 1 (in)", 1e-4 / 25.4),
    ],
)
def test_units_of_strain(heading, per_microstrain):
    result = reduce({"Load (kN)": KN, heading: MICROSTRAIN * per_microstrain})
    assert result.modulus_mpa == approx(MODULUS_MPA, rel=0.02)


def test_volts_need_a_scale():
    columns = {"Load (V)": KN / 50}
    with pytest.raises(InputError, match="scale"):
        reduce(columns)
    assert reduce(columns, scale={"load": "50 kN/V"}).fc_mpa == approx(40, rel=0.003)
    assert reduce(columns, scale={"Load": 50}, units={"load": "kN"}).fc_mpa == approx(40, rel=0.003)


def test_the_files_own_unit_wins_with_a_warning():
    result = reduce({"Load (kN)": KN}, units={"load": "N"})
    assert result.fc_mpa == approx(40, rel=0.003)
    assert "unit_conflict" in codes(result, "warning")


@pytest.mark.parametrize(
    "columns", [{"Cell A (kN)": KN, "Cell B (kN)": KN / 2}, {"A": np.arange(KN.size), "B": KN}]
)
def test_a_refusal_gives_lines_that_work(columns):
    with pytest.raises(InputError) as caught:
        reduce(columns)
    lines = str(caught.value).split("\n", 1)[1]
    assert reduce(columns, **yaml.safe_load(lines)).fc_mpa == approx(40, rel=0.003)


def test_a_doubtful_gauge_is_left_out_with_lines_that_work():
    columns = {"Load (kN)": KN, "4711 (mm)": MICROSTRAIN / 1e4}
    result = reduce(columns)
    (note,) = [note for note in result.findings if note.code == "channel_doubtful"]
    assert result.modulus_mpa is None
    named = reduce(columns, **yaml.safe_load(note.message.split("\n", 1)[1]))
    assert named.modulus_mpa == approx(MODULUS_MPA, rel=0.02)


def test_a_set_point_alone_is_no_load():
    with pytest.raises(InputError, match="unmistakably"):
        reduce({"Time (s)": BASE["Time (s)"], "Load set point (kN)": KN})


def test_a_wrong_unit_is_noticed():
    assert "result_implausible" in codes(reduce({"Load (lbf)": KN}), "warning")
    assert "result_implausible" in codes(
        reduce({"Load (kN)": KN, "Strain (%)": MICROSTRAIN / 1e3}), "warning"
    )


@pytest.mark.parametrize(
    "reading", [{"scale": {"lod": 2}}, {"cleaning": {"drop_gauges": "Strian"}}]
)
def test_a_misspelt_name_is_not_ignored(reading):
    columns = {"Load (kN)": KN, "Strain (ue)": MICROSTRAIN}
    assert "setting_unused" in codes(reduce(columns, **reading), "warning")
    assert "setting_unused" not in codes(
        reduce(columns, scale={"load": 1}, cleaning={"keep_gauges": "strain"})
    )
