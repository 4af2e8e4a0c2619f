"""From the names in a request to the bodies, the vehicle and the limits that they stand for."""

import math
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from planner.context import Context
from planner.formats.small_bodies import Osculating, read_small_body
from planner.formats.text import decode_pasted, read_text
from planner.launch.limits import Limits
from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.payload import most_c3_km2_s2
from planner.launch.sites import find_pad
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.messages import Message
from planner.missions.departure import messages
from planner.missions.departure.endpoints import HeliocentricBody
from planner.missions.departure.problem import TransferLimits, TransferProblem
from planner.missions.departure.request import TransferRequest
from planner.requests.base import unused_warning
from planner.sky.ephemeris import PLANETS, Ephemeris, load_ephemeris
from planner.sky.timescales import DAY_S
from planner.targets.heliocentric import SmallBodyOrbit
from planner.targets.lookup import names_a_file
from planner.targets.sbdb import find_small_body

_integrated_orbit = lru_cache(maxsize=8)(
    SmallBodyOrbit
)  # a second job to a body does not integrate again


class ResolvedTransfer(NamedTuple):
    """A request's problem, the warnings about its options, and whether the site forbids any of
    the azimuths that were typed."""

    problem: TransferProblem
    warnings: list[Message]
    azimuths_forbidden: bool


def resolve_transfer(request: TransferRequest, context: Context, near_s: float) -> ResolvedTransfer:
    """``near_s`` is about when the flight begins."""
    ephemeris = load_ephemeris(request.ephemeris)
    warnings = []
    vehicle = find_vehicle(request.vehicle, context) if request.vehicle else None
    if vehicle and not vehicle.payload_kg:
        warnings.append(unused_warning("vehicle", f"{vehicle.name} has no payload curve"))

    max_declination_deg = None
    azimuths_forbidden = False
    if request.site:
        # Only the planes that the site reaches matter here, so no ascent is modelled.
        parking_orbit = ParkingOrbitModel.from_pad(
            find_pad(request.site, context),
            vehicle=None,
            parking_km=None,
            climb_deg=0,
            burn_deg=0,
            extra_revs=0,
        )
        site_limits = Limits.on_flights(parking_orbit)
        azimuths = request.azimuth or site_limits.for_defaults
        max_declination_deg = parking_orbit.sector_reach_deg(azimuths)
        if request.azimuth:
            warnings += site_limits.warnings(request.azimuth)
            azimuths_forbidden = bool(request.azimuth - site_limits.allowed)

    origin = find_body(request.from_, None, ephemeris, context, near_s, field="from")
    target = find_body(request.body, request.elements, ephemeris, context, near_s, field="body")
    limits = TransferLimits(
        max_c3_km2_s2=c3_limit_km2_s2(request.max_c3, request.payload_kg, vehicle),
        max_declination_deg=max_declination_deg,
        max_arrival_vinf_km_s=request.max_arrival_km_s or math.inf,
        min_flight_s=(request.min_flight_days or 0) * DAY_S,
        max_flight_s=(request.max_flight_days or math.inf) * DAY_S,
    )
    problem = TransferProblem(origin, target, ephemeris, vehicle, limits)
    return ResolvedTransfer(problem, warnings, azimuths_forbidden)


def c3_limit_km2_s2(
    max_c3_km2_s2: float | None, payload_kg: float | None, vehicle: Vehicle | None
) -> float:
    """The lesser of the limit that was typed, and the C3 to which the vehicle lifts the payload."""
    typed_km2_s2 = max_c3_km2_s2 or math.inf
    if not payload_kg:
        return typed_km2_s2
    return min(typed_km2_s2, most_c3_km2_s2(vehicle, payload_kg))


def find_body(
    name: str | None,
    orbit_text: str | None,
    ephemeris: Ephemeris,
    context: Context,
    near_s: float,
    *,
    field: str,
) -> HeliocentricBody:
    """A body by the text of its orbit, or else by its name or the name of its file.

    Of a table of states, the one nearest to ``near_s`` serves. An error blames ``field``.
    """
    if orbit_text:
        states = read_small_body(decode_pasted(orbit_text, "the text"), "the text")
        return _small_body(states, ephemeris, near_s)
    assert name
    if name in (*PLANETS, "earth"):
        return planet(name, ephemeris)
    if names_a_file(name, look=context.allow_files):
        if not context.allow_files:
            raise messages.files_not_allowed_error(field)
        return _small_body(read_small_body(read_text(Path(name)), name), ephemeris, near_s)
    state, lookup_messages = find_small_body(name, context, field, PLANETS)
    return _small_body([state], ephemeris, near_s, tuple(lookup_messages))


def planet(name: str, ephemeris: Ephemeris) -> HeliocentricBody:
    """By its name in lower case."""
    return HeliocentricBody(name.title(), lambda utc_s: ephemeris.state(name, "sun", utc_s))


def _small_body(
    states: list[Osculating],
    ephemeris: Ephemeris,
    near_s: float,
    lookup_messages: tuple[Message, ...] = (),
) -> HeliocentricBody:
    nearest = min(states, key=lambda state: abs(state.epoch_tt_s - near_s))
    orbit = _integrated_orbit(nearest, ephemeris)
    return HeliocentricBody(nearest.name or "the body", orbit.state, orbit, lookup_messages)
