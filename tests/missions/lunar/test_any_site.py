"""Defaults that reach the Moon, and bring a free return home, from any site."""

import os
from datetime import timedelta

import numpy as np
import pytest
from icalendar import Calendar

import planner
from planner.missions.lunar import centre_mission
from planner.missions.lunar.integrated import differential_corrector
from tests.support import assert_agrees

SCALE = int(os.environ.get("PLANNER_TEST_SCALE", "1"))

# The Moon of a 60-hour flight is 19° to 28° north for the whole of this week.
HIGH_MOON = {"start": "2025-03-02", "days": 7}

# One of this day's two windows has no free return from a perilune at latitude 0.
STEEP_RETURN = {"site": "vandenberg-6", "start": "2027-01-10", "days": 1, "free_return": True}


def said(result, code):
    return [message for message in result.messages if message.code == code]


def uids(result):
    return {event["uid"] for event in Calendar.from_ical(result.to_text("ics")).walk("VEVENT")}


@pytest.mark.parametrize(
    ("site", "usual", "wider"),
    [("kourou-zlv", "72..93.5", "55..93.5"), ("-1,40", "72..114", "55..125")],
)
def test_the_default_is_widened_only_on_days_when_it_falls_short(site, usual, wider):
    month = {"site": site, "start": "2025-03-01", "days": 28}
    default = planner.lunar_calendar(**month)
    narrow = planner.lunar_calendar(**month, azimuth=usual)
    wide = planner.lunar_calendar(**month, azimuth=wider)
    assert default.inputs["azimuth"] == wider and default["azimuth_allowed"].all()
    assert said(default, "default_azimuth_widened") and not said(default, "days_without_launch")
    assert np.max(default.seconds("open")[1:] - default.seconds("close")[:-1]) < 24 * 3600
    assert set(narrow["open"]) < set(default["open"]) < {*narrow["open"], *wide["open"]}
    assert not said(default, "azimuth_jump")


@pytest.mark.parametrize("aim", [{}, {"perilune_km": 200}])
def test_a_days_windows_do_not_depend_on_the_span(aim):
    whole = planner.lunar_calendar("4,100", start="2025-03-01", days=5, **aim)
    assert len(set(whole["azimuth_open_deg"])) > 2
    cut = whole[2].open + timedelta(minutes=1)
    later = planner.lunar_calendar("4,100", start=cut, days=2, **aim)
    assert len(later) >= 3
    assert later.seconds("open") == pytest.approx(whole.seconds("open")[3:][: len(later)], abs=0.01)


@pytest.mark.parametrize("job", [planner.lunar_calendar, planner.lunar_extension])
def test_the_usual_windows_keep_their_uids_beside_widened_ones(job, monkeypatch):
    days = {"site": "kourou-zlv", "start": "2025-02-27", "days": 7}
    widened = uids(job(**days))
    monkeypatch.setattr(centre_mission, "widened", lambda _orbit, usual, _allowed: usual)
    assert set() < uids(job(**days)) < widened


def test_a_survey_and_a_trajectory_are_widened_too():
    (month,) = planner.lunar_survey("kourou-zlv", **HIGH_MOON)
    assert month.windows == len(planner.lunar_calendar("kourou-zlv", **HIGH_MOON)) >= 6
    flown = planner.lunar_trajectory("kourou-zlv", start="2025-03-04", days=1)
    assert 55 < flown[1].azimuth_deg < 63 and not said(flown, "outside_window")


def test_days_beyond_the_limits_or_a_typed_sector_are_named(tmp_path):
    """Azimuth 70 from the equator reaches 20°."""
    (tmp_path / "sites.toml").write_text('[sites.own]\nlat = 0\nlon = 9\nazimuth = "70..100"')
    days = {"start": "2025-02-27", "days": 14}
    limited = planner.lunar_calendar("own", sites_file=tmp_path / "sites.toml", **days)
    typed = planner.lunar_calendar("0,9", azimuth="70..100", **days)
    survey = planner.lunar_survey("0,9", azimuth="70..100", **days)
    for result in (limited, typed, survey):
        (warning,) = said(result, "days_without_launch")
        assert "2025-03-02 to 2025-03-07" in warning.cause and "reach 20.0°" in warning.cause


def test_the_comparison_counts_the_days_for_itself(monkeypatch):
    days = {"site": "kourou-zlv", "start": "2025-03-01", "days": 4}
    assert_agrees(planner.compare("lunar", **days))
    monkeypatch.setattr(centre_mission, "widened", lambda _orbit, usual, _allowed: usual)
    narrow = planner.compare("lunar", **days | {"start": "2025-03-04"})
    (row,) = (row for row in narrow if not row.agrees)
    assert (row.quantity, row.analytic, row.numerical) == ("days served", 0, 4)


def test_the_comparison_does_not_blame_the_calendar_for_its_own_corrector(monkeypatch):
    monkeypatch.setattr(differential_corrector, "_MOST_STEPS", 0)
    check = planner.compare("lunar", site="ksc-39a", start="2027-01-10", days=0.5, perilune_km=90)
    assert check.summary["agrees"] and said(check, "not_checked")


def test_a_default_perilune_moves_to_a_latitude_that_has_a_return():
    typed = planner.lunar_calendar(**STEEP_RETURN, perilune_latitude=0)
    (warning,) = said(typed, "perilune_out_of_reach")
    assert "Leave out --perilune-latitude" in warning.remedy

    default = planner.lunar_calendar(**STEEP_RETURN)
    assert len(default) == len(typed) + 1 and not said(default, "perilune_out_of_reach")
    assert default["return_perigee_km"] == pytest.approx(40, abs=2)
    assert set(typed["open"]) < set(default["open"])
    (moved,) = (row for row in default if row.open not in [kept.open for kept in typed])
    assert abs(moved.perilune_latitude_deg) in (1, 2, 3)


def random_request(seed):
    """One day from any shipped pad. Every other one is a free return."""
    random = np.random.default_rng(seed)
    pads = [row.name for row in planner.sites() if row.body == "earth"]
    if seed % 2:
        aim = {"flight_hours": random.uniform(60, 120), "inclination": random.uniform(60, 120)}
    else:
        aim = {"free_return": True}
    options = {
        "site": random.choice(pads),
        "perilune_km": random.choice([100, 100, 1000]),
        "vehicle": random.choice([None, "falcon-9"]),
    }
    return options | aim, f"JD {2460000.5 + random.integers(9000)}", random


@pytest.mark.parametrize("seed", range(2 * SCALE))
def test_the_trajectory_flies_what_the_calendar_lists(seed):
    options, start, random = random_request(seed)
    steps = planner.lunar_calendar(**options, start=start, days=1.1, step_minutes=100)
    assert len(steps) and not said(steps, "perilune_out_of_reach")
    listed = steps[int(random.integers(len(steps)))]
    result = planner.lunar_trajectory(**options, liftoff=listed.time)
    flown = result[1]
    assert flown.azimuth_deg == pytest.approx(listed.azimuth_deg, abs=0.1)
    assert abs((flown.perilune_time - listed.arrival).total_seconds()) < 60
    assert flown.delta_v_m_s == pytest.approx(listed.delta_v_m_s, abs=3)
    assert flown.azimuth_allowed and not flown.dog_leg and not said(result, "outside_window")
    if "free_return" in options:
        assert flown.perilune_latitude_deg == listed.perilune_latitude_deg
        assert flown.return_perigee_km == pytest.approx(40, abs=1)


def test_the_steepest_free_return_of_a_month_is_flown_home():
    """At this opening, a perigee of 40 km is about the lowest that any flight time gives."""
    _, flown = planner.lunar_trajectory(
        "vandenberg-4e", liftoff="2031-05-24T11:17:11.039", free_return=True
    )
    assert flown.return_perigee_km == pytest.approx(40, abs=1) and flown.perilune_latitude_deg == 0
    assert flown.azimuth_deg == pytest.approx(147, abs=0.05) and not flown.dog_leg
