"""The Moon and the Sun as third bodies: where they are, and how they pull on a craft."""

import numpy as np

from planner.astro import forces
from planner.astro.forces import Components
from planner.missions.lunar.state_vectors import StateVector
from planner.numerics.arrays import Array
from planner.numerics.interpolation import StateTable
from planner.sky.bodies import MOON, SUN_MU_KM3_S2
from planner.sky.ephemeris import Ephemeris

_TABLE_STEP_S = 6 * 3600.0
"""Interpolation over this step keeps the Moon within 30 m."""


class ThirdBodies:
    """Geocentric states in the ICRF, from tables that are much quicker than the ephemeris.

    Beyond the span, or the ephemeris, the bodies stand still. Times have shape (n,).
    """

    def __init__(self, ephemeris: Ephemeris, first_s: float, last_s: float) -> None:
        first_known_s, last_known_s = ephemeris.span_s()
        first_step = max(first_s, first_known_s + _TABLE_STEP_S) // _TABLE_STEP_S
        last_step = min(last_s, last_known_s - _TABLE_STEP_S) // _TABLE_STEP_S + 1
        utc_s = _TABLE_STEP_S * np.arange(first_step, last_step + 1)
        self._moon = StateTable(utc_s, ephemeris.state("moon", "earth", utc_s))
        self._sun = StateTable(utc_s, ephemeris.state("sun", "earth", utc_s))

    def moon(self, utc_s: Array) -> StateVector:
        return StateVector(*self._moon.state(utc_s))

    def moon_km(self, utc_s: Array) -> Array:
        return self._moon.position(utc_s)

    def sun_km(self, utc_s: Array) -> Array:
        return self._sun.position(utc_s)


def with_moon_and_sun(
    earth_km_s2: Components, position_km: Components, moon_km: Components, sun_km: Components
) -> Components:
    """A craft's geocentric acceleration: the Earth's pull, plus the two third-body terms."""
    moon_km_s2 = forces.third_body(MOON.mu_km3_s2, position_km, moon_km)
    sun_km_s2 = forces.third_body(SUN_MU_KM3_S2, position_km, sun_km)
    return (
        earth_km_s2[0] + moon_km_s2[0] + sun_km_s2[0],
        earth_km_s2[1] + moon_km_s2[1] + sun_km_s2[1],
        earth_km_s2[2] + moon_km_s2[2] + sun_km_s2[2],
    )
