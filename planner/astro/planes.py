"""Orbit planes, as unit normals along the angular momentum, and headings from a site."""

import numpy as np

from planner.numerics.angles import TAU, arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Index, Mask, Real, floats
from planner.numerics.vectors import cross, direction, dot, off_axis, scaled, vector


def plane_normal(inclination_rad: Real, node_rad: Real) -> Array:
    """The normal of the plane with an inclination and an ascending node (Adamo, eq. 18)."""
    sine = np.sin(inclination_rad)
    return vector(np.sin(node_rad) * sine, -np.cos(node_rad) * sine, np.cos(inclination_rad))


def inclination_rad(normal: Array) -> Array:
    return np.arctan2(off_axis(normal), normal[..., 2])


def node_rad(normal: Array) -> Array:
    """The longitude or right ascension of the ascending node, in -π..π."""
    return np.arctan2(normal[..., 0], -normal[..., 1])


def node_direction(normal: Array) -> Array:
    return direction(node_rad(normal), 0.0)


def east_and_north(site: Array) -> tuple[Array, Array]:
    """The level unit vectors at a unit vector from the body's centre."""
    ring = off_axis(site)
    at_pole = ring == 0  # where east is taken to be that of longitude 0
    east = vector(
        -site[..., 1] / (ring + at_pole), (site[..., 0] + at_pole) / (ring + at_pole), 0.0
    )
    return east, cross(site, east)


def heading(site: Array, azimuth_rad: Real) -> Array:
    """The level unit vector at an azimuth, clockwise from north."""
    east, north = east_and_north(site)
    return scaled(east, np.sin(azimuth_rad)) + scaled(north, np.cos(azimuth_rad))


def normal_of_azimuth(site: Array, azimuth_rad: Real) -> Array:
    """The normal of the vertical plane that leaves a site on an azimuth."""
    return cross(site, heading(site, azimuth_rad))


def azimuth_of_rad(site: Array, toward: Array) -> Array:
    """The azimuth, in 0..2π, at which a vector is seen from a site."""
    east, north = east_and_north(site)
    return positive_rad(np.arctan2(dot(toward, east), dot(toward, north)))


def plane_azimuth_rad(site: Array, normal: Array) -> Array:
    """The azimuth that flies along a plane, or parallel to it from a site beside it."""
    # The way ahead has as much of east as the normal has of north, and of north as it has of west.
    x, y, z = site[..., 0], site[..., 1], site[..., 2]
    north = normal[..., 2] * (x * x + y * y) - z * (normal[..., 0] * x + normal[..., 1] * y)
    return positive_rad(np.arctan2(north, normal[..., 0] * y - normal[..., 1] * x))


def rotating_azimuth_rad(azimuth_rad: Real, orbit_speed_km_s: Real, pad_speed_km_s: Real) -> Array:
    """The heading over the turning ground that ends at an inertial azimuth and speed."""
    east = orbit_speed_km_s * np.sin(azimuth_rad) - pad_speed_km_s
    return positive_rad(np.arctan2(east, orbit_speed_km_s * np.cos(azimuth_rad)))


def site_argument_rad(sin_inclination: Real, sin_declination: Real, sense: Real | Index) -> Array:
    """A site's argument of latitude in a plane (Adamo, eq. 9), in -π..π.

    ``sense`` is +1 northbound and -1 southbound. With 0, or where the plane never reaches the
    site, the result is the antinode on the site's side of the equator.
    """
    return floats(np.arctan2(*_site_argument(sin_inclination, sin_declination, sense)))


def _site_argument(
    sin_inclination: Real, sin_declination: Real, sense: Real | Index
) -> tuple[Array, Array]:
    """Its sine and cosine."""
    ratio = np.abs(sin_declination) / np.maximum(sin_inclination, 1e-300)
    size = np.maximum(np.minimum(ratio, 1.0), np.equal(sense, 0))
    return np.copysign(size, sin_declination), np.copysign(np.sqrt(1 - size * size), sense)


def node_to_site_rad(cos_inclination: Real, argument_rad: Real) -> Array:
    """How far east of the node a point of the plane lies (Adamo, eq. 8 and 12)."""
    return floats(np.arctan2(cos_inclination * np.sin(argument_rad), np.cos(argument_rad)))


def longitude_shift_rad(
    normal: Array, longitude: Real, declination: Real, sense: Real | Index
) -> Array:
    """How far east a point is of where a plane crosses its declination (Adamo, eq. 14).

    Angles are in radians, and the result is in -π..π.
    """
    sine, cosine = _site_argument(off_axis(normal), np.sin(declination), sense)
    return signed_rad(longitude - node_rad(normal) - np.arctan2(normal[..., 2] * sine, cosine))


def longitudes_near_plane_rad(
    inclination: Array, declination_rad: float, reach_rad: Real, southbound: Mask
) -> tuple[Array, Array]:
    """Where a site enters and leaves the belt within ``reach_rad`` of a plane.

    Both are longitudes east of the ascending node, round the northbound crossing (near 0) or the
    southbound one (near π). Where the site stays in the belt from one crossing to the next, they
    span both. They are NaN where it never enters, or never leaves.
    """
    middle = np.sin(declination_rad) * np.cos(inclination)
    swing = np.maximum(np.cos(declination_rad) * np.sin(inclination), 1e-300)
    lowest, highest = (middle - np.sin(reach_rad)) / swing, (middle + np.sin(reach_rad)) / swing
    low, high, has_low, has_high = arcsin(lowest), arcsin(highest), lowest > -1, highest < 1
    enter = np.where(has_low, low, -np.pi - high), np.where(has_high, np.pi - high, low)
    leave = np.where(has_high, high, np.pi - low), np.where(has_low, np.pi - low, TAU + high)
    exists = (lowest < 1) & (highest > -1) & (has_low | has_high)
    return (
        np.where(exists, np.where(southbound, enter[1], enter[0]), np.nan),
        np.where(exists, np.where(southbound, leave[1], leave[0]), np.nan),
    )
