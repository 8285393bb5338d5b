"""Every rule against every tested beam and column."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stressblock.analysis.kinds.member import section_of
from stressblock.analysis.study.code_tables import STRENGTH_BANDS, Rule, as_specified
from stressblock.analysis.study.origins import is_simulated, unmixed
from stressblock.blocks.classes import cylinder_strength_mpa
from stressblock.blocks.reinforced import ReinforcedSection
from stressblock.blocks.rules import Code
from stressblock.blocks.sections import (
    Capacity,
    axial_limit_kn,
    capacity_at_eccentricity,
    capacity_at_load,
)
from stressblock.calibration.scores import CodeScore, score_code
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows

Member = dict[str, Any]
# Of the axial load over b·h·fc. The steel governs the first, and the concrete the last.
_LOAD_BANDS = {
    "up to 0.2": (-math.inf, 0.2),
    "0.2 to 0.4": (0.2, 0.4),
    "above 0.4": (0.4, math.inf),
}


@dataclass(frozen=True)
class _Calculated:
    capacity: Capacity | None = None
    ratio: float | None = None
    in_range: bool = False
    above_cap: bool = False


def member_tables(
    members: dict[str, Rows], rules_for: Callable[[str], list[Rule]], settings: Settings
) -> dict[str, Rows]:
    """`members` are by kind, and `rules_for` takes a class of concrete."""
    tables: dict[str, Rows] = {"member_scores": []}
    for kind, tests in members.items():
        scored = [
            (test, row)
            for test in tests
            for row in _rows(kind, test, rules_for(test["concrete"]), settings)
        ]
        tables[f"{kind}_scores"] = [row for _, row in scored]
        counted = {id(test) for test in unmixed(tests, settings.calibration.include_simulated)}
        kept = [pair for pair in scored if id(pair[0]) in counted]
        tables["member_scores"] += _summary(kind, kept, settings.codes.score_out_of_range)
    return tables


def _rows(kind: str, test: Member, rules: list[Rule], settings: Settings) -> Iterator[Member]:
    section = section_of(test["width_mm"], test["depth_mm"], test["steel"], test["fy_mpa"])
    section = replace(section, es_mpa=settings.blocks.section.es_mpa)
    for rule in rules:
        own, lower = (
            _calculate(test, section, rule.code, margin_mpa)
            for margin_mpa in (0, settings.codes.strength_margin_mpa)
        )
        capacity, counts = own.capacity, lower.in_range or settings.codes.score_out_of_range
        row = {name: test[name] for name in ("series", "specimen", "origin")} | {
            "code": rule.code.name,
            "calculated_knm": capacity and max(capacity.moment_knm, 0.0),
            "ratio": own.ratio,
            "in_range": own.in_range,
            "ratio_specified": lower.ratio if counts else None,
            "simulated": rule.simulated or is_simulated(test),
        }
        if kind == "column":
            yield row | {
                "calculated_kn": capacity and capacity.axial_kn,
                "above_cap": own.above_cap,
            }
        elif capacity and capacity.axis_mm is not None:
            depth = capacity.axis_mm / test["effective_depth_mm"]
            yield row | {
                "axis_over_d": depth if depth <= 1 else None,
                "steel_yields": capacity.steel_yields,
            }


def _calculate(
    test: Member, section: ReinforcedSection, code: Code, margin_mpa: float
) -> _Calculated:
    """A cap on a column's load stands for an accidental eccentricity, which a test lacks."""
    by_cube = code.is_for_cubes and test["fc_cube_mpa"]
    fc_mpa = (
        cylinder_strength_mpa(test["fc_cube_mpa"]) if by_cube else test["fc_mpa"]
    ) - margin_mpa
    if fc_mpa <= 0 or not (concrete := code.at(fc_mpa, test["concrete"])).block.k1k3 > 0:
        return _Calculated()
    axial_kn, capacity, ratio = test.get("axial_kn", 0.0), None, None
    if (e_mm := test.get("eccentricity_mm")) is not None:
        capacity = capacity_at_eccentricity(section, concrete, e_mm, capped=False)
        ratio = axial_kn / capacity.axial_kn
    elif capacity := capacity_at_load(section, concrete, axial_kn, capped=False):
        bends = test["moment_knm"] and capacity.moment_knm > 0
        ratio = test["moment_knm"] / capacity.moment_knm if bends else None
    above_cap = (capacity.axial_kn if capacity else axial_kn) > axial_limit_kn(section, concrete)
    return _Calculated(capacity, ratio, concrete.block.in_range, above_cap)


def _summary(kind: str, scored: list[tuple[Member, Member]], out_of_range: bool) -> Rows:
    bands = [("all", "all", "fc_mpa", (-math.inf, math.inf))]
    bands += [("strength", f"{name} MPa", "fc_mpa", ends) for name, ends in STRENGTH_BANDS.items()]
    if kind == "column":
        bands += [("axial load", name, "axial_ratio", ends) for name, ends in _LOAD_BANDS.items()]
    by_code = defaultdict(list)
    for test, row in scored:
        if row["ratio"] and (row["in_range"] or out_of_range):
            by_code[row["code"]].append((test, row))
    rows = []
    for code, pairs in by_code.items():
        for banded_by, band, column, (low, high) in bands:
            own = [row for test, row in pairs if low < test[column] <= high]
            if score := _score(own, "ratio"):
                key = {"kind": kind, "code": code, "band": band, "banded_by": banded_by}
                share = {"share_unconservative": score.n_unconservative / score.n}
                simulated = {"simulated": any(map(is_simulated, own))}
                rows.append(
                    key
                    | vars(score)
                    | share
                    | as_specified(_score(own, "ratio_specified"))
                    | simulated
                )
    return rows


def _score(rows: Rows, column: str) -> CodeScore | None:
    ratios = np.array([row[column] for row in rows], float)
    return score_code("moment", ratios, np.ones(ratios.size))
