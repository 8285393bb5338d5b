"""The time of reducing one cylinder's record, by its length, beside that of another revision.

python -m benchmarks.reduction [GIT_REVISION]
"""

import sys
import tempfile
import timeit
from pathlib import Path

from benchmarks.revision import now_and_then
from stressblock import read_records, reduce_cylinder
from stressblock.simulation.concrete import typical_concrete
from stressblock.simulation.logger import as_csv, cylinder_columns

ROWS = (10_000, 100_000, 1_000_000)


def seconds(path: Path, repeats: int) -> float:
    (record,) = read_records(path)
    times = timeit.repeat(
        lambda: reduce_cylinder(record, diameter_mm=100, height_mm=200), number=1, repeat=repeats
    )
    return min(times)


def main(revision: str = "HEAD") -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for rows in ROWS:
            columns = cylinder_columns(typical_concrete(40), 0, readings=rows)
            (folder / f"{rows}.csv").write_text(as_csv(columns))
        own, other = now_and_then(revision, "benchmarks.reduction", "--time", folder)
    print(f"| rows | seconds | times that of {ROWS[0]:,} rows | times that of {revision} |")
    for rows, now, then in zip(ROWS, own, other, strict=True):
        print(f"| {rows:,} | {now:.3f} | {now / own[0]:.1f} | {now / then:.2f} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--time"]:
        print([seconds(Path(sys.argv[2], f"{rows}.csv"), 3 + 300_000 // rows) for rows in ROWS])
    else:
        main(*sys.argv[1:])
