"""The reader against pandas.read_csv: `python -m benchmarks.reading`."""

import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import machine, measure
from stressblock import read_records

MAKE = """
import sys, numpy as np, pandas as pd
rows, rng = int(sys.argv[2]), np.random.default_rng(0)
columns = {"Time (s)": np.arange(rows) / 100, "Load (kN)": rng.normal(300, 90, rows)}
columns |= {f"Strain {i} (microstrain)": rng.normal(900, 300, rows) for i in (1, 2, 3)}
pd.DataFrame(columns).round(4).to_csv(sys.argv[1], index=False)
"""


def main() -> None:
    print(
        machine(),
        "\n\n| rows | read_csv, s | stressblock, s | ratio | peak memory, MB |\n"
        "|---|---|---|---|---|",
    )
    with tempfile.TemporaryDirectory() as scratch:
        paths = {rows: Path(scratch, f"{rows}.csv") for rows in (100_000, 1_000_000, 5_000_000)}
        # Before this process grows: a child's peak memory starts from its parent's.
        memory = {}
        for rows, path in paths.items():
            measure(sys.executable, "-c", MAKE, path, rows)
            memory[rows] = measure(
                sys.executable,
                "-c",
                "import sys, stressblock; stressblock.read_records(sys.argv[1])",
                path,
            ).peak_mb
        for rows, path in paths.items():
            assert np.allclose(
                read_records(path)[0].channels[1].values, pd.read_csv(path).iloc[:, 1]
            )
            theirs, ours = (
                min(timeit.repeat(lambda r=read, p=path: r(p), number=1, repeat=3))
                for read in (pd.read_csv, read_records)
            )
            print(
                f"| {rows:,} | {theirs:.3f} | {ours:.3f} | {ours / theirs:.2f} | "
                f"{memory[rows]:.0f} |"
            )


if __name__ == "__main__":
    main()
