"""Hyperbolas by their asymptotes: the B-plane (Kizner 1961), and the hyperbola of a departure.

Numbers have any shape (...), and vectors the shape (..., 3).
"""

import numpy as np

from planner.astro.conics import Conic
from planner.numerics.angles import arccos
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import cross, dot, norm, rotated_in_plane, scaled, unit

_NORTH = floats([0, 0, 1])


def asymptote_anomaly_rad(eccentricity: Real) -> Array:
    """The true anomaly of the outgoing asymptote, cos ν∞ = -1/e. An ellipse gets π."""
    return arccos(-1 / np.maximum(eccentricity, 1.0))


def outgoing_direction(orbit: Conic) -> Array:
    """The direction of travel to infinity: the radial unit vector at ν∞."""
    return rotated_in_plane(
        orbit.periapsis, orbit.normal, asymptote_anomaly_rad(orbit.eccentricity)
    )


def incoming_direction(orbit: Conic) -> Array:
    """The direction of travel from infinity: against the radial unit vector at -ν∞."""
    incoming_anomaly_rad = -asymptote_anomaly_rad(orbit.eccentricity)
    return -rotated_in_plane(orbit.periapsis, orbit.normal, incoming_anomaly_rad)


def b_plane_axes(asymptote: Array, pole: Array) -> tuple[Array, Array]:
    """The axes T, in the equator, and R, for an asymptote S and a pole k̂.

        T = S × k̂ / |S × k̂|,   R = S × T

    For an asymptote along the pole, where any T would do, it takes one.
    """
    in_equator = cross(asymptote, pole)
    fallback = cross(asymptote, np.roll(pole, 1, axis=-1))
    is_defined = norm(in_equator)[..., np.newaxis] > 1e-12
    t_axis = unit(np.where(is_defined, in_equator, fallback))
    return t_axis, cross(asymptote, t_axis)


def departure_hyperbola(
    mu_km3_s2: float, perigee_radius_km: float, c3_km2_s2: Array, asymptote: Array, normal: Array
) -> Conic:
    """The hyperbola with an outgoing asymptote S, in the plane nearest to that of a normal.

        ĥ = T sin θ - R cos θ,   e = 1 + r_p C3 / μ

    θ is the B-plane angle of the given normal, and the perigee lies ν∞ before S.
    This is the construction of the launch1 manual.
    """
    t_axis, r_axis = b_plane_axes(asymptote, _NORTH)
    b_plane_angle_rad = np.arctan2(dot(normal, t_axis), -dot(normal, r_axis))
    orbit_normal = scaled(t_axis, np.sin(b_plane_angle_rad)) - scaled(
        r_axis, np.cos(b_plane_angle_rad)
    )
    eccentricity = 1 + perigee_radius_km * c3_km2_s2 / mu_km3_s2
    perigee = rotated_in_plane(asymptote, orbit_normal, -asymptote_anomaly_rad(eccentricity))
    return Conic(
        mu_km3_s2, perigee_radius_km * (1 + eccentricity), eccentricity, perigee, orbit_normal
    )
