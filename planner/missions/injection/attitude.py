"""The thrust's direction as a pitch θ and then a yaw ψ. Vectors have shape (n, 3)."""

from typing import NamedTuple

import numpy as np

from planner.missions.injection.burn import InjectionBurn
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array
from planner.numerics.vectors import components


class PitchAndYaw(NamedTuple):
    pitch_rad: Array
    yaw_rad: Array


def local_attitude(burn: InjectionBurn) -> PitchAndYaw:
    """In frame I, at the impulse: up from the horizontal, then to the right of the path (eq. 31).

    û = (cos ψ sin θ, sin ψ, cos ψ cos θ)
    """
    radial, right, transverse = components(burn.state.axes.components_of(burn.thrust_direction))
    return PitchAndYaw(np.arctan2(radial, transverse), arcsin(right))


def trajectory_attitude(burn: InjectionBurn) -> PitchAndYaw:
    """In frame V, which has the local axes of the initial state."""
    return _from_x_axis(burn.coast.initial.axes.components_of(burn.thrust_direction))


def navigation_attitude(burn: InjectionBurn) -> PitchAndYaw:
    """In frame G, the inertial axes on which the initial state is given."""
    return _from_x_axis(burn.thrust_direction)


def _from_x_axis(direction: Array) -> PitchAndYaw:
    """û = (cos ψ cos θ, sin ψ, -cos ψ sin θ)"""
    x, y, z = components(direction)
    return PitchAndYaw(np.arctan2(-z, x), arcsin(y))
