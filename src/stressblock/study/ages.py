"""A specimen's age, from its dates; and which ages count as one."""

import contextlib
import datetime
import re
from collections import Counter

from stressblock.study.cell_values import parse_dates
from stressblock.study.row import Row

_DATES = ("cast_date", "test_date")
# The day from which spreadsheets count.
_SERIAL_ZERO = datetime.date(1899, 12, 30)


def settle_ages(rows: list[Row]) -> None:
    """Gives `age_days` to the rows that have both dates; a stated age wins.

    Dates become ISO 8601, unless some are ambiguous.
    """
    dated = [row for row in rows if all(name in row.values for name in _DATES)]
    _settle_ages(dated)
    cells = [(row, name) for row in rows for name in _DATES if name in row.values]
    texts = [_from_serial(row.values[name]) for row, name in cells]
    with contextlib.suppress(ValueError):
        texts = parse_dates(texts) or texts
    for (row, name), text in zip(cells, texts, strict=True):
        row.values[name] = text


def _settle_ages(dated: list[Row]) -> None:
    texts = [[_from_serial(row.values[name]) for name in _DATES] for row in dated]
    # One date with a day over 12 tells for the whole sheet which comes first.
    readable = [text for pair in texts if _readings(pair) for text in pair]
    try:
        settled = dict(zip(readable, parse_dates(readable) or [], strict=False))
    except ValueError:
        settled = {}
    for row, pair in zip(dated, texts, strict=True):
        known = all(text in settled for text in pair)
        ages = _readings([settled[text] for text in pair] if known else pair)
        ages, stated = {age for age in ages if age >= 0} or ages, row.values.get("age_days")
        said = f"The dates {' and '.join(pair)}"
        if stated is not None:
            if ages and min(abs(age - stated) for age in ages) > 1:
                row.note(
                    "age_doubtful", f"{said} give {min(ages)} days; its age of {stated:g} was used."
                )
        elif len(ages) == 1 and min(ages) >= 0:
            row.values["age_days"] = float(ages.pop())
        else:
            cause = "cannot be read" if not ages else "have the test before the casting"
            if len(ages) > 1 and min(ages) >= 0:
                cause = f"give {min(ages)} or {max(ages)} days, as the day or the month comes first"
            row.note("age_doubtful", f"{said} {cause}, so it has no age.")


def _from_serial(text: str) -> str:
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
        return (_SERIAL_ZERO + datetime.timedelta(int(text[:5]))).isoformat()
    return text


def _readings(pair: list[str]) -> set[int]:
    """The days between two dates, in each order of day and month that they allow."""
    ages = set()
    for settles_the_order in ("13/01/2000", "01/13/2000"):
        with contextlib.suppress(ValueError):
            if dates := parse_dates([*pair, settles_the_order]):
                cast, tested = map(datetime.date.fromisoformat, dates[:2])
                ages.add((tested - cast).days)
    return ages


def nominal_ages(ages: list[float], tolerance: float) -> dict[float, float]:
    """For each age, the one that it counts as: the commonest within that share of it."""
    nominal: dict[float, float] = {}
    counts = Counter(ages)

    def standing(age: float) -> tuple[int, int, float]:
        near = sum(n for other, n in counts.items() if abs(other - age) <= tolerance * age)
        return -near, -counts[age], age

    for centre in sorted(counts, key=standing):
        for age in counts if centre not in nominal else ():
            if abs(age - centre) <= tolerance * centre:
                nominal.setdefault(age, centre)
    return nominal
