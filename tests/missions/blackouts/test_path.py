"""Paths from files, good and bad, and the rough one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skyfield.api import wgs84

import planner
from planner.formats.trajectories import read_trajectory
from planner.missions.blackouts.path_sources import find_path
from planner.missions.blackouts.request import BlackoutRequest
from tests.support import ROOT
from tests.support.paths import SPIN, csv_text, flight, turned

ASCENT = (ROOT / "configs/examples/ascent.csv").read_text()
AFTER_S, STATES = flight("prograde")
FIXED_KM = turned(STATES[:, :3], -SPIN * AFTER_S)
LINES = csv_text(AFTER_S, STATES).splitlines(keepends=True)


def found(text=None, **options):
    return find_path(BlackoutRequest(trajectory_text=text, **options), planner.Context())


def path(text=None, **options):
    return found(text, **options).path


def codes(messages):
    return [message.code for message in messages]


def test_a_short_path_is_coasted_on_and_says_so():
    short, warnings = found("".join(LINES[:40]))
    assert short.last_s == 10_800
    assert codes(warnings) == ["partial_path", "path_extended"]
    assert np.abs(short.position_km(AFTER_S) - FIXED_KM).max() < 0.1


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0, 40_000))
def test_geodetic_points_are_where_skyfield_puts_them(latitude, longitude, height):
    text = f"time_s,lat_deg,lon_deg,alt_km\n0,{latitude!r},{longitude!r},{height!r}\n"
    place = wgs84.latlon(latitude, longitude, 1000 * height).itrs_xyz.km
    assert read_trajectory(text, "a").position_km[0] == pytest.approx(place, abs=1e-5)


@pytest.mark.parametrize(
    "saved",
    [
        "\ufeff" + ASCENT.replace("\n", "\r\n") + "\r\n,,,\r\n",
        ASCENT.replace(",", ";").replace(".", ","),
        ASCENT.replace(",", "\t"),
        ASCENT.replace("time_s", "Time (s)").replace("altitude_km", "Altitude [km]"),
    ],
    ids=["excel", "decimal commas", "tabs", "headings"],
)
def test_a_path_as_people_save_it(saved):
    assert np.array_equal(path(saved).position_km(AFTER_S), path(ASCENT).position_km(AFTER_S))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (csv_text(AFTER_S, STATES, scale=1000), "as if in metres"),
        (csv_text(AFTER_S, STATES, scale=0.621), "under the ground"),
        (csv_text(AFTER_S, STATES, fixed=False), "inertial axes"),
        (
            "".join([*LINES[:5], LINES[6], LINES[5], *LINES[7:]]),
            "line 7: the times are out of order",
        ),
        (ASCENT.replace(",1.831", ",-30"), "under the ground"),
        (ASCENT.replace(",1.831", ",high"), "line 4"),
        ("".join(LINES[:3]), "four points"),
        ((ROOT / "tle_cache/iss.tle").read_text(), "Give it as --catalog"),
        ("a,b\n1,2\n", "time_s"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_path_gets_its_cause(cli, tmp_path, text, cause):
    (tmp_path / "path.csv").write_text(text)
    cli("blackouts", tmp_path / "path.csv").assert_refused(cause)


def test_a_rough_path_reaches_its_orbit_and_says_how_rough_it_is():
    given = {"site": "vandenberg-4e", "inclination": 97.6, "parking_km": 550}
    after_s = np.arange(1000, 10_000, 100.0)
    position = turned(path(**given).position_km(after_s), SPIN * after_s)
    normal = np.cross(position[0], position[5])
    assert np.degrees(np.arccos(normal[2] / np.linalg.norm(normal))) == pytest.approx(97.6, abs=0.1)
    assert np.linalg.norm(position, axis=1) - 6378.137 == pytest.approx(550, abs=25)
    result = planner.blackouts(**given, start="2025-03-14")
    assert "rough_path" in codes(result.messages)
    assert result.summary["zones_km"]["payload"] == [50, 50]
    assert "azimuth_not_allowed" in codes(found(site="vandenberg-4e", azimuth=90).warnings)
