"""``planner lunar trajectory``: one transfer, integrated and corrected, beside its conic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.context import Context
from planner.errors import InputError
from planner.launch.limits import dog_leg_warning, limits_text
from planner.missions.lunar.aimed import AimedMission
from planner.missions.lunar.aimed_arrivals import AimedArrivals
from planner.missions.lunar.corrector import Corrector, Trial
from planner.missions.lunar.mission import Arrivals, LunarMission
from planner.missions.lunar.perilune import Inclined
from planner.missions.lunar.request import TrajectoryRequest
from planner.missions.lunar.trajectory_rows import trajectory_columns
from planner.numerics.angles import signed_rad
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, transformed, unit
from planner.results import Result
from planner.sky.ephemeris import Ephemeris, load_ephemeris
from planner.sky.timescales import to_datetime


@dataclass(frozen=True)
class Trajectory:
    """``flown`` has the integrated flight of each chance to inject."""

    conic: Arrivals
    flown: Sequence[Trial]
    ephemeris: Ephemeris
    result: Result

    def with_the_moon(self, trial: Trial) -> tuple[Array, Array, Array]:
        """Seconds from liftoff, and the path in km from the Earth and from the Moon.

        The axes turn: toward the Moon, along its motion, and to the pole of its orbit.
        """
        utc_s, states = trial.sampled()
        moon, moon_velocity = self.ephemeris.state("moon", "earth", utc_s)
        outward, pole = unit(moon), unit(cross(moon, moon_velocity))
        turning = np.stack([outward, cross(pole, outward), pole], axis=1)
        whole, near = (transformed(turning, states[:, :3] - at) for at in (0, moon))
        return utc_s - trial.launch.liftoff_s, whole, near


def lunar_trajectory(request: TrajectoryRequest, context: Context) -> Trajectory:
    if request.model != "ephemeris":
        raise InputError("a trajectory is integrated under the real Moon. Leave it out.", "model")
    mission = AimedMission.from_request(request, context)
    plain = LunarMission.from_request(request, context, timed=True)
    liftoff_s, azimuth_rad = _launch(request, plain, mission)
    flight = mission.solver.targeting.flown(
        mission.solver.targeting.aims_at(
            floats([liftoff_s]), floats([azimuth_rad]), np.ones(1, bool)
        )
    )
    if not mission.can_fly(flight)[0]:
        raise plain.unflyable(flight.utc_s)
    aimed = mission.arrivals(flight)
    flown, steps = _corrected(request, mission, aimed)
    if request.free_return:
        arriving = request.model_copy(update={"arrival": to_datetime(flown[0].perilune_s)})
        plain = replace(plain, request=arriving)
    conic = _conic(plain, liftoff_s, aimed)
    columns = trajectory_columns(mission, conic, flown)
    result = Result(
        f"Transfer to the Moon from {mission.parking_orbit.pad.site.name}",
        columns,
        mission.inputs(),
        _cautions(mission, flown[0]),
        [
            mission.aim_text(),
            f"Converged in {steps} steps under the Earth with J2, the Moon and the Sun.",
        ],
        {"converged": True, "iterations": steps},
        transposed=True,
    )
    return Trajectory(conic, flown, load_ephemeris(request.ephemeris), result)


def _launch(
    request: TrajectoryRequest, plain: LunarMission, mission: AimedMission
) -> tuple[float, float]:
    """The liftoff, and the conic's azimuth then."""
    if request.liftoff:
        utc_s = floats([request.liftoff.timestamp()] * 2)
        azimuths = plain.solver.launch_azimuth_rad(utc_s, np.array([False, True]))
        middles = np.radians([sector.first + sector.width / 2 for sector in plain.sectors])
        apart = np.abs(signed_rad(azimuths[:, np.newaxis] - middles)).min(axis=1)
        choice = np.lexsort((apart, ~plain.sectors.contains(np.degrees(azimuths))))[0]
        return utc_s[0], azimuths[choice]
    # An inclination alone leaves the liftoff where the conic's window has it.
    by_conic = isinstance(mission.aimer.perilune.plane, Inclined) and not (
        request.free_return or request.second_injection
    )
    chooser = plain if by_conic and plain.sectors.width else mission
    windows, warnings = chooser.windows(*request.span_s)
    if not len(windows):
        raise InputError(f"{warnings[0]} Or give --liftoff.")
    utc_s = (windows.open_s[:1] + windows.last_s[:1]) / 2
    utc_s = np.round(utc_s) if plain.sectors.width else utc_s
    return utc_s[0], chooser.solver.rough(windows).azimuths_at(windows, np.array([0]), utc_s)[0]


def _corrected(
    request: TrajectoryRequest, mission: AimedMission, aimed: AimedArrivals
) -> tuple[list[Trial], int]:
    """With two chances the azimuth is their compromise, and each burn turns the plane."""
    short, plane = mission.shortfalls(aimed.aims), mission.aimer.perilune.plane
    if short and not (isinstance(plane, Inclined) and "plane" in short):  # which is judged below
        reason = mission.why_not(aimed.aims)
        raise InputError(f"this launch cannot have that perilune. {reason}", "liftoff")
    ephemeris, second = load_ephemeris(request.ephemeris), request.second_injection
    flown: list[Trial] = []
    steps = 0
    for which in range(len(aimed.aims.chances)):
        corrector = Corrector.of(aimed, ephemeris, which)
        if which and second == "held-arrival":
            corrector = replace(corrector, arrival_s=flown[0].perilune_s)
        trial, count = corrector.corrected(
            aimed.launch(which), "turn_rad" if second else "azimuth_rad"
        )
        flown, steps = [*flown, trial], max(steps, count)
    if flown[0].spare_rad < 0 and isinstance(plane, Inclined):
        least_deg = abs(math.degrees(flown[0].min_inclination_rad))
        raise InputError(
            f"this arrival allows {least_deg + 0.005:.2f}..{179.995 - least_deg:.2f}° without a "
            "plane change. Ask for an inclination in that range, or try another liftoff.",
            "inclination",
        )
    return flown, steps


def _conic(plain: LunarMission, liftoff_s: float, aimed: AimedArrivals) -> Arrivals:
    """The flight to the Moon's centre that goes the same way round as the aimed one."""
    utc_s = floats([liftoff_s] * 2)
    azimuths = plain.solver.launch_azimuth_rad(utc_s, np.array([False, True]))
    nearer = np.argmin(np.abs(signed_rad(azimuths - aimed.flight.azimuth_rad[0])))
    return plain.arrivals(plain.solver.targeting.fly(utc_s[:1], azimuths[nearer]))


def _cautions(mission: AimedMission, flown: Trial) -> list[str]:
    azimuth_deg = math.degrees(flown.launch.azimuth_rad) % 360
    verdict, sectors = mission.limits.judge(floats([azimuth_deg])), mission.sectors
    within = sectors.contains(azimuth_deg)
    near_an_end = np.any(np.abs(floats(sectors.ends) - azimuth_deg) < 0.01)
    cautions = [
        (
            not verdict.allowed[0],
            f"Not allowed: azimuth {azimuth_deg:.1f} is outside {limits_text(verdict.site)}.",
        ),
        (verdict.dog_leg[0], dog_leg_warning(verdict.site)),
        (not (within or near_an_end), f"The azimuth, {azimuth_deg:.1f}°, is outside {sectors}."),
        (
            flown.launch.coast_rad < 0,
            "The corrected coast is less than nothing. Add --extra-revs 1.",
        ),
    ]
    defaults = [] if mission.request.azimuth else mission.azimuth_warnings()
    return [message for applies, message in cautions if applies] + defaults
