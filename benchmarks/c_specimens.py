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
    ordinary = [one for one in trials if one.test.ordinary]
    print("| tests | | " + " | ".join(FACTORS) + " |")
    for act in ("logged", "hand-logged"):
        own = [one for one in ordinary if act in one.test.acts]
        rows = {
            "error of 95 % of them": lambda n, own=own: np.quantile(
                [abs(one.errors[n]) for one in own if n in one.errors], 0.95
            ),
            "median half-width": lambda n, own=own: np.median(
                [one.widths[n] for one in own if n in one.errors]
            ),
        }
        for title, of in rows.items():
            cells = [f"{of(n):.2%}" if n == "eps_u" else f"{of(n):.4f}" for n in FACTORS]
            print(f"| {len(own)} {act} | {title} | " + " | ".join(cells) + " |")
        print(
            "| | the interval holds | "
            + " | ".join(f"{coverage(own, n):.1%}" for n in FACTORS)
            + " |"
        )
    print(
        "| All | the interval holds | "
        + " | ".join(f"{coverage(trials, n):.1%}" for n in FACTORS)
        + " |"
    )
    faulty = [one for one in trials if not one.test.ordinary]
    print(
        f"Warned: {sum(bool(one.warnings) for one in ordinary)} of {len(ordinary)} ordinary tests"
    )
    print(
        f"Warned: {sum(bool(one.warnings) for one in faulty)} of {len(faulty)} with failing gauges"
    )
    print(f"Silently wrong: {sum(bool(one.silently_wrong) for one in trials)} of {len(trials)}")


def main(count: int = 1000, first_seed: int = 1_000_000) -> None:
    report([trial(seed) for seed in range(first_seed, first_seed + count)])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
