"""Launch opportunities as columns: crossings, a vehicle's liftoffs, and the filters on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.astro import planes
from planner.launch import filters
from planner.launch.limits import Limits, Verdict
from planner.launch.sites import Pad
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.adamo import CLOSEST, DIRECTIONS, NORTH, SOUTH
from planner.missions.rendezvous.crossings import find_crossings
from planner.missions.rendezvous.events import Events
from planner.missions.rendezvous.liftoff import Anchor, Liftoffs, plan_liftoffs
from planner.missions.rendezvous.request import LaunchRequest
from planner.missions.rendezvous.uncertainty import uncertainty_s
from planner.numerics.angles import TAU, compass_deg
from planner.numerics.arrays import Array, Index
from planner.results import Column, instants
from planner.sky import lighting
from planner.sky.ephemeris import load_ephemeris
from planner.targets.base import Arc


@dataclass(frozen=True)
class LaunchTimes:
    """The rows that passed the filters. ``event`` gives each row's place in ``events``.

    ``selection`` and ``verdict`` also hold the rows that were removed.
    ``unphased`` counts the crossings at which no catch-up angle was in the vehicle's range.
    ``plane_band_s`` is the part of each row's band that is due to the elements.
    """

    columns: list[Column]
    events: Events
    event: Index
    selection: filters.Selection
    verdict: Verdict
    unphased: int
    plane_band_s: Array

    def __getitem__(self, name: str) -> NDArray[Any]:
        return {column.name: column.values for column in self.columns}[name]


def find_opportunities(
    arcs: Sequence[Arc],
    pad: Pad,
    vehicle: Vehicle | None,
    request: LaunchRequest,
    anchor: Anchor | None = None,
) -> LaunchTimes:
    events, lifts_off = _events(arcs, pad, request), request.lifts_off
    utc_s, sense = events.crossings.utc_s, events.crossings.sense
    plane_band_s = uncertainty_s(events)
    if lifts_off:
        liftoffs = plan_liftoffs(events, vehicle, request.laps, request.profile, anchor)
        event, launch_s = liftoffs.event, liftoffs.liftoff_s
        azimuth_rad = liftoffs.flight_azimuth_rad
        edges_s = np.fmin(liftoffs.open_s, launch_s), np.fmax(liftoffs.close_s, launch_s)
        band_s = np.hypot(plane_band_s[event], liftoffs.scatter_s)
        vehicle_columns = _liftoff_columns(liftoffs, bool(vehicle))
    else:
        event, launch_s, azimuth_rad = np.arange(len(utc_s)), utc_s, events.azimuth_rad
        edges_s, band_s, vehicle_columns = (utc_s, utc_s), plane_band_s, []
    orbit_speed = pad.body.circular_speed_km_s(
        vehicle.parking_km if vehicle else pad.body.low_orbit_km
    )
    over_ground = planes.rotating_azimuth_rad(events.azimuth_rad, orbit_speed, pad.speed_km_s)
    azimuth_deg, phase_deg = compass_deg(azimuth_rad), np.degrees(events.phase_rad[event])
    miss_deg = np.degrees(events.miss_rad[event])
    verdict = Limits.on_planes(pad.site).judge(np.degrees(events.azimuth_rad[event]), miss_deg)
    allowed, dog_leg = verdict.columns()

    selection = filters.Selection.in_span(request, *edges_s)
    if request.azimuth:
        selection.require("azimuth", request.azimuth.contains(azimuth_deg))
    if request.within_limits:
        selection.require("within_limits", verdict.allowed)
    if request.phase:
        selection.require("phase", request.phase.contains(phase_deg))
    sun_columns = _filter_by_sun(selection, request, pad, events.normal[event], launch_s)

    misses = "Miss" if np.any(sense[event][selection.kept] == CLOSEST) else None
    columns = [
        Column("time", instants(utc_s[event]), "In plane", drop_order=3 if lifts_off else 0),
        Column("direction", DIRECTIONS[sense[event]], "Pass", drop_order=1),
        *vehicle_columns,
        Column("miss_deg", miss_deg, misses, 3, drop_order=1),
        Column("azimuth_deg", azimuth_deg, "Azimuth"),
        Column("azimuth_rotating_deg", compass_deg(over_ground[event]), "Relative", drop_order=4),
        allowed,
        Column("inclination_deg", np.degrees(events.inclination_rad[event])),
        Column("phase_deg", phase_deg, None if lifts_off else "Phase", drop_order=1),
        Column("element_age_days", events.age_days[event], "Age", drop_order=2 if lifts_off else 1),
        Column("uncertainty_s", band_s, "±", 0),
        *sun_columns,
        dog_leg,
    ]
    in_span = np.flatnonzero((utc_s >= request.span_s[0]) & (utc_s < request.span_s[1]))
    unphased = len(np.setdiff1d(in_span, event)) if vehicle else 0
    if not selection.kept.all():
        columns, event = [column.take(selection.kept) for column in columns], event[selection.kept]
    return LaunchTimes(columns, events, event, selection, verdict, unphased, plane_band_s[event])


def _events(arcs: Sequence[Arc], pad: Pad, request: LaunchRequest) -> Events:
    """Those in the wanted direction that can have a launch in the span."""
    start_s, stop_s = request.span_s
    # A window may open most of a turn of the body before its in-plane time.
    margin_s = TAU / pad.body.spin_rate_rad_s if request.lifts_off else 0.0
    crossings = find_crossings(arcs, pad, start_s - margin_s, stop_s + margin_s, request.model)
    if pad.at_pole or request.direction != "both":
        unwanted = SOUTH if request.direction == "north" else NORTH
        crossings = crossings[(crossings.sense != unwanted) & (not pad.at_pole)]
    return Events(crossings, pad, request.model)


def _liftoff_columns(liftoffs: Liftoffs, windows: bool) -> list[Column]:
    return [
        Column("liftoff", instants(liftoffs.liftoff_s), "Liftoff"),
        Column("open", instants(liftoffs.open_s), "Open" if windows else None),
        Column("close", instants(liftoffs.close_s), "Close" if windows else None),
        Column("catch_up_deg", np.degrees(liftoffs.catch_up_rad), "Catch-up", 0, drop_order=1),
        Column("lead_s", liftoffs.lead_s),
        Column("lead_source", liftoffs.source),
        Column("profile", liftoffs.profile),
    ]


def _filter_by_sun(
    selection: filters.Selection, request: LaunchRequest, pad: Pad, normal: Array, launch_s: Array
) -> list[Column]:
    """Applies the filters on light and hour, and returns the values that they looked at."""
    columns = []
    if request.light:
        sun_deg = filters.pad_sun_deg(pad, launch_s, request.ephemeris)
        selection.require("light", filters.is_lit_as(request.light, pad, sun_deg))
        columns.append(Column("pad_sun_elevation_deg", sun_deg, "Sun", 0, drop_order=2))
    if request.local_hours:
        hours = filters.local_hours(pad, request.tz, launch_s)
        selection.require("local_hours", request.local_hours.contains(hours))
        columns.append(Column("local_hours", hours))
    if request.beta:
        beta_deg = lighting.beta_deg(load_ephemeris(request.ephemeris), pad.body, normal, launch_s)
        selection.require("beta", request.beta.contains(beta_deg))
        columns.append(Column("beta_deg", beta_deg, "Beta", 0, drop_order=2))
    return columns
