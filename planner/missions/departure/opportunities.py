"""``planner opportunities``: when to go, for years ahead, and with how much."""

from dataclasses import dataclass

import numpy as np

from planner.context import Context
from planner.errors import counted
from planner.launch.payload import payload_columns, payload_kg, payload_warnings
from planner.missions.departure.cruise import TYPES, cruise
from planner.missions.departure.request import OpportunitiesRequest
from planner.missions.departure.route import Route
from planner.missions.departure.search import RIDGE_DEG, Scales, Search, Transfers
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import Array, Index, Mask
from planner.numerics.vectors import latitude_rad, longitude_rad
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S, YEAR_S, date_text, iso_text

HIGH_C3_KM2_S2 = 200

# Without a limit on C3, a launch period is the days within this much of the least, or this share.
_SPARE_KM2_S2, _SPARE_SHARE = 2.0, 0.1
_LEAST_C3_KM2_S2 = 1.0
_CYCLES_AHEAD = 2.5, 12


@dataclass(frozen=True)
class Opportunities:
    """``too_dear`` are those that only the limit on C3 rules out."""

    search: Search
    best: Transfers
    open_s: Array
    close_s: Array
    too_dear: Transfers

    @classmethod
    def of(cls, route: Route, start_s: float, stop_s: float) -> "Opportunities":
        """One whose best day has passed counts while its period lasts, with the best day left."""
        search = Search(route, start_s, stop_s)
        found = search.opportunities()
        found = found.rows(found.depart_s < stop_s)
        dear = found.cost > route.max_c3
        too_dear, found = found.rows(dear & (found.depart_s >= start_s)), found.rows(~dear)
        usual = found.cost + np.maximum(_SPARE_KM2_S2, _SPARE_SHARE * found.cost)
        limit = np.full_like(usual, route.max_c3) if route.max_c3 < np.inf else usual
        open_s, close_s = search.periods_s(found, limit)
        kept = (close_s >= start_s) | (found.depart_s >= start_s)
        if len(late := np.flatnonzero(kept & (found.depart_s < start_s))):
            seeds = search.best_flights(
                np.full(len(late), start_s), found.kind[late], found.flight_s[late]
            )
            for ours, theirs in zip(found, search.refined(seeds, start_s), strict=True):
                ours[late] = theirs
        rows = np.flatnonzero(kept)[np.argsort(found.depart_s[kept], kind="stable")]
        today_s = start_s // DAY_S * DAY_S
        return cls(
            search, found.rows(rows), np.maximum(open_s[rows], today_s), close_s[rows], too_dear
        )

    @classmethod
    def next(cls, route: Route, start_s: float) -> "Opportunities":
        """The first, with both its types. Those far dearer than the ones after are passed over."""
        cycle_s = Scales.of(route, start_s).cycle_s
        for cycles in _CYCLES_AHEAD:
            found = cls.of(route, start_s, start_s + cycles * cycle_s)
            if len(cost := found.best.cost):
                first_s = found.best.depart_s[cost < 2 * cost.min() + 5][0]
                return found.rows(np.abs(found.best.depart_s - first_s) < 0.3 * cycle_s)
        return found

    def __len__(self) -> int:
        return len(self.open_s)

    def rows(self, which: Index | Mask) -> "Opportunities":
        periods = self.open_s[which], self.close_s[which]
        return Opportunities(self.search, self.best.rows(which), *periods, self.too_dear)

    @property
    def arrive_s(self) -> Array:
        return self.best.depart_s + self.best.flight_s

    def why_none(self) -> str:
        route, dear = self.search.route, self.too_dear
        if not len(dear.cost):
            remedy = (
                "Loosen them, or look at more years." if route.limited else "Look at more years."
            )
            return f"No opportunity was found{' within the limits' * route.limited}. {remedy}"
        at, most = np.argmin(dear.cost), ""
        if route.vehicle and route.vehicle.payload_kg:
            mass_kg = payload_kg(route.vehicle, dear.cost[at])
            most = (
                f" The most that can go is {mass_kg:,.0f} kg."
                if mass_kg >= 0
                else " That is beyond the vehicle's curve."
            )
        return (
            f"No day allows that: the least C3 is {dear.cost[at]:.2f}, on "
            f"{date_text(dear.depart_s[at])}.{most}"
        )

    def omissions(self) -> list[str]:
        """What a list lacks."""
        if not len(self):
            return [self.why_none()]
        dear = len(self.too_dear.cost)
        return [f"Left out {counted(dear, 'transfer')} whose C3 is too high."] * bool(dear)

    def cut_short(self) -> list[str]:
        search = self.search
        beyond = np.any(self.best.depart_s + search.scales.flight_s[1] > search.end_s)
        return [
            f"Only arrivals up to {date_text(search.end_s)} were looked at, where the "
            f"ephemeris ends; later ones may need less. {search.route.ephemeris.remedy()}"
        ] * bool(beyond or search.last_s == search.end_s)

    def warnings(self) -> list[str]:
        """About the transfers themselves."""
        route = self.search.route
        cases = [
            (
                np.any(self.best.cost > HIGH_C3_KM2_S2),
                f"A C3 over {HIGH_C3_KM2_S2} km²/s² is beyond any launcher.",
            ),
            (
                np.any(self.best.cost < _LEAST_C3_KM2_S2),
                f"Under a C3 of {_LEAST_C3_KM2_S2:g} km²/s² a craft lingers near "
                f"{route.origin.name}, whose pull these paths leave out. Such rows are rough.",
            ),
        ]
        ends = route.origin.warnings(*self.best.depart_s) + route.target.warnings(*self.arrive_s)
        return [message for applies, message in cases if applies] + self.cut_short() + ends


def opportunities(request: OpportunitiesRequest, context: Context) -> Result:
    start_s = request.start_s(context)
    route = Route.from_request(request, context, start_s)
    found = Opportunities.of(route, start_s, start_s + request.years * YEAR_S)
    depart_s, arrive_s = np.ceil(found.best.depart_s / 60) * 60, found.arrive_s // 60 * 60
    paths = cruise(route.origin.states(depart_s), route.target.states(arrive_s), 0)
    toward = route.on_equator(paths.excess_km_s, depart_s)
    declination_deg, (least_s, most_s) = (
        np.degrees(latitude_rad(toward)),
        found.search.scales.flight_s,
    )
    period = (
        "within the limits"
        if route.max_c3 < np.inf
        else (f"within {_SPARE_KM2_S2:g} km²/s² or {_SPARE_SHARE:.0%} of the least C3")
    )
    return Result(
        f"{route}: opportunities from {date_text(start_s)}{route.flag}",
        [
            Column("depart", instants(depart_s), "Depart", 0),
            Column("arrive", instants(arrive_s), "Arrive", 0),
            Column("type", TYPES[found.best.kind].astype(str), "Type"),
            Column("flight_days", (arrive_s - depart_s) / DAY_S, "Flight", 0, drop_order=2),
            Column("c3_km2_s2", paths.c3_km2_s2, "C3", 2),
            Column("dla_deg", declination_deg, "DLA", 0),
            Column("rla_deg", compass_deg(longitude_rad(toward))),
            Column("vinf_arrival_km_s", paths.arrival_km_s, "V∞"),
            Column("period_open", instants(found.open_s), "Period", 0),
            Column("period_close", instants(found.close_s), "to", 0),
            *payload_columns(route.vehicle, paths.c3_km2_s2),
        ],
        request.echo() | {"start": iso_text(start_s)},
        [
            *found.omissions(),
            *found.warnings(),
            *route.warnings,
            *payload_warnings(route.vehicle, paths.c3_km2_s2, declination_deg),
        ],
        [
            f"The launch period is the days that have a transfer {period}.",
            f"Flights of {least_s / DAY_S:.0f} to {most_s / DAY_S:.0f} days were looked at, but "
            f"no arc within {RIDGE_DEG:g}° of 180°.",
            *route.notes(),
        ],
        {"declination_limit_deg": route.reach_deg, "target_key": str(route)},
    )
