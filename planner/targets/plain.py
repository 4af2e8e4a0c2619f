"""Orbits given by a few numbers: a fixed plane, one that drifts by J2, a sun-synchronous one."""

import math
from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.j2 import node_drift_per_radian
from planner.astro.kepler import true_from_mean_anomaly_rad
from planner.formats.records import ElementSet
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import rotated_in_plane, transformed, unit
from planner.sky import earth
from planner.sky.bodies import EARTH, Body
from planner.sky.frames import to_equator_frame
from planner.sky.timescales import DAY_S, ut1_minus_utc_s
from planner.targets import messages
from planner.targets.base import Arc

_SUN_RATE_RAD_S = earth.SIDEREAL_RATE_RAD_S - TAU / DAY_S


@dataclass
class _Plane(Arc):
    """A bare plane. Its states are those of a circular orbit at its node."""

    body: Body
    altitude_km: float | None
    has_position = False
    forecast_share = 0.0

    def __post_init__(self) -> None:
        self.has_size = self.altitude_km is not None

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        normal = self.mean_normal(utc_s, anchor_s)
        radius_km = self.body.radius_km + (self.altitude_km or self.body.low_orbit_km)
        ring = floats(radius_km), floats(0.0), planes.node_direction(normal), normal
        return Conic(self.body.mu_km3_s2, *ring).state(0.0)

    def epoch_s(self, anchor_s: Array) -> Array:
        return np.full_like(anchor_s, np.nan)


@dataclass
class GivenPlane(_Plane):
    """An inclination and node. With an altitude, the node drifts by J2 from ``node_epoch_s``.

    On the Earth the angles are on the J2000 equator, or with ``of_date`` on the true equator and
    equinox of date. On other bodies they are in the body's equator frame.
    """

    inclination_rad: float
    node_rad: float
    node_epoch_s: float
    of_date: bool

    def mean_normal(self, utc_s: Array, anchor_s: Array) -> Array:
        normal = planes.plane_normal(self.inclination_rad, self.node_rad)
        if self.altitude_km is None:
            return self._in_equator_frame(normal, utc_s)
        normal = self._in_equator_frame(normal, floats([self.node_epoch_s]))[0]
        ratio = self.body.radius_km / (self.body.radius_km + self.altitude_km)
        rate = node_drift_per_radian(self.body.j2, ratio, normal[2])
        drift = rate * self.body.mean_motion_rad_s(self.altitude_km) * (utc_s - self.node_epoch_s)
        return planes.plane_normal(planes.inclination_rad(normal), planes.node_rad(normal) + drift)

    def _in_equator_frame(self, normal: Array, utc_s: Array) -> Array:
        if self.body is not EARTH:
            return np.tile(normal, (len(utc_s), 1))
        matrix = earth.teme_from_date(utc_s) if self.of_date else earth.teme_from_j2000(utc_s)
        return transformed(matrix, normal)


@dataclass
class SunSynchronousPlane(_Plane):
    """The plane whose ascending node keeps one mean local time."""

    node_hours: float

    def __post_init__(self) -> None:
        super().__post_init__()
        altitude_km = self.altitude_km or 0.0
        ratio = EARTH.radius_km / (EARTH.radius_km + altitude_km)
        fastest = node_drift_per_radian(EARTH.j2, ratio, 1.0) * EARTH.mean_motion_rad_s(altitude_km)
        if abs(fastest) <= _SUN_RATE_RAD_S:
            raise messages.too_high_for_sun_synchronism(altitude_km)
        self._inclination_rad = math.acos(_SUN_RATE_RAD_S / fastest)

    def mean_normal(self, utc_s: Array, anchor_s: Array) -> Array:
        # The node stands over the longitude whose mean solar time is the one asked for.
        greenwich_days = (utc_s + ut1_minus_utc_s(utc_s)) / DAY_S % 1
        node = earth.mean_sidereal_rad(utc_s) + TAU * (self.node_hours / 24 - greenwich_days)
        return planes.plane_normal(self._inclination_rad, node)


class MeanElementArc(Arc):
    """Mean elements of a theory other than SGP4, carried by the steady effects of J2 alone."""

    body = EARTH
    forecast_share = 3.0

    def __init__(self, elements: ElementSet) -> None:
        self._elements = elements
        self._motion = elements.mean_motion_rev_day * TAU / DAY_S
        self._latus_km = (EARTH.mu_km3_s2 / self._motion**2) ** (1 / 3)
        self._latus_km *= 1 - elements.eccentricity**2
        normal = planes.plane_normal(*np.radians([elements.inclination_deg, elements.node_deg]))
        perigee = rotated_in_plane(
            planes.node_direction(normal), normal, math.radians(elements.perigee_deg)
        )
        epoch_s = floats(elements.epoch_s)
        perigee, normal = to_equator_frame(EARTH, elements.frame, epoch_s, perigee, normal)
        self._orbit = self._conic(perigee, unit(normal))

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        normal, e = self.mean_normal(utc_s, anchor_s), self._elements.eccentricity
        flown, drift = self._flown_and_drift_rad(utc_s)
        cos2 = self._orbit.normal[2] ** 2
        argument = self._orbit.periapsis_argument_rad - drift * (5 * cos2 - 1) / 2
        anomaly = math.radians(self._elements.anomaly_deg) + flown
        anomaly -= drift * math.sqrt(1 - e * e) * (3 * cos2 - 1) / 2
        perigee = rotated_in_plane(planes.node_direction(normal), normal, argument)
        return self._conic(perigee, normal).state(true_from_mean_anomaly_rad(anomaly, e))

    def mean_normal(self, utc_s: Array, anchor_s: Array) -> Array:
        normal = self._orbit.normal
        node = planes.node_rad(normal) + self._flown_and_drift_rad(utc_s)[1] * normal[2]
        return planes.plane_normal(planes.inclination_rad(normal), node)

    def epoch_s(self, anchor_s: Array) -> Array:
        return np.full_like(anchor_s, self._elements.epoch_s)

    def _flown_and_drift_rad(self, utc_s: Array) -> tuple[Array, Array]:
        """The mean anomaly flown since the epoch, and the node's drift if the orbit were level."""
        flown = self._motion * (utc_s - self._elements.epoch_s)
        return flown, flown * node_drift_per_radian(EARTH.j2, EARTH.radius_km / self._latus_km, 1.0)

    def _conic(self, perigee: Array, normal: Array) -> Conic:
        shape = floats(self._latus_km), floats(self._elements.eccentricity)
        return Conic(EARTH.mu_km3_s2, *shape, perigee, normal)
