"""Where the Sun stands, seen from a place on a body or from an orbit's plane."""

import numpy as np

from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array
from planner.numerics.vectors import direction, dot, transformed, unit
from planner.sky.bodies import Body
from planner.sky.ephemeris import Ephemeris

SUNRISE_DEG = -0.833
"""The elevation of the Sun's centre when its upper edge meets the Earth's horizon."""


def sun_direction(ephemeris: Ephemeris, body: Body, utc_s: Array) -> Array:
    """Unit vectors to the Sun in a body's equator frame."""
    toward = unit(ephemeris.position_km("sun", body.name, utc_s))
    return transformed(body.equator_from_j2000(utc_s), toward)


def sun_elevation_deg(
    ephemeris: Ephemeris, body: Body, latitude_deg: float, longitude_deg: float, utc_s: Array
) -> Array:
    """The Sun's elevation above the level at a geodetic position, without refraction.

    sin h = û·ŝ, for the normal û to the ellipsoid and the direction ŝ from the body's centre
    """
    upward = direction(np.radians(longitude_deg) + body.spin_rad(utc_s), np.radians(latitude_deg))
    return np.degrees(arcsin(dot(upward, sun_direction(ephemeris, body, utc_s))))


def beta_deg(ephemeris: Ephemeris, body: Body, normal: Array, utc_s: Array) -> Array:
    """The Sun's angle to an orbit's plane, positive on the side of its normal: sin β = ĥ·ŝ."""
    return np.degrees(arcsin(dot(normal, sun_direction(ephemeris, body, utc_s))))
