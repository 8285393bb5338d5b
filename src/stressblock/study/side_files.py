"""Which of a machine's files are records of a test, and which are its logs and settings."""

from pathlib import Path

from stressblock.core.findings import InputError
from stressblock.core.units import parse_unit
from stressblock.records.reading import read_records
from stressblock.records.record import LOADS, Record
from stressblock.timeline.order import LEAST_READINGS

# A larger file is not read only to learn what it is.
_LARGEST_BYTES = 2_000_000
_NEVER_RECORDS = (".zip", ".7z", ".mp4", ".avi", ".mov", ".bmp", ".tif", ".tiff", ".exe", ".html")


def has_a_load(record: Record) -> bool:
    """By its name or by its unit."""
    return record.rows >= LEAST_READINGS and any(
        c.role in LOADS or parse_unit(c.unit, "force") or parse_unit(c.unit, "stress")
        for c in record.channels
    )


def has_gauges(record: Record) -> bool:
    return record.rows >= LEAST_READINGS and any(
        c.role not in (None, "time") for c in record.channels
    )


def may_be_a_test(record: Record) -> bool:
    """As a record in volts, or one without a header, may."""
    return record.rows >= LEAST_READINGS and any(c.role != "time" for c in record.channels)


def is_side_file(path: Path, beside_records: bool) -> bool:
    """Beside records of another type, a table must show a load or gauges to count as one."""
    if path.suffix.lower() in _NEVER_RECORDS:
        return True
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            return False
        records = read_records(path)
    except OSError:
        return False
    except InputError as error:
        return error.finding.code in ("file_unreadable", "file_empty")
    return not any(
        has_a_load(record) or has_gauges(record) or (may_be_a_test(record) and not beside_records)
        for record in records
    )
