"""A C-specimen's test as the file that a logger, or a person with a notebook, would write."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.eccentric_loading import History, load_specimen
from stressblock.simulation.logger import C_SPECIMEN_MM, Columns, as_csv, logger_noise

TIME, P1, P2, SAG = "Time (s)", "P1 (kN)", "P2 (kN)", "Deflection (mm)"
FACE = ("Compression A (microstrain)", "Compression B (microstrain)")
NEUTRAL = ("Neutral A (microstrain)", "Neutral B (microstrain)")
# After any of these a warning is fair.
FAULTS = {"gauge slips", "gauge freezes", "gauges freeze", "gauges go open"}


@dataclass(frozen=True)
class EccentricTest:
    """`sizes` are the arguments of the reduction, with the strength."""

    columns: Columns
    sizes: dict[str, float]
    truth: dict[str, float]
    acts: frozenset[str]

    @property
    def text(self) -> str:
        return as_csv(self.columns)

    @property
    def ordinary(self) -> bool:
        return not self.acts & FAULTS


def eccentric_test(seed: int) -> EccentricTest:
    rng = np.random.default_rng(seed)
    history = load_specimen(rng)
    true, acts, end = _true_channels(history, rng), history.acts, history.seconds[-1]
    _fault(true, rng, acts)
    by_hand = rng.random() < 0.25
    seconds = _notebook_times(history, rng) if by_hand else _logger_times(end, rng)
    acts.add("hand-logged" if by_hand else "logged")
    skews = dict.fromkeys(true, 0.0)
    if not by_hand and rng.random() < 0.5:
        acts.add("skew")
        skews |= dict.fromkeys((*FACE, *NEUTRAL), rng.uniform(-0.3, 0.3))
        skews[SAG] = rng.uniform(-0.3, 0.3)
    columns, common_drift = {TIME: seconds - seconds[0]}, rng.normal(0, 2.5)
    load_noise, gauge_noise = np.exp(rng.uniform(np.log([2e-4, 0.5]), np.log([1.5e-3, 3])))
    coarse, gauges_fly = by_hand or rng.random() < 0.2, rng.random() < 0.7
    for name, values in true.items():
        size, own = np.nanmax(np.abs(values)), seconds + skews[name]
        logged = np.interp(own, history.seconds, values)
        if name in (P1, P2):
            sigma, step, wreck = load_noise * size, size / 1000, rng.uniform(0, 0.05) * size
            logged += rng.normal(0, sigma)
        elif name == SAG:
            sigma, step, wreck = gauge_noise / 1e3, 0.002, size * rng.uniform(3, 9)
        else:
            sigma, step = gauge_noise, 5.0
            wreck = rng.uniform(-1, 3) * 1e6 * history.compression[-1] if gauges_fly else np.nan
            logged += (common_drift + rng.normal(0, 4)) * (seconds - seconds[0]) / end
        logged[own > end] = wreck
        logged += logger_noise(rng, sigma, logged.size)
        columns[name] = np.round(logged / step) * step if coarse else logged
    sign = rng.choice([-1.0, 1.0])
    columns |= {name: sign * columns[name] for name in (*FACE, *NEUTRAL)}
    sizes = C_SPECIMEN_MM | {"fc_mpa": history.concrete.peak_mpa}
    sizes |= history.arm_weight if "arm's weight" in acts else {}
    return EccentricTest(columns, sizes, history.truth, frozenset(acts))


def _true_channels(history: History, rng: np.random.Generator) -> Columns:
    """Each from its reading under the arm's weight alone."""
    b, c, a1, a2 = C_SPECIMEN_MM.values()
    weight, lever = history.arm_weight.values()
    top, bottom = history.compression, history.neutral
    sag = (top - bottom) / c * 406.0**2 / 8
    force = history.f0_mpa * b * c / 1e3 - weight
    moment = history.m0_mpa * b * c * c / 1e3 - weight * (lever + sag)
    p2 = (moment - force * (a1 + sag)) / (a2 - a1)
    # The transducer's frame also spans some concrete that stays elastic.
    spanned = rng.uniform(0, 0.03) * sag[-1] * history.m0_mpa / history.m0_mpa.max()
    twist = top * (rng.normal(0, 0.015) + rng.normal(0, 0.006) * (top / top[-1]) ** 3)
    channels = {P1: force - p2, P2: p2, SAG: sag + spanned}
    for names, strain, apart in ((FACE, top, twist), (NEUTRAL, bottom, twist / 4)):
        channels |= {names[0]: 1e6 * (strain + apart), names[1]: 1e6 * (strain - apart)}
    return {name: values - values[0] for name, values in channels.items()}


def _fault(true: Columns, rng: np.random.Generator, acts: set[str]) -> None:
    if rng.random() > 0.12:
        return
    fault = str(rng.choice(sorted(FAULTS)))
    acts.add(fault)
    for name in FACE if fault.startswith("gauges") else FACE[:1]:
        gauge = true[name]
        first = int(np.argmax(gauge > rng.uniform(0.75, 0.98) * gauge[-1]))
        pace = {"gauge slips": rng.uniform(0.1, 0.6), "gauges go open": np.nan}.get(fault, 0.0)
        gauge[first:] = gauge[first] + pace * (gauge[first:] - gauge[first])


def _logger_times(end: float, rng: np.random.Generator) -> Array:
    step = end / np.exp(rng.uniform(np.log(150), np.log(6000)))
    return np.arange(-rng.uniform(3, 60) - step, end + 1 + 6 * step, step)


def _notebook_times(history: History, rng: np.random.Generator) -> Array:
    """At the end of each stage, or else at equal steps of load or of time; then the wreck."""
    seconds, count = history.seconds, rng.uniform(10, 40)
    if "stages" in history.acts and rng.random() < 0.3 and "preload" not in history.acts:
        last = history.holds_end[-1]
        later = np.arange(seconds[last], seconds[-1], seconds[last] / len(history.holds_end))
        times = np.r_[0, seconds[history.holds_end[:-1]], later]
    elif rng.random() < 0.6:
        reached = np.maximum.accumulate(history.f0_mpa)
        levels = np.arange(reached[0], reached[-1], reached[-1] / count)
        times = seconds[np.searchsorted(reached, levels)]
    else:
        times = np.arange(0, seconds[-1], seconds[-1] / count)
    return np.asarray(np.r_[times, seconds[-1] + rng.uniform(10, 60)], float)
