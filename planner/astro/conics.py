"""The shape of a two-body orbit, and the state at a point of it (Bate, Mueller and White 1971).

Numbers have any shape (...), and vectors the shape (..., 3).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.astro import planes
from planner.numerics.arrays import Array, Real
from planner.numerics.vectors import (
    angle_in_plane_rad,
    cross,
    dot,
    norm,
    rotated_in_plane,
    scaled,
    unit,
)

_CIRCULAR_BELOW = 1e-14
"""The eccentricity under which the eccentricity vector is only rounding error."""


@dataclass(frozen=True)
class Conic:
    """Ellipses, parabolas or hyperbolas in space.

    Attributes:
        periapsis: The unit vector to the periapsis.
        normal: The unit vector along the angular momentum.
    """

    mu_km3_s2: float
    semi_latus_rectum_km: Array
    eccentricity: Array
    periapsis: Array
    normal: Array

    @classmethod
    def from_state(cls, mu_km3_s2: float, position_km: Array, velocity_km_s: Array) -> "Conic":
        """The osculating conic. A circle's periapsis is put at the given position.

        h = r × v,   e = v × h / μ - r/|r|,   p = h²/μ
        """
        angular_momentum = cross(position_km, velocity_km_s)
        eccentricity_vector = cross(velocity_km_s, angular_momentum) / mu_km3_s2 - unit(position_km)
        eccentricity = norm(eccentricity_vector)
        has_periapsis = eccentricity[..., np.newaxis] > _CIRCULAR_BELOW
        return cls(
            mu_km3_s2,
            semi_latus_rectum_km=dot(angular_momentum, angular_momentum) / mu_km3_s2,
            eccentricity=eccentricity,
            periapsis=unit(np.where(has_periapsis, eccentricity_vector, position_km)),
            normal=unit(angular_momentum),
        )

    @property
    def periapsis_km(self) -> Array:
        """r_p = p / (1 + e)"""
        return self.semi_latus_rectum_km / (1 + self.eccentricity)

    @property
    def apoapsis_km(self) -> Array:
        """r_a = p / (1 - e), and NaN for an open orbit."""
        closed = self.eccentricity < 1
        return self.semi_latus_rectum_km / np.where(closed, 1 - self.eccentricity, np.nan)

    @property
    def c3_km2_s2(self) -> Array:
        """Twice the specific energy: C3 = μ (e² - 1) / p."""
        return self.mu_km3_s2 * (self.eccentricity**2 - 1) / self.semi_latus_rectum_km

    @property
    def semi_major_axis_km(self) -> Array:
        """a = -μ / C3, which is negative for a hyperbola."""
        return -self.mu_km3_s2 / self.c3_km2_s2

    @property
    def periapsis_argument_rad(self) -> Array:
        """ω, from the ascending node to the periapsis, in 0..2π."""
        return angle_in_plane_rad(planes.node_direction(self.normal), self.periapsis, self.normal)

    def true_anomaly_rad(self, toward: Array) -> Array:
        """ν, from the periapsis to a direction, in 0..2π."""
        return angle_in_plane_rad(self.periapsis, toward, self.normal)

    def state(self, true_anomaly_rad: Real) -> tuple[Array, Array]:
        """Position (km) and velocity (km/s): ``polar_state`` along r̂ and θ̂ = ĥ × r̂."""
        polar = polar_state(
            self.mu_km3_s2, self.semi_latus_rectum_km, self.eccentricity, true_anomaly_rad
        )
        radial = rotated_in_plane(self.periapsis, self.normal, true_anomaly_rad)
        transverse = cross(self.normal, radial)
        velocity_km_s = scaled(radial, polar.radial_km_s) + scaled(
            transverse, polar.transverse_km_s
        )
        return scaled(radial, polar.radius_km), velocity_km_s


class PolarState(NamedTuple):
    """A radius, and the velocity along and across it."""

    radius_km: Array
    radial_km_s: Array
    transverse_km_s: Array


def polar_state(
    mu_km3_s2: float, semi_latus_rectum_km: Real, eccentricity: Real, true_anomaly_rad: Real
) -> PolarState:
    """The orbit equation, and the velocity that goes with it.

    r = p / (1 + e cos ν),   v_r = √(μ/p) e sin ν,   v_θ = √(μ/p) (1 + e cos ν)
    """
    p_over_r = 1 + eccentricity * np.cos(true_anomaly_rad)
    mu_over_h_km_s = np.sqrt(mu_km3_s2 / semi_latus_rectum_km)
    return PolarState(
        radius_km=semi_latus_rectum_km / p_over_r,
        radial_km_s=mu_over_h_km_s * eccentricity * np.sin(true_anomaly_rad),
        transverse_km_s=mu_over_h_km_s * p_over_r,
    )
