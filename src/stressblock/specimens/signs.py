"""Signs of drift, skew and creep in a C-specimen's record."""

import numpy as np

from stressblock.core.numerics import Array, block_means, slope
from stressblock.timeline.thresholds import BEYOND_NOISE

# A wait is averaged into this many points, and must last this share of the test to show drift.
_WAIT_POINTS, _LEAST_WAIT = 8, 0.05
# Seconds. Two devices' clocks differ by less; a longer lead is the gap between sparse readings.
_LONGEST_SKEW_S = 3.0


def idle_drift(faces: list[Array], seconds: Array, waited: int, last: int) -> float:
    """The gauges' drift in the first `waited` readings, carried on to the row `last`."""
    waited, duration = waited * 3 // 4, seconds[last] - seconds[0]
    if waited < _WAIT_POINTS or seconds[waited] - seconds[0] < _LEAST_WAIT * duration:
        return 0.0
    time, drifts = block_means(seconds[:waited], _WAIT_POINTS), [0.0]
    for face in faces:
        strain = block_means(face[:waited], _WAIT_POINTS)
        rate = slope(time, strain)
        error = np.std(strain - rate * time, ddof=2) / np.std(time) / np.sqrt(time.size)
        drifts += [abs(rate) * duration] if abs(rate) > BEYOND_NOISE * error else []
    return float(max(drifts))


def lead_seconds(seconds: Array, end: int, readings: int) -> float:
    lead = float(seconds[end + readings] - seconds[end])
    return lead if lead < _LONGEST_SKEW_S else 0.0


def hold_creep(strain: Array, load: Array, holds: tuple[tuple[int, int], ...]) -> float:
    """The most that a hold adds to the strain over the load, as a share of that at the end."""
    gains = [0.0]
    for first, last in holds:
        if last < strain.size and load[first] > load.max() / 2:
            give = strain[first : last + 1] / load[first : last + 1]
            gains.append(slope(np.linspace(0, 1, give.size), give) / give.mean())
    return float(max(gains))
