"""Delimited text as blocks. Long runs of like lines go to Arrow, the rest line by line."""

import re
from itertools import pairwise

import numpy as np

from stressblock.core.signal import Array
from stressblock.records import limits
from stressblock.records.blocks import Block, BlockBuilder
from stressblock.records.cells import BLANK, CLOCK, CLOCK_PATTERN, LABEL, NUMBER
from stressblock.records.dialect import Dialect, sniff, split_line
from stressblock.records.numbers import Decimal

_LEAD_LINES = 4
_LEAST_RUN = 40
_CHUNK_LINES = 200_000


def read_blocks(data: bytes, decimal: Decimal | None) -> list[Block]:
    """`data` is UTF-8 with plain line ends."""
    ends_cleanly = data.endswith(b"\n")
    data = data if ends_cleanly else data + b"\n"
    starts = np.r_[0, np.flatnonzero(np.frombuffer(data, np.uint8) == 10) + 1]
    limits.require(starts.size - 1, limits.ROWS, "lines")
    limits.require(int(np.diff(starts).max()), limits.LINE_BYTES, "bytes in one line")
    dialect = sniff(data, decimal)
    builder = BlockBuilder(dialect.decimal, dialect.double_spaced)

    def add_lines(first: int, stop: int) -> None:
        for index in range(first, stop):
            text = data[starts[index] : starts[index + 1] - 1].decode().lstrip("\ufeff")
            builder.add(index + 1, split_line(text, dialect.separator), text)

    def add_run(first: int, stop: int) -> None:
        block = builder.open
        if stop - first < _LEAST_RUN or block is None or block.cut_short:
            return add_lines(first, stop)
        columns = _parse_run(memoryview(data)[starts[first] : starts[stop]], block, dialect)
        if columns is not None and columns.shape[1] == stop - first:
            return block.extend(first + 1, columns)
        # Halving finds the odd line; past a size where that pays, go line by line.
        if stop - first < 2000:
            return add_lines(first, stop)
        for part in pairwise(np.linspace(first, stop, 5).astype(int).tolist()):
            add_run(*part)
        return None

    for first, stop in _runs(data, dialect.separator):
        lead = min(first + _LEAD_LINES, stop)
        add_lines(first, lead)
        for start in range(lead, stop, _CHUNK_LINES):
            add_run(start, min(start + _CHUNK_LINES, stop))
    if not ends_cleanly and builder.open and builder.open.rows > 30:
        tail = data[starts[-32] :].decode().splitlines()
        if _last_number_is_cut([split_line(line, dialect.separator) for line in tail]):
            builder.open.cut_short = starts.size - 1
    return builder.blocks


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
            csv.ReadOptions(column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict(zip(names, types, strict=True)),
                decimal_point="," if dialect.decimal == "," else ".",
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = np.full((len(names), table.num_rows), np.nan)
    for kind, cells, values in zip(block.kinds, table.columns, columns, strict=True):
        if kind == NUMBER:
            values[:] = cells.to_numpy()
        elif kind == LABEL:
            coded = compute.utf8_trim_whitespace(cells).combine_chunks().dictionary_encode()
            indices = [block.label_index(label) for label in coded.dictionary.to_pylist()]
            values[:] = np.array(indices)[coded.indices.to_numpy()]
        elif kind == CLOCK:
            parts = compute.extract_regex(compute.replace_substring(cells, ",", "."), CLOCK_PATTERN)
            if parts.null_count:
                return None
            h, m, s = (part.cast(pa.float64()).to_numpy() for part in parts.flatten())
            values[:] = h * 3600 + m * 60 + s
        elif kind == BLANK and compute.any(compute.match_substring_regex(cells, r"\d")).as_py():
            return None
    columns[np.isinf(columns)] = np.nan
    # A row without a number is a gap between blocks, which only the builder may judge.
    return None if np.isnan(columns[block.numeric]).all(axis=0).any() else columns


def _last_number_is_cut(rows: list[list[str]]) -> bool:
    """Whether the file stops inside a number of a column that has a fixed count of decimals."""
    decimals = [len(re.split("[.,]", row[-1] + ".")[1]) if row else 0 for row in rows]
    return len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]
