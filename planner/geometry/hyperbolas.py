"""Hyperbolas by their asymptotes: the B-plane, and the perigee state of a departure."""

import numpy as np

from planner.geometry.conics import Conic
from planner.geometry.vectors import (
    Array,
    Real,
    arccos,
    cross,
    floats,
    norm,
    scaled,
    turned_in_plane,
    unit,
)


def asymptote_anomaly_rad(eccentricity: Real) -> Array:
    return arccos(-1 / np.maximum(eccentricity, 1.0))


def outgoing_direction(orbit: Conic) -> Array:
    return turned_in_plane(orbit.periapsis, orbit.normal, asymptote_anomaly_rad(orbit.eccentricity))


def incoming_direction(orbit: Conic) -> Array:
    """The direction of travel from infinity."""
    return -turned_in_plane(
        orbit.periapsis, orbit.normal, -asymptote_anomaly_rad(orbit.eccentricity)
    )


def b_plane_axes(asymptote: Array, pole: Array) -> tuple[Array, Array]:
    """T, in the equator, and R = S × T. Along the pole, where any T would do, it takes one."""
    across = cross(asymptote, pole)
    spare = cross(asymptote, np.roll(pole, 1, axis=-1))
    across = unit(np.where(norm(across)[..., np.newaxis] > 1e-12, across, spare))
    return across, cross(asymptote, across)


def departure_hyperbola(
    mu_km3_s2: float, perigee_km: float, c3_km2_s2: Array, asymptote: Array, normal: Array
) -> Conic:
    """The hyperbola with an outgoing asymptote, in the plane whose B-plane angle a normal gives."""
    across, southward = b_plane_axes(asymptote, floats([0, 0, 1]))
    angle = np.arctan2(np.sum(normal * across, axis=-1), -np.sum(normal * southward, axis=-1))
    momentum = scaled(across, np.sin(angle)) - scaled(southward, np.cos(angle))
    eccentricity = 1 + perigee_km * c3_km2_s2 / mu_km3_s2
    perigee = turned_in_plane(asymptote, momentum, -asymptote_anomaly_rad(eccentricity))
    return Conic(mu_km3_s2, perigee_km * (1 + eccentricity), eccentricity, perigee, momentum)
