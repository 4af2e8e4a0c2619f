"""The lunar paper's case (Cape Canaveral, azimuths 72 to 114, 60 hours) and five conclusions."""

import numpy as np
import pytest

import planner
from planner.missions.lunar.conic.transfer import LunarTransfer
from tests.support import job, seconds

CAPE = "28.5,-80.55"


@pytest.fixture(scope="module")
def cycle():
    return job("lunar survey", site=CAPE, start="1963-01-01", days=248 * 27.321582)


def test_the_conic_to_the_mean_distance():
    transfer = LunarTransfer.with_duration(
        6378.137 + 185, np.array([384_400.0]), np.array([60 * 3600.0])
    )
    assert transfer.eccentricity == pytest.approx(0.984773, abs=1e-6)
    assert np.degrees(transfer.true_anomaly_rad) == pytest.approx(168.828, abs=1e-3)
    assert np.ravel(transfer.at(transfer.true_anomaly_rad)) == pytest.approx(
        [384_400, 1.05546, 0.18745], abs=1e-5
    )


def test_13_june_1967():
    result = planner.lunar_calendar(CAPE, start="1967-06-13", days=1)
    for edge, times, coasts, tilts in (
        ("open", ("03:03:24", "16:03:47"), (108.5, 278.0), (13.6, 5.6)),
        ("close", ("08:35:52", "21:15:31"), (38.5, 213.7), (13.8, 5.0)),
    ):
        assert result.seconds(edge) == pytest.approx(
            [seconds(f"1967-06-13T{t}") for t in times], abs=2
        )
        assert result[f"coast_{edge}_deg"] == pytest.approx(coasts, abs=0.2)
        assert result[f"min_inclination_{edge}_deg"] == pytest.approx(tilts, abs=0.05)


def test_sixty_days_from_each_june():
    years = {
        y: planner.lunar_calendar(CAPE, start=f"{y}-06-01", days=60) for y in range(1963, 1982)
    }
    tilts = {
        y: np.append(r["min_inclination_open_deg"], r["min_inclination_close_deg"])
        for y, r in years.items()
    }
    everything, narrowest = (
        np.concatenate(list(tilts.values())),
        min(tilts, key=lambda y: np.ptp(tilts[y])),
    )
    assert (everything.min(), everything.max()) == pytest.approx((-13.7, 14.0), abs=0.1)
    assert 1974 <= narrowest <= 1977
    assert np.abs(tilts[narrowest]).max() == pytest.approx(9, abs=0.5)
    hours = np.concatenate([result["duration_min"] for result in years.values()]) / 60
    assert np.mean((hours > 4.7) & (hours < 6.1)) >= 0.9


def test_1_two_windows_a_day_of_four_to_six_hours(cycle):
    assert cycle["windows"].sum() / (len(cycle) * 27.321582) == pytest.approx(
        2 * 24 / 24.84, abs=0.002
    )
    assert cycle["shortest_window_hours"].min() > 4
    assert cycle["longest_window_hours"].max() < 6.1


def test_2_the_minimum_inclination_stays_within_15_degrees(cycle):
    assert -15 < cycle["min_inclination_low_deg"].min() < -13
    assert 13 < cycle["min_inclination_high_deg"].max() < 15


def test_3_a_near_equatorial_orbit_twice_a_month(cycle):
    assert cycle["equatorial_windows"].min() >= 2


def test_4_direct_ascents_in_most_months(cycle):
    """The paper allows a few exceptions. They are the years of the Moon's least declination."""
    years_without = (
        cycle["start"][cycle["direct_ascents"] == 0].astype("datetime64[Y]").astype(int) + 1970
    )
    assert len(years_without) == 40
    assert set(years_without) <= set(range(1977, 1981))
    assert cycle["direct_ascents"].max() == 7  # the paper has five or six


def test_5_a_plane_change_buys_little_and_is_best_in_transfer():
    rows = job("lunar extend", site=CAPE, start="1967-06-13", model="mean")[:3]
    (best,) = [row for row in rows if row.best]
    assert best.place == "transfer"
    assert best.angle_to_go_deg == pytest.approx(15, abs=1)
    assert best.distance_fraction == pytest.approx(0.29, abs=0.005)
    assert best.miss_deg == pytest.approx(3.49, abs=0.005)
    assert 0 < best.extension_min < 60
