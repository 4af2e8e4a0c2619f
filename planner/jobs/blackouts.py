"""The jobs about collision blackouts."""

from typing import Any

from planner.context import Context
from planner.jobs.job import Job, Solved, deferred
from planner.jobs.workers import mapped
from planner.missions.blackouts.request import BlackoutRequest

_EXAMPLE = "--site ksc-39a --vehicle falcon-9 --inclination 51.6 --start 2025-03-14T22:00"


def _blackouts(request: BlackoutRequest, context: Context) -> Solved:
    from planner.missions.blackouts.blackouts import Blackouts, Screening  # which needs scipy
    from planner.missions.blackouts.screen import screen

    screening = Screening.from_request(request, context)
    screened = mapped(screen, screening.chunks(), request.jobs, None)
    return Blackouts(screening, screening.result(screened, context))


JOBS: dict[str, Job[Any]] = {
    "blackouts": Job(
        BlackoutRequest,
        _blackouts,
        (
            "blackouts configs/examples/ascent.csv --catalog tle_cache/iss.tle --start "
            "2025-03-14T22:00 --minutes 120",
            f"blackouts {_EXAMPLE} --parking-km 400",
        ),
        "trajectory",
        plot=deferred("report.plots.blackouts", "blackouts_figure"),
    ),
    "compare blackouts": Job(
        BlackoutRequest,
        deferred("crosscheck.blackouts", "compare_blackouts"),
        (f"compare blackouts {_EXAMPLE} --parking-km 400",),
        "trajectory",
        cross_check=True,
    ),
}
