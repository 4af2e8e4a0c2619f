"""The jobs about collision blackouts."""

from typing import Any

from planner.context import Context
from planner.jobs.job import Job, Solved, deferred
from planner.jobs.workers import mapped
from planner.missions.blackouts.request import BlackoutRequest

_EXAMPLE = "--site ksc-39a --vehicle falcon-9 --inclination 51.6 --start 2025-03-14T22:00"


def _blackouts(request: BlackoutRequest, context: Context) -> Solved:
    from planner.missions.blackouts.blackouts import find_blackouts  # which needs scipy

    return find_blackouts(
        request, context, lambda screen, batches: mapped(screen, batches, request.jobs, None)
    )


JOBS: dict[str, Job[Any]] = {
    "blackouts": Job(
        BlackoutRequest,
        _blackouts,
        (
            "blackouts configs/examples/ascent.csv --catalog tle_cache/iss.tle --start "
            "2025-03-14T22:00 --minutes 120",
            f"blackouts {_EXAMPLE} --parking-km 400",
        ),
        argument="trajectory",
        plot=deferred("report.plots.blackouts", "blackouts_figure"),
    ),
    "compare blackouts": Job(
        BlackoutRequest,
        deferred("crosscheck.blackouts", "compare_blackouts"),
        (f"compare blackouts {_EXAMPLE} --parking-km 400",),
        argument="trajectory",
        cross_check=True,
    ),
}
