"""What several test files need."""

import contextlib
import csv
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import stressblock
from stressblock.records.reading import parse_records
from stressblock.running.plan import make_plan
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import as_csv, cylinder_columns
from stressblock.steps.job import run_job

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "stressblock"]
CYLINDER_AREA_MM2 = np.pi * 50**2


def record_of(columns):
    (record,) = parse_records(as_csv(columns).encode())
    return record


def codes(result, severity=None):
    return {note.code for note in result.findings if severity in (None, note.severity)}


def printed(name):
    """A paper's table, values as printed."""
    with (ROOT / "tests/printed" / f"{name}.csv").open() as file:
        return [
            {k: v if v.isalpha() else float(v) for k, v in row.items()}
            for row in csv.DictReader(file)
        ]


def write_files(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def cylinder_csv(fc_mpa, seed=0, **more):
    return as_csv(cylinder_columns(typical_concrete(fc_mpa), seed, **{"readings": 200} | more))


def cylinder_series(name, strengths):
    rows = "".join(f"c{i},cylinder,c{i}.csv,A,100,200\n" for i in range(len(strengths)))
    records = {f"data/{name}/c{i}.csv": cylinder_csv(fc, i) for i, fc in enumerate(strengths)}
    return records | {
        f"data/{name}/specimens.csv": f"specimen,kind,file,mix,diameter_mm,height_mm\n{rows}"
    }


def command(*words, **more):
    return subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, check=False, **more
    )


def tables_of(folder, files):
    """A study's tables, by the workflow's own steps but without starting Snakemake or drawing."""
    with contextlib.chdir(write_files(folder, files)):
        for output in make_plan().outputs:
            rule = Path(output).parent.name
            if rule in ("reduce_batch", "reduce_series", "calibrate", "join_tables"):
                run_job(output)
            if rule in ("calibrate", "join_tables"):
                shutil.copytree(Path(output, "public"), "results", dirs_exist_ok=True)
    return stressblock.load_results(folder)


def about(findings, specimen, code):
    return findings[(findings["specimen"] == specimen) & (findings["code"] == code)]
