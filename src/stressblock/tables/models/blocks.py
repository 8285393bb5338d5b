"""Tables of stress blocks, codes and members."""

from stressblock.tables.models.base import (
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


class Blocks(PerSpecimen):
    """One row for each specimen and each route to a block that its data allows."""

    method: str = text("The route", "c_specimen", "curve", "law", "two_strain")
    concrete: str = text("Class of concrete")
    fc_mpa: float = strength()
    k1: float = number("Mean stress over peak stress", "", 0, 1.000001)
    k2: float = number("Depth of the force over that of the neutral axis", "", 0, 1)
    k3: float = number("Peak stress over the strength of `strength_basis`", "", 0)
    alpha: float = number("The rectangle's stress over that strength", "", 0)
    beta: float = number("The rectangle's depth over that of the neutral axis", "", 0, 2)
    eps_u: float = strain("The extreme fibre's strain in this block")
    k3_basis: str = text("Only a C-specimen measures k3", "measured", "assumed")
    strength_basis: str = text("Singh's k3 multiplies the cube strength", "cylinder", "cube")
    law: str = text("The best fitted law, for the route `law`", nullable=True)


class BalancedSections(PerSpecimen):
    """One row for each cylinder with a strength, by Singh et al. and by the Eurocode."""

    method: str = text("Whose block", "two_strain", "eurocode")
    fc_mpa: float = strength()
    fc_cube_mpa: float = strength("Cube strength: measured, or from the Eurocode's classes")
    k_design: float = number("Design force over b·x·fcube", "", 0)
    k2: float = number("Depth of the force over x", "", 0, 1)
    xu_max_over_d: float = number("Limiting neutral-axis depth over d", "", 0, 1)
    moment_knm: float = number("Design moment at that depth", "kNm", 0)
    limit: str = text("What the depth is", "balanced", "ductility limit")
    in_range: Flag = plain("False where the Eurocode's values are held at those of 90 MPa")


class StrainRatioBlocks(Table):
    """Kumar's procedure: one row for each strength, variation and shape."""

    fc_mpa: float = strength()
    variation: str = text("Kumar's three; `user`; or `fitted` to the study's cylinders")
    shape: str = text("Of the compression zone")
    law: str = text("The stress-strain law")
    strain_ratio: float = number("Ultimate strain over strain at peak", "", 1 - 1e-9)
    alpha: float = number("Null where the law has no meaning", "", 0)
    beta: float = number("Null where the law has no meaning", "", 0)
    in_range: Flag = plain("Whether the law and the variation cover this strength")
    simulated: Flag = simulated_flag()


class Codes(Table):
    """One row for each design code or draft rule."""

    code: str = text("Its name")
    clause: str = text("Its source; clause numbers are recalled")
    strength_basis: str = text("The strength that it is written for")
    fc_min_mpa: float = number("Lowest cylinder strength", "MPa", 0)
    fc_max_mpa: float = number("Highest; null if it has no limit", "MPa", 0)
    checked: str = text("What the rule was checked against")


class CodeBlocks(Table):
    """One row for each code and strength, for normal-weight concrete, without safety factors."""

    code: str = text("Its name")
    fc_mpa: float = strength()
    alpha: float = number("The rectangle's stress over fc", "", 0, 2)
    beta: float = number("The rectangle's depth over that of the neutral axis", "", 0, 2)
    eps_u: float = strain("The code's ultimate strain")
    in_range: Flag = plain("Whether the code covers this strength")


class PerMember(Table):
    code: str = text("A code, or `proposal` for the pooled rule for normal concrete")
    fc_mpa: float = strength()
    in_range: Flag = plain("Whether the rule covers this strength")
    simulated: Flag = simulated_flag()


class MemberMoments(PerMember):
    """Equation C-7: one row for each rule, strength and reinforcement index up to the balanced."""

    q: float = number("Reinforcement index As·fy / (b·d·fc)", "", 0)
    relative_moment: float = number("M / (b·d²·fc)", "", 0)
    axis_over_d: float = number("Neutral-axis depth over d", "", 0, 1)
    balanced: Flag = plain("Whether the steel yields just as the concrete crushes")


class ColumnInteraction(PerMember):
    """One row for each point of the settings' column's interaction diagram, by each rule."""

    axial_kn: float = number("Axial force, compression positive", "kN")
    moment_knm: float = number("Moment about the centre", "kNm")


class BeamScores(PerSpecimen):
    """One row for each beam test and rule."""

    code: str = text("A code, or `proposal` for the pooled rule")
    calculated_knm: float = number("Nominal moment with the measured strengths", "kNm", 0)
    ratio: float = number("Tested over calculated moment", "", 0)
    axis_over_d: float = number("Calculated neutral-axis depth over d", "", 0, 1)
    steel_yields: Flag = plain("If not, its stress follows its strain")
    in_range: Flag = plain("Whether the rule covers this strength")
    simulated: Flag = simulated_flag()
