"""From the in-plane time to the time a vehicle lifts off, and the window round it.

    liftoff = in-plane time + lead + (seconds per radian) × catch-up angle

The last term aims at Adamo's phantom plane: the one that will have drifted into the target's by
the time the chaser has caught up.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.astro import planes
from planner.launch.fits import UNFITTED_SCATTER_S, Leads
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.adamo import DIRECTIONS
from planner.missions.rendezvous.events import Events
from planner.numerics.angles import TAU, arcsin, signed_rad
from planner.numerics.arrays import Array, Index, floats, ragged
from planner.numerics.vectors import dot
from planner.requests.fields import Interval

PHASE_KNOWN_DAYS = 3
"""Older elements may be from before the burns that set a station's phase for a launch."""

ANY_CATCH_UP_DEG = Interval(-20, 340)
_SET_PHASE_SCATTER_S = 10.0


class Anchor(NamedTuple):
    """The lead that one published liftoff implies, its 90% band, and its kind of pass."""

    lead_s: float
    scatter_s: float
    sense: int


@dataclass(frozen=True)
class Liftoffs:
    """A row for each way to launch. ``event`` is the in-plane event that each belongs to.

    ``source`` says where each lead is from: ascent, fitted, anchor, or phase where that is set.
    """

    event: Index
    liftoff_s: Array
    open_s: Array
    close_s: Array
    catch_up_rad: Array
    lead_s: Array
    source: NDArray[np.str_]
    profile: NDArray[np.object_]
    scatter_s: Array
    flight_azimuth_rad: Array


def leads_of(events: Events, vehicle: Vehicle | None, profile: str | None) -> Leads:
    utc_s = events.crossings.utc_s
    if not vehicle:
        lead_s, scatter_s, phase_deg = np.outer(
            [0, UNFITTED_SCATTER_S, np.nan], np.ones_like(utc_s)
        )
        return Leads(lead_s, scatter_s, phase_deg, np.zeros((0, len(utc_s)), bool))
    geometry = np.degrees(events.inclination_rad), DIRECTIONS[events.crossings.sense]
    return vehicle.leads(events.pad, *geometry, utc_s, profile)


def plan_liftoffs(
    events: Events,
    vehicle: Vehicle | None,
    laps: int = 0,
    profile: str | None = None,
    anchor: Anchor | None = None,
) -> Liftoffs:
    """One row for each catch-up angle in the vehicle's range, with ``laps`` whole laps added."""
    utc_s, leads = events.crossings.utc_s, leads_of(events, vehicle, profile)
    lead_s, scatter_s, phase_deg, used = leads
    source = np.where(used.any(axis=0), "fitted", "ascent")
    profiles = leads.profiles(vehicle.fits if vehicle else ())
    if anchor:  # the other pass may be flown in another way, and so keeps its fit or its band
        alike = events.crossings.sense == anchor.sense
        anchored = alike | (source == "ascent")
        lead_s[anchored], scatter_s[alike], phase_deg[anchored] = *anchor[:2], np.nan
        source[anchored], profiles[anchored] = "anchor", None

    first, lap = catch_up_angles_rad(events, lead_s)
    low, high = np.radians(vehicle.catch_up_deg if vehicle else ANY_CATCH_UP_DEG)
    fewest, most = np.ceil((low - first) / lap), np.floor((high - first) / lap)
    if not vehicle:
        most = fewest
    phased_s = set_phase_s(events, utc_s + lead_s, phase_deg)
    phased = (np.abs(phased_s - utc_s - lead_s) <= scatter_s) & (not laps)
    phased &= np.abs(events.age_days) <= PHASE_KNOWN_DAYS
    source[phased], scatter_s[phased] = "phase", _SET_PHASE_SCATTER_S
    event, later = ragged(np.where(np.isnan(first) | phased, 1, most - fewest + 1))
    catch_up = first[event] + (fewest[event] + later + laps) * lap[event]
    catch_up = np.where(phased[event], np.radians(phase_deg[event]), catch_up)
    chase_s = np.nan_to_num(events.seconds_per_catch_up_rad[event] * catch_up)
    row_lead_s = np.where(phased[event], (phased_s - utc_s)[event] - chase_s, lead_s[event])
    offset_s = row_lead_s + chase_s
    opens_s, closes_s = _window_s(events, vehicle)
    return Liftoffs(
        event=event,
        liftoff_s=utc_s[event] + offset_s,
        open_s=opens_s[event] + offset_s,
        close_s=closes_s[event] + offset_s,
        catch_up_rad=catch_up,
        lead_s=row_lead_s,
        source=source[event],
        profile=profiles[event],
        scatter_s=scatter_s[event],
        flight_azimuth_rad=_azimuth_rad(events, vehicle)[event],
    )


def set_phase_s(events: Events, near_s: Array, phase_deg: Array) -> Array:
    """When, within half a lap of a time, the target is a given angle ahead of the pad; or NaN."""
    found_s = np.full_like(near_s, np.nan)
    if len(rows := np.flatnonzero(np.isfinite(phase_deg + events.phase_rad))):
        some, utc_s = Events(events.crossings[rows], events.pad, events.plane_model), near_s[rows]
        for _ in range(6):
            ahead_rad = signed_rad(some.phase_at_rad(utc_s) - np.radians(phase_deg[rows]))
            utc_s = utc_s - ahead_rad / some.motion_rad_s
        found_s[rows] = utc_s
    return found_s


def _azimuth_rad(events: Events, vehicle: Vehicle | None) -> Array:
    if not vehicle:
        return events.azimuth_rad
    ascent = vehicle.ascent(events.pad)
    site_at_liftoff = events.pad.inertial(events.crossings.utc_s + ascent.lead_s)
    return ascent.flight_azimuth_rad(site_at_liftoff, events.normal)


def _window_s(events: Events, vehicle: Vehicle | None) -> tuple[Array, Array]:
    """Its edges, as if the liftoff were at the in-plane time."""
    utc_s = events.crossings.utc_s
    if not vehicle:
        return utc_s + np.nan, utc_s + np.nan
    if vehicle.window_s is not None:
        return utc_s, utc_s + vehicle.window_s
    ascent, in_climb = vehicle.ascent(events.pad), vehicle.steering == "ascent"
    return _steerable_s(events, ascent.reach_rad(vehicle.steering_m_s / 1e3, in_climb))


def catch_up_angles_rad(events: Events, lead_s: Array) -> tuple[Array, Array]:
    """One possible catch-up angle of each event, and the step to the next.

    The angle is the phase at liftoff, and liftoff depends on the angle, so a step is a little
    more than a lap for a prograde target.
    """
    feedback = 1 - events.motion_rad_s * events.seconds_per_catch_up_rad
    return (events.mean_phase_rad + events.motion_rad_s * lead_s) / feedback, TAU / feedback


def flown_leads_s(events: Events, liftoff_s: float, catch_up_deg: Interval) -> Array:
    """For one event: the lead of a liftoff, for each catch-up angle that it may have had."""
    offset_s = liftoff_s - events.crossings.utc_s[0]
    phase_rad = events.mean_phase_rad[0] + events.motion_rad_s[0] * offset_s
    angles_rad = laps_in_range(phase_rad, TAU, catch_up_deg)
    return floats(offset_s - np.nan_to_num(events.seconds_per_catch_up_rad[0] * angles_rad))


def laps_in_range(angle_rad: float, lap_rad: float, catch_up_deg: Interval) -> Array:
    """The angle with whole laps added, where it is in a range; failing any, nearest to it."""
    if np.isnan(angle_rad):
        return floats([np.nan])
    angles_rad, (low, high) = angle_rad + lap_rad * np.arange(-12, 13), np.radians(catch_up_deg)
    outside = np.maximum(np.maximum(low - angles_rad, angles_rad - high), 0)
    return floats(angles_rad[outside == outside.min()])


def steering_cost_m_s(events: Events, vehicle: Vehicle, event: Index, in_plane_s: Array) -> Array:
    """The Δv that makes up for the site's distance from the mean plane at a time."""
    normal = events.crossings.orbits[event].normal(in_plane_s, "mean")
    miss_rad = np.abs(arcsin(dot(events.pad.inertial(in_plane_s), normal)))
    return 1e3 * vehicle.ascent(events.pad).steering_km_s(miss_rad, vehicle.steering == "ascent")


def _steerable_s(events: Events, reach_rad: float) -> tuple[Array, Array]:
    """When the site comes within reach of the mean plane, and when it leaves; NaN if never."""
    crossings, pad = events.crossings, events.pad
    spin, node = pad.body.spin_rad(crossings.utc_s), planes.node_rad(events.normal)
    edges = []
    for edge in (0, 1):
        utc_s, step_s = crossings.utc_s, np.zeros_like(crossings.utc_s)
        for _ in range(8):
            normal = crossings.orbits.normal(utc_s, "mean")
            wanted = planes.longitudes_near_plane_rad(
                planes.inclination_rad(normal), pad.declination_rad, reach_rad, crossings.sense < 0
            )[edge]
            turned = pad.body.spin_rad(utc_s) - spin - signed_rad(planes.node_rad(normal) - node)
            step_s = (wanted - events.from_node_rad - turned) / events.closing_rate_rad_s
            utc_s = utc_s + np.nan_to_num(step_s)
            if not np.any(np.abs(step_s) > 1e-3):
                break
        edges.append(np.where(np.isnan(step_s), np.nan, utc_s))
    return edges[0], edges[1]
