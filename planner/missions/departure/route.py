"""A transfer's two ends and its limits, as a request gives them."""

import math
from dataclasses import dataclass, field

import numpy as np

from planner.context import Context
from planner.launch.limits import Limits
from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.payload import most_c3_km2_s2
from planner.launch.sites import find_pad
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.missions.departure.places import Place, find_place
from planner.missions.departure.request import TransferRequest
from planner.numerics.arrays import Array
from planner.numerics.vectors import latitude_rad, transformed
from planner.sky import earth
from planner.sky.bodies import MARS
from planner.sky.ephemeris import Ephemeris, load_ephemeris
from planner.sky.timescales import DAY_S


@dataclass(frozen=True)
class Route:
    """``reach_deg`` is the highest declination of date that the site can launch toward.

    ``forbidden`` says that its limits rule out some of the azimuths that were typed.
    """

    origin: Place
    target: Place
    ephemeris: Ephemeris
    vehicle: Vehicle | None = None
    max_c3: float = math.inf
    reach_deg: float | None = None
    max_arrival_km_s: float = math.inf
    flight_s: tuple[float, float] = (0, math.inf)
    warnings: list[str] = field(default_factory=list)
    forbidden: bool = False

    @classmethod
    def from_request(cls, request: TransferRequest, context: Context, near_s: float) -> "Route":
        ephemeris = load_ephemeris(request.ephemeris)
        vehicle = find_vehicle(request.vehicle, context) if request.vehicle else None
        reach_deg, warnings, forbidden = None, [], False
        if vehicle and not vehicle.payload_kg:
            warnings.append(f"--vehicle was not used: {vehicle.name} has no payload curve.")
        if request.site:
            parking_orbit = ParkingOrbitModel.from_pad(
                find_pad(request.site, context), None, None, 0, 0, 0
            )
            limits, typed = Limits.on_flights(parking_orbit), request.azimuth
            reach_deg = parking_orbit.sector_reach_deg(typed or limits.for_defaults)
            warnings += limits.warnings(typed) if typed else []
            forbidden = bool(typed and typed - limits.allowed)
        return cls(
            find_place(request.from_, None, ephemeris, context, near_s, "from"),
            find_place(request.body, request.elements, ephemeris, context, near_s, "body"),
            ephemeris,
            vehicle,
            c3_limit(request.max_c3, request.payload_kg, vehicle),
            reach_deg,
            request.max_arrival_km_s or math.inf,
            ((request.min_flight_days or 0) * DAY_S, (request.max_flight_days or math.inf) * DAY_S),
            warnings,
            forbidden,
        )

    def __str__(self) -> str:
        return f"{self.origin.name} to {self.target.name}"

    @property
    def limited(self) -> bool:
        most = min(self.max_c3, self.max_arrival_km_s, self.flight_s[1])
        return most < math.inf or self.reach_deg is not None or self.flight_s[0] > 0

    @property
    def flag(self) -> str:
        """For a title."""
        return "; azimuths not allowed" * self.forbidden

    def on_equator(self, excess_km_s: Array, utc_s: Array) -> Array:
        """On the axes of DLA and RLA: the J2000 equator, or from Mars its own."""
        if self.origin.name != "Mars":
            return excess_km_s
        return transformed(MARS.equator_from_j2000(utc_s), excess_km_s)

    def beyond_reach_deg(self, excess_km_s: Array, utc_s: Array) -> Array:
        of_date = transformed(earth.date_from_j2000(utc_s), excess_km_s)
        return np.abs(np.degrees(latitude_rad(of_date))) - (self.reach_deg or 0)

    def notes(self) -> list[str]:
        equator = ["DLA and RLA are on the equator of Mars."] * (self.origin.name == "Mars")
        if self.reach_deg is None:
            return equator
        return [f"The site reaches declinations up to ±{self.reach_deg:.1f}°."]


def c3_limit(max_c3: float | None, payload_kg: float | None, vehicle: Vehicle | None) -> float:
    return min(max_c3 or math.inf, most_c3_km2_s2(vehicle, payload_kg) if payload_kg else math.inf)
