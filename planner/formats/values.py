"""Numbers, times and positions written as text. Each parser raises ValueError with the remedy."""

import math
import re
from datetime import date, timedelta

from planner.errors import quoted
from planner.formats.text import tidy

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_TIME = re.compile(
    r"(\d{4})(?:[-/](\d\d?)[-/](\d\d?)|-(\d{3})|(\d\d)(\d\d))"
    r"(?:[T _] *(\d\d?)(?::?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?)?)?"
    r" *(?:Z|UTC|GMT|([-+])(\d\d)(?::?(\d\d))?)?",
    re.ASCII | re.IGNORECASE,
)
_UNIX_EPOCH_DAY = date(1970, 1, 1).toordinal()
_FIRST_YEAR, _LAST_YEAR = 1600, 2599

_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW])? *([-+])? *{_PART} *(?:[°º˚D:]|DEG)?"
    rf"(?: *(?<![\d.]){_PART} *['′’:]?(?: *(?<![\d.]){_PART} *(?:[\"″”]|'')?)?)? *([NSEW])?"
)


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or comma."""
    text = text.strip()
    if _NUMBER.fullmatch(text):
        value = float(text.replace(",", ".").lower().replace("d", "e"))
        if math.isfinite(value):
            return value
    raise ValueError(f"{quoted(text)} is not a number")


def parse_time_s(text: str, *, needs_clock: bool = False) -> float:
    """An ISO 8601 or CCSDS time, by month or day of year, as seconds since 1970.

    It is UTC unless it carries an offset. A leap second reads as the second that follows it.
    """
    match = _TIME.fullmatch(text.strip())
    if not match or (needs_clock and match[8] is None):
        raise ValueError(f"{quoted(text)} is not a time. Write it as 2025-03-14T23:07:42")
    year, hour, minute = int(match[1]), int(match[7] or 0), int(match[8] or 0)
    second = float((match[9] or "0").replace(",", "."))
    if not _FIRST_YEAR <= year <= _LAST_YEAR:
        raise ValueError(f"{quoted(text)} is out of range. Use years {_FIRST_YEAR}..{_LAST_YEAR}")
    try:
        if match[4]:
            day = date(year, 1, 1) + timedelta(int(match[4]) - 1)
        else:
            day = date(year, int(match[2] or match[5]), int(match[3] or match[6]))
    except ValueError:
        day = date.min
    if day.year != year:
        raise ValueError(f"{quoted(text)} is not a date in the calendar. Check the month and day")
    clock_s = hour * 3600 + minute * 60 + second
    offset_h, offset_min = int(match[11] or 0), int(match[12] or 0)
    if (
        max(minute, offset_min) > 59
        or offset_h > 23
        or second >= (61 if minute == 59 else 60)
        or (hour > 23 and clock_s != 86400)
    ):
        raise ValueError(f"{quoted(text)} is not a time of day. Check the hour, minute and second")
    offset_s = (offset_h * 3600 + offset_min * 60) * (-1 if match[10] == "-" else 1)
    return (day.toordinal() - _UNIX_EPOCH_DAY) * 86400 - offset_s + clock_s


def is_iso_time(text: str) -> bool:
    return _TIME.fullmatch(text) is not None


def parse_hours(text: str) -> float:
    """A time of day, ``10:30``, ``10:30:15``, ``10.5`` or ``10:30 pm``, as hours in 0..24."""
    clock = r"(?:(\d\d?)[:h]([0-5]\d)(?::([0-5]\d))?|(\d\d?(?:\.\d+)?)h?) *(?:([ap])\.?m\.?)?"
    if match := re.fullmatch(clock, text.strip().lower()):
        hours = float(match[4] or match[1]) + int(match[2] or 0) / 60 + int(match[3] or 0) / 3600
        if match[5] and 1 <= hours < 13:
            return hours % 12 + 12 * (match[5] == "p")
        if hours <= 24 and not match[5]:
            return hours
    raise ValueError(f"{quoted(text)} is not a time of day. Write it as HH:MM, such as 10:30")


def mistakable_hours(text: str) -> list[str]:
    """How times such as ``10.30`` were read: many people write 10:30 so."""
    return [
        f"{hour}.{part} was read as decimal hours, {hour}:{int(part) * 0.6:02.0f}. "
        f"Write {hour}:{part} if you meant that."
        for hour, part in re.findall(r"(\d\d?)\.(?!00)([0-5]\d)(?!\d)", text)
    ]


def parse_position(text: str) -> tuple[float, float, float]:
    """Latitude (deg), east longitude (deg, -180..180) and height (m) as people write them.

    For example ``-39.26,177.87``, ``28.6083N 80.6041W`` or ``28°36'30"N 80°36'15"W, 12``.
    """
    parts = _position_parts(tidy(text).upper().strip(" ()[]\n\t")) if len(text) < 200 else []
    angles = [parse_angle(part) for part in parts[:2]]
    if len(parts) not in (2, 3) or not angles[0] or not angles[1]:
        raise ValueError(
            f"{quoted(text)} is not a position. Write LAT,LON or LAT,LON,HEIGHT_M in degrees, "
            "such as 28.6083,-80.6041"
        )
    (latitude, first), (longitude, second) = angles[0], angles[1]
    if first in ("E", "W") and second in ("N", "S"):
        latitude, longitude = longitude, latitude
    elif first in ("E", "W") or second in ("N", "S"):
        raise ValueError(f"{quoted(text)} needs one latitude (N, S), then one longitude (E, W)")
    height_m = parse_number(parts[2].removesuffix("M")) if len(parts) == 3 else 0.0
    return checked_position(latitude, longitude, height_m)


def checked_position(
    latitude: float, longitude: float, height: float
) -> tuple[float, float, float]:
    """A position within its bounds, with the longitude in -180..180."""
    if not -90 <= latitude <= 90:
        raise ValueError(f"latitude {latitude:g} is outside -90..90. Give the latitude first")
    if not -180 <= longitude <= 360:
        raise ValueError(f"longitude {longitude:g} is outside -180..360. Give degrees east")
    if not -12_000 <= height <= 100_000:
        raise ValueError(f"height {height:g} m is outside -12000..100000. Give metres")
    return latitude, round(longitude - 360, 10) if longitude > 180 else longitude, height


def _position_parts(text: str) -> list[str]:
    if ";" in text:
        return [part.replace(",", ".") for part in text.split(";")]
    # A hemisphere letter closes its angle, unless the text begins with one.
    boundary = r",|(?=[NSEW])" if text[:1] in "NSEW" else r",|(?<=[NSEW])(?!G)"
    parts = [part.strip() for part in re.split(boundary, text) if part.strip()]
    return text.split() if len(parts) == 1 else parts


def parse_angle(text: str) -> tuple[float, str] | None:
    """An angle in signed degrees, and its hemisphere letter if it has one."""
    match = _ANGLE.fullmatch(text.strip())
    if not match:
        return None
    before, sign, degrees, minutes, seconds, after = match.groups(default="")
    small = float(minutes or 0), float(seconds or 0)
    letter = before + after
    if len(letter) > 1 or (letter and sign == "-") or max(small) >= 60:
        return None
    if (minutes and "." in degrees) or (seconds and "." in minutes):
        return None
    size = float(degrees) + small[0] / 60 + small[1] / 3600
    return (-size if sign == "-" or letter in ("S", "W") else size), letter
