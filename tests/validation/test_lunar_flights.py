"""Lunar launches as they were planned and flown."""

import csv
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import planner

# What each kept for its second TLI opportunity. Apollo 17 aimed for the first alone, a turn later.
POLICIES = {"14": {"second_injection": "held-arrival"}, "17": {"extra_revs": 2}}


def table(shared, name):
    return list(csv.DictReader((shared / f"apollo-{name}.csv").read_text().splitlines()))


def planned(shared, time, **options):
    """The calendar of a day, from the plan for it."""
    (plan,) = (row for row in table(shared, "perilunes") if row["launch_date"] == time[:10])
    day = datetime.fromisoformat(plan["launch_date"]).replace(tzinfo=UTC)
    usual = {
        "extra_revs": 1,
        "perilune_km": 1.852 * float(plan["perilune_alt_nmi"]),
        "perilune_latitude": plan["perilune_lat_deg"],
        "arrival": day + timedelta(hours=float(plan["perilune_h_after_0h_utc"])),
    }
    policy = POLICIES.get(plan["mission"], {"second_injection": "free-return"})
    start = datetime.fromisoformat(time) - timedelta(hours=1)
    options = usual | policy | options
    (row,) = planner.lunar_calendar("ksc-39a", start=start, days=0.1, vehicle="saturn-v", **options)
    return row


def late_s(predicted, text):
    return (predicted - datetime.fromisoformat(text)).total_seconds()


def test_six_apollo_liftoffs(shared):
    errors_s = [
        late_s(
            planned(shared, row["liftoff_utc"], azimuth=row["flight_azimuth_deg"]).open,
            row["liftoff_utc"],
        )
        for row in table(shared, "flown")
    ]
    assert len(errors_s) == 6
    assert np.abs(errors_s).max() < 40


def test_the_planned_windows(shared):
    """A free return keeps its flight time through a window, and Apollo 14 kept its arrival."""
    windows = table(shared, "windows")
    assert len(windows) == 5
    for window in windows:
        options = {"azimuth": (window["azimuth_open_deg"], window["azimuth_close_deg"])}
        if window["mission"] != "Apollo 14":
            perilune = datetime.fromisoformat(window["planned_perilune_utc"])
            options |= {
                "arrival": None,
                "flight_hours": late_s(perilune, window["open_utc"]) / 3600,
            }
        row = planned(shared, window["open_utc"], **options)
        # The misses of 21 July 1969 have no known cause.
        bound_s = 150 if window["open_utc"].startswith("1969-07-21") else 47
        assert abs(late_s(row.open, window["open_utc"])) < bound_s
        assert abs(late_s(row.close, window["close_utc"])) < bound_s


def test_free_returns_take_the_flight_times_that_were_planned(shared):
    for flight in table(shared, "flown")[:4]:
        options = {"azimuth": flight["flight_azimuth_deg"], "arrival": None, "free_return": True}
        row = planned(shared, flight["liftoff_utc"], **options)
        assert abs(late_s(row.arrival_open, flight["planned_perilune_utc"])) < 600
        assert abs(late_s(row.open, flight["liftoff_utc"])) < 60


def test_apollo_11_from_its_example(cli):
    (row,) = cli("lunar calendar --config configs/examples/apollo-11.toml --format json").json[
        "rows"
    ]
    assert abs(late_s(datetime.fromisoformat(row["open"]), "1969-07-16T13:32:00Z")) < 30


def test_artemis_1_and_change_6_meet_the_moon_after_five_days():
    artemis = planner.lunar_calendar(
        "ksc-39b", start="2022-11-16", days=1, arrival="2022-11-21T12:57"
    )
    assert late_s(artemis[0].open, "2022-11-16T06:11:02Z") == pytest.approx(0, abs=1.5)
    assert late_s(artemis[0].close, "2022-11-16T11:26:15Z") == pytest.approx(0, abs=1.5)
    steps = planner.lunar_calendar(
        "wenchang-101", start="2024-05-03", days=1, arrival="2024-05-08T02:12", step_minutes=1
    )
    liftoff_s = datetime(2024, 5, 3, 9, 27, tzinfo=UTC).timestamp()
    azimuth_deg = np.interp(liftoff_s, steps.seconds("time"), steps["azimuth_deg"])
    assert azimuth_deg == pytest.approx(103.4, abs=0.06)
