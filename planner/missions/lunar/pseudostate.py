"""The Moon's pull in closed form, by Wilson's pseudostates.

The hyperbola about the Moon is followed back from its perilune for a while, and a straight line
then leads forward again. That line ends where a conic about the Earth must be aimed.
"""

from typing import NamedTuple

import numpy as np

from planner.missions.lunar.perilune import Axes, Perilune
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, scaled, unit
from planner.sky.bodies import MOON

_LEAST_EXCESS_KM2_S2 = 0.01


class Pass(NamedTuple):
    """Selenocentric states of shape (n, 2, 3), all at the time of the perilune.

    Attributes:
        inbound, outbound: Where the conics about the Earth, before and after, would then be.
        spare_rad: Negative where the plane asked for cannot be had.
    """

    perilune: Array
    inbound: Array
    outbound: Array
    spare_rad: Array


def lunar_pass(velocity_km_s: Array, overlap_s: Array, perilune: Perilune, axes: Axes) -> Pass:
    """For the inbound conic's velocity past the Moon, and the time for which the Moon pulls."""
    mu, speed_squared = MOON.mu_km3_s2, dot(velocity_km_s, velocity_km_s)
    excess_squared, anomaly = np.maximum(speed_squared, _LEAST_EXCESS_KM2_S2), floats(3)
    for _ in range(5):
        axis = mu / excess_squared
        eccentricity = 1 + perilune.radius_km / axis
        mean_anomaly = np.sqrt(excess_squared) * overlap_s / axis
        sinh = (mean_anomaly + anomaly) / eccentricity
        anomaly, cosh = np.arcsinh(sinh), np.sqrt(1 + sinh**2)
        radius = axis * (eccentricity * cosh - 1)
        excess_squared = np.maximum(speed_squared - 2 * mu / radius, _LEAST_EXCESS_KM2_S2)
    # On the hyperbola's own axes: P to the perilune, and Q along the velocity there.
    width, scale = np.sqrt(eccentricity**2 - 1), np.sqrt(mu * axis) / radius
    v_p, v_q = scale * sinh, scale * width * cosh
    x_p, x_q = axis * (eccentricity - cosh) + v_p * overlap_s, v_q * overlap_s - axis * width * sinh
    inbound, swing = unit(velocity_km_s), np.arctan2(v_q, v_p)
    aside, spare_rad = perilune.plane.side(inbound, swing, axes)
    p = scaled(inbound, np.cos(swing)) + scaled(aside, np.sin(swing))
    q = scaled(inbound, np.sin(swing)) - scaled(aside, np.cos(swing))
    speed = np.sqrt(mu / axis + 2 * mu / perilune.radius_km)
    return Pass(
        np.stack([perilune.radius_km * p, scaled(q, speed)], axis=1),
        np.stack([scaled(p, x_p) + scaled(q, x_q), velocity_km_s], axis=1),
        np.stack([scaled(p, x_p) - scaled(q, x_q), scaled(q, v_q) - scaled(p, v_p)], axis=1),
        spare_rad,
    )
