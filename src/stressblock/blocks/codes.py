"""Design codes' blocks against the cylinder strength in MPa, without safety factors."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from stressblock.blocks.classes import concrete_class, cube_strength_mpa
from stressblock.blocks.rules import (
    Code,
    CodeBlock,
    CompressionLimit,
    Lightweight,
    Rule,
    code_from_points,
)
from stressblock.core.units import KSI_MPA

__all__ = [
    "CODES",
    "Code",
    "CodeBlock",
    "code_block",
    "code_from_points",
    "concrete_class",
    "cube_strength_mpa",
]

# The Eurocode's strain for lightweight concrete depends on a density, which tests seldom report.
# This one is usual for structural mixes.
_LIGHTWEIGHT_KG_PER_M3 = 1800


def _constant(value: float) -> Rule:
    return lambda fc: value


def _falling(value: float, from_mpa: float, per_mpa: float, floor: float) -> Rule:
    return lambda fc: max(floor, value - per_mpa * max(0.0, fc - from_mpa))


def _of_cube(share: float) -> Rule:
    return lambda fc: share * cube_strength_mpa(fc) / fc


def _eurocode_eps_c2(fc_mpa: float) -> float:
    return 0.002 + 0.000085 * math.pow(min(max(fc_mpa, 50), 90) - 50, 0.53)


def _eurocode_eps_cu(fc_mpa: float) -> float:
    return 0.0035 if fc_mpa <= 50 else 0.0026 + 0.035 * (max(90 - fc_mpa, 0) / 100) ** 4


def _eurocode_eps_lcu(fc_mpa: float) -> float:
    eta_1 = 0.4 + 0.6 * _LIGHTWEIGHT_KG_PER_M3 / 2200
    return max(eta_1 * _eurocode_eps_cu(fc_mpa), _eurocode_eps_c2(fc_mpa))


def _tied_cap(share: float, source: str) -> CompressionLimit:
    note = f"A tied column carries at most {share:.2f} of its squash load ({source})."
    return CompressionLimit(note, tied_cap=lambda least_side_mm: share)


_ANY = (0.0, math.inf)
_085, _3, _35 = _constant(0.85), _constant(0.003), _constant(0.0035)
_ACI_PSI = _falling(0.85, 4 * KSI_MPA, 0.05 / KSI_MPA, 0.65)
_ACI_CAP = _tied_cap(0.8, "22.4.2, recalled")
_ACI_LIGHTWEIGHT = Lightweight("The same block as for normal-weight concrete (recalled).")
_CSA = (_falling(0.85, 0, 0.0015, 0.67), _falling(0.97, 0, 0.0025, 0.67))
_RECALLED_RANGE = "not against the standard: read from other implementations, range recalled"
_KUMAR = "against Kumar (2006), table 1; ultimate strain recalled; no range given"

_ALL = (
    Code(
        "aci318_19",
        "ACI 318-19 (SI)",
        "ACI 318M-19, 22.2.2",
        _085,
        lambda fc: 0.65 if fc >= 55 else _falling(0.85, 28, 0.05 / 7, 0.65)(fc),
        _3,
        (17, math.inf),
        "not against the standard: read from other implementations; the cap on a column and the "
        "use for lightweight concrete recalled",
        compression=_ACI_CAP,
        lightweight=_ACI_LIGHTWEIGHT,
    ),
    Code(
        "aci318_19_psi",
        "ACI 318-19 (psi)",
        "ACI 318-19, 22.2.2",
        _085,
        _ACI_PSI,
        _3,
        (17, math.inf),
        "against StructurePoint's worked column (2022); the cap on a column and the "
        "use for lightweight concrete recalled",
        compression=_ACI_CAP,
        lightweight=_ACI_LIGHTWEIGHT,
    ),
    Code(
        "aci318_71",
        "ACI 318-71",
        "ACI 318-71, 10.2.7",
        _085,
        _falling(0.85, 4 * KSI_MPA, 0.05 / KSI_MPA, 0.0),
        _3,
        (0, 144),
        "against its wording in Kaar et al. (1978); the block's depth reaches zero just past "
        "144 MPa",
        compression=CompressionLimit(
            "None is applied: this edition set a least eccentricity instead of a cap (recalled)."
        ),
        lightweight=Lightweight(
            "The same block as for normal-weight concrete, as Kaar et al. (1978) apply it."
        ),
    ),
    Code(
        "aashto_lrfd",
        "AASHTO LRFD",
        "AASHTO LRFD, 5.6.2.2",
        _falling(0.85, 10 * KSI_MPA, 0.02 / KSI_MPA, 0.75),
        _ACI_PSI,
        _3,
        (0, 103),
        f"{_RECALLED_RANGE}, as is the cap on a column",
        compression=_tied_cap(0.8, "5.6.4.4, recalled"),
    ),
    Code(
        "en1992_2004",
        "EN 1992-1-1:2004",
        "EN 1992-1-1:2004, 3.1.7 and table 3.1",
        _falling(1.0, 50, 1 / 200, 0.8),
        _falling(0.8, 50, 1 / 400, 0.7),
        _eurocode_eps_cu,
        (12, 90),
        "against quoted clauses and a reproduction of table 3.1: the block, the strains, the "
        "limit in pure compression and both national factors; the strain and range for "
        "lightweight concrete recalled",
        "characteristic cylinder strength",
        CompressionLimit(
            "Once the whole section is compressed, the strains pivot towards a uniform 0.002, or "
            "up to 0.0026 above 50 MPa (6.1(5), read in a quotation, and table 3.1).",
            strain=_eurocode_eps_c2,
        ),
        Lightweight(
            "The stress has its own national factor, recommended as 0.85 (11.3.5, read in a "
            "quotation). The range ends at 80 MPa, and the ultimate strain is reduced as for an "
            f"assumed density of {_LIGHTWEIGHT_KG_PER_M3:,} kg/m³ (table 11.3.1, recalled).",
            national_factor=0.85,
            eps_u=_eurocode_eps_lcu,
            fc_max_mpa=80,
        ),
    ),
    Code(
        "en1992_2023",
        "EN 1992-1-1:2023",
        "EN 1992-1-1:2023, 5.1.6 and 8.1.2",
        lambda fc: min(1.0, (40 / fc) ** (1 / 3)),
        _constant(0.8),
        _35,
        (12, 100),
        "not against the standard: read from other implementations; the absence of a limit in "
        "pure compression recalled",
        "characteristic cylinder strength",
        CompressionLimit("None: this edition drops the pivot of the 2004 edition (recalled)."),
    ),
    Code(
        "csa_a23_3_19",
        "CSA A23.3:19",
        "CSA A23.3:19, 10.1.7",
        *_CSA,
        _35,
        (20, 80),
        "not against the standard: read from other implementations; the cap on a column recalled",
        compression=CompressionLimit(
            "A tied column carries at most 0.80 of its squash load, and 0.02 less for each 10 mm "
            "by which its least side is under 300 mm (10.10.4, recalled).",
            tied_cap=lambda least_side_mm: min(0.8, 0.2 + 0.002 * least_side_mm),
        ),
    ),
    Code(
        "as3600_2018",
        "AS 3600:2018",
        "AS 3600:2018, 8.1.3",
        *_CSA,
        _3,
        (20, 100),
        "not against the standard: read from other implementations; the steel's strain at the "
        "squash load recalled",
        compression=CompressionLimit(
            "A straight line joins the point of decompression to a squash load at 0.85 of the "
            "strength, falling above 50 MPa to 0.72 (read from concreteproperties), with the "
            "steel at a strain of 0.0025 (10.6.2, recalled).",
            strain=_constant(0.0025),
            alpha=_falling(0.85, 50, 0.003, 0.72),
            approach="line",
        ),
    ),
    Code(
        "nzs3101_2006",
        "NZS 3101:2006",
        "NZS 3101:2006, 7.4.2.7",
        _falling(0.85, 55, 0.004, 0.75),
        _falling(0.85, 30, 0.008, 0.65),
        _3,
        (20, 100),
        _RECALLED_RANGE,
        compression=_tied_cap(0.85, "read from concreteproperties"),
    ),
    Code(
        "is456_2000",
        "IS 456:2000",
        "IS 456:2000, 38.1",
        _of_cube(0.652),
        _constant(0.832),
        _35,
        (0, 45),
        "against quoted clauses: the factors 0.67, 0.36 and 0.42; the strains in compression "
        "against summaries of the standard; range not checked",
        "characteristic cube strength, converted by the Eurocode's classes",
        CompressionLimit(
            "Once the whole section is compressed, the strains pivot towards a uniform 0.002 "
            "(read in summaries of the standard), and the code's parabola flattens to 0.67 of "
            "the cube strength.",
            strain=_constant(0.002),
            alpha=_of_cube(0.67),
            approach="parabola",
        ),
    ),
    Code(
        "ibrahim_macgregor",
        "Ibrahim and MacGregor",
        "Ibrahim and MacGregor (1997)",
        _falling(0.85, 0, 0.00125, 0.725),
        _falling(0.95, 0, 0.0025, 0.70),
        _3,
        _ANY,
        _KUMAR,
    ),
    Code(
        "ozbakkaloglu_saatcioglu",
        "Ozbakkaloglu and Saatcioglu",
        "Ozbakkaloglu and Saatcioglu (2004)",
        _falling(0.85, 30, 0.0014, 0.72),
        _falling(0.85, 30, 0.002, 0.67),
        _3,
        _ANY,
        _KUMAR,
    ),
    Code(
        "as3600_1994",
        "AS 3600-1994",
        "AS 3600-1994",
        _085,
        _falling(0.85, 28, 0.007, 0.65),
        _3,
        _ANY,
        _KUMAR,
        compression=CompressionLimit("None is applied: only this edition's block was at hand."),
    ),
    Code(
        "kaar_1978",
        "Kaar, Hanson and Capell",
        "Kaar, Hanson and Capell (1978), design recommendations",
        _085,
        _ACI_PSI,
        _3,
        (1 * KSI_MPA, 15 * KSI_MPA),
        "against the paper",
        lightweight=Lightweight(
            "The block is 0.65 of the neutral-axis depth at every strength (read in the paper).",
            beta=_constant(0.65),
        ),
    ),
)
CODES: Mapping[str, Code] = MappingProxyType({code.name: code for code in _ALL})
"""The design codes and published blocks, by the name that `code_block` takes. Read-only.

Each has a `title`, its source in `clause`, its range of cylinder strength in `fc_range_mpa`
[MPa], the strength it is written for in `strength_basis`, and in `checked` what it was checked
against.
"""


def code_block(code: str, fc_mpa: float, concrete: str = "normal") -> CodeBlock:
    """A design code's rectangular block, with the national factors that it recommends.

    Parameters
    ----------
    code : str
        A key of `CODES`, such as ``"aci318_19"``.
    fc_mpa : float
        Cylinder strength, positive; converted for a code that uses cubes. Codes are written
        for a specified or characteristic strength. [MPa]
    concrete : str, default "normal"
        ``"normal"`` or ``"lightweight"``, in any usual spelling.

    Returns
    -------
    CodeBlock
        Check `in_range` before relying on it. It is False outside the code's strengths, for
        lightweight concrete unless the code has a rule for it here, and for any other class.

    Raises
    ------
    ValueError
        If the code is unknown, or the strength is not positive.

    References
    ----------
    ``CODES[code].clause`` names the source, and ``CODES[code].checked`` says how it was checked.
    """
    if code not in CODES:
        raise ValueError(f"There is no code '{code}'. The codes are: {', '.join(CODES)}.")
    return CODES[code].block(fc_mpa, concrete)
