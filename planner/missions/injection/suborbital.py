"""The Keplerian coast before the burn (sections 2.3 and 2.4), for many states at once.

Vectors are geocentric and inertial, with z to the pole, and have shape (..., 3).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import mean_from_true_anomaly_rad, true_from_mean_anomaly_rad
from planner.numerics.angles import TAU, arccos
from planner.numerics.arrays import Array, Index, Mask, Real, floats
from planner.numerics.vectors import cross, dot, latitude_rad, norm, unit, vector
from planner.sky.bodies import EARTH

LOWEST_IMPULSE_KM = 100.0
"""The stage is not left to fall below this altitude in search of a better orbit. Assumed."""


class LocalAxes(NamedTuple):
    """The paper's frame I at the impulse, and its frame V at the given state (eq. 4).

    x̂ = r/|r|,   ŷ = v × r / |v × r|,   ẑ = x̂ × ŷ
    """

    radial: Array
    right: Array
    transverse: Array

    def components_of(self, direction: Array) -> Array:
        return vector(
            dot(direction, self.radial), dot(direction, self.right), dot(direction, self.transverse)
        )


@dataclass(frozen=True)
class CoastState:
    """The stage's position and velocity before the impulse."""

    position_km: Array
    velocity_km_s: Array

    @cached_property
    def radius_km(self) -> Array:
        return norm(self.position_km)

    @cached_property
    def axes(self) -> LocalAxes:
        radial = unit(self.position_km)
        right = unit(cross(self.velocity_km_s, self.position_km))
        return LocalAxes(radial, right, transverse=cross(radial, right))

    @cached_property
    def radial_km_s(self) -> Array:
        """v_r = V sin β, where β is the flight-path angle (eq. 30)."""
        return dot(self.velocity_km_s, self.axes.radial)

    @cached_property
    def transverse_km_s(self) -> Array:
        """v_θ = V cos β (eq. 30)."""
        return dot(self.velocity_km_s, self.axes.transverse)

    @cached_property
    def declination_rad(self) -> Array:
        return latitude_rad(self.position_km)

    @cached_property
    def azimuth_rad(self) -> Array:
        """Of the inertial velocity, from north through east."""
        return planes.azimuth_of_rad(self.axes.radial, self.velocity_km_s)

    @cached_property
    def heads_north(self) -> Mask:
        """Due east and due west count as north, whichever way the cosine is rounded."""
        return np.cos(self.azimuth_rad) > -1e-12

    def perigee_speed_km_s(self, eccentricity: Real) -> Array:
        """The horizontal speed that makes this point the perigee of an orbit (eq. 37).

        V = √(μ (1 + e) / r)
        """
        return floats(np.sqrt(EARTH.mu_km3_s2 * (1 + eccentricity) / self.radius_km))

    @property
    def circular_speed_km_s(self) -> Array:
        return self.perigee_speed_km_s(0.0)


class RadiusCrossings(NamedTuple):
    """When a coast passes one radius, on either side of its apogee."""

    ascending_s: Array
    descending_s: Array


@dataclass(frozen=True)
class SuborbitalCoast:
    """n ellipses. Times count from the initial states, and have shape (n,).

    Attributes:
        initial: The states that navigation gives, of shape (n, 3).
        earliest_impulse_s: The slew time plus the stage's centroid time (eq. 3).
    """

    initial: CoastState
    earliest_impulse_s: float

    def __len__(self) -> int:
        return len(self.initial.position_km)

    def __getitem__(self, rows: Index | Mask) -> "SuborbitalCoast":
        initial = CoastState(self.initial.position_km[rows], self.initial.velocity_km_s[rows])
        return SuborbitalCoast(initial, self.earliest_impulse_s)

    @cached_property
    def orbit(self) -> Conic:
        initial = self.initial
        return Conic.from_state(EARTH.mu_km3_s2, initial.position_km, initial.velocity_km_s)

    @cached_property
    def mean_motion_rad_s(self) -> Array:
        """n = √(μ/a³) (eq. 11)."""
        return floats(np.sqrt(EARTH.mu_km3_s2 / self.orbit.semi_major_axis_km**3))

    @cached_property
    def initial_mean_anomaly_rad(self) -> Array:
        """M₀, in 0..2π."""
        true_anomaly_rad = self.orbit.true_anomaly_rad(self.initial.position_km)
        return mean_from_true_anomaly_rad(true_anomaly_rad, self.orbit.eccentricity)

    @cached_property
    def apogee_s(self) -> Array:
        """t = (π - M₀)/n (eq. 17). It is negative for a stage that is already descending."""
        return self._time_of_s(np.pi)

    @cached_property
    def highest_impulse_s(self) -> Array:
        """When the stage is highest, of the times at which it can fire (eq. 20 and 23)."""
        return np.maximum(self.apogee_s, self.earliest_impulse_s)

    @cached_property
    def latest_impulse_s(self) -> Array:
        """When it falls through the lowest altitude allowed, but not before its highest point."""
        floor = self.crossings(EARTH.radius_km + LOWEST_IMPULSE_KM)
        return np.maximum(floor.descending_s, self.highest_impulse_s)

    def state_at(self, time_s: Array) -> CoastState:
        """The states at times of shape (n,) or (m, n), where M = M₀ + n t.

        Kepler's equation is solved in full, where the paper's eq. 21 is of first order.
        """
        mean_anomaly_rad = self.initial_mean_anomaly_rad + self.mean_motion_rad_s * time_s
        true_anomaly_rad = true_from_mean_anomaly_rad(mean_anomaly_rad, self.orbit.eccentricity)
        return CoastState(*self.orbit.state(true_anomaly_rad))

    def crossings(self, radius_km: Real) -> RadiusCrossings:
        """When a radius is passed, or else the apsis that is nearest to it (eq. 40).

        cos E = (1 - r/a)/e,   M = E - e sin E going up, and 2π - M coming down
        """
        eccentricity = np.maximum(self.orbit.eccentricity, 1e-12)  # a circle would divide by zero
        cosine = (1 - radius_km / self.orbit.semi_major_axis_km) / eccentricity
        eccentric_anomaly_rad = arccos(cosine)
        mean_anomaly_rad = eccentric_anomaly_rad - eccentricity * np.sin(eccentric_anomaly_rad)
        return RadiusCrossings(
            ascending_s=self._time_of_s(mean_anomaly_rad),
            descending_s=self._time_of_s(TAU - mean_anomaly_rad),
        )

    def _time_of_s(self, mean_anomaly_rad: Real) -> Array:
        return (mean_anomaly_rad - self.initial_mean_anomaly_rad) / self.mean_motion_rad_s
