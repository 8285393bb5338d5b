"""The study-wide figures of cylinders."""

from collections.abc import Iterator

import numpy as np

from stressblock.analysis.study.cylinder_trends import with_strain_ratio
from stressblock.analysis.study.origins import any_simulated
from stressblock.analysis.study.published import published_cylinders
from stressblock.analysis.study.summary import StudyResult
from stressblock.blocks.rules import Code
from stressblock.core.text import slugs
from stressblock.laws.catalogue import LAWS
from stressblock.laws.law import Concrete
from stressblock.laws.relations import RELATIONS
from stressblock.report.figures.constants import add_codes, add_tests
from stressblock.report.figures.laws import ranking_figure
from stressblock.report.figures.spec import (
    BOLD,
    INK,
    STRENGTH,
    Axis,
    Figure,
    Panel,
    column,
)
from stressblock.report.presentation import where
from stressblock.tables.arrow import Rows

_TITLES = {
    "eps_peak": "Strain at the peak",
    "modulus_mpa": "Stiffness",
    "popovics.n": "Shape of the curve",
    "strain_ratio": "Ultimate over peak strain",
    "alpha": "The rectangle's stress over f_{c}",
    "beta": "The rectangle's relative depth",
    "k1k3": "Mean stress over f_{c}",
}
_VARIATIONS = {"linear": 0, "parabola": 1, "hyperbola": INK, "fitted": 11, "user": 6}


def study_figures(study: StudyResult, flexural: Rows, codes: list[Code]) -> Iterator[Figure]:
    """`flexural` are the pooled C-specimens of normal concrete."""
    yield from ranking_figure(
        study.rows["law_rankings"], "law-ranking", "Laws ranked over the study"
    )
    yield from _relations(study)
    yield _strain_ratios(study, flexural, codes)


def _relations(study: StudyResult) -> Iterator[Figure]:
    for concrete, stem in slugs(sorted({test["concrete"] for test in study.cylinders})).items():
        own = where(study.cylinders, concrete=concrete)
        if not any(test["fc_mpa"] and (test["eps_peak"] or test["modulus_mpa"]) for test in own):
            continue
        shapes = study.shapes.query("quantity == 'popovics.n' and concrete == @concrete").rename(
            columns={"value": "popovics.n"}
        )
        tests = own + where(published_cylinders(), concrete=concrete) + shapes.to_dict("records")
        fc = np.linspace(np.nanmin(column(tests, "fc_mpa")), np.nanmax(column(tests, "fc_mpa")), 50)
        popovics = [LAWS["popovics"].constants(Concrete(strength, 0.002))["n"] for strength in fc]
        axes = {
            "eps_peak": Axis("Strain at peak ε_{c1}", "strain"),
            "modulus_mpa": Axis("Chord modulus E_{c}", "modulus"),
        }
        panels, styles = [], dict[str, int]()
        for quantity, axis in (
            axes | ({"popovics.n": Axis("Popovics' n, fitted")} if len(shapes) else {})
        ).items():
            panel = add_tests(Panel(_TITLES[quantity], STRENGTH, axis), tests, "fc_mpa", quantity)
            curves = {name: relation(fc) for name, relation in RELATIONS.get(quantity, {}).items()}
            for name, values in (curves or {"Popovics 1973": np.array(popovics)}).items():
                panel.add("line", fc, values, styles.setdefault(name, len(styles) + 2), name)
            for fit in where(
                study.rows["relations"], dataset="study", concrete=concrete, quantity=quantity
            ):
                tested = np.linspace(fit["fc_min_mpa"], fit["fc_max_mpa"], 50)
                panel.add(
                    "line", tested, fit["a"] * tested ** fit["b"], BOLD, "this study's power law"
                )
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
            any_simulated(own),
        )


def _strain_ratios(study: StudyResult, flexural: Rows, codes: list[Code]) -> Figure:
    cylinders = [
        test | {"strain_ratio": test["eps_u"] / test["eps_peak"]}
        for test in with_strain_ratio(study.cylinders)
    ]
    flexural = [
        test | {"beta": 2 * test["k2"], "alpha": test["k1k3"] / (2 * test["k2"])}
        for test in flexural
        if test["k1k3"] and test["k2"]
    ]
    rows = [
        row | {"k1k3": row["alpha"] * row["beta"]}
        for row in where(study.rows["strain_ratio_blocks"], shape="rectangle", in_range=True)
    ]
    panels = []
    for quantity, label in {
        "strain_ratio": "ε_{cu}/ε_{c1}",
        "alpha": "α",
        "beta": "β",
        "k1k3": "α·β",
    }.items():
        panel = add_tests(
            Panel(_TITLES[quantity], STRENGTH, Axis(label)),
            cylinders if quantity == "strain_ratio" else flexural,
            "fc_mpa",
            quantity,
        )
        for variation, style in _VARIATIONS.items():
            own = where(rows, variation=variation)
            panel.add("line", column(own, "fc_mpa"), column(own, quantity), style, variation)
        if quantity != "strain_ratio":
            add_codes(panel, codes, quantity, np.arange(20.0, 141), "normal")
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
        any_simulated(cylinders + flexural),
    )
