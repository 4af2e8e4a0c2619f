"""The paper's alternating iteration: the radius for a yaw, then the yaw for that radius."""

import numpy as np

from planner.missions.injection.burns import Goal
from planner.missions.injection.coast import Coast
from planner.numerics.angles import TAU, arccos, arcsin
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.sky.bodies import EARTH

_MOST_STEPS = 40
_CONVERGED_KM = 1e-4
_CONVERGED_RAD = 1e-4


def iterate(coast: Coast, goal: Goal) -> tuple[Array, Index, Mask]:
    """The time of the impulse, the steps taken, and whether they converged."""
    top = coast.at(coast.top_s)
    most = (top.level + goal.spare(top)) ** 2 / top.perigee_speed(0.0) ** 2 - 1
    eccentricity = np.minimum(goal.eccentricity, most)  # eq. 28
    least_speed = top.perigee_speed(eccentricity if goal.priority == "eccentricity" else 0.0)  # 29
    time_s, yaw = coast.top_s, np.zeros(len(coast))
    radius_km, steps = np.full(len(coast), np.inf), np.zeros(len(coast), np.intp)
    # Where the top cannot turn far enough, the steps could only creep up to it (section 2.4).
    limited = goal.for_inclination(top, least_speed)[0] <= least_speed * (1 + 1e-12)
    going, yaw_settled = most > 0, np.zeros(len(coast), bool)
    for _ in range(_MOST_STEPS):
        if not going.any():
            break
        wanted_km = _impulse_radius_km(coast, goal, eccentricity, yaw)
        at_top = ~(wanted_km < top.radius_km - _CONVERGED_KM) | (limited & (steps > 0))
        time_s = np.where(going, np.where(at_top, coast.top_s, _time_s(coast, wanted_km)), time_s)
        point, steps = coast.at(time_s), steps + going
        going &= ~(yaw_settled & (np.abs(point.radius_km - radius_km) < _CONVERGED_KM))
        speed, turn = goal.for_inclination(point, least_speed)
        new_yaw = arcsin(speed * np.sin(turn) / goal.delta_v_km_s)  # eq. 57
        yaw_settled, yaw, radius_km = (
            np.abs(new_yaw - yaw) < _CONVERGED_RAD,
            new_yaw,
            point.radius_km,
        )
    return time_s, steps, ~going


def _impulse_radius_km(coast: Coast, goal: Goal, eccentricity: Array, yaw_rad: Array) -> Array:
    """The root of the cubic (eq. 38 and 39) that has the stage thrusting forward; NaN for none."""
    latus_km, e = coast.orbit.semi_latus_rectum_km, eccentricity
    energy = 1 / coast.axis_km + goal.delta_v_km_s**2 / EARTH.mu_km3_s2
    sideways2 = (goal.delta_v_km_s * np.sin(yaw_rad)) ** 2 / EARTH.mu_km3_s2
    a1 = -2 * (3 + e) / energy
    a2 = ((3 + e) ** 2 + 4 * sideways2 * latus_km) / energy**2
    a3 = -4 * latus_km * (1 + e) / energy**2
    p, q = (a1**2 - 3 * a2) / 9, (9 * a1 * a2 - 2 * a1**3 - 27 * a3) / 54
    with np.errstate(invalid="ignore"):
        middle = 2 * np.sqrt(p) * np.cos((arccos(q / p**1.5) + 2 * TAU) / 3) - a1 / 3
        return floats(np.where(q**2 <= p**3, middle, np.nan))


def _time_s(coast: Coast, radius_km: Array) -> Array:
    """On the way up if there is time to tip, else on the way down (section 2.5.2)."""
    rising_s, falling_s = coast.times_at_s(np.nan_to_num(radius_km, nan=1.0))
    time_s = np.where(rising_s >= coast.soonest_s, rising_s, falling_s)
    return np.clip(time_s, coast.soonest_s, coast.latest_s)
