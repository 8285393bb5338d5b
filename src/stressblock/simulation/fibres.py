"""A C-specimen's section as fibres that unload elastically and creep."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array
from stressblock.simulation.concrete import TrueConcrete

# Heights above the neutral face, and their weights, by Simpson's rule. The last is the face itself.
_HEIGHTS = np.linspace(0, 1, 61)
_WEIGHTS = np.r_[1, np.tile([4, 2], 30)[:-1], 1] / 180


@dataclass(frozen=True)
class Creep:
    """A Kelvin unit: `share` of the elastic strain in the end, and thrice that at the peak."""

    share: float = 0.0
    seconds: float = 100.0


class Sections:
    """Sections that share a compression face's strain, each with a neutral face of its own."""

    def __init__(self, concrete: TrueConcrete, creep: Creep, count: int) -> None:
        self.concrete, self.creep = concrete, creep
        self.modulus_mpa = float(concrete.stress_mpa(np.array(1e-7)) / 1e-7)
        self._crept, self._reached = np.zeros((2, count, _HEIGHTS.size))

    def _state(self, compression: float, neutral: Array) -> tuple[Array, Array]:
        strain = neutral[:, None] + (compression - neutral)[:, None] * _HEIGHTS - self._crept
        reached = np.maximum(self._reached, strain)
        return self.concrete.stress_mpa(reached) - self.modulus_mpa * (reached - strain), reached

    def mean_stress_mpa(self, compression: float, neutral: Array) -> float:
        """Of the first section, without moving it."""
        return float(self._state(compression, neutral)[0][0] @ _WEIGHTS)

    def advance(self, compression: float, neutral: Array, seconds: float) -> Array:
        """For each section: mean stress, mean of stress times height, and the face's stress."""
        stress, self._reached = self._state(compression, neutral)
        final = self.creep.share * stress / self.modulus_mpa
        final *= 1 + 2 * (stress / self.concrete.peak_mpa) ** 4
        self._crept += (final - self._crept) * -np.expm1(-seconds / self.creep.seconds)
        return np.array([stress @ _WEIGHTS, stress @ (_WEIGHTS * _HEIGHTS), stress[:, -1]]).T
