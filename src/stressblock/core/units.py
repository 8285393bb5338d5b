"""Units as people spell them, and their factors to mm, kN, MPa, s and plain strain."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

INCH_MM = 25.4
KGF_KN = 9.80665e-3
KIP_KN = 4.4482216152605
KSI_MPA = KIP_KN * 1e3 / INCH_MM**2
PSI_MPA = KSI_MPA / 1e3
_FOOT_M = 0.3048
_POUND_KG = 0.45359237


class Unit(NamedTuple):
    dimension: str
    factor: float


_SPELLINGS: dict[str, dict[str, float]] = {
    "length": {
        "mm millimeter millimetre millimeters millimetres 毫米": 1,
        "cm": 10,
        "m meter metre": 1e3,
        "um micron microns": 1e-3,
        'in inch inches "': INCH_MM,
        "mil mils": INCH_MM / 1e3,
        "ft feet": _FOOT_M * 1e3,
    },
    "area": {"mm2": 1, "cm2": 100, "m2": 1e6, "in2 sqin": INCH_MM**2},
    "force": {
        "kn kilonewton kilonewtons 千牛": 1,
        "n newton newtons 牛": 1e-3,
        "dan": 1e-2,
        "mn": 1e3,
        "lbf lbsf": KIP_KN / 1e3,
        "kip kips klbf klb": KIP_KN,
        "kgf kp": KGF_KN,
        "tf t tonne tonnes tonnef tonneforce": KGF_KN * 1e3,
    },
    "stress": {
        "mpa n/mm2 nmm2 nmm-2 mn/m2 兆帕": 1,
        "gpa kn/mm2": 1e3,
        "kpa kn/m2 knm2": 1e-3,
        "pa n/m2": 1e-6,
        "psi lbf/in2 lb/in2": PSI_MPA,
        "ksi kip/in2": KSI_MPA,
        "psf": PSI_MPA / 144,
        "kgf/cm2 kg/cm2 kp/cm2 kgfcm2": KGF_KN * 10,
        "kgf/mm2": KGF_KN * 1e3,
    },
    "strain": {
        "strain mm/mm m/m in/in mmmm - 1 ε": 1,
        "% percent pct prozent %strain": 1e-2,
        "‰ mm/m permille permil promille millistrain mstrain mε o/oo 10-3 1e-3 e-3": 1e-3,
        "microstrain microstrains ustrain ustrains ustr ust uε ue ueps microε um/m umm uin/in "
        "ppm 10-6 1e-6 e-6 1e-06 udef microdef microdeformation microdeformations "
        "microdeformaciones mikrodehnung 微应变 uひずみ": 1e-6,
    },
    "time": {
        "s sec secs second seconds sek seg 秒": 1,
        "ms msec": 1e-3,
        "min mins minute minutes": 60,
        "h hr hour hours": 3600,
        "d day days": 86400,
    },
    "moment": {
        "knm": 1,
        "nm": 1e-3,
        "nmm": 1e-6,
        "kipft ftkip kft": KIP_KN * _FOOT_M,
        "kipin inkip": KIP_KN * INCH_MM / 1e3,
        "lbfin lbin": KIP_KN * INCH_MM / 1e6,
    },
    "mass": {"kg": 1, "g gram grams": 1e-3, "lb lbs": _POUND_KG},
    "density": {"kg/m3 kgm3": 1, "g/cm3 kg/dm3 t/m3": 1e3, "pcf lb/ft3": _POUND_KG / _FOOT_M**3},
    "area per width": {"mm2/m": 1, "cm2/m": 100, "in2/ft": INCH_MM**2 / _FOOT_M},
    "moment per width": {"knm/m": 1, "kipft/ft": KIP_KN, "kipin/ft": KIP_KN / 12},
    "inertia per width": {"mm4/m": 1, "cm4/m": 1e4, "in4/ft": INCH_MM**4 / _FOOT_M},
    # Known to be units, so that headers are recognised, but never converted.
    "other": {
        "v volt volts mv mv/v ma bar °c degc °f hz ml mm/min mm/s kn/s n/s mpa/s ton tons": 1
    },
}
_UNITS = {
    spelling: Unit(dimension, factor)
    for dimension, table in _SPELLINGS.items()
    for spellings, factor in table.items()
    for spelling in spellings.split()
}


@lru_cache(maxsize=4096)
def parse_unit(text: str, dimension: str | None = None) -> Unit | None:
    """The unit that `text` spells, or None; with `dimension`, only one of that dimension."""
    text = unicodedata.normalize("NFKC", text).strip().strip("()[]{}<>").strip()
    if (part := re.fullmatch(r"(0[.,]0*1) ?(mm|in)", text)) and dimension in (None, "length"):
        return Unit("length", float(part[1].replace(",", ".")) * _UNITS[part[2]].factor)
    key = re.sub(r"[ _]per[ _]", "/", text.casefold()).replace("μ", "u").replace("−", "-")
    key = re.sub(r"[\s_^·*.]|^[x×](?=\s*1)|(?<=[a-z])-(?=[a-z]{1,6}$)", "", key)
    unit = Unit("force", 1e-6) if text == "mN" else _UNITS.get(key)
    if unit and unit.dimension == "mass" and dimension == "force":
        return Unit("force", unit.factor * KGF_KN)
    return unit if unit and dimension in (None, unit.dimension) else None


def split_unit(heading: str) -> tuple[str, str]:
    """`Load (kN)`, `Load/kN` and the like as name and unit. The unit is "" if there is none."""
    heading = heading.strip().rstrip(":：").strip()
    bracket = re.fullmatch(r"(.*?)\s*[(\[（【{]([^()\[\]（）]*)[)\]）】}]", heading)
    if bracket and parse_unit(bracket[2]) and (bracket[2] != "1" or "[" in heading):
        return bracket[1].strip(" ,/_"), bracket[2].strip()
    for gap in re.finditer(r"\s+(?:in|en)\s+|\s*[/,]\s*|[\s_]+", heading[:200]):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        # "Gauge 1", "LVDT D" and "Axial strain" end in a label, not in a unit.
        label = unit.casefold() in ("1", "-", "d", "h", "g", "strain") or unit in ("M", "S", "T")
        if name and not label and not unit.endswith((")", "]")) and parse_unit(unit):
            return name, unit
    return heading, ""
