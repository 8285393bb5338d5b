from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from structuralcodes.codes import ec2_2004

from stressblock.slabs.bond import BondLine, ConditionsNotMet, bond_line, is_ductile
from stressblock.slabs.checks import check_slab, governing, greatest_imposed_kpa
from stressblock.slabs.design import Factors, SlabDesign
from stressblock.slabs.resistance import SlabSection, eurocode_block, paper_block
from stressblock.slabs.statics import Span

SECTION = SlabSection(1000, 140, 60, 30, 33, 420e3, 7e6, eurocode_block(30))
OFFICE = SlabDesign(
    2500,
    140,
    60,
    1200,
    30,
    33,
    7,
    750000,
    350,
    150,
    300,
    30,
    37,
    3,
    1,
    bond=BondLine(150, 0.05),
    tau_u_rk_mpa=0.2,
    mesh_mm2_per_m=193,
)


def checks(design, rules):
    return {check.name: check for check in check_slab(design, rules)}


def test_the_papers_figures():
    assert Span(3000, 5).shear_spans_mm() == approx([3000 / 4] * 2)
    assert Span(3000, 5, ((15000, 1500),)).shear_spans_mm() == approx([3 * 3000 / 8] * 2)
    assert Span(3000, 0, ((9000, 1000),)).shear_spans_mm() == approx([1000, 2000])
    about_axis = [
        block.mean_stress_mpa * (1 - block.k2) for block in (eurocode_block(0.8), paper_block(1))
    ]
    assert about_axis == approx([0.227, 0.209], abs=5e-4)


def test_deflection_closed_forms():
    assert Span(3000, 5).deflection_mm(1e12) == approx(5 * 5 * 3000**4 / 384e12)
    assert Span(3000, 0, ((9000, 1500),)).deflection_mm(1e12) == approx(9000 * 3000**3 / 48e12)


@given(st.floats(80, 200), st.floats(2e5, 1.2e6))
def test_resistance_runs_from_the_bare_deck_to_full_connection(depth_mm, npa_n):
    section = replace(SECTION, depth_mm=depth_mm, npa_n=npa_n, mpa_nmm=npa_n * 16)
    moments = section.moment_nmm(np.linspace(0, section.full_connection_n, 2001))
    assert (moments[0], moments[-1]) == approx((section.mpa_nmm, section.moment_nmm()))
    assert np.diff(moments).min() > 0 and np.diff(moments).max() < 0.002 * moments[-1]


def test_resistance_is_continuous_as_the_axis_enters_the_sheeting():
    entering_n = 17 * 1000 * 80
    above, within = (replace(SECTION, npa_n=entering_n + step).moment_nmm() for step in (-1, 1))
    assert (above, within) == approx([entering_n * (110 - 40)] * 2, rel=1e-5)


def fibre_moment(topping_mm, concrete_mpa, heights, areas):
    """Rigid-plastic, with no formula for the lever arm."""
    y = np.r_[60 + (np.arange(4000) + 0.5) * topping_mm / 4000, heights]
    pushing = np.r_[np.full(4000, concrete_mpa * 1000 * topping_mm / 4000), 350 * areas]
    pulling = np.r_[np.zeros(4000), 350 * areas]
    order = np.argsort(-y, kind="stable")
    y, pushing, pulling = y[order], pushing[order], pulling[order]
    compressed = np.cumsum(pushing + pulling) <= pulling.sum()
    forces = np.where(compressed, pushing, -pulling)
    return forces @ (y - y[compressed][-1])


@pytest.mark.parametrize(
    ("topping_mm", "fck", "tolerance"),
    [(80, 30, 1e-3), (50, 20, 1e-3), (40, 12, 0.05), (25, 12, 0.05)],
)
def test_bending_agrees_with_fibres(topping_mm, fck, tolerance):
    """Exactly above the sheeting; within it, as closely as the paper's line for Mpr allows."""
    heights = np.r_[np.zeros(1000), (np.arange(2000) + 0.5) * 0.03, np.full(1000, 60.0)]
    areas = np.full(4000, 0.3)
    section = SlabSection(
        1000,
        60 + topping_mm,
        60,
        30,
        30,
        420e3,
        350 * areas @ np.abs(heights - 30),
        eurocode_block(fck),
    )
    assert section.moment_nmm() == approx(
        fibre_moment(topping_mm, 0.85 * fck / 1.5, heights, areas), rel=tolerance
    )


def test_degree_of_connection_inverts_the_resistance():
    assert SECTION.degree_of_connection(float(SECTION.moment_nmm(0.6 * 420e3))) == approx(0.6)
    assert (SECTION.degree_of_connection(6e6), SECTION.degree_of_connection(9e9)) == (None, None)


def test_the_three_lines():
    x, groups = np.repeat([0.001, 0.003], 3), list("aaabbb")
    y = (150 * x + 0.05) * np.tile([0.95, 1, 1.05], 2)
    for method, share in {
        "regression": 1,
        "reduced_regression": 0.85,
        "two_groups": 0.9 * 0.95,
    }.items():
        line = bond_line(method, x, y, groups)
        assert (line.m_mpa, line.k_mpa) == approx((150 * share, 0.05 * share))
    assert bond_line(
        "reduced_regression", np.tile(x, 2), np.tile(y, 2), groups * 2
    ).m_mpa == approx(150)
    assert (is_ductile(110, 100), is_ductile(110.1, 100)) == (False, True)
    for rows, factors, reason in [
        (slice(3), 1, "one shear span"),
        (slice(5), 1, "of the three tests"),
        (slice(6), [0.8, 1, 1, 1, 1, 1], "from its mean"),
    ]:
        with pytest.raises(ConditionsNotMet, match=reason):
            bond_line("two_groups", x[rows], y[rows] * factors, groups[rows])


def test_the_worked_example_of_the_docs():
    paper, en = checks(OFFICE, "paper"), checks(OFFICE, "en1994")
    assert OFFICE.self_weight_kpa == approx(2.789, abs=1e-3)
    assert (en["bending"].demand, en["bending"].capacity, paper["bending"].capacity) == approx(
        (7.51, 41.01, 35.97), abs=0.01
    )
    assert (en["longitudinal_shear"].demand, en["longitudinal_shear"].capacity) == approx(
        (12.02, 29.74), abs=0.01
    )
    assert (paper["vertical_shear"].capacity, en["vertical_shear"].capacity) == approx(
        (45.31, 42.22), abs=0.01
    )
    assert (en["deck_bending"].demand, en["deck_deflection"].demand) == approx(
        (4.70, 9.01), abs=0.01
    )
    assert governing(list(en.values())).name == "deck_bending"
    assert governing(list(paper.values())).utilisation == approx(0.77, abs=0.005)


def test_vertical_shear_agrees_with_structuralcodes():
    theirs = ec2_2004.VRdc(fck=30, d=110, Asl=600, bw=500, NEd=0, Ac=70000, fcd=20)
    assert checks(OFFICE, "en1994")["vertical_shear"].capacity == approx(theirs / 1e3)


def test_ponding_and_props():
    long = replace(OFFICE, span_mm=3200)
    sag = 5 * 2.789 * 3200**4 / (384 * 210000 * 750000)
    assert checks(long, "en1994")["deck_deflection"].demand == approx(
        sag * (1 + 0.7 * sag * 0.02452 / 2.789), rel=1e-3
    )
    propped = checks(replace(long, props=1), "en1994")
    assert propped["deck_deflection"].demand == approx(sag / 16, rel=1e-3)
    assert propped["crack_steel"].demand == approx(320)


def test_detailing_governs_only_when_broken():
    assert governing(check_slab(replace(OFFICE, mesh_mm2_per_m=100), "paper")).name == "crack_steel"
    assert checks(OFFICE, "paper")["fire_insulation"].utilisation is None
    assert checks(replace(OFFICE, depth_mm=110), "paper")["fire_insulation"].utilisation == approx(
        65 / 50
    )


@given(st.floats(1500, 2700), st.sampled_from(["paper", "en1994"]))
def test_the_load_span_limit_uses_a_check_fully(span_mm, rules):
    design = replace(OFFICE, span_mm=span_mm)
    imposed_kpa, name = greatest_imposed_kpa(design, rules, Factors())
    worst = governing(check_slab(replace(design, imposed_kpa=imposed_kpa), rules))
    assert (worst.name, worst.utilisation) == (name, approx(1))
