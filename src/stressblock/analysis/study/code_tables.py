"""Design codes as rows: their blocks, their scores, and what they mean for members."""

import math
from typing import Any

import numpy as np

from stressblock.analysis.study.datasets import Dataset
from stressblock.blocks.codes import CODES, Code, code_from_points
from stressblock.blocks.members import (
    Column,
    balanced_depth,
    beam_at_failure,
    interaction_diagram,
    relative_moment,
)
from stressblock.calibration.scores import score_code
from stressblock.study.settings import Blocks, Codes
from stressblock.tables.arrow import Rows

STRENGTHS_MPA = [float(fc) for fc in range(20, 141, 5)]
MEMBER_STRENGTHS_MPA = (30.0, 60.0, 90.0)
_BANDS = {"up to 50": (0, 50), "50 to 80": (50, 80), "above 80": (80, math.inf)}
_SCORED_Q = 0.25


def codes_in_force(settings: Codes) -> list[Code]:
    national = {"en1992_2004": settings.alpha_cc, "en1992_2023": settings.k_tc}
    drafts = [
        code_from_points(name, [(p.fc_mpa, p.alpha, p.beta, p.eps_u) for p in points])
        for name, points in settings.drafts.items()
    ]
    return [code.scaled(national.get(name, 1.0)) for name, code in CODES.items()] + drafts


def code_rows(codes: list[Code]) -> Rows:
    return [
        {
            "code": c.name,
            "clause": c.clause,
            "strength_basis": c.strength_basis,
            "checked": c.checked,
        }
        | {
            "fc_min_mpa": c.fc_range_mpa[0],
            "fc_max_mpa": c.fc_range_mpa[1] if math.isfinite(c.fc_range_mpa[1]) else None,
        }
        for c in codes
    ]


def block_rows(codes: list[Code]) -> Rows:
    return [
        {"code": code.name, "fc_mpa": fc} | vars(code.block(fc))
        for code in codes
        for fc in STRENGTHS_MPA
    ]


def score_rows(dataset: Dataset, codes: list[Code], out_of_range: bool) -> tuple[Rows, Rows]:
    """Over all strengths, and for each band."""
    fc, k1k3, k2, eps_u = (
        np.array([test.get(name) for test in dataset.tests], float)
        for name in ("fc_mpa", "k1k3", "k2", "eps_u")
    )
    tested = {
        "k1k3": k1k3,
        "k2": k2,
        "eps_u": eps_u,
        "moment": relative_moment(_SCORED_Q, k1k3, k2),
    }
    whole: Rows = []
    banded: Rows = []
    for code in codes + ([dataset.proposal.as_code("proposal")] if dataset.proposal else []):
        blocks = [code.block(strength, dataset.concrete) for strength in fc]
        inside = np.array([block.in_range for block in blocks])
        given = {
            name: np.array([getattr(block, name) for block in blocks])
            for name in ("k1k3", "k2", "eps_u")
        }
        with np.errstate(all="ignore"):
            given["moment"] = relative_moment(_SCORED_Q, given["k1k3"], given["k2"])
        for band, (low, high) in {"": (0, math.inf), **_BANDS}.items():
            in_band = (fc > low) & (fc <= high)
            scored = in_band & (inside | out_of_range)
            for factor, values in tested.items():
                if score := score_code(factor, values[scored], given[factor][scored]):
                    outside = int((in_band & ~inside & np.isfinite(values)).sum())
                    row = (
                        dataset.key
                        | {"code": code.name, "factor": factor, "n_out_of_range": outside}
                        | vars(score)
                    )
                    (banded if band else whole).append(row | ({"band": band} if band else {}))
    return whole, banded


def _with_proposal(
    codes: list[Code], datasets: list[Dataset], concrete: str
) -> list[tuple[Code, bool]]:
    """Each rule, and whether it rests on simulated tests."""
    pooled = [d for d in datasets if (d.name, d.concrete) == ("pooled", concrete)]
    proposed = [
        (d.proposal.as_code("proposal"), d.simulated)
        for d in pooled
        if d.proposal and d.proposal.eps_u
    ]
    return [(code, False) for code in codes] + proposed


def member_rows(codes: list[Code], datasets: list[Dataset], settings: Blocks) -> tuple[Rows, Rows]:
    """A beam's moment by equation C-7 up to the balanced section, and a column's diagram."""
    steel = settings.section
    column = Column(**settings.column.model_dump(), es_mpa=steel.es_mpa)
    beams: Rows = []
    columns: Rows = []
    for code, simulated in _with_proposal(codes, datasets, "normal"):
        for fc in MEMBER_STRENGTHS_MPA:
            block = code.block(fc)
            key = {
                "code": code.name,
                "fc_mpa": fc,
                "in_range": block.in_range,
                "simulated": simulated,
            }
            limit = block.k1k3 * balanced_depth(block.eps_u, steel.fy_mpa, steel.es_mpa)
            for q in [*np.arange(0.025, limit, 0.025).round(3), limit]:
                moment = relative_moment(q, block.k1k3, block.k2)
                beams.append(
                    key
                    | {
                        "q": q,
                        "relative_moment": moment,
                        "axis_over_d": q / block.k1k3,
                        "balanced": bool(q == limit),
                    }
                )
            columns += [
                key | {"axial_kn": n, "moment_knm": m}
                for n, m in zip(*interaction_diagram(block, fc, column), strict=True)
            ]
    return beams, columns


def beam_rows(beams: Rows, codes: list[Code], datasets: list[Dataset], es_mpa: float) -> Rows:
    rows = []
    for beam in beams:
        key: dict[str, Any] = {name: beam[name] for name in ("series", "specimen", "origin")}
        scale_knm = beam["width_mm"] * beam["effective_depth_mm"] ** 2 * beam["fc_mpa"] / 1e6
        for code, simulated in _with_proposal(codes, datasets, beam["concrete"]):
            block = code.block(beam["fc_mpa"], beam["concrete"])
            if block.k1k3 > 0:
                moment, depth, yields = beam_at_failure(block, beam["q"], beam["fy_mpa"], es_mpa)
                row = {
                    "code": code.name,
                    "calculated_knm": moment * scale_knm,
                    "axis_over_d": depth,
                    "steel_yields": bool(yields),
                }
                row["ratio"] = beam["moment_knm"] and beam["moment_knm"] / row["calculated_knm"]
                rows.append(
                    key
                    | row
                    | {
                        "in_range": block.in_range,
                        "simulated": simulated or beam["origin"] == "simulated",
                    }
                )
    return rows
