import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from nptdms import ChannelObject, TdmsWriter

from stressblock import InputError, read_records
from stressblock.records import limits
from stressblock.records.reading import choose_record

ROWS = [
    ["Test of today"],
    [],
    ["Time", "Load"],
    ["s", "kN"],
    *([i / 2, 1.234 * i] for i in range(20)),
]


def write(path):
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        for name in "AB":
            sheet = book.add_sheet(name)
            for r, row in enumerate(ROWS):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        return book.save(path)
    with pd.ExcelWriter(path) as book:
        for name in "AB":
            pd.DataFrame(ROWS).to_excel(book, sheet_name=name, header=False, index=False)
    return None


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_workbooks(tmp_path, ending):
    write(path := tmp_path / f"test.{ending}")
    records = read_records(path)
    record = choose_record(records, "b")
    assert record is choose_record(records, "2")
    assert [(c.name, c.unit) for c in record.channels] == [("Time", "s"), ("Load", "kN")]
    assert record.channels[1].values == pytest.approx(1.234 * np.arange(20))
    assert record.lines[0] == 5
    with pytest.raises(InputError, match="1 A, 2 B"):
        choose_record(records, None)


def test_tdms(tmp_path):
    with TdmsWriter(tmp_path / "t.tdms") as file:
        file.write_segment(
            [
                ChannelObject("G", "Force", np.arange(9.0), {"unit_string": "N"}),
                ChannelObject("G", "Stroke (mm)", np.arange(7)),
            ]
        )
    (record,) = read_records(tmp_path / "t.tdms")
    assert [(c.role, c.unit, np.nanmax(c.values)) for c in record.channels] == [
        ("load", "N", 8),
        ("platen", "mm", 6),
    ]


def test_a_workbook_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "0" * 100_000)
    with pytest.raises(InputError, match="unpacked"):
        read_records(tmp_path / "big.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(tmp_path / "corner.xlsx")
    with pytest.raises(InputError, match="cells"):
        read_records(tmp_path / "corner.xlsx")
