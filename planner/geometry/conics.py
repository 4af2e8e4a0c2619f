"""Two-body orbits: elements from a state, and time along any conic."""

from dataclasses import dataclass

import numpy as np

from planner.geometry import planes
from planner.geometry.vectors import (
    Array,
    Real,
    angle_in_plane_rad,
    cross,
    dot,
    floats,
    norm,
    positive_rad,
    scaled,
    signed_rad,
    turned_in_plane,
    unit,
)


@dataclass(frozen=True)
class Conic:
    """Ellipses, parabolas or hyperbolas in space.

    ``periapsis`` and ``normal`` are unit vectors, and ``latus_km`` is the semi-latus rectum.
    """

    mu_km3_s2: float
    latus_km: Array
    eccentricity: Array
    periapsis: Array
    normal: Array

    @classmethod
    def from_state(cls, mu_km3_s2: float, position_km: Array, velocity_km_s: Array) -> "Conic":
        momentum = cross(position_km, velocity_km_s)
        laplace = cross(velocity_km_s, momentum) / mu_km3_s2 - unit(position_km)
        eccentricity = norm(laplace)
        periapsis = np.where(eccentricity[..., np.newaxis] > 1e-14, laplace, position_km)
        latus_km = dot(momentum, momentum) / mu_km3_s2
        return cls(mu_km3_s2, latus_km, eccentricity, unit(periapsis), unit(momentum))

    @property
    def periapsis_km(self) -> Array:
        return self.latus_km / (1 + self.eccentricity)

    @property
    def apoapsis_km(self) -> Array:
        """NaN for an open orbit."""
        return self.latus_km / np.where(self.eccentricity < 1, 1 - self.eccentricity, np.nan)

    @property
    def c3_km2_s2(self) -> Array:
        """Twice the energy for each unit of mass."""
        return self.mu_km3_s2 * (self.eccentricity**2 - 1) / self.latus_km

    @property
    def periapsis_argument_rad(self) -> Array:
        return angle_in_plane_rad(planes.node_direction(self.normal), self.periapsis, self.normal)

    def anomaly_rad(self, toward: Array) -> Array:
        """The true anomaly of a direction, in 0..2π."""
        return angle_in_plane_rad(self.periapsis, toward, self.normal)

    def state(self, anomaly_rad: Real) -> tuple[Array, Array]:
        """Position (km) and velocity (km/s) at a true anomaly."""
        outward = turned_in_plane(self.periapsis, self.normal, anomaly_rad)
        radius, radial, level = polar_state(
            self.mu_km3_s2, self.latus_km, self.eccentricity, anomaly_rad
        )
        velocity = scaled(outward, radial) + scaled(cross(self.normal, outward), level)
        return scaled(outward, radius), velocity


def polar_state(
    mu_km3_s2: float, latus_km: Real, eccentricity: Real, anomaly_rad: Real
) -> tuple[Array, Array, Array]:
    """Radius (km), and radial and level speed (km/s), at a true anomaly."""
    nearness, scale = 1 + eccentricity * np.cos(anomaly_rad), np.sqrt(mu_km3_s2 / latus_km)
    return latus_km / nearness, scale * eccentricity * np.sin(anomaly_rad), scale * nearness


def time_from_periapsis_s(
    mu_km3_s2: float, periapsis_km: Real, eccentricity: Real, anomaly_rad: Real
) -> Array:
    """The time to a true anomaly in -π..π, on any conic and smoothly through the parabola."""
    half = np.tan(floats(anomaly_rad) / 2)
    z = (1 - eccentricity) / (1 + eccentricity) * half**2
    root = np.sqrt(np.abs(z))
    with np.errstate(divide="ignore", invalid="ignore"):
        # Kepler's equation in tan(anomaly / 2); the series stands in where its terms cancel.
        arc = np.where(z > 0, np.arctan(root), np.arctanh(root)) / root
        closed = (arc - 1 / (1 + z)) / z
    small, series = np.clip(z, -0.01, 0.01), np.zeros_like(z)
    for k in reversed(range(8)):
        series = (2 * k + 2) / (2 * k + 3) - small * series
    cubic = np.where(np.abs(z) < 0.01, series, closed)
    scale = 2 * np.sqrt(periapsis_km**3 / (mu_km3_s2 * (1 + eccentricity)))
    return floats(scale * (half / (1 + z) + half**3 * cubic / (1 + eccentricity)))


def true_anomaly_rad(mean_anomaly_rad: Real, eccentricity: Real) -> Array:
    """Solves Kepler's equation on an ellipse. The result is in 0..2π."""
    mean = signed_rad(mean_anomaly_rad)
    eccentric = mean + 0.85 * eccentricity * np.sign(mean)  # Danby's start
    for _ in range(60):
        excess = eccentric - eccentricity * np.sin(eccentric) - mean
        eccentric = eccentric - excess / (1 - eccentricity * np.cos(eccentric))
        if np.all(np.abs(excess) < 1e-13):
            break
    sine = np.sqrt(1 - eccentricity**2) * np.sin(eccentric)
    return positive_rad(np.arctan2(sine, np.cos(eccentric) - eccentricity))


def mean_anomaly_rad(anomaly_rad: Real, eccentricity: Real) -> Array:
    """The mean anomaly, in 0..2π, at a true anomaly on an ellipse."""
    sine = np.sqrt(1 - eccentricity**2) * np.sin(anomaly_rad)
    eccentric = np.arctan2(sine, eccentricity + np.cos(anomaly_rad))
    return positive_rad(eccentric - eccentricity * np.sin(eccentric))
