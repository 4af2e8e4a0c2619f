"""The comparisons that belong to no one mission's request."""

from typing import Any

from planner.crosscheck.departure.sidereal import compare_sidereal
from planner.crosscheck.rendezvous.flown import FlownRequest, compare_flown
from planner.jobs.job import Job
from planner.requests.options import SpanRequest

JOBS: dict[str, Job[Any]] = {
    "compare sidereal": Job(
        SpanRequest, compare_sidereal, ("compare sidereal --start 2003-05-30",), cross_check=True
    ),
    "compare flown": Job(
        FlownRequest,
        compare_flown,
        (
            "compare flown configs/examples/flown.csv",
            "compare flown configs/examples/flown.csv --fit",
        ),
        "file",
        served=False,
        cross_check=True,
    ),
}
