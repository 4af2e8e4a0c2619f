"""``planner inject``: when to ignite the last stage, and where to point it."""

import math
from typing import NamedTuple

import numpy as np

from planner.astro import planes
from planner.context import Context
from planner.errors import InputError
from planner.missions.injection.burns import Goal
from planner.missions.injection.coast import Coast, Point
from planner.missions.injection.dispersions import dispersion_tables
from planner.missions.injection.pointing import Burn, point_stage
from planner.missions.injection.request import InjectRequest
from planner.missions.injection.stage import Stage, stage_of
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, norm, unit, vector
from planner.results import Column, Result
from planner.sky.bodies import EARTH

ATMOSPHERE_KM = 120.0
_FARTHEST_KM = 1e6


class Injection(NamedTuple):
    stage: Stage
    burn: Burn
    result: Result


def injection_pointing(request: InjectRequest, context: Context) -> Injection:
    stage = stage_of(request)
    start = Point(floats([request.position_km]), floats([request.velocity_km_s]))
    coast = Coast(start, request.tipping_s + stage.centroid_s)
    _require_coast(coast)
    goal = Goal(
        stage.delta_v_km_s,
        math.radians(request.inclination_deg),
        request.eccentricity,
        request.priority,
    )
    burn, steps = point_stage(coast, goal)
    return Injection(stage, burn, _result(request, stage, burn, int(steps[0]), context))


def _result(
    request: InjectRequest, stage: Stage, burn: Burn, iterations: int, context: Context
) -> Result:
    point, orbit, thrust = burn.point, burn.orbit, unit(burn.impulse_km_s)
    local, in_trajectory = (
        vector(*(dot(thrust, axis) for axis in p.axes)) for p in (point, burn.coast.start)
    )
    perigee_km, limits = orbit.periapsis_km - EARTH.radius_km, burn.limits()
    cautions = [
        (limits[0], f"The orbit asked for is out of reach: {limits[0]}."),
        (
            perigee_km[0] < ATMOSPHERE_KM,
            f"The perigee, at {perigee_km[0]:.0f} km, is in the atmosphere or below: "
            "this orbit will not last.",
        ),
        (orbit.eccentricity[0] >= 1, "The stage escapes from the Earth. Check its Δv."),
    ]
    notes = [f"Limited by: {limits[0] or 'nothing'}."]
    if point.climb[0] < -1e-6:
        notes.append("The impulse comes on the way down from apogee.")
    return Result(
        "Last-stage pointing",
        [
            Column(
                "ignition_s", burn.time_s - stage.centroid_s, "Ignition, from the given state", 3
            ),
            Column("impulse_s", burn.time_s, "Impulse, from the given state", 3),
            Column("impulse_altitude_km", point.radius_km - EARTH.radius_km, "  altitude", 3),
            Column("declination_deg", np.degrees(point.declination_rad), "  declination", 4),
            Column("azimuth_change_deg", np.degrees(burn.speed_and_turn[1]), "  azimuth change", 4),
            Column("pitch_deg", np.degrees(np.arctan2(local[:, 0], local[:, 2])), "Local pitch", 4),
            Column("yaw_deg", np.degrees(arcsin(local[:, 1])), "Local yaw", 4),
            *_attitude("trajectory", in_trajectory),
            *_attitude("navigation", thrust),
            Column("thrust_direction", thrust, "Thrust direction", 6),
            Column(
                "inclination_deg",
                np.degrees(planes.inclination_rad(orbit.normal)),
                "Inclination",
                4,
            ),
            Column("eccentricity", orbit.eccentricity, "Eccentricity", 5),
            Column("perigee_km", perigee_km, "Perigee altitude"),
            Column("apogee_km", orbit.apoapsis_km - EARTH.radius_km, "Apogee altitude"),
            Column("delta_v_km_s", floats([stage.delta_v_km_s]), "Stage's Δv", 6),
            Column("centroid_s", floats([stage.centroid_s]), "Stage's centroid time", 3),
            Column("iterations", np.array([iterations]), "Iterations"),
            Column("limited_by", limits),
        ],
        request.echo(),
        [message for applies, message in cautions if applies] + list(stage.warnings),
        notes,
        details=dispersion_tables(request, burn.coast, burn.goal, context)
        if request.dispersions
        else {},
        transposed=True,
    )


def _attitude(frame: str, thrust: Array) -> list[Column]:
    """The angles for which the thrust is (cos yaw cos pitch, sin yaw, -cos yaw sin pitch)."""
    pitch, yaw = (
        np.degrees(np.arctan2(-thrust[:, 2], thrust[:, 0])),
        np.degrees(arcsin(thrust[:, 1])),
    )
    return [
        Column(f"{frame}_pitch_deg", pitch, f"Pitch in the {frame} frame", 4),
        Column(f"{frame}_yaw_deg", yaw, f"Yaw in the {frame} frame", 4),
    ]


def _require_coast(coast: Coast) -> None:
    start = coast.start
    radius_km, speed = float(start.radius_km[0]), float(norm(start.velocity_km_s)[0])
    declination = float(start.declination_rad[0])
    if radius_km < EARTH.geocentric(declination, 0)[1] or radius_km > _FARTHEST_KM:
        where = "far from the Earth" if radius_km > _FARTHEST_KM else "underground"
        raise InputError(
            f"the state is {where}, {radius_km:,.0f} km from the centre. Give the position in km "
            "from the Earth's centre.",
            "position_km",
        )
    if speed >= (escape := float(start.perigee_speed(1.0)[0])) * (1 - 1e-6):
        raise InputError(
            "the state is escaping: "
            f"{speed:.3f} km/s is over the {escape:.3f} km/s that leaves the "
            "Earth. Give a suborbital velocity, in km/s.",
            "velocity_km_s",
        )
    if start.level[0] < 0.01:
        raise InputError(
            "the state moves straight up or down, and so has no plane. Give the inertial velocity.",
            "velocity_km_s",
        )
    landing_s = float(coast.times_at_s(min(EARTH.radius_km, radius_km))[1][0])
    if coast.orbit.periapsis_km[0] < EARTH.radius_km and landing_s < coast.soonest_s:
        raise InputError(
            f"the stage hits the ground after {landing_s:.0f} s, "
            f"before the {coast.soonest_s:.0f} s "
            "that tipping and half the burn take. Shorten it, or give an earlier state.",
            "tipping_s",
        )
