"""How a file is understood, for `stressblock inspect`."""

from typing import Any

import numpy as np

from stressblock.records.record import Channel, Record
from stressblock.records.sizes import header_sizes


def describe(records: list[Record]) -> dict[str, Any]:
    """Values are in the file's own units."""
    return {
        "records": [
            {
                "rows": record.rows,
                "channels": [_channel(channel, record) for channel in record.channels],
                "name": record.name or None,
                "sheet": record.sheet or None,
                "sizes": header_sizes(record),
            }
            for record in records
        ]
    }


def _channel(channel: Channel, record: Record) -> dict[str, Any]:
    known = channel.values[~np.isnan(channel.values)]
    # A run takes neither of two load channels, so neither is shown as the load.
    rivals = (
        channel.role in ("load", "p1", "p2")
        and sum(other.role == channel.role for other in record.channels) > 1
    )
    return {
        "name": channel.name,
        "unit": channel.unit or None,
        "role": None if rivals else channel.role,
        "min": float(known.min()) if known.size else None,
        "max": float(known.max()) if known.size else None,
        "column": channel.column,
    }
