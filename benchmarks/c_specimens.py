"""C-specimens as they are really tested: how far off the constants are, and whether that is said.

python -m benchmarks.c_specimens [COUNT [FIRST_SEED]]
"""

import sys
from dataclasses import dataclass

import numpy as np

from stressblock import InputError, reduce_c_specimen
from stressblock.records.reading import parse_records
from stressblock.simulation.eccentric_bench import EccentricTest, eccentric_test

FACTORS = ("k1k3", "k2", "k3", "k1", "eps_u")
# The ultimate strain's is a share of it. k1 is the quotient of two others, and has none.
TOLERANCES = {"k1k3": 0.006, "k2": 0.002, "k3": 0.012, "eps_u": 0.01}


@dataclass(frozen=True)
class Trial:
    """`errors` and `widths` lack what is null."""

    test: EccentricTest
    errors: dict[str, float]
    widths: dict[str, float]
    warnings: frozenset[str]

    def holds(self, name: str) -> bool:
        return abs(self.errors[name]) <= self.widths[name]

    @property
    def silently_wrong(self) -> list[str]:
        off = [n for n, limit in TOLERANCES.items() if abs(self.errors.get(n, np.inf)) > limit]
        return (
            [] if self.warnings else [n for n in off if n not in self.errors or not self.holds(n)]
        )


def trial(seed: int) -> Trial:
    test = eccentric_test(seed)
    try:
        result = reduce_c_specimen(parse_records(test.text.encode())[0], **test.sizes)
    except InputError as error:
        return Trial(test, {}, {}, frozenset([error.finding.code]))
    scales = {name: test.truth[name] if name == "eps_u" else 1.0 for name in FACTORS}
    known = [name for name in FACTORS if getattr(result, name) is not None]
    return Trial(
        test,
        {name: (getattr(result, name) - test.truth[name]) / scales[name] for name in known},
        {name: result.ci95[name] / scales[name] for name in known},
        frozenset(note.code for note in result.findings if note.severity != "info"),
    )


def coverage(trials: list[Trial], name: str) -> float:
    return float(np.mean([one.holds(name) for one in trials if name in one.errors]))


def report(trials: list[Trial]) -> None:
    groups = {
        act: [one for one in trials if one.test.ordinary and act in one.test.acts]
        for act in ("logged", "hand-logged")
    }
    groups |= {"with failing gauges": [one for one in trials if not one.test.ordinary], "": trials}
    print("| tests | | " + " | ".join(FACTORS) + " |")
    for title, own in groups.items():
        rows: dict[str, list[str]] = {
            "95 % are within": [],
            "median interval, ±": [],
            "it holds in": [],
        }
        for name in FACTORS:
            known = [one for one in own if name in one.errors]
            error = np.quantile([abs(one.errors[name]) for one in known], 0.95)
            width = np.median([one.widths[name] for one in known])
            form = ".1%" if name == "eps_u" else ".4f"
            cells = (f"{error:{form}}", f"{width:{form}}", f"{coverage(own, name):.1%}")
            for row, cell in zip(rows.values(), cells, strict=True):
                row.append(cell)
        for label, row in rows.items():
            print(f"| {len(own)} {title} | {label} | " + " | ".join(row) + " |")
    for title, own in groups.items():
        warned, silent = (
            sum(map(bool, v))
            for v in zip(*((t.warnings, t.silently_wrong) for t in own), strict=True)
        )
        print(f"{len(own)} {title}: {warned} warned, {silent} silently wrong")


def main(count: int = 1000, first_seed: int = 1_000_000) -> None:
    report([trial(seed) for seed in range(first_seed, first_seed + count)])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
