"""Layouts, workbooks, units and TDMS as laboratories keep them."""

import datetime
import io

import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter
from pytest import approx

from stressblock import InputError
from stressblock.core.units import parse_unit, split_unit
from stressblock.records import text_table
from stressblock.records.reading import choose_record, parse_records

ROWS = [[0.5 * i, 3.25 * i, 11.5 * i, 9.25 * i, -2.5 * i] for i in range(1, 61)]


def text(head, tail=(), rows=ROWS, width=5):
    lines = [*head, *(",".join(map(str, row[:width])) for row in rows), *tail]
    return "\n".join([*lines, ""]).encode()


def one(data):
    (record,) = parse_records(data)
    return record


def workbook(rows, merged=(), edit=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    edit(book.active)
    book.save(data)
    return data.getvalue()


def said(record, severity):
    return " ".join(note.message for note in record.findings if note.severity == severity)


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(
    "head",
    [
        ["Time (s),Load (kN),Axial strain (µε),,Hoop strain (µε)", ",,North,South,"],
        ["Time (s),Load (kN),Strain (µε),,", ",,Axial 1,Axial 2,Lateral"],
        ["Time,Load,Axial strain,,Lateral strain", ",,SG1,SG2,SG3", "s,kN,µε,µε,µε"],
        ["Time,Load,Axial strain,,Lateral strain", "s,kN,µε,,µε", ",,A,B,C"],
        ["Time,Load,Axial 1,Axial 2,Lateral", "s,kN,µε,,"],
        [",,Axial,,Lateral", "Time (s),Load (kN),SG1 (µε),SG2 (µε),SG3 (µε)"],
        [",,Axial,Axial,Lateral", "Time (s),Load (kN),Strain (µε),Strain (µε),Strain (µε)"],
        ["Time (s),Load (kN),Axial strain (µε),,Lateral strain (µε)", ",,1,2,1"],
        ["Time,Load,Axial strain,,Lateral strain", "s,kN,µε,µε,µε"],
        ["Lateral strain test,,,,", "Time (s),Load (kN),SG1 (µε),SG2 (µε),Hoop (µε)"],
    ],
)
def test_headings_over_several_gauges(head, as_workbook):
    cells = [[int(c) if c.isdigit() else c or None for c in line.split(",")] for line in head]
    record = one(workbook(cells + ROWS) if as_workbook else text(head))
    assert [(c.role, c.unit) for c in record.channels[2:]] == [
        ("axial", "µε"),
        ("axial", "µε"),
        ("lateral", "µε"),
    ]
    assert [c.role for c in record.channels[:2]] == ["time", "load"]
    assert np.transpose([c.values for c in record.channels]).tolist() == ROWS


def test_a_merged_heading_without_members():
    data = workbook([["Time (s)", "Load (kN)", "LVDT (mm)"], *ROWS], ["C1:E1"])
    assert [c.role for c in one(data).channels] == ["time", "load", "axial", "axial", "axial"]


@pytest.mark.parametrize(
    "tail",
    [
        [",5947.5,21045"],
        [",195,690", ",99.125,350.75", ",56.76,200.8"],
        [",195,", ",7854,", ",24.8,"],
        [",195,,max", ",7854,,area"],
        ["915,5947.5,21045"],
        ["15.25,99.125,350.75"],
        ["", ",5947.5,21045"],
    ],
)
def test_summary_rows_are_no_readings(tail):
    record = one(text(["Time (s),Load (kN),Strain (µε),Note"], tail, width=3))
    assert record.rows == 60 and f"{62 + (not tail[0])}" in said(record, "info")


@pytest.mark.parametrize(
    "tail", [["5947.5,21045"], ["99.125,350.75", "195,690"], ["7854,"], ["195,", "7854,", "24.8,"]]
)
def test_summary_rows_without_a_time(tail):
    assert one(text(["Load (kN),Strain (µε)"], tail, [row[1:] for row in ROWS], 2)).rows == 60


@pytest.mark.parametrize("last", ["30.5,0,0", ",2,", "30.5,198,", "95,0,"])
def test_a_last_reading_is_no_summary(last):
    assert one(text(["Time (s),Load (kN),Strain (µε)"], [last], width=3)).rows == 61


@pytest.mark.parametrize("after", [1, 2, 30, 59])
@pytest.mark.parametrize("gauge", [11.5, ""])
def test_an_empty_line_among_the_readings(after, gauge):
    lines = [f"{row[0]},{row[1]},{gauge}" for row in ROWS]
    lines.insert(after, "")
    record = one(text(["Time (s),Load (kN),Strain (µε)", *lines], rows=[]))
    assert record.rows == 60 and record.channels[1].role == "load"


@pytest.mark.parametrize("marks", [[700], [700, 2100], [3, 5990]])
@pytest.mark.parametrize("form", ["{t},{f},{note}", "{note},{t},{f}", "{t},{note},{f},{note}"])
@pytest.mark.parametrize("mark", ['"', '"5 inch', '6" cap'])
def test_a_stray_quote_loses_no_row(marks, form, mark):
    lines = [form.format(t=i / 20, f=i / 8, note=mark if i in marks else "ok") for i in range(6000)]
    record = one(text([form.format(t="Time (s)", f="Load (kN)", note="Note"), *lines], rows=[]))
    assert record.channels[1].values.tolist() == [i / 8 for i in range(6000)]


def test_the_count_of_lines_is_checked(monkeypatch):
    parse = text_table._parse_run

    def loses_a_row(*arguments):
        return parse(*arguments)[:, 1:]

    monkeypatch.setattr(text_table, "_parse_run", loses_a_row)
    with pytest.raises(InputError, match="61 lines, but 60 were read"):
        one(text(["Time (s),Load (kN)"], width=2))


def test_every_line_that_is_left_out_is_named():
    lines = [f"{row[0]},{row[1]}" for row in ROWS]
    head = ["Test 7", "Time (s),Load (kN)"]
    record = one(text([*head, *lines[:20], "pump stalled", *lines[20:], "End"], rows=[]))
    assert said(record, "info").endswith("left out: 23, 64.")


def test_many_rows_that_fit_no_table_are_a_warning():
    long = [[i / 2, i * 3.25] for i in range(900)]
    wider = [f"{450 + i / 2},{2925 + i},7" for i in range(30)]
    assert "30 rows" in said(one(text(["Time (s),Load (kN)"], wider, long)), "warning")


def test_a_row_of_transducer_types_is_not_the_names():
    head = [
        "Time\tLoad\tG1\tG2",
        "s\tkN\tµm/m\tµm/m",
        "Clock\tLoad cell\tStrain gauge\tStrain gauge",
    ]
    record = one(text(head, width=4).replace(b",", b"\t"))
    assert [(c.name, c.unit) for c in record.channels][1:3] == [("Load", "kN"), ("G1", "µm/m")]


def test_units_in_a_row_above_the_names():
    record = one(text(["Unit,kN,V", "Range,10,10", "", "Time (s),Load,CH2"], width=3))
    assert [c.unit for c in record.channels] == ["s", "kN", "V"]


@pytest.mark.parametrize(
    "content", ["Time (s),Load (kN)\n", "".join(f"{200 + i},entry\n" for i in range(20))]
)
def test_a_header_without_readings_is_refused(content):
    with pytest.raises(InputError, match="holds no readings"):
        parse_records(content.encode())


def test_records_take_their_titles_for_names():
    table = text(["Time (s),Load (kN)"], width=2)
    assert [r.name for r in parse_records(b"Series\n\nx1\n" + table + b"\nx2\n" + table)] == [
        "x1",
        "x2",
    ]


START = datetime.datetime(2024, 2, 29, 23, 59, 40)
MOMENTS = [START + datetime.timedelta(seconds=i / 2) for i in range(200)]


@pytest.mark.parametrize(
    "stamps",
    [
        MOMENTS,
        [m.time() for m in MOMENTS],
        [f"{m:%H:%M:%S}:{m.microsecond // 1000:03}" for m in MOMENTS],
        [str(m).removesuffix(" 00:00:00") for m in MOMENTS],
        [round(45351 + (86380 + i / 2) / 86400, 10) for i in range(200)],
        [round((30000 + i / 2) / 86400, 10) for i in range(200)],
    ],
)
@pytest.mark.parametrize("as_workbook", [False, True])
def test_times_through_midnight(stamps, as_workbook):
    rows = [[stamp, 3.25 * i] for i, stamp in enumerate(stamps)]
    data = (
        workbook([["Time", "Load (kN)"], *rows])
        if as_workbook
        else text(["Time,Load (kN)"], rows=rows)
    )
    time = one(data).channels[0]
    assert (time.role, time.unit) == ("time", "s")
    assert np.diff(time.values) == approx(np.full(199, 0.5), abs=2e-3)


def test_a_formatted_cell_far_down_is_no_data():
    def format_a_cell(sheet):
        sheet["XFD9000"].number_format = "0.0"

    rows = [["Time (s)", "Load (kN)"], *(row[:2] for row in ROWS)]
    assert one(workbook(rows, edit=format_a_cell)).rows == 60


@pytest.mark.parametrize(
    ("heading", "dimension", "factor"),
    [
        ("Load (N x 1000)", "force", 1),
        ("Load ('000 lbs)", "force", 4.4482216),
        ("Load x10 (kN)", "force", 10),
        ("Strain (1E-5)", "strain", 1e-5),
        ("Load (10³ N)", "force", 1),
        ("Load (N) x 1000", "force", 1),
        ("Load (lb x 10^-3)", "force", 4.4482216),
        ("Load (kN x 0.1)", "force", 0.1),
        ("Strain (in/in x 10-6)", "strain", 1e-6),
        ("Strain (×10⁻⁵)", "strain", 1e-5),
        ("Strain x 10^6", "strain", 1e-6),
        ("Strain x10-6 (mm/mm)", "strain", 1e-6),
        ("Dial (x0.002 mm)", "length", 0.002),
        ("Dial (1/100 mm)", "length", 0.01),
        ("Dial (0,01mm)", "length", 0.01),
        ("Dial (in x 10-4)", "length", 25.4e-4),
        ("LVDT x10-3 (mm)", "length", 1e-3),
        ("LVDT X10 (mm)", "length", 1),
        ("Нагрузка, кН", "force", 1),
        ("Деформация, мкм/м", "strain", 1e-6),
        ("Напряжение (кгс/см²)", "stress", 0.0980665),
        ("縦 μ", "strain", 1e-6),
        ("Force (Newtons)", "force", 1e-3),
        ("Force (Pounds)", "force", 4.4482216e-3),
        ("Force (Kilogram-Force)", "force", 9.80665e-3),
        ("Travel (Meters)", "length", 1e3),
    ],
)
def test_units(heading, dimension, factor):
    assert parse_unit(split_unit(heading)[1], dimension).factor == approx(factor)


@pytest.mark.parametrize("heading", ["Gauge U", "Датчик В", "SG 10-1", "Ch 100"])
def test_labels_are_no_units(heading):
    assert split_unit(heading) == (heading, "")


def tdms(*channels):
    data = io.BytesIO()
    with TdmsWriter(data) as file:
        file.write_segment([ChannelObject(*channel) for channel in channels])
    return data.getvalue()


def waveform(group, name, unit, step, count, offset=0.0, start=None, **more):
    """Its value is its own time on the common clock, on which `start` is that many seconds."""
    about = {"unit_string": unit, "wf_increment": step, "wf_start_offset": offset} | more
    if start is not None:
        about["wf_start_time"] = np.datetime64("2024-03-19T10:00:00") + np.timedelta64(start, "s")
    return group, name, (start or 0) + offset + step * np.arange(count), about


@pytest.mark.parametrize("group", ["Test", "Strain task"])
@pytest.mark.parametrize(
    "gauge",
    [
        {"step": 0.08, "count": 500},
        {"step": 0.5, "count": 90, "offset": -2.0, "start": 0},
        {"step": 0.1, "count": 600, "start": -7},
    ],
)
def test_tdms_channels_are_joined_by_time(group, gauge):
    data = tdms(
        waveform(group, "Axial", "Strain", **gauge),
        waveform("Test", "Load", "Newtons", 0.1, 300, start=0),
    )
    by_role = {c.role: c.values for c in choose_record(parse_records(data), None).channels}
    assert by_role["axial"] == approx(by_role["load"])
    assert np.diff(by_role["time"]) == approx(np.full(299, 0.1))


def test_tdms_timestamps_serve_their_group():
    def group(name, channel, unit, seconds):
        stamps = np.datetime64("2024-03-19T23:59:50") + (seconds * 1e6).astype("timedelta64[us]")
        return (name, "Stamp", stamps), (name, channel, seconds, {"unit_string": unit})

    data = tdms(
        *group("A", "Load", "kN", np.arange(5, 30, 0.25)), *group("B", "SG1", "µε", np.arange(40.0))
    )
    by_role = {c.role: c.values for c in choose_record(parse_records(data), None).channels}
    assert by_role["axial"] == approx(by_role["load"])


def test_tdms_channels_without_times_are_not_joined_by_index():
    record = one(tdms(("G", "Load (kN)", np.arange(100.0)), ("G", "SG1 (µε)", np.arange(125.0))))
    assert [c.role for c in record.channels] == ["load"] and "SG1" in said(record, "warning")


def test_tdms_groups_with_a_load_each_stay_apart():
    data = tdms(*(waveform(g, n, u, 0.1, 50) for g in "AB" for n, u in (("F", "kN"), ("SG", "µε"))))
    assert [(r.sheet, len(r.channels)) for r in parse_records(data)] == [("A", 3), ("B", 3)]


def test_a_tdms_scale_that_cannot_be_applied():
    scale = {
        "NI_Scaling_Status": "unscaled",
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Odd",
    }
    with pytest.raises(InputError, match="'Load' has a scale of the type Odd"):
        parse_records(tdms(waveform("G", "Load", "kN", 0.1, 50, **scale)))
    record = one(
        tdms(waveform("G", "Load", "kN", 0.1, 50), waveform("G", "SG", "µε", 0.1, 50, **scale))
    )
    assert "'SG' has a scale" in said(record, "warning") and len(record.channels) == 2


def test_a_tdms_file_that_is_cut_short():
    assert "cut short" in said(one(tdms(waveform("G", "Load", "kN", 0.1, 500))[:-803]), "warning")
