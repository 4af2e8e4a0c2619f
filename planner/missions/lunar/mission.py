"""A lunar request as geometry: where to aim, and what each launch leads to."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from planner.astro import planes
from planner.astro.kepler import propagate_conic
from planner.context import Context
from planner.errors import InputError, counted
from planner.launch.columns import injection_columns
from planner.launch.limits import Limits
from planner.launch.no_window import break_warnings, why_no_window
from planner.launch.parking_orbit import Flight, ParkingOrbitModel, TargetVector
from planner.launch.sites import find_pad
from planner.launch.targeting import Targeting
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.launch.windows import Windows, WindowSolver
from planner.missions.lunar.chances import burn_km_s
from planner.missions.lunar.legs import Leg
from planner.missions.lunar.moons import EphemerisMoon, MeanMoon, Moon
from planner.missions.lunar.neighbours import Neighbours
from planner.missions.lunar.request import LunarRequest
from planner.missions.lunar.transfer import LONGEST_S, Transfer
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Mask, Real, floats
from planner.numerics.roots import bracketed_roots
from planner.numerics.sectors import Sector, Sectors
from planner.numerics.vectors import cross, dot, norm, scaled, transformed, transposed, unit
from planner.results import Column, instants
from planner.sky import earth
from planner.sky.bodies import EARTH
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import DAY_S

BOOST_DEG = 15.0
"""Breuer and Riddell's angle for the climb to the parking orbit, and again for the injection."""

USUAL_AZIMUTHS = Sectors((Sector(72, 114),))

# The 99th percentile of the change in 390 aimed openings from Kennedy when the Sun is taken away.
_UNFIT_DAYS, _SUN_MINUTES_AT_TEN_DAYS, _SUN_POWER = 5.5, 5.8, 2.4


class Launch(NamedTuple):
    """All that sets one flight. ``turn_rad`` is a plane change at the injection."""

    liftoff_s: float
    azimuth_rad: float
    coast_rad: float
    speed_km_s: float
    turn_rad: float = 0.0


@dataclass(frozen=True)
class Arrivals:
    """Flights, their transfers, and how they meet the Moon."""

    flight: Flight
    transfer: Transfer
    arrival_s: Array
    excess_km_s: Array
    min_inclination_rad: Array

    def injection_speed_km_s(self) -> Array:
        return self.transfer.at(0.0)[2]

    def turn_rad(self) -> Real:
        """The plane change at injection."""
        return 0.0

    def c3_km2_s2(self) -> Array:
        return self.injection_speed_km_s() ** 2 - 2 * EARTH.mu_km3_s2 / self.transfer.perigee_km

    def columns(self, parking_orbit: ParkingOrbitModel) -> list[Column]:
        flight, injection_s = self.flight, self.flight.utc_s + self.flight.time_to_injection_s
        speed_km_s = self.injection_speed_km_s()
        burn = burn_km_s(parking_orbit.speed_km_s, speed_km_s, self.turn_rad())
        return [
            Column("azimuth_deg", flight.azimuth_deg, "Azimuth"),
            Column(
                "inclination_deg",
                np.degrees(planes.inclination_rad(flight.normal)),
                "Incl.",
                drop_order=2,
            ),
            Column("coast_deg", np.degrees(flight.coast_rad), "Coast", 0, drop_order=1),
            Column("coast_min", flight.coast_rad / parking_orbit.mean_motion_rad_s / 60),
            Column(
                "min_inclination_deg", np.degrees(self.min_inclination_rad), "Min i", drop_order=1
            ),
            Column("delta_v_m_s", 1e3 * burn, "Δv", 0, drop_order=2),
            Column("c3_km2_s2", self.c3_km2_s2()),
            Column("vinf_km_s", norm(self.excess_km_s)),
            *injection_columns(injection_s, flight.perigee * parking_orbit.radius_km, [None] * 3),
            Column("arrival", instants(self.arrival_s)),
        ]


@dataclass(frozen=True)
class LunarMission:
    """With ``timed``, the hour or so before the injection is taken out of the transfer's time.

    Breuer and Riddell give the transfer all of it, which is up to 0.5° of coast. Their way is
    kept unless there is a vehicle, or a trajectory to integrate.
    """

    request: LunarRequest
    parking_orbit: ParkingOrbitModel
    moon: Moon
    timed: bool
    vehicle: Vehicle | None

    @classmethod
    def from_request(
        cls, request: LunarRequest, context: Context, *, timed: bool = False
    ) -> "LunarMission":
        """Refuses dates that the ephemeris lacks, and flight times that no day allows."""
        vehicle = find_vehicle(request.vehicle, context) if request.vehicle else None
        pad, moon = find_pad(request.site, context), MeanMoon()
        parking_orbit = ParkingOrbitModel.from_pad(
            pad, vehicle, request.parking_km, BOOST_DEG, BOOST_DEG, request.extra_revs
        )
        mission = cls(request, parking_orbit, moon, timed or vehicle is not None, vehicle)
        first_s, last_s = mission.within_reach_s(*request.span_s)
        times = np.linspace(first_s, max(first_s, last_s), 120)
        if request.model == "ephemeris":
            ephemeris = load_ephemeris(request.ephemeris)
            ephemeris.require(*mission.arrival_s(times[[0, -1]]))
            mission = replace(mission, moon=EphemerisMoon(ephemeris))
        least_s, most_s = mission.flyable_s(times, mission.soonest_injection_s)
        flight_s = mission.arrival_s(times) - times
        if last_s <= first_s or flight_s.max() < least_s.min() or flight_s.min() > most_s.max():
            raise mission.unflyable(times)
        return mission

    @cached_property
    def limits(self) -> Limits:
        return Limits.on_flights(self.parking_orbit)

    @cached_property
    def sectors(self) -> Sectors:
        return self.request.azimuth or self.limits.fitted(USUAL_AZIMUTHS)[0]

    @cached_property
    def solver(self) -> WindowSolver:
        return WindowSolver(Targeting(self.parking_orbit, self.centre), self.sectors)

    @cached_property
    def neighbours(self) -> Neighbours:
        """For every window that the span can have, with its flight and a way home."""
        first_s, last_s = self.request.span_s
        ephemeris = load_ephemeris(self.request.ephemeris)
        return Neighbours(ephemeris, first_s - 5 * DAY_S, last_s + 70 * DAY_S)

    def aim_text(self) -> str:
        return "Aimed at the Moon's centre. A perilune (--perilune-km) moves the times by minutes."

    def sun_warnings(self, windows: Windows) -> list[str]:
        days = np.max(self.arrival_s(windows.open_s) - windows.open_s, initial=0) / DAY_S
        minutes = _SUN_MINUTES_AT_TEN_DAYS * (days / 10) ** _SUN_POWER
        return [
            f"The conic is unfit for a flight of {days:.1f} days: the Sun's pull, which it leaves "
            f"out, can move an edge by {minutes:.1f} minutes. 'lunar calendar "
            "--perilune-km' allows for it."
        ] * bool(days > _UNFIT_DAYS)

    def path(self, flight: Flight) -> Leg:
        """The conic from the injection until some hours before it would meet the Moon."""
        transfer, to_icrf = (
            self.arrivals(flight).transfer,
            transposed(earth.date_from_j2000(flight.utc_s)),
        )
        speed_km_s = transfer.at(0.0)[2]
        position = transformed(to_icrf, self.parking_orbit.radius_km * flight.perigee)
        velocity = transformed(to_icrf, scaled(cross(flight.normal, flight.perigee), speed_km_s))
        shares = np.sinh(np.linspace(0, 7, 50)) / np.sinh(7)
        after_s = np.outer(
            shares, transfer.duration_s - np.minimum(transfer.duration_s / 5, 36_000)
        )
        states = propagate_conic(EARTH.mu_km3_s2, position, velocity, after_s)
        return Leg(flight.utc_s + flight.time_to_injection_s + after_s, np.stack(states, axis=1))

    def azimuth_warnings(self) -> list[str]:
        typed = self.request.azimuth
        return self.limits.warnings(typed) if typed else self.limits.fitted(USUAL_AZIMUTHS)[1]

    def inputs(self) -> dict[str, Any]:
        """The request, with the defaults that the site and the vehicle gave it."""
        given = {"azimuth": str(self.solver.sectors), "parking_km": self.parking_orbit.parking_km}
        return self.request.echo() | given

    @cached_property
    def soonest_injection_s(self) -> float:
        turns_rad = 2 * np.pi * self.parking_orbit.extra_revs
        start = self.parking_orbit.insertion(self.parking_orbit.pad.fixed, 0.0)
        return float(self.parking_orbit.after_coast(*start, turns_rad)[2])

    def arrival_s(self, utc_s: Array) -> Array:
        if self.request.arrival:
            return np.full_like(utc_s, self.request.arrival.timestamp())
        return utc_s + min(max(self.request.hours * 3600, 0), LONGEST_S + 1)

    def flyable_s(self, utc_s: Array, time_to_injection_s: Array | float) -> tuple[Array, Array]:
        """The shortest and longest time from liftoff to arrival."""
        distance_km = norm(self.moon.position_km(self.arrival_s(utc_s)))
        fastest_s = Transfer.fastest(self.parking_orbit.radius_km, distance_km).duration_s
        return fastest_s + self._counted_s(time_to_injection_s), np.full_like(utc_s, LONGEST_S)

    def range_text(self, utc_s: Array) -> str:
        least_s, most_s = self.flyable_s(utc_s, self.soonest_injection_s)
        lap_s = self.parking_orbit.period_s * self.timed
        return (
            f"{np.ceil((least_s.max() + lap_s) / 360) / 10:g} to {most_s.min() // 360 / 10:g} hours"
        )

    def unflyable(self, utc_s: Array) -> InputError:
        field = "arrival" if self.request.arrival else "flight_hours"
        asked = (
            "that arrival from this span"
            if self.request.arrival
            else f"{self.request.hours:g} hours"
        )
        return InputError(
            f"no transfer makes {asked}. From liftoff to arrival, "
            f"{self.range_text(utc_s)} can be flown.",
            field,
        )

    def can_fly(self, flight: Flight) -> Mask:
        least_s, most_s = self.flyable_s(flight.utc_s, flight.time_to_injection_s)
        flight_s = self.arrival_s(flight.utc_s) - flight.utc_s
        return (flight_s >= least_s) & (flight_s <= most_s)

    def within_reach_s(self, start_s: float, stop_s: float) -> tuple[float, float]:
        """The part of a span from which a fixed arrival is worth trying for."""
        if not self.request.arrival:
            return start_s, stop_s
        arrival_s = self.request.arrival.timestamp()
        return max(start_s, arrival_s - LONGEST_S), min(stop_s, arrival_s)

    def windows(
        self, start_s: float, stop_s: float, *, ongoing: bool = False
    ) -> tuple[Windows, list[str]]:
        """The windows that can be flown from edge to edge, and what to say of the others."""
        start_s, stop_s = self.within_reach_s(start_s, stop_s)
        windows = self.solver.find_windows(start_s, stop_s, ongoing=ongoing)
        if not len(windows):
            return windows, [why_no_window(self.solver, start_s, stop_s)]
        at_edges = self.can_fly(self.solver.flights_through(windows, 2))
        flyable = at_edges[::2] & at_edges[1::2]
        warnings = break_warnings(self.solver, windows) + self.sun_warnings(windows[flyable])
        if not flyable.all():
            warnings.append(
                f"Left out {counted(np.count_nonzero(~flyable), 'window')} whose flight time "
                f"cannot be flown; {self.range_text(windows.open_s[~flyable])} can."
            )
        return windows[flyable], warnings

    def arrivals(self, flight: Flight) -> Arrivals:
        """V∞ is the conic's velocity less the Moon's; its angle to the lunar equator is eq. 10."""
        arrival_s, to_date = self.arrival_s(flight.utc_s), earth.date_from_j2000(flight.utc_s)
        position, velocity = (transformed(to_date, v) for v in self.moon.state(arrival_s))
        duration_s = arrival_s - flight.utc_s - self._counted_s(flight.time_to_injection_s)
        transfer = Transfer.taking(self.parking_orbit.radius_km, norm(position), duration_s)
        excess = transfer.arrival_velocity(unit(position), flight.normal) - velocity
        tilt = arcsin(dot(unit(excess), transformed(to_date, self.moon.pole(arrival_s))))
        return Arrivals(flight, transfer, arrival_s, excess, tilt)

    def direct_ascents(self, flight: Flight, count: int) -> Mask:
        """Between which of each window's ``count`` samples the coast falls to nothing."""
        signed_coast_rad = flight.signed_coast_rad.reshape(-1, count)
        before, after = signed_coast_rad[:, :-1], signed_coast_rad[:, 1:]
        through_zero = (before * after <= 0) & (np.abs(before - after) < np.pi)
        return np.asarray(through_zero & (self.parking_orbit.extra_revs == 0))

    def direct_ascent_s(self, windows: Windows, count: int) -> Array:
        """The first liftoff in each window that needs no coast, or NaN."""
        solver = self.solver.rough(windows)
        samples = solver.flights_through(windows, count)
        between = self.direct_ascents(samples, count)
        rows = np.flatnonzero(between.any(axis=1))
        before = rows * count + between[rows].argmax(axis=1)
        utc_s = np.full(len(windows), np.nan)
        low_s, high_s = samples.utc_s[before], samples.utc_s[before + 1]
        low, high = samples.signed_coast_rad[before], samples.signed_coast_rad[before + 1]
        if self.parking_orbit.ascent:  # the node jumps there, so the time is only good to minutes
            utc_s[rows] = low_s + (high_s - low_s) * low / (low - high)
            return utc_s
        utc_s[rows] = bracketed_roots(
            lambda t, which: solver.flights_at(windows, rows[which], t).signed_coast_rad,
            *(low_s, high_s, low, high),
            tolerance=0.1,
        )
        return utc_s

    def _counted_s(self, time_to_injection_s: Array | float) -> Array | float:
        return (
            time_to_injection_s
            if self.timed
            else self.parking_orbit.extra_revs * self.parking_orbit.period_s
        )

    def centre(self, utc_s: Array) -> TargetVector:
        arrival_s = self.arrival_s(utc_s)
        position = transformed(earth.date_from_j2000(utc_s), self.moon.position_km(arrival_s))

        def anomaly_rad(time_to_injection_s: Array | float) -> Array:
            duration_s = floats(arrival_s - utc_s - self._counted_s(time_to_injection_s))
            return Transfer.taking(
                self.parking_orbit.radius_km, norm(position), duration_s
            ).anomaly_rad

        untimed_rad = cache(lambda: anomaly_rad(0.0))
        return TargetVector(unit(position), anomaly_rad if self.timed else lambda _: untimed_rad())
