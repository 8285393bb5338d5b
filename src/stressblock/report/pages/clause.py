"""A proposed rule as the draft of a code's clause."""

import math
from dataclasses import dataclass
from typing import Literal

from stressblock.calibration.lines import Line
from stressblock.core.units import PSI_MPA
from stressblock.report.presentation import Rows

# Of grade 500 bars, at 200 GPa.
YIELD_STRAIN = 0.0025
# A range is rounded inwards, so that it claims no strength that was not tested.
_RANGE_STEPS = {"MPa": 1, "psi": 100}


@dataclass(frozen=True)
class Clause:
    """Its texts may hold subscripts. `wording` is by quantity."""

    dataset: str
    concrete: str
    simulated: bool
    tests: int
    laboratories: int
    strengths: str
    wording: dict[str, str]
    least_strain: float | None
    strain_is_held: bool


def clauses(formulas: Rows, system: str) -> list[Clause]:
    """`formulas` are the stored rows of `design_formulas`."""
    unit: Literal["MPa", "psi"] = "psi" if system == "us" else "MPa"
    rules: dict[tuple[str, str], Rows] = {}
    for row in formulas:
        rules.setdefault((row["dataset"], row["concrete"]), []).append(row)
    found = []
    for (dataset, concrete), rows in rules.items():
        lines = {
            row["quantity"]: Line(row["value"], row["from_mpa"], row["per_mpa"], row["limit"])
            for row in rows
        }
        first, strain = rows[0], lines.get("eps_u")
        found.append(
            Clause(
                dataset,
                concrete,
                first["simulated"],
                first["n"],
                first["laboratories"],
                _range(first["fc_min_mpa"], first["fc_max_mpa"], unit),
                {name: line.wording(unit, "f_{c}") for name, line in lines.items()},
                float(strain(first["fc_max_mpa"])) if strain else None,
                any(row["held"] for row in rows),
            )
        )
    return found


def _range(low_mpa: float, high_mpa: float, unit: str) -> str:
    step = _RANGE_STEPS[unit]
    low, high = (value / (PSI_MPA if unit == "psi" else 1) for value in (low_mpa, high_mpa))
    ends = step * math.ceil(round(low / step, 6)), step * math.floor(round(high / step, 6))
    low, high = ends if ends[0] < ends[1] else (low, high)
    return f"{low:,.6g} to {high:,.6g} {unit}"
