"""The settings of each reduction."""

import re
from typing import Literal

from pydantic import Field, field_validator, model_validator

from stressblock.core.options import Number, Options
from stressblock.core.units import parse_unit

Ultimate = Literal["greatest_load", "greatest_moment", "crushing", "paper"]


def parse_limit(text: str) -> tuple[str, float]:
    """`40 %`, `0.5 MPa` or `50 microstrain`, as a share of the strength, a stress or a strain."""
    match = re.fullmatch(r"(\d+(?:[.,]\d*)?|\.\d+) *(.+)", text.strip())
    unit = parse_unit(match[2]) if match else None
    if match and unit and unit.dimension in ("stress", "strain"):
        value = float(match[1].replace(",", ".")) * unit.factor
        return "share" if match[2] == "%" else unit.dimension, value
    raise ValueError(f"'{text}' is no end of a range; write 40 %, 0.5 MPa or 50 microstrain")


class ModulusRange(Options):
    lower: str = Field(
        "50 microstrain",
        description="The range's start: a share of the strength (`10 %`), a stress or a strain.",
    )
    upper: str = Field(
        "", description="Its end, likewise. Given this, `modulus_range_mpa` is computed."
    )
    method: Literal["chord", "regression"] = Field(
        "chord", description="Between the two ends, or a line through the curve between them."
    )

    @field_validator("lower", "upper")
    @classmethod
    def _readable(cls, text: str) -> str:
        if text:
            parse_limit(text)
        return text

    @model_validator(mode="after")
    def _in_order(self) -> "ModulusRange":
        if not self.upper:
            if (self.lower, self.method) != ("50 microstrain", "chord"):
                raise ValueError("the range needs `upper`, such as 40 %")
            return self
        (low_kind, low), (high_kind, high) = parse_limit(self.lower), parse_limit(self.upper)
        if (low_kind == high_kind and low >= high) or (high_kind == "share" and high > 1):
            raise ValueError("`upper` must lie above `lower`, and at 100 % at most")
        return self


class CylinderOptions(Options):
    softening_share: Number = Field(
        0.85, gt=0, lt=1, description="Share of the peak, on the way down, that marks `eps_u`."
    )
    rate_mpa_per_s: tuple[Number, Number] = Field(
        (0.2, 0.8),
        description="Allowed loading rates; the default spans ASTM C39 and EN 12390-3 (recalled).",
    )
    modulus: ModulusRange = ModulusRange()


class Tolerances(Options):
    """Limits of error (±). Each enters as a rectangular distribution: limit / √3."""

    load_percent: Number = Field(0, ge=0, le=20, description="± of each load cell.")
    gauge_percent: Number = Field(0, ge=0, le=20, description="± of the gauge factor.")
    size_mm: Number = Field(0, ge=0, le=20, description="± of the width and the depth.")
    lever_arm_mm: Number = Field(0, ge=0, le=20, description="± of a1 and a2.")


class Assumed(Options):
    """Standard errors of what a record seldom shows. Where it shows more, that is added."""

    drift_microstrain: Number = Field(
        4, ge=0, le=500, description="Drift of a face's gauges over the test."
    )
    skew_s: Number = Field(0.2, ge=0, le=60, description="Time between the loads and the gauges.")
    creep_percent: Number = Field(
        0.25, ge=0, le=20, description="Of the peak stress, as fibres are loaded at unlike rates."
    )


class CSpecimenOptions(Options):
    method: Literal["auto", "inversion", "finite_difference"] = Field(
        "auto", description="The headline's source; `auto` inverts if the neutral face was gauged."
    )
    ultimate: Ultimate = Field(
        "greatest_load",
        description="The reading for k1k3 and k2; `paper` is greatest moment over greatest load.",
    )
    tolerances: Tolerances = Tolerances()
    assumed: Assumed = Assumed()
