"""Rows of `blocks`: a specimen's block by each route that its data allows."""

from dataclasses import asdict
from typing import Any

import numpy as np

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.blocks.equivalent import Block, block_from_curve
from stressblock.tables.arrow import Rows

_LAW_POINTS = 401


def block_row(outcome: AnyOutcome, method: str, block: Block, k3_basis: str) -> dict[str, Any]:
    about = {"method": method, "concrete": outcome.concrete, "fc_mpa": outcome.number("fc_mpa")}
    return about | asdict(block) | {"k3_basis": k3_basis, "strength_basis": "cylinder"}


def curve_block_rows(outcome: AnyOutcome, eps_u: float, k3: float, k3_basis: str) -> Rows:
    """By its curve, and by its best law."""
    rows = []
    if curve := outcome.curve:
        eps_u = min(eps_u, curve.strain[-1])
        block = block_from_curve(curve.strain, curve.stress_mpa, eps_u, k3=k3)
        rows.append(block_row(outcome, "curve", block, k3_basis))
    if best := outcome.best_fit:
        strain = np.linspace(0, eps_u, _LAW_POINTS)
        block = block_from_curve(strain, best.stress(strain), eps_u, k3=k3)
        rows.append(block_row(outcome, "law", block, k3_basis) | {"law": best.law})
    return rows
