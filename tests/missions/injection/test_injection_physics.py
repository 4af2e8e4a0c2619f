"""Each quantity of the pointing beside a value that is worked out apart from the planner."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.spatial.transform import Rotation

import planner
from planner.missions.injection.dispersions import InjectionErrors
from planner.missions.injection.envelope import reachable_orbits
from planner.missions.injection.impulse import InjectionProblem
from planner.missions.injection.inject import injection_pointing
from planner.missions.injection.iteration import impulse_radius_km
from planner.missions.injection.request import InjectRequest
from planner.missions.injection.stage import constant_thrust_stage
from planner.missions.injection.suborbital import CoastState, SuborbitalCoast

MU, RADIUS = 398600.4415, 6378.137
# The first mission of Nepomuceno and Leite Filho.
M1 = {
    "position_km": [-6501.175786, -1214.656289, -295.104269],
    "velocity_km_s": [-1.639812620, -4.806052966, -1.167644512],
    "delta_v_km_s": 3.376259,
    "centroid_s": 42.468,
    "inclination_deg": 14,
}
NO_ERRORS = {
    "position_sigma_km": 0,
    "velocity_sigma_m_s": 0,
    "pointing_sigma_deg": 0,
    "timing_sigma_s": 0,
    "delta_v_sigma_percent": 0,
}


@pytest.fixture(scope="module")
def integrated():
    """M1's coast, as rows of states at some times."""

    def rates(_, state):
        return [*state[3:], *(-MU * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    start = M1["position_km"] + M1["velocity_km_s"]
    flown = solve_ivp(rates, (0, 1200), start, "DOP853", dense_output=True, rtol=1e-12, atol=1e-12)
    return lambda time_s: flown.sol(time_s).T


def m1_coast():
    initial = CoastState(np.array([M1["position_km"]]), np.array([M1["velocity_km_s"]]))
    return SuborbitalCoast(initial, earliest_impulse_s=0.0)


def orbit_fields(position, velocity):
    """By the vis-viva equation and the angular momentum."""
    momentum = np.cross(position, velocity)
    size = np.linalg.norm(momentum, axis=-1)
    axis = 1 / (2 / np.linalg.norm(position, axis=-1) - np.sum(velocity**2, axis=-1) / MU)
    eccentricity = np.sqrt(np.maximum(1 - size**2 / (MU * axis), 0))
    return {
        "inclination_deg": np.degrees(np.arccos(momentum[..., 2] / size)),
        "eccentricity": eccentricity,
        "perigee_km": axis * (1 - eccentricity) - RADIUS,
        "apogee_km": axis * (1 + eccentricity) - RADIUS,
    }


def test_the_apogee_and_the_last_time_to_fire_are_those_of_an_integration(integrated):
    coast = m1_coast()
    (at_apogee,) = integrated(coast.apogee_s)
    (at_last,) = integrated(coast.latest_impulse_s)
    assert at_apogee[:3] @ at_apogee[3:] == pytest.approx(0, abs=1e-3)
    assert np.linalg.norm(at_last[:3]) - RADIUS == pytest.approx(100, abs=0.01)
    assert at_last[:3] @ at_last[3:] < 0


def test_the_deficit_is_the_length_of_the_velocity_change_less_the_stages():
    # Over the equator, a prograde orbit's velocity at perigee is its inclination north of east.
    before = np.array([1.2, 5.0, 0.4])
    tilt = np.radians(20)
    after = np.sqrt(MU * 1.05 / 7000) * np.array([0, np.cos(tilt), np.sin(tilt)])
    state = CoastState(np.array([[7000.0, 0, 0]]), before[np.newaxis])
    deficit = InjectionProblem(3.0, tilt, 0.05, "inclination").delta_v_deficit_km_s(state)
    assert deficit == pytest.approx(np.linalg.norm(after - before) - 3.0, abs=1e-6)


@pytest.mark.parametrize(("eccentricity", "yaw_deg"), [(0, 0), (0.02, 0), (0.01, 12)])
def test_an_impulse_at_the_cubics_radius_leaves_the_speed_of_a_perigee(eccentricity, yaw_deg):
    delta_v = M1["delta_v_km_s"]
    yaw = np.radians([yaw_deg])
    radius = impulse_radius_km(m1_coast(), delta_v, np.array([eccentricity]), yaw)

    position, velocity = np.array([M1["position_km"], M1["velocity_km_s"]])
    transverse = np.linalg.norm(np.cross(position, velocity)) / radius
    speed_squared = velocity @ velocity + 2 * MU * (1 / radius - 1 / np.linalg.norm(position))
    radial_squared = speed_squared - transverse**2
    forward = np.sqrt((delta_v * np.cos(yaw)) ** 2 - radial_squared)
    after = np.hypot(transverse + forward, delta_v * np.sin(yaw))
    assert after == pytest.approx(np.sqrt(MU * (1 + eccentricity) / radius), abs=1e-6)


def test_the_apsides_are_those_of_the_state_after_the_impulse(integrated):
    (row,) = planner.injection_pointing(**M1, eccentricity=0.02)
    state = integrated(row.impulse_s)
    velocity = state[3:] + M1["delta_v_km_s"] * np.array(row.thrust_direction)
    for name, value in orbit_fields(state[:3], velocity).items():
        assert row[name] == pytest.approx(value, rel=1e-5)


def test_a_constant_thrust_has_the_delta_v_and_centroid_that_it_was_made_from():
    stage = constant_thrust_stage(3.4, 42.0)
    delta_v, _ = quad(stage.acceleration_km_s2, 0, stage.burn_time_s)
    moment, _ = quad(lambda t: t * stage.acceleration_km_s2(t), 0, stage.burn_time_s)
    assert (delta_v, moment / delta_v) == pytest.approx((3.4, 42.0))
    mass_ratio = stage.acceleration_km_s2(stage.burn_time_s) / stage.acceleration_km_s2(0)
    assert mass_ratio == pytest.approx(np.exp(3.4 / 2.8))


def test_the_envelope_reaches_the_extremes_of_the_papers_table_6():
    burn = injection_pointing(InjectRequest(**M1), planner.Context()).burn
    envelope = reachable_orbits(burn)
    peak = np.nanargmax(envelope.greatest_eccentricity)
    assert envelope.greatest_eccentricity[peak] == pytest.approx(0.03171, abs=2e-5)
    assert envelope.inclination_deg[peak] == pytest.approx(13.6556, abs=0.1)  # a bin's width
    assert np.nanmin(envelope.least_eccentricity) == pytest.approx(0, abs=1e-9)
    # The paper fires at apogee. A point a little off it, at another latitude, does no worse.
    assert 22.098 <= envelope.inclination_deg[-1] < 22.2


def test_errors_in_the_state_have_the_sizes_that_were_asked_for():
    request = InjectRequest(**M1, position_sigma_km=2, velocity_sigma_m_s=7)
    errors = InjectionErrors.drawn(request, np.random.default_rng(0), 4000)
    assert errors.position_km.std(axis=0) == pytest.approx(2, rel=0.05)
    assert errors.velocity_km_s.std(axis=0) == pytest.approx(0.007, rel=0.05)


@pytest.mark.parametrize(
    ("sigma", "size", "fields"),
    [
        ("delta_v_sigma_percent", 0.5, ["eccentricity", "apogee_km"]),
        ("pointing_sigma_deg", 1, ["eccentricity", "perigee_km", "inclination_deg"]),
        ("timing_sigma_s", 5, ["eccentricity", "perigee_km"]),
    ],
)
def test_each_unseen_error_spreads_the_orbit_as_another_monte_carlo_does(
    integrated, sigma, size, fields
):
    sigmas = NO_ERRORS | {sigma: size}
    result = planner.injection_pointing(**M1, **sigmas, dispersions=4000)
    (row,) = result

    random, runs = np.random.default_rng(7), 20_000
    states = integrated(row.impulse_s + random.normal(0, sigmas["timing_sigma_s"], runs))
    # Of a random turn about three axes, that about the thrust itself does nothing.
    turns = Rotation.from_rotvec(random.normal(0, sigmas["pointing_sigma_deg"], (runs, 3)), True)
    strength = 1 + random.normal(0, sigmas["delta_v_sigma_percent"] / 100, (runs, 1))
    impulses = M1["delta_v_km_s"] * strength * turns.apply(row.thrust_direction)
    orbits = orbit_fields(states[:, :3], states[:, 3:] + impulses)
    for name in fields:
        _, low, _, high, _ = result.details["dispersions"][name]
        spread = np.ptp(np.percentile(orbits[name], [5, 95]))
        assert high - low == pytest.approx(spread, rel=0.08)


def test_runs_that_begin_underground_are_counted_and_not_flown():
    sigmas = NO_ERRORS | {"position_sigma_km": 242}  # M1 begins that far up
    limits = planner.injection_pointing(**M1, **sigmas, dispersions=300).details["limits"]
    shares = {row.limited_by: row.share_percent for row in limits}
    # Under 16% lie beyond 1σ, and 300 runs give that share to 2%.
    assert shares["the state is underground or escaping"] == pytest.approx(15, abs=6)
    assert sum(shares.values()) == pytest.approx(100)
