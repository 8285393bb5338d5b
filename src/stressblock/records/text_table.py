"""Delimited text as blocks. Long runs of like lines go to Arrow, the rest line by line."""

import re
from itertools import pairwise

import numpy as np

from stressblock.core.numerics import Array
from stressblock.records import limits
from stressblock.records.accounting import check_count
from stressblock.records.cells import CLOCK, CLOCK_PATTERN, LABEL, NUMBER
from stressblock.records.dialect import Dialect, sniff, split_line
from stressblock.records.numbers import Decimal
from stressblock.records.row_runs import Block, BlockBuilder

_LEAD_LINES = 4
_LEAST_RUN = 40
_END_BYTES = 20_000
_CHUNK_BYTES = 16_000_000
_THREADED_BYTES = 2_000_000


def read_blocks(data: bytes, decimal: Decimal | None) -> BlockBuilder:
    """`data` is UTF-8 with plain line ends."""
    if len(data) > 5 * limits.ROWS:
        limits.require(data.count(b"\n"), limits.ROWS, "lines")
    dialect = sniff(data, decimal)
    builder = BlockBuilder(dialect.decimal, dialect.double_spaced)
    # Most long files are one table between their ends, and need no survey of their lines.
    start = data.find(b"\n", _END_BYTES) + 1
    stop = max(data.rfind(b"\n", 0, max(len(data) - _END_BYTES, 0)) + 1, start)
    lines = _add_text(builder, data[:start], 0, dialect)
    block = builder.open
    while block and block.rows >= _LEAD_LINES and not block.cut_short and start < stop:
        end = data.find(b"\n", min(start + _CHUNK_BYTES, stop - 1)) + 1
        columns = _parse_run(memoryview(data)[start:end], block, dialect)
        if columns is None:
            break
        block.extend(lines + 1, columns)
        lines, start = lines + columns.shape[1], end
    ends_cleanly = data.endswith(b"\n")
    lines = _add_text(builder, data[start:] + b"\n" * (not ends_cleanly), lines, dialect)
    if not ends_cleanly and builder.open and builder.open.rows > 30:
        tail = [line.decode(errors="replace") for line in data[-100_000:].split(b"\n")[-31:]]
        if _last_number_is_cut([split_line(line, dialect.separator) for line in tail]):
            builder.open.cut_short = lines
    check_count(builder.lines_seen, _count_lines(data) + (not ends_cleanly))
    return builder


def _count_lines(text: bytes | memoryview) -> int:
    # Several times as fast as bytes.count, in pieces that stay in the cache.
    codes = np.frombuffer(text, np.uint8)
    pieces = range(0, codes.size, 1 << 18)
    return sum(int(np.count_nonzero(codes[at : at + (1 << 18)] == 10)) for at in pieces)


def _add_text(builder: BlockBuilder, data: bytes, lines_before: int, dialect: Dialect) -> int:
    """Adds whole lines, and returns how many the file has had so far."""
    starts = np.r_[0, np.flatnonzero(np.frombuffer(data, np.uint8) == 10) + 1]
    limits.require(lines_before + starts.size - 1, limits.ROWS, "lines")
    limits.require(int(np.diff(starts).max(initial=0)), limits.LINE_BYTES, "bytes in one line")

    def add_lines(first: int, stop: int) -> None:
        for index in range(first, stop):
            text = data[starts[index] : starts[index + 1] - 1].decode().lstrip("\ufeff")
            builder.add(lines_before + index + 1, split_line(text, dialect.separator), text)

    def add_run(first: int, stop: int) -> None:
        block = builder.open
        if stop - first < _LEAST_RUN or block is None or block.cut_short:
            return add_lines(first, stop)
        columns = _parse_run(memoryview(data)[starts[first] : starts[stop]], block, dialect)
        if columns is not None:
            return block.extend(lines_before + first + 1, columns)
        # Splitting finds the odd line; past a size where that pays, go line by line.
        if stop - first < 2000:
            return add_lines(first, stop)
        for part in pairwise(np.linspace(first, stop, 5).astype(int).tolist()):
            add_run(*part)
        return None

    for first, stop in _runs(data, dialect.separator):
        lead = min(first + _LEAD_LINES, stop)
        add_lines(first, lead)
        add_run(lead, stop)
    return int(lines_before + starts.size - 1)


def _runs(data: bytes, separator: str) -> list[tuple[int, int]]:
    """Ranges of lines that are the same once their digits are taken out."""
    skeleton = data.translate(None, b"0123456789+-.eE " + (b"" if separator == "," else b","))
    runs, line = [], 0
    for match in re.finditer(rb"([^\n]*+\n)\1*+", skeleton):
        count = (match.end() - match.start()) // len(match[1])
        runs.append((line, line + count))
        line += count
    return runs


def _parse_run(text: memoryview, block: Block, dialect: Dialect) -> Array | None:
    """The run's columns, or None if anything in it is not as plain as the block's first rows."""
    import pyarrow as pa
    from pyarrow import compute, csv

    separator, source = dialect.separator, pa.py_buffer(text)
    if separator == " ":
        separator = "\t"
        source = pa.py_buffer(
            b"\n".join(map(b"\t".join, map(bytes.split, bytes(text).splitlines())))
        )
    names = [str(i) for i in range(len(block.kinds))]
    types = [pa.float64() if kind == NUMBER else pa.string() for kind in block.kinds]
    try:
        table = csv.read_csv(
            source,
            csv.ReadOptions(column_names=names, use_threads=len(text) > _THREADED_BYTES),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict(zip(names, types, strict=True)),
                decimal_point="," if dialect.decimal == "," else ".",
            ),
        )
    except pa.ArrowInvalid:
        return None
    # An unclosed quote in a text column runs on over the following lines, without an error.
    if set(block.kinds) != {NUMBER} and table.num_rows != _count_lines(text):
        return None
    columns = np.empty((len(names), table.num_rows))
    for kind, cells, values in zip(block.kinds, table.columns, columns, strict=True):
        if kind == NUMBER:
            np.concatenate(
                [chunk.to_numpy(zero_copy_only=False) for chunk in cells.chunks], out=values
            )
        elif kind == LABEL:
            coded = compute.utf8_trim_whitespace(cells).combine_chunks().dictionary_encode()
            indices = [block.label_index(label) for label in coded.dictionary.to_pylist()]
            values[:] = np.array(indices)[coded.indices.to_numpy()]
        elif kind == CLOCK:
            parts = compute.extract_regex(compute.replace_substring(cells, ",", "."), CLOCK_PATTERN)
            if parts.null_count:
                return None
            texts = (compute.replace_substring(part, ":", ".") for part in parts.flatten())
            h, m, s = (text.cast(pa.float64()).to_numpy() for text in texts)
            values[:] = h * 3600 + m * 60 + s
        elif compute.any(compute.match_substring_regex(cells, r"\d")).as_py():
            return None
        else:
            values[:] = np.nan
    if np.isfinite(columns).all():
        return columns
    columns[np.isinf(columns)] = np.nan
    # A row without a number is a gap between blocks, which only the builder may judge.
    return None if np.isnan(columns[block.numeric]).all(axis=0).any() else columns


def _last_number_is_cut(rows: list[list[str]]) -> bool:
    """Whether the file stops inside a number of a column that has a fixed count of decimals."""
    decimals = [len(re.split("[.,]", row[-1] + ".")[1]) if row else 0 for row in rows]
    return len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]
