"""Rows as validated Arrow tables that carry each column's unit and meaning."""

import inspect
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.parquet as pq

from stressblock.tables.models import MODELS
from stressblock.tables.names import FORMAT_VERSION

Rows = list[dict[str, Any]]
_TYPES = {"float64": pa.float64(), "Int64": pa.int64(), "boolean": pa.bool_()}
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
_GROUP_ROWS = 200_000


@cache
def arrow_schema(name: str) -> pa.Schema:
    model = MODELS[name]
    columns = model.to_schema().columns
    order = [
        key
        for base in reversed(model.__mro__)
        for key in inspect.get_annotations(base)
        if key in columns
    ]
    fields = [
        pa.field(
            key,
            _TYPES.get(str(columns[key].dtype), pa.string()),
            metadata=columns[key].metadata | {"description": columns[key].description},
        )
        for key in dict.fromkeys(order)
    ]
    about = {"table": name, "description": model.__doc__, "format_version": str(FORMAT_VERSION)}
    return pa.schema(fields, about)


def build(name: str, rows: Rows | Mapping[str, Any]) -> pa.Table:
    """From rows, or from whole columns. Missing columns are null; unknown ones are a mistake."""
    schema = arrow_schema(name)
    given = set(rows) if isinstance(rows, Mapping) else {key for row in rows for key in row}
    if unknown := given - set(schema.names):
        raise KeyError(f"{name} has no columns {sorted(unknown)}")
    columns = [
        rows[f.name] if isinstance(rows, Mapping) else [row.get(f.name) for row in rows]
        for f in schema
    ]
    arrays = [_array(values, f.type) for values, f in zip(columns, schema, strict=True)]
    return pa.Table.from_arrays(arrays, schema=schema)


def _array(values: Any, kind: pa.DataType) -> pa.Array:
    try:
        return pa.array(values, kind, from_pandas=True)
    except UnicodeEncodeError:
        # A file's name from an old archive need not be valid Unicode.
        return pa.array(
            [text and text.encode(errors="backslashreplace").decode() for text in values], kind
        )


def violations(name: str, table: pa.Table) -> dict[int, str]:
    """What is physically impossible, by row. A mistake in the table's shape raises."""
    if not table.num_rows:
        return {}
    try:
        MODELS[name].validate(table.to_pandas(types_mapper=_NULLABLE.get), lazy=True)
    except pandera.errors.SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].isna().any():
            raise
        return {
            int(case.index): f"{case.column} is {case.failure_case}"
            if case.schema_context == "Column"
            else case.check
            for case in cases.iloc[::-1].itertuples(index=False)
        }
    return {}


def checked(name: str, rows: Rows) -> pa.Table:
    table = build(name, rows)
    if wrong := violations(name, table):
        raise ValueError(f"The table {name} is invalid: {next(iter(wrong.values()))}")
    return table


def write(
    folder: Path, name: str, parts: Iterable[pa.Table], schema: pa.Schema | None = None
) -> None:
    """Parts are written as they come, so that no process holds a whole archive's curves."""
    folder.mkdir(parents=True, exist_ok=True)
    with pq.ParquetWriter(
        folder / f"{name}.parquet", schema or arrow_schema(name), compression="zstd"
    ) as writer:
        for part in parts:
            if part.num_rows:
                writer.write_table(part.combine_chunks().cast(writer.schema), _GROUP_ROWS)


def with_extras(table: pa.Table, extras: list[dict[str, str]]) -> pa.Table:
    """`specimens` with the sheets' own columns; a name that is taken gets the prefix `sheet_`."""
    for title in dict.fromkeys(title for row in extras for title in row):
        name = title
        while name in table.schema.names:
            name = f"sheet_{name}"
        about = {"unit": "", "description": "Carried from the sheet"}
        table = table.append_column(
            pa.field(name, pa.string(), metadata=about),
            pa.array([row.get(title) for row in extras], pa.string()),
        )
    return table
