"""Starlink's public ephemerides, in the Modified ITC format that operators send to Space-Track.

Each state, in UTC, km and km/s, has three lines of covariance under it. ``UVW`` in the header is
the frame of those alone. The states' frame and the satellite's name stand only in the file's name.
"""

import re
from pathlib import PurePath

from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.records import Contents
from planner.formats.states import StateRows
from planner.formats.text import lines_of
from planner.formats.values import parse_number, parse_time_s

STAMP = r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d[.,]\d+)"
"""The year, the day of the year, the hour, the minute and the second."""

_FILE_NAME = re.compile(r"(?P<frame>MEME|EME2000|J2000|TEME|ITRF)_\d+_(?P<name>[^_]+)_")
_COVARIANCE_LINES = 3


def read_starlink(text: str, source: str) -> Contents:
    with whole_or_refused(source):
        states = _states(text)
    frame = "EME2000"
    name = ""
    named = _FILE_NAME.match(PurePath(source).name)
    if named:
        frame = named["frame"].replace("MEME", "EME2000")  # mean equator, mean equinox
        name = named["name"]
    segments = states.segments(name=name, centre="EARTH", frame=frame, time_scale="UTC")
    return Contents(segments=segments)


def _states(text: str) -> StateRows:
    states = StateRows()
    covariance_lines: list[int] = []  # how many there are under each state
    line_number = 0
    for line_number, line in enumerate(lines_of(text), start=1):
        words = line.split()
        if not words:
            continue
        stamp = re.fullmatch(STAMP, words[0])
        if stamp:
            _add_state(states, line_number, stamp, words[1:])
            covariance_lines.append(0)
        elif covariance_lines:
            covariance_lines[-1] += 1
            is_a_garbled_stamp = re.match(r"\d{5}", words[0])
            if covariance_lines[-1] > _COVARIANCE_LINES or is_a_garbled_stamp:
                raise LineError(
                    line_number, "this is neither a state nor one of its three lines of covariance."
                )
    if len(states.rows) < 2 or covariance_lines[-1] < covariance_lines[0]:
        raise LineError(line_number, "the file is cut off.")
    return states


def _add_state(states: StateRows, line: int, stamp: re.Match[str], numbers: list[str]) -> None:
    if len(numbers) != 6:
        raise LineError(line, f"a state needs a time and 6 numbers, not {len(numbers)}.")
    with at_line(line):
        utc_s = parse_time_s(stamp.expand(r"\1-\2T\3:\4:\5"))
        states.add(line, utc_s, [parse_number(number) for number in numbers])
