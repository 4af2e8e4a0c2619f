"""The Moon's state and pole, from the JPL ephemeris or from Breuer and Riddell's mean orbit."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from planner.astro import planes
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, direction, transformed, transposed, unit, vector
from planner.sky import earth, iau
from planner.sky.ephemeris import Ephemeris
from planner.sky.timescales import DAY_S, J2000_S, tt_s

MEAN_DISTANCE_KM = 384_400.0
_LONGITUDE_DEG = 218.3165, 13.176397
_NODE_DEG = 125.04452, -0.052953922
_ORBIT_TILT_RAD = np.radians(5.145)
_EQUATOR_TILT_RAD = np.radians(1.543)


class Moon(Protocol):
    """Geocentric vectors in the ICRF."""

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        """Position (km) and velocity (km/s)."""

    def position_km(self, utc_s: Array) -> Array: ...

    def pole(self, utc_s: Array) -> Array:
        """The unit vector to its north pole."""


@dataclass(frozen=True)
class EphemerisMoon:
    ephemeris: Ephemeris

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        return self.ephemeris.state("moon", "earth", utc_s)

    def position_km(self, utc_s: Array) -> Array:
        return self.ephemeris.position_km("moon", "earth", utc_s)

    def pole(self, utc_s: Array) -> Array:
        return direction(*iau.moon_angles_rad(utc_s)[:2])


class MeanMoon:
    """A circle whose node regresses evenly (eq. 1, 2, A1, A2), with Cassini's equator."""

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        longitude, node = _angle_rad(_LONGITUDE_DEG, utc_s), _angle_rad(_NODE_DEG, utc_s)
        toward = direction(longitude, np.arcsin(np.sin(_ORBIT_TILT_RAD) * np.sin(longitude - node)))
        along = unit(cross(planes.plane_normal(_ORBIT_TILT_RAD, node), toward))
        speed_km_s = MEAN_DISTANCE_KM * np.radians(_LONGITUDE_DEG[1]) / DAY_S
        return _from_ecliptic(MEAN_DISTANCE_KM * toward, utc_s), _from_ecliptic(
            speed_km_s * along, utc_s
        )

    def position_km(self, utc_s: Array) -> Array:
        return self.state(utc_s)[0]

    def pole(self, utc_s: Array) -> Array:
        node = _angle_rad(_NODE_DEG, utc_s) + np.pi
        return _from_ecliptic(planes.plane_normal(_EQUATOR_TILT_RAD, node), utc_s)


def _angle_rad(line_deg: tuple[float, float], utc_s: Array) -> Array:
    return floats(np.radians(line_deg[0] + line_deg[1] * (tt_s(utc_s) - J2000_S) / DAY_S))


def _from_ecliptic(a: Array, utc_s: Array) -> Array:
    obliquity = _angle_rad((23.4392911, -3.56e-7), utc_s)
    cos, sin = np.cos(obliquity), np.sin(obliquity)
    of_date = vector(
        a[..., 0], cos * a[..., 1] - sin * a[..., 2], sin * a[..., 1] + cos * a[..., 2]
    )
    return transformed(transposed(earth.date_from_j2000(utc_s)), of_date)
