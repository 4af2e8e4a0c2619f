"""A result as plain text that fits 80 columns."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.formats.text import one_line
from planner.formats.zones import zone_heading
from planner.report.cells import local_cells, utc_cells, value_cells
from planner.report.legend import legend
from planner.results import Column, Result, in_blocks

WIDTH = 80
_WIDE_GAP = "  "
_NARROW_GAP = " "
_NARROWEST_CUT_TEXT = 20
_ROWS_IN_A_PART = 50_000
_HEADING_LINES = 2  # the label, and the unit
# By a column's name: its heading where room is short.
_SHORT_LABELS = {"azimuth_deg": "Azim.", "azimuth_open_deg": "Azim."}
_SHORT_UNITS = {"deg": "°", "km2/s2": "km²/s²"}


@dataclass
class _TextColumn:
    """A column as it is printed, a text to each line. Upright, its heading comes first."""

    lines: list[str]
    right_aligned: bool

    @property
    def width(self) -> int:
        return max(map(len, self.lines))

    def padded(self) -> list[str]:
        width = self.width
        if self.right_aligned:
            return [line.rjust(width) for line in self.lines]
        return [line.ljust(width) for line in self.lines]

    def cut_to(self, width: int) -> None:
        self.lines = [
            line if len(line) <= width else line[: width - 1] + "…" for line in self.lines
        ]


def table_blocks(result: Result) -> Iterator[str]:
    """The title, the rows, a legend, any further tables, and the notes.

    A very long table comes in parts, each under its own headings.
    """
    shown = result
    if result.table_rows is not None:
        shown = result.take(np.array(result.table_rows, int))
    yield _text(_wrapped(result.title))
    if result.preface is not None:
        yield "\n"
        yield from table_blocks(replace(result.preface, inputs=result.inputs))

    zone = result.inputs.get("tz")
    fitting: list[Column] = []
    for part in in_blocks(shown, _ROWS_IN_A_PART):
        columns = [column for column in part.columns if column.label is not None]
        if len(part) == 0:
            if columns and result.preface is None:
                yield "No rows.\n"
        elif result.transposed:
            yield _text(["", *_sideways(columns, zone)])
        else:
            fitting = _fitting(columns, zone)
            yield _text(["", *_upright(fitting, zone)])

    # The legend stays with its rows, and so comes before a further table if there is one.
    meanings = legend(fitting)
    footer = [meanings] if meanings else []
    for detail in result.details.values():
        yield _paragraphs(footer) + "\n"
        yield from table_blocks(detail)
        footer = []
    notes = [message for message in result.messages if message.level == "note"]
    if len(shown) == 0:
        notes = [note for note in notes if not note.is_caption]
    yield _paragraphs([*footer, *(note.text for note in notes)])
    yield result.appendix


def _text(lines: Sequence[str]) -> str:
    return "\n".join(lines) + "\n"


def _paragraphs(texts: Sequence[str]) -> str:
    if not texts:
        return ""
    return _text(["", *(line for text in texts for line in _wrapped(text))])


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(one_line(text), WIDTH, subsequent_indent="  ") or [""]


def _fitting(columns: list[Column], zone: str | None) -> list[Column]:
    """The columns for which there is room.

    Those with a drop order of 2 or more go first. Then gaps and labels shrink, and only then do
    those of order 1 go. One of order 0 always stays, even if it is empty.
    """
    columns = [column for column in columns if column.drop_order == 0 or _has_values(column)]
    columns = _dropped_to_fit(columns, zone, _WIDE_GAP, least_drop_order=2)
    if not _fits(columns, zone, _NARROW_GAP):
        columns = [
            replace(column, label=_SHORT_LABELS.get(column.name, column.label))
            for column in columns
        ]
    return _dropped_to_fit(columns, zone, _NARROW_GAP, least_drop_order=1)


def _has_values(column: Column) -> bool:
    return any(value is not None for value in column.plain())


def _fits(columns: Sequence[Column], zone: str | None, gap: str) -> bool:
    return _width(_text_columns(columns, zone), gap) <= WIDTH


def _dropped_to_fit(
    columns: list[Column], zone: str | None, gap: str, least_drop_order: int
) -> list[Column]:
    """Drops the column of the highest drop order, and the last of equals, until the rest fit."""
    columns = list(columns)
    while True:
        highest = max(column.drop_order for column in columns)
        if highest < least_drop_order or _fits(columns, zone, gap):
            return columns
        place = max(place for place, column in enumerate(columns) if column.drop_order == highest)
        dropped = columns.pop(place)
        if dropped.ends_range:  # both ends of a range go together
            columns.pop(place - 1)


def _upright(columns: list[Column], zone: str | None) -> list[str]:
    """A line to each row. The widest column of text is cut short until the table fits."""
    texts = _text_columns(columns, zone)
    gap = _WIDE_GAP if _width(texts, _WIDE_GAP) <= WIDTH else _NARROW_GAP
    left_aligned = [text for text in texts if not text.right_aligned]
    if left_aligned:
        widest = max(left_aligned, key=lambda text: text.width)
        overrun = _width(texts, gap) - WIDTH
        widest.cut_to(max(widest.width - overrun, _NARROWEST_CUT_TEXT))
    lines = _side_by_side(texts, gap)
    heading = [line for line in lines[:_HEADING_LINES] if line]
    rule = "-" * min(_width(texts, gap), WIDTH)
    return [*heading, rule, *lines[_HEADING_LINES:]]


def _sideways(columns: Sequence[Column], zone: str | None) -> list[str]:
    """A line to each field, for results with many fields and few rows."""
    labels = []
    fields = []
    for column in columns:
        for text in _text_columns([column], zone if column.name == "time" else None):
            label, unit, *cells = text.lines
            labels.append(f"{label} ({unit})" if unit else label)
            fields.append(cells)
    heading = _TextColumn(labels, right_aligned=False)
    rows = [_TextColumn(list(cells), right_aligned=True) for cells in zip(*fields, strict=True)]

    row_width = max(row.width for row in rows) + len(_WIDE_GAP)
    rows_across = max((WIDTH - heading.width) // row_width, 1)
    lines: list[str] = []
    for first in range(0, len(rows), rows_across):
        if lines:
            lines.append("")
        lines += _side_by_side([heading, *rows[first : first + rows_across]], _WIDE_GAP)
    return lines


def _width(texts: Sequence[_TextColumn], gap: str) -> int:
    return sum(text.width for text in texts) + len(gap) * (len(texts) - 1)


def _side_by_side(texts: Sequence[_TextColumn], gap: str) -> list[str]:
    padded = [text.padded() for text in texts]
    return [gap.join(cells).rstrip() for cells in zip(*padded, strict=True)]


def _text_columns(columns: Sequence[Column], zone: str | None) -> list[_TextColumn]:
    """With a zone, local times follow the liftoff, or else the first column of times."""
    times = [column for column in columns if column.is_time]
    liftoffs = [column for column in times if column.name == "liftoff"]
    also_local = next(iter(liftoffs or times), None)
    texts = []
    for column in columns:
        label = column.label or ""
        if column.is_time:
            lines = [label, "UTC", *utc_cells(column, times[0])]
            texts.append(_TextColumn(lines, right_aligned=False))
        else:
            lines = [label, _SHORT_UNITS.get(column.unit, column.unit), *value_cells(column)]
            is_text = column.values.dtype.kind == "U"
            texts.append(_TextColumn(lines, right_aligned=not is_text))
        if zone and column is also_local:
            lines = ["Local", zone_heading(zone), *local_cells(column, zone)]
            texts.append(_TextColumn(lines, right_aligned=False))
    return texts
