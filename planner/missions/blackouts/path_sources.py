"""The path that a request means: that of a CSV or an ephemeris, or a rough one from a site."""

import math
from typing import NamedTuple

import numpy as np

from planner.astro.ascent import Ascent
from planner.context import Context
from planner.errors import InputError
from planner.formats.orbits import read_orbits
from planner.formats.records import Segment
from planner.formats.text import decode_pasted, read_text
from planner.formats.trajectories import FORMS_TEXT, Points, read_trajectory
from planner.launch.limits import Limits
from planner.launch.sites import Pad, find_pad
from planner.launch.vehicles import find_vehicle
from planner.messages import Message
from planner.missions.blackouts import messages, rough_ascent
from planner.missions.blackouts.earth_fixed import earth_fixed_state
from planner.missions.blackouts.launch_path import LEAST_FLIGHT_HOURS, LaunchPath
from planner.missions.blackouts.path_checks import require_plausible
from planner.missions.blackouts.path_extension import extended
from planner.missions.blackouts.request import MOST_FLIGHT_HOURS, BlackoutRequest
from planner.missions.blackouts.zones import widening_km
from planner.numerics.arrays import floats
from planner.sky.bodies import EARTH
from planner.sky.frames import to_equator_frame

_HOUR_S = 3600
_MOST_AZIMUTH_SINE = 1.001
"""A little over 1, so that a site's latitude, as rounded, may be given as the inclination."""


class FoundPath(NamedTuple):
    path: LaunchPath
    warnings: list[Message]


def find_path(request: BlackoutRequest, context: Context) -> FoundPath:
    """By default it lasts as long as its points do, and no less than the rule asks."""
    if request.site:
        points, warnings = _rough_points(request, context)
    else:
        points = _given_points(request)
        warnings = messages.given_points_warnings(points)

    given_s = float(points.after_s[-1])
    default_hours = min(max(LEAST_FLIGHT_HOURS, given_s / _HOUR_S), MOST_FLIGHT_HOURS)
    hours = request.flight_hours or default_hours
    wanted_s = _HOUR_S * hours
    spline = extended(points, wanted_s)
    reached_s = float(spline.x[-1])
    last_s = min(reached_s, wanted_s)
    first_s = min(max(float(points.after_s[0]), 0), last_s)  # a countdown's points are left out
    path = LaunchPath(spline, first_s, last_s)

    if reached_s > given_s and not request.site:
        warnings.append(messages.coasted_warning(given_s, hours, falls=reached_s < wanted_s))
    if hours < LEAST_FLIGHT_HOURS or given_s > wanted_s + 1:
        warnings.append(messages.cut_short_warning(hours))
    if len(path.arcs_s) == 0:
        warnings.append(messages.under_floor_warning())
    return FoundPath(path, warnings)


def _given_points(request: BlackoutRequest) -> Points:
    if request.trajectory:
        source = str(request.trajectory)
        text = read_text(request.trajectory)
    else:
        source = "the trajectory"
        text = decode_pasted(request.trajectory_text or "", source)
    points = read_trajectory(text, source)
    if points is None:
        points = _ephemeris_points(_geocentric_segments(text, source))
    require_plausible(points, source)
    return points


def _geocentric_segments(text: str, source: str) -> list[Segment]:
    """In order of time."""
    no_path = InputError(
        f"{source} holds no path from the Earth.",
        code="unsupported_file",
        remedy=f"Give a geocentric ephemeris, or a CSV with {FORMS_TEXT}.",
    )
    try:
        contents = read_orbits(text, source)
    except InputError as error:
        if error.code == "no_orbit_in_file":
            raise no_path from None
        raise
    if contents.sets:
        raise InputError(
            f"{source} holds element sets, and no path.",
            code="unsupported_file",
            remedy="Give it as --catalog.",
        )
    if not contents.segments or any(segment.centre != "EARTH" for segment in contents.segments):
        raise no_path
    return sorted(contents.segments, key=lambda segment: segment.utc_s[0])


def _ephemeris_points(segments: list[Segment]) -> Points:
    """The first state is taken for the liftoff. Where segments overlap, the earlier one holds."""
    positions_km = []
    velocities_km_s = []
    for segment in segments:
        inertial_km, inertial_km_s = to_equator_frame(
            EARTH,
            segment.frame,
            segment.utc_s,
            segment.position_km,
            segment.velocity_km_s,
            segment.frame_epoch_s,
        )
        rotation_rad = EARTH.spin_rad(segment.utc_s)
        position_km, velocity_km_s = earth_fixed_state(inertial_km, inertial_km_s, rotation_rad)
        positions_km.append(position_km)
        velocities_km_s.append(velocity_km_s)

    utc_s = np.concatenate([segment.utc_s for segment in segments])
    lines = np.concatenate([segment.lines for segment in segments])
    latest_so_far_s = np.maximum.accumulate(utc_s)
    is_new = np.append(True, utc_s[1:] > latest_so_far_s[:-1])
    return Points(
        after_s=utc_s[is_new] - utc_s[0],
        position_km=np.vstack(positions_km)[is_new],
        lines=lines[is_new].tolist(),
        velocity_km_s=np.vstack(velocities_km_s)[is_new],
    )


def _rough_points(request: BlackoutRequest, context: Context) -> tuple[Points, list[Message]]:
    pad = find_pad(request.site or "", context)
    vehicle = find_vehicle(request.vehicle or "generic", context)
    ascent = vehicle.ascent(pad, request.parking_km)
    azimuth_rad = _azimuth_rad(request, pad, ascent)
    plane_azimuth_deg = rough_ascent.plane_azimuth_deg(pad, ascent, azimuth_rad)
    warnings = [
        messages.rough_path_warning(vehicle.name, ascent, azimuth_rad, widening_km(request)),
        *messages.azimuth_warnings(pad.site, plane_azimuth_deg),
    ]
    return rough_ascent.ascent_points(pad, ascent, azimuth_rad), warnings


def _azimuth_rad(request: BlackoutRequest, pad: Pad, ascent: Ascent) -> float:
    """That which was given, or one for the inclination: northward, unless only south is allowed.

    The two planes of an inclination i cross the pad's declination δ at sin Az = cos i / cos δ.
    """
    if request.inclination is None:
        return math.radians(request.azimuth or 0)

    sine = math.cos(math.radians(request.inclination)) / math.cos(pad.declination_rad)
    if abs(sine) > _MOST_AZIMUTH_SINE:
        least_deg = abs(math.degrees(pad.declination_rad))
        raise InputError(
            f"{pad.site.name} reaches {least_deg:.1f}..{180 - least_deg:.1f}°.",
            "inclination",
            code="unreachable",
            remedy="Give one of those.",
        )
    if request.direction:
        southward = request.direction == "south"
    else:
        northward_rad = math.asin(np.clip(sine, -1, 1))
        both_deg = np.degrees(floats([northward_rad, math.pi - northward_rad])) % 360
        north_allowed, south_allowed = Limits.on_planes(pad.site).judge(both_deg).allowed
        southward = bool(south_allowed and not north_allowed)
    return rough_ascent.azimuth_to_steer_rad(pad, ascent, request.inclination, southward=southward)
