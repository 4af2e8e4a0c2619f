"""Each part of the uncertainty, beside the shift in time that such an error really causes."""

import numpy as np
import pytest

import planner
from tests.support.orbits import as_json, omm

SIDEREAL_DAY_S = 86164.09
SPIN_DEG_S = 360 / SIDEREAL_DAY_S
POLAR_MOTION_DEG = 0.00015  # which the planner leaves out
NO_DRAG = {"bstar": 0.0, "mean_motion_dot": 0.0}


def first(fields, start, **options):
    """The elements' epoch is 2025-03-14T20:33."""
    options = {"site": "ksc-39a", "direction": "north", "plane_model": "mean"} | options
    return planner.in_plane_times(elements=as_json(fields), start=start, days=1.1, **options)[0]


@pytest.mark.parametrize(("site", "declination_deg"), [("0,-80", 0), ("45,-80", 44.808)])
def test_fresh_elements_have_the_time_that_the_site_takes_to_cross_their_tilt(
    site, declination_deg
):
    """The site leaves a plane at ω √(sin² i - sin² δ). J2 does not turn a polar one."""
    row = first(omm(inclination=90, mean_motion=13, **NO_DRAG), "2025-03-14T12:00", site=site)
    tilt_deg = 0.003 + 0.0002 * abs(row.element_age_days) + POLAR_MOTION_DEG
    truth_s = tilt_deg / (SPIN_DEG_S * np.cos(np.radians(declination_deg)))
    assert row.uncertainty_s == pytest.approx(truth_s, rel=1e-3)


def test_an_eccentric_orbits_plane_is_less_sure():
    circular = first(omm(inclination=90, mean_motion=2, **NO_DRAG), "2025-03-15")
    eccentric = first(
        omm(inclination=90, mean_motion=2, eccentricity=0.55, **NO_DRAG), "2025-03-15"
    )
    polar_motion_s = POLAR_MOTION_DEG / (SPIN_DEG_S * np.cos(np.radians(28.447)))
    ratio = (eccentric.uncertainty_s - polar_motion_s) / (circular.uncertainty_s - polar_motion_s)
    assert ratio == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize("start", ["2025-04-14", "2025-05-14"])
def test_drag_counts_for_one_and_a_half_times_the_shift_that_it_causes_in_sgp4(start):
    """The ISS's B* and its ṅ/2 stand for the same drag. SGP4 reads the first alone."""
    with_drag = first(omm(), start)
    without = first(omm(**NO_DRAG), start)
    shift_s = (without.time - with_drag.time).total_seconds()
    assert with_drag.uncertainty_s - without.uncertainty_s == pytest.approx(1.5 * shift_s, rel=0.1)


def test_old_elements_without_drag_have_a_share_of_the_nodes_regression():
    fields = omm(inclination=30, mean_motion=14, **NO_DRAG)
    row = first(fields, "2025-09-14", site="0,0")
    a_turn_later = first(fields, row.time.isoformat()[:10] + "T23:59:59", site="0,0")
    turn_s = (a_turn_later.time - row.time).total_seconds()
    regression_s = (SIDEREAL_DAY_S - turn_s) / SIDEREAL_DAY_S * row.element_age_days * 86400
    tilt_deg = 0.003 + 0.0002 * row.element_age_days + POLAR_MOTION_DEG
    tilt_s = tilt_deg / np.sin(np.radians(30)) / (360 / turn_s)
    assert row.uncertainty_s == pytest.approx(np.hypot(6e-4 * regression_s, tilt_s), rel=0.01)


def test_a_lost_place_in_the_orbit_adds_the_swing_of_the_osculating_plane():
    """The swing is measured as the spread of the osculating inclination, over many days."""
    span = {"elements": as_json(omm()), "site": "0,0", "start": "2025-04-14", "days": 20}
    osculating = planner.in_plane_times(**span)
    mean = planner.in_plane_times(**span, plane_model="mean")
    amplitude_deg = np.ptp(osculating["inclination_deg"]) / 2
    seconds_per_deg = 23.6 * 3600 / 360 / np.sin(np.radians(51.64))
    added_s = np.sqrt(osculating[0].uncertainty_s ** 2 - mean[0].uncertainty_s ** 2)
    assert added_s == pytest.approx(1.5 * amplitude_deg * seconds_per_deg, rel=0.05)


@pytest.mark.parametrize(("start", "ut1_s"), [("2020-01-01", 0), ("2045-01-01", 1)])
def test_a_given_plane_is_as_sure_as_the_earths_rotation(start, ut1_s):
    result = planner.in_plane_times(plane="90,10", site="0,0", start=start, days=1)
    assert result["uncertainty_s"] == pytest.approx(
        np.hypot(POLAR_MOTION_DEG / SPIN_DEG_S, ut1_s), abs=1e-3
    )


def test_the_independent_errors_of_elements_and_vehicle_add_in_quadrature(tmp_path):
    """The truth is the 90th percentile of a sum of two normal errors."""
    vehicle = "[vehicles.mine]\nascent_s = 555\ndownrange_deg = 14.3\nscatter_s = 60"
    (tmp_path / "v.toml").write_text(vehicle)
    plane = first(omm(), "2025-04-14")
    liftoff = first(omm(), "2025-04-14", vehicle="mine", vehicles_file=tmp_path / "v.toml")
    errors = np.random.default_rng(0).normal(size=(2, 100_000)) / 1.6449
    truth_s = np.percentile(np.abs(plane.uncertainty_s * errors[0] + 60 * errors[1]), 90)
    assert liftoff.uncertainty_s == pytest.approx(truth_s, rel=0.01)


def test_an_anchor_on_the_whole_minute_adds_its_rounding_in_quadrature():
    exact, rounded = (
        first(omm(), "2025-03-15T12:00", anchor=anchor).uncertainty_s
        for anchor in ("2025-03-14T23:03:48", "2025-03-14T23:04")
    )
    assert rounded == pytest.approx(np.hypot(exact, 45), abs=0.01)
