"""Coasting a path on from its last point, under the Earth's gravity with J2."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from planner.astro.forces import oblate_body_km_s2
from planner.astro.propagators import propagate_with_j2
from planner.formats.path_records import Points
from planner.missions.blackouts.earth_fixed import earth_fixed_state, inertial_velocity_km_s
from planner.missions.blackouts.launch_path import spline_through
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, norm, rotated_about_z
from planner.sky.bodies import EARTH

_STEP_S = 20.0
_REENTRY_KM = 60.0
"""A path that falls through this height is ended, well under the floor of the screening."""

_FITTED_SPAN_S = 120.0
_FIT_ITERATIONS = 5
_FIT_STEPS = 12
_COASTING_BELOW_KM_S2 = 5e-5
"""About 0.005 g. Any more that gravity does not explain is taken for thrust. Assumed."""


def extended(points: Points, until_s: float) -> CubicHermiteSpline:
    """The spline through some points, and on through a coast until a flight time or re-entry."""
    flight_s = points.after_s
    position_km = points.position_km
    velocity_km_s = spline_through(points)(flight_s, nu=1)

    # The coast is on the inertial axes that lie along the Earth-fixed ones at the last point.
    last_velocity_km_s = inertial_velocity_km_s(position_km[-1], _final_velocity_km_s(points))
    coast = _coast(position_km[-1], last_velocity_km_s, flight_s[-1], until_s)
    coasted_s = _STEP_S * np.arange(1, len(coast) + 1)
    coast_km, coast_km_s = earth_fixed_state(
        coast[:, 0], coast[:, 1], EARTH.spin_rate_rad_s * coasted_s
    )
    return CubicHermiteSpline(
        np.append(flight_s, flight_s[-1] + coasted_s),
        np.vstack([position_km, coast_km]),
        np.vstack([velocity_km_s, coast_km_s]),
    )


def _coast(position_km: Array, velocity_km_s: Array, from_s: float, until_s: float) -> Array:
    """The inertial position and velocity after each step, of shape (steps, 2, 3)."""
    states: list[tuple[Array, Array]] = []
    while from_s + len(states) * _STEP_S < until_s:
        is_descending = dot(position_km, velocity_km_s) < 0
        if is_descending and norm(position_km) < EARTH.radius_km + _REENTRY_KM:
            break
        position_km, velocity_km_s = propagate_with_j2(
            position_km, velocity_km_s, floats(_STEP_S), EARTH.mu_km3_s2, EARTH.j2_km2, steps=1
        )
        states.append((position_km, velocity_km_s))
    return floats(states).reshape(-1, 2, 3)


def _final_velocity_km_s(points: Points) -> Array:
    """The ground velocity at the last point.

    Rounded positions make a poor slope. So if the path ends in a coast and has no velocities, this
    is the velocity whose orbit passes through the point a time T, about two minutes, before. As
    r(-T) ≈ r - v T, each step of the shooting is

        v ← v + (r_reached - r_given) / T
    """
    spline = spline_through(points)
    last_s = points.after_s[-1]
    velocity_km_s = floats(spline(last_s, nu=1))
    if points.velocity_km_s is not None:
        return velocity_km_s

    earlier = max(int(points.after_s.searchsorted(last_s - _FITTED_SPAN_S)) - 1, 0)
    span_s = last_s - points.after_s[earlier]
    middle_s = floats(last_s - span_s / 2)
    thrust_km_s2 = unexplained_km_s2(spline, middle_s, span_s / 2, EARTH.spin_rate_rad_s)
    if thrust_km_s2 > _COASTING_BELOW_KM_S2:
        return velocity_km_s

    last_km = points.position_km[-1]
    given_km = rotated_about_z(points.position_km[earlier], -EARTH.spin_rate_rad_s * span_s)
    for _ in range(_FIT_ITERATIONS):
        inertial_km_s = inertial_velocity_km_s(last_km, velocity_km_s)
        reached_km, _ = propagate_with_j2(
            last_km, inertial_km_s, floats(-span_s), EARTH.mu_km3_s2, EARTH.j2_km2, _FIT_STEPS
        )
        velocity_km_s = velocity_km_s + (reached_km - given_km) / span_s
    return velocity_km_s


def unexplained_km_s2(
    spline: CubicHermiteSpline, flight_s: Array, step_s: float, axes_rate_rad_s: float
) -> Array:
    """The size of the acceleration that is not gravity's, if the path's axes turn at the rate ω.

    |(R_z(-ωh) r(τ - h) - 2 r(τ) + R_z(ωh) r(τ + h))/h² - g(r(τ))|
    """
    before_km = rotated_about_z(spline(flight_s - step_s), -axes_rate_rad_s * step_s)
    here_km = spline(flight_s)
    after_km = rotated_about_z(spline(flight_s + step_s), axes_rate_rad_s * step_s)
    acceleration_km_s2 = (before_km - 2 * here_km + after_km) / step_s**2
    return norm(acceleration_km_s2 - oblate_body_km_s2(EARTH.mu_km3_s2, EARTH.j2_km2, here_km))
