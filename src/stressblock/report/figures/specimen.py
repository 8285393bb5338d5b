"""The figures of one specimen."""

import numpy as np

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.analysis.specimen.reduction import Detail
from stressblock.core.curve import Curve
from stressblock.laws.fitting import Fit, best_first
from stressblock.report.figures.spec import FAINT, INK, STRAIN, STRESS, Axis, Figure, Panel
from stressblock.specimens.c_specimen import Flexure
from stressblock.specimens.trace import Trace
from stressblock.timeline.spans import Phase, Span, State

BEST_FEW = 3
RESIDUAL = Axis("Measured less law", "% of peak")
_LINE = Axis("Line of the file")
_STATE_SHADES = {State.HANDLED: Phase.SOFTENING, State.OFF: Phase.IDLE, State.LOST: Phase.COLLAPSE}
_FACE = Axis("Strain of the compression face", "‰")


def specimen_figures(
    outcome: Outcome, detail: Detail, path: str, title: str, simulated: bool
) -> list[Figure]:
    if detail.trace is None:
        return []
    panels = _record_panels(detail.trace)
    caption = (
        "The record as logged, with its phases shaded and the loading that is used. Each "
        "gauge has a lane, the first at the top, which is shaded where it does not follow."
    )
    if detail.slab:
        for role, (moved, load) in detail.slab.lines.items():
            panel = Panel(
                Axis("End slip" if role == "slip" else "Deflection", "mm"),
                Axis("Recorded load", "kN"),
            )
            panels.append(panel.add("line", moved, load, INK))
            if role == "slip" and detail.slab.slip_load_kn:
                panel.add("points", 0.1, detail.slab.slip_load_kn, 1, "load at first slip")
    if detail.flexure and detail.flexure.curves:
        panels.append(_both_methods(detail.flexure))
    if curve := outcome.curve:
        panels += _curve_panels(outcome, curve, detail)
        caption += " The clean curve, with its best laws drawn only as far as it was measured."
    figures = [Figure(path, outcome.row.name, title, caption, panels, simulated)]
    if detail.flexure and detail.flexure.curves:
        caption = (
            "C-1 uses forces and C-2 moments, so a wrong lever arm parts them. The other panels "
            "would be zero in a perfect test."
        )
        panels = _diagnostic_panels(detail.flexure)
        figures.append(
            Figure(
                f"{path}.diagnostics",
                outcome.row.name,
                f"{title}: diagnostics",
                caption,
                panels,
                simulated,
            )
        )
    return figures


def _record_panels(trace: Trace) -> list[Panel]:
    load = Panel(_LINE, STRESS if trace.load_unit == "MPa" else Axis("Load", "kN"))
    for phase in Phase:
        _shade(load, [s for s in trace.phases if s.label == phase.name.lower()], phase, [])
    for index, (name, (x, y)) in enumerate(trace.loads.items()):
        load.add("line", x, y, index or FAINT, name)
    load.add("line", trace.used[0], trace.used[1], INK, "used")
    states = [state.name.lower() for state in State]
    lanes = list(dict.fromkeys(span.channel for span in trace.phases if span.label in states))
    if not lanes:
        return [load]
    gauges = Panel(_LINE, Axis("Gauges, while on the specimen", "‰"))
    for state, shade in _STATE_SHADES.items():
        _shade(gauges, [s for s in trace.phases if s.label == state.name.lower()], shade, lanes)
    # An unseen line gives this panel the same axis as the load's.
    ends = np.array([trace.phases[0].first_line, max(s.last_line for s in trace.phases)])
    gauges.add("line", [ends[0], np.nan, ends[1]], [0, 0, 0], FAINT)
    for name, (x, y) in trace.gauges.items():
        gauges.add("line", x, y, lanes.index(name), name)
    return [load, gauges]


def _shade(panel: Panel, spans: list[Span], shade: int, lanes: list[str]) -> None:
    """Each of `lanes` has its own share of the panel's height, the first at the top."""
    if spans:
        x = np.array([[span.first_line - 1, span.last_line] for span in spans]).T
        lane = np.array([lanes.index(span.channel) if lanes else 0 for span in spans])
        y = 1 - np.array([lane + 1, lane]) / (len(lanes) or 1)
        panel.add("shade", x, y, int(shade), spans[0].label)


def law_panels(
    curves: Panel,
    fits: list[Fit],
    strain: np.ndarray,
    stress_mpa: np.ndarray,
    peak_mpa: float,
    kind: str,
) -> list[Panel]:
    """`curves` with the best few laws, and a panel of their residuals at the given points."""
    residuals = Panel(curves.x, RESIDUAL)
    for index, fit in enumerate(best_first(fits)[:BEST_FEW]):
        drawn = np.linspace(0, fit.eps_last, 150)
        curves.add("line", drawn, fit.stress(drawn), index, fit.law)
        residuals.add(
            kind, strain, 100 * (stress_mpa - fit.stress(strain)) / peak_mpa, index, fit.law
        )
    return [curves, residuals] if residuals.marks else [curves]


def _curve_panels(outcome: Outcome, curve: Curve, detail: Detail) -> list[Panel]:
    panel = Panel(STRAIN, STRESS)
    if detail.trace and detail.trace.raw_curve is not None:
        x, y = detail.trace.raw_curve
        # Wreckage and re-zeroing would squeeze the curve into a corner.
        near = (x > -0.15 * curve.strain[-1]) & (x < 1.15 * curve.strain[-1])
        panel.add("points", x[near], y[near], FAINT, "recorded")
    panel.add("line", curve.strain, curve.stress_mpa, INK, "clean curve")
    if outcome.peak is None:
        return [panel]
    return law_panels(
        panel, detail.fits, curve.strain, curve.stress_mpa, outcome.peak.fc_mpa, "line"
    )


def _both_methods(flexure: Flexure) -> Panel:
    inverted, paper = flexure.curves["inversion"], flexure.curves["finite_difference"]
    band = inverted.stress_mpa + 1.96 * np.outer([-1, 1], np.asarray(flexure.band_mpa))
    panel = Panel(STRAIN, STRESS).add("band", inverted.strain, band, 0, "95 % band")
    panel.add("line", inverted.strain, inverted.stress_mpa, 0, "inversion")
    return panel.add("points", paper.strain, paper.stress_mpa, 1, "finite differences")


def _diagnostic_panels(flexure: Flexure) -> list[Panel]:
    c1, c2, lines = flexure.curves["c1"], flexure.curves["c2"], flexure.diagnostics.lines
    both = Panel(_FACE, STRESS).add("line", c1.strain, c1.stress_mpa, 0, "C-1, from force")
    both.add("line", c2.strain, c2.stress_mpa, 1, "C-2, from moment")
    label = f"a1 off by {flexure.a1_error_mm:+.2f} mm"
    panels = [
        both,
        Panel(_FACE, Axis("C-1 less C-2", "MPa")).add(
            "line", c1.strain, c1.stress_mpa - c2.stress_mpa, INK, label
        ),
    ]
    names = {
        "neutral": "Neutral face",
        "mid": "Mid-depth off plane",
        "twist": "Half a pair's gap",
    }
    return panels + [
        Panel(_FACE, Axis(name, "microstrain")).add("line", lines["strain"], lines[key], INK)
        for key, name in names.items()
        if key in lines
    ]
