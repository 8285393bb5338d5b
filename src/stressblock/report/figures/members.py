"""The figures of the rules: on members, on their tests, and on slab designs."""

from collections.abc import Iterator

import numpy as np

from stressblock.analysis.study.member_examples import (
    ECCENTRICITY_RATIOS,
    INDICES,
    MEMBER_STRENGTHS_MPA,
)
from stressblock.analysis.study.origins import any_simulated
from stressblock.analysis.study.rules import Rules
from stressblock.blocks.rules import Code
from stressblock.core.text import slugs
from stressblock.report.figures.constants import constant_figures, shown_codes
from stressblock.report.figures.spec import (
    BOLD,
    FAINT,
    INK,
    MARKED,
    STRENGTH,
    Axis,
    Figure,
    Panel,
    column,
)
from stressblock.report.presentation import where
from stressblock.tables.arrow import Rows

_INDEX = Axis("Reinforcement index q")
_RATIO = Axis("Test over rule")
_SLAB_RULES = {"paper": "the chapter's rules", "en1994": "EN 1994-1-1"}


def rule_figures(rules: Rules) -> Iterator[Figure]:
    shown = {
        code.name: (style, code.title) for style, code in enumerate(shown_codes(rules.codes), 2)
    }
    shown["proposal"] = BOLD, "Proposal"
    yield from constant_figures(rules.datasets, rules.codes)
    yield _example_beam(rules.rows["member_moments"], shown)
    yield _example_column(rules.rows["column_interaction"], shown)
    yield from _adoption(rules.rows["adoption_changes"], rules.codes)
    if rules.members["beam"]:
        yield _beams(rules.members["beam"], rules.rows["beam_scores"], shown)
    if rules.members["column"]:
        yield _columns(rules.members["column"], rules.rows["column_scores"], shown)
    yield from _load_spans(rules.rows["slab_load_spans"])


Shown = dict[str, tuple[int, str]]
_NOMINAL = "Nominal strengths, normal concrete; a rule is drawn only within its range."


def _example_beam(rows: Rows, shown: Shown) -> Figure:
    panels = []
    for fc in MEMBER_STRENGTHS_MPA:
        panels.append(Panel(f"f_{{c}} = {fc:g} MPa", _INDEX, Axis("M/(b·d²·f_{c})")))
        for code, (style, title) in shown.items():
            own = where(rows, code=code, fc_mpa=fc, in_range=True)
            q, moment = column(own, "q"), column(own, "relative_moment")
            panels[-1].add("line", q, moment, style, title).add(
                "points", q[-1:], moment[-1:], style
            )
    caption = f"Equation C-7. Each line ends at its balanced section. {_NOMINAL}"
    title = "A beam by each rule"
    return Figure("member-moments", "examples", title, caption, panels, any_simulated(rows))


def _example_column(rows: Rows, shown: Shown) -> Figure:
    panels = []
    for fc in MEMBER_STRENGTHS_MPA:
        panels.append(
            Panel(f"f_{{c}} = {fc:g} MPa", Axis("Moment", "kNm"), Axis("Axial force", "kN"))
        )
        for code, (style, title) in shown.items():
            own = where(rows, code=code, fc_mpa=fc, in_range=True, above_cap=False)
            own += [row | {"moment_knm": 0.0} for row in own[-1:]]
            panels[-1].add("line", column(own, "moment_knm"), column(own, "axial_kn"), style, title)
    caption = (
        "The column in the settings, with each code's own limit near pure compression. A level top "
        f"is its cap on a tied column. {_NOMINAL}"
    )
    title = "A column by each rule"
    return Figure("column-interaction", "examples", title, caption, panels, any_simulated(rows))


def _adoption(rows: Rows, codes: list[Code]) -> Iterator[Figure]:
    if not (rows := where(rows, in_range=True)):
        return
    present = next(code.title for code in codes if code.name == rows[0]["code"])
    panels, style = [], 0
    for title, key, symbol, values in (
        ("A beam's moment", "q", "q", INDICES),
        ("A column's load", "eccentricity_ratio", "e/h", ECCENTRICITY_RATIOS),
    ):
        panels.append(Panel(title, STRENGTH, Axis("Proposal over the code")))
        panels[-1].add("line", column(rows, "fc_mpa")[[0, -1]], [1, 1], FAINT)
        for value in values:
            own = where(rows, **{key: value})
            x, y = column(own, "fc_mpa"), column(own, "capacity_ratio")
            panels[-1].add("line", x, y, style, f"{symbol} = {value:g}")
            style += 1
    caption = (
        "Nominal capacity by the proposal over that by the code, for the beam and the column in "
        "the settings. Below 1, adopting the proposal costs capacity."
    )
    title = f"The proposal against {present}"
    yield Figure("adoption", "adoption", title, caption, panels, any_simulated(rows))


def _scored(panel: Panel, tests: Rows, scores: Rows, x: str, y: str, shown: Shown) -> Panel:
    at = {(test["series"], test["specimen"]): test[x] for test in tests}
    if y == "ratio":
        panel.add("line", [min(at.values()), max(at.values())], [1, 1], FAINT)
    for code, (style, title) in shown.items():
        own = where(scores, code=code, in_range=True)
        places = [at[row["series"], row["specimen"]] for row in own]
        panel.add("points", places, column(own, y), 1 if style == BOLD else style, title)
    return panel


def _beams(beams: Rows, scores: Rows, shown: Shown) -> Figure:
    depths = Panel("Depth of the neutral axis", _INDEX, Axis("x/d"))
    _scored(depths, beams, scores, "q", "axis_over_d", shown)
    measured = [beam for beam in beams if beam["axis_over_d"]]
    q, depth = column(measured, "q"), column(measured, "axis_over_d")
    depths.add("points", q, depth, INK, "measured")
    if np.unique(q).size > 2:
        ends, line = np.sort(q)[[0, -1]], np.polyfit(q, depth, 1)
        depths.add("line", ends, np.polyval(line, ends), INK, f"{line[1]:.3f} + {line[0]:.3f}·q")
    ratios = _scored(Panel("Moment", _INDEX, _RATIO), beams, scores, "q", "ratio", shown)
    caption = "As figure 3 and section 6 of Kumar (2006), with each rule's calculated values."
    return Figure(
        "beams", "members", "Beam tests", caption, [depths, ratios], any_simulated(scores)
    )


def _columns(columns: Rows, scores: Rows, shown: Shown) -> Figure:
    panels = [
        _scored(Panel(title, axis, _RATIO), columns, scores, x, "ratio", shown)
        for title, x, axis in (
            ("By strength", "fc_mpa", STRENGTH),
            ("By axial load", "axial_ratio", Axis("N/(b·h·f_{c})")),
        )
    ]
    caption = "Below the line, a rule is unsafe for that test. Confinement is not modelled."
    return Figure("columns", "members", "Column tests", caption, panels, any_simulated(scores))


def _load_spans(rows: Rows) -> Iterator[Figure]:
    designs: dict[str, Rows] = {}
    for row in rows:
        designs.setdefault(f"{row['series']}/{row['design']}", []).append(row)
    for name, stem in slugs(list(designs)).items():
        panel, first = (
            Panel("Load by span", Axis("Span", "mm"), Axis("Imposed load", "kPa")),
            designs[name][0],
        )
        longest_mm = max(
            (row["span_mm"] for row in designs[name] if row["imposed_kpa"] is not None), default=0
        )
        drawn = [row for row in designs[name] if row["span_mm"] <= longest_mm] or designs[name]
        for style, (rules, label) in enumerate(_SLAB_RULES.items()):
            own = where(drawn, rules=rules)
            panel.add("line", column(own, "span_mm"), column(own, "imposed_kpa"), style, label)
        beyond = where(drawn, beyond_tests=True)
        x, y = column(beyond, "span_mm"), column(beyond, "imposed_kpa")
        panel.add("points", x, y, MARKED, "beyond the tested spans")
        caption = (
            "Uniform imposed load besides the finishes. A line stops where the slab fails a "
            "check with none."
        )
        caption += " At a marked point, the bond is extrapolated from the tests." * bool(beyond)
        caption += "" if first["bond_checked"] else " Longitudinal shear is not checked."
        path = f"slab-designs/load-span/{stem}"
        yield Figure(path, "slabs", first["design"], caption, [panel], first["simulated"])
