"""Simulated operators, who combine their acts at random."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from other_loggers import CHANGES, unwarned_changes
from support import codes

from benchmarks.operators import ANY_RATE, TOLERANCES, misses, reduced, verdict
from stressblock import InputError, reduce_cylinder
from stressblock.records.reading import parse_records
from stressblock.simulation.bench import operated_test

SEEDS = range(1500)


@cache
def outcomes():
    tests = [operated_test(seed) for seed in SEEDS]
    return [(test, reduced(test.text)) for test in tests]


pytestmark = pytest.mark.xdist_group("operators")


def test_few_are_silently_wrong_or_needlessly_warned():
    tally = Counter(verdict(*pair) for pair in outcomes())
    assert tally["silently wrong"] < 0.005 * len(SEEDS)
    assert tally["needlessly warned"] < 0.05 * sum(test.ordinary for test, _ in outcomes())


@pytest.mark.parametrize(
    "act",
    [
        "clipped on",
        "zeroed",
        "taken off",
        "taken off after the test",
        "C469",
        "cycles",
        "jog",
        "toe",
        "growing loops",
        "pop-in",
        "second peak",
        "noise burst",
        "coarse gauges",
        "controller's maximum",
    ],
)
def test_ordinary_practice_gives_the_right_values(act):
    """On a quiet load cell, so that a miss is the act's doing."""
    own = [(test, result) for test, result in outcomes() if act in test.acts and test.ordinary]
    own = [(test, result) for test, result in own if "noisy load" not in test.acts]
    assert len(own) >= 5
    assert sum(bool(misses(test.truth, result)) for test, result in own) <= 0.03 * len(own)


def test_an_unbroken_specimen_gets_no_strength_without_a_warning():
    """Unless nothing but the load was logged, where a dump looks just like a break."""
    whole = [
        result
        for test, result in outcomes()
        if test.truth["fc_mpa"] is None and not {"load alone", "dumped"} <= test.acts
    ]
    assert len(whole) > 100
    assert all(result.fc_mpa is None or codes(result, "warning") for result in whole)
    assert sum(result.fc_mpa is not None for result in whole) < 0.1 * len(whole)


@pytest.mark.parametrize("seed", [1004540, 1006836, 1007393, 1008816])
def test_creep_or_relaxation_before_an_unloading_is_no_softening(seed):
    test = operated_test(seed)
    assert {"held", "relaxed"} & test.acts and reduced(test.text).fc_mpa is None


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ("dead gauge", "gauge_dead"),
        ("slip", "gauge_rezeroed"),
        ("over to platen", "gauge_is_platen"),
    ],
)
def test_a_warning_names_the_true_cause_once(fault, code):
    own = [r for test, r in outcomes() if fault in test.acts and "sparse" not in test.acts]
    told = [sum(n.code == code and n.severity == "warning" for n in r.findings) for r in own]
    assert max(told) == 1 and sum(told) >= 0.7 * len(own)


@pytest.mark.parametrize("change", CHANGES)
def test_another_logger_gives_the_same_or_says_so(change):
    """To the same 0.5 % as the records themselves, of all the values that they give."""
    sizes = {"diameter_mm": 100, "height_mm": 200, "settings": ANY_RATE}
    values, silently_moved = 0, []
    for seed, (test, before) in enumerate(outcomes()[:250]):
        (record,) = parse_records(test.text.encode())
        try:
            after = reduce_cylinder(change(record, np.random.default_rng(seed)), **sizes)
        except InputError as error:
            assert error.finding.code == "too_few_readings"
            continue
        values += sum(getattr(after, name) is not None for name in TOLERANCES)
        moved = {text.split()[0] for text in unwarned_changes(before, after)}
        # Two values that are each within the tolerance of the truth may be further apart.
        silently_moved += [(seed, m) for m in misses(test.truth, after) if m.split()[0] in moved]
    assert len(silently_moved) < 0.005 * values
