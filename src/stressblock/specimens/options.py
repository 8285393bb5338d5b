"""The settings of each reduction."""

from typing import Literal

from pydantic import Field

from stressblock.core.options import Number, Options

Ultimate = Literal["greatest_load", "greatest_moment", "crushing", "paper"]


class CylinderOptions(Options):
    softening_share: Number = Field(
        0.85, gt=0, lt=1, description="Share of the peak, on the way down, that marks `eps_u`."
    )
    rate_mpa_per_s: tuple[Number, Number] = Field(
        (0.2, 0.8),
        description="Allowed loading rates; the default spans ASTM C39 and EN 12390-3 (recalled).",
    )


class Tolerances(Options):
    """Limits of error (±). Each enters as a rectangular distribution: limit / √3."""

    load_percent: Number = Field(0, ge=0, le=20, description="± of each load cell.")
    gauge_percent: Number = Field(0, ge=0, le=20, description="± of the gauge factor.")
    size_mm: Number = Field(0, ge=0, le=20, description="± of the width and the depth.")
    lever_arm_mm: Number = Field(0, ge=0, le=20, description="± of a1 and a2.")


class CSpecimenOptions(Options):
    method: Literal["auto", "inversion", "finite_difference"] = Field(
        "auto", description="The headline's source; `auto` inverts if the neutral face was gauged."
    )
    ultimate: Ultimate = Field(
        "greatest_load",
        description="The reading for k1k3 and k2; `paper` is greatest moment over greatest load.",
    )
    tolerances: Tolerances = Tolerances()
