from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from support import printed

import stressblock
from stressblock import block_from_curve, strain_ratio_block, two_strain_block
from stressblock.blocks.strain_ratio import VARIATIONS, fit_variation
from stressblock.blocks.two_strain import Section, eurocode_section, section_at, two_strain_section


def test_a_straight_line():
    line = ([0, 0.003], [0, 90], 0.003)
    rectangle, triangle = (
        block_from_curve(*line),
        block_from_curve(*line, profile=stressblock.triangle()),
    )
    assert (rectangle.alpha, rectangle.beta, triangle.alpha, triangle.beta) == approx(
        (3 / 4, 2 / 3, 16 / 27, 3 / 4), abs=1e-5
    )


@given(st.floats(1, 1.9))
def test_hognestads_parabola(cut):
    x = np.linspace(0, 2, 2001)
    block = block_from_curve(x / 500, 30 * x * (2 - x), cut / 500)
    assert (block.alpha * block.beta, block.beta) == approx(
        (cut * (3 - cut) / 3, (4 - cut) / (6 - 2 * cut)), abs=1e-5
    )


@pytest.mark.parametrize(
    "profile", [stressblock.trapezoid(2.0), stressblock.tee(4, 0.3), stressblock.circle(0.4)]
)
def test_any_profile_keeps_the_force_and_its_place(profile):
    x = np.linspace(0, 1.5, 1501)
    block = block_from_curve(x / 500, x * (2 - x), 0.003, k3=0.9, profile=profile)
    for power in (0, 1):

        def weight(depth, power=power):
            return float(profile(np.array(depth))) * depth**power

        real = quad(
            lambda d: 0.9 * 1.5 * (1 - d) * (2 - 1.5 * (1 - d)) * weight(d), 0, 1, points=[0.3]
        )[0]
        assert block.alpha * quad(weight, 0, block.beta, points=[0.3])[0] == approx(real, rel=1e-4)


def test_a_block_is_never_extrapolated():
    with pytest.raises(ValueError, match="within the curve"):
        block_from_curve([0, 0.002], [0, 40], 0.003)


@pytest.mark.parametrize(
    ("fc", "expected"),
    [
        (20, [0.877, 0.852] * 3),
        (60, [0.688, 0.850, 0.602, 0.918, 0.760, 0.796]),
        (100, [0.645, 0.801, 0.519, 0.908, 0.751, 0.727]),
        (140, [0.752, 0.667] * 3),
    ],
)
def test_kumars_variations(fc, expected):
    blocks = [strain_ratio_block(fc, ratio(fc)) for ratio in VARIATIONS.values()]
    assert [value for b in blocks for value in (b.alpha, b.beta)] == approx(expected, abs=6e-4)


def test_a_fitted_variation_recovers_the_hyperbola():
    fc = np.array([25.0, 40, 70, 110])
    assert fit_variation(fc, 280 / (140 + fc))(60) == approx(1.4)


def singh_block(row):
    return two_strain_block(
        row["eps_peak_microstrain"] / 1e6,
        row["eps_u_microstrain"] / 1e6,
        row["fc_cylinder_mpa"],
        row["fc_cube_mpa"],
    )


@pytest.mark.parametrize("row", printed("singh_table_5"))
def test_singh_table_5(row):
    block = singh_block(row)
    assert (block.k1, block.k2, block.k3, block.k1 * block.k3 / 1.5) == approx(
        [row[name] for name in ("k1", "k2", "k3", "K")], abs=0.0051
    )


@pytest.mark.parametrize("row", printed("singh_table_7"))
def test_singh_table_7(row):
    section = two_strain_section(singh_block(row), row["fc_cube_mpa"], Section())
    assert section.moment_knm == approx(row["moment_knm"], rel=2e-4)
    assert section.xu_max_over_d == approx(row["xu_max_over_d"], abs=5.1e-4)


@pytest.mark.parametrize(
    ("six", "eight"), list(zip(printed("singh_table_6"), printed("singh_table_8"), strict=True))
)
def test_singh_tables_6_and_8(six, eight):
    fc, cube = six["fc_cylinder_mpa"], six["fc_cube_mpa"]
    section = eurocode_section(fc, cube, Section())
    # The paper's rules for above 50 MPa, applied at any strength.
    lam, eta = 0.8 - (fc - 50) / 400, 1 - (fc - 50) / 200
    carried = replace(section, k_design=lam * eta * 0.85 * fc / cube / 1.5, k2=lam / 2)
    as_printed = section if fc < 45 or 50 < fc <= 90 else carried
    assert (as_printed.k_design, as_printed.k2) == approx((six["K"], six["k2"]), abs=0.0051)
    if 45 < fc < 50:
        assert section.xu_max_over_d == approx(0.448)
        section = section_at(carried.k_design, carried.k2, 0.46 / 1.25, cube, Section())
    assert section.moment_knm == approx(eight["moment_knm"], rel=2e-4)


def test_the_eurocode_switches_at_a_cylinder_strength_of_50():
    assert eurocode_section(48.6, 60.26, Section()).moment_knm == approx(215.9, abs=0.05)
