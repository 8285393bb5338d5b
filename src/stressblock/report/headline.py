"""A specimen's few main values, each with its error."""

from dataclasses import dataclass

from stressblock.analysis.kinds.families import FAMILY_OF
from stressblock.report.display import decimals, formatted
from stressblock.report.presentation import Presented, Row
from stressblock.report.words import flat
from stressblock.timeline.thresholds import STRAIN_TOLERANCE, STRENGTH_TOLERANCE

_MOST_VALUES = 5
_TOLERANCES = dict.fromkeys(
    ("fc_mpa", "fc_cube_mpa", "greatest_load_kn", "failure_load_kn", "shear_kn"), STRENGTH_TOLERANCE
) | dict.fromkeys(("modulus_mpa", "modulus_cyclic_mpa", "eps_peak", "eps_u"), STRAIN_TOLERANCE)
_BASES = {
    "interval": "± is the 95 % interval.",
    "tolerance": "± is the tolerance of the reduction, past which it warns. The instruments' own "
    "errors come on top.",
    "doubt": "While a warning stands, the errors are not known.",
    "reported": "The values are as reported in the sheet, which gives no errors.",
}


@dataclass(frozen=True)
class Value:
    column: str
    label: str
    text: str
    unit: str
    error: str


@dataclass(frozen=True)
class Headline:
    """`basis` says what the errors are."""

    values: list[Value]
    basis: str


def headline(table: Presented, row: Row, kind: str, is_measured: bool, is_sound: bool) -> Headline:
    """`row` is the specimen's in `table`."""
    family = FAMILY_OF[kind]
    # A cylinder's cube strength is its companions'.
    names = [
        name
        for name in family.headline
        if row.get(name) is not None and (name != "fc_cube_mpa" or kind == "cube")
    ]
    basis = "tolerance" if is_sound else "doubt"
    basis = "interval" if any(row.get(f"{name}_ci95") for name in names) else basis
    basis = basis if is_measured else "reported"
    values = []
    for name in names[:_MOST_VALUES]:
        column, error = table.columns[name], row.get(f"{name}_ci95")
        if basis == "tolerance" and name in _TOLERANCES:
            error = _TOLERANCES[name] * row[name]
        places = max(column.places or 0, decimals(error, 1)) if error else 0
        text = flat(table.cell(row, name))
        shown = f"± {formatted(error, places)}" if error else ""
        values.append(Value(name, column.label, text, column.unit, shown))
    return Headline(values, _BASES[basis] if values else "")
