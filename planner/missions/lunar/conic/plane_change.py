"""What a plane change costs, and the time that it adds to a window.

With a plane change on the way, the launch plane may miss the Moon by a small angle. The window
then opens earlier and closes later (Breuer and Riddell 1963, eq. 11 to 18 and A29). The *angle to
go* is the angle round the Earth from the plane change to the Moon.

Numbers have shape (n,). Those of windows' edges have each opening and its closing in turn.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.plane_crossings import CrossingFinder
from planner.launch.windows import Windows, WindowSolver
from planner.missions.lunar.conic.arrivals import LunarArrivals
from planner.missions.lunar.conic.transfer import LunarTransfer
from planner.numerics.angles import arccos, arcsin
from planner.numerics.arrays import Array, Index, Real, floats
from planner.numerics.roots import minima, scanned_roots
from planner.sky.timescales import DAY_S

BurnPlace: TypeAlias = Literal["parking", "injection", "transfer"]
BURN_PLACES: tuple[BurnPlace, ...] = ("parking", "injection", "transfer")

BEST_PARKING_ANGLE_RAD = 1.5 * np.pi
"""The angle to go at which a plane change in the parking orbit moves the plane most at the Moon."""

_MOST_GAIN_S = DAY_S / 2
_SAME_EDGE_S = 0.01
_SCAN_SAMPLES = 37


@dataclass(frozen=True)
class WindowExtension:
    """What a plane change at the best point of one place does for each edge.

    Attributes:
        distance_fraction: The radius at the plane change, over the Moon's distance.
        miss_rad: How far out of the launch plane the Moon may then be.
        gain_s: How far the edge moves.
    """

    place: BurnPlace
    angle_to_go_rad: Array
    distance_fraction: Array
    plane_change_rad: Array
    miss_rad: Array
    gain_s: Array


def injection_delta_v_km_s(
    circular_km_s: float, injection_km_s: Array, plane_change_rad: Real
) -> Array:
    """A burn that changes both speed and plane. It is the law of cosines, in half angles.

    Δv² = (v - v_c)² + 4 v v_c sin²(Δi/2)
    """
    across_km_s = 2 * np.sqrt(circular_km_s * injection_km_s) * np.sin(plane_change_rad / 2)
    return floats(np.hypot(injection_km_s - circular_km_s, across_km_s))


def plane_change_bought_rad(
    place: BurnPlace,
    delta_v_km_s: float,
    circular_km_s: float,
    transfer: LunarTransfer,
    angle_to_go_rad: Real,
) -> Array:
    """The plane change Δi that a Δv buys.

    At the injection, the Δv is what is spent beyond the burn in the plane:

        cos Δi = (v_c² + v² - (Δv + v - v_c)²) / (2 v_c v)

    Elsewhere it turns the transverse velocity, by a right angle at most, as more is no use:

        sin(Δi/2) = Δv / (2 v_θ)
    """
    if place == "injection":
        perigee_km_s = transfer.perigee_speed_km_s
        burn_km_s = delta_v_km_s + perigee_km_s - circular_km_s
        return arccos(
            (circular_km_s**2 + perigee_km_s**2 - burn_km_s**2) / (2 * circular_km_s * perigee_km_s)
        )
    if place == "transfer":
        transverse_km_s = transfer.at(transfer.true_anomaly_rad - angle_to_go_rad).transverse_km_s
    else:
        transverse_km_s = np.full_like(transfer.true_anomaly_rad, circular_km_s)
    plane_change_rad = 2 * arcsin(delta_v_km_s / (2 * transverse_km_s))
    return floats(np.minimum(plane_change_rad, np.pi / 2))


def miss_made_good_rad(plane_change_rad: Array, angle_to_go_rad: Real) -> Array:
    """The Moon's angle β from the launch plane, that a plane change makes good φ short of it.

    sin β = |sin Δi sin φ|
    """
    return arcsin(np.abs(np.sin(plane_change_rad) * np.sin(angle_to_go_rad)))


def distance_fraction(transfer: LunarTransfer, angle_to_go_rad: Array) -> Array:
    """The radius over the Moon's distance. Before the perigee it is the parking orbit's."""
    true_anomaly_rad = np.maximum(transfer.true_anomaly_rad - angle_to_go_rad, 0)
    return transfer.at(true_anomaly_rad).radius_km / transfer.distance_km


def best_extension(
    place: BurnPlace,
    delta_v_km_s: float,
    crossing_finder: CrossingFinder,
    edges: LunarArrivals,
    room_s: Array,
) -> WindowExtension:
    """For the flights at some edges, each of which may move by its ``room_s`` at most."""
    parking_orbit = crossing_finder.parking_orbit
    angle_to_go_rad = _best_angle_to_go_rad(place, delta_v_km_s, parking_orbit, edges)
    plane_change_rad = plane_change_bought_rad(
        place, delta_v_km_s, parking_orbit.speed_km_s, edges.transfer, angle_to_go_rad
    )
    miss_rad = miss_made_good_rad(plane_change_rad, angle_to_go_rad)
    return WindowExtension(
        place=place,
        angle_to_go_rad=angle_to_go_rad,
        distance_fraction=distance_fraction(edges.transfer, angle_to_go_rad),
        plane_change_rad=plane_change_rad,
        miss_rad=miss_rad,
        gain_s=time_gained_s(
            crossing_finder, edges.flight.utc_s, edges.flight.azimuth_rad, room_s, miss_rad
        ),
    )


def _best_angle_to_go_rad(
    place: BurnPlace, delta_v_km_s: float, parking_orbit: ParkingOrbitModel, edges: LunarArrivals
) -> Array:
    """Where in a place a plane change makes good the greatest miss."""
    transfer = edges.transfer
    if place == "injection":
        return transfer.true_anomaly_rad
    if place == "parking":
        latest_rad = transfer.true_anomaly_rad + parking_orbit.burn_rad
        earliest_rad = np.minimum(latest_rad + edges.flight.coast_rad, BEST_PARKING_ANGLE_RAD)
        latest_is_better = np.abs(np.sin(latest_rad)) > np.abs(np.sin(earliest_rad))
        return np.where(latest_is_better, latest_rad, earliest_rad)

    def negative_miss_rad(angle_to_go_rad: Array, _rows: Index) -> Array:
        plane_change_rad = plane_change_bought_rad(
            place, delta_v_km_s, parking_orbit.speed_km_s, transfer, angle_to_go_rad
        )
        return -miss_made_good_rad(plane_change_rad, angle_to_go_rad)

    at_the_moon_rad = np.zeros_like(transfer.true_anomaly_rad)
    best_rad, _ = minima(negative_miss_rad, at_the_moon_rad, transfer.true_anomaly_rad, steps=30)
    return best_rad


def time_gained_s(
    crossing_finder: CrossingFinder,
    edge_s: Array,
    azimuth_rad: Array,
    room_s: Array,
    miss_rad: Array,
) -> Array:
    """How long beyond each edge the plane of its azimuth stays within a miss of the Moon.

    The search runs through ``room_s``, which is negative for an opening.
    """

    def margin(room_fraction: Array, rows: Index) -> Array:
        liftoff_s = edge_s[rows] + room_fraction * room_s[rows]
        sin_out_of_plane = crossing_finder.out_of_plane(liftoff_s, azimuth_rad[rows])
        return floats(np.sin(miss_rad[rows]) - np.abs(sin_out_of_plane))

    grid = np.tile(np.linspace(0, 1, _SCAN_SAMPLES), (len(edge_s), 1))
    grid_rows = np.repeat(np.arange(len(edge_s)), _SCAN_SAMPLES)
    margins = margin(grid.ravel(), grid_rows).reshape(grid.shape)
    margins[:, 0] = np.abs(margins[:, 0])  # at the edge itself, only rounding can make it negative
    rows, roots = scanned_roots(margin, grid, margins, 1e-9)
    first_root = np.ones_like(edge_s)
    np.minimum.at(first_root, rows, roots)
    return first_root * np.abs(room_s)


def room_beyond_edges_s(solver: WindowSolver, windows: Windows) -> Array:
    """From each opening back, and each closing on, to the next window, or 12 hours at most."""
    if not len(windows):
        return np.empty(0)
    nearby = solver.find_windows(windows.open_s[0] - 2 * DAY_S, windows.last_s.max() + DAY_S)
    closings_s = np.sort([-np.inf, *nearby.last_s])
    openings_s = np.append(nearby.open_s, np.inf)
    previous_closing_s = closings_s[closings_s.searchsorted(windows.open_s - _SAME_EDGE_S) - 1]
    next_opening_s = openings_s[openings_s.searchsorted(windows.last_s + _SAME_EDGE_S)]
    room_s = np.column_stack([previous_closing_s - windows.open_s, next_opening_s - windows.last_s])
    return floats(np.clip(room_s.ravel(), -_MOST_GAIN_S, _MOST_GAIN_S))
