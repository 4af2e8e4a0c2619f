"""Each formula beside a truth that is worked apart from it: vectors, or scipy's integration."""

from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

import planner
from planner.missions.lunar.conic import plane_change
from planner.missions.lunar.conic.moons import EphemerisMoon, MeanMoon
from planner.missions.lunar.conic.transfer import LunarTransfer
from planner.missions.lunar.integrated.eclipses import longest_eclipse_s
from planner.missions.lunar.integrated.propagation import CowellPropagator
from planner.missions.lunar.landing import Landing
from planner.missions.lunar.state_vectors import SampledPaths, StateVector
from planner.missions.lunar.targeting import free_return, tli_opportunities
from planner.missions.lunar.targeting.legs import LegPropagator
from planner.missions.lunar.targeting.perilune import (
    ByInclination,
    ByLatitude,
    OverLandingSite,
    Perilune,
    ReferenceAxes,
)
from planner.missions.lunar.targeting.perilune_arrivals import speed_with_j2_km_s
from planner.missions.lunar.targeting.pseudostate import lunar_flyby
from planner.missions.lunar.third_bodies import ThirdBodies
from planner.sky.ephemeris import load_ephemeris
from tests.support.lunar import EARTH_MU, EARTH_RADIUS_KM, MOON_MU, oblate_earth_km_s2, reflown

MOON_RADIUS_KM = 1737.4
DAY_S = 86400.0
EPOCH_S = datetime(2000, 1, 10, tzinfo=UTC).timestamp()  # when the pole of date is the ICRF's
X, Y, Z = np.eye(3)


@pytest.fixture(scope="module")
def third_bodies():
    return ThirdBodies(load_ephemeris(), EPOCH_S - 10 * DAY_S, EPOCH_S + 10 * DAY_S)


def turned(vector, axis, angle_rad):
    return Rotation.from_rotvec(angle_rad * axis).apply(vector)


def angle_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1)))


def integrated(acceleration, position, velocity, duration_s, event=None):
    def motion(_, state):
        return np.append(state[3:], acceleration(state[:3]))

    start = np.append(position, velocity)
    return solve_ivp(motion, (0, duration_s), start, "DOP853", events=event, rtol=1e-11, atol=1e-9)


def point_mass(mu):
    return lambda position: -mu * position / np.linalg.norm(position) ** 3


@pytest.mark.parametrize("true_anomaly_deg", [150, 170])
def test_a_plane_change_at_tli_is_the_one_that_reaches_the_aim_point(true_anomaly_deg):
    """A transfer from x in the x-y plane is turned by 3° about its burn's centroid."""
    centroid = turned(X, Z, np.radians(4.5))
    true_anomaly_rad = np.radians(true_anomaly_deg)
    aim_point = turned(turned(X, Z, true_anomaly_rad), centroid, np.radians(3))
    found_rad = tli_opportunities.plane_change_rad(aim_point[2], true_anomaly_rad)
    assert np.degrees(found_rad) == pytest.approx(3)
    assert tli_opportunities.transfer_normal(X, Z, found_rad) @ aim_point == pytest.approx(0)


def test_two_tli_opportunities_cost_the_same_once_the_wait_is_counted():
    true_anomaly_rad = np.radians(94.5)  # a right angle from the burn, so that sin β = sin Δi
    apart_deg = 4.0
    held = tli_opportunities.shared_out_of_plane(0, np.sin(np.radians(apart_deg)), true_anomaly_rad)
    first_deg = np.degrees(np.arcsin(held))
    second_deg = apart_deg - first_deg
    assert first_deg**2 == pytest.approx(second_deg**2 + 1.5**2, abs=0.02)
    assert tli_opportunities.first_share(np.radians(1.0)) == 1


def test_the_calendars_tli_pays_for_its_plane_change():
    options = {"start": "2027-01-10", "days": 0.5, "azimuth": 80, "flight_hours": 72}
    (row,) = planner.lunar_calendar("ksc-39a", **options, second_injection="free-return")
    radius_km = EARTH_RADIUS_KM + 185
    circular_km_s = np.sqrt(EARTH_MU / radius_km)
    speed_km_s = np.sqrt(row.c3_open_km2_s2 + 2 * circular_km_s**2)
    change = turned(speed_km_s * Y, X, np.radians(row.plane_change_deg)) - circular_km_s * Y
    assert row.plane_change_deg > 1
    assert row.delta_v_open_m_s == pytest.approx(1e3 * np.linalg.norm(change), abs=0.01)
    wait_s = (row.second_injection_time_open - row.injection_time_open).total_seconds()
    assert wait_s == pytest.approx(2 * np.pi * radius_km / circular_km_s, abs=60)


@pytest.mark.parametrize("place", plane_change.BURN_PLACES)
def test_the_plane_change_that_a_delta_v_buys_costs_that_delta_v(place):
    radius_km = 6563.0
    transfer = LunarTransfer.with_duration(radius_km, np.array([384_400.0]), np.array([2.2e5]))
    circular_km_s = np.sqrt(EARTH_MU / radius_km)
    perigee_km_s = circular_km_s * np.sqrt(1 + transfer.eccentricity[0])
    to_go_rad = 0.3
    (turn_rad,) = plane_change.plane_change_bought_rad(
        place, 0.15, circular_km_s, transfer, to_go_rad
    )
    if place == "injection":
        burn = turned(perigee_km_s * Y, X, turn_rad) - circular_km_s * Y
        cost_km_s = np.linalg.norm(burn) - (perigee_km_s - circular_km_s)
    else:
        transverse_km_s = circular_km_s
        if place == "transfer":  # the angular momentum is that of the perigee
            there_km = transfer.at(transfer.true_anomaly_rad - to_go_rad).radius_km[0]
            transverse_km_s = perigee_km_s * radius_km / there_km
        cost_km_s = transverse_km_s * np.linalg.norm(turned(Y, X, turn_rad) - Y)
    assert cost_km_s == pytest.approx(0.15)
    moon = turned(turned(X, Z, to_go_rad), X, turn_rad)
    assert plane_change.miss_made_good_rad(turn_rad, to_go_rad) == pytest.approx(np.arcsin(moon[2]))


@pytest.mark.parametrize("hours", [20, 60, 240])
def test_a_transfer_reaches_its_distance_in_its_time(hours):
    transfer = LunarTransfer.with_duration(
        6563.0, np.array([384_400.0]), np.array([3600.0 * hours])
    )
    velocity = transfer.perigee_speed_km_s[0] * Y
    end = integrated(point_mass(EARTH_MU), 6563 * X, velocity, 3600 * hours).y[:, -1]
    radial = turned(X, Z, transfer.true_anomaly_rad[0])
    assert end[:3] == pytest.approx(384_400 * radial, abs=0.1)
    assert transfer.arrival_velocity_km_s(radial, Z)[0] == pytest.approx(end[3:], abs=1e-6)


@pytest.mark.parametrize("declination_deg", [0, 30, 60])
def test_the_speed_under_j2_leaves_the_conics_energy_far_away(declination_deg):
    radial = turned(X, -Y, np.radians(declination_deg))
    speed_km_s = speed_with_j2_km_s(10.95, 6563.0, radial[2])
    end = integrated(oblate_earth_km_s2, 6563 * radial, speed_km_s * Y, 2 * DAY_S).y[:, -1]
    c3_km2_s2 = end[3:] @ end[3:] - 2 * EARTH_MU / np.linalg.norm(end[:3])
    assert c3_km2_s2 == pytest.approx(10.95**2 - 2 * EARTH_MU / 6563, abs=1e-5)


@pytest.mark.parametrize("plane", [ByInclination(120, "south"), ByLatitude(-20)])
def test_the_pseudostates_are_the_hyperbola_flown_out_and_a_line_flown_back(plane):
    overlap_s = 2e5
    axes = ReferenceAxes(lunar_pole=Z[np.newaxis], reference_normal=-Z[np.newaxis])
    relative_km_s = np.array([[0.9, 0.3, 0.1]])
    flyby = lunar_flyby(relative_km_s, np.array([overlap_s]), Perilune(110, plane), axes)
    position = flyby.perilune.position_km[0]
    velocity = flyby.perilune.velocity_km_s[0]
    for pseudostate, time_s in ((flyby.inbound, -overlap_s), (flyby.outbound, overlap_s)):
        end = integrated(point_mass(MOON_MU), position, velocity, time_s).y[:, -1]
        assert pseudostate.position_km[0] == pytest.approx(end[:3] - time_s * end[3:], abs=0.1)
        assert pseudostate.velocity_km_s[0] == pytest.approx(end[3:], abs=1e-6)
    assert np.linalg.norm(position) == pytest.approx(MOON_RADIUS_KM + 110)
    if isinstance(plane, ByInclination):
        assert angle_deg(np.cross(position, velocity), Z) == pytest.approx(120)
        assert position[2] < 0
    else:
        assert 90 - angle_deg(position, Z) == pytest.approx(-20)
        assert np.cross(position, velocity)[2] < 0


def test_an_loi_from_v_infinity_is_the_speed_gained_in_falling_less_the_circular_speed():
    radius_km = MOON_RADIUS_KM + 110
    far = integrated(point_mass(MOON_MU), radius_km * X, 2.5 * Y, 1e11).y[3:, -1]
    perilune = Perilune(110, ByLatitude(0))
    expected_km_s = 2.5 - np.sqrt(MOON_MU / radius_km)
    assert perilune.coplanar_insertion_km_s(np.linalg.norm(far)) == pytest.approx(expected_km_s)


def test_an_loi_into_the_orbit_over_a_site_pays_for_the_turn():
    perilune = Perilune(110, OverLandingSite(Landing(0, 0, 0), 270))
    axes = ReferenceAxes(lunar_pole=Z, reference_normal=turned(Z, X, np.radians(10)))
    loi = perilune.orbit_insertion(StateVector(perilune.radius_km * X, 2.5 * Y), axes)
    circular_km_s = np.sqrt(MOON_MU / perilune.radius_km)
    squared = 2.5**2 + circular_km_s**2 - 2 * 2.5 * circular_km_s * np.cos(np.radians(10))
    assert loi.delta_v_km_s == pytest.approx(np.sqrt(squared))
    assert np.degrees(loi.plane_change_rad) == pytest.approx(10)


def test_the_orbit_over_a_site_allows_for_the_moons_turn_until_the_landing(third_bodies):
    """The site 0,0 faces the Earth within 8° of libration, and the Moon turns 40° in three days."""
    perilune_s = np.array([EPOCH_S])
    plane = OverLandingSite(Landing(0, 0, delay_s=3 * DAY_S), azimuth_deg=0)
    normal = plane.axes(perilune_s, third_bodies.moon(perilune_s)).reference_normal
    to_earth = load_ephemeris().position_km("earth", "moon", perilune_s + 3 * DAY_S)
    assert angle_deg(normal, to_earth) == pytest.approx(90, abs=8)


def test_the_sun_stood_ten_degrees_high_and_rising_when_apollo_11_landed():
    (row,) = planner.lunar_calendar(
        "ksc-39a",
        start="1969-07-16T12:00",
        days=0.1,
        arrival="1969-07-19T17:25",
        landing_site="0.674,23.473",
        landing_delay_hours=26.88,  # until 20:18 on the 20th
    )
    assert row.sun_elevation_deg == pytest.approx(10.65, abs=0.2)
    assert row.sun_motion == "rising"


def test_the_entry_is_where_an_integration_comes_down_to_400_000_feet():
    perigee_km = EARTH_RADIUS_KM + 40
    before = integrated(point_mass(EARTH_MU), perigee_km * X, 11.05 * Y, -3000).y[:, -1]

    def above_interface_km(_, state):
        return np.linalg.norm(state[:3]) - EARTH_RADIUS_KM - 400_000 * 0.3048e-3

    descent = integrated(point_mass(EARTH_MU), before[:3], before[3:], 3000, above_interface_km)
    state = StateVector(before[:3], before[3:])
    entry = free_return.atmospheric_entry(0.0, state)
    assert entry.utc_s == pytest.approx(descent.t_events[0][0], abs=0.01)
    assert entry.vacuum_perigee_km == pytest.approx(40, abs=1e-3)

    orbit = free_return.ReturnOrbit.from_state(state)
    pole = turned(Z, X, np.radians(30))
    miss = free_return.perigee_miss(orbit, pole, 40)
    assert miss.residual_km2_s == pytest.approx(0, abs=0.01)
    assert miss.margin == pytest.approx(np.cos(np.radians(30)) ** 2)


@pytest.mark.parametrize(("body", "radius_km"), [("earth", EARTH_RADIUS_KM), ("moon", 1737.4)])
def test_an_eclipse_lasts_as_long_as_it_takes_to_cross_the_shadow(third_bodies, body, radius_km):
    """At 10 km/s through the shadow's axis, 10,000 km behind the body."""
    after_s = np.linspace(-2000, 2000, 21)
    utc_s = EPOCH_S + after_s
    centre_km, centre_km_s = np.zeros((2, len(utc_s), 3))
    if body == "moon":
        centre_km, centre_km_s = load_ephemeris().state("moon", "earth", utc_s)
    sunward = load_ephemeris().position_km("sun", body, EPOCH_S)
    sunward /= np.linalg.norm(sunward)
    across = np.cross(sunward, Z) / np.linalg.norm(np.cross(sunward, Z))
    position_km = centre_km - 10_000 * sunward + np.outer(after_s, 10 * across)
    path = SampledPaths(utc_s[:, None], position_km[:, None], (centre_km_s + 10 * across)[:, None])
    assert longest_eclipse_s(path, third_bodies) == pytest.approx(2 * radius_km / 10, rel=1e-3)


def test_the_precise_propagator_beside_the_forces_written_again():
    start = StateVector(7000 * turned(X, -Y, 0.5), 7.8 * turned(Y, X, 0.6))
    propagator = CowellPropagator(load_ephemeris(), EPOCH_S, 6000)
    arc = propagator.to_perilune(0, start, not_before_utc_s=EPOCH_S + DAY_S)
    end = reflown(start.position_km, start.velocity_km_s, EPOCH_S, EPOCH_S + 6000)
    # Nutation, which the second integration leaves out of J2's pole, is worth some metres.
    assert arc.end.position_km == pytest.approx(end[:3], abs=0.01)


def test_a_leg_beside_the_forces_written_again(third_bodies):
    perilune_s = np.array([EPOCH_S])
    at_perilune = StateVector(1850 * X[np.newaxis], -2.5 * Y[np.newaxis])
    leg = LegPropagator(third_bodies, step_rad=0.12).back_to_earth(perilune_s, at_perilune)
    sample = np.argmax(leg.utc_s[:, 0] < EPOCH_S - DAY_S)
    end = reflown(leg.position_km[0, 0], leg.velocity_km_s[0, 0], EPOCH_S, leg.utc_s[sample, 0])
    assert leg.position_km[sample, 0] == pytest.approx(end[:3], abs=2)  # in 200,000 km


def test_the_mean_moon_keeps_near_the_real_one():
    utc_s = EPOCH_S + DAY_S * np.linspace(-12_000, 12_000, 200)
    real = EphemerisMoon(load_ephemeris())
    mean_state = MeanMoon().state(utc_s)
    real_state = real.state(utc_s)
    assert angle_deg(mean_state.position_km, real_state.position_km).max() < 8.5
    assert angle_deg(mean_state.normal, real_state.normal).max() < 0.5
    assert angle_deg(MeanMoon().pole(utc_s), real.pole(utc_s)).max() < 0.1
    real_speed_km_s = np.linalg.norm(real_state.velocity_km_s, axis=1).mean()
    assert np.linalg.norm(mean_state.velocity_km_s[0]) == pytest.approx(real_speed_km_s, rel=0.01)
