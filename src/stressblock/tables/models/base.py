"""What all tables' models share. A model is the only definition of its table's columns."""

from typing import Any, TypeAlias

import pandas as pd
import pandera.pandas as pa

Count: TypeAlias = pd.Int64Dtype
Flag: TypeAlias = pd.BooleanDtype
_HUGE = 1e300


def text(meaning: str, *choices: str, nullable: bool = False) -> Any:
    return pa.Field(
        description=meaning, nullable=nullable, isin=choices or None, metadata={"unit": ""}
    )


def plain(meaning: str, nullable: bool = False) -> Any:
    """A count or a flag."""
    return pa.Field(description=meaning, nullable=nullable, metadata={"unit": ""})


def number(meaning: str, unit: str = "", low: float = -_HUGE, high: float = _HUGE) -> Any:
    """Finite or null, and within what is physically possible."""
    limits = {"min_value": low, "max_value": high}
    return pa.Field(description=meaning, nullable=True, in_range=limits, metadata={"unit": unit})


def strain(meaning: str) -> Any:
    return number(meaning, "strain", 1e-6, 0.2)


def strength(meaning: str = "Cylinder strength") -> Any:
    return number(meaning, "MPa", 0.1, 1000)


def simulated_flag() -> Any:
    return plain("Whether simulated data went into the row")


class Table(pa.DataFrameModel):
    class Config:
        strict = True
        coerce = False


class PerSpecimen(Table):
    series: str = text("The series' folder")
    specimen: str = text("The specimen's name")
    origin: str = text("Where the data comes from", "measured", "published", "simulated")


class PerDataset(Table):
    dataset: str = text("Which C-specimen tests", "study", "published", "pooled")
    concrete: str = text("Class of concrete")
    simulated: Flag = simulated_flag()
