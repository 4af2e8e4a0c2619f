"""The last-stage jobs."""

from os import PathLike
from typing import Any

from planner.context import Context
from planner.jobs.job import Job, deferred
from planner.missions.injection import inject
from planner.missions.injection.request import InjectRequest, file_options
from planner.results import Result


def injection_pointing(
    file: str | PathLike[str] | None = None, *, context: Context | None = None, **options: Any
) -> Result:
    """When to ignite an uncontrolled last stage and where to point it, as one row.

    Args:
        file: The path of a TOML request, whose values the options override.
        context: Receives the progress of a Monte Carlo analysis.
        **options: The request's fields, such as ``position_km=[…]`` and ``inclination_deg=14``,
            or its tables as dictionaries: ``state=``, ``stage=``, ``orbit=`` and ``errors=``.

    Raises:
        InputError: An option or file is wrong, or the state is underground or escaping.
    """
    return JOBS["inject"].call(options, context, file)


_FILE = "[FILE.toml]", file_options

JOBS: dict[str, Job[Any]] = {
    "inject": Job(
        InjectRequest,
        inject.injection_pointing,
        (
            "inject configs/examples/m1.toml",
            "inject configs/examples/m2.toml --inclination-deg 18 --dispersions 1000",
        ),
        options_file=_FILE,
        plot=deferred("report.plots.injection", "reach_figure"),
    ),
    "compare inject": Job(
        InjectRequest,
        deferred("crosscheck.injection", "compare_injection"),
        ("compare inject configs/examples/m1.toml",),
        options_file=_FILE,
    ),
}
