"""The geometry at each in-plane event: the plane, the heading, and where the target is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.j2 import node_drift_per_radian
from planner.astro.kepler import mean_from_true_anomaly_rad
from planner.launch.sites import Pad
from planner.missions.rendezvous.adamo import CLOSEST
from planner.missions.rendezvous.crossings import Crossings
from planner.numerics.angles import arcsin, signed_rad
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import angle_in_plane_rad, cross, dot, longitude_rad, norm, unit
from planner.sky.timescales import DAY_S


@dataclass(frozen=True)
class Events:
    """Crossings with their geometry, each part worked out when first asked for."""

    crossings: Crossings
    pad: Pad
    plane_model: str

    @cached_property
    def state(self) -> tuple[Array, Array]:
        return self.crossings.state()

    @cached_property
    def site(self) -> Array:
        return self.pad.inertial(self.crossings.utc_s)

    @cached_property
    def normal(self) -> Array:
        if self.plane_model == "osculating":
            return unit(self._momentum)
        return self.crossings.orbits.normal(self.crossings.utc_s, "mean")

    @cached_property
    def inclination_rad(self) -> Array:
        return planes.inclination_rad(self.normal)

    @cached_property
    def azimuth_rad(self) -> Array:
        return planes.plane_azimuth_rad(self.site, self.normal)

    @cached_property
    def miss_rad(self) -> Array:
        miss = np.abs(arcsin(dot(self.site, self.normal)))
        return np.where(self.crossings.sense == CLOSEST, miss, 0.0)

    @cached_property
    def from_node_rad(self) -> Array:
        """The site's longitude east of the node: -π/2..π/2, or π/2..3π/2 when southbound."""
        middle = np.pi * (self.crossings.sense < 0)
        return middle + signed_rad(longitude_rad(self.site) - planes.node_rad(self.normal) - middle)

    @cached_property
    def phase_rad(self) -> Array:
        """How far the target is ahead of the site (Adamo, eq. 11); NaN for a bare plane."""
        phase = angle_in_plane_rad(self.site, self.state[0], self.normal)
        return np.where(self.crossings.orbits.each(lambda arc: arc.has_position), phase, np.nan)

    def phase_at_rad(self, utc_s: Array) -> Array:
        """The same at other times, such as the liftoffs."""
        position = self.crossings.orbits.state(utc_s)[0]
        return angle_in_plane_rad(self.pad.inertial(utc_s), position, self.normal)

    @cached_property
    def mean_phase_rad(self) -> Array:
        """The phase as a share of the period, which grows evenly on an eccentric orbit too."""
        orbit = Conic.from_state(self.pad.body.mu_km3_s2, *self.state)
        eccentricity, anomaly = (
            np.minimum(orbit.eccentricity, 0.999),
            orbit.true_anomaly_rad(self.site),
        )
        ahead = mean_from_true_anomaly_rad(anomaly + self.phase_rad, eccentricity)
        return floats(ahead - mean_from_true_anomaly_rad(anomaly, eccentricity))

    @cached_property
    def epoch_and_drag(self) -> tuple[Array, Array]:
        return self.crossings.orbits.epoch_and_drag()

    @cached_property
    def age_days(self) -> Array:
        return (self.crossings.utc_s - self.epoch_and_drag[0]) / DAY_S

    @cached_property
    def motion_rad_s(self) -> Array:
        """The target's mean motion."""
        inverse_axis = np.abs(self._inverse_axis)
        return floats(np.sqrt(self.pad.body.mu_km3_s2 * inverse_axis) * inverse_axis)

    @cached_property
    def eccentricity(self) -> Array:
        """Good to 1e-8 on a circular orbit."""
        return np.sqrt(np.abs(1 - self._latus_km * self._inverse_axis))

    @cached_property
    def node_per_motion(self) -> Array:
        """Radians that the node moves for each radian that the target flies."""
        body, drifts = self.pad.body, self.crossings.orbits.each(lambda arc: arc.has_size)
        ratio = body.radius_km / self._latus_km
        return drifts * node_drift_per_radian(body.j2, ratio, self.normal[:, 2])

    @cached_property
    def closing_rate_rad_s(self) -> Array:
        """How fast the site turns relative to the node."""
        return self.pad.body.spin_rate_rad_s - self.node_per_motion * self.motion_rad_s

    @cached_property
    def seconds_per_catch_up_rad(self) -> Array:
        """How much later to launch for each radian that the chaser must catch up.

        A lower orbit gains in phase as a^-3/2 and in node as a^-7/2, so to first order the node
        gained per phase gained is 7/3 of the target's own ratio, whatever the chaser's height.
        """
        return -7 / 3 * self.node_per_motion / self.closing_rate_rad_s

    @cached_property
    def _momentum(self) -> Array:
        return cross(*self.state)

    @cached_property
    def _latus_km(self) -> Array:
        return dot(self._momentum, self._momentum) / self.pad.body.mu_km3_s2

    @cached_property
    def _inverse_axis(self) -> Array:
        position, velocity = self.state
        return 2 / norm(position) - dot(velocity, velocity) / self.pad.body.mu_km3_s2
