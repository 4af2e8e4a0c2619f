"""What the headings of a path's table mean: the planner's own, STK's and GMAT's.

Headings are as ``tables.column_key`` gives them.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from planner.formats.faults import LineError
from planner.formats.path_records import EARTH_FIXED, Clock
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD


class TimeColumn(NamedTuple):
    """A column of numbers n, which mean ``zero_s + n * unit_s``, or with no unit one of dates."""

    key: str
    clock: Clock
    unit_s: float | None = None
    zero_s: float = 0.0
    time_scale: str = "UTC"


class NumberColumn(NamedTuple):
    """``unit`` is in km, km/s or degrees."""

    key: str
    unit: float = 1.0


class PathColumns(NamedTuple):
    """``position`` is x, y and z, or if ``is_geodetic`` the latitude, longitude and altitude."""

    time: TimeColumn
    position: Sequence[NumberColumn]
    velocity: Sequence[NumberColumn] = ()
    frame: str | None = EARTH_FIXED
    is_geodetic: bool = False


_FOOT_KM = 3.048e-4
_LENGTHS_KM = {"km": 1.0, "m": 1e-3, "ft": _FOOT_KM}
_SPEEDS_KM_S = {"km_sec": 1.0, "km_s": 1.0, "m_sec": 1e-3, "m_s": 1e-3, "ft_sec": _FOOT_KM}


def _headings(names: Sequence[str], units: Mapping[str, float]) -> list[NumberColumn]:
    return [NumberColumn(f"{name}_{unit}", size) for name in names for unit, size in units.items()]


_CARTESIAN = [_headings([axis], _LENGTHS_KM) for axis in "xyz"]
_VELOCITY = [_headings([f"v{axis}"], _SPEEDS_KM_S) for axis in "xyz"]
_GEODETIC = [
    [NumberColumn(key) for key in ("latitude_deg", "lat_deg", "latitude", "lat")],
    [NumberColumn(key) for key in ("longitude_deg", "lon_deg", "longitude", "lon")],
    _headings(["altitude", "alt", "height"], _LENGTHS_KM),
]

_TIMES = [
    TimeColumn("time_s", "from liftoff", 1.0),
    TimeColumn("t_s", "from liftoff", 1.0),
    TimeColumn("time_sec", "from liftoff", 1.0),
    TimeColumn("seconds", "from liftoff", 1.0),
    TimeColumn("met_s", "from liftoff", 1.0),
    TimeColumn("time_min", "from liftoff", 60.0),
    TimeColumn("time_utcg", "utc"),
    TimeColumn("time_iso_ymd", "utc"),
    TimeColumn("time_utc", "utc"),
    TimeColumn("time_taig", "utc", time_scale="TAI"),
    TimeColumn("time_jdate", "utc", DAY_S, zero_s=-UNIX_EPOCH_JD * DAY_S),
    TimeColumn("time_epsec", "from an unknown epoch", 1.0),
    TimeColumn("time_epmin", "from an unknown epoch", 60.0),
    TimeColumn("time_ephr", "from an unknown epoch", 3600.0),
    TimeColumn("time_epday", "from an unknown epoch", DAY_S),
]

_TITLE_FRAMES = {
    "J2000": "J2000",
    "ICRF": "ICRF",
    "FIXED": EARTH_FIXED,
    "ECF": EARTH_FIXED,
    "TEME": "TEME",
    "TEMEOFDATE": "TEME",
    "TRUEOFDATE": "TOD",
    "MEANOFDATE": "MOD",
}

_GMAT_DATE = re.compile(r"(?P<craft>\w+)_(?P<scale>utc|tai|a1|tt|tdb)(?P<form>gregorian|modjulian)")
_GMAT_ELAPSED = re.compile(r"(?P<craft>\w+)_elapsed(?P<unit>secs|days)")
_GMAT_ZERO_JD = 2430000.0
"""GMAT's modified Julian dates count from this one, and not from the usual 2400000.5."""

_A1_MINUS_TAI_S = 0.0343817
_GMAT_FRAMES = {
    "earthfixed_": EARTH_FIXED,
    "earthmj2000eq_": "EME2000",
    "earthicrf_": "ICRF",
    "earthmj2000ec_": "J2000_ECLIPTIC",
    "": "EME2000",
}
"""GMAT's own coordinate systems, as they stand in a heading. With none, it is EarthMJ2000Eq."""


def is_path_header(keys: Collection[str]) -> bool:
    if _gmat_time(keys):
        return any(key.endswith(("_x", "_latitude")) for key in keys)
    has_time = any(column.key in keys for column in _TIMES)
    return has_time and bool(_found(_CARTESIAN, keys) or _found(_GEODETIC, keys))


def path_columns(keys: Collection[str], title: str, line: int) -> PathColumns:
    """For keys that pass ``is_path_header``. ``title`` is the text above them."""
    gmat = _gmat_time(keys)
    if gmat:
        craft, time = gmat
        return _gmat_columns(keys, craft, time, line)

    time = next(column for column in _TIMES if column.key in keys)
    cartesian = _found(_CARTESIAN, keys)
    geodetic = _found(_GEODETIC, keys)
    if cartesian and time.clock == "from liftoff":
        return PathColumns(time, cartesian)
    if geodetic:
        return PathColumns(time, geodetic, is_geodetic=True)
    return PathColumns(time, cartesian, _found(_VELOCITY, keys), _frame_in(title))


def _found(
    quantities: Sequence[Sequence[NumberColumn]], keys: Collection[str]
) -> list[NumberColumn]:
    """The first heading that the table has for each quantity, or nothing if it lacks one."""
    found = []
    for headings in quantities:
        present = [column for column in headings if column.key in keys]
        if not present:
            return []
        found.append(present[0])
    return found


def _frame_in(title: str) -> str | None:
    """STK heads x, y and z alike in every frame, and names that only in a report's title.

    What comes before a colon is the vehicle's name.
    """
    styles = " ".join(line.rpartition(":")[2] for line in title.upper().splitlines())
    words = re.findall(r"[A-Z0-9]+", styles)
    frames = {_TITLE_FRAMES[word] for word in words if word in _TITLE_FRAMES}
    return frames.pop() if len(frames) == 1 and "ECLIPTIC" not in words else None


def _gmat_time(keys: Collection[str]) -> tuple[str, TimeColumn] | None:
    """The spacecraft's name, and its column of dates, or failing that of elapsed times."""
    for key in keys:
        date = _GMAT_DATE.fullmatch(key)
        if date:
            return date["craft"], _gmat_date_column(key, date["scale"], date["form"])
    for key in keys:
        elapsed = _GMAT_ELAPSED.fullmatch(key)
        if elapsed:
            unit_s = DAY_S if elapsed["unit"] == "days" else 1.0
            return elapsed["craft"], TimeColumn(key, "from an unknown epoch", unit_s)
    return None


def _gmat_date_column(key: str, scale: str, form: str) -> TimeColumn:
    column = TimeColumn(key, "utc", time_scale=scale.upper())
    if form == "modjulian":
        column = column._replace(unit_s=DAY_S, zero_s=(_GMAT_ZERO_JD - UNIX_EPOCH_JD) * DAY_S)
    if scale == "a1":
        column = column._replace(time_scale="TAI", zero_s=column.zero_s - _A1_MINUS_TAI_S)
    return column


def _gmat_columns(keys: Collection[str], craft: str, time: TimeColumn, line: int) -> PathColumns:
    positions = [key for key in keys if key.endswith(("_x", "_latitude"))]
    if not all(key.startswith(f"{craft}_") for key in positions):
        raise LineError(
            line,
            "the report is of more than one object.",
            code="unsupported_file",
            remedy="Report the time and position of one spacecraft.",
        )

    def columns(prefix: str, names: Sequence[str]) -> list[NumberColumn]:
        return _found([[NumberColumn(f"{craft}_{prefix}{name}")] for name in names], keys)

    for system, frame in _GMAT_FRAMES.items():
        position = columns(system, ["x", "y", "z"])
        if position and (frame == EARTH_FIXED or time.clock == "utc"):
            return PathColumns(time, position, columns(system, ["vx", "vy", "vz"]), frame)
    for body in ("earth_", ""):
        place = columns(body, ["latitude", "longitude", "altitude"])
        if place:
            return PathColumns(time, place, is_geodetic=True)
    raise LineError(
        line,
        "the report's positions cannot be fixed to the Earth.",
        code="unsupported_frame",
        remedy="Report UTCGregorian, with X, Y and Z in EarthFixed, EarthMJ2000Eq or EarthICRF.",
    )
