"""A path for those who have none: a vehicle's ascent, into a round parking orbit."""

import math

import numpy as np

from planner.astro import planes
from planner.astro.ascent import Ascent
from planner.context import Context
from planner.errors import InputError
from planner.formats.trajectories import Points
from planner.launch.limits import Limits, dog_leg_warning, limits_text
from planner.launch.sites import Pad, find_pad
from planner.launch.vehicles import find_vehicle
from planner.missions.blackouts.request import BlackoutRequest
from planner.numerics.arrays import floats
from planner.numerics.vectors import cross, rotated_about_z, scaled
from planner.sky.bodies import EARTH

ROUGH_KM = 25.0
"""By how much every zone is widened for such a path. Assumed."""


def rough_points(request: BlackoutRequest, context: Context) -> tuple[Points, list[str]]:
    """Up to the insertion, and the warnings that go with it."""
    pad = find_pad(request.site or "", context)
    vehicle = find_vehicle(request.vehicle or "generic", context)
    ascent, limits = vehicle.ascent(pad, request.parking_km), Limits.on_planes(pad.site)
    azimuth_rad = _azimuth_rad(request, pad, ascent, limits)
    after_s = np.linspace(0, ascent.duration_s, 30)
    share = after_s / ascent.duration_s
    climb_km = (ascent.orbit_radius_km - pad.radius_km) * share**2 * (6 - 8 * share + 3 * share**2)
    inertial = scaled(ascent.track(pad.fixed, azimuth_rad, after_s), pad.radius_km + climb_km)
    position = rotated_about_z(inertial, -EARTH.spin_rate_rad_s * after_s)
    velocity = np.gradient(position, after_s, axis=0)
    outward, normal = ascent.insertion(pad.fixed, azimuth_rad)
    in_orbit = ascent.orbit_speed_km_s * cross(normal, outward)
    in_orbit -= cross(floats([0, 0, EARTH.spin_rate_rad_s]), inertial[-1])
    velocity[-1] = rotated_about_z(in_orbit, -EARTH.spin_rate_rad_s * ascent.duration_s)
    plane_deg = np.degrees(planes.plane_azimuth_rad(pad.fixed, normal)) % 360
    verdict, widened = limits.judge(floats([plane_deg])), widening_km(request)
    cases = [
        (
            True,
            f"The path is rough: {vehicle.name}'s ascent on azimuth "
            f"{math.degrees(azimuth_rad) % 360:.1f} into a circular orbit at "
            f"{ascent.orbit_radius_km - EARTH.radius_km:.0f} km. A real one can be hundreds of km "
            "from it, so these closures show how crowded the window is, and not which seconds "
            f"will close. Every zone is {widened:g} km wider.",
        ),
        (not verdict.allowed[0], f"Not allowed: that azimuth is outside {limits_text(pad.site)}."),
        (verdict.dog_leg[0], dog_leg_warning(pad.site)),
    ]
    return Points(after_s, position, [], velocity), [text for applies, text in cases if applies]


def widening_km(request: BlackoutRequest) -> float:
    return ROUGH_KM * bool(request.site) if request.widen_km is None else request.widen_km


def _azimuth_rad(request: BlackoutRequest, pad: Pad, ascent: Ascent, limits: Limits) -> float:
    if request.inclination is None:
        return math.radians(request.azimuth or 0)
    sine = math.cos(math.radians(request.inclination)) / math.cos(pad.declination_rad)
    if abs(sine) > 1.001:
        least_deg = abs(math.degrees(pad.declination_rad))
        raise InputError(
            f"{pad.site.name} reaches {least_deg:.1f}..{180 - least_deg:.1f}°. Give one of those.",
            "inclination",
        )
    north_rad = math.asin(np.clip(sine, -1, 1))
    both = floats([north_rad, math.pi - north_rad])
    allowed = limits.judge(np.degrees(both) % 360).allowed
    southward = request.direction == "south" if request.direction else allowed[1] > allowed[0]
    azimuths_rad = np.radians(np.linspace(-90, 90, 9001) + 180 * southward)
    reached_deg = np.degrees(np.arccos(ascent.insertion(pad.fixed, azimuths_rad)[1][:, 2]))
    return float(azimuths_rad[np.abs(reached_deg - request.inclination).argmin()])
