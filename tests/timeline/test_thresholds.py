"""For a threshold, a simulated test that is read wrongly, or warned of, once it is halved."""

import pytest

from benchmarks.operators import reduced, verdict
from stressblock.simulation.bench import operated_test

SEEDS = {
    "burst._FASTER": 10346,
    "ending._LINEAR": 10142,
    "ending._SLOWED": 10221,
    "ending._SPENT": 10089,
    "ending._RELAXATION": 10312,
    "following._LEAST_RESPONSE": 13841,
    "following._LEFT_BEHIND": 12207,
    "handling._JUMP": 13759,
    "handling._LOUDEST": 11823,
    "kinks._TENTH": 10096,
    "kinks._KINK": 10808,
    "kinks._OUT_OF_TREND": 10000,
    "limits.BEYOND_NOISE": 10072,
    "limits.SWING": 10180,
    "limits.SEATING_LOAD": 10044,
    "limits.ELASTIC_LOAD": 10013,
    "limits.CRACKING_LOAD": 10064,
    "limits.SUDDEN": 10393,
    "limits.REGAINED": 11546,
    "limits.STRENGTH_TOLERANCE": 10149,
    "limits.STRAIN_TOLERANCE": 10031,
    "noise_bursts._ZIGZAGS": 10015,
    "spikes._SHARP": 10118,
    "stretches._PER_LOADING": 10478,
    "stretches._PER_SPAN": 15352,
    "stretches._RESPONDS": 10833,
    "strokes._RESTING": 10588,
    "strokes._SUDDEN_LOSS": 10249,
    "witnesses._BLOCKS": 12205,
    "witnesses._SOFTENED_GAUGE": 10359,
    "witnesses._SOFTENED_PLATEN": 10003,
    "zero._SETTLED": 11809,
    "zero._JOG": 14528,
    "zero._CONTACT": 14528,
    "peak._MISFIT": 10577,
    "peak._PLATEAU": 10186,
    "peak._TOP_DEPTH": 11661,
    "origin._EARLY_PART": 12926,
    "origin._FOOT": 10083,
    "origin._STRAIGHT": 10066,
    "second_opinion._GAUGES_APART": 11986,
    "envelope.HIGHEST_ELASTIC_CYCLE": 10063,
    "envelope.SAME_LEVEL": 11295,
}


@pytest.mark.parametrize("threshold", SEEDS)
def test_a_record_that_needs_the_threshold(threshold):
    test = operated_test(SEEDS[threshold])
    assert verdict(test, reduced(test.text)) == "right"
