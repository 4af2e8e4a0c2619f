"""Orbit Parameter Messages (CCSDS 502.0) as KVN and XML: one state, made an element set."""

import math
from collections.abc import Iterable, Iterator

from planner.astro.conics import Conic
from planner.astro.planes import inclination_rad
from planner.errors import InputError, quoted
from planner.formats.ccsds import STATE, STATE_KEYS, Entry, time_scale_of
from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.records import Contents
from planner.formats.satrec import fitted_elements, one_state_warning
from planner.formats.values import parse_number, parse_time_s
from planner.messages import Message, warning
from planner.numerics.arrays import Array, floats
from planner.sky.bodies import EARTH
from planner.sky.frames import is_inertial, require_one_meaning
from planner.sky.timescales import utc_from_scale

_Opm = dict[str, Entry]
"""One message, by keyword."""

_REQUIRED = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", *STATE_KEYS)

# How far stated elements may lie from the state's. Assumed: wide enough for mean elements, which
# J2 sets some 10 km and 0.02° from the osculating ones in a low orbit.
_SEMI_MAJOR_AXIS_SLACK_KM = 50
_INCLINATION_SLACK_DEG = 0.05


def read_opm(entries: Iterable[Entry], source: str) -> Contents:
    contents = Contents(warnings=[one_state_warning(source)])
    with whole_or_refused(source):
        for message in _messages(entries):
            _require_complete(message)
            utc_s = _epoch_s(message)
            position_km = _vector(message, ("X", "Y", "Z"), "km")
            velocity_km_s = _vector(message, ("X_DOT", "Y_DOT", "Z_DOT"), "km/s")
            frame = _frame(message, utc_s)
            with at_line(message["X"].line):
                elements = fitted_elements(frame, utc_s, position_km, velocity_km_s)
            contents.sets.append(
                elements.named(_text(message, "OBJECT_NAME"), _text(message, "OBJECT_ID"))
            )
            contents.warnings += _unflown_manoeuvres(message, source)
            if is_inertial(EARTH, frame):
                orbit = Conic.from_state(EARTH.mu_km3_s2, position_km, velocity_km_s)
                contents.warnings += _disagreements(message, orbit, source)
    return contents


def _messages(entries: Iterable[Entry]) -> Iterator[_Opm]:
    message: _Opm = {}
    for entry in entries:
        if entry.key in ("CCSDS_OPM_VERS", "META_START") and "EPOCH" in message:
            yield message
            message = {}
        for part in _parts(entry):
            earlier = message.setdefault(part.key, part)
            if part.key in _REQUIRED and earlier.value != part.value:
                raise LineError(part.line, f"{part.key} is given twice.")
    if message:
        yield message


def _parts(entry: Entry) -> list[Entry]:
    """XML gives the state as one row, and KVN as a keyword for each part."""
    if entry.key != STATE:
        return [entry]
    parts = zip(STATE_KEYS, entry.value.split(), strict=False)
    return [Entry(entry.line, key, value) for key, value in parts]


def _require_complete(message: _Opm) -> None:
    for key in _REQUIRED:
        if key not in message:
            first_line = min(entry.line for entry in message.values())
            raise LineError(first_line, f"the message has no {key}.")


def _text(message: _Opm, key: str) -> str:
    return message[key].value if key in message else ""


def _epoch_s(message: _Opm) -> float:
    time_scale = time_scale_of(message["TIME_SYSTEM"])
    epoch = message["EPOCH"]
    with at_line(epoch.line, "EPOCH"):
        return float(utc_from_scale(parse_time_s(epoch.value, needs_clock=True), time_scale))


def _frame(message: _Opm, utc_s: float) -> str:
    centre = message["CENTER_NAME"]
    if centre.value.upper() != "EARTH":
        raise LineError(
            centre.line,
            f"one state serves for an Earth orbit, not for {quoted(centre.value)}.",
            code="unsupported_file",
            remedy="Give an ephemeris.",
        )
    frame = message["REF_FRAME"].value.upper()
    frame_epoch = message.get("REF_FRAME_EPOCH")
    if frame_epoch:
        with at_line(frame_epoch.line):
            require_one_meaning(frame, parse_time_s(frame_epoch.value) - utc_s)
    return frame


def _vector(message: _Opm, keys: tuple[str, str, str], unit: str) -> Array:
    return floats([_number(message[key], unit) for key in keys])


def _number(entry: Entry, unit: str | None = None) -> float:
    """A unit may follow the number, in brackets. If one is asked for, it must be that."""
    text, _, stated_unit = entry.value.partition("[")
    with at_line(entry.line, entry.key):
        if unit and stated_unit and stated_unit.rstrip("] ").lower() != unit:
            raise InputError(f"must be in {unit}.", code="bad_value")
        return parse_number(text)


def _unflown_manoeuvres(message: _Opm, source: str) -> Iterator[Message]:
    ignition = message.get("MAN_EPOCH_IGNITION")
    if ignition:
        yield warning(
            "unused_data",
            f"{source}, line {ignition.line}: manoeuvres are not flown, so times after "
            f"{quoted(ignition.value)} are those without them.",
        )


def _disagreements(message: _Opm, orbit: Conic, source: str) -> Iterator[Message]:
    """An OPM may repeat its state as Keplerian elements. Two are held against the state's own:

    a = -μ / (v² - 2μ/r),   cos i = h_z / |h|,   h = r × v   (Bate, Mueller and White 1971)
    """
    stated_axis = message.get("SEMI_MAJOR_AXIS")
    semi_major_axis_km = float(orbit.semi_major_axis_km)
    if stated_axis and abs(_number(stated_axis) - semi_major_axis_km) > _SEMI_MAJOR_AXIS_SLACK_KM:
        yield _disagreement(stated_axis, semi_major_axis_km, source)

    stated_inclination = message.get("INCLINATION")
    inclination_deg = math.degrees(inclination_rad(orbit.normal))
    if (
        stated_inclination
        and abs(_number(stated_inclination) - inclination_deg) > _INCLINATION_SLACK_DEG
    ):
        yield _disagreement(stated_inclination, inclination_deg, source)


def _disagreement(stated: Entry, of_the_state: float, source: str) -> Message:
    return warning(
        "doubtful_data",
        f"{source}, line {stated.line}: {stated.key} disagrees with the state, which has "
        f"{of_the_state:.2f} and was used.",
    )
