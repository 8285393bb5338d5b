"""Classes of concrete: by weight, and by strength."""

import re
from functools import lru_cache

import numpy as np

from stressblock.core.text import fold, squash

_CONCRETES = dict.fromkeys(("normal", "normalweight", "nwc"), "normal") | dict.fromkeys(
    ("lightweight", "light", "lwc", "lwac", "lightweightaggregate"), "lightweight"
)
_CYLINDER_MPA = (0, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 1000)
_CUBE_MPA = (0, 15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105, 115, 1015)


@lru_cache
def concrete_class(text: str) -> str:
    """`normal` or `lightweight` in any usual spelling; else the text, in lower case."""
    return _CONCRETES.get(re.sub("concrete$", "", squash(text)), fold(text))


def cube_strength_mpa(fc_mpa: float) -> float:
    """Interpolated between the Eurocode's classes; past C100/115, 15 MPa above the cylinder."""
    return float(np.interp(fc_mpa, _CYLINDER_MPA, _CUBE_MPA))


def cylinder_strength_mpa(fc_cube_mpa: float) -> float:
    return float(np.interp(fc_cube_mpa, _CUBE_MPA, _CYLINDER_MPA))
