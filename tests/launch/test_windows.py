"""The window solver on a target that stands still, beside a scan of its bearing."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from planner.launch.parking_orbit import ParkingOrbitModel, TargetVector
from planner.launch.plane_crossings import CrossingFinder
from planner.launch.sites import Pad, site_at
from planner.launch.windows import WindowSolver
from planner.numerics.sectors import Sector, Sectors
from planner.numerics.vectors import direction
from planner.sky.earth import apparent_sidereal_rad

START_S, DAY_S = 1.8e9, 86400


@given(st.integers(-70, 70), st.integers(-60, 60), st.integers(0, 359), st.integers(1, 300))
def test_a_window_is_open_just_when_the_bearing_or_its_opposite_is_in_the_sector(
    latitude, declination, first, width
):
    assume(abs(abs(latitude) - abs(declination)) > 1)
    pad, dec = Pad.at(site_at(latitude + 0.3, 0)), np.radians(declination + 0.4)
    sector = Sector(first + 0.5, (first + width) % 360 + 0.5)

    def target(utc_s):
        return TargetVector(direction(np.zeros_like(utc_s), dec), lambda time_to_injection_s: np.pi)

    solver = WindowSolver(
        CrossingFinder(ParkingOrbitModel.from_pad(pad, None, None, 15, 15, 0), target),
        Sectors((sector,)),
    )
    windows = solver.find_windows(START_S - DAY_S, START_S + DAY_S)
    times = START_S + np.arange(0, DAY_S, 97.0)
    hour, lat = apparent_sidereal_rad(times), pad.declination_rad
    bearing = np.degrees(
        np.arctan2(-np.sin(hour), np.tan(dec) * np.cos(lat) - np.sin(lat) * np.cos(hour))
    )
    for long_way in (False, True):
        own, expected = (
            windows[windows.long_way == long_way],
            sector.contains(bearing + 180 * long_way),
        )
        found = ((times[:, None] >= own.open_s) & (times[:, None] <= own.close_s)).any(axis=1)
        assert np.array_equal(found, expected) or (expected.all() and not len(own))
    edges = solver.flights_through(windows, 2)
    assert solver.crossing_finder.out_of_plane(edges.utc_s, edges.azimuth_rad) == pytest.approx(
        0, abs=1e-7
    )
