"""Many paths between a perilune and the Earth at once, in a few dozen Runge-Kutta steps.

Each step takes a share of the time in which the nearer body's pull changes.
"""

from typing import NamedTuple

import numpy as np

from planner.astro.forces import oblate_body_km_s2
from planner.missions.lunar.neighbours import Neighbours, pull_km_s2, tides_km_s2
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, norm, scaled
from planner.sky.bodies import EARTH

_MOST_STEPS = 300
_NEAR_THE_EARTH_KM = 150_000.0


class Leg(NamedTuple):
    """Times (steps, n) and geocentric states (steps, 2, n, 3). A path that has ended stays put."""

    utc_s: Array
    states: Array


class Stepper(NamedTuple):
    """``share`` sets the step. A path ends at its perigee, or sooner at ``stop_km``.

    The Earth has its J2 only if it is ``oblate``.
    """

    neighbours: Neighbours
    share: float
    stop_km: float = EARTH.radius_km - 500
    oblate: bool = True

    def back(self, utc_s: Array, about_moon: Array) -> Leg:
        """Toward the injection. ``about_moon`` is (n, 2, 3): states at perilune."""
        return self._flown(utc_s, about_moon, -1)

    def home(self, utc_s: Array, about_moon: Array) -> Leg:
        return self._flown(utc_s, about_moon, +1)

    def _flown(self, utc_s: Array, about_moon: Array, way: int) -> Leg:
        moon, moon_velocity = self.neighbours.moon(utc_s)
        r, v = moon + about_moon[:, 0], moon_velocity + about_moon[:, 1]
        times, states, going = [utc_s], [(r, v)], np.ones(len(utc_s), bool)
        for _ in range(_MOST_STEPS):
            span_s = self._step_s(r, v, r - moon, v - moon_velocity, way)
            going &= span_s > 0.5
            if not going.any():
                break
            h = np.where(going, way * span_s, 0)
            halfway, sun = (
                self.neighbours.moon_km(utc_s + h / 2),
                self.neighbours.sun_km(utc_s + h / 2),
            )
            start = _pull(r, moon, sun, self.oblate)
            moon, moon_velocity = self.neighbours.moon(utc_s := utc_s + h)
            middle = _pull(
                r + scaled(v, h / 2) + scaled(start, h * h / 8), halfway, sun, self.oblate
            )
            ahead = r + scaled(v, h)
            end = _pull(ahead + scaled(middle, h * h / 2), moon, sun, self.oblate)
            r = ahead + scaled(start + 2 * middle, h * h / 6)
            v = v + scaled(start + 4 * middle + end, h / 6)
            times.append(utc_s)
            states.append((r, v))
        return Leg(floats(times), floats(states))

    def _step_s(self, r: Array, v: Array, from_moon: Array, past_moon: Array, way: int) -> Array:
        radius, speed = norm(r), norm(v)
        rate = norm(past_moon) / norm(from_moon)
        rate += np.maximum(speed, np.sqrt(2 * EARTH.mu_km3_s2 / radius)) / radius
        closing = -way * dot(r, v)
        to_stop_s = (radius - self.stop_km) * radius / np.maximum(closing, 1e-9)
        to_perigee_s = closing / np.maximum(speed**2 - EARTH.mu_km3_s2 / radius, 1e-9)
        left_s = np.where(radius < _NEAR_THE_EARTH_KM, np.minimum(to_stop_s, to_perigee_s), np.inf)
        return floats(np.minimum(self.share / rate, left_s))


def _pull(position_km: Array, moon_km: Array, sun_km: Array, oblate: bool) -> Array:
    tides = tides_km_s2(position_km, moon_km, sun_km)
    if not oblate:
        return tides - pull_km_s2(EARTH.mu_km3_s2, position_km)
    return tides + oblate_body_km_s2(EARTH.mu_km3_s2, EARTH.j2_km2, position_km)
