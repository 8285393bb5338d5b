"""A row's record: chosen from its file, and joined with those of other devices."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass

from stressblock.analysis.kinds.outcome import Outcome
from stressblock.core.findings import InputError
from stressblock.records.joining import Part, join_records
from stressblock.records.reading import choose_record
from stressblock.records.record import LOADS, Channel, Record
from stressblock.timeline.channels import answers_to
from stressblock.timeline.options import Reading


@dataclass(frozen=True)
class Source:
    """The file in a sheet's `column`. `read` takes whether repeating columns are specimens."""

    column: str
    file: str
    read: Callable[[bool], list[Record]]


def whole_record(
    outcome: Outcome, sources: list[Source], reading: Reading, family: str
) -> tuple[Record, str]:
    """Also the file whose lines it has."""
    first = Part(_chosen_record(outcome, sources[0].read, reading, family), sources[0].file, "file")
    if len(sources) == 1:
        return first.record, first.file
    parts = [first]
    for source in sources[1:]:
        try:
            records = source.read(False)
            record = choose_record(
                records, outcome.row.values.get("record") if records[1:] else None
            )
        except InputError as error:
            error.finding = error.finding.in_file(source.file)
            raise
        offset_s = outcome.row.values.get(f"{source.column}_offset_s")
        parts.append(Part(record, source.file, source.column, offset_s))
    named = [name for role in LOADS for name in reading.channels.get(role, [])]

    def is_load(channel: Channel) -> bool:
        by_name = (isinstance(name, str) and answers_to(channel, name) for name in named)
        by_column = (not isinstance(name, str) and name.column == channel.column for name in named)
        own = channel in first.record.channels
        return any(by_name) or (own and any(by_column)) if named else channel.role in LOADS

    return join_records(parts, is_load)


def _chosen_record(
    outcome: Outcome, read: Callable[[bool], list[Record]], reading: Reading, family: str
) -> Record:
    wanted = outcome.row.values.get("record")
    records = read(True)
    # Two loads with a gauge each look like two specimens, unless the settings name the channels.
    if len(records) > 1 and wanted is None and (reading.channels or family == "c-specimen"):
        whole = read(False)
        names = [channel.heading for channel in whole[0].channels]
        records = whole if len(set(names)) == len(names) or not any(names) else records
    record = choose_record(records, wanted)
    place = next(i for i, other in enumerate(records) if other is record)
    identity = [
        outcome.fingerprint,
        place,
        reading.model_dump(mode="json", include={"channels"}),
        reading.cleaning.first_line,
    ]
    outcome.fingerprint = hashlib.sha256(json.dumps(identity).encode()).hexdigest()
    return record
