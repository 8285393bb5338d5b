"""CPU time of predicting and fitting every law, beside a plain lmfit fit of each.

python -m benchmarks.fits
"""

import time
from collections.abc import Callable
from functools import partial

import lmfit
import numpy as np

from benchmarks.measure import machine
from stressblock import LAWS, Curve, Law
from stressblock.laws.fitting import fit_all
from stressblock.laws.law import Concrete
from stressblock.laws.points import Points, even_points
from stressblock.laws.problem import PEAK
from stressblock.simulation.concrete import typical_concrete

SPECIMENS = 100
BATCHES = (100, 6, 1)
REPEATS = 3
LAST_X = 1.8
NOISE_SHARE = 0.001


def specimen(seed: int) -> Points:
    """Of 25 to 110 MPa, with a descending branch."""
    rng = np.random.default_rng(seed)
    concrete = typical_concrete(rng.uniform(25, 110))
    strain = np.linspace(0, LAST_X * concrete.eps_peak, 300)
    noise_mpa = NOISE_SHARE * concrete.peak_mpa
    stress_mpa = concrete.stress_mpa(strain) + rng.normal(0, noise_mpa, strain.size)
    peak = Concrete(concrete.peak_mpa, concrete.eps_peak, concrete.chord_modulus_mpa())
    return even_points(Curve(strain, stress_mpa, noise_mpa), peak)


def plain_fit(law: Law, points: Points) -> None:
    """One start, lmfit's defaults, and no prediction or scores."""

    def residual(trial: lmfit.Parameters) -> np.ndarray:
        shape = trial.valuesdict()
        height, width = shape.pop("fc_mpa"), shape.pop("eps_peak")
        return height * law.shape(points.x / width, **shape) - points.y

    parameters = lmfit.Parameters()
    parameters.add_many(*((p.name, p.typical, True, p.low, p.high) for p in PEAK + law.parameters))
    lmfit.minimize(residual, parameters, nan_policy="propagate")


def plainly(curves: list[Points]) -> None:
    for points in curves:
        for law in LAWS.values():
            plain_fit(law, points)


def in_batches(size: int, curves: list[Points]) -> None:
    for start in range(0, len(curves), size):
        fit_all(list(LAWS.values()), curves[start : start + size])


def seconds_a_specimen(way: Callable[[list[Points]], None]) -> float:
    curves = [specimen(seed) for seed in range(SPECIMENS)]
    start = time.process_time()
    way(curves)
    return (time.process_time() - start) / SPECIMENS


def main() -> None:
    ways = [plainly, *(partial(in_batches, size) for size in BATCHES)]
    # In turns, so that a busy spell of the machine slows every way alike.
    plain_s, *own_s = np.min([list(map(seconds_a_specimen, ways)) for _ in range(REPEATS)], axis=0)
    print(machine())
    print(f"Plain lmfit: {plain_s:.3f} s a specimen")
    print("| curves at once | seconds a specimen | times that of plain lmfit |")
    for size, seconds in zip(BATCHES, own_s, strict=True):
        print(f"| {size} | {seconds:.3f} | {seconds / plain_s:.2f} |")


if __name__ == "__main__":
    main()
