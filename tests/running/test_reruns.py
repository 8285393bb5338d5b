"""The real command on real folders. Each run starts Snakemake, so runs are shared."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from pytest import approx
from support import COMMAND, ROOT, command, cylinder_csv, cylinder_series, write_files

from stressblock import load_results
from stressblock.running.lock import take_lock
from stressblock.running.plan import make_plan
from stressblock.steps.job import run_job

pytestmark = pytest.mark.xdist_group("reruns")
FILES = (
    cylinder_series("a", [40, 42])
    | cylinder_series("b", [60])
    | {"config/config.yaml": "laws: {fit: popovics}\n"}
)


def run(study, *more):
    """The rules that ran."""
    done = command("run", study, *more)
    assert done.returncode == 0, done.stdout + done.stderr
    log = (study / "results/logs/snakemake.log").read_text()
    return sorted(re.findall(r"(?m)^Finished jobid: \d+ \(Rule: (?!all)(\w+)", log))


def contents(study):
    files = (
        p
        for p in (study / "results").rglob("*")
        if p.is_file() and "logs" not in p.parts and p.name != "provenance.json"
    )
    return {path.relative_to(study): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = write_files(tmp_path_factory.mktemp("first study {x} $y"), FILES)
    run(study)
    return study


@pytest.fixture
def study(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "copy"))


def pending(study, monkeypatch):
    """The rules whose outputs are missing."""
    monkeypatch.chdir(study)
    return sorted(
        Path(output).parent.name for output in make_plan().outputs if not Path(output).exists()
    )


def test_plain_snakemake_on_one_core_elsewhere_gives_the_same_bytes(finished, tmp_path):
    write_files(tmp_path, dict(reversed(FILES.items())))
    said = subprocess.check_output(
        [sys.executable, "-m", "snakemake", "--cores", "1", "--verbose", "--directory", tmp_path],
        cwd=ROOT,
        stderr=subprocess.STDOUT,
        text=True,
    )
    # The scheduler wakes when a job ends, and never in between.
    assert 0 < said.count("Ready jobs:") <= said.count("Finished jobid") + 1
    assert "3 specimens: 3 sound, 0 doubtful, 0 rejected" in said
    assert contents(tmp_path) == contents(finished)
    provenance = json.loads((tmp_path / "results/provenance.json").read_text())
    assert {"time", "host", "versions", "settings"} <= provenance.keys() and len(
        provenance["sha256"]
    ) == 5


def test_touching_causes_no_work_and_lost_results_come_back(finished):
    for path in (*finished.glob("data/*/*"), finished / "config/config.yaml"):
        path.touch()
    assert run(finished) == []
    before = contents(finished)
    (finished / "results/plots/a/c0.png").unlink()
    (finished / "results/tables/fits.parquet").write_bytes(b"cut")
    assert run(finished) == ["publish"]
    assert contents(finished) == before


def test_results_follow_an_older_file_and_removals_and_diff_tells(finished, study):
    replaced = study / "data/a/c0.csv"
    replaced.write_text(cylinder_csv(44))
    os.utime(replaced, (1e9, 1e9))
    sheet = study / "data/a/specimens.csv"
    sheet.write_text(sheet.read_text().replace("c1,cylinder", "c9,cylinder"))
    shutil.rmtree(study / "data/b")
    run(study)
    assert load_results(study)["cylinders"].fc_mpa.tolist() == approx([44, 42], rel=0.005)
    left = [
        str(path.relative_to(study))
        for path in (*study.glob("results/**/*"), *study.glob(".stressblock/*/*"))
    ]
    assert not [path for path in left if re.search(r"/c1\.|/b[-./]|/b$", path)]
    lines = command("diff", finished / "results", study).stdout
    assert re.search(r"a / c0: fc_mpa \S+ -> \S+ \(\+[34].*%\)", lines)
    assert re.search(r"a / A / cylinder / fc_mpa: mean 4[01]\S* -> 4[23]", lines)
    assert all(words in lines for words in ("a / c1: removed", "a / c9: added", "b / c0: removed"))
    assert "No differences" in command("diff", finished, finished).stdout


def test_a_new_series_computes_only_itself(study):
    write_files(study, cylinder_series("c", [70]))
    drawn = (study / "results/plots/a/c0.png").stat().st_mtime_ns
    rules = "draw_series join_tables publish reduce_series report test_report workbook"
    assert run(study) == rules.split()
    log = (study / "results/logs/snakemake.log").read_text()
    assert "Reducing c (1 specimen)" in log and "Writing the test report of c" in log
    assert (study / "results/plots/a/c0.png").stat().st_mtime_ns == drawn


@pytest.mark.parametrize(
    ("setting", "rules"),
    [
        ("calibration: {degree: 0}", "calibrate draw_rules join_tables publish report workbook"),
        ("report: {figures: svg}", "draw_rules draw_series draw_series publish report"),
        ("test_report: {client: Mine}", "publish report test_report test_report"),
        (
            "cylinders: {softening_share: 0.9}",
            "draw_series draw_series join_tables publish reduce_series reduce_series report "
            "test_report test_report workbook",
        ),
    ],
)
def test_a_setting_reruns_only_what_it_concerns(study, monkeypatch, setting, rules):
    (study / "config/config.yaml").write_text(FILES["config/config.yaml"] + setting)
    assert pending(study, monkeypatch) == rules.split()


def test_an_edit_that_keeps_size_and_date_is_seen(study, monkeypatch):
    monkeypatch.setattr("stressblock.study.checksums._SETTLED_NS", 0)
    assert pending(study, monkeypatch) == []
    path = study / "data/b/c0.csv"
    before = path.stat()
    time.sleep(0.02)
    path.write_bytes(path.read_bytes().replace(b"7", b"8"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert pending(study, monkeypatch).count("reduce_series") == 1


def test_changed_code_reruns_everything(study, tmp_path):
    package = shutil.copytree(ROOT / "src/stressblock", tmp_path / "src/stressblock")
    count = (
        "from stressblock.running.plan import *; print(sum(Path(o).exists() for o in "
        "make_plan().outputs))"
    )

    def up_to_date():
        return int(
            subprocess.check_output(
                [sys.executable, "-c", count],
                cwd=study,
                env=os.environ | {"PYTHONPATH": str(package.parent)},
            )
        )

    assert up_to_date() == 12
    with (package / "laws/power.py").open("a") as file:
        file.write("# changed\n")
    assert up_to_date() == 0


def test_after_interruptions_and_a_full_disk_the_next_run_finishes(finished, tmp_path):
    write_files(tmp_path, FILES)
    for number, rule in (
        (signal.SIGINT, "reduce_series"),
        (signal.SIGKILL, "join_tables"),
        (signal.SIGTERM, "report"),
    ):
        process = subprocess.Popen(
            [*COMMAND, "run", tmp_path],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        while not list(tmp_path.glob(f".stressblock/{rule}/*.part")):
            assert process.poll() is None
            time.sleep(0.01)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        assert "Traceback" not in process.communicate()[1]
        psutil.wait_procs(children, timeout=5)
        assert children and not [
            c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE
        ]
        assert not (tmp_path / "results/report.html").exists()
    # A limit on the size of files fails a write half-way, as a full disk does.
    full = subprocess.run(
        ["bash", "-c", 'ulimit -f 60; exec "$@"', "-", *COMMAND, "run", tmp_path],
        capture_output=True,
        text=True,
        check=False,
    )
    assert (
        full.returncode == 2 and "did not finish" in full.stderr and "Traceback" not in full.stderr
    )
    run(tmp_path)
    assert contents(tmp_path) == contents(finished)


def test_a_study_in_use_is_refused(study):
    with take_lock(study):
        done = command("run", study)
    assert done.returncode == 2 and "Another run" in done.stderr


def test_a_workbook_that_cannot_be_replaced_is_named(study):
    (study / "results/results.xlsx").unlink()
    (study / "results/results.xlsx").mkdir()
    done = command("run", study)
    assert done.returncode == 2 and "open in Excel" in done.stderr
    assert (study / "results/report.html").is_file()


def test_a_locked_export_costs_only_itself(finished, study):
    (study / "data/a/c0.csv").write_text(cylinder_csv(44))
    (study / "results/exports/a/A.csv").unlink()
    (study / "results/exports/a/A.csv").mkdir()
    (study / "results/exports/a/A.csv/open").mkdir()
    (study / "results/tables/._cylinders.parquet").write_bytes(b"\0\5\26\7")
    assert "._cylinders" not in load_results(study)
    done = command("run", study, "--", "--quiet")
    assert done.returncode == 0 and re.search(r"warning: .*A\.csv could not be", done.stderr)
    assert "Nothing had changed" not in done.stdout
    assert load_results(study)["cylinders"].fc_mpa[0] == approx(44, rel=0.005)
    assert len(contents(study)) == len(contents(finished)) - 1


@pytest.mark.parametrize("step", ["copyfile", "summary"])
def test_a_last_step_that_fails_leaves_the_results_whole(finished, study, monkeypatch, step):
    for path in study.glob(".stressblock/*/*/public/tables/*.parquet"):
        path.write_bytes(b"newer")
    if step == "summary":
        shutil.rmtree(study / ".stressblock/publish")
        next(study.glob(".stressblock/report/*/summary.json")).unlink()
        done = command("run", study)
        assert done.returncode == 2 and "did not finish" in done.stderr
    else:
        copy, room = shutil.copyfile, iter(range(9))

        def until_the_disk_is_full(source, target):
            if next(room, None) is None:
                raise OSError(28, "No space left on device")
            return copy(source, target)

        monkeypatch.chdir(study)
        output = Path(make_plan().outputs[-1])
        monkeypatch.setattr(shutil, "copyfile", until_the_disk_is_full)
        with pytest.raises(OSError, match="No space"):
            run_job(str(output))
    assert contents(study) == contents(finished)


def test_a_study_that_is_dated_ahead_runs_again(study):
    ahead = time.time() + 6 * 3600
    for path in study.rglob("*"):
        os.utime(path, (ahead, ahead))
    (study / "config/config.yaml").write_text(FILES["config/config.yaml"] + "report: {title: New}")
    assert run(study) == ["publish", "report", "workbook"]


def test_a_result_can_be_a_target(finished, study):
    (study / "results/tables/cylinders.parquet").unlink()
    run(study, "--", "results/tables/cylinders.parquet", "results/test-reports/a.pdf")
    assert contents(study) == contents(finished)


def test_a_target_that_exists_follows_an_edit_whatever_its_date(study):
    target, ahead = "results/tables/cylinders.parquet", time.time() + 6 * 3600
    (study / "data/a/c0.csv").write_text(cylinder_csv(44))
    os.utime(study / target, (ahead, ahead))
    assert "is not up to date" in command("run", study, "--", "--until", "reduce_series").stdout
    assert "reduce_series" not in run(study, "--", target)
    assert load_results(study)["cylinders"].fc_mpa[0] == approx(44, rel=0.005)
    assert run(study, "--", target) == []


def test_no_job_inherits_a_pipe_and_no_path_is_long(tmp_path):
    series, long = "s" * 40, "Specimen " + "x" * 60
    files = {
        f"data/{series}/specimens.csv": "specimen,kind,file,mix,age_days,diameter_mm\n"
        f"{'y' * 40},cylinder,a.csv,{'m' * 40},7,100\n{long},cylinder,b.csv,{'m' * 40},365,100\n",
        f"data/{series}/a.csv": cylinder_csv(30),
        f"data/{series}/b.csv": cylinder_csv(40),
        "config/config.yaml": FILES["config/config.yaml"],
    }
    process = subprocess.Popen(
        [*COMMAND, "run", write_files(tmp_path, files)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
    )
    inputs, paths = set(), set()
    while process.poll() is None:
        with contextlib.suppress(psutil.Error, OSError):
            for child in psutil.Process(process.pid).children(recursive=True):
                if re.search(r"stressblock\.|multiprocessing", " ".join(child.cmdline())):
                    inputs.add(str(Path(f"/proc/{child.pid}/fd/0").readlink()))
            paths |= {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*")}
        time.sleep(0.1)
    process.communicate()
    assert process.returncode == 0 and inputs == {"/dev/null"}
    paths |= {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*")}
    assert len(max(paths, key=len)) < 120
    assert (tmp_path / f"results/pages/series/{series}/{'y' * 40}.html").is_file()
    assert len(list(tmp_path.glob(f"results/exports/{series}/*.concrete04.tcl"))) == 2
