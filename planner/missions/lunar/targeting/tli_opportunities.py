"""Two TLI opportunities, a revolution apart, from one parking orbit.

In that revolution the node regresses and the aim point may move, so no launch puts both aim points
in the plane. The launch goes between the two, and each TLI changes the plane by what is left. The
stage has less propellant at the second, which therefore gets the smaller plane change.

Without a plane change, the craft would pass its aim point by the miss β, which is positive for an
aim point to the left. That point is at the true anomaly ν on its transfer.

Numbers have shape (n,), and vectors the shape (n, 3).
"""

import math

import numpy as np

from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import rotated_in_plane

WAIT_PENALTY_RAD = math.radians(1.5)
"""K, the plane change that costs as much as a revolution's boil-off.

It was chosen with the Apollo flights in view.
"""

BURN_CENTROID_ANOMALY_RAD = math.radians(4.5)
"""ν_b, where a TLI changes the plane: at its centroid, a little past the perigee. Assumed."""

MOST_PLANE_CHANGE_RAD = math.radians(15)
"""A launch that needs more is taken not to have both opportunities."""


def plane_change_rad(sin_out_of_plane: Array, true_anomaly_rad: Array) -> Array:
    """The plane change at TLI that reaches an aim point, by the sine rule of a right triangle.

    sin Δi = sin β / sin(ν - ν_b)
    """
    return arcsin(sin_out_of_plane / np.sin(true_anomaly_rad - BURN_CENTROID_ANOMALY_RAD))


def first_share(planes_apart_rad: Array) -> Array:
    """The share s of the angle D between the two transfers' planes that the first TLI takes.

    Derived here: a small plane change costs Δv as its square. The second TLI also pays K² for the
    wait, so the two cost the same if (s D)² = ((1 - s) D)² + K². That gives

        s = min(1, 1/2 + K² / 2D²)
    """
    twice_apart_squared = np.maximum(2 * planes_apart_rad**2, 1e-12)
    return floats(np.minimum(1, 0.5 + WAIT_PENALTY_RAD**2 / twice_apart_squared))


def shared_out_of_plane(
    first_sin_out_of_plane: Array, second_sin_out_of_plane: Array, true_anomaly_rad: Array
) -> Array:
    """sin β of the point between the two aim points that the parking orbit's plane should hold."""
    difference = second_sin_out_of_plane - first_sin_out_of_plane
    planes_apart_rad = plane_change_rad(difference, true_anomaly_rad)
    return first_sin_out_of_plane + first_share(planes_apart_rad) * difference


def plane_change_axis(perigee: Array, parking_normal: Array) -> Array:
    """The unit vector to the burn's centroid, about which the plane turns."""
    return rotated_in_plane(perigee, parking_normal, BURN_CENTROID_ANOMALY_RAD)


def transfer_normal(perigee: Array, parking_normal: Array, needed_rad: Array) -> Array:
    """The normal after a plane change, which is kept within bounds while a guess is poor."""
    angle_rad = np.clip(np.nan_to_num(needed_rad), -MOST_PLANE_CHANGE_RAD, MOST_PLANE_CHANGE_RAD)
    return rotated_in_plane(parking_normal, plane_change_axis(perigee, parking_normal), angle_rad)
