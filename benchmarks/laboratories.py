"""How often a new laboratory's test falls below the 5 % bound: `python -m benchmarks.laboratories`.

An argument sets the number of simulated studies in each cell.
"""

import itertools
import sys
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from stressblock.calibration.polynomial import fit_polynomial

FRACTILE = 0.05
WITHIN_SD = 0.03
STUDIES = 1500
COUNTS = (2, 3, 4, 6, 10)
RATIOS = (0.0, 0.5, 1.0, 2.0)
FC_RANGE_MPA = (25.0, 115.0)
# Where ranges are partly disjoint, each laboratory covers this much.
OWN_RANGE_MPA = 40.0
BALANCED_TESTS = 8
UNBALANCED_TESTS = (1, 2, 3, 5, 8, 12, 20)


@dataclass(frozen=True)
class Cell:
    laboratories: int
    between_over_within: float
    balanced: bool
    overlapping: bool


@dataclass(frozen=True)
class Outcome:
    """Shares: of new tests below each bound, and of studies with a degree above the true one."""

    below: float
    below_if_independent: float
    degree_too_high: float


def true_k1k3(fc_mpa):
    return 0.8 - 0.002 * fc_mpa


def simulated_study(cell: Cell, rng: np.random.Generator):
    """Strengths, values and laboratories."""
    count, (low, high) = cell.laboratories, FC_RANGE_MPA
    sizes = np.full(count, BALANCED_TESTS) if cell.balanced else rng.choice(UNBALANCED_TESTS, count)
    laboratory = np.repeat(np.arange(count), sizes)
    span = high - low if cell.overlapping else OWN_RANGE_MPA
    fc_mpa = np.linspace(low, high - span, count)[laboratory] + rng.uniform(0, span, sizes.sum())
    offsets = rng.normal(0, cell.between_over_within * WITHIN_SD, count)
    errors = offsets[laboratory] + rng.normal(0, WITHIN_SD, fc_mpa.size)
    return fc_mpa, true_k1k3(fc_mpa) + errors, laboratory


def share_below(fit, cell: Cell) -> float:
    """The exact chance for a new laboratory's test, averaged over the tested strengths."""
    fc_mpa = np.linspace(fit.fc_min_mpa, fit.fc_max_mpa, 25)
    sd = WITHIN_SD * np.hypot(1, cell.between_over_within)
    return float(ndtr((fit.lower_bound(fc_mpa, FRACTILE) - true_k1k3(fc_mpa)) / sd).mean())


def simulate(cell: Cell, studies: int, seed: int = 0) -> Outcome:
    rng, rows = np.random.default_rng(seed), []
    for _ in range(studies):
        fc_mpa, values, laboratory = simulated_study(cell, rng)
        fit = fit_polynomial(fc_mpa, values, laboratories=laboratory)
        independent = fit_polynomial(fc_mpa, values)
        rows.append((share_below(fit, cell), share_below(independent, cell), fit.degree > 1))
    return Outcome(*np.mean(rows, axis=0))


def main(studies: int) -> None:
    print(f"% below the bound (and if the tests are taken as independent), {studies} studies each")
    ratios = " | ".join(f"between/within {ratio:g}" for ratio in RATIOS)
    print(f"| laboratories | sizes | strengths | {ratios} | degree too high, at worst |")
    print("|---" * (len(RATIOS) + 4) + "|")
    designs = itertools.product(COUNTS, (True, False), (True, False))
    for seed, (count, balanced, overlapping) in enumerate(designs):
        row = [simulate(Cell(count, r, balanced, overlapping), studies, seed) for r in RATIOS]
        cells = [
            str(count),
            "balanced" if balanced else "unbalanced",
            "overlapping" if overlapping else "partly disjoint",
            *(f"{100 * one.below:.1f} ({100 * one.below_if_independent:.1f})" for one in row),
            f"{100 * max(one.degree_too_high for one in row):.1f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else STUDIES)
