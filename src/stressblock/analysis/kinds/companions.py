"""What the specimens of a mix say about each other."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from stressblock.analysis.kinds.outcome import AnyOutcome
from stressblock.core.findings import Finding
from stressblock.core.numerics import Array
from stressblock.core.text import counted, listed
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


def with_nominal_ages(outcomes: list[AnyOutcome], tolerance: float) -> list[AnyOutcome]:
    """An excluded specimen takes the age that it would count as, and moves no other's."""
    ages = defaultdict(list)
    for outcome in outcomes:
        if outcome.counts and "age_days" in outcome.row.values:
            ages[outcome.mix].append(outcome.row.values["age_days"])
    nominal = {mix: nominal_ages(own, tolerance) for mix, own in ages.items()}

    def counts_as(outcome: AnyOutcome, age: float) -> float:
        known = nominal.get(outcome.mix, {})
        near = (centre for centre in known.values() if abs(age - centre) <= tolerance * centre)
        return known.get(age, next(near, age))

    return [
        replace(o, age_days=counts_as(o, o.row.values["age_days"]))
        if "age_days" in o.row.values
        else o
        for o in outcomes
    ]


def mix_label(mix: str | None, age_days: float | None) -> str:
    return f"mix {mix}" if age_days is None else f"mix {mix} at {age_days:g} days"


class Companions:
    """The specimens that count, by mix, age and kind. Without any mix, the series is one."""

    def __init__(self, outcomes: list[AnyOutcome]) -> None:
        self._unnamed = not any(outcome.mix for outcome in outcomes)
        self._groups: dict[_Key, list[AnyOutcome]] = defaultdict(list)
        self._ages: dict[tuple[str | None, str | None], set[float | None]] = defaultdict(set)
        self._strengths: dict[_Key, Strength | None] = {}
        for outcome in outcomes:
            if outcome.counts and (outcome.mix or self._unnamed):
                self._groups[outcome.mix, outcome.age_days, outcome.kind].append(outcome)
                self._ages[outcome.mix, outcome.kind].add(outcome.age_days)

    def _key(self, outcome: AnyOutcome, kind: str) -> _Key:
        """Its own age; or the only one there is, if either of the two is not known."""
        ages = self._ages[outcome.mix, kind]
        assumed = len(ages) == 1 and None in (outcome.age_days, *ages)
        return outcome.mix, next(iter(ages)) if assumed else outcome.age_days, kind

    def of(self, outcome: AnyOutcome, kind: str) -> list[AnyOutcome]:
        return self._groups.get(self._key(outcome, kind), [])

    def strength(self, outcome: AnyOutcome, kind: str) -> tuple[Strength | None, list[Finding]]:
        """The sheet's own value, else the mean of the specimens of `kind` of its mix and age."""
        column, given, key = _STRENGTHS[kind], outcome.row.values, self._key(outcome, kind)
        if column in given:
            se_mpa = given.get("fc_se_mpa") if kind == "cylinder" else None
            return Strength(given[column], se_mpa), []
        if key not in self._strengths:
            self._strengths[key] = self._mean(outcome, kind)
        strength = self._strengths[key]
        return strength, self._explained(outcome, kind, strength) if strength else []

    def other_ages(self, outcome: AnyOutcome) -> str:
        """Why it has no companion cylinders, if that is for its age."""
        ages = self._ages[outcome.mix, "cylinder"]
        if not ages or self.of(outcome, "cylinder"):
            return ""
        own = outcome.row.values.get("age_days")
        others = listed([f"{age:g}" for age in sorted(age for age in ages if age is not None)])
        its = "It has no age" if own is None else f"It is {own:g} days old"
        return f" {its}, and its mix's cylinders were tested at {others} days."

    def _explained(self, outcome: AnyOutcome, kind: str, strength: Strength) -> list[Finding]:
        row, age = outcome.row, self._key(outcome, kind)[1]
        at = "" if age is None else f" of {age:g} days"
        some = counted(strength.count or 0, f"companion {kind}")
        message = f"{_STRENGTHS[kind]} is {strength.fc_mpa:.4g} MPa, the mean of {some}{at}."
        if strength.count == 1 and kind == "cylinder":
            message += " One cylinder shows no scatter, so the errors leave it out."
        if self._unnamed:
            message += " No row names a mix, so the series is taken as one."
        if age != outcome.age_days:
            message += f" {'Their' if age is None else 'Its own'} age is not given."
        doubtful = kind == "cylinder" and (self._unnamed or age != outcome.age_days)
        notes = [row.finding("companion_strength", message, "warning" if doubtful else None)]
        short = [
            m.row.name
            for m in self.of(outcome, kind)
            if any(note.code == "height_correction" for note in m.findings)
        ]
        if short:
            message = (
                f"Its companions '{listed(short)}' are short cylinders, whose strength is not "
                "corrected for height and is too high."
            )
            notes.append(row.finding("companion_strength", message, "warning"))
        return notes

    def _mean(self, outcome: AnyOutcome, kind: str) -> Strength | None:
        values = _numbers(self.of(outcome, kind), _STRENGTHS[kind])
        if not values.size or (self._unnamed and outliers(values)):
            return None
        se = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
        return Strength(float(values.mean()), se, values.size)

    def outlier_findings(self) -> dict[str, list[Finding]]:
        """By specimen."""
        found = {}
        for (mix, age_days, kind), members in self._groups.items():
            if mix and (column := _STRENGTHS.get(kind or "")):
                rows = [member.row for member in members if member.number(column)]
                for index, offset in outliers(_numbers(members, column)):
                    message = (
                        f"Its strength is {offset:+.0%} from the median of the {len(rows)} "
                        f"{kind}s of {mix_label(mix, age_days)}."
                    )
                    found[rows[index].name] = [rows[index].finding("companion_outlier", message)]
        return found

    def statistics(self) -> Rows:
        rows = []
        for (mix, age_days, kind), members in self._groups.items():
            own = (_STRENGTHS[kind],) if kind in _STRENGTHS else ()
            for quantity in (*own, *_SUMMARISED) if mix else ():
                if (values := _numbers(members, quantity)).size:
                    sd = float(values.std(ddof=1)) if values.size > 1 else None
                    key = {"mix": mix, "age_days": age_days, "kind": kind, "quantity": quantity}
                    cov = None if sd is None else sd / values.mean()
                    rows.append(
                        key | {"n": values.size, "mean": values.mean(), "sd": sd, "cov": cov}
                    )
        return rows


def _numbers(members: list[AnyOutcome], column: str) -> Array:
    return np.array([value for member in members if (value := member.number(column))])


def shared_record_findings(outcomes: list[AnyOutcome]) -> dict[str, list[Finding]]:
    """By specimen."""
    users, found = defaultdict(list), dict[str, list[Finding]]()
    for outcome in outcomes:
        if outcome.counts and outcome.fingerprint:
            users[outcome.fingerprint].append(outcome.row)
    for rows in (rows for rows in users.values() if len(rows) > 1):
        message = f"These have the same record, byte for byte: '{listed([r.name for r in rows])}'."
        found |= {row.name: [row.finding("file_used_twice", message)] for row in rows}
    return found
