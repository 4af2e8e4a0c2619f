"""``planner compare opportunities``: the search beside a dense grid on the ephemeris itself."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.missions.departure.cruise import TYPES, cruise
from planner.missions.departure.opportunities import Opportunities
from planner.missions.departure.request import OpportunitiesRequest
from planner.missions.departure.route import Route
from planner.missions.departure.search import RIDGE_DEG, Search
from planner.numerics.arrays import Array
from planner.numerics.vectors import angle_between_rad
from planner.results import Result
from planner.sky.timescales import DAY_S, YEAR_S, date_text

_MOST_FLIGHTS, _DAYS_AT_ONCE = 600, 18
_WORSE_SHARE = 0.005


def compare_opportunities(request: OpportunitiesRequest, context: Context) -> Result:
    start_s, comparison = request.start_s(context), Comparison()
    route, stop_s = Route.from_request(request, context, start_s), start_s + request.years * YEAR_S
    found = Opportunities.of(route, start_s, stop_s)
    search, best = found.search, found.best
    days_s, least = daily_least_c3(search)
    apart = int(search.scales.apart_s / DAY_S)
    hollow = (least == minimum_filter1d(least, 2 * apart + 1, mode="nearest")) & np.isfinite(least)
    hollow &= (days_s > start_s) & (days_s < stop_s - DAY_S) & (least <= route.max_c3)
    for day, kind in np.argwhere(hollow.T):
        near = (best.kind == kind + 1) & (
            np.abs(best.depart_s - days_s[day]) < search.scales.apart_s
        )
        ours, theirs = min(best.cost[near], default=np.nan), least[kind, day]
        name = f"{date_text(days_s[day])} {TYPES[kind + 1]}"
        comparison.value(name, ours, theirs, "km2/s2", _WORSE_SHARE * (theirs + 1), or_less=True)
    return comparison.result(
        f"{route}: opportunities beside a dense grid",
        request.echo(),
        found.omissions() + found.warnings() + route.warnings,
        ["Each of the grid's least C3, beside the search's, which must be there and no worse."],
    )


def daily_least_c3(search: Search) -> tuple[Array, Array]:
    """Each day's departure, and for both types the least C3 that is within the limits."""
    route, (shortest_s, longest_s) = search.route, search.scales.flight_s
    days_s = np.arange(search.first_s // DAY_S + 1, search.last_s // DAY_S) * DAY_S
    flights = np.arange(shortest_s // DAY_S + 1, longest_s // DAY_S + 1, dtype=np.intp)
    flights = flights[:: len(flights) // _MOST_FLIGHTS + 1]
    arrivals_s = days_s[0] + DAY_S * np.arange(len(days_s) + flights[-1])
    origin, target = (
        route.origin.states(days_s),
        route.target.states(arrivals_s[arrivals_s <= search.end_s]),
    )
    least = np.full((2, len(days_s)), np.inf)
    for first in range(0, len(days_s), _DAYS_AT_ONCE):
        days = np.arange(first, min(first + _DAYS_AT_ONCE, len(days_s)))[:, np.newaxis]
        known = days + flights < len(target.tt_s)
        here, there = origin.rows(days), target.rows((days + flights) * known)
        paths = cruise(here, there, 0)
        angle_deg = np.degrees(angle_between_rad(here.position_km, there.position_km))
        fits = known & (np.abs(angle_deg - 90) <= 90 - RIDGE_DEG)
        fits &= paths.arrival_km_s <= route.max_arrival_km_s
        if route.reach_deg is not None:
            fits &= route.beyond_reach_deg(paths.excess_km_s, days_s[days]) <= 0
        for kind in (0, 1):
            own = fits & (paths.half_turns == kind + 1)
            least[kind, days[:, 0]] = np.where(own, paths.c3_km2_s2, np.inf).min(axis=1)
    return days_s, least
