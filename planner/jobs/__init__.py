"""The jobs by name. The command line and the HTTP service are both generated from them.

``load_job`` gives a ``Job`` (``job``) from the module of its mission. The job turns options into a
request (``parsing``), runs it, perhaps on several processes (``workers``, ``cluster``), and makes
the result able to write and draw itself (``presentation``).

This index imports nothing heavy, so that ``planner --help`` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from planner.jobs.job import Job


class Entry(NamedTuple):
    """The module of this package that holds a job, and what the job does."""

    module: str
    summary: str


INDEX = {
    "inplane": Entry("rendezvous", "Launch times into the plane of a satellite."),
    "steer": Entry("rendezvous", "The plane to steer for, given only an inclination."),
    "lunar calendar": Entry("lunar", "Daily launch windows to the Moon."),
    "lunar survey": Entry("lunar", "Envelopes for each lunar month, over up to 19 years."),
    "lunar extend": Entry("lunar", "The minutes of window that a plane change buys."),
    "lunar trajectory": Entry("lunar", "One transfer, integrated and corrected to a perilune."),
    "opportunities": Entry(
        "departure", "When to go to a planet, asteroid or comet, for years ahead."
    ),
    "porkchop": Entry("departure", "Launch energy to a planet, by dates of departure and arrival."),
    "depart": Entry("departure", "Launch times for an interplanetary departure."),
    "asymptote": Entry("departure", "C3, DLA and RLA of a given hyperbola."),
    "blackouts": Entry(
        "blackouts", "The seconds of a window that pass too near something in orbit."
    ),
    "inject": Entry("injection", "When to ignite a solid last stage, and where to point it."),
    "compare inplane": Entry("rendezvous", "The iteration beside scipy's roots and the triangle."),
    "compare lunar": Entry("lunar", "Window edges, the mean Moon and the conic, checked."),
    "compare opportunities": Entry("departure", "The search beside a dense grid."),
    "compare depart": Entry("departure", "Launch times by three methods, and the asymptote flown."),
    "compare blackouts": Entry(
        "blackouts", "Closures beside scipy's minima and a scan of each second."
    ),
    "compare inject": Entry("injection", "The pointing beside scipy's solution and a finite burn."),
    "compare sidereal": Entry("checks", "The IAU's sidereal time beside the launch1 series."),
    "compare flown": Entry("checks", "Predicted liftoffs beside flown ones."),
    "tle update": Entry("elements", "Download current elements into the cache."),
    "tle import": Entry("elements", "Add TLE or OMM files to the cache."),
    "tle list": Entry("elements", "Show what the cache holds."),
    "sites": Entry("listings", "List the launch sites."),
    "vehicles": Entry("listings", "List the launch vehicles."),
}
GROUPS = {
    "lunar": "Launch windows and trajectories to the Moon.",
    "compare": "Check an answer against an independent one.",
    "tle": "Keep the cache of element sets.",
}


def load_job(name: str) -> "Job[Any]":
    module = import_module(f"planner.jobs.{INDEX[name].module}")
    job: Job[Any] = module.JOBS[name]
    return job
