"""The lunar jobs."""

from typing import Any

from planner.context import Context
from planner.formats.atomic import write_whole, writing
from planner.formats.oem import oem_text
from planner.jobs.job import Job, deferred
from planner.missions.lunar import calendar, extend, survey
from planner.missions.lunar.request import (
    CalendarRequest,
    ExtendRequest,
    SurveyRequest,
    TrajectoryRequest,
)
from planner.results import Result


def lunar_calendar(
    site: Any,
    *,
    start: Any = None,
    days: float = 30,
    context: Context | None = None,
    **options: Any,
) -> Result:
    """The launch windows to the Moon that open in a span, with the values at both edges.

    Args:
        site: As for ``in_plane_times``.
        start: As for ``in_plane_times``.
        days: The length of the span.
        context: The clock and catalogues to use.
        **options: Any option of ``planner lunar calendar`` in snake case, such as
            ``azimuth=(72, 108)`` or ``flight_hours=76``.

    Raises:
        InputError: An option is wrong, or the flight time cannot be flown.
        DataUnavailableError: The ephemeris does not cover the span.
    """
    return JOBS["lunar calendar"].call(
        {"site": site, "start": start, "days": days} | options, context
    )


def _trajectory(request: TrajectoryRequest, context: Context) -> Result:
    from planner.missions.lunar.trajectory import lunar_trajectory  # which needs scipy

    trajectory = lunar_trajectory(request, context)
    if request.oem:
        comments = ["Injection to perilune under the Earth with J2, the Moon and the Sun."]
        with writing(request.oem, "oem"):
            write_whole(request.oem, oem_text(trajectory.segment(), context.now_s(), comments))
    return trajectory.result


JOBS: dict[str, Job[Any]] = {
    "lunar calendar": Job(
        CalendarRequest,
        calendar.lunar_calendar,
        (
            "lunar calendar --site ksc-39a",
            "lunar calendar --site ksc-39a --days 1 --step-minutes 30",
            "lunar calendar --site ksc-39a --landing-site 0.67,23.47 --sun-elevation 5..14",
        ),
        plot=deferred("report.plots.lunar", "calendar_figure"),
    ),
    "lunar survey": Job(
        SurveyRequest,
        survey.lunar_survey,
        ("lunar survey --site ksc-39a --start 1967-01-01 --years 2",),
        plot=deferred("report.plots.lunar", "survey_figure"),
    ),
    "lunar extend": Job(
        ExtendRequest,
        extend.lunar_extension,
        ("lunar extend --site ksc-39a --delta-v-m-s 100",),
        plot=deferred("report.plots.lunar", "extension_figure"),
    ),
    "lunar trajectory": Job(
        TrajectoryRequest,
        _trajectory,
        ("lunar trajectory --site ksc-39a --liftoff 1967-06-13T05:00 --inclination 160",),
    ),
    "compare lunar": Job(
        CalendarRequest,
        deferred("crosscheck.lunar", "compare_lunar"),
        ("compare lunar --site ksc-39a --days 2",),
    ),
}
