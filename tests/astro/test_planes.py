import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.astro import planes
from planner.astro.ascent import Ascent
from planner.numerics.angles import positive_rad, signed_rad
from planner.numerics.sectors import Sector
from planner.numerics.vectors import direction, dot

angles = st.floats(-np.pi, np.pi)
latitudes = st.floats(-1.5, 1.5)


@given(angles, latitudes, angles)
def test_a_heading_is_the_azimuth_of_its_plane(longitude, latitude, azimuth):
    site = direction(longitude, latitude)
    normal = np.cross(site, planes.heading(site, azimuth))
    assert signed_rad(planes.plane_azimuth_rad(site, normal) - azimuth) == pytest.approx(
        0, abs=1e-12
    )
    assert normal[2] == pytest.approx(np.cos(latitude) * np.sin(azimuth), abs=1e-12)


@given(st.floats(0.01, 3.13), angles, angles, st.floats(-0.999, 0.999), st.sampled_from([1, -1]))
def test_the_longitude_shift_puts_a_site_in_the_plane(tilt, node, longitude, share, sense):
    normal, latitude = planes.plane_normal(tilt, node), np.arcsin(share * np.sin(tilt))
    site = direction(
        longitude - planes.longitude_shift_rad(normal, longitude, latitude, sense), latitude
    )
    assert dot(site, normal) == pytest.approx(0, abs=1e-12)
    assert np.sign(np.cross(normal, site)[2]) == sense


@given(st.floats(0.1, 3.0), latitudes, st.floats(1e-4, 0.3), st.booleans())
def test_a_site_is_within_reach_of_the_plane_just_between_its_two_longitudes(
    tilt, latitude, reach, south
):
    enter, leave = planes.longitudes_near_plane_rad(
        np.array(tilt), latitude, reach, np.array(south)
    )
    longitudes = np.linspace(0, 2 * np.pi, 99) if np.isnan(enter) else np.linspace(enter, leave, 99)
    miss = np.abs(np.arcsin(direction(longitudes, latitude) @ planes.plane_normal(tilt, 0.0)))
    if np.isnan(enter):
        assert np.all(miss <= reach) or np.all(miss >= reach)
    else:
        assert miss[[0, -1]] == pytest.approx(reach, abs=1e-9)
        assert np.all(miss <= reach + 1e-9)


@given(st.floats(-1e4, 1e4))
def test_a_positive_angle_is_never_a_whole_turn(angle):
    assert 0 <= positive_rad(angle) < 2 * np.pi


def test_a_sector_may_pass_through_north():
    assert Sector(349.5, 93.5).contains(np.array([350, 0, 93.5, 94, 349])).tolist() == [
        1,
        1,
        1,
        0,
        0,
    ]
    assert (Sector(0, 360).width, Sector(90, 90).width) == (360, 0)


@given(st.floats(0.2, 1.0))
def test_away_from_tangency_the_lead_is_when_the_ascent_ends_in_the_plane(azimuth):
    rate, latitude = 7.2921e-5, 0.5
    ascent = Ascent(530, np.radians(16), 6578, 7.784, rate * 6373 * np.cos(latitude))
    site = direction(0.0, latitude)
    normal = ascent.insertion(site, azimuth)[1]
    assert planes.longitude_shift_rad(normal, 0.0, latitude, 1) / rate == pytest.approx(
        ascent.lead_s, rel=0.05
    )
    assert ascent.flight_azimuth_rad(site, normal) == pytest.approx(azimuth, abs=1e-7)
