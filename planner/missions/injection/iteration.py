"""The paper's iteration: the impulse radius for a yaw, then the yaw for that radius, in turn.

It runs on n coasts at once, and its numbers have shape (n,).
"""

from typing import NamedTuple

import numpy as np

from planner.missions.injection.impulse import InjectionProblem
from planner.missions.injection.suborbital import SuborbitalCoast
from planner.numerics.angles import TAU, arccos, arcsin
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.sky.bodies import EARTH

_MOST_STEPS = 40
_CONVERGED_KM = 1e-4
_CONVERGED_RAD = 1e-4


class IteratedImpulse(NamedTuple):
    """The time of the impulse, the steps taken, and whether they converged."""

    time_s: Array
    steps: Index
    converged: Mask


def iterate(coast: SuborbitalCoast, problem: InjectionProblem) -> IteratedImpulse:
    """Sections 2.4 to 2.6. The highest point bounds the eccentricity and the speed (eq. 28, 29):

        e_max = (v_θ + Δv_h)² r/μ - 1

    Where e_max is not positive, no injection at perigee is possible, and the stage fires there.
    Each step takes the radius from the cubic, and then the yaw ψ from (eq. 45)

        Δv sin ψ = V sin ΔAz
    """
    highest = coast.state_at(coast.highest_impulse_s)
    fastest_km_s = highest.transverse_km_s + problem.horizontal_delta_v_km_s(highest)
    greatest_eccentricity = fastest_km_s**2 / highest.circular_speed_km_s**2 - 1
    eccentricity = np.minimum(problem.eccentricity, greatest_eccentricity)
    if problem.priority == "eccentricity":
        least_speed_km_s = highest.perigee_speed_km_s(eccentricity)
    else:
        least_speed_km_s = highest.circular_speed_km_s
    # Where even the highest point cannot turn far enough, the steps could only creep up to it.
    speed_at_highest_km_s = problem.toward_inclination(highest, least_speed_km_s).speed_km_s
    turn_is_limited = speed_at_highest_km_s <= least_speed_km_s * (1 + 1e-12)

    time_s = coast.highest_impulse_s
    radius_km = highest.radius_km
    yaw_rad = np.zeros(len(coast))
    yaw_settled = np.zeros(len(coast), bool)
    steps = np.zeros(len(coast), np.intp)
    iterating = greatest_eccentricity > 0
    for step in range(_MOST_STEPS):
        if not iterating.any():
            break
        steps[iterating] += 1

        root_km = impulse_radius_km(coast, problem.delta_v_km_s, eccentricity, yaw_rad)
        below_highest = root_km < highest.radius_km - _CONVERGED_KM  # false if there is no root
        if step > 0:
            below_highest &= ~turn_is_limited
        new_time_s = np.where(below_highest, _time_at_s(coast, root_km), coast.highest_impulse_s)
        time_s = np.where(iterating, new_time_s, time_s)
        state = coast.state_at(time_s)
        radius_settled = np.abs(state.radius_km - radius_km) < _CONVERGED_KM
        radius_km = state.radius_km
        iterating &= ~(yaw_settled & radius_settled)

        injection = problem.toward_inclination(state, least_speed_km_s)
        sideways_km_s = injection.speed_km_s * np.sin(injection.azimuth_change_rad)
        new_yaw_rad = arcsin(sideways_km_s / problem.delta_v_km_s)
        yaw_settled = np.abs(new_yaw_rad - yaw_rad) < _CONVERGED_RAD
        yaw_rad = new_yaw_rad
    return IteratedImpulse(time_s, steps, converged=~iterating)


def impulse_radius_km(
    coast: SuborbitalCoast, delta_v_km_s: float, eccentricity: Array, yaw_rad: Array
) -> Array:
    """The radius at which an impulse with the yaw ψ injects at the perigee of an eccentricity e.

    It is a root of eq. 38, here with the coast's semi-latus rectum p in place of H²/μ:

        r³ + A₁ r² + A₂ r + A₃ = 0,   F = 1/a + Δv²/μ
        A₁ = -2 (3 + e)/F,   A₂ = ((3 + e)² + 4 p Δv² sin² ψ / μ)/F²,   A₃ = -4 p (1 + e)/F²

    The middle root, the last of eq. 39, has the stage thrusting forward. It is NaN unless all three
    are real.

        P = (A₁² - 3A₂)/9,   Q = (9A₁A₂ - 2A₁³ - 27A₃)/54,   S = acos(Q / P^(3/2))
        r = 2 √P cos(S/3 + 4π/3) - A₁/3
    """
    semi_latus_rectum_km = coast.orbit.semi_latus_rectum_km
    f = 1 / coast.orbit.semi_major_axis_km + delta_v_km_s**2 / EARTH.mu_km3_s2
    yaw_term = (delta_v_km_s * np.sin(yaw_rad)) ** 2 / EARTH.mu_km3_s2
    a1 = -2 * (3 + eccentricity) / f
    a2 = ((3 + eccentricity) ** 2 + 4 * yaw_term * semi_latus_rectum_km) / f**2
    a3 = -4 * semi_latus_rectum_km * (1 + eccentricity) / f**2

    p = (a1**2 - 3 * a2) / 9
    q = (9 * a1 * a2 - 2 * a1**3 - 27 * a3) / 54
    with np.errstate(invalid="ignore"):
        s = arccos(q / p**1.5)
        middle_root_km = 2 * np.sqrt(p) * np.cos((s + 2 * TAU) / 3) - a1 / 3
    return floats(np.where(q**2 <= p**3, middle_root_km, np.nan))


def _time_at_s(coast: SuborbitalCoast, radius_km: Array) -> Array:
    """On the way up if that leaves time to slew, and otherwise on the way down (section 2.5.2)."""
    crossings = coast.crossings(radius_km)
    in_time = crossings.ascending_s >= coast.earliest_impulse_s
    time_s = np.where(in_time, crossings.ascending_s, crossings.descending_s)
    return np.clip(time_s, coast.earliest_impulse_s, coast.latest_impulse_s)
