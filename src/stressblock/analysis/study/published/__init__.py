"""The papers' tables that ship with the product, values as printed.

Kaar, Hanson and Capell (1978), "Stress-strain characteristics of high-strength concrete", ACI
SP-55: tables 1 to 3. Ayub, Shafiq and Nuruddin (2014), "Stress-strain response of high strength
concrete and application of the existing models": table 4, and table 5 after Wee et al. (1996).
"""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from stressblock.core.numerics import Array
from stressblock.core.units import KSI_MPA, PSI_MPA

KAAR = "Kaar et al. 1978"
KAAR_FILE = "kaar_1978_specimens.csv"
KAAR_CITATION = (
    "Kaar, Hanson and Capell (1978), Stress-strain characteristics of high-strength concrete, "
    "ACI SP-55, tables 1 and 2"
)


def _read(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def kaar_tests() -> list[dict[str, Any]]:
    """The 34 C-specimens, in the columns of `c_specimens`."""
    return [
        {
            "series": KAAR,
            "laboratory": KAAR,
            "specimen": row["specimen"],
            "origin": "published",
            "concrete": row["concrete"],
            "method": "reported",
            "fc_mpa": float(row["fc_psi"]) * PSI_MPA,
            "modulus_mpa": float(row["e_flexure_ksi"]) * KSI_MPA,
            "cylinder_modulus_mpa": float(row["e_cylinder_ksi"]) * KSI_MPA,
        }
        | {name: float(row[name]) for name in ("k1k3", "k2", "k3", "k1", "k2_over_k1k3", "eps_u")}
        for row in _read(KAAR_FILE)
    ]


def kaar_polynomial(concrete: str, factor: str, fc_mpa: Array) -> Array | None:
    """Table 3, which was fitted to more tests than the 34, from 1 to 15 ksi."""
    for row in _read("kaar_1978_polynomials.csv"):
        if (row["concrete"], row["factor"]) == (concrete, factor):
            return np.polyval(
                [float(row[f"c{power}"]) for power in range(4, -1, -1)], fc_mpa / KSI_MPA
            ).astype(float)
    return None


def published_cylinders() -> list[dict[str, Any]]:
    """Ayub's moduli are left out: they are a formula's values, not measurements."""
    ayub = [("Ayub et al. 2014", row, None) for row in _read("ayub_2014_cylinders.csv")]
    wee = [
        ("Wee et al. 1996", row, 1e3 * float(row["modulus_gpa"]))
        for row in _read("wee_1996_cylinders.csv")
    ]
    return [
        {
            "series": series,
            "origin": "published",
            "concrete": "normal",
            "fc_mpa": float(row["fc_mpa"]),
            "eps_peak": float(row["eps_peak"]),
            "modulus_mpa": modulus,
        }
        for series, row, modulus in [*ayub, *wee]
    ]
