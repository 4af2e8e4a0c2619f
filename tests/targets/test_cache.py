import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import planner
from planner.targets.cache import ElementCache
from tests.support.orbits import ISS_DAY, as_json, omm, tle


@pytest.fixture
def stocked(cli, cache_dir, tmp_path):
    """A cache with two Starlinks and a module of the ISS."""
    names = {1: "STARLINK-1007", 2: "STARLINK-1008", 3: "ISS (NAUKA)"}
    (tmp_path / "a.json").write_text(
        as_json(
            *(
                omm(norad_cat_id=n, object_name=t, object_id=f"2019-074{'ABC'[n - 1]}")
                for n, t in names.items()
            )
        )
    )
    assert cli("tle import", tmp_path / "a.json").status == 0
    return cache_dir


def listed(cli):
    return {row["number"]: row["sets"] for row in cli("tle list --format json").json["rows"]}


def named(cli, target):
    return cli("inplane --site ksc-39a --start 2025-03-14 --format json", target)


def test_importing_keeps_a_history_and_adds_nothing_twice(cli, stocked, tmp_path):
    (tmp_path / "b.tle").write_text(tle(1) + tle(1, "25080.00000000"))
    assert "Imported 1 new" in cli("tle import", tmp_path / "b.tle").out
    assert "Imported 0 new" in cli("tle import", tmp_path / "b.tle").out
    assert listed(cli) == {1: 2, 2: 1, 3: 1, 20580: 2, 25544: 2, 48274: 1}
    assert named(cli, "starlink-1007").json["summary"]["target_key"] == "1"


@pytest.mark.parametrize(
    ("query", "number"),
    [
        ("ISS", 25544),
        ("zarya", 25544),
        ("nauka", 3),
        ("2019-074B", 2),
        ("00002", 2),
        ("Starlink 1008", 2),
    ],
)
def test_names_numbers_and_designators(cli, stocked, query, number):
    assert named(cli, query).json["summary"]["target_key"] == str(number)


def test_an_ambiguous_name_lists_the_matches_and_part_of_a_name_is_no_match(cli, stocked):
    named(cli, "starlink").assert_refused("1 STARLINK-1007, 2 STARLINK-1008")
    named(cli, "STARLINK-100").assert_refused("Did you mean STARLINK-1007", status=3)


def test_a_set_without_a_name_leaves_the_object_its_name(cli, cache_dir, tmp_path):
    (tmp_path / "b.tle").write_text(tle(25544, "25080.00000000"))
    cli("tle import", tmp_path / "b.tle")
    assert named(cli, "zarya").json["summary"]["target"] == "ISS (ZARYA)"


def test_a_bad_file_imports_nothing_at_all(cli, stocked, tmp_path):
    (tmp_path / "b.tle").write_text(tle(9))
    cli("tle import", tmp_path / "b.tle", tmp_path / "missing.tle").assert_refused("no such file")
    assert 9 not in listed(cli)


@pytest.mark.parametrize("junk", [b"", b"\x00\xff" * 40, b"{", b"[1]"])
def test_a_damaged_entry_and_index_lose_nothing_else(cli, stocked, tmp_path, junk):
    (stocked / "elements/1.jsonl").write_bytes(junk)
    (stocked / "names.json").write_bytes(junk)
    assert named(cli, "STARLINK-1008").status == 0
    assert "damaged" in cli("tle list").err
    cli("tle import", tmp_path / "a.json")
    assert listed(cli)[1] == 1
    assert (stocked / "elements/1.damaged").read_bytes() == junk


def test_a_damaged_line_loses_only_itself(cli, stocked):
    with (stocked / "elements/1.jsonl").open("a") as entry:
        entry.write('{"OBJECT_NAME": "STARL')
    assert listed(cli)[1] == 1


def test_an_entry_of_a_later_format_is_left_alone(cli, stocked, tmp_path):
    (stocked / "elements/1.jsonl").write_text(later := json.dumps({"version": 2}))
    assert "later planner" in cli("tle import", tmp_path / "a.json").err
    assert (stocked / "elements/1.jsonl").read_text() == later


def test_a_folder_that_cannot_be_written_still_answers(cli, cache_dir, tmp_path):
    cache_dir.write_text("a file, where the folder should be")
    (tmp_path / "b.tle").write_text(tle(9))
    cli("tle import", tmp_path / "b.tle").assert_refused("PLANNER_CACHE_DIR", status=3)
    assert named(cli, "ISS").status == 0


def test_eight_writers_at_once_lose_nothing(cache_dir, tmp_path):
    def write(index):
        (path := tmp_path / f"{index}.tle").write_text(
            tle(1, f"2500{index + 1}.00000000") + tle(10 + index)
        )
        return subprocess.run(
            [sys.executable, "-m", "planner", "tle", "import", path], capture_output=True
        ).returncode

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(write, range(8))) == [0] * 8
    cache = ElementCache(cache_dir)
    assert (len(cache.histories(1)[0]), len(cache.objects()), cache.warnings) == (8, 3 + 9, [])


def test_a_writer_killed_midway_leaves_the_old_entry_and_no_lock(cli, stocked, tmp_path):
    (tmp_path / "b.tle").write_text(tle(1, "25080.00000000"))
    dying = "import os, sys, planner.cli; os.fsync = lambda _: os._exit(9); planner.cli.main(sys.argv[1:])"
    assert (
        subprocess.run(
            [sys.executable, "-c", dying, "tle", "import", tmp_path / "b.tle"]
        ).returncode
        == 9
    )
    assert (listed(cli)[1], cli("tle list").err) == (1, "")
    assert "Imported 1 new" in cli("tle import", tmp_path / "b.tle").out


def test_a_name_never_picks_a_path(cli, cache_dir, tmp_path):
    (tmp_path / "a.json").write_text(
        as_json(omm(norad_cat_id=5, object_name="../../elsewhere", object_id="/tmp/x"))
    )
    cli("tle import", tmp_path / "a.json")
    files = {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*") if path.is_file()}
    assert files - {"cache/elements.lock"} == {
        "a.json",
        "cache/names.json",
        "cache/elements/5.jsonl",
    }


def imported(tmp_path, *records):
    for record in records:
        (tmp_path / "one.json").write_text(as_json(record))
        planner.import_elements(tmp_path / "one.json")


@pytest.mark.parametrize(
    ("number", "first", "second"),
    [
        (99999, {"object_id": ""}, {"object_id": ""}),
        (99999, {}, {"epoch": "2025-03-18T00:00:00"}),
        (72001, {}, {"object_id": "2025-050A"}),
        (799500001, {}, {"object_id": "2025-050A"}),
        (81234, {"object_id": ""}, {"object_id": "", "inclination": 74}),
        (12345, {}, {"object_id": "2025-050A"}),
        (12345, {}, {"inclination": 97}),
    ],
)
def test_objects_that_share_a_number_stay_apart(cache_dir, tmp_path, number, first, second):
    records = {
        "PROBE-A": omm(norad_cat_id=number, object_name="PROBE-A", **first),
        "PROBE-B": omm(norad_cat_id=number, object_name="PROBE-B", ra_of_asc_node=60, **second),
    }
    imported(tmp_path, *records.values())
    assert list(planner.cached_elements("probe")["name"]) == list(records)
    results = [planner.in_plane_times(name, **ISS_DAY) for name in records]
    for result, record in zip(results, records.values(), strict=True):
        assert list(result["time"]) == list(
            planner.in_plane_times(elements=as_json(record), **ISS_DAY)["time"]
        )
    assert results[0].summary["target_key"] != results[1].summary["target_key"]
    with pytest.raises(planner.InputError, match="name or designator"):
        planner.in_plane_times(number, **ISS_DAY)


def test_a_released_cache_that_mixed_two_objects_gives_each_its_own(cache_dir):
    header = {"format": "launch-window-planner elements", "version": 1}
    sets = [
        omm(norad_cat_id=99999, object_name=name, epoch=f"2025-03-1{day}T00:00:00", inclination=i)
        for name, day, i in (("ALPHA", 3, 97), ("BRAVO", 8, 63))
    ]
    (cache_dir / "elements").mkdir(parents=True)
    (cache_dir / "elements/99999.jsonl").write_text(
        "".join(json.dumps(line) + "\n" for line in (header, *sets))
    )
    (cache_dir / "names.json").write_text('{"version": 1, "objects": [["BRAVO", 99999, ""]]}')
    assert [
        round(planner.in_plane_times(name, **ISS_DAY)[0].inclination_deg)
        for name in ("ALPHA", "BRAVO")
    ] == [97, 63]


def test_every_name_that_an_object_has_had_finds_it(cache_dir, tmp_path):
    segments = [
        omm(object_name=f"ISS [Segment 0{n}]", epoch=f"2026-12-0{n}T00:00:00") for n in (1, 2)
    ]
    imported(
        tmp_path,
        *segments,
        omm(norad_cat_id=7, object_name="OBJECT C"),
        omm(norad_cat_id=7, object_name="NEWSAT"),
    )
    for query, name in (
        ("Zarya", "ISS (ZARYA)"),
        ("ISS [Segment 01]", "ISS (ZARYA)"),
        ("object c", "NEWSAT"),
    ):
        assert planner.in_plane_times(query, **ISS_DAY).summary["target"] == name
    assert planner.cached_elements("object c")[0].sets == 1


@pytest.mark.parametrize(
    "other", [{"ra_of_asc_node": 80}, {"inclination": 97, "epoch": "2025-03-15T00:00:00"}]
)
def test_sets_of_one_name_that_contradict_each_other_bring_a_warning(other):
    result = planner.in_plane_times(elements=as_json(omm(), omm(**other)), **ISS_DAY)
    assert "inconsistent_orbit" in [message.code for message in result.messages]
