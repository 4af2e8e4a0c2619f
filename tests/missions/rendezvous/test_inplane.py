from datetime import UTC, datetime

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import EarthLocation
from astropy.time import Time
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, load, wgs84

import planner
from tests.support import assert_agrees, job
from tests.support.orbits import ISS_DAY, ISS_LINES, as_json, omm


def random_case(seed):
    """A third of the sites are within 0.06° of the plane's highest latitude."""
    random = np.random.default_rng(seed)
    inclination = random.choice(
        [random.uniform(0.5, 179.5), 90, 97.6, 63.4], p=[0.7, 0.1, 0.1, 0.1]
    )
    eccentricity = random.choice([0.001, 0.1, 0.7], p=[0.6, 0.2, 0.2])
    axis_km = random.choice([6700, 7200, 12_000], p=[0.6, 0.3, 0.1]) / (1 - eccentricity)
    declination = random.uniform(0, 88)
    if seed % 3 == 0:
        declination = min(inclination, 180 - inclination, 88) + random.uniform(-0.06, 0.06)
    latitude = np.degrees(np.arctan(np.tan(np.radians(declination)) / (1 - 1 / 298.257) ** 2))
    fields = omm(inclination=float(inclination), eccentricity=float(eccentricity), bstar=1e-5)
    fields |= {"MEAN_MOTION": 86400 / (2 * np.pi) * np.sqrt(398600.8 / axis_km**3)}
    fields |= dict(
        zip(
            ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"),
            random.uniform(0, 360, 3),
            strict=True,
        )
    )
    return {
        "elements": as_json(fields),
        "site": (latitude * random.choice([-1, 1]), random.uniform(-180, 180)),
        "plane_model": "mean" if seed % 5 == 4 else "osculating",
        "start": "2025-03-12T07:00",
        "days": 4,
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_iteration_and_the_cross_check_find_the_same_events(seed):
    comparison = job("compare inplane", **random_case(seed))
    assert_agrees(comparison)
    assert comparison[0].analytic >= 3
    if seed % 3:
        assert np.abs(comparison["difference"]).max() < 0.01


@pytest.mark.parametrize("seed", range(12))
def test_events_do_not_depend_on_how_the_span_is_cut(seed):
    case = random_case(seed)
    whole = planner.in_plane_times(**case)
    cut = whole[len(whole) // 2].time
    before_days = (cut - datetime(2025, 3, 12, 7, tzinfo=UTC)).total_seconds() / 86400
    first = planner.in_plane_times(**case | {"days": before_days - 1e-9})
    second = planner.in_plane_times(**case | {"start": cut, "days": 4 - before_days})
    assert [*first["time"], *second["time"]] == list(whole["time"])


def test_a_year_has_every_pass_once():
    times = planner.in_plane_times("ISS", site="mahia-1a", days=365, direction="south").seconds(
        "time"
    )
    assert np.diff(times) / 60 == pytest.approx(23 * 60 + 36.5, abs=1)


def test_a_plane_that_falls_short_gives_the_closest_time_and_its_miss():
    result = planner.in_plane_times("ISS", site="plesetsk-43-3", days=3, direction="north")
    assert list(result["direction"]) == ["closest"] * 3
    assert result["miss_deg"] == pytest.approx(62.77 - result["inclination_deg"], abs=0.01)
    assert result["azimuth_deg"] == pytest.approx(90)
    assert result.messages[0].code == "plane_out_of_reach"


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"plane": "0,0", "site": "kourou-ela4"}, "equatorial_plane"),
        ({"plane": "180,0", "site": "0,0"}, "equatorial_plane"),
        (
            {
                "elements": as_json(omm(inclination=0.02, mean_motion=1.0027)),
                "site": "0,0",
                "start": "2025-03-14",
            },
            "equatorial_plane",
        ),
        ({"plane": "90,0", "site": "-90,0"}, "site_at_pole"),
        ({"target": "ISS", "site": "ksc-39a", "days": 0.001}, "none_in_span"),
    ],
)
def test_where_there_is_no_time_it_says_why(options, code):
    result = planner.in_plane_times(**options)
    assert len(result) == 0
    assert result.messages[0].code == code


def test_azimuths_and_the_sites_limits():
    north, south = planner.in_plane_times("ISS", **ISS_DAY)
    inertial = np.arcsin(np.cos(np.radians(north.inclination_deg)) / np.cos(np.radians(28.447)))
    assert north.azimuth_deg == pytest.approx(np.degrees(inertial), abs=1e-3)
    assert north.azimuth_rotating_deg == pytest.approx(42.7, abs=0.05)
    assert (north.azimuth_allowed, south.azimuth_allowed) == (True, False)
    assert [
        row.azimuth_allowed
        for row in planner.in_plane_times(plane="98,0", site="kourou-zlv", days=0.99)
        if row.direction == "north"
    ] == [True]


def test_the_band_widens_with_age_and_near_tangency():
    def band(site, start):
        return planner.in_plane_times("HST", site=site, start=start, days=1, plane_model="mean")[
            0
        ].uncertainty_s

    assert 5 * band("kourou-ela4", "2025-08-28") < band("kourou-ela4", "2025-09-28")
    assert 5 * band("kourou-ela4", "2025-08-28") < band("ksc-39a", "2025-08-28")


def test_the_trace_converges_on_the_answer():
    result = planner.in_plane_times("ISS", trace=True, direction="north", **ISS_DAY)
    trace = result.details["trace"]
    assert list(trace["iteration"]) == list(range(1, len(trace) + 1))
    assert abs(trace[-1].correction_s) < 1e-3 < abs(trace[0].correction_s)
    assert (trace[-1].corrected, trace[-1].node_to_site_deg) == (
        result[0].time,
        pytest.approx(25.404, abs=0.005),
    )


@pytest.mark.parametrize(
    ("target", "site", "start"),
    [
        (
            EarthSatellite(*ISS_LINES, "ISS"),
            wgs84.latlon(28.6083, -80.6041),
            load.timescale().utc(2025, 3, 14, 12),
        ),
        (
            Satrec.twoline2rv(*ISS_LINES),
            EarthLocation(lat=28.6083, lon=-80.6041),
            Time("2025-03-14T12:00"),
        ),
        (25544, (28.6083, 279.3959), datetime.fromisoformat("2025-03-14T08:00-04:00")),
    ],
    ids=["skyfield", "sgp4 and astropy", "plain"],
)
def test_the_ecosystems_objects(target, site, start):
    expected = planner.in_plane_times("ISS", **ISS_DAY).seconds("time")
    assert planner.in_plane_times(target, site=site, start=start, days=1).seconds(
        "time"
    ) == pytest.approx(expected, abs=1.1e-3)


def test_a_naive_time_is_refused():
    with pytest.raises(planner.InputError, match="time zone"):
        planner.in_plane_times("ISS", site="ksc-39a", start=datetime.fromisoformat("2025-03-14"))


def test_a_result_as_a_table_and_in_a_notebook():
    result = planner.in_plane_times("ISS", **ISS_DAY)
    table = result.to_table()
    assert (
        table["azimuth_deg"][0].to_value(units.deg)
        == result[0].azimuth_deg
        == result[0]["azimuth_deg"]
    )
    assert table["time"][0].isot == str(result["time"][0])
    assert result._repr_html_().count("<tr>") == 3


@pytest.mark.parametrize(
    ("options", "readings"),
    [
        ({"ltdn": "10.30"}, ["10:18"]),
        ({"local_hours": "8..17.45"}, ["17:27"]),
        ({"ltdn": "10.5"}, []),
    ],
)
def test_hours_with_a_point_for_a_colon_bring_a_warning(options, readings):
    given = {"site": "vandenberg-4e", "ltdn": "10:30", "altitude_km": 550} | options
    messages = planner.in_plane_times(**given).messages
    said = [message.text for message in messages if message.code == "loose_reading"]
    for reading, text in zip(readings, said, strict=True):
        assert reading in text


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"plane": "51.6,120"}, "the plane 51.6°, node 120°"),
        (
            {"plane": "51.6,120", "altitude_km": 400, "epoch": "2025-03-01", "frame": "date"},
            "the plane 51.6°, node 120° at 400 km on 2025-03-01T00:00:00.000Z of date",
        ),
        ({"ltan": "10:30", "altitude_km": 550}, "the 10:30 sun-synchronous plane at 550 km"),
        ({"ltdn": "6", "altitude_km": 550}, "the 6 descending sun-synchronous plane at 550 km"),
    ],
)
def test_the_keys_that_subscribers_uids_are_hashed_from_never_change(options, key):
    assert planner.in_plane_times(**options, **ISS_DAY).summary["target_key"] == key
