"""Design codes as rows: their blocks, and their scores on C-specimens."""

import math
from dataclasses import dataclass

import numpy as np

from stressblock.analysis.study.datasets import Dataset
from stressblock.blocks.codes import CODES
from stressblock.blocks.members import relative_moment
from stressblock.blocks.rules import Code, code_from_points
from stressblock.calibration.scores import CodeScore, score_code
from stressblock.core.numerics import Array, Mask
from stressblock.study.settings import Codes
from stressblock.tables.arrow import Rows

STRENGTHS_MPA = [float(fc) for fc in range(20, 141, 5)]
STRENGTH_BANDS = {"up to 50": (0, 50), "50 to 80": (50, 80), "above 80": (80, math.inf)}
_SCORED_Q = 0.25
_FACTORS = ("k1k3", "k2", "eps_u")


@dataclass(frozen=True)
class Rule:
    """A code, a draft or the proposal, and whether it rests on simulated tests."""

    code: Code
    simulated: bool = False


def codes_in_force(settings: Codes) -> list[Code]:
    codes = dict(CODES)
    codes["en1992_2004"] = CODES["en1992_2004"].scaled(settings.alpha_cc, settings.alpha_lcc)
    codes["en1992_2023"] = CODES["en1992_2023"].scaled(settings.k_tc)
    return [*codes.values()] + [
        code_from_points(name, [(p.fc_mpa, p.alpha, p.beta, p.eps_u) for p in points])
        for name, points in settings.drafts.items()
    ]


def with_proposal(codes: list[Code], datasets: list[Dataset], concrete: str) -> list[Rule]:
    """The codes, and last the pooled rule for that class of concrete, if there is a whole one."""
    return [Rule(code) for code in codes] + [
        Rule(one.proposal.as_code("proposal", concrete), one.simulated)
        for one in datasets
        if (one.name, one.concrete) == ("pooled", concrete) and one.proposal and one.proposal.eps_u
    ]


def code_rows(codes: list[Code]) -> Rows:
    return [
        {
            "code": c.name,
            "clause": c.clause,
            "strength_basis": c.strength_basis,
            "checked": c.checked,
            "fc_min_mpa": c.fc_range_mpa[0],
            "fc_max_mpa": c.fc_range_mpa[1] if math.isfinite(c.fc_range_mpa[1]) else None,
            "lightweight": c.lightweight and c.lightweight.note,
            "compression_limit": c.compression.note,
        }
        for c in codes
    ]


def block_rows(codes: list[Code]) -> Rows:
    return [
        {"code": code.name, "fc_mpa": fc} | vars(code.block(fc))
        for code in codes
        for fc in STRENGTHS_MPA
    ]


def as_specified(score: CodeScore | None) -> dict[str, float | None]:
    """A score's columns for a code that is entered at the strength less the margin."""
    return {f"{name}_specified": value for name, value in vars(score).items()} if score else {}


def score_rows(dataset: Dataset, codes: list[Code], settings: Codes) -> tuple[Rows, Rows]:
    """Over all strengths, and for each band."""
    fc, k1k3, k2, eps_u = (
        np.array([test.get(name) for test in dataset.tests], float)
        for name in ("fc_mpa", *_FACTORS)
    )
    moment = relative_moment(_SCORED_Q, k1k3, k2)
    tested = {"k1k3": k1k3, "k2": k2, "eps_u": eps_u, "moment": moment}
    whole: Rows = []
    banded: Rows = []
    for code in codes + ([dataset.proposal.as_code("proposal")] if dataset.proposal else []):
        (given, inside), (lower, lower_inside) = (
            _as_the_code_has_it(code, dataset.concrete, fc, margin_mpa)
            for margin_mpa in (0, settings.strength_margin_mpa)
        )
        for band, (low, high) in {"": (0, math.inf), **STRENGTH_BANDS}.items():
            in_band = (fc > low) & (fc <= high)
            scored, both = (
                in_band & (m | settings.score_out_of_range) for m in (inside, lower_inside)
            )
            for factor, values in tested.items():
                if score := score_code(factor, values[scored], given[factor][scored]):
                    outside = int((in_band & ~inside & np.isfinite(values)).sum())
                    both = both & scored
                    row = dataset.key | {"code": code.name, "factor": factor} | vars(score)
                    row |= as_specified(score_code(factor, values[both], lower[factor][both]))
                    row |= {"n_out_of_range": outside} | ({"band": band} if band else {})
                    (banded if band else whole).append(row)
    return whole, banded


def _as_the_code_has_it(
    code: Code, concrete: str, fc_mpa: Array, margin_mpa: float
) -> tuple[dict[str, Array], Mask]:
    """Entered at each strength less the margin, and referred to the measured strength again."""
    share = np.where(fc_mpa > margin_mpa, 1 - margin_mpa / fc_mpa, np.nan)
    blocks = [code.block(fc, concrete) for fc in np.where(share > 0, fc_mpa - margin_mpa, fc_mpa)]
    given = {name: np.array([getattr(block, name) for block in blocks]) for name in _FACTORS}
    given["k1k3"] = given["k1k3"] * share
    with np.errstate(all="ignore"):
        given["moment"] = relative_moment(_SCORED_Q, given["k1k3"], given["k2"])
    return given, np.array([block.in_range for block in blocks]) & (share > 0)
