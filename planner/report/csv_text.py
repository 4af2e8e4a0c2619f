"""A result's rows as CSV."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

from planner.formats.text import one_line
from planner.results import Column, Result, in_blocks

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBERS_AND_TIMES = "fiM"  # numpy's letters for those kinds of array


def csv_blocks(result: Result) -> Iterator[str]:
    for index, block in enumerate(in_blocks(result)):
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        if index == 0:
            writer.writerow(result.names)
        columns = [_cells(column) for column in block.columns]
        writer.writerows(zip(*columns, strict=True))
        yield text.getvalue()


def csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, str):
        text = one_line(value)
        return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text
    if isinstance(value, bool | list):
        return json.dumps(value)
    return value


def _cells(column: Column) -> list[Any]:
    if column.values.ndim == 1 and column.values.dtype.kind in _NUMBERS_AND_TIMES:
        return column.plain()
    return [csv_cell(value) for value in column.plain()]
