"""Vector tables from JPL Horizons: plain or CSV, labelled or not, also inside its API's JSON.

A reply is a header of ``key : value`` lines, and a table between the lines ``$$SOE`` and ``$$EOE``.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.records import Contents, ElementSet
from planner.formats.satrec import fitted_elements, one_state_warning
from planner.formats.states import StateRows
from planner.formats.text import NumberedLine, tidy
from planner.formats.values import parse_number
from planner.numerics.arrays import floats
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD, utc_from_scale

AU_KM = 149_597_870.7
"""The astronomical unit, exact by the IAU's definition of 2012."""


class TableUnits(NamedTuple):
    length_km: float
    time_s: float


_UNITS = {
    "KM-S": TableUnits(1.0, 1.0),
    "KM-D": TableUnits(1.0, DAY_S),
    "AU-D": TableUnits(AU_KM, DAY_S),
}
_TIME_SCALES = {"TDB": "TDB", "CT": "TDB", "TT": "TT", "UT": "UTC", "UTC": "UTC", "UT1": "UTC"}
_STATE_LABELS = ("X", "Y", "Z", "VX", "VY", "VZ")
_DATED = re.compile(
    r"(?P<julian_date>\d{7}\.\d+) *= *(?P<calendar_date>A\.D\. +\S+ +\S+) +(?P<time_scale>\w+)"
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_CALENDAR_DATE = re.compile(
    rf"(?P<year>\d{{4}})-(?P<month>{'|'.join(_MONTHS)})-(?P<day>\d\d)"
    r" +(?P<hour>\d\d):(?P<minute>\d\d):(?P<second>\d\d(?:\.\d+)?)"
)
_FIRST_GREGORIAN_YEAR = 1583
_DATES_AGREE_S = 1.5  # a calendar date may be cut to the second
_WANTED_TABLE = "a table of geometric state vectors (type 2) from the body's centre"
_ASK_AGAIN = f"Ask Horizons for {_WANTED_TABLE}."


class HorizonsRow(NamedTuple):
    """One time of a table, as text."""

    line: int
    julian_date: str
    time_scale: str
    cells: list[str]
    calendar_date: str


class VectorTable(NamedTuple):
    name: str
    centre: str
    frame: str
    time_scale: str
    states: StateRows


class HorizonsHeader:
    """Nothing is assumed: Horizons' own defaults, the ecliptic and the Sun, are seldom meant."""

    def __init__(self, lines: list[NumberedLine]) -> None:
        self.lines = lines
        self._values: dict[str, NumberedLine] = {}
        for line in lines:
            key, colon, rest = line.text.partition(":")
            if colon:
                value = rest.partition("{")[0].strip()  # without its {source: ...}
                self._values[" ".join(key.lower().split())] = NumberedLine(line.number, value)

    def value(self, key: str, *, needed: bool = True) -> str:
        if key in self._values:
            return self._values[key].text
        if needed:
            raise LineError(
                self.lines[-1].number,
                f"no {quoted(key)} stands above the table.",
                remedy="Save the whole reply, with its header.",
            )
        return ""

    @property
    def name(self) -> str:
        return re.sub(r" *\((spacecraft|-\d+)\)", "", self.value("target body name", needed=False))

    def require_vectors(self) -> None:
        self._require_if_stated("output type", "GEOMETRIC CARTESIAN")
        self._require_if_stated("output format", "2", "3", "02", "03")

    def centre(self) -> str:
        self._require_if_stated("center-site name", "BODY CENTER")
        return re.sub(r" *\(\d+\)$", "", self.value("center body name"))

    def units(self) -> TableUnits:
        name = self.value("output units").upper().partition(",")[0]
        if name not in _UNITS:
            raise self._unusable("output units")
        return _UNITS[name]

    def frame(self) -> str:
        """Older replies give the plane on a line of its own, spelled ``Coordinate systm``."""
        reference_frame = self.value("reference frame").upper()
        is_b1950 = "B1950" in reference_frame
        if "/J2000" in reference_frame or "coordinate systm" in self._values:
            key = "coordinate systm"
        else:
            key = "reference frame"
        plane = self.value(key).upper()
        if plane.startswith(("ECLIPTIC OF J2000", "ECLIPTIC AND MEAN")) and not is_b1950:
            return "J2000_ECLIPTIC"
        equators = ("EARTH MEAN EQUATOR", "FK4/B1950 EARTH MEAN EQUATOR")
        if plane == "ICRF" or plane.startswith(equators):
            return "B1950" if is_b1950 else "ICRF"
        remedy = f"Ask Horizons for {_WANTED_TABLE}, on the ICRF equator or the ecliptic."
        raise self._unusable(key, remedy)

    def _require_if_stated(self, key: str, *beginnings: str) -> None:
        if key in self._values and not self.value(key).upper().startswith(beginnings):
            raise self._unusable(key)

    def _unusable(self, key: str, remedy: str = _ASK_AGAIN) -> LineError:
        stated = self._values[key]
        cause = f"the {key} {quoted(stated.text)} will not do."
        return LineError(stated.number, cause, code="unsupported_file", remedy=remedy)


def is_horizons(head: str) -> bool:
    return "$$SOE" in head or re.search(r"(?im)^[ \t]*Target body name *:", head) is not None


def read_horizons(text: str, source: str) -> Contents:
    """An ephemeris; or for a table of one state, the element set through it."""
    with whole_or_refused(source):
        header, body = next(headers_and_bodies(text, source))
        table = vector_table(header, body)
        if len(table.states.rows) == 1:
            contents = Contents(warnings=[one_state_warning(source)])
            contents.sets.append(_elements_of_one_state(table))
            return contents
    segments = table.states.segments(
        name=table.name, centre=table.centre, frame=table.frame, time_scale=table.time_scale
    )
    return Contents(segments=segments)


def headers_and_bodies(
    text: str, source: str
) -> Iterator[tuple[HorizonsHeader, list[NumberedLine]]]:
    """Each table of a file, which may hold one reply after another."""
    # A spreadsheet pads each line with empty cells, and may quote them or part them otherwise.
    texts = [line.strip(",; \t") for line in _unwrapped(text).replace('"', "").split("\n")]
    lines = [NumberedLine(number, line) for number, line in enumerate(texts, start=1)]
    starts = [index for index, line in enumerate(texts) if line == "$$SOE"]
    ends = [index for index, line in enumerate(texts) if line == "$$EOE"]
    if not starts or len(starts) != len(ends) or ends[0] < starts[0]:
        raise InputError(
            f"{source}: the Horizons table is cut off, and has no $$SOE or $$EOE line.",
            code="damaged_file",
            remedy="Save it again.",
        )
    top = 0
    for start, end in zip(starts, ends, strict=True):
        body = [line for line in lines[start + 1 : end] if line.text]
        if not body or start < top:
            raise LineError(lines[start].number, "the table has no states.", remedy=_ASK_AGAIN)
        yield HorizonsHeader(lines[top : start + 1]), body
        top = end + 1


def check_date(row: HorizonsRow) -> None:
    """A row gives its time twice. A spreadsheet may have rounded the Julian date."""
    date = _CALENDAR_DATE.search(row.calendar_date.upper())
    if date is None or int(date["year"]) < _FIRST_GREGORIAN_YEAR:
        return
    with at_line(row.line):
        month = _MONTHS.index(date["month"]) + 1
        midnight_s = datetime(int(date["year"]), month, int(date["day"]), tzinfo=UTC).timestamp()
        time_s = (parse_number(row.julian_date) - UNIX_EPOCH_JD) * DAY_S
    of_day_s = 3600 * int(date["hour"]) + 60 * int(date["minute"]) + float(date["second"])
    if abs(midnight_s + of_day_s - time_s) > _DATES_AGREE_S:
        cause = f"the Julian date {row.julian_date.strip()} is not {date[0].title()}."
        raise LineError(row.line, cause)


def is_csv(body: list[NumberedLine]) -> bool:
    return "=" not in body[0].text


def vector_table(header: HorizonsHeader, body: list[NumberedLine]) -> VectorTable:
    header.require_vectors()
    centre = header.centre()
    frame = header.frame()
    units = header.units()
    states = StateRows()
    time_scale = ""
    for row in csv_rows(body, header, _STATE_LABELS) if is_csv(body) else _plain_rows(body):
        row_scale = _TIME_SCALES.get(row.time_scale)
        if row_scale is None or (time_scale and row_scale != time_scale):
            raise LineError(row.line, "the time scale must be TDB, TT or UT throughout.")
        time_scale = row_scale
        check_date(row)
        with at_line(row.line):
            numbers = [parse_number(cell) for cell in row.cells]
            time_s = (parse_number(row.julian_date) - UNIX_EPOCH_JD) * DAY_S
        position_km = [length * units.length_km for length in numbers[:3]]
        velocity_km_s = [rate * units.length_km / units.time_s for rate in numbers[3:]]
        states.add(row.line, time_s, position_km + velocity_km_s)
    return VectorTable(header.name, centre, frame, time_scale, states)


def _elements_of_one_state(table: VectorTable) -> ElementSet:
    line = table.states.lines[0]
    if table.centre.upper() != "EARTH":
        raise LineError(
            line,
            f"one state serves for an Earth orbit, not for {quoted(table.centre)}.",
            code="unsupported_file",
            remedy="Ask for a range of times.",
        )
    time_s, *state = table.states.rows[0]
    with at_line(line):
        utc_s = float(utc_from_scale(time_s, table.time_scale))
        elements = fitted_elements(table.frame, utc_s, floats(state[:3]), floats(state[3:]))
    return elements.named(table.name)


def _unwrapped(text: str) -> str:
    """The table itself, where it is the ``result`` in a reply of JSON."""
    if "\n$$SOE" not in text and "{" in text:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            reply = json.loads(text[text.index("{") :], strict=False)
            return tidy(str(reply["result"]))
    return text


def dated_blocks(body: list[NumberedLine]) -> Iterator[list[NumberedLine]]:
    """The lines of each time of a plain table, of which the first has the date."""
    dated = [index for index, line in enumerate(body) if re.match(r"[\d.]+ *=", line.text)]
    starts = [0, *dated[1:]]
    stops = [*dated[1:], len(body)]
    for start, stop in zip(starts, stops, strict=True):
        yield body[start:stop]


def _plain_rows(body: list[NumberedLine]) -> Iterator[HorizonsRow]:
    """A line each for the date, the position and the velocity. Any more are passed."""
    for date_line, *under_it in dated_blocks(body):
        vectors = " ".join(line.text for line in under_it[:2])
        labels = tuple(re.findall(r"(\w+) *=", vectors))
        cells = re.sub(r"\w+ *=", " ", vectors).split()
        time = _DATED.match(date_line.text)
        if not time or len(cells) != len(_STATE_LABELS) or labels not in ((), _STATE_LABELS):
            raise LineError(
                date_line.number,
                "this is no date with a position and a velocity under it.",
                remedy=f"Correct it, or ask Horizons for {_WANTED_TABLE}.",
            )
        yield HorizonsRow(
            date_line.number, time["julian_date"], time["time_scale"], cells, time["calendar_date"]
        )


def csv_headings(header: HorizonsHeader) -> list[str]:
    return [cell.strip() for cell in _heading_line(header).split(_delimiter(header))]


def _heading_line(header: HorizonsHeader) -> str:
    lines_upward = (line.text.upper() for line in reversed(header.lines))
    return next((line for line in lines_upward if line.startswith("JD")), "")


def _delimiter(header: HorizonsHeader) -> str:
    return max(",;\t", key=_heading_line(header).count)


def csv_rows(
    body: list[NumberedLine], header: HorizonsHeader, labels: Sequence[str]
) -> Iterator[HorizonsRow]:
    """The cells under some headings. The first heading names the time scale: ``JDTDB``."""
    delimiter = _delimiter(header)
    headings = csv_headings(header)
    if not set(labels) <= set(headings):
        raise LineError(body[0].number, f"no heading has {', '.join(labels)}.", remedy=_ASK_AGAIN)
    time_scale = headings[0].removeprefix("JD")
    columns = [headings.index(label) for label in labels]
    for line in body:
        cells = line.text.split(delimiter)
        if len(cells) != len(headings):
            raise LineError(
                line.number, f"the row has {len(cells)} cells but the heading has {len(headings)}."
            )
        wanted = [cells[column] for column in columns]
        yield HorizonsRow(line.number, cells[0], time_scale, wanted, calendar_date=cells[1])
