"""Tables of laws on curves."""

from stressblock.laws.catalogue import LAWS
from stressblock.tables.models.base import (
    KINDS,
    Count,
    Flag,
    PerSpecimen,
    Table,
    number,
    plain,
    same,
    simulated_flag,
    strain,
    strength,
    text,
)
from stressblock.tables.models.specimens import RESULT_WORDS

LAW_WORDS = {name: law.title for name, law in LAWS.items()}
_PARAMETERS = {"fc_mpa": "Peak stress", "eps_peak": RESULT_WORDS["eps_peak"]} | {
    p.name: p.symbol or p.name for law in LAWS.values() for p in law.parameters
}
_OF_LAWS = {
    f"{name}.{p.name}": f"{law.title}, {_PARAMETERS[p.name]}"
    for name, law in LAWS.items()
    for p in law.parameters
}
_FIT_STATUSES = {
    "ok": "no remark",
    "out_of_range": "outside its range",
    "at_bound": "a parameter at its bound",
    "not_identified": "a parameter not identified",
    "no_prediction": "no prediction",
    "failed": "no fit",
}
_MODES = {"predicted": "authors' constants", "fitted": "fitted"}


class Scored(Table):
    law: str = text("Law", "The law's name", words=LAW_WORDS)
    mode: str = text("Parameters", "With the authors' constants, or by least squares", _MODES)
    status: str = text(
        "Remarks",
        "`ok`, or any of `out_of_range`, `at_bound`, `not_identified`, `no_prediction`, `failed`",
        words=_FIT_STATUSES,
    )
    rms_mpa: float = number("RMS error", "Root mean square error", "MPa", 0)
    rms_percent: float = number("RMS error over peak", "The same, in % of the peak stress", "%", 0)
    v: float = number("V", "Ayub's absolute fraction of variance", "", high=1)
    aicc: float = number("AICc", "Corrected Akaike criterion")
    n: Count = plain("Points", "Points scored", nullable=True)
    rms_rising_mpa: float = number("RMS error, rising", "Up to the peak", "MPa", 0)
    v_rising: float = number("V, rising", "Up to the peak", "", high=1)
    aicc_rising: float = number("AICc, rising", "Up to the peak")
    rms_falling_mpa: float = number(
        "RMS error, falling", "Past the peak; null without a descending branch", "MPa", 0
    )
    v_falling: float = number("V, falling", "Past the peak", "", high=1)
    aicc_falling: float = number("AICc, falling", "Past the peak")
    eps_last: float = strain(
        "Last strain", "Last measured strain; past it the law is an extrapolation"
    )
    note: str = text("Note", "The reason for the status", nullable=True, prose=True)


class Estimated(Table):
    law: str = text("Law", "The law's name", words=LAW_WORDS)
    parameter: str = text(
        "Parameter", "`fc_mpa`, `eps_peak`, or a shape parameter", words=_PARAMETERS
    )
    value: float = number("Value", "Fitted value; null if the curve does not identify it")
    stderr: float = number("Standard error", "Standard error; null at a bound too", "", 0)


class PerMix(Table):
    series: str = text("Series", "The series' folder")
    mix: str = text("Mix", "The mix")
    kind: str = text("Kind", "Kind of test", words=KINDS)
    simulated: Flag = simulated_flag()


class Fits(Scored, PerSpecimen):
    """One row for each specimen, law and mode."""


class FitParameters(Estimated, PerSpecimen):
    """One row for each specimen, fitted law and parameter."""


class MixFits(Scored, PerMix):
    """One row for each mix and law that is fitted to all its companions at once."""

    exported: Flag = plain("Exported", "Whether this is the law in results/exports")
    age_days: float = number("Age", "The age that its specimens count as", "d", 0)


class MixFitParameters(Estimated, PerMix):
    """One row for each parameter of `mix_fits`."""

    age_days: float = number("Age", "The age that its specimens count as", "d", 0)


class LawRankings(Table):
    """One row for each law and mode in each mix, series and the study."""

    scope: str = text("Scope", "What was averaged", same("mix", "series", "study"))
    series: str = text("Series", "Null for the study", nullable=True)
    mix: str = text("Mix", "Null for a series and the study", nullable=True)
    mode: str = text("Parameters", "With the authors' constants, or by least squares", _MODES)
    rank: Count = plain(
        "Rank", "By mean RMS in %; laws that miss some curves come after those that miss none"
    )
    law: str = text("Law", "The law's name", words=LAW_WORDS)
    n: Count = plain("Curves", "Curves scored")
    rms_percent: float = number("RMS error over peak", "Mean RMS, in % of each peak stress", "%", 0)
    rms_mpa: float = number("RMS error", "Mean RMS", "MPa", 0)
    v: float = number("V", "Mean V", "", high=1)
    aicc: float = number("AICc", "Mean AICc")
    simulated: Flag = simulated_flag()
    age_days: float = number("Age", "The age that a mix's specimens count as", "d", 0)


class Relations(Table):
    """One row for each property of cylinders that is regressed as a·fc^b, always in MPa."""

    dataset: str = text("Tests", "Which cylinders", same("study", "published"))
    concrete: str = text("Concrete", "Class of concrete")
    quantity: str = text(
        "Quantity",
        "`eps_peak`, `modulus_mpa`, or a law's parameter as `popovics.n`",
        words=RESULT_WORDS | _OF_LAWS,
    )
    a: float = number("a", "For fc in MPa", "", 0)
    b: float = number("b", "The exponent")
    b_se: float = number("Standard error of b", "Its standard error", "", 0)
    cov: float = number("CoV", "Scatter about the relation, in logarithms", "", 0)
    n: Count = plain("Tests", "Number of cylinders")
    fc_min_mpa: float = strength("From f_{c}", "Lowest strength")
    fc_max_mpa: float = strength("To f_{c}", "Highest strength")
    simulated: Flag = simulated_flag()
