"""Vector tables from JPL Horizons: plain or CSV, labelled or not, also inside its API's JSON."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.formats.records import Contents
from planner.formats.satrec import ONE_STATE, fitted_elements
from planner.formats.states import LineError, StateRows, at_line, whole_or_refused
from planner.formats.text import tidy
from planner.formats.values import parse_number
from planner.numerics.arrays import floats
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD, utc_from_scale

AU_KM = 149_597_870.7
_UNITS = {"KM-S": (1.0, 1.0), "KM-D": (1.0, DAY_S), "AU-D": (AU_KM, DAY_S)}
_SCALES = {"TDB": "TDB", "CT": "TDB", "TT": "TT", "UT": "UTC", "UTC": "UTC", "UT1": "UTC"}
_LABELS = ("X", "Y", "Z", "VX", "VY", "VZ")
_DATED = re.compile(r"(\d{7}\.\d+) *= *A\.D\. +\S+ +\S+ +(\w+)")
_ASK_AGAIN = "Ask Horizons for a table of geometric state vectors (type 2) from the body's centre"

_Lines = list[tuple[int, str]]


class Vectors(NamedTuple):
    name: str
    centre: str
    frame: str
    scale: str
    states: StateRows


def is_horizons(head: str) -> bool:
    return "$$SOE" in head or re.search(r"(?im)^[ \t]*Target body name *:", head) is not None


def read_horizons(text: str, source: str) -> Contents:
    with whole_or_refused(source):
        name, centre, frame, scale, states = vectors_of(*parts_of(text, source))
        if len(states.rows) > 1:
            return Contents(segments=list(states.segments((name, ""), centre, frame, scale)))
        return _one_state(states, name, centre, frame, scale, source)


def parts_of(text: str, source: str) -> tuple["Header", _Lines]:
    # A spreadsheet pads each line with empty cells, and may quote them or part them otherwise.
    rows = _unwrapped(text).replace('"', "").split("\n")
    lines = [(at, line.strip(",; \t")) for at, line in enumerate(rows, start=1)]
    marks = [next((at for at, line in lines if line == mark), 0) for mark in ("$$SOE", "$$EOE")]
    if not 0 < marks[0] < marks[1]:
        raise InputError(
            f"{source}: the Horizons table is cut off, and has no $$SOE or $$EOE line. Save it "
            "again."
        )
    if not (body := [row for row in lines[marks[0] : marks[1] - 1] if row[1]]):
        raise LineError(marks[0], f"the table has no states. {_ASK_AGAIN}")
    return Header(lines[: marks[0]]), body


def vectors_of(header: "Header", body: _Lines) -> Vectors:
    header.require_vectors()
    centre, frame, (length_km, time_s) = header.centre(), header.frame(), header.units()
    states, scales = StateRows(), set[str]()
    rows = _plain_rows(body) if "=" in body[0][1] else csv_rows(body, header, _LABELS)
    for at, day, scale, cells in rows:
        with at_line(at):
            scales.add(_SCALES.get(scale, ""))
            if "" in scales or len(scales) > 1:
                raise ValueError("the time scale must be TDB, TT or UT throughout")
            x, y, z, *rates = (parse_number(cell) * length_km for cell in cells)
            state = [x, y, z, *(rate / time_s for rate in rates)]
            states.add(at, (parse_number(day) - UNIX_EPOCH_JD) * DAY_S, state)
    return Vectors(header.name, centre, frame, scales.pop(), states)


def _one_state(
    states: StateRows, name: str, centre: str, frame: str, scale: str, source: str
) -> Contents:
    contents, (time_s, *state) = Contents(warnings=[f"{source}: {ONE_STATE}"]), states.rows[0]
    with at_line(states.lines[0]):
        if centre.upper() != "EARTH":
            raise ValueError(
                f"one state serves for an Earth orbit, not for {quoted(centre)}. Ask for a range "
                "of times"
            )
        contents.sets.append(
            fitted_elements(name, "", frame, float(utc_from_scale(time_s, scale)), floats(state))
        )
    return contents


def _unwrapped(text: str) -> str:
    """The table itself, where it is the ``result`` in a reply of JSON."""
    if "\n$$SOE" not in text:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            return tidy(str(json.loads(text[max(text.find("{"), 0) :], strict=False)["result"]))
    return text


class Header:
    """Nothing is assumed: Horizons' own defaults, the ecliptic and the Sun, are seldom meant."""

    def __init__(self, lines: _Lines) -> None:
        self.lines, self._end = lines, lines[-1][0]
        pairs = ((at, *line.partition(":")[::2]) for at, line in lines if ":" in line)
        self._values = {
            " ".join(key.lower().split()): (at, value.partition("{")[0].strip())
            for at, key, value in pairs
        }

    def value(self, key: str, *, needed: bool = True) -> str:
        if needed and key not in self._values:
            raise LineError(
                self._end,
                f"no {quoted(key)} stands above the table. Save the whole reply, with its header",
            )
        return self._values.get(key, (0, ""))[1]

    @property
    def name(self) -> str:
        return re.sub(r" *\((spacecraft|-\d+)\)", "", self.value("target body name", needed=False))

    def require_vectors(self) -> None:
        self._require("output type", "GEOMETRIC CARTESIAN")
        self._require("output format", "2", "3", "02", "03")

    def centre(self) -> str:
        self._require("center-site name", "BODY CENTER")
        return re.sub(r" *\(\d+\)$", "", self.value("center body name"))

    def _require(self, key: str, *beginnings: str) -> None:
        if key in self._values and not self.value(key).upper().startswith(beginnings):
            raise self._unusable(key)

    def units(self) -> tuple[float, float]:
        """The km in its unit of length, and the seconds in its unit of time."""
        if (units := self.value("output units").upper().partition(",")[0]) not in _UNITS:
            raise self._unusable("output units")
        return _UNITS[units]

    def frame(self) -> str:
        """Older replies give the plane on a line of its own."""
        stated = self.value("reference frame").upper()
        key = (
            "coordinate systm"
            if "/J2000" in stated or "coordinate systm" in self._values
            else "reference frame"
        )
        plane, old = self.value(key).upper(), "B1950" in stated
        if plane.startswith(("ECLIPTIC OF J2000", "ECLIPTIC AND MEAN")) and not old:
            return "J2000_ECLIPTIC"
        if plane == "ICRF" or plane.startswith(
            ("EARTH MEAN EQUATOR", "FK4/B1950 EARTH MEAN EQUATOR")
        ):
            return "B1950" if old else "ICRF"
        raise self._unusable(key, ", on the ICRF equator or the ecliptic")

    def _unusable(self, key: str, more: str = "") -> LineError:
        at, value = self._values[key]
        return LineError(at, f"the {key} {quoted(value)} will not do. {_ASK_AGAIN}{more}")


def _plain_rows(body: _Lines) -> Iterator[tuple[int, str, str, list[str]]]:
    """A line each for the date, the position and the velocity. Any more are passed."""
    starts = [index for index, (_, line) in enumerate(body) if re.match(r"[\d.]+ *=", line)]
    for first, last in zip([0, *starts[1:]], [*starts[1:], len(body)], strict=True):
        for at, line in body[first:last][:1]:
            text = " ".join(line for _, line in body[first + 1 : min(first + 3, last)])
            labels = tuple(re.findall(r"(\w+) *=", text))
            cells = re.sub(r"\w+ *=", " ", text).split()
            dated = _DATED.match(line)
            if not dated or len(cells) != len(_LABELS) or labels not in ((), _LABELS):
                raise LineError(
                    at,
                    "this is no date with a position and a velocity under it. Correct it, or "
                    f"{_ASK_AGAIN[0].lower()}{_ASK_AGAIN[1:]}",
                )
            yield at, dated[1], dated[2], cells


def csv_rows(
    body: _Lines, header: Header, labels: Sequence[str]
) -> Iterator[tuple[int, str, str, list[str]]]:
    headings = (line.upper() for _, line in reversed(header.lines))
    heading = next((line for line in headings if line.startswith("JD")), "")
    mark = max(",;\t", key=heading.count)
    names = [cell.strip() for cell in heading.split(mark)]
    if not set(labels) <= set(names):
        raise LineError(body[0][0], f"no heading has {', '.join(labels)}. {_ASK_AGAIN}")
    for at, line in body:
        if len(cells := line.split(mark)) != len(names):
            raise LineError(at, f"the row has {len(cells)} cells but the heading has {len(names)}")
        yield at, cells[0], names[0].removeprefix("JD"), [cells[names.index(k)] for k in labels]
