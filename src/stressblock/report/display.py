"""Units and digits for people. Stored values stay SI."""

import math

from stressblock.core.units import INCH_MM, KIP_KN, KSI_MPA, PSI_MPA

_FOOT_M = 0.3048
_MOST_PLACES = 7
# Each unit as it is shown, and the factor to it.
_SI = {
    "strain": ("", 1.0),
    "microstrain": ("", 1e-6),
    "d": ("days", 1.0),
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
    "mm²": ("in²", 1 / INCH_MM**2),
    "mm/kN": ("in/kip", KIP_KN / INCH_MM),
    "kg": ("lb", 1 / 0.45359237),
    "mm²/m": ("in²/ft", _FOOT_M / INCH_MM**2),
    "kg/m³": ("lb/ft³", _FOOT_M**3 / 0.45359237),
    "1/MPa": ("1/ksi", KSI_MPA),
    **{f"1/MPa^{power}": (f"1/ksi^{power}", KSI_MPA**power) for power in (2, 3, 4)},
}


def shown_unit(unit: str, system: str) -> tuple[str, float]:
    return (_US if system == "us" else _SI).get(unit, (unit, 1.0))


def unit_key(column: str, stored: str) -> str:
    """A modulus is stored in MPa as a stress is, and shown in a larger unit."""
    return "modulus" if "modulus" in column and stored == "MPa" else stored


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def decimals(size: float, digits: int = 4) -> int:
    """Decimal places that show `digits` significant digits of a number of this size."""
    return min(max(digits - 1 - math.floor(math.log10(abs(size))), 0), 12) if size else 0


def formatted(value: float, places: int | None = None) -> str:
    places = decimals(value) if places is None else places
    if value and places > _MOST_PLACES:
        return f"{value:.3e}"
    text = f"{value:.{places}f}"
    return text.lstrip("-") if float(text) == 0 else text


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """At most `most` round values, from at or below `low` to at or above `high`."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    for step in (decade * digit for digit in (1, 2, 5, 10, 20, 50)):
        first, last = math.floor(low / step), math.ceil(high / step)
        if last - first < most:
            break
    return [float(f"{step * count:.12g}") for count in range(first, last + 1)]


def tick_labels(ticks: list[float]) -> list[str]:
    places = min(decimals(ticks[1] - ticks[0] + 1e-12 * abs(ticks[-1]), 1), _MOST_PLACES)
    return [formatted(tick, places).replace("-", "−") if tick else "0" for tick in ticks]
