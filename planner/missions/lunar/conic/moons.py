"""The Moon's state and pole, from the JPL ephemeris or from Breuer and Riddell's mean orbit."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from planner.astro import ecliptic, planes
from planner.missions.lunar.state_vectors import StateVector
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, direction, transformed, transposed, unit
from planner.sky import earth, iau
from planner.sky.ephemeris import Ephemeris
from planner.sky.timescales import CENTURY_DAYS, DAY_S, J2000_S, tt_s

# The Moon's usual mean elements, on the ecliptic and equinox of date. Angles are those of J2000.
MEAN_DISTANCE_KM = 384_400.0
_MEAN_LONGITUDE_DEG = 218.3165
_MEAN_MOTION_DEG_DAY = 13.176397
_NODE_DEG = 125.04452
_NODE_RATE_DEG_DAY = -0.052953922
_ORBIT_INCLINATION_RAD = np.radians(5.145)
_EQUATOR_INCLINATION_RAD = np.radians(1.543)


class MoonModel(Protocol):
    """Geocentric vectors in the ICRF, of shape (n, 3) for times of shape (n,)."""

    def state(self, utc_s: Array) -> StateVector: ...

    def position_km(self, utc_s: Array) -> Array: ...

    def pole(self, utc_s: Array) -> Array:
        """The unit vector to its north pole."""


@dataclass(frozen=True)
class EphemerisMoon:
    ephemeris: Ephemeris

    def state(self, utc_s: Array) -> StateVector:
        return StateVector(*self.ephemeris.state("moon", "earth", utc_s))

    def position_km(self, utc_s: Array) -> Array:
        return self.ephemeris.position_km("moon", "earth", utc_s)

    def pole(self, utc_s: Array) -> Array:
        right_ascension_rad, declination_rad, _ = iau.moon_angles_rad(utc_s)
        return direction(right_ascension_rad, declination_rad)


class MeanMoon:
    """A circle whose node regresses evenly (Breuer and Riddell 1963, eq. 1, 2, A1 and A2).

    The ecliptic longitude ℓ and the node Ω are linear in time, and the latitude b follows from

        sin b = sin i sin(ℓ - Ω)

    which is the paper's approximation, within 0.01°, to tan b = tan i sin(ℓ - Ω).
    """

    def state(self, utc_s: Array) -> StateVector:
        days = _days_from_j2000(utc_s)
        longitude_rad = np.radians(_MEAN_LONGITUDE_DEG + _MEAN_MOTION_DEG_DAY * days)
        node_rad = _node_rad(days)
        latitude_rad = np.arcsin(np.sin(_ORBIT_INCLINATION_RAD) * np.sin(longitude_rad - node_rad))
        radial = direction(longitude_rad, latitude_rad)
        transverse = unit(cross(planes.plane_normal(_ORBIT_INCLINATION_RAD, node_rad), radial))
        speed_km_s = MEAN_DISTANCE_KM * np.radians(_MEAN_MOTION_DEG_DAY) / DAY_S
        return StateVector(
            _icrf_from_ecliptic_of_date(MEAN_DISTANCE_KM * radial, utc_s),
            _icrf_from_ecliptic_of_date(speed_km_s * transverse, utc_s),
        )

    def position_km(self, utc_s: Array) -> Array:
        return self.state(utc_s).position_km

    def pole(self, utc_s: Array) -> Array:
        """By Cassini's laws, the equator's ascending node is the orbit's descending one."""
        equator_node_rad = _node_rad(_days_from_j2000(utc_s)) + np.pi
        pole = planes.plane_normal(_EQUATOR_INCLINATION_RAD, equator_node_rad)
        return _icrf_from_ecliptic_of_date(pole, utc_s)


def _days_from_j2000(utc_s: Array) -> Array:
    return floats((tt_s(utc_s) - J2000_S) / DAY_S)


def _node_rad(days_from_j2000: Array) -> Array:
    return np.radians(_NODE_DEG + _NODE_RATE_DEG_DAY * days_from_j2000)


def _icrf_from_ecliptic_of_date(vectors: Array, utc_s: Array) -> Array:
    obliquity_rad = ecliptic.mean_obliquity_rad(_days_from_j2000(utc_s) / CENTURY_DAYS)
    on_equator_of_date = ecliptic.equatorial_from_ecliptic(vectors, obliquity_rad)
    return transformed(transposed(earth.date_from_j2000(utc_s)), on_equator_of_date)
