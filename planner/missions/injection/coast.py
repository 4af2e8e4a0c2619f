"""The Keplerian coast before the burn (sections 2.3 and 2.4), for many states at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import mean_from_true_anomaly_rad, true_from_mean_anomaly_rad
from planner.numerics.angles import TAU, arccos
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.vectors import cross, dot, latitude_rad, norm, unit
from planner.sky.bodies import EARTH

FLOOR_KM = 100.0
"""The stage is not left to fall below this altitude in search of a better orbit."""


@dataclass(frozen=True)
class Point:
    """Where the stage is, with its speeds (km/s) and the axes of the paper's frame I."""

    position_km: Array
    velocity_km_s: Array

    @cached_property
    def radius_km(self) -> Array:
        return norm(self.position_km)

    @cached_property
    def axes(self) -> tuple[Array, Array, Array]:
        """Unit vectors upward, to the right of the path, and level ahead."""
        up, right = unit(self.position_km), unit(cross(self.velocity_km_s, self.position_km))
        return up, right, cross(up, right)

    @cached_property
    def climb(self) -> Array:
        return dot(self.velocity_km_s, self.axes[0])

    @cached_property
    def level(self) -> Array:
        return dot(self.velocity_km_s, self.axes[2])

    @cached_property
    def declination_rad(self) -> Array:
        return latitude_rad(self.position_km)

    @cached_property
    def azimuth_rad(self) -> Array:
        return planes.azimuth_of_rad(self.axes[0], self.velocity_km_s)

    def perigee_speed(self, eccentricity: Array | float) -> Array:
        """The level speed that makes this point the perigee of an orbit (eq. 37)."""
        return floats(np.sqrt(EARTH.mu_km3_s2 * (1 + eccentricity) / self.radius_km))


@dataclass(frozen=True)
class Coast:
    """n ellipses. Times count from the given states; no impulse comes before ``soonest_s``."""

    start: Point
    soonest_s: float

    def __len__(self) -> int:
        return len(self.start.position_km)

    def __getitem__(self, rows: Index | Mask) -> "Coast":
        return Coast(
            Point(self.start.position_km[rows], self.start.velocity_km_s[rows]), self.soonest_s
        )

    @cached_property
    def orbit(self) -> Conic:
        return Conic.from_state(EARTH.mu_km3_s2, self.start.position_km, self.start.velocity_km_s)

    @cached_property
    def axis_km(self) -> Array:
        return -EARTH.mu_km3_s2 / self.orbit.c3_km2_s2

    @cached_property
    def motion_rad_s(self) -> Array:
        return floats(np.sqrt(EARTH.mu_km3_s2 / self.axis_km**3))

    @cached_property
    def start_mean_rad(self) -> Array:
        return mean_from_true_anomaly_rad(
            self.orbit.true_anomaly_rad(self.start.position_km), self.orbit.eccentricity
        )

    @cached_property
    def apogee_s(self) -> Array:
        """Negative for a stage that is already descending."""
        return (np.pi - self.start_mean_rad) / self.motion_rad_s

    @cached_property
    def top_s(self) -> Array:
        """When the stage is highest, of the times left to it (eq. 18 to 23)."""
        return np.maximum(self.apogee_s, self.soonest_s)

    @cached_property
    def latest_s(self) -> Array:
        return np.maximum(self.times_at_s(EARTH.radius_km + FLOOR_KM)[1], self.top_s)

    def at(self, time_s: Array) -> Point:
        """``time_s`` has shape (n,), or (m, n)."""
        mean_rad = self.start_mean_rad + self.motion_rad_s * time_s
        return Point(
            *self.orbit.state(true_from_mean_anomaly_rad(mean_rad, self.orbit.eccentricity))
        )

    def times_at_s(self, radius_km: Array | float) -> tuple[Array, Array]:
        """When a radius is passed going up and coming down (eq. 40), or the apsis nearest to it."""
        e = np.maximum(self.orbit.eccentricity, 1e-12)
        eccentric = arccos((1 - radius_km / self.axis_km) / e)
        mean = eccentric - e * np.sin(eccentric)
        return (mean - self.start_mean_rad) / self.motion_rad_s, (
            TAU - mean - self.start_mean_rad
        ) / self.motion_rad_s
