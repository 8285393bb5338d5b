"""Polynomials and the proposed rule of each dataset, as rows."""

import numpy as np

from stressblock.analysis.kinds.outcome import finding_row
from stressblock.analysis.study.datasets import Dataset
from stressblock.calibration.polynomial import HIGHEST_DEGREE, Polynomial, fit_polynomial
from stressblock.calibration.proposal import LEAST_TESTS, bootstrap_bounds, propose
from stressblock.core.findings import finding
from stressblock.core.numerics import Array
from stressblock.core.text import listed
from stressblock.core.units import KSI_MPA, PSI_MPA
from stressblock.specimens.factors import FACTORS
from stressblock.study.settings import Calibration
from stressblock.tables.arrow import Rows


def calibrate(dataset: Dataset, settings: Calibration, findings: Rows) -> None:
    degree = None if settings.degree == "auto" else settings.degree
    shortfalls = []
    for factor in FACTORS:
        fc_mpa, values = dataset.values(factor)
        fit = fit_polynomial(fc_mpa, values, degree)
        if fit:
            dataset.polynomials[factor] = fit
        if fit is None or (fit.degree < degree if degree else fit.n < 4):
            shortfalls.append(
                f"{factor} ({values.size} tests) has "
                + (f"degree {fit.degree}" if fit else "no polynomial")
            )
    if shortfalls:
        findings.append(
            finding_row(
                finding(
                    "too_few_tests",
                    f"Too few tests or strengths of {dataset}: {listed(shortfalls)}.",
                )
            )
        )
    fits = dataset.polynomials
    if "k1k3" in fits and "k2" in fits:
        dataset.proposal = propose(fits["k1k3"], fits["k2"], fits.get("eps_u"), settings.fractile)
    if dataset.proposal is None or dataset.proposal.eps_u is None:
        what = "ultimate strain" if dataset.proposal else "rule"
        message = (
            f"No {what} is proposed for {dataset}: that needs {LEAST_TESTS} tests, and a "
            "positive lower bound."
        )
        findings.append(finding_row(finding("too_few_tests", message)))


def polynomial_rows(dataset: Dataset) -> Rows:
    rows = []
    for factor, fit in dataset.polynomials.items():
        values, errors = fit.coefficients()
        row = {
            name: getattr(fit, name)
            for name in ("degree", "n", "residual_sd", "fc_min_mpa", "fc_max_mpa")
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
        columns["eps_u"], draws["eps_u"] = rule.eps_u(fc_mpa), resampled("eps_u", rule.fractile)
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
    }
    lines = {"alpha": rule.alpha, "beta": rule.beta, "eps_u": rule.eps_u}
    return [
        shared | {"quantity": name, "formula": line.formula()} | vars(line)
        for name, line in lines.items()
        if line
    ]


def influence_rows(dataset: Dataset) -> Rows:
    names = list(dict.fromkeys(test["series"] for test in dataset.tests))
    if not (rule := dataset.proposal) or len(names) < 2:
        return []
    rows = []
    for name in names:
        rest = Dataset(
            dataset.name,
            dataset.concrete,
            [test for test in dataset.tests if test["series"] != name],
        )
        fc_mpa = [test["fc_mpa"] for test in rest.tests]
        narrows = bool(min(fc_mpa) > rule.fc_range_mpa[0] or max(fc_mpa) < rule.fc_range_mpa[1])
        k2 = _change(rest, dataset.polynomials["k2"], "k2", 0.5)
        row = {
            "left_out": name,
            "n": len(rest.tests),
            "narrows_range": narrows,
            "beta_change": k2 and 2 * k2,
        }
        row["k1k3_lower_change"] = _change(rest, rule.k1k3, "k1k3", rule.fractile)
        if rule.eps_u:
            row["eps_u_change"] = _change(
                rest, dataset.polynomials["eps_u"], "eps_u", rule.fractile
            )
        rows.append(dataset.key | row)
    return rows


def _change(rest: Dataset, whole: Polynomial, factor: str, fractile: float) -> float | None:
    fit = fit_polynomial(*rest.values(factor), whole.degree)
    if fit is None or fit.n < LEAST_TESTS:
        return None
    fc_mpa = np.linspace(fit.fc_min_mpa, fit.fc_max_mpa, 40)
    changes = fit.lower_bound(fc_mpa, fractile) - whole.lower_bound(fc_mpa, fractile)
    return float(changes[np.argmax(np.abs(changes))])
