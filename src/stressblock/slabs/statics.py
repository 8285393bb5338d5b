"""Statics of a simply supported span under a uniform load and point loads, in N and mm."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array


@dataclass(frozen=True)
class Span:
    """`point_loads` are pairs of force and distance from the left support."""

    length_mm: float
    uniform_n_per_mm: float
    point_loads: tuple[tuple[float, float], ...] = ()

    @property
    def reactions_n(self) -> tuple[float, float]:
        half = self.uniform_n_per_mm * self.length_mm / 2
        right = sum(force * at for force, at in self.point_loads) / self.length_mm
        return half + sum(force for force, _ in self.point_loads) - right, half + right

    def stations_mm(self) -> Array:
        return np.union1d(np.linspace(0, self.length_mm, 201), [at for _, at in self.point_loads])

    def moments_nmm(self, x: Array) -> Array:
        moments = self.reactions_n[0] * x - self.uniform_n_per_mm * x * x / 2
        for force, at in self.point_loads:
            moments -= force * np.maximum(x - at, 0)
        return moments

    def shear_spans_mm(self) -> list[float]:
        """For each end, the span whose constant shear has the same area as the real diagram."""
        greatest = float(self.moments_nmm(self.stations_mm()).max())
        return [greatest / reaction for reaction in self.reactions_n]

    def deflection_mm(self, stiffness_nmm2: float) -> float:
        """The greatest along the span."""
        length, x = self.length_mm, self.stations_mm()
        sag = self.uniform_n_per_mm * x * (length**3 - 2 * length * x * x + x**3) / 24
        for force, at in self.point_loads:
            near, far = np.where(x <= at, x, length - x), np.where(x <= at, length - at, at)
            sag += force * far * near * (length**2 - far**2 - near**2) / (6 * length)
        return float(sag.max() / stiffness_nmm2)
