"""Other laboratories' records, against the values that came with them."""

import csv
from functools import cache

import numpy as np
import pytest
import yaml
from other_loggers import CHANGES, thinned, unwarned_changes
from pytest import approx
from support import tables_of

from benchmarks.operators import ANY_RATE
from stressblock import InputError, read_records, reduce_cylinder

STUDIES = ("archive", "resampled")
CORE_GAUGES = {"channels": {"axial": ["1944 B", "1281068", "2157"]}}


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", STUDIES)
def test_every_expectation_holds(field_data, tmp_path, name):
    study = field_data / name
    files = {
        path.relative_to(study): path.read_bytes() for path in study.rglob("*") if path.is_file()
    }
    tables = tables_of(tmp_path, files)
    warned = set(tables["findings"].query("severity != 'info'").specimen)
    by_name = {table: tables[table].set_index("specimen") for table in ("cylinders", "specimens")}
    wanted, missed = rows_of(study / "expected.csv"), []
    for want in wanted:
        got = by_name[want["table"]][want["column"]].get(want["specimen"], np.nan)
        absent = got != got
        if (want["unless"] and absent) or (
            want["unless"] == "warned" and want["specimen"] in warned
        ):
            continue
        if want["tolerance"]:
            holds = got == approx(float(want["value"]), rel=float(want["tolerance"]))
        else:
            holds = got == want["value"] if want["value"] else absent
        missed += [] if holds else [(want["specimen"], want["column"], got)]
    assert len(wanted) > 10 and not missed

    phases = tables["phases"].groupby(["specimen", "channel"])
    for (specimen, _), spans in phases:
        (record,) = read_records(tmp_path / by_name["specimens"].file[specimen])
        counts = np.searchsorted(record.lines, spans.last_line, "right")
        assert (counts - np.searchsorted(record.lines, spans.first_line)).sum() == record.rows
    assert len(phases) >= len(by_name["cylinders"])


@cache
def real_records(field_data):
    folder = field_data / "archive/data/bam"
    own = yaml.safe_load((folder / "series.yaml").read_text())["specimens"]
    files = {row["specimen"]: folder / row["file"] for row in rows_of(folder / "specimens.csv")}
    records = [(name, path, own.get(name, {})) for name, path in files.items()]
    records += [(path.stem, path, CORE_GAUGES) for path in sorted(field_data.glob("cores/*"))]
    records += [(path.stem, path, {}) for path in sorted(field_data.glob("strength/*"))]
    return [(name, read_records(path)[0], reading) for name, path, reading in records]


def reduce(record, reading):
    # A cube's area as a circle; the size cancels out of every comparison.
    diameter_mm = 100 if reading else 140
    return reduce_cylinder(
        record, diameter_mm=diameter_mm, gauge_length_mm=100, reading=reading, settings=ANY_RATE
    )


@pytest.mark.parametrize("change", CHANGES)
def test_another_logger_gives_the_same_or_says_so(field_data, change):
    moved, unwarned = [], 0
    for index, (name, record, reading) in enumerate(real_records(field_data)):
        before = reduce(record, reading)
        for seed in range(2):
            try:
                after = reduce(change(record, np.random.default_rng([index, seed])), reading)
            except InputError:
                continue
            unwarned += all(note.severity == "info" for note in after.findings)
            # This core gains 6 % of its strain in its last reading, with no sign of it before.
            known = "eps_peak" if (name, change) == ("BK08B", thinned) else "none"
            moved += [(name, m) for m in unwarned_changes(before, after) if not m.startswith(known)]
    assert not moved
    assert unwarned > 50, "a warning on every record would pass too"
