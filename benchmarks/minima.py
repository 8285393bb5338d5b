"""Whether any fit is worse than that of another revision.

python -m benchmarks.minima [GIT_REVISION [FIRST_SEED]]
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.revision import now_and_then
from stressblock import LAWS, Curve
from stressblock.laws import fitting
from stressblock.laws.law import Concrete
from stressblock.laws.points import Points, even_points
from stressblock.simulation.concrete import SHAPES, typical_concrete

CURVES = 1500
# RMS errors that differ by less than this share of themselves, and of the peak, are the same.
SAME_SHARE, SAME_OF_PEAK = 1e-4, 1e-6


def curve(seed: int) -> Points:
    """Of 20 to 120 MPa and 10 to 1,000 readings, with noise of 0.01 to 1 % and any ending."""
    rng = np.random.default_rng(seed)
    concrete = typical_concrete(rng.uniform(20, 120), rng.choice([None, None, None, *SHAPES]))
    readings, last_x = rng.choice([10, 15, 25, 50, 100, 300, 300, 1000]), 1.0
    if concrete.shape not in ("brittle", "straight"):
        furthest = 1.9 if concrete.shape in ("rounded", "parabola") else 2.5
        last_x = rng.choice([1, 1.02, 1.1, 1.3, 1.5, 1.8, 1.8, furthest])
    strain = np.linspace(0, last_x * concrete.eps_peak, readings)
    noise_mpa = rng.choice([1e-4, 1e-3, 3e-3, 1e-2]) * concrete.peak_mpa
    stress_mpa = concrete.stress_mpa(strain) + rng.normal(0, noise_mpa, readings)
    top = np.argmax(stress_mpa)
    peak = Concrete(stress_mpa[top], strain[top], concrete.chord_modulus_mpa())
    return even_points(Curve(strain, stress_mpa, noise_mpa), peak)


def errors(x: list[float], y: list[float], peak: dict[str, float], noise: float) -> list[float]:
    """Each law's RMS over the peak; 1 where its fit fails."""
    points = Points(np.array(x), np.array(y), Concrete(**peak), noise)
    scores = (fitting.fit(law, points).whole for law in LAWS.values())
    return [score.rms_mpa / peak["fc_mpa"] if score else 1.0 for score in scores]


def main(revision: str = "HEAD", first_seed: str = "0") -> None:
    seeds = range(int(first_seed), int(first_seed) + CURVES)
    curves = [[p.x.tolist(), p.y.tolist(), vars(p.concrete), p.noise] for p in map(curve, seeds)]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "curves.json")
        path.write_text(json.dumps(curves))
        now, then = np.array(now_and_then(revision, "benchmarks.minima", "--fit", path))
    worse, better = (a > b * (1 + SAME_SHARE) + SAME_OF_PEAK for a, b in ((now, then), (then, now)))
    print(f"Of {now.size:,} fits, {better.sum():,} are better and {worse.sum():,} worse.")
    for row, law in zip(*np.nonzero(worse), strict=True):
        rise = now[row, law] / then[row, law] - 1
        print(f"Seed {seeds[row]}, {list(LAWS)[law]}: by {rise:.2%}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--fit"]:
        print(json.dumps([errors(*one) for one in json.loads(Path(sys.argv[2]).read_bytes())]))
    else:
        main(*sys.argv[1:])
