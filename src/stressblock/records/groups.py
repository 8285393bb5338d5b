"""Headings that stand over several columns, as merged cells do, also once saved as text."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stressblock.core.numerics import Array
from stressblock.core.units import parse_unit, split_unit
from stressblock.records.numbers import is_number
from stressblock.records.record import Channel
from stressblock.records.roles import guess_role
from stressblock.records.vocabulary import meanings

Row = tuple[str, ...]
_GROUP_WORDS = {"strain", "deformation", "gauge", "axial", "lateral", "travel", "load"}
_GROUP_WORDS |= {"compression", "neutral", "mid", "deflection", "slip"}


def names_channels(text: str) -> bool:
    return bool(split_unit(text)[1] or meanings(text) & _GROUP_WORDS)


def with_groups_joined(
    rows: list[Row | None], numeric: list[int], is_units: Callable[[Row], bool]
) -> list[Row | None]:
    """A row of groups and that of their members become one row, in the latter's place."""
    rows = list(rows)
    for i in range(len(rows) - 1):
        upper, lower = rows[i], rows[i + 1]
        if not (upper and lower) or is_units(upper) or _describes(upper) or _describes(lower):
            continue
        has_gaps = not all(upper[j] for j in numeric)
        below = rows[i + 2] if has_gaps and i + 2 < len(rows) else None
        if (
            is_units(lower)
            and below
            and not (below[numeric[0]] or is_units(below) or _describes(below))
        ):
            # The units stand between the groups and their members.
            rows[i + 1], rows[i + 2] = below, _spread(lower, below)
            lower = below
        spread = _spread(upper, lower)
        if is_units(lower):
            # Units under a merged heading show how far it reaches.
            rows[i] = tuple(
                own or (over if lower[j] == lower[j - 1] != "" and names_channels(over) else "")
                for j, (own, over) in enumerate(zip(upper, spread, strict=True))
            )
        elif joined := _joined(upper, spread, lower, numeric):
            rows[i], rows[i + 1] = None, joined
    return rows


def _describes(row: Row) -> bool:
    """As a logger's rows about each channel do, or a header's entries."""
    return any(":" in cell or "=" in cell for cell in row) or is_number(row[0])


def _spread(upper: Row, lower: Row) -> Row:
    """Each heading, also over the headed columns that follow it."""
    spread: list[str] = []
    for over, under in zip(upper, lower, strict=True):
        spread.append(over or (spread[-1] if spread and under else ""))
    return tuple(spread)


def _joined(upper: Row, spread: Row, lower: Row, numeric: list[int]) -> Row | None:
    members: dict[str, list[str]] = {}
    for j in numeric:
        if lower[j] and names_channels(spread[j]):
            members.setdefault(spread[j], []).append(lower[j])
    # What stands over the time, or over a load and something else, is a title.
    groups = {
        over
        for over, names in members.items()
        if not any(meanings(name) & {"time", "load"} - meanings(over) for name in names)
    }
    names = [lower[j] for j in numeric]
    needed = any(len(members[over]) > 1 for over in groups) or len(set(names)) < len(names)
    if not (groups and needed) or any(is_number(cell) for cell in upper if cell):
        return None
    return tuple(
        _name(over, under) if over in groups and under else under or own
        for own, over, under in zip(upper, spread, lower, strict=True)
    )


def _name(over: str, under: str) -> str:
    (group, group_unit), (member, unit) = split_unit(over), split_unit(under)
    if parse_unit(under) and len(under) > 1:
        member, unit = "", under.strip("()[] ")
    name = (
        member if meanings(group) <= meanings(member) and meanings(member) else f"{group} {member}"
    )
    return f"{name.strip()} ({unit or group_unit})" if unit or group_unit else name


def numbered_group(names: Row, columns: Array) -> Row | None:
    """The names, where the first row of numbers only counts the members of a heading: 1, 2, 3."""
    first = columns[:, 0]
    counted = np.flatnonzero(np.isfinite(first))
    if (
        columns.shape[1] < 3
        or not np.isnan(first[0])
        or np.isnan(columns[0, 1])
        or counted.size < 2
    ):
        return None
    if first[counted[0]] != 1 or not all(
        b in (1, a + 1) for a, b in zip(first[counted], first[counted[1:]], strict=False)
    ):
        return None
    lower = tuple(f"{value:g}" if value == value else "" for value in first)
    spread = _spread(names, lower)
    if not all(names_channels(spread[j]) for j in counted):
        return None
    return tuple(
        _name(over, under) if under else over for over, under in zip(spread, lower, strict=True)
    )


def with_shared_units(channels: list[Channel]) -> list[Channel]:
    """A unit that is merged over several gauges stands only under the first."""
    shared = channels[:1]
    for channel in channels[1:]:
        before = shared[-1]
        role = guess_role(channel.name, before.unit)
        is_gauge = meanings(channel.name) & (_GROUP_WORDS - {"load", "travel"})
        both = {role, before.role} <= {"axial", "lateral", "compression", "neutral", "mid"}
        follows = is_gauge and both and not channel.unit and channel.column == before.column + 1
        shared.append(replace(channel, unit=before.unit, role=role) if follows else channel)
    return shared
