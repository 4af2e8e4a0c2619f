"""Rows too many to hold, written chunk by chunk as CSV or Parquet."""

from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import pyarrow as pa
from pyarrow import compute

from planner.report.formats import csv_cell
from planner.results import Column

STREAM_FORMATS = ("csv", "parquet")


def encode(columns: Sequence[Column], format_name: str) -> Any:
    """A chunk, made ready by whichever process solved it: an Arrow table, or CSV's two parts."""
    as_csv = format_name == "csv"
    table = pa.table({column.name: _array(column, as_csv) for column in columns})
    if not as_csv:
        return table
    from pyarrow import csv

    rows = pa.BufferOutputStream()
    csv.write_csv(table, rows, csv.WriteOptions(include_header=False))
    return ",".join(table.column_names), rows.getvalue().to_pybytes()


def write_stream(chunks: Iterator[Any], file: BinaryIO, format_name: str) -> None:
    first = next(chunks)
    if format_name == "csv":
        file.write(f"{first[0]}\n".encode() + first[1])
        file.writelines(rows for _, rows in chunks)
        return
    from pyarrow import parquet

    texts = [field.name for field in first.schema if field.type == pa.string()]
    with parquet.ParquetWriter(file, first.schema, use_dictionary=texts) as writer:
        writer.write_table(first)
        for table in chunks:
            writer.write_table(table)


def _array(column: Column, as_csv: bool) -> Any:
    if column.is_time:
        times = pa.array(column.values, from_pandas=True)
        if not as_csv:
            return times.cast(pa.timestamp("ms", "UTC"))
        texts = compute.binary_replace_slice(times.cast(pa.string()), 10, 11, "T")
        return compute.binary_join_element_wise(texts, "Z", "")
    if column.values.dtype.kind not in "OU" or column.name == "number":
        return pa.array(
            column.values, pa.int64() if column.name == "number" else None, from_pandas=True
        )
    texts = pa.array(column.values, pa.string())
    if not as_csv:
        return texts
    coded = texts.dictionary_encode()
    safe = [csv_cell(text) for text in coded.dictionary.to_pylist()]
    return pa.array(safe, pa.string()).take(coded.indices)
