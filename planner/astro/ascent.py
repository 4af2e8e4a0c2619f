"""How the climb to orbit moves a launch's plane. The model is derived here.

The vehicle steers in the vertical plane of its flight azimuth, fixed in space at liftoff. The
pad's eastward velocity has a part w across that plane, which the vehicle keeps. Gravity pulls it
back like a spring with the orbit's mean motion n, as in the cross-track equation of Clohessy and
Wiltshire (1960):

    z″ = -n² z,   so   z = (w/n) sin nt

Vectors are unit vectors of shape (..., 3), on axes that are fixed to the body at liftoff.
"""

from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.numerics.angles import arcsin, positive_rad, signed_rad
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import cross, dot, rotated_in_plane, scaled, unit, vector


@dataclass(frozen=True)
class Ascent:
    """An ascent of T seconds, over the inertial angle θ, into a circular orbit of speed V."""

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
        """The liftoff offset: liftoff less the in-plane time, and so negative for an early one.

            Δt = -sin(nT - θ) / n

        The final plane, traced back by θ to the pad, lies (w/n) sin(nT - θ) to one side of it. The
        pad moves that way at w, and so is in that plane sin(nT - θ)/n after liftoff. To first order
        that is the same for every azimuth.
        """
        lag_rad = self.mean_motion_rad_s * self.duration_s - self.downrange_rad
        return -float(np.sin(lag_rad)) / self.mean_motion_rad_s

    def steering_km_s(self, miss_rad: Real, in_climb: bool) -> Array:
        """The cost of a pad that is β off the plane; with ``in_climb``, the less of the two ways.

            a plane change in orbit:       Δv = 2V sin(β/2)
            yaw steering in the climb:     Δv = 6 d² / (V T²),   d = rβ

        The second is ∫ a ψ²/2 dt, for an even thrust a = V/T and a yaw ψ that changes evenly, so as
        to end d to one side with no sideways speed.
        """
        plane_change_km_s = 2 * self.orbit_speed_km_s * np.sin(miss_rad / 2)
        if not in_climb:
            return floats(plane_change_km_s)
        return floats(np.minimum(plane_change_km_s, self._yaw_steering_km_s_rad2 * miss_rad**2))

    def reach_rad(self, budget_km_s: float, in_climb: bool) -> float:
        """The miss β that costs a whole budget: the inverse of ``steering_km_s``."""
        by_plane_change_rad = 2 * float(arcsin(budget_km_s / (2 * self.orbit_speed_km_s)))
        if not in_climb:
            return by_plane_change_rad
        by_yaw_rad = float(np.sqrt(budget_km_s / self._yaw_steering_km_s_rad2))
        return max(by_plane_change_rad, by_yaw_rad)

    @property
    def _yaw_steering_km_s_rad2(self) -> float:
        return 6 * (self.orbit_radius_km / self.duration_s) ** 2 / self.orbit_speed_km_s

    def track(self, site: Array, flight_azimuth_rad: float, after_s: Array) -> Array:
        """Unit vectors to the vehicle as it climbs, if it gains its speed evenly.

            angle flown = (u/r) t (1 - t/T) + θ (t/T)²

        u is the part of the pad's velocity along the flight azimuth.
        """
        forward = planes.heading(site, flight_azimuth_rad)
        pad_rate_rad_s = self.pad_speed_km_s * dot(_east(site), forward) / self.orbit_radius_km
        fraction = after_s / self.duration_s
        flown_rad = pad_rate_rad_s * after_s * (1 - fraction) + self.downrange_rad * fraction**2
        position, _ = self._position_and_normal(site, flight_azimuth_rad, after_s, flown_rad)
        return position

    def insertion(self, site: Array, flight_azimuth_rad: Real) -> tuple[Array, Array]:
        """Unit vectors to the point where the orbit is reached, and along its normal."""
        return self._position_and_normal(
            site, flight_azimuth_rad, self.duration_s, self.downrange_rad
        )

    def _position_and_normal(
        self, site: Array, flight_azimuth_rad: Real, after_s: Real, flown_rad: Real
    ) -> tuple[Array, Array]:
        """Across the steering plane, z/r = (w/V) sin nt and ż/V = (w/V) cos nt."""
        cross_track = planes.normal_of_azimuth(site, flight_azimuth_rad)
        amplitude_rad = self.pad_speed_km_s * dot(_east(site), cross_track) / self.orbit_speed_km_s
        phase_rad = self.mean_motion_rad_s * after_s
        radial = rotated_in_plane(site, cross_track, flown_rad)
        along_track = cross(cross_track, radial)
        position = radial + scaled(cross_track, amplitude_rad * np.sin(phase_rad))
        velocity = along_track + scaled(cross_track, amplitude_rad * np.cos(phase_rad))
        return unit(position), unit(cross(position, velocity))

    def flight_azimuth_rad(self, site: Array, normal: Array) -> Array:
        """The azimuth to steer for an orbit that runs parallel to a plane at the site."""
        wanted_rad = floats(planes.plane_azimuth_rad(site, normal))
        steered_rad = wanted_rad
        for _ in range(7):  # each step leaves at most pad speed / orbit speed of the error
            _, reached_normal = self.insertion(site, steered_rad)
            reached_rad = planes.plane_azimuth_rad(site, reached_normal)
            steered_rad = steered_rad + signed_rad(wanted_rad - reached_rad)
        return positive_rad(steered_rad)


def _east(site: Array) -> Array:
    """The direction of the pad's velocity. It is zero at a pole."""
    return unit(vector(-site[..., 1], site[..., 0], 0.0))
