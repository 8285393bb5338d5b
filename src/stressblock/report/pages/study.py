"""report.html, the committee's page and the page of provenance."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from stressblock.analysis.series.finding_rows import finding_row
from stressblock.analysis.study.published import KAAR_CITATION
from stressblock.core.findings import Finding
from stressblock.report import derived
from stressblock.report.attention import concerns
from stressblock.report.figures.spec import Picture
from stressblock.report.pages.clause import YIELD_STRAIN, clauses
from stressblock.report.pages.html import Page
from stressblock.report.presentation import present, problems, where
from stressblock.report.site import SeriesEntry
from stressblock.slabs.checks import NOT_CHECKED
from stressblock.study.settings import Settings
from stressblock.tables.models.blocks import CODE_WORDS
from stressblock.tables.names import TABLES
from stressblock.tables.stored import read_table

# Longer lists are on the series' pages or in the workbook, so that these stay quick to open.
MOST_ROWS = 300
_PRINTED_PROBLEMS = 5
_NOT_SHOWN = (
    "curves",
    "fits",
    "fit_parameters",
    "mix_fits",
    "mix_fit_parameters",
    "uncertainty_budget",
    "column_interaction",
    "phases",
    "result_spans",
    "strain_ratio_blocks",
    "code_blocks",
)
_ONLY = {
    "findings": (pc.field("severity") != "info")
    | pc.field("series").is_null()
    | pc.field("code").isin(["counted_once", "results_inconsistent", "slab_check_skipped"]),
    "law_rankings": pc.field("scope") == "study",
    "member_moments": pc.field("balanced") & pc.field("in_range"),
}
_ONLY_TURNED = ("mixes", "polynomial_values", "code_scores", "code_band_scores", "adoption_changes")


def write_study_pages(
    folder: Path,
    tables: dict[str, Path],
    series: Sequence[SeriesEntry],
    pictures: list[Picture],
    notices: dict[str, list[Finding]],
    settings: Settings,
    versions: dict[str, str],
) -> dict[str, Any]:
    """`notices` are the test reports' findings, by series. Returns what the command prints."""
    system = settings.report.units
    stored = {name: read_table(tables[name], name) for name in TABLES if name not in _NOT_SHOWN}
    stored |= {name: stored[name].filter(kept) for name, kept in _ONLY.items()}
    shown = {name: present(one, system) for name, one in stored.items() if name not in _ONLY_TURNED}
    specimens = shown["specimens"].rows
    shown |= {
        "series": derived.series_counts(series, specimens, system),
        "means of cylinders": derived.mix_means(stored["mixes"], "cylinders", system),
        "means of c_specimens": derived.mix_means(stored["mixes"], "c_specimens", system),
        "means by strength": derived.means_by_strength(stored["polynomial_values"], system),
        "scores": derived.scores_side_by_side(stored["code_scores"], system),
        "band scores": derived.scores_side_by_side(stored["code_band_scores"], system),
        "adoption": derived.adoption_by_strength(stored["adoption_changes"], system),
    }
    findings = shown["findings"].rows
    findings = findings + [finding_row(n, name) for name, notes in notices.items() for n in notes]
    attention, counts = problems(findings), Counter(row["status"] for row in specimens)
    content = {
        "look": settings.report,
        "settings": settings,
        "versions": versions,
        "in_force": _in_force(settings.model_dump(mode="json")),
        "counts": counts,
        "concerns": concerns(findings),
        "pictures": pictures,
        "most": MOST_ROWS,
        "simulated": any(one.about.simulated for one in series),
        "clauses": clauses(stored["design_formulas"].to_pylist(), system),
        "present": CODE_WORDS.get(settings.codes.present, settings.codes.present),
        "yield_strain": YIELD_STRAIN,
        "citation": KAAR_CITATION,
        "not_checked": NOT_CHECKED,
    }
    entries = {one.about.name: one for one in series}
    for path in ("report.html", "pages/committee.html", "pages/provenance.html"):
        Page(path, system, entries, shown).write(folder, Path(path).name, **content)
    return {
        "counts": counts,
        "problems": attention[:_PRINTED_PROBLEMS],
        "errors": len(where(attention, severity="error")),
        "all_problems": len(attention),
        "simulated": content["simulated"],
        "has_records": any(row["file"] for row in specimens),
    }


def _in_force(groups: dict[str, dict[str, Any]]) -> dict[str, str]:
    """Each setting as it would be typed."""
    return {
        f"{group}.{key}": json.dumps(value, ensure_ascii=False)
        for group, settings in groups.items()
        for key, value in settings.items()
        if value not in (None, "")
    }
