"""The parts of the page, as HTML."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stressblock.analysis.kinds.families import FAMILIES, FAMILY_OF
from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.analysis.series.completion import result_rows
from stressblock.analysis.series.finding_rows import accepted_for_the_series, decision_rows
from stressblock.analysis.specimen.reduction import Analysed
from stressblock.core.finding_codes import CODES
from stressblock.core.findings import Finding
from stressblock.records.record import Record
from stressblock.records.roles import ROLE_WORDS
from stressblock.report.headline import headline
from stressblock.report.pages.html import environment
from stressblock.report.presentation import DASH, Rows, present
from stressblock.report.viewer.data import roles_of
from stressblock.report.words import flat
from stressblock.review.cures import wishes_for
from stressblock.review.workbench import Bench, Workbench
from stressblock.study.folders import own_files
from stressblock.study.series import record_files
from stressblock.study.specimens import Specimen
from stressblock.tables import arrow
from stressblock.timeline.choice import channel_labels
from stressblock.timeline.conversion import setting_for
from stressblock.timeline.options import NO_ROLE

FOLDER = Path(__file__).parent
_GAUGES = ("axial", "lateral", "compression", "neutral", "mid")
_UNITS = "kN N MN kip lbf kgf tonne MPa psi ksi mm µm in strain microstrain ‰ % s ms min"
_FIRST = ("rejected", "warning")
# The page has its own way for what these findings ask of series.yaml.
_OF_CHANNELS = (
    "channel_missing",
    "channel_doubtful",
    "channel_unused",
    "channels_used",
    "unit_missing",
    "unit_assumed",
    "unit_conflict",
)


def rendered(workbench: Workbench, template: str, /, **content: Any) -> str:
    templates = environment(workbench.settings.report.units, FOLDER / "templates")
    return templates.get_template(template).render(**content)


def listing(workbench: Workbench) -> str:
    """Those that need attention first, then each series with the rest."""
    benches = workbench.benches.values()
    entries = [
        {
            "series": bench.about,
            "slug": slug,
            "name": one.row.name,
            "status": outcome and outcome.status,
        }
        for bench in benches
        for slug, one in bench.specimens.items()
        for outcome in [bench.outcomes.get(one.row.name)]
    ]
    first = [one for status in _FIRST for one in entries if one["status"] == status]
    rest = [
        (
            bench.about,
            any(note["doubts"] for note in _series_notes(bench)),
            [e for e in entries if e["series"] is bench.about and e["status"] not in _FIRST],
        )
        for bench in benches
    ]
    return rendered(workbench, "list.html", first=first, rest=rest, outside=workbench.outside)


def _note(note: Finding, accepted: bool, record: Record | None = None) -> dict[str, Any]:
    wishes, code = wishes_for(note, record), CODES[note.code]
    cure = f"{code.condition}:" if wishes else code.cure
    if note.code in _OF_CHANNELS and not wishes:
        cure = "Roles and units are chosen in the table of channels."
    roles = {wish.value for wish in wishes if wish.what == "role"}
    if roles:
        on_it = "they are gauges on the specimen" if roles <= {*_GAUGES} else "that is right"
        cure = f"Only if {on_it}:"
    return vars(note) | {
        "role": ROLE_WORDS[roles.pop()] if len(roles) == 1 else None,
        "refusals": [wish.model_dump() | {"value": NO_ROLE} for wish in wishes],
        "accepted": accepted,
        "doubts": note.severity != "info" and not accepted,
        "cure": cure,
        "wishes": [wish.model_dump() for wish in wishes],
    }


def _series_notes(bench: Bench) -> Rows:
    return [_note(n, accepted_for_the_series(n, bench.listed.decisions)) for n in bench.findings]


def _decisions(bench: Bench, *specimens: str | None) -> Rows:
    """Of those specimens; None stands for the series. `place` is each one's in the file."""
    rows = enumerate(decision_rows(bench.about.name, bench.listed.decisions))
    return [row | {"place": place} for place, row in rows if row["specimen"] in specimens]


def series_panel(workbench: Workbench, bench: Bench) -> str:
    series, sheets = bench.series, own_files(bench.folder, "specimens")
    asked = {
        row.name: [
            need
            for need in row.extras.get("to_fill_in", "").split("; ")
            if need and need not in row.values
        ]
        for row in series.rows
    }
    strangers = {one.specimen for one in series.decisions} - {row.name for row in series.rows}
    return rendered(
        workbench,
        "series_panel.html",
        bench=bench,
        sheet=bench.folder.absolute() / sheets[0] if sheets else None,
        unlisted=series.unused if sheets else record_files(bench.folder, series.settings.ignore),
        asked={name: needs for name, needs in asked.items() if needs},
        notes=[note for note in _series_notes(bench) if note["code"] != "sheet_missing"],
        decisions=_decisions(bench, None, *strangers),
    )


@dataclass(frozen=True)
class Compared:
    """A result, and what it was before the last change, if it was another."""

    label: str
    text: str
    error: str
    unit: str
    before: str | None


def _results(
    bench: Bench, now: AnyOutcome, before: AnyOutcome | None, system: str
) -> tuple[list[Compared], str]:
    """Also what their errors are."""
    if not (family := FAMILY_OF.get(now.kind)) or not now.kind:
        return [], ""
    table = family.tables[now.kind]
    rows = [next(iter(result_rows(bench.about.keys, [o], table)), {}) for o in (now, before or now)]
    shown = present(arrow.build(table, rows), system)
    main = headline(shown, shown.rows[0], now.kind, bool(now.file), now.status == "ok")
    errors, found = {value.column: value.error for value in main.values}, []
    for name in (name for name in family.headline if name in shown.columns):
        (new, old), column = (
            (flat(shown.cell(row, name)) for row in shown.rows),
            shown.columns[name],
        )
        if {new, old} != {DASH} and (name != "fc_cube_mpa" or now.kind == "cube"):
            was = None if old == new else old
            found.append(Compared(column.label, new, errors.get(name, ""), column.unit, was))
    return found, main.basis


def _channels(done: Analysed, record: Record) -> Rows:
    roles, rows = roles_of(done, record), []
    for channel, label in channel_labels(record).items():
        role, name = roles.get(channel, (NO_ROLE, label))
        reading = done.reading
        stated = setting_for(reading.units, channel, role)
        rows.append(
            {
                "label": label,
                "role": role,
                "unit": setting_for(reading.scale, channel, role) or channel.unit or stated or "",
                "gauge": name if role in _GAUGES else None,
                "left_out": name in reading.cleaning.drop_gauges,
            }
        )
    return rows


def specimen_panels(
    workbench: Workbench,
    bench: Bench,
    specimen: Specimen,
    done: Analysed,
    before: AnyOutcome | None,
) -> dict[str, str]:
    """By the id of their place on the page."""
    outcome, family = done.outcome, FAMILY_OF.get(done.outcome.kind, FAMILIES[0])
    results, basis = _results(bench, outcome, before, workbench.settings.report.units)
    content = {
        "bench": bench,
        "outcome": outcome,
        "before": before,
        "results": results,
        "basis": basis,
        "notes": [_note(note, outcome.is_accepted(note), done.record) for note in outcome.findings],
        "decisions": _decisions(bench, specimen.row.name, *[None] * bool(specimen.files)),
        "channels": _channels(done, done.record) if done.record else [],
        "roles": {role: ROLE_WORDS[role] for role in (NO_ROLE, *family.roles)},
        "units": _UNITS.split(),
        "failure": done.reading.cleaning.failure,
    }
    parts = "title", "verdict", "channels", "decisions"
    return {part: rendered(workbench, f"{part}.html", **content) for part in parts}
