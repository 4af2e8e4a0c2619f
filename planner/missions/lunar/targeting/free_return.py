"""A free return: how far the path from the Moon is from a wanted perigee, and when it enters.

The perigee's height is a poor residual, as it is least for a path straight at the Earth and rises
on both sides of that. The angular momentum about the pole of the Moon's orbit has a sign, and is
nearly linear in the flight time, so the targeter solves for that.

Numbers have any shape (...), and vectors the shape (..., 3).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.astro.conics import Conic
from planner.astro.kepler import time_from_periapsis_s
from planner.missions.lunar.conic.arrivals import launch_energy_km2_s2
from planner.missions.lunar.state_vectors import StateVector
from planner.numerics.angles import arccos, signed_rad
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import cross, dot, norm
from planner.sky.bodies import EARTH

ENTRY_RADIUS_KM = EARTH.radius_km + 121.92
"""The customary entry interface, at 400,000 feet."""

_MOST_LATITUDE_DEG = 60


@dataclass(frozen=True)
class ReturnOrbit:
    """The constants of a geocentric conic that set its perigee; or a correction to them."""

    angular_momentum_km2_s: Array
    c3_km2_s2: Array

    @classmethod
    def from_state(cls, geocentric: StateVector) -> "ReturnOrbit":
        return cls(
            cross(geocentric.position_km, geocentric.velocity_km_s),
            launch_energy_km2_s2(norm(geocentric.position_km), norm(geocentric.velocity_km_s)),
        )

    def __add__(self, correction: "ReturnOrbit") -> "ReturnOrbit":
        return ReturnOrbit(
            self.angular_momentum_km2_s + correction.angular_momentum_km2_s,
            self.c3_km2_s2 + correction.c3_km2_s2,
        )

    def correction_to(self, better: "ReturnOrbit") -> "ReturnOrbit":
        """What must be added to this to give a better one; nothing, where either is unknown."""
        return ReturnOrbit(
            np.nan_to_num(better.angular_momentum_km2_s - self.angular_momentum_km2_s),
            np.nan_to_num(better.c3_km2_s2 - self.c3_km2_s2),
        )


class ReturnMiss(NamedTuple):
    """How far a return is from a perigee.

    Attributes:
        residual_km2_s: The angular momentum about the pole, beyond what the perigee calls for.
        margin: The share of the wanted h² that the other components leave. Where it is negative,
            no flight time can bring the craft low enough.
    """

    residual_km2_s: Array
    margin: Array


class AtmosphericEntry(NamedTuple):
    """``utc_s`` is that of the entry interface, or of the perigee if that lies above it."""

    utc_s: Array
    vacuum_perigee_km: Array


def perigee_miss(orbit: ReturnOrbit, pole: Array, perigee_altitude_km: float) -> ReturnMiss:
    """For a return that goes round the Earth the Moon's way, about the pole N̂ of the Moon's orbit.

    At the perigee h = r_p v_p, so by vis-viva the wanted momentum h_w follows from the energy. The
    flight time moves h·N̂, and hardly the rest, h_⊥:

        h_w² = r_p² (C3 + 2μ/r_p),   residual = h·N̂ - √(h_w² - h_⊥²)
    """
    perigee_radius_km = EARTH.radius_km + perigee_altitude_km
    wanted_squared = perigee_radius_km**2 * (
        orbit.c3_km2_s2 + 2 * EARTH.mu_km3_s2 / perigee_radius_km
    )
    about_pole, across_squared = _parts_of_momentum(orbit, pole)
    margin = 1 - across_squared / wanted_squared
    wanted_about_pole = np.sqrt(wanted_squared * np.maximum(margin, 0))
    return ReturnMiss(floats(about_pole - wanted_about_pole), floats(margin))


def nearest_latitude_deg(
    latitude_deg: Array,
    orbit: ReturnOrbit,
    a_degree_north: ReturnOrbit,
    pole: Array,
    perigee_altitude_km: float,
    least_margin: float,
) -> Array:
    """The whole degree of perilune latitude nearest to 0 that leaves a margin; else the best.

    A steep transfer comes home out of the Moon's plane, with an h_⊥ too great for the perigee. A
    perilune to the north or south bends that away. From the returns of n launches at some
    latitudes φ₀, and a degree north of them, h is taken to be linear in the latitude:

        h(φ) = h(φ₀) + (φ - φ₀) [h(φ₀ + 1°) - h(φ₀)]
    """
    choices_deg = floats(sorted(range(-_MOST_LATITUDE_DEG, _MOST_LATITUDE_DEG + 1), key=abs))
    per_degree_km2_s = a_degree_north.angular_momentum_km2_s - orbit.angular_momentum_km2_s
    change_deg = choices_deg[:, np.newaxis] - latitude_deg
    momentum_km2_s = orbit.angular_momentum_km2_s + change_deg[..., np.newaxis] * per_degree_km2_s
    expected = ReturnOrbit(momentum_km2_s, orbit.c3_km2_s2)
    margin = perigee_miss(expected, pole, perigee_altitude_km).margin
    # All that leave enough tie, and the first of those is the nearest.
    return floats(choices_deg[np.argmax(np.minimum(margin, least_margin), axis=0)])


def matching_miss_km2_s(orbit: ReturnOrbit, model: ReturnOrbit, pole: Array) -> Array:
    """The same residual, for a return that is to have another's |h| and go the same way round."""
    wanted_squared = dot(model.angular_momentum_km2_s, model.angular_momentum_km2_s)
    about_pole, across_squared = _parts_of_momentum(orbit, pole)
    wanted_about_pole = np.copysign(
        np.sqrt(np.maximum(wanted_squared - across_squared, 0)),
        dot(model.angular_momentum_km2_s, pole),
    )
    return floats(about_pole - wanted_about_pole)


def _parts_of_momentum(orbit: ReturnOrbit, pole: Array) -> tuple[Array, Array]:
    """h·N̂, and h_⊥² = h² - (h·N̂)²."""
    momentum = orbit.angular_momentum_km2_s
    about_pole = dot(momentum, pole)
    return about_pole, dot(momentum, momentum) - about_pole**2


def atmospheric_entry(utc_s: Real, near_perigee: StateVector) -> AtmosphericEntry:
    """On the osculating conic of a geocentric state. The entry comes before the perigee, at

    ν = -arccos((p / r_entry - 1) / e)
    """
    orbit = Conic.from_state(EARTH.mu_km3_s2, near_perigee.position_km, near_perigee.velocity_km_s)

    def time_from_perigee_s(true_anomaly_rad: Array) -> Array:
        return time_from_periapsis_s(
            EARTH.mu_km3_s2, orbit.periapsis_km, orbit.eccentricity, true_anomaly_rad
        )

    state_rad = signed_rad(orbit.true_anomaly_rad(near_perigee.position_km))
    entry_rad = -arccos((orbit.semi_latus_rectum_km / ENTRY_RADIUS_KM - 1) / orbit.eccentricity)
    return AtmosphericEntry(
        utc_s=utc_s + time_from_perigee_s(entry_rad) - time_from_perigee_s(state_rad),
        vacuum_perigee_km=orbit.periapsis_km - EARTH.radius_km,
    )
