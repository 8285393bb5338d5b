"""What a cylinder truly goes through in a press, finely in time, before anything is logged."""

from dataclasses import dataclass, field

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.concrete import TrueConcrete

_POINTS = 400


@dataclass
class Press:
    """Stress and strain against time. Each action goes on from where the last one ended.

    `ram` is travel that the specimen's strain does not explain, over its height.
    """

    concrete: TrueConcrete
    rate_mpa_per_s: float
    seconds: list[Array] = field(default_factory=lambda: [np.zeros(1)])
    stress: list[Array] = field(default_factory=lambda: [np.zeros(1)])
    strain: list[Array] = field(default_factory=lambda: [np.zeros(1)])
    ram: list[Array] = field(default_factory=lambda: [np.zeros(1)])
    furthest: float = 0.0
    creep: float = 0.0

    @property
    def now(self) -> float:
        return float(self.seconds[-1][-1])

    @property
    def unloading_modulus_mpa(self) -> float:
        return float(self.concrete.stress_mpa(np.array(1e-5))) / 1e-5 * 1.02

    def path(self) -> tuple[Array, Array, Array, Array]:
        seconds, stress, strain, ram = map(
            np.concatenate, (self.seconds, self.stress, self.strain, self.ram)
        )
        return seconds, stress, strain, ram

    def add(self, seconds: float | Array, stress: Array, strain: Array, ram: float = 0.0) -> None:
        """`seconds` is the whole duration, or each step's."""
        steps = np.broadcast_to(
            seconds / (stress.size if np.isscalar(seconds) else 1), stress.shape
        )
        self.seconds.append(self.now + np.cumsum(np.maximum(steps, 1e-7)))
        self.stress.append(stress)
        self.strain.append(strain)
        self.ram.append(self.ram[-1][-1] + np.linspace(0, ram, stress.size + 1)[1:])

    def wait(self, seconds: float, ram: float = 0.0, relax: float = 0.0) -> float:
        """Under load the specimen creeps, or between locked platens sheds `relax` of its load."""
        stress, strain = self.stress[-1][-1], self.strain[-1][-1]
        course = np.log1p(np.linspace(0, seconds, 60)[1:] / 3) / np.log1p(seconds / 3)
        share = stress / self.concrete.peak_mpa
        creep = (
            0.01 * (1 + 6 * share**3) * np.log1p(seconds / 3) * stress / self.unloading_modulus_mpa
        )
        if relax:
            creep = relax * stress / self.unloading_modulus_mpa / 2
        self.creep += creep
        self.add(seconds, stress * (1 - relax * course), strain + creep * course, ram)
        return float(creep)

    def spring_to(self, target_mpa: float, speed: float = 1.0) -> None:
        """Unloading or reloading, with a narrow loop."""
        stress, strain = self.stress[-1][-1], self.strain[-1][-1]
        course = np.linspace(0, 1, _POINTS // 4)[1:]
        change = target_mpa - stress
        moved = change / self.unloading_modulus_mpa * (course - 0.012 * course * (1 - course))
        self.add(
            abs(change) / self.rate_mpa_per_s / speed, stress + change * course, strain + moved
        )

    def load_to(self, share: float, strain_control: bool = False) -> None:
        """To a share of the strength, on the rising branch."""
        strain = np.linspace(0, self.concrete.eps_peak, 2000)
        target = share * self.concrete.peak_mpa
        if target <= self._envelope_mpa():
            self.spring_to(target)
        else:
            at = float(np.interp(target, self.concrete.stress_mpa(strain), strain))
            self.strain_to(at, strain_control)

    def strain_to(self, target: float, strain_control: bool, fastest: float = 6.0) -> None:
        """Along the virgin curve. Under load control the ram can go `fastest` times its pace."""
        if self.stress[-1][-1] < self._envelope_mpa() * (1 - 1e-9):
            self.spring_to(self._envelope_mpa())
        strain = np.linspace(self.furthest, target, _POINTS)
        stress = self.concrete.stress_mpa(strain)
        by_strain = np.diff(strain) * self.unloading_modulus_mpa / self.rate_mpa_per_s
        by_load = np.maximum(np.diff(stress) / self.rate_mpa_per_s, by_strain / fastest)
        offset = self.strain[-1][-1] - self.furthest
        self.furthest = target
        self.add(by_strain if strain_control else by_load, stress[1:], strain[1:] + offset)

    def _envelope_mpa(self) -> float:
        return float(self.concrete.stress_mpa(np.array(self.furthest)))
