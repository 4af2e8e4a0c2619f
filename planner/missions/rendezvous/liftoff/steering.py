"""Steering into the target's plane: the azimuth, the Δv for being early or late, and the window.

The ascent and its costs are in ``astro.ascent``. Arrays have shape (n,), for n crossings.
"""

from typing import Literal, NamedTuple

import numpy as np

from planner.astro import planes
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.plane.adamo_iteration import CONVERGED_S
from planner.missions.rendezvous.plane.geometry import CrossingGeometry
from planner.numerics.angles import arcsin, signed_rad
from planner.numerics.arrays import Array, Index
from planner.numerics.vectors import dot

_MOST_EDGE_STEPS = 8


class WindowEdges(NamedTuple):
    """As if the liftoff were at the in-plane time; NaN where there is no edge."""

    open_s: Array
    close_s: Array


def flight_azimuth_rad(geometry: CrossingGeometry, vehicle: Vehicle | None) -> Array:
    """The azimuth that the vehicle steers to end in the plane; with none, the plane's own."""
    if vehicle is None:
        return geometry.azimuth_rad
    ascent = vehicle.ascent(geometry.pad)
    site_at_liftoff = geometry.pad.inertial(geometry.utc_s + ascent.lead_s)
    return ascent.flight_azimuth_rad(site_at_liftoff, geometry.normal)


def steering_cost_m_s(
    geometry: CrossingGeometry, vehicle: Vehicle, crossing: Index, utc_s: Array
) -> Array:
    """The Δv that makes up for the site's angle β from the mean plane, at times near crossings.

    sin β = site · normal
    """
    normal = geometry.crossings.orbits[crossing].normal(utc_s, "mean")
    miss_rad = np.abs(arcsin(dot(geometry.pad.inertial(utc_s), normal)))
    ascent = vehicle.ascent(geometry.pad)
    return 1e3 * ascent.steering_km_s(miss_rad, vehicle.steering == "ascent")


def window_edges(geometry: CrossingGeometry, vehicle: Vehicle | None) -> WindowEdges:
    """A window of the vehicle's set length, or else where steering costs its whole budget."""
    if vehicle is None:
        no_edge_s = np.full_like(geometry.utc_s, np.nan)
        return WindowEdges(no_edge_s, no_edge_s)
    if vehicle.window_s is not None:
        return WindowEdges(geometry.utc_s, geometry.utc_s + vehicle.window_s)
    ascent = vehicle.ascent(geometry.pad)
    most_miss_rad = ascent.reach_rad(vehicle.steering_m_s / 1e3, vehicle.steering == "ascent")
    return WindowEdges(
        open_s=_edge_s(geometry, most_miss_rad, "open"),
        close_s=_edge_s(geometry, most_miss_rad, "close"),
    )


def _edge_s(geometry: CrossingGeometry, miss_rad: float, edge: Literal["open", "close"]) -> Array:
    """When the site comes within an angle β of the mean plane, or leaves it; NaN if it never does.

    At the declination δ, the site's longitude Δλ east of the node is then a root of

        sin δ cos i - cos δ sin i sin Δλ = ±sin β

    and the time follows by t ← t + (Δλ - Δλ(t)) / (ω - dΩ/dt), with the plane taken afresh.
    """
    pad = geometry.pad
    spin_at_crossing_rad = pad.body.spin_rad(geometry.utc_s)
    node_at_crossing_rad = planes.node_rad(geometry.normal)
    utc_s = geometry.utc_s
    for _ in range(_MOST_EDGE_STEPS):
        normal = geometry.crossings.orbits.normal(utc_s, "mean")
        enter_rad, leave_rad = planes.longitudes_near_plane_rad(
            planes.inclination_rad(normal), pad.declination_rad, miss_rad, geometry.southbound
        )
        wanted_rad = enter_rad if edge == "open" else leave_rad
        site_turned_rad = pad.body.spin_rad(utc_s) - spin_at_crossing_rad
        node_turned_rad = signed_rad(planes.node_rad(normal) - node_at_crossing_rad)
        site_from_node_rad = geometry.site_from_node_rad + site_turned_rad - node_turned_rad
        step_s = (wanted_rad - site_from_node_rad) / geometry.relative_spin_rad_s
        utc_s = utc_s + np.nan_to_num(step_s)
        if not np.any(np.abs(step_s) > CONVERGED_S):
            break
    return np.where(np.isnan(step_s), np.nan, utc_s)
