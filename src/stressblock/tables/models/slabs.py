"""Tables of composite slab tests and designs."""

from stressblock.slabs.bond import METHODS
from stressblock.slabs.checks import CRITERIA
from stressblock.tables.models.base import (
    Count,
    Flag,
    PerSpecimen,
    Table,
    number,
    plain,
    same,
    simulated_flag,
    text,
)

_CRITERIA = {name: name.replace("_", " ") for name in CRITERIA}


class Slabs(PerSpecimen):
    """One row for each slab test."""

    group: str = text("Group", "Tests of one shear span", prose=True)
    shear_span_mm: float = number("Shear span L_{s}", "Shear span", "mm", 0)
    failure_load_kn: float = number(
        "Failure load", "Whole load at failure, with self-weight", "kN", 0, 1e4
    )
    slip_load_kn: float = number(
        "Load at first slip", "Whole load at an end slip of 0.1 mm", "kN", 0
    )
    ductile: Flag = plain(
        "Ductile", "Failure more than 10 % above first slip; null counts as brittle", nullable=True
    )
    shear_kn: float = number("Shear V", "Half the failure load, times 0.8 unless ductile", "kN", 0)
    x: float = number("A_{p}/(b·L_{s})", "Ap / (b·Ls)", "", 0)
    y_mpa: float = number("V/(b·d_{p})", "V / (b·dp)", "MPa", 0)
    used: Flag = plain("Bond failure", "False if it was seen to fail otherwise than in bond")
    eta: float = number("Connection η", "Degree of shear connection", "", 0, 1)
    tau_u_mpa: float = number("Shear strength τ_{u}", "Longitudinal shear strength", "MPa", 0)
    preload_cycles: float = number(
        "Cycles of preload", "Load cycles before the test; 0 for none, null if not stated", "", 0
    )
    preload_kn: float = number("Their upper load", "Their upper load", "kN", 0)


class SlabGroups(Table):
    """The longitudinal shear strength of each group of slab tests on its own."""

    series: str = text("Series", "The series' folder")
    group: str = text("Group", "Tests of one shear span", prose=True)
    shear_span_mm: float = number("Shear span L_{s}", "Their mean shear span", "mm", 0)
    n: Count = plain("Tests", "Ductile tests with a shear strength")
    tau_u_mean_mpa: float = number("Mean τ_{u}", "Their mean", "MPa", 0)
    tau_u_rk_mpa: float = number(
        "τ_{u,Rk}", "Their own 5 % limit; null with fewer than three", "MPa", 0
    )
    simulated: Flag = simulated_flag()


class SlabSeries(Table):
    """One row for each series of slab tests and method."""

    series: str = text("Series", "The series' folder")
    method: str = text(
        "Method", "How the line is drawn", {name: name.replace("_", " ") for name in METHODS}
    )
    m_mpa: float = number("m", "Slope; null if the method's conditions are not met", "MPa")
    k_mpa: float = number("k", "Intercept", "MPa")
    n: Count = plain("Tests", "Tests used")
    x_min: float = number("A_{p}/(b·L_{s}), from", "Lowest tested Ap / (b·Ls)", "", 0)
    x_max: float = number("to", "Highest", "", 0)
    tau_u_mean_mpa: float = number(
        "Mean τ_{u}", "Mean longitudinal shear strength of the ductile tests", "MPa", 0
    )
    tau_u_rk_mpa: float = number(
        "τ_{u,Rk}", "Its 5 % limit over all groups, which designs use", "MPa", 0
    )
    simulated: Flag = simulated_flag()


class PerDesign(Table):
    series: str = text("Series", "The series' folder")
    design: str = text("Design", "The design's name")
    rules: str = text(
        "Rules",
        "`calibrated` is EN bending with the study's own block",
        {"paper": "The chapter's", "en1994": "EN 1994-1-1", "calibrated": "Calibrated block"},
    )
    simulated: Flag = simulated_flag()


class SlabChecks(PerDesign):
    """One row for each design, set of rules and check, for a metre's width."""

    criterion: str = text("Check", "What is checked", words=_CRITERIA)
    category: str = text(
        "Category",
        "Advice never governs",
        same("strength", "service", "construction", "detailing", "advice"),
    )
    demand: float = number("Demand", "In `unit`")
    capacity: float = number("Capacity", "In `unit`; null if the check was not made")
    unit: str = text("Unit", "Of demand and capacity")
    utilisation: float = number("Utilisation", "Demand over capacity, at most 999", "", 0)
    governing: Flag = plain("Governs", "Whether this check governs")
    note: str = text("Note", "Detail, or why the check was not made", nullable=True, prose=True)


class SlabLoadSpans(PerDesign):
    """The uniform imposed load that each design's section carries, by span."""

    span_mm: float = number("Span", "Span", "mm", 0)
    imposed_kpa: float = number(
        "Imposed load", "Null if the slab fails a check with none", "kPa", 0
    )
    governing: str = text("Governs", "The check that sets the limit", words=_CRITERIA)
    bond_checked: Flag = plain("Bond checked", "False if no longitudinal shear strength was given")
    beyond_tests: Flag = plain(
        "Beyond the tested spans",
        "Whether its shear span lies outside the tested ones; null if no tested series is named",
        nullable=True,
    )
