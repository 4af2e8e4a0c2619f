"""A transfer integrated under the Earth with J2, the Moon and the Sun, in the ICRF."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from planner.geometry.conics import Conic
from planner.geometry.oblateness import gravity_km_s2
from planner.geometry.vectors import Array, floats
from planner.sky import earth
from planner.sky.bodies import EARTH, MOON, SUN_MU_KM3_S2
from planner.sky.ephemeris import Ephemeris

_TABLE_STEP_S = 3600.0
_THIRD_MU = floats([[MOON.mu_km3_s2], [SUN_MU_KM3_S2]])
# A trial may head into the Moon. It stops here, and its conic gives the perilune.
_DEEPEST_KM = MOON.radius_km / 2


@dataclass(frozen=True)
class Path:
    """A flight to its perilune. ``states(seconds)`` counts from the propagator's epoch."""

    steps_s: Array
    states: Any
    end_s: float
    about_moon: Conic
    end_km: Array


class Propagator:
    """Holds the Moon and Sun as splines for ``duration_s`` from an epoch."""

    def __init__(self, ephemeris: Ephemeris, epoch_s: float, duration_s: float) -> None:
        self._duration_s = duration_s
        times = np.arange(-_TABLE_STEP_S, duration_s + 2 * _TABLE_STEP_S, _TABLE_STEP_S)
        moon, sun = (ephemeris.state(body, "earth", epoch_s + times) for body in ("moon", "sun"))
        position, velocity = (np.stack(pair, axis=1) for pair in zip(moon, sun, strict=True))
        self._others = CubicHermiteSpline(times, position, velocity)
        self._pole = earth.date_from_j2000(epoch_s)[2]

    def to_perilune(self, start_s: float, state: Array, not_before_s: float) -> Path:
        def closest(time_s: float, state: Array) -> float:
            position, velocity = self._from_moon(time_s, state)
            return float(position @ velocity) if time_s > not_before_s else -1.0

        def buried(time_s: float, state: Array) -> float:
            return _DEEPEST_KM - float(np.linalg.norm(self._from_moon(time_s, state)[0]))

        for event in (closest, buried):
            vars(event).update(terminal=True, direction=1)
        flight = solve_ivp(
            self._motion,
            (start_s, self._duration_s),
            state,
            "DOP853",
            dense_output=True,
            events=(closest, buried),
            rtol=1e-11,
            atol=1e-9,
        )
        position, velocity = self._from_moon(flight.t[-1], flight.y[:, -1])
        conic = Conic.from_state(MOON.mu_km3_s2, position, velocity)
        return Path(flight.t, flight.sol, float(flight.t[-1]), conic, position)

    def _from_moon(self, time_s: float, state: Array) -> tuple[Array, Array]:
        return state[:3] - self._others(time_s)[0], state[3:] - self._others(time_s, 1)[0]

    def _motion(self, time_s: float, state: Array) -> Array:
        others = self._others(time_s)
        apart = others - state[:3]
        cubes = [np.sum(v * v, axis=1, keepdims=True) ** 1.5 for v in (apart, others)]
        tides = np.sum(_THIRD_MU * (apart / cubes[0] - others / cubes[1]), axis=0)
        pull = gravity_km_s2(state[:3], EARTH.mu_km3_s2, EARTH.j2_km2, self._pole)
        return np.concatenate([state[3:], pull + tides])
