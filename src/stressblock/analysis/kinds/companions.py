"""What the specimens of a mix say about each other."""

from collections import defaultdict

import numpy as np

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.core.text import listed
from stressblock.specimens.factors import Strength
from stressblock.specimens.plausibility import outliers
from stressblock.study.ages import nominal_ages
from stressblock.tables.arrow import Rows

_STRENGTHS = {"cylinder": "fc_mpa", "prism": "fc_mpa", "cube": "fc_cube_mpa"}
_SUMMARISED = (
    "eps_peak",
    "eps_u",
    "modulus_mpa",
    "modulus_cyclic_mpa",
    "modulus_range_mpa",
    "poisson",
    "k1k3",
    "k2",
    "k3",
    "k1",
)


_Key = tuple[str | None, float | None, str | None]


def settle_nominal_ages(outcomes: list[Outcome], tolerance: float) -> None:
    by_mix = defaultdict(list)
    for outcome in outcomes:
        if outcome.counts and "age_days" in outcome.row.values:
            by_mix[outcome.mix].append(outcome)
    for members in by_mix.values():
        nominal = nominal_ages([m.row.values["age_days"] for m in members], tolerance)
        for member in members:
            member.age_days = nominal[member.row.values["age_days"]]


def mix_label(mix: str | None, age_days: float | None) -> str:
    return f"mix {mix}" if age_days is None else f"mix {mix} at {age_days:g} days"


class Companions:
    """The specimens that count, by mix, age and kind. Without any mix, the series is one."""

    def __init__(self, outcomes: list[Outcome]) -> None:
        self._unnamed = not any(outcome.mix for outcome in outcomes)
        self._groups: dict[_Key, list[Outcome]] = defaultdict(list)
        self._ages: dict[tuple[str | None, str | None], set[float | None]] = defaultdict(set)
        self._strengths: dict[_Key, Strength | None] = {}
        for outcome in outcomes:
            if outcome.counts and (outcome.mix or self._unnamed):
                self._groups[outcome.mix, outcome.age_days, outcome.kind].append(outcome)
                self._ages[outcome.mix, outcome.kind].add(outcome.age_days)

    def _key(self, outcome: Outcome, kind: str) -> _Key:
        """Its own age; or the only one there is, if either of the two is not known."""
        ages = self._ages[outcome.mix, kind]
        assumed = len(ages) == 1 and None in (outcome.age_days, *ages)
        return outcome.mix, next(iter(ages)) if assumed else outcome.age_days, kind

    def of(self, outcome: Outcome, kind: str) -> list[Outcome]:
        return self._groups.get(self._key(outcome, kind), [])

    def strength(self, outcome: Outcome, kind: str) -> Strength | None:
        """The sheet's own value, else the mean of the specimens of `kind` of its mix and age."""
        column, given, key = _STRENGTHS[kind], outcome.row.values, self._key(outcome, kind)
        if column in given:
            return Strength(given[column], given.get("fc_se_mpa") if kind == "cylinder" else None)
        if key not in self._strengths:
            self._strengths[key] = self._mean(outcome, kind)
        if strength := self._strengths[key]:
            self._explain(outcome, kind, strength)
        return strength

    def other_ages(self, outcome: Outcome) -> str:
        """Why it has no companion cylinders, if that is for its age."""
        ages = self._ages[outcome.mix, "cylinder"]
        if not ages or self.of(outcome, "cylinder"):
            return ""
        own = outcome.row.values.get("age_days")
        others = listed([f"{age:g}" for age in sorted(age for age in ages if age is not None)])
        its = "It has no age" if own is None else f"It is {own:g} days old"
        return f" {its}, and its mix's cylinders were tested at {others} days."

    def _explain(self, outcome: Outcome, kind: str, strength: Strength) -> None:
        row, age = outcome.row, self._key(outcome, kind)[1]
        at = "" if age is None else f" of {age:g} days"
        message = (
            f"{_STRENGTHS[kind]} is {strength.fc_mpa:.4g}, the mean of {strength.count} companion "
            f"{kind}s{at}."
        )
        if strength.count == 1 and kind == "cylinder":
            message += " One cylinder shows no scatter, so the errors leave it out."
        if self._unnamed:
            message += " No row names a mix, so the series is taken as one."
        if age != outcome.age_days:
            message += f" {'Their' if age is None else 'Its own'} age is not given."
        doubtful = kind == "cylinder" and (self._unnamed or age != outcome.age_days)
        row.note("companion_strength", message, "warning" if doubtful else None)
        short = [
            m.row.name
            for m in self.of(outcome, kind)
            if m.values.get("fc_mpa") and m.values.get("height_factor", 1) != 1
        ]
        if short:
            message = (
                f"Its companions {listed(short)} are short cylinders, whose strength is not "
                "corrected for height and is too high."
            )
            row.note("companion_strength", message, "warning")

    def _mean(self, outcome: Outcome, kind: str) -> Strength | None:
        values = np.array(
            [
                m.values[_STRENGTHS[kind]]
                for m in self.of(outcome, kind)
                if m.values.get(_STRENGTHS[kind])
            ]
        )
        if not values.size or (self._unnamed and outliers(values)):
            return None
        se = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
        return Strength(float(values.mean()), se, values.size)

    def flag_outliers(self) -> None:
        for (mix, age_days, kind), members in self._groups.items():
            if mix and (column := _STRENGTHS.get(kind or "")):
                tested = [m for m in members if m.values.get(column)]
                for index, offset in outliers(np.array([m.values[column] for m in tested])):
                    message = (
                        f"Its strength is {offset:+.0%} from the median of the {len(tested)} "
                        f"{kind}s of {mix_label(mix, age_days)}."
                    )
                    tested[index].row.note("companion_outlier", message)

    def statistics(self) -> Rows:
        rows = []
        for (mix, age_days, kind), members in self._groups.items():
            own = (_STRENGTHS[kind],) if kind in _STRENGTHS else ()
            for quantity in (*own, *_SUMMARISED) if mix else ():
                values = np.array(
                    [m.values[quantity] for m in members if m.counts and m.values.get(quantity)]
                )
                if values.size:
                    sd = float(values.std(ddof=1)) if values.size > 1 else None
                    cov = None if sd is None else sd / values.mean()
                    rows.append(
                        {
                            "mix": mix,
                            "age_days": age_days,
                            "kind": kind,
                            "quantity": quantity,
                            "n": values.size,
                            "mean": values.mean(),
                            "sd": sd,
                            "cov": cov,
                        }
                    )
        return rows


def flag_shared_records(outcomes: list[Outcome]) -> None:
    users = defaultdict(list)
    for outcome in outcomes:
        if outcome.counts and outcome.fingerprint:
            users[outcome.fingerprint].append(outcome)
    for sharing in users.values():
        names = listed([outcome.row.name for outcome in sharing])
        for outcome in sharing if len(sharing) > 1 else ():
            outcome.row.note("file_used_twice", f"{names} have the same record, byte for byte.")
