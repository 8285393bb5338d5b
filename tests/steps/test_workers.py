"""A job gives the same, and fails as plainly, in a worker as on its own."""

import subprocess
import sys

import pytest
from support import cylinder_series, write_files

from stressblock.running.plan import make_plan

# The engine's part: start workers, then run a rule's command for each job.
ENGINE = """
import subprocess, sys
from stressblock.steps import workers
if __name__ == "__main__":
    sys.platform, workers._MOST_BYTES = sys.argv[1], int(sys.argv[2])
    workers.Workers()
    for output in sys.argv[3:]:
        words = [sys.executable, "-X", "importtime", "-m", "stressblock.steps", output, "log"]
        done = subprocess.run(words, capture_output=True, text=True)
        print(done.returncode, "numpy" in done.stderr, open("log").read().splitlines()[-1])
"""


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    files = cylinder_series("a", [40]) | {"config/config.yaml": "laws: {fit: kumar}"}
    monkeypatch.chdir(write_files(tmp_path, files | {"engine.py": ENGINE}))
    return make_plan().outputs


@pytest.mark.parametrize(("platform", "most"), [("linux", 2**40), ("darwin", 2**40), ("linux", 0)])
def test_workers_go_on_after_a_failed_job_and_after_one_grew_too_large(jobs, platform, most):
    reduce, draw = jobs[:2]
    words = [sys.executable, "engine.py", platform, str(most), draw, reduce, draw]
    failed, *done = subprocess.check_output(words, text=True).splitlines()
    assert failed.startswith("1 False FileNotFoundError")
    assert done == ["0 False reduce_series: done", "0 False draw_series: done"]


def test_no_job_loads_the_review_pages_libraries_and_only_one_loads_typst(jobs):
    script = (
        "import sys; from stressblock.steps.job import run_job\n"
        "for job in sys.argv[1:]: run_job(job)\n"
        "print({'flask', 'werkzeug', 'plotly', 'typst'} & set(sys.modules))"
    )
    others = [job for job in jobs if "test_report" not in job and "draw_rules" not in job][:-2]
    assert subprocess.check_output([sys.executable, "-c", script, *others], text=True).endswith(
        "set()\n"
    )
