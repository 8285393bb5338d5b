"""Other laboratories' files, against the values that came with them."""

import json

import pytest
from pytest import approx
from support import about, command, write_files

from stressblock import load_results

GAUGES = (
    "defaults: {kind: cylinder, gauge_length_mm: 100}\nchannels:\n  axial: [1944 B, "
    "1281068, 2157]\n"
)
CORES = {
    "BK03B": (100.6, 200.5, 533.96, 0.00243, 33700),
    "BK08B": (100.4, 199.5, 706.24, 0.00269, 41900),
    "BK10B": (100.3, 199.9, 481.68, 0.00204, 34700),
    "11B": (100.3, 299.9, 473.43, 0.00216, 35100),
}
CUBES = [
    (149.55, 150.83, 896.3, 39.7),
    (149.79, 151.10, 946.6, 41.8),
    (149.80, 151.37, 959.4, 42.3),
]


@pytest.fixture(scope="module")
def results(field_data, tmp_path_factory):
    study, head = tmp_path_factory.mktemp("field"), "specimen,file,diameter_mm,height_mm"
    write_files(
        study / "data",
        {
            "cores/series.yaml": GAUGES,
            "cores/specimens.csv": f"{head}\n"
            + "".join(f"{n},{n}.dat,{v[0]},{v[1]}\n" for n, v in CORES.items()),
            "modulus/series.yaml": GAUGES
            + "specimens:\n  Z04: {channels: {axial: [1470533, 1470534, 1470535, 1281068]}}\n",
            "modulus/specimens.csv": f"{head},fc_mpa\nZ04,Z04.csv,98.7,302.1,52.8\n"
            "P1,P1.dat,98.6,300.2,\n",
            "strength/specimens.csv": f"{head},kind\nZ01,Z01.dat,98.5,300.9,core\n"
            "stopped,Z01-aborted.dat,98.5,300.9,core\nS1-2,S1-2.dat,100,100.3,core\n",
            "cubes/specimens.csv": "specimen,kind,file,record,width_mm,depth_mm\n"
            + "".join(
                f"W{i},cube,three-cubes.txt,{i},{v[0]},{v[1]}\n" for i, v in enumerate(CUBES, 1)
            ),
            "uhpc/series.yaml": "channels: {axial: {column: 1}, stress: {column: 2}}\nunits: "
            "{stress: MPa}\n",
            "uhpc/specimens.csv": "specimen,kind,file\nU,cylinder,curve.xlsx\n",
        },
    )
    for folder in (study / "data").iterdir():
        for source in (field_data / folder.name).iterdir():
            (folder / source.name).symlink_to(source)
    done = command("run", study)
    assert done.returncode == 0, done.stdout + done.stderr
    return load_results(study)


@pytest.fixture(scope="module")
def cylinders(results):
    return results["cylinders"].set_index("specimen")


@pytest.mark.parametrize("name", CORES)
def test_cores(cylinders, results, name):
    *_, peak_kn, eps_peak, modulus_mpa = CORES[name]
    assert cylinders.peak_load_kn[name] == approx(peak_kn, rel=0.003)
    assert cylinders.eps_peak[name] == approx(eps_peak, rel=0.03)
    assert cylinders.modulus_mpa[name] == approx(modulus_mpa, rel=0.03)
    fits = results["fits"].query("specimen == @name and mode == 'fitted'").set_index("law")
    assert fits.rms_mpa["sargin"] <= 0.006 * cylinders.fc_mpa[name]
    assert fits.rms_falling_mpa.isna().all()
    assert (
        results["fit_parameters"]
        .query("specimen == @name and parameter in ('x2', 'q', 'a_falling')")
        .value.isna()
        .all()
    )


def test_load_cycles_give_a_modulus_and_no_strength(cylinders, results):
    assert cylinders.modulus_cyclic_mpa["Z04"] == approx(37407, rel=0.01)
    assert cylinders.modulus_cyclic_mpa["P1"] == approx(34350, rel=0.02)
    assert (
        cylinders.loc[["Z04", "P1"], ["peak_load_kn", "fc_mpa", "eps_peak", "eps_u"]]
        .isna()
        .all(axis=None)
    )
    assert "1281068" in about(results["findings"], "Z04", "gauge_dead").message.item()


def test_platen_travel_gives_a_strength_and_no_strain(cylinders, results):
    assert cylinders.peak_load_kn[["Z01", "S1-2"]].tolist() == approx([410, 942], rel=0.003)
    assert (
        cylinders.loc[["Z01", "S1-2", "stopped"], ["eps_peak", "eps_u", "modulus_mpa"]]
        .isna()
        .all(axis=None)
    )
    assert cylinders.loc["stopped", ["peak_load_kn", "fc_mpa"]].isna().all()
    assert "linear" in about(results["findings"], "stopped", "no_failure").message.item()


def test_cubes(cylinders):
    cubes = cylinders.loc[["W1", "W2", "W3"]]
    assert cubes.peak_load_kn.tolist() == approx([v[2] for v in CUBES], rel=0.003)
    assert cubes.fc_cube_mpa.tolist() == approx([v[3] for v in CUBES], rel=0.003)
    assert cubes.fc_mpa.isna().all()


def test_digitized_curve(cylinders, results):
    assert (cylinders.fc_mpa["U"], cylinders.eps_peak["U"]) == approx((196.6, 0.00535), rel=0.001)
    assert results["fits"].query("specimen == 'U'").rms_mpa.min() <= 0.035 * 196.6


@pytest.mark.parametrize(
    ("file", "rows", "channel", "unit", "largest"),
    [
        ("instron-bluehill-universal.csv", 340, "Force", "kN", 0.2853),
        ("instron-bluehill.csv", 573, "Load", "N", 7143.34),
        ("zwick-testxpert.csv", 18876, "Standardkraft", "N", 86.5222),
        ("shimadzu-trapezium.csv", 5598, "試験力", "N", 4.859375),
        ("hbm-catman.txt", 1808, "Force_south CH=3", "kN", -0.2321),
        ("hbm-catman.xlsx", 7233, "Wägezelle-200 N", "N", 0.1173),
        ("labview.lvm", 9, "Pressão ABS.", "MPa", 1.89337),
        ("labview.tdms", 2000, "Seventh Cha", "Volts", None),
        ("campbell-toa5.dat", 3, "BattV", "Volts", 13.36),
    ],
)
def test_formats(field_data, file, rows, channel, unit, largest):
    (record,) = json.loads(command("inspect", field_data / "formats" / file, "--json").stdout)[
        "records"
    ]
    found = {c["name"]: c for c in record["channels"]}[channel]
    assert (record["rows"], found["unit"]) == (rows, unit)
    assert largest is None or found["max"] == approx(largest, abs=5e-5)
