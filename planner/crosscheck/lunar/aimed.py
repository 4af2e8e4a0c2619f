"""Aimed windows beside scipy's integration of the same launches, and skyfield's shadows."""

from contextlib import closing
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from skyfield.api import load_file
from skyfield.geometry import intersect_line_and_sphere

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.crosscheck.frames import skyfield_time
from planner.errors import InputError
from planner.launch.windows import Windows
from planner.missions.lunar import homeward
from planner.missions.lunar.aimed import GOOD_TO_S, AimedMission
from planner.missions.lunar.aimed_arrivals import AimedArrivals
from planner.missions.lunar.corrector import Corrector, Trial
from planner.missions.lunar.request import CalendarRequest
from planner.missions.lunar.shadows import longest_shadow_s
from planner.numerics.arrays import floats
from planner.results import Result
from planner.sky.bodies import EARTH, MOON
from planner.sky.ephemeris import Ephemeris, load_ephemeris
from planner.sky.timescales import iso_text

_MOST_WINDOWS = 4
_ECLIPSE_S, _ENTRY_S, _SPEED_M_S = 10.0, 120.0, 3.0
_SCAN_S = 4.0


def compare_aimed(request: CalendarRequest, context: Context) -> Result:
    mission, comparison = AimedMission.from_request(request, context), Comparison()
    windows, warnings = mission.windows(*request.span_s)
    chosen = np.unique(
        np.linspace(0, len(windows) - 1, min(len(windows), _MOST_WINDOWS)).astype(int)
    )
    for row in chosen:
        warnings += compare_window(comparison, mission, windows[np.array([row])])
    return comparison.result(
        f"Aimed lunar windows from {mission.parking_orbit.pad.site.name}, checked",
        mission.inputs(),
        warnings + mission.azimuth_warnings(),
        [
            mission.aim_text(),
            f"{len(chosen)} of {len(windows)} windows, each beside the liftoff at which an "
            "integrated flight on the edge's azimuth has that perilune. The rest is of its "
            "opening.",
        ],
    )


def compare_window(comparison: Comparison, mission: AimedMission, window: Windows) -> list[str]:
    """Adds one window's rows, and returns why any edge could not be checked."""
    failures, day = [], iso_text(window.open_s[0])[5:10]
    edges = {window.open_s[0]: "open"} | {
        t: "close" for t in window.close_s if t > window.open_s[0]
    }
    for time_s, name in edges.items():
        flight = mission.solver.flights_at(window, np.array([0]), floats([time_s]))
        aimed, limit_s = mission.arrivals(flight), max(GOOD_TO_S, mission.edge_errors_s(flight)[0])
        try:
            flown = integrated_edge(mission, aimed)
        except InputError as error:
            comparison.time(f"{name} {day}", time_s, np.nan, limit_s)
            failures.append(f"At the {name} of {day}, {error}")
            continue
        comparison.time(f"{name} {day}", time_s, flown.launch.liftoff_s, limit_s)
        if name == "open":
            _compare_flight(comparison, mission, aimed, flown)
    return failures


def integrated_edge(mission: AimedMission, aimed: AimedArrivals) -> Trial:
    """With two chances, the first one's turn is a choice, and so is taken as given."""
    corrector = Corrector.of(aimed, load_ephemeris(mission.request.ephemeris))
    if not mission.request.arrival:
        corrector = replace(corrector, flight_s=float(aimed.aims.chances[0].flight_s[0]))
    return corrector.corrected(aimed.launch(), "liftoff_s")[0]


def _compare_flight(
    comparison: Comparison, mission: AimedMission, aimed: AimedArrivals, flown: Trial
) -> None:
    perilune, ephemeris = mission.aimer.perilune, load_ephemeris(mission.request.ephemeris)
    ours = {column.name: column for column in aimed.columns(mission.parking_orbit)}
    capture = perilune.capture(floats(flown.path.about_moon.state(0.0)), flown.axes)
    speeds = {
        "injection": 1e3 * floats([aimed.injection_speed_km_s()[0], flown.launch.speed_km_s]),
        "capture": floats([ours["capture_delta_v_m_s"].values[0], 1e3 * capture.delta_v_km_s]),
    }
    for name, (analytic, numerical) in speeds.items():
        comparison.value(f"  {name}", analytic, float(numerical), "m/s", _SPEED_M_S)
    if home := flown.home:
        entry_s = homeward.entry(home.epoch_s + home.steps_s[-1], home.end[:3], home.end[3:])[0]
        comparison.time("  entry", ours["entry_time"].seconds[0], float(entry_s), _ENTRY_S)
    if mission.aimer.second:
        second = Corrector.of(aimed, ephemeris, 1).corrected(aimed.launch(1), "turn_rad")[0]
        turns_deg = np.degrees([aimed.launch(1).turn_rad, second.launch.turn_rad])
        comparison.value("  second turn", turns_deg[0], turns_deg[1], "deg", 0.1)
    if getattr(mission.request, "max_eclipse_minutes", None) is not None:
        shadow_s = longest_shadow_s(mission.path(aimed.flight), mission.neighbours)[0]
        comparison.value("  eclipse", shadow_s, scanned_shadow_s(flown, ephemeris), "s", _ECLIPSE_S)


def scanned_shadow_s(flown: Trial, ephemeris: Ephemeris) -> float:
    """The longest run of samples whose line to the Sun meets the Earth or the Moon."""
    utc_s, states = flown.sampled()
    scan_s = np.arange(utc_s[0] + _SCAN_S / 2, utc_s[-1], _SCAN_S)
    craft = CubicHermiteSpline(utc_s, states[:, :3], states[:, 3:])(scan_s).T
    with closing(load_file(str(ephemeris.path_at(utc_s[-1])))) as kernel:
        sun, moon = (
            (kernel[name] - kernel["earth"]).at(skyfield_time(utc_s)) for name in ("sun", "moon")
        )
    sun, moon = (
        CubicHermiteSpline(utc_s, body.position.km.T, body.velocity.km_per_s.T)(scan_s).T
        for body in (sun, moon)
    )
    dark = np.zeros(len(scan_s), bool)
    for centre, radius_km in ((0, EARTH.radius_km), (moon, MOON.radius_km)):
        with np.errstate(invalid="ignore"):
            dark |= (
                np.nan_to_num(intersect_line_and_sphere(sun - craft, centre - craft, radius_km)[1])
                > 0
            )
    changes = np.flatnonzero(np.diff(dark, prepend=False, append=False))
    return _SCAN_S * float(np.max(changes[1::2] - changes[::2], initial=0))
