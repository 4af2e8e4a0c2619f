"""What launches to the Moon lead to, from the TLI to the arrival."""

from dataclasses import dataclass

import numpy as np

from planner.astro.kepler import propagate_conic
from planner.launch.parking_orbit import Flight
from planner.missions.lunar.conic.moons import MoonModel
from planner.missions.lunar.conic.transfer import LunarTransfer
from planner.missions.lunar.state_vectors import SampledPaths, StateVector
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import cross, dot, norm, scaled, transformed, transposed, unit
from planner.sky import earth
from planner.sky.bodies import EARTH

# A conic's path stops short of the Moon, whose pull it lacks, by the lesser of these.
_LEFT_OUT_SHARE = 1 / 5
_MOST_LEFT_OUT_S = 10 * 3600.0

_PATH_FRACTIONS = np.sinh(np.linspace(0, 7, 50)) / np.sinh(7)
"""Of a path's duration. They lie closest at the perigee, where it bends most."""


@dataclass(frozen=True)
class LunarArrivals:
    """n flights, their transfers, and how they meet the Moon. Numbers have shape (n,).

    Attributes:
        injection_speed_km_s: Just after the TLI.
        plane_change_rad: That of the TLI.
        v_infinity_km_s: The hyperbolic excess speed at the Moon.
        min_inclination_rad: The declination of V∞ from the lunar equator, positive to the north. No
            lunar orbit that is inclined by less than its size can be entered without a plane
            change.
    """

    flight: Flight
    transfer: LunarTransfer
    arrival_s: Array
    injection_speed_km_s: Array
    plane_change_rad: Array
    v_infinity_km_s: Array
    min_inclination_rad: Array

    @property
    def injection_s(self) -> Array:
        return self.flight.utc_s + self.flight.time_to_injection_s

    @property
    def c3_km2_s2(self) -> Array:
        return launch_energy_km2_s2(self.transfer.perigee_radius_km, self.injection_speed_km_s)

    def injection_state(self) -> StateVector:
        """Just after a TLI that has no plane change, in the ICRF."""
        flight = self.flight
        to_icrf = transposed(earth.date_from_j2000(flight.utc_s))
        transverse = cross(flight.normal, flight.perigee)
        return StateVector(
            transformed(to_icrf, self.transfer.perigee_radius_km * flight.perigee),
            transformed(to_icrf, scaled(transverse, self.injection_speed_km_s)),
        )


def centre_arrivals(
    flight: Flight, perigee_radius_km: float, moon: MoonModel, arrival_s: Array, duration_s: Array
) -> LunarArrivals:
    """For transfers of given durations to the Moon's centre (Breuer and Riddell 1963, eq. 10).

    V∞ = V - V_Moon,   sin i_min = V∞ · k̂ / |V∞|,   with k̂ the Moon's pole
    """
    to_date = earth.date_from_j2000(flight.utc_s)
    moon_state = moon.state(arrival_s)
    moon_km = transformed(to_date, moon_state.position_km)
    moon_km_s = transformed(to_date, moon_state.velocity_km_s)
    lunar_pole = transformed(to_date, moon.pole(arrival_s))

    transfer = LunarTransfer.with_duration(perigee_radius_km, norm(moon_km), duration_s)
    relative_km_s = transfer.arrival_velocity_km_s(unit(moon_km), flight.normal) - moon_km_s
    return LunarArrivals(
        flight=flight,
        transfer=transfer,
        arrival_s=arrival_s,
        injection_speed_km_s=transfer.perigee_speed_km_s,
        plane_change_rad=np.zeros_like(arrival_s),
        v_infinity_km_s=norm(relative_km_s),
        min_inclination_rad=arcsin(dot(unit(relative_km_s), lunar_pole)),
    )


def conic_paths(arrivals: LunarArrivals) -> SampledPaths:
    """Each conic from its TLI until some hours before it would meet the Moon."""
    duration_s = arrivals.transfer.duration_s
    left_out_s = np.minimum(_LEFT_OUT_SHARE * duration_s, _MOST_LEFT_OUT_S)
    since_injection_s = np.outer(_PATH_FRACTIONS, duration_s - left_out_s)
    injection = arrivals.injection_state()
    position_km, velocity_km_s = propagate_conic(
        EARTH.mu_km3_s2, injection.position_km, injection.velocity_km_s, since_injection_s
    )
    return SampledPaths(arrivals.injection_s + since_injection_s, position_km, velocity_km_s)


def launch_energy_km2_s2(radius_km: Real, speed_km_s: Array) -> Array:
    """By the vis-viva equation, C3 = v² - 2μ/r."""
    return floats(speed_km_s**2 - 2 * EARTH.mu_km3_s2 / radius_km)
