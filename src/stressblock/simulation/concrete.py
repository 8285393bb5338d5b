"""True curves that are none of the product's laws, and their constants by brute force."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array

# Stress over its peak against strain over the strain at peak, and where each shape crushes.
SHAPES: dict[str, tuple[Callable[[Array], Array], float]] = {
    "rounded": (lambda x: np.sin(np.pi / 2 * x) * (1 + 0.12 * (1 - x) ** 2), 1.5),
    "bell": (lambda x: x * np.exp((1 - x**3) / 3), 1.4),
    "steep": (lambda x: x * np.exp((1 - x**7) / 7), 1.15),
    "brittle": (lambda x: x * (1.06 - 0.06 * x**2), 1.0),
    "kink": (lambda x: np.where(x < 1, x * (1.25 - 0.25 * x), 1 - 0.6 * (x - 1)), 1.3),
    "parabola": (lambda x: x * (2 - x), 1.5),
    "straight": (lambda x: x, 1.0),
}
_FIBRES = (np.arange(400) + 0.5) / 400


@dataclass(frozen=True)
class TrueConcrete:
    peak_mpa: float
    eps_peak: float
    shape: str

    @property
    def eps_u(self) -> float:
        return SHAPES[self.shape][1] * self.eps_peak

    def stress_mpa(self, strain: Array) -> Array:
        """Small tensile strains are elastic."""
        x = np.asarray(strain) / self.eps_peak
        return self.peak_mpa * np.sign(x) * SHAPES[self.shape][0](np.abs(x))

    def section_stresses(self, compression: Array, neutral: Array) -> tuple[Array, Array]:
        """Mean stress, and mean of stress times height above the neutral face, by fibres."""
        fibres = self.stress_mpa(neutral[:, None] + (compression - neutral)[:, None] * _FIBRES)
        return fibres.mean(axis=1), (fibres * _FIBRES).mean(axis=1)

    def constants(self, fc_mpa: float) -> dict[str, float]:
        """At the greatest load, with the neutral face at zero."""
        strain = np.linspace(0.6, 1, 2001) * self.eps_u
        force, moment = self.section_stresses(strain, np.zeros_like(strain))
        at = int(np.argmax(force))
        return {
            "k1k3": force[at] / fc_mpa,
            "k2": 1 - moment[at] / force[at],
            "k3": self.peak_mpa / fc_mpa,
            "k1": force[at] / self.peak_mpa,
            "eps_u": self.eps_u,
        }

    def chord_modulus_mpa(self) -> float:
        strain = np.linspace(50e-6, 0.6 * self.eps_peak, 5001)
        stress = self.stress_mpa(strain)
        return float(
            (0.4 * self.peak_mpa - stress[0])
            / (np.interp(0.4 * self.peak_mpa, stress, strain) - 50e-6)
        )


def typical_concrete(peak_mpa: float, shape: str | None = None) -> TrueConcrete:
    """Straighter and more brittle as it gets stronger."""
    shape = shape or ("rounded" if peak_mpa < 45 else "bell" if peak_mpa < 80 else "steep")
    return TrueConcrete(peak_mpa, 0.00185 + 8e-6 * peak_mpa, shape)
