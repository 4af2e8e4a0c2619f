import os

import numpy as np
import pytest
from skyfield.api import wgs84
from skyfield.framelib import itrs

import planner
from planner.crosscheck.frames import skyfield_time
from tests.support import assert_agrees, job

SCALE = int(os.environ.get("PLANNER_TEST_SCALE", "1"))
ASYMPTOTE = {"site": "cape-41", "c3": 12, "rla": 130, "start": "2026-11-01"}


def warning_codes(result):
    return [message.code for message in result.messages if message.level == "warning"]


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_the_site_is_in_the_plane_on_the_heading_asked_for_by_all_three_methods(seed):
    random = np.random.default_rng(seed)
    site, azimuth = (
        (random.uniform(-70, 70), random.uniform(-180, 180)),
        random.choice([0, 90, 270, *random.uniform(0, 360, 7)]),
    )
    reach_deg = np.degrees(
        np.arccos(abs(np.cos(np.radians(site[0])) * np.sin(np.radians(azimuth))))
    )
    dla, rla = (
        (0, 90 * seed)
        if seed < 4
        else (random.uniform(-0.9, 0.9) * reach_deg, random.uniform(0, 360))
    )
    options = {
        "site": site,
        "azimuth": azimuth,
        "c3": random.uniform(0, 120),
        "dla": dla,
        "rla": rla,
    }
    result = planner.departure_windows(**options)
    time = skyfield_time(result.seconds("time"))
    up, normal = (
        wgs84.latlon(*site).at(time).position.km.T,
        np.cross(result["position_km"], result["velocity_km_s"]),
    )
    up, normal = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (up, normal))
    east, ahead = np.cross(itrs.rotation_at(time)[2].T, up), np.cross(normal, up)
    heading = np.degrees(
        np.arctan2(np.sum(ahead * east, axis=1), np.sum(ahead * np.cross(up, east), axis=1))
    )
    assert set(result["injection"]) == {"ascending", "descending"}
    assert np.sum(up * normal, axis=1) == pytest.approx(0, abs=1e-7)
    assert (heading - azimuth + 180) % 360 == pytest.approx(180, abs=1e-5)
    comparison = job("compare depart", **options)
    assert_agrees(comparison)
    assert max(abs(row.difference) for row in comparison if row.unit == "s") < 0.01


def test_an_asymptote_at_the_pole_needs_a_polar_plane():
    result = planner.departure_windows(**ASYMPTOTE, dla=90, frame="date", at="2026-11-01T03:00")
    assert sorted(np.round(result["azimuth_deg"]) % 360) == [0, 180]
    assert result["dla_deg"] == pytest.approx(90)


@pytest.mark.parametrize(
    "options", [{"dla": 90, "azimuth": 0}, {"dla": 0, "azimuth": 90, "site": "0,0"}]
)
def test_an_asymptote_that_never_leaves_the_plane_allows_any_time(options):
    result = planner.departure_windows(**ASYMPTOTE | options, frame="date")
    assert (len(result), warning_codes(result)[0]) == (0, "always_open")
    assert_agrees(job("compare depart", **ASYMPTOTE | options, frame="date"))


def test_the_inverses_give_back_the_azimuth_and_the_asymptote():
    row = planner.departure_windows(**ASYMPTOTE, dla=-15, azimuth=105)[0]
    assert planner.departure_windows(**ASYMPTOTE, dla=-15, at=row.time)[
        "azimuth_deg"
    ] == pytest.approx([105, 285], abs=1e-4)
    elements = [
        row[name]
        for name in (
            "semi_major_axis_km",
            "eccentricity",
            "inclination_deg",
            "raan_deg",
            "arg_perigee_deg",
        )
    ]
    for given in ({"state": row.position_km + row.velocity_km_s}, {"hyperbola": elements}):
        assert list(job("asymptote", **given)[0].values()) == pytest.approx([12, -15, 130, 185])


def test_windows_turn_back_where_the_declination_forbids_azimuths():
    free, split = (
        planner.departure_windows(**ASYMPTOTE, dla=dla, azimuth="70..110") for dla in (10, 31)
    )
    assert [(row.azimuth_open_deg, row.azimuth_close_deg) for row in free] == [(70, 110)] * 2
    assert sorted((row.azimuth_open_deg, row.azimuth_close_deg) for row in split) == [
        (70, 70),
        (110, 110),
    ]
    assert warning_codes(split)[0] == "azimuth_gap"
    assert_agrees(job("compare depart", **ASYMPTOTE, dla=31, azimuth="70..110"))


def test_out_of_reach_gets_the_inclination_and_the_azimuths_that_would_do():
    result = planner.departure_windows(**ASYMPTOTE, dla=41.2, azimuth="90..110", frame="date")
    assert (len(result), warning_codes(result)) == (0, ["declination_out_of_reach"])
    assert "inclination of 41.2° or more, and azimuths 90..110 reach 34.3°" in result.warnings[0]
    assert "301.2..58.8" in result.warnings[0]
    assert [
        len(planner.departure_windows(**ASYMPTOTE, dla=41.2, azimuth=a, frame="date"))
        for a in (58.8, 58.9)
    ] == [2, 0]


def test_a_vehicle_lifts_off_earlier_and_still_reaches_the_asymptote():
    plain, flown = (
        planner.departure_windows(**ASYMPTOTE, dla=5, azimuth=90, vehicle=v)
        for v in (None, "atlas-v")
    )
    assert flown.seconds("time") - plain.seconds("time") == pytest.approx(
        8 / 360 * 60 * flown["coast_min"] + 6, abs=8
    )
    assert_agrees(job("compare depart", **ASYMPTOTE, dla=5, azimuth=100, vehicle="atlas-v"))


def test_the_asymptote_to_a_planet_is_solved_again_at_each_liftoff():
    trip = {
        "to": "mars",
        "arrival": "2027-08-19",
        "site": "cape-41",
        "start": "2026-10-20",
        "days": 2,
    }
    for row in planner.departure_windows(**trip, azimuth=95):
        (cell,) = planner.porkchop("mars", depart=row.time, arrive="2027-08-19")
        assert (row.c3_km2_s2, row.dla_deg, row.rla_deg) == pytest.approx(
            (cell.c3_km2_s2, cell.dla_deg, cell.rla_deg), abs=1e-6
        )
    assert_agrees(job("compare depart", **trip, azimuth="80..100"))


def test_the_launch_period_is_the_days_that_have_a_launch():
    limits = {"site": "cape-41", "azimuth": "90..100"}
    grid = planner.porkchop(
        "mars", depart="2026-09-15..2026-11-10", arrive="2027-08-19", max_c3=12, **limits
    )
    (period,) = grid.summary["launch_periods"]
    days = [
        row for row in grid if period["first"][:10] <= f"{row.depart:%F}" <= period["last"][:10]
    ]
    assert [row for row in grid if row.feasible] == days
    assert days[0].c3_km2_s2 <= 12 < grid[grid.rows.index(days[0]) - 1].c3_km2_s2
    assert (
        days[-1].dla_deg
        < grid.summary["declination_limit_deg"]
        < grid[grid.rows.index(days[-1]) + 1].dla_deg
    )


def test_a_cell_that_arrives_before_it_leaves_has_no_value():
    grid = planner.porkchop(
        "venus", depart="2028-01-01..2028-03-01", arrive="2028-01-31..2028-07-01", step_days=30
    )
    assert [row.c3_km2_s2 is None and row.type is None for row in grid] == [
        row.arrive <= row.depart for row in grid
    ]


def test_whole_revolutions_are_used_where_they_need_less():
    plain, turning = (
        planner.porkchop(
            "mars",
            depart="2026-01-01..2027-01-01",
            arrive="2028-03-01..2029-01-01",
            step_days=10,
            revolutions=n,
        )
        for n in (0, 1)
    )
    assert {"III", "IV"} <= set(turning["type"])
    assert np.all(turning["c3_km2_s2"] <= plain["c3_km2_s2"])
    assert np.min(turning["c3_km2_s2"]) < 12 < np.min(plain["c3_km2_s2"])
