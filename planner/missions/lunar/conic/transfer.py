"""The conic from a TLI at perigee out to a given distance (Bate, Mueller and White 1971).

With the perigee and the distance given, the true anomaly of arrival picks one conic. The flight
grows longer with that anomaly: from a hyperbola, through the ellipse whose apogee is at that
distance (180°), to ellipses that arrive on their way down.
"""

from dataclasses import dataclass

import numpy as np

from planner.astro.conics import PolarState, polar_state
from planner.astro.kepler import time_from_periapsis_s
from planner.numerics.angles import TAU, arccos
from planner.numerics.arrays import Array, Index, Real, floats
from planner.numerics.roots import bracketed_roots
from planner.numerics.vectors import cross, scaled, unit
from planner.sky.bodies import EARTH

MAX_C3_KM2_S2 = 200.0
"""Faster transfers are refused. No launch has had so much energy: New Horizons had 158."""

LONGEST_FLIGHT_S = 14 * 86400.0

_HIGHEST_APOGEE_KM = 700_000.0
"""It bounds the search, as a flight by way of it takes three weeks."""

_JUST_BEFORE_APOGEE_RAD = np.pi - 1e-7
_ANOMALY_TOLERANCE_RAD = 1e-11
_DIFFERENCE_STEP_RAD = 1e-5


@dataclass(frozen=True)
class LunarTransfer:
    """n conics from one perigee radius, each reaching its distance at its true anomaly.

    Numbers have shape (n,), and vectors the shape (n, 3).
    """

    perigee_radius_km: float
    distance_km: Array
    true_anomaly_rad: Array

    @classmethod
    def with_duration(
        cls, perigee_radius_km: float, distance_km: Array, duration_s: Array
    ) -> "LunarTransfer":
        """The transfers that take given times, or the nearest times that can be flown.

        It solves ln(t(ν) / duration) = 0 for ν, as the logarithm is much nearer to a line than t.
        """
        fastest = cls.fastest(perigee_radius_km, distance_km)
        shortest_s = fastest.duration_s
        to_apogee_s = cls(
            perigee_radius_km, distance_km, floats(_JUST_BEFORE_APOGEE_RAD)
        ).duration_s
        wanted_s = np.clip(np.nan_to_num(duration_s), shortest_s * (1 + 1e-12), LONGEST_FLIGHT_S)

        # The root lies before the apogee, or for a longer flight after it.
        past_apogee = wanted_s > to_apogee_s
        low_rad = np.where(past_apogee, _JUST_BEFORE_APOGEE_RAD, fastest.true_anomaly_rad)
        low_s = np.where(past_apogee, to_apogee_s, shortest_s)
        high_rad = np.full_like(wanted_s, _JUST_BEFORE_APOGEE_RAD)
        high_s = to_apogee_s
        if past_apogee.any():
            slowest = cls._slowest(perigee_radius_km, distance_km)
            high_rad = np.where(past_apogee, slowest.true_anomaly_rad, high_rad)
            high_s = np.where(past_apogee, slowest.duration_s, high_s)

        def residual(true_anomaly_rad: Array, rows: Index) -> Array:
            trial = cls(perigee_radius_km, distance_km[rows], true_anomaly_rad)
            return np.log(trial.duration_s / wanted_s[rows])

        true_anomaly_rad = bracketed_roots(
            residual,
            low_rad,
            high_rad,
            np.log(low_s / wanted_s),
            np.log(high_s / wanted_s),
            tolerance=_ANOMALY_TOLERANCE_RAD,
        )
        return cls(perigee_radius_km, distance_km, true_anomaly_rad)

    @classmethod
    def fastest(cls, perigee_radius_km: float, distance_km: Array) -> "LunarTransfer":
        """The hyperbolas of the highest energy that is allowed: e = 1 + r_p C3 / μ."""
        eccentricity = 1 + perigee_radius_km * MAX_C3_KM2_S2 / EARTH.mu_km3_s2
        outbound_rad = _outbound_anomaly_rad(perigee_radius_km, eccentricity, distance_km)
        return cls(perigee_radius_km, distance_km, outbound_rad)

    @classmethod
    def _slowest(cls, perigee_radius_km: float, distance_km: Array) -> "LunarTransfer":
        """On the way down from the highest apogee: e = (r_a - r_p) / (r_a + r_p)."""
        major_axis_km = _HIGHEST_APOGEE_KM + perigee_radius_km
        eccentricity = (_HIGHEST_APOGEE_KM - perigee_radius_km) / major_axis_km
        outbound_rad = _outbound_anomaly_rad(perigee_radius_km, eccentricity, distance_km)
        return cls(perigee_radius_km, distance_km, TAU - outbound_rad)

    @property
    def eccentricity(self) -> Array:
        """The orbit equation, solved for e = (r - r_p) / (r_p - r cos ν)."""
        return floats(
            (self.distance_km - self.perigee_radius_km)
            / (self.perigee_radius_km - self.distance_km * np.cos(self.true_anomaly_rad))
        )

    @property
    def semi_latus_rectum_km(self) -> Array:
        """p = r_p (1 + e)"""
        return self.perigee_radius_km * (1 + self.eccentricity)

    @property
    def duration_s(self) -> Array:
        """By Kepler's equation. Past the apogee that counts back from the next perigee."""
        eccentricity = self.eccentricity
        time_s = time_from_periapsis_s(
            EARTH.mu_km3_s2, self.perigee_radius_km, eccentricity, self.true_anomaly_rad
        )
        past_apogee = self.true_anomaly_rad > np.pi
        if past_apogee.any():
            semi_major_axis_km = self.perigee_radius_km / (1 - eccentricity[past_apogee])
            time_s[past_apogee] += TAU * np.sqrt(semi_major_axis_km**3 / EARTH.mu_km3_s2)
        return time_s

    @property
    def true_anomaly_rate_rad_s(self) -> Array:
        """How the true anomaly of arrival grows with the duration, at the same distance."""
        sooner = LunarTransfer(
            self.perigee_radius_km, self.distance_km, self.true_anomaly_rad - _DIFFERENCE_STEP_RAD
        )
        return _DIFFERENCE_STEP_RAD / (self.duration_s - sooner.duration_s)

    @property
    def perigee_speed_km_s(self) -> Array:
        return self.at(0.0).transverse_km_s

    def at(self, true_anomaly_rad: Real) -> PolarState:
        return polar_state(
            EARTH.mu_km3_s2, self.semi_latus_rectum_km, self.eccentricity, true_anomaly_rad
        )

    def arrival_velocity_km_s(self, radial: Array, normal: Array) -> Array:
        """v = v_r r̂ + v_θ ĥ × r̂, for an arrival toward r̂ in the plane of the normal ĥ."""
        arrival = self.at(self.true_anomaly_rad)
        transverse = unit(cross(normal, radial))
        return scaled(radial, arrival.radial_km_s) + scaled(transverse, arrival.transverse_km_s)


def _outbound_anomaly_rad(
    perigee_radius_km: float, eccentricity: float, distance_km: Array
) -> Array:
    """The orbit equation, solved for cos ν = (p/r - 1) / e."""
    semi_latus_rectum_km = perigee_radius_km * (1 + eccentricity)
    return arccos((semi_latus_rectum_km / distance_km - 1) / eccentricity)
