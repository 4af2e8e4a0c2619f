"""Launches aimed at a perilune, many at once.

The closed form of ``pseudostate`` says where to aim. A coarse integration from the perilune then
shows by how much the closed form is off, and that defect is held while the aim is found again.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.j2 import cross_track_shift_rad
from planner.astro.kepler import propagate_conic
from planner.launch.parking_orbit import Flight, ParkingOrbitModel, TargetVector
from planner.missions.lunar import chances, homeward
from planner.missions.lunar.legs import Stepper
from planner.missions.lunar.neighbours import Neighbours
from planner.missions.lunar.perilune import Axes, Perilune
from planner.missions.lunar.pseudostate import Pass, lunar_pass
from planner.missions.lunar.transfer import LONGEST_S, Transfer
from planner.numerics.angles import arcsin
from planner.numerics.arrays import Array, Index, Mask, Real
from planner.numerics.vectors import (
    cross,
    dot,
    latitude_rad,
    longitude_rad,
    norm,
    scaled,
    transformed,
    transposed,
    unit,
)
from planner.sky import earth
from planner.sky.bodies import EARTH

SETTLED_KM = 10.0
"""An aim is taken as found when a further integration moves it across the plane by less."""

_FEWEST_ROUNDS, _MOST_ROUNDS = 2, 12
_OVERLAP_SHARE, _LONGEST_OVERLAP_S = 0.75, 72 * 3600.0
_CONIC_WITHIN_KM = 40_000.0  # nearer the Earth, the Moon and Sun move an aim by under 1 km
_COARSE_STEP, _FINE_STEP = 0.35, 0.12
_TIMING_STEP_S = 600.0

Vary = Literal["time", "azimuth"] | None


@dataclass
class Chance:
    """One injection for each of n launches. Vectors are in the ICRF, and states are (n, 2, 3).

    Attributes:
        flight_s, spent_s: From liftoff to the perilune, and to the injection.
        anomaly_rad, anomaly_rate_rad_s: Of the aim on the conic, and its growth with the duration.
        offset_km: From the Moon to the point at which the conic is aimed.
        sine: Of that point's angle to the left of the parking orbit's plane, less J2's part.
        perilune: The selenocentric state there.
        defect: The integrated inbound pseudostate less the closed form's.
        home, home_defect: The way home as ``homeward`` has it, and the same for that.
        spare_rad: Negative where the plane asked for cannot be had.
    """

    flight_s: Array
    time_to_injection_s: Array
    anomaly_rad: Array
    anomaly_rate_rad_s: Array
    sine: Array
    spare_rad: Array
    offset_km: Array
    perilune: Array
    inbound: Array
    defect: Array
    home: Array
    home_defect: Array

    @classmethod
    def guess(cls, flight_s: Array) -> "Chance":
        shapes = (), (), (), (), (), (3,), (2, 3), (2, 3), (2, 3), (4,), (4,)
        chance = cls(flight_s.copy(), *(np.zeros((len(flight_s), *shape)) for shape in shapes))
        chance.anomaly_rad += np.radians(170)
        return chance

    def anomaly_after_rad(self, time_to_injection_s: Real) -> Array:
        """Had the injection been at another time."""
        return self.anomaly_rad - self.anomaly_rate_rad_s * (
            time_to_injection_s - self.time_to_injection_s
        )


@dataclass
class Aims:
    """Launches and their injections, of which there may be two.

    Attributes:
        sense: Which of the plane's two daily crossings each is.
        held_km: From the Moon at the first perilune to the point that the plane must hold.
        unsettled_km: How far the last integration moved that point across the plane.
    """

    utc_s: Array
    azimuth_rad: Array
    sense: Array
    held_km: Array
    unsettled_km: Array
    chances: list[Chance] = field(default_factory=list)

    def _arrays(self) -> list[Array]:
        own = list(vars(self).values())[:-1]
        return own + [values for chance in self.chances for values in vars(chance).values()]

    def _rebuilt(self, arrays: list[Array]) -> "Aims":
        own, each = len(vars(self)) - 1, len(vars(self.chances[0]))
        chances = [Chance(*arrays[at : at + each]) for at in range(own, len(arrays), each)]
        return replace(self, chances=chances, **dict(zip(vars(self), arrays[:own], strict=False)))

    def __getitem__(self, rows: Index | Mask) -> "Aims":
        return self._rebuilt([values[rows] for values in self._arrays()])

    def __setitem__(self, rows: Index | Mask, other: "Aims") -> None:
        for ours, theirs in zip(self._arrays(), other._arrays(), strict=True):
            ours[rows] = theirs

    def __add__(self, other: "Aims") -> "Aims":
        pairs = zip(self._arrays(), other._arrays(), strict=True)
        return self._rebuilt(list(map(np.concatenate, pairs)))

    @property
    def arrival_s(self) -> Array:
        return self.utc_s + self.chances[0].flight_s


class _Frame(NamedTuple):
    """What barely changes as an aim is refined."""

    to_date: Array
    axes: list[Axes]


@dataclass(frozen=True)
class Aimer:
    """``arrival_s`` is a fixed arrival, ``return_perigee_km`` that of a free return, if any."""

    parking_orbit: ParkingOrbitModel
    neighbours: Neighbours
    perilune: Perilune
    arrival_s: float | None = None
    return_perigee_km: float | None = None
    second: str | None = None

    @property
    def parking_orbits(self) -> list[ParkingOrbitModel]:
        return [
            self.parking_orbit,
            *[self.parking_orbit.one_revolution_later()] * bool(self.second),
        ]

    @property
    def _returns(self) -> bool:
        return self.second == "free-return" or self.return_perigee_km is not None

    def guess(self, utc_s: Array, azimuth_rad: Array, flight_s: Array) -> Aims:
        sense, held_km, unsettled_km = (np.zeros((len(utc_s), *shape)) for shape in ((), (3,), ()))
        chances = [Chance.guess(flight_s) for _ in self.parking_orbits]
        return Aims(utc_s.copy(), azimuth_rad.copy(), sense, held_km, unsettled_km, chances)

    def solve(
        self, utc_s: Array, azimuth_rad: Array, flight_s: Array, vary: Vary, sense: Real = 0
    ) -> Aims:
        """From first guesses. The time or the azimuth is varied until the plane holds the aim."""
        aims, rows = self.guess(utc_s, azimuth_rad, flight_s), np.arange(len(utc_s))
        aims.sense += sense
        share = _FINE_STEP if self._returns else _COARSE_STEP
        inbound = Stepper(self.neighbours, share, _CONIC_WITHIN_KM, oblate=False)
        with np.errstate(all="ignore"):
            for _ in range(1 if self.return_perigee_km is None else 3):
                self._refine(aims, vary)
            for count in range(_MOST_ROUNDS):
                if not len(rows := rows[self.can_fly(aims)[rows]]):
                    break
                some, before_km = aims[rows], aims.unsettled_km[rows]
                self._integrate(some, inbound)
                self._refine(some, vary)
                aims[rows] = some
                improving = (some.unsettled_km < 0.8 * before_km) | (count < _FEWEST_ROUNDS)
                rows = rows[(some.unsettled_km > SETTLED_KM / (1 + 4 * self._returns)) & improving]
        return aims

    def move_liftoffs(self, aims: Aims, utc_s: Array) -> None:
        for chance in aims.chances if self.arrival_s is not None else ():
            chance.flight_s = chance.flight_s - (utc_s - aims.utc_s)
        aims.utc_s = utc_s

    def can_fly(self, aims: Aims) -> Mask:
        first = aims.chances[0]
        distance_km = norm(self.neighbours.moon_km(aims.arrival_s) + first.offset_km)
        least_s = Transfer.fastest(self.parking_orbit.radius_km, distance_km).duration_s
        last = aims.chances[-1]
        return (last.flight_s - last.time_to_injection_s >= least_s) & (first.flight_s <= LONGEST_S)

    def flight(self, aims: Aims, which: int = 0, to_date: Array | None = None) -> Flight:
        chance = aims.chances[which]
        aim_km = self.neighbours.moon_km(aims.utc_s + chance.flight_s) + chance.offset_km
        to_date = earth.date_from_j2000(aims.utc_s) if to_date is None else to_date
        target = TargetVector(unit(transformed(to_date, aim_km)), chance.anomaly_after_rad)
        return self.parking_orbits[which].fly(target, aims.utc_s, aims.azimuth_rad)

    def axes(self, utc_s: Array) -> Axes:
        return self.perilune.plane.axes(utc_s, *self.neighbours.moon(utc_s))

    @property
    def stepper(self) -> Stepper:
        return Stepper(self.neighbours, _FINE_STEP)

    def polished(self, aims: Aims) -> Aims:
        """The same launches, with perilunes from which ``stepper`` leads back to their injections.

        The defects then hold J2's part too, so these serve for their paths and for nothing else.
        """
        aims = aims[np.arange(len(aims.utc_s))]
        with np.errstate(all="ignore"):
            for _ in range(3):
                self._integrate(aims, self.stepper)
                self._refine(aims, None)
        return aims

    def _refine(self, aims: Aims, vary: Vary) -> None:
        """A few steps of the closed form, each of which leaves about a tenth of the error."""
        frame = _Frame(
            earth.date_from_j2000(aims.utc_s),
            [self.axes(aims.utc_s + chance.flight_s) for chance in aims.chances],
        )
        held_km, flight_s = aims.held_km, aims.chances[0].flight_s
        for _ in range(3):
            normals = [self._aim(aims, which, frame) for which in range(len(aims.chances))]
            normal, first = normals[0], aims.chances[0]
            moon, moon_velocity = self.neighbours.moon(aims.arrival_s)
            aim_km, sine = moon + first.offset_km, first.sine
            if self.second:
                sine = chances.shared(sine, aims.chances[1].sine, first.anomaly_rad)
            aside_km = sine * norm(aim_km) - dot(normal, aim_km)
            aims.held_km = first.offset_km + scaled(normal, aside_km)
            target = unit(transformed(frame.to_date, moon + aims.held_km))
            self._move_launch(aims, vary, transformed(frame.to_date, normal), target)
        moved_km = aims.held_km - held_km + scaled(moon_velocity, first.flight_s - flight_s)
        aims.unsettled_km = np.abs(dot(normal, moved_km))
        if self.return_perigee_km is not None:
            aims.unsettled_km += 0.2 * np.abs(first.flight_s - flight_s)

    def _aim(self, aims: Aims, which: int, frame: _Frame) -> Array:
        """Aims one chance anew, and returns its parking orbit's normal."""
        chance, first = aims.chances[which], aims.chances[0]
        if which and self.second == "held-arrival":
            chance.flight_s = first.flight_s
        flight = self.flight(aims, which, frame.to_date)
        normal, chance.time_to_injection_s = (
            transformed(transposed(frame.to_date), flight.normal),
            flight.time_to_injection_s,
        )
        parked = normal
        if self.second:
            perigee = transformed(transposed(frame.to_date), flight.perigee)
            normal = chances.turned(parked, perigee, chance.sine, chance.anomaly_rad)
        if self._goes_home(which):
            later_s = chance.flight_s + _TIMING_STEP_S
            now, later = (
                self._home_miss(aims, which, normal, frame, s) for s in (chance.flight_s, later_s)
            )
            chance.flight_s = chance.flight_s + homeward.timing_step_s(now, later, _TIMING_STEP_S)
        moon, transfer, passage = self._pass(aims, which, normal, frame, chance.flight_s)
        chance.perilune, chance.inbound, _, chance.spare_rad = passage
        chance.offset_km = passage.inbound[:, 0] + chance.defect[:, 0]
        chance.anomaly_rad, chance.anomaly_rate_rad_s = (
            transfer.anomaly_rad,
            transfer.anomaly_rate_rad_s,
        )
        if self._returns:
            chance.home = homeward.way_home(moon + passage.outbound) + chance.home_defect
        shape = transfer.latus_km, transfer.eccentricity, flight.perigee, flight.normal
        pulled = cross_track_shift_rad(
            Conic(EARTH.mu_km3_s2, *shape), transfer.anomaly_rad, EARTH.j2_km2
        )
        chance.sine = dot(parked, unit(moon[:, 0] + chance.offset_km)) - pulled
        return parked

    def _goes_home(self, which: int) -> bool:
        return self.second == "free-return" if which else self.return_perigee_km is not None

    def _pass(
        self, aims: Aims, which: int, normal: Array, frame: _Frame, flight_s: Array
    ) -> tuple[Array, Transfer, Pass]:
        """The Moon's state, the conic to the present aim, and the pass that follows from it."""
        chance = aims.chances[which]
        moon, moon_velocity = self.neighbours.moon(aims.utc_s + flight_s)
        aim_km, duration_s = moon + chance.offset_km, flight_s - chance.time_to_injection_s
        transfer = Transfer.taking(self.parking_orbit.radius_km, norm(aim_km), duration_s)
        past = transfer.arrival_velocity(unit(aim_km), normal) - moon_velocity - chance.defect[:, 1]
        overlap_s = np.clip(_OVERLAP_SHARE * duration_s, 3600, _LONGEST_OVERLAP_S)
        passage = lunar_pass(past, overlap_s, self.perilune, frame.axes[which])
        return np.stack([moon, moon_velocity], axis=1), transfer, passage

    def _home_miss(
        self, aims: Aims, which: int, normal: Array, frame: _Frame, flight_s: Array
    ) -> Array:
        moon, _, passage = self._pass(aims, which, normal, frame, flight_s)
        home = homeward.way_home(moon + passage.outbound) + aims.chances[which].home_defect
        pole = unit(cross(moon[:, 0], moon[:, 1]))
        if self.return_perigee_km is None:
            return homeward.unlike_km2_s(home, aims.chances[0].home, pole)
        return homeward.miss_km2_s(home, pole, self.return_perigee_km)[0]

    def _move_launch(self, aims: Aims, vary: Vary, normal: Array, target: Array) -> None:
        if vary == "time":
            turn = planes.longitude_shift_rad(
                normal, longitude_rad(target), latitude_rad(target), aims.sense
            )
            self.move_liftoffs(aims, aims.utc_s + np.nan_to_num(turn) / EARTH.spin_rate_rad_s)
        elif vary == "azimuth":
            site = self.parking_orbit.site(aims.utc_s)
            left, right = (
                self.parking_orbit.insertion(site, aims.azimuth_rad + a)[1] for a in (-0.01, 0.01)
            )
            turn = -arcsin(dot(normal, target) * 0.02 / dot(right - left, target))
            aims.azimuth_rad = aims.azimuth_rad + np.clip(np.nan_to_num(turn), -0.3, 0.3)

    def _integrate(self, aims: Aims, inbound: Stepper) -> None:
        for chance in aims.chances:
            arrival_s = aims.utc_s + chance.flight_s
            moon = np.stack(self.neighbours.moon(arrival_s), axis=1)
            leg = inbound.back(arrival_s, chance.perilune)
            position, velocity = leg.states[-1]
            conic = propagate_conic(EARTH.mu_km3_s2, position, velocity, arrival_s - leg.utc_s[-1])
            chance.defect = np.nan_to_num(np.stack(conic, axis=1) - moon - chance.inbound)
            if self._returns:
                end = self.stepper.home(arrival_s, chance.perilune).states[-1]
                closed = chance.home - chance.home_defect
                chance.home_defect = np.nan_to_num(homeward.way_home(end.swapaxes(0, 1)) - closed)
