"""A column's values as the text of a table's cells."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from planner.formats.text import one_line
from planner.formats.zones import zone_info
from planner.results import Column

_NO_VALUE = "-"
_DAY_S = 86400
# A time is shown as a clock time and "+9d" up to here, where the days still take one digit.
_MOST_DAYS_APART = 9
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT(?P<clock>.{12})Z")
# By a column's ``rounded``: what to add to a time before its fraction of a second is cut off.
_BEFORE_CUTTING_MS = {-1: 0, 0: 500, 1: 999}


def whole_second(time: datetime, rounded: int = 0) -> datetime:
    """``rounded`` is as for a column: -1 down, +1 up, or 0 to the nearest."""
    return (time + timedelta(milliseconds=_BEFORE_CUTTING_MS[rounded])).replace(microsecond=0)


def value_cells(column: Column) -> list[str]:
    """Of any column but one of times."""
    values = column.plain() if column.words is None else column.words.tolist()
    return [_cell(value, column.decimals) for value in values]


def utc_cells(column: Column, first: Column) -> list[str]:
    """Dates alone where all are at midnight; clock times alone beside a full time near them.

    ``first`` is the table's first column of times.
    """
    times = _whole_seconds(column)
    if column.decimals == 0 or np.all(column.seconds % _DAY_S == 0):
        return [f"{time:%Y-%m-%d}" if time else _NO_VALUE for time in times]
    apart_s = np.abs(column.seconds - first.seconds)
    if column is first or np.any(apart_s > _MOST_DAYS_APART * _DAY_S):
        return [f"{time:%Y-%m-%d %H:%M:%S}" if time else _NO_VALUE for time in times]
    pairs = zip(times, _whole_seconds(first), strict=True)
    return [_clock_time(time, reference) for time, reference in pairs]


def local_cells(column: Column, zone: str) -> list[str]:
    local = zone_info(zone)
    return [
        f"{time.astimezone(local):%m-%d %H:%M:%S %Z}".strip() if time else _NO_VALUE
        for time in _whole_seconds(column)
    ]


def _whole_seconds(column: Column) -> list[datetime | None]:
    return [whole_second(time, column.rounded) if time else None for time in column.native()]


def _clock_time(time: datetime | None, reference: datetime | None) -> str:
    """``23:07:42``, or ``00:10:05+1d`` on another day than the reference's."""
    if time is None:
        return _NO_VALUE
    if reference is None or time.date() == reference.date():
        return f"{time:%H:%M:%S}"
    days = (time.date() - reference.date()).days
    return f"{time:%H:%M:%S}{days:+d}d"


def _cell(value: Any, decimals: int | None) -> str:
    if value is None:
        return _NO_VALUE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(_cell(part, decimals) for part in value)
    if decimals is None:
        return _mixed_cell(value)
    if isinstance(value, float):
        return f"{value:z.{decimals}f}"
    return one_line(str(value))


def _mixed_cell(value: Any) -> str:
    """Of a column that holds values of several kinds, as a comparison's do."""
    if isinstance(value, float):
        return f"{value:z.8g}" if abs(value) >= 0.1 else f"{value:z.3g}"
    time = _ISO_TIME.fullmatch(str(value))
    return time["clock"] if time else one_line(str(value))
