"""The window solver for aimed flights, whose target depends on the azimuth as well as the time.

The plain solver finds where a plane crosses the Moon's centre. Each crossing is then aimed, the
aims are held as an offset that varies with time, and the plain solver looks again.
"""

from dataclasses import dataclass, field

import numpy as np

from planner.launch.parking_orbit import Flight, TargetVector
from planner.launch.targeting import PlaneCrossings, Targeting
from planner.launch.windows import Windows, WindowSolver
from planner.missions.lunar.aiming import Aimer, Aims, Vary
from planner.missions.lunar.moons import MEAN_DISTANCE_KM
from planner.numerics.arrays import Array, Index, Mask, Real, floats
from planner.numerics.vectors import transformed, unit
from planner.sky import earth
from planner.sky.timescales import DAY_S

_SAME_LAUNCH_S = 2.0
_MOST_SCANS = 5
_ASIDE_KM = 15_000.0  # about the most that an aim lies north or south of its perilune


@dataclass(frozen=True)
class AimedFlight(Flight):
    aims: Aims


@dataclass(frozen=True)
class AimedTargeting(Targeting):
    """``target`` is the Moon's centre. ``flight_s`` is the flight time, or a guess at it."""

    aimer: Aimer
    flight_s: float
    _known: dict[float, Aims] = field(default_factory=dict)

    def crossings(self, azimuth_rad: Array, first_s: float, last_s: float) -> PlaneCrossings:
        def scanned() -> list[PlaneCrossings]:
            return [self._of(a).crossings(floats([a]), first_s, last_s) for a in azimuth_rad]

        scans = scanned()
        seeds = [self._near_misses(azimuth, first_s, last_s) for azimuth in azimuth_rad]
        for scan in range(_MOST_SCANS):
            new = np.hstack([*seeds, *(self._unknown(found) for found in scans)])
            if not new.size:
                break
            utc_s, azimuths, sense = new
            vary: Vary = None if scan else "time"
            self._remember(self.aimer.solve(utc_s, azimuths, self._guess_s(utc_s), vary, sense))
            scans, seeds = scanned(), []
        return PlaneCrossings.merged(scans)

    def out_of_plane(self, utc_s: Array, azimuth_rad: Real) -> Array:
        """With the aims that have been found so far."""
        azimuths, sine = np.broadcast_to(azimuth_rad, utc_s.shape), np.empty_like(utc_s)
        for azimuth in np.unique(azimuths):
            rows = azimuths == azimuth
            sine[rows] = self._of(azimuth).out_of_plane(utc_s[rows], azimuth)
        return sine

    def out_of_planes(self, utc_s: Array, azimuths_rad: Array) -> Array:
        return floats([self.out_of_plane(utc_s, azimuth) for azimuth in azimuths_rad])

    def fly(self, utc_s: Array, azimuth_rad: Real) -> AimedFlight:
        return self.flown(self.aims_at(utc_s, azimuth_rad + np.zeros_like(utc_s), utc_s < -np.inf))

    def flown(self, aims: Aims) -> AimedFlight:
        return AimedFlight(**vars(self.aimer.flight(aims)), aims=aims)

    def aims_at(self, utc_s: Array, azimuth_rad: Array, free: Mask) -> Aims:
        """Where ``free``, the azimuth is only a first guess."""
        aims, missing = self.aimer.guess(utc_s, azimuth_rad, self._guess_s(utc_s)), ~free
        for azimuth, known in self._known.items():
            rows = np.flatnonzero(missing & (azimuth_rad == azimuth))
            nearest, near = _nearest(known.utc_s, utc_s[rows])
            aims[rows[near]], missing[rows[near]] = known[nearest[near]], False
        self.aimer.move_liftoffs(aims, utc_s)
        tasks: list[tuple[Mask, Vary]] = [(missing, None), (free, "azimuth")]
        for chosen, vary in tasks:
            if chosen.any():
                times_s = utc_s[chosen]
                guesses = times_s, azimuth_rad[chosen], self._guess_s(times_s)
                aims[chosen] = self.aimer.solve(*guesses, vary)
        return aims

    def holding(self, aims: Aims) -> Targeting:
        """Plain targeting that is right at some aims, in order of time, and nearly so between."""
        first, aimer = aims.chances[0], self.aimer
        table = np.vstack(
            [first.flight_s, first.anomaly_after_rad(0), first.anomaly_rate_rad_s, aims.held_km.T]
        )

        def target(utc_s: Array) -> TargetVector:
            flight_s, anomaly_rad, rate, *offset = (
                np.interp(utc_s, aims.utc_s, row) for row in table
            )
            arrival_s = utc_s + flight_s if aimer.arrival_s is None else 0 * utc_s + aimer.arrival_s
            aim_km = aimer.neighbours.moon_km(arrival_s) + np.stack(offset, axis=-1)
            toward = unit(transformed(earth.date_from_j2000(utc_s), aim_km))
            return TargetVector(
                toward, lambda time_to_injection_s: anomaly_rad - rate * time_to_injection_s
            )

        return Targeting(self.parking_orbit, target)

    def _of(self, azimuth_rad: float) -> Targeting:
        known = self._known.get(azimuth_rad)
        return Targeting(self.parking_orbit, self.target) if known is None else self.holding(known)

    def _guess_s(self, utc_s: Array) -> Array:
        arrival_s = self.aimer.arrival_s
        return np.full_like(utc_s, self.flight_s) if arrival_s is None else arrival_s - utc_s

    def _remember(self, aims: Aims) -> None:
        aims = aims[np.isfinite(aims.utc_s + aims.held_km.sum(axis=1))]
        for azimuth in np.unique(aims.azimuth_rad):
            own = aims[aims.azimuth_rad == azimuth]
            own = own + self._known[azimuth] if azimuth in self._known else own
            self._known[azimuth] = own[np.argsort(own.utc_s)]

    def _unknown(self, found: PlaneCrossings) -> Array:
        """The times, azimuths and senses of one plane's crossings that have no aim yet."""
        launches = floats([found.utc_s, found.azimuth_rad, 2.0 * found.target_left[1:, 0] - 1])
        known = self._known.get(found.azimuth_rad[0]) if len(found.utc_s) else None
        return launches if known is None else launches[:, ~_nearest(known.utc_s, found.utc_s)[1]]

    def _near_misses(self, azimuth_rad: float, first_s: float, last_s: float) -> Array:
        """The same for days on which the plane may reach the aim, though not the centre."""
        utc_s = np.arange(first_s, last_s + DAY_S / 2, DAY_S / 2)
        reach_rad = self.parking_orbit.reach_rad(floats(np.degrees(azimuth_rad)))
        beyond_rad = np.radians(np.abs(self.declination_deg(utc_s))) - reach_rad
        margin_rad = (_ASIDE_KM + self.aimer.perilune.radius_km) / MEAN_DISTANCE_KM
        utc_s = utc_s[(beyond_rad > -0.005) & (beyond_rad < margin_rad)]
        return floats([utc_s, np.full_like(utc_s, azimuth_rad), np.ones_like(utc_s)])


def _nearest(known_s: Array, utc_s: Array) -> tuple[Index, Mask]:
    """For each time, the nearest of some sorted ones, and whether that is the same launch."""
    nearest = ((known_s[1:] + known_s[:-1]) / 2).searchsorted(utc_s)
    return nearest, np.abs(known_s[nearest] - utc_s) < _SAME_LAUNCH_S


@dataclass(frozen=True)
class AimedSolver(WindowSolver):
    targeting: AimedTargeting

    def flights_at(self, windows: Windows, rows: Index, utc_s: Array) -> AimedFlight:
        inside = (utc_s != windows.open_s[rows]) & (utc_s != windows.close_s[rows])
        rough = self.rough(windows[np.unique(rows[inside])]) if inside.any() else self
        azimuth_rad = rough.azimuths_at(windows, rows, utc_s)
        return self.targeting.flown(self.targeting.aims_at(utc_s, azimuth_rad, inside))

    def flights_through(self, windows: Windows, count: int) -> AimedFlight:
        flight = super().flights_through(windows, count)
        assert isinstance(flight, AimedFlight)
        return flight

    def rough(self, windows: Windows) -> WindowSolver:
        """A plain solver with the aims of some windows' edges, good to 0.1° between them."""
        utc_s = np.append(windows.open_s, windows.close_s)
        azimuth_rad = np.append(windows.open_azimuth_rad, windows.close_azimuth_rad)
        order = np.argsort(utc_s)[: np.isfinite(utc_s).sum()]
        if not len(order):
            return WindowSolver(
                Targeting(self.targeting.parking_orbit, self.targeting.target), self.sectors
            )
        aims = self.targeting.aims_at(utc_s[order], azimuth_rad[order], order < 0)
        return WindowSolver(self.targeting.holding(aims), self.sectors)
