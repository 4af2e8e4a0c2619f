"""The Moon and the Sun as tables, and their pull."""

import numpy as np

from planner.numerics.arrays import Array
from planner.numerics.interpolation import StateTable
from planner.numerics.vectors import dot, scaled
from planner.sky.bodies import MOON, SUN_MU_KM3_S2
from planner.sky.ephemeris import Ephemeris

_STEP_S = 6 * 3600.0  # which keeps the Moon within 30 m


class Neighbours:
    """Geocentric states in the ICRF over a span. Beyond it they stand still."""

    def __init__(self, ephemeris: Ephemeris, first_s: float, last_s: float) -> None:
        known_s = ephemeris.span_s()
        first_s, last_s = max(first_s, known_s[0] + _STEP_S), min(last_s, known_s[1] - _STEP_S)
        times_s = _STEP_S * np.arange(first_s // _STEP_S, last_s // _STEP_S + 2)
        moon, sun = (
            StateTable(times_s, ephemeris.state(b, "earth", times_s)) for b in ("moon", "sun")
        )
        self.moon, self.moon_km, self.sun_km = moon.state, moon.position, sun.position


def tides_km_s2(position_km: Array, moon_km: Array, sun_km: Array) -> Array:
    """The pull of the Moon and the Sun on a craft, less their pull on the Earth."""
    return _tide(MOON.mu_km3_s2, position_km, moon_km) + _tide(SUN_MU_KM3_S2, position_km, sun_km)


def _tide(mu_km3_s2: float, position_km: Array, body_km: Array) -> Array:
    return pull_km_s2(mu_km3_s2, body_km - position_km) - pull_km_s2(mu_km3_s2, body_km)


def pull_km_s2(mu_km3_s2: float, toward_km: Array) -> Array:
    squared = dot(toward_km, toward_km)
    return scaled(toward_km, mu_km3_s2 / (squared * np.sqrt(squared)))
