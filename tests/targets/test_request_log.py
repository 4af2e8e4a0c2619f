"""Records of requests, as this planner and the releases before it wrote them."""

import json
from contextlib import suppress

import pytest

import planner
from planner.targets.request_log import Ending, RequestLog
from tests.support import NOW

NOT_UPDATED = "CelesTrak's data has not updated since the last download"
FIELDS_OF_0_2 = {"stops_all": False, "unknown": False, "reached": True}


def only_record(cache_dir):
    (path,) = (path for path in (cache_dir / "requests").iterdir() if not path.suffix)
    return path


@pytest.mark.parametrize(
    ("failure", "fields", "code", "stops_all"),
    [
        ("", {}, Ending.OK, False),
        (NOT_UPDATED, {}, Ending.NOT_UPDATED, False),
        ("the server answered with status 403", {}, Ending.FAILED, True),
        ("no connection (refused)", {}, Ending.FAILED, False),
        (NOT_UPDATED, FIELDS_OF_0_2 | {"stops_all": True}, Ending.NOT_UPDATED, True),
        ("CelesTrak says 'No GP'", FIELDS_OF_0_2 | {"unknown": True}, Ending.NO_SUCH_OBJECT, False),
        ("it fits several bodies: a, b", {"unknown": True}, Ending.SEVERAL_OBJECTS, False),
        ("in any words", FIELDS_OF_0_2 | {"code": "not_updated"}, Ending.NOT_UPDATED, False),
        ("of a later release", FIELDS_OF_0_2 | {"code": "new_kind"}, Ending.FAILED, False),
    ],
)
def test_a_stored_record_means_what_it_did(cache_dir, failure, fields, code, stops_all):
    url = "http://127.0.0.1/gp.php?CATNR=5"
    log = RequestLog(planner.Context(), url)
    with log.turn(1):
        log.record(url, log.last(url))
    next_s = NOW.timestamp() + 600
    record = {"version": 1, "failure": failure, "numbers": [5], "binding": True, "next_s": next_s}
    only_record(cache_dir).write_text(json.dumps(record | fields))
    (outcome,) = log.in_force(NOW.timestamp())
    assert (outcome.code, outcome.stops_all) == (code, stops_all)
    assert (outcome.failure, outcome.numbers, outcome.next_s) == (failure, [5], next_s)


def test_a_new_record_keeps_every_field_that_the_releases_read(service, cache_dir):
    service.reply("No GP data found", 404)
    with suppress(planner.DataUnavailableError):
        planner.update_elements(["5"])
    record = json.loads(only_record(cache_dir).read_text())
    assert record.keys() >= {"failure", "numbers", "binding", "next_s", *FIELDS_OF_0_2}
    assert (record["version"], record["unknown"], record["code"]) == (1, True, "no_such_object")
