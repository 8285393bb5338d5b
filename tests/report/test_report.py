"""One study with awkward names, in US units and SVG, and a real browser."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import openpyxl
import pyarrow.parquet as pq
import pytest
from pytest import approx
from support import command, cylinder_csv, write_files

from stressblock import load_results
from stressblock.report.figures.render import render
from stressblock.report.figures.spec import STRAIN, STRESS, Figure, Panel
from stressblock.simulation.example import write_slabs

pytestmark = pytest.mark.xdist_group("report")
NAMES = ["<b>x</b>", "=1+1", "007", "a/b $x^{2", "Prüfkörper 試験"]
STRENGTHS = [40, 100, 9, 60, 30]
SERIES = "it's {a} <i>series"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    study = tmp_path_factory.mktemp("report")
    rows = "".join(f"{name},cylinder,{i}.csv,{name},100\n" for i, name in enumerate(NAMES))
    files = {f"{i}.csv": cylinder_csv(fc) for i, fc in enumerate(STRENGTHS)}
    sheet = (
        "specimen,kind,file,mix,diameter_mm,width_mm,effective_depth_mm,as_mm2,fy_mpa,fc_mpa,"
        f"moment_knm,neutral_axis_mm\n{rows}lost,cylinder,nowhere.csv,,100\n"
    )
    sheet += "".join(
        f"B{i},beam,,,,200,400,{500 * i},400,40,{75 * i},{40 * i}\n" for i in (1, 2, 3)
    )
    write_files(
        study / "data" / SERIES,
        files | {"specimens.csv": sheet, "series.yaml": "origin: simulated"},
    )
    write_slabs(study / "data/simulated-slabs")
    write_files(
        study,
        {"config/config.yaml": "report: {units: us, figures: svg, title: '<script>x</script>'}"},
    )
    done = command("run", study)
    assert done.returncode == 1 and "nowhere.csv" in done.stdout, done.stdout + done.stderr
    return study / "results"


def test_in_a_browser(results):
    browser_path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not browser_path:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    trouble, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser_path).new_page()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("requestfailed", trouble.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto((results / "report.html").as_uri())
        assert page.inner_text("h1") == "<script>x</script>"
        table = page.locator("table", has=page.locator("th", has_text="peak load (kip)"))
        table.locator("th", has_text="fc (psi)").click()
        assert table.locator("tbody td:nth-child(3)").all_inner_texts() == [
            name for _, name in sorted(zip(STRENGTHS, NAMES, strict=True))
        ]
        for name in NAMES:
            table.get_by_role("link", name=name, exact=True).click()
            page.wait_for_load_state()
            assert page.inner_text("h1") == name
            assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [
                True
            ]
            page.go_back()
    assert not trouble
    assert requests and all(url.startswith(("file:", "data:")) for url in requests)


def test_every_link_leads_to_a_file_and_every_page_says_simulated(results):
    pages, linked = list(results.rglob("*.html")), set()
    for page in pages:
        text = page.read_text()
        assert "Simulated data." in text and "<b>x" not in text and "<i>series" not in text
        linked |= {
            (page.parent / unquote(target)).resolve()
            for target in re.findall(r'(?:href|src)="(?!data:)([^"]+)"', text)
        }
    assert all(path.is_file() for path in linked)
    assert {*pages, *results.rglob("*.svg")} <= linked


def test_names_are_text_in_tables_and_plots_and_parquet_stays_si(results):
    cylinders = load_results(results)["cylinders"]
    assert (cylinders.specimen.tolist(), cylinders.fc_mpa.tolist()) == (
        NAMES,
        approx(STRENGTHS, rel=0.005),
    )
    assert (
        pq.read_schema(results / "tables/cylinders.parquet").field("fc_mpa").metadata[b"unit"]
        == b"MPa"
    )
    (folder,) = results.glob("plots/it-s*")
    texts = [list(ElementTree.parse(path).getroot().itertext()) for path in folder.glob("*.svg")]
    assert all("SIMULATED DATA" in text and "Stress (psi)" in text for text in texts)
    titles = "\n".join(map("".join, texts)).replace("<U+8A66><U+9A13>", "試験")
    assert all(f"{SERIES}: {name}" in titles for name in NAMES)


def test_workbook(results):
    book = openpyxl.load_workbook(results / "results.xlsx")
    sheet = book["cylinders"]
    columns = {cells[0].value: cells[1:] for cells in sheet.columns}
    assert [(cell.value, cell.data_type) for cell in columns["specimen"]] == [
        (name, "s") for name in NAMES
    ]
    assert [cell.value for cell in columns["fc (psi)"]] == approx(
        [fc * 145.04 for fc in STRENGTHS], rel=0.005
    )
    assert all(one.freeze_panes and one.auto_filter.ref for one in book)
    assert ["fc (psi)", approx(5802, rel=0.005)] == [
        book["mixes"].cell(2, column).value for column in (4, 6)
    ]


def line(path, height):
    return Figure(
        path,
        "",
        path,
        "",
        [Panel(STRAIN, STRESS).add("line", [0, 0.002], [0, height], 0, f"_{height}")] * 2,
    )


@pytest.mark.parametrize("file_format", ["png", "svg", "pdf"])
def test_a_figure_does_not_depend_on_those_drawn_before_it(tmp_path, file_format):
    render(
        [line("a", 40), line("b", 90), line("c", 41), line("d", 40)],
        tmp_path / "many",
        "si",
        file_format,
        80,
    )
    render([line("d", 40)], tmp_path / "one", "si", file_format, 80)
    many, one = (
        Path(tmp_path, folder, f"plots/d.{file_format}").read_bytes() for folder in ("many", "one")
    )
    assert many == one != (tmp_path / f"many/plots/c.{file_format}").read_bytes()
