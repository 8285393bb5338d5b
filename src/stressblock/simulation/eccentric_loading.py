"""A C-specimen loaded as a laboratory would: with a preload, in stages, and steered by hand."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.concrete import TrueConcrete, typical_concrete
from stressblock.simulation.fibres import Creep, Sections
from stressblock.simulation.logger import C_SPECIMEN_MM

# Steps of time to a plain loading.
_STEPS = 700
# Times its first rate. Under load control, a ram that chases a falling load is no faster.
_FASTEST = 6.0


@dataclass(frozen=True)
class History:
    """What really happened, up to crushing. `truth` is for a neutral face that stays at zero."""

    concrete: TrueConcrete
    seconds: Array
    compression: Array
    neutral: Array
    f0_mpa: Array
    m0_mpa: Array
    holds_end: list[int]
    arm_weight: dict[str, float]
    truth: dict[str, float]
    acts: set[str]


def load_specimen(rng: np.random.Generator) -> History:
    peak_mpa = rng.uniform(20, 120)
    shape = rng.choice(["brittle", "kink", ""], p=[0.08, 0.04, 0.88])
    concrete, acts = typical_concrete(peak_mpa, shape or None), set[str]()
    creep = Creep(rng.uniform(0, 0.08) * (rng.random() < 0.7), rng.uniform(30, 400))
    sections = Sections(concrete, creep, 2)
    eps_u = concrete.eps_u * rng.uniform(0.85, 1) * (1 + 2 * creep.share)
    strain = np.linspace(0, concrete.eps_u, 100)
    capacity = concrete.section_stresses(strain, 0 * strain)[0].max()
    step_s = rng.uniform(400, 1500) / _STEPS
    by_load, programme = rng.random() < 0.5, _programme(rng, acts, step_s)
    acts.add("load control" if by_load else "strain control")

    weight = {"arm_weight_kn": 0.0, "arm_weight_lever_mm": 0.0}
    if rng.random() < 0.2:
        weight = {
            "arm_weight_kn": rng.uniform(0.5, 2),
            "arm_weight_lever_mm": rng.uniform(200, 400),
        }
        acts.add("arm's weight")
    f0 = weight["arm_weight_kn"] * 1e3 / (C_SPECIMEN_MM["width_mm"] * C_SPECIMEN_MM["depth_mm"])
    m0 = f0 * weight["arm_weight_lever_mm"] / C_SPECIMEN_MM["depth_mm"]
    top, bottom = np.array([6 * m0 - 2 * f0, 4 * f0 - 6 * m0]) / sections.modulus_mpa
    wander = _wander(rng, rng.choice([3e-6, 1e-5, 3e-5]), 8 * _STEPS)
    rows, holds_end = list[list[float]](), list[int]()

    def advance(top: float) -> float:
        # The operator steers the reading, which was zeroed under the arm's weight.
        neutral = np.array([bottom + wander[len(rows)] * min(top / eps_u / 0.05, 1), 0.0])
        rows.append([top, neutral[0], *sections.advance(top, neutral, step_s).ravel()])
        return rows[-1][2]

    def towards(load: float) -> float:
        """The strain that gives this load, as far as the ram gets in one step."""
        neutral = np.array([rows[-1][1], 0.0])
        here, ahead = (sections.mean_stress_mpa(top + more, neutral) for more in (0, 1e-6))
        wanted = (load - here) / max(ahead - here, 1e-12) * 1e-6
        return float(
            top + float(np.clip(wanted, -_FASTEST * eps_u / _STEPS, _FASTEST * eps_u / _STEPS))
        )

    load = demand = advance(top)
    for share, hold_steps in programme:
        target = max(share * capacity, f0)
        way = np.sign(target - load)
        while (target - load) * way > 1e-4 * capacity and top < eps_u:
            demand += way * capacity / _STEPS
            demand = min(demand, target) if way > 0 else max(demand, target)
            top = towards(demand) if by_load or way < 0 else top + eps_u / _STEPS
            load = advance(top := min(top, eps_u))
            demand = demand if by_load or way < 0 else load
        for _ in range(hold_steps if top < eps_u else 0):
            load = advance(top := min(towards(demand), eps_u) if by_load else top)
        holds_end += [len(rows) - 1] * bool(hold_steps and share and top < eps_u)

    compression, neutral, force, moment, _, ideal_force, ideal_moment, face = np.transpose(rows)
    at = int(np.argmax(ideal_force))
    truth = {
        "k1k3": ideal_force[at] / peak_mpa,
        "k2": 1 - ideal_moment[at] / ideal_force[at],
        "k3": face.max() / peak_mpa,
        "k1": ideal_force[at] / face.max(),
        "eps_u": eps_u,
    }
    force[0], moment[0] = f0, m0
    seconds = np.arange(len(rows), dtype=np.float64) * step_s
    return History(
        concrete, seconds, compression, neutral, force, moment, holds_end, weight, truth, acts
    )


def _programme(rng: np.random.Generator, acts: set[str], step_s: float) -> list[tuple[float, int]]:
    """Loads to go to, as shares of the capacity, and the steps for which each is held."""
    programme = []
    if rng.random() < 0.25:
        acts.add("preload")
        programme += [(rng.uniform(0.1, 0.67), int(rng.uniform(0, 30) / step_s)), (0.0, 10)]
    if rng.random() < 0.35:
        acts.add("stages")
        count, hold = rng.integers(8, 25), int(rng.uniform(5, 30) / step_s) + 1
        programme += [(level / count, hold) for level in range(1, count) if level / count < 0.93]
    return [*programme, (10.0, 0)]


def _wander(rng: np.random.Generator, size: float, steps: int) -> Array:
    progress = np.arange(steps) / _STEPS
    waves = np.zeros(steps)
    for _ in range(3):
        waves += np.sin(2 * np.pi * (rng.uniform(1, 8) * progress + rng.random()))
    return size * (waves / 3 + rng.normal(0, 0.15))
