"""The workflow on two cores: `python -m benchmarks.archive [PART ...]`.

The parts are `day`, `archive`, `brittle`, `series` and `growth`; by default all are run.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import Cost, machine, measure
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import as_csv, cylinder_columns

PYTHON = sys.executable
LIBRARIES = (
    "import snakemake.cli, pandas, pandera.pandas, lmfit, matplotlib.pyplot, pyarrow.parquet"
)
PLAIN_SAMPLE = 50
GROWTH_ROUNDS = 2
# Where a curve with a descending branch ends, over the strain at its peak.
SOFTENS_TO = 1.8


def add_cylinders(
    study: Path, series: int, count: int, rows: int, first: int = 0, softening: bool = True
) -> None:
    """Five companions to a mix, of 25 to 110 MPa. Without `softening` they break at the peak."""
    folder = study / "data" / f"series-{series}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "specimens.csv").open("a") as sheet:
        sheet.write("" if first else "specimen,kind,file,mix,diameter_mm,height_mm\n")
        for number in range(first, first + count):
            seed = series * 100_000 + number
            mix_mpa = np.random.default_rng(seed // 5).uniform(25, 110)
            fc_mpa = mix_mpa * np.random.default_rng(seed).normal(1, 0.02)
            shape = ("rounded" if mix_mpa < 45 else "bell") if softening else "brittle"
            concrete = typical_concrete(fc_mpa, shape)
            until = SOFTENS_TO * concrete.eps_peak / concrete.eps_u if softening else 1
            columns = cylinder_columns(concrete, seed, readings=rows, until=until)
            (folder / f"{number}.csv").write_text(as_csv(columns))
            sheet.write(f"c{number},cylinder,{number}.csv,m{number // 5},100,200\n")


def study_of(study: Path, series: int, count: int, rows: int, softening: bool = True) -> Path:
    for number in range(series):
        add_cylinders(study, number, count, rows, softening=softening)
    return study


def run(study: Path, repeats: int = 1) -> Cost:
    return measure(PYTHON, "-m", "stressblock", "run", study, "--cores", 2, repeats=repeats)


def run_afresh(study: Path) -> Cost:
    for folder in study.iterdir():
        if folder.name != "data":
            shutil.rmtree(folder)
    return run(study)


def day(scratch: Path) -> None:
    """Each round measures all three, so that a busy moment on the machine touches them alike."""
    study, rounds = study_of(scratch / "day", 1, 6, 10_000), []
    sheet = study / "data/series-0/specimens.csv"
    typed = sheet.read_text()
    for _ in range(5):
        sheet.write_text(typed)
        imports, fresh = measure(PYTHON, "-c", LIBRARIES), run_afresh(study)
        sheet.write_text(typed.replace(",100,", ",100.4,", 1))
        rounds.append([cost.wall_s for cost in (imports, fresh, run(study))])
    imports_s, fresh_s, edited_s = map(statistics.median, zip(*rounds, strict=True))
    print(
        f"Importing the libraries: {imports_s:.1f} s. Six cylinders: {fresh_s:.1f} s, ratio "
        f"{fresh_s / imports_s:.2f}. After one edit: {edited_s:.1f} s, ratio "
        f"{edited_s / imports_s:.2f}"
    )


def against_the_script(scratch: Path, study: Path) -> Cost:
    files = sorted(study.glob("data/*/[0-9]*.csv"))
    script = (PYTHON, "-m", "benchmarks.plain_script", scratch)
    start_s = measure(*script).wall_s
    sample = files[:: len(files) // PLAIN_SAMPLE]
    # Before and after, since a shared machine's speed drifts.
    before, full, after = measure(*script, *sample), run(study), measure(*script, *sample)
    sample_s = (before.wall_s + after.wall_s) / 2 - start_s
    plain_s = start_s + sample_s * len(files) / len(sample)
    parse_s = measure(
        PYTHON,
        "-c",
        "import sys, pandas\nfor path in sys.argv[1:]: pandas.read_csv(path, skiprows=1)",
        *files,
    ).wall_s
    print(
        f"1,000 cylinders: {full.wall_s:.0f} s, {full.peak_mb:.0f} MB; the plain script "
        f"{plain_s:.0f} s: {plain_s / full.wall_s:.1f} times faster"
    )
    print(f"Parsing alone: {parse_s:.1f} s; the run takes {full.wall_s / parse_s:.1f} times that")
    return full


def brittle(scratch: Path) -> None:
    print("Curves that end at the peak")
    against_the_script(scratch, study_of(scratch / "archive", 10, 100, 10_000, softening=False))


def archive(scratch: Path) -> None:
    print("Curves with a descending branch")
    study = study_of(scratch / "archive", 10, 100, 10_000)
    full = against_the_script(scratch, study)
    (scratch / "Snakefile").write_text("rule all:\n    input: []\n")
    idle_s, empty_s = (
        run(study, 3).wall_s,
        measure(PYTHON, "-m", "snakemake", "--cores", 2, cwd=scratch, repeats=3).wall_s,
    )
    print(
        f"Nothing to do: {idle_s:.1f} s; an empty workflow {empty_s:.1f} s: ratio "
        f"{idle_s / empty_s:.1f}"
    )
    for where, series, first in (("to a series", 3, 100), ("as a new series", 10, 0)):
        add_cylinders(study, series, 10, 10_000, first)
        added_s = run(study).wall_s
        print(f"Adding 10 {where}: {added_s:.1f} s, {added_s / full.wall_s:.2f} of the full run")


def series(scratch: Path) -> None:
    imports = measure(PYTHON, "-c", LIBRARIES, repeats=3)
    few, many = (run(study_of(scratch / f"small-{count}", count, 1, 300)) for count in (2, 12))
    wall_s, cpu_s = (many.wall_s - few.wall_s) / 10, (many.cpu_s - few.cpu_s) / 10
    print(
        f"One more small series: {wall_s:.1f} s, {cpu_s:.1f} s of CPU; importing the "
        f"libraries {imports.wall_s:.1f} s: ratios {wall_s / imports.wall_s:.1f} and "
        f"{cpu_s / imports.wall_s:.1f}"
    )


def growth(scratch: Path) -> None:
    studies = [study_of(scratch / f"growth-{count}", count, 1000, 300) for count in (1, 10)]
    for _ in range(GROWTH_ROUNDS):
        _print_growth(*map(run_afresh, studies))


def _print_growth(small: Cost, large: Cost) -> None:
    print(f"One series of 1,000 keeps {small.cpu_s / small.wall_s:.2f} cores busy")
    print(
        f"1,000 specimens: {small.wall_s:.0f} s, {small.peak_mb:.0f} MB; 10,000: "
        f"{large.wall_s:.0f} s, {large.peak_mb:.0f} MB: ratio "
        f"{large.wall_s / small.wall_s:.1f}"
    )


if __name__ == "__main__":
    print(machine())
    parts = {part.__name__: part for part in (day, archive, brittle, series, growth)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))
