"""``planner inplane``: the launch times for one target from one site."""

from dataclasses import dataclass

import numpy as np

from planner.context import Context
from planner.errors import counted
from planner.launch.limits import MOST_MISS_DEG, dog_leg_warning, limits_text
from planner.launch.sites import Pad, find_pad
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.missions.rendezvous.adamo import CLOSEST
from planner.missions.rendezvous.anchor import find_anchor
from planner.missions.rendezvous.lead_remarks import lead_notes, vehicle_warnings
from planner.missions.rendezvous.opportunities import LaunchTimes, find_opportunities
from planner.missions.rendezvous.passes import EQUATORIAL_DEG
from planner.missions.rendezvous.request import InPlaneRequest
from planner.missions.rendezvous.target import find_target
from planner.missions.rendezvous.trace import trace
from planner.results import Result
from planner.sky.bodies import BODIES
from planner.targets.base import Target
from planner.targets.elements import BETTER_ELEMENTS, WARN_AGE_DAYS
from planner.targets.ephemeris import EphemerisArc

NO_TIME_AT_A_POLE = (
    "There is no daily time at a pole: the site keeps its distance from every plane."
)


@dataclass(frozen=True)
class Rendezvous:
    """A solved request, with what cross-checks and plots need beyond its result."""

    request: InPlaneRequest
    target: Target
    pad: Pad
    vehicle: Vehicle | None
    found: LaunchTimes
    result: Result


def solve(request: InPlaneRequest, context: Context) -> Rendezvous:
    request = request.starting(context)
    pad = find_pad(request.site, context, BODIES[request.body])
    vehicle = find_vehicle(request.vehicle, context, request.profile) if request.vehicle else None
    target = find_target(request, context)
    anchor = find_anchor(request, pad, vehicle, context)
    found = find_opportunities(target.arcs, pad, vehicle, request, anchor)
    warnings = [
        *_out_of_reach_warnings(found, target),
        *_age_warnings(found, target),
        *target.warnings,
        *_geometry_warnings(found, target),
        *found.selection.warnings(found.verdict.allowed),
        *dog_leg_warnings(found),
    ]
    notes = lead_notes(found, vehicle) if request.lifts_off else []
    if vehicle:
        warnings += vehicle_warnings(found, vehicle, request)
    explained = (
        pad.at_pole
        or len(found.events.crossings.equatorial)
        or any(found.selection.removed.values())
        or np.any(found.selection.ongoing & found.verdict.allowed)
    )
    if not len(found.event) and not explained:
        warnings.append("No such pass falls in this span. Try more --days.")
    allowed, reached = found["azimuth_allowed"], found["miss_deg"] <= MOST_MISS_DEG
    if reached.any() and not allowed.any():
        warnings.append(f"None of these is allowed: they lie outside {limits_text(pad.site)}.")
    azimuths = "the one to steer" if vehicle else "inertial"
    result = Result(
        f"{target.name} from {pad.site.name}, {request.model} plane",
        found.columns,
        request.echo(),
        warnings,
        [*notes, f"The azimuth is {azimuths}, in degrees east of north."],
        {"target": target.name, "target_key": target.key, "removed": found.selection.removed},
        {"trace": trace(found.events, np.unique(found.event))} if request.trace else {},
    )
    return Rendezvous(request, target, pad, vehicle, found, result)


def dog_leg_warnings(found: LaunchTimes) -> list[str]:
    """A lead that was fitted to flights on that plane has their dog-leg in it."""
    rows = found["dog_leg"]
    if "lead_source" in (column.name for column in found.columns):
        rows = rows & (found["lead_source"] == "ascent")
    return [dog_leg_warning(found.events.pad.site)] * bool(rows.any())


def _out_of_reach_warnings(found: LaunchTimes, target: Target) -> list[str]:
    miss_deg = np.degrees(found.events.miss_rad)
    if not len(miss_deg) or miss_deg.min() <= MOST_MISS_DEG:
        return []
    return [
        f"No launch opportunity: the plane of {target.name} never reaches the site, and stays "
        f"{miss_deg.min():.1f}° from it. The 'closest' times are no launch times. Pick a site "
        "nearer to the equator."
    ]


def _age_warnings(found: LaunchTimes, target: Target) -> list[str]:
    age_days = np.abs(found["element_age_days"])
    if not np.any(age_days > WARN_AGE_DAYS) or isinstance(target.arcs[0], EphemerisArc):
        return []
    return [
        f"The elements are up to {age_days.max():.0f} days from their epoch, so times may be off "
        f"by {found.plane_band_s.max():.0f} s, or more after a manoeuvre. "
        f"{BETTER_ELEMENTS}"
    ]


def _geometry_warnings(found: LaunchTimes, target: Target) -> list[str]:
    events, warnings = found.events, []
    if events.pad.at_pole:
        return [NO_TIME_AT_A_POLE]
    if len(events.crossings.equatorial):
        latitude_deg = abs(np.degrees(events.pad.declination_rad))
        warnings.append(
            f"There is no daily time while {target.name} is equatorial (inclined under "
            f"{EQUATORIAL_DEG}°): the site is about {latitude_deg:.1f}° from its plane at any hour."
        )
    short = found.event[events.crossings.sense[found.event] == CLOSEST]
    if len(short) and events.miss_rad.min() <= np.radians(MOST_MISS_DEG):
        warnings.append(
            f"On {counted(len(short), 'pass')} the plane never reaches the site. "
            "The 'closest' times miss "
            f"it by up to {np.degrees(events.miss_rad[short].max()):.3f}°."
        )
    return warnings
