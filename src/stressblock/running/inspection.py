"""How a file is understood, for `stressblock inspect`."""

from typing import Any

import numpy as np

from stressblock.records.behaviour import the_one_load
from stressblock.records.record import LOADS, Channel, Record
from stressblock.records.sizes import header_sizes
from stressblock.timeline.advice import missing_role
from stressblock.timeline.conduct import Chosen, by_conduct


def describe(records: list[Record]) -> dict[str, Any]:
    """Values are in the file's own units."""
    return {"records": [_record(record) for record in records]}


def _record(record: Record) -> dict[str, Any]:
    roles, loaded = _roles(record), any(channel.role in LOADS for channel in record.channels)
    advice = "" if loaded else missing_role(record, ("load", "stress")).finding.override
    return {
        "rows": record.rows,
        "channels": [_channel(channel, roles.get(channel)) for channel in record.channels],
        "name": record.name or None,
        "sheet": record.sheet or None,
        "sizes": header_sizes(record),
        "advice": advice or None,
    }


def _roles(record: Record) -> dict[Channel, str]:
    """As a run settles them: by behaviour too, and with no load if two could be it."""
    chosen: Chosen = {}
    for channel in record.channels:
        if channel.role:
            chosen.setdefault(channel.role, []).append(channel)
    for role in chosen.keys() & {"load", "p1", "p2"}:
        chosen[role] = [one] if (one := the_one_load(chosen[role])) else []
    return {c: role for role, some in by_conduct(chosen, set(), [])[0].items() for c in some}


def _channel(channel: Channel, role: str | None) -> dict[str, Any]:
    known = channel.values[~np.isnan(channel.values)]
    return {
        "name": channel.name,
        "unit": channel.unit or None,
        "role": role,
        "min": float(known.min()) if known.size else None,
        "max": float(known.max()) if known.size else None,
        "column": channel.column,
    }
