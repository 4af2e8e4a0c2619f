from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import pytest

import planner
from planner.jobs import load_job
from tests.support import NOW
from tests.support.orbits import as_json, as_oem, iss_states, omm

FRESH = omm(epoch="2026-11-27T23:00:00", norad_cat_id=100001, object_name="NEWSAT 1")
NOT_UPDATED = "GP data has not updated since your last successful download of GROUP=active."
FAILURES = {
    "no data": ({"body": "No GP data found", "status": 404}, "No GP data found"),
    "invalid": ({"body": "Invalid query: CATNR"}, "Invalid query"),
    "not updated": ({"body": NOT_UPDATED}, "has not updated"),
    "not updated, 403": ({"body": NOT_UPDATED, "status": 403}, "has not updated"),
    "500": ({"body": as_json(FRESH), "status": 500}, "status 500"),
    "redirect": ({"body": "", "status": 301}, "status 301"),
    "page": ({"body": "<!DOCTYPE html><html>Sign in</html>"}, "HTML page"),
    "empty": ({"body": ""}, "empty"),
    "cut json": ({"body": as_json(FRESH)[:-40]}, "cut off"),
    "cut body": ({"body": as_json(FRESH), "missing_bytes": 50}, "cut off"),
    "another object": ({"body": as_json(omm(norad_cat_id=7))}, "no such elements"),
    "time-out": ({"body": "", "delay_s": 30}, "timed out"),
}


def ask(target, hours=0, **options):
    context = planner.Context(
        clock=lambda: NOW + timedelta(hours=hours), timeout_s=options.pop("timeout_s", 8)
    )
    return planner.in_plane_times(target, site="ksc-39a", days=2, context=context, **options)


def stored(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.json*")}


@pytest.mark.parametrize(
    ("target", "query"), [(100001, "CATNR=100001"), ("newsat 1", "NAME=NEWSAT%201")]
)
def test_a_missing_object_is_downloaded_once(service, target, query):
    service.reply(as_json(FRESH))
    assert ask(target).warnings == ask(target).warnings == []
    assert service.asked == [f"/gp.php?{query}&FORMAT=JSON"]


def test_stale_elements_are_renewed_but_not_twice_in_two_hours(service):
    service.reply(as_json(FRESH))
    counts = [(ask(100001, hours), len(service.asked))[1] for hours in (0, 5, 30, 31.9, 32.1)]
    assert counts == [1, 1, 2, 2, 3]


def test_a_past_date_needs_no_download_and_offline_means_offline(service):
    assert len(ask("ISS", 500, start="2025-03-14"))
    assert "21.4 days old" in ask("ISS", 500, offline=True).warnings[1]
    assert service.asked == []


@pytest.mark.parametrize("case", FAILURES)
def test_a_bad_reply_leaves_the_cache_as_it_was_and_gives_the_cause(service, cache_dir, case):
    service.reply(as_json(FRESH))
    ask(100001)
    before, (reply, cause) = stored(cache_dir), FAILURES[case]
    service.reply(**reply)
    for _ in range(2):
        (warning,) = ask(100001, 48, timeout_s=0.3 if case == "time-out" else 8).warnings
        assert cause in warning and "2.0 days old" in warning
    assert stored(cache_dir) == before
    assert len(service.asked) == 2


def test_with_no_connection_it_answers_from_what_it_has(service):
    service.shutdown()
    service.server_close()
    assert "no connection" in ask("ISS", 48).warnings[0]


def test_simultaneous_askers_share_one_download(service):
    service.reply(as_json(FRESH), delay_s=0.3)
    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(lambda _: len(ask(100001)), range(8)))
    assert len(service.asked) == 1


def test_a_403_stops_every_query(service):
    service.reply("Forbidden", 403)
    for number in (1, 2):
        with pytest.raises(planner.DataUnavailableError, match="status 403"):
            ask(number)
    assert len(service.asked) == 1


def test_a_name_that_many_objects_share_is_not_settled_by_the_cache(service):
    bodies = [FRESH | {"NORAD_CAT_ID": number, "OBJECT_NAME": "FALCON 9 R/B"} for number in (1, 2)]
    service.reply(as_json(bodies[0]))
    ask(1)
    assert "taken to mean 1 FALCON 9 R/B" in ask("falcon", offline=True).warnings[0]
    service.reply(as_json(*bodies))
    with pytest.raises(planner.InputError, match="fits 2 objects"):
        ask("Falcon 9 R/B")


def test_many_failures_stop_the_asking(service):
    service.reply("No GP data found", 404)
    for number in range(1, 25):
        with pytest.raises(planner.DataUnavailableError):
            ask(number)
    assert len(service.asked) == 20


def test_update_stops_at_the_first_failure_and_may_be_tried_again(cli, service):
    service.reply("", 500)
    cli("tle update").assert_refused("status 500", status=3)
    service.reply(as_json(omm(norad_cat_id=20580, epoch="2026-11-27T23:00:00")))
    assert cli("tle update HST --format json").json["rows"][0]["sets"] == 3
    assert "within the last two hours" in cli("tle update HST").err
    assert len(service.asked) == 2


def test_a_group_is_swept_and_then_serves_offline(cli, service):
    service.reply(as_json(FRESH, FRESH | {"NORAD_CAT_ID": 100002}))
    online = cli("sweep --group last-30-days --site ksc-39a --days 1")
    assert online.out == cli("sweep --group last-30-days --site ksc-39a --days 1 --offline").out
    assert "100002" in online.out
    assert service.asked == ["/gp.php?GROUP=last-30-days&FORMAT=JSON"]


def test_a_download_serves_even_if_it_cannot_be_saved(service, cache_dir):
    cache_dir.write_text("a file, where the folder should be")
    service.reply(as_json(FRESH))
    assert "PLANNER_CACHE_DIR" in ask(100001).warnings[0]


def test_nasas_ephemeris_is_kept_and_a_cut_one_is_not(service):
    text = as_oem(iss_states(np.arange(0, 90000, 240.0)))

    def first_time(hours):
        result = ask("ISS", hours, source="nasa", start="2025-03-14T12:00")
        return result.seconds("time")[0], " ".join(result.warnings)

    service.reply(text)
    time_s, _ = first_time(0)
    assert time_s == pytest.approx(ask("ISS", start="2025-03-14T12:00").seconds("time")[0], abs=0.1)
    service.reply(text[: text.index("2025-03-14T15")])
    assert first_time(3)[0] == time_s
    assert "cut off" in first_time(3)[1]
    assert service.asked == ["/iss.txt"] * 2
    with pytest.raises(planner.DataUnavailableError, match="cut off"):
        load_job("tle update").call(
            {"source": "nasa"}, planner.Context(clock=lambda: NOW + timedelta(hours=3))
        )
