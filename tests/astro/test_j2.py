"""The forces beside their potentials, and J2's first-order theory beside scipy's integration."""

import numpy as np
import pytest

from planner.astro import ecliptic, forces, j2, planes, propagators
from planner.astro.conics import Conic
from planner.astro.kepler import time_from_periapsis_s
from planner.numerics.arrays import floats
from planner.numerics.vectors import rotated_in_plane, unit
from tests.support.gravity import J2_KM2, MU, RADIUS_KM, flown_under_j2


def gradient(potential, at, step_km):
    return [(potential(at + d) - potential(at - d)) / (2 * step_km) for d in step_km * np.eye(3)]


@pytest.mark.parametrize("pole", [(0, 0, 1), (0.36, 0.48, 0.8)])
def test_an_oblate_bodys_pull_is_the_gradient_of_its_potential(pole):
    def potential(r):
        radius = np.linalg.norm(r)
        legendre = 1.5 * (r @ pole / radius) ** 2 - 0.5
        return MU / radius * (1 - J2_KM2 / radius**2 * legendre)

    at = floats([4000, -3000, 4500])
    pull = forces.oblate_body(MU, J2_KM2, tuple(at), pole)
    assert pull == pytest.approx(gradient(potential, at, 0.1), rel=1e-8)


def test_a_third_bodys_pull_is_the_gradient_of_the_disturbing_function():
    moon, at = floats([3e5, 2e5, -1e5]), floats([1e5, 1.5e5, 2e4])

    def disturbing(r):
        return 4902.8 * (1 / np.linalg.norm(moon - r) - r @ moon / np.linalg.norm(moon) ** 3)

    pull = forces.third_body(4902.8, tuple(at), tuple(moon))
    assert pull == pytest.approx(gradient(disturbing, at, 1.0), rel=1e-7)


def test_the_propagator_is_of_fourth_order():
    start = floats([6800, 0, 900]), floats([0, 5.5, 5.4])
    truth, _ = flown_under_j2(*start, 3000)

    def error_km(steps):
        end, _ = propagators.propagate_with_j2(*start, floats(3000), MU, J2_KM2, steps)
        return np.linalg.norm(end - truth)

    assert error_km(100) < 1e-3
    assert error_km(50) / error_km(100) == pytest.approx(16, rel=0.25)


def test_a_step_asks_for_the_force_at_the_right_times():
    def pull(fraction, _position):
        return floats([(10 * fraction) ** 2, 0, 0])

    rest = np.zeros(3)
    position, velocity = propagators.nystrom_step(pull, rest, rest, floats(10))
    assert (position[0], velocity[0]) == pytest.approx((10**4 / 12, 10**3 / 3))


def test_a_sun_synchronous_orbit_turns_once_a_year():
    radius_km = RADIUS_KM + 705  # Landsat 8, at 98.2°
    drift = j2.node_drift_per_radian(J2_KM2 / radius_km**2, np.cos(np.radians(98.2)))
    year_rad = np.sqrt(MU / radius_km**3) * 365.2422 * 86400
    assert np.degrees(drift * year_rad) == pytest.approx(360, rel=0.005)


@pytest.mark.parametrize("argument_deg", [0, 50, 130, 250])
def test_the_cross_track_shift_of_a_lunar_transfer_is_the_integrated_one(argument_deg):
    normal = planes.plane_normal(np.radians(31), 0.4)
    perigee = rotated_in_plane(planes.node_direction(normal), normal, np.radians(argument_deg))
    eccentricity, anomaly = floats([0.975]), floats([2.9])
    orbit = Conic(MU, 6563 * (1 + eccentricity), eccentricity, perigee[None], normal[None])
    duration_s = time_from_periapsis_s(MU, 6563, eccentricity, anomaly)[0]
    end, _ = flown_under_j2(*(part[0] for part in orbit.state(0.0)), duration_s)
    shift_rad = j2.cross_track_shift_rad(orbit, anomaly, J2_KM2)[0]
    assert shift_rad == pytest.approx(unit(end) @ normal, rel=0.02)


def test_the_ecliptics_pole_and_obliquity():
    x, y, z = ecliptic.ECLIPTIC_POLE
    assert np.degrees([np.arctan2(y, x), np.arcsin(z)]) == pytest.approx([-90, 66.560709], abs=1e-6)
    assert np.degrees(ecliptic.mean_obliquity_rad(-1.0)) == pytest.approx(23.45229, abs=1e-5)
