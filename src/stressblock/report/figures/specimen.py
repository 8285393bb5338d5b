"""The figures of one specimen."""

from dataclasses import replace

import numpy as np

from stressblock.analysis.kinds.family import Detail
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.core.curve import Curve
from stressblock.core.numerics import Array
from stressblock.laws.catalogue import LAWS
from stressblock.laws.fitting import Fit, best_first
from stressblock.report.colours import PHASE_SHADES, SHADES, STATE_SHADES
from stressblock.report.figures.spec import (
    BOLD,
    FAINT,
    INK,
    MARKED,
    STRAIN,
    STRESS,
    Axis,
    Figure,
    Panel,
)
from stressblock.slabs.bond import FIRST_SLIP_MM
from stressblock.specimens.c_specimen import Flexure
from stressblock.specimens.slab import SlabLoads
from stressblock.specimens.trace import Trace
from stressblock.timeline.spans import Span, State

BEST_FEW = 3
_LINE = Axis("Line of the file")
_FACE = Axis("Strain of the compression face", "strain")
_DRAWN_POINTS = 150
# Share of the curve's length. Wreckage past it would squeeze the curve into a corner.
_BESIDE_THE_CURVE = 0.15


def specimen_figures(
    outcome: AnyOutcome, detail: Detail, fits: list[Fit], path: str, title: str, simulated: bool
) -> list[Figure]:
    if detail.trace is None:
        return []
    panels = _slab_panels(detail.slab) if detail.slab else []
    caption = "The record as logged, with its phases shaded and the loading that is used in black."
    if detail.slab and outcome.row.values.get("self_weight_kn"):
        caption += " Its loads are without the self-weight, which the results include."
    if curve := outcome.curve:
        panels = _curve_panels(outcome, curve, detail.trace, fits)
        caption = f"The measured curve, with its best laws only as far as it reaches. {caption}"
    panels += _record_panels(detail.trace)
    if panels[-1].y is not STRESS and len(detail.trace.gauges):
        caption += " Each gauge has a lane, the first at the top, shaded where it does not follow."
    stamps = simulated, bool(outcome.exclude)
    figures = [Figure(path, "curve", title, caption, panels, *stamps)]
    if detail.flexure and detail.flexure.curves:
        caption = (
            "Equation C-1 uses forces and C-2 moments, so a wrong lever arm parts them. From (c) "
            "on, each line would be zero in a perfect test."
        )
        panels, title = _diagnostic_panels(detail.flexure), f"{title}: diagnostics"
        figures.append(
            Figure(f"{path}.diagnostics", "diagnostics", title, caption, panels, *stamps)
        )
    return figures


def thinned(trace: Trace) -> Trace:
    """With only as many readings as a figure shows, so that a batch's traces fit in memory."""
    if trace.path is None:
        return trace
    stride = max(1, trace.path.shape[1] // (2 * _DRAWN_POINTS))
    return replace(trace, path=trace.path[:, ::stride].copy())


def curve_marks(outcome: AnyOutcome, curve: Curve, trace: Trace) -> dict[str, Array]:
    """The peak, the chord and the ultimate strain: each as a row of strains and one of stresses."""
    at = {
        "chord": trace.chord,
        "peak": outcome.peak and [outcome.peak.eps_peak],
        "ultimate strain": (eps_u := outcome.number("eps_u")) and [eps_u],
    }
    return {
        name: np.array([strains, np.interp(strains, curve.strain, curve.stress_mpa)])
        for name, strains in at.items()
        if strains
    }


def law_lines(fits: list[Fit], curves: Panel) -> None:
    for style, fit in enumerate(best_first(fits)[:BEST_FEW]):
        drawn = np.linspace(0, fit.eps_last, _DRAWN_POINTS)
        curves.add("line", drawn, fit.stress(drawn), style, LAWS[fit.law].title)


def residual_panels(
    fits: list[Fit], strain: Array, stress_mpa: Array, peak_mpa: float, kind: str
) -> list[Panel]:
    panel = Panel("Residuals of the best laws", STRAIN, Axis("Measured less law", "% of peak"))
    for style, fit in enumerate(best_first(fits)[:BEST_FEW]):
        panel.add(kind, strain, 100 * (stress_mpa - fit.stress(strain)) / peak_mpa, style)
    return [panel] if panel.marks else []


def _curve_panels(outcome: AnyOutcome, curve: Curve, trace: Trace, fits: list[Fit]) -> list[Panel]:
    panel = Panel("Stress–strain curve", STRAIN, STRESS)
    # A C-specimen's readings give its mean stress, which is not a point of the curve.
    if trace.path is not None and trace.load_unit == "MPa":
        _, x, y = trace.path
        near = np.abs(x / curve.strain[-1] - 0.5) < 0.5 + _BESIDE_THE_CURVE
        panel.add("points", x[near], y[near], FAINT, "readings")
    law_lines(fits, panel)
    panel.add("line", curve.strain, curve.stress_mpa, BOLD, "measured curve")
    for name, (x, y) in curve_marks(outcome, curve, trace).items():
        if name == "chord":
            panel.add("line", x, y, MARKED, name)
        else:
            panel.add("points", x, y, MARKED if name == "peak" else 1, name)
    if outcome.peak is None:
        return [panel]
    return [
        panel,
        *residual_panels(fits, curve.strain, curve.stress_mpa, outcome.peak.fc_mpa, "line"),
    ]


def _slab_panels(slab: SlabLoads) -> list[Panel]:
    panels = []
    for role, (moved, load) in slab.lines.items():
        what = "end slip" if role == "slip" else "deflection"
        panel = Panel(f"Load against {what}", Axis(what.capitalize(), "mm"), Axis("Load", "kN"))
        panels.append(panel.add("line", moved, load, INK))
        if role == "slip" and slab.slip_load_kn:
            panel.add("points", FIRST_SLIP_MM, slab.slip_load_kn, MARKED, "first slip")
    return panels


def _record_panels(trace: Trace) -> list[Panel]:
    in_stress = trace.load_unit == "MPa"
    load = Panel("The record and its phases", _LINE, STRESS if in_stress else Axis("Load", "kN"))
    for label, colour in PHASE_SHADES.items():
        _shade(load, [s for s in trace.phases if s.label == label], colour, [], label)
    for index, (name, (x, y)) in enumerate(trace.loads.items()):
        load.add("line", x, y, BEST_FEW + 2 if index else FAINT, name * bool(index))
    load.add("line", trace.used[0], trace.used[1], INK)
    states = [state.name.lower() for state in State]
    lanes = list(dict.fromkeys(span.channel for span in trace.phases if span.label in states))
    if not lanes:
        return [load]
    gauges = Panel("Gauges, while on the specimen", _LINE, STRAIN)
    for label, colour in STATE_SHADES.items():
        _shade(
            gauges, [s for s in trace.phases if s.label == label], colour, lanes, f"gauge {label}"
        )
    # An unseen line gives this panel the same axis as the load's.
    ends = np.array([trace.phases[0].first_line - 1, max(s.last_line for s in trace.phases)])
    gauges.add("line", [ends[0], np.nan, ends[1]], [0, 0, 0], FAINT)
    for name, (x, y) in trace.gauges.items():
        # The first styles are the laws'.
        gauges.add("line", x, y, BEST_FEW + lanes.index(name), name)
    return [load, gauges]


def _shade(panel: Panel, spans: list[Span], colour: str, lanes: list[str], label: str) -> None:
    """Each of `lanes` has its own share of the panel's height, the first at the top."""
    if spans:
        x = np.array([[span.first_line - 1, span.last_line] for span in spans]).T
        lane = np.array([lanes.index(span.channel) if lanes else 0 for span in spans])
        y = 1 - np.array([lane + 1, lane]) / (len(lanes) or 1)
        panel.add("shade", x, y, SHADES.index(colour), label)


def _diagnostic_panels(flexure: Flexure) -> list[Panel]:
    inverted, paper, c1, c2 = (
        flexure.curves[name] for name in ("inversion", "finite_difference", "c1", "c2")
    )
    band = inverted.stress_mpa + 1.96 * np.outer([-1, 1], np.asarray(flexure.band_mpa))
    methods = Panel("The curve by both methods", STRAIN, STRESS)
    methods.add("band", inverted.strain, band, 0, "95 % band")
    methods.add("line", inverted.strain, inverted.stress_mpa, 0, "inversion")
    methods.add("points", paper.strain, paper.stress_mpa, 1, "finite differences")
    both = Panel("From force and from moment", _FACE, STRESS)
    both.add("line", c1.strain, c1.stress_mpa, 2, "C-1, from force")
    both.add("line", c2.strain, c2.stress_mpa, 3, "C-2, from moment")
    apart = Panel(
        f"As if a₁ were off by {flexure.a1_error_mm:+.2f} mm", _FACE, Axis("C-1 less C-2", "MPa")
    )
    lines = flexure.diagnostics.lines
    titles = {
        "neutral": "The neutral face",
        "mid": "Mid-depth, off the plane",
        "twist": "Half the gap in a pair of gauges",
    }
    return [methods, both, apart.add("line", c1.strain, c1.stress_mpa - c2.stress_mpa, INK)] + [
        Panel(title, _FACE, Axis("Strain × 10⁶")).add(
            "line", lines["strain"], 1e6 * lines[key], INK
        )
        for key, title in titles.items()
        if key in lines
    ]
