"""National Instruments TDMS: one record for each group."""

import io
import logging

import numpy as np

from stressblock.core.findings import InputError
from stressblock.core.units import split_unit
from stressblock.records import limits
from stressblock.records.record import Channel, Record
from stressblock.records.roles import guess_role


def read_tdms(data: bytes) -> list[Record]:
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)
    records = []
    try:
        with TdmsFile.open(io.BytesIO(data)) as file:
            for group in file.groups():
                sources = [c for c in group.channels() if len(c) and c.dtype.kind in "fiu"]
                rows = max(map(len, sources), default=0)
                limits.require(rows, limits.ROWS, "readings")
                limits.require(len(sources), limits.COLUMNS, "channels")
                channels = []
                for column, source in enumerate(sources, 1):
                    name, unit = split_unit(source.name)
                    if stated := str(source.properties.get("unit_string", "")).strip():
                        name, unit = source.name, stated
                    values = np.full(rows, np.nan)
                    values[: len(source)] = source[:]
                    values[np.isinf(values)] = np.nan
                    role = guess_role(name, unit)
                    channels.append(Channel(name, unit, values, column, source.name, role))
                entries = {k: str(v) for k, v in (file.properties | group.properties).items()}
                if channels:
                    lines = np.arange(1, rows + 1)
                    records.append(Record(channels, lines, sheet=group.name, header=entries))
    except InputError:
        raise
    except Exception as error:
        message = f"The TDMS file is damaged ({error}). Export it again."
        raise InputError("file_unreadable", message) from error
    return records
