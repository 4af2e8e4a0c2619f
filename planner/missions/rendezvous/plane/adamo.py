"""Adamo's equations: one step toward the in-plane time, and the plane to steer for without one.

Vectors are on body-fixed axes, and have shape (3,) or (n, 3).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.astro import planes
from planner.launch.sites import Pad
from planner.numerics.angles import arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Index, Real, floats
from planner.numerics.vectors import angle_in_plane_rad, cross, dot, latitude_rad, longitude_rad

# The sense of a crossing. CLOSEST aims at the antinode, for a plane that falls short of the site.
NORTH = 1
CLOSEST = 0
SOUTH = -1

_DIRECTION_NAMES = np.array(["south", "closest", "north"])


def direction_names(sense: Index) -> NDArray[Any]:
    """``north``, ``south`` or ``closest``, for each sense."""
    return _DIRECTION_NAMES[sense - SOUTH]


@dataclass(frozen=True)
class AdamoStep:
    """Every quantity of a step. The comments give the paper's symbols and equations."""

    site_latitude_rad: Array  # φ_L, eq. 2: the site's angle from the plane
    node: Array  # N, eq. 3
    antinode: Array  # A, eq. 4
    inclination_rad: Array  # i, eq. 5
    site_argument_rad: Array  # u_L, eq. 9
    target_argument_rad: Array  # u_r, eq. 10
    phase_rad: Array  # θ, eq. 11
    node_to_site_rad: Array  # Δλ_N, eq. 12
    node_longitude_rad: Array  # λ_AN, eq. 13
    longitude_shift_rad: Array  # Δλ, eq. 14
    correction_s: Array  # t_L - t_0, eq. 15


def step(
    site: Array, position_km: Array, normal: Array, sense: Real | Index, spin_rate_rad_s: float
) -> AdamoStep:
    """A step from one site's unit vector and the target's position and normal (Adamo, eq. 1 to 15).

        sin u_L = sin δ_L / sin i
        Δλ_N = atan2(cos i sin u_L, cos u_L)
        Δλ = λ_L - λ_AN - Δλ_N
        t_L = t_0 - Δλ / ω

    The site has the declination δ_L and the longitude λ_L. The normal must come from the inertial
    velocity, not the velocity over the ground.
    """
    node = planes.node_direction(normal)
    inclination_rad = planes.inclination_rad(normal)
    site_argument_rad = planes.site_argument_rad(np.sin(inclination_rad), site[2], sense)
    target_argument_rad = signed_rad(angle_in_plane_rad(node, position_km, normal))
    shift_rad = planes.longitude_shift_rad(normal, longitude_rad(site), latitude_rad(site), sense)
    return AdamoStep(
        site_latitude_rad=arcsin(dot(site, normal)),
        node=node,
        antinode=cross(normal, node),
        inclination_rad=inclination_rad,
        site_argument_rad=site_argument_rad,
        target_argument_rad=target_argument_rad,
        phase_rad=positive_rad(target_argument_rad - site_argument_rad),
        node_to_site_rad=planes.node_to_site_rad(normal[..., 2], site_argument_rad),
        node_longitude_rad=planes.node_rad(normal),
        longitude_shift_rad=shift_rad,
        correction_s=-shift_rad / spin_rate_rad_s,
    )


@dataclass(frozen=True)
class SteeringPlane:
    """One plane, as arrays of one row. ``miss_rad`` is the site's angle from it."""

    node_longitude_rad: Array
    normal: Array
    azimuth_rad: Array
    miss_rad: Array


def steering_plane(pad: Pad, inclination_rad: float, sense: int, bias_rad: float) -> SteeringPlane:
    """The plane of an inclination through a pad, with its node moved east (Adamo, eq. 16 to 18).

        λ_AN = λ_L - Δλ_N + bias

    If no such plane reaches the pad, it is the one whose antinode lies on the pad's meridian.
    """
    inclination = floats([inclination_rad])
    site_argument_rad = planes.site_argument_rad(
        np.sin(inclination), math.sin(pad.declination_rad), sense
    )
    node_to_site_rad = planes.node_to_site_rad(np.cos(inclination), site_argument_rad)
    node_longitude_rad = signed_rad(pad.longitude_rad - node_to_site_rad + bias_rad)
    normal = planes.plane_normal(inclination, node_longitude_rad)
    return SteeringPlane(
        node_longitude_rad=node_longitude_rad,
        normal=normal,
        azimuth_rad=planes.plane_azimuth_rad(pad.fixed, normal),
        miss_rad=np.abs(arcsin(dot(pad.fixed, normal))),
    )
