"""C-specimens, whose constants need the strength of their companion cylinders."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from stressblock.analysis.kinds.block_routes import block_row, curve_block_rows
from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.family import Detail, Family, Reduced
from stressblock.analysis.kinds.outcome import NO_COLUMN, Outcome, Values
from stressblock.blocks.equivalent import block_from_factors
from stressblock.core.findings import Finding, InputError, finding
from stressblock.laws.law import Concrete
from stressblock.records.record import Record
from stressblock.specimens.c_specimen import reduce_flexure
from stressblock.specimens.eccentric import ROLES
from stressblock.specimens.factors import FACTORS, Strength, combined_errors, factor_budget, factors
from stressblock.specimens.section import Budget, Constants, Geometry
from stressblock.study.row import Row
from stressblock.study.settings import Settings
from stressblock.tables.arrow import Rows
from stressblock.timeline.options import Reading

_REPORTED = (*FACTORS, "modulus_mpa")
# Twice what rounding to two decimals can do.
_ROUNDING = 0.03
# Flexural over cylinder modulus. Outside these, a gauge or a size is more likely wrong.
_USUAL_MODULUS_RATIOS = (0.75, 1.45)
_COMPARED_POINTS = 100


@dataclass(frozen=True)
class Measured:
    """What a record gives without a cylinder strength, by the headline's method and the paper's."""

    headline: Constants
    paper: Constants
    budget: Budget


@dataclass(frozen=True)
class FlexureValues(Values):
    method: str
    fc_mpa: float | None = None
    k1k3: float | None = None
    k2: float | None = None
    k3: float | None = None
    k1: float | None = None
    k2_over_k1k3: float | None = None
    eps_u: float | None = None
    modulus_mpa: float | None = None
    k1k3_se: float | None = None
    k2_se: float | None = None
    k3_se: float | None = None
    k1_se: float | None = None
    eps_u_se: float | None = None
    k1k3_ci95: float | None = None
    k2_ci95: float | None = None
    k3_ci95: float | None = None
    k1_ci95: float | None = None
    eps_u_ci95: float | None = None
    k1k3_fd: float | None = None
    k2_fd: float | None = None
    k3_fd: float | None = None
    k1_fd: float | None = None
    k2_over_k1k3_fd: float | None = None
    eps_block: float | None = None
    disagreement: float | None = None
    a1_error_mm: float | None = None
    a1_error_se_mm: float | None = None
    neutral_wander: float | None = None
    plane_error: float | None = None
    twist: float | None = None
    cylinder_modulus_mpa: float | None = None
    modulus_ratio: float | None = None
    curve_difference: float | None = None
    age_days: float | None = None
    measured: Measured | None = field(default=None, metadata=NO_COLUMN)
    # Standard errors by factor, then by source.
    budget: Budget = field(default_factory=dict, metadata=NO_COLUMN)


def _from_sheet(row: Row) -> Reduced[FlexureValues]:
    given = {name: row.values[name] for name in _REPORTED if name in row.values}
    if not given:
        message = "The row has neither a `file` nor any result. Give one of them."
        raise InputError("value_missing", message)
    return Reduced(FlexureValues("reported", **_with_implied(given)), tuple(inconsistencies(given)))


def inconsistencies(values: dict[str, Any]) -> list[Finding]:
    """Reported factors that contradict their own definitions."""
    notes = []
    for quotient, top, bottom in (("k1", "k1k3", "k3"), ("k2_over_k1k3", "k2", "k1k3")):
        if all(values.get(name) for name in (quotient, top, bottom)):
            implied = values[top] / values[bottom]
            if abs(implied - values[quotient]) > _ROUNDING:
                message = (
                    f"{top} / {bottom} is {implied:.2f}, but {quotient} is given as "
                    f"{values[quotient]:.2f}. The values are kept as given."
                )
                notes.append(finding("results_inconsistent", message))
    return notes


def _with_implied(given: dict[str, Any]) -> dict[str, Any]:
    values, of_k1k3 = dict(given), ("k1k3", "k1", "k3")
    for product, a, b in (of_k1k3, ("k2", "k2_over_k1k3", "k1k3"), of_k1k3):
        if a in values and b in values:
            values.setdefault(product, values[a] * values[b])
        elif product in values and (a in values or b in values):
            known, missing = (a, b) if a in values else (b, a)
            values[missing] = values[product] / values[known]
    return values


def _from_record(
    row: Row, record: Record, reading: Reading, settings: Settings
) -> Reduced[FlexureValues]:
    given = row.values
    geometry = Geometry(**{f.name: given[f.name] for f in fields(Geometry) if f.name in given})
    test = reduce_flexure(
        record, geometry, given.get("gauge_length_mm"), reading, settings.c_specimens
    )
    values = FlexureValues(
        test.method,
        eps_u=test.eps_u,
        modulus_mpa=test.modulus_mpa,
        disagreement=test.disagreement,
        a1_error_mm=test.a1_error_mm,
        a1_error_se_mm=test.a1_error_se_mm,
        neutral_wander=test.diagnostics.neutral_wander,
        plane_error=test.diagnostics.plane_error,
        twist=test.diagnostics.twist,
        measured=Measured(test.headline, test.paper, test.budget)
        if test.headline and test.paper
        else None,
    )
    curve, peak = test.curves.get(test.method), None
    if curve and test.headline and test.headline.peak_mpa:
        eps_peak = float(curve.strain[np.argmax(curve.stress_mpa)])
        peak = Concrete(test.headline.peak_mpa, eps_peak, test.modulus_mpa)
    return Reduced(values, test.findings, curve, peak, Detail(test.trace, test.curves, test))


def _complete(
    outcome: Outcome[FlexureValues], values: FlexureValues, companions: Companions
) -> Outcome[FlexureValues]:
    row, (strength, notes) = outcome.row, companions.strength(outcome, "cylinder")
    values = replace(
        values, fc_mpa=strength.fc_mpa if strength else None, age_days=row.values.get("age_days")
    )
    if strength is None:
        message = (
            "Neither the sheet nor companion cylinders give its strength, so it is in no "
            f"polynomial.{companions.other_ages(outcome)}"
        )
        notes.append(row.finding("strength_missing", message))
    if measured := values.measured:
        values = _with_factors(values, measured, strength)
        values = replace(values, eps_block=measured.headline.eps_block if outcome.curve else None)
        values = _against_cylinders(outcome, values, companions)
    low, high = _USUAL_MODULUS_RATIOS
    if values.modulus_ratio and not low < values.modulus_ratio < high:
        message = f"Its modulus is {values.modulus_ratio:.2f} times that of its cylinders."
        notes.append(row.finding("differs_from_cylinders", message))
    return replace(outcome, values=values).noting(notes)


def _with_factors(
    values: FlexureValues, measured: Measured, strength: Strength | None
) -> FlexureValues:
    budget = factor_budget(measured.budget, measured.headline, strength)
    if values.eps_u is None:
        budget.pop("eps_u", None)
    numbers: dict[str, Any] = factors(measured.headline, strength)
    numbers |= combined_errors(budget, strength)
    numbers |= {f"{name}_fd": value for name, value in factors(measured.paper, strength).items()}
    return replace(values, budget=budget, **numbers)


def _against_cylinders(
    outcome: Outcome[FlexureValues], values: FlexureValues, companions: Companions
) -> FlexureValues:
    cylinders = companions.of(outcome, "cylinder")
    moduli = [modulus for one in cylinders if (modulus := one.number("modulus_mpa"))]
    if moduli and values.modulus_mpa:
        mean = float(np.mean(moduli))
        values = replace(values, cylinder_modulus_mpa=mean, modulus_ratio=values.modulus_mpa / mean)
    curves = [one.curve for one in cylinders if one.curve and one.peak]
    if not (curves and outcome.curve and values.fc_mpa):
        return values
    curves = [outcome.curve, *curves]
    strain = np.linspace(0, min(curve.strain[-1] for curve in curves), _COMPARED_POINTS)
    own, *others = (np.interp(strain, curve.strain, curve.stress_mpa) for curve in curves)
    rms_mpa = np.sqrt(np.mean((own - np.mean(others, axis=0)) ** 2))
    return replace(values, curve_difference=float(rms_mpa / values.fc_mpa))


def _further_rows(outcome: Outcome[FlexureValues], values: FlexureValues) -> dict[str, Rows]:
    blocks = []
    if values.k1k3 and values.k2:
        block = block_from_factors(values.k1k3, values.k2, 1.0, np.nan)
        own = {"k1": values.k1, "k3": values.k3, "eps_u": values.eps_u}
        blocks.append(block_row(outcome, "c_specimen", block, "measured") | own)
    if values.k3 and (eps_u := values.eps_block or values.eps_u):
        blocks += curve_block_rows(outcome, eps_u, values.k3, "measured")
    budget = [
        {"factor": name, "source": source, "se": se, "share": se**2 / variance}
        for name, sources in values.budget.items()
        if (variance := sum(se**2 for se in sources.values()))
        for source, se in sorted(sources.items(), key=lambda item: -item[1])
        if se
    ]
    return {"blocks": blocks, "uncertainty_budget": budget}


FAMILY = Family(
    tables={"c-specimen": "c_specimens"},
    needs=lambda row: ("width_mm", "depth_mm", "a1_mm", "a2_mm") * ("file" in row.values),
    reported=_REPORTED,
    from_sheet=_from_sheet,
    roles=ROLES,
    from_record=_from_record,
    complete=_complete,
    headline=("k1k3", "k2", "k3", "k1", "eps_u"),
    further_rows=_further_rows,
    side_by_side=False,
)
