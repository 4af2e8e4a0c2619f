"""``planner lunar calendar``: each window, or the values through each."""

from typing import NamedTuple

import numpy as np

from planner.context import Context
from planner.errors import InputError
from planner.launch import filters
from planner.launch.columns import at_both_edges, window_columns
from planner.launch.limits import Verdict
from planner.launch.parking_orbit import Flight
from planner.launch.payload import payload_columns, payload_warnings
from planner.launch.windows import Windows
from planner.missions.lunar.aimed import mission_for
from planner.missions.lunar.mission import BOOST_DEG, USUAL_AZIMUTHS, LunarMission
from planner.missions.lunar.request import CalendarRequest, landing_position
from planner.missions.lunar.shadows import longest_shadow_s
from planner.numerics.arrays import Array, Index, ragged
from planner.results import Column, Result, instants, sourced
from planner.sky import lighting
from planner.sky.bodies import MOON
from planner.sky.ephemeris import load_ephemeris

SAMPLES = 9
"""Flights looked at through each window, for what its edges do not show."""

_MOST_STEPS = 2_000_000
_WINDOWS_AT_ONCE = 200
# Beside the values at both edges, a row has these under their plain names.
_OF_THE_OPENING = (
    "flight_hours", "perilune_km", "lunar_inclination_deg", "capture_delta_v_m_s",
    "capture_turn_deg", "entry_time", "return_perigee_km", "plane_change_deg",
    "second_plane_change_deg", "payload_kg",
)  # fmt: skip
_DIRECT_ASCENT = (
    "Direct: at some moment of the window the coast is zero, so that the ascent runs straight on "
    f"into the {BOOST_DEG:g}° injection burn."
)


class Listed(NamedTuple):
    """A result, and the windows that it is about."""

    mission: LunarMission
    windows: Windows
    result: Result


def lunar_calendar(request: CalendarRequest, context: Context) -> Listed:
    mission = mission_for(request, context)
    windows, warnings = mission.windows(*request.span_s, ongoing=True)
    verdict = mission.limits.judge_windows(mission.solver, windows)
    selection = filters.Selection.in_span(request, windows.open_s, windows.close_s)
    shadows_min = _filter(selection, request, mission, windows)
    warnings += [*selection.warnings(verdict.allowed), *mission.azimuth_warnings()]
    windows, verdict = windows[selection.kept], verdict[selection.kept]
    if mission.vehicle and mission.vehicle.payload_kg:
        edges = mission.solver.flights_through(windows, 2)
        declination_deg = mission.solver.targeting.declination_deg(edges.utc_s)
        warnings += payload_warnings(
            mission.vehicle, mission.arrivals(edges).c3_km2_s2(), declination_deg
        )
    rows = windows, verdict, None if shadows_min is None else shadows_min[selection.kept]
    timing = "free return" if request.free_return else f"{request.hours:g} h flight"
    result = Result(
        f"To the Moon from {mission.parking_orbit.pad.site.name}, azimuth {mission.sectors}, "
        + (f"arriving {request.arrival:%Y-%m-%d %H:%M}" if request.arrival else timing),
        [] if request.step_minutes else _window_rows(request, mission, *rows),
        mission.inputs(),
        warnings,
        [mission.aim_text()],
        {"removed": selection.removed, "direct_ascent": _DIRECT_ASCENT}
        | ({} if request.azimuth else {"usual_azimuth": str(USUAL_AZIMUTHS)})
        | ({"target_key": mission.aim_text() + timing} if request.aimed else {}),
    )
    if request.step_minutes:
        steps = _Steps(request, mission, windows, verdict, 60 * request.step_minutes)
        result = sourced(result, steps)
    return Listed(mission, windows, result)


def _filter(
    selection: filters.Selection, request: CalendarRequest, mission: LunarMission, windows: Windows
) -> Array | None:
    """Applies the filters. Returns the eclipses through each window, if they were looked at."""
    if request.sun_elevation or request.sun_motion:
        edges = mission.solver.flights_through(windows, 1)
        sun_deg, motion = _landing_light(request, mission.arrivals(edges).arrival_s)
        if request.sun_elevation:
            selection.require("sun_elevation", request.sun_elevation.contains(sun_deg))
        if request.sun_motion:
            selection.require("sun_motion", motion == request.sun_motion)
    if request.light:
        times = np.linspace(windows.open_s, windows.last_s, 25, axis=1)
        pad_sun_deg = filters.pad_sun_deg(mission.parking_orbit.pad, times, request.ephemeris)
        lit = filters.is_lit_as(request.light, mission.parking_orbit.pad, pad_sun_deg)
        selection.require("light", lit.sum(axis=1) > 0)
    if request.max_eclipse_minutes is None:
        return None
    shadows_min = np.empty((len(windows), SAMPLES))
    for rows in np.array_split(np.arange(len(windows)), len(windows) // _WINDOWS_AT_ONCE + 1):
        flights = mission.solver.flights_through(windows[rows], SAMPLES)
        shadows_min[rows] = _eclipses_min(mission, flights).reshape(-1, SAMPLES)
    selection.require("max_eclipse_minutes", shadows_min.max(axis=1) <= request.max_eclipse_minutes)
    return shadows_min


def _eclipses_min(mission: LunarMission, flight: Flight) -> Array:
    if not len(flight.utc_s):
        return np.empty(0)
    return longest_shadow_s(mission.path(flight), mission.neighbours) / 60


def _window_rows(
    request: CalendarRequest,
    mission: LunarMission,
    windows: Windows,
    verdict: Verdict,
    shadows_min: Array | None,
) -> list[Column]:
    direct_s = mission.direct_ascent_s(windows, SAMPLES)
    edges = mission.solver.flights_through(windows, 2)
    arrivals = mission.arrivals(edges)
    values = arrivals.columns(mission.parking_orbit) + payload_columns(
        mission.vehicle, arrivals.c3_km2_s2()
    )
    if request.light:
        pad_sun_deg = filters.pad_sun_deg(mission.parking_orbit.pad, edges.utc_s, request.ephemeris)
        values.append(Column("pad_sun_elevation_deg", pad_sun_deg))
    at_opening = [c.take(slice(None, None, 2)) for c in values if c.name in _OF_THE_OPENING]
    if shadows_min is not None:
        values.append(Column("eclipse_min", shadows_min[:, [0, -1]].ravel()))
        at_opening.append(Column("eclipse_min", shadows_min.max(axis=1), "Eclipse", 0))
    crowded = request.landing_site or request.tz or request.aimed
    return [
        *window_columns(windows),
        *at_both_edges(windows, values, ("azimuth_deg", "coast_deg", "min_inclination_deg")),
        Column("direct_ascent", np.isfinite(direct_s), "Direct", drop_order=3 * bool(crowded)),
        *at_opening,
        *_light_columns(request, arrivals.arrival_s[::2]),
        *verdict.columns(),
        Column("direct_ascent_time", instants(direct_s)),
    ]


class _Steps:
    """The rows at even steps through each window, in order of time."""

    def __init__(
        self,
        request: CalendarRequest,
        mission: LunarMission,
        windows: Windows,
        verdict: Verdict,
        step_s: float,
    ) -> None:
        self._request, self._mission = request, mission
        self._windows, self._verdict = windows, verdict
        counts = np.ceil((windows.last_s - windows.open_s) / step_s).astype(np.intp) + 1
        if counts.sum() > _MOST_STEPS:
            raise InputError(
                f"that is over {_MOST_STEPS:,} rows. Lengthen the step.", "step_minutes"
            )
        window, steps = ragged(counts)
        utc_s = np.minimum(windows.open_s[window] + steps * step_s, windows.last_s[window])
        order = np.argsort(utc_s, kind="stable")
        self._window, self._utc_s = window[order], utc_s[order]

    def __len__(self) -> int:
        return len(self._utc_s)

    def columns(self, rows: Index) -> list[Column]:
        mission, window, utc_s = self._mission, self._window[rows], self._utc_s[rows]
        flight = mission.solver.flights_at(self._windows, window, utc_s)
        arrivals, shadows = mission.arrivals(flight), []
        if self._request.max_eclipse_minutes is not None:
            shadows = [Column("eclipse_min", _eclipses_min(mission, flight), "Eclipse", 0)]
        return [
            Column("time", instants(utc_s), "Liftoff"),
            Column("window", window + 1, "Window"),
            *arrivals.columns(mission.parking_orbit),
            *payload_columns(mission.vehicle, arrivals.c3_km2_s2()),
            *shadows,
            *_light_columns(self._request, arrivals.arrival_s),
            *(Column(c.name, c.values) for c in window_columns(self._windows[window])),
            *mission.limits.judge_within(self._verdict[window], flight).columns(),
        ]


def _light_columns(request: CalendarRequest, arrival_s: Array) -> list[Column]:
    sun_deg, motion = _landing_light(request, arrival_s)
    shown = bool(request.landing_site)
    return [
        Column("sun_elevation_deg", sun_deg, "Sun" if shown else None),
        Column("sun_motion", motion, "is" if shown else None, drop_order=2),
    ]


def _landing_light(request: CalendarRequest, arrival_s: Array) -> tuple[Array, Array]:
    """The Sun's elevation at the landing that follows each arrival, and whether it is rising."""
    if not request.landing_site:
        return np.full_like(arrival_s, np.nan), np.full(len(arrival_s), None)
    latitude_deg, longitude_deg = landing_position(request)
    landing_s = arrival_s + 3600 * request.landing_delay_hours
    now_deg, soon_deg = lighting.sun_elevation_deg(
        load_ephemeris(request.ephemeris),
        MOON,
        latitude_deg,
        longitude_deg,
        np.stack([landing_s, landing_s + 600]),
    )
    return now_deg, np.where(soon_deg > now_deg, "rising", "setting")
