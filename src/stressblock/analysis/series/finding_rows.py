"""Rows of `findings` and `decisions`."""

from collections.abc import Iterable
from typing import Any

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.core.findings import Finding
from stressblock.study.specimens import Decided
from stressblock.tables.arrow import Rows


def finding_row(
    note: Finding, series: str | None = None, specimen: str | None = None, accepted: bool = False
) -> dict[str, Any]:
    note = note.for_specimen(specimen) if specimen else note
    row = {name: value for name, value in vars(note).items() if name != "override"}
    return {"series": series, "specimen": specimen, "cure": note.cure, "accepted": accepted} | row


def outcome_finding_rows(series: str, outcome: AnyOutcome) -> Rows:
    """Nothing about an excluded specimen needs attention."""
    notes = outcome.findings
    if outcome.exclude:
        notes = (outcome.row.finding("specimen_excluded", f"Excluded: {outcome.exclude}"),)
    return [finding_row(n, series, outcome.row.name, outcome.is_accepted(n)) for n in notes]


def accepted_for_the_series(note: Finding, decisions: Iterable[Decided]) -> bool:
    return any(not (d.stale or d.decision.specimen) and d.decision.accepts(note) for d in decisions)


def decision_rows(series: str, decisions: Iterable[Decided]) -> Rows:
    columns = ("specimen", "what", "channel", "value", "warning", "reason", "by", "at")
    return [
        {"series": series, "stale": one.stale}
        | {name: getattr(one.decision, name) or None for name in columns}
        for one in decisions
    ]
