"""Tables of stress blocks, codes and members."""

from stressblock.blocks.codes import CODES
from stressblock.tables.models.base import (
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
from stressblock.tables.models.laws import LAW_WORDS

CODE_WORDS = {name: code.title for name, code in CODES.items()} | {"proposal": "Proposal"}
_SINGH = {"two_strain": "Singh's two strains"}


class Blocks(PerSpecimen):
    """One row for each specimen and each route to a block that its data allows."""

    method: str = text(
        "Method",
        "The route",
        {"c_specimen": "C-specimen's factors", "curve": "measured curve", "law": "best law"}
        | _SINGH,
    )
    concrete: str = text("Concrete", "Class of concrete")
    fc_mpa: float = strength("Strength f_{c}")
    k1: float = number("k₁", "Mean stress over peak stress", "", 0, 1.000001)
    k2: float = number("k₂", "Depth of the force over that of the neutral axis", "", 0, 1)
    k3: float = number("k₃", "Peak stress over the strength of `strength_basis`", "", 0)
    alpha: float = number("α", "The rectangle's stress over that strength", "", 0)
    beta: float = number("β", "The rectangle's depth over that of the neutral axis", "", 0, 2)
    eps_u: float = strain("Ultimate strain ε_{cu}", "The extreme fibre's strain in this block")
    k3_basis: str = text("k₃ is", "Only a C-specimen measures k3", same("measured", "assumed"))
    strength_basis: str = text(
        "Strength basis", "Singh's k3 multiplies the cube strength", same("cylinder", "cube")
    )
    law: str = text(
        "Law", "The best fitted law, for the route `law`", nullable=True, words=LAW_WORDS
    )


class BalancedSections(PerSpecimen):
    """One row for each cylinder with a strength, by Singh et al. and by the Eurocode."""

    method: str = text("Method", "Whose block", _SINGH | {"eurocode": "Eurocode"})
    fc_mpa: float = strength("Strength f_{c}")
    fc_cube_mpa: float = strength(
        "Cube strength f_{c,cube}", "Cube strength: measured, or from the Eurocode's classes"
    )
    k_design: float = number("K", "Design force over b·x·fcube", "", 0)
    k2: float = number("k₂", "Depth of the force over x", "", 0, 1)
    xu_max_over_d: float = number("Limiting x/d", "Limiting neutral-axis depth over d", "", 0, 1)
    moment_knm: float = number("Moment", "Design moment at that depth", "kNm", 0)
    limit: str = text("Limit", "What the depth is", same("balanced", "ductility limit"))
    in_range: Flag = plain(
        "In range", "False where the Eurocode's values are held at those of 90 MPa"
    )


class StrainRatioBlocks(Table):
    """Kumar's procedure: one row for each strength, variation and shape."""

    fc_mpa: float = strength("Strength f_{c}")
    variation: str = text(
        "Variation", "Kumar's three; `user`; or `fitted` to the study's cylinders"
    )
    shape: str = text("Shape", "Of the compression zone")
    law: str = text("Law", "The stress-strain law", words=LAW_WORDS)
    strain_ratio: float = number(
        "ε_{cu}/ε_{c1}", "Ultimate strain over strain at peak", "", 1 - 1e-9
    )
    alpha: float = number("α", "Null where the law has no meaning", "", 0)
    beta: float = number("β", "Null where the law has no meaning", "", 0)
    in_range: Flag = plain("In range", "Whether the law and the variation cover this strength")
    simulated: Flag = simulated_flag()


class Codes(Table):
    """One row for each design code or draft rule."""

    code: str = text("Rule", "Its name", words=CODE_WORDS)
    clause: str = text("Source", "Its source; clause numbers are recalled")
    strength_basis: str = text("Strength basis", "The strength that it is written for")
    fc_min_mpa: float = number("From f_{c}", "Lowest cylinder strength", "MPa", 0)
    fc_max_mpa: float = number("To f_{c}", "Highest; null if it has no limit", "MPa", 0)
    checked: str = text("Checked", "What the rule was checked against", prose=True)
    lightweight: str = text(
        "Lightweight concrete",
        "Its rule for lightweight concrete; null if it has none",
        nullable=True,
        prose=True,
    )
    compression_limit: str = text(
        "Near pure compression", "Its limit near pure compression", nullable=True, prose=True
    )


class CodeBlocks(Table):
    """One row for each code and strength, for normal-weight concrete, without safety factors."""

    code: str = text("Rule", "Its name", words=CODE_WORDS)
    fc_mpa: float = strength("Strength f_{c}")
    alpha: float = number("α", "The rectangle's stress over fc", "", 0, 2)
    beta: float = number("β", "The rectangle's depth over that of the neutral axis", "", 0, 2)
    eps_u: float = strain("Ultimate strain ε_{cu}", "The code's ultimate strain")
    in_range: Flag = plain("In range", "Whether the code covers this strength")


class PerMember(Table):
    code: str = text(
        "Rule", "A code, or `proposal` for the pooled rule for normal concrete", words=CODE_WORDS
    )
    fc_mpa: float = strength("Strength f_{c}")
    in_range: Flag = plain("In range", "Whether the rule covers this strength")
    simulated: Flag = simulated_flag()


class MemberMoments(PerMember):
    """Equation C-7: one row for each rule, strength and reinforcement index up to the balanced."""

    q: float = number("Reinforcement index q", "Reinforcement index As·fy / (b·d·fc)", "", 0)
    relative_moment: float = number("M/(b·d²·f_{c})", "M / (b·d²·fc)", "", 0)
    axis_over_d: float = number("Neutral axis x/d", "Neutral-axis depth over d", "", 0, 1)
    balanced: Flag = plain("Balanced", "Whether the steel yields just as the concrete crushes")


class ColumnInteraction(PerMember):
    """One row for each point of the settings' column's interaction diagram, by each rule."""

    axial_kn: float = number("Axial load", "Axial force, compression positive", "kN")
    moment_knm: float = number("Moment", "Moment about the centre", "kNm")
    above_cap: Flag = plain(
        "Above the cap", "Whether the point lies past the code's cap on the axial force"
    )


class BeamScores(PerSpecimen):
    """One row for each beam test and rule."""

    code: str = text("Rule", "A code, or `proposal` for the pooled rule", words=CODE_WORDS)
    calculated_knm: float = number(
        "Calculated moment", "Nominal moment with the measured strengths", "kNm", 0
    )
    ratio: float = number("Test/rule", "Tested over calculated moment", "", 0)
    axis_over_d: float = number(
        "Neutral axis x/d", "Calculated neutral-axis depth over d", "", 0, 1
    )
    steel_yields: Flag = plain("Steel yields", "If not, its stress follows its strain")
    in_range: Flag = plain("In range", "Whether the rule covers this strength")
    simulated: Flag = simulated_flag()
    ratio_specified: float = number(
        "Test/rule, specified strength",
        "The ratio if the code is entered at the strength less the margin; null out of its range",
        "",
        0,
    )


class ColumnScores(PerSpecimen):
    """One row for each column test and rule. Confinement is not modelled."""

    code: str = text("Rule", "A code, or `proposal` for the pooled rule", words=CODE_WORDS)
    calculated_knm: float = number(
        "Calculated moment",
        "Nominal moment at the test's axial load, or along its eccentricity; null if the section "
        "cannot carry that load",
        "kNm",
        0,
    )
    ratio: float = number(
        "Test/rule", "Tested over calculated: of moments, or along an eccentricity of loads", "", 0
    )
    in_range: Flag = plain("In range", "Whether the rule covers this strength")
    calculated_kn: float = number(
        "Calculated load", "The axial load that goes with the calculated moment", "kN"
    )
    above_cap: Flag = plain(
        "Above the cap", "Whether that load is past the code's cap, which the ratio leaves out"
    )
    ratio_specified: float = number(
        "Test/rule, specified strength",
        "The ratio if the code is entered at the strength less the margin; null out of its range",
        "",
        0,
    )
    simulated: Flag = simulated_flag()


class MemberScores(Table):
    """One row for each kind of member, rule and band, over the members within the rule's range."""

    kind: str = text("Kind", "Kind of member", same("beam", "column"))
    code: str = text("Rule", "A code, or `proposal` for the pooled rule", words=CODE_WORDS)
    band: str = text(
        "Band", "`all`, or a band of strength or of axial load over b·h·fc", prose=True
    )
    n: Count = plain("Tests", "Tests scored")
    mean_ratio: float = number("Mean test/rule", "Mean of test over code", "", 0)
    cov: float = number("CoV", "Its coefficient of variation", "", 0)
    n_unconservative: Count = plain("Unsafe", "Tests that the code overrates")
    share_unconservative: float = number("Share unsafe", "Their share", "", 0, 1)
    banded_by: str = text("Banded by", "What the band is of", same("all", "strength", "axial load"))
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
    simulated: Flag = simulated_flag()


class AdoptionChanges(Table):
    """What the pooled rule for normal concrete would change, against the code in the settings."""

    kind: str = text("Kind", "The settings' beam, or their column", same("beam", "column"))
    code: str = text("Rule", "The present code", words=CODE_WORDS)
    fc_mpa: float = strength("Strength f_{c}", "The strength that both are entered at")
    q: float = number("Reinforcement index q", "A beam's reinforcement index", "", 0)
    eccentricity_ratio: float = number("e/h", "A column's eccentricity over its depth", "", 0)
    capacity_ratio: float = number(
        "Proposal/code", "Nominal capacity by the proposal over that by the code", "", 0
    )
    in_range: Flag = plain("In range", "Whether the present code covers this strength")
    simulated: Flag = simulated_flag()
