"""One law for all companions of a mix."""

from dataclasses import dataclass

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.laws.catalogue import LAWS
from stressblock.laws.fitting import Fit, best_first, fit_each
from stressblock.laws.points import Points, even_points, pooled_points
from stressblock.study.settings import Laws
from stressblock.tables.arrow import Rows


@dataclass(frozen=True)
class MixLaws:
    """`fits` are the best first."""

    mix: str
    age_days: float | None
    kind: str
    members: list[AnyOutcome]
    points: Points
    fits: list[Fit]
    exported: Fit | None
    popovics: Fit | None


def fit_mixes(outcomes: list[AnyOutcome], rankings: Rows, settings: Laws) -> list[MixLaws]:
    best: dict[tuple[str, float | None], list[str]] = {}
    for row in rankings:
        if row["mode"] == "fitted" and row["rank"] <= settings.per_mix:
            best.setdefault((row["mix"], row["age_days"]), []).append(row["law"])
    groups: dict[tuple[str, float | None, str], list[AnyOutcome]] = {}
    for outcome in outcomes:
        if outcome.mix and outcome.kind and outcome.peak:
            groups.setdefault((outcome.mix, outcome.age_days, outcome.kind), []).append(outcome)
    pooled = {
        key: pooled_points([even_points(m.curve, m.peak) for m in members if m.curve and m.peak])
        for key, members in groups.items()
    }
    chosen = {key: [*best.get(key[:2], []), *filter(None, [settings.export])] for key in groups}
    # OpenSees has a material of Popovics' law that can unload, whichever fits best.
    pairs = [(key, law) for key in groups for law in dict.fromkeys([*chosen[key], "popovics"])]
    fitted = dict(
        zip(pairs, fit_each([(LAWS[law], pooled[key]) for key, law in pairs]), strict=True)
    )
    mixes = []
    for key, members in groups.items():
        fits = best_first([fitted[key, law] for law in dict.fromkeys(chosen[key])])
        exported = next((one for one in fits if settings.export in (None, one.law)), None)
        popovics = next(iter(best_first([fitted[key, "popovics"]])), None)
        mixes.append(MixLaws(*key, members, pooled[key], fits, exported, popovics))
    return mixes
