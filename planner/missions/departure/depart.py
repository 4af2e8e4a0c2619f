"""``planner depart``: launch times for one azimuth, windows for a sector, azimuths for one time."""

from dataclasses import replace

import numpy as np

from planner.context import Context
from planner.launch.columns import at_both_edges, window_columns
from planner.launch.filters import Selection
from planner.launch.limits import dog_leg_warning
from planner.launch.no_window import break_warnings
from planner.launch.parking_orbit import Flight
from planner.launch.payload import payload_warnings
from planner.launch.windows import Windows
from planner.missions.departure.azimuths import EAST_DEG
from planner.missions.departure.cruise import TYPES
from planner.missions.departure.framing import better_dates
from planner.missions.departure.mission import DepartureMission
from planner.missions.departure.opportunities import HIGH_C3_KM2_S2
from planner.missions.departure.request import DepartRequest
from planner.missions.departure.rows import launch_columns
from planner.numerics.arrays import floats
from planner.numerics.vectors import latitude_rad
from planner.results import Column, Result, instants
from planner.sky.timescales import date_text

# With many rows, a table shows only these: the label, the decimals, and how soon it is dropped.
_BRIEF = {
    "injection": ("Injection", 0, 2),
    "azimuth_deg": ("Azimuth", 1, 0),
    "c3_km2_s2": ("C3", 2, 1),
    "dla_deg": ("DLA", 1, 1),
    "coast_min": ("Coast", 1, 1),
    "delta_v_m_s": ("Δv", 0, 3),
    "payload_kg": ("Payload", 0, 0),
}
_EQUATORS = {"j2000": "J2000 equator", "date": "equator of date"}
_MOST_ROWS_IN_FULL = 3


def departure_windows(request: DepartRequest, context: Context) -> Result:
    mission = DepartureMission.from_request(request, context)
    notes = [f"Directions in the sky are on the {_EQUATORS[request.frame]}."]
    if request.at:
        columns, warnings = _azimuths_at(mission, request.at.timestamp())
        notes.insert(
            0, "At any time one plane holds the site and the asymptote. It can be flown both ways."
        )
    else:
        columns, warnings = _launches(mission)
    if period := mission.period:
        notes.insert(
            0,
            f"The next launch period is {date_text(period.open_s[0])} to "
            f"{date_text(period.close_s[0])}, of type {TYPES[period.best.kind[0]]}. Each day has "
            "its own best arrival.",
        )
    if request.anchor and not request.at:
        lead_s = mission.parking_orbit.lead_s
        notes.insert(
            0,
            f"The anchor moves every time by {lead_s:+.0f} s."
            if request.azimuth
            else f"The anchor sets the azimuth: {mission.solver.sectors}.",
        )
        columns.append(Column("lead_s", np.full(len(columns[0].values), lead_s)))
    name = request.name or (f"To {mission.route.target.name}" if mission.route else "Departure")
    return Result(
        f"{name} from {mission.parking_orbit.pad.site.name}",
        columns,
        mission.inputs(),
        warnings,
        notes,
        {} if request.azimuth else {"usual_azimuth": f"{EAST_DEG:g}"},
        transposed=columns[0].name == "time" and len(columns[0].values) <= _MOST_ROWS_IN_FULL,
    )


def _azimuths_at(mission: DepartureMission, liftoff_s: float) -> tuple[list[Column], list[str]]:
    solver, utc_s = mission.solver, floats([liftoff_s] * 2)
    flight = solver.targeting.fly(
        utc_s, np.sort(solver.launch_azimuth_rad(utc_s, np.array([False, True])))
    )
    verdict = mission.limits.judge(np.degrees(flight.azimuth_rad))
    warnings = [dog_leg_warning(verdict.site)] * bool(verdict.dog_leg.any())
    return _instant_columns(mission, flight) + verdict.columns(), warnings


def _launches(mission: DepartureMission) -> tuple[list[Column], list[str]]:
    request, solver = mission.request, mission.solver
    windows = solver.find_windows(*request.span_s, ongoing=True)
    verdict = mission.limits.judge_windows(solver, windows)
    selection = Selection.in_span(request, windows.open_s, windows.close_s)
    warnings = break_warnings(solver, windows) if len(windows) else [mission.why_no_launch()]
    windows = windows[selection.kept]
    flight = solver.flights_through(windows, 2 if solver.sectors.width else 1)
    columns = (
        _window_columns(mission, windows, flight)
        if solver.sectors.width
        else _instant_columns(mission, flight)
    )
    warnings += [
        *_asymptote_warnings(mission, flight),
        *selection.warnings(verdict.allowed),
        *mission.azimuth_warnings(),
    ]
    return columns + verdict[selection.kept].columns(), warnings


def _instant_columns(mission: DepartureMission, flight: Flight) -> list[Column]:
    values = launch_columns(mission, flight)
    if len(flight.utc_s) > _MOST_ROWS_IN_FULL:
        values = [_brief(column) for column in values]
    return [Column("time", instants(flight.utc_s), "Liftoff"), *values]


def _window_columns(mission: DepartureMission, windows: Windows, edges: Flight) -> list[Column]:
    values = [_brief(column) for column in launch_columns(mission, edges)]
    shown = {"c3_open_km2_s2": "C3", "dla_open_deg": "DLA"}
    lesser = [
        replace(column, values=np.fmin(column.values[::2], column.values[1::2]))
        for column in values
        if column.name == "payload_kg"
    ]
    return [
        replace(column, label=shown[column.name], drop_order=1) if column.name in shown else column
        for column in (
            *window_columns(windows),
            *at_both_edges(windows, values, ("azimuth_deg", "coast_min")),
            *lesser,
        )
    ]


def _brief(column: Column) -> Column:
    if column.name == "arrival":
        return replace(column, drop_order=1)
    label, decimals, spare = _BRIEF.get(column.name, (None, 0, 0))
    return replace(column, label=label, decimals=decimals, drop_order=spare)


def _asymptote_warnings(mission: DepartureMission, flight: Flight) -> list[str]:
    if not len(flight.utc_s):
        return []
    typed, parking_orbit = mission.request.azimuth, mission.parking_orbit
    sectors = typed or mission.limits.for_defaults
    c3, toward = mission.asymptote(
        np.append(np.linspace(*mission.request.span_s, 50), flight.utc_s)
    )
    declination = np.abs(latitude_rad(toward))
    azimuths = np.concatenate([sector.divided(1000) for sector in sectors])
    forbidden = azimuths[parking_orbit.reach_rad(azimuths) < np.nanmax(declination)] % 360
    highest_deg, warnings = np.degrees(np.nanmax(declination)), []
    if len(forbidden) == len(azimuths):
        warnings.append(
            f"Some days have no launch: the declination reaches {highest_deg:.1f}°, "
            f"beyond the {parking_orbit.sector_reach_deg(sectors):.1f}° of azimuth {sectors}."
        )
    elif len(forbidden) and typed:
        warnings.append(
            f"A declination of {highest_deg:.1f}° forbids the azimuths between "
            f"{forbidden[0]:.1f} and {forbidden[-1]:.1f} that are nearest to east or west. "
            "Windows turn back there, and so may close at the azimuth at which they opened."
        )
    if route := mission.route:
        if np.nanmax(c3) > HIGH_C3_KM2_S2:
            warnings.append(f"C3 reaches {np.nanmax(c3):.0f} km²/s², beyond any launcher.")
        if mission.period:
            warnings += mission.period.warnings()
        else:
            warnings += better_dates(route, mission.request.span_s[0], np.nanmin(c3), on_edge=False)
            warnings += route.target.warnings(*mission.arrival_s(flight.utc_s[:1]))
    return warnings + payload_warnings(mission.vehicle, c3, np.degrees(declination))
