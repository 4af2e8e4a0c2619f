"""A free return: whether the path from the Moon comes down to a perigee, and when it enters."""

import numpy as np

from planner.astro.conics import Conic
from planner.astro.kepler import time_from_periapsis_s
from planner.numerics.angles import arccos, signed_rad
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, dot, norm
from planner.sky.bodies import EARTH

ENTRY_KM = 121.92
"""The customary entry interface, at 400,000 feet."""

_LONGEST_STEP_S = 3 * 3600.0


def way_home(states: Array) -> Array:
    """For geocentric states (n, 2, 3): the angular momentum, with C3 as a fourth component."""
    position, velocity = states[:, 0], states[:, 1]
    c3 = dot(velocity, velocity) - 2 * EARTH.mu_km3_s2 / norm(position)
    return np.column_stack([cross(position, velocity), c3])


def miss_km2_s(home: Array, pole: Array, perigee_km: float) -> tuple[Array, Array]:
    """The momentum about the pole of the Moon's orbit, beyond that of a direct return.

    Also the share of that return's momentum that the other components leave; if none, no flight
    time can bring the craft low enough.
    """
    radius_km, about = EARTH.radius_km + perigee_km, dot(home, pole)
    wanted_squared = radius_km**2 * (home[..., 3] + 2 * EARTH.mu_km3_s2 / radius_km)
    left = 1 - (dot(home, home) - about**2) / wanted_squared
    return floats(about - np.sqrt(wanted_squared * np.maximum(left, 0))), floats(left)


def unlike_km2_s(home: Array, other: Array, pole: Array) -> Array:
    """The same miss, from a return that comes as near to the Earth as another does."""
    about = dot(home, pole)
    wanted = np.sqrt(np.maximum(dot(other, other) - dot(home, home) + about**2, 0))
    return floats(about - np.copysign(wanted, dot(other, pole)))


def timing_step_s(miss: Array, miss_later: Array, later_s: float) -> Array:
    """Newton's step in the flight time, kept short."""
    step_s = np.nan_to_num(later_s * miss / (miss - miss_later))
    return floats(np.clip(step_s, -_LONGEST_STEP_S, _LONGEST_STEP_S))


def entry(utc_s: Array, position_km: Array, velocity_km_s: Array) -> tuple[Array, Array]:
    """From states near perigee: the time of entry, or of a perigee above it; and its height."""
    orbit = Conic.from_state(EARTH.mu_km3_s2, position_km, velocity_km_s)
    at_entry = -arccos(
        (orbit.semi_latus_rectum_km / (EARTH.radius_km + ENTRY_KM) - 1) / orbit.eccentricity
    )
    now_s, then_s = (
        time_from_periapsis_s(EARTH.mu_km3_s2, orbit.periapsis_km, orbit.eccentricity, anomaly)
        for anomaly in (signed_rad(orbit.true_anomaly_rad(position_km)), at_entry)
    )
    return utc_s + then_s - now_s, orbit.periapsis_km - EARTH.radius_km
