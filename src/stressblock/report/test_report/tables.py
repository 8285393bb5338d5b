"""The report's three tables, rounded as laboratories round."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from stressblock.core.finding_codes import STATUSES
from stressblock.report.display import shown_unit, unit_key, with_unit
from stressblock.report.presentation import DASH, Row, Rows, where
from stressblock.report.words import symbols
from stressblock.tables.arrow import arrow_schema

# The step that each shown unit is rounded to; those of strength are ASTM C39's and EN 12390-3's.
_STEPS = {
    "MPa": "0.1",
    "psi": "10",
    "GPa": "0.1",
    "ksi": "10",
    "kN": "0.1",
    "kip": "0.01",
    "mm": "0.1",
    "in": "0.01",
    "mm²": "1",
    "in²": "0.01",
    "kg/m³": "10",
    "lb/ft³": "1",
    "MPa/s": "0.01",
    "psi/s": "1",
    "strain": "0.00001",
    "": "0.01",
}
_SHORT_LABELS = {
    "modulus_mpa": "Chord modulus",
    "modulus_cyclic_mpa": "Cyclic modulus",
    "modulus_range_mpa": "Modulus, set range",
    "fc_corrected_mpa": "Corrected for height",
    "eps_peak": "Strain at peak",
    "poisson": "Poisson's ratio",
}
_MODULI = ("modulus_mpa", "modulus_cyclic_mpa", "modulus_range_mpa")

Table = dict[str, Any]
# A heading, whether it holds numbers, and its cells.
_Column = tuple[str, bool, list[str]]


def rounded(value: float | None, unit: str, system: str) -> str:
    """`unit` is the stored one. A half goes up, as it does by hand."""
    if value is None:
        return DASH
    shown, factor = shown_unit(unit, system)
    step = Decimal(_STEPS[shown or unit])
    steps = (Decimal(f"{value * factor:.12g}") / step).to_integral_value(ROUND_HALF_UP)
    return f"{(steps + 0) * step:.{max(-int(step.adjusted()), 0)}f}"


def _measure(label: str, values: list[float | None], unit: str, system: str) -> _Column:
    heading = with_unit(label, shown_unit(unit, system)[0])
    return heading, True, [rounded(value, unit, system) for value in values]


def _stored(name: str, rows: Rows, system: str) -> _Column:
    about = arrow_schema("cylinders").field(name).metadata
    label, values = _SHORT_LABELS.get(name, about[b"label"].decode()), [r.get(name) for r in rows]
    if name == "age_days":
        return "Age (days)", True, [DASH if age is None else f"{age:.4g}" for age in values]
    if name in ("specimen", "mix", "kind", "cast_date", "test_date", "fracture"):
        return label, False, [text or DASH for text in values]
    return _measure(label, values, unit_key(name, about[b"unit"].decode()), system)


def _table(columns: list[_Column], rows: Rows, always: tuple[str, ...] = ()) -> Table:
    """Less the columns that are empty, unless a client would look for them."""
    kept = [c for c in columns if set(c[2]) - {DASH} or c[0].startswith(always)]
    return {
        "head": [[vars(piece) for piece in symbols(heading)] for heading, *_ in kept],
        "numeric": [numeric for _, numeric, _ in kept],
        "rows": list(zip(*(cells for *_, cells in kept), strict=True)),
        "greyed": [row.get("status") in ("excluded", "rejected") for row in rows],
    }


def strength_of(test: Row) -> float | None:
    return test.get("fc_cube_mpa" if test["kind"] == "cube" else "fc_mpa")


def specimen_table(tests: Rows, system: str) -> Table:
    def size(test: Row) -> str:
        across = ["diameter_mm"] if test["kind"] == "cylinder" else ["width_mm", "depth_mm"]
        known = [test[name] for name in (*across, "height_mm") if test.get(name)]
        if not test.get(across[0]):
            return DASH
        return str(
            "Ø " * (test["kind"] == "cylinder")
            + " × ".join(rounded(v, "mm", system) for v in known)
        )

    first = ("specimen", "mix", "kind", "cast_date", "test_date", "age_days")
    columns = [_stored(name, tests, system) for name in first]
    columns.append((with_unit("Size", shown_unit("mm", system)[0]), False, list(map(size, tests))))
    columns += [_stored(name, tests, system) for name in ("area_mm2", "density_kg_m3")]
    return _table(columns, tests, always=("Tested", "Age"))


def result_table(tests: Rows, system: str) -> Table:
    loads = [test.get("greatest_load_kn") or test.get("peak_load_kn") for test in tests]
    corrected = [t if t.get("height_factor") not in (None, 1) else {} for t in tests]
    columns = [
        _stored("specimen", tests, system),
        _measure("Greatest load", loads, "kN", system),
        _measure("Strength", [strength_of(test) for test in tests], "MPa", system),
        _stored("fc_corrected_mpa", corrected, system),
        *(_stored(name, tests, system) for name in (*_MODULI, "poisson", "eps_peak", "fracture")),
        ("Status", False, [STATUSES[test["status"]] for test in tests]),
    ]
    return _table(columns, tests, always=("Strength",))


def mean_table(tests: Rows, mixes: Rows, system: str) -> Table | None:
    """`tests` have the age that they count as in `counts_as`."""
    groups: dict[tuple[Any, ...], Row] = {}
    for row in (row for row in mixes if row["kind"] != "c-specimen"):
        key = {name: row[name] for name in ("mix", "age_days", "kind")}
        group = groups.setdefault(tuple(key.values()), key)
        group[row["quantity"]] = row["mean"]
        if row["quantity"] in ("fc_mpa", "fc_cube_mpa"):
            group |= {"n": row["n"], "sd": row["sd"]}
    means = [_with_members(group, tests) for group in groups.values()]
    if not means:
        return None
    margins = [_margin(group, system) for group in means]
    unit = shown_unit("MPa", system)[0]
    columns = [
        *(_stored(name, means, system) for name in ("mix", "age_days", "kind")),
        ("Tests", True, [str(group.get("n", DASH)) for group in means]),
        _measure("Mean strength", [strength_of(group) for group in means], "MPa", system),
        _measure("Standard deviation", [group.get("sd") for group in means], "MPa", system),
        _measure("Specified", [group["specified"] for group in means], "MPa", system),
        (with_unit("Mean less specified", unit), True, margins),
        *(_stored(name, means, system) for name in _MODULI),
        ("Remark", False, [group["remark"] or DASH for group in means]),
    ]
    return _table(columns, means)


def _with_members(group: Row, tests: Rows) -> Row:
    own = where(tests, mix=group["mix"], counts_as=group["age_days"], kind=group["kind"])
    own = [test for test in own if test["status"] in ("ok", "warning")]
    specified = {test["specified_strength_mpa"] for test in own} - {None}
    doubtful = len(where(own, status="warning"))
    remarks = [f"{doubtful} doubtful"] * bool(doubtful)
    remarks += ["specified strengths differ"] * (len(specified) > 1)
    only = specified.pop() if len(specified) == 1 else None
    return group | {"specified": only, "remark": "; ".join(remarks)}


def _margin(group: Row, system: str) -> str:
    """Of the two values as printed, so that the row adds up."""
    if not (group["specified"] and (mean := strength_of(group))):
        return DASH
    printed = [Decimal(rounded(value, "MPa", system)) for value in (mean, group["specified"])]
    return f"{printed[0] - printed[1]:+f}".replace("-", "−")
