"""What the specimens of a mix say about each other."""

from collections import defaultdict

import numpy as np

from stressblock.analysis.outcome import Outcome
from stressblock.core.finding_codes import Severity
from stressblock.core.findings import finding
from stressblock.core.text import listed
from stressblock.specimens.factors import Strength
from stressblock.specimens.plausibility import outliers
from stressblock.study.tables import Rows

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


class Companions:
    """The specimens that count, by mix and kind. Where no row names a mix, the series is one."""

    def __init__(self, outcomes: list[Outcome]) -> None:
        self._unnamed = not any(outcome.mix for outcome in outcomes)
        self._groups: dict[tuple[str | None, str | None], list[Outcome]] = defaultdict(list)
        self._strengths: dict[tuple[str | None, str], Strength | None] = {}
        for outcome in outcomes:
            if outcome.counts and (outcome.mix or self._unnamed):
                self._groups[outcome.mix, outcome.kind].append(outcome)

    def of(self, outcome: Outcome, kind: str) -> list[Outcome]:
        return self._groups.get((outcome.mix, kind), [])

    def strength(self, outcome: Outcome, kind: str) -> Strength | None:
        """The sheet's own value, else the mean of the mix's specimens of `kind`."""
        column, given = _STRENGTHS[kind], outcome.row.values
        if column in given:
            return Strength(given[column], given.get("fc_se_mpa") if kind == "cylinder" else None)
        if (outcome.mix, kind) not in self._strengths:
            self._strengths[outcome.mix, kind] = self._mean(outcome, kind)
        strength = self._strengths[outcome.mix, kind]
        if strength:
            message = (
                f"{column} is {strength.fc_mpa:.4g}, the mean of {strength.count} companion "
                f"{kind}s."
            )
            if strength.count == 1 and kind == "cylinder":
                message += " One cylinder shows no scatter, so the errors leave it out."
            if self._unnamed:
                message += " No row names a mix, so the series is taken as one."
            severity: Severity | None = "warning" if self._unnamed and kind == "cylinder" else None
            outcome.row.findings.append(
                finding(
                    "companion_strength",
                    message,
                    file=outcome.row.sheet,
                    line=outcome.row.line,
                    severity=severity,
                )
            )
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
                outcome.row.findings.append(
                    finding(
                        "companion_strength",
                        message,
                        file=outcome.row.sheet,
                        line=outcome.row.line,
                        severity="warning",
                    )
                )
        return strength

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
        for (mix, kind), members in self._groups.items():
            if mix and (column := _STRENGTHS.get(kind or "")):
                tested = [m for m in members if m.values.get(column)]
                for index, offset in outliers(np.array([m.values[column] for m in tested])):
                    message = (
                        f"Its strength is {offset:+.0%} from the median of the {len(tested)} "
                        f"{kind}s of mix {mix}."
                    )
                    tested[index].row.note("companion_outlier", message)

    def statistics(self) -> Rows:
        rows = []
        for (mix, kind), members in self._groups.items():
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
