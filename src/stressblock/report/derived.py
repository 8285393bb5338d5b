"""Tables only for people: stored ones, turned or joined so that they read at a glance."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import pyarrow as pa

from stressblock.core.finding_codes import STATUSES
from stressblock.report.presentation import Presented, Row, Rows, present
from stressblock.report.site import SeriesEntry
from stressblock.specimens.factors import FACTORS
from stressblock.tables.arrow import arrow_schema
from stressblock.tables.models.specimens import FACTOR_WORDS

_MEANS = {
    "cylinders": ("modulus_mpa", "modulus_cyclic_mpa", "eps_peak", "eps_u"),
    "c_specimens": ("k1k3", "k2", "k3", "k1", "eps_u", "modulus_mpa"),
}
_MIX = ("series", "mix", "age_days", "kind", "simulated")
_SHORT = FACTOR_WORDS | {"eps_u": "ε_{cu}"}
_SCORES = {"mean_ratio": "test/rule", "cov": "CoV", "n_unconservative": "unsafe"}


def like(table: str, column: str, name: str = "", label: str = "", **more: str) -> pa.Field:
    """A stored column's definition, perhaps under another name."""
    own = arrow_schema(table).field(column)
    about = {key.decode(): text.decode() for key, text in own.metadata.items()} | more
    return pa.field(name or column, own.type, metadata=about | {"label": label or about["label"]})


def _made(fields: Sequence[pa.Field], rows: Rows, system: str) -> Presented:
    return present(pa.Table.from_pylist(rows, pa.schema(fields, {"table": ""})), system)


def _turned(rows: Rows, keys: Sequence[str], cells: Callable[[Row], Row]) -> Rows:
    """One row for each value of `keys`, with what `cells` gives for each of its rows."""
    wide: dict[tuple[Any, ...], Row] = defaultdict(dict)
    for row in rows:
        wide[tuple(row[key] for key in keys)] |= {key: row[key] for key in keys} | cells(row)
    return list(wide.values())


def mix_means(mixes: pa.Table, table: str, system: str) -> Presented:
    """One row for each mix, age and kind whose results are in `table`."""

    def cells(row: Row) -> Row:
        if row["quantity"] in ("fc_mpa", "fc_cube_mpa"):
            return {"n": row["n"], "fc_mpa": row["mean"], "sd": row["sd"], "cov": row["cov"]}
        return {row["quantity"]: row["mean"]} | ({"n": row["n"]} if row["quantity"] == "k2" else {})

    flexural = table == "c_specimens"
    own = [row for row in mixes.to_pylist() if (row["kind"] == "c-specimen") == flexural]
    fields = [
        *(like("mixes", name) for name in (*_MIX, "n")),
        like("cylinders", "fc_mpa", label="Mean strength", description="Of that kind of specimen"),
        like("mixes", "sd", unit="MPa"),
        like("mixes", "cov"),
        *(like(table, name) for name in _MEANS[table]),
    ]
    return _made(fields, _turned(own, _MIX, cells), system)


def series_counts(series: Sequence[SeriesEntry], specimens: Rows, system: str) -> Presented:
    counts = Counter((row["series"], row["status"]) for row in specimens)
    fields = [
        like("specimens", "series"),
        like("specimens", "origin"),
        *(like("mixes", "n", status, word.capitalize()) for status, word in STATUSES.items()),
        like("specimens", "series", "test_report", "Test report", description="For the client"),
        like("specimens", "series", "source", "Source", description="From series.yaml"),
    ]
    rows = [
        one.about.keys
        | {status: counts[one.about.name, status] for status in STATUSES}
        | {"test_report": "PDF" if one.has_test_report else None, "source": one.source or None}
        for one in series
    ]
    return _made(fields, rows, system)


def means_by_strength(values: pa.Table, system: str) -> Presented:
    """As table 4 of Kaar et al.: a row for each round strength, and a column for each factor."""
    keys, unit = ("dataset", "concrete", "fc_mpa", "simulated"), "psi" if system == "us" else "MPa"
    own = [row for row in values.to_pylist() if row["round_in"] == unit]
    fields = [like("polynomial_values", key) for key in keys]
    fields += [like("c_specimens", factor) for factor in FACTORS]
    return _made(fields, _turned(own, keys, lambda row: {row["factor"]: row["value"]}), system)


def scores_side_by_side(scores: pa.Table, system: str) -> Presented:
    """A row for each rule. A column is named `score factor`, as `cov k2`."""
    keys = ["dataset", "concrete", "band", "code", "simulated"]
    rows = [
        row | {"band": f"{row['band']} MPa" if "band" in row else None}
        for row in scores.to_pylist()
    ]
    measures = {name + end: word for name, word in _SCORES.items() for end in ("", "_specified")}

    def cells(row: Row) -> Row:
        counts = (
            {"n": row["n"], "n_specified": row["n_specified"]} if row["factor"] == "k1k3" else {}
        )
        return counts | {f"{name} {row['factor']}": row[name] for name in measures}

    fields = [like("code_band_scores", key) for key in keys if key != "band"]
    fields += [like("member_scores", "band"), like("code_scores", "n")]
    fields += [like("code_scores", "n_specified", label="Tests")]
    fields += [
        like("code_scores", name, f"{name} {factor}", f"{_SHORT[factor]}: {word}")
        for factor in ("k1k3", "k2", "eps_u", "moment")
        for name, word in measures.items()
    ]
    return _made(fields, _turned(rows, keys, cells), system)


def adoption_by_strength(changes: pa.Table, system: str) -> Presented:
    """A row for each strength, and a column for each beam and each eccentricity."""

    def case(row: Row) -> str:
        if row["kind"] == "beam":
            return f"Beam, q = {row['q']:g}"
        return f"Column, e/h = {row['eccentricity_ratio']:g}"

    rows, keys = changes.to_pylist(), ("fc_mpa", "in_range")
    fields = [like("adoption_changes", key) for key in keys]
    cases = dict.fromkeys(map(case, rows))
    fields += [like("adoption_changes", "capacity_ratio", name, name) for name in cases]
    return _made(fields, _turned(rows, keys, lambda r: {case(r): r["capacity_ratio"]}), system)
