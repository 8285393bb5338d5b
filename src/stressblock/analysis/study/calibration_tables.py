"""Polynomials and the proposed rule of each dataset, as rows."""

from dataclasses import replace

import numpy as np

from stressblock.analysis.study.datasets import Dataset
from stressblock.calibration.polynomial import HIGHEST_DEGREE, Polynomial, fit_polynomial
from stressblock.calibration.proposal import LEAST_TESTS, bootstrap_bounds, propose
from stressblock.core.findings import Finding, finding
from stressblock.core.numerics import Array
from stressblock.core.text import counted, listed
from stressblock.core.units import KSI_MPA, PSI_MPA
from stressblock.specimens.factors import FACTORS
from stressblock.study.settings import Calibration
from stressblock.tables.arrow import Rows


def fitted(
    dataset: Dataset, factor: str, degree: int | None, settings: Calibration
) -> Polynomial | None:
    fc_mpa, values = dataset.values(factor)
    percent = settings.between_laboratories_percent
    assumed = percent / 100 * float(values.mean()) if percent is not None and values.size else None
    return fit_polynomial(fc_mpa, values, degree, dataset.laboratories(factor), assumed)


def calibrated(dataset: Dataset, settings: Calibration) -> tuple[Dataset, list[Finding]]:
    degree = None if settings.degree == "auto" else settings.degree
    fits, shortfalls, notes, proposal = {}, [], [], None
    for factor in FACTORS:
        if fit := fitted(dataset, factor, degree, settings):
            fits[factor] = fit
        if fit is None or (fit.degree < degree if degree else fit.n <= LEAST_TESTS):
            has = f"degree {fit.degree}" if fit else "no polynomial"
            shortfalls.append(
                f"{factor} ({counted(len(dataset.laboratories(factor)), 'test')}) has {has}"
            )
    if shortfalls:
        message = f"The {dataset} are too few, or of too few strengths: {listed(shortfalls)}."
        notes.append(finding("too_few_tests", message))
    if "k1k3" in fits and "k2" in fits:
        proposal = propose(
            fits["k1k3"], fits["k2"], fits.get("eps_u"), settings.fractile, settings.eps_u
        )
    if proposal is None or proposal.eps_u is None:
        message = (
            f"No {'ultimate strain' if proposal else 'rule'} is proposed from the {dataset}: that "
            f"needs {LEAST_TESTS} tests, and a positive lower bound."
        )
        notes.append(finding("too_few_tests", message))
    return replace(dataset, polynomials=fits, proposal=proposal), notes


def polynomial_rows(dataset: Dataset) -> Rows:
    rows = []
    for factor, fit in dataset.polynomials.items():
        values, errors = fit.coefficients()
        row = {
            name: getattr(fit, name)
            for name in (
                "degree",
                "n",
                "residual_sd",
                "fc_min_mpa",
                "fc_max_mpa",
                "laboratories",
                "between_sd",
            )
        }
        for power in range(HIGHEST_DEGREE + 1):
            used = power <= fit.degree
            row |= {
                f"c{power}": values[power] if used else 0.0,
                f"c{power}_se": errors[power] if used else None,
            }
        rows.append(dataset.key | {"factor": factor} | row)
    return rows


def _round_strengths(low: float, high: float, step: float) -> Array:
    return step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)


def value_rows(dataset: Dataset) -> Rows:
    return [
        dataset.key
        | {
            "factor": factor,
            "round_in": unit,
            "fc_mpa": fc,
            "fc_psi": round(fc / PSI_MPA, 6),
            "value": float(fit(fc)),
        }
        | {
            "confidence_95": float(fit.margin(fc, 0.975, False)),
            "prediction_95": float(fit.margin(fc, 0.975, True)),
        }
        for factor, fit in dataset.polynomials.items()
        for unit, step in (("MPa", 10.0), ("psi", KSI_MPA))
        for fc in _round_strengths(fit.fc_min_mpa, fit.fc_max_mpa, step)
    ]


def rule_rows(dataset: Dataset) -> Rows:
    if not (rule := dataset.proposal):
        return []
    fc_mpa = _round_strengths(*rule.fc_range_mpa, 5.0)
    fc_mpa = fc_mpa if fc_mpa.size else np.unique(rule.fc_range_mpa)

    def resampled(factor: str, fractile: float) -> Array:
        return bootstrap_bounds(
            *dataset.values(factor), dataset.polynomials[factor], fc_mpa, fractile
        )

    columns = {
        "fc_mpa": fc_mpa,
        "k1k3_lower": rule.k1k3.lower_bound(fc_mpa, rule.fractile),
        "alpha": rule.alpha(fc_mpa),
        "beta": rule.beta(fc_mpa),
    }
    draws = {"k1k3_lower": resampled("k1k3", rule.fractile), "beta": 2 * resampled("k2", 0.5)}
    draws["alpha"] = draws["k1k3_lower"] / columns["beta"]
    if rule.eps_u:
        columns["eps_u"] = rule.eps_u(fc_mpa)
    if (strains := dataset.polynomials.get("eps_u")) and rule.eps_u_bound:
        columns["eps_u_lower"] = strains.lower_bound(fc_mpa, rule.fractile)
        draws["eps_u"] = resampled("eps_u", rule.fractile)
    for name, drawn in draws.items():
        columns[f"{name}_low"], columns[f"{name}_high"] = np.quantile(drawn, [0.025, 0.975], axis=0)
    return [
        dataset.key | dict(zip(columns, row, strict=True))
        for row in zip(*columns.values(), strict=True)
    ]


def formula_rows(dataset: Dataset) -> Rows:
    if not (rule := dataset.proposal):
        return []
    low, high = rule.fc_range_mpa
    shared = dataset.key | {
        "fc_min_mpa": low,
        "fc_max_mpa": high,
        "fractile": rule.fractile,
        "n": rule.k1k3.n,
        "laboratories": rule.k1k3.laboratories,
    }
    lines = {"alpha": rule.alpha, "beta": rule.beta, "eps_u": rule.eps_u}
    return [
        shared
        | {"quantity": name, "formula": line.formula(), "held": name == "eps_u" and rule.eps_u_held}
        | vars(line)
        for name, line in lines.items()
        if line
    ]
