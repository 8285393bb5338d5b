"""Simulated tests never join real ones, unless a setting asks."""

from stressblock.tables.arrow import Rows


def is_simulated(row: dict[str, object]) -> bool:
    return bool(row.get("simulated")) or row.get("origin") == "simulated"


def unmixed(rows: Rows, include_simulated: bool) -> Rows:
    """The real ones, if there are any; else the simulated ones, on their own."""
    return rows if include_simulated else [row for row in rows if not is_simulated(row)] or rows


def any_simulated(rows: Rows) -> bool:
    return any(map(is_simulated, rows))
