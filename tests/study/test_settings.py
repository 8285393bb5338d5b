import pytest
from support import ROOT, write_files

from stressblock import InputError
from stressblock.study.series import read_series
from stressblock.study.settings import Settings, read_settings


def settings_of(tmp_path, text):
    return read_settings(write_files(tmp_path, {"config/config.yaml": text}))


def test_the_commented_config_shows_the_real_defaults(tmp_path):
    lines = (ROOT / "config/config.yaml").read_text().splitlines()[3:]
    uncommented = "\n".join(line.removeprefix("# ") for line in lines)
    assert "fractile" in uncommented
    assert settings_of(tmp_path, uncommented) == settings_of(tmp_path, "") == Settings()


def test_settings_as_people_type_them(tmp_path):
    settings = settings_of(
        tmp_path,
        "\ufeffCalibration:\n\tDegree: 2\n\tfractile: 0,1\nC-Specimens: {Method: Finite "
        "Difference}\nreport: {units: US}\n",
    )
    assert (settings.calibration.degree, settings.calibration.fractile) == (2, 0.1)
    assert (settings.c_specimens.method, settings.report.units) == ("finite_difference", "us")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("calibration:\n  degree: 7", r"line 2: calibration.degree: .*'auto', 0, 1, 2, 3 or 4"),
        ("calibraton: {}", r"line 1: .*Did you mean 'calibration'.*Allowed: cylinders"),
        ("laws: {fit: [popovic]}", "Did you mean 'popovics'"),
        ("calibration: {fractile: .nan}", "fractile"),
        ("report: 3", "key: value"),
        ("report: {}\nreport: {}", "twice"),
        ("report: [", "not valid YAML"),
        (
            "codes: {drafts: {mine: [{fc_mpa: 30, alpha: 0.8, beta: 0.8, eps_u: 0.003}]}}",
            "two or more",
        ),
    ],
)
def test_a_mistake_names_the_key_and_what_is_allowed(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        settings_of(tmp_path, text)


def test_a_series_finds_its_files_and_names_the_rest(tmp_path):
    files = {
        "Specimens.CSV": "specimen,file\n007,RAW\\a.csv\n",
        "raw/a.csv": "1",
        "stray.csv": "1",
        "x.log": "1",
        "README.md": "",
    }
    settings = (
        "defaults: {Kind: Cube}\nignore: '*.log'\nunits: {load: kN}\nspecimens:\n  007: "
        "{cleaning: {despike: no}}\n"
    )
    series = read_series(write_files(tmp_path / "s", files | {"series.yml": settings}))
    assert (series.paths, series.rows[0].values["kind"]) == ({"007": "data/s/raw/a.csv"}, "cube")
    assert [(note.code, note.file) for note in series.findings] == [
        ("file_unused", "data/s/stray.csv")
    ]
    assert series.settings.reading_for("007").model_dump(exclude_defaults=True) == {
        "units": {"load": "kN"},
        "cleaning": {"despike": False},
    }


def test_a_mistake_in_series_yaml_rejects_its_rows(tmp_path):
    series = read_series(
        write_files(
            tmp_path, {"specimens.csv": "specimen\na\n", "series.yaml": "channels: {lod: F}"}
        )
    )
    assert series.rows[0].rejected and "Did you mean 'load'" in series.rows[0].findings[0].message
