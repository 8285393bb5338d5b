"""Design codes' blocks against the cylinder strength in MPa, without safety factors."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

import numpy as np

from stressblock.core.text import fold, squash
from stressblock.core.units import KSI_MPA

Rule = Callable[[float], float]

# No rule was written for stronger concrete, whatever range it states; such a number is in psi.
_STRONGEST_MPA = 250.0
_CONCRETES = dict.fromkeys(("normal", "normalweight", "nwc"), "normal") | dict.fromkeys(
    ("lightweight", "light", "lwc", "lwac", "lightweightaggregate"), "lightweight"
)
_CLASSES = np.array(
    [
        [0, 12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 1000],
        [0, 15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105, 115, 1015],
    ]
)


def concrete_class(text: str) -> str:
    """`normal` or `lightweight` in any usual spelling; else the text, in lower case."""
    return _CONCRETES.get(re.sub("concrete$", "", squash(text)), fold(text))


def cube_strength_mpa(fc_mpa: float) -> float:
    """Interpolated between the Eurocode's classes; past C100/115, 15 MPa above the cylinder."""
    return float(np.interp(fc_mpa, *_CLASSES))


@dataclass(frozen=True)
class CodeBlock:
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
class Code:
    """`checked` says against what the rule was checked; no standard's own text was at hand."""

    name: str
    clause: str
    alpha: Rule
    beta: Rule
    eps_u: Rule
    fc_range_mpa: tuple[float, float]
    checked: str = "not against the standard: read from other implementations"
    strength_basis: str = "specified cylinder strength"
    lightweight_beta: Rule | None = None

    def block(self, fc_mpa: float, concrete: str = "normal") -> CodeBlock:
        if not 0 < fc_mpa < math.inf:
            raise ValueError("fc_mpa must be positive")
        beta = self.lightweight_beta if concrete_class(concrete) == "lightweight" else None
        low, high = self.fc_range_mpa
        inside = low - 1e-9 <= fc_mpa <= min(high, _STRONGEST_MPA) + 1e-9
        return CodeBlock(
            self.alpha(fc_mpa), (beta or self.beta)(fc_mpa), self.eps_u(fc_mpa), inside
        )

    def scaled(self, factor: float) -> "Code":
        """With alpha multiplied by a national factor such as alpha_cc."""
        return replace(self, alpha=lambda fc: factor * self.alpha(fc))


def _constant(value: float) -> Rule:
    return lambda fc: value


def _falling(value: float, from_mpa: float, per_mpa: float, floor: float) -> Rule:
    return lambda fc: max(floor, value - per_mpa * max(0.0, fc - from_mpa))


def code_from_points(name: str, points: list[tuple[float, float, float, float]]) -> Code:
    """A draft rule: rows of fc, alpha, beta and eps_u, joined by straight lines."""
    fc, *columns = np.array(sorted(points)).T

    def through(values: np.ndarray) -> Rule:
        return lambda strength: float(np.interp(strength, fc, values))

    alpha, beta, eps_u = map(through, columns)
    limits = (float(fc[0]), float(fc[-1]))
    return Code(name, "the study's settings", alpha, beta, eps_u, limits, "a draft")


_ANY = (0.0, math.inf)
_085, _3, _35 = _constant(0.85), _constant(0.003), _constant(0.0035)
_ACI_PSI = _falling(0.85, 4 * KSI_MPA, 0.05 / KSI_MPA, 0.65)
_CSA = (_falling(0.85, 0, 0.0015, 0.67), _falling(0.97, 0, 0.0025, 0.67))
_RECALLED_RANGE = "not against the standard: read from other implementations, range recalled"
_KUMAR = "against Kumar (2006), table 1; eps_u recalled; no range given"

_ALL = (
    Code(
        "aci318_19",
        "ACI 318M-19, 22.2.2",
        _085,
        lambda fc: 0.65 if fc >= 55 else _falling(0.85, 28, 0.05 / 7, 0.65)(fc),
        _3,
        (17, math.inf),
    ),
    Code("aci318_19_psi", "ACI 318-19, 22.2.2", _085, _ACI_PSI, _3, (17, math.inf)),
    Code(
        "aci318_71",
        "ACI 318-71, 10.2.7",
        _085,
        _falling(0.85, 4 * KSI_MPA, 0.05 / KSI_MPA, 0.0),
        _3,
        (0, 144),
        "against its wording in Kaar et al. (1978); beta reaches zero just past 144 MPa",
    ),
    Code(
        "aashto_lrfd",
        "AASHTO LRFD, 5.6.2.2",
        _falling(0.85, 10 * KSI_MPA, 0.02 / KSI_MPA, 0.75),
        _ACI_PSI,
        _3,
        (0, 103),
        _RECALLED_RANGE,
    ),
    Code(
        "en1992_2004",
        "EN 1992-1-1:2004, 3.1.7 and table 3.1",
        _falling(1.0, 50, 1 / 200, 0.8),
        _falling(0.8, 50, 1 / 400, 0.7),
        lambda fc: 0.0035 if fc <= 50 else 0.0026 + 0.035 * (max(90 - fc, 0) / 100) ** 4,
        (12, 90),
        strength_basis="characteristic cylinder strength",
    ),
    Code(
        "en1992_2023",
        "EN 1992-1-1:2023, 5.1.6 and 8.1.2",
        lambda fc: min(1.0, (40 / fc) ** (1 / 3)),
        _constant(0.8),
        _35,
        (12, 100),
        strength_basis="characteristic cylinder strength",
    ),
    Code("csa_a23_3_19", "CSA A23.3:19, 10.1.7", *_CSA, _35, (20, 80)),
    Code("as3600_2018", "AS 3600:2018, 8.1.3", *_CSA, _3, (20, 100)),
    Code(
        "nzs3101_2006",
        "NZS 3101:2006, 7.4.2.7",
        _falling(0.85, 55, 0.004, 0.75),
        _falling(0.85, 30, 0.008, 0.65),
        _3,
        (20, 100),
        _RECALLED_RANGE,
    ),
    Code(
        "is456_2000",
        "IS 456:2000, 38.1",
        lambda fc: 0.652 * cube_strength_mpa(fc) / fc,
        _constant(0.832),
        _35,
        (0, 45),
        strength_basis="characteristic cube strength, converted by the Eurocode's classes",
    ),
    Code(
        "ibrahim_macgregor",
        "Ibrahim and MacGregor (1997)",
        _falling(0.85, 0, 0.00125, 0.725),
        _falling(0.95, 0, 0.0025, 0.70),
        _3,
        _ANY,
        _KUMAR,
    ),
    Code(
        "ozbakkaloglu_saatcioglu",
        "Ozbakkaloglu and Saatcioglu (2004)",
        _falling(0.85, 30, 0.0014, 0.72),
        _falling(0.85, 30, 0.002, 0.67),
        _3,
        _ANY,
        _KUMAR,
    ),
    Code("as3600_1994", "AS 3600-1994", _085, _falling(0.85, 28, 0.007, 0.65), _3, _ANY, _KUMAR),
    Code(
        "kaar_1978",
        "Kaar, Hanson and Capell (1978), design recommendations",
        _085,
        _ACI_PSI,
        _3,
        (1 * KSI_MPA, 15 * KSI_MPA),
        "against the paper",
        lightweight_beta=_constant(0.65),
    ),
)
CODES: Mapping[str, Code] = MappingProxyType({code.name: code for code in _ALL})


def code_block(code: str, fc_mpa: float, concrete: str = "normal") -> CodeBlock:
    """A code's block at a cylinder strength. Check `in_range` before relying on it.

    It is False for any class of `concrete` but `normal` and `lightweight`.
    """
    if code not in CODES:
        raise ValueError(f"There is no code '{code}'. The codes are: {', '.join(CODES)}.")
    block = CODES[code].block(fc_mpa, concrete)
    return block if concrete_class(concrete) in _CONCRETES else replace(block, in_range=False)
