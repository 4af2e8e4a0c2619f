"""``planner depart``: launch times for one azimuth, windows for a sector, azimuths for one time."""

from typing import NamedTuple

import numpy as np

from planner.context import Context
from planner.launch.filters import Selection
from planner.launch.limits import dog_leg_warning
from planner.launch.no_window import break_warnings
from planner.launch.payload import payload_warnings
from planner.messages import Message
from planner.missions.departure import messages
from planner.missions.departure.columns import (
    MOST_LAUNCHES_IN_FULL,
    departure_window_columns,
    liftoff_columns,
    liftoff_offset_column,
)
from planner.missions.departure.framing import better_dates
from planner.missions.departure.hyperbola import DepartureGeometry
from planner.missions.departure.mission import DepartureMission
from planner.missions.departure.request import DepartRequest
from planner.numerics.arrays import Array
from planner.numerics.vectors import latitude_rad
from planner.results import Column, Result

_FROZEN_USUAL_AZIMUTH = "90"
"""FROZEN: what calendar feeds' UIDs hash in place of a default azimuth, as it was released."""

_SAMPLES_OF_SPAN = 50
_SAMPLES_OF_SECTOR = 1000


class _LaunchTable(NamedTuple):
    columns: list[Column]
    warnings: list[Message]


def departure_windows(request: DepartRequest, context: Context) -> Result:
    mission = DepartureMission.from_request(request, context)
    if request.at:
        columns, warnings = _azimuths_at(mission, request.at.timestamp())
    else:
        columns, warnings = _launches_in_span(mission)
    rows = len(columns[0].values)
    if request.anchor and not request.at:
        columns.append(liftoff_offset_column(mission.parking_orbit.liftoff_delay_s, rows))
    are_instants = columns[0].name == "time"
    return Result(
        _title(mission),
        columns,
        mission.inputs(),
        messages=[*warnings, *_captions(request, mission)],
        summary={} if request.azimuth else {"usual_azimuth": _FROZEN_USUAL_AZIMUTH},
        transposed=are_instants and rows <= MOST_LAUNCHES_IN_FULL,
    )


def _azimuths_at(mission: DepartureMission, liftoff_s: float) -> _LaunchTable:
    azimuth_rad = np.sort(mission.azimuths_at_rad(liftoff_s))
    flight = mission.solver.crossing_finder.fly(np.full(2, liftoff_s), azimuth_rad)
    verdict = mission.site_limits.judge(np.degrees(flight.azimuth_rad))
    columns = liftoff_columns(DepartureGeometry(mission, flight)) + verdict.columns()
    warnings = [dog_leg_warning(verdict.site)] if verdict.dog_leg.any() else []
    return _LaunchTable(columns, warnings)


def _launches_in_span(mission: DepartureMission) -> _LaunchTable:
    solver = mission.solver
    windows = solver.find_windows(*mission.request.span_s, ongoing=True)
    verdict = mission.site_limits.judge_windows(solver, windows)
    selection = Selection.in_span(mission.request, windows.open_s, windows.close_s)
    warnings = break_warnings(solver, windows) if len(windows) else [mission.why_no_launch()]

    windows = windows[selection.kept]
    if solver.sectors.width:
        flight = solver.flights_through(windows, 2)
        columns = departure_window_columns(windows, DepartureGeometry(mission, flight))
    else:
        flight = solver.flights_through(windows, 1)
        columns = liftoff_columns(DepartureGeometry(mission, flight))
    warnings += _asymptote_warnings(mission, flight.utc_s)
    warnings += selection.warnings(verdict.allowed)
    warnings += mission.azimuth_warnings()
    return _LaunchTable(columns + verdict[selection.kept].columns(), warnings)


def _asymptote_warnings(mission: DepartureMission, liftoff_s: Array) -> list[Message]:
    """About the asymptote at the launches, and on any days between that have none."""
    if not len(liftoff_s):
        return []
    through_span_s = np.linspace(*mission.request.span_s, _SAMPLES_OF_SPAN)
    asymptote = mission.asymptote(np.append(through_span_s, liftoff_s))
    declination_rad = np.abs(latitude_rad(asymptote.direction))
    return [
        *_declination_warnings(mission, np.nanmax(declination_rad)),
        *_transfer_warnings(mission, asymptote.c3_km2_s2, liftoff_s),
        *payload_warnings(mission.vehicle, asymptote.c3_km2_s2, np.degrees(declination_rad)),
    ]


def _declination_warnings(mission: DepartureMission, declination_rad: float) -> list[Message]:
    """If a declination is beyond the reach of all the usable azimuths, or of some typed ones."""
    sectors = mission.usable_azimuths
    azimuth_deg = np.concatenate([sector.divided(_SAMPLES_OF_SECTOR) for sector in sectors])
    falls_short = mission.parking_orbit.reach_rad(azimuth_deg) < declination_rad
    declination_deg = np.degrees(declination_rad)
    if falls_short.all():
        reach_deg = mission.parking_orbit.sector_reach_deg(sectors)
        return [messages.days_out_of_reach_warning(declination_deg, reach_deg, sectors)]
    if falls_short.any() and mission.request.azimuth:
        gap_deg = azimuth_deg[falls_short] % 360
        return [messages.azimuth_gap_warning(declination_deg, gap_deg[0], gap_deg[-1])]
    return []


def _transfer_warnings(
    mission: DepartureMission, c3_km2_s2: Array, liftoff_s: Array
) -> list[Message]:
    problem = mission.problem
    if problem is None:
        return []
    warnings = messages.launch_c3_warnings(np.nanmax(c3_km2_s2))
    if mission.opportunity is not None:
        return warnings + messages.opportunity_warnings(mission.opportunity)
    least_c3_km2_s2 = np.nanmin(c3_km2_s2)
    better = better_dates(problem, mission.request.span_s[0], least_c3_km2_s2, on_edge=False)
    warnings += messages.better_dates_warnings(better, least_c3_km2_s2)
    return warnings + messages.body_warnings(problem.target, mission.arrival_s(liftoff_s))


def _title(mission: DepartureMission) -> str:
    site_name = mission.parking_orbit.pad.site.name
    if mission.request.name:
        return f"{mission.request.name} from {site_name}"
    if mission.problem:
        return f"To {mission.problem.target.name} from {site_name}"
    return f"Departure from {site_name}"


def _captions(typed: DepartRequest, mission: DepartureMission) -> list[Message]:
    """``typed`` is the request before an anchor gave it an azimuth."""
    captions = []
    if typed.at:
        captions.append(messages.both_azimuths_caption())
    elif typed.anchor and typed.azimuth:
        captions.append(messages.anchor_offset_caption(mission.parking_orbit.liftoff_delay_s))
    elif typed.anchor:
        captions.append(messages.anchor_azimuth_caption(mission.solver.sectors))
    if mission.opportunity is not None:
        captions.append(messages.next_period_caption(mission.opportunity))
    return [*captions, messages.frame_caption(typed.frame)]
