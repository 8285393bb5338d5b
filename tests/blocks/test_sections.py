import math
from dataclasses import replace

import numpy as np
import pytest
from concreteproperties import ConcreteSection, add_bar, material
from concreteproperties import stress_strain_profile as profiles
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from sectionproperties.pre.library import rectangular_section

from stressblock import CODES
from stressblock.blocks.members import Column, beam_at_failure
from stressblock.blocks.sections import (
    Layer,
    ReinforcedSection,
    actions_at_axis,
    axial_limit_kn,
    capacity_at_eccentricity,
    capacity_at_load,
    interaction_diagram,
    squash_load_kn,
)
from stressblock.core.units import INCH_MM, KIP_KN, KSI_MPA

COLUMN = Column().section()
UNSYMMETRIC = ReinforcedSection(
    400, 400, (Layer(600, 50), Layer(400, 150), Layer(400, 250), Layer(2400, 350)), 500
)
KIP_FOOT_KNM = KIP_KN * 12 * INCH_MM / 1e3
# StructurePoint's worked example of a tied column to ACI 318-19 (2022).
WORKED = ReinforcedSection(
    16 * INCH_MM,
    16 * INCH_MM,
    (Layer(4 * INCH_MM**2, 2.5 * INCH_MM), Layer(4 * INCH_MM**2, 13.5 * INCH_MM)),
    60 * KSI_MPA,
    29000 * KSI_MPA,
)
WORKED_CONCRETE = CODES["aci318_19_psi"].at(5 * KSI_MPA)
WORKED_YIELD = 60 / 29000


def as_printed(found):
    axis_in = round(found.axis_mm / INCH_MM, 2)
    return axis_in, round(found.axial_kn / KIP_KN, 1), round(found.moment_knm / KIP_FOOT_KNM, 2)


@pytest.mark.parametrize(
    ("steel_strain", "printed"),
    [
        (0, (13.5, 957.4, 261.33)),
        (WORKED_YIELD / 2, (10.04, 649.1, 338.54)),
        (WORKED_YIELD, (7.99, 416.8, 385.81)),
        (WORKED_YIELD + 0.003, (5.02, 190.7, 318.61)),
    ],
)
def test_the_worked_aci_column(steel_strain, printed):
    point = actions_at_axis(WORKED, WORKED_CONCRETE, 13.5 * INCH_MM / (1 + steel_strain / 0.003))
    at_load = capacity_at_load(WORKED, WORKED_CONCRETE, point.axial_kn)
    along = capacity_at_eccentricity(
        WORKED, WORKED_CONCRETE, 1e3 * point.moment_knm / point.axial_kn
    )
    assert as_printed(point) == as_printed(at_load) == as_printed(along) == printed
    assert point.steel_yields == (steel_strain >= WORKED_YIELD)


def test_the_ends_of_the_worked_aci_column():
    def at(axis_mm):
        return as_printed(actions_at_axis(WORKED, WORKED_CONCRETE, axis_mm))

    assert (at(0), at(math.inf)) == ((0, -480, 0), (math.inf, 1534, 0))
    # Its moment in pure bending is that of the rounded axis, which leaves 0.1 kip unbalanced.
    assert at(3.25 * INCH_MM) == (3.25, 0.1, 237.73)
    by_hand_in = np.roots([0.85 * 5 * 16 * 0.8, 4 * (87 - 0.85 * 5 - 60), -4 * 87 * 2.5]).max()
    bending = capacity_at_load(WORKED, WORKED_CONCRETE)
    assert bending.axis_mm == approx(by_hand_in * INCH_MM)
    assert as_printed(bending) == (3.25, 0, 237.68)
    assert axial_limit_kn(WORKED, WORKED_CONCRETE) / KIP_KN == approx(0.8 * 1534)


@pytest.mark.parametrize(
    ("code", "fc", "kn"),
    [("en1992_2004", 30, 5984), ("is456_2000", 30, 5167), ("as3600_2018", 60, 9315)],
)
def test_each_codes_own_squash_load(code, fc, kn):
    concrete = CODES[code].at(fc)
    assert squash_load_kn(COLUMN, concrete) == approx(kn, abs=0.5)
    assert capacity_at_eccentricity(COLUMN, concrete, 0).axial_kn == approx(kn, abs=0.5)
    assert interaction_diagram(COLUMN, concrete).axial_kn.max() == approx(kn, abs=0.5)


def test_the_eurocodes_pivot_by_hand():
    # With the axis at 2h, the strain is 0.002 at 3h/7: 0.0023864 and 0.0014318 at the bars.
    top_kn, bottom_kn = 1.6 * (477.273 - 30), 1.6 * (286.364 - 30)
    found = actions_at_axis(COLUMN, CODES["en1992_2004"].at(30), 800)
    assert (found.axial_kn, found.moment_knm, found.axis_mm) == approx(
        (4800 + top_kn + bottom_kn, 0.15 * (top_kn - bottom_kn), 800), rel=1e-5
    )


@pytest.mark.parametrize("axis_mm", [400, 480, 900])
def test_is_456_follows_its_parabola(axis_mm):
    def stress_mpa(depth_mm):
        ratio = min((axis_mm - depth_mm) / (axis_mm - 400 * 3 / 7), 1)
        return 0.67 * 37 * ratio * (2 - ratio)

    found = actions_at_axis(replace(COLUMN, layers=()), CODES["is456_2000"].at(30), axis_mm)
    force, moment = (quad(lambda d, p=p: stress_mpa(d) * (200 - d) ** p, 0, 400)[0] for p in (0, 1))
    assert (found.axial_kn, found.moment_knm) == approx((0.4 * force, 4e-4 * moment), rel=1e-3)


def test_as_3600_is_straight_from_decompression_to_the_squash_load():
    concrete = CODES["as3600_2018"].at(60)
    start = actions_at_axis(COLUMN, concrete, 400)
    halfway = capacity_at_load(COLUMN, concrete, (start.axial_kn + 9314.56) / 2)
    assert halfway.moment_knm == approx(start.moment_knm / 2)


@pytest.mark.parametrize(
    ("code", "width_mm", "share"),
    [
        ("aci318_19", 400, 0.8),
        ("aashto_lrfd", 400, 0.8),
        ("nzs3101_2006", 400, 0.85),
        ("csa_a23_3_19", 400, 0.8),
        ("csa_a23_3_19", 200, 0.6),
    ],
)
def test_the_cap_is_apart_from_the_sections_strength(code, width_mm, share):
    section, concrete = replace(COLUMN, width_mm=width_mm), CODES[code].at(40)
    squash_kn = squash_load_kn(section, concrete)
    held = capacity_at_eccentricity(section, concrete, 5)
    assert held.at_limit and held.axial_kn == approx(share * squash_kn)
    assert capacity_at_eccentricity(section, concrete, 5, capped=False).axial_kn > held.axial_kn
    assert capacity_at_load(section, concrete, 0.9 * squash_kn) is None
    assert capacity_at_load(section, concrete, 0.9 * squash_kn, capped=False).moment_knm > 0
    tops = [interaction_diagram(section, concrete, capped).axial_kn[-1] for capped in (True, False)]
    assert tops == approx([share * squash_kn, squash_kn])


def test_loads_at_and_beyond_the_ends():
    concrete = CODES["kaar_1978"].at(30)
    squash_kn = 0.85 * 30 * 156.8 + 1600
    for load in (-1600, squash_kn):
        assert capacity_at_load(COLUMN, concrete, load).moment_knm == approx(0, abs=1e-3)
    for load in (-1601, squash_kn + 1, math.nan):
        assert capacity_at_load(COLUMN, concrete, load) is None


def test_of_two_neutral_axes_the_lesser_moment_counts():
    concrete = CODES["aci318_19"].at(28)
    before, after = (
        actions_at_axis(UNSYMMETRIC, concrete, 250 / 0.85 + step) for step in (-1e-6, 1e-6)
    )
    assert before.axial_kn - after.axial_kn == approx(0.85 * 28 * 0.4, rel=1e-4)
    load = (before.axial_kn + after.axial_kn) / 2
    near = [actions_at_axis(UNSYMMETRIC, concrete, x) for x in np.linspace(293, 295, 4001)]
    moments = [one.moment_knm for one in near if abs(one.axial_kn - load) < 0.01]
    assert np.ptp(moments) > 0.1
    assert capacity_at_load(UNSYMMETRIC, concrete, load).moment_knm == approx(
        min(moments), abs=0.01
    )


def test_a_load_at_mid_depth_crushes_the_face_with_less_steel():
    concrete = CODES["kaar_1978"].at(30)
    top, bottom = (
        capacity_at_eccentricity(section, concrete, 0)
        for section in (UNSYMMETRIC, UNSYMMETRIC.upside_down())
    )
    assert (top.bottom_crushes, bottom.bottom_crushes) == (False, True)
    assert top.axial_kn == approx(bottom.axial_kn)
    assert top.axial_kn < 0.95 * squash_load_kn(UNSYMMETRIC, concrete)


def test_plain_concrete_by_hand():
    plain, concrete = Column(steel_ratio=0).section(), CODES["aci318_19"].at(30)
    assert capacity_at_eccentricity(plain, concrete, 100).axial_kn == approx(0.85 * 30 * 0.4 * 200)
    assert capacity_at_eccentricity(plain, concrete, 250).axial_kn == approx(0, abs=1e-6)
    assert capacity_at_load(plain, concrete).moment_knm == approx(0, abs=1e-6)


def test_impossible_sections_and_blocks_are_refused():
    for wrong in ({"depth_mm": 300}, {"fy_mpa": 0}, {"width_mm": 1}, {"layers": (Layer(-1, 50),)}):
        with pytest.raises(ValueError):
            replace(COLUMN, **wrong)
    with pytest.raises(ValueError, match="must be positive"):
        capacity_at_load(COLUMN, CODES["aci318_71"].at(150))


def in_concreteproperties(section, concrete):
    block = concrete.block
    ultimate = profiles.RectangularStressBlock(
        concrete.fc_mpa, block.alpha, block.beta, block.eps_u
    )
    solid = material.Concrete("c", 2.4e-6, profiles.ConcreteLinear(30000), "grey", ultimate, 3)
    steel = material.SteelBar("s", 7.85e-6, profiles.SteelElasticPlastic(500, 200000, 0.3), "black")
    geometry = rectangular_section(400, 400, solid)
    for layer in section.layers:
        for x in (120, 280):
            geometry = add_bar(geometry, layer.area_mm2 / 2, steel, x, 400 - layer.depth_mm)
    return ConcreteSection(geometry, moment_centroid=(200, 200))


def test_a_column_agrees_with_concreteproperties():
    concrete = CODES["as3600_2018"].at(65)
    other = in_concreteproperties(COLUMN, concrete)
    for axis_mm in (30, 120, 220, 330, 400):
        theirs = other.calculate_ultimate_section_actions(axis_mm)
        ours = actions_at_axis(COLUMN, concrete, axis_mm)
        assert (ours.axial_kn, ours.moment_knm) == approx(
            (theirs.n / 1e3, theirs.m_x / 1e6), rel=1e-3
        )


def test_several_layers_agree_with_concreteproperties():
    concrete = CODES["csa_a23_3_19"].at(45)
    other = in_concreteproperties(UNSYMMETRIC, concrete)
    for load_kn in (-500, 0, 1500, 4000):
        theirs = other.ultimate_bending_capacity(n=1e3 * load_kn)
        ours = capacity_at_load(UNSYMMETRIC, concrete, load_kn)
        assert (ours.moment_knm, ours.axis_mm) == approx((theirs.m_x / 1e6, theirs.d_n), rel=0.01)


@pytest.mark.parametrize(("area", "yields"), [(1500, True), (7000, False)])
def test_a_beam_agrees_with_concreteproperties_and_the_closed_form(area, yields):
    concrete, beam = CODES["aci318_19"].at(30), replace(COLUMN, layers=(Layer(area, 350),))
    moment, depth, yielded = beam_at_failure(
        concrete.block, area * 500 / (400 * 350 * 30), 500, 2e5
    )
    found = capacity_at_load(beam, concrete)
    assert found.steel_yields == yielded == yields
    assert (found.moment_knm, found.axis_mm) == approx((moment * 400 * 0.35**2 * 30, depth * 350))
    theirs = in_concreteproperties(beam, concrete).ultimate_bending_capacity()
    assert found.moment_knm == approx(theirs.m_x / 1e6, rel=1e-3)


SECTIONS = st.builds(
    ReinforcedSection,
    st.floats(200, 600),
    st.just(400),
    st.lists(st.builds(Layer, st.floats(50, 2500), st.floats(35, 365)), min_size=1, max_size=5).map(
        tuple
    ),
    st.floats(250, 700),
)
CONCRETES = st.builds(
    lambda code, fc: CODES[code].at(fc), st.sampled_from(list(CODES)), st.floats(15, 120)
)


@settings(max_examples=300)
@given(SECTIONS, CONCRETES, st.floats(0.001, 0.999))
def test_every_load_within_the_limits_is_in_equilibrium(section, concrete, share):
    load = share * squash_load_kn(section, concrete) - (1 - share) * section.steel_yield_kn
    found = capacity_at_load(section, concrete, load, capped=False)
    check = actions_at_axis(section, concrete, found.axis_mm)
    assert (check.axial_kn, check.moment_knm) == approx((load, found.moment_knm), abs=0.01)
    shuffled = replace(section, layers=section.layers[::-1])
    assert capacity_at_load(shuffled, concrete, load, False).moment_knm == approx(found.moment_knm)


@settings(max_examples=300)
@given(SECTIONS, CONCRETES, st.floats(-60, 60) | st.floats(-2000, 2000))
def test_a_load_along_an_eccentricity_lies_on_the_diagram(section, concrete, eccentricity_mm):
    found = capacity_at_eccentricity(section, concrete, eccentricity_mm, capped=False)
    mirrored = capacity_at_eccentricity(section.upside_down(), concrete, -eccentricity_mm, False)
    assert found.axial_kn == approx(mirrored.axial_kn) and found.axial_kn > 0
    if not found.at_limit:
        crushed, sign = (section.upside_down(), -1) if found.bottom_crushes else (section, 1)
        on_diagram = capacity_at_load(crushed, concrete, found.axial_kn, capped=False)
        # The two may take different sides of a jump, which is at most this large.
        jump_knm = concrete.block.alpha * concrete.fc_mpa * section.steel_mm2 * 400 / 1e6
        at_axis = actions_at_axis(crushed, concrete, found.axis_mm)
        in_jump = abs(at_axis.axial_kn - found.axial_kn) > 0.01
        if in_jump or on_diagram.axis_mm != approx(found.axis_mm, rel=1e-4):
            assert on_diagram.moment_knm == approx(sign * found.moment_knm, abs=jump_knm)
        else:
            assert on_diagram.moment_knm == approx(sign * found.moment_knm, abs=0.01)
