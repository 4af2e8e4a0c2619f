"""A launch's path as a table: a CSV, or a report of STK's or GMAT's."""

import re

from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.path_headings import PathColumns, TimeColumn, is_path_header, path_columns
from planner.formats.path_records import RecordedPath, from_geodetic, require_place
from planner.formats.states import require_modern_time
from planner.formats.stk import parse_gregorian_s
from planner.formats.tables import (
    HEADER_WITHIN_CHARACTERS,
    TableRow,
    column_key,
    find_header,
    table_rows,
)
from planner.numerics.arrays import floats
from planner.sky.timescales import utc_from_scale

FORMS_TEXT = "time_s, with x_km, y_km and z_km or with latitude_deg, longitude_deg and altitude_km"

_LARGEST_VALUE = 1e12

# In columns that spaces part, a cell is a date, a heading with its unit, or else one word.
_SPACED_CELL = re.compile(
    r"\d\d? [A-Za-z]{3} \d{4} \S+|\d{4}-\d\d-\d\d \d\d?:\S+|\w+(?: \w+){0,3} \([^()]{1,20}\)|\S+"
)
_UNDERLINE = re.compile(r"[- \t]+")


def read_trajectory(text: str, source: str) -> RecordedPath | None:
    """None where the text has no such header."""
    header = find_header(text, is_path_header)
    if not header:
        header = find_header(_with_tabs(text[:HEADER_WITHIN_CHARACTERS]), is_path_header)
        if not header:
            return None
        text = _with_tabs(text)
    *title, headings = text.split("\n", header.lines_above + 1)[: header.lines_above + 1]
    keys = [column_key(heading) for heading in headings.split(header.delimiter)]

    rows: list[list[float]] = []
    lines = []
    with whole_or_refused(source, usual_remedy="Correct it."):
        columns = path_columns(keys, "\n".join(title), line=header.lines_above + 1)
        for row in table_rows(text, source, header):
            values = _values(row, columns)
            if not rows or values != rows[-1]:
                rows.append(values)
                lines.append(row.line)
    return _recorded_path(columns, rows, lines)


def _with_tabs(text: str) -> str:
    """Columns that spaces part, as ones that tabs do. Every line keeps its number."""
    lines = []
    for line in text.split("\n"):
        if line.lstrip().startswith("#"):
            lines.append(line.replace("\t", " "))
        elif _UNDERLINE.fullmatch(line):
            lines.append("")
        else:
            lines.append("\t".join(_SPACED_CELL.findall(line)))
    return "\n".join(lines)


def _values(row: TableRow, columns: PathColumns) -> list[float]:
    """The time on its own scale, the position, and any velocity."""
    if row.fault:
        raise LineError(row.line, row.fault)
    with at_line(row.line):
        time_s = _time_s(row, columns.time)
        numbers = [
            row.number(column.key) * column.unit
            for column in (*columns.position, *columns.velocity)
        ]
    if columns.is_geodetic:
        require_place(row.line, *numbers)
    if any(abs(value) > _LARGEST_VALUE for value in (time_s, *numbers)):
        raise LineError(row.line, "a number is too large to be real.")
    if columns.time.clock == "utc":
        require_modern_time(row.line, time_s)
    return [time_s, *numbers]


def _time_s(row: TableRow, column: TimeColumn) -> float:
    if column.unit_s is None:
        return column.zero_s + parse_gregorian_s(row.cells[column.key])
    return column.zero_s + row.number(column.key) * column.unit_s


def _recorded_path(columns: PathColumns, rows: list[list[float]], lines: list[int]) -> RecordedPath:
    table = floats(rows).reshape(-1, 4 + len(columns.velocity))
    time_s = table[:, 0]
    if columns.time.clock == "utc":
        time_s = utc_from_scale(time_s, columns.time.time_scale)
    position_km = table[:, 1:4]
    if columns.is_geodetic:
        position_km = from_geodetic(*position_km.T)
    return RecordedPath(
        clock=columns.time.clock,
        time_s=time_s,
        position_km=position_km,
        lines=lines,
        velocity_km_s=table[:, 4:] if columns.velocity else None,
        frame=columns.frame,
    )
