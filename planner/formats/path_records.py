"""What the files of a launch's path hold, and places on the ellipsoid as Earth-fixed positions."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from planner.formats.faults import LineError
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, scaled
from planner.sky.bodies import EARTH

Clock: TypeAlias = Literal["from liftoff", "from an unknown epoch", "utc"]

EARTH_FIXED = "FIXED_CB"
_LOWEST_ALTITUDE_KM = -1


@dataclass(frozen=True)
class RecordedPath:
    """A path on its file's own clock and axes. Vectors have shape (n, 3).

    Attributes:
        clock: What ``time_s`` counts from. UTC is in seconds since 1970.
        lines: Each point's line in the file.
        frame: As CCSDS names it. It is None where the file should name one, and does not.
        frame_epoch_s: The instant at which a frame of epoch is frozen.
    """

    clock: Clock
    time_s: Array
    position_km: Array
    lines: list[int]
    velocity_km_s: Array | None = None
    frame: str | None = EARTH_FIXED
    frame_epoch_s: float | None = None


class Points(NamedTuple):
    """Earth-fixed, and timed from liftoff. ``velocity_km_s`` is over the ground, if it is known."""

    after_s: Array
    position_km: Array
    lines: list[int]
    velocity_km_s: Array | None = None


def require_place(line: int, latitude_deg: float, longitude_deg: float, altitude_km: float) -> None:
    if altitude_km < _LOWEST_ALTITUDE_KM:
        raise LineError(line, "it is under the ground.")
    if abs(latitude_deg) > 90 or abs(longitude_deg) > 360:
        raise LineError(line, "that is no latitude and longitude.")


def from_geodetic(latitude_deg: Array, longitude_deg: Array, altitude_km: Array) -> Array:
    """Earth-fixed positions (n, 3) in km, by way of the geocentric latitude φ′ and radius r.

    r (cos φ′ cos λ, cos φ′ sin λ, sin φ′)
    """
    places = zip(np.radians(latitude_deg).tolist(), altitude_km.tolist(), strict=True)
    geocentric = floats([EARTH.geocentric(latitude, altitude) for latitude, altitude in places])
    geocentric_latitude_rad, radius_km = geocentric.reshape(-1, 2).T
    return scaled(direction(np.radians(longitude_deg), geocentric_latitude_rad), radius_km)
