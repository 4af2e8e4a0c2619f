"""STK's ephemeris files (``.e``): of states, or for a launch's path of places alone."""

import re
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

import numpy as np

from planner.errors import quoted
from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.path_records import EARTH_FIXED, RecordedPath, from_geodetic, require_place
from planner.formats.records import Contents
from planner.formats.states import StateRows, require_modern_time
from planner.formats.text import HEAD_CHARACTERS, NumberedLine, lines_of
from planner.formats.values import parse_number, parse_time_s
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, scaled
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD, tai_minus_utc_s, utc_from_scale


class _TableKind(NamedTuple):
    numbers_after_time: int
    default_frame: str


class _PlaceTableKind(NamedTuple):
    """Rates that follow the three coordinates are not used."""

    numbers_after_time: int
    coordinates: Literal["cartesian", "geodetic", "spherical"]


class _TimedRow(NamedTuple):
    line: int
    time_s: float
    numbers: list[float]


_TABLE_KEYWORD = re.compile(r"ephemeris\w*time")
_TABLE_KINDS = {
    "ephemeristimeposvel": _TableKind(6, "fixed"),
    "ephemeristimeposvelacc": _TableKind(9, "fixed"),
    "ephemerisecitimeposvel": _TableKind(6, "j2000"),
    "ephemerisecftimeposvel": _TableKind(6, "fixed"),
}
# Mean sea level lies within about 0.1 km of the ellipsoid, and is taken for it.
_PLACE_TABLE_KINDS = {
    "ephemeristimepos": _PlaceTableKind(3, "cartesian"),
    "ephemerisllatimepos": _PlaceTableKind(3, "geodetic"),
    "ephemerisllatimeposvel": _PlaceTableKind(6, "geodetic"),
    "ephemerismslllatimepos": _PlaceTableKind(3, "geodetic"),
    "ephemerismslllatimeposvel": _PlaceTableKind(6, "geodetic"),
    "ephemerisllrtimepos": _PlaceTableKind(3, "spherical"),
    "ephemerisllrtimeposvel": _PlaceTableKind(6, "spherical"),
}
_PLACE_TABLE = re.compile(rf"(?im)^[ \t]*({'|'.join(_PLACE_TABLE_KINDS)})\b")
_UNITS_KM = {
    "meters": 1e-3,
    "kilometers": 1.0,
    "feet": 3.048e-4,
    "kilofeet": 0.3048,
    "nauticalmiles": 1.852,
    "statutemiles": 1.609344,
}
_FRAMES = {
    "icrf": "ICRF",
    "j2000": "J2000",
    "b1950": "B1950",
    "fixed": "FIXED_CB",
    "meanofdate": "MOD",
    "trueofdate": "TOD",
    "temeofdate": "TEME",
    "meanofepoch": "MOE_EARTH",
    "trueofepoch": "TOE_EARTH",
    "temeofepoch": "TEMEOFEPOCH",
}
_OFFSET_UNITS_S = {"epsec": 1.0, "epmin": 60.0, "ephr": 3600.0, "epday": DAY_S}
_TIME_FORMATS = (*_OFFSET_UNITS_S, "utcg", "iso-ymd", "jdate")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_LATEST_JULIAN_DATE = 3e6
"""A later one is cut to this, which is refused as well, so that it cannot overflow."""

_Keywords = dict[str, NumberedLine]
"""The value of each keyword, and its line, by the keyword in lower case."""


def read_stk(text: str, source: str) -> Contents:
    with whole_or_refused(source):
        keywords, rows = _keywords_and_rows(text)
        table = _table_keyword(keywords)
        _require_all_rows(keywords, table, rows)
        kind = _TABLE_KINDS[table]
        centre = keywords["centralbody"].text if "centralbody" in keywords else "Earth"
        frame = _frame(keywords, kind.default_frame, centre)
        states = _states(keywords, rows, kind.numbers_after_time)
        frame_epoch_s = _frame_epoch_s(keywords)
    segments = states.segments(
        centre=centre, frame=frame, time_scale="TAI", frame_epoch_s=frame_epoch_s
    )
    return Contents(segments=segments)


def read_stk_places(text: str, source: str) -> RecordedPath | None:
    """A path from a table with no Cartesian velocities. None where the text has no such table."""
    found = _PLACE_TABLE.search(text[:HEAD_CHARACTERS])
    if not found:
        return None
    table = found[1].lower()
    kind = _PLACE_TABLE_KINDS[table]
    with whole_or_refused(source):
        keywords, rows = _keywords_and_rows(text)
        if table not in keywords:
            return None
        _require_all_rows(keywords, table, rows)
        _choice(keywords, "CentralBody", "earth", ["earth"])
        frame = EARTH_FIXED
        if kind.coordinates == "cartesian":
            frame = _frame(keywords, "fixed", "Earth")
        else:
            _choice(keywords, "CoordinateSystem", "fixed", ["fixed"])

        counts_from_epoch = _time_format(keywords) in _OFFSET_UNITS_S
        is_dated = "scenarioepoch" in keywords or not counts_from_epoch
        timed = list(_timed_rows(keywords, rows, kind.numbers_after_time, is_dated=is_dated))
        position_km = _places_km(timed, kind, _unit_km(keywords))
        frame_epoch_s = _frame_epoch_s(keywords)
    time_s = floats([row.time_s for row in timed])
    return RecordedPath(
        clock="utc" if is_dated else "from an unknown epoch",
        time_s=utc_from_scale(time_s, "TAI") if is_dated else time_s,
        position_km=position_km,
        lines=[row.line for row in timed],
        frame=frame,
        frame_epoch_s=frame_epoch_s,
    )


def _places_km(rows: list[_TimedRow], kind: _PlaceTableKind, unit_km: float) -> Array:
    coordinates = floats([row.numbers[:3] for row in rows])
    if kind.coordinates == "cartesian":
        return unit_km * coordinates
    for row in rows:
        latitude, longitude, height = row.numbers[:3]
        require_place(row.line, latitude, longitude, unit_km * height)
    latitude_deg, longitude_deg, length = coordinates.T
    if kind.coordinates == "geodetic":
        return from_geodetic(latitude_deg, longitude_deg, unit_km * length)
    return scaled(direction(np.radians(longitude_deg), np.radians(latitude_deg)), unit_km * length)


def _keywords_and_rows(text: str) -> tuple[_Keywords, list[NumberedLine]]:
    """The rows are those of states. Covariances and the like are passed."""
    keywords: _Keywords = {}
    rows: list[NumberedLine] = []
    in_table = False
    most_words_of_a_keyword = 6
    line_number = 0
    for line_number, raw in enumerate(lines_of(text), start=1):
        line = raw.partition("#")[0].strip()
        if not line:
            continue
        first_word = line.split(maxsplit=1)[0]
        keyword = first_word.lower()
        value = line.removeprefix(first_word).strip()
        if keyword == "end" and value.lower() == "ephemeris":
            return keywords, rows
        # A row of a table that begins with a letter is a damaged state, and no keyword.
        is_keyword = line[0].isalpha() and not (
            in_table and len(raw.split()) > most_words_of_a_keyword
        )
        if is_keyword:
            in_table = _TABLE_KEYWORD.match(keyword) is not None
            if keyword in _PLACE_TABLE_KINDS:
                most_words_of_a_keyword = _PLACE_TABLE_KINDS[keyword].numbers_after_time
            value = value.strip('"')
            earlier = keywords.setdefault(keyword, NumberedLine(line_number, value))
            if earlier.text != value and keyword not in ("begin", "end"):
                raise LineError(line_number, f"{quoted(first_word)} is given twice.")
        elif in_table:
            rows.append(NumberedLine(line_number, line))
    raise LineError(line_number, "the file is cut off before END Ephemeris.")


def _table_keyword(keywords: _Keywords) -> str:
    table = next((keyword for keyword in keywords if _TABLE_KEYWORD.match(keyword)), None)
    if table is None or table not in _TABLE_KINDS:
        raise LineError(
            keywords[table].number if table else 1,
            "there is no table of positions and velocities.",
            code="unsupported_file",
            remedy="Export it as EphemerisTimePosVel.",
        )
    return table


def _require_all_rows(keywords: _Keywords, table: str, rows: list[NumberedLine]) -> None:
    if len(rows) < max(2, _stated_count(keywords)):
        raise LineError(
            keywords[table].number, f"only {len(rows)} states follow, so the file is cut off."
        )


def _stated_count(keywords: _Keywords) -> float:
    stated = keywords.get("numberofephemerispoints")
    if stated is None:
        return 0
    with at_line(stated.number, "NumberOfEphemerisPoints"):
        return parse_number(stated.text)


def _choice(keywords: _Keywords, keyword: str, default: str, known: Collection[str]) -> str:
    stated = keywords.get(keyword.lower())
    if stated is None:
        return default
    if stated.text.lower() not in known:
        raise LineError(
            stated.number,
            f"{keyword} {quoted(stated.text)} is not supported.",
            code="unsupported_file",
            remedy=f"Export it with one of {', '.join(known)}.",
        )
    return stated.text.lower()


def _frame(keywords: _Keywords, default: str, centre: str) -> str:
    frames = dict(_FRAMES)
    if centre.lower() == "earth":  # what STK calls Inertial is the ICRF only for the Earth
        frames["inertial"] = "ICRF"
    return frames[_choice(keywords, "CoordinateSystem", default, frames)]


def _frame_epoch_s(keywords: _Keywords) -> float | None:
    epoch = keywords.get("coordinatesystemepoch")
    return _utc_s(epoch) if epoch else None


def _unit_km(keywords: _Keywords) -> float:
    return _UNITS_KM[_choice(keywords, "DistanceUnit", "meters", _UNITS_KM)]


def _time_format(keywords: _Keywords) -> str:
    return _choice(keywords, "TimeFormat", "epsec", _TIME_FORMATS)


def _states(keywords: _Keywords, rows: list[NumberedLine], numbers_after_time: int) -> StateRows:
    unit_km = _unit_km(keywords)
    states = StateRows()
    for row in _timed_rows(keywords, rows, numbers_after_time, is_dated=True):
        states.add(row.line, row.time_s, [unit_km * number for number in row.numbers])
    return states


def _timed_rows(
    keywords: _Keywords, rows: list[NumberedLine], numbers_after_time: int, *, is_dated: bool
) -> Iterator[_TimedRow]:
    """Each with up to six numbers. Dates are in TAI, as STK's offsets count leap seconds."""
    time_format = _time_format(keywords)
    words_in_time = 4 if time_format == "utcg" else 1
    epoch_tai_s = 0.0
    if is_dated and time_format in _OFFSET_UNITS_S:
        epoch_tai_s = _scenario_epoch_tai_s(keywords, rows[0].number)

    for row in rows:
        words = row.text.replace('"', " ").split()
        if len(words) != words_in_time + numbers_after_time:
            raise LineError(row.number, f"a state needs a time and {numbers_after_time} numbers.")
        time = " ".join(words[:words_in_time])
        with at_line(row.number):
            if time_format in _OFFSET_UNITS_S:
                tai_s = epoch_tai_s + parse_number(time) * _OFFSET_UNITS_S[time_format]
            elif time_format == "jdate":
                julian_date = min(abs(parse_number(time)), _LATEST_JULIAN_DATE)
                tai_s = _tai_s((julian_date - UNIX_EPOCH_JD) * DAY_S)
            else:
                tai_s = _tai_s(parse_gregorian_s(time))
            numbers = [parse_number(number) for number in words[words_in_time:][:6]]
        require_modern_time(row.number, tai_s)
        yield _TimedRow(row.number, tai_s, numbers)


def _scenario_epoch_tai_s(keywords: _Keywords, first_row_line: int) -> float:
    if "scenarioepoch" not in keywords:
        raise LineError(
            first_row_line,
            "the times count from a ScenarioEpoch, which the file lacks.",
            remedy="Add it.",
        )
    return _tai_s(_utc_s(keywords["scenarioepoch"]))


def _tai_s(utc_s: float) -> float:
    return utc_s + float(tai_minus_utc_s(utc_s))


def _utc_s(time: NumberedLine) -> float:
    with at_line(time.number):
        return parse_gregorian_s(time.text)


def parse_gregorian_s(text: str) -> float:
    """``20 Dec 2026 00:00:00.000``, as STK and GMAT write a date, or ISO 8601."""
    gregorian = re.fullmatch(r"(\d\d?) +(\w{3}) +(\d{4}) +(\S+)", text)
    if gregorian:
        day, month, year, clock = gregorian.groups()
        if month.lower() in _MONTHS:
            text = f"{year}-{_MONTHS.index(month.lower()) + 1}-{day}T{clock}"
    return parse_time_s(text, needs_clock=True)
