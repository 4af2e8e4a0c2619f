"""``planner compare inplane``: the iteration beside the roots of site · normal = 0."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.context import Context
from planner.crosscheck.comparison import Comparison, paired, require_short_span
from planner.crosscheck.frames import normalised, site_in_equator_frame
from planner.crosscheck.rendezvous.catch_up import catch_up_s_per_deg
from planner.crosscheck.rendezvous.sidestep import sidestep_m_s
from planner.crosscheck.rendezvous.triangle import node_difference_rad
from planner.crosscheck.scan import all_roots, root_between
from planner.launch.sites import Pad
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.inplane import Rendezvous, solve
from planner.missions.rendezvous.passes import EQUATORIAL_DEG
from planner.missions.rendezvous.request import InPlaneRequest
from planner.numerics.arrays import Array, floats
from planner.requests.marks import unchecked_filters
from planner.results import Result
from planner.sky.timescales import iso_text, to_datetime
from planner.targets.base import Arc

_STEP_S = 120.0
_TIME_TOLERANCE_S = 0.01
_EDGE_TOLERANCE_S = 0.1
_FRAME_NOISE_RAD = 5e-10
# The closed form leaves out the thrust that goes on gravity, and so is somewhat too dear.
_STEERING_SHARE, _MOST_SIDESTEP_RAD = 0.35, 0.03
_UNFILTERED = dict.fromkeys([*unchecked_filters(InPlaneRequest), "trace"])


class Event(NamedTuple):
    utc_s: float
    direction: str
    tolerance_s: float
    triangle_s: float


@dataclass(frozen=True)
class Condition:
    """A site and a plane. ``anchors_s`` only says which element set serves which event."""

    arc: Arc
    pad: Pad
    plane_model: str
    anchors_s: tuple[Array, Array]

    def vectors(self, utc_s: Array) -> tuple[Array, Array]:
        times, anchors = self.anchors_s
        anchor_s = (
            anchors[np.searchsorted((times[1:] + times[:-1]) / 2, utc_s)] if len(times) else utc_s
        )
        known_s = np.clip(utc_s, self.arc.start_s, self.arc.stop_s)
        if self.plane_model == "mean":
            normal = self.arc.mean_normal(known_s, anchor_s)
        else:
            normal = normalised(np.cross(*self.arc.state(known_s, anchor_s)))
        return site_in_equator_frame(self.pad, utc_s), normal

    def height(self, utc_s: Array) -> Array:
        site, normal = self.vectors(utc_s)
        return floats(np.sum(site * normal, axis=1))

    def northward(self, utc_s: Array) -> Array:
        """Positive where the plane heads north at the site, and zero under an antinode."""
        site, normal = self.vectors(utc_s)
        return floats(np.cross(normal, site)[:, 2])

    def events(self, start_s: float, stop_s: float) -> list[Event]:
        start_s, stop_s = max(start_s, self.arc.start_s), min(stop_s, self.arc.stop_s)
        turn_s = math.tau / self.pad.body.spin_rate_rad_s
        span_s = start_s - 0.6 * turn_s, stop_s + 0.6 * turn_s
        roots = floats(all_roots(self.height, *span_s, _STEP_S))
        found = [(t, "north" if self.northward(floats([t]))[0] > 0 else "south") for t in roots]
        antinodes = [-np.inf, *all_roots(self.northward, *span_s, turn_s / 24), np.inf]
        for before, time_s, after in zip(antinodes, antinodes[1:], antinodes[2:], strict=False):
            here, opposite = self.height(floats([time_s, time_s + turn_s / 2]))
            if abs(here) < abs(opposite) and not np.any((roots > before) & (roots < after)):
                found.append((time_s, "closest"))
        events = (
            self._event(t, kind) for t, kind in sorted(found) if start_s <= round(t, 3) < stop_s
        )
        return [event for event in events if event]

    def _event(self, time_s: float, direction: str) -> Event | None:
        (site,), (normal,) = self.vectors(floats([time_s]))
        if math.hypot(*normal[:2]) < math.sin(math.radians(EQUATORIAL_DEG)):
            return None
        slope = abs(np.diff(self.height(floats([time_s - 0.5, time_s + 0.5])))[0])
        noise_s = 0.0 if direction == "closest" else _FRAME_NOISE_RAD / max(slope, 1e-15)
        angle = node_difference_rad(math.asin(site[2]), math.acos(normal[2]))
        due_east_node = math.atan2(site[1], site[0]) - math.pi / 2
        ahead = math.atan2(normal[0], -normal[1]) - due_east_node
        ahead += angle if direction == "south" else -angle
        triangle_s = time_s + math.remainder(ahead, math.tau) / self.pad.body.spin_rate_rad_s
        return Event(time_s, direction, max(_TIME_TOLERANCE_S, noise_s), triangle_s)


def compare_in_plane(request: InPlaneRequest, context: Context) -> Result:
    """Filters are left out, as they only remove rows."""
    require_short_span(request.days)
    request = request.starting(context).model_copy(update=_UNFILTERED)
    bare = solve(
        request.model_copy(update={"vehicle": None, "anchor": None, "plane_model": request.model}),
        context,
    )
    conditions = _conditions(bare, request.model)
    skipped = {"north": "south", "south": "north"}.get(request.direction)
    events = [] if bare.pad.at_pole else [e for c in conditions for e in c.events(*request.span_s)]
    events = [event for event in events if event.direction != skipped]

    comparison = Comparison(triangle="Triangle", triangle_difference=None)
    times, directions = bare.result.seconds("time"), bare.result["direction"]
    comparison.count("events", len(times), len(events))
    for direction in sorted({*directions, *(event.direction for event in events)}):
        theirs = sum(event.direction == direction for event in events)
        comparison.count(f"{direction} events", int(np.sum(directions == direction)), theirs)
    for ours, other in paired(times.tolist(), [event.utc_s for event in events]):
        time_s = math.nan if ours is None else times[ours]
        event = (
            Event(math.nan, directions[ours], 0.01, math.nan) if other is None else events[other]
        )
        comparison.time(
            f"{event.direction} {iso_text(np.fmin(time_s, event.utc_s))[5:10]}",
            time_s,
            event.utc_s,
            event.tolerance_s,
            triangle=None if other is None else iso_text(event.triangle_s),
            triangle_difference=None if other is None else event.triangle_s - event.utc_s,
        )
    if request.lifts_off and (flown := solve(request, context)).vehicle:
        _compare_liftoffs(comparison, flown, flown.vehicle)
    if request.anchor:
        _compare_anchor(comparison, request, request.anchor.timestamp(), context)
    return comparison.result(
        f"Iteration beside root-finding: {bare.result.title}",
        request.echo(),
        bare.result.warnings,
        ["The triangle is the closed form, given the plane at the numerical root."],
    )


def _compare_anchor(
    comparison: Comparison, request: InPlaneRequest, anchor_s: float, context: Context
) -> None:
    """The anchor's own day, planned as any other, must give the anchor back."""
    day = {"start": to_datetime(anchor_s - 7200), "days": 0.2, "direction": "both", "laps": 0}
    same = request.model_copy(update=day | {"epoch": request.epoch or request.start})
    liftoffs_s = solve(same, context).result.seconds("liftoff")
    nearest_s = min(liftoffs_s, key=lambda time_s: abs(time_s - anchor_s), default=math.nan)
    comparison.time("anchor", nearest_s, anchor_s, _EDGE_TOLERANCE_S)


def _conditions(solved: Rendezvous, plane_model: str) -> list[Condition]:
    crossings, conditions = solved.found.events.crossings, []
    for index, arc in enumerate(solved.target.arcs):
        own = crossings[crossings.orbits.arc == index]
        conditions.append(Condition(arc, solved.pad, plane_model, (own.utc_s, own.orbits.anchor_s)))
    return conditions


def _compare_liftoffs(comparison: Comparison, solved: Rendezvous, vehicle: Vehicle) -> None:
    events, result, body = solved.found.events, solved.result, solved.pad.body
    ascent, in_climb = vehicle.ascent(solved.pad), vehicle.steering == "ascent"
    shifts_s = result.seconds("liftoff") - result.seconds("time")
    for row, event in enumerate(solved.found.event if vehicle.window_s is None else ()):
        one = events.crossings[np.array([event])]
        arc = solved.target.arcs[one.orbits.arc[0]]
        condition = Condition(arc, solved.pad, "mean", (one.utc_s, one.orbits.anchor_s))

        def spare_m_s(utc_s: Array, condition: Condition = condition) -> Array:
            miss_rad = np.abs(np.arcsin(condition.height(utc_s)))
            return floats(vehicle.steering_m_s - 1e3 * ascent.steering_km_s(miss_rad, in_climb))

        for edge, sense in (("open", -1), ("close", 1)):
            outward_s = one.utc_s + sense * np.linspace(0, 1, 721) * math.tau / body.spin_rate_rad_s
            within = spare_m_s(outward_s) > 0
            leaving = np.flatnonzero(within[:-1] & ~within[1:])
            root_s = math.nan
            if len(leaving) and within[:15].any():
                root_s = root_between(spare_m_s, *sorted(outward_s[leaving[0] : leaving[0] + 2]))
            analytic_s = result.seconds(edge)[row]
            quantity = f"{edge} {iso_text(one.utc_s[0])[5:10]}"
            if np.isfinite(analytic_s) or np.isfinite(root_s):
                comparison.time(quantity, analytic_s, root_s + shifts_s[row], _EDGE_TOLERANCE_S)
    if in_climb:
        miss_rad = min(ascent.reach_rad(vehicle.steering_m_s / 1e3, in_climb), _MOST_SIDESTEP_RAD)
        ours = float(ascent.steering_km_s(miss_rad, True))
        theirs = sidestep_m_s(body, ascent, miss_rad)
        comparison.value("steering", 1e3 * ours, theirs, "m/s", _STEERING_SHARE * theirs + 1e-3)
    if len(result) and np.isfinite(result["catch_up_deg"][0]):
        first = solved.found.event[0]
        ours = math.radians(events.seconds_per_catch_up_rad[first])
        state = events.state[0][first], events.state[1][first]
        theirs = catch_up_s_per_deg(body, *state, vehicle.parking_km)
        comparison.value("catch-up term", ours, theirs, "s/deg", max(0.05 * abs(theirs), 1e-3))
