"""Records the installed planner as a release: ``python -m tests.release.pin``.

Run it at the released commit, after putting a ``config`` folder in ``tests/release/VERSION``.
A record is made once, and never changed.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import planner
from tests.release import surface
from tests.support import small_bodies
from tests.support.orbits import as_json, as_oem, iss_states, omm
from tests.support.server import FakeService

FOLDER = Path(__file__).parent / planner.__version__


def run(command):
    words = [
        sys.executable,
        "-P",
        "-m",
        "planner",
        *command.format(folder=FOLDER / "config").split(),
    ]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def fill_cache(scratch):
    """By import and by download, as a user's cache fills."""
    (scratch / "cube.json").write_text(
        as_json(omm(norad_cat_id=99999, object_name="CUBE", inclination=97.6))
    )
    run(f"tle import {scratch}/cube.json")
    with FakeService() as service:
        os.environ.update(
            PLANNER_CELESTRAK_URL=service.url,
            PLANNER_NASA_URL=service.url,
            PLANNER_SBDB_URL=service.url,
            PLANNER_OFFLINE="0",
        )
        epochs = "2025-03-01T00:00:00", omm()["EPOCH"]
        service.reply(
            as_json(*(omm(norad_cat_id=799501621, object_name="TESTSAT", epoch=e) for e in epochs))
        )
        run("tle update --group test")
        service.reply(as_oem(iss_states(np.arange(37_800, 43_200, 600.0))))
        run("tle update --source nasa")
        service.reply(small_bodies.reply())
        run("opportunities --config {folder}/plan.toml")
    os.environ["PLANNER_OFFLINE"] = "1"
    for lock in (FOLDER / "cache").rglob("*.lock"):
        lock.unlink()


def record(scratch):
    os.environ.update(
        PLANNER_OFFLINE="1", PLANNER_CACHE_DIR=str(scratch), PLANNER_CONFIG_DIR=str(scratch)
    )
    pinned = {
        "flags": surface.flags(),
        "routes": surface.routes(),
        "signatures": surface.signatures(),
        "fields": {command: surface.fields(run, command) for command in surface.COMMANDS},
        "sweep": run(f"sweep tle_cache/iss.tle {surface.SPAN} --days 1").split()[0],
        "uids": {command: surface.uids(run, command) for command in surface.FEEDS},
        "sweep_uids": surface.sweep_uids(),
        "sites": {
            r["name"]: [r["latitude_deg"], r["longitude_deg"]] for r in surface.rows(run, "sites")
        },
        "vehicles": [row["name"] for row in surface.rows(run, "vehicles")],
    }
    shutil.rmtree(FOLDER / "cache", ignore_errors=True)
    os.environ.update(
        PLANNER_CACHE_DIR=str(FOLDER / "cache"), PLANNER_CONFIG_DIR=str(FOLDER / "config")
    )
    fill_cache(scratch)
    return pinned | {"stored": {command: surface.rows(run, command) for command in surface.STORED}}


def as_text(pinned):
    """JSON with a line to each entry, so that a difference is easy to read."""

    def part(value):
        if not isinstance(value, dict):
            return json.dumps(value)
        return (
            "{\n"
            + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in value.items())
            + "\n }"
        )

    return (
        "{\n" + ",\n".join(f' "{name}": {part(value)}' for name, value in pinned.items()) + "\n}\n"
    )


if __name__ == "__main__":
    if (FOLDER / "surface.json").exists():
        sys.exit(
            f"{planner.__version__} is pinned already. Raise the version in planner/version.py."
        )
    with tempfile.TemporaryDirectory() as name:
        (FOLDER / "surface.json").write_text(as_text(record(Path(name))))
