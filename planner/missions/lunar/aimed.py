"""A lunar request that is aimed at a perilune: its windows, and what each launch leads to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.context import Context
from planner.errors import counted
from planner.launch.parking_orbit import Flight
from planner.launch.windows import Windows
from planner.missions.lunar import chances, homeward
from planner.missions.lunar.aimed_arrivals import AimedArrivals, aimed_arrivals, turns_rad
from planner.missions.lunar.aiming import Aimer, Aims
from planner.missions.lunar.edges import AimedFlight, AimedSolver, AimedTargeting
from planner.missions.lunar.legs import Leg
from planner.missions.lunar.mission import LunarMission
from planner.missions.lunar.moons import MEAN_DISTANCE_KM
from planner.missions.lunar.perilune import AtLatitude, Inclined, Perilune
from planner.missions.lunar.request import AimedRequest
from planner.numerics.arrays import Array, Mask, floats
from planner.numerics.vectors import cross, unit
from planner.sky.bodies import EARTH
from planner.sky.timescales import date_text, minute_text

GOOD_TO_S = 5.0

_AIM_ERROR_KM = 10.0  # the most that was seen beside the integrator, up to 10 days
_CLOSE_CALL_RAD = np.radians(8)


def mission_for(request: AimedRequest, context: Context) -> LunarMission:
    return (AimedMission if request.aimed else LunarMission).from_request(request, context)


@dataclass(frozen=True)
class AimedMission(LunarMission):
    request: AimedRequest

    @classmethod
    def from_request(  # type: ignore[override]
        cls, request: AimedRequest, context: Context
    ) -> "AimedMission":
        plain = LunarMission.from_request(request, context, timed=True)
        return cls(
            request, plain.parking_orbit.with_short_period_terms(), plain.moon, True, plain.vehicle
        )

    @cached_property
    def aimer(self) -> Aimer:
        request = self.request
        return Aimer(
            self.parking_orbit,
            self.neighbours,
            Perilune.asked_by(request),
            request.arrival.timestamp() if request.arrival else None,
            request.return_perigee_km if request.free_return else None,
            request.second_injection,
        )

    @cached_property
    def solver(self) -> AimedSolver:
        flight_s = 3600 * self.request.hours
        targeting = AimedTargeting(self.parking_orbit, self.centre, self.aimer, flight_s)
        return AimedSolver(targeting, self.sectors)

    def aim_text(self) -> str:
        second = self.request.second_injection
        return f"Aimed at {self.aimer.perilune}{f', with a {second} second chance' * bool(second)}."

    def sun_warnings(self, windows: Windows) -> list[str]:
        return []

    def can_fly(self, flight: Flight) -> Mask:
        return self.aimer.can_fly(_aims_of(flight))

    def windows(
        self, start_s: float, stop_s: float, *, ongoing: bool = False
    ) -> tuple[Windows, list[str]]:
        """Only those in all of which the perilune can be had."""
        windows, warnings = super().windows(start_s, stop_s, ongoing=ongoing)
        if not len(windows):
            return windows, warnings
        edges = self.solver.flights_through(windows, 2)
        spare_rad = self._spare_rad(edges.aims).reshape(-1, 2)
        partly, kept = spare_rad.max(axis=1) >= 0, spare_rad.min(axis=1) >= 0
        lost = edges.aims[np.repeat(~kept, 2)]
        if len(close := np.flatnonzero(kept & (spare_rad.min(axis=1) < _CLOSE_CALL_RAD))):
            within = self.solver.flights_through(windows[close], 7).aims
            kept[close] = (self._spare_rad(within).reshape(-1, 7) >= 0).all(axis=1)
            lost += within[np.repeat(~kept[close], 7)]
        if not kept.all():
            some = f" In {np.sum(partly & ~kept)}, a narrower --azimuth would do." * any(
                partly & ~kept
            )
            warnings.append(
                f"Left out {counted(np.sum(~kept), 'window')} in which that perilune cannot be "
                f"had: {_days_text(windows.open_s[~kept])}. {self.why_not(lost)}{some}"
            )
        return windows[kept], warnings + self._doubts(edges, np.repeat(kept, 2))

    def _spare_rad(self, aims: Aims) -> Array:
        """The least of the margins that a launch has, each as some kind of angle."""
        return floats(np.nan_to_num(np.min(list(self._margins(aims).values()), axis=0), nan=-1))

    def _margins(self, aims: Aims) -> dict[str, Array]:
        margins = {"plane": np.min([chance.spare_rad for chance in aims.chances], axis=0)}
        if self.aimer.return_perigee_km is not None:
            pole = unit(cross(*self.neighbours.moon(aims.arrival_s)))
            miss, left = homeward.miss_km2_s(
                aims.chances[0].home, pole, self.aimer.return_perigee_km
            )
            margins["home"] = np.where(np.abs(miss) < 200, left, -1)
        if self.aimer.second:
            margins["turn"] = chances.MOST_TURN_RAD - np.abs(turns_rad(aims)).max(axis=0)
        return margins

    def shortfalls(self, aims: Aims) -> set[str]:
        """Which of ``plane``, ``home`` and ``turn`` keep some launches from the perilune."""
        return {name for name, margin in self._margins(aims).items() if not np.all(margin >= 0)}

    def why_not(self, aims: Aims) -> str:
        """Those in words."""
        short = self.shortfalls(aims)
        plane, least_rad = self.aimer.perilune.plane, aims.chances[0].spare_rad.min(initial=0)
        need = "does not lie in the orbit over the site. Try another heading or delay"
        if isinstance(plane, Inclined):
            low_deg = min(plane.inclination_deg, 180 - plane.inclination_deg) - np.degrees(
                least_rad
            )
            need = f"allows only inclinations within {low_deg:.1f}..{180 - low_deg:.1f}°, at worst"
        elif isinstance(plane, AtLatitude):
            need = f"passes up to {-np.degrees(least_rad):.1f}° short of that latitude"
        reasons = {
            "plane": f"The approach {need}.",
            "home": "No flight time leads from it to an entry. Keep the perilune nearer the plane "
            "of the Moon's orbit.",
            "turn": "A second chance would need too great a turn, as the Moon is nearly opposite "
            "the injection. Fly faster.",
        }
        return " ".join(reason for name, reason in reasons.items() if name in short)

    def edge_errors_s(self, edges: AimedFlight) -> Array:
        """How far each edge may be from an integrated one."""
        before, at, after = (
            MEAN_DISTANCE_KM
            * self.solver.targeting.out_of_plane(edges.utc_s + s, edges.azimuth_rad)
            for s in (-1, 0, 1)
        )
        error_km = np.maximum(edges.aims.unsettled_km, _AIM_ERROR_KM) + np.abs(at)
        return floats(error_km / np.maximum(np.abs(after - before) / 2, 1e-9))

    def _doubts(self, edges: AimedFlight, kept: Mask) -> list[str]:
        errors_s = self.edge_errors_s(edges)
        if not len(rows := np.flatnonzero(kept & (errors_s > GOOD_TO_S))):
            return []
        times = ", ".join(map(minute_text, edges.utc_s[rows[:6]])) + " and more" * (len(rows) > 6)
        return [
            f"{counted(len(rows), 'edge')} may be off by over {GOOD_TO_S:g} s, and up to "
            f"{min(errors_s[rows].max(), 3600):.0f} s: {times} UTC. There the plane only grazes "
            "the aim, the coast is near zero, or the perilune can barely be had."
        ]

    def arrivals(self, flight: Flight) -> AimedArrivals:
        return aimed_arrivals(self.aimer, flight, _aims_of(flight), 0)

    def path(self, flight: Flight) -> Leg:
        """From injection to perilune, or on a free return to the entry."""
        aims, stepper = self.aimer.polished(_aims_of(flight)), self.aimer.stepper
        start = aims.arrival_s, aims.chances[0].perilune
        legs = [Leg(*(values[::-1] for values in stepper.back(*start)))]
        if self.aimer.return_perigee_km is not None:
            legs.append(stepper._replace(stop_km=EARTH.radius_km + homeward.ENTRY_KM).home(*start))
        return Leg(*map(np.concatenate, zip(*legs, strict=True)))


def _aims_of(flight: Flight) -> Aims:
    assert isinstance(flight, AimedFlight)
    return flight.aims


def _days_text(utc_s: Array) -> str:
    """Runs of days: ``2027-01-03 to 2027-01-09, 2027-01-20``."""
    days = np.unique(utc_s // 86400)
    runs = np.split(86400 * days, np.flatnonzero(np.diff(days) > 1) + 1)
    texts = [" to ".join(dict.fromkeys(map(date_text, run[[0, -1]]))) for run in runs]
    return ", ".join(texts)
