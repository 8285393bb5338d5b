"""What all tables' models share. A model is the only definition of its table's columns.

A column's `label` heads it on a page, with subscripts written as `ε_{cu}`.
"""

import json
from typing import Any, TypeAlias

import pandas as pd
import pandera.pandas as pa

Count: TypeAlias = pd.Int64Dtype
Flag: TypeAlias = pd.BooleanDtype
Words: TypeAlias = dict[str, str]
KINDS = {"c-specimen": "C-specimen"}
_HUGE = 1e300


def same(*choices: str) -> Words:
    """Values that are their own words."""
    return {choice: choice for choice in choices}


def text(
    label: str,
    meaning: str,
    choices: Words | None = None,
    *,
    words: Words | None = None,
    nullable: bool = False,
    prose: bool = False,
) -> Any:
    """`choices` are all its values, each with its words on a page; `words` are some of them.

    `prose` is the product's own wording. Any other text is the user's, and is shown as it is.
    """
    said = {value: word for value, word in (choices or words or {}).items() if value != word}
    about = {"unit": "", "label": label} | ({"prose": "yes"} if prose else {})
    about |= {"words": json.dumps(said)} if said else {}
    return pa.Field(
        description=meaning, nullable=nullable, isin=list(choices or ()) or None, metadata=about
    )


def plain(label: str, meaning: str, nullable: bool = False) -> Any:
    """A count or a flag."""
    return pa.Field(description=meaning, nullable=nullable, metadata={"unit": "", "label": label})


def number(
    label: str, meaning: str, unit: str = "", low: float = -_HUGE, high: float = _HUGE
) -> Any:
    """Finite or null, and within what is physically possible."""
    limits, about = {"min_value": low, "max_value": high}, {"unit": unit, "label": label}
    return pa.Field(description=meaning, nullable=True, in_range=limits, metadata=about)


def strain(label: str, meaning: str) -> Any:
    return number(label, meaning, "strain", 1e-6, 0.2)


def strength(label: str, meaning: str = "Cylinder strength") -> Any:
    return number(label, meaning, "MPa", 0.1, 1000)


def simulated_flag() -> Any:
    return plain("Simulated", "Whether simulated data went into the row")


class Table(pa.DataFrameModel):
    class Config:
        strict = True
        coerce = False


def labels(model: type[Table]) -> Words:
    columns = model.to_schema().columns
    return {name: (column.metadata or {})["label"] for name, column in columns.items()}


class PerSpecimen(Table):
    series: str = text("Series", "The series' folder")
    specimen: str = text("Specimen", "The specimen's name")
    origin: str = text(
        "Origin", "Where the data comes from", same("measured", "published", "simulated")
    )


class PerDataset(Table):
    dataset: str = text("Tests", "Which C-specimen tests", same("study", "published", "pooled"))
    concrete: str = text("Concrete", "Class of concrete")
    simulated: Flag = simulated_flag()
