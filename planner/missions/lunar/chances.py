"""Two chances to inject, a turn apart, from one parking orbit.

Each would like a plane of its own. The launch goes between them, and each burn turns the rest of
the way. The second has less propellant by then, so it gets the smaller turn.
"""

import math

import numpy as np

from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import rotated_in_plane

BOIL_OFF_RAD = math.radians(1.5)
"""The turn that costs as much as a revolution's wait. Chosen with Apollo's liftoffs in view."""

TURN_ANOMALY_RAD = math.radians(4.5)
"""Where a burn turns the plane: at its centroid, a little past the perigee. Assumed."""

MOST_TURN_RAD = math.radians(15)


def turn_rad(sine: Array, anomaly_rad: Array) -> Array:
    """The turn at injection that reaches a point at an anomaly, and a sine from the plane."""
    return arcsin(sine / np.sin(anomaly_rad - TURN_ANOMALY_RAD))


def second_share(first_sine: Array, second_sine: Array, anomaly_rad: Array) -> Array:
    """How far the launch moves toward the second's plane, for both burns to cost the same."""
    apart_rad = turn_rad(second_sine - first_sine, anomaly_rad)
    return floats(np.minimum(1, 0.5 + BOIL_OFF_RAD**2 / np.maximum(2 * apart_rad**2, 1e-12)))


def shared(first_sine: Array, second_sine: Array, anomaly_rad: Array) -> Array:
    """What is zero for the launch that serves both."""
    share = second_share(first_sine, second_sine, anomaly_rad)
    return first_sine + share * (second_sine - first_sine)


def turned(normal: Array, perigee: Array, sine: Array, anomaly_rad: Array) -> Array:
    """The transfer's normal, from the parking orbit's."""
    angle_rad = np.clip(np.nan_to_num(turn_rad(sine, anomaly_rad)), -MOST_TURN_RAD, MOST_TURN_RAD)
    return rotated_in_plane(normal, rotated_in_plane(perigee, normal, TURN_ANOMALY_RAD), angle_rad)


def burn_km_s(circular_km_s: float, speed_km_s: Array, turn_rad: Real) -> Array:
    """An injection that also turns the plane."""
    aside = 2 * np.sqrt(circular_km_s * speed_km_s) * np.sin(turn_rad / 2)
    return floats(np.hypot(speed_km_s - circular_km_s, aside))
