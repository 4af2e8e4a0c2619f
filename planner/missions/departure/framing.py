"""Dates for a request that has none, and better ones for a request that has poor ones."""

from dataclasses import replace

import numpy as np

from planner.errors import InputError
from planner.missions.departure.opportunities import Opportunities
from planner.missions.departure.request import PorkchopRequest
from planner.missions.departure.route import Route
from planner.missions.departure.search import Scales
from planner.numerics.arrays import Array
from planner.requests.fields import Interval
from planner.sky.timescales import DAY_S, date_text

_STEPS_DAYS = 1, 2, 3, 5, 10, 20, 50, 100
_MOST_CELLS = 60_000


def framed(
    request: PorkchopRequest, route: Route, start_s: float
) -> tuple[PorkchopRequest, list[str]]:
    """The request with all its dates and its step, and any warnings about those."""
    depart, arrive = request.depart, request.arrive
    if depart and arrive:
        return request.model_copy(update={"step_days": request.step_days or 1.0}), []
    if arrive:
        start_s = arrive.low - 0.7 * Scales.of(route, arrive.low).flight_s[1]
    found = _next_or_least(route, depart.low if depart else start_s)
    best, search = found.best, found.search
    shortest_s, longest_s = 0.7 * best.flight_s.min(), 1.25 * best.flight_s.max()
    if arrive:
        depart = _days(arrive.low - longest_s, arrive.high - shortest_s)
    elif depart:
        arrive = _days(depart.low + shortest_s, min(depart.high + longest_s, search.end_s - DAY_S))
    else:
        around_s = np.clip(0.08 * search.scales.cycle_s, 20 * DAY_S, 80 * DAY_S)
        first_s = max(min(best.depart_s.min() - around_s, found.open_s.min()), start_s)
        depart = _days(first_s, max(best.depart_s.max() + around_s, found.close_s.max()))
        ends_s = np.stack([found.open_s, found.close_s])
        arrivals_s = ends_s + search.best_flights(ends_s, best.kind, best.flight_s).flight_s
        first_s = min(np.min(best.depart_s + 0.7 * best.flight_s) - around_s / 2, arrivals_s.min())
        last_s = max(np.max(best.depart_s + 1.25 * best.flight_s), arrivals_s.max()) + around_s / 2
        arrive = _days(first_s, min(last_s, search.end_s - DAY_S))
    assert depart and arrive
    sides = [(dates.high - dates.low) / DAY_S + 1 for dates in (depart, arrive)]
    step = next(
        (s for s in _STEPS_DAYS if sides[0] * sides[1] / s**2 <= _MOST_CELLS), _STEPS_DAYS[-1]
    )
    dates = {"depart": depart, "arrive": arrive, "step_days": request.step_days or float(step)}
    return request.model_copy(update=dates), found.cut_short()


def _days(first_s: float, last_s: float) -> Interval:
    return Interval(float(first_s // DAY_S * DAY_S), float(max(first_s, last_s) // DAY_S * DAY_S))


def _next_or_least(route: Route, start_s: float) -> Opportunities:
    """Where nothing is within the limits, a picture of the next chance shows by how much."""
    for limited in (route, Route(route.origin, route.target, route.ephemeris)):
        if len(found := Opportunities.next(limited, start_s)):
            return found
    raise InputError(f"{found.why_none()} Or give the dates.", "body")


def launch_period(route: Route, start_s: float) -> tuple[Opportunities, Array, Array]:
    """The best type of the next opportunity, the midnights of its period, and their arrivals."""
    found = Opportunities.next(route, start_s)
    if not len(found):
        raise InputError(found.why_none(), "to")
    found = found.rows(np.argmin(found.best.cost, keepdims=True))
    days_s = np.arange(found.open_s[0], found.close_s[0] + 1, DAY_S)
    days = found.search.best_flights(days_s, found.best.kind, found.best.flight_s)
    return found, days_s, days_s + days.flight_s


def better_dates(route: Route, first_s: float, least_c3: float, on_edge: bool) -> list[str]:
    """For dates whose best is at the edge of their range, or far above the next opportunity's."""
    if not (on_edge or least_c3 > 1.4 * Scales.of(route, first_s).hohmann_c3 + 2):
        return []
    found = Opportunities.next(replace(route, max_c3=np.inf), first_s)
    if not len(found):
        return []
    at = np.argmin(found.best.cost)
    far_above = least_c3 > 1.4 * found.best.cost[at] + 2
    if not (far_above or (on_edge and least_c3 > 1.001 * found.best.cost[at])):
        return []
    fault = "These dates are poor" if far_above else "The best cell is on the grid's edge"
    return [
        f"{fault}, with a C3 of {least_c3:,.1f}. Leaving on {date_text(found.best.depart_s[at])} "
        f"to arrive on {date_text(found.arrive_s[at])} takes {found.best.cost[at]:.1f}. Leave the "
        "dates out, or see 'planner opportunities'."
    ]
