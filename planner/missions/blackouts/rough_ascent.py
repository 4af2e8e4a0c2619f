"""A path for those who have none: a vehicle's ascent into a circular parking orbit."""

import numpy as np

from planner.astro import planes
from planner.astro.ascent import Ascent
from planner.formats.path_records import Points
from planner.launch.sites import Pad
from planner.missions.blackouts.earth_fixed import earth_fixed_state
from planner.numerics.vectors import cross, rotated_about_z, scaled
from planner.sky.bodies import EARTH

_POINTS = 30
_AZIMUTHS_TRIED = 9001
"""Over half a turn, which makes steps of 0.02°."""


def ascent_points(pad: Pad, ascent: Ascent, azimuth_rad: float) -> Points:
    """Earth-fixed points from liftoff to the insertion, along the ascent model's track.

    The radius is an assumed curve in s = τ/T, the share of the ascent that is flown. It leaves the
    pad with no vertical speed, and meets the orbit with no vertical speed or acceleration:

        r = r_pad + (r_orbit - r_pad) s² (6 - 8s + 3s²)
    """
    flight_s = np.linspace(0, ascent.duration_s, _POINTS)
    s = flight_s / ascent.duration_s
    risen_km = (ascent.orbit_radius_km - pad.radius_km) * s**2 * (6 - 8 * s + 3 * s**2)
    # The inertial axes are those that the Earth has at liftoff.
    inertial_km = scaled(ascent.track(pad.fixed, azimuth_rad, flight_s), pad.radius_km + risen_km)
    rotation_rad = EARTH.spin_rate_rad_s * flight_s
    position_km = rotated_about_z(inertial_km, -rotation_rad)
    velocity_km_s = np.gradient(position_km, flight_s, axis=0)

    # The last velocity sets the whole coast, so it is the orbit's own. The track's even gain of
    # speed is fitted to the downrange, and can end 1 km/s or so from that.
    radial, normal = ascent.insertion(pad.fixed, azimuth_rad)
    orbital_km_s = ascent.orbit_speed_km_s * cross(normal, radial)
    _, velocity_km_s[-1] = earth_fixed_state(inertial_km[-1], orbital_km_s, rotation_rad[-1])
    return Points(flight_s, position_km, lines=[], velocity_km_s=velocity_km_s)


def plane_azimuth_deg(pad: Pad, ascent: Ascent, azimuth_rad: float) -> float:
    """The azimuth, at the pad, of the plane that a steered azimuth ends in. Limits judge this."""
    _, normal = ascent.insertion(pad.fixed, azimuth_rad)
    return float(np.degrees(planes.plane_azimuth_rad(pad.fixed, normal)) % 360)


def azimuth_to_steer_rad(
    pad: Pad, ascent: Ascent, inclination_deg: float, *, southward: bool
) -> float:
    """The azimuth whose ascent ends nearest to an inclination."""
    middle_deg = 180 if southward else 0
    azimuths_rad = np.radians(middle_deg + np.linspace(-90, 90, _AZIMUTHS_TRIED))
    _, normals = ascent.insertion(pad.fixed, azimuths_rad)
    reached_deg = np.degrees(np.arccos(normals[:, 2]))
    return float(azimuths_rad[np.abs(reached_deg - inclination_deg).argmin()])
