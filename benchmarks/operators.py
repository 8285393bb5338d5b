"""How often a simulated operator's test comes out right, and whether a wrong one says so.

python -m benchmarks.operators [COUNT [FIRST_SEED]]
"""

import sys
from collections import Counter

from stressblock import CylinderResult, InputError, reduce_cylinder
from stressblock.records.reading import parse_records
from stressblock.simulation.bench import OperatedTest, operated_test

VERDICTS = ("right", "needlessly warned", "wrong with a warning", "silently wrong")
TOLERANCES = {"fc_mpa": 0.005, "eps_peak": 0.03, "modulus_mpa": 0.03, "modulus_cyclic_mpa": 0.015}
# The simulator varies the rate of loading on purpose.
ANY_RATE = {"rate_mpa_per_s": [1e-4, 1e3]}


def reduced(text: str) -> CylinderResult:
    (record,) = parse_records(text.encode())
    try:
        return reduce_cylinder(record, diameter_mm=100, height_mm=200, settings=ANY_RATE)
    except InputError as error:
        return CylinderResult(findings=[error.finding])


def misses(truth: dict[str, float | None], result: CylinderResult) -> list[str]:
    """A value that should be there and is null counts, and so does one that should not be."""
    found = []
    for name, true in truth.items():
        got = getattr(result, name)
        if (got is None) != (true is None):
            found.append(f"{name} {got} for {true}")
        elif got and true and abs(got / true - 1) > TOLERANCES[name]:
            found.append(f"{name} {got / true - 1:+.1%}")
    return found


def verdict(test: OperatedTest, result: CylinderResult) -> str:
    warned = any(note.severity != "info" for note in result.findings)
    if misses(test.truth, result):
        return "wrong with a warning" if warned else "silently wrong"
    return "needlessly warned" if warned and test.ordinary else "right"


def main(count: int = 2000, first_seed: int = 2_000_000) -> None:
    tally, ordinary = Counter[str](), Counter[str]()
    for seed in range(first_seed, first_seed + count):
        test = operated_test(seed)
        result = reduced(test.text)
        tally[said := verdict(test, result)] += 1
        ordinary[said] += test.ordinary
        if said == "silently wrong":
            print(f"seed {seed}: {'; '.join(misses(test.truth, result))}; {sorted(test.acts)}")
    print("| tests | " + " | ".join(VERDICTS) + " |")
    for name, counts in (
        ("All", tally),
        ("Ordinary practice", ordinary),
        ("With a fault", tally - ordinary),
    ):
        cells = (f"{counts[v]} ({counts[v] / counts.total():.1%})" for v in VERDICTS)
        print(f"| {name}: {counts.total()} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
