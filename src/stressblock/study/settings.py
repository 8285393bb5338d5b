"""config/config.yaml. Every key has a default."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from stressblock.blocks.codes import CODES
from stressblock.blocks.members import Column
from stressblock.blocks.two_strain import Section
from stressblock.core.options import Number, OneOrMore, Options, respell
from stressblock.laws.catalogue import LAWS
from stressblock.slabs.design import Factors
from stressblock.specimens.options import CSpecimenOptions, CylinderOptions
from stressblock.study.yaml_files import merged, read_yaml, validated

LawName = Annotated[
    str,
    AfterValidator(lambda name: respell(name, list(LAWS), "law")),
    Field(json_schema_extra={"enum": list(LAWS)}),
]


class Laws(Options):
    fit: Annotated[list[LawName], OneOrMore] = Field(
        [], description="The laws to use; empty for all."
    )
    per_mix: int = Field(
        3, ge=1, description="How many of a mix's best laws are fitted to all its companions."
    )
    export: LawName | None = Field(
        None, description="The law to export; by default each mix's best."
    )


class Ages(Options):
    tolerance_percent: Number = Field(
        10,
        ge=0,
        le=100,
        description="Specimens of a mix are companions within this share of an age.",
    )


class SectionSettings(Options):
    width_mm: Number = Field(Section.width_mm, gt=0, description="Of the balanced section.")
    effective_depth_mm: Number = Field(Section.effective_depth_mm, gt=0, description="Its d.")
    fy_mpa: Number = Field(Section.fy_mpa, gt=0, description="Its steel's yield strength.")
    es_mpa: Number = Field(
        Section.es_mpa, ge=1e4, description="The steel's modulus, for every member."
    )


class ColumnSettings(Options):
    width_mm: Number = Field(
        Column.width_mm, gt=0, description="Of the column that codes are compared on."
    )
    depth_mm: Number = Field(Column.depth_mm, gt=0, description="In the plane of bending.")
    cover_mm: Number = Field(Column.cover_mm, gt=0, description="To the bars' centres.")
    steel_ratio: Number = Field(Column.steel_ratio, ge=0, le=0.1, description="Half at each face.")
    fy_mpa: Number = Field(Column.fy_mpa, gt=0, description="Its steel's yield strength.")

    @model_validator(mode="after")
    def _bars_inside(self) -> Self:
        if self.cover_mm >= self.depth_mm / 2:
            raise ValueError("cover_mm must be less than half of depth_mm")
        return self


class Shapes(Options):
    trapezoid: Number | None = Field(
        None, ge=0, description="Adds a trapezoid: top width over width at the axis."
    )
    tee: tuple[Annotated[Number, Field(gt=0)], Annotated[Number, Field(gt=0)]] | None = Field(
        None, description="Adds a T: flange over web width, and flange depth over axis depth."
    )
    circle: Number | None = Field(
        None, gt=0, le=1, description="Adds a circle: axis depth over diameter."
    )


class RatioPoint(Options):
    fc_mpa: Number = Field(gt=0)
    ratio: Number = Field(ge=1, le=5)


class Blocks(Options):
    assumed_k3: Number = Field(
        1.0, gt=0.5, le=1.5, description="The k3 of blocks from cylinders, which cannot measure it."
    )
    law: LawName = Field("kumar", description="The law of Kumar's procedure.")
    strain_ratio: list[RatioPoint] = Field(
        [], description="Your own variation, as `{fc_mpa, ratio}` points."
    )
    shapes: Shapes = Shapes()
    section: SectionSettings = SectionSettings()
    column: ColumnSettings = ColumnSettings()


class RulePoint(Options):
    fc_mpa: Number = Field(gt=0)
    alpha: Number = Field(gt=0, le=1.5)
    beta: Number = Field(gt=0, le=1.2)
    eps_u: Number = Field(gt=0, le=0.02)


class Codes(Options):
    alpha_cc: Number = Field(
        1.0, gt=0.5, le=1, description="Multiplies the alpha of `en1992_2004`."
    )
    k_tc: Number = Field(1.0, gt=0.5, le=1, description="Multiplies the alpha of `en1992_2023`.")
    score_out_of_range: bool = Field(
        False, description="Score codes on tests outside their range too."
    )
    drafts: dict[str, list[RulePoint]] = Field(
        {}, description="Draft rules by name, as `{fc_mpa, alpha, beta, eps_u}` points."
    )
    alpha_lcc: Number = Field(
        0.85, gt=0.5, le=1, description="In place of `alpha_cc`, for lightweight concrete."
    )
    strength_margin_mpa: Number = Field(
        8,
        ge=0,
        le=30,
        description="Measured less specified strength. Scores are given with and without it.",
    )
    present: str = Field(
        "aci318_19",
        description="The code that adopting the proposal is compared with.",
        examples=list(CODES),
    )

    @model_validator(mode="after")
    def _present_is_known(self) -> Self:
        if self.present not in (*CODES, *self.drafts):
            raise ValueError(f"`present` is '{self.present}'. Use one of: {', '.join(CODES)}")
        return self

    @field_validator("drafts")
    @classmethod
    def _usable(cls, drafts: dict[str, list[RulePoint]]) -> dict[str, list[RulePoint]]:
        for name, points in drafts.items():
            if name in CODES or name == "proposal":
                raise ValueError(f"the name '{name}' is taken; choose another")
            if len(points) < 2 or len({point.fc_mpa for point in points}) < len(points):
                raise ValueError(f"'{name}' needs two or more points, each at its own strength")
        return drafts


class Calibration(Options):
    degree: Literal["auto", 0, 1, 2, 3, 4] = Field(
        "auto", description="Of the polynomials; `auto` goes by cross-validation."
    )
    fractile: Number = Field(
        0.05, gt=0, le=0.5, description="The share of new tests that may fall below the bound."
    )
    include_simulated: bool = Field(
        False, description="Let simulated tests join real ones in a dataset or a score."
    )
    between_laboratories_percent: Number | None = Field(
        None,
        ge=0,
        le=30,
        description="With one laboratory, the scatter to assume between laboratories, as a "
        "standard deviation in % of each constant's mean.",
    )
    eps_u: Number | None = Field(
        None,
        ge=0.001,
        le=0.01,
        description="Holds the proposal's ultimate strain, as at 0.003. By default it is the "
        "tests' own bound.",
    )


class Slabs(Options):
    dead_load_factor: Number = Field(
        Factors.dead_load_factor, ge=1, description="On permanent loads."
    )
    imposed_load_factor: Number = Field(
        Factors.imposed_load_factor, ge=1, description="On imposed and construction loads."
    )
    construction_load_kpa: Number = Field(
        Factors.construction_load_kpa, ge=0, description="On the whole bare deck."
    )
    working_area_load_kpa: Number = Field(
        Factors.working_area_load_kpa, ge=0, description="In its place, over any 3 m."
    )
    ponding_factor: Number = Field(
        Factors.ponding_factor,
        ge=0,
        description="Extra concrete, as a share of the deck's deflection.",
    )
    basic_shear_factor: Number = Field(
        Factors.basic_shear_factor,
        gt=0,
        description="Times fck^(2/3): equation 19's basic shear strength.",
    )
    bond_factor: Number = Field(
        Factors.bond_factor, ge=1, description="The partial factor on longitudinal shear."
    )
    en_deflection_ratio: Number = Field(
        Factors.en_deflection_ratio, gt=0, description="Span over the deflection that EN allows."
    )


class Look(Options):
    """What of the report's settings changes a figure."""

    units: Literal["si", "us"] = Field(
        "si", description="Of the report, figures and workbook. Parquet stays SI."
    )
    figures: Literal["png", "svg", "pdf"] = Field(
        "png", description="With `pdf`, pages show a PNG beside it."
    )
    dpi: int = Field(110, ge=50, le=600, description="Of PNG figures.")
    figure_titles: bool = Field(
        True, description="Whether a figure carries its title. A journal wants none."
    )


class Report(Look):
    title: str = Field("Stress block study", description="The report's heading.")

    @property
    def look(self) -> Look:
        return Look(**self.model_dump(include=set(Look.model_fields)))


class TestReport(Options):
    laboratory: str = Field("", description="Its name, with its address on further lines.")
    client: str = Field("", description="For whom the tests were made.")
    project: str = Field("", description="The structure, site or order.")
    number: str = Field("", description="The report's number.")
    date: str = Field("", description="The report's date. Without it, a line is left to fill in.")
    logo: str = Field("", description="A PNG, JPEG or SVG file, from the study's folder.")
    paper: Literal["auto", "a4", "letter"] = Field(
        "auto", description="`auto` is Letter with US units, and otherwise A4."
    )
    method: str = Field("", description="Your own words on curing, ends, machine and procedure.")
    remarks: str = Field("", description="Further departures or remarks.")
    signed_by: str = Field("", description="The name and title below the line for the signature.")


class Settings(Options):
    cylinders: CylinderOptions = CylinderOptions()
    c_specimens: CSpecimenOptions = CSpecimenOptions()
    laws: Laws = Laws()
    blocks: Blocks = Blocks()
    codes: Codes = Codes()
    calibration: Calibration = Calibration()
    slabs: Slabs = Slabs()
    report: Report = Report()
    ages: Ages = Ages()
    test_report: TestReport = TestReport()


def read_settings(study: Path, overrides: dict[str, Any] | None = None) -> Settings:
    """`overrides` are what Snakemake's `--config` was given."""
    shown = next(
        (name for name in ("config/config.yaml", "config/config.yml") if (study / name).exists()),
        None,
    )
    content, lines = read_yaml(study / shown, shown) if shown else ({}, {})
    settings = validated(Settings, content, shown, lines)
    if overrides:
        return validated(Settings, merged(settings.model_dump(), overrides), "--config", {})
    return settings
