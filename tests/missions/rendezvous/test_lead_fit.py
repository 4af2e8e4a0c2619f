"""``compare flown`` on made-up launches, whose liftoff offsets are known."""

import tomllib
from datetime import timedelta

import numpy as np
import pytest

import planner
from tests.support import job

HEADER = "vehicle,site,liftoff_utc,ltan,altitude_km\n"


def flights_file(tmp_path, leads_s):
    plane = {"site": "vandenberg-4e", "ltan": "10:30", "altitude_km": 600, "direction": "south"}
    crossings = planner.in_plane_times(**plane, start="2024-05-01", days=len(leads_s))
    lines = [
        f"mine,vandenberg-4e,{(row.time + timedelta(seconds=lead_s)).isoformat()},10:30,600\n"
        for row, lead_s in zip(crossings, leads_s, strict=True)
    ]
    (tmp_path / "flights.csv").write_text(HEADER + "".join(lines))
    return tmp_path / "flights.csv"


def fit_of(result):
    (fit,) = tomllib.loads(result.summary["fits_toml"])["vehicles"]["mine"]["fits"]
    return fit


def test_a_few_launches_give_their_median_and_students_interval(tmp_path):
    result = job("compare flown", file=flights_file(tmp_path, [-230, -200, -140]), fit=True)
    left_out_s = np.array([-170 + 230, -185 + 200, -215 + 140])  # the others' median, less its own
    assert result["left_out_error_s"] == pytest.approx(left_out_s, abs=0.01)
    t_for_two_degrees_of_freedom = 2.920
    scatter_s = t_for_two_degrees_of_freedom * np.sqrt(np.mean(left_out_s**2))
    assert fit_of(result)["lead_s"] == -200
    assert fit_of(result)["scatter_s"] == round(scatter_s)


def test_many_launches_give_a_percentile_that_one_late_launch_does_not_move(tmp_path):
    leads_s = [-200] * 7 + [-240, -160, -160, 900]
    fit = fit_of(job("compare flown", file=flights_file(tmp_path, leads_s), fit=True))
    assert (fit["lead_s"], fit["scatter_s"]) == (-200, 40)


@pytest.mark.parametrize(
    ("options", "words"), [({}, "line 2: .*nowhere"), ({"vehicle": "soyuz"}, "that vehicle")]
)
def test_a_file_with_nothing_to_score_says_why(tmp_path, options, words):
    (tmp_path / "flights.csv").write_text(HEADER + "mine,nowhere,2024-05-01T06:00,10:30,600\n")
    with pytest.raises(planner.InputError, match=words) as refusal:
        job("compare flown", file=tmp_path / "flights.csv", **options)
    assert refusal.value.code == "nothing_to_score"
