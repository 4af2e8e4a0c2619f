"""``planner porkchop``: launch energy over a grid of departure and arrival dates."""

import numpy as np

from planner.context import Context
from planner.errors import InputError
from planner.launch.payload import payload_columns, payload_warnings
from planner.missions.departure.framing import better_dates, framed
from planner.missions.departure.grid import Cells, Grid, grid_size
from planner.missions.departure.request import PorkchopRequest
from planner.missions.departure.route import Route
from planner.numerics.arrays import Array, Index, Mask
from planner.results import Result
from planner.sky.timescales import date_text, iso_text

MAX_CELLS = 25_000_000
_MOST_CELLS_AT_HAND = 1_000_000  # a larger grid is solved again as its rows are written


def porkchop(request: PorkchopRequest, context: Context) -> Result:
    start_s = request.depart.low if request.depart else request.start_s(context)
    route, given = Route.from_request(request, context, start_s), request.depart or request.arrive
    request, warnings = framed(request, route, start_s)
    rows, columns = grid_size(request)
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{rows:,} × {columns:,} cells is over the limit of {MAX_CELLS // 10**6} million. "
            "Lengthen the step, or shorten the ranges.",
            "step_days",
        )
    grid = Grid(request, route)
    best, possible, at_hand = _scan(grid, context)
    periods = _periods(grid.depart_s, possible) if route.limited else None
    if not best:
        warnings.append("No cell has a transfer. Let the arrivals come after the departures.")
    else:
        warnings += _remarks(grid, route, np.array(best), at_hand, bool(given), periods == [])
    notes = ["The cell of least C3 for each type. --format csv gives every cell.", *route.notes()]
    notes += [f"Launch period: {date_text(a)} to {date_text(b)}." for a, b in periods or ()]
    return Result(
        f"{route}: {rows} departures × {columns} arrivals{route.flag}",
        grid.columns_of(at_hand) if at_hand else grid.columns(np.arange(0)),
        request.echo(),
        warnings + route.warnings,
        notes,
        {
            "departures": rows,
            "arrivals": columns,
            "declination_limit_deg": route.reach_deg,
            "c3_limit_km2_s2": route.max_c3 if np.isfinite(route.max_c3) else None,
            "launch_periods": periods
            and [{"first": iso_text(a), "last": iso_text(b)} for a, b in periods],
        },
        table_rows=best,
        source=None if at_hand else grid,
    )


def thinned(grid: Result, most_a_side: int) -> tuple[Result, int]:
    """Evenly spaced cells of a porkchop, and how many departures they have."""
    shape = grid.summary["departures"], grid.summary["arrivals"]
    rows, columns = (np.arange(0, side, side // most_a_side + 1) for side in shape)
    return grid.take((rows[:, np.newaxis] * shape[1] + columns).ravel()), len(rows)


def _scan(grid: Grid, context: Context) -> tuple[list[int], Mask, Cells | None]:
    """The best cell of each type, the departures with a feasible one, and a small grid whole."""
    least: dict[int, tuple[float, int]] = {}
    possible, kept, width = np.zeros(len(grid.depart_s), bool), [], len(grid.arrive_s)
    for count, (departures, arrivals) in enumerate(grid.blocks(), start=1):
        cells = grid.solve(departures[:, np.newaxis], arrivals)
        possible[departures] |= cells.feasible.reshape(len(departures), -1).any(axis=1)
        first = int(departures[0] * width + arrivals[0])
        for kind in np.flatnonzero(np.bincount(cells.half_turns)[1:]).tolist():
            at = int(np.argmin(np.where(cells.half_turns == kind + 1, cells.c3_km2_s2, np.inf)))
            least[kind] = min(least.get(kind, (np.inf, 0)), (cells.c3_km2_s2[at], first + at))
        done = first + len(cells.feasible)
        if len(grid) <= _MOST_CELLS_AT_HAND:
            kept.append(cells)
        elif count % 20 == 0 or done == len(grid):
            context.progress(done, len(grid))
    whole = Cells(*map(np.concatenate, zip(*kept, strict=True))) if kept else None
    return [least[kind][1] for kind in sorted(least)], possible, whole


def _remarks(
    grid: Grid, route: Route, best: Index, whole: Cells | None, dates_given: bool, none_fits: bool
) -> list[str]:
    """About the best cells."""
    departures, arrivals = np.divmod(best, len(grid.arrive_s))
    cells = Cells._make(part[best] for part in whole) if whole else grid.solve(departures, arrivals)
    at, warnings = np.argmin(cells.c3_km2_s2), []
    if none_fits:
        most = "".join(
            f" The most that can go is {mass_kg:,.0f} kg."
            for column in payload_columns(route.vehicle, cells.c3_km2_s2)
            if (mass_kg := column.values[at]) >= 0
        )
        warnings.append(f"There is no launch period: no cell is within the limits.{most}")
    if dates_given:
        sides = (departures[at], len(grid.depart_s)), (arrivals[at], len(grid.arrive_s))
        on_edge = any(count > 1 and place in (0, count - 1) for place, count in sides)
        warnings += better_dates(route, grid.depart_s[0], cells.c3_km2_s2[at], on_edge)
    return [
        *warnings,
        *route.origin.warnings(*grid.depart_s[[0, -1]]),
        *route.target.warnings(*grid.arrive_s[[0, -1]]),
        *payload_warnings(route.vehicle, cells.c3_km2_s2, cells.dla_deg),
    ]


def _periods(depart_s: Array, possible: Mask) -> list[tuple[float, float]]:
    """The first and last date of each run of possible departures."""
    edges = np.flatnonzero(np.diff(possible, prepend=False, append=False))
    return list(zip(depart_s[edges[::2]].tolist(), depart_s[edges[1::2] - 1].tolist(), strict=True))
