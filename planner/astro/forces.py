"""Gravitational accelerations, in km/s² (Montenbruck and Gill 2000).

Each law is written once, on the components x, y and z, which may be arrays or plain floats: for a
single state, as scipy's integrators ask, floats are several times quicker than arrays. The
functions that end in ``_km_s2`` apply a law to vectors of shape (..., 3).
"""

from typing import Any, TypeAlias

from planner.numerics.arrays import Array, Real
from planner.numerics.vectors import components, vector

Components: TypeAlias = tuple[Any, Any, Any]
"""x, y and z: three floats, or three arrays."""

Z_AXIS = (0.0, 0.0, 1.0)


def point_mass(mu_km3_s2: Real, position_km: Components) -> Components:
    """The pull of a point mass at the origin.

    a = -μ r / |r|³
    """
    x, y, z = position_km
    radius_squared = x * x + y * y + z * z
    along_position = -mu_km3_s2 / (radius_squared * radius_squared**0.5)
    return along_position * x, along_position * y, along_position * z


def oblate_body(
    mu_km3_s2: float, j2_km2: float, position_km: Components, pole: Components = Z_AXIS
) -> Components:
    """The pull of a body at the origin, with its J2 about the unit vector k̂.

        a = -(μ/|r|³) [r + (3/2) J2 (R/|r|)² ((1 - 5 (r·k̂)²/|r|²) r + 2 (r·k̂) k̂)]

    ``j2_km2`` is J2 R².
    """
    x, y, z = position_km
    pole_x, pole_y, pole_z = pole
    radius_squared = x * x + y * y + z * z
    above_equator_km = x * pole_x + y * pole_y + z * pole_z
    central = -mu_km3_s2 / (radius_squared * radius_squared**0.5)
    oblateness = 1.5 * j2_km2 / radius_squared
    along_position = central * (1 + oblateness * (1 - 5 * above_equator_km**2 / radius_squared))
    along_pole = central * oblateness * 2 * above_equator_km
    return (
        along_position * x + along_pole * pole_x,
        along_position * y + along_pole * pole_y,
        along_position * z + along_pole * pole_z,
    )


def third_body(mu_km3_s2: float, position_km: Components, body_km: Components) -> Components:
    """A third body's pull on a craft at r, less its pull on the central body. It is at s.

    a = μ [(s - r)/|s - r|³ - s/|s|³]
    """
    x, y, z = position_km
    body_x, body_y, body_z = body_km
    on_craft = point_mass(mu_km3_s2, (x - body_x, y - body_y, z - body_z))
    on_centre = point_mass(mu_km3_s2, (-body_x, -body_y, -body_z))
    return on_craft[0] - on_centre[0], on_craft[1] - on_centre[1], on_craft[2] - on_centre[2]


def point_mass_km_s2(mu_km3_s2: Real, position_km: Array) -> Array:
    return vector(*point_mass(mu_km3_s2, components(position_km)))


def oblate_body_km_s2(mu_km3_s2: float, j2_km2: float, position_km: Array) -> Array:
    """With the body's pole along z."""
    return vector(*oblate_body(mu_km3_s2, j2_km2, components(position_km)))
