"""A launch's path as a CSV: seconds from liftoff, and places fixed to the Earth."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.tables import TableRow, find_header, table_rows
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, scaled
from planner.sky.bodies import EARTH

FORMS_TEXT = "time_s, with x_km, y_km and z_km or with latitude_deg, longitude_deg and altitude_km"

# Each quantity's headings, with the size of their unit in seconds, km or degrees.
_HEADINGS = {
    "time": {"time_s": 1, "t_s": 1, "time_sec": 1, "seconds": 1, "met_s": 1, "time_min": 60.0},
    "x": {"x_km": 1, "x_m": 1e-3},
    "y": {"y_km": 1, "y_m": 1e-3},
    "z": {"z_km": 1, "z_m": 1e-3},
    "latitude": {"latitude_deg": 1.0, "lat_deg": 1, "latitude": 1, "lat": 1},
    "longitude": {"longitude_deg": 1.0, "lon_deg": 1, "longitude": 1, "lon": 1},
    "altitude": {
        "altitude_km": 1,
        "altitude_m": 1e-3,
        "alt_km": 1,
        "alt_m": 1e-3,
        "height_km": 1,
        "height_m": 1e-3,
    },
}
_CARTESIAN = ("time", "x", "y", "z")
_GEODETIC = ("time", "latitude", "longitude", "altitude")
_LOWEST_ALTITUDE_KM = -1
_LARGEST_VALUE = 1e12


class Points(NamedTuple):
    """Earth-fixed. ``velocity_km_s`` is over the ground, where it is known."""

    after_s: Array
    position_km: Array
    lines: list[int]
    velocity_km_s: Array | None = None


def read_trajectory(text: str, source: str) -> Points | None:
    """None where the text has no such header."""
    header = find_header(text, lambda keys: _has(_CARTESIAN, keys) or _has(_GEODETIC, keys))
    if not header:
        return None
    rows: list[list[float]] = []
    lines = []
    form = None
    with whole_or_refused(source, usual_remedy="Correct it."):
        for row in table_rows(text, source, header):
            if row.fault:
                raise LineError(row.line, row.fault)
            if form is None:
                form = _CARTESIAN if _has(_CARTESIAN, row.cells) else _GEODETIC
            values = _values(row, form)
            if not rows or values != rows[-1]:
                rows.append(values)
                lines.append(row.line)
    table = floats(rows).reshape(-1, 4)
    after_s = table[:, 0]
    if form == _GEODETIC:
        return Points(after_s, _from_geodetic(table[:, 1], table[:, 2], table[:, 3]), lines)
    return Points(after_s, table[:, 1:], lines)


def _key_of(quantity: str, keys: Collection[str]) -> str | None:
    return next((key for key in _HEADINGS[quantity] if key in keys), None)


def _has(quantities: tuple[str, ...], keys: Collection[str]) -> bool:
    return all(_key_of(quantity, keys) for quantity in quantities)


def _values(row: TableRow, form: tuple[str, ...]) -> list[float]:
    values = []
    with at_line(row.line):
        for quantity in form:
            key = _key_of(quantity, row.cells) or quantity
            values.append(row.number(key) * _HEADINGS[quantity][key])
    if form == _GEODETIC:
        _, latitude_deg, longitude_deg, altitude_km = values
        if altitude_km < _LOWEST_ALTITUDE_KM:
            raise LineError(row.line, "it is under the ground.")
        if abs(latitude_deg) > 90 or abs(longitude_deg) > 360:
            raise LineError(row.line, "that is no latitude and longitude.")
    if any(abs(value) > _LARGEST_VALUE for value in values):
        raise LineError(row.line, "a number is too large to be real.")
    return values


def _from_geodetic(latitude_deg: Array, longitude_deg: Array, altitude_km: Array) -> Array:
    """Earth-fixed positions (n, 3) in km, by way of the geocentric latitude φ′ and radius r.

    r (cos φ′ cos λ, cos φ′ sin λ, sin φ′)
    """
    places = zip(np.radians(latitude_deg).tolist(), altitude_km.tolist(), strict=True)
    geocentric = floats([EARTH.geocentric(latitude, altitude) for latitude, altitude in places])
    geocentric_latitude_rad = geocentric[:, 0]
    radius_km = geocentric[:, 1]
    return scaled(direction(np.radians(longitude_deg), geocentric_latitude_rad), radius_km)
