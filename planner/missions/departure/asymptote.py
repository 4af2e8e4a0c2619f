"""``planner asymptote``: C3, DLA and RLA of a given hyperbola."""

import numpy as np

from planner.astro import planes
from planner.astro.b_plane import outgoing_direction
from planner.astro.conics import Conic
from planner.context import Context
from planner.errors import InputError
from planner.missions.departure.request import AsymptoteRequest
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import floats
from planner.numerics.vectors import (
    cross,
    direction,
    latitude_rad,
    longitude_rad,
    norm,
    rotated_in_plane,
)
from planner.results import Column, Result
from planner.sky.bodies import EARTH


def asymptote(request: AsymptoteRequest, context: Context) -> Result:
    """The angles are in the frame of the orbit given."""
    if request.state:
        position, velocity = floats(request.state).reshape(2, 1, 3)
        if norm(position)[0] < EARTH.radius_km / 2 or norm(cross(position, velocity))[0] < 1:
            raise InputError("that is no orbit round the Earth. Give km and km/s.", "state")
        orbit = Conic.from_state(EARTH.mu_km3_s2, position, velocity)
    else:
        axis_km, eccentricity, *angles = floats(request.hyperbola or ()).reshape(5, 1)
        tilt, node, argument = np.radians(angles)
        normal = planes.plane_normal(tilt, node)
        perigee = rotated_in_plane(direction(node, 0.0), normal, argument)
        latus_km = np.abs(axis_km) * (eccentricity**2 - 1)
        orbit = Conic(EARTH.mu_km3_s2, latus_km, eccentricity, perigee, normal)
    if orbit.eccentricity[0] < 1 or orbit.semi_latus_rectum_km[0] < 1:
        raise InputError(
            f"with eccentricity {orbit.eccentricity[0]:.4g} this is no hyperbola, "
            "and has no asymptote. "
            "Check the numbers and their units.",
            "state" if request.state else "hyperbola",
        )
    toward = outgoing_direction(orbit)
    return Result(
        "The outgoing asymptote",
        [
            Column("c3_km2_s2", orbit.c3_km2_s2, "C3", 4),
            Column("dla_deg", np.degrees(latitude_rad(toward)), "DLA", 4),
            Column("rla_deg", compass_deg(longitude_rad(toward)), "RLA", 4),
            Column("perigee_km", orbit.periapsis_km - EARTH.radius_km, "Perigee altitude"),
        ],
        request.echo(),
    )
