"""The output formats by name. Rows come out in blocks, so a large answer is never whole as text."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from planner.errors import InputError, quoted
from planner.formats.text import one_line
from planner.messages import message_fields
from planner.report.table import table_blocks
from planner.results import Column, Result, in_blocks

FORMATS = ("table", "csv", "json", "ics", "parquet")
PLOT_FORMATS = ("png", "svg", "pdf")
SCHEMA = 1

_ENDINGS = {"txt": "table", "ical": "ics", "pq": "parquet"}


def chosen_format(named: str | None, path: Path | None, formats: Sequence[str]) -> str:
    """The format that was named, or else that of the file's ending, or else the first."""
    if named is None:
        ending = path.suffix[1:].lower() if path else ""
        ending = _ENDINGS.get(ending, ending)
        if ending in (*FORMATS, *PLOT_FORMATS, "xlsx") and ending not in formats:
            raise InputError(
                f"this job writes no .{ending} file. Use {', '.join(formats)}.", "output"
            )
        return ending if ending in formats else formats[0]
    if str(named).lower() not in formats:
        raise InputError(f"{quoted(named)} is not a format. Use {', '.join(formats)}.", "format")
    return str(named).lower()


def plot_format(path: Path) -> str:
    if path.suffix[1:].lower() not in PLOT_FORMATS:
        raise InputError("the file's name must end in .png, .svg or .pdf.", "plot")
    return path.suffix[1:].lower()


def encoded(result: Result, name: str, now: datetime) -> Iterator[bytes]:
    """A result in one of ``FORMATS``. Text is UTF-8, with the line ends that its format wants."""
    if name == "parquet":
        from planner.report.streams import parquet_blocks

        return parquet_blocks(result)
    if name == "ics":
        from planner.report.calendar import calendar_blocks

        texts = calendar_blocks(result, now)
    elif name == "table":
        texts = table_blocks(result)
    else:
        texts = _csv_blocks(result) if name == "csv" else _json_blocks(result)
    return (text.encode("utf-8", "replace") for text in texts)


def csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, str):
        text = one_line(value)
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return json.dumps(value) if isinstance(value, bool | list) else value


def _json_blocks(result: Result) -> Iterator[str]:
    """One object, with a line to each row."""
    head = {"schema": SCHEMA, "inputs": result.inputs, "warnings": result.warnings}
    head["messages"] = [message_fields(message) for message in result.messages]
    head |= {"summary": result.summary} if result.summary else {}
    yield "{" + ",".join(f'\n  "{name}": {_dumped(value)}' for name, value in head.items())
    for name, table in {"rows": result, **result.details}.items():
        yield f',\n  "{name}": ['
        for index, block in enumerate(in_blocks(table)):
            lines = _json_rows(block)
            yield "," * bool(index) + ",".join(f"\n    {line}" for line in lines)
        yield "\n  ]" if len(table) else "]"
    yield "\n}\n"


def _csv_blocks(result: Result) -> Iterator[str]:
    for index, block in enumerate(in_blocks(result)):
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([] if index else [result.names])
        writer.writerows(zip(*map(_csv_cells, block.columns), strict=True))
        yield text.getvalue()


def _csv_cells(column: Column) -> list[Any]:
    as_they_are = column.values.ndim == 1 and column.values.dtype.kind in "fiM"
    return column.plain() if as_they_are else list(map(csv_cell, column.plain()))


_dumped = json.JSONEncoder(allow_nan=False).encode


def _json_rows(result: Result) -> Iterator[str]:
    """Each column is encoded whole, which is quicker than encoding each row."""
    row = ", ".join(f"{_dumped(name).replace('%', '%%')}: %s" for name in result.names)
    return map(f"{{{row}}}".__mod__, zip(*map(_json_cells, result.columns), strict=True))


def _json_cells(column: Column) -> list[str]:
    cells = column.plain()
    if cells and column.values.ndim == 1 and column.values.dtype.kind in "fiMb":
        return _dumped(cells)[1:-1].split(", ")  # none of these has a comma in it
    return list(map(_dumped, cells))
