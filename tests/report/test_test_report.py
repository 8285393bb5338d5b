"""The PDF for the client, read back as a client would read it."""

import contextlib
import re
from pathlib import Path

import pypdf
import pytest
from PIL import Image
from pytest import approx
from support import cylinder_csv, tables_of

from stressblock.report.test_report.tables import rounded
from stressblock.running.plan import make_plan
from stressblock.steps import bundle
from stressblock.steps.job import run_job

HEAD = (
    "specimen,kind,file,mix,diameter_mm,height_mm,cast_date,test_date,mass_kg,fracture,"
    "specified_strength_mpa\n"
)
STRENGTHS = {"K1": 31, "K2": 32, "K3": 33, "K4": 44, "K5": 45, "K6": 46}
CLIENT = '#panic("x") *A* $b$ <c> @d \\'
FILES = {f"data/day 1/{name}.csv": cylinder_csv(fc, fc) for name, fc in STRENGTHS.items()} | {
    "data/day 1/specimens.csv": HEAD
    + "".join(
        f"{name},cylinder,{name}.csv,C30,100,200,2024-03-01,2024-03-{8 if fc < 40 else 29:02},3.77,"
        f"cone,{'' if fc < 40 else 38}\n"
        for name, fc in STRENGTHS.items()
    ),
    "data/day 1/series.yaml": "test_report: {number: 24-007}",
    "data/day 1/decisions.yaml": "decisions:\n"
    "- {specimen: K3, what: exclude, reason: chipped end}\n"
    "- {specimen: K4, what: first_line, value: 5, reason: idle, by: the technician}",
    "config/config.yaml": f"laws: {{fit: popovics}}\ntest_report:\n  client: '{CLIENT}'\n"
    "  laboratory: Лаборатория Ω\n  number: none\n  logo: config/logo.png\n",
}


def report_of(folder, files):
    """Its path, the study's tables, and its findings."""
    tables = tables_of(folder, files)
    with contextlib.chdir(folder):
        (output,) = (one for one in make_plan().outputs if "/test_report/" in one)
        run_job(output)
    (notes,) = bundle.load(folder / output / "findings.json").values()
    return next(Path(folder, output).rglob("*.pdf")), tables, notes


def text_of(path):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)


def with_logo(folder):
    (folder / "config").mkdir(parents=True)
    Image.new("RGB", (60, 30), "blue").save(folder / "config/logo.png")
    return folder


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return report_of(with_logo(tmp_path_factory.mktemp("day")), FILES)


def test_its_values_are_the_tables(day):
    path, tables, _ = day
    text = text_of(path)
    for test in tables["cylinders"].itertuples():
        sizes, results = re.findall(rf"(?m)^{test.specimen} (C30 .*|[\d.]+ .*)", text)
        assert sizes == (
            f"C30 cylinder 2024-03-01 {test.test_date} {test.age_days:g} Ø 100.0 × 200.0 7854 2400"
        )
        *numbers, fracture, status = results.split()
        load, strength, modulus, *_, strain = map(float, numbers)
        assert (load, strength, modulus) == approx(
            (test.greatest_load_kn, test.fc_mpa, test.modulus_mpa / 1e3), abs=0.05
        )
        assert (strain, fracture, status) == (approx(test.eps_peak, abs=5e-6), "cone", "sound")
    early, late = (row.split() for row in re.findall(r"(?m)^C30 \d+ cylinder .*", text))
    means = tables["mixes"].query("quantity == 'fc_mpa'")["mean"].tolist()
    assert [float(row[4]) for row in (early, late)] == approx(means, abs=0.05)
    assert means == approx([31.5, 45], rel=0.005)
    assert early[3] == "2" and early[6:8] == ["–", "–"]
    assert late[6:8] == ["38.0", f"{float(late[4]) - 38:+.1f}"]


def test_it_is_short_and_says_what_a_client_must_know(day):
    path, _, notes = day
    pages, text = pypdf.PdfReader(path).pages, " ".join(text_of(path).split())
    assert path.name == "day 1.pdf" and len(pages) <= 2 and len(pages[0].images) == 1 and not notes
    assert [round(float(side)) for side in pages[0].mediabox[2:]] == [595, 842]
    for words in (
        CLIENT,
        "Лаборатория Ω",
        "24-007",
        "K3: chipped end",
        "K4: Lines before 5 left out. Reason: idle (the technician)",
        "conformity with no standard",
        "Signature",
    ):
        assert words in text
    assert "SIMULATED" not in text and "oubtful" not in text and "_" not in text


def test_another_folder_gives_the_same_bytes(day, tmp_path):
    assert report_of(with_logo(tmp_path), FILES)[0].read_bytes() == day[0].read_bytes()


def test_doubts_a_bad_logo_and_a_character_without_a_font_are_told(tmp_path):
    # A sign of Cypro-Minoan, which no usual font has.
    name = "A\U00012f90"
    files = {
        "data/s/specimens.csv": f"specimen,kind,file,mix,diameter_mm\n{name},cylinder,a.csv,M,100\n"
        "B,cylinder,gone.csv,M,100\n",
        "data/s/a.csv": "Diameter: 150 mm\n" + cylinder_csv(40),
        "config/logo.png": "no picture",
        "config/config.yaml": "laws: {fit: popovics}\ntest_report: {logo: config/logo.png}",
    }
    path, _, notes = report_of(tmp_path, files)
    text = " ".join(text_of(path).split())
    assert "Doubtful results: 1 of 2" in text and "1 doubtful" in text and "150 mm" in text
    assert "without results: 1 of 2" in text and "B: There is no file" in text
    assert "A<U+12F90>" in text and "U+12F90" in notes[0].message and "logo" in notes[1].message


@pytest.mark.parametrize(
    ("value", "unit", "system", "printed"),
    [
        (32.25, "MPa", "si", "32.3"),
        (32.249, "MPa", "si", "32.2"),
        (4005 * 0.006894757293168361, "MPa", "us", "4010"),
        (27.579, "MPa", "us", "4000"),
        (2345, "kg/m³", "si", "2350"),
        (31250, "modulus", "si", "31.3"),
    ],
)
def test_it_rounds_as_laboratories_do(value, unit, system, printed):
    assert rounded(value, unit, system) == printed
