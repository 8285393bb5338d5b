"""Each kind's row of results, completed with what the sheet and the companions add."""

from typing import Any

import numpy as np

from stressblock.analysis.kinds.companions import Companions
from stressblock.analysis.kinds.outcome import Outcome
from stressblock.core.findings import Finding, finding
from stressblock.specimens.cylinder import height_factor
from stressblock.specimens.factors import combined_errors, factor_budget, factors
from stressblock.tables.arrow import Rows

# Twice what rounding to two decimals can do.
_ROUNDING = 0.03


def complete_compression(outcome: Outcome) -> None:
    given, values, sizes = outcome.row.values, outcome.values, outcome.sizes
    values |= {"kind": outcome.kind, "diameter_mm": sizes.diameter_mm, "height_mm": sizes.height_mm}
    values["age_days"] = given.get("age_days")
    if "density_kg_m3" in given:
        values["density_kg_m3"] = given["density_kg_m3"]
    elif "mass_kg" in given and sizes.area_mm2 and sizes.height_mm:
        values["density_kg_m3"] = given["mass_kg"] * 1e9 / (sizes.area_mm2 * sizes.height_mm)
    if (
        outcome.kind == "cylinder"
        and values.get("fc_mpa")
        and sizes.height_mm
        and sizes.diameter_mm
    ):
        slenderness = sizes.height_mm / sizes.diameter_mm
        factor = height_factor(values["fc_mpa"], slenderness)
        values |= {
            "height_factor": factor,
            "fc_corrected_mpa": factor and factor * values["fc_mpa"],
        }
        if factor != 1:
            gives = (
                f"the factor {factor:.3f}"
                if factor
                else "no factor above 42 MPa or below a ratio of 1"
            )
            outcome.row.note(
                "height_correction",
                f"Height over diameter is {slenderness:.2f}; ASTM C39 gives {gives}. fc_mpa "
                "is not corrected.",
            )


def complete_flexure(outcome: Outcome, companions: Companions) -> Rows:
    """Returns the rows of its uncertainty budget."""
    values, strength = outcome.values, companions.strength(outcome, "cylinder")
    values["fc_mpa"] = strength and strength.fc_mpa
    values["age_days"] = outcome.row.values.get("age_days")
    if strength is None:
        outcome.row.note(
            "strength_missing",
            "Neither the sheet nor companion cylinders give its strength, so it is in no "
            f"polynomial.{companions.other_ages(outcome)}",
        )
    if outcome.file is None:
        outcome.add(inconsistencies(values))
        _derive_missing(values)
        values["method"] = "reported"
    if not (outcome.headline and outcome.paper):
        return []
    budget = factor_budget(outcome.budget, outcome.headline, strength)
    if values["eps_u"] is None:
        budget.pop("eps_u", None)
    values |= factors(outcome.headline, strength) | combined_errors(budget, strength)
    values |= {f"{name}_fd": value for name, value in factors(outcome.paper, strength).items()}
    values["eps_block"] = outcome.headline.eps_block if outcome.curve else None
    _compare_with_cylinders(outcome, companions.of(outcome, "cylinder"))
    return [
        {"factor": name, "source": source, "se": se, "share": (se / values[f"{name}_se"]) ** 2}
        for name, sources in budget.items()
        for source, se in sorted(sources.items(), key=lambda item: -item[1])
        if se
    ]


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


def _derive_missing(values: dict[str, Any]) -> None:
    for product, a, b in (
        ("k1k3", "k1", "k3"),
        ("k2", "k2_over_k1k3", "k1k3"),
        ("k1k3", "k1", "k3"),
    ):
        if a in values and b in values:
            values.setdefault(product, values[a] * values[b])
        elif product in values and (a in values or b in values):
            known, missing = (a, b) if a in values else (b, a)
            values[missing] = values[product] / values[known]


def _compare_with_cylinders(outcome: Outcome, cylinders: list[Outcome]) -> None:
    values = outcome.values
    moduli = [c.values["modulus_mpa"] for c in cylinders if c.values.get("modulus_mpa")]
    if moduli and values["modulus_mpa"]:
        values["cylinder_modulus_mpa"] = float(np.mean(moduli))
        values["modulus_ratio"] = ratio = values["modulus_mpa"] / values["cylinder_modulus_mpa"]
        if not 0.75 < ratio < 1.45:
            outcome.row.note(
                "differs_from_cylinders", f"Its modulus is {ratio:.2f} times that of its cylinders."
            )
    curves = [c.curve for c in cylinders if c.curve and c.peak]
    if curves and outcome.curve and values["fc_mpa"]:
        strain = np.linspace(0, min(curve.strain[-1] for curve in (*curves, outcome.curve)), 100)
        own, *others = (
            np.interp(strain, curve.strain, curve.stress_mpa) for curve in (outcome.curve, *curves)
        )
        values["curve_difference"] = float(
            np.sqrt(np.mean((own - np.mean(others, axis=0)) ** 2)) / values["fc_mpa"]
        )


def complete_beam(outcome: Outcome, companions: Companions) -> None:
    given, strength = outcome.row.values, companions.strength(outcome, "cylinder")
    if strength is None:
        outcome.row.note(
            "value_missing",
            "A beam needs `fc_mpa`, or cylinders of its `mix`. Give one of them."
            + companions.other_ages(outcome),
        )
        return
    b, d, fy = given["width_mm"], given["effective_depth_mm"], given["fy_mpa"]
    axis_mm = outcome.values.pop("neutral_axis_mm", None)
    outcome.values |= {
        "fc_mpa": strength.fc_mpa,
        "width_mm": b,
        "effective_depth_mm": d,
        "fy_mpa": fy,
        "q": given["as_mm2"] * fy / (b * d * strength.fc_mpa),
        "axis_over_d": axis_mm and axis_mm / d,
    }
