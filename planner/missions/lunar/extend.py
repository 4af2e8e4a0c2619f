"""``planner lunar extend``: how much longer a window lasts if a Δv turns the plane on the way.

A plane change of i at an angle φ short of the Moon lets the launch plane miss the Moon by
β, where sin β = sin i · sin φ (Breuer and Riddell, eq. 11 to 18 and A29).
"""

import numpy as np

from planner.context import Context
from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.windows import Windows, WindowSolver
from planner.missions.lunar.calendar import Listed
from planner.missions.lunar.mission import Arrivals, LunarMission
from planner.missions.lunar.request import ExtendRequest
from planner.missions.lunar.transfer import Transfer
from planner.numerics.angles import arccos, arcsin
from planner.numerics.arrays import Array, Index, Real, floats
from planner.numerics.roots import minima, scanned_roots
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S

PLACES = ("parking", "injection", "transfer")
_SCAN_SAMPLES = 37


def plane_change_rad(
    place: str,
    delta_v_km_s: float,
    parking_orbit: ParkingOrbitModel,
    transfer: Transfer,
    to_go_rad: Real,
) -> Array:
    """The turn that a Δv buys. More than a right angle would be no use."""
    circular = parking_orbit.speed_km_s
    if place == "injection":  # only the Δv beyond the plain injection's counts
        fast = transfer.at(0.0)[2]
        total = delta_v_km_s + fast - circular
        return arccos((circular**2 + fast**2 - total**2) / (2 * circular * fast))
    level = transfer.at(transfer.anomaly_rad - to_go_rad)[2] if place == "transfer" else circular
    turn = np.minimum(2 * arcsin(delta_v_km_s / (2 * level)), np.pi / 2)
    return floats(turn + np.zeros_like(transfer.anomaly_rad))


def miss_rad(turn_rad: Array, to_go_rad: Real) -> Array:
    return arcsin(np.abs(np.sin(turn_rad) * np.sin(to_go_rad)))


def best_place_rad(
    place: str, delta_v_km_s: float, parking_orbit: ParkingOrbitModel, arrivals: Arrivals
) -> Array:
    """The angle short of the Moon at which a plane change of each kind does most."""
    transfer = arrivals.transfer
    if place == "injection":
        return transfer.anomaly_rad
    if place == "parking":
        nearest = transfer.anomaly_rad + parking_orbit.burn_rad
        farthest = np.minimum(nearest + arrivals.flight.coast_rad, 1.5 * np.pi)
        return np.where(np.abs(np.sin(nearest)) > np.abs(np.sin(farthest)), nearest, farthest)

    def loss(to_go_rad: Array, rows: Index) -> Array:
        return -miss_rad(
            plane_change_rad(place, delta_v_km_s, parking_orbit, transfer, to_go_rad), to_go_rad
        )

    return minima(loss, np.zeros_like(transfer.anomaly_rad), transfer.anomaly_rad, steps=30)[0]


def gained_s(
    solver: WindowSolver, utc_s: Array, azimuth_rad: Array, room_s: Array, miss: Array
) -> Array:
    """How long after an edge (before it, if ``room_s`` is negative) the miss stays in bounds."""

    def spare(share: Array, rows: Index) -> Array:
        side = solver.targeting.out_of_plane(utc_s[rows] + share * room_s[rows], azimuth_rad[rows])
        return floats(np.sin(miss[rows]) - np.abs(side))

    grid = np.tile(np.linspace(0, 1, _SCAN_SAMPLES), (len(utc_s), 1))
    values = spare(grid.ravel(), np.repeat(np.arange(len(utc_s)), _SCAN_SAMPLES))
    values = values.reshape(grid.shape)
    values[:, 0] = np.abs(values[:, 0])
    rows, roots = scanned_roots(spare, grid, values, 1e-9)
    share = np.ones_like(utc_s)
    np.minimum.at(share, rows, roots)
    return share * np.abs(room_s)


def room_s(mission: LunarMission, windows: Windows) -> Array:
    """From each opening back, and each closing on, to the next window: (open, close) in turn."""
    if not len(windows):
        return np.empty(0)
    others = mission.solver.find_windows(
        windows.open_s[0] - 2 * DAY_S, windows.last_s.max() + DAY_S
    )
    closes, opens = np.sort([-np.inf, *others.last_s]), np.append(others.open_s, np.inf)
    before = closes[closes.searchsorted(windows.open_s - 1e-2) - 1] - windows.open_s
    after = opens[opens.searchsorted(windows.last_s + 1e-2)] - windows.last_s
    return floats(np.clip(np.column_stack([before, after]).ravel(), -DAY_S / 2, DAY_S / 2))


def extension_curves(solved: Listed) -> tuple[dict[str, tuple[Array, Array]], Array]:
    """For the first window: by place, angles to go (deg) and the minutes that one edge gains.

    The edge is the one farther from its neighbour. Also returns the share of the Moon's distance
    at each angle of the transfer.
    """
    mission, windows = solved.mission, solved.windows[np.array([0])]
    delta_v_km_s = solved.result.inputs["delta_v_m_s"] / 1e3
    rooms = room_s(mission, windows)
    freer = np.argmax(np.abs(rooms), keepdims=True)
    times = np.append(windows.open_s, windows.last_s)[freer]
    edge, room = mission.solver.flights_at(windows, np.array([0]), times), rooms[freer]
    transfer, curves = mission.arrivals(edge).transfer, {}
    anomaly = transfer.anomaly_rad
    angles = {
        "parking": np.linspace(anomaly[0], 1.5 * np.pi, 100),
        "injection": anomaly,
        "transfer": np.geomspace(np.radians(0.5), anomaly[0], 240),
    }
    for place, to_go in angles.items():
        turn = plane_change_rad(place, delta_v_km_s, mission.parking_orbit, transfer, to_go)
        utc_s, azimuth, rooms = np.outer([edge.utc_s, edge.azimuth_rad, room], np.ones_like(to_go))
        gain_s = gained_s(mission.solver, utc_s, azimuth, rooms, miss_rad(turn, to_go))
        curves[place] = np.degrees(to_go), gain_s / 60
    return curves, transfer.at(anomaly - angles["transfer"])[0] / transfer.distance_km


def lunar_extension(request: ExtendRequest, context: Context) -> Listed:
    mission = LunarMission.from_request(request, context)
    windows, warnings = mission.windows(*request.span_s, ongoing=request.rolling)
    edges, parking_orbit = mission.solver.flights_through(windows, 2), mission.parking_orbit
    arrivals, room = mission.arrivals(edges), room_s(mission, windows)
    verdict = mission.limits.judge_windows(mission.solver, windows)
    delta_v_km_s, by_place = request.delta_v_m_s / 1e3, []
    for place in PLACES:
        to_go = best_place_rad(place, delta_v_km_s, parking_orbit, arrivals)
        turn = plane_change_rad(place, delta_v_km_s, parking_orbit, arrivals.transfer, to_go)
        miss = miss_rad(turn, to_go)
        radius_km = arrivals.transfer.at(np.maximum(arrivals.transfer.anomaly_rad - to_go, 0))[0]
        minutes = gained_s(mission.solver, edges.utc_s, edges.azimuth_rad, room, miss) / 60
        at_opening = (*np.degrees([to_go, turn, miss]), radius_km / arrivals.transfer.distance_km)
        by_place.append([*(values[::2] for values in at_opening), minutes[::2], minutes[1::2]])
    to_go_deg, turn_deg, miss_deg, share, earlier, later = floats(by_place).transpose(1, 2, 0)
    best = np.argmax(earlier + later + 1e-9 * miss_deg, axis=1)[:, np.newaxis] == np.arange(
        len(PLACES)
    )
    if np.any(
        np.isclose(
            np.column_stack([earlier.max(axis=1), later.max(axis=1)]).ravel() * 60, np.abs(room)
        )
    ):
        warnings.append(
            "Some extensions reach the next window, or 12 hours, and are cut off there."
        )
    result = Result(
        f"Lunar windows from {parking_orbit.pad.site.name}, "
        f"extended by {request.delta_v_m_s:g} m/s",
        [
            Column("open", instants(np.repeat(windows.open_s, len(PLACES))), "Open"),
            Column("close", instants(np.repeat(windows.close_s, len(PLACES)))),
            Column("place", np.tile(PLACES, len(windows)), "Turn in"),
            Column("angle_to_go_deg", to_go_deg.ravel(), "To go", drop_order=1),
            Column("distance_fraction", share.ravel(), "Dist.", 2, drop_order=1),
            Column("plane_change_deg", turn_deg.ravel(), "Turn", 2, drop_order=1),
            Column("miss_deg", miss_deg.ravel(), "Offset", 2, drop_order=1),
            Column("earlier_min", earlier.ravel(), "Earlier"),
            Column("later_min", later.ravel(), "Later"),
            Column("extension_min", (earlier + later).ravel()),
            Column("best", best.ravel(), "Best"),
            *verdict[np.repeat(np.arange(len(windows)), len(PLACES))].columns(),
        ],
        mission.inputs(),
        warnings + mission.azimuth_warnings(),
        ["Each window has a row for each place at which the plane can be turned."],
    )
    return Listed(mission, windows, result)
