"""The constants against strength: figures 5 to 8 of Kaar et al., and the proposed rule."""

from collections.abc import Iterator

import numpy as np

from stressblock.analysis.study.datasets import Dataset
from stressblock.analysis.study.published import kaar_polynomial
from stressblock.blocks.codes import Code
from stressblock.calibration.proposal import Proposal
from stressblock.core.text import slugs
from stressblock.report.figures.spec import BOLD, FAINT, INK, STRENGTH, Axis, Figure, Panel
from stressblock.specimens.factors import FACTORS
from stressblock.tables.arrow import Rows
from stressblock.tables.models.specimens import FACTOR_WORDS

SHOWN_CODES = ("aci318_19", "en1992_2004", "csa_a23_3_19")
_AXES = {name: Axis(FACTOR_WORDS[name], "strain" * (name == "eps_u")) for name in FACTORS}
_MEANINGS = {
    "k1k3": "Mean stress over f_{c}",
    "k2": "Depth of the force",
    "k3": "Peak stress over f_{c}",
    "k1": "Mean over peak stress",
    "k2_over_k1k3": "The factor of equation C-7",
    "eps_u": "Strain at crushing",
}
# MPa: the 1 to 15 ksi that Kaar's polynomials were fitted over.
_KAAR_RANGE = (6.9, 103.4)
_KAAR_FIGURES = {5: ("k1k3", "k2"), 6: ("k2_over_k1k3", "eps_u"), 7: ("k1", "k3")}
_ORIGINS = {
    "published": (INK, "published tests"),
    "measured": (0, "this study's tests"),
    "simulated": (1, "simulated tests"),
}


def shown_codes(codes: list[Code]) -> list[Code]:
    """Three widely used codes, and the user's first draft."""
    drafts = [code for code in codes if code.checked == "a draft"]
    return [code for code in codes if code.name in SHOWN_CODES] + drafts[:1]


def add_tests(panel: Panel, tests: Rows, x: str, y: str) -> Panel:
    for origin, (style, label) in _ORIGINS.items():
        own = [
            test
            for test in tests
            if test["origin"] == origin and test.get(x) is not None and test.get(y)
        ]
        panel.add(
            "points",
            [test[x] for test in own],
            [test[y] for test in own],
            style,
            label,
        )
    return panel


def add_codes(
    panel: Panel, codes: list[Code], quantity: str, fc_mpa: np.ndarray, concrete: str
) -> None:
    """Each code only within its own range."""
    for style, code in enumerate(shown_codes(codes), 2):
        blocks = [code.block(fc, concrete) for fc in fc_mpa]
        panel.add(
            "line",
            fc_mpa,
            [getattr(b, quantity) if b.in_range else np.nan for b in blocks],
            style,
            code.title,
        )


def constant_figures(datasets: list[Dataset], codes: list[Code]) -> Iterator[Figure]:
    names = slugs([dataset.concrete for dataset in datasets])
    for pooled in (dataset for dataset in datasets if dataset.name == "pooled"):
        concrete, stem = pooled.concrete, names[pooled.concrete]
        parts = [d for d in datasets if d.concrete == concrete and d.tests != pooled.tests]
        for number, factors in _KAAR_FIGURES.items():
            panels = [_factor_panel(pooled, parts, factor) for factor in factors]
            caption = (
                f"As figure {number} of Kaar et al., whose printed polynomials rest on more "
                "tests than they list. Curves span the tested range only."
            )
            words = ("ultimate strain" if f == "eps_u" else FACTOR_WORDS[f] for f in factors)
            title = f"{' and '.join(words)}, {concrete} concrete"
            yield Figure(
                f"{'-'.join(factors)}-{stem}", "constants", title, caption, panels, pooled.simulated
            )
        for dataset in (pooled, *parts):
            if dataset.proposal:
                caption = (
                    "The proposal with the tests and the codes. The tests' measured strength "
                    "stands in for the codes' specified one."
                )
                panels = [_rule_panel(dataset, codes, name) for name in ("k1k3", "k2", "eps_u")]
                panels.insert(0, _alpha_panel(dataset.proposal, codes, concrete))
                yield Figure(
                    f"proposal-{dataset.name}-{stem}",
                    f"proposal {dataset.name} {concrete}",
                    f"The rule proposed from the {dataset}",
                    caption,
                    panels,
                    dataset.simulated,
                )
    tests = [
        test
        for dataset in datasets
        if dataset.name == "pooled"
        for test in dataset.tests
        if test.get("cylinder_modulus_mpa")
    ]
    panel = Panel(
        "Chord moduli",
        Axis("Modulus of the cylinders", "modulus"),
        Axis("Modulus in flexure", "modulus"),
    )
    ends = [extreme(test["cylinder_modulus_mpa"] for test in tests) for extreme in (min, max)]
    add_tests(
        panel.add("line", ends, ends, FAINT, "equal"), tests, "cylinder_modulus_mpa", "modulus_mpa"
    )
    simulated = any(test["origin"] == "simulated" for test in tests)
    yield Figure(
        "moduli",
        "constants",
        "Flexural and cylinder moduli",
        "As figure 8 of Kaar et al.",
        [panel],
        simulated,
    )


def _factor_panel(pooled: Dataset, parts: list[Dataset], factor: str) -> Panel:
    panel = Panel(_MEANINGS[factor], STRENGTH, _AXES[factor])
    apart = [part for part in parts if part.simulated and not pooled.simulated]
    for style, dataset in enumerate((pooled, *parts)):
        if fit := dataset.polynomials.get(factor):
            fc = np.linspace(fit.fc_min_mpa, fit.fc_max_mpa, 60)
            if dataset is pooled:
                for new_test, shade, label in (
                    (True, FAINT, "95 % of new tests"),
                    (False, 0, "95 % for the mean"),
                ):
                    margin = fit.margin(fc, 0.975, new_test)
                    panel.add("band", fc, [fit(fc) - margin, fit(fc) + margin], shade, label)
            name = "simulated" if dataset in apart else dataset.name
            panel.add("line", fc, fit(fc), style, f"{name} tests' curve")
    strengths = [test["fc_mpa"] for test in pooled.tests]
    fc = np.linspace(max(min(strengths), _KAAR_RANGE[0]), min(max(strengths), _KAAR_RANGE[1]), 60)
    if (printed := kaar_polynomial(pooled.concrete, factor, fc)) is not None:
        panel.add("line", fc, printed, 3, "Kaar's table 3")
    tests = [test for dataset in (pooled, *apart) for test in dataset.tests]
    return add_tests(panel, tests, "fc_mpa", factor)


def _alpha_panel(rule: Proposal, codes: list[Code], concrete: str) -> Panel:
    panel, fc = (
        Panel("The rectangle's stress over f_{c}", STRENGTH, Axis("α")),
        np.linspace(*rule.fc_range_mpa, 80),
    )
    add_codes(panel, codes, "alpha", fc, concrete)
    return panel.add("line", fc, rule.alpha(fc), BOLD, "Proposal")


def _rule_panel(dataset: Dataset, codes: list[Code], quantity: str) -> Panel:
    panel = add_tests(
        Panel(_MEANINGS[quantity], STRENGTH, _AXES[quantity]), dataset.tests, "fc_mpa", quantity
    )
    if rule := dataset.proposal:
        fc = np.linspace(*rule.fc_range_mpa, 80)
        if quantity != "k2" and (fit := dataset.polynomials.get(quantity)):
            panel.add(
                "line",
                fc,
                fit.lower_bound(fc, rule.fractile),
                FAINT,
                f"{100 * rule.fractile:g} % bound",
            )
        add_codes(panel, codes, quantity, fc, dataset.concrete)
        code = rule.as_code("proposal")
        panel.add(
            "line",
            fc,
            [getattr(code.block(strength), quantity) for strength in fc],
            BOLD,
            "Proposal",
        )
    return panel
