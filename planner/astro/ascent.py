"""How the climb to orbit moves a launch's plane.

The vehicle steers in the vertical plane of its flight azimuth, fixed in space at liftoff. The
pad's eastward speed has a part across that plane, which the vehicle keeps: it drifts sideways,
and gravity pulls the drift back like a spring with the period of the orbit.
"""

from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.numerics.angles import arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import cross, dot, rotated_in_plane, scaled, unit, vector


@dataclass(frozen=True)
class Ascent:
    """An ascent into a circular orbit. Vectors are on axes fixed to the body at liftoff."""

    duration_s: float
    downrange_rad: float
    orbit_radius_km: float
    orbit_speed_km_s: float
    pad_speed_km_s: float

    @property
    def mean_motion_rad_s(self) -> float:
        return self.orbit_speed_km_s / self.orbit_radius_km

    @property
    def lead_s(self) -> float:
        """Liftoff less the in-plane time. To first order it is the same for every azimuth."""
        lag_rad = self.mean_motion_rad_s * self.duration_s - self.downrange_rad
        return -float(np.sin(lag_rad)) / self.mean_motion_rad_s

    def steering_km_s(self, miss_rad: Real, in_climb: bool) -> Array:
        """The cost of a pad that is off the plane: a turn in orbit, or a sidestep in the climb.

        Under even thrust, with a yaw that changes evenly, a sidestep d costs 6 d² / (V T²).
        """
        turn = 2 * self.orbit_speed_km_s * np.sin(miss_rad / 2)
        return floats(np.minimum(turn, self._sidestep_km_s * miss_rad**2) if in_climb else turn)

    def reach_rad(self, budget_km_s: float, in_climb: bool) -> float:
        """The miss that costs a whole budget."""
        turn = 2 * float(arcsin(budget_km_s / (2 * self.orbit_speed_km_s)))
        return max(turn, (budget_km_s / self._sidestep_km_s) ** 0.5 * in_climb)

    @property
    def _sidestep_km_s(self) -> float:
        return 6 * (self.orbit_radius_km / self.duration_s) ** 2 / self.orbit_speed_km_s

    def track(self, site: Array, flight_azimuth_rad: float, after_s: Array) -> Array:
        """Unit vectors to the vehicle as it climbs, if it gains its speed evenly."""
        forward = planes.heading(site, flight_azimuth_rad)
        east = unit(vector(-site[..., 1], site[..., 0], 0.0))
        carried_rad = self.pad_speed_km_s * dot(east, forward) / self.orbit_radius_km * after_s
        share = after_s / self.duration_s
        flown_rad = carried_rad * (1 - share) + self.downrange_rad * share**2
        return self._at(site, flight_azimuth_rad, after_s, flown_rad)[0]

    def insertion(self, site: Array, flight_azimuth_rad: Real) -> tuple[Array, Array]:
        """Unit vectors to the point where the orbit is reached, and along its normal."""
        return self._at(site, flight_azimuth_rad, self.duration_s, self.downrange_rad)

    def _at(
        self, site: Array, flight_azimuth_rad: Real, after_s: Real, flown_rad: Real
    ) -> tuple[Array, Array]:
        aside = planes.normal_of_azimuth(site, flight_azimuth_rad)
        east = unit(vector(-site[..., 1], site[..., 0], 0.0))
        drift = self.pad_speed_km_s * dot(east, aside) / self.orbit_speed_km_s
        swing_rad = self.mean_motion_rad_s * after_s
        upward = rotated_in_plane(site, aside, flown_rad)
        position = upward + scaled(aside, drift * np.sin(swing_rad))
        velocity = cross(aside, upward) + scaled(aside, drift * np.cos(swing_rad))
        return unit(position), unit(cross(position, velocity))

    def flight_azimuth_rad(self, site: Array, normal: Array) -> Array:
        """The azimuth to steer for an orbit that runs parallel to a plane at the site."""
        wanted = floats(planes.plane_azimuth_rad(site, normal))
        azimuth = wanted
        for _ in range(7):  # each step leaves at most pad speed / orbit speed of the error
            reached = planes.plane_azimuth_rad(site, self.insertion(site, azimuth)[1])
            azimuth = azimuth + signed_rad(wanted - reached)
        return positive_rad(azimuth)
