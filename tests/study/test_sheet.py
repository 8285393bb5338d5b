import datetime

import openpyxl
import pytest
from pytest import approx

from stressblock import InputError
from stressblock.analysis.specimen.reduction import row_findings
from stressblock.study.cell_values import parse_dates
from stressblock.study.sheet import read_sheet

CLEAN = {"kind": "cylinder", "file": "raw/a.csv", "diameter_mm": 101.6, "eps_u": 0.0031}


def read(tmp_path, text, encoding="utf-8", notes=None):
    (tmp_path / "s.csv").write_bytes(text.encode(encoding))
    rows, said = read_sheet(tmp_path / "s.csv", "s.csv", False, {}, None)
    if notes is not None:
        notes += said
    for row, found in zip(rows, row_findings(rows), strict=True):
        row.findings = found
    return rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "specimen,kind,file,diameter_mm,eps_u\nKörper,cylinder,raw/a.csv,101.6,0.0031\n",
        "Series of March;;\n\n Specimen ; KIND ;File;Diameter (mm);eps_u [‰]\r\n Körper "
        ";Cylinder;raw\\a.csv; 101,6 ;3,1\r\n;;;;\r\n",
        "Name\tType\tFile\tdiameter_in\teps_u_microstrain\n"
        'Körper\tCore\t"raw/a.csv"\t4\t3100\n\nTested by the night shift\n',
        "specimen,kind,file,Diameter in cm,eps_u "
        '%\nKörper,cylinder,raw/a.csv,"10,16","0,31"\nMean,,,"10,16",\n',
        "specimen,kind,file,diameter,eps_u\n,,,mm,µm/m\nKörper,cylinder,raw/a.csv,101.6,3100\n",
        "specimen,kind,file,diameter,eps_u\nKörper,cylinder,raw/a.csv,4 in,0.31 %\n",
    ],
)
def test_a_sheet_as_people_type_it(tmp_path, text, encoding):
    (row,) = read(tmp_path, text, encoding)
    assert (row.name, row.values, row.findings) == ("Körper", CLEAN, [])


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    sheet = book.create_sheet()
    sheet.append(["Specimen", "Kind", "fc (psi)", "Cast"])
    sheet.append([7, "cylinder", 6500, datetime.date(2024, 4, 3)])
    book.save(tmp_path / "s.xlsx")
    (row,), _ = read_sheet(tmp_path / "s.xlsx", "s.xlsx", False, {}, None)
    assert (row.name, row.values["fc_mpa"], row.extras) == (
        "7",
        approx(44.816, abs=1e-3),
        {"Cast": "2024-04-03"},
    )


def test_identifiers_stay_text(tmp_path):
    rows = read(tmp_path, "specimen,kind,mix,batch\n007,cube,NA,010\n1E3,cube,1.0,\nNA,cube,nan,\n")
    assert [(r.name, r.values["mix"]) for r in rows] == [
        ("007", "NA"),
        ("1E3", "1.0"),
        ("NA", "nan"),
    ]
    assert rows[0].extras == {"batch": "010"}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("cylinder;-100;;", "`diameter_mm` is -100"),
        ("cylinder;inf;;", "not a number"),
        ("cylinder;1,234;;", "ambiguous"),
        ("cylinder;100;3e-3;2e-3", "below `eps_u`"),
        ("sphere;100;;", "Use one of"),
        (";100;;", "needs `kind`"),
        ("slab;;;", "`dp_mm`"),
        ("cylinder;100;;;5", "more cells"),
    ],
)
def test_a_bad_cell_rejects_only_its_row(tmp_path, cells, words):
    bad, good = read(
        tmp_path, f"specimen;kind;diameter_mm;eps_peak;eps_u\na;{cells}\nb;cylinder;100;;\n"
    )
    assert (bad.rejected, good.rejected) == (True, False)
    assert str(bad.findings[0]).startswith("s.csv, line 2: ") and words in bad.findings[0].message


def test_duplicates_missing_units_and_misspelt_columns(tmp_path):
    notes = []
    rows = read(
        tmp_path,
        "specimen,kind,height,diamter_mm\na,cube,,100\na,cube,,\nb,cube,150,\n",
        notes=notes,
    )
    assert [[note.code for note in row.findings] for row in rows] == [
        [],
        ["specimen_duplicate"],
        ["value_invalid"],
    ]
    assert any(note.severity == "warning" and "diameter_mm" in note.message for note in notes)
    with pytest.raises(InputError, match="`specimen`"):
        read(tmp_path, "a,b\n1,2\n")


@pytest.mark.parametrize(
    "texts",
    [
        ["03.04.2024"],
        ["3.4.24"],
        ["2024/04/03"],
        ["3 Apr 2024"],
        ["April 3, 2024"],
        ["2024年4月3日"],
        ["03/04/2024", "25/04/2024"],
        ["04/03/2024", "04/25/2024"],
    ],
)
def test_dates(texts):
    assert parse_dates(texts)[0] == "2024-04-03"


def test_dates_that_are_ambiguous_or_none():
    with pytest.raises(ValueError, match="03/04/2024"):
        parse_dates(["03/04/2024"])
    assert parse_dates(["28 days"]) is None and parse_dates(["C30 mix 12"]) is None


def test_an_inferred_code_page_is_reported(tmp_path):
    notes = []
    read(tmp_path, "specimen,kind\nKörper,cube\n", "cp1252", notes)
    assert [(note.code, note.file) for note in notes] == [("encoding_assumed", "s.csv")]
