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
        "mm millimeter millimetre millimeters millimetres 毫米 мм": 1,
        "cm см": 10,
        "m meter metre meters metres м": 1e3,
        "um micron microns micrometers мкм": 1e-3,
        'in inch inches "': INCH_MM,
        "mil mils": INCH_MM / 1e3,
        "ft feet": _FOOT_M * 1e3,
    },
    "area": {"mm2 мм2": 1, "cm2 см2": 100, "m2": 1e6, "in2 sqin": INCH_MM**2},
    "force": {
        "kn kilonewton kilonewtons 千牛 кн": 1,
        "n newton newtons 牛 н": 1e-3,
        "dan": 1e-2,
        "mn мн": 1e3,
        "lbf lbsf poundforce poundsforce": KIP_KN / 1e3,
        "kip kips klbf klb": KIP_KN,
        "kgf kp kilogramforce kilogramsforce кгс": KGF_KN,
        "tf t tonne tonnes tonnef tonneforce тс": KGF_KN * 1e3,
    },
    "stress": {
        "mpa n/mm2 nmm2 nmm-2 mn/m2 兆帕 мпа н/мм2 megapascals": 1,
        "gpa kn/mm2 гпа": 1e3,
        "kpa kn/m2 knm2 кпа": 1e-3,
        "pa n/m2 па pascal pascals": 1e-6,
        "psi lbf/in2 lb/in2 pounds/squareinch": PSI_MPA,
        "ksi kip/in2": KSI_MPA,
        "psf": PSI_MPA / 144,
        "kgf/cm2 kg/cm2 kp/cm2 kgfcm2 кгс/см2 кг/см2": KGF_KN * 10,
        "kgf/mm2": KGF_KN * 1e3,
    },
    "strain": {
        "strain mm/mm m/m in/in mmmm - 1 ε мм/мм м/м": 1,
        "% percent pct prozent %strain": 1e-2,
        "‰ mm/m permille permil promille millistrain mstrain mε o/oo мм/м 10-3 1e-3 e-3": 1e-3,
        "microstrain microstrains ustrain ustrains ustr ust uε ue ueps microε um/m umm uin/in "
        "ppm 10-6 1e-6 e-6 1e-06 udef microdef microdeformation microdeformations "
        "microdeformaciones mikrodehnung 微应变 uひずみ мкм/м млн-1 microdeformazioni": 1e-6,
    },
    "time": {
        "s sec secs second seconds sek seg 秒 с сек 초": 1,
        "ms msec мс": 1e-3,
        "us usec": 1e-6,
        "min mins minute minutes мин": 60,
        "h hr hour hours ч": 3600,
        "d day days tage jours dias días giorni dni gün сут 일 天 日": 86400,
        "week weeks": 7 * 86400,
    },
    "moment": {
        "knm": 1,
        "nm": 1e-3,
        "nmm": 1e-6,
        "kipft ftkip kft": KIP_KN * _FOOT_M,
        "kipin inkip": KIP_KN * INCH_MM / 1e3,
        "lbfin lbin": KIP_KN * INCH_MM / 1e6,
    },
    "mass": {"kg kilograms кг": 1, "g gram grams г": 1e-3, "lb lbs pound pounds": _POUND_KG},
    "density": {"kg/m3 kgm3": 1, "g/cm3 kg/dm3 t/m3": 1e3, "pcf lb/ft3": _POUND_KG / _FOOT_M**3},
    "area per width": {"mm2/m": 1, "cm2/m": 100, "in2/ft": INCH_MM**2 / _FOOT_M},
    "moment per width": {"knm/m": 1, "kipft/ft": KIP_KN, "kipin/ft": KIP_KN / 12},
    "inertia per width": {"mm4/m": 1, "cm4/m": 1e4, "in4/ft": INCH_MM**4 / _FOOT_M},
    # Known to be units, so that headers are recognised, but never converted.
    "other": {
        "v volt volts mv mv/v ma bar °c degc °f hz ml mm/min mm/s kn/s n/s mpa/s ton tons "
        "volts/volt mvolts/volt mvolts v/v amps ohms degf kelvins в мв": 1
    },
}
_UNITS = {
    spelling: Unit(dimension, factor)
    for dimension, table in _SPELLINGS.items()
    for spellings, factor in table.items()
    for spelling in spellings.split()
}


_POWER = r"10 ?(?:\^|\*\*|[eE])? ?\(?(?P<minus>-\d\d?)\)?|10 ?(?:\^|\*\*) ?\+?(?P<plus>\d)"
_FACTOR = rf"(?:{_POWER}|(?P<plain>1[eE][-+]?\d\d?|0?[.,]\d+|1/10+|1,000|10+))"
_TIMES = "[x×х*·]"
_FACTOR_FIRST = re.compile(rf"{_TIMES}? ?{_FACTOR} ?{_TIMES}? ?(?P<unit>\D.*|)", re.IGNORECASE)
_FACTOR_LAST = re.compile(rf"(?P<unit>.*?[^\d ]2?) ?(?:{_TIMES}|(?P<over>/)|[ ,]) ?{_FACTOR}", re.I)
# In a name, `x10` could be a gauge's label; these could not.
_FACTOR_IN_NAME = re.compile(
    rf"(.*?)[\s,]*\(?((?<![^\W\d]){_TIMES} ?(?:{_POWER}|1e-?\d+|0[.,]\d+|100+))\)?", re.IGNORECASE
)
_LETTERS = tuple("MSTВСМГ")
_SUPERSCRIPT = re.compile("(?<=10)(?=[⁰¹²³⁴-⁹⁻])")


def _plain(text: str) -> str:
    """10³ must not become 103."""
    text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub("^", text))
    return text.replace("−", "-").replace("–", "-").strip()


@lru_cache(maxsize=4096)
def parse_unit(text: str, dimension: str | None = None) -> Unit | None:
    """The unit that `text` spells, or None; with `dimension`, only one of that dimension."""
    text = _plain(text)
    text = text[1:-1].strip() if re.fullmatch(r"[(\[{<].*[)\]}>]", text) else text.strip("[]{}<>")
    unit = _spelt(text) or _with_a_factor(
        re.sub(r"(?i)^('?000'?s?|thousands?)( of)? ", "1000 ", text)
    )
    if unit and unit.dimension == "mass" and dimension == "force":
        return Unit("force", unit.factor * KGF_KN)
    return unit if unit and dimension in (None, unit.dimension) else None


def has_a_factor(text: str) -> bool:
    return _spelt(_plain(text)) is None and parse_unit(text) is not None


def _spelt(text: str) -> Unit | None:
    if text in ("mN", "мН", "μ"):
        return Unit("strain" if text == "μ" else "force", 1e-6)
    key = re.sub(r"[ _]per[ _]", "/", text.strip("() ").casefold()).replace("μ", "u")
    return _UNITS.get(re.sub(r"[\s_^·*.]|^[x×](?=\s*1)|(?<=[a-z])-(?=[a-z]{1,6}$)", "", key))


def _with_a_factor(text: str) -> Unit | None:
    """`N x 1000`, `in/in x 10-6` or `x0.002 mm`.

    Some write what a reading must be multiplied by, and others what it has been. Nobody logs
    metres of shortening or millinewtons of load, so those two are read the other way round.
    """
    for match in filter(None, (_FACTOR_FIRST.fullmatch(text), _FACTOR_LAST.fullmatch(text))):
        power, plain = match["minus"] or match["plus"], match["plain"]
        bare = not match["unit"] and (
            power or "e-" in text.lower() or re.match(_TIMES, text, re.IGNORECASE)
        )
        if not (unit := Unit("strain", 1.0) if bare else _spelt(match["unit"])):
            continue
        if power:
            factor = 10.0 ** int(power)
        else:
            factor = float(plain.removeprefix("1/").replace("1,000", "1000").replace(",", "."))
        if not factor or (bare and 0.01 <= factor < 1000):
            continue
        factor = (
            1 / factor
            if (plain or "").startswith("1/") or match.groupdict().get("over")
            else factor
        )
        small = unit.dimension in ("length", "strain") and factor >= 100
        large = unit.dimension in ("force", "mass", "stress") and factor <= 1e-3
        return Unit(unit.dimension, unit.factor * (1 / factor if small or large else factor))
    return None


def with_factor_of(name: str, unit: str) -> tuple[str, str]:
    """`LVDT x10-3` in `mm` as `LVDT` in `x10-3 mm`."""
    match = _FACTOR_IN_NAME.fullmatch(_plain(name)) if "1" in name or "0" in name else None
    if not match and parse_unit(unit, "force"):
        match = re.fullmatch(rf"(.*?) ({_TIMES} ?10)", name)
    if match and match[1] and not has_a_factor(unit) and parse_unit(f"{match[2]} {unit}"):
        return match[1], f"{match[2]} {unit}".strip()
    return name, unit


def split_unit(heading: str) -> tuple[str, str]:
    """`Load (kN)`, `Load/kN` and the like as name and unit. The unit is "" if there is none."""
    heading = heading.strip().rstrip(":：").strip()
    name, factor = with_factor_of(heading, "")
    if factor and name.endswith((")", "]")) and (inner := _split_unit(name))[1]:
        return inner[0], f"{factor} {inner[1]}"
    return with_factor_of(*_split_unit(heading))


def _split_unit(heading: str) -> tuple[str, str]:
    bracket = re.fullmatch(r"(.*?)\s*[(\[（【{]([^()\[\]（）]*)[)\]）】}]", heading)
    if bracket and parse_unit(bracket[2]) and (bracket[2] != "1" or "[" in heading):
        return bracket[1].strip(" ,/_"), bracket[2].strip()
    for gap in re.finditer(r"\s+(?:in|en)\s+|\s*[/,]\s*|[\s_]+", heading[:200]):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        # "Gauge 1", "LVDT D", "LVDT 10 mm" and "Axial strain" end in a label, not in a unit.
        label = unit.casefold() in ("1", "-", "d", "h", "g", "strain") or unit in _LETTERS
        label |= bool(re.match(r"10+ ?[^\W\d]|10-[1-2789]$|10-\d\d", unit))
        if name and not label and not unit.endswith((")", "]")) and parse_unit(unit):
            return name, unit
    return heading, ""


def unit_of_column(name: str) -> str:
    """What follows a value of that column in a sentence: ` MPa` for `fc_mpa`."""
    units = {"_mpa": "MPa", "_kn": "kN", "_mm": "mm", "_kg": "kg", "_kg_m3": "kg/m³"}
    return next((f" {unit}" for ending, unit in units.items() if name.endswith(ending)), "")
