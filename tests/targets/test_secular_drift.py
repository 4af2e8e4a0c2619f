"""Orbits that move by J2's secular rates, against an integration written here."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import planner
from planner.formats.records import ElementSet
from planner.sky.bodies import EARTH, MARS
from planner.targets.identity import split_objects
from planner.targets.secular_orbits import (
    GivenPlane,
    MeanElementArc,
    sun_synchronous_inclination_rad,
)

MU, RADIUS_KM, J2 = 398600.4415, 6378.137, 1.08262668e-3
EPOCH_S = 1.74e9
DAY_S = 86400


def element_set(**changes):
    elements = ElementSet("", 99999, "", EPOCH_S, 8.0, 0.35, 30.0, 40.0, 70.0, 100.0, 0.0)
    return elements._replace(**changes)


def integrated(position_km, velocity_km_s, times_s):
    def motion(_, state):
        x, y, z = state[:3]
        r = np.sqrt(x * x + y * y + z * z)
        k = 1.5 * J2 * (RADIUS_KM / r) ** 2
        across = -MU / r**3 * (1 + k * (1 - 5 * z * z / r**2))
        along = -MU / r**3 * (1 + k * (3 - 5 * z * z / r**2))
        return [*state[3:], across * x, across * y, along * z]

    start = [*position_km, *velocity_km_s]
    states = solve_ivp(motion, times_s[[0, -1]], start, "DOP853", times_s, rtol=1e-9).y.T
    return states[:, :3], states[:, 3:]


def kepler_elements(position, velocity):
    """a, e, and the angles i, Ω, ω and M in radians."""
    r = np.linalg.norm(position, axis=1)
    h = np.cross(position, velocity)
    pole = h / np.linalg.norm(h, axis=1, keepdims=True)
    node = np.cross([0, 0, 1], pole)
    apse = np.cross(velocity, h) / MU - position / r[:, np.newaxis]
    a = 1 / (2 / r - (velocity**2).sum(axis=1) / MU)
    e_sin = (position * velocity).sum(axis=1) / np.sqrt(MU * a)
    return {
        "a": a,
        "e": np.linalg.norm(apse, axis=1),
        "i": np.arccos(pole[:, 2]),
        "node": np.arctan2(node[:, 1], node[:, 0]),
        "perigee": np.arctan2((np.cross(node, apse) * pole).sum(axis=1), (node * apse).sum(axis=1)),
        "anomaly": np.arctan2(e_sin, 1 - r / a) - e_sin,
    }


def test_mean_elements_begin_where_they_say():
    utc_s = np.array([EPOCH_S])
    found = kepler_elements(*MeanElementArc(element_set()).state(utc_s, utc_s))
    angles_deg = [np.degrees(found[name][0]) for name in ("i", "node", "perigee", "anomaly")]
    assert angles_deg == pytest.approx([30, 40, 70, 100])
    assert found["e"] == pytest.approx(0.35)
    assert 2 * np.pi * np.sqrt(found["a"] ** 3 / MU) == pytest.approx(DAY_S / 8)


@pytest.mark.parametrize("inclination_deg", [30, 105])
def test_mean_elements_drift_as_an_integrated_orbit_does(inclination_deg):
    """The mean anomaly's drift is counted from the mean motion of each path's own mean a."""
    times_s = np.linspace(0, 3 * DAY_S, 4801)
    arc = MeanElementArc(element_set(inclination_deg=inclination_deg))
    position_km, velocity_km_s = arc.state(EPOCH_S + times_s, EPOCH_S + times_s)

    def drifts_rad_s(elements):
        rates = {
            name: np.polyfit(times_s, np.unwrap(elements[name]), 1)[0]
            for name in ("node", "perigee", "anomaly")
        }
        rates["anomaly"] -= np.sqrt(MU / elements["a"].mean() ** 3)
        return rates

    truth = kepler_elements(*integrated(position_km[0], velocity_km_s[0], times_s))
    ours = kepler_elements(position_km, velocity_km_s)
    assert drifts_rad_s(ours) == pytest.approx(drifts_rad_s(truth), rel=0.01)


def test_a_given_plane_drifts_about_its_own_bodys_pole():
    """Worked by hand for 400 km over Mars at 60°: n = 8.848e-4 rad/s, and -5.145° a day."""
    plane = GivenPlane(MARS, 400.0, np.radians(60), 0.0, EPOCH_S, of_date=True)
    utc_s = np.array([EPOCH_S + DAY_S])
    x, y, z = plane.mean_normal(utc_s, utc_s)[0]
    assert np.degrees([np.arccos(z), np.arctan2(x, -y)]) == pytest.approx([60, -5.145], abs=0.005)


def test_a_sun_synchronous_orbit_turns_once_a_year_when_integrated():
    inclination = sun_synchronous_inclination_rad(800)
    plane = GivenPlane(EARTH, 800.0, inclination, 0.0, EPOCH_S, of_date=True)
    (position_km,), (velocity_km_s,) = plane.state(np.array([EPOCH_S]), np.array([EPOCH_S]))
    times_s = np.linspace(0, DAY_S, 500)
    node = kepler_elements(*integrated(position_km, velocity_km_s, times_s))["node"]
    rate_deg_day = np.degrees(np.polyfit(times_s, node, 1)[0]) * DAY_S
    assert rate_deg_day == pytest.approx(360 / 365.2422, rel=0.01)


def test_no_orbit_above_5970_km_is_sun_synchronous():
    assert np.degrees(sun_synchronous_inclination_rad(5970)) > 175
    with pytest.raises(planner.InputError) as refusal:
        sun_synchronous_inclination_rad(5980)
    assert (refusal.value.code, refusal.value.field) == ("bad_value", "altitude_km")


@pytest.mark.parametrize(
    ("days", "node_change_deg", "objects"),
    [(20, -99, 1), (20, -88, 1), (20, -84, 2), (20, 0, 2), (20, 99, 2), (61, 0, 1)],
)
def test_nameless_sets_are_one_object_if_the_node_drifted_as_it_should(
    days, node_change_deg, objects
):
    """The ISS's node regresses 4.95° a day, and 10° between planes is 12.8° in the node."""
    first = element_set(name="A", mean_motion_rev_day=15.5, eccentricity=0, inclination_deg=51.64)
    second = first._replace(
        name="", epoch_s=EPOCH_S + days * DAY_S, node_deg=first.node_deg + node_change_deg
    )
    assert len(split_objects([first, second])) == objects
