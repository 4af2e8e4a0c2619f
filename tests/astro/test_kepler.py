"""The one Kepler solver, beside scipy's integration and Kepler's own equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from planner.astro import kepler
from planner.astro.conics import Conic
from planner.numerics.arrays import floats

MU = 398600.4415
ESCAPE_KM_S = np.sqrt(2 * MU / 7000)


@pytest.mark.parametrize("speed", [7.0, 7.546, 10.0, ESCAPE_KM_S, ESCAPE_KM_S + 1e-6, 16.0])
@pytest.mark.parametrize("duration_s", [-9000.0, 30.0, 40_000.0])
def test_a_state_is_carried_as_scipy_integrates_it(speed, duration_s):
    start = floats([7000, 0, 0, 0.28 * speed, 0.576 * speed, 0.768 * speed])
    flown = solve_ivp(
        lambda _, y: [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)],
        (0, duration_s),
        start,
        "DOP853",
        rtol=1e-12,
        atol=1e-12,
    ).y[:, -1]
    position, velocity = kepler.propagate_conic(MU, start[:3], start[3:], duration_s)
    assert position == pytest.approx(flown[:3], abs=1e-4)
    assert velocity == pytest.approx(flown[3:], abs=1e-7)


@given(st.floats(7.6, 10.5), st.integers(1, 5000))
def test_whole_periods_bring_a_state_back(speed, revolutions):
    position, velocity = floats([7000, 0, 0]), floats([0.5, speed, 0])
    axis_km = Conic.from_state(MU, position, velocity).semi_major_axis_km
    duration_s = revolutions * 2 * np.pi * np.sqrt(axis_km**3 / MU)
    back, _ = kepler.propagate_conic(MU, position, velocity, duration_s)
    assert back == pytest.approx(position, abs=1e-2)


@given(st.floats(0, 0.999999), st.floats(-np.pi, np.pi))
def test_the_eccentric_anomaly_solves_keplers_equation(e, mean):
    eccentric = kepler.eccentric_anomaly_rad(mean, e)
    assert eccentric - e * np.sin(eccentric) == pytest.approx(mean, abs=1e-13)


@given(st.floats(1.000001, 50), st.floats(-1e4, 1e4))
def test_the_hyperbolic_anomaly_solves_keplers_equation(e, mean):
    anomaly = kepler.hyperbolic_anomaly(mean, e)
    assert e * np.sinh(anomaly) - anomaly == pytest.approx(mean, rel=1e-12, abs=1e-12)
