"""The jobs that list the sites and vehicles."""

from typing import Any

from planner.jobs.job import Job
from planner.launch.listings import SitesRequest, list_sites, list_vehicles
from planner.requests.base import Request

JOBS: dict[str, Job[Any]] = {
    "sites": Job(SitesRequest, list_sites, ("sites", "sites Kourou --format csv"), argument="name"),
    "vehicles": Job(Request, list_vehicles, ("vehicles", "vehicles --format json")),
}
