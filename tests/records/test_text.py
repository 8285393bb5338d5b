import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stressblock import InputError
from stressblock.records import limits
from stressblock.records.reading import parse_records
from stressblock.records.sizes import header_sizes


def read(text, **more):
    return parse_records(text if isinstance(text, bytes) else text.encode(), **more)


def ramp(count=30, start=0, form="{t:.1f},{f:.2f}\n"):
    return "".join(form.format(t=0.5 * i, f=2.25 * i, i=i) for i in range(start, start + count))


def summary(records):
    return [(r.rows, [(c.name, c.unit, c.role) for c in r.channels]) for r in records]


TIME_LOAD = [("Time", "s", "time"), ("Load", "kN", "load")]


@st.composite
def dialects(draw):
    separator = draw(st.sampled_from([",", ";", "\t", "|", " ", "   "]))
    quoted = draw(st.booleans())
    decimal = draw(st.sampled_from(".,")) if separator != "," or quoted else "."
    marks = ["", "'", "," if decimal == "." else "."] + [" "] * bool(separator.strip(" "))
    thousands = draw(st.sampled_from([mark for mark in marks if mark != separator or quoted]))
    encoding = draw(
        st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
    )
    return (
        separator,
        quoted,
        decimal,
        thousands,
        encoding,
        draw(st.sampled_from(["\n", "\r\n", "\r"])),
    )


@settings(max_examples=400)
@given(
    dialects(), st.sampled_from([3, 12, 150]), st.integers(0, 99), st.tuples(*[st.booleans()] * 8)
)
def test_any_dialect_gives_the_same_numbers(dialect, rows, seed, flags):
    separator, quoted, decimal, thousands, encoding, line_end = dialect
    title, unit_row, trailer, trailing_separator, last_line_end, notes, merged, sums = flags
    # Spaces cannot show an empty cell.
    merged, sums = (flag and bool(separator.strip(" ")) for flag in (merged, sums and rows > 20))
    rng = np.random.default_rng(seed)
    table = np.column_stack(
        [np.arange(rows) / 4, rng.normal(0, 9000, rows), *rng.normal(0, 2, (1 + merged, rows))]
    ).round(2)

    def line(cells):
        return (
            separator.join(f'"{cell}"' if quoted else cell for cell in cells)
            + separator * trailing_separator
        )

    def number(value):
        return f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})

    names, units = ["Prüfzeit", "Kraft", "Weg"], ["s", "N", "µm"]
    head = (
        [line(names), line(units)]
        if unit_row
        else [line(f"{n} [{u}]" for n, u in zip(names, units, strict=True))]
    )
    if merged:
        head = [
            line([*row, ""]) for row in ([f"{n} [{u}]" for n, u in zip(names, units, strict=True)],)
        ]
        head.append(line(["", "", "links", "rechts"]))
    glue = "" if trailing_separator or not notes else separator
    head[0] += glue + "Notiz" * notes
    lines = ["Druckversuch Nr. 7", line(["Masse", number(3803.8)]), ""] * title + head
    remarks = (
        rng.choice(["ok", "ok", "ok", '"', '4"-Kappe', '"Riss'], rows) if notes else [""] * rows
    )
    lines += [
        line(map(number, row)) + glue + remark for row, remark in zip(table, remarks, strict=True)
    ]
    lines += [line(["", *map(number, of(table, axis=0)[1:])]) for of in (np.sum, np.mean) if sums]
    lines += [
        "",
        line(["Maximum", number(1.5), number(2.5)]),
        "Ende",
    ] * trailer
    (record,) = read((line_end.join(lines) + line_end * last_line_end).encode(encoding))
    assert [(c.name, c.unit[-1]) for c in record.channels] == [
        ("Prüfzeit", "s"),
        ("Kraft", "N"),
        *([("Weg links", "m"), ("Weg rechts", "m")] if merged else [("Weg", "m")]),
    ]
    assert np.array_equal(np.transpose([c.values for c in record.channels]), table)


PIECES = [
    b"1",
    b"2.5",
    b"-",
    b",",
    b";",
    b"\t",
    b"\n",
    b"\n",
    b'"',
    b" ",
    b"Load",
    b"kN",
    b"1e999",
    b"12:00:01",
    b"Time",
    b"Specimen",
    b"\xff",
    b"NaN",
    b"1,2\n" * 50,
    b"x,1,2\n" * 50,
]


@settings(max_examples=1500)
@given(
    st.one_of(st.binary(), st.lists(st.sampled_from(PIECES), max_size=60).map(b"".join)),
    st.sampled_from([b"", b"", b"", b"\xff\xfe", b"PK\x03\x04", b"TDSm", b"\xd0\xcf\x11\xe0"]),
)
def test_arbitrary_bytes_raise_only_the_readers_own_error(data, start):
    try:
        records = read(start + data)
    except InputError:
        return
    assert all(
        c.values.size == r.rows > 0 and not np.isinf(c.values).any()
        for r in records
        for c in r.channels
    )


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp932", "試験力"),
        ("cp932", "荷重"),
        ("gb18030", "荷载"),
        ("gb18030", "试验力"),
        ("cp1252", "Prüfkraft"),
        ("mac_roman", "Prüfkraft"),
        ("cp850", "Prüfkraft"),
        ("cp1252", "Charge appliquée"),
    ],
)
def test_code_pages(encoding, name):
    (record,) = read(f"t (s),{name} (kN)\n{ramp()}".encode(encoding))
    assert (record.channels[1].name, record.channels[1].role) == (name, "load")


@pytest.mark.parametrize(
    "text",
    [
        "Results\nSpecimen,Max load\n,kN\n1,65.25\n\nTime,Load\ns,kN\n"
        + ramp()
        + "Max,65.25\nMean,32.6\n",
        "Time,Load\ns,kN\n"
        + "".join(f"Sensor: {i},Sensor: cell {i}\n" for i in range(40))
        + "\n"
        + ramp(),
        "Time (s),Load (kN)\n" + ramp(12) + "Time (s),Load (kN)\n" + ramp(18, 12),
        "Time (s),Load (kN)\n" + ramp(12) + "\n,\n" + ramp(17, 12) + "\n" + ramp(1, 29),
        "Time (s),Load (kN)\n\n" + ramp(form="{t},{f}\n\n"),
        ",Time (s),,Load (kN),\n" + ramp(form=",{t},,{f},\n"),
        "Time (s),Load (kN)\n" + ramp() + "15.0",
        "Time (s),Load (kN)\n" + ramp(14) + "paused by the operator\n" + ramp(16, 14),
        "Time (s),Load (kN),Remark\n"
        + ramp(10)
        + ramp(1, 10, "{t},{f},crack heard\n")
        + ramp(19, 11),
        "Phase,Time (s),Load (kN)\n" + ramp(form="ramp,{t},{f}\n"),
        "# Time (s)   Load (kN)\n" + ramp(form="  {t:8.3f}  {f:10.4E}\n"),
        "Time,Load\n" + ramp(form="{t} s,{f} kN\n"),
        "Time (s),Load (kN)\n-,-\n" + ramp().replace("2", "２"),
        "Time (s),Load (kN)\n" + ramp(9) + "\0\0\0\n" + ramp(21, 9),
        "sep=;\nTime (s);Load (kN)\n" + ramp(form="{t};{f}\n"),
    ],
)
def test_layouts(text):
    (record,) = records = read(text)
    assert summary(records) == [(30, TIME_LOAD)]
    assert record.channels[1].values.tolist() == [2.25 * i for i in range(30)]


def test_a_last_number_cut_short_is_left_out():
    (record,) = read("Time (s),Load (kN)\n" + ramp(60) + "30.0,13")
    assert record.rows == 60
    assert record.findings[0].line == 62


@pytest.mark.parametrize("rows", [20, 3000])
@pytest.mark.parametrize(
    "marker", ["", "NaN", "-----", "#N/A", "OVER", "n.v.", "1.#INF", "9.9E+37", "out of range"]
)
def test_no_value_markers(marker, rows):
    (record,) = read(
        "Time (s),Load (kN)\n" + ramp(rows) + f"{rows / 2},{marker}\n" + ramp(rows, rows + 1)
    )
    assert record.rows in (2 * rows, 2 * rows + 1)
    assert np.nansum(record.channels[1].values) == 2.25 * (sum(range(2 * rows + 1)) - rows)


def test_gauges_named_by_numbers():
    head = "Load,1470533,1470534\nkN,mm,mm\n"
    assert summary(read(head + ramp(form="{f},{t},{t}\n")))[0][1][1] == ("1470533", "mm", None)


@pytest.mark.parametrize(
    "text",
    [
        "Specimen: A\nTime (s),Load (kN)\n"
        + ramp(30)
        + "\nSpecimen: B\nTime (s),Load (kN)\n"
        + ramp(20),
        "Specimen: A\nTime (s),Load (kN)\n"
        + ramp(30)
        + "Specimen: B\nTime (s),Load (kN)\n"
        + ramp(20, 500),
        "Specimen,Time (s),Load (kN)\n"
        + ramp(30, form="A,{t},{f}\n")
        + ramp(20, form="B,{t},{f}\n"),
        "A,,,B,\nTime,Load,,Time,Load\ns,kN,,s,kN\n"
        + ramp(20, form="{t},{f},,{t},{f}\n")
        + ramp(10, 20, "{t},{f},,,\n"),
        "A,,B,\nTime (s),Load (kN),Time (s),Load (kN)\n"
        + ramp(20, form="{t},{f},{t},{f}\n")
        + ramp(10, 20, "{t},{f}\n"),
    ],
)
def test_several_specimens(text):
    records = read(text)
    assert summary(records) == [(30, TIME_LOAD), (20, TIME_LOAD)]
    assert [record.name for record in records] == ["A", "B"]


def test_specimens_parted_only_by_an_empty_line():
    assert [r.rows for r in read("Time (s),Load (kN)\n" + ramp(30) + "\n" + ramp(20))] == [30, 20]


def test_blocks_with_a_minimum_and_maximum_between_them():
    def block(start):
        return (
            "Datenerfassung\t\tZeit:\t9,5\ts\nLaufzeit\tKraft Sollwert\tKraft\ns\tkN\tkN\n"
            + ramp(50, start, "{t}\t{f}\t-{f}\n").replace(".", ",")
        )

    extremes = (
        "\nDatenerfassung\t\tZeit:\t9,6\ts\nKraft\tLaufzeit\tKraft "
        "Sollwert\nkN\ts\tkN\n0,1\t0\t0\n-999,5\t9\t9\n\n"
    )
    (record,) = read(
        (
            "MTS793|MPT|DEU\n\nDurchmesser :\t100,6\nHöhe [cm]:\t20\n\n"
            + block(0)
            + extremes
            + block(50)
        ).encode("cp1252")
    )
    assert (record.rows, record.channels[2].values.min()) == (100, -2.25 * 99)
    assert [c.role for c in record.channels] == ["time", None, "load"]
    assert header_sizes(record) == {"height_mm": 200}


def test_clock_times_become_seconds():
    rows = "".join(
        "2024-03-19 "
        f"{(23 + (3570 + i) // 3600) % 24:02}:{(3570 + i) // 60 % 60:02}:{(30 + i) % 60:02},{i}\n"
        for i in range(90)
    )
    (record,) = read(f"Stamp,Load (kN)\n{rows}")
    assert (np.diff(record.channels[0].values) == 1).all()


def test_one_column_with_a_decimal_comma():
    (record,) = read("Kraft (kN)\n" + ramp(form="{f:.2f}\n").replace(".", ","))
    assert [c.values[1] for c in record.channels] == [2.25]


def test_an_ambiguous_comma_is_refused_until_it_is_settled():
    text = "Time;Load (N)\n" + ramp(start=1, form="{i};{i},234\n")
    with pytest.raises(InputError, match=r"line 2.*'1,234' is ambiguous.*decimal"):
        read(text)
    assert [read(text, decimal=mark)[0].channels[1].values[0] for mark in ",."] == [1.234, 1234]


@pytest.mark.parametrize(
    ("limit", "what"),
    [("ROWS", "lines"), ("COLUMNS", "columns"), ("LINE_BYTES", "bytes in one line")],
)
def test_limits(monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=what):
        read(ramp())
