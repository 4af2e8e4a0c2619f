"""Subscribers' UIDs are hashed from these keys, which are those of release 0.2.0."""

import pytest

from planner.missions.lunar.feed_key import frozen_target_key
from planner.missions.lunar.request import CalendarRequest

RELEASED = [
    (
        {"perilune_km": 110.5, "arrival": "2027-01-14"},
        "Aimed at a 110.5 km perilune inclined 90° from the north.60 h flight",
    ),
    (
        {"inclination": 150, "approach": "south", "flight_hours": 72.5},
        "Aimed at a 100 km perilune inclined 150° from the south.72.5 h flight",
    ),
    (
        {"free_return": True, "second_injection": "free-return"},
        "Aimed at a 100 km perilune at latitude 0°, with a free-return second chance.free return",
    ),
    (
        {"landing_site": "0.67,-23.47", "approach_azimuth": -91},
        "Aimed at a 100 km perilune for 0.67,-23.47 on 269°.60 h flight",
    ),
]


@pytest.mark.parametrize(("options", "key"), RELEASED)
def test_the_key_is_the_released_one(options, key):
    assert frozen_target_key(CalendarRequest.parse({"site": "ksc-39a"} | options)) == key
