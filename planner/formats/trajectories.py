"""A launch's path as a CSV: seconds from liftoff, and places fixed to the Earth."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from planner.errors import InputError
from planner.formats.states import LineError, at_line
from planner.formats.tables import find_header, table_rows
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction
from planner.sky.bodies import EARTH

# Each quantity's headings, with the size of their unit in seconds, km or degrees.
_LENGTHS = {"km": 1.0, "m": 1e-3}
_HEADINGS = {
    "time": dict.fromkeys(("time_s", "t_s", "time_sec", "seconds", "met_s"), 1.0)
    | {"time_min": 60.0},
    **{axis: {f"{axis}_{unit}": size for unit, size in _LENGTHS.items()} for axis in "xyz"},
    "latitude": dict.fromkeys(("latitude_deg", "lat_deg", "latitude", "lat"), 1.0),
    "longitude": dict.fromkeys(("longitude_deg", "lon_deg", "longitude", "lon"), 1.0),
    "altitude": {
        f"{word}_{unit}": size
        for word in ("altitude", "alt", "height")
        for unit, size in _LENGTHS.items()
    },
}
_FORMS = ("time", "x", "y", "z"), ("time", "latitude", "longitude", "altitude")
FORMS_TEXT = "time_s, with x_km, y_km and z_km or with latitude_deg, longitude_deg and altitude_km"


class Points(NamedTuple):
    """Earth-fixed. ``velocity_km_s`` is over the ground, where it is known."""

    after_s: Array
    position_km: Array
    lines: list[int]
    velocity_km_s: Array | None = None


def read_trajectory(text: str, source: str) -> Points | None:
    """None where the text has no such header."""
    if not (header := find_header(text, lambda keys: bool(_columns(keys)))):
        return None
    rows, lines, geodetic = list[list[float]](), [], False
    try:
        for row in table_rows(text, source, header):
            with at_line(row.line):
                if row.fault:
                    raise ValueError(row.fault)
                columns = _columns(row.cells)
                values = [row.number(key) * size for key, size in columns]
                geodetic = columns[1][0] in _HEADINGS["latitude"]
                if geodetic and (abs(values[1]) > 90 or abs(values[2]) > 360 or values[3] < -1):
                    raise ValueError(
                        "it is under the ground"
                        if values[3] < -1
                        else "that is no latitude and longitude"
                    )
                if max(map(abs, values)) > 1e12:
                    raise ValueError("a number is too large to be real")
            if values not in rows[-1:]:
                rows.append(values)
                lines.append(row.line)
    except LineError as error:
        raise InputError(f"{source}, {error}. Correct it.") from None
    table = floats(rows).reshape(-1, 4)
    return Points(table[:, 0], _from_geodetic(table[:, 1:]) if geodetic else table[:, 1:], lines)


def _columns(keys: Collection[str]) -> list[tuple[str, float]]:
    for form in _FORMS:
        found = [
            next(((k, s) for k, s in _HEADINGS[name].items() if k in keys), None) for name in form
        ]
        if all(found):
            return list(filter(None, found))
    return []


def _from_geodetic(places: Array) -> Array:
    polar = floats(
        [EARTH.geocentric(np.radians(lat), height) for lat, _, height in places.tolist()]
    )
    return direction(np.radians(places[:, 1]), polar[:, 0]) * polar[:, 1:]
