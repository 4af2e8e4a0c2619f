"""The types of request fields. Each takes text, as typed, or the matching Python object."""

import os
import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import numpy as np
from pydantic import (
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
)

from planner.errors import InputError, quoted
from planner.formats.text import tidy
from planner.formats.times import Period, parse_period
from planner.formats.values import parse_hours, parse_number
from planner.formats.zones import parse_zone
from planner.numerics.arrays import Mask, Real
from planner.numerics.sectors import Sector, Sectors
from planner.requests.marks import NamesAFile, Placeholder
from planner.sky.timescales import iso_text, to_datetime

_MOST_SECTORS = 12

End = TypeVar("End")


class Interval(NamedTuple):
    """From ``low`` to ``high``, both included. As a range of dates, these are ``utc_s``."""

    low: float
    high: float

    def contains(self, value: Real) -> Mask:
        return np.asarray((value >= self.low) & (value <= self.high))

    def __str__(self) -> str:
        return f"{self.low:.10g}..{self.high:.10g}"


def _library(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{value} is not a number")
    return _finite(value) if isinstance(value, str) else value


def _finite(value: Any) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text := tidy(str(value)).strip()):
        raise ValueError(
            f"{quoted(text)} may hold a decimal or a thousands mark. Use a point, or none"
        )
    return parse_number(text)


def _period(value: Any, info: ValidationInfo) -> Period:
    """Words count from the ``now`` of the validation's context."""
    if _library(value) in ("skyfield", "astropy") and not value.shape:
        value = value.utc_datetime() if _library(value) == "skyfield" else _astropy_text(value)
    if isinstance(value, datetime) and value.utcoffset() is None:
        raise ValueError("the datetime has no time zone. Give it one, such as tzinfo=UTC")
    now = (info.context or {}).get("now") or datetime.now(UTC)
    return parse_period(value.isoformat() if isinstance(value, date) else str(value), now)


def _instant(value: Any, info: ValidationInfo) -> datetime:
    return to_datetime(_period(value, info).first_s)


def _astropy_text(time: Any) -> str:
    year, month, day, hour, minute, second = time.utc.ymdhms
    return f"{year}-{month}-{day}T{hour}:{minute:02}:{second:09.6f}"


def _ends(value: Any, read: Callable[[Any], End]) -> tuple[End, End]:
    """The ends of ``A..B`` or of a pair. One value is both ends."""
    if isinstance(value, Sector):
        return read(value.first), read(value.last)
    parts = value if isinstance(value, tuple | list) else [value]
    if isinstance(value, str):
        parts = re.split(r"\.\.\.?|…| to ", value)
    if len(parts) not in (1, 2):
        raise ValueError(f"{quoted(value)} is not a range. Write it as A..B")
    try:
        return read(parts[0]), read(parts[-1])
    except InputError as error:
        raise error.restated(remedy=f"{error.remedy} A range is written A..B.".strip()) from None
    except ValueError as error:
        raise ValueError(f"{error}. A range is written A..B") from None


def _interval(value: Any) -> Interval:
    return _ascending(value, *_ends(value, _finite))


def _ascending(value: Any, low: float, high: float) -> Interval:
    if low > high:
        raise ValueError(f"the range {quoted(value)} runs backward. Put its lower end first")
    return Interval(low, high)


def _angles(value: Any) -> Sector:
    first, last = _ends(value, _finite)
    if max(abs(first), abs(last), abs(last - first)) > 360:
        raise ValueError(f"{quoted(value)} goes beyond 360 degrees. Use angles in 0..360")
    if first < 0 or last < 0:
        return Sector(0, 360) if abs(last - first) == 360 else Sector(first % 360, last % 360)
    return Sector(first, last)


def _sectors(value: Any) -> Sectors:
    """One sector as ``_angles`` takes it, or several: in a list, or as ``35..120, 150..170``."""
    parts = [value]
    if isinstance(value, str):
        parts = re.split(r";|,\s+" + "|," * (value.count("..") > 1), value)
    elif isinstance(value, Sectors | list | tuple) and any(
        isinstance(part, Sector | list | tuple) or ".." in str(part) for part in value
    ):
        parts = list(value)
    if len(parts) > _MOST_SECTORS:
        raise ValueError(f"that is over {_MOST_SECTORS} sectors. Give fewer")
    return Sectors.joined(map(_angles, parts))


def _place(value: Any) -> Any:
    """A position from skyfield, astropy or a tuple, as the text that a user would type."""
    if _library(value) == "skyfield":
        value = value.latitude.degrees, value.longitude.degrees, value.elevation.m
    elif _library(value) == "astropy":
        longitude, latitude, height = value.to_geodetic("WGS84")
        value = latitude.deg, longitude.deg, height.to_value("m")
    if isinstance(value, tuple | list):
        return ",".join(f"{_finite(part):.9f}".rstrip("0").rstrip(".") for part in value)
    return tidy(value).strip() if isinstance(value, str) else value


def _word(value: Any) -> Any:
    return tidy(value).strip().lower() if isinstance(value, str) else value


def _name(value: Any) -> Any:
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    return str(value).strip() if isinstance(value, str | int) else value


def _numbers(value: Any) -> Any:
    if isinstance(value, str):
        value = re.split(r"[\s,;]+", tidy(value).strip(" []()\n"))
    if not isinstance(value, list | tuple | np.ndarray):
        raise ValueError(f"{quoted(value)} is not a list of numbers. Write it as 1,2,3")
    numbers = [_finite(part) for part in value]
    if any(abs(number) > 1e12 for number in numbers):
        raise ValueError("a number is too large to be real. Check its unit")
    return numbers


def _dates(value: Any, info: ValidationInfo) -> Interval:
    """A month or a year counts whole, from its first day to its last."""
    if isinstance(value, Interval):
        return value
    first, last = _ends(value, lambda end: _period(end, info))
    return _ascending(value, first.first_s, last.last_s)


_AS_TEXT = PlainSerializer(str, return_type=str)
_IS_TEXT = WithJsonSchema({"type": "string"})
_RANGE = Placeholder("A..B")

Word = BeforeValidator(_word)
"""Makes a choice among words blind to case."""

Several = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
"""Lets one value stand for a list."""

Number = Annotated[float, BeforeValidator(_number)]
Numbers = Annotated[list[float], BeforeValidator(_numbers), _IS_TEXT]
Name = Annotated[str, BeforeValidator(_name)]
Place = Annotated[str, BeforeValidator(_place), Placeholder("SITE")]
Zone = Annotated[str, PlainValidator(lambda v: parse_zone(str(v))), _IS_TEXT, Placeholder("ZONE")]
File = Annotated[Path, NamesAFile(), Placeholder("FILE")]
Instant = Annotated[
    datetime,
    PlainValidator(_instant),
    PlainSerializer(lambda time: iso_text(time.timestamp()), return_type=str),
    _IS_TEXT,
    Placeholder("TIME"),
]
Range = Annotated[Interval, PlainValidator(_interval), _AS_TEXT, _IS_TEXT, _RANGE]
Angles = Annotated[Sector, PlainValidator(_angles), _AS_TEXT, _IS_TEXT, _RANGE]
Azimuths = Annotated[Sectors, PlainValidator(_sectors), _AS_TEXT, _IS_TEXT, _RANGE]
Hours = Annotated[
    Sector,
    PlainValidator(lambda v: Sector(*_ends(v, lambda end: parse_hours(str(end))), period=24)),
    _AS_TEXT,
    _IS_TEXT,
    _RANGE,
]
Dates = Annotated[
    Interval,
    PlainValidator(_dates),
    PlainSerializer(lambda dates: "..".join(map(iso_text, dates)), return_type=str),
    _IS_TEXT,
    _RANGE,
]
