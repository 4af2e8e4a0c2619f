import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from planner.astro import b_plane, conics, j2, kepler, propagators
from planner.numerics.angles import signed_rad
from planner.numerics.arrays import floats
from planner.numerics.vectors import angle_between_rad, direction, unit

MU, J2_KM2 = 398600.4415, 1.08263e-3 * 6378.137**2


@given(st.floats(0, 3) | st.floats(0.999, 1.001), st.integers(-98, 98))
def test_time_from_periapsis_is_the_integral_on_every_conic(eccentricity, percent):
    anomaly, latus = percent / 100 * np.arccos(-1 / max(eccentricity, 1)), 7000 * (1 + eccentricity)
    expected = quad(
        lambda f: np.sqrt(latus**3 / MU) / (1 + eccentricity * np.cos(f)) ** 2, 0, anomaly
    )
    assert kepler.time_from_periapsis_s(MU, 7000, eccentricity, anomaly) == pytest.approx(
        expected[0], rel=1e-8
    )


@given(st.floats(0, 0.9999), st.floats(-10, 10))
def test_keplers_equation_goes_both_ways(eccentricity, mean):
    back = kepler.mean_from_true_anomaly_rad(
        kepler.true_from_mean_anomaly_rad(mean, eccentricity), eccentricity
    )
    assert signed_rad(back - mean) == pytest.approx(0, abs=1e-8)


@given(st.tuples(st.floats(-3, 3), st.floats(1, 12), st.floats(-5, 5)))
def test_a_conic_passes_through_its_state(velocity):
    position = floats([7000, 0, 100])
    orbit = conics.Conic.from_state(MU, position, floats(velocity))
    assert np.concatenate(orbit.state(orbit.true_anomaly_rad(position))) == pytest.approx(
        [*position, *velocity], abs=1e-7
    )


@given(st.sampled_from([0, 0.4, np.pi / 2, -np.pi / 2]), st.floats(0, 6.2), st.floats(0, 100))
def test_a_departure_hyperbola_has_its_asymptote_even_along_an_axis(dla, rla, c3):
    toward = direction(rla, dla)
    normal = unit(np.cross([0.3, -0.5, 0.8], toward))
    orbit = b_plane.departure_hyperbola(MU, 6563, floats(c3), toward, normal)
    assert b_plane.outgoing_direction(orbit) == pytest.approx(toward, abs=1e-9)
    assert orbit.normal == pytest.approx(normal, abs=1e-9)


@pytest.mark.parametrize("speed", [7.7, 9.0])
def test_the_mean_plane_has_no_short_period_terms(speed):
    times = np.linspace(0, 12000, 60)
    start = (np.tile(v, (60, 1)) for v in (floats([6800, 0, 900]), speed * direction(1.7, 0.8)))
    state = propagators.propagate_with_j2(*start, times, MU, J2_KM2, 1200)

    def unevenness(normal):
        line = np.polynomial.polynomial.polyfit(times, normal, 2)
        return angle_between_rad(normal, np.polynomial.polynomial.polyval(times, line).T).max()

    assert unevenness(j2.mean_normal(*state, MU, J2_KM2)) < 0.01 * unevenness(
        unit(np.cross(*state))
    )
