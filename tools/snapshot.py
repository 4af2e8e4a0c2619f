"""Shows that a change moves no answer.

    python tools/snapshot.py take DIR     # before the change
    python tools/snapshot.py check DIR    # after it

Each request of ``snapshot.toml`` runs through the command line of whichever planner Python finds,
offline, at a fixed date and with an empty cache. New fields and new wording are no failure.
"""

import argparse
import csv
import io
import json
import math
import os
import random
import re
import shlex
import shutil
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from planner.cli import main as run_planner

PROJECT = Path(__file__).resolve().parents[1]
SETTINGS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
NOW = datetime(2026, 11, 28, tzinfo=UTC)

TIME_TOLERANCE = timedelta(milliseconds=1)
RELATIVE_TOLERANCE = 1e-6
# Near zero, a number may move by about what 1 ms does to one in its unit. The first match counts.
TOLERANCE_BY_UNIT = {
    "_km_s": 1e-6,
    "_m_s": 1e-3,
    "_s": 1e-3,
    "_min": 1e-3 / 60,
    "_hours": 1e-3 / 3600,
    "_deg": 5e-6,  # the Earth's turn
    "_km": 1e-3,  # the Moon's motion
}
UNITLESS_TOLERANCE = 1e-7
# A cross-check reports small differences of large numbers, which solvers' tolerances move.
CROSS_CHECK_TOLERANCE = 1e-3
# Fields that are written for people.
WORDING = {"warnings", "messages", "error", "title", "notice", "direct_ascent", "quantity"}
WORDING |= {"description", "source", "payload_source"}
DIFFERENCES_SHOWN = 6


class Run(NamedTuple):
    status: int
    output: str
    errors: str


@dataclass(frozen=True)
class Difference:
    place: str
    then: object
    now: object
    only_wording: bool = False

    def __str__(self) -> str:
        return f"    {self.place}: {self.then} -> {self.now}"


class FixedDatetime(datetime):
    @classmethod
    def now(cls, tz: object = None) -> Any:
        return NOW


def crowd_csv(count: int = 400) -> str:
    """Made-up element sets of debris, payloads and crewed ships, 250 to 550 km high."""
    uniform = random.Random(0).uniform
    names = ["SAT", "SAT", "SAT", "SAT DEB", "SHENZHOU"]
    lines = [
        "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,"
        "RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
    ]
    for index in range(count):
        identity = f"{names[index % len(names)]} {index},{80_000 + index},2026-11-27T12:00:00"
        elements = [uniform(15.2, 15.9), uniform(0, 0.005), uniform(20, 110)]
        elements += [uniform(0, 360), uniform(0, 360), uniform(0, 360), 1e-4]
        lines.append(",".join([identity, *(f"{element:.6f}" for element in elements)]))
    return "\n".join(lines)


def circle_oem() -> str:
    """A day and a half of a made-up circular orbit, whose node is on the x axis."""
    radius_km = 6900.0
    rate_rad_s = math.sqrt(398600.4418 / radius_km**3)
    inclination_rad = math.radians(55)
    states = []
    for elapsed_s in range(0, 129_601, 180):
        epoch = NOW + timedelta(seconds=elapsed_s)
        angle_rad = rate_rad_s * elapsed_s
        state = [f"{epoch:%Y-%m-%dT%H:%M:%S}"]
        for size, phase_rad in [(radius_km, 0), (radius_km * rate_rad_s, math.pi / 2)]:
            along_node = size * math.cos(angle_rad + phase_rad)
            across = size * math.sin(angle_rad + phase_rad)
            y = across * math.cos(inclination_rad)
            z = across * math.sin(inclination_rad)
            state.append(f"{along_node:.7f} {y:.7f} {z:.7f}")
        states.append(" ".join(state))
    return SETTINGS["oem_header"] + "\n".join(states)


@contextmanager
def fixed_surroundings() -> Iterator[None]:
    """Works in a scratch folder that has the requests' files, and none of the user's."""
    files = SETTINGS["files"] | {"crowd.csv": crowd_csv(), "circle.oem": circle_oem()}
    with (
        tempfile.TemporaryDirectory() as scratch,
        chdir(scratch),
        mock.patch.dict(os.environ),
        mock.patch("planner.context.datetime", FixedDatetime),
    ):
        for name in [name for name in os.environ if name.startswith("PLANNER_")]:
            del os.environ[name]
        os.environ.update(PLANNER_OFFLINE="1", PLANNER_CACHE_DIR="cache", PLANNER_CONFIG_DIR=".")
        shutil.copytree(PROJECT / "configs" / "examples", "examples")
        shutil.copytree(PROJECT / "tle_cache", "tle_cache")
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        yield


def run(request: str, format_name: str) -> Run:
    output = io.StringIO()
    errors = io.StringIO()
    shutil.rmtree("cache", ignore_errors=True)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            run_planner([*shlex.split(request), "--format", format_name])
        except SystemExit as end:
            status = int(end.code or 0)
    scratch = str(Path.cwd())
    return Run(status, output.getvalue().replace(scratch, "."), errors.getvalue())


def csv_value(cell: str) -> object:
    try:
        return json.loads(cell)
    except ValueError:
        return cell


def answer(request: str) -> dict[str, Any]:
    """A request's exit status, its JSON, and the UIDs of its calendar if it makes one."""
    is_sweep = request.startswith("sweep")  # which writes no JSON and no calendar
    ended = run(request, "csv" if is_sweep else "json")
    if not ended.output:
        return {"status": ended.status, "error": ended.errors.strip()}
    if is_sweep:
        rows = csv.DictReader(io.StringIO(ended.output))
        values = [{name: csv_value(cell) for name, cell in row.items()} for row in rows]
        return {"status": ended.status, "rows": values}
    found = {"status": ended.status, **json.loads(ended.output)}
    if found["rows"] and {"time", "open", "period_open"} & found["rows"][0].keys():
        calendar = run(request, "ics").output.replace("\r\n ", "")
        found["uids"] = re.findall(r"^UID:(\S+)", calendar, re.MULTILINE)
        found["title"] = re.findall(r"^X-WR-CALNAME:([^\r]*)", calendar, re.MULTILINE)
    return found


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_time(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:.Z+-]+", value))


def same_value(field: str, then: Any, now: Any, is_cross_check: bool) -> bool:
    if is_time(then) and is_time(now):
        return abs(datetime.fromisoformat(now) - datetime.fromisoformat(then)) <= TIME_TOLERANCE
    if not (is_number(then) and is_number(now)):
        return type(then) is type(now) and then == now
    by_unit = (size for unit, size in TOLERANCE_BY_UNIT.items() if field.endswith(unit))
    tolerance = next(by_unit, UNITLESS_TOLERANCE)
    if is_cross_check:
        tolerance = max(tolerance, CROSS_CHECK_TOLERANCE)
    # The margin lets a number that was rounded to the tolerance move by one last digit.
    return math.isclose(then, now, rel_tol=RELATIVE_TOLERANCE, abs_tol=1.001 * tolerance)


def differences(then: Any, now: Any, is_cross_check: bool, place: str = "") -> Iterator[Difference]:
    """Whatever ``then`` has that ``now`` has lost or moved."""
    field = re.sub(r"\[\d+\]", "", place).rpartition(".")[2]
    if field in WORDING:
        if then != now:
            yield Difference(place, then, now, only_wording=True)
    elif isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            inner = f"{place}.{name}".lstrip(".")
            if name in now:
                yield from differences(value, now[name], is_cross_check, inner)
            else:
                yield Difference(inner, "present", f"lost {now.get('error', '')}")
    elif isinstance(then, list) and isinstance(now, list):
        if len(then) != len(now):
            yield Difference(place, f"{len(then)} items", f"{len(now)} items")
            return
        for index, value in enumerate(then):
            yield from differences(value, now[index], is_cross_check, f"{place}[{index}]")
    elif not same_value(field, then, now, is_cross_check):
        yield Difference(place, then, now)


def take(area: str, file: Path) -> None:
    requests = [" ".join(request.split()) for request in SETTINGS["requests"][area]]
    answers = {request: answer(request) for request in requests}
    file.write_text(json.dumps(answers), encoding="utf-8")
    print(f"{area}: {len(answers)} answers saved")


def check(area: str, file: Path, matching: str, show_wording: bool) -> bool:
    """Prints what has changed in an area, and returns whether all its answers stand."""
    saved = json.loads(file.read_text(encoding="utf-8"))
    requests = [request for request in saved if matching in request]
    moved = 0
    reworded = 0
    for request in requests:
        found = list(differences(saved[request], answer(request), request.startswith("compare")))
        failures = [difference for difference in found if not difference.only_wording]
        wording = [difference for difference in found if difference.only_wording]
        if failures:
            moved += 1
            print(f"MOVED in {len(failures)} places: planner {request}")
            print(*failures[:DIFFERENCES_SHOWN], sep="\n")
        if wording:
            reworded += 1
        if wording and show_wording:
            print(f"Reworded: planner {request}", *wording, sep="\n")
    print(f"{area}: {len(requests)} answers checked, {moved} moved, {reworded} reworded")
    return moved == 0


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["take", "check"])
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--only", choices=list(SETTINGS["requests"]), action="append")
    parser.add_argument("--match", default="", help="check only requests that have this text")
    parser.add_argument("--words", action="store_true", help="list changes of wording too")
    options = parser.parse_args()
    folder = options.folder.resolve()
    files = {area: folder / f"{area}.json" for area in options.only or SETTINGS["requests"]}

    if options.action == "take":
        folder.mkdir(parents=True, exist_ok=True)
        with fixed_surroundings():
            for area, file in files.items():
                take(area, file)
        return 0

    for file in files.values():
        if not file.is_file():
            parser.error(f"{file} is missing. Take the snapshot first.")
    with fixed_surroundings():
        stand = [check(area, file, options.match, options.words) for area, file in files.items()]
    return 0 if all(stand) else 1


if __name__ == "__main__":
    sys.exit(main())
