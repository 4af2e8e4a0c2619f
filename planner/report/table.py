"""A result as plain text that fits 80 columns."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from planner.formats.text import one_line
from planner.formats.zones import zone_heading, zone_info
from planner.report.legend import legend
from planner.results import Column, Result, in_blocks

WIDTH = 80
_GAP = "  "
_ROWS_IN_A_PART = 50_000
_TIME_TEXT = re.compile(r"\d{4}-\d\d-\d\dT(.{12})Z")
_SHORT_LABELS = {"Azimuth": "Azim."}
_SHORT_UNITS = {"deg": "°", "km2/s2": "km²/s²"}


@dataclass
class _Block:
    """A column as text: its label, its unit, then its cells."""

    cells: list[str]
    right: bool

    @property
    def width(self) -> int:
        return max(map(len, self.cells))


def table_blocks(result: Result) -> Iterator[str]:
    """A very long table comes in parts, each under its own headings."""
    shown = result if result.table_rows is None else result.take(np.array(result.table_rows, int))
    yield _text(_wrapped(result.title))
    if result.preface is not None:
        yield "\n"
        yield from table_blocks(replace(result.preface, inputs=result.inputs))
    zone, fitting = result.inputs.get("tz"), []
    for block in in_blocks(shown, _ROWS_IN_A_PART):
        columns = [column for column in block.columns if column.label is not None]
        if len(block) and result.transposed:
            yield _text(["", *_sideways(columns, zone)])
        elif len(block):
            fitting = _fitting(columns, zone)
            yield _text(["", *_upright(fitting, zone)])
        elif columns and result.preface is None:
            yield "No rows.\n"
    lines = [text for text in [legend(fitting)] if text]
    for detail in result.details.values():
        yield _paragraphs(lines) + "\n"
        yield from table_blocks(detail)
        lines = []
    notes = [message for message in result.messages if message.level == "note"]
    if not len(shown):
        notes = [note for note in notes if not note.is_caption]
    yield _paragraphs([*lines, *(note.text for note in notes)])
    yield result.appendix


def _text(lines: Sequence[str]) -> str:
    return "\n".join(lines) + "\n"


def _paragraphs(texts: Sequence[str]) -> str:
    return _text(["", *(line for text in texts for line in _wrapped(text))]) if texts else ""


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(one_line(text), WIDTH, subsequent_indent="  ") or [""]


def _fitting(columns: list[Column], zone: str | None) -> list[Column]:
    """The columns less the spare ones for which there is no room."""
    columns = [
        c for c in columns if not c.drop_order or any(cell is not None for cell in c.plain())
    ]
    columns = _without_spare(columns, zone, _GAP, 2)
    if _width(_blocks(columns, zone), " ") > WIDTH:  # then gaps and labels shrink, before more goes
        columns = [replace(c, label=_SHORT_LABELS.get(c.label or "", c.label)) for c in columns]
    return _without_spare(columns, zone, " ", 1)


def _upright(columns: list[Column], zone: str | None) -> list[str]:
    """Long text is shortened until the table fits."""
    blocks = _blocks(columns, zone)
    gap = _GAP if _width(blocks) <= WIDTH else " "
    widest = max(blocks, key=lambda block: block.width * (not block.right))
    room = max(widest.width - (_width(blocks, gap) - WIDTH), 20)
    widest.cells = [c if len(c) <= room else c[: room - 1] + "…" for c in widest.cells]
    lines = _joined(blocks, gap)
    return [*filter(None, lines[:2]), "-" * min(_width(blocks, gap), WIDTH), *lines[2:]]


def _without_spare(columns: list[Column], zone: str | None, gap: str, least: int) -> list[Column]:
    """Drops the columns of at least some rank, the highest first, until the rest fit."""
    columns = list(columns)
    while (
        max(c.drop_order for c in columns) >= least and _width(_blocks(columns, zone), gap) > WIDTH
    ):
        at = max(reversed(range(len(columns))), key=lambda index: columns[index].drop_order)
        del columns[at - (columns[at].label == "to") : at + 1]  # both edges of a pair go together
    return columns


def _sideways(columns: Sequence[Column], zone: str | None) -> list[str]:
    """A line to each field, for results with many fields and few rows."""
    labels, fields = [], []
    for column in columns:
        for block in _blocks([column], zone if column.name == "time" else None):
            label, unit, *cells = block.cells
            labels.append(f"{label} ({unit})" if unit else label)
            fields.append(cells)
    rows = [_Block(list(cells), True) for cells in zip(*fields, strict=True)]
    heading = _Block(labels, False)
    across = max((WIDTH - heading.width) // (max(row.width for row in rows) + len(_GAP)), 1)
    parts = [
        _joined([heading, *rows[at : at + across]], _GAP) for at in range(0, len(rows), across)
    ]
    return [line for part in parts for line in (*part, "")][:-1]


def _width(blocks: Sequence[_Block], gap: str = _GAP) -> int:
    return sum(block.width + len(gap) for block in blocks) - len(gap)


def _joined(blocks: Sequence[_Block], gap: str) -> list[str]:
    padded = []
    for block in blocks:
        width = block.width
        padded.append([c.rjust(width) if block.right else c.ljust(width) for c in block.cells])
    return [gap.join(cells).rstrip() for cells in zip(*padded, strict=True)]


def _blocks(columns: Sequence[Column], zone: str | None) -> list[_Block]:
    times = [column for column in columns if column.is_time]
    local = next(
        (column for column in times if column.name == "liftoff"), times[0] if times else None
    )
    blocks = []
    for column in columns:
        label = column.label or ""
        if not column.is_time:
            values = column.plain() if column.words is None else column.words.tolist()
            cells = [_cell(value, column.decimals) for value in values]
            unit = _SHORT_UNITS.get(column.unit, column.unit)
            blocks.append(_Block([label, unit, *cells], column.values.dtype.kind != "U"))
            continue
        blocks.append(_Block([label, "UTC", *_time_cells(column, times[0])], False))
        if zone and column is local:
            cells = [
                f"{t.astimezone(zone_info(zone)):%m-%d %H:%M:%S %Z}".strip() if t else "-"
                for t in _seconds(column)
            ]
            blocks.append(_Block(["Local", zone_heading(zone), *cells], False))
    return blocks


def whole_second(time: datetime, rounded: int = 0) -> datetime:
    """``rounded`` is as for a column."""
    return (time + timedelta(milliseconds={-1: 0, 0: 500, 1: 999}[rounded])).replace(microsecond=0)


def _seconds(column: Column) -> list[datetime | None]:
    return [time and whole_second(time, column.rounded) for time in column.native()]


def _time_cells(column: Column, first: Column) -> list[str]:
    """Dates alone where all are at midnight; clock times alone beside a full time near them."""
    times = _seconds(column)
    if column.decimals == 0 or np.all(column.seconds % 86400 == 0):
        return [f"{time:%Y-%m-%d}" if time else "-" for time in times]
    if column is first or np.any(np.abs(column.seconds - first.seconds) > 9 * 86400):
        return [f"{time:%Y-%m-%d %H:%M:%S}" if time else "-" for time in times]
    cells = []
    for time, reference in zip(times, _seconds(first), strict=True):
        days = (time.date() - reference.date()).days if time and reference else 0
        cells.append(f"{time:%H:%M:%S}{f'{days:+d}d' if days else ''}" if time else "-")
    return cells


def _cell(value: Any, decimals: int | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and decimals is None:
        return f"{value:z.8g}" if abs(value) >= 0.1 else f"{value:z.3g}"
    if isinstance(value, float):
        return f"{value:z.{decimals}f}"
    if isinstance(value, list):
        return " ".join(_cell(part, decimals) for part in value)
    time = _TIME_TEXT.fullmatch(str(value)) if decimals is None else None
    return time[1] if time else one_line(str(value))
