"""The conic from the parking orbit to the centre of a massless Moon."""

from dataclasses import dataclass

import numpy as np

from planner.astro.conics import polar_state
from planner.astro.kepler import time_from_periapsis_s
from planner.numerics.angles import TAU, arccos
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.roots import bracketed_roots
from planner.numerics.vectors import cross, scaled, unit
from planner.sky.bodies import EARTH

MAX_C3_KM2_S2 = 200.0
"""Faster transfers are refused. No launch has had so much energy: New Horizons had 158."""

LONGEST_S = 14 * 86400.0
"""A flight that outlasts the one with its apogee at the Moon meets the Moon on the way down."""

_HIGHEST_APOGEE_KM = 700_000.0  # which takes over 16 days


@dataclass(frozen=True)
class Transfer:
    """Ellipses or hyperbolas from one perigee, each reaching a distance at a true anomaly."""

    perigee_km: float
    distance_km: Array
    anomaly_rad: Array

    @classmethod
    def taking(cls, perigee_km: float, distance_km: Array, duration_s: Array) -> "Transfer":
        """The transfers that take given times, or the nearest that can be flown."""
        shortest, level = cls.fastest(perigee_km, distance_km), np.pi - 1e-7
        ends_s = shortest.duration_s, cls(perigee_km, distance_km, floats(level)).duration_s
        wanted_s = np.clip(np.nan_to_num(duration_s), ends_s[0] * (1 + 1e-12), LONGEST_S)
        late = wanted_s > ends_s[1]
        low, high = np.where(late, level, shortest.anomaly_rad), np.full_like(wanted_s, level)
        if late.any():
            eccentricity = (_HIGHEST_APOGEE_KM - perigee_km) / (_HIGHEST_APOGEE_KM + perigee_km)
            high[late] = TAU - _anomaly_rad(perigee_km, eccentricity, distance_km[late])
            first, last = (cls(perigee_km, distance_km, end) for end in (low, high))
            ends_s = first.duration_s, last.duration_s
        anomaly = bracketed_roots(
            lambda x, rows: np.log(
                cls(perigee_km, distance_km[rows], x).duration_s / wanted_s[rows]
            ),
            low,
            high,
            np.log(ends_s[0] / wanted_s),
            np.log(ends_s[1] / wanted_s),
            tolerance=1e-11,
        )
        return cls(perigee_km, distance_km, anomaly)

    @classmethod
    def fastest(cls, perigee_km: float, distance_km: Array) -> "Transfer":
        eccentricity = 1 + perigee_km * MAX_C3_KM2_S2 / EARTH.mu_km3_s2
        return cls(perigee_km, distance_km, _anomaly_rad(perigee_km, eccentricity, distance_km))

    @property
    def eccentricity(self) -> Array:
        far, near = self.distance_km, self.perigee_km
        return floats((far - near) / (near - far * np.cos(self.anomaly_rad)))

    @property
    def duration_s(self) -> Array:
        mu, eccentricity, late = EARTH.mu_km3_s2, self.eccentricity, self.anomaly_rad > np.pi
        time_s = time_from_periapsis_s(mu, self.perigee_km, eccentricity, self.anomaly_rad)
        if not late.any():
            return time_s
        axis_km = self.perigee_km / np.where(late, 1 - eccentricity, np.inf)
        return floats(time_s + TAU * np.sqrt(axis_km**3 / mu))

    @property
    def anomaly_rate_rad_s(self) -> Array:
        """How the anomaly of arrival grows with the duration."""
        sooner = Transfer(self.perigee_km, self.distance_km, self.anomaly_rad - 1e-5)
        return 1e-5 / (self.duration_s - sooner.duration_s)

    @property
    def latus_km(self) -> Array:
        return self.perigee_km * (1 + self.eccentricity)

    @property
    def c3_km2_s2(self) -> Array:
        return EARTH.mu_km3_s2 * (self.eccentricity - 1) / self.perigee_km

    def at(self, anomaly_rad: Real) -> tuple[Array, Array, Array]:
        """Radius (km), and radial and level speed (km/s), at a true anomaly."""
        return polar_state(EARTH.mu_km3_s2, self.latus_km, self.eccentricity, anomaly_rad)

    def arrival_velocity(self, outward: Array, normal: Array) -> Array:
        _, radial, level = self.at(self.anomaly_rad)
        return scaled(outward, radial) + scaled(unit(cross(normal, outward)), level)


def _anomaly_rad(perigee_km: float, eccentricity: float, distance_km: Array) -> Array:
    return arccos((perigee_km * (1 + eccentricity) / distance_km - 1) / eccentricity)
