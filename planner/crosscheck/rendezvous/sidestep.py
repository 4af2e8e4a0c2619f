"""The cost of steering in the climb, by flying a point mass to orbit with and without it."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from planner.astro.ascent import Ascent
from planner.numerics.arrays import Array, floats
from planner.sky.bodies import Body


def sidestep_m_s(body: Body, ascent: Ascent, miss_rad: float) -> float:
    """The extra Δv from a pad that is off the plane, with no air and no rotation."""
    plain = _flown(body, ascent, 0.0, floats([1.2 * ascent.orbit_speed_km_s, 1.5, -2, 0.01, 0.01]))
    return float(1e3 * (_flown(body, ascent, miss_rad, plain)[0] - plain[0]))


def _flown(body: Body, ascent: Ascent, miss_rad: float, guess: Array) -> Array:
    """The Δv and the steering that reach the orbit in the plane z = 0.

    The thrust is even, and the tangents of its pitch and yaw change evenly with time.
    """
    start = floats([np.cos(miss_rad), 0, np.sin(miss_rad), 0, 0, 0]) * body.radius_km

    def missed(controls: Array) -> Array:
        delta_v, pitch, pitch_rate, yaw, yaw_rate = controls

        def motion(time_s: float, state: Array) -> Array:
            share = time_s / ascent.duration_s
            toward = floats([pitch + pitch_rate * share, 1, yaw + yaw_rate * share])
            thrust = delta_v / ascent.duration_s * toward / np.linalg.norm(toward)
            pull = -body.mu_km3_s2 * state[:3] / np.linalg.norm(state[:3]) ** 3
            return np.append(state[3:], thrust + pull)

        end = solve_ivp(motion, (0, ascent.duration_s), start, "DOP853", rtol=1e-10).y[:, -1]
        radius, speed = np.linalg.norm(end[:3]), np.linalg.norm(end[3:])
        places = floats([radius - ascent.orbit_radius_km, end[2]]) / ascent.duration_s
        return floats(
            [*places, speed - ascent.orbit_speed_km_s, end[:3] @ end[3:] / radius, end[5]]
        )

    return floats(least_squares(missed, guess, xtol=1e-12, ftol=1e-12).x)
