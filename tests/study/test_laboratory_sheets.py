"""Sheets, ages and drafts as laboratories keep them."""

import io

import openpyxl
import pytest
import yaml
from pytest import approx
from support import about, command, cylinder_csv, tables_of, write_files

from stressblock.analysis.specimen.reduction import row_findings
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import as_csv, c_specimen_columns, cylinder_columns
from stressblock.study.ages import nominal_ages
from stressblock.study.draft import draft_series, series_to_draft
from stressblock.study.folders import find_study
from stressblock.study.series import read_series

AREA_MM2 = 7853.98


def workbook(tabs):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, (lines, merged) in tabs.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append([float(c) if c.isdigit() else c or None for c in line.split(",")])
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(data)
    return data.getvalue()


def series(tmp_path, content, settings=""):
    name = "specimens.xlsx" if isinstance(content, bytes) else "specimens.csv"
    return read_series(write_files(tmp_path / "data/s", {name: content, "series.yaml": settings}))


def warnings(found):
    notes = [*found.findings, *(note for row in found.rows for note in row.findings)]
    return [note.message for note in notes if note.severity != "info"]


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(
    "head",
    [
        ["Specimen,Kind,Size,,Peak load (kN)", ",,Diameter (mm),Height (mm),"],
        ["Specimen,Kind,Size (mm),,Max", ",,Diameter,Height,load (kN)"],
        [",,Size (mm),,Result", "Specimen,Kind,Diameter,Height,Max Load (kN)"],
        ["Specimen,Kind,Ø,Height,Failure load", ",,mm,mm,kN"],
        ["Cylinders of March,,,,", "Sample ID,Type,Ø (mm),Length (mm),Max. load (kN)"],
    ],
)
def test_headings_in_two_rows(tmp_path, head, as_workbook):
    lines = [*head, "K1,cylinder,Ø100,200,300"]
    found = series(tmp_path, workbook({"a": (lines, [])}) if as_workbook else "\n".join(lines))
    (row,) = found.rows
    assert [row.values[k] for k in ("diameter_mm", "height_mm", "peak_load_kn")] == [100, 200, 300]
    assert not warnings(found)


def test_merged_cells_hold_for_their_rows_and_every_tab_is_read(tmp_path):
    head = "Specimen,Kind,Mix,Strength (MPa)"
    tabs = {
        "Notes": (["Name,Telephone", "The office,1"], []),
        "7 d": ([head, "K1,cylinder,A,30", "K2,,,31", "W1,cube,B,40"], ["B2:B3", "C2:C3"]),
        "28 d": ([head, "K3,cylinder,A,#REF!", "K4,cylinder,#N/A,41"], []),
        "Copy": ([head, "K1,cylinder,A,30"], []),
    }
    found = series(tmp_path, workbook(tabs))
    assert [(r.name, r.values.get("mix"), r.values.get("fc_mpa")) for r in found.rows[:4]] == [
        ("K1", "A", 30),
        ("K2", "A", 31),
        ("W1", "B", None),
        ("K3", "A", None),
    ]
    assert found.rows[2].values["fc_cube_mpa"] == 40 and found.rows[4].rejected
    assert found.rows[3].sheet.endswith("[28 d]") and len(found.rows) == 5
    assert [
        word in said
        for word, said in zip(("'Copy'", "#REF!", "#N/A"), warnings(found), strict=True)
    ] == [True] * 3


def test_an_error_cell_does_not_fall_back_on_a_default(tmp_path):
    book = workbook({"a": (["specimen,kind,diameter_mm", "K1,cylinder,#DIV/0!"], [])})
    assert series(tmp_path, book, "defaults: {diameter_mm: 100}").rows[0].rejected


def test_summary_rows_under_any_usual_name(tmp_path):
    summaries = [
        "Avg.",
        "Std Dev",
        "S.D.",
        "CoV %",
        "Max",
        "Mean 28 d",
        "A average",
        "Min A",
        "平均",
        "",
    ]
    specimens = ["Std 3", "Max 1", "SD-2", "Standard A", "Mina"]
    rows = "".join(f"{name},A,40\n" for name in specimens + summaries)
    found = series(tmp_path, f"specimen,mix,fc_mpa\n{rows}", "defaults: {kind: cylinder}")
    assert [row.name for row in found.rows] == specimens and not warnings(found)


@pytest.mark.parametrize(
    "head",
    [
        "diameter_mm,diameter_2_mm",
        "D1 (mm),D2 (mm)",
        "Diameter (mm),Diameter (mm)",
        "Diameter (mm),\n,,1,2",
    ],
)
def test_two_measured_diameters(tmp_path, head):
    found = series(tmp_path, f"specimen,kind,{head}\nA,cylinder,99.4,100.6\nB,cylinder,97,101\n")
    assert [row.values["diameter_mm"] for row in found.rows] == approx([100, 99])
    assert [bool(row.findings) for row in found.rows] == [False, True]


def test_a_mean_without_a_label_and_a_third_diameter(tmp_path):
    sheet = "specimen,D1 (mm),D2 (mm),D3 (mm),fc_mpa\nA,99,100,100.4,40\nB,100,100,100,43\n"
    found = series(tmp_path, sheet + ",,,,41.5\n", "defaults: {kind: cylinder}")
    assert [row.values["diameter_mm"] for row in found.rows] == approx([99.8, 100])
    assert series(tmp_path, sheet + ",,,,47\n").rows[2].rejected


def test_a_strength_is_the_concretes_only_in_compression_and_a_second_file_needs_a_first(tmp_path):
    sheet = "specimen,kind,Strength (MPa),file_2\nK,cylinder,40,log.csv\nB,beam,500,\n"
    cylinder, beam = rows = series(tmp_path, sheet).rows
    assert (cylinder.values["fc_mpa"], beam.values.get("fc_mpa")) == (40, None)
    (error,) = row_findings(rows)[0]
    assert error.severity == "error" and "`file`" in error.message


def test_what_excludes_nothing(tmp_path):
    cells = ["n/a", "OK", "keep", "-", "yes", "cap broke"]
    rows = "".join(f"K{i},cylinder,40,{cell}\n" for i, cell in enumerate(cells))
    found = series(tmp_path, f"specimen,kind,fc_mpa,exclude\n{rows}")
    assert ["exclude" in row.values for row in found.rows] == [False] * 4 + [True] * 2


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("hieght_mm", "height_mm"),
        ("Diamter (mm)", "diameter_mm"),
        ("exlude", "exclude"),
        ("Date", None),
        ("Slump (mm)", None),
    ],
)
def test_a_near_miss_is_a_warning_even_beside_a_default(tmp_path, heading, meant):
    found = series(
        tmp_path, f"specimen,kind,{heading}\nK,cylinder,5\n", "defaults: {height_mm: 200}"
    )
    assert [f"`{meant}`" in said for said in warnings(found)] == [True] * bool(meant)


def test_a_column_that_was_text_stays_text_and_rejects_nothing(tmp_path):
    sheet = (
        "specimen,kind,diameter_mm,Age,Max Load (kN),cast_date\nA,cylinder,100,28,300,19.03.2024\n"
    )
    sheet += "B,cylinder,100,old,310,\nC,cylinder,,28,320,\n"
    tables = tables_of(tmp_path, {"data/s/specimens.csv": sheet})
    specimens = tables["specimens"]
    assert specimens[["Age", "Max Load (kN)", "cast_date"]].iloc[0].tolist() == [
        "28",
        "300",
        "2024-03-19",
    ]
    assert specimens.status.tolist() == ["ok", "warning", "warning"]
    assert "diameter_mm" in about(tables["findings"], "C", "sizes_missing").message.item()
    assert tables["cylinders"].fc_mpa[1] == approx(310e3 / AREA_MM2)


def test_a_sheets_own_peak_is_held_against_the_record(tmp_path):
    sheet = "specimen,kind,file,diameter_mm,Max Load (kN)\n"
    sheet += "A,cylinder,a.csv,100,314\nB,cylinder,b.csv,100,341\n"
    files = {"specimens.csv": sheet, "a.csv": cylinder_csv(40), "b.csv": cylinder_csv(40, 1)}
    tables = tables_of(tmp_path, {f"data/s/{name}": text for name, text in files.items()})
    assert tables["specimens"].status.tolist() == ["ok", "warning"]


@pytest.mark.parametrize(
    ("cells", "ages"),
    [
        (["7,,", "2 weeks,,", "24 h,,"], [7, 14, 1]),
        ([",2024-02-20,2024-03-19", ",45342,45349", ",20.02.2024,27 Feb 2024"], [28, 7, 7]),
        ([",02/03/2024,09/03/2024", ",02/03/2024,30/03/2024"], [7, 28]),
        ([",02/03/2024,09/03/2024"], [None]),
        ([",2024-03-19,2024-02-20", ",soon,2024-02-20"], [None, None]),
    ],
)
def test_ages_and_dates(tmp_path, cells, ages):
    rows = "".join(f"K{i},cylinder,{cell}\n" for i, cell in enumerate(cells))
    found = series(tmp_path, f"specimen,kind,age_days,cast_date,test_date\n{rows}")
    assert [row.values.get("age_days") for row in found.rows] == ages
    assert len(warnings(found)) == ages.count(None)


def test_an_age_that_contradicts_its_dates(tmp_path):
    sheet = "specimen,kind,age_days,test_date\nK,cylinder,28,2024-02-27\n"
    (said,) = warnings(series(tmp_path, sheet, "defaults: {cast_date: 2024-02-20}"))
    assert "give 7 days" in said


def test_the_tolerance_grows_with_age():
    ages = [1, 2, 7, 8, 26, 28, 28, 30, 85, 91, 91]
    assert [*map(nominal_ages(ages, 0.1).get, ages)] == [1, 2, 7, 8, 28, 28, 28, 28, 91, 91, 91]


def test_everything_goes_by_mix_and_age(tmp_path):
    strengths = {7: (26, 27, 26.5), 28: (40, 41), 29: (39,)}
    files, rows = {}, []
    for age, values in strengths.items():
        for fc in values:
            files[f"{age}-{fc}.csv"] = cylinder_csv(fc, age)
            rows.append(f"{age}-{fc},cylinder,{age}-{fc}.csv,A,{age},100,,,,")
    files["one.csv"] = cylinder_csv(50)
    rows.append("one,cylinder,one.csv,B,28,100,,,,")
    for seed, (mix, age) in enumerate([("A", 27), ("A", 90), ("A", ""), ("B", "")]):
        files[f"c{seed}.csv"] = as_csv(c_specimen_columns(typical_concrete(40), seed, readings=200))
        rows.append(f"c{seed},c-specimen,c{seed}.csv,{mix},{age},,203.2,127,63.5,685.8")
    head = "specimen,kind,file,mix,age_days,diameter_mm,width_mm,depth_mm,a1_mm,a2_mm"
    files["specimens.csv"] = "\n".join([head, *rows])
    files = {f"data/s/{name}": text for name, text in files.items()}
    tables = tables_of(tmp_path, files | {"config/config.yaml": "laws: {fit: [popovics]}"})
    assert tables["c_specimens"].fc_mpa.tolist() == approx(
        [40, float("nan"), float("nan"), 50], rel=0.003, nan_ok=True
    )
    findings = tables["findings"].query("severity == 'warning'")
    assert "tested at 7, 28 days" in about(findings, "c1", "strength_missing").message.item()
    assert "age is not given" in about(findings, "c3", "companion_strength").message.item()
    assert "companion_outlier" not in set(findings.code)
    means = tables["mixes"].query("mix == 'A' and quantity == 'fc_mpa'").set_index("age_days")
    assert means["mean"].to_dict() == approx({7: 26.5, 28: 40}, rel=0.003)
    assert tables["mix_fits"].query("mix == 'A' and kind == 'cylinder'").age_days.tolist() == [
        7,
        28,
    ]
    exports = {path.stem for path in tmp_path.glob(".stressblock/*/*/public/exports/s/*.csv")}
    assert {"A.7d", "A.28d", "A.28d.c-specimen"} <= exports and "A" not in exports


def export(header="", seed=0, **names):
    columns = cylinder_columns(typical_concrete(40), seed, readings=100)
    time, load, platen, a, b, _ = columns.values()
    gauges = dict(zip((f"{name} (mm)" for name in names), (a / 1e4, b / 1e4), strict=False))
    return as_csv(
        {"Time (s)": time, "Load (kN)": load, "Stroke (mm)": platen} | gauges,
        f"SIMULATED\n{header}",
    )


SIDE_FILES = {
    "specimen.log": '(01/02/2020 10:40:00) Information "Step begins"\n' * 9,
    "specimen.prm": "".join(f"{i},{i * i},0\n" for i in range(30)),
    "specimen.mps": bytes(range(256)),
}


def test_an_unedited_draft_of_an_archive_gives_strengths_and_no_noise(tmp_path):
    cube = "Width [mm]:,89\nHeight [mm]:,88\nLength [mm]:,88.2"
    files = {
        "W1/specimen.dat": export(cube),
        "Z1/specimen.dat": export("Diam.:,100\nLength:,200", 1),
    }
    files |= {f"{folder}/{name}": c for folder in ("W1", "Z1") for name, c in SIDE_FILES.items()}
    draft = draft_series(write_files(tmp_path / "data/s", files))
    tables = tables_of(tmp_path, {})
    assert not draft.remarks and tables["findings"].query("severity != 'info'").empty
    rows = tables["cylinders"].set_index("specimen")
    assert (rows.fc_cube_mpa["W1"], rows.fc_mpa["Z1"]) == approx((40, 40), rel=0.005)


def test_a_slip_in_a_header_is_left_to_fill_in(tmp_path):
    files = {"a.csv": export("Width (mm),150\nHeight (mm),150\nLength (mm),1148")}
    files["b.csv"] = export("Length (mm),300\nHeight (mm),Diameter: 99")
    draft_series(folder := write_files(tmp_path / "s", files))
    cube, cylinder = read_series(folder).rows
    assert (cube.extras["to_fill_in"], cylinder.values["diameter_mm"]) == ("depth_mm", 99)


@pytest.mark.parametrize("second", [{"x1": 0, "x2": 0}, {"y1": 0, "y2": 0}, {}])
def test_the_proposed_gauges_work_once_uncommented(tmp_path, second):
    head = "Diameter (mm),100\nGauge length (mm),100"
    folder = write_files(
        tmp_path / "data/s", {"a.csv": export(head, x1=0, x2=0), "b.csv": export(head, 1, **second)}
    )
    draft_series(folder)
    lines = (folder / "series.yaml").read_text().splitlines()
    assert yaml.safe_load("\n".join(lines)) == {"origin": "measured"}
    edited = [line if line.startswith("# ") else line.lstrip("#") for line in lines]
    tables = tables_of(tmp_path, {"data/s/series.yaml": "\n".join(edited)})
    assert tables["cylinders"].modulus_mpa.notna().tolist() == [True, bool(second)]
    assert tables["specimens"].status.tolist() == ["ok", "ok"]


def test_a_loggers_file_is_drafted_as_the_second_file(tmp_path):
    logger = as_csv({"Time (s)": range(50), "SG1 (microstrain)": range(50)})
    folder = write_files(
        tmp_path / "s", {"K1.csv": export(), "K1 logger.csv": logger, "K2.csv": export()}
    )
    draft_series(folder)
    assert [row.values.get("file_2") for row in read_series(folder).rows] == ["K1 logger.csv", None]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_add_appends_rows_and_changes_nothing_else(tmp_path, encoding):
    sheet = "Prüfkörper;Datei;Art;Durchmesser (cm);Notiz\r\nK1;K1.csv;Zylinder;10,1;größer".encode(
        encoding
    )
    files = {"specimens.csv": sheet, "K1.csv": export(), "K2.csv": export("Diameter (mm),99.5")}
    folder = write_files(tmp_path / "s", files)
    assert "K2,cylinder,K2.csv" in draft_series(folder).new_rows
    assert (folder / "specimens.csv").read_bytes() == sheet
    for _ in range(2):
        draft_series(folder, add=True)
    after = (folder / "specimens.csv").read_bytes()
    assert after.startswith(sheet) and after.decode(encoding).endswith(
        "\r\nK2;K2.csv;cylinder;9,95;\r\n"
    )
    assert [row.values["diameter_mm"] for row in read_series(folder).rows] == [101, 99.5]


def test_draft_and_run_from_anywhere_in_a_study(tmp_path):
    files = {"data/a/K.csv": export(), "data/b/1/K.csv": export(), "data/empty/readme.txt": ""}
    study = write_files(tmp_path / "study", files)
    names = [[p.name for p in series_to_draft(study / start)] for start in ("", "data", "data/b")]
    assert names == [["a", "b", "empty"], ["a", "b", "empty"], ["b"]]
    done = command("draft", study)
    assert (
        done.returncode == 2 and done.stdout.count("specimens.csv") == 2 and "empty" in done.stderr
    )
    assert {find_study(study / inside) for inside in ("", "data", "data/b/1")} == {study}
    assert find_study(tmp_path) == tmp_path
    assert f"The study is {study}" in command("run", "--", "-n", cwd=study / "data/a").stdout
