"""Corrects a launch until the integrated path has the perilune that was asked for.

Three controls meet three aims. The controls are the coast angle, the injection speed, and one of
the azimuth, the liftoff and a turn at injection. The aims are the two coordinates in the Moon's
B-plane, and the time of arrival or the perigee of a free return.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator

from planner.astro.b_plane import b_plane_axes, incoming_direction
from planner.astro.kepler import time_from_periapsis_s
from planner.errors import InputError
from planner.launch.parking_orbit import ParkingOrbitModel
from planner.missions.lunar import homeward
from planner.missions.lunar.aimed_arrivals import AimedArrivals
from planner.missions.lunar.chances import TURN_ANOMALY_RAD
from planner.missions.lunar.mission import Launch
from planner.missions.lunar.perilune import Axes, Perilune
from planner.missions.lunar.propagation import Path, Propagator
from planner.numerics.angles import arccos, arcsin, signed_rad
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, rotated_in_plane, scaled, unit
from planner.sky import earth
from planner.sky.bodies import EARTH, MOON
from planner.sky.ephemeris import Ephemeris

_MOST_STEPS = 25
_CONVERGED_KM = 0.01
_NUDGES = floats([1e-6, 1e-6, 1e-7])
_LARGEST_STEP = floats([0.25, 0.05, 0.03])
_RETURN_WEIGHT = 0.003  # makes a miss in momentum count like one in km at the Moon
_SAMPLE_RAD = 0.04
_SOONEST_PERILUNE_S = 36 * 3600.0
_LONGEST_RETURN_S = 15 * 86400.0

Control = Literal["azimuth_rad", "liftoff_s", "turn_rad"]


@dataclass(frozen=True)
class Trial:
    """One integrated flight. ``state`` is that of the injection, in the ICRF.

    ``miss_km`` is from the aim point: two parts in the B-plane, and one for the timing.
    ``spare_rad`` is negative where the plane asked for cannot be had.
    """

    launch: Launch
    state: Array
    path: Path
    home: Path | None
    perilune_s: float
    excess_km_s: float
    min_inclination_rad: float
    axes: Axes
    spare_rad: float
    miss_km: Array

    @property
    def error_km(self) -> float:
        return float(np.linalg.norm(self.miss_km))

    def sampled(self) -> tuple[Array, Array]:
        """Times, to the millisecond, and states (n, 6): to the perilune, or on to the entry.

        The steps change smoothly, and each is a small share of the time in which the path bends.
        """
        legs = [self.path, *filter(None, [self.home])]
        steps_s = np.concatenate([leg.steps_s[bool(at) :] for at, leg in enumerate(legs)])
        if home := self.home:
            entry_s = homeward.entry(home.steps_s[-1], home.end[:3], home.end[3:])[0]
            steps_s = np.append(steps_s[steps_s < entry_s], entry_s)
        rate = np.concatenate([leg.bending_rad_s[bool(at) :] for at, leg in enumerate(legs)])
        bent = cumulative_trapezoid(rate[: len(steps_s)], steps_s, initial=0)
        even = np.linspace(0, bent[-1], math.ceil(bent[-1] / _SAMPLE_RAD) + 1)
        utc_s = np.round(self.path.epoch_s + PchipInterpolator(bent, steps_s)(even), 3)
        after_s = utc_s - self.path.epoch_s
        late = after_s > self.path.steps_s[-1] + 1e-3
        parts = [
            leg.states(after_s[rows]).T for leg, rows in zip(legs, (~late, late), strict=False)
        ]
        return utc_s, np.vstack(parts)


@dataclass(frozen=True)
class Corrector:
    """The flight keeps ``arrival_s``, unless it is a free return.

    With ``flight_s`` the arrival instead follows the liftoff by that much.
    """

    parking_orbit: ParkingOrbitModel
    ephemeris: Ephemeris
    perilune: Perilune
    arrival_s: float
    return_perigee_km: float | None = None
    flight_s: float | None = None

    @classmethod
    def of(cls, aimed: AimedArrivals, ephemeris: Ephemeris, which: int = 0) -> "Corrector":
        """For one chance of the first of some aimed launches."""
        aimer, aims = aimed.aimer, aimed.aims
        arrival_s = float(aims.utc_s[0] + aims.chances[which].flight_s[0])
        perigee_km = None if which and aimer.second == "held-arrival" else aimer.return_perigee_km
        return cls(aimer.parking_orbits[which], ephemeris, aimer.perilune, arrival_s, perigee_km)

    def corrected(self, guess: Launch, control: Control) -> tuple[Trial, int]:
        """The converged flight and the Newton steps that it took. Raises InputError otherwise."""
        duration_s = 1.5 * (self.arrival_s - guess.liftoff_s)
        duration_s += _LONGEST_RETURN_S * (self.return_perigee_km is not None)
        propagator = Propagator(self.ephemeris, guess.liftoff_s, duration_s)
        trial = self._try(guess, propagator)
        for count in range(_MOST_STEPS):
            if trial.error_km < _CONVERGED_KM:
                return trial, count
            if (better := self._improved(trial, control, propagator)) is None:
                break
            trial = better
        raise InputError(
            "the correction did not converge: "
            f"it ends {trial.error_km:,.0f} km from the aim point. {self._why(trial, control)}",
            "liftoff",
        )

    def _why(self, trial: Trial, control: Control) -> str:
        if trial.spare_rad < 0:
            return "This arrival cannot have that plane. Try another --liftoff, or another plane."
        if self.return_perigee_km is not None:
            return "No flight time leads home from it. Try --perilune-latitude 0, or a lower one."
        if control == "turn_rad":
            return "A turn at injection has no leverage half way round from the Moon. Fly faster."
        return (
            "With the Moon nearly straight above or below the pad, the launch cannot move the "
            "arrival. Try another --liftoff or --flight-hours."
        )

    def _improved(self, trial: Trial, control: Control, propagator: Propagator) -> Trial | None:
        def moved(step: Array) -> Trial:
            launch, scale = trial.launch, EARTH.spin_rate_rad_s if control == "liftoff_s" else 1
            names, steps = (control, "coast_rad", "speed_km_s"), step / [scale, 1, 1]
            values = {
                name: getattr(launch, name) + by for name, by in zip(names, steps, strict=True)
            }
            return self._try(launch._replace(**values), propagator)

        slopes = [
            (moved(nudge).miss_km - trial.miss_km) / nudge.sum() for nudge in np.diag(_NUDGES)
        ]
        if not np.isfinite(slopes).all():
            return None
        step = np.linalg.lstsq(np.transpose(slopes), -trial.miss_km)[0]
        step /= max(1.0, np.max(np.abs(step) / _LARGEST_STEP))
        trials = (moved(step / 2**halvings) for halvings in range(6))
        return next((other for other in trials if other.error_km < 0.999 * trial.error_km), None)

    def _injection(self, launch: Launch) -> tuple[float, Array]:
        """The seconds from liftoff, and the state in the ICRF."""
        parking_orbit, liftoff_s = self.parking_orbit, floats([launch.liftoff_s])
        start = parking_orbit.insertion(parking_orbit.site(liftoff_s)[0], launch.azimuth_rad)
        perigee, normal, time_to_injection_s = parking_orbit.after_coast(*start, launch.coast_rad)
        state = floats(
            [parking_orbit.radius_km * perigee, launch.speed_km_s * cross(normal, perigee)]
        )
        axis = rotated_in_plane(perigee, normal, TURN_ANOMALY_RAD)
        along = scaled(axis, state @ axis)
        state = along + rotated_in_plane(state - along, axis, launch.turn_rad)
        return float(time_to_injection_s), (state @ earth.date_from_j2000(liftoff_s)[0]).ravel()

    def _try(self, launch: Launch, propagator: Propagator) -> Trial:
        arrival_s = launch.liftoff_s + self.flight_s if self.flight_s else self.arrival_s
        time_to_injection_s, state = self._injection(launch)
        early_s = min(0.4 * (arrival_s - launch.liftoff_s), _SOONEST_PERILUNE_S)
        path = propagator.to_perilune(
            launch.liftoff_s, time_to_injection_s, state, arrival_s - early_s
        )
        orbit = path.about_moon
        anomaly = signed_rad(orbit.true_anomaly_rad(path.from_moon[0]))
        since_s = time_from_periapsis_s(
            MOON.mu_km3_s2, orbit.periapsis_km, orbit.eccentricity, anomaly
        )
        after_s, excess = path.steps_s[-1] - float(since_s), math.sqrt(abs(orbit.c3_km2_s2))
        perilune_s = path.epoch_s + after_s

        moon = propagator.moon(after_s)
        axes, toward = (
            self.perilune.plane.axes(floats(perilune_s), *moon),
            incoming_direction(orbit),
        )
        reached = (
            cross(toward, orbit.normal)
            * math.sqrt(MOON.mu_km3_s2 * orbit.semi_latus_rectum_km)
            / excess
        )
        axis_km = MOON.mu_km3_s2 / excess**2
        eccentricity = 1 + self.perilune.radius_km / axis_km
        side = self.perilune.plane.side(toward, arccos(1 / eccentricity), axes)
        miss = reached - axis_km * math.sqrt(eccentricity**2 - 1) * side.toward
        late_km, home = (after_s - (arrival_s - path.epoch_s)) * excess, None
        if self.return_perigee_km is not None:
            home = propagator.to_perigee(path)
            way = homeward.way_home(home.end.reshape(1, 2, 3))[0]
            miss_km2_s, left = homeward.miss_km2_s(way, unit(cross(*moon)), self.return_perigee_km)
            late_km = _RETURN_WEIGHT * (float(miss_km2_s) if left > 0 else np.linalg.norm(way[:3]))
        miss_km = floats([*(miss @ axis for axis in b_plane_axes(toward, axes.pole)), late_km])
        tilt, spare = float(arcsin(toward @ axes.pole)), float(side.spare_rad)
        return Trial(launch, state, path, home, perilune_s, excess, tilt, axes, spare, miss_km)
