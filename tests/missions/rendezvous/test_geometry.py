"""Each quantity at a crossing, beside skyfield, an integration or a closed form worked apart."""

import numpy as np
import pytest
from scipy.optimize import brentq
from skyfield.api import EarthSatellite, load, load_file, wgs84

import planner
from planner.crosscheck.rendezvous.catch_up import catch_up_s_per_deg
from planner.missions.rendezvous.inplane import solve
from planner.missions.rendezvous.liftoff.steering import steering_cost_m_s
from planner.missions.rendezvous.request import InPlaneRequest
from planner.missions.rendezvous.scene import scene_of
from planner.sky.bodies import EARTH
from planner.sky.ephemeris import load_ephemeris
from tests.support import job
from tests.support.orbits import ISS_DAY, as_json, omm

TIMESCALE = load.timescale()
PAD = wgs84.latlon(28.6083, -80.6041)
PROGRADE = omm()
RETROGRADE = omm(inclination=125.0, mean_motion=14.6)
ECCENTRIC = omm(eccentricity=0.4, mean_motion=6.5, bstar=0.0)
both_ways = pytest.mark.parametrize("fields", [PROGRADE, RETROGRADE], ids=["ISS", "retrograde"])


def solved(fields, **options):
    request = InPlaneRequest.parse(ISS_DAY | {"elements": as_json(fields)} | options)
    return solve(request, planner.Context())


def at(utc_s):
    days, seconds = divmod(utc_s, 86400)
    return TIMESCALE.utc(1970, 1, 1 + int(days), 0, 0, seconds)


def angle_ahead_deg(fields, utc_s, of_km):
    """How far the target is ahead of a direction, round its own orbit."""
    state = EarthSatellite.from_omm(TIMESCALE, fields).at(at(utc_s))
    position = state.position.km
    normal = np.cross(position, state.velocity.km_per_s)
    sine = np.cross(of_km, position) @ normal / np.linalg.norm(normal)
    return np.degrees(np.arctan2(sine, of_km @ position))


def phase_deg(fields, utc_s):
    return angle_ahead_deg(fields, utc_s, PAD.at(at(utc_s)).position.km)


def signed_deg(angle_deg):
    return (angle_deg + 180) % 360 - 180


@both_ways
def test_the_site_turns_once_relative_to_the_node_between_like_crossings(fields):
    rendezvous = solved(fields, plane_model="mean", direction="north", days=2.2)
    turn_s = np.diff(rendezvous.result.seconds("time"))[0]
    assert 2 * np.pi / rendezvous.found.geometry.relative_spin_rad_s == pytest.approx(turn_s, abs=8)


@both_ways
def test_the_phantom_plane_is_that_of_a_chaser_integrated_under_j2(fields):
    geometry = solved(fields, plane_model="mean").found.geometry
    position_km, velocity_km_s = geometry.state
    just_below_km = 1e4  # a parking orbit above the target is kept 20 km below it
    integrated = catch_up_s_per_deg(EARTH, position_km[0], velocity_km_s[0], just_below_km)
    assert geometry.seconds_per_catch_up_rad[0] * np.pi / 180 == pytest.approx(integrated, rel=0.01)


@both_ways
def test_the_phase_and_the_catch_up_angle_are_skyfields(fields):
    """The catch-up angle is counted from where the pad is at the in-plane time."""
    for row in solved(fields, vehicle="generic", laps=1).result:
        truth_deg = phase_deg(fields, row.time.timestamp())
        assert signed_deg(row.phase_deg - truth_deg) == pytest.approx(0, abs=0.01)
        pad_in_plane_km = PAD.at(at(row.time.timestamp())).position.km
        truth_deg = angle_ahead_deg(fields, row.liftoff.timestamp(), pad_in_plane_km)
        assert signed_deg(row.catch_up_deg - truth_deg) == pytest.approx(0, abs=0.4)


def test_an_eccentric_targets_mean_phase_is_the_time_since_it_passed_the_site():
    geometry = solved(ECCENTRIC).found.geometry
    period_s = 86400 / 6.5
    assert geometry.eccentricity == pytest.approx(0.4, abs=1e-3)
    assert 2 * np.pi / geometry.mean_motion_rad_s == pytest.approx(period_s, rel=2e-3)
    for utc_s, mean_phase_rad in zip(geometry.utc_s, geometry.mean_phase_rad, strict=True):
        pad_km = PAD.at(at(utc_s)).position.km
        since_s = mean_phase_rad % (2 * np.pi) / (2 * np.pi) * period_s

        def ahead_deg(before_s, utc_s=utc_s, pad_km=pad_km):
            return angle_ahead_deg(ECCENTRIC, utc_s - before_s, pad_km)

        assert since_s == pytest.approx(brentq(ahead_deg, since_s - 600, since_s + 600), abs=20)


def test_a_liftoff_at_a_set_phase_has_skyfields_phase(tmp_path):
    (tmp_path / "v.toml").write_text(
        "[vehicles.mine]\nascent_s = 555\ndownrange_deg = 14.3\n[[vehicles.mine.fits]]\n"
        'latitude_deg = 28.6\nlongitude_deg = -80.6\ninclination_deg = 51.6\ndirection = "north"\n'
        "lead_s = -300\nscatter_s = 600\nphase_deg = 195"
    )
    options = {"vehicle": "mine", "vehicles_file": tmp_path / "v.toml", "direction": "north"}
    (row,) = planner.in_plane_times(elements=as_json(PROGRADE), **ISS_DAY, **options)
    assert phase_deg(PROGRADE, row.liftoff.timestamp()) % 360 == pytest.approx(195, abs=0.01)


@both_ways
def test_the_azimuths_are_those_of_the_velocity_in_space_and_over_the_ground(fields):
    for row in solved(fields).result:
        pad = PAD.at(at(row.time.timestamp()))
        target = EarthSatellite.from_omm(TIMESCALE, fields).at(pad.t)
        forward = np.cross(np.cross(target.position.km, target.velocity.km_per_s), pad.position.km)
        inertial_km_s = np.sqrt(398600.4 / 6578.1) * forward / np.linalg.norm(forward)
        over_ground_km_s = inertial_km_s - pad.velocity.km_per_s
        east = pad.velocity.km_per_s / np.linalg.norm(pad.velocity.km_per_s)
        north = np.cross(pad.position.km, east) / np.linalg.norm(pad.position.km)
        for found_deg, velocity in (
            (row.azimuth_deg, inertial_km_s),
            (row.azimuth_rotating_deg, over_ground_km_s),
        ):
            truth_deg = np.degrees(np.arctan2(velocity @ east, velocity @ north))
            assert signed_deg(found_deg - truth_deg) == pytest.approx(0, abs=0.01)


def test_a_window_ends_where_a_plane_change_costs_the_budget():
    """From the equator into a fixed polar plane, the pad leaves the plane at the Earth's rate."""
    options = {"plane": "90,0", "frame": "date", "site": "0,0", "vehicle": "generic"}
    rendezvous = solve(InPlaneRequest.parse(ISS_DAY | options), planner.Context())
    vehicle = rendezvous.vehicle
    speed_m_s = 1e3 * np.sqrt(398600.4 / (6378.137 + vehicle.parking_km))
    half_window_s = 2 * np.arcsin(vehicle.steering_m_s / (2 * speed_m_s)) / 7.292115e-5
    row = rendezvous.result[0]
    assert (row.liftoff - row.open).total_seconds() == pytest.approx(half_window_s, abs=0.01)
    assert (row.close - row.liftoff).total_seconds() == pytest.approx(half_window_s, abs=0.01)

    utc_s = row.time.timestamp() + half_window_s * np.array([-1, 0, 0.5])
    crossing = rendezvous.found.crossing[[0, 0, 0]]
    cost_m_s = steering_cost_m_s(rendezvous.found.geometry, vehicle, crossing, utc_s)
    assert cost_m_s == pytest.approx(vehicle.steering_m_s * np.array([1, 0, 0.5]), abs=0.01)


@pytest.mark.parametrize(
    ("inclination", "direction", "node_deg", "azimuth_deg"),
    [(60, "north", 40, 30), (60, "south", -140, 150), (100, "north", 40, 350)],
)
def test_a_steering_plane_from_the_equator(inclination, direction, node_deg, azimuth_deg):
    """There the site is at a node; and a node moved by b leaves it asin(sin i sin b) away."""
    options = {"site": "0,40", "inclination": inclination, "direction": direction}
    (plain,) = job("steer", **options)
    assert plain.node_longitude_deg == pytest.approx(node_deg)
    assert plain.azimuth_deg == pytest.approx(azimuth_deg)
    (biased,) = job("steer", **options, bias_deg=5)
    miss_deg = np.degrees(np.arcsin(np.sin(np.radians(inclination)) * np.sin(np.radians(5))))
    assert biased.node_longitude_deg == pytest.approx(node_deg + 5)
    assert biased.miss_deg == pytest.approx(miss_deg)


def test_a_steering_plane_that_cannot_reach_the_site():
    result = job("steer", site="ksc-39a", inclination=20)
    assert result[0].miss_deg == pytest.approx(28.447 - 20, abs=1e-3)
    assert not result[0].azimuth_allowed
    assert "plane_out_of_reach" in [message.code for message in result.messages]


def test_the_map_is_skyfields():
    scene = scene_of(solved(PROGRADE))
    time = at(scene.utc_s)
    satellite = EarthSatellite.from_omm(TIMESCALE, PROGRADE)
    below = wgs84.subpoint_of(satellite.at(time))
    middle_deg = scene.track_deg[len(scene.track_deg) // 2]
    assert middle_deg == pytest.approx([below.longitude.degrees, below.latitude.degrees], abs=0.01)
    for place_deg in (middle_deg, scene.site_deg):
        assert np.linalg.norm(scene.plane_deg - place_deg, axis=1).min() < 0.5

    kernel = load_file(str(load_ephemeris().path))

    def sun_elevation_deg(longitude_deg, latitude_deg):
        observer = kernel["earth"] + wgs84.latlon(latitude_deg, longitude_deg)
        return observer.at(time).observe(kernel["sun"]).apparent().altaz()[0].degrees

    for place_deg in scene.terminator_deg[::150]:
        assert sun_elevation_deg(*place_deg) == pytest.approx(0, abs=0.02)
    assert sun_elevation_deg(0, scene.dark_pole_deg) < 0
    kernel.close()
