"""Tables 4 to 7 of Nepomuceno and Leite Filho."""

import pytest

import planner
from planner.jobs import load_job
from tests.support import assert_agrees

# Mission, inclination, eccentricity; then altitude, declination and azimuth change.
UNCONSTRAINED = [
    ("m1", 14, 0, 743.104, -4.9637, 0.3694),
    ("m1", 7, 0, 808.673, -5.7441, -8.4022),
    ("m1", 10, 0.02, 807.530, -5.7201, -4.2044),
    ("m1", 14, 0.03, 815.235, -5.9179, 0.3817),
    ("m1", 18, 0.02, 811.564, -5.8110, 4.6868),
    ("m1", 22, 0, 816.788, -5.9781, 8.9111),
    ("m2", 14, 0, 614.174, 0.1511, 0.6205),
    ("m2", 6, 0, 675.186, 0.9351, 8.6643),
    ("m2", 10, 0.02, 678.620, 1.0166, 4.6372),
    ("m2", 14, 0.03, 684.898, 1.2269, 0.6228),
    ("m2", 18, 0.02, 670.314, 0.8370, -3.3842),
    ("m2", 24, 0, 685.971, 1.2849, -9.4025),
]
# Mission, the request and its priority; then the orbit reached and the azimuth change.
CONSTRAINED = [
    ("m1", 0, 0.01, "inclination", 6.9390, 0, -9.0601),
    ("m1", 0, 0.01, "eccentricity", 7.7741, 0.01, -7.4869),
    ("m1", 10, 0.9, "inclination", 10, 0.02443, -4.32786),
    ("m1", 10, 0.9, "eccentricity", 13.6556, 0.03171, 0),
    ("m1", 180, 0.9, "inclination", 22.0980, 0, 9.0601),
    ("m1", 180, 0.9, "eccentricity", 13.6556, 0.03171, 0),
    ("m2", 0, 0.01, "inclination", 5.2563, 0, 9.5015),
    ("m2", 0, 0.01, "eccentricity", 6.8845, 0.01, 7.8219),
    ("m2", 10, 0.9, "inclination", 10, 0.02367, 4.6557),
    ("m2", 10, 0.9, "eccentricity", 14.6205, 0.03122, 0),
    ("m2", 180, 0.9, "inclination", 24.0916, 0, -9.5015),
    ("m2", 180, 0.9, "eccentricity", 14.6205, 0.03122, 0),
]
APOGEES = {"m1": (819.250, -6.1942), "m2": (687.482, 1.4733)}


def assert_case(mission, asked, altitude, angles, eccentricity):
    path = f"configs/examples/{mission}.toml"
    options = dict(zip(("inclination_deg", "eccentricity", "priority"), asked, strict=False))
    (row,) = planner.injection_pointing(path, **options)
    assert row.impulse_altitude_km == pytest.approx(altitude, abs=0.01)
    assert (row.declination_deg, row.azimuth_change_deg, row.inclination_deg) == pytest.approx(
        angles, abs=0.001
    )
    assert row.eccentricity == pytest.approx(eccentricity, abs=2e-5)
    assert_agrees(load_job("compare inject").call(options, None, path))
    return row


@pytest.mark.parametrize("case", UNCONSTRAINED, ids=str)
def test_tables_4_and_5(case):
    mission, inclination, eccentricity, altitude, *angles = case
    row = assert_case(
        mission, (inclination, eccentricity), altitude, (*angles, inclination), eccentricity
    )
    assert row.limited_by is None


@pytest.mark.parametrize("case", CONSTRAINED, ids=str)
def test_tables_6_and_7(case):
    mission, *asked, inclination, eccentricity, turn = case
    altitude, declination = APOGEES[mission]
    row = assert_case(mission, asked, altitude, (declination, turn, inclination), eccentricity)
    assert "too little energy" in row.limited_by
