"""The physics and the units in the readers, each against a truth that is worked out apart."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation
from sgp4.api import Satrec
from skyfield.api import wgs84

from planner.formats.orbits import read_orbits
from planner.formats.satrec import fitted_elements, from_satrec, satrec
from planner.formats.small_bodies import from_elements
from planner.formats.thrust import read_thrust_table, specific_impulse_s
from planner.formats.trajectories import read_trajectory
from tests.support import seconds
from tests.support.ephemerides import DAY, horizons, opm, states, stk
from tests.support.orbits import ISS_LINES, ISS_OMM, as_kvn
from tests.support.small_bodies import read_small_body

AU_KM = 149_597_870.7
SUN_MU_KM3_S2 = 1.32712440041e11
EARTH_MU_KM3_S2 = 398_600.4418
OBLIQUITY_DEG = 84_381.448 / 3600


def only_set(text):
    (elements,) = read_orbits(text, "test").sets
    return elements


def codes(messages):
    return [message.code for message in messages]


def test_a_tle_gives_the_record_that_the_sgp4_library_reads_from_it():
    first = ISS_LINES[0][:44] + "-12345-5" + ISS_LINES[0][52:]
    (elements,) = read_orbits(f"{first}\n{ISS_LINES[1]}", "test", ignore_checksums=True).sets
    ours = satrec(elements)
    theirs = Satrec.twoline2rv(first, ISS_LINES[1])
    for name in ("no_kozai", "ecco", "inclo", "nodeo", "argpo", "mo", "bstar", "ndot", "nddot"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-12, abs=0), name
    days_apart = (ours.jdsatepoch - theirs.jdsatepoch) + (ours.jdsatepochF - theirs.jdsatepochF)
    assert abs(days_apart) * 86_400 < 1e-3
    assert from_satrec(theirs)[3:13] == pytest.approx(elements[3:13], rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("position_km", "velocity_km_s"),
    [([5000, -3000, 3500], [4.9, 5.0, -2.8]), ([-6000, 2500, -2000], [-2.0, -8.5, -4.5])],
    ids=["low", "eccentric"],
)
def test_the_fitted_set_passes_through_its_state(position_km, velocity_km_s):
    elements = fitted_elements("TEME", 1.7e9, np.array(position_km), np.array(velocity_km_s))
    _, sgp4_position_km, sgp4_velocity_km_s = satrec(elements).sgp4_tsince(0)
    assert sgp4_position_km == pytest.approx(position_km, abs=1e-3)
    assert sgp4_velocity_km_s == pytest.approx(velocity_km_s, abs=1e-6)


def test_the_geostationary_radius_gives_one_revolution_in_a_sidereal_day():
    fields = ISS_OMM | {"MEAN_ELEMENT_THEORY": "DSST", "SEMI_MAJOR_AXIS": 42_164.17}
    del fields["MEAN_MOTION"]
    assert only_set(as_kvn(fields)).mean_motion_rev_day == pytest.approx(86_400 / 86_164.09)


def test_an_opms_elements_are_held_against_those_of_its_state():
    state = states([43_200])[0]  # the one that opm() writes
    position_km = state[:3]
    velocity_km_s = state[3:]
    energy = velocity_km_s @ velocity_km_s / 2 - EARTH_MU_KM3_S2 / np.linalg.norm(position_km)
    momentum = np.cross(position_km, velocity_km_s)
    semi_major_axis_km = -EARTH_MU_KM3_S2 / (2 * energy)
    inclination_deg = math.degrees(math.acos(momentum[2] / np.linalg.norm(momentum)))

    def warned(off_km, off_deg):
        text = opm(
            SEMI_MAJOR_AXIS=semi_major_axis_km + off_km, INCLINATION=inclination_deg + off_deg
        )
        return codes(read_orbits(text, "test").warnings)

    assert warned(-45, 0.04) == ["single_state"]
    assert warned(-55, 0) == warned(0, -0.06) == ["single_state", "doubtful_data"]


def ellipse_in_icrf(semi_major_axis_au, eccentricity, angles_deg, mean_anomaly_rad):
    """By Kepler's equation in the perifocal frame. The angles are Ω, i and ω on the ecliptic."""
    a = semi_major_axis_au * AU_KM
    b = a * math.sqrt(1 - eccentricity**2)
    anomaly = brentq(lambda x: x - eccentricity * math.sin(x) - mean_anomaly_rad, -7, 7)
    rate = math.sqrt(SUN_MU_KM3_S2 / a**3) / (1 - eccentricity * math.cos(anomaly))
    position = [a * (math.cos(anomaly) - eccentricity), b * math.sin(anomaly), 0]
    velocity = [-a * math.sin(anomaly) * rate, b * math.cos(anomaly) * rate, 0]
    to_ecliptic = Rotation.from_euler("ZXZ", angles_deg, degrees=True)
    to_equator = Rotation.from_euler("X", OBLIQUITY_DEG, degrees=True)
    return (to_equator * to_ecliptic).apply([position, velocity]).ravel()


def assert_state(body, truth):
    assert body.state[:3] == pytest.approx(truth[:3], abs=1)
    assert body.state[3:] == pytest.approx(truth[3:], abs=1e-6)


def test_a_small_bodys_state_is_that_of_keplers_equation():
    elements = {"e": 0.6, "q": 1.2, "i": 25, "om": 70, "w": 200, "tp": 2461100.5}
    body = from_elements("a", elements | {"epoch": 2461000.5})
    mean_motion_rad_s = math.sqrt(SUN_MU_KM3_S2 / (3 * AU_KM) ** 3)
    assert_state(body, ellipse_in_icrf(3, 0.6, [70, 25, 200], -100 * 86_400 * mean_motion_rad_s))
    assert body.epoch_tt_s == seconds("2025-11-21")


def test_a_minor_planets_line_is_placed_by_its_mean_anomaly():
    line = "99999   10.0   0.15 K25BL 100.00000  200.00000   70.00000   25.00000  0.3000000  "
    (body,) = read_small_body(line + "0.12320096   4.0000000", "test")
    assert_state(body, ellipse_in_icrf(4, 0.3, [70, 25, 200], math.radians(100)))
    assert body.epoch_tt_s == seconds("2025-11-21")


def test_a_comets_line_without_an_epoch_is_at_perihelion():
    line = "    CK25A010  2025 11 21.2500  1.200000  0.600000  200.0000   70.0000   25.0000"
    (body,) = read_small_body(line, "test")
    assert_state(body, ellipse_in_icrf(3, 0.6, [70, 25, 200], 0))
    assert body.epoch_tt_s == seconds("2025-11-21T06:00")


def test_the_specific_impulse_of_a_triangular_burn():
    """Half of 10 s times 4903.325 N is the weight of 10 kg for 250 s."""
    burn = np.array([[0, 4, 10], [0, 4903.325, 0], [12, 8, 2]])
    assert specific_impulse_s(*burn) == pytest.approx(250)


@pytest.mark.parametrize(
    ("impulse_s", "expected"),
    [(55, ["doubtful_data"]), (65, []), (490, []), (510, ["doubtful_data"])],
)
def test_a_specific_impulse_that_no_motor_has_is_flagged(impulse_s, expected):
    thrust_kgf = impulse_s / 10
    text = f"time_s,thrust_kgf,propellant_kg\n0,{thrust_kgf},1\n10,{thrust_kgf},0"
    assert codes(read_thrust_table(text, "test").warnings) == expected


def test_a_thrust_table_in_pounds_and_milliseconds():
    table = read_thrust_table("time_ms,thrust_lbf,propellant_lb\n0,250,1\n1000,250,0", "test")
    assert list(table.time_s) == [0, 1]
    assert table.propellant_kg[0] == pytest.approx(0.45359237)
    assert specific_impulse_s(table.time_s, table.thrust_n, table.propellant_kg) == pytest.approx(
        250
    )


def test_a_trajectorys_geodetic_places_are_skyfields():
    text = "time_min,lat,lon,height_m\n0,28.6,-80.6,0\n2,-51.3,140.2,95000"
    points = read_trajectory(text, "test")
    truth = wgs84.latlon(np.array([28.6, -51.3]), np.array([-80.6, 140.2]), np.array([0, 95_000]))
    assert list(points.time_s) == [0, 120]
    assert points.position_km == pytest.approx(truth.itrs_xyz.km.T, abs=1e-3)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("Feet", 0.3048), ("Kilofeet", 304.8), ("NauticalMiles", 1852), ("StatuteMiles", 1609.344)],
)
def test_stks_units_of_length(unit, metres):
    in_km = stk(unit="Kilometers", offsets_s=DAY[:3])
    (plain,) = read_orbits(in_km, "test").segments
    (scaled,) = read_orbits(in_km.replace("Kilometers", unit), "test").segments
    assert scaled.position_km == pytest.approx(plain.position_km * metres / 1000)
    assert scaled.velocity_km_s == pytest.approx(plain.velocity_km_s * metres / 1000)


def test_a_horizons_table_in_au_and_days_gives_km_and_seconds():
    (segment,) = read_orbits(horizons(DAY[:3], au=True), "test").segments
    read = np.hstack([segment.position_km, segment.velocity_km_s])
    assert read == pytest.approx(states(DAY[:3]), rel=1e-8)
