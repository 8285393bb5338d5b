"""The plots' own scripts, in a real browser."""

import numpy as np
from pytest import approx

from stressblock.report.viewer.assets import script_path
from stressblock.report.viewer.packing import packed


def test_readings_come_back_as_logged_and_an_outline_keeps_a_spike(browser):
    browser.add_script_tag(path=script_path("readings.js"))
    rng = np.random.default_rng(1)
    logged = np.round(np.cumsum(rng.normal(0, 3, 5000)), 3)
    gaps = np.where(rng.random(5000) < 0.1, np.nan, logged)
    for values, error in (
        (logged, 1e-9),
        (gaps, 1e-9),
        (1.7e9 + np.arange(500) / 4, 1e-6),
        (rng.normal(0, 1e-3, 500), 1e-9),
        (np.array([5.0, -9e6, 9e6, 0]), 0),
        (np.full(3, np.nan), 0),
    ):
        back = browser.evaluate("async (text) => [...await unpack(text)]", packed(values))
        assert np.array(back, float) == approx(values, abs=error, rel=0, nan_ok=True)
    rows = browser.evaluate(
        """() => {
            const values = new Float64Array(1e6).map((_, row) => Math.sin(row / 1e4));
            values[654321] = 9;
            return outline(values, 0, 1e6 - 1, 700);
        }"""
    )
    assert 654321 in rows and len(rows) <= 1400 and rows == sorted(rows)
