"""The jobs by name. The command line and the HTTP service are both generated from them.

This index imports nothing heavy, so that ``planner --help`` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.jobs.job import Job

# A job's name, then its module in this package and what it does.
INDEX = {
    "inplane": ("rendezvous", "Launch times into the plane of a satellite."),
    "steer": ("rendezvous", "The plane to steer for, given only an inclination."),
    "lunar calendar": ("lunar", "Daily launch windows to the Moon."),
    "lunar survey": ("lunar", "Envelopes for each lunar month, over up to 19 years."),
    "lunar extend": ("lunar", "The minutes of window that a plane change buys."),
    "lunar trajectory": ("lunar", "One transfer, integrated and corrected to a perilune."),
    "opportunities": ("departure", "When to go to a planet, asteroid or comet, for years ahead."),
    "porkchop": ("departure", "Launch energy to a planet, by dates of departure and arrival."),
    "depart": ("departure", "Launch times for an interplanetary departure."),
    "asymptote": ("departure", "C3, DLA and RLA of a given hyperbola."),
    "blackouts": ("blackouts", "The seconds of a window that pass too near something in orbit."),
    "inject": ("injection", "When to ignite a solid last stage, and where to point it."),
    "compare inplane": ("rendezvous", "The iteration beside scipy's roots and the triangle."),
    "compare lunar": ("lunar", "Window edges, the mean Moon and the conic, checked."),
    "compare opportunities": ("departure", "The search beside a dense grid."),
    "compare depart": ("departure", "Launch times by three methods, and the asymptote flown."),
    "compare blackouts": ("blackouts", "Closures beside scipy's minima and a scan of each second."),
    "compare inject": ("injection", "The pointing beside scipy's solution and a finite burn."),
    "compare sidereal": ("checks", "The IAU's sidereal time beside the launch1 series."),
    "compare flown": ("checks", "Predicted liftoffs beside flown ones."),
    "tle update": ("elements", "Download current elements into the cache."),
    "tle import": ("elements", "Add TLE or OMM files to the cache."),
    "tle list": ("elements", "Show what the cache holds."),
    "sites": ("listings", "List the launch sites."),
    "vehicles": ("listings", "List the launch vehicles."),
}
GROUPS = {
    "lunar": "Launch windows and trajectories to the Moon.",
    "compare": "Check an answer against an independent one.",
    "tle": "Keep the cache of element sets.",
}


def load_job(name: str) -> "Job[Any]":
    job: Job[Any] = import_module(f"planner.jobs.{INDEX[name][0]}").JOBS[name]
    return job
