"""The local minima of C3 over departure date and flight time, for transfers of types I and II.

1. A coarse grid gives seeds: its own local minima, and those along the edges of the 180° ridge.
2. A pattern search (after Hooke and Jeeves 1961) refines all the seeds together.
3. Of each type, the best in each opportunity is kept.

What is minimised is a cost: C3, with a steep penalty beyond any limit but that on C3 itself. So a
search slides along a limit, and can say how much C3 a flight would have needed.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from planner.astro.ecliptic import ECLIPTIC_POLE
from planner.missions.departure.endpoints import HeliocentricBody
from planner.missions.departure.problem import TransferProblem
from planner.missions.departure.scales import SearchScales, orbital_period_s
from planner.missions.departure.transfers import (
    TYPE_I,
    TYPE_II,
    HeliocentricStates,
    LambertTransfers,
    prograde_transfers,
)
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.interpolation import StateTable
from planner.numerics.vectors import angle_between_rad, cross, dot, norm
from planner.sky.timescales import DAY_S

RIDGE_DEG = 3.0
"""Transfer angles this near to 180° or 360° are left out. There the two positions barely fix the
transfer's plane, and a day's slip ruins the C3."""

SEARCHED_TYPES = np.array([TYPE_I, TYPE_II])

# The coarse grid: departures at even steps, and flight times at even ratios.
_DEPARTURES_PER_SYNODIC_PERIOD = 50
_LONGEST_DEPARTURE_STEP_S = 12 * DAY_S
_FLIGHT_TIMES = 40

# The penalty. A violation is in degrees or km/s, whichever the limit is in.
_PENALTY_WEIGHT = 3
_LIMIT_MARGIN = 0.01  # by which a minimum stays inside the limit that holds it
_RIDGE_SEED_MARGIN_DEG = 0.2

# The pattern search. Its moves are (departure, log of flight time), in steps of the coarse grid.
_STENCIL_SIDE = [0.0, -1.0, -0.5, 0.5, 1.0]  # zero comes first, so that a tie makes no move
_STENCIL = floats([(across, up) for across in _STENCIL_SIDE for up in _STENCIL_SIDE])
_STENCIL_TURN_RAD = 0.7  # each iteration, so that some of its points fall along a narrow valley
_PATTERN_MOVES = floats([[0.1], [0.3], [1.0], [2.0]])  # as multiples of the heading
_HEADING_MEMORY = 0.7
_SMALLEST_STENCIL = 1e-2
_MOST_ITERATIONS = 30

# A search in flight time alone: three passes, each of ratios to the best so far.
_FLIGHT_TIME_RATIOS = [
    np.exp(np.linspace(-0.5, 0.5, 13)),
    np.exp(np.linspace(-0.06, 0.06, 5)),
    np.exp(np.linspace(-0.015, 0.015, 3)),
]

_SHORT_TABLE_STEP_S = 4 * DAY_S
_TABLE_STEPS_PER_ORBIT = 60


@dataclass(frozen=True)
class TransferCandidates:
    """Points of the search, as arrays of one shape.

    Attributes:
        cost_km2_s2: C3 within the limits, and more beyond them. It is infinite where there is no
            transfer of that type.
    """

    depart_s: Array
    flight_s: Array
    transfer_type: Index
    cost_km2_s2: Array

    def __len__(self) -> int:
        return len(self.depart_s)

    @property
    def arrive_s(self) -> Array:
        return self.depart_s + self.flight_s

    def rows(self, which: Index | Mask) -> "TransferCandidates":
        return TransferCandidates(
            self.depart_s[which],
            self.flight_s[which],
            self.transfer_type[which],
            self.cost_km2_s2[which],
        )

    def followed_by(self, others: "TransferCandidates") -> "TransferCandidates":
        return TransferCandidates(
            np.append(self.depart_s, others.depart_s),
            np.append(self.flight_s, others.flight_s),
            np.append(self.transfer_type, others.transfer_type),
            np.append(self.cost_km2_s2, others.cost_km2_s2),
        )


class _Evaluation(NamedTuple):
    """Transfers, and how far each is beyond the limit that it breaks most: negative if none."""

    transfers: LambertTransfers
    violation: Array


def is_competitive(cost_km2_s2: Array, least_km2_s2: Array | float) -> Mask:
    """Whether costs are of the same order as the least: under twice it, and 5 km²/s² more."""
    return np.asarray(cost_km2_s2 < 2 * least_km2_s2 + 5)


class C3Search:
    """A search of the departures in a span, and as far round it as an opportunity reaches.

    Attributes:
        first_depart_s: The earliest departure that is looked at.
        last_depart_s: The latest.
        ephemeris_end_s: No arrival after this is looked at.
    """

    def __init__(self, problem: TransferProblem, start_s: float, stop_s: float) -> None:
        problem.ephemeris.require(start_s)
        scales = SearchScales.of(problem, start_s)
        ephemeris_start_s, ephemeris_end_s = problem.ephemeris.span_s()
        self.problem = problem
        self.scales = scales
        self.ephemeris_end_s = ephemeris_end_s
        self.first_depart_s = max(start_s - scales.same_opportunity_s, ephemeris_start_s)
        self.last_depart_s = min(stop_s + scales.same_opportunity_s, ephemeris_end_s)

        last_arrive_s = min(self.last_depart_s + scales.longest_flight_s, ephemeris_end_s)
        self._origin = _state_table(problem.origin, self.first_depart_s, self.last_depart_s)
        self._target = _state_table(problem.target, self.first_depart_s, last_arrive_s)

        self._depart_step_s = min(
            scales.synodic_period_s / _DEPARTURES_PER_SYNODIC_PERIOD, _LONGEST_DEPARTURE_STEP_S
        )
        self._grid_depart_s = np.arange(
            self.first_depart_s, self.last_depart_s, self._depart_step_s
        )
        self._grid_flight_s = np.geomspace(
            scales.shortest_flight_s, scales.longest_flight_s, _FLIGHT_TIMES
        )
        self._log_flight_step = np.log(self._grid_flight_s[1] / self._grid_flight_s[0])

    def minima(self) -> TransferCandidates:
        """The best transfer of each type in each opportunity, in order of departure."""
        grid_cost = self.cost_km2_s2(  # of shape (types, departures, flight times)
            self._grid_depart_s[:, np.newaxis],
            self._grid_flight_s,
            SEARCHED_TYPES[:, np.newaxis, np.newaxis],
        )
        steps_around = int(self.scales.same_opportunity_s / self._depart_step_s) - 1
        least_nearby = _running_minimum(grid_cost.min(axis=2), steps_around)

        def least_nearby_km2_s2(candidates: TransferCandidates) -> Array:
            """The grid's least cost for each one's type, within the same opportunity."""
            step = np.rint((candidates.depart_s - self.first_depart_s) / self._depart_step_s)
            step = np.minimum(step, len(self._grid_depart_s) - 1).astype(np.intp)
            return floats(least_nearby[candidates.transfer_type - TYPE_I, step])

        seeds = self._grid_seeds(grid_cost).followed_by(self._ridge_seeds())
        seeds = seeds.rows(is_competitive(seeds.cost_km2_s2, least_nearby_km2_s2(seeds)))
        found = self.refined(seeds, self.first_depart_s)
        unbeaten = found.cost_km2_s2 <= least_nearby_km2_s2(found)
        found = found.rows(self.within_limits(found) & unbeaten)
        return _best_of_each_opportunity(found, self.scales.same_opportunity_s)

    def cost_km2_s2(self, depart_s: Array, flight_s: Array, transfer_type: Index) -> Array:
        """What is minimised, for arguments of any shapes that broadcast.

            cost = C3 + w (C3 + 1 km²/s²) max(violation + margin, 0)

        The penalty grows with C3, so that it is as steep for Neptune as for Mars.
        """
        transfers, violation = self._evaluate(depart_s, flight_s)
        c3_km2_s2 = transfers.c3_km2_s2
        penalty = (c3_km2_s2 + 1) * _PENALTY_WEIGHT * np.maximum(violation + _LIMIT_MARGIN, 0)
        cost = c3_km2_s2 + penalty
        exists = (transfers.transfer_type == transfer_type) & ~np.isnan(cost)
        return np.where(exists, cost, np.inf)

    def within_limits(self, candidates: TransferCandidates) -> Mask:
        """Whether they are off the ridge, and within every limit but that on C3."""
        return self._evaluate(candidates.depart_s, candidates.flight_s).violation <= 0

    def refined(self, seeds: TransferCandidates, earliest_s: float) -> TransferCandidates:
        """The local minimum near each of n seeds, among departures from a time on.

        Each iteration tries a square stencil round the best point so far, and some pattern moves
        along the heading, which is a fading sum of the moves made. The stencil then takes the size
        of the winning move, so it shrinks as the minimum is neared.
        """
        depart_s = seeds.depart_s.copy()
        flight_s = seeds.flight_s.copy()
        cost_km2_s2 = seeds.cost_km2_s2.copy()
        stencil_size = np.ones(len(seeds))
        heading = np.zeros((len(seeds), 2))
        for iteration in range(_MOST_ITERATIONS):
            active = np.flatnonzero(stencil_size > _SMALLEST_STENCIL)
            if not len(active):
                break
            size = stencil_size[active]
            moves = _trial_moves(iteration, size, heading[active])

            trial_depart_s = depart_s[active, np.newaxis] + moves[..., 0] * self._depart_step_s
            trial_depart_s = np.clip(trial_depart_s, earliest_s, self.last_depart_s)
            flight_ratio = np.exp(moves[..., 1] * self._log_flight_step)
            trial_flight_s = self._searchable_flight_s(
                trial_depart_s, flight_s[active, np.newaxis] * flight_ratio
            )
            trial_cost = self.cost_km2_s2(
                trial_depart_s, trial_flight_s, seeds.transfer_type[active, np.newaxis]
            )

            winner = (np.arange(len(active)), trial_cost.argmin(axis=1))
            depart_s[active] = trial_depart_s[winner]
            flight_s[active] = trial_flight_s[winner]
            cost_km2_s2[active] = trial_cost[winner]
            heading[active] = _HEADING_MEMORY * heading[active] + moves[winner]
            stencil_size[active] = _next_stencil_size(size, moves[winner])
        return TransferCandidates(depart_s, flight_s, seeds.transfer_type, cost_km2_s2)

    def best_flight_times(
        self, depart_s: Array, transfer_type: Index, near_flight_s: Array
    ) -> TransferCandidates:
        """For fixed departures, the flight time of least cost near a given one.

        The types and the flight times broadcast to the shape of the departures.
        """
        each_depart_s = depart_s[..., np.newaxis]
        each_type = transfer_type[..., np.newaxis]
        flight_s = near_flight_s[..., np.newaxis]
        for ratios in _FLIGHT_TIME_RATIOS:
            trial_flight_s = self._searchable_flight_s(each_depart_s, flight_s * ratios)
            trial_cost = self.cost_km2_s2(each_depart_s, trial_flight_s, each_type)
            winner = trial_cost.argmin(axis=-1, keepdims=True)
            flight_s = np.take_along_axis(trial_flight_s, winner, axis=-1)
        return TransferCandidates(
            depart_s,
            flight_s[..., 0],
            np.broadcast_to(transfer_type, depart_s.shape),
            trial_cost.min(axis=-1),
        )

    def _evaluate(self, depart_s: Array, flight_s: Array) -> _Evaluation:
        limits = self.problem.limits
        arrive_s = depart_s + flight_s
        origin = HeliocentricStates(depart_s, *self._origin.state(depart_s))
        target = HeliocentricStates(arrive_s, *self._target.state(arrive_s))
        transfers = prograde_transfers(origin, target)

        violation = np.maximum(
            RIDGE_DEG - _from_collinear_deg(origin.position_km, target.position_km),
            transfers.arrival_vinf_km_s - limits.max_arrival_vinf_km_s,
        )
        if limits.max_declination_deg is not None:
            excess_deg = limits.declination_excess_deg(transfers.departure_vinf_km_s, depart_s)
            violation = np.maximum(violation, excess_deg)
        return _Evaluation(transfers, np.where(arrive_s <= self.ephemeris_end_s, violation, np.inf))

    def _searchable_flight_s(self, depart_s: Array, flight_s: Array) -> Array:
        """Flight times cut to the range searched, and to a second before the ephemeris ends."""
        flight_s = np.clip(flight_s, self.scales.shortest_flight_s, self.scales.longest_flight_s)
        return np.minimum(flight_s, self.ephemeris_end_s - 1 - depart_s)

    def _grid_seeds(self, grid_cost: Array) -> TransferCandidates:
        layer, row, column = np.nonzero(_local_minima(grid_cost))
        return TransferCandidates(
            self._grid_depart_s[row],
            self._grid_flight_s[column],
            SEARCHED_TYPES[layer],
            grid_cost[layer, row, column],
        )

    def _ridge_seeds(self) -> TransferCandidates:
        """The local minima along both edges of the 180° ridge.

        Where the target is at a node of its orbit, a valley of low C3 cuts through the ridge. It
        is too narrow for the grid, so each departure's crossing of each edge is tried.
        """
        origin_km = self._origin.position(self._grid_depart_s)[:, np.newaxis]
        target_km = self._target.position(self._grid_depart_s[:, np.newaxis] + self._grid_flight_s)
        short_of_180_deg = _short_of_180_deg(origin_km, target_km)
        # It also changes sign where the transfer angle jumps from 360° to 0°, which is no crossing.
        short_of_180_deg = np.where(np.abs(short_of_180_deg) < 90, short_of_180_deg, np.nan)
        edge_deg = RIDGE_DEG + _RIDGE_SEED_MARGIN_DEG
        from_edge_deg = np.stack([short_of_180_deg - edge_deg, short_of_180_deg + edge_deg])

        layer, row, column = np.nonzero(from_edge_deg[..., :-1] * from_edge_deg[..., 1:] < 0)
        before_deg = from_edge_deg[layer, row, column]
        after_deg = from_edge_deg[layer, row, column + 1]
        crossing_column = column + before_deg / (before_deg - after_deg)
        flight_s = np.interp(crossing_column, np.arange(_FLIGHT_TIMES), self._grid_flight_s)
        depart_s = self._grid_depart_s[row]
        transfer_type = SEARCHED_TYPES[layer]
        cost = self.cost_km2_s2(depart_s, flight_s, transfer_type)

        # A departure may cross an edge more than once, and then its cheapest crossing counts.
        least_cost = np.full((len(SEARCHED_TYPES), len(self._grid_depart_s)), np.inf)
        np.minimum.at(least_cost, (layer, row), cost)
        is_minimum = _local_minima(least_cost[..., np.newaxis])[layer, row, 0]
        crossings = TransferCandidates(depart_s, flight_s, transfer_type, cost)
        return crossings.rows(is_minimum & (cost == least_cost[layer, row]))


def _from_collinear_deg(origin_km: Array, target_km: Array) -> Array:
    """The transfer angle's distance from 0°, 180° or 360°: asin(|r₁ × r₂| / (r₁ r₂))."""
    sine = norm(cross(origin_km, target_km)) / (norm(origin_km) * norm(target_km))
    return np.degrees(arcsin(sine))


def _short_of_180_deg(origin_km: Array, target_km: Array) -> Array:
    """180° less the prograde transfer angle: positive for type I, and negative for type II."""
    from_opposite_deg = 180 - np.degrees(angle_between_rad(origin_km, target_km))
    is_type_ii = dot(cross(origin_km, target_km), ECLIPTIC_POLE) < 0
    return np.where(is_type_ii, -from_opposite_deg, from_opposite_deg)


def _trial_moves(iteration: int, stencil_size: Array, heading: Array) -> Array:
    """The stencil's points and then the pattern moves, of shape (n, moves, 2)."""
    cos = math.cos(_STENCIL_TURN_RAD * iteration)
    sin = math.sin(_STENCIL_TURN_RAD * iteration)
    turned_stencil = _STENCIL @ floats([[cos, sin], [-sin, cos]])
    exploring = turned_stencil * stencil_size[:, np.newaxis, np.newaxis]
    onward = heading[:, np.newaxis] * _PATTERN_MOVES
    return np.concatenate([exploring, onward], axis=1)


def _next_stencil_size(size: Array, move: Array) -> Array:
    """Half as large again as the last move; but at most halved, doubled, or a step of the grid."""
    move_length = np.hypot(move[:, 0], move[:, 1])
    return floats(np.clip(1.5 * move_length, size / 2, np.minimum(2 * size, 1)))


def _local_minima(cost: Array) -> Mask:
    """In each layer of shape (rows, columns), the finite cells with no lower neighbour of eight."""
    padded = np.pad(cost, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    of_three = np.minimum(np.minimum(padded[:, :-2], padded[:, 2:]), padded[:, 1:-1])
    of_nine = np.minimum(np.minimum(of_three[..., :-2], of_three[..., 2:]), of_three[..., 1:-1])
    return np.asarray((cost <= of_nine) & np.isfinite(cost))


def _running_minimum(cost: Array, steps_around: int) -> Array:
    """Along each row, the least within so many steps on either side."""
    padded = np.pad(cost, ((0, 0), (steps_around, steps_around)), constant_values=np.inf)
    return floats(sliding_window_view(padded, 2 * steps_around + 1, axis=1).min(axis=2))


def _best_of_each_opportunity(
    found: TransferCandidates, same_opportunity_s: float
) -> TransferCandidates:
    """Those with no cheaper one of their type nearby, in order of departure."""
    found = found.rows(np.argsort(found.cost_km2_s2, kind="stable"))
    nearby = np.abs(found.depart_s - found.depart_s[:, np.newaxis]) < same_opportunity_s
    same_type = found.transfer_type == found.transfer_type[:, np.newaxis]
    # In order of cost, the cheaper rivals of each are below the diagonal.
    beaten = np.tril(nearby & same_type, -1).any(axis=1)
    found = found.rows(~beaten)
    return found.rows(np.argsort(found.depart_s, kind="stable"))


def _state_table(body: HeliocentricBody, first_s: float, last_s: float) -> StateTable:
    """States to interpolate in, good to about 1 m/s, as a search asks for thousands."""
    # A small body may turn sharply, and the Earth swings round the Moon each month.
    if body.orbit or body.name == "Earth":
        step_s = _SHORT_TABLE_STEP_S
    else:
        step_s = orbital_period_s(body.orbit_size_km(first_s)) / _TABLE_STEPS_PER_ORBIT
    count = int((last_s - first_s) / step_s) + 2
    utc_s = np.linspace(first_s, max(last_s, first_s + 60), count)  # a table needs some length
    return StateTable(utc_s, body.state(utc_s))
