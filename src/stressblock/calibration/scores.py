"""How a code's values compare with tests."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array


@dataclass(frozen=True)
class CodeScore:
    """Ratios are test over code."""

    n: int
    n_unconservative: int
    mean_ratio: float
    cov: float | None


def score_code(factor: str, tested: Array, code: Array) -> CodeScore | None:
    """A code is unconservative if its k2 is below the test's, or anything else above."""
    usable = np.isfinite(tested) & np.isfinite(code) & (code > 0)
    ratios = tested[usable] / code[usable]
    if not ratios.size:
        return None
    unsafe = ratios > 1 + 1e-9 if factor == "k2" else ratios < 1 - 1e-9
    cov = float(ratios.std(ddof=1) / ratios.mean()) if ratios.size > 1 else None
    return CodeScore(ratios.size, int(unsafe.sum()), float(ratios.mean()), cov)
