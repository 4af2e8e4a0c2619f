"""``planner compare depart``: launch times by three methods, and the asymptote actually flown."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from planner.context import Context
from planner.crosscheck.comparison import Comparison, require_short_span
from planner.crosscheck.departure import launch1
from planner.crosscheck.frames import skyfield_time
from planner.crosscheck.windows import Bearing, compare_windows
from planner.errors import InputError
from planner.missions.departure.mission import DepartureMission
from planner.missions.departure.request import DepartRequest
from planner.missions.departure.rows import launch_columns
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction
from planner.results import Result
from planner.sky import earth
from planner.sky.bodies import EARTH
from planner.sky.timescales import iso_text

_TIME_TOLERANCE_S = 0.01
_INTEGRATED_LAUNCHES = 2
_FAR_KM = 1e14
_METHODS = {"normal vector": launch1.by_normal_vector, "Kwok": launch1.by_kwok}


def compare_departure(request: DepartRequest, context: Context) -> Result:
    require_short_span(request.days)
    if request.at:
        raise InputError("the check is of launch times. Give --start and --azimuth instead.", "at")
    mission, comparison = DepartureMission.from_request(request, context), Comparison()
    request = mission.request
    windows = mission.solver.find_windows(*request.span_s)
    bearing = Bearing(mission.solver, lambda utc_s: _asymptote_icrf(mission, utc_s))
    roots = compare_windows(comparison, bearing, windows, request.span_s, _TIME_TOLERANCE_S)
    flight = mission.solver.flights_through(windows, 1)
    values = {column.name: column.values for column in launch_columns(mission, flight)}
    for row, (root_s, _) in enumerate(roots):
        if mission.parking_orbit.ascent or math.isnan(root_s):
            continue
        azimuth, descending = flight.azimuth_rad[row], values["injection"][row] == "descending"
        tolerance_s = bearing.tolerance_s(root_s, math.degrees(azimuth), _TIME_TOLERANCE_S)
        for name in _METHODS:
            time_s = _closed_form_s(name, mission, flight.utc_s[row], azimuth, descending)
            comparison.time(f"{name} {iso_text(root_s)[5:10]}", time_s, root_s, tolerance_s)
    for row in range(min(len(windows), _INTEGRATED_LAUNCHES)):
        c3, toward = _flown_asymptote(values["position_km"][row], values["velocity_km_s"][row])
        wanted = direction(*np.radians([values["rla_deg"][row], values["dla_deg"][row]]))
        comparison.value(f"C3 {row + 1}", values["c3_km2_s2"][row], c3, "km2/s2", 1e-6)
        comparison.value(
            f"DLA {row + 1}",
            values["dla_deg"][row],
            math.degrees(math.asin(toward[2])),
            "deg",
            0.01,
        )
        if math.hypot(*wanted[:2]) > 0.1:
            rla_deg = math.degrees(math.atan2(toward[1], toward[0])) % 360
            comparison.value(f"RLA {row + 1}", values["rla_deg"][row], rla_deg, "deg", 0.01)
    return comparison.result(
        f"Departure from {mission.parking_orbit.pad.site.name}, checked",
        mission.inputs(),
        ([] if len(windows) else [mission.why_no_launch()]) + mission.azimuth_warnings(),
        [
            "Times: the planner, then the two closed forms of launch1 (without a vehicle), each "
            "beside scipy's root of azimuth = limit.",
            "C3, DLA, RLA: asked for, "
            "beside the injection state integrated out of the Earth's field.",
        ],
    )


def _asymptote_icrf(mission: DepartureMission, utc_s: Array) -> Array:
    toward = mission.asymptote(utc_s)[1]
    if mission.request.frame == "date" and not mission.route:
        return floats(np.einsum("jin,nj->ni", skyfield_time(utc_s).M, toward))
    return floats(np.einsum("nji,nj->ni", earth.date_from_j2000(utc_s), toward))


def _closed_form_s(
    name: str, mission: DepartureMission, near_s: float, azimuth: float, descending: bool
) -> float:
    """A method's time, counted from the last whole hour with the asymptote as it is at liftoff."""
    pad, hour_s = mission.parking_orbit.pad, near_s - near_s % 3600
    x, y, z = mission.asymptote(floats([near_s]))[1][0]
    angles = pad.declination_rad, azimuth, math.asin(z), math.atan2(y, x)
    site_ra = _METHODS[name](*angles, descending=descending)
    turn = (
        site_ra
        - float(earth.apparent_sidereal_rad(hour_s - mission.parking_orbit.lead_s))
        - pad.longitude_rad
    )
    return hour_s + math.remainder(turn, math.tau) / EARTH.spin_rate_rad_s


def _flown_asymptote(position_km: Array, velocity_km_s: Array) -> tuple[float, Array]:
    """The energy and heading of a state after it has coasted far away, with no other body."""

    def motion(_: float, state: Array) -> Array:
        return np.concatenate(
            [state[3:], -EARTH.mu_km3_s2 * state[:3] / np.linalg.norm(state[:3]) ** 3]
        )

    def far(_: float, state: Array) -> float:
        return float(np.linalg.norm(state[:3])) - _FAR_KM

    vars(far)["terminal"] = True
    start = np.concatenate([position_km, velocity_km_s])
    end = solve_ivp(motion, (0, 1e19), start, "DOP853", events=far, rtol=1e-13, atol=1e-16).y[:, -1]
    speed = float(np.linalg.norm(end[3:]))
    return speed**2 - 2 * EARTH.mu_km3_s2 / float(np.linalg.norm(end[:3])), end[3:] / speed
