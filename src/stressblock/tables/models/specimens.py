"""Tables of specimens and what their tests gave."""

import pandas as pd
import pandera.pandas as pa

from stressblock.tables.models.base import (
    Count,
    Flag,
    PerSpecimen,
    Table,
    number,
    plain,
    simulated_flag,
    strain,
    strength,
    text,
)
from stressblock.timeline.spans import Phase, State


class Specimens(PerSpecimen):
    """One row for each row of the sheets. The sheets' own columns follow, as text."""

    kind: str = text("Kind of test", nullable=True)
    status: str = text("The worst of its findings", "ok", "warning", "rejected", "excluded")
    mix: str = text("Companions share a mix", nullable=True)
    concrete: str = text("Class of concrete")
    file: str = text("The record, from the study's folder", nullable=True)
    record: str = text("Which record in the file", nullable=True)
    sheet: str = text("The sheet that lists it")
    line: Count = plain("Its line in the sheet")
    exclude: str = text("Why it is excluded", nullable=True)

    class Config:
        strict = False
        unique = ("series", "specimen")


class Findings(Table):
    """One row for each thing noticed or changed."""

    series: str = text("The series; null for the whole study", nullable=True)
    specimen: str = text("The specimen or design; null for a whole series", nullable=True)
    severity: str = text("An error rejects the specimen", "info", "warning", "error")
    code: str = text("Kind of finding")
    message: str = text("What was noticed or changed, and by how much")
    cure: str = text("What to do about it")
    file: str = text("Where, from the study's folder", nullable=True)
    line: Count = plain("Line in that file, from 1", nullable=True)


class Spanned(Table):
    series: str = text("The series' folder")
    specimen: str = text("The specimen's name")
    channel: str = text("The load or a gauge, as the file names it")


class Phases(Spanned):
    """What happened: one row for each span of a channel. Every reading is in one."""

    phase: str = text(
        "Of the load: idle to afterwards. Of a gauge: following the specimen, handled, off or lost",
        *(label.name.lower() for label in (*Phase, *State)),
    )
    first_line: Count = plain("Its first reading's line in the file")
    last_line: Count = plain("Its last reading's line")


class ResultSpans(Spanned):
    """Where each result comes from: one row for each unbroken span of a channel that it uses."""

    result: str = text("A column of the specimen's results; `peak_load_kn` stands for the strength")
    first_line: Count = plain("Its first reading's line in the file")
    last_line: Count = plain("Its last reading's line")


class Tested(PerSpecimen):
    mix: str = text("Companions share a mix", nullable=True)
    concrete: str = text("Class of concrete")


class Cylinders(Tested):
    """One row for each cylinder, cube and prism that is neither rejected nor excluded."""

    kind: str = text("Shape", "cylinder", "cube", "prism")
    peak_load_kn: float = number("Load at failure", "kN", 0)
    fc_mpa: float = strength("Peak stress, without height correction; null for a cube")
    fc_cube_mpa: float = strength("A cube's strength; for other shapes, that of companion cubes")
    eps_peak: float = strain("Strain at the peak")
    eps_u: float = strain("Last strain before crushing, or at 0.85 fc on the way down")
    modulus_mpa: float = number("ASTM C469 chord modulus", "MPa", 10, 1e6)
    modulus_cyclic_mpa: float = number("EN 12390-13 secant over the last cycle", "MPa", 10, 1e6)
    poisson: float = number("Poisson's ratio over the chord's range")
    fc_corrected_mpa: float = strength("Strength times the height factor")
    height_factor: float = number("ASTM C39 factor for a short cylinder", "", 0.87, 1)
    greatest_load_kn: float = number("Greatest load, whether or not it failed", "kN", 0)
    eps_residual: float = number("Strain left by earlier load cycles", "strain")
    rate_mpa_per_s: float = number("Loading rate from 40 to 80 % of the peak", "MPa/s", 0)
    density_kg_m3: float = number("From the mass and sizes, or as given", "kg/m³", 0)
    diameter_mm: float = number("Diameter", "mm", 0)
    height_mm: float = number("Height", "mm", 0)
    modulus_range_mpa: float = number("Modulus over the range `cylinders.modulus`", "MPa", 10, 1e6)

    @pa.dataframe_check(error="eps_u is below eps_peak", ignore_na=False)
    @classmethod
    def crushes_after_peak(cls, frame: pd.DataFrame) -> pd.Series:
        return ~(frame["eps_u"] < frame["eps_peak"])

    age_days: float = number("Age at the test", "d", 0)


class CSpecimens(Tested):
    """One row for each C-specimen that is neither rejected nor excluded."""

    fc_mpa: float = strength("Cylinder strength, from the sheet or the companions")
    k1k3: float = number("Mean stress over fc", "", 0.02, 3)
    k2: float = number("Depth of the force over that of the neutral axis", "", 0.1, 0.8)
    k3: float = number("Peak stress over fc", "", 0.02, 4)
    k1: float = number("Mean stress over peak stress", "", 0.1, 1)
    k2_over_k1k3: float = number("The factor of equation C-7", "", 0)
    eps_u: float = strain("Largest strain before crushing")
    modulus_mpa: float = number("Chord modulus of the flexural curve", "MPa", 10, 1e6)
    method: str = text(
        "What gave these values", "inversion", "finite_difference", "reported", "loads"
    )
    k1k3_se: float = number("Standard error", "", 0)
    k2_se: float = number("Standard error", "", 0)
    k3_se: float = number("Standard error", "", 0)
    k1_se: float = number("Standard error", "", 0)
    eps_u_se: float = number("Standard error", "strain", 0)
    k1k3_ci95: float = number("Half-width of the 95 % interval", "", 0)
    k2_ci95: float = number("Half-width of the 95 % interval", "", 0)
    k3_ci95: float = number("Half-width of the 95 % interval", "", 0)
    k1_ci95: float = number("Half-width of the 95 % interval", "", 0)
    eps_u_ci95: float = number("Half-width of the 95 % interval", "strain", 0)
    k1k3_fd: float = number("By the paper's finite differences")
    k2_fd: float = number("By the paper's finite differences")
    k3_fd: float = number("By the paper's finite differences")
    k1_fd: float = number("By the paper's finite differences")
    k2_over_k1k3_fd: float = number("By the paper's finite differences")
    eps_block: float = strain("Strain at the reading that gives k1k3 and k2")
    disagreement: float = number("RMS of C-1 less C-2, over the peak stress", "", 0)
    a1_error_mm: float = number("What a1 lacks for force and moment to agree", "mm")
    a1_error_se_mm: float = number("Its standard error", "mm", 0)
    neutral_wander: float = number("Largest strain of the neutral face", "strain", 0)
    plane_error: float = number("Mid-depth strain's excess, over the compression face's")
    twist: float = number("Paired gauges' half difference, over the compression face's strain")
    cylinder_modulus_mpa: float = number("Mean chord modulus of the companions", "MPa", 0)
    modulus_ratio: float = number("Flexural over cylinder modulus", "", 0)
    curve_difference: float = number(
        "RMS of the flexural less the companions' curve, over fc", "", 0
    )
    age_days: float = number("Age at the test", "d", 0)


class UncertaintyBudget(PerSpecimen):
    """One row for each C-specimen, factor and source of error."""

    factor: str = text("Which constant")
    source: str = text("Source of error")
    se: float = number("Standard error from this source alone", "", 0)
    share: float = number("Its share of the variance", "", 0, 1.000001)


class Curves(PerSpecimen):
    """One row for each point of each curve. Dense records are averaged along their path."""

    method: str = text(
        "What gave the curve", "measured", "c1", "c2", "finite_difference", "inversion"
    )
    strain: float = number("Compression positive", "strain", 0, 1)
    stress_mpa: float = number("Compression positive", "MPa", -1e4, 1e4)
    stress_se_mpa: float = number("Standard error, for the inversion", "MPa", 0)

    @pa.dataframe_check(error="the curve's strain does not rise", ignore_na=False)
    @classmethod
    def strain_rises(cls, frame: pd.DataFrame) -> pd.Series:
        return ~(frame.groupby(["series", "specimen", "method"])["strain"].diff() <= 0)


class Mixes(Table):
    """One row for each mix, age, kind of specimen and quantity."""

    series: str = text("The series' folder")
    mix: str = text("The mix")
    kind: str = text("Kind of test")
    quantity: str = text("A column of `cylinders` or `c_specimens`, in its unit")
    n: Count = plain("Number of specimens")
    mean: float = number("Mean")
    sd: float = number("Sample standard deviation", "", 0)
    cov: float = number("Coefficient of variation")
    simulated: Flag = simulated_flag()
    age_days: float = number("The age that its specimens count as", "d", 0)


class Beams(Tested):
    """One row for each reported beam test."""

    fc_mpa: float = strength()
    width_mm: float = number("Width", "mm", 0)
    effective_depth_mm: float = number("Effective depth", "mm", 0)
    fy_mpa: float = number("The steel's yield strength", "MPa", 0)
    q: float = number("Reinforcement index As·fy / (b·d·fc)", "", 0, 10)
    moment_knm: float = number("Tested moment", "kNm", 0)
    axis_over_d: float = number("Measured neutral-axis depth over d", "", 0, 1)
