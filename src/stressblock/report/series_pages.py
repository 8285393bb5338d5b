"""The page of a series, and one for each of its specimens."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from stressblock.report.html import cell_text, problems, table_html, write_page
from stressblock.report.presentation import Presented, Rows, present, where
from stressblock.tables.names import SERIES_TABLES
from stressblock.tables.stored import read_table

_RESULTS = ("cylinders", "c_specimens", "slabs", "beams")
_SPANS = ("phases", "result_spans")
_OWN = ("specimens", "findings", "fits", "fit_parameters", "uncertainty_budget", *_SPANS, *_RESULTS)
_NOT_FOR_A_SERIES = ("curves", "fits", "fit_parameters", "blocks", *_SPANS)
_KEYS = "series specimen origin simulated"
_AT_ONCE = 500


def write_series_pages(
    folder: Path,
    tables: Path,
    series: dict[str, Any],
    figures: list[dict[str, Any]],
    look: dict[str, Any],
) -> None:
    """`series` has its name, slug, origin, source, and the slugs and checksums of its specimens."""
    slug, slugs = series["slug"], series["specimens"]
    names = [name for name in SERIES_TABLES if name not in _NOT_FOR_A_SERIES]
    shown = {name: present(read_table(tables, name), look["units"]) for name in names}
    shared = {"series": series, "look": look, "simulated": series["origin"] == "simulated"}

    def link(column: str, row: dict[str, Any]) -> str | None:
        return (
            f"{slug}/{slugs[row[column]]}.html"
            if column == "specimen" and row[column] in slugs
            else None
        )

    def table(name: str, columns: str = "", rows: Rows | None = None, without: str = "") -> str:
        return table_html(shown[name], columns, rows, link, f"series origin simulated {without}")

    rankings = shown["law_rankings"].rows
    findings = shown["findings"].rows
    write_page(
        folder,
        f"pages/series/{slug}.html",
        "series.html",
        **shared,
        table=table,
        figures=[figure for figure in figures if figure["specimen"] is None],
        problems=problems(findings) + where(findings, specimen=None, severity="info"),
        series_ranks=where(rankings, scope="series"),
        mix_ranks=[row for row in where(rankings, scope="mix") if row["rank"] <= 3],
    )
    by_specimen = defaultdict(list)
    for figure in figures:
        by_specimen[figure["specimen"]].append(figure)
    everyone, stored = list(slugs), {name: read_table(tables, name) for name in _OWN}
    for first in range(0, len(everyone), _AT_ONCE):
        some = everyone[first : first + _AT_ONCE]
        own = {
            name: present(rows.filter(pc.field("specimen").isin(some)), look["units"])
            for name, rows in stored.items()
        }
        rows: dict[str, dict[str, Rows]] = {name: defaultdict(list) for name in own}
        for name, presented in own.items():
            for row in presented.rows:
                rows[name][row["specimen"]].append(row)
        for specimen in some:
            content = _specimen_content(
                own, {name: found[specimen] for name, found in rows.items()}
            )
            write_page(
                folder,
                f"pages/series/{slug}/{slugs[specimen]}.html",
                "specimen.html",
                **shared,
                **content,
                figures=by_specimen[specimen],
            )


def _specimen_content(tables: dict[str, Presented], rows: dict[str, Rows]) -> dict[str, Any]:
    fits = sorted(
        rows["fits"], key=lambda row: (row["mode"], row["rms_mpa"] is None, row["rms_mpa"] or 0)
    )
    best = [row["law"] for row in fits[:3]]

    def table(name: str, chosen: Rows, columns: str = "") -> str:
        return table_html(tables[name], columns, chosen, without=_KEYS)

    def facts(*names: str, empty_too: bool) -> list[tuple[str, str, str]]:
        return [
            (column.heading, cell_text(row[key], column.places), column.meaning)
            for name in names
            for row in rows[name]
            for key, column in tables[name].columns.items()
            if key not in _KEYS.split()
            and (row[key] is not None or (empty_too and key in _ALWAYS_SHOWN))
        ]

    findings = rows["findings"]
    return {
        "specimen": rows["specimens"][0],
        "about": facts("specimens", empty_too=False),
        "results": [
            fact
            for fact in facts(*_RESULTS, empty_too=True)
            if fact[0] not in ("mix", "concrete", "kind")
        ],
        "findings": table(
            "findings",
            problems(findings) + where(findings, severity="info"),
            "severity code message cure file line",
        ),
        "phases": table("phases", rows["phases"]),
        "sources": table(
            "result_spans", rows["result_spans"], "result channel first_line last_line"
        ),
        "with_tolerances": any(row["source"] in _TOLERANCES for row in rows["uncertainty_budget"]),
        "budget": table("uncertainty_budget", rows["uncertainty_budget"]),
        "fits": table(
            "fits",
            fits,
            "law mode status rms_mpa rms_percent v aicc rms_rising_mpa rms_falling_mpa",
        ),
        "parameters": table(
            "fit_parameters",
            [row for law in best for row in where(rows["fit_parameters"], law=law)],
        ),
    }


_TOLERANCES = ("load_cells", "gauges", "sizes", "lever_arms")
_ALWAYS_SHOWN = {"peak_load_kn", "fc_mpa", "eps_peak", "eps_u", "modulus_mpa", "k1k3", "k2", "k3"}
