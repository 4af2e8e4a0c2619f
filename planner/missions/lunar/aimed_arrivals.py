"""What aimed launches lead to: the perilune, the capture, the way home and the second chance."""

from dataclasses import dataclass, replace

import numpy as np

from planner.astro.b_plane import incoming_direction
from planner.astro.conics import Conic
from planner.launch.parking_orbit import Flight, ParkingOrbitModel
from planner.missions.lunar import chances, homeward
from planner.missions.lunar.aiming import Aimer, Aims
from planner.missions.lunar.mission import Arrivals, Launch
from planner.missions.lunar.perilune import OverSite
from planner.missions.lunar.transfer import Transfer
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, norm, scaled
from planner.results import Column, instants
from planner.sky.bodies import EARTH, MOON


@dataclass(frozen=True)
class AimedArrivals(Arrivals):
    """``excess_km_s`` is that of the hyperbola at the perilune."""

    aims: Aims
    aimer: Aimer

    def injection_speed_km_s(self) -> Array:
        """The conic's, and what it takes to climb out of the bulge's pull as well."""
        radius_km, height = self.transfer.perigee_km, self.flight.perigee[:, 2]
        bulge = EARTH.mu_km3_s2 * EARTH.j2_km2 / radius_km**3 * (1 - 3 * height**2)
        return floats(np.sqrt(self.transfer.at(0.0)[2] ** 2 + bulge))

    def turn_rad(self) -> Array:
        return floats(turns_rad(self.aims)[0] * bool(self.aimer.second))

    def columns(self, parking_orbit: ParkingOrbitModel) -> list[Column]:
        first, perilune = self.aims.chances[0], self.aimer.perilune
        capture = perilune.capture(first.perilune, self.aimer.axes(self.arrival_s))
        flight_label = None if self.aimer.return_perigee_km is None else "Flight"
        turn_label = "Turn" if isinstance(perilune.plane, OverSite) else None
        return [
            *(
                replace(c, drop_order=3) if c.drop_order else c
                for c in super().columns(parking_orbit)
            ),
            Column("flight_hours", first.flight_s / 3600, flight_label, drop_order=1),
            Column("perilune_km", np.full_like(self.arrival_s, perilune.altitude_km)),
            Column("lunar_inclination_deg", np.degrees(capture.inclination_rad)),
            Column("capture_delta_v_m_s", 1e3 * capture.delta_v_km_s, "LOI", 0),
            Column("capture_turn_deg", np.degrees(capture.turn_rad), turn_label, drop_order=2),
            *(self._home_columns() if self.aimer.return_perigee_km is not None else ()),
            *(self._second_columns() if self.aimer.second else ()),
        ]

    def launch(self, which: int = 0) -> Launch:
        """The first of these launches with one of its chances, for the integrator to correct."""
        flight = self.aimer.flight(self.aims, which)
        speed_km_s = aimed_arrivals(self.aimer, flight, self.aims, which).injection_speed_km_s()
        turn_rad = turns_rad(self.aims)[which] * bool(self.aimer.second)
        values = flight.utc_s, flight.azimuth_rad, flight.coast_rad, speed_km_s, turn_rad
        return Launch(*(float(value[0]) for value in values))

    def _home_columns(self) -> list[Column]:
        leg = self.aimer.stepper.home(self.arrival_s, self.aims.chances[0].perilune)
        entry_s, perigee_km = homeward.entry(leg.utc_s[-1], *leg.states[-1])
        return [
            Column("entry_time", instants(entry_s), "Entry", drop_order=1),
            Column("return_perigee_km", perigee_km),
        ]

    def _second_columns(self) -> list[Column]:
        utc_s, second = self.aims.utc_s, self.aims.chances[1]
        turns_deg = np.degrees(np.abs(turns_rad(self.aims)))
        return [
            Column("plane_change_deg", turns_deg[0], "1st", drop_order=2),
            Column("second_plane_change_deg", turns_deg[1], "2nd", drop_order=2),
            Column("second_injection_time", instants(utc_s + second.time_to_injection_s)),
            Column("second_arrival", instants(utc_s + second.flight_s)),
        ]


def turns_rad(aims: Aims) -> Array:
    """The turn at injection that each chance needs."""
    return floats([chances.turn_rad(chance.sine, chance.anomaly_rad) for chance in aims.chances])


def aimed_arrivals(aimer: Aimer, flight: Flight, aims: Aims, which: int) -> AimedArrivals:
    chance = aims.chances[which]
    arrival_s, duration_s = (
        aims.utc_s + chance.flight_s,
        chance.flight_s - chance.time_to_injection_s,
    )
    distance_km = norm(aimer.neighbours.moon_km(arrival_s) + chance.offset_km)
    transfer = Transfer.taking(aimer.parking_orbit.radius_km, distance_km, duration_s)
    orbit = Conic.from_state(MOON.mu_km3_s2, *chance.perilune.swapaxes(0, 1))
    toward = incoming_direction(orbit)
    tilt = arcsin(dot(toward, MOON.equator_from_j2000(arrival_s)[:, 2]))
    excess = scaled(toward, np.sqrt(np.abs(orbit.c3_km2_s2)))
    return AimedArrivals(flight, transfer, arrival_s, excess, tilt, aims, aimer)
