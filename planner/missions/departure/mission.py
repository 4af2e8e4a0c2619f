"""A departure request as geometry: the asymptote at each liftoff, and the hyperbola to it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from planner.astro.b_plane import asymptote_anomaly_rad
from planner.context import Context
from planner.errors import InputError
from planner.launch.anchors import MOST_LEAD_S, far_from
from planner.launch.limits import Limits, limits_text
from planner.launch.no_window import why_no_window
from planner.launch.parking_orbit import ParkingOrbitModel, TargetVector
from planner.launch.sites import find_pad
from planner.launch.targeting import Targeting
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.launch.windows import WindowSolver
from planner.missions.departure.azimuths import EAST_DEG, nearest_to_east
from planner.missions.departure.cruise import cruise
from planner.missions.departure.framing import launch_period
from planner.missions.departure.opportunities import Opportunities
from planner.missions.departure.places import find_place
from planner.missions.departure.request import DepartRequest
from planner.missions.departure.route import Route, c3_limit
from planner.numerics.arrays import Array, floats
from planner.numerics.sectors import Sector, Sectors
from planner.numerics.vectors import direction, transformed, unit
from planner.sky import earth
from planner.sky.bodies import EARTH
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import DAY_S, to_datetime

_SHORTEST_CRUISE_DAYS = 5
_REACH_SPARE_DEG = 0.5  # for the declination's change within a day
_EASTWARD = Sectors((Sector(0, 180),))


@dataclass(frozen=True)
class DepartureMission:
    """With a ``route``, ``arrivals_s`` has liftoffs and their arrivals, to interpolate in."""

    request: DepartRequest
    parking_orbit: ParkingOrbitModel
    vehicle: Vehicle | None
    route: Route | None = None
    arrivals_s: tuple[Array, Array] | None = None
    period: Opportunities | None = None

    @classmethod
    def from_request(cls, request: DepartRequest, context: Context) -> "DepartureMission":
        vehicle = find_vehicle(request.vehicle, context) if request.vehicle else None
        angles = request.ascent_deg, request.burn_deg - request.injection_anomaly_deg
        pad = find_pad(request.site, context)
        parking_orbit = ParkingOrbitModel.from_pad(
            pad, vehicle, request.parking_km, *angles, request.extra_revs
        )
        mission = cls(request, parking_orbit, vehicle)
        if request.has_body:
            mission = mission._routed(context)
        return (
            mission._anchored(request.anchor.timestamp())
            if request.anchor and not request.at
            else mission
        )

    def _routed(self, context: Context) -> "DepartureMission":
        request, (start_s, stop_s) = self.request, self.request.span_s
        ephemeris = load_ephemeris(request.ephemeris)
        names = ("earth", None), (request.to, request.elements)
        origin, target = (find_place(*name, ephemeris, context, start_s, "to") for name in names)
        if target.name == origin.name:
            raise InputError("it is where the flight begins. Give another body.", "to")
        reach_deg = self.parking_orbit.sector_reach_deg(request.azimuth or self.limits.for_defaults)
        route = Route(
            origin, target, ephemeris, self.vehicle, reach_deg=reach_deg - _REACH_SPARE_DEG
        )
        if request.arrival:
            ephemeris.require(start_s, stop_s, arrival_s := request.arrival.timestamp())
            if arrival_s < stop_s + _SHORTEST_CRUISE_DAYS * DAY_S:
                raise InputError(
                    f"it must come at least {_SHORTEST_CRUISE_DAYS} days after the last departure. "
                    "Move it later, or --start earlier.",
                    "arrival",
                )
            return replace(self, route=route, arrivals_s=(floats([0]), floats([arrival_s])))
        route = replace(route, max_c3=c3_limit(request.max_c3, request.payload_kg, self.vehicle))
        period, days_s, arrivals_s = launch_period(route, start_s)
        first_s = max(start_s, days_s[0])
        days = (days_s[-1] + DAY_S - first_s) / DAY_S
        days = min(days, request.days) if "days" in request.model_fields_set else days
        request = request.model_copy(update={"start": to_datetime(first_s), "days": days})
        return replace(
            self, request=request, route=route, arrivals_s=(days_s, arrivals_s), period=period
        )

    def _anchored(self, anchor_s: float) -> "DepartureMission":
        """The anchor sets the azimuth; or where that is given, a lead on the model's times."""
        if not self.request.azimuth:
            both = self.solver.launch_azimuth_rad(floats([anchor_s] * 2), np.array([False, True]))
            azimuth_deg = min(np.degrees(both), key=lambda azimuth: abs(azimuth - EAST_DEG))
            limits = self.limits.allowed if self.limits.site.azimuth else _EASTWARD
            if limits.contains(azimuth_deg):
                own = Sectors((Sector(*[round(azimuth_deg, 5)] * 2),))
                return replace(self, request=self.request.model_copy(update={"azimuth": own}))
        day = {"start": to_datetime(anchor_s - 0.6 * DAY_S), "days": 1.2}
        then = replace(self, request=self.request.model_copy(update=day))
        times_s = then.solver.find_windows(*then.request.span_s).open_s
        if not len(times_s):
            raise InputError(f"there is no launch on its day. {then.why_no_launch()}", "anchor")
        nearest_s = times_s[np.argmin(np.abs(times_s - anchor_s))]
        if abs(nearest_s - anchor_s) > MOST_LEAD_S or not self.request.azimuth:
            raise far_from(anchor_s, nearest_s, "launch time")
        lead_s = anchor_s - nearest_s
        for _ in range(2):  # the asymptote moves a little meanwhile
            led = replace(then, parking_orbit=replace(self.parking_orbit, lead_s=lead_s))
            lead_s += min(anchor_s - led.solver.find_windows(*then.request.span_s).open_s, key=abs)
        return replace(self, parking_orbit=replace(self.parking_orbit, lead_s=lead_s))

    def arrival_s(self, utc_s: Array) -> Array:
        return np.interp(utc_s, *self.arrivals_s) if self.arrivals_s else utc_s + np.nan

    @cached_property
    def limits(self) -> Limits:
        return Limits.on_flights(self.parking_orbit)

    @cached_property
    def solver(self) -> WindowSolver:
        targeting = Targeting(self.parking_orbit, self._target_vector)
        if self.request.azimuth:
            return WindowSolver(targeting, self.request.azimuth)
        return nearest_to_east(targeting, self.limits.for_defaults, *self.request.span_s)

    def why_no_launch(self) -> str:
        """By default every allowed azimuth was open to it, so the reason is about them all."""
        sectors, span_s = self.request.azimuth or self.limits.for_defaults, self.request.span_s
        return why_no_window(self.solver, *span_s, choices=sectors)

    def azimuth_warnings(self) -> list[str]:
        if self.request.azimuth:
            return self.limits.warnings(self.request.azimuth)
        used, site = sorted(set(self.solver.sectors.ends)), self.limits.site
        if used == [EAST_DEG]:
            return []
        why = "falls short of the declination"
        if not self.limits.for_defaults.contains(EAST_DEG):
            why = f"is outside {limits_text(site)}"
        which = f"{used[0]:g}" if len(used) == 1 else f"{used[0]:g} to {used[-1]:g}, by the day"
        return [
            f"Due east {why}, so the azimuth is {which}: the allowed one nearest to east that "
            "reaches the declination, or comes nearest to it. --azimuth sets another; one on the "
            "other side of east may serve as well, hours apart."
        ]

    def inputs(self) -> dict[str, Any]:
        """The request, with the defaults that the site and the vehicle gave it."""
        given = {"azimuth": str(self.solver.sectors), "parking_km": self.parking_orbit.parking_km}
        return self.request.echo() | given

    def asymptote(self, utc_s: Array) -> tuple[Array, Array]:
        """C3 and the outgoing direction, on the equator of date, for each liftoff."""
        request = self.request
        if self.route:
            ends = self.route.origin.states(utc_s), self.route.target.states(self.arrival_s(utc_s))
            paths = cruise(*ends, request.revolutions * bool(request.arrival))
            return paths.c3_km2_s2, transformed(
                earth.date_from_j2000(utc_s), unit(paths.excess_km_s)
            )
        toward = direction(math.radians(request.rla or 0), math.radians(request.dla or 0))
        return np.full_like(utc_s, request.c3), transformed(self.date_from_frame(utc_s), toward)

    def date_from_frame(self, utc_s: Array) -> Array:
        if self.request.frame == "j2000":
            return earth.date_from_j2000(utc_s)
        return np.broadcast_to(np.eye(3), (len(utc_s), 3, 3))

    def _target_vector(self, utc_s: Array) -> TargetVector:
        c3, toward = self.asymptote(utc_s)
        anomaly = asymptote_anomaly_rad(1 + self.parking_orbit.radius_km * c3 / EARTH.mu_km3_s2)
        return TargetVector(toward, lambda time_to_injection_s: anomaly)
