"""Tables that turn C-specimen tests into polynomials, scores and rules."""

from stressblock.tables.models.base import (
    Count,
    Flag,
    PerDataset,
    number,
    plain,
    same,
    strain,
    strength,
    text,
)
from stressblock.tables.models.blocks import CODE_WORDS
from stressblock.tables.models.specimens import FACTOR_WORDS


class PerFactor(PerDataset):
    factor: str = text("Constant", "Which constant", words=FACTOR_WORDS)


class Polynomials(PerFactor):
    """One row for each dataset, class of concrete and factor. Unused coefficients are zero."""

    degree: Count = plain("Degree", "Degree")
    n: Count = plain("Tests", "Number of tests")
    c0: float = number("c₀", "Constant")
    c1: float = number("c₁", "Times fc in MPa", "1/MPa")
    c2: float = number("c₂", "Times fc²", "1/MPa^2")
    c3: float = number("c₃", "Times fc³", "1/MPa^3")
    c4: float = number("c₄", "Times fc⁴", "1/MPa^4")
    c0_se: float = number("Standard error of c₀", "Standard error", "", 0)
    c1_se: float = number("Standard error of c₁", "Standard error", "1/MPa", 0)
    c2_se: float = number("Standard error of c₂", "Standard error", "1/MPa^2", 0)
    c3_se: float = number("Standard error of c₃", "Standard error", "1/MPa^3", 0)
    c4_se: float = number("Standard error of c₄", "Standard error", "1/MPa^4", 0)
    residual_sd: float = number(
        "Scatter within a laboratory", "Scatter of the tests about the curve", "", 0
    )
    fc_min_mpa: float = strength("From f_{c}", "Lowest tested strength")
    fc_max_mpa: float = strength("To f_{c}", "Highest tested strength")
    laboratories: Count = plain("Laboratories", "Number of laboratories")
    between_sd: float = number(
        "Scatter between laboratories",
        "Scatter between laboratories; with one, as assumed or else null",
        "",
        0,
    )


class PolynomialValues(PerFactor):
    """The polynomials at each 10 MPa and each 1,000 psi, within the tested range only."""

    round_in: str = text("Round in", "The unit in which this strength is round", same("MPa", "psi"))
    fc_mpa: float = strength("Strength f_{c}")
    fc_psi: float = number("Strength f_{c}", "The same strength", "psi", 0)
    value: float = number("Value", "The polynomial's value; a mean, not a design value")
    confidence_95: float = number(
        "95 % band, mean", "Half-width of the 95 % band for the mean", "", 0
    )
    prediction_95: float = number(
        "95 % band, new test", "Half-width of the 95 % band for a new test", "", 0
    )


class CodeScores(PerFactor):
    """One row for each dataset, class, code and factor; `moment` is equation C-7 at q = 0.25."""

    code: str = text("Rule", "A code, or `proposal` for this dataset's own rule", words=CODE_WORDS)
    n: Count = plain("Tests", "Tests scored")
    n_unconservative: Count = plain("Unsafe", "Tests that the code overrates")
    mean_ratio: float = number("Mean test/rule", "Mean of test over code", "", 0)
    cov: float = number("CoV", "Its coefficient of variation", "", 0)
    n_out_of_range: Count = plain(
        "Out of range", "Tests outside the code's range, scored only by a setting"
    )
    n_specified: Count = plain(
        "Tests, specified strength",
        "Tests scored with the code entered at the strength less the margin",
        nullable=True,
    )
    mean_ratio_specified: float = number(
        "Mean test/rule, specified strength", "Their mean of test over code", "", 0
    )
    cov_specified: float = number("CoV, specified strength", "Its coefficient of variation", "", 0)
    n_unconservative_specified: Count = plain(
        "Unsafe, specified strength", "Those that the code overrates", nullable=True
    )


class CodeBandScores(CodeScores):
    """`code_scores` for each band of strength."""

    band: str = text("Band", "Cylinder strength in MPa")


class DesignRules(PerDataset):
    """The proposed rule at each 5 MPa within the tested range."""

    fc_mpa: float = strength("Strength f_{c}", "Measured cylinder strength")
    k1k3_lower: float = number("Bound of k₁k₃", "Lower prediction limit of k1k3", "", 0)
    alpha: float = number("α", "Proposed, after rounding", "", 0)
    beta: float = number("β", "Proposed, after rounding", "", 0)
    eps_u: float = strain(
        "Ultimate strain ε_{cu}",
        "Proposed: at or below its lower prediction limit, unless a setting holds it",
    )
    k1k3_lower_low: float = number(
        "Bound of k₁k₃, from", "95 % bootstrap interval of the limit, lower end"
    )
    k1k3_lower_high: float = number("to", "Upper end")
    alpha_low: float = number(
        "α, from", "95 % bootstrap interval of alpha before rounding, lower end"
    )
    alpha_high: float = number("to", "Upper end")
    beta_low: float = number("β, from", "95 % bootstrap interval of 2·k2, lower end")
    beta_high: float = number("to", "Upper end")
    eps_u_low: float = number(
        "Bound of ε_{cu}, from",
        "95 % bootstrap interval of the strain's limit, lower end",
        "strain",
    )
    eps_u_high: float = number("to", "Upper end", "strain")
    eps_u_lower: float = number(
        "Bound of ε_{cu}", "The tests' own lower prediction limit of the strain", "strain"
    )


class DesignFormulas(PerDataset):
    """One row for each proposed rule's alpha, beta and ultimate strain."""

    quantity: str = text(
        "Quantity", "What the formula gives", {"alpha": "α", "beta": "β", "eps_u": "ε_{cu}"}
    )
    formula: str = text("Formula", "For fc in MPa")
    value: float = number("Value", "Its value up to `from_mpa`")
    from_mpa: float = number("From", "Where the straight line starts", "MPa")
    per_mpa: float = number("Slope", "Its change for each MPa")
    limit: float = number("Limit", "Where the line stops")
    fc_min_mpa: float = strength("From f_{c}", "Lowest tested strength")
    fc_max_mpa: float = strength("To f_{c}", "Highest tested strength")
    fractile: float = number("Fractile", "Of the lower bounds", "", 0, 0.5)
    n: Count = plain("Tests", "Number of tests")
    held: Flag = plain("Held", "Whether a setting holds this value, whatever the tests' bound")
    laboratories: Count = plain("Laboratories", "Number of laboratories")


class SeriesInfluence(PerDataset):
    """What leaving out each series does, at the strength where it does most."""

    left_out: str = text("Left out", "The series")
    n: Count = plain("Tests that remain", "Tests that remain")
    k1k3_lower_change: float = number(
        "Change of the bound of k₁k₃", "Change of the lower limit; null if too few remain"
    )
    beta_change: float = number("Change of β", "Change of 2·k2")
    eps_u_change: float = number(
        "Change of the bound of ε_{cu}", "Change of the strain's lower limit", "strain"
    )
    narrows_range: Flag = plain(
        "Narrows the range", "Whether the tested range shrinks; changes are within what remains"
    )


class LaboratoryChecks(PerFactor):
    """How each laboratory's tests fare against the mean and the bound of all the others."""

    laboratory: str = text("Laboratory", "The laboratory that is left out")
    n: Count = plain("Tests", "Its tests within the others' range of strength")
    n_outside: Count = plain(
        "Outside the others' range", "Its tests outside that range, which are not judged"
    )
    mean_offset: float = number("Mean offset", "Mean of its tests less the others' curve")
    n_below: Count = plain(
        "Below the bound",
        "Its tests below the others' bound; null for k2, which has none",
        nullable=True,
    )
    lower_change: float = number(
        "Change of the bound", "Largest change of the bound without it; of the mean, for k2"
    )
