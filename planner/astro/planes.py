"""Orbit planes, as unit normals ĥ along the angular momentum, and headings from a site.

A site is the unit vector r̂ from the body's centre, and z is the body's pole. Angles have any shape
(...), and vectors the shape (..., 3). What has no source named is spherical trigonometry.
"""

import numpy as np

from planner.numerics.angles import TAU, arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Index, Mask, Real, floats
from planner.numerics.vectors import components, cross, direction, dot, off_axis, scaled, vector


def plane_normal(inclination_rad: Real, node_rad: Real) -> Array:
    """ĥ = (sin Ω sin i, -cos Ω sin i, cos i) (Adamo, eq. 18)."""
    sine = np.sin(inclination_rad)
    return vector(np.sin(node_rad) * sine, -np.cos(node_rad) * sine, np.cos(inclination_rad))


def inclination_rad(normal: Array) -> Array:
    """tan i = √(h_x² + h_y²) / h_z, in 0..π."""
    return np.arctan2(off_axis(normal), normal[..., 2])


def node_rad(normal: Array) -> Array:
    """The longitude or right ascension of the ascending node: tan Ω = h_x / -h_y, in -π..π."""
    return np.arctan2(normal[..., 0], -normal[..., 1])


def node_direction(normal: Array) -> Array:
    """The unit vector to the ascending node, (cos Ω, sin Ω, 0)."""
    return direction(node_rad(normal), 0.0)


def east_and_north(site: Array) -> tuple[Array, Array]:
    """ê = ẑ × r̂ / |ẑ × r̂|, and n̂ = r̂ × ê. At a pole, east is that of longitude 0."""
    x, y, _ = components(site)
    cos_declination = off_axis(site)
    at_pole = cos_declination == 0
    divisor = np.where(at_pole, 1.0, cos_declination)
    east = vector(-y / divisor, np.where(at_pole, 1.0, x) / divisor, 0.0)
    return east, cross(site, east)


def heading(site: Array, azimuth_rad: Real) -> Array:
    """The horizontal unit vector at an azimuth A, clockwise from north: ê sin A + n̂ cos A."""
    east, north = east_and_north(site)
    return scaled(east, np.sin(azimuth_rad)) + scaled(north, np.cos(azimuth_rad))


def normal_of_azimuth(site: Array, azimuth_rad: Real) -> Array:
    """The normal of the vertical plane that leaves a site on an azimuth: r̂ × heading."""
    return cross(site, heading(site, azimuth_rad))


def azimuth_of_rad(site: Array, toward: Array) -> Array:
    """The azimuth, in 0..2π, at which a vector v is seen from a site: tan A = v·ê / v·n̂."""
    east, north = east_and_north(site)
    return positive_rad(np.arctan2(dot(toward, east), dot(toward, north)))


def plane_azimuth_rad(site: Array, normal: Array) -> Array:
    """The azimuth that flies along a plane, or parallel to it from a site beside it.

        tan A = ĥ·n̂ / -ĥ·ê,   as the heading is ĥ × r̂

    In the plane, this is sin A = cos i / cos δ. Both terms below carry a factor of cos δ, which
    spares the unit vectors.
    """
    x, y, z = components(site)
    h_x, h_y, h_z = components(normal)
    normal_northward = h_z * (x * x + y * y) - z * (h_x * x + h_y * y)
    normal_westward = h_x * y - h_y * x
    return positive_rad(np.arctan2(normal_northward, normal_westward))


def rotating_azimuth_rad(azimuth_rad: Real, orbit_speed_km_s: Real, pad_speed_km_s: Real) -> Array:
    """The heading over the rotating ground that ends at an inertial azimuth and speed.

    tan A′ = (V sin A - V_pad) / (V cos A)
    """
    eastward_km_s = orbit_speed_km_s * np.sin(azimuth_rad) - pad_speed_km_s
    northward_km_s = orbit_speed_km_s * np.cos(azimuth_rad)
    return positive_rad(np.arctan2(eastward_km_s, northward_km_s))


def site_argument_rad(sin_inclination: Real, sin_declination: Real, sense: Real | Index) -> Array:
    """A site's argument of latitude in a plane (Adamo, eq. 9), in -π..π.

        sin u = sin δ / sin i

    ``sense`` is +1 northbound and -1 southbound. With 0, or where the plane never reaches the
    site, the result is the antinode on the site's side of the equator.
    """
    sin_u, cos_u = _site_argument(sin_inclination, sin_declination, sense)
    return floats(np.arctan2(sin_u, cos_u))


def _site_argument(
    sin_inclination: Real, sin_declination: Real, sense: Real | Index
) -> tuple[Array, Array]:
    """sin u and cos u."""
    ratio = np.abs(sin_declination) / np.maximum(sin_inclination, 1e-300)
    abs_sin_u = np.where(np.equal(sense, 0), 1.0, np.minimum(ratio, 1.0))
    abs_cos_u = np.sqrt(1 - abs_sin_u * abs_sin_u)
    return np.copysign(abs_sin_u, sin_declination), np.copysign(abs_cos_u, sense)


def node_to_site_rad(cos_inclination: Real, argument_rad: Real) -> Array:
    """How far east of the node a point of the plane lies (Adamo, eq. 8 and 12).

    tan Δλ = cos i tan u
    """
    return floats(np.arctan2(cos_inclination * np.sin(argument_rad), np.cos(argument_rad)))


def longitude_shift_rad(
    normal: Array, longitude: Real, declination: Real, sense: Real | Index
) -> Array:
    """How far east a point is of where a plane crosses its declination (Adamo, eq. 14).

        shift = λ - Ω - Δλ,   tan Δλ = cos i tan u

    Angles are in radians, and the result is in -π..π. ``sense`` is as for ``site_argument_rad``.
    """
    sin_inclination = off_axis(normal)
    cos_inclination = normal[..., 2]
    sin_u, cos_u = _site_argument(sin_inclination, np.sin(declination), sense)
    node_to_crossing_rad = np.arctan2(cos_inclination * sin_u, cos_u)
    return signed_rad(longitude - node_rad(normal) - node_to_crossing_rad)


def longitudes_near_plane_rad(
    inclination: Array, declination_rad: float, reach_rad: Real, southbound: Mask
) -> tuple[Array, Array]:
    """Where a site enters and leaves the belt within ``reach_rad`` of a plane.

    At the longitude L east of the ascending node, the site is β off the plane:

        sin β = sin δ cos i - cos δ sin i sin L

    So the belt is a range of sin L. The longitudes given lie round the northbound crossing (near
    0) or the southbound one (near π). Where the site stays in the belt from one crossing to the
    next, they span both. They are NaN where it never enters, or never leaves.
    """
    mean_sin_beta = np.sin(declination_rad) * np.cos(inclination)
    amplitude = np.maximum(np.cos(declination_rad) * np.sin(inclination), 1e-300)
    least_sin_l = (mean_sin_beta - np.sin(reach_rad)) / amplitude
    most_sin_l = (mean_sin_beta + np.sin(reach_rad)) / amplitude
    low = arcsin(least_sin_l)
    high = arcsin(most_sin_l)
    has_low_edge = least_sin_l > -1
    has_high_edge = most_sin_l < 1

    enters_northbound = np.where(has_low_edge, low, -np.pi - high)
    leaves_northbound = np.where(has_high_edge, high, np.pi - low)
    enters_southbound = np.where(has_high_edge, np.pi - high, low)
    leaves_southbound = np.where(has_low_edge, np.pi - low, TAU + high)
    enters = np.where(southbound, enters_southbound, enters_northbound)
    leaves = np.where(southbound, leaves_southbound, leaves_northbound)
    exists = (least_sin_l < 1) & (most_sin_l > -1) & (has_low_edge | has_high_edge)
    return np.where(exists, enters, np.nan), np.where(exists, leaves, np.nan)
