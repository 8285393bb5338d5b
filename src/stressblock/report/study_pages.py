"""report.html, the committee's page and the page of provenance."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import pyarrow.compute as pc

from stressblock.analysis.study.published import KAAR_CITATION
from stressblock.report.html import problems, table_html, write_page
from stressblock.report.presentation import Column, Presented, Rows, present, where
from stressblock.slabs.checks import NOT_CHECKED
from stressblock.tables.names import TABLES
from stressblock.tables.stored import read_table

# Longer lists are on the series' pages, so that the front page stays quick to open.
MOST_ROWS = 300
_NOT_SHOWN = (
    "curves",
    "fits",
    "fit_parameters",
    "mix_fits",
    "mix_fit_parameters",
    "uncertainty_budget",
    "column_interaction",
)
_ONLY = {
    "findings": (pc.field("severity") != "info")
    | pc.field("series").is_null()
    | pc.field("code").isin(["counted_once", "results_inconsistent", "slab_check_skipped"]),
    "law_rankings": pc.field("scope") == "study",
    "member_moments": pc.field("balanced") & pc.field("in_range"),
}


def write_study_pages(
    folder: Path,
    tables: Path,
    order: dict[str, Any],
    figures: list[dict[str, Any]],
    look: dict[str, Any],
) -> dict[str, Any]:
    """Returns the summary that the command prints."""
    shown = {}
    for name in (name for name in TABLES if name not in _NOT_SHOWN):
        stored = read_table(tables, name)
        shown[name] = present(
            stored.filter(_ONLY[name]) if name in _ONLY else stored, look["units"]
        )
    series = {one["name"]: one for one in order["series"]}
    specimens, attention = shown["specimens"].rows, problems(shown["findings"].rows)
    counts = Counter(row["status"] for row in specimens)
    shown["series"], shown["table_4"] = (
        _series_table(series, specimens),
        _table_4(shown["polynomial_values"]),
    )
    shown["scores"], shown["band_scores"] = (
        _side_by_side(shown[name]) for name in ("code_scores", "code_band_scores")
    )
    content = {
        "look": look,
        "order": order,
        "counts": counts,
        "problems": attention,
        "rows": {name: table.rows for name, table in shown.items()},
        "where": where,
        "figures": figures,
        "most": MOST_ROWS,
        "simulated": any(one["origin"] == "simulated" for one in series.values()),
        "citation": KAAR_CITATION,
        "not_checked": NOT_CHECKED,
        "round_in": "psi" if look["units"] == "us" else "MPa",
    }
    for path in ("report.html", "pages/committee.html", "pages/provenance.html"):
        write_page(
            folder,
            path,
            Path(path).name,
            table=_Tables(shown, series, "../" * path.count("/")),
            **content,
        )
    return {
        "counts": counts,
        "problems": attention[:5],
        "errors": len(where(attention, severity="error")),
        "all_problems": len(attention),
        "simulated": content["simulated"],
    }


class _Tables:
    """Called by a template for a table, whose series and specimens become links."""

    def __init__(self, shown: dict[str, Presented], series: dict[str, Any], root: str) -> None:
        self._shown, self._series, self._root = shown, series, root

    def __call__(
        self, name: str, columns: str = "", rows: Rows | None = None, without: str = ""
    ) -> str:
        return table_html(self._shown[name], columns, rows, self._link, without)

    def _link(self, column: str, row: dict[str, Any]) -> str | None:
        one = self._series.get(row.get("series", "")) if column in ("series", "specimen") else None
        if one and column == "series":
            return f"{self._root}pages/series/{one['slug']}.html"
        slug = one and one["specimens"].get(row[column])
        return f"{self._root}pages/series/{one['slug']}/{slug}.html" if one and slug else None


def _plain_columns(
    texts: tuple[str, ...], numbers: dict[str, str], places: int | None = 0
) -> dict[str, Column]:
    return {name: Column(name, name, name, False, 0) for name in texts} | {
        name: Column(name, name, meaning, True, places) for name, meaning in numbers.items()
    }


def _series_table(series: dict[str, Any], specimens: Rows) -> Presented:
    counts = Counter((row["series"], row["status"]) for row in specimens)
    words = {"sound": "ok", "doubtful": "warning", "rejected": "rejected", "excluded": "excluded"}
    rows = [
        {"series": name, "origin": one["origin"], "source": one["source"] or None}
        | {word: counts[name, status] for word, status in words.items()}
        for name, one in series.items()
    ]
    return Presented(
        "", _plain_columns(("series", "origin", "source"), dict.fromkeys(words, "Specimens")), rows
    )


def _table_4(values: Presented) -> Presented:
    """One row for each round strength, with a column for each factor."""
    keys = ("dataset", "concrete", "round_in", "fc_mpa", "fc_psi", "simulated")
    rows: dict[tuple[Any, ...], dict[str, Any]] = defaultdict(lambda: defaultdict(lambda: None))
    factors = {}
    for row in values.rows:
        rows[tuple(row[key] for key in keys)] |= {key: row[key] for key in keys} | {
            row["factor"]: row["value"]
        }
        factors[row["factor"]] = Column(
            row["factor"],
            row["factor"].replace("_", " "),
            "The polynomial's value",
            True,
            5 if row["factor"] == "eps_u" else 3,
        )
    strengths = {
        key: Column(
            key, values.columns[key].heading, "Cylinder strength", True, int(key == "fc_mpa")
        )
        for key in ("fc_mpa", "fc_psi")
    }
    return Presented(
        "", {key: values.columns[key] for key in keys} | strengths | factors, list(rows.values())
    )


def _side_by_side(scores: Presented) -> Presented:
    """One row for each code, with its factors next to each other."""
    keys = [
        key for key in ("dataset", "concrete", "band", "code", "simulated") if key in scores.columns
    ]
    rows: dict[tuple[Any, ...], dict[str, Any]] = defaultdict(lambda: defaultdict(lambda: None))
    columns = {key: scores.columns[key] for key in (*keys, "n")}
    for row in scores.rows:
        wide = rows[tuple(row[key] for key in keys)]
        wide |= {key: row[key] for key in keys} | {"n": max(row["n"], wide["n"] or 0)}
        for name, word, places in (
            ("mean_ratio", "test/code", 3),
            ("cov", "cov", 3),
            ("n_unconservative", "unsafe", 0),
        ):
            title = f"{row['factor']} {word}"
            wide[title], columns[title] = (
                row[name],
                Column(title, title.replace("_", " "), scores.columns[name].meaning, True, places),
            )
    return Presented("", columns, list(rows.values()))
