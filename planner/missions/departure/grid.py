"""The cells of a porkchop grid, solved for whichever of them are asked for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.launch.payload import payload_columns
from planner.missions.departure.cruise import TYPES, States, cruise
from planner.missions.departure.places import Place
from planner.missions.departure.request import PorkchopRequest
from planner.missions.departure.route import Route
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import Array, Index, Mask
from planner.numerics.vectors import latitude_rad, longitude_rad
from planner.requests.fields import Interval
from planner.results import Column, instants
from planner.sky.timescales import DAY_S

_CELLS_AT_ONCE = 10_000  # few enough to stay in the processor's cache
_MOST_DATES_AT_HAND = 100_000


def grid_size(request: PorkchopRequest) -> tuple[int, int]:
    """The number of departures and of arrivals; none, where they are still to be framed."""

    def count(dates: Interval | None) -> int:
        step_s = (request.step_days or 1) * DAY_S
        return int((dates.high - dates.low) / step_s + 1e-9) + 1 if dates else 0

    return count(request.depart), count(request.arrive)


class Cells(NamedTuple):
    depart: NDArray[np.datetime64]
    arrive: NDArray[np.datetime64]
    half_turns: NDArray[np.int8]
    flight_days: Array
    c3_km2_s2: Array
    dla_deg: Array
    rla_deg: Array
    arrival_km_s: Array
    feasible: Mask


class _Axis:
    """A body's states at the dates of one side of the grid."""

    def __init__(self, place: Place, utc_s: Array) -> None:
        self._place, self._utc_s = place, utc_s
        self._all = place.states(utc_s) if len(utc_s) <= _MOST_DATES_AT_HAND else None

    def __getitem__(self, dates: Index) -> States:
        if self._all is None:
            return self._place.states(self._utc_s[dates])
        return self._all.rows(dates)


class Grid:
    """Cells are numbered with arrivals varying fastest."""

    def __init__(self, request: PorkchopRequest, route: Route) -> None:
        assert request.depart and request.arrive and request.step_days
        route.ephemeris.require(*request.depart, *request.arrive)
        self._revolutions, self._route = request.revolutions, route
        rows, columns = grid_size(request)
        self.depart_s = request.depart.low + np.arange(rows) * request.step_days * DAY_S
        self.arrive_s = request.arrive.low + np.arange(columns) * request.step_days * DAY_S
        self._origin, self._target = (
            _Axis(route.origin, self.depart_s),
            _Axis(route.target, self.arrive_s),
        )

    def __len__(self) -> int:
        return len(self.depart_s) * len(self.arrive_s)

    def blocks(self) -> Iterator[tuple[Index, Index]]:
        """Departures and arrivals whose cells follow one another, and make up the grid."""
        rows, columns = len(self.depart_s), len(self.arrive_s)
        at_once = max(_CELLS_AT_ONCE // columns, 1)
        for row in range(0, rows, at_once):
            for column in range(0, columns, _CELLS_AT_ONCE):
                yield (
                    np.arange(row, min(row + at_once, rows)),
                    np.arange(column, min(column + _CELLS_AT_ONCE, columns)),
                )

    def solve(self, departures: Index, arrivals: Index) -> Cells:
        """The cells, in one row, of indices of any shapes that broadcast."""
        depart_s, arrive_s = self.depart_s[departures], self.arrive_s[arrivals]
        paths = cruise(self._origin[departures], self._target[arrivals], self._revolutions)
        route, flight_s = self._route, arrive_s - depart_s
        toward, feasible = (
            route.on_equator(paths.excess_km_s, depart_s),
            paths.c3_km2_s2 <= route.max_c3,
        )
        if route.limited:
            feasible &= paths.arrival_km_s <= route.max_arrival_km_s
            feasible &= (flight_s >= route.flight_s[0]) & (flight_s <= route.flight_s[1])
        if route.reach_deg is not None:
            feasible &= route.beyond_reach_deg(paths.excess_km_s, depart_s) <= 0
        fields = np.broadcast_arrays(
            instants(depart_s),
            instants(arrive_s),
            paths.half_turns.astype(np.int8),
            flight_s / DAY_S,
            paths.c3_km2_s2,
            np.degrees(latitude_rad(toward)),
            compass_deg(longitude_rad(toward)),
            paths.arrival_km_s,
            feasible,
        )
        return Cells._make(field.ravel() for field in fields)

    def columns(self, rows: Index) -> list[Column]:
        return self.columns_of(self.solve(*np.divmod(rows, len(self.arrive_s))))

    def columns_of(self, cells: Cells) -> list[Column]:
        return [
            Column("depart", cells.depart, "Depart"),
            Column("arrive", cells.arrive, "Arrive"),
            Column("type", TYPES[cells.half_turns], "Type"),
            Column("flight_days", cells.flight_days, "Flight", 0, drop_order=1),
            Column("c3_km2_s2", cells.c3_km2_s2, "C3", 3),
            Column("dla_deg", cells.dla_deg, "DLA", 2),
            Column("rla_deg", cells.rla_deg, "RLA", 2, drop_order=2),
            Column("vinf_arrival_km_s", cells.arrival_km_s, "Arrival V∞", 3),
            Column("feasible", cells.feasible, "Feasible" if self._route.limited else None),
            *payload_columns(self._route.vehicle, cells.c3_km2_s2),
        ]
