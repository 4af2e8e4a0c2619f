"""Orbit Mean-elements Messages (CCSDS 502.0) as KVN, XML, JSON and CSV.

Each notation is first made a stream of ``_RawOmm``, and one reader makes element sets of those.
"""

import json
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from planner.errors import InputError, quoted
from planner.formats.ccsds import Entry
from planner.formats.records import (
    LONGEST_NAME,
    SGP4,
    Contents,
    Damage,
    ElementSet,
    catalogue_number,
    damage_code,
    require_sgp4,
)
from planner.formats.tables import TableHeader, table_rows
from planner.formats.values import parse_number, parse_time_s
from planner.sky.bodies import EARTH
from planner.sky.frames import is_inertial
from planner.sky.timescales import DAY_S, TIME_SCALES, to_datetime, utc_from_scale

_MOST_BROKEN_OBJECTS = 50
_SGP4_NAMES = ("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "SGP", "TLE")
_SGP4_XP_TYPE = "4"
_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_UNITS = {"MEAN_MOTION": "rev/day", "SEMI_MAJOR_AXIS": "km"} | dict.fromkeys(_ANGLES, "deg")
_SINGLE_KEYS = frozenset({"EPOCH", "BSTAR", *_UNITS})
_BETWEEN_OBJECTS = re.compile(r"[\s,]*")
_LABEL_IN_JSON = re.compile(r'"(NORAD_CAT_ID|OBJECT_NAME)": *"?([^",\n]*)')
_LARGEST_SEMI_MAJOR_AXIS_KM = 1e7
_MEAN_MOTION_SLACK = 0.01
"""The share by which a stated mean motion may differ from that of a stated semi-major axis."""


class _RawOmm(NamedTuple):
    """One message as text.

    Attributes:
        values: By keyword, in capitals.
        lines: The line of each keyword, in the notations that give each a line.
        fault: What is wrong with its notation, as a sentence, if anything is.
        fault_line: Where that is, if not on the first line.
    """

    first_line: int
    values: Mapping[str, str]
    lines: Mapping[str, int] = {}
    fault: str = ""
    fault_line: int | None = None


def is_omm_header(keys: Collection[str]) -> bool:
    return "epoch" in keys and "inclination" in keys


def read_omm_entries(entries: Iterable[Entry]) -> Contents:
    """KVN or XML, with any number of messages."""
    return _contents(_entry_messages(entries))


def read_omm_json(text: str, source: str, start: int = 0) -> Contents:
    """A list of objects, one object, or an object a line, from an offset in the text."""
    return _contents(_json_messages(text, source, start))


def read_omm_csv(text: str, source: str, header: TableHeader) -> Contents:
    return _contents(
        _RawOmm(row.line, {key.upper(): cell for key, cell in row.cells.items()}, fault=row.fault)
        for row in table_rows(text, source, header)
    )


def omm_fields(elements: ElementSet) -> dict[str, Any]:
    """An element set as an OMM's JSON object."""
    epoch = to_datetime(elements.epoch_s).replace(tzinfo=None)
    return {
        "OBJECT_NAME": elements.name,
        "OBJECT_ID": elements.designator,
        "NORAD_CAT_ID": elements.number,
        "EPOCH": epoch.isoformat(timespec="microseconds"),
        "MEAN_ELEMENT_THEORY": elements.theory,
        "REF_FRAME": elements.frame,
        "MEAN_MOTION": elements.mean_motion_rev_day,
        "ECCENTRICITY": elements.eccentricity,
        "INCLINATION": elements.inclination_deg,
        "RA_OF_ASC_NODE": elements.node_deg,
        "ARG_OF_PERICENTER": elements.perigee_deg,
        "MEAN_ANOMALY": elements.mean_anomaly_deg,
        "BSTAR": elements.bstar,
        "MEAN_MOTION_DOT": elements.mean_motion_dot,
        "MEAN_MOTION_DDOT": elements.mean_motion_ddot,
    }


def _entry_messages(entries: Iterable[Entry]) -> Iterator[_RawOmm]:
    """A message begins with its version, with its metadata, or with a second name."""
    values: dict[str, str] = {}
    lines: dict[str, int] = {}
    repeated: Entry | None = None
    for entry in entries:
        line, key, value = entry
        if key in ("CCSDS_OMM_VERS", "META_START") or (key == "OBJECT_NAME" and key in values):
            is_more_than_a_header = values.keys() & {"EPOCH", "OBJECT_NAME", *_ANGLES}
            if is_more_than_a_header:
                yield _gathered(values, lines, repeated)
            values = {}
            lines = {}
            repeated = None
        if key in _SINGLE_KEYS and values.get(key, value) != value:
            repeated = entry
        values[key] = value
        lines[key] = line
    if values:
        yield _gathered(values, lines, repeated)


def _gathered(values: dict[str, str], lines: dict[str, int], repeated: Entry | None) -> _RawOmm:
    first_line = min(lines.values())
    if repeated is None:
        return _RawOmm(first_line, values, lines)
    fault = f"{repeated.key} is given twice."
    return _RawOmm(first_line, values, lines, fault=fault, fault_line=repeated.line)


def _json_messages(text: str, source: str, start: int) -> Iterator[_RawOmm]:
    """One object at a time, so that each has its line and a broken one costs only itself."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    line = 1
    counted_to = 0
    in_list = False
    broken_count = 0
    offset = _next_json_token(text, start)
    while offset < len(text):
        line += text.count("\n", counted_to, offset)
        counted_to = offset
        if text[offset] == ("]" if in_list else "["):
            in_list = not in_list
            offset = _next_json_token(text, offset + 1)
            continue
        try:
            item, end = decoder.raw_decode(text, offset)
            fault = ""
        except json.JSONDecodeError as error:
            broken_count += 1
            fault = f"the JSON is broken or cut off ({error.msg})."
            end = _end_of_broken_object(text, offset, in_list)
            if end <= offset or broken_count > _MOST_BROKEN_OBJECTS:
                raise InputError(
                    f"{source}, line {line}: {fault}",
                    code="damaged_file",
                    remedy="Download or save it again.",
                ) from None
            item = dict(_LABEL_IN_JSON.findall(text[offset:end]))  # to tell whose it is
        except RecursionError:
            raise InputError(
                f"{source}: the JSON is nested too deeply to be an OMM.", code="unsupported_file"
            ) from None
        yield _RawOmm(line, _json_values(item), fault=fault)
        offset = _next_json_token(text, end)
    if in_list:
        raise InputError(
            f"{source}, line {line}: the JSON list is cut off.",
            code="damaged_file",
            remedy="Download it again.",
        )


def _next_json_token(text: str, offset: int) -> int:
    gap = _BETWEEN_OBJECTS.match(text, offset)
    return gap.end() if gap else offset


def _end_of_broken_object(text: str, offset: int, in_list: bool) -> int:
    """An OMM's object holds no other, so the next brace begins the next set."""
    next_object = text.find("{", offset + 1)
    if next_object > 0:
        return next_object
    return text.rfind("]") if in_list else len(text)


def _json_values(item: object) -> dict[str, str]:
    if not isinstance(item, dict):
        return {}
    return {
        key.strip().upper(): str(value).strip() for key, value in item.items() if value is not None
    }


def _contents(messages: Iterable[_RawOmm]) -> Contents:
    contents = Contents()
    for message in messages:
        if message.fault:
            error = InputError(message.fault, code="damaged_file")
            line = message.fault_line or message.first_line
            contents.damage.append(_damage(message, line, error))
            continue
        reader = _OmmReader(message.values)
        try:
            contents.sets.append(reader.element_set())
        except InputError as error:
            line = message.lines.get(reader.last_key, message.first_line)
            contents.damage.append(_damage(message, line, error))
    return contents


def _damage(message: _RawOmm, line: int, error: InputError) -> Damage:
    try:
        number = catalogue_number(message.values.get("NORAD_CAT_ID", ""))
    except InputError:
        number = None
    return Damage(
        line,
        error.cause,
        name=message.values.get("OBJECT_NAME", ""),
        number=number,
        designator=message.values.get("OBJECT_ID", ""),
        remedy=error.remedy or "Correct it, or get the elements again.",
        code=damage_code(error),
    )


class _OmmReader:
    """Reads one message, remembering the last keyword so that a fault can name its line."""

    def __init__(self, values: Mapping[str, str]) -> None:
        self._values = values
        self.last_key = ""

    def element_set(self) -> ElementSet:
        theory = self._theory()
        is_sgp4 = theory == SGP4
        self._choice("CENTER_NAME", ("EARTH",))
        frame = self._frame(is_sgp4)
        epoch_s = self._epoch_s()
        number = self._text("NORAD_CAT_ID", "")
        elements = ElementSet(
            name=self._label("OBJECT_NAME"),
            # pandas writes a column of whole numbers with gaps as floats.
            number=catalogue_number(number.removesuffix(".0")) if number else None,
            designator=self._label("OBJECT_ID"),
            epoch_s=epoch_s,
            mean_motion_rev_day=self._mean_motion_rev_day(is_sgp4),
            eccentricity=self._number("ECCENTRICITY"),
            inclination_deg=self._number("INCLINATION"),
            node_deg=self._number("RA_OF_ASC_NODE"),
            perigee_deg=self._number("ARG_OF_PERICENTER"),
            mean_anomaly_deg=self._number("MEAN_ANOMALY"),
            bstar=self._number("BSTAR") if is_sgp4 else 0.0,
            mean_motion_dot=self._number("MEAN_MOTION_DOT", "0"),
            mean_motion_ddot=self._number("MEAN_MOTION_DDOT", "0"),
            theory=theory,
            frame=frame,
        )
        self.last_key = ""
        return elements.checked()

    def _label(self, key: str) -> str:
        """JSON can hold half of a surrogate pair, which no output could."""
        return self._values.get(key, "")[:LONGEST_NAME].encode("utf-8", "replace").decode()

    def _theory(self) -> str:
        theory = self._text("MEAN_ELEMENT_THEORY", SGP4).upper()
        if "XP" in theory or self._text("BTERM", ""):  # SGP4-XP has BTERM in place of BSTAR
            require_sgp4(_SGP4_XP_TYPE)
        if theory not in _SGP4_NAMES:
            return theory[:40]
        require_sgp4(self._text("EPHEMERIS_TYPE", "").removesuffix(".0").lstrip("+0"))
        return SGP4

    def _frame(self, is_sgp4: bool) -> str:
        frame = self._text("REF_FRAME", "TEME").upper().replace("TEMEOFDATE", "TEME")
        if frame == "TEME" or (not is_sgp4 and is_inertial(EARTH, frame)):
            return frame
        wanted = "TEME" if is_sgp4 else "inertial, such as EME2000"
        raise InputError(f"REF_FRAME is {quoted(frame)}, but must be {wanted}.", code="bad_value")

    def _epoch_s(self) -> float:
        time_scale = self._choice("TIME_SYSTEM", TIME_SCALES)
        epoch_s = parse_time_s(self._text("EPOCH"), needs_clock=True)
        if time_scale == "UTC":  # as in a whole catalogue, which so needs no array for each set
            return epoch_s
        return float(utc_from_scale(epoch_s, time_scale))

    def _mean_motion_rev_day(self, is_sgp4: bool) -> float:
        """As stated, or else from the semi-major axis by Kepler's third law, n = √(μ/a³)."""
        if not is_sgp4 and not self._text("MEAN_MOTION", ""):
            return self._keplerian_mean_motion_rev_day()
        stated = self._number("MEAN_MOTION")
        if self._text("SEMI_MAJOR_AXIS", ""):
            implied = self._keplerian_mean_motion_rev_day()
            if abs(stated / implied - 1) > _MEAN_MOTION_SLACK:
                raise InputError(
                    f"SEMI_MAJOR_AXIS means {implied:.4f} revolutions a day, but MEAN_MOTION is "
                    f"{stated:g}.",
                    code="bad_value",
                )
        return stated

    def _keplerian_mean_motion_rev_day(self) -> float:
        semi_major_axis_km = self._number("SEMI_MAJOR_AXIS")
        if not EARTH.radius_km < semi_major_axis_km < _LARGEST_SEMI_MAJOR_AXIS_KM:
            raise InputError(
                f"SEMI_MAJOR_AXIS {semi_major_axis_km:g} is not that of an Earth orbit in km.",
                code="bad_value",
            )
        mean_motion_rad_s = math.sqrt(EARTH.mu_km3_s2 / semi_major_axis_km**3)
        return mean_motion_rad_s * DAY_S / math.tau

    def _choice(self, key: str, allowed: tuple[str, ...]) -> str:
        """The first of the allowed values is the default."""
        value = self._text(key, allowed[0]).upper()
        if value not in allowed:
            raise InputError(
                f"{key} is {quoted(value)}, but must be {' or '.join(allowed)}.", code="bad_value"
            )
        return value

    def _text(self, key: str, default: str | None = None) -> str:
        self.last_key = key
        value = self._values.get(key) or default
        if value is None:
            raise InputError(f"{key} is missing.", code="damaged_file")
        return value

    def _number(self, key: str, default: str | None = None) -> float:
        text, _, unit = self._text(key, default).partition("[")
        # Five letters of the unit are enough, so that "rev/d" and "degrees" pass.
        if unit and key in _UNITS and not unit.lower().startswith(_UNITS[key][:5]):
            raise InputError(
                f"{key} must be in {_UNITS[key]}, not {quoted(unit.rstrip(']'))}.", code="bad_value"
            )
        try:
            return parse_number(text)
        except InputError as error:
            raise error.restated(f"{key} {error.cause}") from None
