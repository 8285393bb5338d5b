"""What the study's cylinders say against strength: relations, and Kumar's strain ratios."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from stressblock.analysis.study.code_tables import STRENGTHS_MPA
from stressblock.analysis.study.published import published_cylinders
from stressblock.blocks import profiles
from stressblock.blocks.strain_ratio import VARIATIONS, fit_variation, strain_ratio_block
from stressblock.calibration.power_law import fit_power_law
from stressblock.laws.catalogue import LAWS
from stressblock.study.settings import Blocks
from stressblock.tables.arrow import Rows

PARAMETER_COLUMNS = ["series", "specimen", "law", "parameter", "value", "stderr"]


def shape_parameters(cylinders: Rows, parameters: pd.DataFrame) -> pd.DataFrame:
    """Identified shape parameters that are not at a bound, with each cylinder's strength."""
    tests = pd.DataFrame(
        cylinders, columns=["series", "specimen", "origin", "concrete", "fc_mpa"]
    ).dropna()
    shapes = parameters[~parameters["parameter"].isin(["fc_mpa", "eps_peak"])].dropna()
    shapes = shapes.merge(tests.astype({"series": str, "specimen": str}), on=["series", "specimen"])
    return shapes.assign(quantity=shapes["law"] + "." + shapes["parameter"])


def relation_rows(cylinders: Rows, shapes: pd.DataFrame) -> Rows:
    groups = defaultdict(list)
    for dataset, tests in (("study", cylinders), ("published", published_cylinders())):
        for test in tests:
            for quantity in ("eps_peak", "modulus_mpa"):
                if test["fc_mpa"] and test[quantity]:
                    groups[dataset, test["concrete"], quantity].append(
                        (test["fc_mpa"], test[quantity], test["origin"] == "simulated")
                    )
    arrays = {key: np.array(found, float).T for key, found in groups.items()}
    for (concrete, quantity), found in shapes.groupby(["concrete", "quantity"]):
        arrays["study", concrete, quantity] = np.array(
            [found["fc_mpa"], found["value"], found["origin"] == "simulated"], float
        )
    return [
        {
            "dataset": dataset,
            "concrete": concrete,
            "quantity": quantity,
            "simulated": bool(simulated.any()),
        }
        | vars(fit)
        for (dataset, concrete, quantity), (fc_mpa, values, simulated) in arrays.items()
        if (fit := fit_power_law(fc_mpa, values))
    ]


def with_strain_ratio(cylinders: Rows) -> Rows:
    return [
        test
        for test in cylinders
        if test["concrete"] == "normal" and test["fc_mpa"] and test["eps_peak"] and test["eps_u"]
    ]


def strain_ratio_rows(cylinders: Rows, settings: Blocks) -> Rows:
    variations: dict[str, tuple[Callable[[float], float], float, float]] = {
        name: (ratio, 20, 140) for name, ratio in VARIATIONS.items()
    }
    if settings.strain_ratio:
        at, ratios = np.array(
            sorted((point.fc_mpa, point.ratio) for point in settings.strain_ratio)
        ).T
        variations["user"] = (lambda fc: float(np.interp(fc, at, ratios)), at[0], at[-1])
    tests = with_strain_ratio(cylinders)
    fc_mpa = np.array([test["fc_mpa"] for test in tests])
    if fitted := fit_variation(
        fc_mpa, np.array([test["eps_u"] / test["eps_peak"] for test in tests])
    ):
        variations["fitted"] = (fitted, fc_mpa.min(), fc_mpa.max())
    shapes, more = (
        {"rectangle": profiles.rectangle(), "triangle": profiles.triangle()},
        settings.shapes,
    )
    shapes |= {} if more.trapezoid is None else {"trapezoid": profiles.trapezoid(more.trapezoid)}
    shapes |= {"tee": profiles.tee(*more.tee)} if more.tee else {}
    shapes |= {"circle": profiles.circle(more.circle)} if more.circle else {}
    simulated = any(test["origin"] == "simulated" for test in tests)
    rows = []
    for variation, (ratio, low, high) in variations.items():
        for shape, profile in shapes.items():
            for fc in STRENGTHS_MPA:
                row = {
                    "fc_mpa": fc,
                    "variation": variation,
                    "shape": shape,
                    "law": settings.law,
                    "strain_ratio": ratio(fc),
                }
                row |= {
                    "in_range": bool(low <= fc <= high and LAWS[settings.law].covers(fc)),
                    "simulated": simulated and variation == "fitted",
                }
                try:
                    block = strain_ratio_block(fc, ratio(fc), law=settings.law, profile=profile)
                except ValueError:
                    rows.append(row | {"in_range": False})
                else:
                    rows.append(row | {"alpha": block.alpha, "beta": block.beta})
    return rows
