"""The m-k method: y = V / (b·dp) against x = Ap / (b·Ls)."""

from dataclasses import dataclass

import numpy as np

from stressblock.core.numerics import Array

METHODS = ("regression", "reduced_regression", "two_groups")
FIRST_SLIP_MM = 0.1


class ConditionsNotMet(ValueError):
    """The tests do not allow this method."""


@dataclass(frozen=True)
class BondLine:
    m_mpa: float
    k_mpa: float


def is_ductile(failure_load_kn: float, slip_load_kn: float) -> bool:
    return failure_load_kn > 1.1 * slip_load_kn * (1 + 1e-12)


def diagram_shear_kn(failure_load_kn: float, ductile: bool) -> float:
    return failure_load_kn / 2 * (1.0 if ductile else 0.8)


def bond_line(method: str, x: Array, y: Array, groups: list[str]) -> BondLine:
    if x.size < 2:
        raise ConditionsNotMet("a line needs at least two tests")
    if np.ptp(x) < 0.05 * x.mean():
        raise ConditionsNotMet("all tests have one shear span")
    if method == "two_groups":
        return _two_groups(x, y, np.array(groups))
    m, k = np.polyfit(x, y, 1)
    factor = 0.85 if method == "reduced_regression" and x.size < 8 else 1.0
    return BondLine(float(factor * m), float(factor * k))


def _two_groups(x: Array, y: Array, groups: np.ndarray) -> BondLine:
    """EN 1994-1-1 B.3.5 (recalled): the line through 0.9 times each group's lowest result."""
    names = np.unique(groups)
    if names.size != 2:
        raise ConditionsNotMet(f"it needs two groups, and there are {names.size}")
    corners = []
    for name in names:
        own_x, own_y = x[groups == name], y[groups == name]
        if own_y.size < 3:
            raise ConditionsNotMet(
                f"group {name} has {own_y.size} of the three tests that it needs"
            )
        if (worst := np.abs(own_y / own_y.mean() - 1).max()) > 0.1 + 1e-9:
            raise ConditionsNotMet(
                f"a test of group {name} is {worst:.0%} from its mean; 10% is allowed"
            )
        corners.append((own_x[np.argmin(own_y)], 0.9 * own_y.min()))
    (x1, y1), (x2, y2) = corners
    if abs(x2 - x1) < 0.05 * x.mean():
        raise ConditionsNotMet("both groups have the same shear span")
    m = (y2 - y1) / (x2 - x1)
    return BondLine(float(m), float(y1 - m * x1))
