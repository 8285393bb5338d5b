"""What a dataset's bounds owe to each series, and how each laboratory fares without itself."""

from typing import Any

import numpy as np

from stressblock.analysis.study.calibration_tables import fitted
from stressblock.analysis.study.datasets import Dataset
from stressblock.calibration.polynomial import Polynomial
from stressblock.calibration.proposal import LEAST_TESTS
from stressblock.core.text import fold
from stressblock.study.settings import Calibration
from stressblock.tables.arrow import Rows

_COMPARED_STRENGTHS = 40
_MEAN = 0.5


def influence_rows(dataset: Dataset, settings: Calibration) -> Rows:
    names = list(dict.fromkeys(test["series"] for test in dataset.tests))
    if not (rule := dataset.proposal) or len(names) < 2:
        return []
    rows = []
    for name in names:
        rest = _part(dataset, [test for test in dataset.tests if test["series"] != name])
        fc_mpa = [test["fc_mpa"] for test in rest.tests]
        narrows = bool(min(fc_mpa) > rule.fc_range_mpa[0] or max(fc_mpa) < rule.fc_range_mpa[1])
        k1k3, k2, eps_u = (
            _refit(dataset, rest, factor, settings)[1] for factor in ("k1k3", "k2", "eps_u")
        )
        changes = {"k1k3_lower_change": k1k3, "beta_change": k2 and 2 * k2, "eps_u_change": eps_u}
        about = {"left_out": name, "n": len(rest.tests), "narrows_range": narrows}
        rows.append(dataset.key | about | changes)
    return rows


def laboratory_rows(dataset: Dataset, settings: Calibration) -> Rows:
    names = {fold(test["laboratory"]): test["laboratory"] for test in reversed(dataset.tests)}
    rows = []
    for key, name in sorted(names.items()) if len(names) > 1 else ():
        own, rest = (
            _part(dataset, [t for t in dataset.tests if (fold(t["laboratory"]) == key) == inside])
            for inside in (True, False)
        )
        for factor in ("k1k3", "k2", "eps_u"):
            fit, change = _refit(dataset, rest, factor, settings)
            if own.laboratories(factor):
                about = {"factor": factor, "laboratory": name, "lower_change": change}
                rows.append(dataset.key | about | _judged(own, fit, factor, settings.fractile))
    return rows


def _judged(own: Dataset, fit: Polynomial | None, factor: str, fractile: float) -> dict[str, Any]:
    fc_mpa, values = own.values(factor)
    inside = (fc_mpa >= fit.fc_min_mpa) & (fc_mpa <= fit.fc_max_mpa) if fit else fc_mpa < 0
    row: dict[str, Any] = {"n": int(inside.sum()), "n_outside": int((~inside).sum())}
    if fit and inside.any():
        row["mean_offset"] = float(np.mean((values - fit(fc_mpa))[inside]))
        below = inside & (values < fit.lower_bound(fc_mpa, fractile))
        row["n_below"] = None if factor == "k2" else int(below.sum())
    return row


def _part(dataset: Dataset, tests: Rows) -> Dataset:
    return Dataset(dataset.name, dataset.concrete, tests)


def _refit(
    dataset: Dataset, rest: Dataset, factor: str, settings: Calibration
) -> tuple[Polynomial | None, float | None]:
    """The same degree on the rest, and the largest change of its bound; of its mean, for k2."""
    whole = dataset.polynomials.get(factor)
    fit = fitted(rest, factor, whole.degree, settings) if whole else None
    if not (whole and fit) or fit.n < LEAST_TESTS:
        return None, None
    fractile = _MEAN if factor == "k2" else settings.fractile
    fc_mpa = np.linspace(fit.fc_min_mpa, fit.fc_max_mpa, _COMPARED_STRENGTHS)
    changes = fit.lower_bound(fc_mpa, fractile) - whole.lower_bound(fc_mpa, fractile)
    return fit, float(changes[np.argmax(np.abs(changes))])
