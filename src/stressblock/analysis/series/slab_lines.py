"""A series' slab tests together: their groups, m-k lines and shear strength."""

from dataclasses import replace

import numpy as np

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.kinds.slab import SlabValues
from stressblock.calibration.polynomial import least_squares
from stressblock.core.findings import Finding, finding
from stressblock.core.text import listed
from stressblock.slabs.bond import METHODS, ConditionsNotMet, bond_line
from stressblock.tables.arrow import Rows

# Shear spans within this ratio of a group's shortest belong to it.
_SAME_SPAN = 1.1
# EN 1990 annex D gives no characteristic value, its 5 % fractile, for fewer tests.
_LEAST_TESTS, _FRACTILE = 3, 0.05
# The reduced regression lies this far below the line, so a test further off is not covered.
_MOST_SCATTER = 0.15


def with_groups(outcomes: list[AnyOutcome]) -> list[AnyOutcome]:
    """Slabs without a group are grouped by their shear spans."""
    loose = [o for o in outcomes if isinstance(o.values, SlabValues) and not o.values.group]
    first_mm, groups = 0.0, dict[float, str]()
    for counts in (True, False):
        for span_mm in sorted(
            {o.number("shear_span_mm") or 0 for o in loose if o.counts == counts}
        ):
            near = counts and span_mm < _SAME_SPAN * first_mm
            first_mm = first_mm if near else span_mm
            groups.setdefault(span_mm, f"{first_mm:g} mm")
    return [
        replace(o, values=replace(o.values, group=groups[o.values.shear_span_mm]))
        if isinstance(o.values, SlabValues) and not o.values.group
        else o
        for o in outcomes
    ]


def slab_tables(slabs: Rows) -> tuple[dict[str, Rows], list[Finding]]:
    """The rows of `slab_series` and `slab_groups`."""
    if not slabs:
        return {}, []
    used = [slab for slab in slabs if slab["used"]]
    groups = [
        {"group": name, "shear_span_mm": float(np.mean([slab["shear_span_mm"] for slab in own]))}
        | {"n": sum(bool(slab["tau_u_mpa"]) for slab in own)}
        | _shear_strength(own)
        for name in dict.fromkeys(slab["group"] for slab in used)
        if (own := [slab for slab in used if slab["group"] == name])
    ]
    strength, (lines, notes) = _shear_strength(used), _lines(used)
    if "tau_u_mean_mpa" in strength and "tau_u_rk_mpa" not in strength:
        message = "The ductile tests are too few, or scatter too much, for a characteristic value."
        notes.append(finding("too_few_tests", message))
    if not_cycled := [slab["specimen"] for slab in used if not slab["preload_cycles"]]:
        stated = any(slab["preload_cycles"] == 0 for slab in used)
        message = (
            f"{'No cyclic preloading' if stated else 'The sheet gives no cyclic preloading'} for "
            f"'{listed(not_cycled)}'. The standard test has some thousands of cycles first, which "
            "break the chemical bond; without them, m, k and the shear strength may be too high."
        )
        notes.append(finding("slab_preload", message, severity="warning" if stated else None))
    return {"slab_series": [line | strength for line in lines], "slab_groups": groups}, notes


def _lines(slabs: Rows) -> tuple[Rows, list[Finding]]:
    x, y = (np.array([slab[name] for slab in slabs]) for name in ("x", "y_mpa"))
    shared = {"n": len(slabs), "x_min": min(x, default=None), "x_max": max(x, default=None)}
    rows: Rows = []
    notes = []
    for method in METHODS:
        try:
            line = vars(bond_line(method, x, y, [slab["group"] for slab in slabs]))
        except ConditionsNotMet as reason:
            line = {}
            notes.append(finding("slab_conditions", f"`{method}` gives no m and k: {reason}."))
        rows.append({"method": method} | shared | line)
    if "m_mpa" in rows[0]:
        scatter = np.abs(y / (rows[0]["m_mpa"] * x + rows[0]["k_mpa"]) - 1).max()
        doubts = {
            f"there are only {x.size} tests, where two groups of three are usual": x.size
            < 2 * _LEAST_TESTS,
            f"a test lies {scatter:.0%} from the line": scatter > _MOST_SCATTER,
            "the slope m is not positive": rows[0]["m_mpa"] <= 0,
        }
        notes += [
            finding("slab_conditions", f"The regression is doubtful: {doubt}.")
            for doubt, holds in doubts.items()
            if holds
        ]
    return rows, notes


def _shear_strength(slabs: Rows) -> dict[str, float]:
    tau = np.array([slab["tau_u_mpa"] for slab in slabs if slab["tau_u_mpa"]])
    found = {"tau_u_mean_mpa": float(tau.mean())} if tau.size else {}
    if tau.size >= _LEAST_TESTS:
        limit = float(least_squares(np.ones_like(tau), tau, 0).lower_bound(1.0, _FRACTILE))
        found |= {"tau_u_rk_mpa": limit} if limit > 0 else {}
    return found
