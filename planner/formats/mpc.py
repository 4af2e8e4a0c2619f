"""The Minor Planet Center's one-line orbits, of minor planets and of comets."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial

from planner.errors import InputError
from planner.formats.faults import LineError, at_line
from planner.formats.osculating import (
    GAUSSIAN_CONSTANT_DEG_DAY,
    ListedBody,
    StatedOrbit,
    from_elements,
    last_digit,
)
from planner.formats.text import lines_of
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD

_LONGEST_LINE = 220  # the Minor Planet Center's have up to 202 columns
_MEAN_MOTION_AGREEMENT = 1e-4  # assumed


def _decimals(*names: str) -> str:
    """The pattern of several numbers, each after spaces."""
    return "".join(rf" +(?P<{name}>\d+\.\d+)" for name in names)


_MINOR_PLANET = re.compile(
    r"\S{5,7} .{0,14}?(?P<century>[I-K])(?P<year>\d\d)(?P<month>[1-9A-C])(?P<day>[1-9A-V])"
    + _decimals("mean_anomaly", "w", "om", "i", "e", "mean_motion", "semi_major_axis")
    + r"(?:.{30,}? [0-9A-F]{4} +(?P<name>\(.+?|[\dA]\d{3} .+?)(?: +\d{8})?|.*)"
)
_COMET = re.compile(
    r"\S{5,12}(?: +(?P<fragment>\w\w?))? +(?P<year>\d{4}) (?P<month>\d\d)"
    + _decimals("day", "q", "e", "w", "om", "i")
    + r"(?: +(?P<epoch>\d{8}))?(?:[-\d. ]* (?P<name>\S+/.+?)(?:  .*)?|.*)"
)
_UNREADABLE = re.compile(
    r"\S{5,12} (?:.{0,40}?\d\.\d){2}.*?  "
    r"(?P<name>\d*[PCDXAI](?:-\w\w?)?/\S.*?|\(\d+\) .+?|\d{4} [A-Z]{2}\d*)(?:  .*)?"
)
"""A line with numbers and a body's name, but in neither layout: damaged, or of an ancient comet."""


def has_mpc_line(text: str) -> bool:
    return any(_MINOR_PLANET.fullmatch(line) or _COMET.fullmatch(line) for line in _lines(text))


def mpc_bodies(text: str) -> Iterator[ListedBody]:
    """A line that cannot be read is listed too, so that no other is taken for the only one."""
    for line_number, line in enumerate(_lines(text), start=1):
        fields = _MINOR_PLANET.fullmatch(line) or _COMET.fullmatch(line)
        fields = fields or _UNREADABLE.fullmatch(line)
        if fields:
            yield ListedBody(_name(fields), partial(_read_line, line_number, fields))


def _lines(text: str) -> Iterator[str]:
    return (line.strip()[:_LONGEST_LINE].expandtabs(1) for line in lines_of(text))


def _name(fields: re.Match[str]) -> str:
    """A line that is cut short goes by its packed designation."""
    if fields["name"]:
        return fields["name"]
    packed = fields[0].split()[0]
    if fields.re is _COMET and fields["fragment"]:
        return f"{packed}-{fields['fragment'].upper()}"
    return packed


def _read_line(line_number: int, fields: re.Match[str]) -> StatedOrbit:
    if fields.re is _UNREADABLE:
        raise LineError(line_number, f"the orbit of {fields['name']} cannot be read.")
    with at_line(line_number):
        if fields.re is _MINOR_PLANET:
            elements = _minor_planet_elements(fields)
        else:
            elements = _comet_elements(fields)
        return StatedOrbit([from_elements(_name(fields), elements)])


def _minor_planet_elements(fields: re.Match[str]) -> dict[str, float]:
    """The line has a mean anomaly M and a semi-major axis a (au). By Kepler's third law,

        n = k / √a³,   tp = epoch - M/n,   q = a (1 - e)

    M is taken within ±180°, which gives the nearest perihelion.
    The epoch is packed, with letters that count on from 9: K2555 is 2025 May 5.
    """
    year = 100 * int(fields["century"], 36) + int(fields["year"])
    epoch_jd = _julian_date(year, int(fields["month"], 36), int(fields["day"], 36))
    semi_major_axis_au = float(fields["semi_major_axis"])
    if not semi_major_axis_au:
        raise InputError("the semi-major axis is zero.", code="bad_value")
    mean_motion_deg_day = GAUSSIAN_CONSTANT_DEG_DAY / semi_major_axis_au**1.5
    if not math.isclose(
        float(fields["mean_motion"]),
        mean_motion_deg_day,
        rel_tol=_MEAN_MOTION_AGREEMENT,
        abs_tol=last_digit(fields["mean_motion"]),  # a far body's has few digits
    ):
        raise InputError("the daily motion does not fit the semi-major axis.", code="bad_value")
    mean_anomaly_deg = math.remainder(float(fields["mean_anomaly"]), 360)
    days_from_perihelion = mean_anomaly_deg / mean_motion_deg_day
    elements = {key: float(fields[key]) for key in ("e", "i", "om", "w")}
    elements["q"] = semi_major_axis_au * (1 - elements["e"])
    elements["tp"] = epoch_jd - days_from_perihelion
    elements["epoch"] = epoch_jd
    return elements


def _comet_elements(fields: re.Match[str]) -> dict[str, float]:
    """The line has the date of perihelion, which is also the epoch unless it has another."""
    elements = {key: float(fields[key]) for key in ("e", "q", "i", "om", "w")}
    elements["tp"] = _julian_date(int(fields["year"]), int(fields["month"]), float(fields["day"]))
    epoch = fields["epoch"]  # YYYYMMDD
    if epoch:
        elements["epoch"] = _julian_date(int(epoch[:4]), int(epoch[4:6]), int(epoch[6:]))
    else:
        elements["epoch"] = elements["tp"]
    return elements


def _julian_date(year: int, month: int, day: float) -> float:
    days_to_month = datetime(year, month, 1, tzinfo=UTC).timestamp() / DAY_S
    return days_to_month + day - 1 + UNIX_EPOCH_JD
