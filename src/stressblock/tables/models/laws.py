"""Tables of laws on curves."""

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


class Scored(Table):
    law: str = text("The law's name")
    mode: str = text("With the authors' constants, or by least squares", "predicted", "fitted")
    status: str = text(
        "`ok`, or any of `out_of_range`, `at_bound`, `not_identified`, `no_prediction`, `failed`"
    )
    rms_mpa: float = number("Root mean square error", "MPa", 0)
    rms_percent: float = number("The same, in % of the peak stress", "%", 0)
    v: float = number("Ayub's absolute fraction of variance", "", high=1)
    aicc: float = number("Corrected Akaike criterion")
    n: Count = plain("Points scored", nullable=True)
    rms_rising_mpa: float = number("Up to the peak", "MPa", 0)
    v_rising: float = number("Up to the peak", "", high=1)
    aicc_rising: float = number("Up to the peak")
    rms_falling_mpa: float = number("Past the peak; null without a descending branch", "MPa", 0)
    v_falling: float = number("Past the peak", "", high=1)
    aicc_falling: float = number("Past the peak")
    eps_last: float = strain("Last measured strain; past it the law is an extrapolation")
    note: str = text("The reason for the status", nullable=True)


class Estimated(Table):
    law: str = text("The law's name")
    parameter: str = text("`fc_mpa`, `eps_peak`, or a shape parameter")
    value: float = number("Fitted value; null if the curve does not identify it")
    stderr: float = number("Standard error; null at a bound too", "", 0)


class PerMix(Table):
    series: str = text("The series' folder")
    mix: str = text("The mix")
    kind: str = text("Kind of test")
    simulated: Flag = simulated_flag()


class Fits(Scored, PerSpecimen):
    """One row for each specimen, law and mode."""


class FitParameters(Estimated, PerSpecimen):
    """One row for each specimen, fitted law and parameter."""


class MixFits(Scored, PerMix):
    """One row for each mix and law that is fitted to all its companions at once."""

    exported: Flag = plain("Whether this is the law in results/exports")
    age_days: float = number("The age that its specimens count as", "d", 0)


class MixFitParameters(Estimated, PerMix):
    """One row for each parameter of `mix_fits`."""

    age_days: float = number("The age that its specimens count as", "d", 0)


class LawRankings(Table):
    """One row for each law and mode in each mix, series and the study."""

    scope: str = text("What was averaged", "mix", "series", "study")
    series: str = text("Null for the study", nullable=True)
    mix: str = text("Null for a series and the study", nullable=True)
    mode: str = text("With the authors' constants, or by least squares", "predicted", "fitted")
    rank: Count = plain(
        "By mean RMS in %; laws that miss some curves come after those that miss none"
    )
    law: str = text("The law's name")
    n: Count = plain("Curves scored")
    rms_percent: float = number("Mean RMS, in % of each peak stress", "%", 0)
    rms_mpa: float = number("Mean RMS", "MPa", 0)
    v: float = number("Mean V", "", high=1)
    aicc: float = number("Mean AICc")
    simulated: Flag = simulated_flag()
    age_days: float = number("The age that a mix's specimens count as", "d", 0)


class Relations(Table):
    """One row for each property of cylinders that is regressed on strength, as a·fc^b."""

    dataset: str = text("Which cylinders", "study", "published")
    concrete: str = text("Class of concrete")
    quantity: str = text("`eps_peak`, `modulus_mpa`, or a law's parameter as `popovics.n`")
    a: float = number("For fc in MPa", "", 0)
    b: float = number("The exponent")
    b_se: float = number("Its standard error", "", 0)
    cov: float = number("Scatter about the relation, in logarithms", "", 0)
    n: Count = plain("Number of cylinders")
    fc_min_mpa: float = strength("Lowest strength")
    fc_max_mpa: float = strength("Highest strength")
    simulated: Flag = simulated_flag()
