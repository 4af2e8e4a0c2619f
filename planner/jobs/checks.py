"""The comparisons that belong to no one mission's request."""

from typing import Any

from planner.crosscheck.departure.sidereal import compare_sidereal
from planner.crosscheck.rendezvous.flown import compare_flown
from planner.crosscheck.rendezvous.request import FlownRequest
from planner.jobs.job import Job
from planner.requests.options import SpanRequest

JOBS: dict[str, Job[Any]] = {
    "compare sidereal": Job(
        SpanRequest,
        compare_sidereal,
        examples=("compare sidereal --start 2003-05-30",),
        cross_check=True,
    ),
    "compare flown": Job(
        FlownRequest,
        compare_flown,
        examples=(
            "compare flown configs/examples/flown.csv",
            "compare flown configs/examples/flown.csv --fit",
        ),
        argument="file",
        served=False,
        cross_check=True,
    ),
}
