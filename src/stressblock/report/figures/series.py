"""The figures of a series and its mixes."""

from collections.abc import Iterator

import numpy as np

from stressblock.analysis.kinds.companions import mix_label
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.series.mix_laws import MixLaws
from stressblock.analysis.series.summary import SeriesResult
from stressblock.core.text import counted
from stressblock.report.figures.laws import ranking_figure
from stressblock.report.figures.spec import (
    FAINT,
    INK,
    STRAIN,
    STRENGTH,
    STRESS,
    Axis,
    Figure,
    Panel,
)
from stressblock.report.figures.specimen import law_lines, residual_panels
from stressblock.tables.arrow import Rows
from stressblock.tables.models.base import KINDS

_MOST_CURVES, _MOST_POINTS = 12, 300
_WITH_AGE = (
    (("cylinder",), "fc_mpa", STRENGTH),
    (("prism",), "fc_mpa", Axis("Prism strength", "MPa")),
    (("cube",), "fc_cube_mpa", Axis("Cube strength", "MPa")),
    (("cylinder", "prism"), "modulus_mpa", Axis("Chord modulus", "modulus")),
    (("cylinder", "prism"), "modulus_cyclic_mpa", Axis("Cyclic modulus", "modulus")),
)


def series_figures(
    name: str,
    folder: str,
    result: SeriesResult,
    stems: list[str],
    simulated: bool,
) -> Iterator[Figure]:
    """`stems` are the file names of `result.mixes`."""
    outcomes = result.outcomes
    rankings = [
        row for row in result.tables["law_rankings"].to_pylist() if row["scope"] == "series"
    ]
    yield from ranking_figure(rankings, f"{folder}/series/law-ranking", f"{name}: laws ranked")
    if panels := _against_age(outcomes):
        caption = "Each specimen against its age. The lines join the means of a mix."
        yield Figure(
            f"{folder}/series/ages", "ages", f"{name}: gain with age", caption, panels, simulated
        )
    flexural = [o for o in outcomes if o.counts and o.kind == "c-specimen" and o.curve]
    for page, first in enumerate(range(0, len(flexural), _MOST_CURVES), 1):
        caption = "The C-specimens' stress-strain curves, as in figure 4 of Kaar et al."
        yield Figure(
            f"{folder}/series/flexural-curves-{page}",
            "flexure",
            f"{name}: C-specimens",
            caption,
            [_curves(flexural[first : first + _MOST_CURVES])],
            simulated,
        )
    cylinders = {
        (mix.mix, mix.age_days): mix.members for mix in result.mixes if mix.kind == "cylinder"
    }
    for mix, stem in zip(result.mixes, stems, strict=True):
        caption = (
            f"{counted(len(mix.members), 'specimen')}, scaled to the mean peak, with one set of "
            "parameters for each law."
        )
        panels = _mix_panels(mix)
        if mix.kind == "c-specimen" and (mix.mix, mix.age_days) in cylinders:
            panels.append(_against_cylinders(mix.members, cylinders[mix.mix, mix.age_days]))
            caption += " The last panel compares flexure with the companion cylinders."
        yield Figure(
            f"{folder}/mixes/{stem}",
            "mixes",
            f"{name}: {mix_label(mix.mix, mix.age_days)}, {KINDS.get(mix.kind, mix.kind)}s",
            caption,
            panels,
            simulated,
        )
    if slabs := result.tables["slabs"].to_pylist():
        panel = _bond_diagram(slabs, result.tables["slab_series"].to_pylist())
        caption = (
            "Each line's slope is m and its intercept k. Brittle tests count at 0.8 of their shear."
        )
        yield Figure(
            f"{folder}/series/m-k-diagram",
            "slabs",
            f"{name}: m-k diagram",
            caption,
            [panel],
            simulated,
        )


def _against_age(outcomes: list[AnyOutcome]) -> list[Panel]:
    aged = [o for o in outcomes if o.counts and o.age_days is not None]
    styles = list(dict.fromkeys(outcome.mix for outcome in aged))[:_MOST_CURVES]
    panels = []
    for kinds, column, axis in _WITH_AGE:
        panel = Panel(f"{axis.label} against age", Axis("Age", "days"), axis)
        tested = [o for o in aged if o.kind in kinds and o.number(column)]
        for style, mix in enumerate(styles):
            own = [o for o in tested if o.mix == mix]
            ages, nominal, values = np.reshape(
                [(o.number("age_days"), o.age_days, o.number(column)) for o in own], (-1, 3)
            ).T
            means = [values[nominal == age].mean() for age in np.unique(nominal)]
            panel.add("line", np.unique(nominal), means, style).add(
                "points", ages, values, style, mix or ""
            )
        panels += [panel] if len({outcome.age_days for outcome in tested}) > 1 else []
    return panels


def _curves(outcomes: list[AnyOutcome]) -> Panel:
    panel = Panel("Stress–strain curves in flexure", STRAIN, STRESS)
    for index, outcome in enumerate(outcomes):
        if outcome.curve:
            panel.add(
                "line", outcome.curve.strain, outcome.curve.stress_mpa, index, outcome.row.name
            )
    return panel


def _mix_panels(mix: MixLaws) -> list[Panel]:
    points, peak = mix.points, mix.points.concrete
    some = slice(None, None, max(1, points.x.size // _MOST_POINTS))
    strain, stress = points.x[some] * peak.eps_peak, points.y[some] * peak.fc_mpa
    panel = Panel("The mix's curves and laws", STRAIN, STRESS)
    law_lines(mix.fits, panel.add("points", strain, stress, FAINT, "measured"))
    return [panel, *residual_panels(mix.fits, strain, stress, peak.fc_mpa, "points")]


def _against_cylinders(flexural: list[AnyOutcome], cylinders: list[AnyOutcome]) -> Panel:
    panel = Panel("Flexure and cylinders", STRAIN, STRESS)
    for members, style, label in ((cylinders, FAINT, "cylinders"), (flexural, INK, "C-specimens")):
        for index, member in enumerate(members[:_MOST_CURVES]):
            if member.curve:
                panel.add(
                    "line",
                    member.curve.strain,
                    member.curve.stress_mpa,
                    style,
                    "" if index else label,
                )
    return panel


def _bond_diagram(slabs: Rows, lines: Rows) -> Panel:
    panel = Panel(
        "Shear against the deck's share", Axis("A_{p}/(b·L_{s})"), Axis("V/(b·d_{p})", "MPa")
    )
    sorts = {"ductile": (True, True), "brittle": (True, False), "not a bond failure": (False, None)}
    for style, (label, (used, ductile)) in zip((INK, 3, 4), sorts.items(), strict=True):
        own = [
            slab
            for slab in slabs
            if slab["used"] == used and ductile in (None, bool(slab["ductile"]))
        ]
        panel.add(
            "points",
            [slab["x"] for slab in own],
            [slab["y_mpa"] for slab in own],
            style,
            label,
        )
    for style, line in enumerate(lines):
        if line["m_mpa"] is not None:
            x = np.array([0, line["x_max"]])
            panel.add(
                "line",
                x,
                line["m_mpa"] * x + line["k_mpa"],
                style,
                line["method"].replace("_", " "),
            )
    return panel
