"""The phantom plane by brute force: a chaser and its target integrated under J2."""

import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from planner.numerics.arrays import Array, floats
from planner.sky.bodies import Body

_ORBITS = 12
# How far the chaser is kept below its target: enough to measure, and little enough for first order.
_LEAST_BELOW_KM = 20.0
_MOST_BELOW_KM = 200.0


class _SecularRates(NamedTuple):
    node_rad_s: float
    argument_of_latitude_rad_s: float


def catch_up_s_per_deg(
    body: Body, position_km: Array, velocity_km_s: Array, parking_km: float
) -> float:
    """Seconds of launch time that the chaser's node gains for each degree that it catches up.

        k = -(δ(dΩ/dt) / δ(du/dt)) / (ω - dΩ/dt)

    δ is the chaser's rate less the target's. The chaser's orbit is the target's, scaled down to
    the parking height. The target's state has shape (3,).
    """
    radius_km = np.linalg.norm(position_km)
    semi_major_axis_km = 1 / (2 / radius_km - velocity_km_s @ velocity_km_s / body.mu_km3_s2)
    above_parking_km = semi_major_axis_km - body.radius_km - parking_km
    scale = 1 - np.clip(above_parking_km, _LEAST_BELOW_KM, _MOST_BELOW_KM) / semi_major_axis_km

    target = _secular_rates(body, position_km, velocity_km_s, semi_major_axis_km)
    chaser = _secular_rates(
        body, position_km * scale, velocity_km_s / math.sqrt(scale), semi_major_axis_km * scale
    )
    node_gain_rad_s = chaser.node_rad_s - target.node_rad_s
    phase_gain_rad_s = chaser.argument_of_latitude_rad_s - target.argument_of_latitude_rad_s
    relative_spin_rad_s = body.spin_rate_rad_s - target.node_rad_s
    seconds_per_rad = -node_gain_rad_s / phase_gain_rad_s / relative_spin_rad_s
    return seconds_per_rad * math.pi / 180


def _secular_rates(
    body: Body, position_km: Array, velocity_km_s: Array, semi_major_axis_km: float
) -> _SecularRates:
    """Timed from a node to the same node some orbits later, so that short-period terms cancel."""

    def derivative(_time_s: float, state: Array) -> Array:
        return np.concatenate([state[3:], _gravity_km_s2(body, state[:3])])

    def above_equator_km(_time_s: float, state: Array) -> float:
        return float(state[2])

    period_s = math.tau * math.sqrt(abs(semi_major_axis_km) ** 3 / body.mu_km3_s2)
    solution = solve_ivp(
        derivative,
        (0.0, _ORBITS * period_s),
        np.concatenate([position_km, velocity_km_s]),
        "DOP853",
        events=above_equator_km,
        rtol=1e-10,
        atol=1e-9,
    )
    assert solution.t_events is not None and solution.y_events is not None
    node_times_s = solution.t_events[0][::2]
    node_states = solution.y_events[0][::2]
    node_rad = np.unwrap(np.arctan2(node_states[:, 1], node_states[:, 0]))
    elapsed_s = node_times_s[-1] - node_times_s[0]
    return _SecularRates(
        node_rad_s=(node_rad[-1] - node_rad[0]) / elapsed_s,
        argument_of_latitude_rad_s=math.tau * (len(node_times_s) - 1) / elapsed_s,
    )


def _gravity_km_s2(body: Body, position_km: Array) -> Array:
    """A point mass with J2, written apart from the planner's own (Bate, Mueller and White 1971).

    ẍ = -(μ x / r³) [1 + (3/2) J2 (R/r)² (1 - 5 z²/r²)],   and ÿ likewise
    z̈ = -(μ z / r³) [1 + (3/2) J2 (R/r)² (3 - 5 z²/r²)]
    """
    x, y, z = position_km.tolist()
    radius_km = math.hypot(x, y, z)
    oblateness = 1.5 * body.j2 * (body.radius_km / radius_km) ** 2
    sin2_latitude = (z / radius_km) ** 2
    equatorial = 1 + oblateness * (1 - 5 * sin2_latitude)
    polar = 1 + oblateness * (3 - 5 * sin2_latitude)
    return floats([x * equatorial, y * equatorial, z * polar]) * (-body.mu_km3_s2 / radius_km**3)
