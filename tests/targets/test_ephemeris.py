import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import planner
from planner.formats.orbits import read_orbits
from planner.sky import iau
from planner.sky.bodies import BODIES
from planner.targets.ephemeris_arc import ephemeris_target
from tests.support import assert_agrees, job, seconds
from tests.support.orbits import ISS_DAY, ISS_TLE, as_oem, iss_states

DAY = np.arange(-240, 86900, 240.0)


@pytest.fixture(scope="module")
def expected():
    return planner.in_plane_times(elements=ISS_TLE, **ISS_DAY).seconds("time")


def times(text, **options):
    return planner.in_plane_times(elements=text, **ISS_DAY | options).seconds("time")


@pytest.mark.parametrize("xml", [False, True])
@pytest.mark.parametrize("frame", ["EME2000", "GCRF", "ICRF", "TOD", "TEME", "ITRF2014"])
def test_each_frame_gives_the_times_of_the_tle(expected, frame, xml):
    assert times(as_oem(iss_states(DAY, frame), frame=frame, xml=xml)) == pytest.approx(
        expected, abs=0.1
    )


@pytest.mark.parametrize("scale", ["TAI", "TT", "TDB", "GPS"])
def test_each_time_scale_gives_the_times_of_the_tle(expected, scale):
    rows = iss_states(DAY, "ITRF2014", scale)
    assert times(as_oem(rows, frame="ITRF2014", scale=scale)) == pytest.approx(expected, abs=0.1)


def test_uneven_and_hour_long_steps(expected):
    uneven = np.cumsum(np.random.default_rng(0).choice([0.727, 2, 240], 1300))
    assert times(as_oem(iss_states(uneven))) == pytest.approx(expected, abs=0.1)
    assert times(as_oem(iss_states(DAY[::15]))) == pytest.approx(expected, abs=0.5)


def test_the_mean_plane_is_that_of_the_tle():
    assert times(as_oem(iss_states(DAY)), plane_model="mean") == pytest.approx(
        times(ISS_TLE, plane_model="mean"), abs=0.1
    )


def test_segments_that_touch_or_overlap_give_each_crossing_once(expected):
    rows = iss_states(DAY)
    assert times(as_oem(rows[:168], rows[167:330], rows[100:])) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("split", [True, False])
def test_nothing_is_answered_in_a_gap_or_beyond_the_ends(expected, split):
    rows = iss_states(DAY[:330])
    text = as_oem(rows[:167], rows[168:]) if split else as_oem(rows[:120] + rows[200:])
    result = planner.in_plane_times(elements=text, **ISS_DAY | {"days": 3})
    assert result.seconds("time") == pytest.approx(expected[1:], abs=0.1)
    assert "partial_span" in [message.code for message in result.messages]
    with pytest.raises(planner.DataUnavailableError, match="covers 2025-03-14 11:56"):
        times(text, start="2025-04-01")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("EARTH", "MARS BARYCENTER", "--body mars"),
        ("EME2000", "RTN", "REF_FRAME"),
        ("= UTC", "= MET", "TIME_SYSTEM"),
        ("CENTER_NAME = EARTH\n", "", "no CENTER_NAME"),
        ("\n2025-03-14T12:04", "\n2025-03-14T11:04", "line 13: the states are not in order"),
        ("T12:04:00.000000 ", "T12:04:00.000000 1 ", "line 13: a state needs"),
        ("T12:04:00.000000 ", "T12:04:00.000000 x", "line 13: .* is not a number"),
    ],
)
def test_ephemerides_that_are_refused(old, new, cause):
    with pytest.raises(planner.InputError, match=cause):
        times(as_oem(iss_states(DAY[:5])).replace(old, new))


def test_an_ephemeris_in_metres_is_refused():
    rows = [[row[0], *(str(1e3 * float(x)) for x in row[1:])] for row in iss_states(DAY[:5])]
    with pytest.raises(planner.InputError, match="km and km/s"):
        times(as_oem(rows))


@pytest.mark.parametrize(
    ("name", "days", "angles"),
    [("moon", 28, iau.moon_angles_rad), ("mars", 2, iau.mars_angles_rad)],
)
def test_another_body_turns_its_site_into_the_plane(name, days, angles):
    body, start_s = BODIES[name], seconds("2026-01-01")
    radius_km, offsets_s = (
        body.radius_km + 2000,
        np.arange(0, days * 86400 + 1, 600 if name == "moon" else 120),
    )
    speed = np.sqrt(body.mu_km3_s2 / radius_km)
    flown, (x, y) = offsets_s * speed / radius_km, np.array([[1.0, 0, 0], [0, -0.2, np.sqrt(0.96)]])
    states = np.hstack(
        [
            radius_km * (np.outer(np.cos(flown), x) + np.outer(np.sin(flown), y)),
            speed * (np.outer(np.cos(flown), y) - np.outer(np.sin(flown), x)),
        ]
    )
    rows = [
        [str(np.datetime64(int(start_s + t), "s")), *map(str, s)]
        for t, s in zip(offsets_s, states, strict=True)
    ]
    options = {
        "elements": as_oem(rows, centre=name),
        "body": name,
        "site": "0,30",
        "start": "2026-01-01",
        "days": days,
    }
    found = planner.in_plane_times(**options).seconds("time")
    ra, dec, spin = angles(found)
    to_icrf = Rotation.from_euler(
        "ZXZ", np.column_stack([ra + np.pi / 2, np.pi / 2 - dec, spin + np.radians(30)])
    )
    assert len(found) >= 2
    assert to_icrf.apply([1, 0, 0]) @ np.cross(x, y) == pytest.approx(0, abs=1e-6)
    assert_agrees(job("compare inplane", **options | {"days": 2}))
    with pytest.raises(planner.InputError, match="centred on"):
        planner.in_plane_times(**options | {"body": "earth"})


def test_states_are_interpolated_in_uniform_time_across_a_leap_second():
    rows, exact = iss_states([0, 241]), iss_states([181])[0]
    rows[0][0], rows[1][0] = "2016-12-31T23:58:00", "2017-01-01T00:02:00"
    segments = read_orbits(as_oem(rows, frame="TEME"), "test").segments
    utc_s = np.array([seconds("2017-01-01T00:01:00")])
    (arc,) = ephemeris_target(segments, BODIES["earth"], "test", utc_s[0], utc_s[0] + 1).arcs
    assert arc.state(utc_s, utc_s)[0][0] == pytest.approx(np.array(exact[1:4], float), abs=0.05)


def test_two_states_at_one_instant_split_a_segment():
    rows = iss_states(DAY[:6])
    burnt = [*rows[2][:6], str(float(rows[2][6]) + 0.01)]
    segments = read_orbits(as_oem([*rows[:3], burnt, *rows[3:]]), "test").segments
    assert [len(segment.utc_s) for segment in segments] == [3, 4]
