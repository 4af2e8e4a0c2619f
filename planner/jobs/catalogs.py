"""The jobs that list and keep sites, vehicles and element sets."""

from typing import Any

from planner.jobs.job import Job
from planner.missions import cache
from planner.missions.request import Request
from planner.missions.sites import list_sites
from planner.missions.vehicles import list_vehicles

JOBS: dict[str, Job[Any]] = {
    "sites": Job(Request, list_sites, ("sites", "sites --format csv")),
    "vehicles": Job(Request, list_vehicles, ("vehicles", "vehicles --format json")),
    "tle list": Job(cache.ListRequest, cache.list_cache, ("tle list", "tle list ISS"), "name"),
    "tle update": Job(
        cache.UpdateRequest,
        cache.update_cache,
        ("tle update ISS 20580", "tle update --group stations"),
        "targets",
        served=False,
    ),
    "tle import": Job(
        cache.ImportRequest,
        cache.import_files,
        ("tle import tle_cache/iss.tle",),
        "files",
        served=False,
    ),
}
