"""Limits far above real use. Past them a file is refused before the work is done."""

from stressblock.core.findings import InputError

FILE_BYTES = 2_000_000_000
UNPACKED_BYTES = 2_000_000_000
ROWS = 20_000_000
COLUMNS = 1_000
WORKBOOK_CELLS = 50_000_000
LINE_BYTES = 1_000_000


def require(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            "file_too_large",
            f"There are {count:,} {what}; the limit is {limit:,}. Export fewer channels or "
            "readings, or one specimen a file.",
        )
