"""The output formats by name."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from planner.formats.text import one_line
from planner.report.table import table_text
from planner.results import Result

FORMATS = ("table", "csv", "json", "ics")
SCHEMA = 1


def render(result: Result, name: str, now: datetime) -> str:
    if name == "ics":
        from planner.report.calendar import calendar_text

        return calendar_text(result, now)
    return {"table": table_text, "csv": csv_text, "json": json_text}[name](result)


def json_text(result: Result) -> str:
    """One object, with a line to each row."""

    def dumped(value: Any) -> str:
        return json.dumps(value, allow_nan=False)

    def rows(table: Result) -> str:
        lines = [dumped(dict(zip(table.names, row, strict=True))) for row in _plain_rows(table)]
        return "[\n    " + ",\n    ".join(lines) + "\n  ]" if lines else "[]"

    parts = {
        "schema": dumped(SCHEMA),
        "inputs": dumped(result.inputs),
        "warnings": dumped(result.warnings),
        **({"summary": dumped(result.summary)} if result.summary else {}),
        "rows": rows(result),
        **{name: rows(table) for name, table in result.details.items()},
    }
    return "{\n" + ",\n".join(f'  "{name}": {text}' for name, text in parts.items()) + "\n}\n"


def csv_text(result: Result) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(result.names)
    writer.writerows(map(csv_cell, row) for row in _plain_rows(result))
    return text.getvalue()


def csv_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, str):
        text = one_line(value)
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return json.dumps(value) if isinstance(value, bool | list) else value


def _plain_rows(result: Result) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.plain() for column in result.columns), strict=True)
