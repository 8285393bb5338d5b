"""The study-wide figures of cylinders, members and slab designs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from stressblock.analysis.study.code_tables import MEMBER_STRENGTHS_MPA
from stressblock.analysis.study.cylinder_trends import with_strain_ratio
from stressblock.analysis.study.published import published_cylinders
from stressblock.analysis.study.summary import StudyResult
from stressblock.core.text import slugs
from stressblock.laws.catalogue import LAWS
from stressblock.laws.law import Concrete
from stressblock.laws.relations import RELATIONS
from stressblock.report.figures.constants import add_codes, add_tests, constant_figures, shown_codes
from stressblock.report.figures.laws import ranking_figure
from stressblock.report.figures.spec import INK, STRENGTH, Axis, Figure, Panel
from stressblock.report.presentation import where
from stressblock.tables.arrow import Rows


def study_figures(study: StudyResult) -> Iterator[Figure]:
    yield from constant_figures(study.datasets, study.codes)
    yield from ranking_figure(
        study.rows["law_rankings"], "law-ranking", "Laws ranked over the study"
    )
    yield from _relations(study)
    yield _strain_ratios(study)
    yield from _members(study)
    if study.beams:
        yield _beams(study)
    yield from _load_spans(study.rows["slab_load_spans"])


def _column(rows: Rows, name: str) -> np.ndarray:
    return np.array([row.get(name) for row in rows], float)


def _simulated(rows: Rows) -> bool:
    return any(row.get("simulated") or row.get("origin") == "simulated" for row in rows)


def _relations(study: StudyResult) -> Iterator[Figure]:
    for concrete, stem in slugs(sorted({test["concrete"] for test in study.cylinders})).items():
        own = where(study.cylinders, concrete=concrete)
        if not any(test["fc_mpa"] and (test["eps_peak"] or test["modulus_mpa"]) for test in own):
            continue
        shapes = study.shapes.query("quantity == 'popovics.n' and concrete == @concrete").rename(
            columns={"value": "popovics.n"}
        )
        tests = own + where(published_cylinders(), concrete=concrete) + shapes.to_dict("records")
        fc = np.linspace(
            np.nanmin(_column(tests, "fc_mpa")), np.nanmax(_column(tests, "fc_mpa")), 50
        )
        popovics = [LAWS["popovics"].constants(Concrete(strength, 0.002))["n"] for strength in fc]
        axes = {
            "eps_peak": Axis("Strain at peak", "‰"),
            "modulus_mpa": Axis("Chord modulus", "modulus"),
        }
        panels = []
        for quantity, axis in (
            axes | ({"popovics.n": Axis("Popovics' n, fitted")} if len(shapes) else {})
        ).items():
            panel = add_tests(Panel(STRENGTH, axis), tests, "fc_mpa", quantity)
            curves = {name: relation(fc) for name, relation in RELATIONS.get(quantity, {}).items()}
            for style, (name, values) in enumerate(
                (curves or {"Popovics 1973": np.array(popovics)}).items(), 2
            ):
                panel.add("line", fc, values, style, name)
            for fit in where(
                study.rows["relations"], dataset="study", concrete=concrete, quantity=quantity
            ):
                tested = np.linspace(fit["fc_min_mpa"], fit["fc_max_mpa"], 50)
                panel.add("line", tested, fit["a"] * tested ** fit["b"], INK, "this study")
            panels.append(panel)
        caption = (
            "The study's cylinders and their power law, beside published relations and the "
            "cylinders of Ayub et al. and Wee et al."
        )
        yield Figure(
            f"relations-{stem}",
            "laws",
            f"Cylinders against strength, {concrete} concrete",
            caption,
            panels,
            _simulated(own),
        )


def _strain_ratios(study: StudyResult) -> Figure:
    cylinders = [
        test | {"strain_ratio": test["eps_u"] / test["eps_peak"]}
        for test in with_strain_ratio(study.cylinders)
    ]
    flexural = [
        test | {"beta": 2 * test["k2"], "alpha": test["k1k3"] / (2 * test["k2"])}
        for dataset in study.datasets
        if (dataset.name, dataset.concrete) == ("pooled", "normal")
        for test in dataset.tests
        if test["k1k3"] and test["k2"]
    ]
    rows = [
        row | {"k1k3": row["alpha"] * row["beta"]}
        for row in where(study.rows["strain_ratio_blocks"], shape="rectangle", in_range=True)
    ]
    panels = []
    for quantity, label in {
        "strain_ratio": "Ultimate over peak strain",
        "alpha": "alpha",
        "beta": "beta",
        "k1k3": "alpha·beta",
    }.items():
        panel = add_tests(
            Panel(STRENGTH, Axis(label)),
            cylinders if quantity == "strain_ratio" else flexural,
            "fc_mpa",
            quantity,
        )
        for variation, style in {
            "linear": 0,
            "parabola": 1,
            "hyperbola": INK,
            "fitted": 11,
            "user": 6,
        }.items():
            own = where(rows, variation=variation)
            panel.add("line", _column(own, "fc_mpa"), _column(own, quantity), style, variation)
        if quantity != "strain_ratio":
            add_codes(panel, study.codes, quantity, np.arange(20.0, 141), "normal")
        panels.append(panel)
    caption = (
        "As figures 4 to 7 of Kumar (2006), for a rectangle of normal concrete. The first "
        "panel's points are cylinders, the others' C-specimens."
    )
    return Figure(
        "strain-ratio-blocks",
        "blocks",
        "Blocks from a variation of the strain ratio",
        caption,
        panels,
        _simulated(cylinders + flexural),
    )


def _members(study: StudyResult) -> Iterator[Figure]:
    styles = {code.name: style for style, code in enumerate(shown_codes(study.codes), 2)} | {
        "proposal": INK
    }
    subjects: list[tuple[str, str, Any, Any, str]] = [
        (
            "member_moments",
            "Beam",
            ("q", Axis("Reinforcement index q")),
            ("relative_moment", Axis("M / (b·d²·fc)")),
            "Equation C-7. Each line ends at its balanced section.",
        ),
        (
            "column_interaction",
            "Column",
            ("moment_knm", Axis("Moment", "kNm")),
            ("axial_kn", Axis("Axial force", "kN")),
            "The interaction diagram of the column in the settings.",
        ),
    ]
    for table, member, (x, x_axis), (y, y_axis), caption in subjects:
        panels = []
        for fc in MEMBER_STRENGTHS_MPA:
            panels.append(Panel(x_axis, y_axis))
            for code, style in styles.items():
                own = where(study.rows[table], code=code, fc_mpa=fc, in_range=True)
                panels[-1].add("line", _column(own, x), _column(own, y), style, code)
                if balanced := where(own, balanced=True):
                    panels[-1].add("points", _column(balanced, x), _column(balanced, y), style)
        title = f"{member} by each rule at 30, 60 and 90 MPa (4,350, 8,700 and 13,050 psi)"
        caption += " Nominal strengths, normal concrete; a rule is drawn only within its range."
        yield Figure(
            table.replace("_", "-"),
            "members",
            title,
            caption,
            panels,
            _simulated(study.rows[table]),
        )


def _beams(study: StudyResult) -> Figure:
    index = Axis("Reinforcement index q")
    q = {(beam["series"], beam["specimen"]): beam["q"] for beam in study.beams}
    depths = add_tests(
        Panel(index, Axis("Neutral-axis depth over d")), study.beams, "q", "axis_over_d"
    )
    measured = [beam for beam in study.beams if beam["axis_over_d"]]
    if len({beam["q"] for beam in measured}) > 2:
        x = np.sort(_column(measured, "q"))[[0, -1]]
        line = np.polyfit(_column(measured, "q"), _column(measured, "axis_over_d"), 1)
        depths.add("line", x, np.polyval(line, x), INK, f"{line[1]:.3f} + {line[0]:.3f}·q")
    ratios = Panel(index, Axis("Tested over calculated moment"))
    for style, code in enumerate(
        [code.name for code in shown_codes(study.codes)] + ["proposal"], 2
    ):
        own = where(study.rows["beam_scores"], code=code, in_range=True)
        at = [q[row["series"], row["specimen"]] for row in own]
        ratios.add("points", at, _column(own, "ratio"), style, code)
        depths.add("points", at, _column(own, "axis_over_d"), style, code)
    caption = "As figure 3 and section 6 of Kumar (2006), with each rule's calculated values."
    return Figure(
        "beams",
        "members",
        "Beam tests",
        caption,
        [depths, ratios],
        _simulated(study.rows["beam_scores"]),
    )


def _load_spans(rows: Rows) -> Iterator[Figure]:
    designs: dict[str, Rows] = {}
    for row in rows:
        designs.setdefault(f"{row['series']}/{row['design']}", []).append(row)
    for name, stem in slugs(list(designs)).items():
        panel = Panel(Axis("Span", "mm"), Axis("Imposed load", "kPa"))
        for style, rules in enumerate(("paper", "en1994")):
            own = where(designs[name], rules=rules)
            panel.add("line", _column(own, "span_mm"), _column(own, "imposed_kpa"), style, rules)
            panel.add("points", _column(own, "span_mm"), _column(own, "imposed_kpa"), style)
        caption = (
            "Uniform imposed load besides the finishes. A line stops where the slab fails a "
            "check with none."
        )
        caption += "" if designs[name][0]["bond_checked"] else " Longitudinal shear is not checked."
        yield Figure(
            f"slab-designs/load-span/{stem}",
            "slabs",
            designs[name][0]["design"],
            caption,
            [panel],
            designs[name][0]["simulated"],
        )
