"""What ``planner blackouts`` says about its path, its objects and its closures."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from planner.astro.ascent import Ascent
from planner.errors import DataUnavailableError, counted
from planner.formats.trajectories import Points
from planner.launch.limits import Limits, dog_leg_warning, limits_text
from planner.launch.sites import Site
from planner.messages import Message, caption, sentences, warning
from planner.missions.blackouts.launch_path import LEAST_FLIGHT_HOURS, SCREENING_FLOOR_KM
from planner.missions.blackouts.outcome import ScreeningOutcome
from planner.missions.blackouts.population import FlaggedObject
from planner.missions.blackouts.zones import KINDS, KeepOutZone, ObjectKind
from planner.numerics.arrays import floats
from planner.numerics.vectors import norm
from planner.sky.bodies import EARTH
from planner.targets.element_arc import WARN_AGE_DAYS

NOTICE = "A planning aid on public elements, and no clearance."

_MOST_NAMED = 5
_SPARSE_ABOVE_RAD = 0.35
"""The angle between two points, seen from the Earth's centre, beyond which a spline strays."""


# The path


def given_points_warnings(points: Points) -> list[Message]:
    warnings = []
    first_height_km = EARTH.height_km(points.position_km[0])
    if first_height_km > SCREENING_FLOOR_KM:
        cause = (
            f"The path begins {first_height_km:,.0f} km up, {points.after_s[0]:.0f} s from "
            "liftoff. Nothing before that was screened."
        )
        warnings.append(warning("partial_path", cause))
    steps_rad = norm(np.diff(points.position_km, axis=0)) / norm(points.position_km[1:])
    if steps_rad.max() > _SPARSE_ABOVE_RAD:
        cause = "The path's points lie far apart, so it may be kilometres off between them."
        warnings.append(warning("sparse_path", cause))
    return warnings


def coasted_warning(given_s: float, hours: float, *, falls: bool) -> Message:
    end = "until it falls" if falls else f"to {hours:g} h"
    cause = f"The path ends at {given_s:.0f} s, and was coasted on {end}, under J2 alone."
    return warning("path_extended", cause)


def cut_short_warning(hours: float) -> Message:
    return warning(
        "partial_path",
        f"The path is followed for {hours:g} h only. "
        f"The rule asks for {LEAST_FLIGHT_HOURS:g} at least.",
    )


def under_floor_warning() -> Message:
    cause = f"The path stays under {SCREENING_FLOOR_KM:g} km, where the rule closes nothing."
    return warning("path_too_low", cause)


def rough_path_warning(
    vehicle_name: str, ascent: Ascent, azimuth_rad: float, widening_km: float
) -> Message:
    azimuth_deg = math.degrees(azimuth_rad) % 360
    altitude_km = ascent.orbit_radius_km - EARTH.radius_km
    return warning(
        "rough_path",
        f"The path is rough: {vehicle_name}'s ascent on azimuth {azimuth_deg:.1f} into a circular "
        f"orbit at {altitude_km:.0f} km. A real one can be hundreds of km from it, so these "
        "closures show how crowded the window is, and not which seconds will close. "
        f"Every zone is {widening_km:g} km wider.",
    )


def azimuth_warnings(site: Site, plane_azimuth_deg: float) -> list[Message]:
    verdict = Limits.on_planes(site).judge(floats([plane_azimuth_deg]))
    warnings = []
    if not verdict.allowed[0]:
        cause = f"Not allowed: that azimuth is outside {limits_text(site)}."
        warnings.append(warning("azimuth_not_allowed", cause))
    if verdict.dog_leg[0]:
        warnings.append(dog_leg_warning(site))
    return warnings


# The objects


def nothing_screened_error(example: FlaggedObject) -> DataUnavailableError:
    return DataUnavailableError(
        f"No object could be screened. Of {example.name}, {example.reason}.",
        code="no_elements",
        remedy="Give elements from near the window's date, with --catalog or --group.",
    )


def screening_warnings(outcome: ScreeningOutcome) -> list[Message]:
    """Why a time that is called clear may not be."""
    cause = f"{NOTICE} The analysis that counts comes from the range's authority."
    warnings = [warning("no_clearance", cause)]
    if outcome.unscreened:
        cause = _about(outcome.unscreened, "could not be screened, and may close any time")
        warnings.append(warning("not_screened", cause))
    if outcome.old:
        fault = f"had elements over {WARN_AGE_DAYS} days old, and may be elsewhere"
        warnings.append(warning("old_elements", _about(outcome.old, fault)))
    return warnings


def _about(objects: Sequence[FlaggedObject], fault: str) -> str:
    names = ", ".join(each.name for each in objects[:_MOST_NAMED])
    if len(objects) > _MOST_NAMED:
        names += " and more, which JSON's summary names"
    return f"{counted(len(objects), 'object')} {fault}: {names}."


# The tables


def clear_times_title(outcome: ScreeningOutcome, spans_shown: int) -> str:
    parts = [
        f"{outcome.closed_share:.1%} of {outcome.window_s / 60:g} minutes is closed, "
        f"by {counted(outcome.screened, 'object')} screened."
    ]
    if outcome.old:
        parts.append(f"{len(outcome.old):,} had old elements.")
    if outcome.unscreened:
        parts.append(f"{len(outcome.unscreened):,} more could not be screened.")
    left_out = len(outcome.clear_s) - spans_shown
    if left_out:
        parts.append(f"{counted(left_out, 'shorter clear time')} can be had with --format json.")
    if len(outcome.clear_s) == 0:
        parts.append("No time is clear.")
    return sentences(*parts)


def closures_caption(outcome: ScreeningOutcome, closures_shown: int) -> Message:
    counts = ", ".join(f"{outcome.closing_kinds.count(kind):,} {kind}" for kind in KINDS)
    text = f"Closures: {counts}."
    if closures_shown < len(outcome.closures):
        text += f" The {closures_shown} nearest are shown; --format csv gives all."
    return caption("how_to_read", text)


def zone_captions(zones: Mapping[ObjectKind, KeepOutZone], exempt: Sequence[str]) -> list[Message]:
    sizes = ", ".join(f"{kind} {_size(zone)}" for kind, zone in zones.items())
    captions = [caption("how_to_read", f"Zones in km: {sizes}.")]
    if exempt:
        captions.append(caption("how_to_read", f"Exempt: {', '.join(exempt)}."))
    return captions


def _size(zone: KeepOutZone) -> str:
    if zone.in_track_km == zone.cross_track_km:
        return f"{zone.in_track_km:g}"
    return f"{zone.in_track_km:g} by {zone.cross_track_km:g}"
