import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import constants
from scipy.signal import savgol_filter
from support import ROOT

from stressblock.core import numerics
from stressblock.core.finding_codes import CODES
from stressblock.core.numerics import noise, turning_points
from stressblock.core.text import slugs
from stressblock.core.units import parse_unit


@pytest.mark.parametrize(
    ("spelling", "factor"),
    [
        ("lbf", constants.lbf / 1e3),
        ("kgf", constants.kgf / 1e3),
        ("psi", constants.psi / 1e6),
        ("in", constants.inch * 1e3),
        ("N/mm²", 1),
        ("kN·m", 1),
        ("kip-ft", constants.lbf * constants.foot),
        ("kgf/cm2", constants.kgf / 100),
        ("MN", 1e3),
        ("mN", 1e-6),
        ("lb/ft3", constants.lb / constants.foot**3),
    ],
)
def test_factors_agree_with_scipy(spelling, factor):
    assert parse_unit(spelling).factor == approx(factor, rel=1e-9)


@given(
    st.lists(
        st.text(max_size=60) | st.sampled_from(["a", "A", "con", "..", "a/b", "a-b"]), unique=True
    )
)
def test_file_names_are_safe_and_distinct(names):
    safe = slugs(names).values()
    assert len({slug.lower() for slug in safe}) == len(names)
    assert all(
        re.fullmatch(r"[\w-]+(\.[0-9a-f]{8})?", slug, re.ASCII) and slug != "con" for slug in safe
    )


def test_noise_ignores_the_trend():
    x = np.linspace(0, 3, 5000)
    assert noise(100 * np.sin(x) + np.random.default_rng(0).normal(0, 0.3, x.size)) == approx(
        0.3, rel=0.05
    )


def test_turning_points_of_a_long_wave():
    wave = -np.cos(np.arange(25001) * np.pi / 5000)
    assert turning_points(wave, 0.5) == list(range(0, 25001, 5000))


def test_every_finding_code_is_listed_and_used():
    source = "".join(
        p.read_text() for p in (ROOT / "src").rglob("*.py") if p.name != "finding_codes.py"
    )
    assert set(re.findall(r'(?:finding|InputError|\.note)\(\s*"(\w+)"', source)) == set(CODES)


@pytest.mark.parametrize("window", [5, 6, 31, 200])
def test_smoothing_is_savitzky_and_golays(window):
    values = np.random.default_rng(0).normal(size=200).cumsum()
    odd = window - 1 + window % 2
    assert numerics.smooth(values, window) == pytest.approx(savgol_filter(values, odd, 2))
