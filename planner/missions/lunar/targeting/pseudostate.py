"""The Moon's pull in closed form, by pseudostates (Wilson 1970).

For an *overlap time* Δ before the perilune, both the Earth and the Moon pull on the craft. The two
effects are taken apart. Follow the hyperbola about the Moon back from its perilune for Δ, and then
a straight line forward for Δ. That line ends at the *pseudostate*: where the craft would be at the
perilune's time, had the Moon not pulled. A conic about the Earth that is aimed at the pseudostate
therefore leads to the perilune. The same, mirrored, gives the conic on which the craft leaves.

Numbers have shape (n,), and vectors the shape (n, 3).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.astro.kepler import hyperbolic_anomaly
from planner.missions.lunar.state_vectors import StateVector
from planner.missions.lunar.targeting.perilune import Perilune, ReferenceAxes
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, scaled, unit
from planner.sky.bodies import MOON

_OVERLAP_SHARE = 0.75
"""Of the transfer's duration. It was fitted to integrated flights of 62 to 105 hours."""

_SHORTEST_OVERLAP_S = 3600.0
_LONGEST_OVERLAP_S = 72 * 3600.0

_LEAST_V_INFINITY_SQUARED_KM2_S2 = 0.01
"""Keeps the path a hyperbola while a first guess is still poor."""

_ENERGY_ITERATIONS = 5
_TYPICAL_HYPERBOLIC_ANOMALY = 3.0


@dataclass(frozen=True)
class LunarFlyby:
    """Selenocentric states, all at the time of the perilune.

    Attributes:
        perilune: The craft's own state.
        inbound: The pseudostate of the conic that comes from the Earth.
        outbound: That of the conic on which the craft would leave, without an LOI.
        plane_margin_rad: Negative where the plane that was asked for cannot be had.
    """

    perilune: StateVector
    inbound: StateVector
    outbound: StateVector
    plane_margin_rad: Array


class _HyperbolaPoint(NamedTuple):
    """A hyperbola about the Moon, and a point of it. The semi-major axis is taken as positive."""

    semi_major_axis_km: Array
    eccentricity: Array
    sinh_anomaly: Array
    cosh_anomaly: Array
    radius_km: Array


def overlap_time_s(transfer_duration_s: Array) -> Array:
    overlap_s = _OVERLAP_SHARE * transfer_duration_s
    return floats(np.clip(overlap_s, _SHORTEST_OVERLAP_S, _LONGEST_OVERLAP_S))


def lunar_flyby(
    relative_velocity_km_s: Array, overlap_s: Array, perilune: Perilune, axes: ReferenceAxes
) -> LunarFlyby:
    """The flyby of a conic whose velocity relative to the Moon is u, as it reaches its aim point.

    The hyperbola has the velocity u at the time Δ before its perilune. Take P̂ toward the perilune
    and Q̂ along the velocity there. With a and H both taken as positive, and q = √(e² - 1), that
    point's state is

        x_P = a (e - cosh H),       x_Q = -a q sinh H
        v_P = √(μa) sinh H / r,     v_Q = √(μa) q cosh H / r

    and the pseudostate is at x + v Δ. The perilune lies at tan γ = v_Q / v_P from û, toward the
    side B̂ that the perilune's rule picks:

        P̂ = û cos γ + B̂ sin γ,     Q̂ = û sin γ - B̂ cos γ
    """
    mu = MOON.mu_km3_s2
    speed_squared = dot(relative_velocity_km_s, relative_velocity_km_s)
    point = _start_of_overlap(speed_squared, overlap_s, perilune.radius_km)
    a = point.semi_major_axis_km
    q = np.sqrt(point.eccentricity**2 - 1)

    velocity_p_km_s = np.sqrt(mu * a) * point.sinh_anomaly / point.radius_km
    velocity_q_km_s = np.sqrt(mu * a) * q * point.cosh_anomaly / point.radius_km
    pseudo_p_km = a * (point.eccentricity - point.cosh_anomaly) + velocity_p_km_s * overlap_s
    pseudo_q_km = -a * q * point.sinh_anomaly + velocity_q_km_s * overlap_s

    approach_direction = unit(relative_velocity_km_s)
    perilune_angle_rad = np.arctan2(velocity_q_km_s, velocity_p_km_s)
    aim = perilune.plane.aim(approach_direction, perilune_angle_rad, axes)
    cos_angle = np.cos(perilune_angle_rad)
    sin_angle = np.sin(perilune_angle_rad)
    p_axis = scaled(approach_direction, cos_angle) + scaled(aim.b_direction, sin_angle)
    q_axis = scaled(approach_direction, sin_angle) - scaled(aim.b_direction, cos_angle)

    perilune_speed_km_s = np.sqrt(mu / a + 2 * mu / perilune.radius_km)
    along_p_km = scaled(p_axis, pseudo_p_km)
    along_q_km = scaled(q_axis, pseudo_q_km)
    outbound_km_s = scaled(q_axis, velocity_q_km_s) - scaled(p_axis, velocity_p_km_s)
    return LunarFlyby(
        perilune=StateVector(perilune.radius_km * p_axis, scaled(q_axis, perilune_speed_km_s)),
        inbound=StateVector(along_p_km + along_q_km, relative_velocity_km_s),
        outbound=StateVector(along_p_km - along_q_km, outbound_km_s),
        plane_margin_rad=aim.margin_rad,
    )


def _start_of_overlap(
    speed_squared_km2_s2: Array, overlap_s: Array, perilune_radius_km: float
) -> _HyperbolaPoint:
    """The hyperbola that has the speed u at the time Δ from its perilune, by iteration on V∞.

    a = μ / V∞²,   e = 1 + r_p / a,   e sinh H - H = V∞ Δ / a
    r = a (e cosh H - 1),   V∞² = u² - 2μ / r
    """
    mu = MOON.mu_km3_s2
    v_infinity_squared = speed_squared_km2_s2
    anomaly = floats(_TYPICAL_HYPERBOLIC_ANOMALY)
    for _ in range(_ENERGY_ITERATIONS):
        v_infinity_squared = np.maximum(v_infinity_squared, _LEAST_V_INFINITY_SQUARED_KM2_S2)
        semi_major_axis_km = mu / v_infinity_squared
        eccentricity = 1 + perilune_radius_km / semi_major_axis_km
        mean_anomaly = np.sqrt(v_infinity_squared) * overlap_s / semi_major_axis_km
        guess = np.arcsinh((mean_anomaly + anomaly) / eccentricity)
        anomaly = hyperbolic_anomaly(mean_anomaly, eccentricity, guess)
        cosh_anomaly = np.cosh(anomaly)
        radius_km = semi_major_axis_km * (eccentricity * cosh_anomaly - 1)
        v_infinity_squared = speed_squared_km2_s2 - 2 * mu / radius_km
    return _HyperbolaPoint(
        semi_major_axis_km, eccentricity, np.sinh(anomaly), cosh_anomaly, radius_km
    )
