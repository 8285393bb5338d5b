"""The picture of a study's own results that its report opens with."""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stressblock.report.figures.spec import INK, STRAIN, STRENGTH, STRESS, Axis, Figure, Panel
from stressblock.tables.arrow import Rows

# More would not be told apart, or not be legible.
_MOST_GROUPS, _MOST_CURVES = 12, 60
_SCATTERS = (
    ("c_specimens", "Mean stress of the C-specimens", "fc_mpa", STRENGTH, "k1k3", Axis("k₁k₃")),
    (
        "columns",
        "Columns at failure",
        "moment_knm",
        Axis("Moment", "kNm"),
        "axial_ratio",
        Axis("N/(b·h·f_{c})"),
    ),
    (
        "beams",
        "Beams at failure",
        "q",
        Axis("Reinforcement index q"),
        "moment_knm",
        Axis("Moment", "kNm"),
    ),
    (
        "slabs",
        "Slabs at failure",
        "shear_span_mm",
        Axis("Shear span", "mm"),
        "failure_load_kn",
        Axis("Failure load", "kN"),
    ),
)


def overview_figures(results: dict[str, Rows], curves: Callable[[str], pa.Table]) -> list[Figure]:
    """`results` are by table, and `curves` gives a series' table of them."""
    tests = results["cylinders"]
    groups = _groups(tests)
    found = [
        *_scatters(results, "c_specimens"),
        *_curves(groups, curves),
        *_strengths(groups),
        *_scatters(results, "columns", "beams", "slabs"),
    ][:2]
    if not found:
        return []
    caption = " ".join(filter(None, (caption for _, caption, _ in found)))
    simulated = any(row["origin"] == "simulated" for *_, rows in found for row in rows)
    panels = [panel for panel, *_ in found]
    return [Figure("overview", "overview", "This study's results", caption, panels, simulated)]


def _groups(tests: Rows) -> dict[str, Rows]:
    """By mix, age and kind; by series if those are too many."""
    with_ages = len({test["age_days"] for test in tests} - {None}) > 1
    series_of: dict[str, set[str]] = {}
    for test in tests:
        series_of.setdefault(test["mix"], set()).add(test["series"])

    def label(test: dict[str, str]) -> str:
        parts = [
            test["series"] * (not test["mix"] or len(series_of[test["mix"]]) > 1),
            test["mix"],
            f"{test['age_days']:g} d" if with_ages and test["age_days"] else "",
            f"{test['kind']}s" * (test["kind"] != "cylinder"),
        ]
        return ", ".join(filter(None, parts))

    groups: dict[str, Rows] = {}
    several = len({label(test) for test in tests}) > _MOST_GROUPS
    for test in tests:
        groups.setdefault(test["series"] if several else label(test), []).append(test)
    return groups


def _strengths(groups: dict[str, Rows]) -> Iterator[tuple[Panel, str, Rows]]:
    values = {
        name: [t["fc_cube_mpa" if t["kind"] == "cube" else "fc_mpa"] or np.nan for t in tests]
        for name, tests in list(groups.items())[:_MOST_GROUPS]
    }
    styles = {name: style for style, name in enumerate(values)}
    values = {name: own for name, own in values.items() if np.isfinite(own).any()}
    panel = Panel(
        "Strength of each specimen", Axis("Strength", "MPa"), Axis("", categories=[*values])
    )
    for place, (name, own) in enumerate(values.items()):
        panel.add("points", own, np.full(len(own), place), styles[name])
        alike = {(test["mix"], test["age_days"], test["kind"]) for test in groups[name]}
        if len(alike) == 1 and groups[name][0]["mix"]:
            panel.add("line", [np.nanmean(own)] * 2, [place - 0.3, place + 0.3], INK)
    caption = "A bar marks a mix's mean." * any(mark.kind == "line" for mark in panel.marks)
    caption += f" The first {_MOST_GROUPS} series are shown." * (len(groups) > _MOST_GROUPS)
    if values:
        yield panel, caption, [test for name in values for test in groups[name]]


def _curves(
    groups: dict[str, Rows], curves: Callable[[str], pa.Table]
) -> Iterator[tuple[Panel, str, Rows]]:
    panel, drawn = Panel("Stress–strain curves", STRAIN, STRESS), []
    shown, tables, cut = list(groups.items())[:_MOST_GROUPS], dict[str, pa.Table](), False
    for style, (name, tests) in enumerate(shown):
        gauged = [t for t in tests if t["modulus_mpa"] or t["eps_peak"]]
        cut |= len(gauged) > _MOST_CURVES // len(shown)
        for test in gauged[: _MOST_CURVES // len(shown)]:
            if test["series"] not in tables:
                tables = {test["series"]: curves(test["series"])}
            own = tables[test["series"]].filter(pc.field("specimen") == test["specimen"])
            if own.num_rows:
                panel.add(
                    "line", own["strain"].to_numpy(), own["stress_mpa"].to_numpy(), style, name
                )
                drawn.append(test)
    if drawn:
        yield panel, "Only the first few curves of each group are drawn." * cut, drawn


def _scatters(results: dict[str, Rows], *tables: str) -> Iterator[tuple[Panel, str, Rows]]:
    for table, title, x, x_axis, y, y_axis in (one for one in _SCATTERS if one[0] in tables):
        tests = [row for row in results[table] if row[x] is not None and row[y] is not None]
        points = [test[x] for test in tests], [test[y] for test in tests]
        if tests:
            yield Panel(title, x_axis, y_axis).add("points", *points, INK), "", tests
