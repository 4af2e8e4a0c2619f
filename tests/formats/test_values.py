from contextlib import suppress
from datetime import UTC

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.formats.values import parse_number, parse_position, parse_time_s
from tests.support import seconds


@pytest.mark.parametrize(
    "text",
    [
        "28.608333,-80.604167",
        "28.608333 -80.604167",
        "28.608333, 279.395833",
        "28.608333N 80.604167W",
        "80.604167°W, 28.608333°N",
        "N28.608333 W80.604167",
        "28°36'30\"N 80°36'15\"W",
        "28° 36′ 30″ n, 80° 36′ 15″ w",
        "28 36 30 N 80 36 15 W",
        "28:36:30, -80:36:15",
        "28,608333; −80,604167",
    ],
)
def test_positions_as_people_write_them(text):
    assert parse_position(text) == pytest.approx((28.608333, -80.604167, 0), abs=1e-6)


@pytest.mark.parametrize(
    "text", ["95,0", "0,400", "28,6,-80,6", "28N 80N", "-28S 80W", "28°61' 80", "28", "nan,0"]
)
def test_positions_that_are_refused(text):
    with pytest.raises(ValueError, match=r"latitude|longitude|position"):
        parse_position(text)


def test_the_sign_of_less_than_a_degree_is_kept():
    assert parse_position("-0°30', -0°15', 12") == (-0.5, -0.25, 12)


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14T23:07:00Z",
        "2025-03-14 23:07",
        "2025-073T23:07:00.0",
        "2025-03-14T19:07-04:00",
        "20250314T230700Z",
    ],
)
def test_times(text):
    assert parse_time_s(text) == seconds("2025-03-14T23:07")


@pytest.mark.parametrize(
    "text", ["2025-02-31", "2025-366", "2025-03-14T25:00", "03/04/2025", "0001-01-01"]
)
def test_times_that_are_refused(text):
    with pytest.raises(ValueError, match=text):
        parse_time_s(text)


@given(
    st.datetimes().filter(lambda time: 1600 <= time.year < 2600), st.sampled_from(["%m-%d", "%j"])
)
def test_any_time_reads_back(time, day):
    expected = time.replace(tzinfo=UTC).timestamp()
    assert parse_time_s(time.strftime(f"%Y-{day}T%H:%M:%S.%f")) == pytest.approx(expected, abs=1e-5)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_reads_back_with_a_point_or_comma(number):
    assert parse_number(repr(number)) == parse_number(repr(number).replace(".", ",")) == number


@given(st.text("0123456789.,;:-+ NSEW°'\"", max_size=24))
def test_a_position_is_within_bounds_or_refused(text):
    with suppress(ValueError):
        latitude, longitude, _ = parse_position(text)
        assert abs(latitude) <= 90 and abs(longitude) <= 180
