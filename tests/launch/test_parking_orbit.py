"""The way from the pad to the injection, beside integrations and closed forms worked apart."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import planner
from planner.astro import planes
from planner.launch.parking_orbit import ParkingOrbitModel, TargetVector
from planner.launch.sites import Pad, site_at
from planner.launch.vehicles import find_vehicle
from planner.numerics.vectors import angle_between_rad, direction, rotated_in_plane, unit
from tests.support.gravity import MU, flown_under_j2

PAD = Pad.at(site_at(28.6, -80.6))


@pytest.fixture(scope="module")
def saturn():
    vehicle = find_vehicle("saturn-v", planner.Context())
    return ParkingOrbitModel.from_pad(PAD, vehicle, None, 0, 0, 0)


@pytest.mark.parametrize("waits", [False, True])
@pytest.mark.parametrize("coast_deg", [70, 200, 490])
def test_the_plane_after_a_coast_is_the_integrated_one(saturn, coast_deg, waits):
    model = saturn.with_short_period_terms()
    model = model.one_revolution_later() if waits else model
    start, normal = model.insertion(PAD.fixed, np.radians(72))
    injection = model.after_coast(start, normal, np.radians(coast_deg))
    state = model.radius_km * start, model.speed_km_s * np.cross(normal, start)
    position, velocity = flown_under_j2(*state, injection.time_to_injection_s - model.climb_s)
    flown_normal = unit(np.cross(position, velocity))
    moved_rad = angle_between_rad(flown_normal, normal)
    assert angle_between_rad(injection.normal, flown_normal) < 0.015 * moved_rad
    assert np.degrees(angle_between_rad(injection.perigee, position)) < 3


@pytest.mark.parametrize("extra_revs", [0, 2])
def test_climb_coast_burn_and_anomaly_add_up_to_the_range_angle(extra_revs):
    model = ParkingOrbitModel.from_pad(PAD, None, 200, 17, 9, extra_revs)
    utc_s, azimuth_rad = np.array([1.8e9]), np.radians(100)
    site = model.site(utc_s)
    toward = rotated_in_plane(site, planes.normal_of_azimuth(site, azimuth_rad), np.radians(300))
    flight = model.fly(TargetVector(toward, lambda _: np.radians(170)), utc_s, azimuth_rad)
    assert np.degrees(flight.coast_rad) == pytest.approx(300 - 170 - 17 - 9 + 360 * extra_revs)
    period_s = 2 * np.pi * np.sqrt(6578.137**3 / MU)
    assert flight.time_to_injection_s == pytest.approx(period_s * (130 / 360 + extra_revs))


@pytest.mark.parametrize("azimuth_deg", [10, 45, 130, 200])
def test_the_pads_sideways_speed_tilts_the_plane_as_it_does_a_point_mass(saturn, azimuth_deg):
    """The point mass is held on the ascent's arc at the orbit's radius, and is free across it."""
    ascent = saturn.ascent
    across = planes.normal_of_azimuth(PAD.fixed, np.radians(azimuth_deg))
    pad_km_s = np.cross([0, 0, 7.292115e-5], PAD.radius_km * PAD.fixed)
    z, z_rate = solve_ivp(
        lambda _, y: [y[1], -MU * y[0] / (ascent.orbit_radius_km**2 + y[0] ** 2) ** 1.5],
        (0, ascent.duration_s),
        [0, pad_km_s @ across],
        rtol=1e-10,
    ).y[:, -1]
    up = rotated_in_plane(PAD.fixed, across, ascent.downrange_rad)
    position = ascent.orbit_radius_km * up + z * across
    velocity = ascent.orbit_speed_km_s * np.cross(across, up) + z_rate * across
    _, normal = ascent.insertion(PAD.fixed, np.radians(azimuth_deg))
    assert normal == pytest.approx(unit(np.cross(position, velocity)), abs=1e-4)


def test_the_cost_of_steering(saturn):
    ascent, miss_rad = saturn.ascent, 0.002
    speed, duration_s = ascent.orbit_speed_km_s, ascent.duration_s
    turned = speed * np.linalg.norm(direction(miss_rad, 0.0) - direction(0.0, 0.0))
    assert ascent.steering_km_s(miss_rad, False) == pytest.approx(turned)

    def over_the_climb(function):
        return quad(lambda t: speed / duration_s * function(t), 0, duration_s)[0]

    def yaw_rad(t):
        return 0.01 * (1 - 2 * t / duration_s)

    aside_km = over_the_climb(lambda t: np.sin(yaw_rad(t)) * (duration_s - t))
    lost_km_s = over_the_climb(lambda t: 1 - np.cos(yaw_rad(t)))
    cost_km_s = ascent.steering_km_s(aside_km / ascent.orbit_radius_km, True)
    assert cost_km_s == pytest.approx(lost_km_s, rel=1e-3)
    for in_climb in (False, True):
        assert ascent.steering_km_s(ascent.reach_rad(0.05, in_climb), in_climb) == pytest.approx(
            0.05
        )


def test_the_heading_over_the_ground_is_that_of_the_velocity_less_the_pads():
    east, north = planes.east_and_north(PAD.fixed)
    relative = 7.8 * planes.heading(PAD.fixed, 0.8) - PAD.speed_km_s * east
    expected = np.arctan2(relative @ east, relative @ north)
    assert planes.rotating_azimuth_rad(0.8, 7.8, PAD.speed_km_s) == pytest.approx(expected)
