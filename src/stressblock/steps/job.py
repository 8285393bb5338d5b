"""Carrying out one job."""

import importlib
import shutil
from pathlib import Path

from stressblock.core.files import rename
from stressblock.steps import bundle
from stressblock.steps.tally import unfinished
from stressblock.study.folders import WORK


def order_path(output: str) -> Path:
    return Path(WORK, "orders", f"{Path(output).name}.json")


def run_job(output: str) -> None:
    """`output` is the job's folder, which lies in one that is named for its step."""
    rule, folder = Path(output).parent.name, unfinished(output)
    step = importlib.import_module(f"stressblock.steps.{rule}")
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "public").mkdir(parents=True)
    step.run(bundle.load(order_path(output))["order"], folder)
    shutil.rmtree(output, ignore_errors=True)
    rename(folder, Path(output))
    print(f"{rule}: done")
