"""Orbit Parameter Messages (CCSDS 502.0) as KVN and XML: one state, made an element set."""

import math
from collections.abc import Iterable, Iterator

from planner.astro.conics import Conic
from planner.astro.planes import inclination_rad
from planner.errors import quoted
from planner.formats.ccsds import STATE, STATE_KEYS, Entry
from planner.formats.records import Contents
from planner.formats.satrec import ONE_STATE, fitted_elements
from planner.formats.states import LineError, at_line, whole_or_refused
from planner.formats.values import parse_number, parse_time_s
from planner.numerics.arrays import Array, floats
from planner.sky.bodies import EARTH
from planner.sky.frames import is_inertial, require_one_meaning
from planner.sky.timescales import TIME_SCALES, utc_from_scale

_Message = dict[str, Entry]
_SINGLE = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", *STATE_KEYS)


def read_opm(entries: Iterable[Entry], source: str) -> Contents:
    contents = Contents(warnings=[f"{source}: {ONE_STATE}"])
    with whole_or_refused(source):
        for message in _messages(entries):
            if missing := [key for key in _SINGLE if key not in message]:
                raise LineError(min(message.values()).line, f"the message has no {missing[0]}")
            utc_s, state = _epoch_s(message), floats([_number(message[k]) for k in STATE_KEYS[1:]])
            names = (
                message[key].value if key in message else "" for key in ("OBJECT_NAME", "OBJECT_ID")
            )
            with at_line(message["X"].line):
                contents.sets.append(
                    fitted_elements(next(names), next(names), _frame(message, utc_s), utc_s, state)
                )
            contents.warnings += [f"{source}, {fault}" for fault in _doubts(message, state)]
    return contents


def _messages(entries: Iterable[Entry]) -> Iterator[_Message]:
    message: _Message = {}
    for entry in entries:
        if entry.key in ("CCSDS_OPM_VERS", "META_START") and "EPOCH" in message:
            yield message
            message = {}
        values = (
            zip(STATE_KEYS, entry.value.split(), strict=False)
            if entry.key == STATE
            else [entry[1:]]
        )
        for key, value in values:
            if (
                message.setdefault(key, Entry(entry.line, key, value)).value != value
                and key in _SINGLE
            ):
                raise LineError(entry.line, f"{key} is given twice")
    if message:
        yield message


def _epoch_s(message: _Message) -> float:
    scale = message["TIME_SYSTEM"]
    if scale.value.upper() not in TIME_SCALES:
        raise LineError(scale.line, f"TIME_SYSTEM must be one of {', '.join(TIME_SCALES)}")
    with at_line(message["EPOCH"].line, "EPOCH"):
        return float(
            utc_from_scale(
                parse_time_s(message["EPOCH"].value, needs_clock=True), scale.value.upper()
            )
        )


def _frame(message: _Message, utc_s: float) -> str:
    centre, frame = message["CENTER_NAME"], message["REF_FRAME"].value.upper()
    if centre.value.upper() != "EARTH":
        raise LineError(
            centre.line,
            f"one state serves for an Earth orbit, not for {quoted(centre.value)}. Give an "
            "ephemeris",
        )
    if epoch := message.get("REF_FRAME_EPOCH"):
        with at_line(epoch.line):
            require_one_meaning(frame, parse_time_s(epoch.value) - utc_s)
    return frame


def _number(entry: Entry) -> float:
    text, _, unit = entry.value.partition("[")
    wanted = "km/s" if entry.key.endswith("_DOT") else "km"
    with at_line(entry.line, entry.key):
        if unit and entry.key in STATE_KEYS and unit.rstrip("] ").lower() != wanted:
            raise ValueError(f"must be in {wanted}")
        return parse_number(text)


def _doubts(message: _Message, state: Array) -> Iterator[str]:
    if burn := message.get("MAN_EPOCH_IGNITION"):
        yield (
            f"line {burn.line}: manoeuvres are not flown, so times after {quoted(burn.value)} are "
            "those without them."
        )
    orbit = Conic.from_state(EARTH.mu_km3_s2, state[:3], state[3:])
    implied = {
        "SEMI_MAJOR_AXIS": (-EARTH.mu_km3_s2 / float(orbit.c3_km2_s2), 50),
        "INCLINATION": (math.degrees(inclination_rad(orbit.normal)), 0.05),
    }
    turning = not is_inertial(EARTH, message["REF_FRAME"].value.upper())
    for key, (value, slack) in implied.items():
        if key in message and not turning and abs(_number(message[key]) - value) > slack:
            yield (
                f"line {message[key].line}: {key} disagrees with the state, which has {value:.2f} "
                "and was used."
            )
