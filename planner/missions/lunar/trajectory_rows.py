"""The rows of a trajectory: the conic, and then each integrated flight."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from planner.astro import planes
from planner.launch.columns import injection_columns
from planner.missions.lunar import homeward
from planner.missions.lunar.aimed import AimedMission
from planner.missions.lunar.chances import burn_km_s
from planner.missions.lunar.corrector import Trial
from planner.missions.lunar.legs import Leg
from planner.missions.lunar.mission import Arrivals
from planner.missions.lunar.perilune import Inclined, OverSite
from planner.missions.lunar.shadows import longest_shadow_s
from planner.numerics.arrays import floats
from planner.numerics.vectors import cross, norm, transformed, transposed, unit
from planner.results import Column, instants
from planner.sky import earth
from planner.sky.bodies import EARTH, MOON

_MODELS = "conic", "integrated", "second chance"


def trajectory_columns(
    mission: AimedMission, conic: Arrivals, flown: Sequence[Trial]
) -> list[Column]:
    flight, launches = conic.flight, [trial.launch for trial in flown]
    azimuth_deg = np.degrees(np.append(flight.azimuth_rad, [x.azimuth_rad for x in launches])) % 360
    coast_rad = np.append(flight.coast_rad, [launch.coast_rad for launch in launches])
    coast_rad[2:] += 2 * np.pi
    inclination, *injection = _injection(mission, conic, flown)
    turns_deg = np.degrees(np.abs([0, *(launch.turn_rad for launch in launches)]))
    shadows_min = [longest_shadow_s(_leg(trial), mission.neighbours)[0] / 60 for trial in flown]
    return [
        Column("model", np.array(_MODELS[: len(flown) + 1]), "Model"),
        Column("liftoff", instants(np.repeat(flight.utc_s, len(flown) + 1)), "Liftoff"),
        Column("azimuth_deg", azimuth_deg, "Azimuth", 3),
        inclination,
        Column("coast_deg", np.degrees(coast_rad), "Coast", 3),
        *injection,
        *[Column("plane_change_deg", turns_deg, "  plane change", 2)] * (len(flown) > 1),
        *_perilune(mission, conic, flown),
        *(_home(flown) if flown[0].home else ()),
        Column("eclipse_min", floats([np.nan, *shadows_min]), "Longest eclipse"),
        *mission.limits.judge(azimuth_deg).columns(),
    ]


def _injection(mission: AimedMission, conic: Arrivals, flown: Sequence[Trial]) -> list[Column]:
    parking_orbit, flight = mission.parking_orbit, conic.flight
    to_date = earth.date_from_j2000(flight.utc_s)
    states = transformed(to_date, floats([trial.state for trial in flown]).reshape(-1, 2, 3))
    positions = np.vstack([parking_orbit.radius_km * flight.perigee, states[:, 0]])
    along = conic.injection_speed_km_s() * cross(flight.normal, flight.perigee)
    velocities = np.vstack([along, states[:, 1]])
    speed, normals = norm(velocities), unit(cross(positions, velocities))
    turn_rad = floats([0, *(trial.launch.turn_rad for trial in flown)])
    utc_s = flight.utc_s + np.append(
        flight.time_to_injection_s, [trial.path.steps_s[0] for trial in flown]
    )
    return [
        Column("inclination_deg", np.degrees(planes.inclination_rad(normals)), "Inclination", 3),
        *injection_columns(utc_s, positions, ("Injection", "  latitude", "  longitude")),
        Column("delta_v_m_s", 1e3 * burn_km_s(parking_orbit.speed_km_s, speed, turn_rad), "  Δv"),
        Column("c3_km2_s2", speed**2 - 2 * EARTH.mu_km3_s2 / parking_orbit.radius_km, "  C3", 4),
        Column("position_km", transformed(transposed(to_date), positions)),
        Column("velocity_km_s", transformed(transposed(to_date), velocities)),
    ]


def _perilune(mission: AimedMission, conic: Arrivals, flown: Sequence[Trial]) -> list[Column]:
    perilune = mission.aimer.perilune
    orbits = [trial.path.about_moon for trial in flown]
    captures = [
        perilune.capture(floats(orbit.state(0.0)), trial.axes)
        for orbit, trial in zip(orbits, flown, strict=True)
    ]
    inclination_rad, turn_rad, burn = floats(captures).T
    excess, circular = norm(conic.excess_km_s), MOON.circular_speed_km_s(perilune.altitude_km)
    asked_deg = perilune.plane.inclination_deg if isinstance(perilune.plane, Inclined) else np.nan

    def both(
        name: str, first: ArrayLike, rest: ArrayLike, label: str | None, decimals: int
    ) -> Column:
        return Column(name, np.append(first, rest), label, decimals)

    heights_km = [orbit.periapsis_km - MOON.radius_km for orbit in orbits]
    least_deg = np.degrees([*conic.min_inclination_rad, *(x.min_inclination_rad for x in flown)])
    plain_burn = np.sqrt(excess**2 + 2 * circular**2) - circular
    turn_label = "  with a turn of" if isinstance(perilune.plane, OverSite) else None
    return [
        Column(
            "perilune_time",
            instants([*conic.arrival_s, *(x.perilune_s for x in flown)]),
            "Perilune",
        ),
        both("perilune_km", perilune.altitude_km, heights_km, "  altitude", 2),
        both("lunar_inclination_deg", asked_deg, np.degrees(inclination_rad), "  inclination", 3),
        Column("min_inclination_deg", least_deg, "  least inclination", 3),
        both("vinf_km_s", excess, [trial.excess_km_s for trial in flown], "  V∞", 4),
        both("capture_delta_v_m_s", 1e3 * plain_burn, 1e3 * burn, "LOI into a circular orbit", 1),
        both("capture_turn_deg", np.nan, np.degrees(turn_rad), turn_label, 2),
    ]


def _home(flown: Sequence[Trial]) -> list[Column]:
    found = np.full((2, len(flown) + 1), np.nan)
    for row, trial in enumerate(flown, start=1):
        if home := trial.home:
            perigee_s = floats(home.epoch_s + home.steps_s[-1])
            found[:, row] = homeward.entry(perigee_s, home.end[:3], home.end[3:])
    return [
        Column("entry_time", instants(found[0]), "Entry"),
        Column("return_perigee_km", found[1], "  vacuum perigee", 2),
    ]


def _leg(trial: Trial) -> Leg:
    utc_s, states = trial.sampled()
    return Leg(utc_s[:, np.newaxis], states.reshape(-1, 2, 1, 3))
