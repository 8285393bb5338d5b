"""Tables of specimens and what their tests gave."""

import pandas as pd
import pandera.pandas as pa

from stressblock.core.finding_codes import SEVERITIES, STATUSES
from stressblock.specimens.factors import FACTORS
from stressblock.study.decisions import WHAT
from stressblock.tables.models.base import (
    KINDS,
    Count,
    Flag,
    PerSpecimen,
    Table,
    labels,
    number,
    plain,
    same,
    simulated_flag,
    strain,
    strength,
    text,
)
from stressblock.timeline.spans import Phase, State

_BY_DIFFERENCES = {"finite_difference": "finite differences"}
_SOURCES = same(
    "noise", "zeros", "companions", "sizes", "gauges", "drift", "creep", "deflection"
) | {
    "correlated_noise": "correlation of the noise",
    "ultimate_strain": "last strain",
    "load_cells": "load cells",
    "lever_arms": "lever arms",
    "skew": "lag between channels",
    "finite_differences": "finite differences",
    "plain_readings": "curve against plain readings",
    "neutral_face": "ungauged neutral face",
    "unlogged_step": "step after the last reading",
}


class Specimens(PerSpecimen):
    """One row for each row of the sheets. The sheets' own columns follow, as text."""

    kind: str = text("Kind", "Kind of test", words=KINDS, nullable=True)
    status: str = text("Status", "The worst of its findings", STATUSES)
    mix: str = text("Mix", "Companions share a mix", nullable=True)
    concrete: str = text("Concrete", "Class of concrete")
    file: str = text("File", "The record, from the study's folder", nullable=True)
    record: str = text("Record", "Which record in the file", nullable=True)
    sheet: str = text("Sheet", "The sheet that lists it")
    line: Count = plain("Line", "Its line in the sheet")
    exclude: str = text("Reason for exclusion", "Why it is excluded", nullable=True)

    class Config:
        strict = False
        unique = ("series", "specimen")


class Findings(Table):
    """One row for each thing noticed or changed."""

    series: str = text("Series", "The series; null for the whole study", nullable=True)
    specimen: str = text(
        "Specimen", "The specimen or design; null for a whole series", nullable=True
    )
    severity: str = text("Severity", "An error rejects the specimen", SEVERITIES)
    code: str = text("Code", "Kind of finding")
    message: str = text(
        "What was noticed", "What was noticed or changed, and by how much", prose=True
    )
    cure: str = text("What to do", "What to do about it", prose=True)
    file: str = text("File", "Where, from the study's folder", nullable=True)
    line: Count = plain("Line", "Line in that file, from 1", nullable=True)
    accepted: Flag = plain(
        "Accepted", "Whether a person has checked this warning; it then casts no doubt"
    )


class Decisions(Table):
    """One row for each entry of a series' decisions.yaml."""

    series: str = text("Series", "The series' folder")
    specimen: str = text(
        "Specimen", "The specimen's name; null for the whole series", nullable=True
    )
    what: str = text(
        "Decision",
        "What was decided: a role, a unit, an exclusion, a warning, or a correction",
        words=WHAT,
    )
    value: str = text(
        "Value", "The role, the unit, the warning's code, the lines or the answer", nullable=True
    )
    reason: str = text("Reason", "Why", nullable=True)
    by: str = text("By", "Who decided it", nullable=True)
    at: str = text("When", "When, as ISO 8601", nullable=True)
    stale: Flag = plain("Out of date", "Whether its file has changed since; it is then not applied")
    channel: str = text("Channel", "The channel that it concerns", nullable=True)
    warning: str = text("Warning", "The warning that was accepted", nullable=True, prose=True)


class Spanned(Table):
    series: str = text("Series", "The series' folder")
    specimen: str = text("Specimen", "The specimen's name")
    channel: str = text("Channel", "The load or a gauge, as the file names it")


class Phases(Spanned):
    """What happened: one row for each span of a channel. Every reading is in one."""

    phase: str = text(
        "Phase",
        "Of the load: idle to afterwards. Of a gauge: following the specimen, handled, off or lost",
        {label.name.lower(): label.name.lower() for label in (*Phase, *State)},
    )
    first_line: Count = plain("First line", "Its first reading's line in the file")
    last_line: Count = plain("Last line", "Its last reading's line")


class Tested(PerSpecimen):
    mix: str = text("Mix", "Companions share a mix", nullable=True)
    concrete: str = text("Concrete", "Class of concrete")


class Cylinders(Tested):
    """One row for each cylinder, cube and prism that is neither rejected nor excluded."""

    kind: str = text("Kind", "Shape", same("cylinder", "cube", "prism"))
    peak_load_kn: float = number("Load at failure", "Load at failure", "kN", 0)
    fc_mpa: float = strength(
        "Strength f_{c}", "Peak stress, without height correction; null for a cube"
    )
    fc_cube_mpa: float = strength(
        "Cube strength f_{c,cube}", "A cube's strength; for other shapes, that of companion cubes"
    )
    eps_peak: float = strain("Strain at peak ε_{c1}", "Strain at the peak")
    eps_u: float = strain(
        "Ultimate strain ε_{cu}", "Last strain before crushing, or at 0.85 fc on the way down"
    )
    modulus_mpa: float = number("Chord modulus E_{c}", "ASTM C469 chord modulus", "MPa", 10, 1e6)
    modulus_cyclic_mpa: float = number(
        "Cyclic modulus E_{c,s}", "EN 12390-13 secant over the last cycle", "MPa", 10, 1e6
    )
    poisson: float = number("Poisson's ratio ν", "Poisson's ratio over the chord's range")
    fc_corrected_mpa: float = strength(
        "Strength corrected for height", "Strength times the height factor"
    )
    height_factor: float = number(
        "Height factor", "ASTM C39 factor for a short cylinder", "", 0.87, 1
    )
    greatest_load_kn: float = number(
        "Greatest load", "Greatest load, whether or not it failed", "kN", 0
    )
    eps_residual: float = number(
        "Strain left by cycles", "Strain left by earlier load cycles", "strain"
    )
    rate_mpa_per_s: float = number(
        "Loading rate", "Loading rate from 40 to 80 % of the peak", "MPa/s", 0
    )
    density_kg_m3: float = number("Density", "From the mass and sizes, or as given", "kg/m³", 0)
    diameter_mm: float = number("Diameter", "Diameter", "mm", 0)
    height_mm: float = number("Height", "Height", "mm", 0)
    modulus_range_mpa: float = number(
        "Modulus over the set range", "Modulus over the range `cylinders.modulus`", "MPa", 10, 1e6
    )

    @pa.dataframe_check(error="eps_u is below eps_peak", ignore_na=False)
    @classmethod
    def crushes_after_peak(cls, frame: pd.DataFrame) -> pd.Series:
        return ~(frame["eps_u"] < frame["eps_peak"])

    age_days: float = number("Age", "Age at the test", "d", 0)
    width_mm: float = number("Width", "Of a cube or prism", "mm", 0)
    depth_mm: float = number("Depth", "Of a cube or prism", "mm", 0)
    area_mm2: float = number("Area", "The loaded area", "mm²", 0)
    cast_date: str = text("Cast", "As ISO 8601, or as typed if it is ambiguous", nullable=True)
    test_date: str = text("Tested", "Likewise", nullable=True)
    fracture: str = text("Fracture", "As the sheet describes it", nullable=True)
    specified_strength_mpa: float = strength(
        "Specified strength", "What its strength is compared with, from the sheet"
    )


class CSpecimens(Tested):
    """One row for each C-specimen that is neither rejected nor excluded."""

    fc_mpa: float = strength(
        "Strength f_{c}", "Cylinder strength, from the sheet or the companions"
    )
    k1k3: float = number("k₁k₃", "Mean stress over fc", "", 0.02, 3)
    k2: float = number("k₂", "Depth of the force over that of the neutral axis", "", 0.1, 0.8)
    k3: float = number("k₃", "Peak stress over fc", "", 0.02, 4)
    k1: float = number("k₁", "Mean stress over peak stress", "", 0.1, 1)
    k2_over_k1k3: float = number("k₂/k₁k₃", "The factor of equation C-7", "", 0)
    eps_u: float = strain("Ultimate strain ε_{cu}", "Largest strain before crushing")
    modulus_mpa: float = number(
        "Chord modulus E_{c}", "Chord modulus of the flexural curve", "MPa", 10, 1e6
    )
    method: str = text(
        "Method",
        "What gave these values",
        same("inversion", "reported") | _BY_DIFFERENCES | {"loads": "loads alone"},
    )
    k1k3_se: float = number("Standard error of k₁k₃", "Standard error", "", 0)
    k2_se: float = number("Standard error of k₂", "Standard error", "", 0)
    k3_se: float = number("Standard error of k₃", "Standard error", "", 0)
    k1_se: float = number("Standard error of k₁", "Standard error", "", 0)
    eps_u_se: float = number("Standard error of ε_{cu}", "Standard error", "strain", 0)
    k1k3_ci95: float = number("95 % interval of k₁k₃", "Half-width of the 95 % interval", "", 0)
    k2_ci95: float = number("95 % interval of k₂", "Half-width of the 95 % interval", "", 0)
    k3_ci95: float = number("95 % interval of k₃", "Half-width of the 95 % interval", "", 0)
    k1_ci95: float = number("95 % interval of k₁", "Half-width of the 95 % interval", "", 0)
    eps_u_ci95: float = number(
        "95 % interval of ε_{cu}", "Half-width of the 95 % interval", "strain", 0
    )
    k1k3_fd: float = number("k₁k₃ by finite differences", "By the paper's finite differences")
    k2_fd: float = number("k₂ by finite differences", "By the paper's finite differences")
    k3_fd: float = number("k₃ by finite differences", "By the paper's finite differences")
    k1_fd: float = number("k₁ by finite differences", "By the paper's finite differences")
    k2_over_k1k3_fd: float = number(
        "k₂/k₁k₃ by finite differences", "By the paper's finite differences"
    )
    eps_block: float = strain(
        "Strain at the block's reading", "Strain at the reading that gives k1k3 and k2"
    )
    disagreement: float = number("C-1 less C-2", "RMS of C-1 less C-2, over the peak stress", "", 0)
    a1_error_mm: float = number("Error in a₁", "What a1 lacks for force and moment to agree", "mm")
    a1_error_se_mm: float = number("Its standard error", "Its standard error", "mm", 0)
    neutral_wander: float = number(
        "Wander of the neutral face", "Largest strain of the neutral face", "strain", 0
    )
    plane_error: float = number(
        "Mid-depth off plane", "Mid-depth strain's excess, over the compression face's"
    )
    twist: float = number(
        "Twist", "Paired gauges' half difference, over the compression face's strain"
    )
    cylinder_modulus_mpa: float = number(
        "Modulus of the cylinders", "Mean chord modulus of the companions", "MPa", 0
    )
    modulus_ratio: float = number(
        "Flexural over cylinder modulus", "Flexural over cylinder modulus", "", 0
    )
    curve_difference: float = number(
        "Difference from the cylinders' curve",
        "RMS of the flexural less the companions' curve, over fc",
        "",
        0,
    )
    age_days: float = number("Age", "Age at the test", "d", 0)
    laboratory: str = text("Laboratory", "Who tested it; by default, the series")


RESULT_WORDS = labels(CSpecimens) | labels(Cylinders)
FACTOR_WORDS = {name: RESULT_WORDS[name] for name in FACTORS} | {"moment": "Moment"}


class ResultSpans(Spanned):
    """Where each result comes from: one row for each unbroken span of a channel that it uses."""

    result: str = text(
        "Result",
        "A column of the specimen's results; `peak_load_kn` stands for the strength",
        words=RESULT_WORDS | {"peak_load_kn": "Strength", "failure_load_kn": "Failure load"},
    )
    first_line: Count = plain("First line", "Its first reading's line in the file")
    last_line: Count = plain("Last line", "Its last reading's line")


class UncertaintyBudget(PerSpecimen):
    """One row for each C-specimen, factor and source of error."""

    factor: str = text("Constant", "Which constant", words=FACTOR_WORDS)
    source: str = text("Source", "Source of error", words=_SOURCES)
    se: float = number("Standard error", "Standard error from this source alone", "", 0)
    share: float = number("Share of the variance", "Its share of the variance", "", 0, 1.000001)


class Curves(PerSpecimen):
    """One row for each point of each curve. Dense records are averaged along their path."""

    method: str = text(
        "Method",
        "What gave the curve",
        same("measured", "inversion")
        | _BY_DIFFERENCES
        | {"c1": "equation C-1", "c2": "equation C-2"},
    )
    strain: float = number("Strain", "Compression positive", "strain", 0, 1)
    stress_mpa: float = number("Stress", "Compression positive", "MPa", -1e4, 1e4)
    stress_se_mpa: float = number("Standard error", "Standard error, for the inversion", "MPa", 0)

    @pa.dataframe_check(error="the curve's strain does not rise", ignore_na=False)
    @classmethod
    def strain_rises(cls, frame: pd.DataFrame) -> pd.Series:
        return ~(frame.groupby(["series", "specimen", "method"])["strain"].diff() <= 0)


class Mixes(Table):
    """One row for each mix, age, kind of specimen and quantity."""

    series: str = text("Series", "The series' folder")
    mix: str = text("Mix", "The mix")
    kind: str = text("Kind", "Kind of test", words=KINDS)
    quantity: str = text(
        "Quantity", "A column of `cylinders` or `c_specimens`, in its unit", words=RESULT_WORDS
    )
    n: Count = plain("Tests", "Number of specimens")
    mean: float = number("Mean", "Mean")
    sd: float = number("Standard deviation", "Sample standard deviation", "", 0)
    cov: float = number("CoV", "Coefficient of variation")
    simulated: Flag = simulated_flag()
    age_days: float = number("Age", "The age that its specimens count as", "d", 0)


class Beams(Tested):
    """One row for each reported beam test."""

    fc_mpa: float = strength("Strength f_{c}")
    width_mm: float = number("Width", "Width", "mm", 0)
    effective_depth_mm: float = number("Effective depth d", "Effective depth", "mm", 0)
    fy_mpa: float = number("Yield strength f_{y}", "The steel's yield strength", "MPa", 0)
    q: float = number("Reinforcement index q", "Reinforcement index As·fy / (b·d·fc)", "", 0, 10)
    moment_knm: float = number("Moment", "Tested moment", "kNm", 0)
    axis_over_d: float = number("Neutral axis x/d", "Measured neutral-axis depth over d", "", 0, 1)
    laboratory: str = text("Laboratory", "Who tested it; by default, the series")
    depth_mm: float = number("Depth", "Overall depth", "mm", 0)
    steel: str = text("Steel", "Its layers of steel, from the compressed face", prose=True)
    fc_cube_mpa: float = strength("Cube strength f_{c,cube}", "Measured cube strength")


class Columns(Tested):
    """One row for each reported column test."""

    laboratory: str = text("Laboratory", "Who tested it; by default, the series")
    fc_mpa: float = strength("Strength f_{c}")
    fc_cube_mpa: float = strength("Cube strength f_{c,cube}", "Measured cube strength")
    width_mm: float = number("Width", "Width", "mm", 0)
    depth_mm: float = number("Depth", "In the plane of bending", "mm", 0)
    steel: str = text("Steel", "Its layers of steel, from the compressed face", prose=True)
    fy_mpa: float = number("Yield strength f_{y}", "The steel's yield strength", "MPa", 0)
    axial_kn: float = number("Axial load", "Axial load at failure, compression positive", "kN")
    moment_knm: float = number(
        "Moment", "Moment about mid-depth: as tested, or load times eccentricity", "kNm", 0
    )
    eccentricity_mm: float = number(
        "Eccentricity e", "From mid-depth; null where the moment was given", "mm", 0
    )
    axial_ratio: float = number("N/(b·h·f_{c})", "Axial load over b·h·fc")
