"""The real command, and a technician's mouse."""

import contextlib
import re
import shutil
import subprocess

import psutil
import pypdf
from playwright.sync_api import expect
from pytest import approx
from support import COMMAND, command, cylinder_csv, cylinder_series, write_files

from stressblock import load_results

FEW_LAWS = {"config/config.yaml": "laws: {fit: popovics}\n"}


@contextlib.contextmanager
def review(study):
    """Its address."""
    words = [*COMMAND, "review", study, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", server.stdout.readline())[0]
            listening = psutil.Process(server.pid).net_connections()
            assert {one.laddr.ip for one in listening} == {"127.0.0.1"}
            yield address
        finally:
            server.terminate()
    assert server.returncode == 0


def drag(page, box, start, end):
    """From and to a share of the box's width."""
    y = box["y"] + 60
    page.mouse.move(box["x"] + start * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], y, steps=4)
    page.mouse.up()


def lane(page):
    return page.locator(".lanes .nsewdrag").first.bounding_box()


def result(page, label):
    return page.locator("#verdict tr", has_text=label)


def without_axial_names(text):
    """As a logger that names its gauges by their serial numbers, and logs millimetres."""
    head, names, *rows = text.splitlines()
    columns = [i for i, name in enumerate(names.split(",")) if name.startswith("Axial")]
    names = re.sub(r"Axial[^,\d]*(\d)[^,]*", r"471\1 (mm)", names)
    cells = [row.split(",") for row in rows]
    rows = [
        [f"{float(c) / 1e4:.5f}" if i in columns else c for i, c in enumerate(r)] for r in cells
    ]
    return "\n".join([head, names, *map(",".join, rows)]) + "\n"


def test_from_a_folder_of_exports_to_a_checked_report(tmp_path, browser):
    page, folder = browser, tmp_path / "study/data/day"
    exports = {
        f"K{i}.csv": without_axial_names(cylinder_csv(fc, i)) for i, fc in ((1, 60), (2, 61))
    }
    exports["K2.csv"] = "Height: 300 mm\n" + exports["K2.csv"]
    write_files(folder, exports | {"series.yaml": "specimens: {K1: {cleaning: {last_line: 130}}}"})
    study = write_files(tmp_path / "study", FEW_LAWS)
    with review(study) as address:
        page.goto(address)
        page.get_by_role("button", name="Draft the sheet").click()
        expect(page.locator("#series")).to_contain_text(
            re.compile("fill in.*K1.*diameter_mm", re.S)
        )
        sheet = "specimen,kind,file,mix,diameter_mm,height_mm,gauge_length_mm\n" + "".join(
            f"K{i},cylinder,K{i}.csv,<i>M,100,200,100\n" for i in (1, 2)
        )
        (folder / "specimens.csv").write_text(sheet)
        expect(page.locator("#list [data-status=warning]")).to_have_count(2)
        untouched = {path: path.read_bytes() for path in folder.iterdir()}
        page.fill("#by", "the technician")

        page.locator("#list a", has_text="K1").click()
        expect(page.locator("#title")).to_contain_text("mix <i>M")
        page.get_by_label("the whole series").check()
        for gauge in ("4711", "4712"):
            page.get_by_label(f"Role of {gauge}").select_option(label="axial gauge")
            expect(page.locator("#decisions")).to_contain_text(
                f"'{gauge}': axial gauge, for the whole"
            )
        expect(page.locator("#verdict")).to_contain_text("the load goes on rising")

        box, handle = lane(page), page.locator(".handle.end").bounding_box()
        drag(page, box, (handle["x"] + 6 - box["x"]) / box["width"], 1.0)
        expect(result(page, "Strength")).to_contain_text(re.compile(r"–\s*(59\.[89]|60\.[0-2])"))
        expect(page.locator("#status")).to_have_text("sound")
        page.get_by_label("Reason").last.fill("the cut was a line of the plot")
        page.keyboard.press("Tab")
        page.locator("h1:visible").click()

        page.keyboard.press("n")
        expect(page.locator("#title h1")).to_have_text("K2")
        page.get_by_role("button", name="Accept as checked").click()
        expect(page.locator("#verdict")).to_contain_text(
            re.compile("sound; it was doubtful.*300 mm", re.S)
        )

        page.get_by_role("button", name="Run, and open the report").click()
        page.wait_for_url("**/results/report.html", timeout=120_000)
        tables = load_results(study)
        assert tables["cylinders"].fc_mpa.tolist() == approx([60, 61], rel=0.005)
        assert tables["cylinders"].modulus_mpa.notna().all()
        expect(page.locator("body")).to_contain_text("2 sound")
        expect(page.locator("body")).to_contain_text("the cut was a line of the plot")
        page.get_by_role("link", name="K1").first.click()
        expect(page.locator(".headline")).to_contain_text(f"{tables['cylinders'].fc_mpa[0]:.1f}")
        expect(page.locator(".lanes .trace").first).to_be_attached()

    decisions = tables["decisions"]
    assert decisions.what.tolist() == ["role", "role", "last_line", "accept"]
    assert set(decisions.by) == {"the technician"} and not decisions.stale.any()
    assert tables["findings"].query("severity == 'warning'").accepted.tolist() == [True]
    assert all(path.read_bytes() == content for path, content in untouched.items())
    pdf = "".join(
        p.extract_text() for p in pypdf.PdfReader(study / "results/test-reports/day.pdf").pages
    )
    assert "K2: Warning accepted" in pdf

    for name in ("data", "config"):
        shutil.copytree(study / name, tmp_path / "elsewhere" / name)
    assert command("run", tmp_path / "elsewhere").returncode == 0
    for path in study.glob("results/tables/*"):
        assert (tmp_path / "elsewhere" / path.relative_to(study)).read_bytes() == path.read_bytes()


def test_zooming_leaving_out_and_undoing(tmp_path, browser):
    page, files = browser, cylinder_series("a", [40]) | FEW_LAWS
    files["data/a/c0.csv"] = cylinder_csv(40, readings=20_000).replace("Axial", "<b>Axial")
    with review(write_files(tmp_path, files)) as address:
        page.goto(address)
        expect(page.locator(".lane", has_text="<b>Axial").first).to_be_visible()
        whole = page.evaluate("viewer.curve.ranges[0]")
        for _ in range(3):
            drag(page, lane(page), 0.45, 0.53)
            page.wait_for_timeout(400)
        first, last = map(int, re.findall(r"\d+", page.inner_text(".bar .quiet")))
        assert 2 < last - first < 20
        assert page.locator(".lanes .trace").first.locator(".point").count() == last - first + 1
        near = page.evaluate("viewer.curve.ranges[0]")
        assert near[1] - near[0] < (whole[1] - whole[0]) / 50
        point = page.locator(".lanes .trace").first.locator(".point").nth(2).bounding_box()
        page.mouse.move(point["x"] + 2, point["y"] + 2)
        expect(page.locator(".hovertext")).to_contain_text(f"line {first + 2}")
        logged = files["data/a/c0.csv"].splitlines()[first + 1].split(",")[1]
        hovered = page.locator(".hovertext tspan").last.text_content()
        assert float(hovered) == approx(float(logged), rel=1e-5)

        page.get_by_role("button", name="Whole record").click()
        drag(page, page.locator(".curve .nsewdrag").bounding_box(), 0.1, 0.5)
        expect(page.locator(".bar .quiet")).not_to_contain_text("Lines 3 to")
        page.get_by_role("button", name="Whole record").click()

        page.get_by_role("button", name="Leave out a part…").first.click()
        drag(page, lane(page), 0.7, 0.9)
        expect(page.locator("#decisions")).to_contain_text(
            re.compile(r"over the lines 1[34]\d{3} to 1[78]")
        )
        page.get_by_role("button", name="Leave out", exact=True).last.click()
        expect(page.get_by_role("button", name="Use again")).to_be_visible()
        page.select_option("#failure", "false")
        expect(result(page, "Strength")).to_contain_text(re.compile(r"(39\.9|40\.\d)\s*–"))
        page.get_by_role("button", name="Exclude…").click()
        page.locator("#question input").fill("dropped")
        page.keyboard.press("Enter")
        expect(page.locator("#status")).to_have_text("excluded")
        page.get_by_label("Unit of Load").select_option("kip")
        for left in range(5, 0, -1):
            expect(page.locator("#decisions li")).to_have_count(left)
            page.click("#undo")
        expect(page.locator("#decisions li")).to_have_count(0)
    assert not (tmp_path / "data/a/decisions.yaml").exists()
