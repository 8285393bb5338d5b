"""Published relations of strain at peak and modulus to the mean cylinder strength in MPa."""

from collections.abc import Callable

import numpy as np

from stressblock.core.numerics import Array


def eurocode_eps_peak(fc_mpa: Array) -> Array:
    return np.minimum(0.7e-3 * fc_mpa**0.31, 2.8e-3)


def model_code_modulus_mpa(fc_mpa: Array) -> Array:
    return 21500 * (fc_mpa / 10) ** (1 / 3)


RELATIONS: dict[str, dict[str, Callable[[Array], Array]]] = {
    "eps_peak": {
        "Carreira and Chu 1985": lambda fc: (1680 + 7.1 * fc) * 1e-6,
        "EN 1992-1-1:2004": eurocode_eps_peak,
    },
    "modulus_mpa": {
        "Wee et al. 1996": lambda fc: 10200 * fc ** (1 / 3),
        "EN 1992-1-1:2004": lambda fc: 22000 * (fc / 10) ** 0.3,
        "Sargin and Handa 1969": lambda fc: 5979 * np.sqrt(fc),
    },
}
