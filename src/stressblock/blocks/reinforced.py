"""The geometry and steel of a reinforced rectangle."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Layer:
    """All the bars at one depth from the top face."""

    area_mm2: float
    depth_mm: float


@dataclass(frozen=True)
class ReinforcedSection:
    """A rectangle with layers, in any order, of one elastic and perfectly plastic steel."""

    width_mm: float
    depth_mm: float
    layers: tuple[Layer, ...]
    fy_mpa: float
    es_mpa: float = 200_000.0

    def __post_init__(self) -> None:
        for name in ("width_mm", "depth_mm", "fy_mpa", "es_mpa"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be positive")
        for layer in self.layers:
            if not 0 < layer.depth_mm < self.depth_mm:
                raise ValueError(f"a layer at {layer.depth_mm:g} mm lies outside the section")
            if not layer.area_mm2 >= 0:
                raise ValueError("a layer's area cannot be negative")
        if self.steel_mm2 >= self.width_mm * self.depth_mm:
            raise ValueError("the steel's area must be less than the section's")

    @property
    def steel_mm2(self) -> float:
        return sum(layer.area_mm2 for layer in self.layers)

    @property
    def steel_yield_kn(self) -> float:
        """The strength in pure tension."""
        return self.steel_mm2 * self.fy_mpa / 1e3

    def upside_down(self) -> "ReinforcedSection":
        layers = (Layer(layer.area_mm2, self.depth_mm - layer.depth_mm) for layer in self.layers)
        return replace(self, layers=tuple(layers))


def balanced_depth(eps_u: float, fy_mpa: float, es_mpa: float) -> float:
    """x / d when the concrete crushes as the steel yields."""
    return eps_u / (eps_u + fy_mpa / es_mpa)
