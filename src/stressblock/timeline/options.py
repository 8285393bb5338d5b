"""What a user can say about a record: its channels, and each correction."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from stressblock.core.findings import Finding, finding
from stressblock.core.options import Number, OneOrMore, Options, respell
from stressblock.core.text import quoted
from stressblock.core.units import parse_unit
from stressblock.records.roles import ROLE_DIMENSIONS

Names = Annotated[list[str], OneOrMore]
NO_ROLE = "none"
Role = Annotated[
    str, AfterValidator(lambda name: respell(name, [*ROLE_DIMENSIONS, NO_ROLE], "role"))
]


class GaugeOff(Options):
    gauge: str
    first_line: int | None = Field(None, ge=1)
    last_line: int | None = Field(None, ge=1)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_line and (self.first_line or 0) > self.last_line:
            raise ValueError("first_line must not lie past last_line")
        return self


class Cleaning(Options):
    first_line: int | None = Field(
        None, ge=1, title="Start of the loading", description="Leave out the file's earlier lines."
    )
    last_line: int | None = Field(
        None, ge=1, title="End of the loading", description="Leave out the file's later lines."
    )
    reverse: bool | None = Field(
        None, title="Rows run backwards", description="Whether the rows run from end to start."
    )
    sign: Literal["auto", "positive", "negative"] = Field(
        "auto",
        title="Sign of compression",
        description="The sign of compression in the load channel.",
    )
    load_zero_kn: Number | None = Field(
        None,
        title="Reading at no load (kN)",
        description="The reading at no load, compression positive; 0 for no correction.",
    )
    despike: bool = Field(
        True, title="Mend spikes", description="Mend spikes, and dropouts to exact zeros."
    )
    smooth: bool = Field(
        True, title="Smooth the load", description="Smooth a noisy load before taking its peak."
    )
    repair_steps: bool = Field(
        True, title="Take out re-zeroing", description="Take out re-zeroing in mid-file."
    )
    align: bool = Field(
        True,
        title="Move gauges into step",
        description="Move gauges that are a reading out of step with the load.",
    )
    keep_gauges: Names = Field(
        [], title="Gauge trusted", description="Gauges that are never judged dead or lost."
    )
    drop_gauges: Names = Field([], title="Gauge left out", description="Gauges to leave out.")
    cycles: Literal["auto", "last", "envelope"] = Field(
        "auto",
        title="Cycles that give the curve",
        description="Take the last loading, or the envelope of all.",
    )
    remove_creep: bool = Field(
        False, title="Subtract creep", description="Subtract the strain gained during holds."
    )
    origin: bool | None = Field(
        None,
        title="Move the origin",
        description="Whether to move the origin; by default, except on digitized curves.",
    )
    toe: Literal["auto", "replace", "keep"] = Field(
        "auto",
        title="Soft start",
        description="Whether a soft start of the curve is seating, and so replaced.",
    )
    controller_maximum: bool = Field(
        True,
        title="Use the controller's maximum",
        description="Take the peak from the controller's own maximum, if the file has it.",
    )
    failure: bool | None = Field(
        None, title="Specimen failed", description="Whether the specimen failed."
    )
    compliance_mm_per_kn: Number | None = Field(
        None,
        ge=0,
        title="Machine's compliance (mm/kN)",
        description="The machine's own give, so that platen travel yields strain.",
    )
    continue_with_platen: bool = Field(
        True,
        title="Follow the platen past the peak",
        description="Past the peak, follow the platen once the gauges no longer do.",
    )
    gauges_off: Annotated[list[GaugeOff], OneOrMore] = Field(
        [],
        title="Gauge left out in part",
        description="Parts of gauges to leave out, each as `{gauge, first_line, last_line}`.",
    )


def override_findings(options: Cleaning) -> list[Finding]:
    """Whatever a user has set leaves a trace beside the results that it changed."""
    given = options.model_dump(exclude_defaults=True)
    words = {key: (Cleaning.model_fields[key].title or key).split(" (")[0] for key in given}
    said = "; ".join(
        f"{words[key].lower()} (`{key}: {quoted(value)}`)" for key, value in given.items()
    )
    return [finding("override", f"Set by hand: {said}.")] if given else []


class Column(Options):
    column: int = Field(ge=1)


def _roles(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    return {
        respell(key, list(ROLE_DIMENSIONS), "role"): value or [] for key, value in given.items()
    }


def split_scale(text: str) -> tuple[float, str]:
    """`50 kN/V` as 50 and "kN"; the unit may be left out."""
    match = re.fullmatch(r"\s*([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*", text)
    unit = (
        re.sub(r"\s*(/|per)\s*\(?(m?V(/V)?|volts?|mA)\)?$", "", match[2], flags=re.I)
        if match
        else ""
    )
    if (
        not match
        or (unit and not parse_unit(unit))
        or re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[1])
    ):
        raise ValueError(f"'{text}' is not a scale; write it as 50 kN/V, or as a plain number")
    return float(match[1].replace(",", ".")), unit


class Reading(Options):
    channels: Annotated[
        dict[str, Annotated[list[Column | str], OneOrMore]], BeforeValidator(_roles)
    ] = Field({}, description="For each role, column names or `{column: 3}`; `[]` for none.")
    units: dict[str, str] = Field(
        {}, description="Units by role or channel, where a file has none."
    )
    scale: dict[str, str] = Field({}, description="Factors by role or channel, as `50 kN/V`.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, if in doubt.")
    encoding: str | None = Field(None, description="The code page, if it is misjudged.")
    cleaning: Cleaning = Field(Cleaning(), description="Overrides of the corrections.")
    roles: dict[str, Role] = Field(
        {}, description="For single channels, by name: a role or `none`. The others keep theirs."
    )

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        for key, unit in units.items():
            if not parse_unit(unit):
                raise ValueError(
                    f"'{unit}' for '{key}' is not a unit; use one such as kN, N, kip, lbf, kgf, "
                    "tonne, MPa, psi, mm, in, strain, microstrain, % or s"
                )
        return units

    @field_validator("scale")
    @classmethod
    def _readable_scales(cls, scales: dict[str, str]) -> dict[str, str]:
        if any(split_scale(text)[0] == 0 for text in scales.values()):
            raise ValueError("a scale cannot be zero")
        return scales

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except LookupError:
            raise ValueError(f"'{name}' is not an encoding; use one such as cp1252") from None
        return name
