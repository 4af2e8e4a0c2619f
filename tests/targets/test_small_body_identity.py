"""Which body a name means: designations, shared names, moons, and JPL's answers."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest

import planner
from planner.formats.designations import read_label
from planner.missions.departure.resolve import find_body
from planner.sky.ephemeris import load_ephemeris
from planner.targets.request_log import Ending, Outcome, RequestLog
from planner.targets.small_body_cache import save_reply
from tests.support import NOW
from tests.support.small_bodies import reply

NOT_FOUND = json.dumps({"message": "specified object was not found"})
SW3 = "73P/Schwassmann-Wachmann 3"


def found(name, **settings):
    context = replace(planner.Context(), **settings)
    return find_body(name, None, load_ephemeris(), context, NOW.timestamp(), field="body")


def refusal(name, **settings):
    with pytest.raises(planner.PlannerError) as raised:
        found(name, **settings)
    return raised.value


def cached(query, name):
    save_reply(json.loads(reply(name)), query, planner.Context())


def listing(*names):
    return json.dumps({"list": [{"pdes": read_label(n).designation, "name": n} for n in names]})


@pytest.mark.parametrize(
    ("text", "number", "provisional", "name"),
    [
        ("99942 Apophis (2004 MN4)", "99942", "2004 MN4", "Apophis"),
        ("1 Ceres (A801 AA)", "1", "A801 AA", "Ceres"),
        ("(85) Io", "85", "", "Io"),
        ("1714 Sy", "1714", "", "Sy"),
        ("2001 Einstein", "2001", "", "Einstein"),
        ("(450894) 2008 BT18", "450894", "2008 BT18", ""),
        ("(2016 AA30)", "", "2016 AA30", ""),
        ("2004mn4", "", "2004 MN4", ""),
        ("2040 p-l", "", "2040 P-L", ""),
        ("433-eros", "433", "", "eros"),
        (SW3, "73P", "", "Schwassmann-Wachmann 3"),
        (f"{SW3}-B", "73P-B", "", "Schwassmann-Wachmann 3-B"),
        (f"{SW3}-BT", "73P-BT", "", "Schwassmann-Wachmann 3-BT"),
        ("73P-B/Schwassmann-Wachmann", "73P-B", "", "Schwassmann-Wachmann-B"),
        ("73p-b", "73P-B", "", ""),
        ("292P/Li", "292P", "", "Li"),
        ("67P/Churyumov-Gerasimenko", "67P", "", "Churyumov-Gerasimenko"),
        ("1P/1982 U1 (Halley)", "1P", "1982 U1", "Halley"),
        ("C/2019 Y4-B (ATLAS)", "", "2019 Y4-B", "ATLAS-B"),
        ("ATLAS (C/2019 Y4)", "", "2019 Y4", "ATLAS"),
        ("c/-146 p1", "", "-146 P1", ""),
        ("Titan (606)", "", "", "Titan"),
    ],
)
def test_a_label_gives_its_designations(text, number, provisional, name):
    assert read_label(text) == (number, provisional, name)


@pytest.mark.parametrize(
    ("query", "other", "typed", "sent", "meant"),
    [
        ("73P-B", f"{SW3}-B", "73P", "des=73P", SW3),
        ("73P", SW3, "73p-c", "des=73P-C", f"{SW3}-C"),
        ("73P-B", f"{SW3}-B", SW3, "des=73P", SW3),
        ("2019 Y4-B", "C/2019 Y4-B (ATLAS)", "C/2019 Y4", "des=2019%20Y4", "C/2019 Y4 (ATLAS)"),
        ("2688", "2688 Halley (1982 HG1)", "Halley", "des=1P", "1P/Halley"),
        ("1P", "1P/Halley", "2688 Halley", "sstr=2688", "2688 Halley (1982 HG1)"),
        ("52P", "52P/Harrington-Abell", "52 Europa", "sstr=52", "52 Europa (A858 CA)"),
    ],
)
def test_a_cached_body_does_not_stand_for_another(service, query, other, typed, sent, meant):
    cached(query, other)
    assert refusal(typed, offline=True).code == "unknown_target"
    service.reply(reply(meant))
    assert found(typed).name == meant
    assert service.asked == [f"/sbdb.api?{sent}&full-prec=true"]
    assert [found(name, offline=True).name for name in (typed, query)] == [meant, other]


def test_a_reply_about_another_body_is_not_taken(service):
    service.reply(reply(f"{SW3}-B"))
    assert "another body" in refusal("73P").cause
    service.reply(reply())
    assert "another body" in refusal("434").cause


def test_a_number_and_a_name_that_conflict_are_refused():
    assert found("1 Ceres").name == "1 Ceres (A801 AA)"
    assert "1 is 1 Ceres" in refusal("1 Vesta").cause


def test_only_jpl_knows_whether_a_name_is_shared(service):
    cached("3325", "3325 Tardy (1984 JZ)")
    (doubt,) = found("tardy", offline=True).lookup_messages
    assert doubt.code == "loose_reading"
    service.reply(listing("3325 Tardy (1984 JZ)", "900P/Tardy"), 300)
    for offline in (False, True):
        error = refusal("tardy", offline=offline)
        assert error.code == "ambiguous_name" and "900P/Tardy [900P]" in error.cause


def test_an_old_orbit_is_renewed_by_its_designation(service):
    cached("eros", "433 Eros (A898 PA)")
    service.reply(reply(q=1.1341995))
    later = {"clock": lambda: NOW + timedelta(days=40)}
    old = found("eros").orbit.start
    new = found("eros", **later).orbit.start
    assert new != old and found("eros", **later).orbit.start == new
    assert service.asked == ["/sbdb.api?sstr=433&full-prec=true"]


def test_a_name_at_hand_is_sent_as_jpl_spells_it_and_outlives_a_miss(service):
    cached("9P", "9P/Tempel 1")
    service.reply(NOT_FOUND)
    assert found("tempel-1").name == "9P/Tempel 1"
    assert service.asked == ["/sbdb.api?sstr=Tempel%201&full-prec=true"]


def test_answers_without_an_orbit_lock_nobody_out(service):
    """Any one that counted as a failure would be the fifth."""
    log = RequestLog(planner.Context(), planner.Context().sbdb_url)
    with log.turn(1):
        for name in "abcd":
            log.record(name, Outcome(Ending.FAILED, "no orbit", next_s=NOW.timestamp() + 600))
    answers = {300: listing("9P/Tempel 1", "10P/Tempel 2"), 200: NOT_FOUND, 400: '{"message": "x"}'}
    for status, body in answers.items():
        service.reply(body, status)
        assert isinstance(refusal(f"name{status}"), planner.InputError)
    service.reply(reply("101955 Bennu (1999 RQ36)"))
    assert found("bennu").name == "101955 Bennu (1999 RQ36)"


def test_failures_still_stop_the_look_ups_and_suggest_no_planet(service):
    service.reply("<html>")
    errors = [refusal(name) for name in ("aa", "bb", "cc", "dd", "ee", "bennu")]
    assert len(service.asked) == 5
    assert errors[-1].code == "download_failed" and "Did you mean" not in errors[-1].remedy


@pytest.mark.parametrize(
    ("moon", "planet", "asteroid"),
    [
        ("europa", "Jupiter", "52 Europa"),
        ("IO", "Jupiter", "85 Io"),
        ("Titan", "Saturn", ""),
        ("phobos", "Mars", ""),
        ("titania", "Uranus", "593 Titania"),
        ("triton", "Neptune", ""),
        ("charon", "Pluto", ""),
    ],
)
def test_a_moons_name_means_its_planet(service, moon, planet, asteroid):
    cached("europa", "52 Europa (A858 CA)")
    body = found(moon)
    (said,) = body.lookup_messages
    assert (body.name, body.orbit, said.code) == (planet, None, "target_chosen")
    assert asteroid in said.remedy and bool(asteroid) == bool(said.remedy)
    assert service.asked == []


def test_the_jobs_take_a_moon_for_its_planet():
    dates = {"depart": "2026-11-01..2026-11-03", "arrive": "2027-08-20..2027-08-22"}
    to_moon = planner.porkchop("deimos", **dates)
    assert list(to_moon["c3_km2_s2"]) == list(planner.porkchop("mars", **dates)["c3_km2_s2"])
    assert "target_chosen" in [message.code for message in to_moon.messages]
    assert found("134340").name == "Pluto" and found("134340 Pluto").orbit is None
    with pytest.raises(planner.InputError, match="means Mars, where the flight begins"):
        planner.opportunities("phobos", from_="mars")
