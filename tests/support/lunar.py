"""Seeded requests for aimed lunar windows, and integrations to set beside them."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

import planner
from planner.crosscheck.lunar.perilune_windows import integrated_edge, scanned_eclipse_s
from planner.missions.lunar.integrated.eclipses import longest_eclipse_s
from planner.missions.lunar.perilune_mission import perilune_mission
from planner.missions.lunar.request import CalendarRequest
from planner.sky.ephemeris import load_ephemeris

SITES = "ksc-39a", "kourou-ela4", "wenchang-101", "mahia-1a", "baikonur-31", "vandenberg-4e"

EARTH_MU = 398600.4415
EARTH_RADIUS_KM = 6378.137
EARTH_J2 = 1.08262668e-3
MOON_MU = 4902.800076
SUN_MU = 1.32712440041e11


def oblate_earth_km_s2(position):
    """The Earth's pull written again, with its pole along z."""
    radius = np.linalg.norm(position)
    by_axis = np.array([1, 1, 3]) - 5 * (position[2] / radius) ** 2
    bulge = 1.5 * EARTH_J2 * (EARTH_RADIUS_KM / radius) ** 2 * by_axis
    return -EARTH_MU * position / radius**3 * (1 + bulge)


def reflown(position, velocity, start_s, stop_s):
    """The last state under all the forces written again, with the ephemeris read at every step."""

    def motion(time_s, state):
        pull = oblate_earth_km_s2(state[:3])
        for body, mu in (("moon", MOON_MU), ("sun", SUN_MU)):
            there = load_ephemeris().position_km(body, "earth", start_s + time_s)
            apart = there - state[:3]
            pull += mu * (apart / np.linalg.norm(apart) ** 3 - there / np.linalg.norm(there) ** 3)
        return [*state[3:], *pull]

    return solve_ivp(
        motion, (0, stop_s - start_s), [*position, *velocity], "DOP853", rtol=1e-10, atol=1e-8
    ).y[:, -1]


def aimed_case(seed):
    """Options for one day: every kind of plane, 60 to 130 hours, with and without a vehicle."""
    rng = np.random.default_rng(seed)
    planes = (
        {"inclination": rng.uniform(15, 80), "approach": rng.choice(["north", "south"])},
        {"inclination": 90, "approach": rng.choice(["north", "south"])},
        {"inclination": rng.uniform(100, 172), "approach": rng.choice(["north", "south"])},
        {"perilune_latitude": rng.uniform(-30, 30)},
        {
            "landing_site": (rng.uniform(-25, 25), rng.uniform(-180, 180)),
            "approach_azimuth": rng.uniform(250, 290),
            "landing_delay_hours": 24,
        },
    )
    return planes[seed % 5] | {
        "site": rng.choice(SITES),
        "start": f"JD {2440000.5 + rng.integers(28_000)}",
        "days": 1.1,
        "flight_hours": rng.uniform(60, 130),
        "perilune_km": rng.choice([50, 110, 500, 3000]),
        "vehicle": rng.choice([None, "saturn-v"]),
        "extra_revs": rng.integers(2),
    }


class EdgeCheck(NamedTuple):
    """An edge beside its integration, and its eclipse beside a scan."""

    error_s: float
    stated_bound_s: float
    eclipse_s: float
    scanned_eclipse_s: float


def checked_edge(options, closing=False):
    """For the opening or closing of the first window; None if there is no window."""
    request = CalendarRequest.parse(options)
    mission = perilune_mission(request, planner.Context())
    windows, _ = mission.find_windows(*request.span_s)
    if not len(windows):
        return None
    edge_s = windows.close_s[:1] if closing else windows.open_s[:1]
    edge = mission.solver.flights_at(windows, np.array([0]), edge_s)
    flown = integrated_edge(mission, edge.solution)
    return EdgeCheck(
        error_s=edge_s[0] - flown.controls.liftoff_s,
        stated_bound_s=mission.solver.crossing_finder.edge_errors_s(edge)[0],
        eclipse_s=longest_eclipse_s(mission.paths(edge), mission.third_bodies)[0],
        scanned_eclipse_s=scanned_eclipse_s(flown, load_ephemeris()),
    )
