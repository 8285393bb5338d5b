"""decisions.yaml in a run, without the page."""

import hashlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import about, cylinder_csv, cylinder_series, record_of, tables_of

from stressblock import reduce_cylinder
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import cylinder_columns
from stressblock.study.decisions import Decision, as_yaml, read_decisions

FILES = cylinder_series("a", [40, 41]) | {"config/config.yaml": "laws: {fit: popovics}"}


def decided(folder, *decisions, **files):
    text = as_yaml(Decision(**one) for one in decisions)
    files = {f"data/a/{name}.csv": content for name, content in files.items()}
    return tables_of(folder, FILES | files | {"data/a/decisions.yaml": text})


def on(name, content=None):
    content = content or FILES[f"data/a/{name}.csv"]
    return {"file": f"{name}.csv", "sha256": hashlib.sha256(content.encode()).hexdigest()}


def test_a_decision_on_a_file_that_has_changed_is_not_applied_and_warns(tmp_path):
    excluded = {"what": "exclude", "reason": "chipped", "by": "me", "at": "2024-03-01T10:00"}
    tables = decided(
        tmp_path,
        excluded | {"specimen": "c0"} | on("c0", "as it was"),
        excluded | {"specimen": "c1"} | on("c1"),
        excluded | {"specimen": "renamed"},
    )
    assert tables["specimens"].status.tolist() == ["warning", "excluded"]
    assert tables["decisions"].stale.tolist() == [True, False, True]
    assert tables["decisions"].loc[1, ["reason", "by", "at"]].tolist() == [*excluded.values()][1:]
    assert (
        "'c0.csv' has changed" in about(tables["findings"], "c0", "decision_stale").message.item()
    )
    assert tables["mixes"].query("quantity == 'fc_mpa'").n.item() == 1


def test_an_accepted_warning_stays_listed_and_covers_no_other(tmp_path):
    files = {
        name: f"Diameter: {d} mm\n" + cylinder_csv(40, d) for name, d in (("c0", 150), ("c1", 75))
    }
    seen = about(decided(tmp_path / "first", **files)["findings"], "c0", "header_contradicts_sheet")
    accept = {"what": "accept", "value": "header_contradicts_sheet", "warning": seen.message.item()}
    tables = decided(tmp_path, accept | {"specimen": "c0"}, accept | {"specimen": "c1"}, **files)
    assert tables["specimens"].status.tolist() == ["ok", "warning"]
    assert tables["findings"].query("severity == 'warning'").accepted.tolist() == [True, False]


def test_a_series_unit_overrules_the_files_and_a_specimens_overrules_that(tmp_path):
    files = {
        name: FILES[f"data/a/{name}.csv"].replace("Load (kN)", "Load (N)") for name in ("c0", "c1")
    }
    unit = {"what": "unit", "channel": "Load"}
    tables = decided(
        tmp_path, unit | {"specimen": "c1", "value": "2 kN"}, unit | {"value": "kN"}, **files
    )
    assert tables["cylinders"].fc_mpa.tolist() == approx([40, 82], rel=0.005)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{specimen: c0, what: exclude}", "needs a `specimen` and a `reason`"),
        ("{specimen: c0, what: last_lin, value: 5}", "Did you mean 'last_line'"),
        ("{specimen: c0, what: role, channel: Load, value: axle}", "unknown role"),
        ("{specimen: c0, what: gauges_off, channel: A, value: 5-9}", "120 to 450"),
    ],
)
def test_a_mistake_rejects_the_series_and_names_its_line(tmp_path, entry, words):
    tables = tables_of(tmp_path, FILES | {"data/a/decisions.yaml": f"decisions:\n- {entry}\n"})
    error = about(tables["findings"], "c1", "settings_invalid").iloc[0]
    assert (error.file, error.line) == ("data/a/decisions.yaml", 2) and words in error.message
    assert tables["cylinders"].empty


@given(
    st.text(st.characters(categories=("L", "N", "P", "S")), min_size=1),
    st.sampled_from(["007", "no", "1e3", "null", "a: b"]),
)
def test_any_name_and_reason_reads_back(tmp_path_factory, reason, name):
    decision = Decision(specimen=name, what="exclude", reason=f"It was {reason}.")
    path = tmp_path_factory.mktemp("decisions") / "decisions.yaml"
    path.write_text(as_yaml([decision]), encoding="utf-8")
    assert read_decisions(path, "") == [decision]


@pytest.mark.parametrize(("line", "warns"), [(200, True), (285, True), (310, False)])
def test_a_cut_that_costs_strength_warns_even_if_the_failure_is_confirmed(line, warns):
    record = record_of(cylinder_columns(typical_concrete(60), 1, readings=400))
    cleaning = {"last_line": line, "failure": True}
    result = reduce_cylinder(record, diameter_mm=100, reading={"cleaning": cleaning})
    assert (result.fc_mpa < 0.995 * 60) == warns
    assert ("cut_while_rising" in {note.code for note in result.findings}) == warns


@pytest.mark.parametrize(("first", "last"), [(60, 80), (250, None)])
def test_the_part_of_a_gauge_that_is_left_out_has_no_effect(first, last):
    concrete = typical_concrete(60)
    columns = cylinder_columns(concrete, 1, readings=400)
    sound = reduce_cylinder(record_of(columns), diameter_mm=100)
    heading = next(name for name in columns if name.startswith("Axial"))
    rows = slice(first - 3, last and last - 2)
    columns[heading][rows] += np.random.default_rng(0).normal(300, 100, columns[heading][rows].size)
    off = {"gauge": heading.split(" (")[0], "first_line": first, "last_line": last}
    result = reduce_cylinder(
        record_of(columns), diameter_mm=100, reading={"cleaning": {"gauges_off": off}}
    )
    assert (result.modulus_mpa, result.eps_peak) == approx(
        (sound.modulus_mpa, sound.eps_peak), rel=0.02
    )
