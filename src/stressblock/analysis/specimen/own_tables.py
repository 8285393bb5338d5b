"""The tables that a specimen fills on its own, and the rejection of impossible rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from stressblock.analysis.kinds.family import Detail
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.core.findings import finding
from stressblock.laws.fitting import Fit
from stressblock.tables import arrow
from stressblock.tables.arrow import Rows
from stressblock.timeline.spans import Span

Keys = dict[str, str]


def without_impossible(
    name: str, table: pa.Table, outcomes: Sequence[AnyOutcome]
) -> list[AnyOutcome]:
    """`outcomes`, with an error for each one that has an impossible row in the table."""
    problems: dict[str, str] = {}
    for index, problem in sorted(arrow.violations(name, table).items()):
        problems.setdefault(table["specimen"][index].as_py(), problem)

    def judged(outcome: AnyOutcome) -> AnyOutcome:
        if not (outcome.usable and (problem := problems.get(outcome.row.name))):
            return outcome
        message = (
            f"In `{name}`, {problem}, which is impossible. Check the units, sizes and channels."
        )
        return outcome.noting([finding("result_impossible", message)])

    return [judged(outcome) for outcome in outcomes]


def curve_table(keys: Keys, details: dict[str, Detail]) -> pa.Table:
    """`details` are by specimen."""
    parts = [
        (name, method, curve, detail.flexure if method == "inversion" else None)
        for name, detail in details.items()
        for method, curve in detail.curves.items()
    ]
    if not parts:
        return arrow.build("curves", [])
    names, methods, curves, flexures = zip(*parts, strict=True)
    sizes = [curve.strain.size for curve in curves]
    bands = [f.band_mpa if f else np.full(n, np.nan) for f, n in zip(flexures, sizes, strict=True)]
    columns: dict[str, Any] = {name: [value] * sum(sizes) for name, value in keys.items()}
    columns |= {
        "specimen": np.repeat(np.array(names, object), sizes),
        "method": np.repeat(np.array(methods, object), sizes),
        "strain": np.concatenate([curve.strain for curve in curves]),
        "stress_mpa": np.concatenate([curve.stress_mpa for curve in curves]),
        "stress_se_mpa": np.concatenate(bands),
    }
    return arrow.build("curves", columns)


def span_rows(series: str, specimen: str, spans: list[Span], label: str) -> Rows:
    return [
        {"series": series, "specimen": specimen, "channel": span.channel, label: span.label}
        | {"first_line": span.first_line, "last_line": span.last_line}
        for span in spans
    ]


def fit_row(one: Fit, peak_mpa: float) -> dict[str, Any]:
    row: dict[str, Any] = {
        "law": one.law,
        "mode": one.mode,
        "status": one.status,
        "eps_last": one.eps_last,
        "note": one.note or None,
    }
    for branch, score in (("", one.whole), ("_rising", one.rising), ("_falling", one.falling)):
        if score:
            row |= {
                f"rms{branch}_mpa": score.rms_mpa,
                f"v{branch}": score.v,
                f"aicc{branch}": score.aicc,
            }
    if one.whole:
        row |= {"n": one.whole.points, "rms_percent": 100 * one.whole.rms_mpa / peak_mpa}
    return row


def parameter_rows(one: Fit) -> Rows:
    if one.mode != "fitted":
        return []
    return [
        {"law": one.law, "parameter": name, "value": value, "stderr": one.stderr[name]}
        for name, value in one.parameters.items()
    ]
