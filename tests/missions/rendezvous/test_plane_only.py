"""Launches that join a plane and meet nothing in it, and anchors that fit only one pass."""

import numpy as np
import pytest

import planner
from tests.support import assert_agrees
from tests.support.orbits import as_json, omm

RADAR = omm(norad_cat_id=90001, object_name="RADAR", inclination=123.0, mean_motion=13.46, bstar=0)
SPAN = {"elements": as_json(RADAR), "site": "vandenberg-6", "start": "2025-03-14", "days": 6}


def codes(result):
    return [message.code for message in result.messages]


def anchor_before(direction, seconds=300):
    crossings = planner.in_plane_times(**SPAN, direction=direction, plane_model="mean")
    return f"{crossings['time'][0] - np.timedelta64(seconds, 's')}"


def test_an_anchored_liftoff_keeps_its_distance_from_the_plane_every_day():
    options = SPAN | {"direction": "south", "anchor": anchor_before("south")}
    joining = planner.in_plane_times(**options, plane_only=True)
    assert len(joining) >= 6 and np.isnan(joining["catch_up_deg"]).all()
    assert joining.seconds("liftoff") - joining.seconds("time") == pytest.approx(-300, abs=0.002)
    assert "rendezvous_assumed" not in codes(joining)
    meeting = planner.in_plane_times(**options)
    assert np.ptp(meeting.seconds("liftoff") - meeting.seconds("time")) > 30
    assert "rendezvous_assumed" in codes(meeting)
    assert_agrees(planner.compare("inplane", **options | {"days": 1}, plane_only=True))


@pytest.mark.parametrize(
    ("target", "site", "vehicle"),
    [("ISS", "baikonur-31", "soyuz"), ("CSS", "jiuquan", "long-march-2f")],
)
def test_each_crossing_has_one_row_at_the_vehicles_lead(target, site, vehicle):
    options = {"site": site, "days": 3, "vehicle": vehicle}
    joining = planner.in_plane_times(target, **options, plane_only=True)
    assert len(set(joining["time"])) == len(joining) >= 3
    assert joining.seconds("liftoff") - joining.seconds("time") == pytest.approx(
        joining["lead_s"], abs=0.002
    )
    assert "set_phase" not in codes(joining)
    assert "rendezvous_assumed" not in codes(planner.in_plane_times(target, **options))


@pytest.mark.parametrize(("fits", "asked"), [("north", "south"), ("south", "north")])
def test_an_anchor_of_the_other_pass_is_refused(fits, asked):
    with pytest.raises(planner.InputError, match=f"fits the {fits}bound") as refusal:
        planner.in_plane_times(**SPAN, direction=asked, anchor=anchor_before(fits))
    assert (refusal.value.field, refusal.value.retry) == ("anchor", {"direction": fits})


def test_on_a_grazing_plane_the_direction_says_which_pass_the_anchor_is():
    span = {"site": "ksc-39b", "start": "2025-09-16", "days": 1}
    north = planner.in_plane_times("HST", **span, direction="north", plane_model="mean")[0].time
    south = planner.in_plane_times("HST", **span, direction="south", anchor=north, plane_only=True)
    assert abs((south[0].liftoff - north).total_seconds()) < 0.002


def test_laps_need_a_rendezvous():
    with pytest.raises(planner.InputError, match="--plane-only"):
        planner.in_plane_times(**SPAN, vehicle="falcon-9", laps=1, plane_only=True)
