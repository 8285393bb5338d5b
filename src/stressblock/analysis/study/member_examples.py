"""What each rule means for the beam and the column in the settings."""

import numpy as np

from stressblock.analysis.study.code_tables import Rule
from stressblock.blocks.members import Column, beam_at_failure, relative_moment
from stressblock.blocks.reinforced import balanced_depth
from stressblock.blocks.sections import (
    axial_limit_kn,
    capacity_at_eccentricity,
    interaction_diagram,
)
from stressblock.study.settings import Blocks
from stressblock.tables.arrow import Rows

MEMBER_STRENGTHS_MPA = (30.0, 60.0, 90.0)
INDICES, ECCENTRICITY_RATIOS = (0.1, 0.2, 0.3), (0.05, 0.1, 0.25, 0.5, 1.0)
_INDEX_STEP, _STRENGTH_STEP_MPA = 0.025, 5.0


def _column(settings: Blocks) -> Column:
    return Column(**settings.column.model_dump(), es_mpa=settings.section.es_mpa)


def example_rows(rules: list[Rule], settings: Blocks) -> tuple[Rows, Rows]:
    """A beam's moment by equation C-7 up to the balanced section, and a column's diagram."""
    steel, section = settings.section, _column(settings).section()
    beams: Rows = []
    columns: Rows = []
    for rule in rules:
        for fc in MEMBER_STRENGTHS_MPA:
            concrete = rule.code.at(fc)
            block = concrete.block
            key = {"code": rule.code.name, "fc_mpa": fc}
            key |= {"in_range": block.in_range, "simulated": rule.simulated}
            limit = block.k1k3 * balanced_depth(block.eps_u, steel.fy_mpa, steel.es_mpa)
            beams += [
                key
                | {"q": q, "relative_moment": relative_moment(q, block.k1k3, block.k2)}
                | {"axis_over_d": q / block.k1k3, "balanced": bool(q == limit)}
                for q in [*np.arange(_INDEX_STEP, limit, _INDEX_STEP).round(3), limit]
            ]
            diagram, cap_kn = (
                interaction_diagram(section, concrete, capped=False),
                axial_limit_kn(section, concrete),
            )
            axial_kn, moment_knm = diagram.axial_kn, diagram.moment_knm
            if cap_kn < axial_kn[-1]:
                at = int(np.searchsorted(axial_kn, cap_kn))
                moment_knm = np.insert(moment_knm, at, np.interp(cap_kn, axial_kn, moment_knm))
                axial_kn = np.insert(axial_kn, at, cap_kn)
            columns += [
                key | {"axial_kn": n, "moment_knm": m, "above_cap": bool(n > cap_kn)}
                for n, m in zip(axial_kn, moment_knm, strict=True)
            ]
    return beams, columns


def adoption_rows(rules: list[Rule], present: str, settings: Blocks) -> Rows:
    """A cap on a column's load would stay whichever block is used, so it is left out of both."""
    by_name = {rule.code.name: rule for rule in rules}
    if not (proposal := by_name.get("proposal")):
        return []
    steel, section, (low, high) = (
        settings.section,
        _column(settings).section(),
        proposal.code.fc_range_mpa,
    )
    steps = np.arange(np.ceil(low / _STRENGTH_STEP_MPA), np.floor(high / _STRENGTH_STEP_MPA) + 1)
    rows: Rows = []
    for fc in (_STRENGTH_STEP_MPA * steps).tolist() or [low]:
        both = proposal.code.at(fc), by_name[present].code.at(fc)
        if not both[1].block.k1k3 > 0:
            continue
        key = {"code": present, "fc_mpa": fc}
        key |= {"in_range": both[1].block.in_range, "simulated": proposal.simulated}
        for q in INDICES:
            new, old = (beam_at_failure(c.block, q, steel.fy_mpa, steel.es_mpa)[0] for c in both)
            rows.append(key | {"kind": "beam", "q": q, "capacity_ratio": new / old})
        for ratio in ECCENTRICITY_RATIOS:
            e_mm = ratio * section.depth_mm
            new, old = (capacity_at_eccentricity(section, c, e_mm, False).axial_kn for c in both)
            own = {"kind": "column", "eccentricity_ratio": ratio, "capacity_ratio": new / old}
            rows.append(key | own)
    return rows
