"""One study with awkward names, in US units and SVG, and a real browser."""

import re
import zipfile
from urllib.parse import unquote
from xml.etree import ElementTree

import openpyxl
import pyarrow.parquet as pq
import pypdf
import pytest
from pytest import approx
from support import ROOT, command, cylinder_csv, write_files

from stressblock import CODES, LAWS, load_results
from stressblock.simulation.example import write_slabs

pytestmark = pytest.mark.xdist_group("report")
NAMES = ["<b>x</b>", "=1+1", "007", "a/b $x^{2", "Prüfkörper 試験"]
STRENGTHS = [40, 100, 9, 60, 30]
SERIES = "it's {a} <i>series"
COLUMNS = "specimen,kind,width_mm,depth_mm,steel,fy_mpa,fc_mpa,axial_kn,moment_knm\n" + "".join(
    f"C{fc},column,300,300,900 mm2 @ 40 mm; 900 mm2 @ 260 mm,450,{fc},1000,{m}\n"
    for fc, m in ((30, 180), (60, 215), (90, 2300))
)
# All that a reader sees, with every fold open, less what is set as code or is the user's own.
VISIBLE_TEXT = """() => {
    document.querySelectorAll("details").forEach((part) => (part.open = true));
    document.querySelectorAll("code, pre").forEach((part) => part.remove());
    document.querySelectorAll("sub").forEach((part) => part.prepend("↓"));
    return document.body.innerText;
}"""
IDENTIFIERS = (
    r"\w_[\w{]|`|\b(null|nan|NaN|True|False|ok|info|inf|alpha|beta|eps|fc|fd|k[123]|k1k3|cov|mpa)\b"
    r"|\bNone\b(?!:| is)|\d\.\d{8}|(?<![\d,.])1 (readings|specimens|tests|cylinders|notes)|"
    + "|".join(rf"\b{name}\b" for name in (*LAWS, *CODES))
)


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
    flexure = ROOT / "data/simulated-flexure"
    head, *listed = (flexure / "specimens.csv").read_text().splitlines()
    write_files(
        study / "data/flexure",
        {path.name: path.read_bytes() for path in flexure.glob("M40-[12A].csv")}
        | {"specimens.csv": "\n".join([head, *(r for r in listed if re.match("M40-[12A]", r))])}
        | {"series.yaml": (flexure / "series.yaml").read_text()}
        | {"decisions.yaml": "decisions: [{specimen: M40-2, what: exclude, reason: <u>chipped}]"},
    )
    write_files(
        study / "data/columns", {"specimens.csv": COLUMNS, "series.yaml": "origin: simulated"}
    )
    write_slabs(study / "data/simulated-slabs")
    write_files(
        study,
        {"config/config.yaml": "report: {units: us, figures: svg, title: '<script>x</script>'}"},
    )
    done = command("run", study)
    assert done.returncode == 1 and "nowhere.csv" in done.stdout, done.stdout + done.stderr
    return study / "results"


def test_in_a_browser(results, browser):
    browser.goto((results / "report.html").as_uri())
    assert browser.inner_text("h1") == "<script>x</script>"
    first_screen = [browser.locator(one).first.bounding_box() for one in (".findings li", "img")]
    assert all(box["y"] + box["height"] < 768 for box in first_screen)
    table = browser.locator("table", has=browser.locator("th", has_text="Load at failure (kip)"))
    table.locator("th", has_text="Strength fc (psi)").click()
    in_order = [name for _, name in sorted(zip(STRENGTHS, NAMES, strict=True))]
    shown = table.locator("tbody td:nth-child(2)").all_inner_texts()
    assert [name for name in shown if name in NAMES] == in_order
    for name in NAMES:
        table.get_by_role("link", name=name, exact=True).click()
        browser.wait_for_selector(".lanes .trace")
        assert browser.inner_text("h1") == name and "(kip), load" in browser.inner_text(".lanes")
        assert browser.evaluate("[...document.images].map((i) => i.naturalWidth > 0)") == [True]
        assert not browser.locator(".handle").count()
        browser.go_back()


def test_no_page_shows_an_identifier_or_an_si_unit_and_each_prints_whole(results, browser):
    found = {}
    for path in results.rglob("*.html"):
        browser.emulate_media(media="screen")
        browser.goto(path.as_uri())
        text = browser.evaluate(VISIBLE_TEXT)
        wrong = [*re.finditer(IDENTIFIERS, text), *re.finditer(r"\b([MGk]Pa|kNm?|mm)\b", text)]
        # A4 less its margins.
        browser.set_viewport_size({"width": 703, "height": 1000})
        browser.emulate_media(media="print")
        width, least_px = browser.evaluate(
            """() => [document.documentElement.scrollWidth, Math.min(...[
                ...document.querySelectorAll("td, th, p, li, figcaption, dd")
            ].map((one) => parseFloat(getComputedStyle(one).fontSize)))]"""
        )
        said = [text[max(m.start() - 30, 0) : m.end() + 20] for m in wrong[:4]]
        said += [f"{width} px wide"] * (width > 703) + [f"{least_px} px type"] * (least_px < 12)
        found |= {path.name: said} if said else {}
    assert not found, "\n".join(f"{page}: {said}" for page, said in found.items())


def test_the_committees_page_opens_with_the_rule_and_says_what_is_unknown(results, browser):
    browser.goto((results / "pages/committee.html").as_uri())
    assert all(
        browser.locator(one).first.bounding_box()["y"] < 400 for one in ("blockquote", "img")
    )
    assert re.search(r"of 6,\d00 to 14,\d00 psi(?s:.*)α shall", browser.inner_text("blockquote"))
    text = browser.inner_text("body")
    for words in (
        "scatter between laboratories is unknown",
        "beside the 0.003",
        "Confinement is not modelled",
        "1160 psi lower",
        "CSA A23.3:19",
    ):
        assert words in text


def test_a_specimens_page_opens_with_values_and_errors_and_an_excluded_one_is_grey(
    results, browser
):
    browser.goto((results / "pages/series/flexure/M40-A.html").as_uri())
    (test,) = load_results(results)["c_specimens"].itertuples()
    rows = browser.locator(".headline tr").all_inner_texts()
    value, error = map(float, re.findall(r"\d\.\d+", rows[0]))
    assert (value, error) == approx((test.k1k3, test.k1k3_ci95), abs=5e-4)
    assert len(rows) == 5 and all("±" in row for row in rows)
    browser.goto((results / "pages/series/flexure/M40-2.html").as_uri())
    assert "counts in no result: <u>chipped" in browser.inner_text("body")
    assert browser.locator(".greyed img").count() == 1
    strength = re.search(r"\d{4}", browser.inner_text(".greyed .headline"))[0]
    assert float(strength) == approx(40 * 145, rel=0.1)


def test_the_test_report_is_on_letter_paper_in_psi_and_says_simulated(results):
    pages = pypdf.PdfReader(results / f"test-reports/{SERIES}.pdf").pages
    assert [float(side) for side in pages[0].mediabox[2:]] == [612, 792] and len(pages) <= 2
    assert all("SIMULATED DATA" in page.extract_text() for page in pages)
    text = pages[0].extract_text()
    assert all(name in text for name in NAMES[:4]) and re.search(r"007 \S+ 13[01]0 ", text)
    assert {path.stem for path in results.glob("test-reports/*")} == {SERIES, "flexure"}


def test_every_link_leads_to_a_file_and_every_page_says_simulated(results):
    pages, linked = list(results.rglob("*.html")), set()
    for page in pages:
        text = page.read_text()
        assert (
            "Simulated data." in text
            and "<u>" not in text
            and "<b>x" not in text
            and "<i>series" not in text
        )
        linked |= {
            (page.parent / unquote(target)).resolve()
            for target in re.findall(r'(?:href|src)="(?!data:)([^"]+)"', text)
        }
    assert all(path.is_file() for path in linked)
    assert {*pages, *results.rglob("*.svg")} <= linked


def test_names_are_text_in_tables_and_plots_and_parquet_stays_si(results):
    cylinders = load_results(results)["cylinders"].query("series == @SERIES")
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
    assert all("SIMULATED DATA" in text and "Stress σ (psi)" in text for text in texts)
    titles = "\n".join(map("".join, texts)).replace("<U+8A66><U+9A13>", "試験")
    assert all(f"{SERIES}: {name}" in titles for name in NAMES)


def test_workbook(results):
    book = openpyxl.load_workbook(results / "results.xlsx")
    sheet = book["cylinders"]
    columns = {cells[0].value: cells[1:] for cells in sheet.columns}
    assert [(cell.value, cell.data_type) for cell in columns["specimen"][1:]] == [
        (name, "s") for name in NAMES
    ]
    assert [cell.value for cell in columns["fc (psi)"][1:]] == approx(
        [fc * 145.04 for fc in STRENGTHS], rel=0.005
    )
    assert all(one.freeze_panes and one.auto_filter.ref for one in book.worksheets[2:])
    mixes = [row for row in book["mixes"].values if row[1] == NAMES[0]]
    assert (mixes[0][3], mixes[0][5]) == ("fc (psi)", approx(5802, rel=0.005))
    # Programs read these.
    assert {"peak load (kip)", "eps peak", "modulus (ksi)", "age (d)", "rate (psi/s)"} <= {*columns}
    assert book.active.title == "summary" and book.sheetnames[-1] == "contents"
    links = [cell.hyperlink.location for row in book.active.rows for cell in row if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:-1]]


def test_the_workbooks_chart_plots_the_measured_curves(results):
    book = openpyxl.load_workbook(results / "results.xlsx")
    with zipfile.ZipFile(results / "results.xlsx") as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    plotted = re.findall(r"<c:f>measured_curves!(.*?)</c:f>", re.sub("[$']", "", chart))
    sheet, curves = book["measured_curves"], load_results(results)["curves"]
    assert "<c:scatterChart>" in chart and len(plotted) == 3 * 7
    name, strain, stress = (sheet[cells] for cells in plotted[-3:])
    own = curves[curves.specimen == NAMES[-1]]
    assert name.value == f"{SERIES}: {NAMES[-1]} (simulated)"
    assert [cell.value for (cell,) in strain] == approx(own.strain.tolist())
    assert [cell.value for (cell,) in stress] == approx((own.stress_mpa * 145.0377).tolist(), 1e-6)
