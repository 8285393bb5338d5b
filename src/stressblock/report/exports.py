"""The files for other programs: each mix's law, and the proposed rules."""

import hashlib
import json
from collections import Counter
from pathlib import Path
from typing import Any

from stressblock.analysis.kinds.companions import mix_label
from stressblock.analysis.series.mix_laws import MixLaws
from stressblock.core.files import public_file
from stressblock.core.text import shortened, slugs
from stressblock.laws.export import law_table, to_abaqus, to_opensees
from stressblock.laws.fitting import Fit
from stressblock.study.series import About

# Of a series and a mix together, so that the path of every export stays under 120 characters.
_LONGEST_NAMES = 87


def material_tag(name: str) -> int:
    """From the export's name alone, so that it is the same in every run, and no other mix's."""
    return 10_000 + int(hashlib.sha256(name.encode()).hexdigest(), 16) % 999_000_000


def mix_stems(mixes: list[MixLaws], series: About) -> list[str]:
    """The name of each one's files. Only a mix of several ages has them in it."""
    names = slugs([mix.mix for mix in mixes])
    ages = Counter(mix for mix, _ in {(mix.mix, mix.age_days) for mix in mixes})
    stems = [
        names[mix.mix]
        + (f".{mix.age_days:g}d" if ages[mix.mix] > 1 and mix.age_days is not None else "")
        + ("" if mix.kind == "cylinder" else f".{mix.kind}")
        for mix in mixes
    ]
    return [shortened(stem, _LONGEST_NAMES - len(series.slug)) for stem in stems]


def write_laws(public: Path, mixes: list[MixLaws], stems: list[str], series: About) -> None:
    for mix, stem in zip(mixes, stems, strict=True):
        if mix.exported:
            title = f"Series {series.name}, {mix_label(mix.mix, mix.age_days)}, {mix.kind}s"
            name = f"{series.slug}/{stem}"
            write_law(public, name, mix.exported, mix.popovics, title, series.origin)


def write_law(
    public: Path, name: str, fit: Fit, popovics: Fit | None, title: str, origin: str
) -> None:
    """`name` is below exports/, without an ending."""
    title, tag = f"SIMULATED DATA. {title}" if origin == "simulated" else title, material_tag(name)
    rows = "".join(
        f"{strain:.8g},{stress:.8g},{fit.law},{origin}\n"
        for strain, stress in zip(*law_table(fit), strict=True)
    )
    texts = {
        "csv": f"strain,stress_mpa,law,origin\n{rows}",
        "tcl": to_opensees(fit, tag, title),
        "inp": to_abaqus(fit, title, name),
    }
    if popovics:
        texts["concrete04.tcl"] = to_opensees(popovics, tag + 1, title, "Concrete04")
    for ending, text in texts.items():
        path = public_file(public, f"exports/{name}.{ending}")
        path.write_text(text, encoding="utf-8", newline="\n")


def write_rules(path: Path, formulas: list[dict[str, Any]]) -> None:
    """The rows of `design_formulas`, one entry for each dataset and class of concrete."""
    rules: dict[tuple[str, str], dict[str, Any]] = {}
    for row in formulas:
        shared = ("dataset", "concrete", "simulated", "n", "fractile", "fc_min_mpa", "fc_max_mpa")
        rule = rules.setdefault(
            (row["dataset"], row["concrete"]), {name: row[name] for name in shared}
        )
        rule[row["quantity"]] = {
            name: row[name] for name in ("formula", "value", "from_mpa", "per_mpa", "limit")
        }
    form = "value + per_mpa * max(0, fc_mpa - from_mpa), stopping at limit"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        json.dumps({"form": form, "rules": list(rules.values())}, indent=2) + "\n", encoding="utf-8"
    )
