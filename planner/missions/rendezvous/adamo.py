"""One step of Adamo's iteration for the in-plane time (his eq. 1 to 15)."""

from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.numerics.angles import arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Index, Real
from planner.numerics.vectors import angle_in_plane_rad, cross, dot, latitude_rad, longitude_rad

NORTH, CLOSEST, SOUTH = 1, 0, -1
"""The sense of a crossing. ``CLOSEST`` aims at the antinode, for a plane that falls short."""

DIRECTIONS = np.array(["closest", "north", "south"])
"""The name of each sense, by indexing."""


@dataclass(frozen=True)
class Step:
    """Every quantity of a step, on body-fixed axes. The comments give the paper's equations."""

    site_latitude_rad: Array  # 2
    node: Array  # 3
    antinode: Array  # 4
    inclination_rad: Array  # 5
    site_argument_rad: Array  # 9
    target_argument_rad: Array  # 10
    phase_rad: Array  # 11
    node_to_site_rad: Array  # 12
    node_longitude_rad: Array  # 13
    longitude_shift_rad: Array  # 14
    correction_s: Array  # 15


def step(
    site: Array, position: Array, normal: Array, sense: Real | Index, spin_rate_rad_s: float
) -> Step:
    """A step from one site's unit vector and the target's position and normal (eq. 1).

    The normal must come from the inertial velocity, not the velocity over the ground.
    """
    node, inclination = planes.node_direction(normal), planes.inclination_rad(normal)
    argument = planes.site_argument_rad(np.sin(inclination), site[2], sense)
    target_argument = signed_rad(angle_in_plane_rad(node, position, normal))
    shift = planes.longitude_shift_rad(normal, longitude_rad(site), latitude_rad(site), sense)
    return Step(
        site_latitude_rad=arcsin(dot(site, normal)),
        node=node,
        antinode=cross(normal, node),
        inclination_rad=inclination,
        site_argument_rad=argument,
        target_argument_rad=target_argument,
        phase_rad=positive_rad(target_argument - argument),
        node_to_site_rad=planes.node_to_site_rad(normal[..., 2], argument),
        node_longitude_rad=planes.node_rad(normal),
        longitude_shift_rad=shift,
        correction_s=-shift / spin_rate_rad_s,
    )
