"""The launch1 manual's MER-A case, NASA's Mars handbook, and MER-A's published launch times."""

import math

import pytest

import planner
from planner.crosscheck.departure.launch1 import by_kwok
from planner.crosscheck.departure.sidereal import series_sidereal_deg
from planner.numerics.arrays import floats
from tests.support import seconds

MER_A = {"site": "28.446462,279.434701", "start": "2003-05-30", "azimuth": 93, "parking_km": 185.2}
MER_A |= {"c3": 9.28, "dla": 2.27, "rla": 352.59, "frame": "date"}


def assert_is_mer_a(result):
    assert list(result["injection"]) == ["ascending", "descending"]
    assert result.seconds("time") == pytest.approx(
        [seconds("2003-05-30T07:05:07"), seconds("2003-05-30T18:29:39")], abs=1
    )
    for name, expected, tolerance in (
        ("raan_deg", [176.78878, 348.39122], 1e-5),
        ("arg_perigee_deg", [25.06419, 214.60849], 1e-5),
        ("coast_deg", [249.509, 79.054], 1e-3),
        ("coast_min", [61.127, 19.367], 1e-3),
        ("inclination_deg", 28.431148, 1e-6),
        ("eccentricity", 1.152804, 1e-6),
        ("delta_v_m_s", 3641.246, 1e-3),
        ("site_argument_deg", 95.555, 1e-3),
        ("semi_major_axis_km", -42952.634, 1e-3),
        ("asymptote_anomaly_deg", 150.163663, 1e-5),
        ("node_to_asymptote_deg", [175.80122, 4.19878], 1e-5),
    ):
        assert result[name] == pytest.approx(expected, abs=tolerance), name


def test_mer_a():
    assert_is_mer_a(planner.departure_windows(**MER_A))


def test_mer_a_from_its_deck(shared):
    assert_is_mer_a(planner.departure_windows(shared / "mer-a.in"))


@pytest.mark.parametrize(
    ("descending", "printed"), [(True, "18:04:28.678"), (False, "06:39:56.540")]
)
def test_the_manuals_own_times_come_from_forcing_90_degrees(descending, printed):
    midnight_s = seconds("2003-05-30")
    sidereal_deg = series_sidereal_deg(floats([midnight_s]))[1][0]
    angles = map(math.radians, (28.2855724, 93, 2.27, 352.59))
    site_deg = math.degrees(by_kwok(*angles, descending=descending, site_argument_rad=math.pi / 2))
    time_s = (
        midnight_s + math.radians((site_deg - sidereal_deg - 279.434701) % 360) / 7.292115486e-5
    )
    assert sidereal_deg == pytest.approx(247.094755039509, abs=1e-6)
    assert time_s == pytest.approx(seconds(f"2003-05-30T{printed}"), abs=0.01)
    assert planner.departure_windows(**MER_A, at=f"2003-05-30T{printed}")[
        0
    ].azimuth_deg == pytest.approx(90, abs=0.5)


def test_mars_in_2026():
    (row,) = planner.porkchop("mars", depart="2026-10-31", arrive="2027-08-19")
    assert (row.c3_km2_s2, row.vinf_arrival_km_s) == pytest.approx((9.184, 2.7285), abs=5e-4)
    assert (row.dla_deg, row.rla_deg) == pytest.approx((23.18, 130.60), abs=5e-3)


@pytest.mark.parametrize(
    ("kind", "depart", "arrive", "c3"),
    [
        ("I", "2026-11-14", "2027-08-09", 11.11),
        ("II", "2026-10-31", "2027-08-19", 9.144),
        ("II", "2026-11-06", "2027-09-08", 9.646),
        ("I", "2028-12-10", "2029-07-20", 9.048),
        ("II", "2028-12-02", "2029-10-16", 8.928),
        ("I", "2031-01-28", "2031-08-06", 9.00),
        ("II", "2031-02-23", "2032-01-09", 8.237),
        ("I", "2033-04-06", "2033-10-01", 8.412),
        ("II", "2033-04-28", "2034-01-27", 7.781),
    ],
)
def test_nasa_tm_2010_216764(kind, depart, arrive, c3):
    (row,) = planner.porkchop("mars", depart=depart, arrive=arrive)
    assert (row.type, row.c3_km2_s2) == (kind, pytest.approx(c3, rel=0.01))


def test_mer_as_published_instants_from_dates_pad_and_azimuth():
    result = planner.departure_windows(
        to="mars",
        arrival="2004-01-04T04:30",
        site="cape-17a",
        azimuth=93,
        start="2003-06-08",
        days=3,
    )
    published = [
        seconds(f"2003-06-{time}") for time in ("08T18:05:55", "09T18:02:23", "10T17:58:47")
    ]
    assert result.seconds("time")[1::2] == pytest.approx(published, abs=300)
