"""The conic from the parking orbit to the centre of a massless Moon, met before apogee."""

from dataclasses import dataclass

import numpy as np

from planner.geometry.conics import polar_state, time_from_periapsis_s
from planner.geometry.roots import bracketed_roots
from planner.geometry.vectors import Array, Real, floats
from planner.sky.bodies import EARTH

MAX_C3_KM2_S2 = 200.0
"""Faster transfers are refused. No launch has had so much energy: New Horizons had 158."""


@dataclass(frozen=True)
class Transfer:
    """Ellipses or hyperbolas from one perigee, each reaching a distance at a true anomaly."""

    perigee_km: float
    distance_km: Array
    anomaly_rad: Array

    @classmethod
    def taking(cls, perigee_km: float, distance_km: Array, duration_s: Array) -> "Transfer":
        """The transfers that take given times, or the nearest that can be flown."""
        fastest, slowest = cls.limits(perigee_km, distance_km)
        ends_s = fastest.duration_s, slowest.duration_s
        wanted_s = np.clip(
            np.nan_to_num(duration_s), ends_s[0] * (1 + 1e-12), ends_s[1] * (1 - 1e-12)
        )
        anomaly = bracketed_roots(
            lambda x, rows: np.log(
                cls(perigee_km, distance_km[rows], x).duration_s / wanted_s[rows]
            ),
            fastest.anomaly_rad,
            slowest.anomaly_rad,
            np.log(ends_s[0] / wanted_s),
            np.log(ends_s[1] / wanted_s),
            tolerance=1e-11,
        )
        return cls(perigee_km, distance_km, anomaly)

    @classmethod
    def limits(cls, perigee_km: float, distance_km: Array) -> tuple["Transfer", "Transfer"]:
        """The fastest transfers, and the slowest, whose apogee is at the distance."""
        eccentricity = 1 + perigee_km * MAX_C3_KM2_S2 / EARTH.mu_km3_s2
        least = np.arccos((perigee_km * (1 + eccentricity) / distance_km - 1) / eccentricity)
        most = np.full_like(distance_km, np.pi - 1e-7)
        return cls(perigee_km, distance_km, least), cls(perigee_km, distance_km, most)

    @property
    def eccentricity(self) -> Array:
        far, near = self.distance_km, self.perigee_km
        return floats((far - near) / (near - far * np.cos(self.anomaly_rad)))

    @property
    def duration_s(self) -> Array:
        return time_from_periapsis_s(
            EARTH.mu_km3_s2, self.perigee_km, self.eccentricity, self.anomaly_rad
        )

    @property
    def c3_km2_s2(self) -> Array:
        return EARTH.mu_km3_s2 * (self.eccentricity - 1) / self.perigee_km

    def at(self, anomaly_rad: Real) -> tuple[Array, Array, Array]:
        """Radius (km), and radial and level speed (km/s), at a true anomaly."""
        latus_km = self.perigee_km * (1 + self.eccentricity)
        return polar_state(EARTH.mu_km3_s2, latus_km, self.eccentricity, anomaly_rad)
