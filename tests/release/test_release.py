"""What each release offered still works, and what its users stored still opens."""

import json
import shutil
from pathlib import Path

import pytest

import planner
from tests.release import surface
from tests.support import seconds

RELEASES = {
    path.parent: json.loads(path.read_text())
    for path in Path(__file__).parent.glob("*/surface.json")
}
assert RELEASES


def each(part):
    """A test for each entry of one part of each release's record."""
    cases = [
        (folder, *entry) for folder, pinned in RELEASES.items() for entry in pinned[part].items()
    ]
    return pytest.mark.parametrize(
        ("folder", "key", "then"), cases, ids=[f"{c[0].name} {c[1]}" for c in cases]
    )


def each_command(part):
    """A test for each command, with what each release recorded of it, so that it runs only once."""
    records = {}
    for pinned in RELEASES.values():
        for command, then in pinned[part].items():
            records.setdefault(command, []).append(then)
    return pytest.mark.parametrize(("command", "records"), records.items(), ids=list(records))


def lost(then, now):
    return {
        key: gone
        for key, words in then.items()
        if (gone := set(words.split()) - set(now[key].split()))
    }


@pytest.fixture
def run(cli, cache_dir):
    def output(command):
        ended = cli(command)
        assert ended.status == 0, ended.err
        return ended.out

    return output


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def pinned(request):
    return RELEASES[request.param]


def test_commands_flags_and_routes():
    flags = surface.flags()
    routes = surface.routes()
    for pinned in RELEASES.values():
        assert lost(pinned["flags"], flags) == {}
        assert lost(pinned["routes"], routes) == {}


@each("signatures")
def test_a_python_call_still_binds_and_has_its_defaults(folder, key, then):
    now = surface.signatures()[key]
    by_place = [[p[0] for p in listed if p[1].startswith("POSITIONAL")] for listed in (then, now)]
    assert by_place[1][: len(by_place[0])] == by_place[0]
    defaults = {name: default for name, _, default in now}
    for name, _, default in then:
        assert name in defaults and default in (None, defaults[name]), name
    required = [
        {p[0] for p in listed if p[2] is None and "VAR" not in p[1]} for listed in (then, now)
    ]
    assert required[1] <= required[0]


@each_command("fields")
def test_json_fields(run, command, records):
    now = surface.fields(run, command)
    for then in records:
        assert lost(then, now) == {}


def test_a_sweeps_columns_keep_their_places(run, pinned):
    assert run(f"sweep tle_cache/iss.tle {surface.SPAN} --days 1").startswith(pinned["sweep"])


@each_command("uids")
def test_feeds_keep_their_uids(run, command, records):
    now = surface.uids(run, command)
    for then in records:
        assert now == then != []


def test_a_sweeps_feed_keeps_its_uids():
    records = [pinned["sweep_uids"] for pinned in RELEASES.values() if "sweep_uids" in pinned]
    assert records
    for then in records:
        assert surface.sweep_uids() == then != []


def test_bundled_sites_and_vehicles(run, pinned):
    sites = {
        row["name"]: [row["latitude_deg"], row["longitude_deg"]]
        for row in surface.rows(run, "sites")
    }
    assert pinned["sites"].items() <= sites.items()
    assert set(pinned["vehicles"]) <= {row["name"] for row in surface.rows(run, "vehicles")}


def test_a_result_keeps_its_attributes():
    result = planner.in_plane_times("ISS", site="ksc-39a", days=1)
    assert result.rows[0].time == result[0]["time"] and result.names[0] == "time"
    assert result.title and result.notes and result.summary and result.inputs["days"] == 1
    assert (result.warnings, result.details) == ([], {})


def comparable(row):
    """Times as seconds. A band and an age move with the Earth's rotation table and the clock."""
    times = {k: seconds(v[:-1]) for k, v in row.items() if isinstance(v, str) and v[10:11] == "T"}
    return {k: v for k, v in (row | times).items() if k not in ("age_days", "uncertainty_s")}


@each("stored")
def test_what_users_stored_gives_the_same_answers(run, cache_dir, monkeypatch, folder, key, then):
    shutil.copytree(folder / "cache", cache_dir)
    monkeypatch.setenv("PLANNER_CONFIG_DIR", str(folder / "config"))
    now = surface.rows(run, key.format(folder=folder / "config"))
    assert len(now) == len(then) > 0
    for old, new in zip(map(comparable, then), map(comparable, now), strict=True):
        if new.get("dog_leg") and "dog_leg" not in old:  # in a sector that the release did not have
            del old["azimuth_allowed"]
        for name, value in old.items():
            assert new[name] == (
                pytest.approx(value, abs=0.01) if isinstance(value, float | list) else value
            ), name


def test_a_stored_group_serves_offline(run, cache_dir, monkeypatch, pinned):
    (folder,) = (folder for folder in RELEASES if RELEASES[folder] is pinned)
    shutil.copytree(folder / "cache", cache_dir)
    (address,) = (
        u
        for p in folder.glob("cache/requests/*")
        if "GROUP" in (u := json.loads(p.read_text())["url"])
    )
    monkeypatch.setenv("PLANNER_CELESTRAK_URL", address.partition("?")[0])
    assert "TESTSAT" in run("sweep --group test --site ksc-39a --start 2025-03-14 --days 1")
