"""The transfers of least C3 over years: a coarse grid, whose hollows are then closed in on.

Limits other than that on C3 count as a steep extra cost, so that a search slides along them.
"""

import math
from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from planner.missions.departure.cruise import ECLIPTIC_POLE, Cruise, States, cruise
from planner.missions.departure.places import Place, period_s
from planner.missions.departure.route import Route
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.interpolation import StateTable
from planner.numerics.vectors import angle_between_rad, cross, dot, norm
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.timescales import DAY_S, YEAR_S

RIDGE_DEG = 3.0
"""Transfers this near to half a turn, or a whole one, are left out: a day's slip ruins them."""

_FLIGHTS = 40
_LONGEST_FLIGHT_S = 50 * YEAR_S
_MARGIN = 0.01  # by which a search stays inside its limits, in degrees or km/s
_SQUARE = np.add.outer([0, -1, -0.5, 0.5, 1], 1j * floats([0, -1, -0.5, 0.5, 1])).ravel()
_STRIDES = floats([0.1, 0.3, 1, 2])
_MOST_ZOOMS, _FINEST = 30, 1e-2


class Transfers(NamedTuple):
    """``kind`` is 1 for type I and 2 for type II. ``cost`` is C3, or more beyond a limit."""

    depart_s: Array
    flight_s: Array
    kind: Index
    cost: Array

    def rows(self, which: Index | Mask) -> "Transfers":
        return Transfers._make(values[which] for values in self)


@dataclass(frozen=True)
class Scales:
    """What the two orbits make typical.

    Attributes:
        cycle_s: The time between opportunities; a year, where the orbits keep step for longer.
        flight_s: The shortest and longest flight that is looked at.
    """

    cycle_s: float
    flight_s: tuple[float, float]
    hohmann_c3: float

    @classmethod
    def of(cls, route: Route, utc_s: float) -> "Scales":
        here, there = route.origin.size_km(utc_s), route.target.size_km(utc_s)
        rate = abs(1 / period_s(here) - 1 / period_s(there))
        in_step = rate * 2.5 * period_s(max(here, there)) < 1
        cycle_s = period_s(here) if in_step else 1 / rate
        hohmann_s = period_s((here + there) / 2) / 2
        least_s, most_s = route.flight_s
        longest_s = (
            most_s
            if most_s < math.inf
            else min(max(2.2 * hohmann_s, 1.5 * least_s), _LONGEST_FLIGHT_S)
        )
        c3 = SUN_MU_KM3_S2 / here * (math.sqrt(2 * there / (here + there)) - 1) ** 2
        return cls(
            cycle_s, (least_s or min(0.15 * min(hohmann_s, longest_s), YEAR_S), longest_s), c3
        )

    @property
    def apart_s(self) -> float:
        """Two hollows of one type that are nearer than this are one opportunity."""
        return 0.4 * self.cycle_s


class Search:
    """Departures in a span, and as far round it as an opportunity reaches."""

    def __init__(self, route: Route, start_s: float, stop_s: float) -> None:
        route.ephemeris.require(start_s)
        self.route, self.scales = route, Scales.of(route, start_s)
        first_s, self.end_s = route.ephemeris.span_s()
        self.first_s = max(start_s - self.scales.apart_s, first_s)
        self.last_s = min(stop_s + self.scales.apart_s, self.end_s)
        arrivals_s = self.first_s, min(self.last_s + self.scales.flight_s[1], self.end_s)
        self._origin = _tabled(route.origin, self.first_s, self.last_s)
        self._target = _tabled(route.target, *arrivals_s)
        self._step_s = min(self.scales.cycle_s / 50, 12 * DAY_S)
        self._flights_s = np.geomspace(*self.scales.flight_s, _FLIGHTS)

    def paths(self, depart_s: Array, flight_s: Array) -> tuple[Cruise, Array]:
        """For shapes that broadcast: the paths, and how far each is beyond its limits."""
        route, arrive_s = self.route, depart_s + flight_s
        ends = (
            States(depart_s, *self._origin.state(depart_s)),
            States(arrive_s, *self._target.state(arrive_s)),
        )
        paths, (start, end) = cruise(*ends, 0), (each.position_km for each in ends)
        off_ridge = np.degrees(arcsin(norm(cross(start, end)) / (norm(start) * norm(end))))
        beyond = np.maximum(RIDGE_DEG - off_ridge, paths.arrival_km_s - route.max_arrival_km_s)
        if route.reach_deg is not None:
            beyond = np.maximum(beyond, route.beyond_reach_deg(paths.excess_km_s, depart_s))
        return paths, np.where(arrive_s <= self.end_s, beyond, np.inf)

    def cost(self, depart_s: Array, flight_s: Array, kind: Index) -> Array:
        paths, beyond = self.paths(depart_s, flight_s)
        cost = paths.c3_km2_s2 + (paths.c3_km2_s2 + 1) * 3 * np.maximum(beyond + _MARGIN, 0)
        return np.where((paths.half_turns == kind) & (cost >= 0), cost, np.inf)

    def opportunities(self) -> Transfers:
        """The best of each type in each opportunity, in order of departure."""
        depart_s, kinds = np.arange(self.first_s, self.last_s, self._step_s), np.array([1, 2])
        grid = self.cost(depart_s[:, np.newaxis], self._flights_s, kinds[:, np.newaxis, np.newaxis])
        kind, row, column = np.nonzero(_hollows(grid))
        cells = depart_s[row], self._flights_s[column], kinds[kind], grid[kind, row, column]
        seeds = Transfers._make(map(np.append, cells, self._by_the_ridge(depart_s)))
        reach = int(self.scales.apart_s / self._step_s) - 1
        daily = np.pad(grid.min(axis=2), ((0, 0), (reach, reach)), constant_values=np.inf)
        lowest = sliding_window_view(daily, 2 * reach + 1, axis=1).min(axis=2)

        def lowest_around(these: Transfers) -> Array:
            day = np.minimum(
                np.rint((these.depart_s - self.first_s) / self._step_s), len(depart_s) - 1
            )
            return floats(lowest[these.kind - 1, day.astype(np.intp)])

        found = self.refined(seeds.rows(seeds.cost < 2 * lowest_around(seeds) + 5), self.first_s)
        within = self.paths(found.depart_s, found.flight_s)[1] <= 0
        return _best_apart(
            found.rows(within & (found.cost <= lowest_around(found))), self.scales.apart_s
        )

    def _by_the_ridge(self, depart_s: Array) -> Transfers:
        """Hollows along either edge of the ridge, which at a node are too narrow for the grid."""
        start = self._origin.position(depart_s)[:, np.newaxis]
        end = self._target.position(depart_s[:, np.newaxis] + self._flights_s)
        long_way = dot(cross(start, end), ECLIPTIC_POLE) < 0
        short_deg = (180 - np.degrees(angle_between_rad(start, end))) * np.where(long_way, -1, 1)
        # Near the ridge this changes sign smoothly; near no turn at all it jumps, and is left out.
        over = np.where(np.abs(short_deg) < 90, short_deg, np.nan) - floats([[[1]], [[-1]]]) * (
            RIDGE_DEG + 0.2
        )
        kind, row, column = np.nonzero(over[..., :-1] * over[..., 1:] < 0)
        before, after = over[kind, row, column], over[kind, row, column + 1]
        flight_s = np.interp(column + before / (before - after), range(_FLIGHTS), self._flights_s)
        edge = Transfers(
            depart_s[row], flight_s, kind + 1, self.cost(depart_s[row], flight_s, kind + 1)
        )
        daily = np.full((2, len(depart_s), 1), np.inf)
        np.minimum.at(daily, (kind, row, 0 * row), edge.cost)
        return edge.rows(_hollows(daily)[kind, row, 0] & (edge.cost == daily[kind, row, 0]))

    def refined(self, seeds: Transfers, first_s: float) -> Transfers:
        """Looks round each in a square that turns and shrinks, and on along the way it came."""
        found, size = deepcopy(seeds), np.ones_like(seeds.cost)
        stride = np.zeros(len(size), complex)
        ratio = np.log(self._flights_s[1] / self._flights_s[0])
        for zoom in range(_MOST_ZOOMS):
            if not len(rows := np.flatnonzero(size > _FINEST)):
                break
            own = found.rows(rows[:, np.newaxis])
            square = np.exp(0.7j * zoom) * _SQUARE * size[rows, np.newaxis]
            moves = np.hstack([square, stride[rows, np.newaxis] * _STRIDES])
            depart_s = np.clip(own.depart_s + moves.real * self._step_s, first_s, self.last_s)
            flight_s = self._allowed_s(depart_s, own.flight_s * np.exp(moves.imag * ratio))
            cost = self.cost(depart_s, flight_s, own.kind)
            at = np.arange(len(rows)), cost.argmin(axis=1)
            found.depart_s[rows], found.flight_s[rows] = depart_s[at], flight_s[at]
            found.cost[rows], stride[rows] = cost[at], 0.7 * stride[rows] + moves[at]
            size[rows] = np.clip(
                1.5 * np.abs(moves[at]), 0.5 * size[rows], np.minimum(2 * size[rows], 1)
            )
        return found

    def _allowed_s(self, depart_s: Array, flight_s: Array) -> Array:
        return np.minimum(np.clip(flight_s, *self.scales.flight_s), self.end_s - 1 - depart_s)

    def best_flights(self, depart_s: Array, kind: Index, near_s: Array) -> Transfers:
        """For departures of any shape: the flight time of least cost, around a given one."""
        flight_s, cost = near_s + 0 * depart_s, depart_s
        for reach, count in ((0.5, 13), (0.06, 5), (0.015, 3)):
            tried_s = flight_s[..., np.newaxis] * np.exp(np.linspace(-reach, reach, count))
            tried_s = self._allowed_s(depart_s[..., np.newaxis], tried_s)
            costs = self.cost(depart_s[..., np.newaxis], tried_s, kind[..., np.newaxis])
            at = costs.argmin(axis=-1, keepdims=True)
            flight_s, cost = (np.take_along_axis(v, at, axis=-1)[..., 0] for v in (tried_s, costs))
        return Transfers(depart_s, flight_s, kind, cost)

    def periods_s(self, best: Transfers, limit: Array) -> tuple[Array, Array]:
        """The first and last day, round each best departure, with a transfer within a C3."""
        way, own = floats([[-1], [1]]), best.rows(np.arange(len(best.cost))[:, np.newaxis])
        day_s = np.round(best.depart_s / DAY_S) * DAY_S
        inside, outside = (
            np.zeros((2, len(day_s))),
            np.full((2, len(day_s)), self.scales.apart_s // DAY_S + 1),
        )
        shares = floats([0.04, 0.1, 0.25, 0.6])
        while np.any(outside - inside > 1):
            days = np.ceil(inside[..., None] + (outside - inside - 1)[..., None] * shares)
            depart_s = day_s[:, np.newaxis] + way[..., np.newaxis] * days * DAY_S
            tried = self.best_flights(
                np.clip(depart_s, self.first_s, self.last_s), own.kind, own.flight_s
            )
            fits = (tried.cost <= limit[:, np.newaxis]) & (self.paths(*tried[:2])[1] <= 0)
            fits = np.logical_and.accumulate(
                fits & (tried.depart_s == depart_s) | (days <= inside[..., None]), axis=-1
            )
            inside = np.maximum(inside, np.max(days * fits, axis=-1))
            outside = np.minimum(outside, np.where(fits, np.inf, days).min(axis=-1))
            shares = floats([0.25, 0.5, 0.75])
        return day_s - inside[0] * DAY_S, day_s + inside[1] * DAY_S


def _hollows(grid: Array) -> Mask:
    """The cells, in the last two axes, that no neighbour betters."""
    padded = np.pad(grid, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    rows = np.minimum(np.minimum(padded[:, :-2], padded[:, 2:]), padded[:, 1:-1])
    around = np.minimum(np.minimum(rows[..., :-2], rows[..., 2:]), rows[..., 1:-1])
    return np.asarray((grid <= around) & np.isfinite(grid))


def _best_apart(found: Transfers, apart_s: float) -> Transfers:
    """Those that no other of their type nearby betters, in order of departure."""
    found = found.rows(np.argsort(found.cost, kind="stable"))
    near = np.abs(found.depart_s - found.depart_s[:, np.newaxis]) < apart_s
    found = found.rows(~np.tril(near & (found.kind == found.kind[:, np.newaxis]), -1).any(axis=1))
    return found.rows(np.argsort(found.depart_s, kind="stable"))


def _tabled(place: Place, first_s: float, last_s: float) -> StateTable:
    """Good to about 1 m/s. A small body may turn sharply, and the Earth swings round the Moon."""
    step_s = (
        4 * DAY_S if place.orbit or place.name == "Earth" else period_s(place.size_km(first_s)) / 60
    )
    utc_s = np.linspace(first_s, max(last_s, first_s + 60), int((last_s - first_s) / step_s) + 2)
    return StateTable(utc_s, place.state(utc_s))
