"""Rows too many to hold, written chunk by chunk as CSV or Parquet."""

import io
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import pyarrow as pa
from pyarrow import compute

from planner.report.formats import csv_cell
from planner.results import Column, Result, in_blocks

STREAM_FORMATS = ("csv", "parquet")
_ROWS_IN_A_GROUP = 250_000


def encode(columns: Sequence[Column], format_name: str) -> Any:
    """A chunk, made ready by whichever process solved it: an Arrow table, or CSV's two parts."""
    as_csv = format_name == "csv"
    table = pa.table({column.name: _array(column, as_csv) for column in columns})
    if not as_csv:
        return table
    from pyarrow import csv

    rows = pa.BufferOutputStream()
    csv.write_csv(table, rows, csv.WriteOptions(include_header=False, batch_size=16_384))
    return ",".join(table.column_names), rows.getvalue().to_pybytes()


def streamed(chunks: Iterator[Any], format_name: str) -> Iterator[bytes]:
    """The bytes of the file that encoded chunks make."""
    first = next(chunks)
    if format_name == "csv":
        yield f"{first[0]}\n".encode() + first[1]
        yield from (rows for _, rows in chunks)
        return
    from pyarrow import parquet

    texts, sink = [field.name for field in first.schema if field.type == pa.string()], _Sink()
    with parquet.ParquetWriter(sink, first.schema, use_dictionary=texts) as writer:
        for table in chain([first], chunks):
            writer.write_table(table)
            yield sink.emptied()
    yield sink.emptied()


def parquet_blocks(result: Result) -> Iterator[bytes]:
    blocks = in_blocks(result, _ROWS_IN_A_GROUP)
    return streamed((encode(block.columns, "parquet") for block in blocks), "parquet")


class _Sink(io.BytesIO):
    def emptied(self) -> bytes:
        written = self.getvalue()
        self.truncate(self.seek(0))
        return written


def _array(column: Column, as_csv: bool) -> Any:
    if column.is_time:
        times = pa.array(column.values, from_pandas=True)
        if not as_csv:
            return times.cast(pa.timestamp("ms", "UTC"))
        texts = compute.binary_replace_slice(times.cast(pa.string()), 10, 11, "T")
        return compute.binary_join_element_wise(texts, "Z", "")
    if column.values.ndim > 1:
        return pa.array(column.plain(), pa.list_(pa.float64()))
    if column.values.dtype.kind not in "OU" or column.name == "number":
        return pa.array(
            column.values, pa.int64() if column.name == "number" else None, from_pandas=True
        )
    try:
        texts = pa.array(column.values, pa.string())
    except (pa.ArrowTypeError, pa.ArrowInvalid):  # a comparison mixes times and numbers
        texts = pa.array([None if v is None else str(v) for v in column.plain()], pa.string())
    if not as_csv:
        return texts
    coded = texts.dictionary_encode()
    safe = [csv_cell(text) for text in coded.dictionary.to_pylist()]
    return pa.array(safe, pa.string()).take(coded.indices)
