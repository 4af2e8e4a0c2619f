"""Which days count as having no launch, and how they are named."""

import numpy as np

from planner.launch.missing_days import MissingDays, days_without_launch, missing_days_warnings

DAY_S = 86400.0


def missing(open_days, close_days, start, stop):
    open_s = DAY_S * np.array(open_days, float)
    close_s = DAY_S * np.array(close_days, float)
    return (days_without_launch(open_s, close_s, start * DAY_S, stop * DAY_S) / DAY_S).tolist()


def test_a_date_that_a_daily_launch_steps_over_is_not_lost():
    launches = [0.99, 2.02, 3.06, 6.16]
    assert missing(launches, launches, 0, 7) == [4, 5]


def test_a_day_is_served_by_any_window_that_touches_it():
    assert missing([1.5, 0.2, 5.5], [1.6, 3.1, np.nan], 0, 9) == [4]


def test_only_the_whole_days_of_a_span_are_judged():
    assert missing([3.5], [3.6], 0.5, 5.5) == [1, 2, 4]
    assert missing([], [], 0, 2) == [0, 1]


def test_each_day_is_named_once_under_its_first_reason():
    days_s = DAY_S * np.array([0.0, 1, 2, 4, 8])
    reasons = [MissingDays(days_s[:3], "Rain.", "Wait."), MissingDays(days_s[2:4], "Wind.")]
    (said,) = missing_days_warnings(days_s, reasons)
    assert said.code == "days_without_launch"
    assert said.text == (
        "No launch on 3 days (UTC): 1970-01-01 to 1970-01-03. Rain. "
        "No launch on 1 day (UTC): 1970-01-05. Wind. No launch on 1 day (UTC): 1970-01-09. Wait."
    )
    assert missing_days_warnings(days_s[:0], reasons) == []
