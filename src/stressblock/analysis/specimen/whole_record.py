"""A row's record: chosen from its file, and joined with those of other devices."""

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal

from stressblock.core.findings import InputError
from stressblock.records.joining import Part, join_records
from stressblock.records.reading import choose_record, parse_records, read_bytes
from stressblock.records.record import LOADS, Channel, Record
from stressblock.study.specimens import SourceFile, Specimen
from stressblock.timeline.choice import answers_to
from stressblock.timeline.options import Column, Reading


class InputChanged(RuntimeError):
    """A file is no longer the one whose checksum was taken."""


@dataclass(frozen=True)
class WholeRecord:
    """`file` is the one whose lines it has. Two rows with one `fingerprint` are the same test."""

    record: Record
    file: str
    fingerprint: str


def whole_record(
    study: Path, specimen: Specimen, reading: Reading, side_by_side: bool
) -> WholeRecord:
    """With `side_by_side`, columns that repeat are taken for several specimens."""
    first, *further = specimen.files
    given = specimen.row.values

    def read(file: SourceFile, apart: bool) -> list[Record]:
        return _records(study / file.path, file.sha256, reading.decimal, reading.encoding, apart)

    records = read(first, True)
    # Two loads with a gauge each look like two specimens, unless the settings name the channels.
    named = reading.channels or reading.roles
    if len(records) > 1 and "record" not in given and (named or not side_by_side):
        whole = read(first, False)
        names = [channel.heading for channel in whole[0].channels]
        records = whole if len(set(names)) == len(names) or not any(names) else records
    record = choose_record(records, given.get("record"))
    identity = [
        first.sha256,
        records.index(record),
        reading.model_dump(mode="json", include={"channels"}),
        [name for name, role in reading.roles.items() if role in LOADS],
        reading.cleaning.first_line,
    ]
    fingerprint = hashlib.sha256(json.dumps(identity).encode()).hexdigest()
    parts = [Part(record, first.path, "file")]
    for file in further:
        try:
            others = read(file, False)
            other = choose_record(others, given.get("record") if others[1:] else None)
        except InputError as error:
            error.finding = error.finding.in_file(file.path)
            raise
        parts.append(Part(other, file.path, file.column, given.get(f"{file.column}_offset_s")))
    if not further:
        return WholeRecord(record, first.path, fingerprint)
    joined = join_records(parts, lambda channel: _is_load(channel, reading, record))
    return WholeRecord(*joined, fingerprint)


def _is_load(channel: Channel, reading: Reading, first: Record) -> bool:
    pinned: list[Column | str] = [name for name, role in reading.roles.items() if role in LOADS]
    named = pinned or [name for role in LOADS for name in reading.channels.get(role, [])]
    by_name = (isinstance(name, str) and answers_to(channel, name) for name in named)
    by_column = (not isinstance(name, str) and name.column == channel.column for name in named)
    own = channel in first.channels
    return any(by_name) or (own and any(by_column)) if named else channel.role in LOADS


# A test's two files, or a file read both ways.
@lru_cache(maxsize=2)
def _records(
    path: Path,
    sha256: str | None,
    decimal: Literal[".", ","] | None,
    encoding: str | None,
    side_by_side: bool,
) -> list[Record]:
    try:
        data = read_bytes(path)
    except InputError:
        if sha256 is None:
            raise
        data = None
    if data is None or hashlib.sha256(data).hexdigest() != sha256:
        raise InputChanged(f"{path} changed during the run. Run again once it is complete.")
    return parse_records(data, decimal, encoding, side_by_side)
