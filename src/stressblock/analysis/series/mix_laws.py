"""Fits as rows, and one law for all companions of a mix."""

from dataclasses import dataclass
from typing import Any

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.laws.catalogue import LAWS
from stressblock.laws.fitting import Fit, best_first, fit
from stressblock.laws.points import Points, even_points, pooled_points
from stressblock.study.settings import Laws
from stressblock.tables.arrow import Rows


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


@dataclass
class MixLaws:
    """`fits` are the best first."""

    mix: str
    age_days: float | None
    kind: str
    members: list[Outcome]
    points: Points
    fits: list[Fit]
    exported: Fit | None
    popovics: Fit | None


def fit_mixes(outcomes: list[Outcome], rankings: Rows, settings: Laws) -> list[MixLaws]:
    best: dict[tuple[str, float | None], list[str]] = {}
    for row in rankings:
        if row["mode"] == "fitted" and row["rank"] <= settings.per_mix:
            best.setdefault((row["mix"], row["age_days"]), []).append(row["law"])
    groups: dict[tuple[str, float | None, str], list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.mix and outcome.kind and outcome.peak:
            groups.setdefault((outcome.mix, outcome.age_days, outcome.kind), []).append(outcome)
    mixes = []
    for (mix, age_days, kind), members in groups.items():
        points = pooled_points(
            [even_points(m.curve, m.peak) for m in members if m.curve and m.peak]
        )
        names = dict.fromkeys(
            best.get((mix, age_days), []) + ([settings.export] if settings.export else [])
        )
        fits = best_first([fit(LAWS[name], points) for name in names])
        exported = next((one for one in fits if settings.export in (None, one.law)), None)
        # OpenSees has a material of this law that can unload, whichever fits best.
        own = [one for one in fits if one.law == "popovics"] or [fit(LAWS["popovics"], points)]
        popovics = next(iter(best_first(own)), None)
        mixes.append(MixLaws(mix, age_days, kind, members, points, fits, exported, popovics))
    return mixes
