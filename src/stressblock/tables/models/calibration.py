"""Tables that turn C-specimen tests into polynomials, scores and rules."""

from stressblock.tables.models.base import (
    Count,
    Flag,
    PerDataset,
    number,
    plain,
    strain,
    strength,
    text,
)


class PerFactor(PerDataset):
    factor: str = text("Which constant")


class Polynomials(PerFactor):
    """One row for each dataset, class of concrete and factor. Unused coefficients are zero."""

    degree: Count = plain("Degree")
    n: Count = plain("Number of tests")
    c0: float = number("Constant")
    c1: float = number("Times fc in MPa", "1/MPa")
    c2: float = number("Times fc²", "1/MPa^2")
    c3: float = number("Times fc³", "1/MPa^3")
    c4: float = number("Times fc⁴", "1/MPa^4")
    c0_se: float = number("Standard error", "", 0)
    c1_se: float = number("Standard error", "1/MPa", 0)
    c2_se: float = number("Standard error", "1/MPa^2", 0)
    c3_se: float = number("Standard error", "1/MPa^3", 0)
    c4_se: float = number("Standard error", "1/MPa^4", 0)
    residual_sd: float = number("Scatter of the tests about the curve", "", 0)
    fc_min_mpa: float = strength("Lowest tested strength")
    fc_max_mpa: float = strength("Highest tested strength")


class PolynomialValues(PerFactor):
    """The polynomials at each 10 MPa and each 1,000 psi, within the tested range only."""

    round_in: str = text("The unit in which this strength is round", "MPa", "psi")
    fc_mpa: float = strength()
    fc_psi: float = number("The same strength", "psi", 0)
    value: float = number("The polynomial's value; a mean, not a design value")
    confidence_95: float = number("Half-width of the 95 % band for the mean", "", 0)
    prediction_95: float = number("Half-width of the 95 % band for a new test", "", 0)


class CodeScores(PerFactor):
    """One row for each dataset, class, code and factor; `moment` is equation C-7 at q = 0.25."""

    code: str = text("A code, or `proposal` for this dataset's own rule")
    n: Count = plain("Tests scored")
    n_unconservative: Count = plain("Tests that the code overrates")
    mean_ratio: float = number("Mean of test over code", "", 0)
    cov: float = number("Its coefficient of variation", "", 0)
    n_out_of_range: Count = plain("Tests outside the code's range, scored only by a setting")


class CodeBandScores(CodeScores):
    """`code_scores` for each band of strength."""

    band: str = text("Cylinder strength in MPa")


class DesignRules(PerDataset):
    """The proposed rule at each 5 MPa within the tested range."""

    fc_mpa: float = strength("Measured cylinder strength")
    k1k3_lower: float = number("Lower prediction limit of k1k3", "", 0)
    alpha: float = number("Proposed, after rounding", "", 0)
    beta: float = number("Proposed, after rounding", "", 0)
    eps_u: float = strain("Proposed, at or below its lower prediction limit")
    k1k3_lower_low: float = number("95 % bootstrap interval of the limit, lower end")
    k1k3_lower_high: float = number("Upper end")
    alpha_low: float = number("95 % bootstrap interval of alpha before rounding, lower end")
    alpha_high: float = number("Upper end")
    beta_low: float = number("95 % bootstrap interval of 2·k2, lower end")
    beta_high: float = number("Upper end")
    eps_u_low: float = number("95 % bootstrap interval of the strain's limit, lower end", "strain")
    eps_u_high: float = number("Upper end", "strain")


class DesignFormulas(PerDataset):
    """One row for each proposed rule's alpha, beta and ultimate strain."""

    quantity: str = text("What the formula gives", "alpha", "beta", "eps_u")
    formula: str = text("For fc in MPa")
    value: float = number("Its value up to `from_mpa`")
    from_mpa: float = number("Where the straight line starts", "MPa")
    per_mpa: float = number("Its change for each MPa")
    limit: float = number("Where the line stops")
    fc_min_mpa: float = strength("Lowest tested strength")
    fc_max_mpa: float = strength("Highest tested strength")
    fractile: float = number("Of the lower bounds", "", 0, 0.5)
    n: Count = plain("Number of tests")


class SeriesInfluence(PerDataset):
    """What leaving out each series does, at the strength where it does most."""

    left_out: str = text("The series")
    n: Count = plain("Tests that remain")
    k1k3_lower_change: float = number("Change of the lower limit; null if too few remain")
    beta_change: float = number("Change of 2·k2")
    eps_u_change: float = number("Change of the strain's lower limit", "strain")
    narrows_range: Flag = plain("Whether the tested range shrinks; changes are within what remains")
