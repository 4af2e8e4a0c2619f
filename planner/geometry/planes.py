"""Orbit planes, as unit normals along the angular momentum, and headings from a site."""

import numpy as np

from planner.geometry.vectors import (
    Array,
    Real,
    cross,
    direction,
    dot,
    floats,
    longitude_rad,
    positive_rad,
    scaled,
    vector,
)


def plane_normal(inclination_rad: Real, node_rad: Real) -> Array:
    """The normal of the plane with an inclination and an ascending node (Adamo, eq. 18)."""
    sine = np.sin(inclination_rad)
    return vector(np.sin(node_rad) * sine, -np.cos(node_rad) * sine, np.cos(inclination_rad))


def inclination_rad(normal: Array) -> Array:
    return np.arctan2(np.hypot(normal[..., 0], normal[..., 1]), normal[..., 2])


def node_rad(normal: Array) -> Array:
    """The longitude or right ascension of the ascending node, in -π..π."""
    return np.arctan2(normal[..., 0], -normal[..., 1])


def node_direction(normal: Array) -> Array:
    return direction(node_rad(normal), 0.0)


def east_and_north(site: Array) -> tuple[Array, Array]:
    """The level unit vectors at a unit vector from the body's centre."""
    east = direction(longitude_rad(site) + np.pi / 2, 0.0)
    return east, cross(site, east)


def heading(site: Array, azimuth_rad: Real) -> Array:
    """The level unit vector at an azimuth, clockwise from north."""
    east, north = east_and_north(site)
    return scaled(east, np.sin(azimuth_rad)) + scaled(north, np.cos(azimuth_rad))


def azimuth_of_rad(site: Array, toward: Array) -> Array:
    """The azimuth, in 0..2π, at which a vector is seen from a site."""
    east, north = east_and_north(site)
    return positive_rad(np.arctan2(dot(toward, east), dot(toward, north)))


def plane_azimuth_rad(site: Array, normal: Array) -> Array:
    """The azimuth that flies along a plane, or parallel to it from a site beside it."""
    return azimuth_of_rad(site, cross(normal, site))


def rotating_azimuth_rad(azimuth_rad: Real, orbit_speed_km_s: Real, pad_speed_km_s: Real) -> Array:
    """The heading over the turning ground that ends at an inertial azimuth and speed."""
    east = orbit_speed_km_s * np.sin(azimuth_rad) - pad_speed_km_s
    return positive_rad(np.arctan2(east, orbit_speed_km_s * np.cos(azimuth_rad)))


def site_argument_rad(sin_inclination: Real, sin_declination: Real, sense: Real) -> Array:
    """A site's argument of latitude in a plane (Adamo, eq. 9), in -π..π.

    ``sense`` is +1 northbound and -1 southbound. With 0, or where the plane never reaches the
    site, the result is the antinode on the site's side of the equator.
    """
    ratio = np.clip(sin_declination / np.maximum(sin_inclination, 1e-300), -1.0, 1.0)
    sine = np.where(np.equal(sense, 0), np.copysign(1.0, sin_declination), ratio)
    return floats(np.arctan2(sine, np.copysign(np.sqrt(1 - sine * sine), sense)))


def node_to_site_rad(cos_inclination: Real, argument_rad: Real) -> Array:
    """Longitude from the ascending node east to a point of the plane (Adamo, eq. 8 and 12)."""
    return floats(np.arctan2(cos_inclination * np.sin(argument_rad), np.cos(argument_rad)))
