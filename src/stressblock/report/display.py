"""Units and digits for people. Stored values stay SI."""

import math

from stressblock.core.units import INCH_MM, KIP_KN, KSI_MPA, PSI_MPA

_FOOT_M = 0.3048
# Each unit as it is shown, and the factor to it.
_SI = {
    "strain": ("", 1.0),
    "‰": ("‰", 1e3),
    "microstrain": ("microstrain", 1e6),
    "modulus": ("GPa", 1e-3),
}
_US = _SI | {
    "MPa": ("psi", 1 / PSI_MPA),
    "modulus": ("ksi", 1 / KSI_MPA),
    "MPa/s": ("psi/s", 1 / PSI_MPA),
    "kPa": ("psf", 0.144 / PSI_MPA),
    "kN": ("kip", 1 / KIP_KN),
    "kNm": ("kip·ft", 1 / KIP_KN / _FOOT_M),
    "kN/m": ("kip/ft", _FOOT_M / KIP_KN),
    "kNm/m": ("kip·ft/ft", 1 / KIP_KN),
    "mm": ("in", 1 / INCH_MM),
    "mm²/m": ("in²/ft", _FOOT_M / INCH_MM**2),
    "kg/m³": ("lb/ft³", _FOOT_M**3 / 0.45359237),
    "1/MPa": ("1/ksi", KSI_MPA),
    **{f"1/MPa^{power}": (f"1/ksi^{power}", KSI_MPA**power) for power in (2, 3, 4)},
}


def shown_unit(unit: str, system: str) -> tuple[str, float]:
    return (_US if system == "us" else _SI).get(unit, (unit, 1.0))


def decimals(size: float, digits: int = 4) -> int:
    """Decimal places that show `digits` significant digits of a number of this size."""
    return min(max(digits - 1 - math.floor(math.log10(abs(size))), 0), 12) if size else 0


def formatted(value: float, places: int | None = None) -> str:
    places = decimals(value) if places is None else places
    if value and places > 7:
        return f"{value:.3e}"
    text = f"{value:.{places}f}"
    return text.lstrip("-") if float(text) == 0 else text
