"""The cost of steering in the climb, by flying a point mass to orbit with and without it.

There is no air and no rotation. The orbit is to lie in the plane z = 0. The pad is near the x axis,
so x is up, y downrange and z across. The thrust acceleration is constant, and follows the linear
tangent law: the tangents of its pitch and yaw change evenly with time.
"""

from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from planner.astro.ascent import Ascent
from planner.numerics.arrays import Array, floats
from planner.sky.bodies import Body


class _SteeringLaw(NamedTuple):
    """The whole Δv; and each tangent at liftoff, with its change over the climb."""

    delta_v_km_s: float
    tan_pitch: float
    tan_pitch_change: float
    tan_yaw: float
    tan_yaw_change: float


def sidestep_m_s(body: Body, ascent: Ascent, miss_rad: float) -> float:
    """The extra Δv from a pad that is an angle off the plane."""
    guess = _SteeringLaw(
        delta_v_km_s=1.2 * ascent.orbit_speed_km_s,
        tan_pitch=1.5,
        tan_pitch_change=-2.0,
        tan_yaw=0.01,
        tan_yaw_change=0.01,
    )
    in_plane = _law_to_orbit(body, ascent, 0.0, guess)
    off_plane = _law_to_orbit(body, ascent, miss_rad, in_plane)
    return float(1e3 * (off_plane.delta_v_km_s - in_plane.delta_v_km_s))


def _law_to_orbit(body: Body, ascent: Ascent, miss_rad: float, guess: _SteeringLaw) -> _SteeringLaw:
    """By shooting: five controls for five conditions at insertion."""
    pad_km = body.radius_km * floats([np.cos(miss_rad), 0, np.sin(miss_rad)])

    def insertion_errors_km_s(controls: Array) -> Array:
        """Errors of position are divided by the time of the climb, to weigh like those of speed."""
        position_km, velocity_km_s = _burnout(body, ascent, pad_km, _SteeringLaw(*controls))
        radius_km = np.linalg.norm(position_km)
        height_error_km = radius_km - ascent.orbit_radius_km
        speed_error_km_s = np.linalg.norm(velocity_km_s) - ascent.orbit_speed_km_s
        radial_km_s = position_km @ velocity_km_s / radius_km
        return floats(
            [
                height_error_km / ascent.duration_s,
                position_km[2] / ascent.duration_s,
                speed_error_km_s,
                radial_km_s,
                velocity_km_s[2],
            ]
        )

    solution = least_squares(insertion_errors_km_s, floats(guess), xtol=1e-12, ftol=1e-12)
    return _SteeringLaw(*solution.x)


def _burnout(body: Body, ascent: Ascent, pad_km: Array, law: _SteeringLaw) -> tuple[Array, Array]:
    """The position (km) and velocity (km/s) at the end of the climb, from rest at the pad."""

    def derivative(time_s: float, state: Array) -> Array:
        share = time_s / ascent.duration_s
        tan_pitch = law.tan_pitch + law.tan_pitch_change * share
        tan_yaw = law.tan_yaw + law.tan_yaw_change * share
        pointing = floats([tan_pitch, 1, tan_yaw])
        thrust_km_s2 = law.delta_v_km_s / ascent.duration_s * pointing / np.linalg.norm(pointing)
        gravity_km_s2 = -body.mu_km3_s2 * state[:3] / np.linalg.norm(state[:3]) ** 3
        return np.append(state[3:], thrust_km_s2 + gravity_km_s2)

    at_rest = np.append(pad_km, np.zeros(3))
    end = solve_ivp(derivative, (0, ascent.duration_s), at_rest, "DOP853", rtol=1e-10).y[:, -1]
    return end[:3], end[3:]
