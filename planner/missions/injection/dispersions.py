"""A Monte Carlo analysis of the orbit reached.

Errors in the state come from the lower stages: navigation sees them, and the pointing is solved
afresh for each. Errors in attitude, timing and Δv are not seen, and go straight into the orbit.
"""

from collections import Counter

import numpy as np

from planner.astro import planes
from planner.astro.b_plane import b_plane_axes
from planner.astro.conics import Conic
from planner.context import Context
from planner.missions.injection.burns import Goal
from planner.missions.injection.coast import Coast, Point
from planner.missions.injection.pointing import point_stage
from planner.missions.injection.request import InjectRequest
from planner.numerics.arrays import Array
from planner.numerics.vectors import dot, scaled, unit
from planner.results import Column, Result
from planner.sky.bodies import EARTH

_PERCENTILES = (1, 5, 50, 95, 99)
_RUNS_AT_ONCE = 2000
_LOST = "the state is underground or escaping"


def dispersion_tables(
    request: InjectRequest, nominal: Coast, goal: Goal, context: Context
) -> dict[str, Result]:
    """Percentiles of the orbit, and the share of the runs that met each limit."""
    noise = np.random.default_rng(request.seed).standard_normal((request.dispersions, 10))
    parts, limits = [], Counter[str]()
    for first in range(0, len(noise), _RUNS_AT_ONCE):
        parts.append(_orbits(request, nominal, goal, noise[first : first + _RUNS_AT_ONCE], limits))
        if len(noise) > 5 * _RUNS_AT_ONCE:
            context.progress(min(first + _RUNS_AT_ONCE, len(noise)), len(noise))
    values = np.concatenate(parts, axis=1)
    spread = np.full((4, len(_PERCENTILES)), np.nan)
    if values.size:
        spread = np.percentile(values, _PERCENTILES, axis=1, method="nearest").T
    names, counts = zip(*limits.most_common(), strict=True)
    return {
        "dispersions": Result(
            f"The orbit reached in {request.dispersions} runs",
            [
                Column("percentile", np.array(_PERCENTILES), "Percentile"),
                Column("inclination_deg", spread[0], "Inclination", 3),
                Column("eccentricity", spread[1], "Eccentricity", 5),
                Column("perigee_km", spread[2], "Perigee"),
                Column("apogee_km", spread[3], "Apogee"),
            ],
        ),
        "limits": Result(
            "What limited the pointing",
            [
                Column("share_percent", 100 * np.array(counts) / request.dispersions, "%"),
                Column("limited_by", np.array(names), "Limit"),
            ],
        ),
    }


def _orbits(
    request: InjectRequest, nominal: Coast, goal: Goal, noise: Array, limits: Counter[str]
) -> Array:
    position = nominal.start.position_km + request.position_sigma_km * noise[:, :3]
    velocity = nominal.start.velocity_km_s + request.velocity_sigma_m_s / 1e3 * noise[:, 3:6]
    start = Point(position, velocity)
    sound = (start.radius_km > EARTH.radius_km) & (
        dot(velocity, velocity) < start.perigee_speed(0.99) ** 2
    )
    limits.update([_LOST] * np.count_nonzero(~sound))
    if not sound.any():
        return np.empty((4, 0))
    coast, (pitch, yaw, lateness, strength) = (
        Coast(start, nominal.soonest_s)[sound],
        noise[sound, 6:].T,
    )
    burn = point_stage(coast, goal)[0]
    limits.update(limit or "nothing" for limit in burn.limits())

    thrust, sigma_rad = unit(burn.impulse_km_s), np.radians(request.pointing_sigma_deg)
    one, two = b_plane_axes(thrust, burn.point.axes[0])
    thrust = unit(thrust + scaled(one, sigma_rad * yaw) + scaled(two, sigma_rad * pitch))
    delta_v_km_s = goal.delta_v_km_s * (1 + request.delta_v_sigma_percent / 100 * strength)
    point = coast.at(burn.time_s + request.timing_sigma_s * lateness)
    orbit = Conic.from_state(
        EARTH.mu_km3_s2, point.position_km, point.velocity_km_s + scaled(thrust, delta_v_km_s)
    )
    heights_km = (
        orbit.periapsis_km - EARTH.radius_km,
        np.nan_to_num(orbit.apoapsis_km, nan=np.inf) - EARTH.radius_km,
    )
    return np.array(
        [np.degrees(planes.inclination_rad(orbit.normal)), orbit.eccentricity, *heights_km]
    )
