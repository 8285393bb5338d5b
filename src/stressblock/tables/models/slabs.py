"""Tables of composite slab tests and designs."""

from stressblock.tables.models.base import (
    Count,
    Flag,
    PerSpecimen,
    Table,
    number,
    plain,
    simulated_flag,
    text,
)


class Slabs(PerSpecimen):
    """One row for each slab test."""

    group: str = text("Tests of one shear span")
    shear_span_mm: float = number("Shear span", "mm", 0)
    failure_load_kn: float = number("Whole load at failure, with self-weight", "kN", 0, 1e4)
    slip_load_kn: float = number("Whole load at an end slip of 0.1 mm", "kN", 0)
    ductile: Flag = plain(
        "Failure more than 10 % above first slip; null counts as brittle", nullable=True
    )
    shear_kn: float = number("Half the failure load, times 0.8 unless ductile", "kN", 0)
    x: float = number("Ap / (b·Ls)", "", 0)
    y_mpa: float = number("V / (b·dp)", "MPa", 0)
    used: Flag = plain("False if it was seen to fail otherwise than in bond")
    eta: float = number("Degree of shear connection", "", 0, 1)
    tau_u_mpa: float = number("Longitudinal shear strength", "MPa", 0)


class SlabSeries(Table):
    """One row for each series of slab tests and method."""

    series: str = text("The series' folder")
    method: str = text("How the line is drawn", "regression", "reduced_regression", "two_groups")
    m_mpa: float = number("Slope; null if the method's conditions are not met", "MPa")
    k_mpa: float = number("Intercept", "MPa")
    n: Count = plain("Tests used")
    x_min: float = number("Lowest tested Ap / (b·Ls)", "", 0)
    x_max: float = number("Highest", "", 0)
    tau_u_mean_mpa: float = number(
        "Mean longitudinal shear strength of the ductile tests", "MPa", 0
    )
    tau_u_rk_mpa: float = number("Its 5 % limit", "MPa", 0)
    simulated: Flag = simulated_flag()


class PerDesign(Table):
    series: str = text("The series' folder")
    design: str = text("The design's name")
    rules: str = text(
        "`calibrated` is EN bending with the study's own block", "paper", "en1994", "calibrated"
    )
    simulated: Flag = simulated_flag()


class SlabChecks(PerDesign):
    """One row for each design, set of rules and check, for a metre's width."""

    criterion: str = text("What is checked")
    category: str = text(
        "Advice never governs", "strength", "service", "construction", "detailing", "advice"
    )
    demand: float = number("In `unit`")
    capacity: float = number("In `unit`; null if the check was not made")
    unit: str = text("Of demand and capacity")
    utilisation: float = number("Demand over capacity, at most 999", "", 0)
    governing: Flag = plain("Whether this check governs")
    note: str = text("Detail, or why the check was not made", nullable=True)


class SlabLoadSpans(PerDesign):
    """The uniform imposed load that each design's section carries, by span."""

    span_mm: float = number("Span", "mm", 0)
    imposed_kpa: float = number("Null if the slab fails a check with none", "kPa", 0)
    governing: str = text("The check that sets the limit")
    bond_checked: Flag = plain("False if no longitudinal shear strength was given")
