"""What one request may ask of a shared service. All but the rows are checked before any work."""

import math
from typing import Any

from planner.errors import InputError
from planner.missions.departure.grid import grid_size
from planner.missions.departure.request import PorkchopRequest
from planner.missions.lunar.request import MAX_SURVEY_DAYS, MAX_SURVEY_YEARS
from planner.results import Result

DEADLINE_S = 30.0
MAX_ROWS, MAX_EVENTS = 50_000, 10_000
MAX_BODY_BYTES = 8_000_000
MAX_CELLS = 250_000
MAX_DISPERSIONS = 20_000
MAX_STEPS = 100_000
MAX_WINDOW_MINUTES = 360
MAX_YEARS = {"lunar survey": MAX_SURVEY_YEARS, "opportunities": 50, "compare opportunities": 20}
MAX_DAYS = {
    "inplane": 1100,
    "lunar calendar": 1100,
    "lunar survey": math.ceil(MAX_SURVEY_DAYS),
    "lunar extend": 370,
    "lunar trajectory": 370,
    "depart": 370,
    "compare inplane": 62,
    "compare lunar": 62,
    "compare depart": 62,
    "compare sidereal": 1100,
}


def require_within_limits(name: str, request: Any) -> None:
    days, step_minutes = getattr(request, "days", 0), getattr(request, "step_minutes", None)
    rows, columns = grid_size(request) if isinstance(request, PorkchopRequest) else (0, 0)
    for field, what, asked, most in (
        ("days", "days", days, MAX_DAYS.get(name, 0)),
        ("years", "years", getattr(request, "years", None) or 0, MAX_YEARS.get(name, 0)),
        ("step_days", "cells", rows * columns, MAX_CELLS),
        ("step_minutes", "steps", days * 1440 / step_minutes if step_minutes else 0, MAX_STEPS),
        ("minutes", "minutes", getattr(request, "minutes", 0), MAX_WINDOW_MINUTES),
        ("jobs", "processes", getattr(request, "jobs", 1) or 2, 1),
        ("dispersions", "runs", getattr(request, "dispersions", 0), MAX_DISPERSIONS),
    ):
        _require_at_most(asked, most, what, field)


def require_few_rows(request: Any, result: Result, format_name: str) -> None:
    """Before they are written, which is when the rows of a long list of steps are worked out."""
    if isinstance(request, PorkchopRequest):
        _require_at_most(len(result), MAX_CELLS, "cells", "step_days")
    else:
        field = "step_minutes" if getattr(request, "step_minutes", None) else "days"
        field = "minutes" if hasattr(request, "minutes") else field
        _require_at_most(
            len(result), MAX_EVENTS if format_name == "ics" else MAX_ROWS, "rows", field
        )


def _require_at_most(asked: float, most: int, what: str, field: str) -> None:
    if asked > most:
        raise InputError(
            f"{asked:,.0f} {what} is over this service's limit of {most:,}. Ask for less, or "
            "use the command line.",
            field,
        )
