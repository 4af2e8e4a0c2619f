"""A small body's forces and their integration, against closed forms and scipy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

import planner
from planner.formats.osculating import Osculating, Outgassing
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import utc_from_scale
from planner.targets.heliocentric import SmallBodyOrbit
from planner.targets.small_body_forces import outgassing_km_s2, relativity_km_s2

AU_KM, DAY_S, SUN_MU, LIGHT_KM_S = 149_597_870.7, 86400, 1.32712440041e11, 299_792.458
EPOCH_TT_S = 1.8e9
EPOCH_S = float(utc_from_scale(EPOCH_TT_S, "TT"))
# The Sun's mass over each body's, with its moons but for the Earth.
MASS_RATIOS = {
    "sun": 1,
    "mercury": 6_023_657,
    "venus": 408_523.72,
    "earth": 332_946.05,
    "moon": 27_068_703,
    "mars": 3_098_703.6,
    "jupiter": 1047.3486,
    "saturn": 3497.902,
    "uranus": 22_902.98,
    "neptune": 19_412.26,
}


def test_relativity_advances_mercurys_perihelion_43_seconds_a_century():
    """By Gauss's equation for ω, summed over one orbit."""
    a, e = 0.387098 * AU_KM, 0.205630
    p = a * (1 - e * e)
    anomaly = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    cos, sin = np.cos(anomaly), np.sin(anomaly)
    r = p / (1 + e * cos)
    radial, transverse = np.column_stack([cos, sin, 0 * r]), np.column_stack([-sin, cos, 0 * r])
    velocity = np.sqrt(SUN_MU / p) * (transverse + np.array([0, e, 0]))
    push = relativity_km_s2(r[:, np.newaxis] * radial, velocity)
    outward, forward = (push * radial).sum(axis=1), (push * transverse).sum(axis=1)
    per_radian = r**2 / (SUN_MU * e) * (-outward * cos + forward * (1 + r / p) * sin)
    orbits_a_century = 36525 / 87.969
    advance_arcsec = np.degrees(2 * np.pi * per_radian.mean()) * 3600 * orbits_a_century
    assert advance_arcsec == pytest.approx(42.98, abs=0.01)


def outgassing_au_day2(model, distance_au):
    """On the y axis and moving along z, so that outward, forward and normal are y, z and x."""
    position, velocity = np.array([[0, distance_au * AU_KM, 0]]), np.array([[0, 5.0, 30]])
    return outgassing_km_s2(model, position, velocity)[0] * DAY_S**2 / AU_KM


def test_outgassing_is_a1_a2_a3_at_1_au_and_dies_away_beyond_the_snow_line():
    comet = Outgassing(1.0, 2.0, 3.0)
    assert outgassing_au_day2(comet, 1) == pytest.approx([3, 1, 2], rel=1e-6)
    assert outgassing_au_day2(comet, 2.808)[1] == pytest.approx(0.11126 / 2**4.6142, rel=1e-4)
    yarkovsky = Outgassing(a2=1.0, aln=1.0, r0=1.0, nm=2.0, nk=0.0)
    assert outgassing_au_day2(yarkovsky, 2) == pytest.approx([0, 0, 0.25])


@pytest.mark.parametrize("days", [150, -150])
def test_a_comets_path_through_perihelion_is_scipys(days):
    """The jets move it by thousands of km, relativity by tens, and the planets by far more."""
    ephemeris = load_ephemeris()
    start = np.array([0.9 * AU_KM, 0, 0.1 * AU_KM, -np.sign(days) * 22, 22, 5])
    table_s = np.linspace(-151, 151, 605) * DAY_S
    bodies = [ephemeris.position_km(name, "sun", EPOCH_S + table_s) for name in MASS_RATIOS]
    planets_at = CubicSpline(table_s, np.array(bodies[1:]), axis=1)
    mu = SUN_MU / np.array(list(MASS_RATIOS.values()))[1:, np.newaxis]

    def motion(time_s, state):
        r, v, planets = state[:3], state[3:], planets_at(time_s)
        size = np.linalg.norm(r)
        direct = (planets - r) / np.linalg.norm(planets - r, axis=1, keepdims=True) ** 3
        indirect = planets / np.linalg.norm(planets, axis=1, keepdims=True) ** 3
        einstein = ((4 * SUN_MU / size - v @ v) * r + 4 * (r @ v) * v) / LIGHT_KM_S**2
        jets = 1e-8 * AU_KM / DAY_S**2 * (AU_KM / size) ** 2 * r / size
        return [*v, *(SUN_MU * (einstein - r) / size**3 + (mu * (direct - indirect)).sum(0) + jets)]

    times_s = np.linspace(0, days * DAY_S, 8)
    truth = solve_ivp(motion, times_s[[0, -1]], start, "DOP853", times_s, rtol=1e-12).y.T
    jets = Outgassing(a1=1e-8, aln=1.0, r0=1.0, nm=2.0, nk=0.0)
    orbit = SmallBodyOrbit(Osculating("comet", EPOCH_TT_S, tuple(start), jets), ephemeris)
    position_km, velocity_km_s = orbit.state(EPOCH_S + times_s)
    assert position_km == pytest.approx(truth[:, :3], abs=0.5)
    assert velocity_km_s == pytest.approx(truth[:, 3:], abs=2e-7)


def approaching_mars(offset_km):
    """A million km away, at 10 km/s."""
    state = (-1e6, offset_km, 0, 10, 0, 0)
    return SmallBodyOrbit(Osculating("rock", EPOCH_TT_S, state, centre="mars"), load_ephemeris())


def test_a_close_pass_is_noted_once_at_the_hyperbolas_periapsis():
    orbit = approaching_mars(20_000)
    orbit.state(np.array([EPOCH_S + 3 * DAY_S]))
    (close,) = orbit.passes
    axis_km = 42828.4 / 10**2
    assert close.planet == "mars"
    assert close.distance_km == pytest.approx(np.hypot(axis_km, 20_000) - axis_km, rel=0.01)
    assert close.utc_s - EPOCH_S == pytest.approx(1e5, rel=0.01)


def test_an_impact_ends_the_orbit():
    with pytest.raises(planner.DataUnavailableError, match="hits Mars") as refusal:
        approaching_mars(3000).state(np.array([EPOCH_S + 3 * DAY_S]))
    assert refusal.value.code == "orbit_ends"
