"""What a design rule consists of: its block, its range, and its limit near pure compression."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from stressblock.blocks.classes import concrete_class
from stressblock.core.numerics import Array

Rule = Callable[[float], float]
# How the actions pass from a neutral axis at the far face to uniform compression: the same block
# grows to fill the section, a parabola-rectangle flattens, or they follow a straight line.
Approach = Literal["block", "parabola", "line"]

# No rule was written for stronger concrete, whatever range it states; such a number is in psi.
_STRONGEST_MPA = 250.0
# A strength converted from psi may miss the end of a range by this much.
_ROUNDING_MPA = 1e-9


@dataclass(frozen=True)
class CodeBlock:
    """A design code's rectangular block at one strength, without partial safety factors.

    Attributes
    ----------
    alpha : float
        The block's stress over the cylinder strength. [-]
    beta : float
        The block's depth over the neutral-axis depth. [-]
    eps_u : float
        The code's limit on the strain of the compressed face in bending. [-]
    in_range : bool
        False if the rule does not cover this strength or class of concrete. The other
        attributes then hold what its formulas give all the same.
    k1k3 : float
        alpha·beta: the mean stress of a rectangular compression zone over the strength. [-]
    k2 : float
        beta / 2: the depth of the force over the neutral-axis depth. [-]
    """

    alpha: float
    beta: float
    eps_u: float
    in_range: bool

    @property
    def k1k3(self) -> float:
        return self.alpha * self.beta

    @property
    def k2(self) -> float:
        return self.beta / 2


@dataclass(frozen=True)
class CompressionLimit:
    """A code's rule near pure compression. `note` words it for a reader, with its source.

    `strain` and `alpha` hold in uniform compression; None leaves the block's own. `tied_cap` is
    the share of the squash load allowed on a tied column, given its least side in mm.
    """

    note: str = "None: strain compatibility holds up to the squash load."
    strain: Rule | None = None
    alpha: Rule | None = None
    approach: Approach = "block"
    tied_cap: Callable[[float], float] | None = None


@dataclass(frozen=True)
class Lightweight:
    """What a code changes for lightweight concrete. `note` words it for a reader.

    `national_factor` takes the place of the code's own, and is not multiplied by it.
    """

    note: str
    national_factor: float = 1.0
    beta: Rule | None = None
    eps_u: Rule | None = None
    fc_max_mpa: float = math.inf


@dataclass(frozen=True)
class CodeConcrete:
    """One concrete as one code sees it: all that the analysis of a section needs."""

    fc_mpa: float
    block: CodeBlock
    squash_alpha: float
    squash_strain: float
    approach: Approach = "block"
    tied_cap: Callable[[float], float] | None = None


@dataclass(frozen=True)
class Code:
    """A design rule against the cylinder strength in MPa.

    `checked` says against what the rule was checked; no standard's own text was at hand.
    `concrete` is the class that it is written for, or None for any.
    """

    name: str
    title: str
    clause: str
    alpha: Rule
    beta: Rule
    eps_u: Rule
    fc_range_mpa: tuple[float, float]
    checked: str = "not against the standard: read from other implementations"
    strength_basis: str = "specified cylinder strength"
    compression: CompressionLimit = CompressionLimit()
    lightweight: Lightweight | None = None
    concrete: str | None = "normal"
    national_factor: float = 1.0

    @property
    def is_for_cubes(self) -> bool:
        return "cube" in self.strength_basis

    def block(self, fc_mpa: float, concrete: str = "normal") -> CodeBlock:
        if not 0 < fc_mpa < math.inf:
            raise ValueError("fc_mpa must be positive")
        code = self._for_class(concrete)
        low, high = code.fc_range_mpa
        inside = low - _ROUNDING_MPA <= fc_mpa <= min(high, _STRONGEST_MPA) + _ROUNDING_MPA
        covered = code.concrete in (None, concrete_class(concrete))
        alpha = code.national_factor * code.alpha(fc_mpa)
        return CodeBlock(alpha, code.beta(fc_mpa), code.eps_u(fc_mpa), bool(inside and covered))

    def at(self, fc_mpa: float, concrete: str = "normal") -> CodeConcrete:
        """The block together with the limit near pure compression."""
        code, limit = self._for_class(concrete), self.compression
        block = self.block(fc_mpa, concrete)
        alpha = code.national_factor * limit.alpha(fc_mpa) if limit.alpha else block.alpha
        strain = min(limit.strain(fc_mpa), block.eps_u) if limit.strain else block.eps_u
        return CodeConcrete(fc_mpa, block, alpha, strain, limit.approach, limit.tied_cap)

    def scaled(self, factor: float, lightweight_factor: float | None = None) -> "Code":
        """With national factors on alpha, such as alpha_cc and, for lightweight, alpha_lcc."""
        lightweight = self.lightweight
        if lightweight and lightweight_factor is not None:
            lightweight = replace(lightweight, national_factor=lightweight_factor)
        return replace(self, national_factor=factor, lightweight=lightweight)

    def _for_class(self, concrete: str) -> "Code":
        own = self.lightweight
        if own is None or concrete_class(concrete) != "lightweight":
            return self
        low, high = self.fc_range_mpa
        return replace(
            self,
            concrete="lightweight",
            national_factor=own.national_factor,
            beta=own.beta or self.beta,
            eps_u=own.eps_u or self.eps_u,
            fc_range_mpa=(low, min(high, own.fc_max_mpa)),
        )


def code_from_points(name: str, points: list[tuple[float, float, float, float]]) -> Code:
    """A draft rule for any class: rows of fc, alpha, beta and eps_u, joined by straight lines."""
    fc, *columns = np.array(sorted(points)).T

    def through(values: Array) -> Rule:
        return lambda strength: float(np.interp(strength, fc, values))

    alpha, beta, eps_u = map(through, columns)
    limits = (float(fc[0]), float(fc[-1]))
    return Code(
        name, name, "the study's settings", alpha, beta, eps_u, limits, "a draft", concrete=None
    )
