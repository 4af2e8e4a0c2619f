"""Everything that a program can rely on, read from the planner that is installed."""

import inspect
import json
import re

import click

import planner
from planner.cli.tree import root
from planner.web.app import create_app

SPAN = "--site ksc-39a --start 2026-11-28"
MARS = (
    "porkchop mars --depart 2026-10-01..2026-12-01 --arrive 2027-06-01..2027-10-01 --step-days 20"
)
# A narrow sector and a short span, in which an aimed calendar has one window and is quick.
AIMED = f"{SPAN} --days 0.5 --azimuth 90..91"
MER_A = "depart mars --site cape-17a --arrival 2004-01-04T04:30 --start 2003-06-09"
BLACKOUTS = "--catalog tle_cache/iss.tle --start 2025-03-14T22:00 --minutes 15"
# Between them, these bring out every field of every job.
COMMANDS = [
    f"inplane ISS {SPAN} --days 1 --trace",
    f"inplane ISS {SPAN} --days 2 --vehicle soyuz --light night --local-hours 0..24 --beta -90..90",
    "steer --site ksc-39a --inclination 51.6",
    f"lunar calendar {SPAN} --days 2 --light day --landing-site 0,0",
    f"lunar calendar {SPAN} --days 1 --step-minutes 120",
    f"lunar survey {SPAN} --days 9",
    f"lunar extend {SPAN}",
    f"lunar trajectory {SPAN}",
    f"{MARS} --site cape-41 --max-c3 12",
    "depart configs/examples/mars.in",
    "depart configs/examples/mars.in --azimuth 80..100",
    "asymptote --state 7000,0,0,0,11,3",
    "inject configs/examples/m1.toml --dispersions 20",
    f"compare inplane ISS {SPAN} --days 1",
    f"compare lunar {SPAN} --days 0.5",
    "compare depart configs/examples/mars.in",
    "compare inject configs/examples/m1.toml",
    "compare sidereal --start 2026-11-28 --days 1",
    "compare flown configs/examples/flown.csv --fit",
    "tle import tle_cache/hst.tle",
    "tle list",
    "sites",
    "vehicles",
    "inplane --config configs/examples/inplane.toml --anchor 2025-03-14T23:03:48 --tz Asia/Tokyo",
    f"inplane CSS {SPAN} --days 1 --vehicle long-march-2f",
    f"lunar calendar {AIMED} --inclination 90 --vehicle falcon-9 --max-eclipse-minutes 600",
    f"lunar calendar {AIMED} --landing-site 0,20 --approach-azimuth 270 --step-minutes 60",
    f"lunar calendar {AIMED} --free-return --second-injection free-return",
    f"lunar trajectory {AIMED} --free-return --second-injection held-arrival",
    "opportunities mars --start 2028-06-01 --years 1 --site cape-41 --vehicle falcon-heavy",
    f"{MARS} --vehicle falcon-heavy --payload-kg 12000 --revolutions 1",
    f"{MER_A} --vehicle atlas-v-401 --anchor 2003-06-08T18:05:55 --azimuth 93",
    f"{MER_A} --vehicle atlas-v-401 --azimuth 90..100",
    f"{MER_A} --at 2003-06-09T18:00",
    f"blackouts configs/examples/ascent.csv {BLACKOUTS}",
    f"blackouts --site ksc-39a --inclination 51.6 --parking-km 400 --sphere-km 500 {BLACKOUTS}",
    "inject configs/examples/motor.toml",
    f"compare lunar {AIMED} --inclination 90",
    "compare opportunities venus --start 2028-01-01 --years 0.5",
    f"compare blackouts configs/examples/ascent.csv {BLACKOUTS}",
]
FEEDS = [
    f"inplane ISS {SPAN} --days 1",
    f"inplane ISS {SPAN} --days 1 --vehicle falcon-9",
    f"inplane --plane 51.6,120 {SPAN} --days 1",
    f"inplane --ltan 10:30 --altitude-km 550 {SPAN} --days 1",
    f"lunar calendar {SPAN} --days 1",
    f"lunar calendar {SPAN} --days 1 --azimuth 80..100 --vehicle saturn-v",
    f"depart --c3 9 --dla 2 --rla 350 {SPAN}",
    "depart --config configs/examples/depart.toml --days 1",
    f"inplane ISS {SPAN} --days 1 --vehicle falcon-9 --profile crew",
    f"inplane ISS {SPAN} --days 1 --vehicle soyuz --laps 1",
    "inplane --config configs/examples/inplane.toml --anchor 2025-03-14T23:03:48",
    f"inplane --ltdn 18:00 --altitude-km 620 {SPAN} --days 1",
    "inplane --body mars --plane 45,10 --site 18.44,77.45 --start 2026-11-28 --days 1",
    f"lunar calendar {SPAN} --days 1 --azimuth 60..80,100..114 --model mean",
    "lunar calendar --site vandenberg-4e --start 2026-11-28 --days 1",
    "lunar calendar --config configs/examples/lunar.toml",
    f"lunar calendar {SPAN} --days 0.5 --perilune-km 150.5",
    f"lunar calendar {AIMED} --inclination 120 --approach south --flight-hours 72.5",
    f"lunar calendar {AIMED} --perilune-latitude -2.5 --arrival 2026-12-01T12:00",
    f"lunar calendar {AIMED} --landing-site 0.67,23.47 --approach-azimuth -91",
    f"lunar calendar {AIMED} --inclination 90 --second-injection held-arrival",
    f"lunar calendar {AIMED} --free-return --return-perigee-km 60",
    f"lunar calendar {AIMED} --free-return --second-injection free-return",
    "opportunities mars --start 2028-06-01 --years 1 --site cape-41 --vehicle falcon-heavy",
    "opportunities earth --from mars --start 2028-06-01 --years 1",
    "opportunities apophis --start 2028-01-01 --years 0.5 --max-flight-days 400",
    "depart mars --site cape-41 --start 2028-11-22 --days 1 --vehicle falcon-heavy",
    f"{MER_A} --anchor 2003-06-08T18:05:55",
    "depart apophis --site cape-41 --start 2028-04-20 --arrival 2029-03-01",
    f"blackouts configs/examples/ascent.csv {BLACKOUTS}",
]
# These read what a user has stored: the release's cache, catalogues and config.
STORED = [
    "tle list",
    "inplane TESTSAT --site home --start 2025-03-14T12:00 --days 1 --vehicle my-rocket",
    "inplane CUBE --site ksc-39a --start 2025-03-14T12:00 --days 1",
    "inplane ISS --source nasa --site ksc-39a --start 2025-03-14T22:30 --days 0.05",
    "inplane --config {folder}/plan.toml",
    "lunar calendar --config {folder}/plan.toml",
    "inplane ISS --site home --start 2025-03-14T12:00 --days 1 --vehicle my-rocket --profile cargo",
    "inplane CUBE --site home --start 2025-03-14T12:00 --days 1 --within-limits",
    "depart --config {folder}/plan.toml",
    "opportunities --config {folder}/plan.toml",
]


def flags(command=None, path=""):
    """Each command's options. Those that take no value end in an exclamation mark."""
    command = command or root()
    if not isinstance(command, click.Group):
        words = [p.opts[0] + "!" * getattr(p, "is_flag", False) for p in command.params]
        return {path.strip(): " ".join(words)}
    context = click.Context(command)
    return {
        name: words
        for child in command.list_commands(context)
        for name, words in flags(command.get_command(context, child), f"{path} {child}").items()
    }


def routes():
    """Each route's parameters."""
    paths = create_app(planner.Context()).openapi()["paths"]
    return {
        f"{method.upper()} {path}": " ".join(p["name"] for p in operation.get("parameters", ()))
        for path, methods in paths.items()
        for method, operation in methods.items()
    }


def parameters(function):
    return [
        [
            p.name,
            p.kind.name,
            None if p.default is p.empty else re.sub(" at 0x.*", ">", repr(p.default)),
        ]
        for p in inspect.signature(function).parameters.values()
    ]


def signatures():
    """The public functions and classes, and the classes' own methods."""
    found = {}
    for name in planner.__all__:
        item = getattr(planner, name)
        found[name] = parameters(item.__init__ if "Error" in name else item)
        for member, value in vars(item).items() if isinstance(item, type) else ():
            if inspect.isfunction(value) and not member.startswith("_"):
                found[f"{name}.{member}"] = parameters(value)
    return found


def fields(run, command):
    """The keys of each part of a command's JSON."""
    parts = json.loads(run(f"{command} --format json"))
    tables = {
        key: part[0] if isinstance(part, list) and part else part for key, part in parts.items()
    }
    return {key: " ".join(part) if isinstance(part, dict) else "" for key, part in tables.items()}


def uids_in(calendar):
    return re.findall(r"UID:(\S+)", calendar)


def uids(run, command):
    return uids_in(run(f"{command} --format ics"))


def sweep_uids():
    """A sweep makes a calendar only in Python."""
    sites = ["ksc-39a", "mahia-1a"]
    result = planner.sweep("tle_cache/iss.tle", site=sites, start="2026-11-28", days=1)
    return uids_in(result.to_text("ics"))


def rows(run, command):
    return json.loads(run(f"{command} --format json"))["rows"]
