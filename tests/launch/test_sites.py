"""Sites by the names that people know them by."""

import csv

import pytest

import planner
from planner.launch.sites import find_site
from planner.launch.spaceports import spaceport_names


@pytest.mark.parametrize(
    ("texts", "pad"),
    [
        ("Kennedy|KSC|LC-39A|pad 39a|Kennedy Space Center, Florida", "ksc-39a"),
        ("Cape Canaveral|SLC-40|cape canaveral space force station", "cape-40"),
        ("Boca Chica|STARBASE", "starbase-1"),
        ("baikonur|Baikonur Cosmodrome|Baikonur site 31", "baikonur-31"),
        ("Taiyuan|Taiyuan Satellite Launch Center", "taiyuan-9"),
        ("Māhia|Rocket Lab", "mahia-1a"),
    ],
)
def test_the_answer_names_the_pad_chosen(texts, pad):
    for text in texts.split("|"):
        result = planner.steering_plane(site=text, inclination=80)
        assert result.inputs["site"] == pad and pad in result.title
        (choice,) = (message for message in result.messages if message.code == "pad_chosen")
        assert choice.level == "note" and pad in choice.cause


def test_every_spaceport_leads_to_a_pad():
    assert all(find_site(name, planner.Context())[0].description for name in spaceport_names())


@pytest.mark.parametrize(
    ("text", "words"), [("Kenedy", "mean Kennedy"), ("Kennedy 39C", "no site")]
)
def test_a_name_that_fits_no_pad_is_refused(text, words):
    with pytest.raises(planner.InputError, match=words):
        planner.steering_plane(site=text, inclination=80)


def test_every_pad_of_the_reference_list_is_there(shared):
    known = [(row.latitude_deg, row.longitude_deg) for row in planner.sites()]
    for row in csv.DictReader((shared / "pads.csv").read_text().splitlines()):
        lat, lon = (float(value) for key, value in row.items() if key.startswith(("lat", "lon")))
        assert min(abs(lat - a) + abs(lon - b) for a, b in known) < 0.002, row


def test_a_descending_node_is_twelve_hours_from_an_ascending_one():
    common = {"site": "vandenberg-4e", "altitude_km": 550, "start": "2027-01-01", "days": 1}
    descending = planner.in_plane_times(ltdn="10:30", **common)
    assert list(descending["time"]) == list(planner.in_plane_times(ltan="22:30", **common)["time"])


def test_the_environment_gives_defaults_that_options_override(cli, monkeypatch):
    monkeypatch.setenv("PLANNER_SITE", "Kourou")
    monkeypatch.setenv("PLANNER_TZ", "Paris")
    inputs = cli("lunar --days 1 --format json").json["inputs"]
    assert (inputs["site"], inputs["tz"]) == ("kourou-ela4", "Europe/Paris")
    assert planner.in_plane_times("ISS").inputs["site"] == "kourou-ela4"
    assert cli("inplane ISS --site ksc-39a --format json").json["inputs"]["site"] == "ksc-39a"
    monkeypatch.setenv("PLANNER_TZ", "Narnia")
    cli("inplane ISS").assert_refused("Narnia", "PLANNER_TZ")
