import csv
import json
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import jsonschema
import pytest
import yaml
from pytest import approx
from support import ROOT, command, cylinder_csv, cylinder_series, tables_of, write_files
from typer.testing import CliRunner

from stressblock import InputError, load_results
from stressblock.cli import app
from stressblock.core.files import rename
from stressblock.running.progress import Job, Watch, announce
from stressblock.running.runner import refuse_a_share
from stressblock.steps.tally import count_one, unfinished
from stressblock.study.json_schemas import json_schemas
from stressblock.tables.names import TABLES


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)))


@pytest.mark.parametrize("name", ["", "init", "inspect", "draft", "run", "review", "diff"])
def test_each_help_has_an_example(name):
    assert f"Example: stressblock {name}" in invoke(*name.split(), "--help").output


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "stressblock", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "typer" in loaded and not loaded & {
        "numpy",
        "pandas",
        "scipy",
        "matplotlib",
        "snakemake",
        "pydantic",
    }


def test_a_new_study_runs_and_has_every_table(tmp_path):
    invoke("init", tmp_path)
    (tmp_path / "config/config.yaml").write_text("report: {title: Mine}")
    assert "nothing was changed" in invoke("init", tmp_path).output
    assert command("run", cwd=tmp_path).returncode == 0
    results, page = load_results(tmp_path), (tmp_path / "results/report.html").read_text()
    assert set(results) == set(TABLES) and results["cylinders"].empty
    assert "<h1>Mine</h1>" in page and "slab" not in page.lower()


@pytest.mark.parametrize(
    "files", [{}, {"data/a/x": "", "config/config.yaml": "calibration: {degree: 9}"}]
)
def test_a_study_that_cannot_run_exits_with_2(tmp_path, files):
    done = command("run", write_files(tmp_path, files))
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1
    assert not (tmp_path / "results").exists()


def test_arguments_after_the_dashes_go_to_snakemake(tmp_path):
    done = command("run", "--", "-Fn", cwd=write_files(tmp_path, cylinder_series("a", [40] * 41)))
    assert done.returncode == 0 and "fitting specimens 1 to 41 of a" in done.stdout
    assert not (tmp_path / "results/tables").exists()


def test_inspect(tmp_path):
    write_files(tmp_path, {"a.csv": cylinder_csv(40), "b.csv": "words"})
    assert re.search(r"226 rows(?s:.*)Load +kN +load", invoke("inspect", tmp_path / "a.csv").output)
    refused = invoke("inspect", tmp_path / "b.csv")
    assert refused.exit_code == 2 and "b.csv: The file holds no readings" in refused.output


def test_a_draft_runs_as_it_is_and_is_never_overwritten(tmp_path):
    folder = write_files(
        tmp_path / "data/s",
        {
            "a.csv": "Specimen: +Z 1\nDiameter: 10 cm\nHeight [mm]: 200\n" + cylinder_csv(40),
            "raw/b.csv": cylinder_csv(50),
        },
    )
    assert "1 of 2 rows need values" in invoke("draft", folder).output
    with (folder / "specimens.csv").open() as file:
        first, second = csv.DictReader(file)
    assert (first["specimen"], first["diameter_mm"], first["to_fill_in"]) == ("_+Z 1", "100", "")
    assert second["file"] == "raw/b.csv" and "diameter_mm" in second["to_fill_in"]
    (folder / "series.yaml").write_text("source: mine")
    assert (
        "kept as it is" in invoke("draft", folder).output
        and (folder / "series.yaml").read_text() == "source: mine"
    )
    tables = tables_of(tmp_path, {})
    assert tables["specimens"].status.tolist() == ["ok", "rejected"]
    assert tables["cylinders"].fc_mpa.item() == approx(40, rel=0.005)


def test_batches_give_what_a_small_series_gives(tmp_path, monkeypatch):
    files = cylinder_series("a", [40, 41, 42, 43, 44]) | {
        "config/config.yaml": "laws: {fit: kumar}"
    }
    whole = tables_of(tmp_path / "whole", files)
    monkeypatch.setattr("stressblock.running.plan._SMALL_SERIES_RECORDS", 1)
    monkeypatch.setattr("stressblock.running.plan._BATCH_RECORDS", 2)
    split = tables_of(tmp_path / "split", files)
    assert len(list(tmp_path.glob("split/.stressblock/reduce_batch/*"))) == 3
    assert all(split[name].equals(whole[name]) for name in TABLES)


def test_lint_misses_only_conda(tmp_path):
    (tmp_path / "data").mkdir()
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--lint", "--directory", tmp_path],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=False,
    )
    assert set(re.findall(r"\* (.*)", done.stdout + done.stderr)) == {
        "Specify a conda environment or container for each rule.:"
    }


def test_each_rule_says_what_it_does_and_snakemake_reads_the_shipped_settings(tmp_path):
    invoke("init", tmp_path)
    done = command("run", tmp_path, "--", "--list-rules", "--configfile", "config/config.yaml")
    said = dict(re.findall(r"(?m)^(\w+) \((.+)\)$", done.stdout))
    assert {"reduce_batch", "publish", "all"} <= said.keys(), done.stdout + done.stderr
    assert len(set(said.values())) == len(said)


def test_a_network_path_is_refused_at_once_with_what_to_do():
    with pytest.raises(InputError, match="pushd"):
        refuse_a_share(r"\\server\share\study")
    assert [refuse_a_share(path) for path in (r"Z:\study", r"\\?\C:\study", "//a/b")] == [None] * 3


def test_a_rename_waits_for_a_scanner(tmp_path, monkeypatch):
    replace, held = Path.replace, iter(range(3))

    def once_it_is_free(source, target):
        if next(held, None) is not None:
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", once_it_is_free)
    rename(write_files(tmp_path, {"a": "new"}) / "a", tmp_path / "b")
    assert (tmp_path / "b").read_text() == "new"


def test_progress_counts_specimens_and_time(tmp_path, monkeypatch):
    clock = iter([0, 10])
    monkeypatch.setattr("stressblock.running.progress.time", Mock(monotonic=lambda: next(clock)))
    monkeypatch.chdir(tmp_path)
    outputs = [f".stressblock/{rule}_batch/a" for rule in ("reduce", "draw")]
    unfinished(outputs[0]).mkdir(parents=True)
    for _ in range(50):
        count_one(unfinished(outputs[0]))
    # Those were an interrupted run's.
    watch = Watch(Path())
    assert watch.look() is None
    announce([Job(output, (), "", 96) for output in outputs])
    assert str(watch.look()) == "  0 %: 0 of 96 specimens done"
    for _ in range(20):
        count_one(unfinished(outputs[0]))
    assert str(watch.look()) == " 10 %: 10 of 96 specimens done"
    unfinished(outputs[0]).rename(outputs[0])
    # 40 % more in 10 s, so the other half takes 12.5 s.
    assert str(watch.look()) == " 50 %: 48 of 96 specimens done, about 12 s left"


@pytest.mark.parametrize(
    ("name", "examples", "wrong"),
    [
        (
            "config",
            [
                "report: {units: us}\ncalibration: {degree: 2, eps_u: 0.003}",
                "report:\nlaws: {fit: kumar, export: wee}\ncodes: {present: my_draft}",
                (ROOT / "config/config.yaml").read_text(),
            ],
            ["report: {unit: us}", "laws: {fit: [popovic]}", "blocks: {law: kuma}"],
        ),
        (
            "series",
            [
                "channels: {axial: [4711, B], load: {column: 2}}\ndefaults: {diameter_mm: 100}",
                *(path.read_text() for path in ROOT.glob("data/*/series.yaml")),
            ],
            ["cleaning: {sign: up}", "channels: {laod: x}", "specimens: {a: {channels: {lod: x}}}"],
        ),
    ],
)
def test_an_editor_can_check_the_settings(tmp_path, name, examples, wrong):
    invoke("init", tmp_path)
    path = tmp_path / f"config/{name}.schema.json"
    assert json.loads(path.read_text()) == json.loads(json_schemas()[name]), "run `make docs`"
    checker = jsonschema.Draft202012Validator(json.loads(path.read_text()))
    assert not [e.message for text in examples for e in checker.iter_errors(yaml.safe_load(text))]
    assert not [text for text in wrong if checker.is_valid(yaml.safe_load(text))]
