"""A transfer integrated under the Earth with J2, the Moon and the Sun, in the ICRF."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from planner.astro.conics import Conic
from planner.numerics.arrays import Array
from planner.numerics.vectors import norm
from planner.sky import earth
from planner.sky.bodies import EARTH, MOON, SUN_MU_KM3_S2
from planner.sky.ephemeris import Ephemeris

_TABLE_STEP_S = 3600.0
# A trial may head into the Moon or the Earth. It stops half way in, and its conic gives the rest.
_DEEPEST_SHARE = 0.5
_HOME_WITHIN_KM = 200_000.0

_Event = Callable[[float, Array], float]


@dataclass(frozen=True)
class Path:
    """A flight to a perilune or a perigee. ``states(seconds)`` counts from ``epoch_s``.

    ``end`` is its last state, and ``from_moon`` the same as seen from the Moon.
    ``bending_rad_s`` is at each step its speed over its distance, summed over Earth and Moon.
    """

    epoch_s: float
    steps_s: Array
    states: Any
    end: Array
    from_moon: tuple[Array, Array]
    bending_rad_s: Array

    @property
    def about_moon(self) -> Conic:
        return Conic.from_state(MOON.mu_km3_s2, *self.from_moon)


class Propagator:
    """Holds the Moon and Sun as splines for ``duration_s`` from an epoch."""

    def __init__(self, ephemeris: Ephemeris, epoch_s: float, duration_s: float) -> None:
        self._epoch_s, self._duration_s = epoch_s, duration_s
        times = np.arange(-_TABLE_STEP_S, duration_s + 2 * _TABLE_STEP_S, _TABLE_STEP_S)
        moon, sun = (ephemeris.state(body, "earth", epoch_s + times) for body in ("moon", "sun"))
        position, velocity = (np.stack(pair, axis=1) for pair in zip(moon, sun, strict=True))
        self._others = CubicHermiteSpline(times, position, velocity)
        self._cubics = np.moveaxis(self._others.c, 0, -1).reshape(-1, 6, 4).tolist()
        self._pole = earth.date_from_j2000(epoch_s)[2].tolist()

    def moon(self, time_s: float) -> tuple[Array, Array]:
        return self._others(time_s)[0], self._others(time_s, 1)[0]

    def to_perilune(
        self, liftoff_s: float, time_to_injection_s: float, state: Array, not_before_s: float
    ) -> Path:
        """``liftoff_s`` and ``not_before_s`` are ``utc_s``."""

        def closest(time_s: float, state: Array) -> float:
            position, velocity = self._from_moon(time_s, state)
            return float(position @ velocity) if self._epoch_s + time_s > not_before_s else -1.0

        def buried(time_s: float, state: Array) -> float:
            distance_km = np.linalg.norm(self._from_moon(time_s, state)[0])
            return float(_DEEPEST_SHARE * MOON.radius_km - distance_km)

        return self._until(liftoff_s - self._epoch_s + time_to_injection_s, state, closest, buried)

    def to_perigee(self, outward: Path) -> Path:
        def lowest(time_s: float, state: Array) -> float:
            near = np.linalg.norm(state[:3]) < _HOME_WITHIN_KM
            return float(state[:3] @ state[3:]) if near else -1.0

        def buried(time_s: float, state: Array) -> float:
            return float(_DEEPEST_SHARE * EARTH.radius_km - np.linalg.norm(state[:3]))

        return self._until(outward.steps_s[-1], outward.end, lowest, buried)

    def _until(self, start_s: float, state: Array, *events: _Event) -> Path:
        for event in events:
            vars(event).update(terminal=True, direction=1)
        flight = solve_ivp(
            self._motion,
            (start_s, self._duration_s),
            state,
            "DOP853",
            dense_output=True,
            events=events,
            rtol=1e-11,
            atol=1e-9,
        )
        states = flight.y.T
        apart, past = (
            states[:, 3 * k : 3 * k + 3] - self._others(flight.t, k)[:, 0] for k in (0, 1)
        )
        bending = norm(states[:, 3:]) / norm(states[:, :3]) + norm(past) / norm(apart)
        return Path(self._epoch_s, flight.t, flight.sol, states[-1], (apart[-1], past[-1]), bending)

    def _from_moon(self, time_s: float, state: Array) -> tuple[Array, Array]:
        position, velocity = self.moon(time_s)
        return state[:3] - position, state[3:] - velocity

    def _motion(self, time_s: float, state: Array) -> list[float]:
        """In plain floats, which for one state are several times quicker than arrays."""
        x, y, z, *velocity = state.tolist()
        row = min(int(time_s / _TABLE_STEP_S) + 1, len(self._cubics) - 1)
        s = time_s - (row - 1) * _TABLE_STEP_S
        others = [((a * s + b) * s + c) * s + d for a, b, c, d in self._cubics[row]]
        squared, (px, py, pz) = x * x + y * y + z * z, self._pole
        central, bulge = -EARTH.mu_km3_s2 / squared**1.5, 1.5 * EARTH.j2_km2 / squared
        upward = x * px + y * py + z * pz
        radial = central * (1 + bulge * (1 - 5 * upward**2 / squared))
        polar = 2 * central * bulge * upward
        ax, ay, az = radial * x + polar * px, radial * y + polar * py, radial * z + polar * pz
        for mu, (bx, by, bz) in ((MOON.mu_km3_s2, others[:3]), (SUN_MU_KM3_S2, others[3:])):
            on_craft = mu / math.hypot(bx - x, by - y, bz - z) ** 3
            less_earth = on_craft - mu / math.hypot(bx, by, bz) ** 3
            ax += less_earth * bx - on_craft * x
            ay += less_earth * by - on_craft * y
            az += less_earth * bz - on_craft * z
        return [*velocity, ax, ay, az]
