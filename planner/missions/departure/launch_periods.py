"""Opportunities: each minimum of C3, with its launch period, the days on which it can be flown."""

from dataclasses import dataclass, replace

import numpy as np

from planner.missions.departure.c3_search import C3Search, TransferCandidates, is_competitive
from planner.missions.departure.problem import TransferProblem
from planner.missions.departure.scales import SearchScales
from planner.missions.departure.transfers import prograde_transfers
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.sky.timescales import DAY_S

# With no limit on C3, a launch period allows the greater of these margins over the least C3.
C3_MARGIN_KM2_S2 = 2.0
C3_MARGIN_FRACTION = 0.1

# The next opportunity is looked for this many synodic periods ahead, and failing that, far ahead.
_LOOK_AHEAD_SYNODIC_PERIODS = (2.5, 12)
_BOTH_TYPES_WITHIN_SYNODIC_PERIODS = 0.3

# Where in its bracket the end of a period is tried. Most periods are far shorter than the first
# bracket, so the first trials lean toward the best day.
_FIRST_TRIAL_FRACTIONS = floats([0.04, 0.1, 0.25, 0.6])
_LATER_TRIAL_FRACTIONS = floats([0.25, 0.5, 0.75])


@dataclass(frozen=True)
class QuotedTransfers:
    """Transfers as they are reported: on whole minutes, and by the ephemeris itself."""

    depart_s: Array
    arrive_s: Array
    c3_km2_s2: Array
    dla_deg: Array
    rla_deg: Array
    arrival_vinf_km_s: Array


@dataclass(frozen=True)
class TransferOpportunities:
    """A row for each type of each opportunity, in order of departure.

    Attributes:
        best: The transfer of least C3.
        open_s: The midnight that begins the first day of its launch period.
        close_s: The midnight that begins the last.
        over_c3_limit: Further minima, which only the limit on C3 rules out.
    """

    search: C3Search
    best: TransferCandidates
    open_s: Array
    close_s: Array
    over_c3_limit: TransferCandidates

    def __len__(self) -> int:
        return len(self.best)

    def rows(self, which: Index | Mask) -> "TransferOpportunities":
        return replace(
            self, best=self.best.rows(which), open_s=self.open_s[which], close_s=self.close_s[which]
        )

    def cheapest(self) -> "TransferOpportunities":
        """The one row of least C3."""
        return self.rows(np.argmin(self.best.cost_km2_s2, keepdims=True))

    def quoted(self) -> QuotedTransfers:
        """The best transfers, solved again without the search's tables of states.

        The times are rounded inward, to stay within the span and the ephemeris.
        """
        problem = self.search.problem
        depart_s = np.ceil(self.best.depart_s / 60) * 60
        arrive_s = self.best.arrive_s // 60 * 60
        transfers = prograde_transfers(
            problem.origin.states(depart_s), problem.target.states(arrive_s)
        )
        dla_deg, rla_deg = problem.dla_and_rla_deg(transfers.departure_vinf_km_s, depart_s)
        return QuotedTransfers(
            depart_s, arrive_s, transfers.c3_km2_s2, dla_deg, rla_deg, transfers.arrival_vinf_km_s
        )

    def best_arrivals_s(self, depart_s: Array) -> Array:
        """The best arrival of each row's type, for departures that broadcast with the rows."""
        best = self.best
        return self.search.best_flight_times(depart_s, best.transfer_type, best.flight_s).arrive_s

    @property
    def cut_short_by_ephemeris(self) -> bool:
        """Whether the ephemeris ends before some departure or arrival that would be looked at."""
        search = self.search
        if search.last_depart_s == search.ephemeris_end_s:
            return True
        last_arrive_s = self.best.depart_s + search.scales.longest_flight_s
        return bool(np.any(last_arrive_s > search.ephemeris_end_s))


def find_opportunities(
    problem: TransferProblem, start_s: float, stop_s: float
) -> TransferOpportunities:
    """Those of a span. One whose best day has passed counts while its launch period lasts."""
    search = C3Search(problem, start_s, stop_s)
    minima = search.minima()
    minima = minima.rows(minima.depart_s < stop_s)
    over_limit = minima.cost_km2_s2 > problem.limits.max_c3_km2_s2
    over_c3_limit = minima.rows(over_limit & (minima.depart_s >= start_s))
    best = minima.rows(~over_limit)
    open_s, close_s = _launch_periods_s(search, best)

    still_ahead = np.flatnonzero(best.depart_s >= start_s)
    under_way = np.flatnonzero((best.depart_s < start_s) & (close_s >= start_s))
    rows = np.append(under_way, still_ahead)
    best = _best_left(search, best.rows(under_way), start_s).followed_by(best.rows(still_ahead))
    today_s = start_s // DAY_S * DAY_S
    found = TransferOpportunities(
        search, best, np.maximum(open_s[rows], today_s), close_s[rows], over_c3_limit
    )
    return found.rows(np.argsort(best.depart_s, kind="stable"))


def next_opportunity(problem: TransferProblem, start_s: float) -> TransferOpportunities:
    """The first, with both its types. Any far dearer than those after it is passed over."""
    synodic_period_s = SearchScales.of(problem, start_s).synodic_period_s
    for periods_ahead in _LOOK_AHEAD_SYNODIC_PERIODS:
        found = find_opportunities(problem, start_s, start_s + periods_ahead * synodic_period_s)
        if len(found):
            cost_km2_s2 = found.best.cost_km2_s2
            first_s = found.best.depart_s[is_competitive(cost_km2_s2, cost_km2_s2.min())][0]
            apart_s = np.abs(found.best.depart_s - first_s)
            return found.rows(apart_s < _BOTH_TYPES_WITHIN_SYNODIC_PERIODS * synodic_period_s)
    return found


def _best_left(search: C3Search, passed: TransferCandidates, start_s: float) -> TransferCandidates:
    """For minima that lie before a time, the best transfers from that time on."""
    if not len(passed):
        return passed
    depart_s = np.full(len(passed), start_s)
    seeds = search.best_flight_times(depart_s, passed.transfer_type, passed.flight_s)
    return search.refined(seeds, start_s)


def _period_max_c3_km2_s2(problem: TransferProblem, least_c3_km2_s2: Array) -> Array:
    """The C3 at which each launch period ends."""
    if problem.limits.c3_is_limited:
        return np.full_like(least_c3_km2_s2, problem.limits.max_c3_km2_s2)
    return least_c3_km2_s2 + np.maximum(C3_MARGIN_KM2_S2, C3_MARGIN_FRACTION * least_c3_km2_s2)


def _launch_periods_s(search: C3Search, best: TransferCandidates) -> tuple[Array, Array]:
    """The first and last midnight, round each of n best departures, that has a transfer.

    Each end is bracketed between a count of days from the best that is inside the period and one
    that is outside. Several days of every bracket are tried at once, until it is a day wide.
    Brackets have shape (2, n), for the opening and the closing, and trials (2, n, trials).
    """
    best_day_s = np.round(best.depart_s / DAY_S) * DAY_S
    max_c3_km2_s2 = _period_max_c3_km2_s2(search.problem, best.cost_km2_s2)
    earlier_or_later = floats([-1, 1])[:, np.newaxis, np.newaxis]

    def has_transfer(days: Array) -> Mask:
        depart_s = best_day_s[:, np.newaxis] + earlier_or_later * days * DAY_S
        searched_s = np.clip(depart_s, search.first_depart_s, search.last_depart_s)
        trials = search.best_flight_times(
            searched_s, best.transfer_type[:, np.newaxis], best.flight_s[:, np.newaxis]
        )
        within_c3 = trials.cost_km2_s2 <= max_c3_km2_s2[:, np.newaxis]
        return np.asarray(within_c3 & search.within_limits(trials) & (searched_s == depart_s))

    inside_days = np.zeros((2, len(best)))
    outside_days = np.full((2, len(best)), search.scales.same_opportunity_s // DAY_S + 1)
    fractions = _FIRST_TRIAL_FRACTIONS
    while np.any(outside_days - inside_days > 1):
        known_days = inside_days[..., np.newaxis]
        untried_days = (outside_days - inside_days - 1)[..., np.newaxis]
        days = np.ceil(known_days + untried_days * fractions)
        # A period has no gaps, so it ends at the first trial that fails.
        inside = np.logical_and.accumulate(has_transfer(days) | (days <= known_days), axis=-1)
        inside_days = np.maximum(inside_days, np.where(inside, days, 0).max(axis=-1))
        outside_days = np.minimum(outside_days, np.where(inside, np.inf, days).min(axis=-1))
        fractions = _LATER_TRIAL_FRACTIONS
    days_before, days_after = inside_days
    return best_day_s - days_before * DAY_S, best_day_s + days_after * DAY_S
