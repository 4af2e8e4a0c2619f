"""The phantom plane by brute force: a chaser and its target integrated under J2."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from planner.astro.forces import oblate_body_km_s2
from planner.numerics.arrays import Array
from planner.sky.bodies import Body

_ORBITS = 12
_BELOW_TARGET_KM = 20.0, 200.0


def catch_up_s_per_deg(
    body: Body, position_km: Array, velocity_km_s: Array, parking_km: float
) -> float:
    """Seconds of launch time that the chaser's node gains for each degree that it catches up.

    The chaser flies at its parking height, kept 20 to 200 km below the target.
    """
    axis_km = 1 / (2 / np.linalg.norm(position_km) - velocity_km_s @ velocity_km_s / body.mu_km3_s2)
    below_km = np.clip(axis_km - body.radius_km - parking_km, *_BELOW_TARGET_KM)
    scale = 1 - below_km / axis_km
    target = _rates_rad_s(body, position_km, velocity_km_s, axis_km)
    chaser = _rates_rad_s(body, position_km * scale, velocity_km_s / scale**0.5, axis_km * scale)
    node_per_phase = (chaser[0] - target[0]) / (chaser[1] - target[1])
    return math.radians(-node_per_phase / (body.spin_rate_rad_s - target[0]))


def _rates_rad_s(
    body: Body, position: Array, velocity: Array, axis_km: float
) -> tuple[float, float]:
    """The rates of the node and of the argument of latitude, timed from node to node."""

    def motion(_: float, state: Array) -> Array:
        return np.concatenate(
            [state[3:], oblate_body_km_s2(body.mu_km3_s2, body.j2_km2, state[:3])]
        )

    def height_km(_: float, state: Array) -> float:
        return float(state[2])

    span_s = 0.0, _ORBITS * math.tau * math.sqrt(abs(axis_km) ** 3 / body.mu_km3_s2)
    start = np.concatenate([position, velocity])
    flight = solve_ivp(motion, span_s, start, "DOP853", events=height_km, rtol=1e-10, atol=1e-9)
    assert flight.t_events is not None and flight.y_events is not None
    times, states = flight.t_events[0][::2], flight.y_events[0][::2]
    nodes = np.unwrap(np.arctan2(states[:, 1], states[:, 0]))
    elapsed_s = times[-1] - times[0]
    return (nodes[-1] - nodes[0]) / elapsed_s, math.tau * (len(times) - 1) / elapsed_s
