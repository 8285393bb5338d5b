"""What differs between two results folders."""

from pathlib import Path

import pandas as pd

from stressblock.tables.stored import load_results

_SPECIMEN, _DATASET = ["series", "specimen"], ["dataset", "concrete"]
# For each table: its key, and the columns that are compared.
_COMPARED = {
    "specimens": (_SPECIMEN, ["status"]),
    "cylinders": (
        _SPECIMEN,
        [
            "fc_mpa",
            "fc_cube_mpa",
            "eps_peak",
            "eps_u",
            "modulus_mpa",
            "modulus_cyclic_mpa",
            "modulus_range_mpa",
            "poisson",
        ],
    ),
    "c_specimens": (_SPECIMEN, ["fc_mpa", "k1k3", "k2", "k3", "k1", "eps_u", "modulus_mpa"]),
    "mixes": (["series", "mix", "age_days", "kind", "quantity"], ["n", "mean"]),
    "member_scores": (["kind", "code", "band"], ["n", "mean_ratio"]),
    "slab_series": (["series", "method"], ["m_mpa", "k_mpa", "tau_u_rk_mpa"]),
    "polynomials": ([*_DATASET, "factor"], ["degree", "n", "c0", "c1", "c2", "c3", "c4"]),
    "design_formulas": ([*_DATASET, "quantity"], ["formula"]),
    "design_rules": ([*_DATASET, "fc_mpa"], ["k1k3_lower", "alpha", "beta", "eps_u"]),
}


def compare(old_folder: Path, new_folder: Path) -> dict[str, list[str]]:
    """Lines by table; a table without a difference is left out."""
    old, new = load_results(old_folder), load_results(new_folder)
    differences = {}
    for name, (key, columns) in _COMPARED.items():
        before, after = (
            {_identity(row, key): row for row in tables[name].to_dict("records")}
            if name in tables
            else {}
            for tables in (old, new)
        )
        lines = []
        for identity in sorted(before.keys() | after.keys()):
            label = " / ".join(filter(None, identity))
            if identity in before and identity in after:
                changes = [
                    _change(c, before[identity].get(c), after[identity].get(c)) for c in columns
                ]
                lines += [f"{label}: {change}" for change in changes if change]
            elif name not in ("cylinders", "c_specimens"):
                lines.append(f"{label}: {'added' if identity in after else 'removed'}")
        if lines:
            differences[name] = lines
    return differences


def _identity(row: dict[str, object], key: list[str]) -> tuple[str, ...]:
    """An earlier release's table may lack a part of it."""
    known = {part: _text(row[part]) for part in key if not pd.isna(row.get(part))}
    return tuple(
        known.get(part, "") + " days" * (part == "age_days" and part in known) for part in key
    )


def _text(value: object) -> str:
    return "null" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else str(value)


def _change(column: str, old: object, new: object) -> str | None:
    if _text(old) == _text(new):
        return None
    change = f"{column} {_text(old)} -> {_text(new)}"
    if isinstance(old, float) and isinstance(new, float) and not pd.isna(old + new):
        return f"{change} ({new - old:+.3g}" + (f", {(new - old) / abs(old):+.2%})" if old else ")")
    return change
