"""``planner opportunities``: when to go, for years ahead, and with how much."""

from planner.context import Context
from planner.launch.payload import payload_warnings
from planner.missions.departure import messages
from planner.missions.departure.columns import opportunity_columns
from planner.missions.departure.launch_periods import find_opportunities
from planner.missions.departure.problem import TransferProblem
from planner.missions.departure.request import OpportunitiesRequest
from planner.missions.departure.resolve import resolve_transfer
from planner.results import Result
from planner.sky.timescales import YEAR_S, date_text, iso_text


def opportunities(request: OpportunitiesRequest, context: Context) -> Result:
    start_s = request.start_s(context)
    resolved = resolve_transfer(request, context, start_s)
    problem = resolved.problem
    found = find_opportunities(problem, start_s, start_s + request.years * YEAR_S)
    quoted = found.quoted()
    subject = f"opportunities from {date_text(start_s)}"
    return Result(
        messages.transfer_title(problem, subject, resolved.azimuths_forbidden),
        opportunity_columns(found, quoted, problem.vehicle),
        request.echo() | {"start": iso_text(start_s)},
        messages=[
            *messages.omission_warnings(found),
            *messages.opportunity_warnings(found),
            *resolved.warnings,
            *payload_warnings(problem.vehicle, quoted.c3_km2_s2, quoted.dla_deg),
            *messages.span_notes(found),
            *messages.opportunity_captions(found),
        ],
        summary={
            "declination_limit_deg": problem.limits.max_declination_deg,
            "target_key": _frozen_target_key(problem),
        },
    )


def _frozen_target_key(problem: TransferProblem) -> str:
    """FROZEN: calendar feeds' UIDs hash this text, the two names included, as it was released.

    It only looks like the title. To change it would duplicate every subscriber's events.
    """
    return f"{problem.origin.name} to {problem.target.name}"
