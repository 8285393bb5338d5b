import numpy as np
import pytest
from concreteproperties import ConcreteSection, add_bar, material
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.design_codes import AS3600, NZS3101
from pytest import approx
from sectionproperties.pre.library import rectangular_section
from structuralcodes.codes import ec2_2004

from stressblock import CODES, code_block
from stressblock.blocks.members import Column, beam_at_failure, column_actions

KSI = 6.894757
# Each is (code, quantity, pairs of strength and value) on both sides of every breakpoint.
BREAKPOINTS = [
    ("aci318_19", "beta", [(27, 0.85), (35, 0.80), (54.99, 0.6572), (55, 0.65), (90, 0.65)]),
    (
        "aci318_19_psi",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
    ("aci318_71", "beta", [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (12 * KSI, 0.45)]),
    (
        "aashto_lrfd",
        "alpha",
        [(9.9 * KSI, 0.85), (10.5 * KSI, 0.84), (14.5 * KSI, 0.76), (15.5 * KSI, 0.75)],
    ),
    (
        "aashto_lrfd",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
    ("en1992_2004", "alpha", [(49, 1), (52, 0.99), (88, 0.81), (95, 0.8)]),
    ("en1992_2004", "beta", [(49, 0.8), (54, 0.79), (86, 0.71), (95, 0.7)]),
    ("en1992_2023", "alpha", [(39, 1), (41, 0.9918), (80, 0.7937)]),
    ("csa_a23_3_19", "alpha", [(20, 0.82), (118, 0.673), (122, 0.67)]),
    ("csa_a23_3_19", "beta", [(20, 0.92), (118, 0.675), (122, 0.67)]),
    ("as3600_2018", "alpha", [(118, 0.673), (122, 0.67)]),
    ("as3600_2018", "beta", [(118, 0.675), (122, 0.67)]),
    ("nzs3101_2006", "alpha", [(54, 0.85), (56, 0.846), (79, 0.754), (81, 0.75)]),
    ("nzs3101_2006", "beta", [(29, 0.85), (31, 0.842), (54, 0.658), (56, 0.65)]),
    ("is456_2000", "k1k3", [(20, 0.652 * 0.832 * 25 / 20), (30, 0.652 * 0.832 * 37 / 30)]),
    ("ibrahim_macgregor", "alpha", [(96, 0.73), (104, 0.725)]),
    ("ibrahim_macgregor", "beta", [(96, 0.71), (104, 0.70)]),
    ("ozbakkaloglu_saatcioglu", "alpha", [(29, 0.85), (35, 0.843), (120, 0.724), (125, 0.72)]),
    ("ozbakkaloglu_saatcioglu", "beta", [(29, 0.85), (35, 0.84), (115, 0.68), (125, 0.67)]),
    ("as3600_1994", "beta", [(27, 0.85), (29, 0.843), (56, 0.654), (57, 0.65)]),
    (
        "kaar_1978",
        "beta",
        [(3.9 * KSI, 0.85), (4.2 * KSI, 0.84), (7.8 * KSI, 0.66), (8.2 * KSI, 0.65)],
    ),
]


@pytest.mark.parametrize(("code", "quantity", "pairs"), BREAKPOINTS)
def test_breakpoints(code, quantity, pairs):
    assert [getattr(code_block(code, fc), quantity) for fc, _ in pairs] == approx(
        [value for _, value in pairs], abs=1e-4
    )


def test_every_code_has_breakpoints_and_ranges_are_flagged():
    assert {code for code, _, _ in BREAKPOINTS} == set(CODES)
    assert [code_block("en1992_2004", fc).in_range for fc in (11, 12, 90, 91)] == [
        False,
        True,
        True,
        False,
    ]
    assert [code_block("is456_2000", fc).in_range for fc in (45, 46)] == [True, False]
    assert code_block("kaar_1978", 25, "lightweight").beta == 0.65


@pytest.mark.parametrize("fc", [20, 32, 50, 50.5, 65, 80, 90])
def test_agreement_with_other_libraries(fc):
    assert code_block("en1992_2004", fc).eps_u == approx(ec2_2004.eps_cu3(fc))
    for code, other in (("as3600_2018", AS3600()), ("nzs3101_2006", NZS3101())):
        theirs, ours = (
            other.create_concrete_material(fc).ultimate_stress_strain_profile,
            code_block(code, fc),
        )
        assert (ours.alpha, ours.beta, ours.eps_u) == approx(
            (theirs.alpha, theirs.gamma, theirs.ultimate_strain)
        )


def reinforced(block, fc, bars):
    ultimate = profiles.RectangularStressBlock(fc, block.alpha, block.beta, block.eps_u)
    concrete = material.Concrete("c", 2.4e-6, profiles.ConcreteLinear(30000), "grey", ultimate, 3)
    steel = material.SteelBar("s", 7.85e-6, profiles.SteelElasticPlastic(500, 200000, 0.3), "black")
    geometry = rectangular_section(400, 400, concrete)
    for height, area in bars:
        for x in (80, 160, 240, 320):
            geometry = add_bar(geometry, area / 4, steel, x, height)
    return ConcreteSection(geometry)


@pytest.mark.parametrize("axis_mm", [30, 120, 220, 330, 400])
def test_column_agrees_with_concreteproperties(axis_mm):
    block = code_block("as3600_2018", 65)
    theirs = reinforced(block, 65, [(50, 1600), (350, 1600)]).calculate_ultimate_section_actions(
        axis_mm
    )
    force_kn, moment_knm = column_actions(block, 65, Column(), np.array([float(axis_mm)]))
    assert (force_kn[0], moment_knm[0]) == approx((theirs.n / 1e3, theirs.m_x / 1e6), rel=1e-3)


@pytest.mark.parametrize(("area", "yields"), [(1500, True), (7000, False)])
def test_beam_agrees_with_concreteproperties(area, yields):
    block = code_block("aci318_19", 30)
    moment, _, yielded = beam_at_failure(block, area * 500 / (400 * 350 * 30), 500, 200000)
    assert yielded == yields
    assert moment * 400 * 350**2 * 30 == approx(
        reinforced(block, 30, [(50, area)]).ultimate_bending_capacity().m_x, rel=1e-3
    )


def test_a_class_in_any_spelling_and_a_strength_in_psi():
    for spelling in ("Lightweight", " light-weight ", "LWC"):
        assert code_block("kaar_1978", 20, spelling).beta == 0.65
    assert not code_block("kaar_1978", 20, "lihgtweight").in_range
    assert code_block("kaar_1978", 20, "Normal weight").in_range
    assert not any(code_block(code, 4000).in_range for code in CODES)
