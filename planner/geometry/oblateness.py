"""What a body's equatorial bulge (J2) does to an orbit's plane, to first order."""

import numpy as np

from planner.geometry import planes
from planner.geometry.vectors import (
    Array,
    Real,
    angle_in_plane_rad,
    cross,
    dot,
    floats,
    norm,
    signed_rad,
    unit,
)


def node_rate_per_motion(j2: float, radius_ratio: Real, cos_inclination: Real) -> Array:
    """Radians of node per radian flown. ``radius_ratio`` is body radius / semi-latus rectum."""
    return floats(-1.5 * j2 * radius_ratio**2 * cos_inclination)


def mean_normal(
    position_km: Array,
    velocity_km_s: Array,
    mu_km3_s2: float,
    j2_km2: float,
    *,
    eccentric_terms: bool = True,
) -> Array:
    """The plane of a state without its wobble within each orbit (Brouwer's short-period terms).

    ``j2_km2`` is J2 times the body's radius squared. SGP4 leaves out the terms in eccentricity,
    so its states are undone with ``eccentric_terms=False``.
    """
    momentum = cross(position_km, velocity_km_s)
    normal = unit(momentum)
    tilt, node = planes.inclination_rad(normal), planes.node_rad(normal)
    latus_km, radius_km = dot(momentum, momentum) / mu_km3_s2, norm(position_km)
    twice = 2 * angle_in_plane_rad(planes.node_direction(normal), position_km, normal)
    cosines, sines = np.cos(twice), np.sin(twice)
    if eccentric_terms:
        e_cos = latus_km / radius_km - 1
        e_sin = dot(position_km, velocity_km_s) / radius_km * np.sqrt(latus_km / mu_km3_s2)
        e, true = np.minimum(np.hypot(e_cos, e_sin), 1 - 1e-9), np.arctan2(e_sin, e_cos)
        eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
        centre = signed_rad(true - eccentric) + e * np.sin(eccentric)
        cosines = cosines + e * np.cos(twice - true) + e / 3 * np.cos(twice + true)
        sines = sines + e * np.sin(twice - true) + e / 3 * np.sin(twice + true)
        sines -= 2 * (centre + e_sin)
    size = 0.75 * j2_km2 / latus_km**2 * np.cos(tilt)
    return planes.plane_normal(tilt - size * np.sin(tilt) * cosines, node - size * sines)
